//! The part as drawn and as made, laid over each other and turned to face the reader.

use bendplan_formats::sequence::{End, Part};
use nalgebra::{Isometry3, Matrix3, Point3, Rotation3};
use serde_json::{Value, json};

use super::numbers::{self, fine};
use crate::wire::{Piece, Vec3, Wire};

pub struct Figure {
    wire: Wire,
    /// The number of each of the wire's bends.
    numbers: Vec<usize>,
    is_original: bool,
    piece: Piece,
    view: Isometry3<f64>,
}

impl Figure {
    /// Of the part file's wire, or else of the part that the XML describes, which already has the formers' radii.
    pub fn new(original: Option<&Wire>, described: Option<&Part>) -> Option<Self> {
        let (wire, numbers) = match (original, described) {
            (Some(wire), _) => (wire.clone(), (1..=wire.bends.len()).collect()),
            (None, Some(part)) => (
                Wire::from_joints(part.lead, &part.joints),
                part.joints.iter().map(|joint| joint.bend).collect(),
            ),
            (None, None) => return None,
        };
        let piece = wire.piece();
        Some(Self { view: facing(&piece.outline()), wire, numbers, is_original: original.is_some(), piece })
    }

    /// Its points run from the last end to the first.
    pub fn drawing(&self) -> Value {
        let arcs = self.wire.arcs(End::First);
        let indices: Vec<usize> = (0..arcs.len()).collect();
        let bends = indices.chunk_by(|&a, &b| self.numbers[a] == self.numbers[b]).map(|joints| {
            let (first, last) = (joints[0], joints[joints.len() - 1]);
            let middle = self.piece.shape.point(arcs[first].end().midpoint(arcs[last].start));
            let bend = &self.wire.bends[first];
            json!({
                "number": self.numbers[first],
                "point": self.points(Isometry3::identity(), &[middle]),
                "straight": fine(bend.straight),
                "angle": fine(joints.iter().map(|&joint| self.wire.bends[joint].angle).sum()),
                "radius": fine(bend.radius),
            })
        });
        json!({
            "points": self.points(Isometry3::identity(), &self.piece.outline()),
            "bends": bends.collect::<Value>(),
            "isOriginal": self.is_original,
        })
    }

    /// `made`, where it lies best on the drawing. An edited XML may name the wrong end, so both are tried.
    pub fn overlay(&self, made: &Piece, start: End) -> Vec<f64> {
        const CLEARLY: f64 = 1.0;
        let stated = start == End::Last;
        let is_wrong = made.drift(&self.piece, !stated) + CLEARLY < made.drift(&self.piece, stated);
        self.points(made.laid_over(&self.piece, stated != is_wrong), &made.outline())
    }

    fn points(&self, placing: Isometry3<f64>, points: &[Vec3]) -> Vec<f64> {
        let seen: Vec<Vec3> =
            points.iter().map(|&point| (self.view * placing * Point3::from(point)).coords).collect();
        numbers::points(&seen)
    }
}

/// Z is the direction in which the points spread least, and X that of the longest straight as seen along it.
fn facing(points: &[Vec3]) -> Isometry3<f64> {
    let centre = points.iter().sum::<Vec3>() / points.len() as f64;
    let spread: Matrix3<f64> =
        points.iter().map(|point| (point - centre) * (point - centre).transpose()).sum();
    let Some(axes) = spread.try_symmetric_eigen(f64::EPSILON, 100) else { return Isometry3::identity() };
    let z = axes.eigenvectors.column(axes.eigenvalues.imin()).into_owned();
    let seen = points.windows(2).map(|pair| pair[0] - pair[1]).map(|run| run - z * run.dot(&z));
    let longest = seen.max_by(|a, b| a.norm().total_cmp(&b.norm())).and_then(|run| run.try_normalize(1e-9));
    let Some(x) = longest else { return Isometry3::identity() };
    Isometry3::from_parts(centre.into(), Rotation3::from_basis_unchecked(&[x, z.cross(&x), z]).into())
        .inverse()
}
