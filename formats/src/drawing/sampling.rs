//! Points on a curve that is given as a function, dense enough for [`Shape::Smooth`].

use nalgebra::Vector3;

use super::Shape;
use super::limits::{self, MAX_SAMPLES};
use crate::FormatError;

type Vec3 = Vector3<f64>;

/// How far the curve may turn away from a chord. Two neighbouring chords then stay below [`KINK`].
const SLACK: f64 = 1f64.to_radians();
/// A sharper turn from one chord to the next is a corner.
const KINK: f64 = 3f64.to_radians();
/// Halving stops here, which only a cusp reaches.
const MAX_DEPTH: u32 = 14;

/// Collects the points of adjoining stretches of one curve.
#[derive(Default)]
pub(super) struct Sampler {
    points: Vec<Vec3>,
    count: usize,
}

impl Sampler {
    /// Adds a stretch. Each of its `steps` equal parts must be too short to hide a wiggle.
    pub(super) fn add(
        &mut self,
        curve: &impl Fn(f64) -> Vec3,
        [from, to]: [f64; 2],
        steps: usize,
    ) -> Result<(), FormatError> {
        self.push(curve(from))?;
        let at = |step: usize| from + (to - from) * (step as f64 / steps as f64);
        (0..steps).try_for_each(|step| self.refine(curve, [at(step), at(step + 1)], 0))
    }

    /// Hands out what was added since the last call, split at its corners.
    pub(super) fn take_shapes(&mut self) -> Vec<Shape> {
        let points = std::mem::take(&mut self.points);
        let is_corner = |i: usize| turn(points[i] - points[i - 1], points[i + 1] - points[i]) > KINK;
        let mut shapes = Vec::new();
        let mut start = 0;
        for end in 1..points.len() {
            if end + 1 == points.len() || is_corner(end) {
                shapes.push(Shape::Smooth(points[start..=end].iter().map(|&point| point.into()).collect()));
                start = end;
            }
        }
        shapes
    }

    fn refine(
        &mut self,
        curve: &impl Fn(f64) -> Vec3,
        [from, to]: [f64; 2],
        depth: u32,
    ) -> Result<(), FormatError> {
        // The outer two of these chords stand in for the tangents at the ends.
        let probes = [0.0, 0.03, 0.5, 0.97, 1.0].map(|share| curve(from + (to - from) * share));
        let chord = probes[4] - probes[0];
        let is_flat = probes.windows(2).all(|pair| {
            is_same_point(pair[0], pair[1])
                || (chord != Vec3::zeros() && turn(pair[1] - pair[0], chord) <= SLACK)
        });
        if is_flat || depth == MAX_DEPTH {
            return self.push(probes[4]);
        }
        let middle = from.midpoint(to);
        self.refine(curve, [from, middle], depth + 1)?;
        self.refine(curve, [middle, to], depth + 1)
    }

    fn push(&mut self, point: Vec3) -> Result<(), FormatError> {
        self.count += 1;
        if self.count > MAX_SAMPLES {
            return Err(limits::too_many(MAX_SAMPLES, "points on smooth curves"));
        }
        point.iter().try_for_each(|&value| limits::bounded(value).map(drop))?;
        if self.points.last().is_none_or(|&last| !is_same_point(last, point)) {
            self.points.push(point);
        }
        Ok(())
    }
}

/// The angle between two directions. Unlike an arc cosine, it is exact near 0.
pub(super) fn turn(a: Vec3, b: Vec3) -> f64 {
    a.cross(&b).norm().atan2(a.dot(&b))
}

/// Whether the direction from one point to the other would be rounding noise.
pub(super) fn is_same_point(a: Vec3, b: Vec3) -> bool {
    (a - b).amax() <= 1e-11 * a.amax()
}
