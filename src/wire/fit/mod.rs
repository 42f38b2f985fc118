//! Sampled curves as the fewest tangent straights and arcs. `docs/fitting.md` gives the rules.
//!
//! `polyline` finds the straight runs among the points, and `classify` tells curves from true corners.
//! Each `stretch` of curve between two straights or corners is then fitted alone: by a few `arcs` where it
//! was drawn with them, else by `biarcs`. Every fit is measured against all of its points.

mod arcs;
mod biarcs;
mod classify;
mod polyline;
mod stretch;
#[cfg(test)]
mod tests;
mod track;

use std::ops::Range;

use bendplan_formats::Warning;

use super::corners::{Corner, Source};
use super::{Vec3, describe};
use polyline::Polyline;
use stretch::{End, Stretch};

/// The share of the part's tolerance that fitting may use. Forming needs the rest.
const TOLERANCE_SHARE: f64 = 0.2;

/// Points nearer than this many millimetres are samples: no former bends corners so close together.
const DENSE: f64 = 3.0;

/// How closely to follow the points, in millimetres.
#[derive(Debug, Clone, Copy)]
pub struct Accuracy {
    /// How far the file's rounding may have put a point off its line or arc.
    noise: f64,
    /// How far a point may lie from the fit.
    pub tolerance: f64,
}

/// A path whose curves have become rounded corners.
#[derive(Default)]
pub struct Fitted {
    pub corners: Vec<Corner>,
    /// The greatest distance of a given point from the path.
    pub deviation: f64,
    /// The first point of each curve that the file gave as plain lines.
    guessed: Vec<Corner>,
}

impl Accuracy {
    /// For `corners` from a file whose unit is `scale` millimetres, and the part's `tolerance`.
    pub fn new(corners: &[Corner], scale: f64, tolerance: f64) -> Self {
        let is_on_grid = |step: &f64| {
            let coordinates = corners.iter().flat_map(|corner| corner.point.iter());
            coordinates.map(|value| value / step).all(|steps| (steps - steps.round()).abs() < 1e-4)
        };
        let steps = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6].map(|step| step * scale).into_iter();
        // Corners are often typed with one decimal or none. Only points too close to be corners were rounded to that.
        let close = corners.windows(2).filter(|pair| (pair[1].point - pair[0].point).norm() < DENSE).count();
        let is_dense = close >= 20 && 2 * close > corners.len();
        let step = steps.skip(usize::from(!is_dense)).find(is_on_grid);
        let noise = (1.8 * step.unwrap_or(0.0)).clamp(0.002, if is_dense { 0.18 } else { 0.05 });
        Self { noise, tolerance: (TOLERANCE_SHARE * tolerance).max(1.5 * noise) }
    }
}

impl Fitted {
    /// Says so if lines were taken for a curve.
    pub fn warning(&self) -> Option<Warning> {
        let first = self.guessed.first()?;
        let (count, point) = (self.guessed.len(), describe(first.point));
        let which = if count == 1 { String::new() } else { format!(" in {count} places, the first") };
        let text = format!(
            "short lines are read as a curve{which} from {point} ({}): if they are true corners, give each a radius",
            first.place
        );
        Some(Warning::new("polyline-fitted", text))
    }
}

/// Replaces the sampled curves in a path, and leaves everything else as it is.
pub fn fit(corners: &[Corner], accuracy: Accuracy) -> Fitted {
    let mut fitted = Fitted::default();
    let mut start = 0;
    for end in 1..corners.len() {
        if corners[end].radius > 0.0 || end == corners.len() - 1 {
            fit_between_radii(&corners[start..=end], accuracy, &mut fitted);
            start = end;
        }
    }
    fitted.corners.extend(corners.last().cloned());
    fitted
}

/// Where to cut a closed path for fitting, so that no bend is parted: a leg and the share of it.
pub fn seam(corners: &[Corner], accuracy: Accuracy) -> (usize, f64) {
    let line = Polyline::new(corners, accuracy.noise);
    let straights = (0..line.chord_count()).filter(|&chord| line.stands_out(chord, [true; 2]));
    let longest = straights.max_by(|&a, &b| line.chord(a).norm().total_cmp(&line.chord(b).norm()));
    match longest.filter(|_| corners.iter().all(|corner| corner.radius == 0.0)) {
        Some(chord) => ((line.vertices[chord] + line.vertices[chord + 1]) / 2, 0.5),
        None => (0, 0.0),
    }
}

/// Appends all but the last of `corners`, of which only the two ends may be rounded.
fn fit_between_radii(corners: &[Corner], accuracy: Accuracy, fitted: &mut Fitted) {
    let line = Polyline::new(corners, accuracy.noise);
    let on_curve = classify::curve_vertices(&line);
    let is_straight = |chord: usize| {
        let ends = [on_curve[chord], on_curve[chord + 1]];
        let meets_radius = [chord, chord + 1].iter().any(|&vertex| line.corner(vertex).radius > 0.0);
        ends == [false; 2] || meets_radius || line.stands_out(chord, ends)
    };
    let mut copied = 0;
    let mut chord = 0;
    while chord < line.chord_count() {
        if is_straight(chord) {
            chord += 1;
            continue;
        }
        let first = chord;
        chord += 1;
        while chord < line.chord_count() && on_curve[chord] && !is_straight(chord) {
            chord += 1;
        }
        let (from, to) = (line.vertices[first], line.vertices[chord]);
        let stretch = stretch_of(&line, first..chord, &on_curve, accuracy);
        let fit = stretch.fit();
        // The points of a straight beside the curve would only add their noise to its direction.
        let keep_until = if on_curve[first] { line.vertices[first - 1] } else { from };
        fitted.corners.extend(corners.get(copied..=keep_until).unwrap_or_default().iter().cloned());
        let count = fit.corners.len();
        fitted.corners.extend(fit.corners.into_iter().enumerate().map(|(index, (point, radius))| {
            let place = corners[from + index * (to - from) / count].place.clone();
            Corner { point, radius, place, source: Source::Fit }
        }));
        fitted.deviation = fitted.deviation.max(fit.deviation);
        if corners[from..=to].iter().all(|corner| corner.source != Source::Smooth) {
            fitted.guessed.push(corners[from].clone());
        }
        copied = if on_curve[chord] { line.vertices[chord + 1] } else { to };
    }
    fitted.corners.extend(corners.get(copied..corners.len() - 1).unwrap_or_default().iter().cloned());
}

fn stretch_of(line: &Polyline, chords: Range<usize>, on_curve: &[bool], accuracy: Accuracy) -> Stretch {
    let end = |vertex: usize, straight: usize| {
        let point = line.corner(vertex).point;
        if !on_curve[vertex] {
            return End { point, tangent: None, room: 0.0 };
        }
        let (on_line, tangent) = line.axis_of(straight);
        let point = on_line + tangent * tangent.dot(&(point - on_line));
        End { point, tangent: Some(tangent), room: line.chord(straight).norm() / 2.0 }
    };
    let (from, to) = (line.vertices[chords.start], line.vertices[chords.end]);
    let points: Vec<Vec3> = line.corners[from..=to].iter().map(|corner| corner.point).collect();
    let vertices = line.vertices[chords.start..=chords.end].iter().map(|index| index - from).collect();
    let ends = [end(chords.start, chords.start.saturating_sub(1)), end(chords.end, chords.end)];
    Stretch::new(points, vertices, ends, accuracy)
}

/// The farthest index in `least..=most` that `fits`, taking `least` on trust. Doubling keeps the work in
/// proportion to the answer.
fn farthest(least: usize, most: usize, fits: impl Fn(usize) -> bool) -> usize {
    let (mut good, mut bad, mut step) = (least, most + 1, 1);
    while good < most {
        let next = (good + step).min(most);
        if !fits(next) {
            bad = next;
            break;
        }
        (good, step) = (next, 2 * step);
    }
    while bad > good + 1 {
        let middle = good.midpoint(bad);
        if fits(middle) { good = middle } else { bad = middle }
    }
    good
}

/// The turn from one direction to another: along its axis, and as long as its angle in radians.
fn turn(from: Vec3, to: Vec3) -> Vec3 {
    let normal = from.cross(&to);
    let axis = normal.try_normalize(1e-300).unwrap_or_else(Vec3::z);
    axis * normal.norm().atan2(from.dot(&to))
}
