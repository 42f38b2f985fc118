//! How far a stretch of a shape strays from its chord.

use super::{Shape, Vec3};

/// Each level of summaries stands for this many of the level below.
const FAN_OUT: usize = 8;

/// Bounds on the offsets from a chord to its wire.
#[derive(Debug, Clone, Copy, Default)]
pub struct Bulge {
    pub size: f64,
    /// Of their part along one direction. It is 0 for wire that lies flat across that direction.
    pub rise: f64,
}

/// Whole runs of arcs, so that a long stretch is bounded in logarithmic time.
#[derive(Debug, Clone, Default)]
pub struct Summaries {
    /// Level `n` has the bulge of each `FAN_OUT^(n + 1)` arcs, with its rise along the first one's axis.
    levels: Vec<Vec<Bulge>>,
}

impl Shape {
    pub(super) fn summarise(&mut self) {
        let mut run = FAN_OUT;
        while 2 * run <= self.arcs.len() {
            let summary = |arcs: &[super::shape::PlacedArc]| {
                let (first, last) = (&arcs[0], &arcs[run - 1]);
                self.bulge([first.start, last.end], [first.start_point, last.end_point], first.axis)
            };
            let level = self.arcs.chunks_exact(run).map(summary).collect();
            self.summaries.levels.push(level);
            run *= FAN_OUT;
        }
    }

    /// The bulge of the wire between two positions, which lie at `from` and `to`, with its rise along `up`.
    /// Distance from a chord is convex, so the arcs' ends and sagittas bound the straights between them too.
    pub fn bulge(&self, [high, low]: [f64; 2], [from, to]: [Vec3; 2], up: Vec3) -> Bulge {
        let run = to - from;
        let scale = 1.0 / run.norm_squared().max(1e-300);
        let offset = |point: Vec3| point - from - ((point - from).dot(&run) * scale).clamp(0.0, 1.0) * run;
        let mut whole = Bulge::default();
        let mut index = self.arcs.partition_point(|arc| arc.end >= high);
        while let Some(first) = self.arcs.get(index).filter(|arc| arc.start > low) {
            let (count, own) = self.largest_summary(index, [high, low]).unwrap_or_else(|| {
                let length = first.start.min(high) - first.end.max(low);
                (
                    1,
                    Bulge {
                        size: (length * length / (8.0 * first.radius)).min(2.0 * first.radius),
                        rise: 0.0,
                    },
                )
            });
            index += count;
            let last = &self.arcs[index - 1];
            let start = if first.start < high { offset(first.start_point) } else { Vec3::zeros() };
            let end = if last.end > low { offset(last.end_point) } else { Vec3::zeros() };
            let own_rise = own.size.min(own.size * first.axis.cross(&up).norm() + own.rise);
            whole.size = whole.size.max(start.norm_squared().max(end.norm_squared()).sqrt() + own.size);
            whole.rise = whole.rise.max(start.dot(&up).abs().max(end.dot(&up).abs()) + own_rise);
        }
        whole
    }

    /// The longest summarised run that starts at arc `index` and lies between the two positions.
    fn largest_summary(&self, index: usize, [high, low]: [f64; 2]) -> Option<(usize, Bulge)> {
        let (mut run, mut found) = (FAN_OUT, None);
        for level in &self.summaries.levels {
            let fits = |_: &&Bulge| self.arcs[index].start <= high && self.arcs[index + run - 1].end >= low;
            let Some(&summary) = level.get(index / run).filter(|_| index.is_multiple_of(run)).filter(fits)
            else {
                break;
            };
            found = Some((run, summary));
            run *= FAN_OUT;
        }
        found
    }
}
