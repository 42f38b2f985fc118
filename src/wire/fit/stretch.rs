//! One curve between straights or corners, and the choice among the ways to fit it.

use super::track::Track;
use super::{Accuracy, arcs, biarcs};
use crate::wire::Vec3;

/// The points of one curve.
pub struct Stretch {
    pub points: Vec<Vec3>,
    /// For each point, the length of the polyline up to it.
    pub positions: Vec<f64>,
    /// The points that are far enough apart for their chords to have a trustworthy direction.
    pub vertices: Vec<usize>,
    pub ends: [End; 2],
    pub accuracy: Accuracy,
}

/// Where a curve begins or ends.
#[derive(Clone, Copy)]
pub struct End {
    pub point: Vec3,
    /// The direction of the straight that it joins. None at a corner or an end of the wire.
    pub tangent: Option<Vec3>,
    /// How far the curve may reach into that straight, since no point need be a tangent point.
    pub room: f64,
}

/// What stands for a stretch.
pub struct Fit {
    /// With their radii, and without the ends.
    pub corners: Vec<(Vec3, f64)>,
    pub arc_count: usize,
    pub deviation: f64,
}

impl Stretch {
    pub fn new(points: Vec<Vec3>, vertices: Vec<usize>, ends: [End; 2], accuracy: Accuracy) -> Self {
        let mut positions = vec![0.0];
        for (index, pair) in points.windows(2).enumerate() {
            positions.push(positions[index] + (pair[1] - pair[0]).norm());
        }
        Self { points, positions, vertices, ends, accuracy }
    }

    /// The fewest arcs within tolerance, or one more if that gives the points back exactly.
    pub fn fit(&self) -> Fit {
        if let Some(corner) = self.cut_corner() {
            return Fit { corners: vec![(corner, 0.0)], arc_count: 1, deviation: 0.0 };
        }
        let is_exact = |fit: &Fit| fit.deviation <= 1.5 * self.accuracy.noise;
        let spline = biarcs::fit(self);
        let mut fits = Vec::new();
        for fit in arcs::fits(self, spline.arc_count).filter(|fit| fit.deviation <= self.accuracy.tolerance) {
            if is_exact(&fit) && fit.arc_count <= 2 {
                return fit;
            }
            fits.push(fit);
        }
        if !fits.iter().any(is_exact) {
            fits.extend(arcs::kinked(self).find(is_exact));
        }
        // Arcs that were looked for one by one are likelier the designer's than a pair that merely fits.
        let cost = |fit: &Fit| 2 * fit.arc_count + if is_exact(fit) { 0 } else { 3 };
        fits.into_iter()
            .min_by_key(cost)
            .filter(|fit| cost(fit) <= 2 * spline.arc_count + 3)
            .unwrap_or(spline)
    }

    pub fn length(&self) -> f64 {
        self.positions[self.positions.len() - 1]
    }

    /// The greatest distance of the points `from..=to` from a track that has `margins` beyond them.
    pub fn deviation(&self, track: &Track, [from, to]: [usize; 2], margins: [f64; 2]) -> f64 {
        let (length, fitted) =
            (self.positions[to] - self.positions[from], track.length - margins[0] - margins[1]);
        // Between sparse points a fit could take a detour, or an extra turn, and still meet them all.
        if fitted.is_nan() || (fitted - length).abs() > 0.12 * length + self.accuracy.tolerance {
            return f64::INFINITY;
        }
        let position = |i: usize| margins[0] + (self.positions[i] - self.positions[from]) * fitted / length;
        (from..=to).map(|i| track.offset(self.points[i], position(i)).norm()).fold(0.0, f64::max)
    }

    /// The sharp corner that even sampling has stepped over. An arc's one chord would cut it symmetrically.
    fn cut_corner(&self) -> Option<Vec3> {
        let [from, to] = self.ends;
        let (before, after) = (from.tangent?, to.tangent?);
        let (chord, normal) = (to.point - from.point, before.cross(&after));
        let reach = |other: Vec3| chord.cross(&other).dot(&normal) / normal.norm_squared();
        let (ahead, behind) = (reach(after), -reach(before));
        let corner = from.point + ahead * before;
        let meets = (corner + behind * after - to.point).norm() <= 2.0 * self.accuracy.noise;
        let is_lopsided = (ahead - behind).abs() * normal.norm() > 2.0 * self.accuracy.noise;
        (self.points.len() == 2 && ahead > 0.0 && behind > 0.0 && meets && is_lopsided).then_some(corner)
    }
}
