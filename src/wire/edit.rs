//! Changes that a designer might make to a wire. Legs count from 0, and leg `i` ends at bend `i`.

use bendplan_formats::drawing::{Corner, Geometry};

use super::{Bend, DhChain, Wire, setback};

/// A sum of twists this near a multiple of 180 degrees is one.
const FLAT: f64 = 1e-6;

impl Wire {
    /// Corner to corner, as in the D-H rows.
    pub fn leg(&self, index: usize, split_angle: f64) -> f64 {
        let to_corner = |bend: &Bend| setback(bend.radius, bend.angle / bend.joint_count(split_angle) as f64);
        let ends = self.bends[..index].last().into_iter().chain(self.bends.get(index));
        self.straight(index) + ends.map(to_corner).sum::<f64>()
    }

    /// The part of a leg that lies between its arcs.
    pub fn straight(&self, leg: usize) -> f64 {
        self.bends.get(leg).map_or(self.tail, |bend| bend.straight)
    }

    pub fn set_leg(&mut self, index: usize, length: f64, split_angle: f64) {
        let gain = length - self.leg(index, split_angle);
        *self.bends.get_mut(index).map_or(&mut self.tail, |bend| &mut bend.straight) += gain;
    }

    /// The legs keep their lengths. A split bend has no one corner, so its straights keep theirs.
    pub fn set_angle(&mut self, index: usize, angle: f64, split_angle: f64) {
        let bend = &mut self.bends[index];
        let has_corner = bend.joint_count(split_angle) == 1;
        let gain =
            if has_corner { setback(bend.radius, bend.angle) - setback(bend.radius, angle) } else { 0.0 };
        (bend.angle, bend.straight) = (angle, bend.straight + gain);
        *self.straight_after(index) += gain;
    }

    /// A wire of the same length with only the bends at `kept`, each in its place and its plane.
    pub fn with_only(&self, kept: &[usize]) -> Self {
        let (mut bends, mut straight, mut twist) = (Vec::new(), 0.0, 0.0_f64);
        for (index, bend) in self.bends.iter().enumerate() {
            (straight, twist) = (straight + bend.straight, twist + bend.rotation);
            if !kept.contains(&index) {
                straight += bend.arc_length();
                continue;
            }
            let rotation = match twist - 360.0 * (twist / 360.0).round() {
                turn if turn.abs() < FLAT || bends.is_empty() => 0.0,
                turn if turn.abs() > 180.0 - FLAT => 180.0,
                turn => turn,
            };
            bends.push(Bend { straight, rotation, ..bend.clone() });
            (straight, twist) = (0.0, 0.0);
        }
        Self { origin: self.origin, bends, tail: straight + self.tail }
    }

    /// As a part file would list it.
    pub fn to_corners(&self, split_angle: f64) -> Geometry {
        let chain = DhChain::new(self, split_angle);
        let radii = [0.0].into_iter().chain(chain.joints.iter().map(|joint| joint.radius)).chain([0.0]);
        let corners = chain.points().into_iter().zip(radii);
        Geometry::Corners(
            corners
                .map(|(point, radius)| Corner { point: point.into(), radius, place: String::new() })
                .collect(),
        )
    }
}
