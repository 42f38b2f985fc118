//! Feeds straight wire out of the nozzle, and finds what it meets.

use bendplan_formats::machine::{MachineFile, Mount, Range};
use bendplan_formats::sequence::Level;

use super::names::Kind;
use super::{Finding, Obstacle, shown};
use crate::collision::{Collider, Scene};
use crate::machine::{Axis, Pose, pivot};
use crate::wire::{Shape, Vec3};

/// Millimetres beyond the furthest tool that wire must reach for the machine to be of use.
const NEEDED: f64 = 50.0;

/// Millimetres beyond the furthest tool within which an obstacle is worth a warning.
const WANTED: f64 = 1000.0;

pub(super) fn findings(machine: &MachineFile, obstacles: &[Obstacle]) -> Vec<Finding> {
    let furthest_tool = pivot(machine) + machine.tools.iter().map(|tool| tool.reach).fold(0.0, f64::max);
    let last_stop = furthest_tool.max(machine.feed.cutter);
    let finding = |obstacle: &Obstacle| {
        let found = [blocked(obstacle, last_stop), enclosed(obstacle)].into_iter().flatten();
        found.min_by_key(|finding| finding.level != Level::Error).map(|finding| finding.about(obstacle.body))
    };
    obstacles.iter().filter(|obstacle| obstacle.tool().is_none()).filter_map(finding).collect()
}

/// Whether straight wire can be fed out to `feed`, with the other axes at 0.
pub(super) fn is_free_to(scene: &Scene, feed: f64) -> bool {
    let start = Pose { feed: scene.machine.feed.guide, ..Pose::home(scene.machine, 0.0) };
    scene.travel(&Shape::new([]), start, Axis::Feed, feed).is_none()
}

fn blocked(obstacle: &Obstacle, last_stop: f64) -> Option<Finding> {
    let Obstacle { body, machine, .. } = obstacle;
    let Range { min: thinnest, max: thickest } = machine.wire_diameter;
    let (needed, wanted) = (last_stop + NEEDED, last_stop + WANTED);
    let scene = obstacle.scene(thinnest);
    let stop = || shown(last_that(machine.feed.guide, wanted, |feed| is_free_to(&scene, feed)));
    let (name, moved) = (&body.name, longer_guide(obstacle).unwrap_or_else(|| ways_out(obstacle)));
    let (level, text) = if !is_free_to(&scene, needed) {
        let is_only_near = is_free_to(&Scene { clearance: 0.0, ..scene }, needed);
        let text =
            format!("`{name}` blocks the wire {} mm from the nozzle, even at {thinnest} mm thick", stop());
        (Level::Error, format!("{text}; {}{moved}", if is_only_near { "lower `clearance`, or " } else { "" }))
    } else if !is_free_to(&obstacle.scene(thickest), needed) {
        let passes = last_that(thinnest, thickest, |diameter| is_free_to(&obstacle.scene(diameter), needed));
        let text = format!("`{name}` blocks wire thicker than {} mm", shown((passes * 10.0).floor() / 10.0));
        (Level::Warning, format!("{text}; lower `wire_diameter` or `clearance`, or {moved}"))
    } else if !is_guard(obstacle) && !is_free_to(&scene, wanted) {
        let text = format!("`{name}` stops straight wire {} mm from the nozzle", stop());
        (Level::Warning, format!("{text}; if it does not on the real machine, {moved}"))
    } else {
        return None;
    };
    Some(Finding::new(level, "wire-blocked", text))
}

/// The wire touches a nozzle that is in its right place, and `guide` has to exempt that.
fn longer_guide(obstacle: &Obstacle) -> Option<String> {
    let Obstacle { bounds, machine, .. } = obstacle;
    let guide = (machine.wire_diameter.max / 2.0 + machine.clearance + 0.1).ceil();
    let is_behind_mouth = bounds.max.x + origin(obstacle).x < 0.05;
    is_behind_mouth.then(|| format!("set `guide = {guide}`, within which wire may touch the nozzle"))
}

/// Bodies are surfaces, so wire deep inside a misplaced one touches nothing.
fn enclosed(obstacle: &Obstacle) -> Option<Finding> {
    let Obstacle { body, bounds, mesh, machine } = obstacle;
    let (level, proviso) = match Kind::of_thing(&body.name) {
        _ if is_guard(obstacle) => return None,
        Some(_) => (Level::Error, ""),
        None => (Level::Warning, "unless that is a guard, "),
    };
    let holds = |point: Vec3| {
        let windings =
            || mesh.corners().map(|corners| solid_angle(corners.map(|at| at - point))).sum::<f64>();
        bounds.offset_to(point) == Vec3::zeros() && windings().abs() > 0.75
    };
    let tool = machine
        .tools
        .iter()
        .find(|tool| holds((pivot(machine) + tool.reach) * Vec3::x() - origin(obstacle)))?;
    let text = format!(
        "the wire at the tool `{}` is inside `{}`; {proviso}{}",
        tool.name,
        body.name,
        ways_out(obstacle)
    );
    Some(Finding::new(level, "wire-enclosed", text))
}

/// A triangle seen from the origin, as a signed share of the sphere (Van Oosterom and Strackee).
fn solid_angle(corners: [Vec3; 3]) -> f64 {
    let [a, b, c] = corners.map(|corner| corner.normalize());
    a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a)) / std::f64::consts::TAU
}

/// Placements that take the body's whole box off the path of the thickest wire.
pub(super) fn ways_out(obstacle: &Obstacle) -> String {
    let Obstacle { body, bounds, machine, .. } = obstacle;
    let gap = (machine.wire_diameter.max / 2.0 + machine.clearance + 0.5).ceil();
    let back = -(bounds.max.x + origin(obstacle).x) + (machine.feed.guide - gap).min(0.0);
    let behind = (back < 0.0)
        .then(|| format!("{} puts it behind the nozzle's mouth", obstacle.translated(back * Vec3::x())));
    let down = -gap - bounds.max.z;
    let below =
        (down < 0.0).then(|| format!("{} puts it below the wire", obstacle.translated(down * Vec3::z())));
    let ways = match Kind::of_group(&body.name) {
        Some((Kind::Nozzle | Kind::Feeder, _)) => [behind, None],
        None if body.mount == Mount::Frame => [below, behind],
        _ => [below, None],
    };
    let ways: Vec<String> = ways.into_iter().flatten().collect();
    let keys = "correct its `translate`, `rotate` or `units`";
    if ways.is_empty() { keys.into() } else { format!("{keys}: {}", ways.join(", and ")) }
}

/// Of its mount, with all axes at 0.
fn origin(obstacle: &Obstacle) -> Vec3 {
    if obstacle.body.mount == Mount::Turret { pivot(&obstacle.machine) * Vec3::x() } else { Vec3::zeros() }
}

fn is_guard(obstacle: &Obstacle) -> bool {
    matches!(Kind::of_group(&obstacle.body.name), Some((Kind::Guard, _)))
}

/// Where `holds` stops holding between `low` and `high`; `low` if it never does hold.
pub(super) fn last_that(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    while high - low > 0.005 {
        let middle = low.midpoint(high);
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}
