//! Tangent arcs with straights between them, adjusted to points by Levenberg and Marquardt's least squares.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector, UnitQuaternion};

use crate::wire::Vec3;
use crate::wire::fit::stretch::{Fit, Stretch};
use crate::wire::fit::track::Track;

/// Where the values are: three for the whole, then four for each arc.
const YAW: usize = 0;
const PITCH: usize = 1;
const TAIL: usize = 2;
const ARCS: usize = 3;
const STRAIGHT: usize = 0;
const ROTATION: usize = 1;
const ANGLE: usize = 2;
const RADIUS: usize = 3;

const SAMPLES_PER_ARC: usize = 16;
const MAX_STEPS: usize = 25;

/// The far end must be met, where points need only be approached.
const END_WEIGHT: f64 = 10.0;

/// A rough arc and the straight before it.
pub struct Guess {
    pub straight: f64,
    pub axis: Vec3,
    /// Radians.
    pub angle: f64,
    /// 0 is a sharp corner, and stays one.
    pub length: f64,
}

#[derive(Clone)]
pub struct Model<'a> {
    stretch: &'a Stretch,
    /// The direction at the start and the first arc's axis, before yaw, pitch and rotation.
    frame: [Vec3; 2],
    values: Vec<f64>,
    is_fixed: Vec<bool>,
}

impl<'a> Model<'a> {
    pub fn new(stretch: &'a Stretch, tangent: Vec3, arcs: &[Guess]) -> Self {
        let square = |axis: Vec3, ahead: Vec3| {
            let any = || ahead.cross(&Vec3::ith(ahead.iamin(), 1.0)).normalize();
            (axis - ahead * ahead.dot(&axis)).try_normalize(1e-9).unwrap_or_else(any)
        };
        let frame = [tangent, square(arcs[0].axis, tangent)];
        let [mut ahead, mut before] = frame;
        let covered: f64 = arcs.iter().map(|arc| arc.straight + arc.length).sum();
        let mut values = vec![0.0, 0.0, stretch.ends[1].room + (stretch.length() - covered).max(0.0)];
        for arc in arcs {
            let axis = square(arc.axis, ahead);
            let rotation = ahead.dot(&before.cross(&axis)).atan2(before.dot(&axis));
            values.extend([arc.straight, rotation, arc.angle, arc.length / arc.angle]);
            (ahead, before) = (UnitQuaternion::from_scaled_axis(axis * arc.angle) * ahead, axis);
        }
        values[ARCS + STRAIGHT] += stretch.ends[0].room;
        let mut is_fixed = vec![false; values.len()];
        is_fixed[YAW..=PITCH].fill(stretch.ends[0].tangent.is_some());
        for (index, arc) in arcs.iter().enumerate() {
            is_fixed[ARCS + 4 * index + RADIUS] = arc.length == 0.0;
        }
        Self { stretch, frame, values, is_fixed }
    }

    pub fn fit(mut self) -> Fit {
        self.adjust();
        let mut deviation = self.deviation();
        if deviation <= self.stretch.accuracy.tolerance {
            let allowed = (1.2 * deviation).max(0.6 * self.stretch.accuracy.noise);
            self.prefer(allowed, Self::without_slivers);
            self.prefer(allowed, Self::tangent_at_ends);
            if !self.prefer(allowed, |model| model.with_round_radii(0.5)) {
                self.prefer(allowed, |model| model.with_round_radii(0.1));
            }
            deviation = self.deviation();
        }
        Fit { corners: self.track().corners().collect(), arc_count: self.arcs().count(), deviation }
    }

    /// Takes a simpler model, if the points cannot tell the two apart.
    fn prefer(&mut self, allowed: f64, simplify: impl Fn(&mut Self)) -> bool {
        let mut simple = self.clone();
        simplify(&mut simple);
        if simple.is_fixed == self.is_fixed {
            return false;
        }
        simple.adjust();
        let is_as_good = simple.deviation() <= allowed.min(self.stretch.accuracy.tolerance);
        if is_as_good {
            *self = simple;
        }
        is_as_good
    }

    /// Noise leaves scraps of straight between tangent arcs, and slight twists between arcs of one plane.
    fn without_slivers(&mut self) {
        let mut straights: Vec<usize> = self.arcs().map(|arc| arc + STRAIGHT).collect();
        straights.push(TAIL);
        let longest = 0.3_f64.max(0.01 * self.stretch.length());
        for (order, &index) in straights.iter().enumerate() {
            let joins_leg = (order == 0 && self.stretch.ends[0].tangent.is_some())
                || (index == TAIL && self.stretch.ends[1].tangent.is_some());
            if self.values[index] < longest && !joins_leg {
                self.fix(index, 0.0);
            }
        }
        for index in self.arcs().skip(1).map(|arc| arc + ROTATION) {
            let flat = (self.values[index] / PI).round() * PI;
            if (self.values[index] - flat).abs() < 0.01 {
                self.fix(index, flat);
            }
        }
    }

    /// Where an exporter divides an arc into chords, the first and last vertex are its tangent points.
    fn tangent_at_ends(&mut self) {
        if self.stretch.points.len() == self.stretch.vertices.len() {
            self.fix(ARCS + STRAIGHT, self.stretch.ends[0].room);
            self.fix(TAIL, self.stretch.ends[1].room);
        }
    }

    /// Rounded points leave the radius of a short arc uncertain, and designers draw round ones.
    fn with_round_radii(&mut self, step: f64) {
        for index in self.arcs().map(|arc| arc + RADIUS) {
            let round = (self.values[index] / step).round() * step;
            if (round - self.values[index]).abs() <= 0.02 * round {
                self.fix(index, round);
            }
        }
    }

    fn fix(&mut self, index: usize, value: f64) {
        (self.values[index], self.is_fixed[index]) = (value, true);
    }

    /// Where each arc's values start.
    fn arcs(&self) -> impl Iterator<Item = usize> + use<> {
        (ARCS..self.values.len()).step_by(4)
    }

    fn track(&self) -> Track {
        let [ahead, axis] = self.frame;
        let tilt = UnitQuaternion::from_scaled_axis(
            axis * self.values[YAW] + ahead.cross(&axis) * self.values[PITCH],
        );
        let start = self.stretch.ends[0];
        let mut track = Track::new(start.point - start.room * ahead, tilt * ahead);
        let mut axis = tilt * axis;
        for arc in self.values[ARCS..].chunks_exact(4) {
            axis = UnitQuaternion::from_scaled_axis(track.direction * arc[ROTATION]) * axis;
            track.push(arc[STRAIGHT], axis, arc[ANGLE], arc[RADIUS]);
        }
        track.push(self.values[TAIL], axis, 0.0, 0.0);
        track
    }

    /// How far the track's end misses its place, and the straight that it joins.
    fn misses(&self, track: &Track) -> [Vec3; 2] {
        let end = self.stretch.ends[1];
        let tangent = end.tangent.unwrap_or(track.direction);
        [track.end - end.point - end.room * tangent, (track.direction - tangent) * end.room.max(1.0)]
    }

    fn deviation(&self) -> f64 {
        let (track, stretch) = (self.track(), self.stretch);
        let of_points =
            stretch.deviation(&track, [0, stretch.points.len() - 1], stretch.ends.map(|end| end.room));
        self.misses(&track).iter().map(Vec3::norm).fold(of_points, f64::max)
    }

    fn residuals(&self) -> DVector<f64> {
        let (track, stretch) = (self.track(), self.stretch);
        let last = stretch.points.len() - 1;
        let count = (SAMPLES_PER_ARC * self.arcs().count()).min(last);
        let [before, after] = stretch.ends.map(|end| end.room);
        let ratio = (track.length - before - after) / stretch.length();
        let offsets = (0..=count)
            .map(|sample| sample * last / count)
            .map(|index| track.offset(stretch.points[index], before + stretch.positions[index] * ratio));
        let vectors = offsets.chain(self.misses(&track).map(|miss| miss * END_WEIGHT));
        DVector::from_vec(vectors.flat_map(<[f64; 3]>::from).collect())
    }

    fn is_length_or_angle(index: usize) -> bool {
        index == TAIL || (index >= ARCS && (index - ARCS) % 4 != ROTATION)
    }

    fn adjust(&mut self) {
        const NUDGE: f64 = 1e-7;
        let mut residuals = self.residuals();
        let mut damping = 1e-6;
        for _ in 0..MAX_STEPS {
            let (mut free, mut columns) = (Vec::new(), Vec::new());
            for index in (0..self.values.len()).filter(|&index| !self.is_fixed[index]) {
                let mut nudged = self.clone();
                nudged.values[index] += NUDGE;
                let slope = (nudged.residuals() - &residuals) / NUDGE;
                let is_at_bound = Self::is_length_or_angle(index) && self.values[index] == 0.0;
                if !(is_at_bound && slope.dot(&residuals) > 0.0) {
                    free.push(index);
                    columns.push(slope);
                }
            }
            if free.is_empty() {
                return;
            }
            let jacobian = DMatrix::from_columns(&columns);
            let (normal, gradient) = (jacobian.tr_mul(&jacobian), jacobian.tr_mul(&residuals));
            let before = residuals.norm_squared();
            loop {
                if let Some(trial) = self.stepped(&free, &normal, &gradient, damping) {
                    let found = trial.residuals();
                    if found.norm_squared() < before {
                        (*self, residuals, damping) = (trial, found, damping / 10.0);
                        break;
                    }
                }
                damping *= 10.0;
                if damping > 1e3 {
                    return;
                }
            }
            if residuals.norm_squared() > 0.99 * before || residuals.norm() < 1e-7 {
                return;
            }
        }
    }

    fn stepped(
        &self,
        free: &[usize],
        normal: &DMatrix<f64>,
        gradient: &DVector<f64>,
        damping: f64,
    ) -> Option<Self> {
        let damped =
            normal + DMatrix::from_diagonal(&normal.diagonal().map(|value| damping * (value + 1e-6)));
        let step = damped.cholesky()?.solve(gradient);
        let mut trial = self.clone();
        for (&index, change) in free.iter().zip(&step) {
            let value = self.values[index] - change;
            trial.values[index] = if Self::is_length_or_angle(index) { value.max(0.0) } else { value };
        }
        Some(trial)
    }
}
