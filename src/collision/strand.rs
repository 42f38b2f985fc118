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
        let lever =
            strand.chord[0].truncate().length_squared().max(strand.chord[1].truncate().length_squared());
        let sag = self.motion.acceleration(lever.sqrt()) * (times[1] - times[0]).powi(2) / 8.0;
        Sweep {
            strand,
            times,
            chords: [self.chord_at(&strand, times[0]), self.chord_at(&strand, times[1])],
            sag,
        }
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
        let part = |high, low| self.during(self.strand(high, low), sweep.times);
        [part(sweep.strand.high, position), part(position, sweep.strand.low)]
    }

    /// The sizes of the parts of the unit `direction` across and along the motion's Z.
    pub fn resolve(&self, direction: Vector) -> (f64, f64) {
        let along = direction.dot(self.view_from_motion.z_axis).abs();
        ((1.0 - along * along).max(0.0).sqrt(), along)
    }

    /// The tightest that its wire is ever bent.
    pub fn least_radius(&self) -> f64 {
        match &self.motion {
            Motion::Wrap(phase) | Motion::Swing(phase) => self.shape.least_radius.min(phase.least_radius()),
            _ => self.shape.least_radius,
        }
    }

    fn chord_at(&self, strand: &Strand, time: f64) -> Segment {
        let [a, b] = self.motion.place(strand.chord, time);
        [self.view_from_motion.transform_point3(a), self.view_from_motion.transform_point3(b)]
    }

    fn strand(&self, high: f64, low: f64) -> Strand {
        let ends = [self.shape.point(high), self.shape.point(low)];
        let place = |end| self.motion_from_shape.transform_point3(vector(end));
        let (bulge, rise) = if let Motion::Wrap(phase) = &self.motion {
            (((high - low).powi(2) / (8.0 * phase.least_radius())).min(high - low), 0.0)
        } else {
            let up = Vec3::from(self.motion_from_shape.matrix3.row(2).to_array());
            let bulge = self.shape.bulge([high, low], ends, up);
            (bulge.size, bulge.rise)
        };
        Strand { high, low, chord: [place(ends[0]), place(ends[1])], bulge, rise }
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
        let [[a, b], [c, d]] = self.chords;
        [a.midpoint(c), b.midpoint(d)]
    }

    /// How far the chord gets from its mean.
    pub fn travel(&self) -> f64 {
        let [[a, b], [c, d]] = self.chords;
        a.distance_squared(c).max(b.distance_squared(d)).sqrt() / 2.0 + self.sag
    }
}
