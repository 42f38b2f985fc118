//! Proves that moving wire keeps its distance, or finds a moment when it does not.
//!
//! A plane that separates a sweep's bounds from an obstacle clears that whole interval at once. Where there is
//! none, the time, the wire or the mesh is halved. Nothing is ever passed on the strength of a sample.

use std::f64::consts::{FRAC_PI_2, PI};

use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::Vector;

use super::closest::{self, Segment};
use super::mesh::Patch;
use super::strand::{Sweep, Track};

/// A move that keeps this much more than the required distance always reads as free.
pub const RESOLUTION: f64 = 0.01;

/// Lets wire pass at exactly the required distance.
const FLOAT_NOISE: f64 = 1e-7;

/// A box nearer than this to the required distance is opened rather than swept more finely.
const WORTH_REFINING: f64 = 0.1;

/// What stands between a sweep and a verdict.
enum Verdict {
    Free,
    Hit,
    SplitTime,
    SplitWire,
}

/// A sweep's distance from an obstacle, and what its bounds give away in that direction.
struct Gap {
    /// Of the mean chord.
    distance: f64,
    /// What the plane across the shortest vector proves for the chords at the two times.
    separation: f64,
    sag: f64,
    bulge: f64,
}

/// A time at which the wire's centreline is within `distance` of the mesh.
pub fn against_mesh(track: &Track, sweep: &Sweep, patch: Patch, distance: f64) -> Option<f64> {
    let bounds = patch.bounds();
    if apart_along_an_axis(track, sweep, bounds, distance) {
        return None;
    }
    let chord = sweep.mean_chord();
    let shortest = match patch.triangle() {
        Some(triangle) => closest::from_triangle(triangle, chord),
        None => closest::from_box(bounds, chord),
    };
    let direction = shortest.normalize_or(Vector::Z);
    let obstacle = match patch.triangle() {
        Some(triangle) => furthest(triangle.vertices(), direction),
        None => (direction * bounds.mins).max(direction * bounds.maxs).element_sum(),
    };
    let parts = track.resolve(direction);
    let gap = Gap {
        distance: shortest.length(),
        separation: -furthest(sweep.chords.as_flattened(), -direction) - obstacle,
        sag: sweep.sag * parts.0,
        bulge: sweep.strand.bulge_towards(parts),
    };
    let (bulge, travel) = (sweep.strand.bulge, sweep.travel());
    let mut verdict = gap.verdict(distance, bulge, sweep.sag, travel);
    if patch.triangle().is_none() && !matches!(verdict, Verdict::Free) {
        let box_is_coarser = bulge.max(travel) < bounds.extents().length().max(WORTH_REFINING);
        if gap.distance < distance + WORTH_REFINING || matches!(verdict, Verdict::Hit) {
            if box_is_coarser {
                return patch
                    .halves()
                    .into_iter()
                    .find_map(|half| against_mesh(track, sweep, half, distance));
            }
            verdict = if bulge > travel { Verdict::SplitWire } else { Verdict::SplitTime };
        }
    }
    let halves = match verdict {
        Verdict::Free => return None,
        Verdict::Hit => return Some(sweep.times[0].midpoint(sweep.times[1])),
        Verdict::SplitTime => track.split_time(sweep),
        Verdict::SplitWire => track.split_wire(sweep),
    };
    halves.iter().find_map(|half| against_mesh(track, half, patch, distance))
}

/// Two stretches of one wire, seen in one frame with one Z, the first nearer the feeder.
pub struct Pair<'a> {
    tracks: [&'a Track<'a>; 2],
    distance: f64,
    /// Points nearer than this along the wire are always close, and do not count.
    /// It is half a turn at the required distance, the least in which wire can come back to itself.
    neighbourhood: f64,
    /// Points nearer than this along the wire need no check.
    safe_span: f64,
}

impl<'a> Pair<'a> {
    pub fn new(tracks: [&'a Track<'a>; 2], distance: f64) -> Self {
        // By Schur's theorem, no chord of a curve is shorter than that of its tightest circle.
        let radius = tracks[0].least_radius().min(tracks[1].least_radius()).min(1e9);
        let until_the_circle_closes = 2.0 * radius * (PI - (distance / (2.0 * radius)).asin());
        let neighbourhood = FRAC_PI_2 * distance;
        Self { tracks, distance, neighbourhood, safe_span: until_the_circle_closes.max(1.5 * neighbourhood) }
    }

    /// A time at which the two centrelines are within the distance.
    pub fn contact(&self, near: &Sweep, far: &Sweep) -> Option<f64> {
        if near.strand.high - far.strand.low <= self.safe_span {
            return None;
        }
        if near.strand.low - far.strand.high < self.neighbourhood {
            return self.contact_of_neighbours(near, far);
        }
        let shortest = closest::from_segment(near.mean_chord(), far.mean_chord());
        let direction = shortest.normalize_or(Vector::Z);
        let parts = self.tracks[0].resolve(direction);
        let separation_at =
            |time: usize| -furthest(&far.chords[time], -direction) - furthest(&near.chords[time], direction);
        let (bulge, sag) = (near.strand.bulge + far.strand.bulge, near.sag + far.sag);
        let gap = Gap {
            distance: shortest.length(),
            separation: separation_at(0).min(separation_at(1)),
            sag: sag * parts.0,
            bulge: near.strand.bulge_towards(parts) + far.strand.bulge_towards(parts),
        };
        match gap.verdict(self.distance, bulge, sag, near.travel() + far.travel()) {
            Verdict::Free => None,
            Verdict::Hit => Some(near.times[0].midpoint(near.times[1])),
            Verdict::SplitTime => (self.tracks[0].split_time(near).iter())
                .zip(&self.tracks[1].split_time(far))
                .find_map(|(near, far)| self.contact(near, far)),
            Verdict::SplitWire if near.strand.bulge > far.strand.bulge => {
                self.tracks[0].split_wire(near).iter().find_map(|near| self.contact(near, far))
            }
            Verdict::SplitWire => {
                self.tracks[1].split_wire(far).iter().find_map(|far| self.contact(near, far))
            }
        }
    }

    /// Cuts the longer strand, until the pieces are either apart along the wire or within the safe span.
    fn contact_of_neighbours(&self, near: &Sweep, far: &Sweep) -> Option<f64> {
        let longer = near.strand.length().max(far.strand.length());
        let kept = (longer / 2.0).min(self.neighbourhood.max((self.safe_span - self.neighbourhood) / 2.0));
        if near.strand.length() == longer {
            self.tracks[0]
                .split_at(near, near.strand.low + kept)
                .iter()
                .find_map(|near| self.contact(near, far))
        } else {
            self.tracks[1]
                .split_at(far, far.strand.high - kept)
                .iter()
                .find_map(|far| self.contact(near, far))
        }
    }
}

impl Gap {
    /// `bulge`, `sag` and `travel` are the sweep's looseness in any direction.
    fn verdict(&self, required: f64, bulge: f64, sag: f64, travel: f64) -> Verdict {
        let in_time = if self.separation - self.sag - self.bulge >= required - FLOAT_NOISE {
            return Verdict::Free;
        } else if self.distance + bulge + sag < required + RESOLUTION || bulge + travel < RESOLUTION / 8.0 {
            // The second case ends the descent on the safe side if rounding spoils the shortest vector.
            return Verdict::Hit;
        } else if self.distance < required + RESOLUTION / 2.0 {
            sag > bulge
        } else {
            (self.distance - self.separation).min(travel) + self.sag > self.bulge
                && travel > RESOLUTION / 16.0
        };
        if in_time || bulge < RESOLUTION / 16.0 { Verdict::SplitTime } else { Verdict::SplitWire }
    }
}

/// The cheap first test, and the one that clears wire passing flat over a body.
fn apart_along_an_axis(track: &Track, sweep: &Sweep, bounds: &Aabb, distance: f64) -> bool {
    let [[a, b], [c, d]]: [Segment; 2] = sweep.chords;
    let gaps = (a.min(b).min(c.min(d)) - bounds.maxs).max(bounds.mins - a.max(b).max(c.max(d)));
    Vector::AXES.into_iter().any(|axis| {
        let spare = gaps.dot(axis) - distance + FLOAT_NOISE;
        spare >= 0.0 && {
            let parts = track.resolve(axis);
            spare >= sweep.sag * parts.0 + sweep.strand.bulge_towards(parts)
        }
    })
}

fn furthest(points: &[Vector], direction: Vector) -> f64 {
    points.iter().map(|point| point.dot(direction)).fold(f64::NEG_INFINITY, f64::max)
}
