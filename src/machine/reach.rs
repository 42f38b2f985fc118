//! The poses that bring a bend onto a tool.

use bendplan_formats::machine::{MachineFile, Rotary};
use nalgebra::Rotation3;

use super::{EPSILON, Method, Pose, Push, Stroke, Work, pivot, spin_per_roll, turret_axis, within, wrap};
use crate::wire::{Shape, Vec3};

/// How far beside a tool the wire may lie and still count as on it.
const SEAT_TOLERANCE: f64 = 0.005;

/// One way to do a piece of work.
#[derive(Debug, Clone)]
pub struct Setup {
    /// Its index among the work's methods.
    pub method: usize,
    /// Never empty.
    pub steps: Vec<(Pose, Step)>,
}

/// What happens at a pose.
#[derive(Debug, Clone, Copy)]
pub enum Step {
    Stroke(Stroke),
    /// A push may start here, in place of the strokes that follow.
    StartPush(Push),
    /// The strokes end where the push would.
    EndPush,
}

/// Every way to do `work` as the latest on `shape`, which already holds it.
/// The bends between it and the feeder must lie in its plane.
pub fn setups(machine: &MachineFile, shape: &Shape, work: &Work, spin: f64) -> Vec<Setup> {
    let arc = work.last_arc();
    let (point, direction) = (shape.point(arc.start), shape.direction(arc.start));
    let is_root = arc.start == shape.root();
    let turret = turret_axis(machine);
    let mut found = Vec::new();
    let furthest_tool = pivot(machine) + machine.tools.iter().map(|tool| tool.reach).fold(0.0, f64::max);
    // Most bends of a long part lie so far ahead that the wire behind them would be drawn into the guide.
    if point.x > furthest_tool + SEAT_TOLERANCE {
        return found;
    }
    // Pushing moves the wire along its own line, which only the feed can do.
    for (index, method) in
        work.methods.iter().enumerate().filter(|(_, method)| is_root || method.push.is_none())
    {
        let reach = machine.tools[method.tool].reach;
        let spin_in_head = if method.sign > 0.0 { -arc.plane } else { 180.0 - arc.plane };
        let head_from_shape = Rotation3::from_axis_angle(&Vec3::x_axis(), spin_in_head.to_radians());
        let (point, direction) = (head_from_shape * point, head_from_shape * direction);
        for swing in swings(point.y, reach, &turret) {
            let seat = |(position, step): (f64, Step)| {
                let point = point + (arc.start - position) * direction;
                let turret = swings(point.y, reach, &turret)
                    .min_by(|a, b| (a - swing).abs().total_cmp(&(b - swing).abs()))?;
                let feed = shape.root() + pivot(machine) + reach * turret.to_radians().cos() - point.x;
                let bent = if is_root { position } else { shape.root() };
                (feed + EPSILON >= bent + machine.feed.guide)
                    .then_some((Pose { feed, roll: 0.0, turret, spin }, step))
            };
            let Some(steps) = steps(method).map(seat).collect::<Option<Vec<_>>>() else { continue };
            for roll in windings(&machine.roll, (spin_in_head - spin) * spin_per_roll(machine)) {
                let steps = steps.iter().map(|&(pose, step)| (Pose { roll, ..pose }, step)).collect();
                found.push(Setup { method: index, steps });
            }
        }
    }
    found
}

/// The least feed at which `work` can be finished while the wire behind it is straight; infinite if none.
pub fn least_feed(machine: &MachineFile, work: &Work) -> f64 {
    let turret = turret_axis(machine);
    (work.methods.iter().map(|method| machine.tools[method.tool].reach))
        .flat_map(|reach| swings(0.0, reach, &turret).map(move |swing| reach * swing.to_radians().cos()))
        .map(|offset| pivot(machine) + offset)
        .filter(|x| x + EPSILON >= machine.feed.guide)
        .fold(f64::INFINITY, f64::min)
        + work.last_arc().start
}

/// The method's steps, each with the position on the wire that must be on the tool.
fn steps(method: &Method) -> impl Iterator<Item = (f64, Step)> {
    let strokes = method.strokes.iter().map(|&stroke| (stroke.start, Step::Stroke(stroke)));
    let start = method.push.map(|push| (push.start - push.length(), Step::StartPush(push)));
    start.into_iter().chain(strokes).chain(method.push.map(|push| (push.start, Step::EndPush)))
}

/// The turret angles that put a tool at `y` beside the feed axis.
fn swings(y: f64, reach: f64, turret: &Rotary) -> impl Iterator<Item = f64> + use<> {
    let turret = *turret;
    // Wire on the feed axis needs no swing, which is also how a fixed tool meets it.
    let angle = if y.abs() < SEAT_TOLERANCE {
        Some(0.0)
    } else {
        (y.abs() <= reach.abs()).then(|| (y / reach).asin().to_degrees())
    };
    angle.into_iter().flat_map(|angle| [angle, 180.0 - angle]).flat_map(move |angle| windings(&turret, angle))
}

/// The positions of an axis that point the way of `angle`. An endless axis has one.
fn windings(axis: &Rotary, angle: f64) -> impl Iterator<Item = f64> + use<> {
    let range = axis.range;
    let most_turns = range.map_or(0, |range| (range.max.max(-range.min) / 360.0).ceil() as i32);
    (-most_turns..=most_turns)
        .map(move |turns| wrap(angle) + 360.0 * f64::from(turns))
        .filter(move |&position| range.is_none_or(|range| within(range, position)))
}
