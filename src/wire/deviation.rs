//! How far a wire strays from the one that was drawn.

use nalgebra::{Isometry3, Matrix3, Point3, Rotation3, UnitQuaternion};

use super::{Bend, DEFAULT_SPLIT_ANGLE, Vec3, Wire, advance, along_arc, distance_to_segment, setback};

/// Steps along an arc at which distances are taken; even, so that the middle is among them.
const STEPS: usize = 8;

/// The greatest distance between two wires with the same bends, after the best rigid fit of their corners.
pub fn deviation(drawn: &Wire, made: &Wire) -> f64 {
    if drawn.bends.is_empty() {
        return (drawn.tail - made.tail).abs();
    }
    let (wanted, got) = (anchors(drawn, drawn), anchors(made, drawn));
    let fit = best_fit(&got, &wanted);
    let made = Wire { origin: fit * made.origin, ..made.clone() };
    let at_ends = [0, got.len() - 1].map(|i| ((fit * Point3::from(got[i])).coords - wanted[i]).norm());
    one_way(drawn, &made).max(one_way(&made, drawn)).max(at_ends[0]).max(at_ends[1])
}

/// The ends and corners of `wire`, with bends split as those of `like` are.
fn anchors(wire: &Wire, like: &Wire) -> Vec<Vec3> {
    let frames = wire.frames();
    let mut points = vec![wire.origin.translation.vector];
    for ((bend, frame), model) in wire.bends.iter().zip(&frames).zip(&like.bends) {
        let count = model.joint_count(DEFAULT_SPLIT_ANGLE);
        let step = bend.angle / count as f64;
        let to_corner = advance(setback(bend.radius, step));
        let corner = |i| (frame * along_arc(bend.radius, i as f64 * step) * to_corner).translation.vector;
        points.extend((0..count).map(corner));
    }
    points.push(frames[wire.bends.len()].translation.vector);
    points
}

/// Kabsch's rigid motion that brings `from` nearest to `onto`, never a reflection.
pub(super) fn best_fit(from: &[Vec3], onto: &[Vec3]) -> Isometry3<f64> {
    let mean = |points: &[Vec3]| points.iter().sum::<Vec3>() / points.len() as f64;
    let (from_mean, onto_mean) = (mean(from), mean(onto));
    let spread: Matrix3<f64> =
        from.iter().zip(onto).map(|(from, onto)| (onto - onto_mean) * (from - from_mean).transpose()).sum();
    let svd = spread.svd(true, true);
    let (Some(mut left), Some(right)) = (svd.u, svd.v_t) else { return Isometry3::identity() };
    if (left * right).determinant() < 0.0 {
        left.column_mut(2).neg_mut();
    }
    let turn = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(left * right));
    Isometry3::from_parts((onto_mean - turn * from_mean).into(), turn)
}

/// The greatest distance from an arc of `wire` to the same bend of `other` and the wire beside it.
fn one_way(wire: &Wire, other: &Wire) -> f64 {
    let (frames, other_frames) = (wire.frames(), other.frames());
    let distance = |point: Point3<f64>, twin: usize| {
        let after = other.bends.get(twin + 1).map_or(other.tail, |next| next.straight);
        distance_to_bend(other_frames[twin].inverse_transform_point(&point).coords, &other.bends[twin], after)
    };
    let mut worst = 0.0_f64;
    for (index, bend) in wire.bends.iter().enumerate() {
        for step in 0..=STEPS {
            let point = frames[index]
                * along_arc(bend.radius, bend.angle * step as f64 / STEPS as f64)
                * Point3::origin();
            let to_twin = distance(point, index);
            if to_twin > worst {
                // With no straight between two bends, the point may lie beside the neighbour.
                let neighbours =
                    [index.wrapping_sub(1), index + 1].into_iter().filter(|&twin| twin < other.bends.len());
                worst = worst.max(neighbours.map(|twin| distance(point, twin)).fold(to_twin, f64::min));
            }
        }
    }
    worst
}

/// `point` is in the frame at the start of the bend's arc.
fn distance_to_bend(point: Vec3, bend: &Bend, straight_after: f64) -> f64 {
    let exit = along_arc(bend.radius, bend.angle);
    let before = distance_to_segment(point, -bend.straight * Vec3::x(), Vec3::zeros());
    let after = distance_to_segment(
        point,
        exit.translation.vector,
        (exit * advance(straight_after)).translation.vector,
    );
    let around = point.x.atan2(bend.radius - point.y).to_degrees().rem_euclid(360.0);
    let on_arc = (point - along_arc(bend.radius, around.min(bend.angle)).translation.vector).norm();
    before.min(after).min(on_arc)
}
