//! Straights and arcs laid out in space, to measure points against.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::UnitQuaternion;

use crate::wire::Vec3;

/// A straight and the arc after it.
struct Piece {
    /// The developed length up to the arc.
    position: f64,
    straight: f64,
    /// Where the arc starts, which way it sets out, and the direction of its centre.
    start: Vec3,
    ahead: Vec3,
    inward: Vec3,
    /// Radians.
    angle: f64,
    radius: f64,
}

/// A path that grows at its end.
pub struct Track {
    pieces: Vec<Piece>,
    pub end: Vec3,
    pub direction: Vec3,
    pub length: f64,
}

impl Track {
    pub fn new(start: Vec3, direction: Vec3) -> Self {
        Self { pieces: Vec::new(), end: start, direction, length: 0.0 }
    }

    /// Adds a straight, then an arc about `axis`, which is square to the direction.
    pub fn push(&mut self, straight: f64, axis: Vec3, angle: f64, radius: f64) {
        let piece = Piece {
            position: self.length + straight,
            straight,
            start: self.end + straight * self.direction,
            ahead: self.direction,
            inward: axis.cross(&self.direction),
            angle,
            radius,
        };
        self.end = piece.point(angle);
        self.direction = UnitQuaternion::from_scaled_axis(axis * angle) * self.direction;
        self.length += straight + radius * angle;
        self.pieces.push(piece);
    }

    /// The way to `point` from the track near `position`, so that one turn of a coil is not taken for another.
    pub fn offset(&self, point: Vec3, position: f64) -> Vec3 {
        let index = self.pieces.partition_point(|piece| piece.position <= position);
        let near = &self.pieces[index.saturating_sub(2)..(index + 2).min(self.pieces.len())];
        (near.iter().flat_map(|piece| piece.nearest(point, position)))
            .map(|nearest| point - nearest)
            .min_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
            .unwrap_or(point - self.end)
    }

    /// Each arc as corners of a quarter turn or so, with their radius.
    pub fn corners(&self) -> impl Iterator<Item = (Vec3, f64)> {
        self.pieces.iter().filter(|piece| piece.angle > 1e-9).flat_map(|piece| {
            let count = (piece.angle / (1.4 * FRAC_PI_2)).ceil();
            let step = piece.angle / count;
            (0..count as usize).map(move |index| {
                let (sin, cos) = (index as f64 * step).sin_cos();
                let tangent = cos * piece.ahead + sin * piece.inward;
                (piece.point(index as f64 * step) + piece.radius * (step / 2.0).tan() * tangent, piece.radius)
            })
        })
    }
}

impl Piece {
    fn point(&self, angle: f64) -> Vec3 {
        let (sin, cos) = angle.sin_cos();
        self.start + self.radius * (sin * self.ahead + (1.0 - cos) * self.inward)
    }

    /// On the straight, and on the arc.
    fn nearest(&self, point: Vec3, position: f64) -> [Vec3; 2] {
        let (along, across) = ((point - self.start).dot(&self.ahead), (point - self.start).dot(&self.inward));
        let expected = ((position - self.position) / self.radius.max(1e-9)).max(0.0).min(self.angle);
        let around = along.atan2(self.radius - across);
        let around = around + TAU * ((expected - around) / TAU).round();
        [
            self.start + along.max(-self.straight).min(0.0) * self.ahead,
            self.point(around.max(0.0).min(self.angle)),
        ]
    }
}
