//! The wire's gap to what is nearest, as a move goes on.

use nalgebra::Point3;
use serde_json::{Value, json};

use super::numbers;
use crate::collision::{Crossing, Hit, Scene};
use crate::program::{Course, FAR};

/// One program's moves share about this many samples, within limits for each.
const SAMPLES: usize = 1200;
const SAMPLES_PER_MOVE: [usize; 2] = [2, 60];

#[derive(Debug, Clone, Copy)]
pub struct Sample {
    /// Of the move's time.
    pub share: f64,
    pub gap: f64,
    /// None if nothing is near.
    pub hit: Option<Hit>,
}

pub struct Gauge<'a> {
    scene: Scene<'a>,
    samples_per_move: usize,
}

impl<'a> Gauge<'a> {
    pub fn new(scene: Scene<'a>, moves: usize) -> Self {
        Self {
            scene,
            samples_per_move: (SAMPLES / moves.max(1)).clamp(SAMPLES_PER_MOVE[0], SAMPLES_PER_MOVE[1]),
        }
    }

    /// The largest gap that is told from any other.
    pub fn limit(&self) -> f64 {
        self.scene.clearance + FAR
    }

    /// From the start to the share `until`. Samples can miss a narrow dip, so the `least` that the continuous
    /// check has found is put among them.
    pub fn samples(
        &self,
        course: &Course,
        until: f64,
        crossing: Crossing,
        least: Option<Sample>,
    ) -> Vec<Sample> {
        let even = (0..=self.samples_per_move).map(|step| until * step as f64 / self.samples_per_move as f64);
        let turning_points =
            course.phases().into_iter().map(|(share, _)| share).filter(|&share| share < until);
        let measure = |share: f64| {
            let moment = course.at(share);
            let engagement =
                moment.engagement.filter(|_| course.withdrawal().is_none_or(|from| share <= from));
            let nearest = self.scene.nearest(&moment.shape, moment.pose, engagement, crossing, self.limit());
            let gap = nearest.map_or(self.limit(), |nearest| nearest.gap.max(0.0));
            Sample { share, gap, hit: nearest.map(|nearest| nearest.hit) }
        };
        let mut samples: Vec<Sample> = even.chain(turning_points).map(measure).chain(least).collect();
        samples.sort_by(|a, b| a.share.total_cmp(&b.share).then(a.gap.total_cmp(&b.gap)));
        samples.dedup_by(|later, earlier| later.share - earlier.share < 1e-9);
        samples
    }

    /// Where on the wire `hit` is nearest at `share`, in the machine's frame.
    pub fn spot(&self, course: &Course, share: f64, hit: Hit) -> Option<Vec<f64>> {
        let (scene, moment) = (self.scene, course.at(share));
        let point = if hit == Hit::Wire {
            let point = scene.where_it_meets_itself(&moment.shape, moment.pose)?;
            (scene.placement(&moment.shape, moment.pose, None).shape * Point3::from(point)).coords
        } else {
            scene
                .nearest(&moment.shape, moment.pose, moment.engagement, Crossing::Allowed, self.limit())?
                .point?
        };
        Some(numbers::points(&[point]))
    }
}

/// Rows of the share of the time up to `until`, the gap, and what is near.
pub fn rows(samples: &[Sample], until: f64) -> Value {
    let share = |sample: &Sample| numbers::exact(sample.share / until.max(f64::MIN_POSITIVE));
    samples
        .iter()
        .map(|sample| json!([share(sample), numbers::fine(sample.gap), sample.hit.map(obstacle)]))
        .collect()
}

/// A body's index, or `wire`.
pub fn obstacle(hit: Hit) -> Value {
    if let Hit::Body(index) = hit { json!(index) } else { json!("wire") }
}
