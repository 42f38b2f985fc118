//! Any smooth curve as pairs of tangent arcs, each pair as long as the tolerance allows.

use super::stretch::{Fit, Stretch};
use super::track::Track;
use super::{farthest, turn};
use crate::wire::Vec3;

/// Never fails: at worst a pair of arcs joins each vertex to the next.
pub fn fit(stretch: &Stretch) -> Fit {
    let tangents = tangents(stretch);
    let last = stretch.vertices.len() - 1;
    let pair = |from: usize, to: usize| {
        let range = [from, to].map(|vertex| stretch.vertices[vertex]);
        let track = biarc(range.map(|index| stretch.points[index]), [tangents[from], tangents[to]])?;
        let deviation = stretch.deviation(&track, range, [0.0; 2]);
        deviation.is_finite().then_some((track, deviation))
    };
    let mut fit = Fit { corners: Vec::new(), arc_count: 0, deviation: 0.0 };
    let mut from = 0;
    while from < last {
        let fits = |to| pair(from, to).is_some_and(|(_, deviation)| deviation <= stretch.accuracy.tolerance);
        let to = farthest(from + 1, last, fits);
        match pair(from, to) {
            Some((track, deviation)) => {
                fit.corners.extend(track.corners());
                fit.deviation = fit.deviation.max(deviation);
            }
            None => {
                fit.corners.extend([from, to].map(|vertex| (stretch.points[stretch.vertices[vertex]], 0.0)))
            }
        }
        fit.arc_count += 2;
        from = to;
    }
    fit
}

/// At each vertex, the tangent of the circle through it and its neighbours.
pub fn tangents(stretch: &Stretch) -> Vec<Vec3> {
    let chords: Vec<Vec3> =
        stretch.vertices.windows(2).map(|pair| stretch.points[pair[1]] - stretch.points[pair[0]]).collect();
    let unit = |vector: Vec3| vector.try_normalize(1e-300).unwrap_or_else(Vec3::x);
    let inner: Vec<Vec3> = (chords.windows(2))
        .map(|pair| unit(pair[0] * pair[1].norm_squared() + pair[1] * pair[0].norm_squared()))
        .collect();
    // An arc's two tangents are mirror images about its chord.
    let outer = |chord: Vec3, next: Option<&Vec3>| {
        let chord = unit(chord);
        next.map_or(chord, |next| 2.0 * chord.dot(next) * chord - next)
    };
    let first = stretch.ends[0].tangent.unwrap_or_else(|| outer(chords[0], inner.first()));
    let last = stretch.ends[1].tangent.unwrap_or_else(|| outer(chords[chords.len() - 1], inner.last()));
    [first].into_iter().chain(inner).chain([last]).collect()
}

/// The two arcs whose four tangent legs are equally long.
fn biarc([from, to]: [Vec3; 2], [leaving, arriving]: [Vec3; 2]) -> Option<Track> {
    let chord = to - from;
    // The root of |chord - leg (leaving + arriving)| = 2 leg, in the form that survives parallel tangents.
    let along = chord.dot(&(leaving + arriving));
    let spread = 2.0 * (1.0 - leaving.dot(&arriving));
    let leg = chord.norm_squared() / (along + (along * along + spread * chord.norm_squared()).sqrt());
    let middle = (chord - leg * (leaving + arriving)).try_normalize(1e-12).filter(|_| leg.is_finite())?;
    let mut track = Track::new(from, leaving);
    for turn in [turn(leaving, middle), turn(middle, arriving)] {
        match turn.try_normalize(1e-7) {
            Some(axis) => track.push(0.0, axis, turn.norm(), leg / (turn.norm() / 2.0).tan()),
            None => track.push(2.0 * leg, Vec3::zeros(), 0.0, 0.0),
        }
    }
    Some(track)
}
