//! A curve as the few arcs that it was drawn with: found as runs of points on one circle, then adjusted
//! together so that they are tangent.

mod model;

use nalgebra::UnitQuaternion;

use super::stretch::{Fit, Stretch};
use super::{biarcs, farthest, turn};
use crate::wire::{Vec3, distance_to_segment};
use model::{Guess, Model};

/// Adjusting costs the cube of this. Longer chains are left to biarcs.
const MAX_ARCS: usize = 16;

/// Fits for several ways to divide the stretch, the single arc first. They may be out of tolerance.
/// `rival` is how many arcs do for the stretch as a free curve.
pub fn fits(stretch: &Stretch, rival: usize) -> impl Iterator<Item = Fit> {
    let (noise, tolerance) = (stretch.accuracy.noise, stretch.accuracy.tolerance);
    let whole = vec![[0, stretch.points.len() - 1]];
    // Any curve falls into circles if they may be loose or many, and adjusting those is slow and gains little.
    let limits = [(noise, rival + 1), ((noise * tolerance).sqrt(), (2 * rival / 3).max(3)), (tolerance, 3)];
    let divided = limits.into_iter().filter_map(|(off, most)| circles(stretch, off, most.min(MAX_ARCS)));
    let mut tried = Vec::new();
    [whole].into_iter().chain(divided).filter_map(move |runs| {
        if tried.contains(&runs) {
            return None;
        }
        let fit = guesses(stretch, &runs).map(|(tangent, arcs)| Model::new(stretch, tangent, &arcs).fit());
        tried.push(runs);
        fit
    })
}

/// Fits of one arc that meets a straight at a slight corner, at one end or both.
pub fn kinked(stretch: &Stretch) -> impl Iterator<Item = Fit> {
    [[true, false], [false, true], [true, true]].into_iter().filter_map(|has_kink| {
        let tangents = biarcs::tangents(stretch);
        // The two outer tangents at each end are drawn from points beyond the kink.
        let [first, last] = [2, tangents.len().checked_sub(3).filter(|&last| last > 2)?];
        let position = |vertex: usize| stretch.positions[stretch.vertices[vertex]];
        let total: Vec3 = tangents[first..=last].windows(2).map(|pair| turn(pair[0], pair[1])).sum();
        let curvature = total / (position(last) - position(first));
        let leaving = UnitQuaternion::from_scaled_axis(-curvature * position(first)) * tangents[first];
        let arriving = UnitQuaternion::from_scaled_axis(curvature * (stretch.length() - position(last)))
            * tangents[last];
        let guess = |turn: Vec3, length: f64| {
            Some(Guess { straight: 0.0, axis: turn.try_normalize(1e-6)?, angle: turn.norm(), length })
        };
        let mut arcs = vec![guess(curvature * stretch.length(), stretch.length())?];
        if has_kink[0] {
            arcs.insert(0, guess(turn(stretch.ends[0].tangent?, leaving), 0.0)?);
        }
        if has_kink[1] {
            arcs.push(guess(turn(arriving, stretch.ends[1].tangent?), 0.0)?);
        }
        Some(Model::new(stretch, tangents[0], &arcs).fit())
    })
}

/// The first and last point of each run that lies within `off` of a circle. Straights lie between them.
fn circles(stretch: &Stretch, off: f64, most: usize) -> Option<Vec<[usize; 2]>> {
    let (points, last) = (&stretch.points, stretch.points.len() - 1);
    let mut runs = Vec::new();
    let mut from = 0;
    while from < last {
        let on_line = farthest(from + 1, last, |to| {
            points[from..to].iter().all(|&point| distance_to_segment(point, points[from], points[to]) <= off)
        });
        let on_circle = farthest(on_line, last, |to| is_on_circle(&points[from..=to], off));
        let length = |to: usize| stretch.positions[to] - stretch.positions[from];
        // Any three points lie on a circle, so they show nothing unless they are equally spaced.
        let is_even = |to: usize| (length(to) - 2.0 * length(from + 1)).abs() <= 2.0 * off;
        let is_proven = on_circle >= from + 3 || (on_circle == from + 2 && is_even(on_circle));
        if is_proven && length(on_line) < 0.6 * length(on_circle) {
            runs.push([from, on_circle]);
            from = on_circle;
        } else {
            from = on_line;
        }
        if runs.len() > most {
            return None;
        }
    }
    Some(runs).filter(|runs| !runs.is_empty())
}

fn is_on_circle(points: &[Vec3], off: f64) -> bool {
    let last = points.len() - 1;
    // Thirds, since the ends of a whole turn are one point.
    let is_wide = last >= 6 && (points[last] - points[0]).norm() < (points[last / 2] - points[0]).norm();
    let [b, c] = if is_wide { [last / 3, 2 * last / 3] } else { [last / 2, last] };
    let (u, v) = (points[b] - points[0], points[c] - points[0]);
    let normal = u.cross(&v);
    let spoke = (u.norm_squared() * v - v.norm_squared() * u).cross(&normal) / (2.0 * normal.norm_squared());
    let (centre, radius, axis) = (points[0] + spoke, spoke.norm(), normal.normalize());
    points.iter().all(|point| ((point - centre).norm() - radius).hypot((point - centre).dot(&axis)) <= off)
}

/// The direction at the start and a rough arc for each run, from how the tangent turns along it.
fn guesses(stretch: &Stretch, runs: &[[usize; 2]]) -> Option<(Vec3, Vec<Guess>)> {
    let tangents = biarcs::tangents(stretch);
    let vertex_near = |index: usize| {
        let after = stretch.vertices.partition_point(|&vertex| vertex < index);
        let is_nearer = after > 0 && index - stretch.vertices[after - 1] < stretch.vertices[after] - index;
        after - usize::from(is_nearer)
    };
    let mut arcs = Vec::with_capacity(runs.len());
    let (mut previous, mut first_vertex) = (0, 0);
    for (index, &[from, to]) in runs.iter().enumerate() {
        // Each arc takes the turning up to halfway to the next, so that none is lost.
        let next = runs.get(index + 1).map(|next| vertex_near(to.midpoint(next[0])));
        let last_vertex = next.unwrap_or(tangents.len() - 1);
        let turns = || tangents[first_vertex..=last_vertex].windows(2).map(|pair| turn(pair[0], pair[1]));
        let total: Vec3 = turns().sum();
        // An S or a helix is far from any one arc, and not worth adjusting.
        if runs.len() == 1 && total.norm() < 0.8 * turns().map(|turn| turn.norm()).sum::<f64>() {
            return None;
        }
        arcs.push(Guess {
            straight: stretch.positions[from] - stretch.positions[previous],
            axis: total.try_normalize(1e-6)?,
            angle: total.norm(),
            length: stretch.positions[to] - stretch.positions[from],
        });
        (previous, first_vertex) = (to, last_vertex);
    }
    Some((tangents[0], arcs))
}
