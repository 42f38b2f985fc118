//! How one stretch of centreline goes on into another.

use super::spine::Stretch;
use super::{JOINT_SLACK, NEGLIGIBLE};
use crate::drawing::sampling::turn;

/// How far a mitre may reach beyond its corner, in radii. This allows turns of 160 degrees.
pub(super) const MAX_MITRE: f64 = 6.0;

/// Below this angle exact stretches are tangent.
const TANGENT: f64 = 0.1f64.to_radians();

/// Below this angle chords cannot tell a corner from a curve.
const NEARLY_TANGENT: f64 = 4f64.to_radians();

pub(super) struct Joint {
    /// The station at which the centreline leaves the first stretch.
    pub exit: f64,
    /// The station at which it enters the second.
    pub entry: f64,
    /// How far the walls reach beyond a corner, if the joint is one.
    pub mitre: Option<f64>,
    /// How far apart the two stations are.
    pub gap: f64,
}

/// The joint at the end of `last`, if `next` takes the centreline further.
pub(super) fn between(last: &Stretch, next: &Stretch, radius: f64) -> Option<Joint> {
    corner(last, next, radius).or_else(|| continuation(last, next, radius))
}

/// The two may overlap by any length, as the halves of a wall do that were split at different places.
fn continuation(last: &Stretch, next: &Stretch, radius: f64) -> Option<Joint> {
    let (entry, gap) = next.nearest(last.end())?;
    let goes_on = gap < JOINT_SLACK * radius
        && next.to - entry > NEGLIGIBLE * radius
        && turn(last.tangent(last.to), next.tangent(entry)) < NEARLY_TANGENT;
    goes_on.then_some(Joint { exit: last.to, entry, mitre: None, gap })
}

fn corner(last: &Stretch, next: &Stretch, radius: f64) -> Option<Joint> {
    ((next.start() - last.end()).norm() < 2.0 * MAX_MITRE * radius).then_some(())?;
    let [exit, entry] = crossing(last, next, radius)?;
    let gap = (next.point(entry) - last.point(exit)).norm();
    let mitre = radius * (turn(last.tangent(exit), next.tangent(entry)) / 2.0).tan();
    let slack = JOINT_SLACK * radius;
    // A hole or a notch as wide as the wire crosses it too, but reaches equally far to both sides.
    let is_end = |beyond: f64, within: f64| {
        (-slack..1.5 * mitre + slack).contains(&beyond)
            && within > 1.1 * beyond.max(0.0) + NEGLIGIBLE * radius
    };
    let is_corner = gap < slack
        && mitre < MAX_MITRE * radius
        && is_end(last.to - exit, exit - last.from)
        && is_end(entry - next.from, next.to - entry);
    is_corner.then_some(Joint { exit, entry, mitre: Some(mitre), gap })
}

/// The stations where the spines come closest, by Newton's method from the ends. Tangent spines have none.
fn crossing(last: &Stretch, next: &Stretch, radius: f64) -> Option<[f64; 2]> {
    let least_turn = if last.is_smooth() || next.is_smooth() { NEARLY_TANGENT } else { TANGENT };
    let [mut exit, mut entry] = [last.to, next.from];
    for _ in 0..16 {
        let (a, b) = (last.tangent(exit), next.tangent(entry));
        let (cosine, sine_squared) = (a.dot(&b), a.cross(&b).norm_squared());
        (sine_squared > least_turn * least_turn).then_some(())?;
        let apart = next.point(entry) - last.point(exit);
        let steps =
            [apart.dot(&(a - b * cosine)), apart.dot(&(a * cosine - b))].map(|step| step / sine_squared);
        [exit, entry] = [exit + steps[0], entry + steps[1]];
        if steps[0].abs() + steps[1].abs() < 1e-6 * radius {
            return Some([exit, entry]);
        }
    }
    None
}
