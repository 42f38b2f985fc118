//! Gives a closed curve two ends.

use super::corners::{Corner, Source};
use super::tangency::turn;
use super::{ROUNDING, Vec3, nearest_fraction, setback};

/// How far from a corner the wire's ends meet when they meet beside it, in millimetres: room for a former, yet
/// so little that a frame stays ahead of the feeder when it is cut.
const BESIDE_CORNER: f64 = 5.0;

/// The most other places that are offered.
const MAX_OPENINGS: usize = 24;

/// A closed curve. The last corner is followed by the first.
pub struct Ring(Vec<Corner>);

/// `path` ends where it starts. Makes it start and end at a share of the way along one of its legs.
pub fn restarted(mut path: Vec<Corner>, leg: usize, share: f64) -> Vec<Corner> {
    let point = path[leg].point.lerp(&path[leg + 1].point, share);
    let end = Corner { point, radius: 0.0, source: Source::Given, ..path[leg].clone() };
    path.pop();
    path.rotate_left(leg + 1);
    path.pop_if(|_| share == 0.0);
    [end.clone()].into_iter().chain(path).chain([end]).collect()
}

impl Ring {
    /// `path` ends where it starts, and has no corners without a turn but for that point.
    pub fn new(mut path: Vec<Corner>) -> Self {
        path.pop();
        if let [seam, next, .., previous] = &path[..]
            && super::distance_to_segment(seam.point, previous.point, next.point) < ROUNDING
        {
            path.remove(0);
        }
        Self(path)
    }

    /// Where the ends could meet, the best first: the middles of straights by length, then beside corners.
    /// A curve without straights offers points on its arcs.
    pub fn openings(&self) -> Vec<Vec3> {
        let mut straights: Vec<[Vec3; 2]> = (0..self.0.len()).map(|leg| self.straight(leg)).collect();
        // Rounding keeps the file's order among equal sides.
        let length = |[from, to]: &[Vec3; 2]| ((to - from).norm() / ROUNDING).round() * ROUNDING;
        straights.sort_by(|a, b| length(b).total_cmp(&length(a)));
        if straights.first().is_some_and(|longest| length(longest) >= 1.0) {
            straights.retain(|straight| length(straight) >= 1.0);
        }
        let middles = straights.iter().map(|[from, to]| from.lerp(to, 0.5));
        let beside = straights.iter().filter(|straight| length(straight) > 3.0 * BESIDE_CORNER).flat_map(
            |&[from, to]| {
                [[from, to], [to, from]].map(|[near, far]| {
                    let setback = self
                        .0
                        .iter()
                        .map(|corner| (corner.point - near).norm())
                        .fold(f64::INFINITY, f64::min);
                    near + (far - near).normalize() * (BESIDE_CORNER - setback).max(1.0)
                })
            },
        );
        middles.take(MAX_OPENINGS / 6).chain(beside).take(MAX_OPENINGS).collect()
    }

    /// The path that starts and ends at the point of the curve that is nearest to `wanted`.
    pub fn open_near(&self, wanted: Vec3) -> Vec<Corner> {
        let count = self.0.len();
        let on_straights = (0..count).map(|leg| {
            let [from, to] = self.straight(leg);
            (leg, from.lerp(&to, nearest_fraction(wanted, from, to)), None)
        });
        let on_arcs = (0..count).filter_map(|index| {
            let (point, halves) = self.split_arc(index, wanted)?;
            Some((index, point, Some(halves)))
        });
        let nearest = on_straights
            .chain(on_arcs)
            .min_by(|a, b| (a.1 - wanted).norm().total_cmp(&(b.1 - wanted).norm()));
        let Some((index, point, halves)) = nearest else { return Vec::new() };
        let end = Corner { point, radius: 0.0, source: Source::Given, ..self.0[index].clone() };
        let mut path: Vec<Corner> = (1..=count).map(|step| self.at(index + step).clone()).collect();
        if let Some([before, after]) = halves {
            path.insert(0, Corner { point: after, ..self.0[index].clone() });
            path[count].point = before;
        }
        [end.clone()].into_iter().chain(path).chain([end]).collect()
    }

    fn at(&self, index: usize) -> &Corner {
        &self.0[index % self.0.len()]
    }

    /// The corner's turn in degrees, and the tangent points before and after it.
    fn arc(&self, index: usize) -> (f64, [Vec3; 2]) {
        let corner = self.at(index);
        let [before, after] = [self.0.len() - 1, 1].map(|step| self.at(index + step).point);
        let angle = turn(before, corner.point, after);
        let towards =
            |other: Vec3| corner.point + (other - corner.point).normalize() * setback(corner.radius, angle);
        (angle, [towards(before), towards(after)])
    }

    /// The straight after a corner.
    fn straight(&self, index: usize) -> [Vec3; 2] {
        [self.arc(index).1[1], self.arc(index + 1).1[0]]
    }

    /// The point inside a corner's arc that is nearest to `wanted`, and the corners of the arc's two parts.
    fn split_arc(&self, index: usize, wanted: Vec3) -> Option<(Vec3, [Vec3; 2])> {
        let (Corner { point, radius, .. }, (angle, [from, to])) = (self.at(index), self.arc(index));
        let (ahead, onward) = ((point - from).try_normalize(1e-9)?, (to - point).try_normalize(1e-9)?);
        let inward = (onward - ahead * ahead.dot(&onward)).try_normalize(1e-9)?;
        let around = (wanted - from).dot(&ahead).atan2(radius - (wanted - from).dot(&inward));
        let on_arc = from + *radius * (around.sin() * ahead + (1.0 - around.cos()) * inward);
        let [first, second] =
            [around.to_degrees(), angle - around.to_degrees()].map(|part| setback(*radius, part));
        let is_inside = (0.0..angle).contains(&around.to_degrees()) && first.min(second) > 2.0 * ROUNDING;
        is_inside.then(|| (on_arc, [from + first * ahead, to - second * onward]))
    }
}
