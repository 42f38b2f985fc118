//! A stretch of moving wire, enclosed in a capsule that can be split until it fits as closely as needed.

use parry3d_f64::glamx::DAffine3;
use parry3d_f64::math::Vector;

use super::closest::Segment;
use super::motion::Motion;
use super::vector;
use crate::wire::{Shape, Vec3};

/// Wire, the way that it moves, and the frame in which it is looked at.
pub struct Track<'a> {
    pub shape: &'a Shape,
    pub motion_from_shape: DAffine3,
    pub motion: Motion,
    pub view_from_motion: DAffine3,
}

/// The wire between two positions, as a chord in the motion's frame and how far it strays from it.
#[derive(Debug, Clone, Copy)]
pub struct Strand {
    pub high: f64,
    pub low: f64,
    chord: Segment,
    pub bulge: f64,
    /// The part of the bulge along the motion's Z. It is 0 for flat wire, which can then pass close over a table.
    rise: f64,
}

/// A strand during an interval of time.
#[derive(Debug, Clone, Copy)]
pub struct Sweep {
    pub strand: Strand,
    pub times: [f64; 2],
    /// The chord at the two times, in the view's frame.
    pub chords: [Segment; 2],
    /// How far the chord's ends stray from straight lines between those times.
    pub sag: f64,
}

impl Track<'_> {
    /// The whole move of the wire from position `high` down to `low`, if there is any.
    pub fn sweep(&self, high: f64, low: f64) -> Option<Sweep> {
        (high >= low).then(|| self.during(self.strand(high, low), [0.0, 1.0]))
    }

    /// The same wire as `sweep` over its times, after a change of view.
    pub fn during(&self, strand: Strand, times: [f64; 2]) -> Sweep {
        let [a, b] = strand.chord.map(|end| end.truncate().length_squared());
        let sag = self.motion.acceleration(a.max(b).sqrt()) * (times[1] - times[0]).powi(2) / 8.0;
        Sweep { strand, times, chords: times.map(|time| self.chord_at(&strand, time)), sag }
    }

    pub fn split_time(&self, sweep: &Sweep) -> [Sweep; 2] {
        let [from, to] = sweep.times;
        let middle = (from + to) / 2.0;
        let chord = self.chord_at(&sweep.strand, middle);
        let half = |times, chords| Sweep { strand: sweep.strand, times, chords, sag: sweep.sag / 4.0 };
        [half([from, middle], [sweep.chords[0], chord]), half([middle, to], [chord, sweep.chords[1]])]
    }

    /// Splits at the tangent point nearest the middle, or else at the middle.
    pub fn split_wire(&self, sweep: &Sweep) -> [Sweep; 2] {
        let Strand { high, low, .. } = sweep.strand;
        let middle = (high + low) / 2.0;
        let arcs = &self.shape.arcs;
        let next = arcs.partition_point(|arc| arc.start > middle);
        let cut = (arcs[next.saturating_sub(1)..].iter().take(2))
            .flat_map(|arc| [arc.start, arc.end])
            .filter(|&knot| low + 1e-6 < knot && knot < high - 1e-6)
            .min_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()));
        self.split_at(sweep, cut.unwrap_or(middle))
    }

    pub fn split_at(&self, sweep: &Sweep, position: f64) -> [Sweep; 2] {
        [(sweep.strand.high, position), (position, sweep.strand.low)]
            .map(|(high, low)| self.during(self.strand(high, low), sweep.times))
    }

    /// The sizes of the parts of the unit `direction` across and along the motion's Z.
    pub fn resolve(&self, direction: Vector) -> (f64, f64) {
        let along = direction.dot(self.view_from_motion.z_axis).abs();
        ((1.0 - along * along).max(0.0).sqrt(), along)
    }

    fn chord_at(&self, strand: &Strand, time: f64) -> Segment {
        self.motion.place(strand.chord, time).map(|end| self.view_from_motion.transform_point3(end))
    }

    fn strand(&self, high: f64, low: f64) -> Strand {
        let ends = [self.shape.point(high), self.shape.point(low)];
        let chord = ends.map(|end| self.motion_from_shape.transform_point3(vector(end)));
        let (bulge, rise) = match self.motion {
            Motion::Wrap(phase) => {
                (((high - low).powi(2) / (8.0 * phase.least_radius())).min(high - low), 0.0)
            }
            _ => self.stray(high, low, ends),
        };
        Strand { high, low, chord, bulge, rise }
    }

    /// Distance from a chord is convex, so the arcs' ends and sagittas bound the straights between them too.
    fn stray(&self, high: f64, low: f64, [from, to]: [Vec3; 2]) -> (f64, f64) {
        let up = Vec3::from(self.motion_from_shape.matrix3.row(2).to_array());
        let run = to - from;
        let scale = 1.0 / run.norm_squared().max(1e-300);
        let offset = |point: Vec3| point - from - ((point - from).dot(&run) * scale).clamp(0.0, 1.0) * run;
        let (mut bulge, mut rise) = (0.0_f64, 0.0_f64);
        let arcs = &self.shape.arcs[self.shape.arcs.partition_point(|arc| arc.end >= high)..];
        for arc in arcs.iter().take_while(|arc| arc.start > low) {
            let length = arc.start.min(high) - arc.end.max(low);
            let sagitta = (length * length / (8.0 * arc.radius)).min(2.0 * arc.radius);
            let start = if arc.start < high { offset(arc.start_point) } else { Vec3::zeros() };
            let end = if arc.end > low { offset(arc.end_point) } else { Vec3::zeros() };
            bulge = bulge.max(start.norm_squared().max(end.norm_squared()).sqrt() + sagitta);
            rise =
                rise.max(start.dot(&up).abs().max(end.dot(&up).abs()) + sagitta * arc.axis.cross(&up).norm());
        }
        (bulge, rise)
    }
}

impl Strand {
    /// The bulge in a direction that `Track::resolve` has split.
    pub fn bulge_towards(&self, (across, along): (f64, f64)) -> f64 {
        self.bulge.min(self.bulge * across + self.rise * along)
    }

    pub fn length(&self) -> f64 {
        self.high - self.low
    }
}

impl Sweep {
    /// Within `sag` of the chord at the middle time.
    pub fn mean_chord(&self) -> Segment {
        [0, 1].map(|end| self.chords[0][end].midpoint(self.chords[1][end]))
    }

    /// How far the chord gets from its mean.
    pub fn travel(&self) -> f64 {
        let [a, b] = [0, 1].map(|end| self.chords[0][end].distance_squared(self.chords[1][end]));
        a.max(b).sqrt() / 2.0 + self.sag
    }
}
