//! Which vertices of a polyline are samples of a curve, and which are true corners.

use std::ops::RangeInclusive;

use super::polyline::Polyline;
use crate::wire::Vec3;
use crate::wire::corners::Source;

/// The most degrees that a curve turns at one vertex, unless its pattern leaves no doubt.
const GENTLE: f64 = 35.0;

/// Runs of vertices that turn one way and are a curve: the fewest vertices, the most degrees at each, and
/// the longest chord in millimetres. The longer the lines, the more evidence it takes.
const CURVES: [(usize, f64, f64); 3] = [(3, GENTLE, 5.0), (6, 25.0, 20.0), (6, 10.5, f64::INFINITY)];

/// The most degrees for each chord of an arc that is divided equally between two tangents.
const COARSEST_ARC: f64 = 46.0;

/// The most degrees at one point of a path that is sampled at even steps.
const COARSEST_SAMPLE: f64 = 80.0;

/// The most degrees between a smooth curve's last chord and a line that is tangent to it.
const TANGENT: f64 = 3.5;

struct Vertices {
    /// For each vertex: along its axis, in degrees.
    turns: Vec<Vec3>,
    /// For each chord.
    lengths: Vec<f64>,
    on_curve: Vec<bool>,
}

/// For each vertex, whether it lies on a curve. The two ends never do.
pub fn curve_vertices(line: &Polyline) -> Vec<bool> {
    let count = line.chord_count();
    let mut vertices = Vertices {
        turns: (0..=count).map(|vertex| line.turn_at(vertex).map(f64::to_degrees)).collect(),
        lengths: (0..count).map(|chord| line.chord(chord).norm()).collect(),
        on_curve: vec![false; count + 1],
    };
    for (fewest, degrees, longest) in CURVES {
        vertices.mark_runs(fewest, degrees, longest);
    }
    if let Some(step) = sampling_step(line) {
        vertices.mark_runs(2, COARSEST_SAMPLE, 1.1 * step);
    }
    vertices.mark_divided_arcs();
    vertices.mark_the_like();
    vertices.unmark_kinks();
    for vertex in 1..count {
        let is_smooth = |index: usize| line.corners[index].source == Source::Smooth;
        let index = line.vertices[vertex];
        if is_smooth(index) {
            vertices.on_curve[vertex] = true;
        } else if is_smooth(index - 1) || is_smooth(index + 1) {
            let [before, at, after] = [index - 1, index, index + 1].map(|i| line.corners[i].point);
            vertices.on_curve[vertex] = (at - before).angle(&(after - at)).to_degrees() <= TANGENT;
        }
    }
    vertices.on_curve
}

/// The distance between points, if they are evenly spaced even along straights.
fn sampling_step(line: &Polyline) -> Option<f64> {
    let mut steps: Vec<f64> =
        line.corners.windows(2).map(|pair| (pair[1].point - pair[0].point).norm()).collect();
    if steps.len() < 8 || 4 * line.chord_count() > 3 * steps.len() {
        return None;
    }
    steps.sort_by(f64::total_cmp);
    let step = steps[steps.len() / 2];
    let even = steps.iter().filter(|other| (*other / step - 1.0).abs() < 0.03).count();
    (4 * even >= 3 * steps.len()).then_some(step)
}

impl Vertices {
    fn angle(&self, vertex: usize) -> f64 {
        self.turns[vertex].norm()
    }

    /// Whether both ends of the chord turn much the same way.
    fn agree(&self, chord: usize) -> bool {
        self.turns[chord].dot(&self.turns[chord + 1]) > 0.5 * self.angle(chord) * self.angle(chord + 1)
    }

    fn is_gentle(&self, chord: usize, degrees: f64) -> bool {
        self.angle(chord).max(self.angle(chord + 1)) <= degrees
    }

    /// The longest ranges of vertices that are joined by chords that `link`.
    fn runs(&self, link: impl Fn(usize) -> bool) -> Vec<RangeInclusive<usize>> {
        let mut runs: Vec<RangeInclusive<usize>> = Vec::new();
        for chord in (0..self.lengths.len()).filter(|&chord| self.agree(chord) && link(chord)) {
            let start = runs.pop_if(|last| *last.end() == chord).map_or(chord, |last| *last.start());
            runs.push(start..=chord + 1);
        }
        runs
    }

    fn mark_runs(&mut self, fewest: usize, degrees: f64, longest: f64) {
        // A leg between two curves is no evidence for either.
        let is_leg =
            |chord: usize| self.lengths[chord] > 3.0 * self.lengths[chord - 1].min(self.lengths[chord + 1]);
        let link = |chord: usize| {
            self.is_gentle(chord, degrees)
                && self.lengths[chord] <= longest
                && (fewest <= 3 || !is_leg(chord))
        };
        for run in self.runs(link) {
            if run.end() - run.start() + 1 >= fewest {
                self.on_curve[run].fill(true);
            }
        }
    }

    /// Three or more equal chords with equal turns between them, and half that turn at both ends.
    fn mark_divided_arcs(&mut self) {
        let near = |a: f64, b: f64| (a - b).abs() <= 0.03 * a.max(b);
        let mut first = 1;
        while first + 3 < self.lengths.len() {
            let step = 2.0 * self.angle(first);
            let continues =
                |chord: usize| self.agree(chord) && near(self.lengths[chord], self.lengths[first]);
            let mut last = first;
            while last < self.lengths.len() && continues(last) {
                last += 1;
                if !near(self.angle(last), step) {
                    break;
                }
            }
            if last >= first + 3 && step <= COARSEST_ARC && near(2.0 * self.angle(last), step) {
                self.on_curve[first..=last].fill(true);
            }
            first = last.max(first + 1);
        }
    }

    /// Once a polyline is known to hold curves, chords like theirs are curves too: a shallow bend of one or
    /// two chords, or the place where an S changes direction.
    fn mark_the_like(&mut self) {
        let chords = 0..self.lengths.len();
        let known = chords.clone().filter(|&chord| self.on_curve[chord] && self.on_curve[chord + 1]);
        let mut lengths: Vec<f64> = known.map(|chord| self.lengths[chord]).collect();
        lengths.sort_by(f64::total_cmp);
        let Some(&usual) = lengths.get(lengths.len() / 2) else { return };
        let marked = chords.clone().filter(|&vertex| self.on_curve[vertex]);
        let degrees =
            (1.5 * marked.map(|vertex| self.angle(vertex)).fold(0.0, f64::max)).min(COARSEST_ARC - 2.0);
        let inner = 1..self.lengths.len() - 1;
        for chord in inner.clone().chain(inner.rev()) {
            let joins = self.on_curve[chord] || self.on_curve[chord + 1] || self.agree(chord);
            if joins && self.lengths[chord] <= 2.3 * usual && self.is_gentle(chord, degrees) {
                self.on_curve[chord..=chord + 1].fill(true);
            }
        }
    }

    /// A vertex that turns far more than the curve on both sides of it is a corner between two curves.
    fn unmark_kinks(&mut self) {
        for vertex in 2..self.lengths.len().saturating_sub(1) {
            let beside = [vertex - 2, vertex - 1, vertex + 1, vertex + 2].map(|other| self.angle(other));
            let chords = &self.lengths[vertex - 2..vertex + 2];
            let has_leg = chords.iter().any(|long| chords.iter().any(|short| *long > 4.0 * short));
            let is_inside = !has_leg && self.on_curve[vertex - 2..=vertex + 2].iter().all(|&on| on);
            if is_inside
                && self.angle(vertex) > 10.0
                && beside.iter().all(|&angle| self.angle(vertex) > 4.0 * angle)
            {
                self.on_curve[vertex] = false;
            }
        }
    }
}
