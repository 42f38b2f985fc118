//! The part as a wire: straights and bends. Millimetres and degrees.

mod bulge;
mod chain;
mod corners;
mod deviation;
mod dh;
mod edit;
mod fit;
mod opening;
mod outline;
mod room;
mod shape;
mod springback;
mod stock;
mod tangency;
#[cfg(test)]
mod tests;
mod trace;

use nalgebra::{Isometry3, Translation3, UnitQuaternion, Vector3};

pub use deviation::deviation;
pub use dh::DhChain;
pub use outline::{chord_count, stations};
pub use shape::{Arc, Shape};
pub use springback::{executed_angle, loaded_radius, measured_range};
pub use stock::Piece;
pub use trace::{DEFAULT_TOLERANCE, TraceOptions};

/// A point or a direction.
pub type Vec3 = Vector3<f64>;

/// Lengths below this are a file's rounding, not the designer's intent.
pub const ROUNDING: f64 = 0.01;

/// Above this, a bend's corner is too far from its arc to stand for it.
pub const DEFAULT_SPLIT_ANGLE: f64 = 160.0;

/// A centreline in the form of an LRA table, in the file's direction.
#[derive(Debug, Clone)]
pub struct Wire {
    /// The frame at the first point: X along the wire, Z the first bend's axis.
    pub origin: Isometry3<f64>,
    pub bends: Vec<Bend>,
    /// The straight after the last bend.
    pub tail: f64,
}

/// One row of an LRA table.
#[derive(Debug, Clone)]
pub struct Bend {
    /// The straight before it.
    pub straight: f64,
    /// From the previous bend's axis to this one's, about the straight, in (-180, 180].
    /// Exactly 0 or 180 when the two share a plane.
    pub rotation: f64,
    /// Above 0.
    pub angle: f64,
    /// 0 is a sharp corner.
    pub radius: f64,
    /// Where the file gives it.
    pub place: String,
}

impl Wire {
    /// The developed length.
    pub fn length(&self) -> f64 {
        self.bends.iter().map(|bend| bend.straight + bend.arc_length()).sum::<f64>() + self.tail
    }

    /// The straight after bend `index`.
    pub fn straight_after(&mut self, index: usize) -> &mut f64 {
        match self.bends.get_mut(index + 1) {
            Some(next) => &mut next.straight,
            None => &mut self.tail,
        }
    }

    /// The frame where each bend's arc starts (Z its axis, Y towards its centre), then the one at the end.
    fn frames(&self) -> Vec<Isometry3<f64>> {
        let mut frames = Vec::with_capacity(self.bends.len() + 1);
        let mut frame = self.origin;
        for bend in &self.bends {
            frame *= advance(bend.straight) * about(Vec3::x(), bend.rotation);
            frames.push(frame);
            frame *= along_arc(bend.radius, bend.angle);
        }
        frames.push(frame * advance(self.tail));
        frames
    }
}

impl Bend {
    pub fn arc_length(&self) -> f64 {
        self.radius * self.angle.to_radians()
    }

    /// Whether it lies in the previous bend's plane.
    pub fn keeps_plane(&self) -> bool {
        self.rotation == 0.0 || self.rotation == 180.0
    }

    /// How many equal joints stand for it, none above `split_angle`. A sharp corner has no arc to share out.
    pub fn joint_count(&self, split_angle: f64) -> usize {
        if self.radius == 0.0 { 1 } else { ((self.angle - 1e-3) / split_angle).ceil().max(1.0) as usize }
    }
}

/// From a tangent point to the corner.
pub fn setback(radius: f64, angle: f64) -> f64 {
    radius * (angle.to_radians() / 2.0).tan()
}

/// A point as messages give it.
fn describe(point: Vec3) -> String {
    let rounded = point.map(|value| (value * 1e3).round() / 1e3 + 0.0);
    format!("({}, {}, {})", rounded.x, rounded.y, rounded.z)
}

fn advance(length: f64) -> Isometry3<f64> {
    Translation3::new(length, 0.0, 0.0).into()
}

fn about(axis: Vec3, angle: f64) -> UnitQuaternion<f64> {
    UnitQuaternion::from_scaled_axis(axis * angle.to_radians())
}

fn along_arc(radius: f64, angle: f64) -> Isometry3<f64> {
    let (sin, cos) = angle.to_radians().sin_cos();
    Isometry3::from_parts(Translation3::new(radius * sin, radius * (1.0 - cos), 0.0), about(Vec3::z(), angle))
}

/// How far along the segment, from 0 to 1, it comes nearest to `point`.
fn nearest_fraction(point: Vec3, from: Vec3, to: Vec3) -> f64 {
    let run = to - from;
    let squared = run.norm_squared();
    if squared == 0.0 { 0.0 } else { ((point - from).dot(&run) / squared).clamp(0.0, 1.0) }
}

fn distance_to_segment(point: Vec3, from: Vec3, to: Vec3) -> f64 {
    (point - from.lerp(&to, nearest_fraction(point, from, to))).norm()
}
