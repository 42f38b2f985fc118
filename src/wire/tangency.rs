//! Makes junctions tangent that were meant to be.

use super::corners::{Corner, Source};
use super::{ROUNDING, Vec3, distance_to_segment, setback};

/// The most degrees between an arc and its neighbour that are put down to careless drawing.
const MAX_KINK: f64 = 2.0;

/// Removes slight kinks beside arcs and at bridged gaps, and gives the most that this moved the wire.
pub fn absorb_kinks(corners: Vec<Corner>, tolerance: f64) -> (Vec<Corner>, f64) {
    let mut kept: Vec<Corner> = Vec::with_capacity(corners.len());
    let mut deviation = 0.0_f64;
    let mut rest = corners;
    rest.reverse();
    while let Some(corner) = rest.pop() {
        let (Some(before), Some(after)) = (kept.last(), rest.last()) else {
            kept.push(corner);
            continue;
        };
        let offset = distance_to_segment(corner.point, before.point, after.point);
        let is_doubtful = before.is_arc() || after.is_arc() || corner.source == Source::Bridge;
        let is_slight =
            turn(before.point, corner.point, after.point) <= MAX_KINK && offset <= 2.0 * tolerance;
        if corner.radius > 0.0 || !is_doubtful || !is_slight {
            kept.push(corner);
            continue;
        }
        deviation = deviation.max(offset);
        let [before, after] = [before.point, after.point];
        slide(&mut kept, corner.point, after);
        slide(&mut rest, corner.point, before);
    }
    (kept, deviation)
}

/// The last corner's leg now runs to `new`, not `old`. Moves the corner along its other leg so that the
/// tangent point there stays, or the quarters of one arc would come apart.
fn slide(corners: &mut [Corner], old: Vec3, new: Vec3) {
    let [.., far, corner] = corners else { return };
    if !corner.is_arc() || !far.is_arc() {
        return;
    }
    let Some(ahead) = (corner.point - far.point).try_normalize(1e-9) else { return };
    let tangent_point = corner.point - ahead * setback(corner.radius, turn(far.point, corner.point, old));
    if (tangent_point - far.point).norm() > 3.0 * corner.radius {
        return;
    }
    for _ in 0..4 {
        corner.point = tangent_point + ahead * setback(corner.radius, turn(far.point, corner.point, new));
    }
}

/// Shrinks fitted arcs that have come to overlap as the points around them were tidied away.
pub fn make_room(corners: &mut [Corner]) {
    let taken = |corners: &[Corner], i: usize| match (i.checked_sub(1), corners.get(i + 1)) {
        (Some(before), Some(after)) => {
            setback(corners[i].radius, turn(corners[before].point, corners[i].point, after.point))
        }
        _ => 0.0,
    };
    for leg in 1..corners.len() {
        let ends = [leg - 1, leg];
        let excess = taken(corners, leg - 1) + taken(corners, leg)
            - (corners[leg].point - corners[leg - 1].point).norm();
        // An arc of the file gives way only to another one, since then nothing else can.
        let source =
            if ends.iter().any(|&i| corners[i].source == Source::Fit) { Source::Fit } else { Source::Arc };
        let yielding: Vec<usize> = ends.into_iter().filter(|&i| corners[i].source == source).collect();
        let spare: f64 = yielding.iter().map(|&i| taken(corners, i)).sum();
        if excess > 0.9 * ROUNDING && excess < spare * if source == Source::Fit { 1.0 } else { 0.05 } {
            yielding.into_iter().for_each(|i| corners[i].radius *= 1.0 - excess / spare);
        }
    }
}

/// In degrees.
pub fn turn(before: Vec3, corner: Vec3, after: Vec3) -> f64 {
    let (arriving, leaving) = (corner - before, after - corner);
    arriving.cross(&leaving).norm().atan2(arriving.dot(&leaving)).to_degrees()
}
