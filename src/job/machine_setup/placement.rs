//! Finds bodies of a size or in a place that no machine would have.

use bendplan_formats::Unit;
use bendplan_formats::machine::{Mount, Surface};
use bendplan_formats::sequence::Level;
use nalgebra::Rotation3;

use super::bounds::Bounds;
use super::names::Kind;
use super::surface::has_area;
use super::units::Evidence;
use super::{Finding, Obstacle, shown, shown_point, shown_size};
use crate::machine::pivot;
use crate::wire::Vec3;

/// Millimetres that no body is smaller than.
const LEAST_SIZE: f64 = 1.0;

/// Millimetres that no body on a tool is larger than or further away than, and no other body.
const MOST_ON_TOOL: f64 = 2000.0;
const MOST_IN_ROOM: f64 = 20_000.0;

/// Only the first, since a wrong unit also puts a body in the wrong place.
pub(super) fn finding(obstacle: &Obstacle) -> Option<Finding> {
    if !obstacle.mesh.corners().any(|corners| has_area(&corners)) {
        return None;
    }
    let found = odd_size(obstacle)
        .or_else(|| far_from_tool(obstacle))
        .or_else(|| far_from_machine(obstacle))
        .or_else(|| nozzle_off_the_wire(obstacle))
        .or_else(|| pin_astray(obstacle));
    found.map(|finding| finding.about(obstacle.body))
}

fn odd_size(obstacle: &Obstacle) -> Option<Finding> {
    let Obstacle { body, .. } = obstacle;
    let [x, y, z] = body.rotate.map(f64::to_radians);
    let turn_back = Rotation3::from_euler_angles(x, y, z).inverse();
    let size = Bounds::of(obstacle.mesh.corners().flatten().map(|corner| turn_back * corner)).size();
    let evidence = Evidence::new(size / body.units.millimetres(), &body.name, obstacle.tool().is_some());
    // A box's numbers were typed on purpose, and a floor may be of any size.
    let is_typed = matches!(body.surface, Surface::Box { .. }) && body.units == Unit::Millimetre;
    let is_vast = size.max() > most(obstacle);
    let level = if size.max() < LEAST_SIZE || is_vast && !is_typed {
        Level::Error
    } else if is_vast || !is_typed && evidence.speaks_against(body.units) {
        Level::Warning
    } else {
        return None;
    };
    let others = evidence.plausible_units().into_iter().filter(|&unit| unit != body.units);
    let others: Vec<String> = others
        .map(|unit| {
            format!("`units = \"{unit}\"` makes it {}", shown_size(evidence.size * unit.millimetres()))
        })
        .collect();
    let remedy = match &body.surface {
        _ if !others.is_empty() => others.join(", and "),
        Surface::Box { .. } => "correct its `box`".into(),
        Surface::Stl { .. } => "no value of `units` helps, so export its `stl` again in millimetres".into(),
    };
    let text = format!(
        "`{}` measures {} with `units = \"{}\"`, which is {}; {remedy}",
        body.name,
        shown_size(size),
        body.units,
        if level == Level::Error { "no size for a part of a bender" } else { "unlikely" },
    );
    Some(Finding::new(level, "body-size", text))
}

fn far_from_tool(obstacle: &Obstacle) -> Option<Finding> {
    let Obstacle { body, bounds, machine, .. } = obstacle;
    let tool = &machine.tools[obstacle.tool()?];
    let near = (tool.grip + 2.0 * tool.formers.iter().copied().fold(0.0, f64::max)).max(50.0);
    let distance = bounds.offset_to(Vec3::zeros()).norm();
    if distance <= near {
        return None;
    }
    let tangent_point = (pivot(machine) + tool.reach) * Vec3::x();
    let remedy = if bounds.offset_to(tangent_point).norm() <= near {
        format!("if it is drawn from the nozzle, set {}", obstacle.translated(-tangent_point))
    } else {
        format!("check its `mount` and `units`, or {}", way_back(obstacle, near))
    };
    let text = format!(
        "`{}` is {} mm from the tangent point of the tool `{}`, which is its mount's origin; {remedy}",
        body.name,
        shown(distance),
        tool.name
    );
    Some(Finding::new(level_at(distance, obstacle), "body-place", text))
}

fn far_from_machine(obstacle: &Obstacle) -> Option<Finding> {
    let Obstacle { body, bounds, machine, .. } = obstacle;
    let longest_reach = machine.tools.iter().map(|tool| tool.reach).fold(0.0, f64::max);
    let (near, origin) = match body.mount {
        Mount::Frame => (2000.0, "the nozzle"),
        Mount::Head => (500.0, "the nozzle"),
        Mount::Turret => (200.0, "the turret's pivot"),
        Mount::Tool(_) | Mount::Arm(_) => return None,
    };
    let distance = bounds.offset_to(Vec3::zeros()).norm();
    let near = (near + pivot(machine) + longest_reach).max(2.0 * bounds.size().max());
    if distance <= near {
        return None;
    }
    let text = format!(
        "`{}` is {} mm from {origin}, with its middle at {}; {}",
        body.name,
        shown(distance),
        shown_point(bounds.centre()),
        way_back(obstacle, near)
    );
    Some(Finding::new(level_at(distance, obstacle), "body-place", text))
}

/// A placement within `near` of the mount's origin.
fn way_back(obstacle: &Obstacle, near: f64) -> String {
    let moved_by = Vec3::from(obstacle.body.translate);
    let (shift, effect) = if obstacle.bounds.offset_to(moved_by).norm() <= near {
        (-moved_by, "leaves it as drawn, which is near there")
    } else {
        (-obstacle.bounds.centre(), "puts its middle there")
    };
    format!("correct its `translate`, which is in mm: {} {effect}", obstacle.translated(shift))
}

fn nozzle_off_the_wire(obstacle: &Obstacle) -> Option<Finding> {
    let Obstacle { body, bounds, .. } = obstacle;
    let (kind, word) = Kind::of_group(&body.name)?;
    let allowed = match Kind::of_thing(&body.name) {
        Some(Kind::Nozzle) => 0.0,
        Some(Kind::Feeder) => 30.0,
        // Their lesser parts lie beside the wire, but not far beside it.
        _ => (2.0 * bounds.size().max()).max(200.0),
    };
    let miss = bounds.distance_from_x_axis();
    if !matches!(kind, Kind::Nozzle | Kind::Feeder) || miss <= allowed {
        return None;
    }
    let text = format!(
        "`{}` has `{word}` in its name, yet the wire passes {} mm from it; {} centres it on the wire, \
         behind the nozzle's mouth",
        body.name,
        shown(miss),
        obstacle.translated(Vec3::new(-bounds.max.x, -bounds.centre().y, -bounds.centre().z))
    );
    Some(Finding::new(Level::Warning, "body-place", text))
}

/// Within its tool's grip a body may touch the wire, so no test bend would notice these.
fn pin_astray(obstacle: &Obstacle) -> Option<Finding> {
    let Obstacle { body, bounds, machine, .. } = obstacle;
    let kind = Kind::of_thing(&body.name).filter(|kind| matches!(kind, Kind::Pin | Kind::Former));
    let pushes = kind? == Kind::Pin && matches!(body.mount, Mount::Arm(_));
    let fault = if obstacle.tool().is_some() && is_pierced(obstacle) {
        "the wire runs through"
    } else if pushes && bounds.min.y > 0.0 {
        "the wire bends towards, not away from,"
    } else {
        return None;
    };
    let (gap, size) = (machine.wire_diameter.max / 2.0, bounds.size());
    let is_disc = size.min() < size.max() / 2.0 && size.sum() - size.min() > 1.8 * size.max();
    let place = if is_disc && size.imin() != 2 {
        "a disc lies flat below the wire, and this one stands on its edge".to_owned()
    } else if is_disc {
        let down = -(gap + machine.clearance + 0.5).ceil() - bounds.max.z;
        format!("{} puts this disc below the wire", obstacle.translated(down * Vec3::z()))
    } else {
        format!(
            "what pushes the wire stands at +X and -Y from where the bend starts, and what it is bent round \
             at +Y, each {} mm or more from the wire's middle",
            shown(gap)
        )
    };
    let text = format!("{fault} `{}`; correct its `translate` or `rotate`: {place}", body.name);
    Some(Finding::new(Level::Warning, "body-place", text))
}

/// Whether the line of the arriving wire goes through a tool's body.
pub(super) fn is_pierced(obstacle: &Obstacle) -> bool {
    obstacle.mesh.corners().any(holds_x_axis)
}

fn holds_x_axis(corners: [Vec3; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| corner.yz());
    let sides = [a.perp(&b), b.perp(&c), c.perp(&a)];
    let (left, right) = (sides.iter().any(|&side| side > 1e-9), sides.iter().any(|&side| side < -1e-9));
    left != right
}

fn most(obstacle: &Obstacle) -> f64 {
    if obstacle.tool().is_some() { MOST_ON_TOOL } else { MOST_IN_ROOM }
}

fn level_at(distance: f64, obstacle: &Obstacle) -> Level {
    if distance > most(obstacle) / 2.0 { Level::Error } else { Level::Warning }
}
