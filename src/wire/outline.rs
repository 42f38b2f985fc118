//! A wire as points, to be drawn.

use nalgebra::{Isometry3, Point3};

use super::deviation::best_fit;
use super::{Piece, Vec3, nearest_fraction};

/// How far a chord may lie inside its arc.
const SAG: f64 = 0.02;

/// Degrees between points on an arc: enough for a tight one to look round, and a limit for a wide one.
const STEP: std::ops::RangeInclusive<f64> = 1.0..=9.0;

/// Points and rounds of the fit that lays one wire over another.
const FIT_POINTS: usize = 300;
const FIT_ROUNDS: usize = 60;

/// A point's twin is looked for this many chords to either side of where it last was.
const FIT_WINDOW: usize = 12;

/// How many chords stand for an arc.
pub fn chord_count(angle: f64, radius: f64) -> usize {
    let step = (8.0 * SAG / radius).sqrt().to_degrees().clamp(*STEP.start(), *STEP.end());
    (angle / step).ceil().max(2.0) as usize
}

/// Positions along an arc, from `start` to `end` inclusive.
pub fn stations([start, end]: [f64; 2], radius: f64) -> impl Iterator<Item = f64> {
    let count = if start > end { chord_count(((start - end) / radius).to_degrees(), radius) } else { 0 };
    (0..=count).map(move |step| start + (end - start) * step as f64 / count.max(1) as f64)
}

impl Piece {
    /// From the cut to the tip.
    pub fn outline(&self) -> Vec<Vec3> {
        self.knots().into_iter().map(|position| self.shape.point(position)).collect()
    }

    /// The rigid motion that lays this wire over `other`, whose tip is at this one's cut if it is `reversed`.
    /// Equal shares of the lengths give only a start, since rounding a corner shortens the wire.
    pub fn laid_over(&self, other: &Self, reversed: bool) -> Isometry3<f64> {
        let (knots, chords) = (other.knots(), other.outline());
        let shares = (0..=FIT_POINTS).map(|step| step as f64 / FIT_POINTS as f64);
        let own: Vec<Vec3> = shares.clone().map(|share| self.at(share)).collect();
        let shares = shares.map(|share| if reversed { 1.0 - share } else { share });
        let mut twins: Vec<Vec3> = shares.clone().map(|share| other.at(share)).collect();
        let chord_at =
            |share: f64| knots.partition_point(|&knot| knot > other.tip + share * (other.cut - other.tip));
        let mut places: Vec<usize> = shares.map(chord_at).collect();
        let mut fit = best_fit(&own, &twins);
        for _ in 0..FIT_ROUNDS {
            for ((point, twin), place) in own.iter().zip(&mut twins).zip(&mut places) {
                let point = (fit * Point3::from(*point)).coords;
                let near = place.saturating_sub(FIT_WINDOW)..(*place + FIT_WINDOW).min(chords.len() - 1);
                let feet = near.map(|index| {
                    let (from, to) = (chords[index], chords[index + 1]);
                    (index, from.lerp(&to, nearest_fraction(point, from, to)))
                });
                let nearest = feet.min_by(|a, b| (a.1 - point).norm().total_cmp(&(b.1 - point).norm()));
                (*place, *twin) = nearest.unwrap_or((*place, *twin));
            }
            fit = best_fit(&own, &twins);
        }
        fit
    }

    fn knots(&self) -> Vec<f64> {
        let arcs = self.shape.arcs.iter().flat_map(|arc| stations([arc.start, arc.end], arc.radius));
        [self.cut].into_iter().chain(arcs).chain([self.tip]).collect()
    }
}
