//! Faces that keep one distance from a spine, and the stretch of that spine which their edges enclose.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::circle::Circle;
use super::faces::Face;
use super::spine::{Spine, Stretch, wrapped};
use super::swept::{self, Sweep};
use super::{NEGLIGIBLE, WALL_SLACK};
use crate::drawing::step::geometry::{Frame, Surface};
use crate::drawing::step::part21::File;
use crate::drawing::step::{Result, Vec3};

/// A torus whose major radius is a smaller share of its minor one is a dome, not a bend.
const MIN_BEND_RADIUS: f64 = 0.1;

/// How far a revolved or extruded profile may be from a circle or a line, as a share of the radius.
const PROFILE_SLACK: f64 = 0.01;

pub(super) struct Wall {
    /// The index of its face.
    pub face: usize,
    pub stretch: Stretch,
    pub radius: f64,
    /// Whether the file gives the radius as a number.
    pub is_radius_stated: bool,
    /// The share of the way round the wire that the face covers.
    wrap: f64,
}

/// The angles that a piece of edge covers.
struct Run {
    /// Along a circular spine.
    along: [f64; 2],
    /// Round the wire, anticlockwise about the spine's direction.
    round: [f64; 2],
    /// From its first point to its last, round the wire.
    turn: f64,
}

impl Wall {
    pub(super) fn of(index: usize, face: &Face, file: &File) -> Result<Option<Self>> {
        let is_radius_stated = matches!(face.surface, Surface::Cylinder { .. } | Surface::Torus { .. });
        // A patch of a torus is round in both directions, and the wire is the tighter one.
        let mut sweeps = sweeps(&face.surface, face, file)?;
        sweeps.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        Ok(sweeps.into_iter().find_map(|sweep| {
            let radius = sweep.radius;
            let (stretch, wrap) = enclosed(sweep, face)?;
            let is_wall = stretch.length() > NEGLIGIBLE * radius && radius > 1e-9 && wrap > 0.0;
            is_wall.then_some(Self { face: index, stretch, radius, is_radius_stated, wrap })
        }))
    }

    /// The length of whole wire that has the same area.
    pub(super) fn covered_length(&self) -> f64 {
        self.stretch.length() * self.wrap
    }
}

/// The ways in which the surface is a swept circle.
fn sweeps(surface: &Surface, face: &Face, file: &File) -> Result<Vec<Sweep>> {
    let exact = match surface {
        Surface::Cylinder { frame, radius } => Some((Spine::Line(*frame), *radius)),
        Surface::Torus { frame, major, minor } => Some((Spine::Circle(*frame, *major), *minor)),
        Surface::Revolved { frame, profile } => revolved(frame, profile),
        Surface::Extruded { direction, profile } => Circle::seen_along(profile, *direction)
            .filter(|circle| circle.error < PROFILE_SLACK * circle.radius)
            .map(|circle| (Spine::Line(circle.frame), circle.radius)),
        Surface::Spline(spline) => {
            return Ok([swept::trace(spline, 0, file)?, swept::trace(spline, 1, file)?]
                .into_iter()
                .flatten()
                .collect());
        }
        Surface::Offset(basis) => {
            // The edges say on which side the offset lies.
            let offset = |sweep: Sweep| {
                Some(Sweep { radius: sweep.spine.foot(face.points().next()?, 0.0)?.1, ..sweep })
            };
            return Ok(sweeps(basis, face, file)?.into_iter().filter_map(offset).collect());
        }
        Surface::Plane | Surface::Cone { .. } | Surface::Sphere { .. } | Surface::Unknown => None,
    };
    Ok(exact.into_iter().map(|(spine, radius)| Sweep { spine, radius, wrap: 1.0 }).collect())
}

fn revolved(frame: &Frame, profile: &[Vec3]) -> Option<(Spine, f64)> {
    let locals = profile.iter().map(|&point| frame.local(point));
    // The profile of a very tight bend crosses the axis, and must not be folded over there.
    let outermost = locals.clone().map(|local| local.xy()).max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
    let from_axis = |local: Vec3| local.xy().norm().copysign(local.xy().dot(&outermost));
    let meridian: Vec<Vec3> = locals.map(|local| Vec3::new(from_axis(local), local.z, 0.0)).collect();
    let radius = meridian.first()?.x;
    if meridian.iter().all(|point| (point.x - radius).abs() < NEGLIGIBLE * radius) {
        return Some((Spine::Line(*frame), radius));
    }
    let circle = Circle::through(&meridian).filter(|circle| circle.error < PROFILE_SLACK * circle.radius)?;
    let (major, height) = (circle.frame.origin.x, circle.frame.origin.y);
    Some((Spine::Circle(Frame { origin: frame.origin + frame.z * height, ..*frame }, major), circle.radius))
}

/// The stretch between the face's edges and the share of the way round, unless an edge is off the sweep.
fn enclosed(Sweep { spine, radius, wrap }: Sweep, face: &Face) -> Option<(Stretch, f64)> {
    let is_on_wall = |distance: f64| (distance - radius).abs() <= WALL_SLACK * radius;
    if let Spine::Circle(frame, major) = spine {
        (major > MIN_BEND_RADIUS * radius).then_some(())?;
        let runs = runs(face, |point| {
            let local = frame.local(point);
            let from_axis = local.xy().norm();
            // The inner side of a bend that is tighter than the wire's radius reaches across the axis.
            let reaches =
                |side: &f64| is_on_wall(((side * from_axis - major).powi(2) + local.z.powi(2)).sqrt());
            let side = [1.0, -1.0].into_iter().find(reaches)?;
            let angles = [(side * local.y).atan2(side * local.x), (-local.z).atan2(side * from_axis - major)];
            // Where a tight bend pinches to its axis, a point has no angle along the bend.
            Some((from_axis > 2.0 * WALL_SLACK * radius).then_some(angles))
        })?;
        let range = bend_between(&runs, 0.01 * radius / major).map(|angle| angle * major);
        return Some((Stretch::new(spine, range), share_of_turn(&runs)));
    }
    let mut range = [f64::INFINITY, f64::NEG_INFINITY];
    for point in face.points() {
        let (station, _) = spine.foot(point, 0.0).filter(|&(_, distance)| is_on_wall(distance))?;
        range = [range[0].min(station), range[1].max(station)];
    }
    let wrap = match &spine {
        Spine::Line(frame) => share_of_turn(&runs(face, |point| {
            Some(Some([0.0, frame.local(point).y.atan2(frame.local(point).x)]))
        })?),
        // A closed surface needs no edge along it.
        Spine::Smooth(polyline) if face.points().nth(1).is_none() => {
            range = [0.0, polyline.length()];
            wrap
        }
        _ => wrap,
    };
    Some((Stretch::new(spine, range), wrap))
}

/// `angles` gives a point's angles along and round, `Some(None)` to skip the point and `None` to give up.
fn runs(face: &Face, angles: impl Fn(Vec3) -> Option<Option<[f64; 2]>>) -> Option<Vec<Run>> {
    let mut runs: Vec<Run> = Vec::new();
    for edge in face.edges.iter().filter(|edge| edge.points().nth(1).is_some()) {
        let mut previous: Option<[f64; 2]> = None;
        for point in edge.points() {
            previous = match (angles(point)?, previous, runs.last_mut()) {
                (None, ..) => None,
                (Some(next), Some(last), Some(run)) => {
                    let [along, round] = [0, 1].map(|i| last[i] + wrapped(next[i] - last[i]));
                    run.along = [run.along[0].min(along), run.along[1].max(along)];
                    run.round = [run.round[0].min(round), run.round[1].max(round)];
                    run.turn += round - last[1];
                    Some([along, round])
                }
                (Some([along, round]), ..) => {
                    runs.push(Run { along: [along; 2], round: [round; 2], turn: 0.0 });
                    Some([along, round])
                }
            };
        }
    }
    Some(runs)
}

/// A range of angles that no edge covers.
struct Gap {
    from: f64,
    to: f64,
    /// How far the edges between this gap and the next turn round the wire.
    turn: f64,
}

/// The range of angles that a face covers along a bend.
///
/// With a seam, the edges leave one gap and the face is the rest. Without one there are several. The face
/// then starts at the loop that runs anticlockwise round the wire, since a face lies left of its edges.
fn bend_between(runs: &[Run], slack: f64) -> [f64; 2] {
    let gaps = gaps(runs, |run| run.along, slack);
    let before_start =
        gaps.iter().filter(|gap| gap.turn > FRAC_PI_2).max_by(|a, b| a.turn.total_cmp(&b.turn));
    let widest = gaps.iter().max_by(|a, b| (a.to - a.from).total_cmp(&(b.to - b.from)));
    match before_start.or(widest) {
        // A ring that is cut open along one section has edges there and nowhere else.
        Some(gap) if gap.to - gap.from < TAU - NEGLIGIBLE * slack || share_of_turn(runs) < 1.0 => {
            [gap.to, gap.from + TAU]
        }
        _ => [0.0, TAU],
    }
}

fn share_of_turn(runs: &[Run]) -> f64 {
    1.0 - gaps(runs, |run| run.round, 1e-3).iter().map(|gap| gap.to - gap.from).sum::<f64>() / TAU
}

fn gaps(runs: &[Run], angles: impl Fn(&Run) -> [f64; 2], slack: f64) -> Vec<Gap> {
    let normalised = runs.iter().map(|run| {
        let [from, to] = angles(run);
        (from.rem_euclid(TAU), from.rem_euclid(TAU) + to - from, run.turn)
    });
    let mut covered: Vec<_> = normalised.collect();
    covered.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut reach = covered.iter().map(|&(_, to, _)| to - TAU).fold(f64::NEG_INFINITY, f64::max);
    let mut gaps: Vec<Gap> = Vec::new();
    let mut leading_turn = 0.0;
    for (from, to, turn) in covered {
        if from > reach + slack {
            gaps.push(Gap { from: reach, to: from, turn: 0.0 });
        }
        *gaps.last_mut().map_or(&mut leading_turn, |gap| &mut gap.turn) += turn;
        reach = reach.max(to);
    }
    if let Some(last) = gaps.last_mut() {
        last.turn += leading_turn;
    }
    gaps
}
