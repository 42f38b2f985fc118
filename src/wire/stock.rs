//! A wire laid along the stock, and the comparison of two such wires point by point.

use bendplan_formats::sequence::{End, Joint};
use nalgebra::{Isometry3, Point3};

use super::deviation::best_fit;
use super::{Arc, Bend, Shape, Vec3, Wire, setback};

/// Even steps along the wire at which two shapes are compared, besides the middles of their arcs.
const STEPS: usize = 400;

/// A finished part: the stretch of `shape` between two positions.
pub struct Piece {
    pub shape: Shape,
    pub tip: f64,
    pub cut: f64,
}

impl Wire {
    /// The wire that D-H rows describe. Each joint is a bend of its own.
    pub fn from_joints(lead: f64, joints: &[Joint]) -> Self {
        let (mut link, mut twist, mut bends) = (lead, 0.0, Vec::new());
        for joint in joints {
            let (cut, facing) =
                (setback(joint.radius, joint.theta.abs()), if joint.theta < 0.0 { 180.0 } else { 0.0 });
            let (angle, radius) = (joint.theta.abs(), joint.radius);
            bends.push(Bend {
                straight: link - cut,
                rotation: twist + facing,
                angle,
                radius,
                place: String::new(),
            });
            (link, twist) = (joint.a - cut, joint.alpha - facing);
        }
        Self { origin: Isometry3::identity(), bends, tail: link }
    }

    /// Its arcs from the tip to the cut, with `tip` leaving the nozzle first. The first is in plane 0.
    pub fn arcs(&self, tip: End) -> Vec<Arc> {
        let count = self.bends.len();
        let mut arcs: Vec<Arc> = Vec::with_capacity(count);
        for step in 0..count {
            // A straight and its rotation are stored with the bend that follows them in the file.
            let (bend, link) = match tip {
                End::First => (&self.bends[step], self.bends.get(step)),
                End::Last => (&self.bends[count - 1 - step], self.bends.get(count - step)),
            };
            let start = link.map_or(self.tail, |link| link.straight) + bend.arc_length();
            let mut arc = Arc { start, angle: bend.angle, radius: bend.radius, plane: 0.0 };
            if let (Some(previous), Some(link)) = (arcs.last(), link) {
                arc.start += previous.start;
                // Planes add up from the feeder to the tip, and a rotation keeps its sign when read backwards.
                arc.plane = (previous.plane - link.rotation).rem_euclid(360.0);
            }
            arcs.push(arc);
        }
        arcs
    }

    pub fn piece(&self) -> Piece {
        Piece { shape: Shape::new(self.arcs(End::First).into_iter().rev()), tip: 0.0, cut: self.length() }
    }
}

impl Piece {
    /// The greatest distance between points at equal shares of the two lengths, after the best rigid fit.
    /// Unlike the distance between two curves, this shows an error in length that builds up along the wire.
    pub fn drift(&self, other: &Self, reversed: bool) -> f64 {
        let flip = |share: f64| if reversed { 1.0 - share } else { share };
        let points = |share: f64| (self.at(share), other.at(flip(share)));
        let steps = STEPS.max(4 * self.shape.arcs.len());
        let even = (0..=steps).map(|step| points(step as f64 / steps as f64));
        let (own, others): (Vec<Vec3>, Vec<Vec3>) = even.unzip();
        let fit = best_fit(&own, &others);
        let landmarks = self.landmarks().chain(other.landmarks().map(flip)).map(points);
        (own.iter().copied().zip(others.iter().copied()).chain(landmarks))
            .map(|(own, other)| ((fit * Point3::from(own)).coords - other).norm())
            .fold(0.0, f64::max)
    }

    pub(super) fn at(&self, share: f64) -> Vec3 {
        self.shape.point(self.tip + share * (self.cut - self.tip))
    }

    /// The shares at the middles of the arcs and of the straights between them, where errors peak.
    fn landmarks(&self) -> impl Iterator<Item = f64> {
        let arcs = &self.shape.arcs;
        let straights = arcs.windows(2).map(|pair| pair[0].end.midpoint(pair[1].start));
        (arcs.iter().map(|arc| arc.start.midpoint(arc.end)).chain(straights))
            .map(|position| ((position - self.tip) / (self.cut - self.tip)).clamp(0.0, 1.0))
    }
}
