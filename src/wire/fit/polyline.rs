//! A list of points as chords: runs of points that lie on one line, within the file's rounding.

use super::{farthest, turn};
use crate::wire::corners::Corner;
use crate::wire::{Vec3, distance_to_segment};

/// A chord this many times as long as its neighbours is a straight, not a piece of their curve.
const STANDS_OUT: f64 = 1.6;

pub struct Polyline<'a> {
    pub corners: &'a [Corner],
    /// The indices in `corners` at which chords meet, and the two ends.
    pub vertices: Vec<usize>,
}

impl<'a> Polyline<'a> {
    pub fn new(corners: &'a [Corner], noise: f64) -> Self {
        let mut vertices = vec![0];
        let mut from = 0;
        while from + 1 < corners.len() {
            let start = corners[from].point;
            from = farthest(from + 1, corners.len() - 1, |to| {
                let off_line = |corner: &Corner| distance_to_segment(corner.point, start, corners[to].point);
                corners[from + 1..to].iter().all(|corner| off_line(corner) <= noise)
            });
            vertices.push(from);
        }
        Self { corners, vertices }
    }

    pub fn chord_count(&self) -> usize {
        self.vertices.len() - 1
    }

    pub fn corner(&self, vertex: usize) -> &Corner {
        &self.corners[self.vertices[vertex]]
    }

    /// From vertex `chord` to the next.
    pub fn chord(&self, chord: usize) -> Vec3 {
        self.corner(chord + 1).point - self.corner(chord).point
    }

    /// Zero at the ends.
    pub fn turn_at(&self, vertex: usize) -> Vec3 {
        if vertex == 0 || vertex == self.chord_count() {
            return Vec3::zeros();
        }
        turn(self.chord(vertex - 1), self.chord(vertex))
    }

    /// Whether the chord is much longer than its neighbours before and after it, of those that `count`.
    pub fn stands_out(&self, chord: usize, count: [bool; 2]) -> bool {
        // Chords along one arc differ by a point, and the two at the middle of an S lie on one line.
        let steps = (self.vertices[chord + 1] - self.vertices[chord]) as f64;
        let length = self.chord(chord).norm() * (steps - 1.0).max(1.0) / steps;
        let neighbours = [chord.checked_sub(1), Some(chord + 1).filter(|&next| next < self.chord_count())];
        (neighbours.into_iter().zip(count))
            .filter_map(|(neighbour, counts)| neighbour.filter(|_| counts))
            .all(|neighbour| length > STANDS_OUT * self.chord(neighbour).norm())
    }

    /// A point on a straight chord, and its direction. Dense points run a little way into the bends on
    /// either side before they leave the line, so the outermost are not used.
    pub fn axis_of(&self, chord: usize) -> (Vec3, Vec3) {
        let run = &self.corners[self.vertices[chord]..=self.vertices[chord + 1]];
        let (start, whole) = (run[0].point, self.chord(chord));
        let share = |corner: &Corner| (corner.point - start).dot(&whole) / whole.norm_squared();
        let margin = (1.0 / whole.norm()).min(0.2);
        let first = run.iter().rfind(|corner| share(corner) <= margin).map_or(start, |corner| corner.point);
        let last =
            run.iter().find(|corner| share(corner) >= 1.0 - margin).map_or(start, |corner| corner.point);
        (first, (last - first).try_normalize(1e-12).unwrap_or_else(Vec3::x))
    }
}
