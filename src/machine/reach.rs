//! The poses that bring a bend onto a tool.

use bendplan_formats::machine::{MachineFile, Rotary};
use nalgebra::Rotation3;

use super::formers::Method;
use super::{EPSILON, Pose, Site, Stroke, pivot, spin_per_roll, turret_axis, within, wrap};
use crate::wire::{Shape, Vec3};

/// How far beside a tool the wire may lie and still count as on it.
const SEAT_TOLERANCE: f64 = 0.005;

/// One way to make a bend: its strokes from the tip side on, each with the pose that it needs.
pub type Setup = Vec<(Pose, Stroke)>;

/// Every way to make `site` as the latest bend of `shape`, which already holds it.
/// The bends between it and the feeder must lie in its plane.
pub fn setups(machine: &MachineFile, shape: &Shape, site: &Site, spin: f64) -> Vec<Setup> {
    let arc = site.arc;
    let (point, direction) = (shape.point(arc.start), shape.direction(arc.start));
    let turret = turret_axis(machine);
    let mut found = Vec::new();
    for method in &site.methods {
        let reach = machine.tools[method.tool].reach;
        let spin_in_head = if method.sign > 0.0 { -arc.plane } else { 180.0 - arc.plane };
        let head_from_shape = Rotation3::from_axis_angle(&Vec3::x_axis(), spin_in_head.to_radians());
        let (point, direction) = (head_from_shape * point, head_from_shape * direction);
        for swing in swings(point.y, reach, &turret) {
            let seat = |(stroke, before): (Stroke, f64)| {
                let point = point + before * direction;
                let turret = swings(point.y, reach, &turret)
                    .min_by(|a, b| (a - swing).abs().total_cmp(&(b - swing).abs()))?;
                let feed = shape.root() + pivot(machine) + reach * turret.to_radians().cos() - point.x;
                let bent = if arc.start == shape.root() { stroke.start } else { shape.root() };
                (feed + EPSILON >= bent + machine.feed.guide)
                    .then_some((Pose { feed, roll: 0.0, turret, spin }, stroke))
            };
            let Some(setup) = strokes(site, method).map(seat).collect::<Option<Setup>>() else { continue };
            for roll in windings(&machine.roll, (spin_in_head - spin) * spin_per_roll(machine)) {
                found.push(setup.iter().map(|&(pose, stroke)| (Pose { roll, ..pose }, stroke)).collect());
            }
        }
    }
    found
}

/// The least feed at which `site` can be finished while the wire behind it is straight; infinite if none.
pub fn least_feed(machine: &MachineFile, site: &Site) -> f64 {
    let turret = turret_axis(machine);
    (site.methods.iter().map(|method| machine.tools[method.tool].reach))
        .flat_map(|reach| swings(0.0, reach, &turret).map(move |swing| reach * swing.to_radians().cos()))
        .map(|offset| pivot(machine) + offset)
        .filter(|x| x + EPSILON >= machine.feed.guide)
        .fold(f64::INFINITY, f64::min)
        + site.arc.start
}

/// The method's strokes from the tip side on, each with its distance from the bend's feeder-side end.
fn strokes(site: &Site, method: &Method) -> impl Iterator<Item = (Stroke, f64)> {
    let arc = site.arc;
    let count = method.strokes as f64;
    (0..method.strokes).rev().map(move |later| {
        let before = (arc.start - arc.end()) * later as f64 / count;
        let stroke = Stroke {
            tool: method.tool,
            start: arc.start - before,
            angle: method.sign * arc.angle / count,
            executed: method.sign * method.executed,
            radius: arc.radius,
        };
        (stroke, before)
    })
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
