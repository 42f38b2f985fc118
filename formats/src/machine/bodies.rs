//! Reads a machine file's obstacles.

use super::quantities::{distinct_name, point};
use super::{Body, BodyFault, Mount, Surface, Tool};
use crate::toml_file::{Table, Value};
use crate::{FormatError, Unit};

const KEYS: &[&str] = &["name", "mount", "tool", "stl", "box", "units", "rotate", "translate"];

/// The bodies that can be read, and the first fault of each of the others.
pub(super) fn read(
    list: Value<'_>,
    tools: &[Tool],
    has_turret: bool,
) -> Result<(Vec<Body>, Vec<BodyFault>), FormatError> {
    let tool_names: Vec<&str> = tools.iter().map(|tool| tool.name.as_str()).collect();
    let (mut bodies, mut faults) = (Vec::new(), Vec::new());
    for item in list.items("[[body]]")? {
        match body(item, &bodies, &tool_names, has_turret) {
            Ok(body) => bodies.push(body),
            Err(fault) => faults.push(BodyFault { name: name_of(item), fault }),
        }
    }
    Ok((bodies, faults))
}

fn body(
    item: Value<'_>,
    earlier: &[Body],
    tool_names: &[&str],
    has_turret: bool,
) -> Result<Body, FormatError> {
    let table = item.table(KEYS)?;
    Ok(Body {
        name: distinct_name(table, "body", earlier.iter().map(|body| &body.name))?,
        mount: mount(table, tool_names, has_turret)?,
        surface: surface(table)?,
        units: table.get("units").map_or(Ok(Unit::Millimetre), Value::unit)?,
        rotate: table.get("rotate").map_or(Ok([0.0; 3]), point)?,
        translate: table.get("translate").map_or(Ok([0.0; 3]), point)?,
    })
}

fn name_of(item: Value<'_>) -> Option<String> {
    let name = item.entries("[[body]]").ok()?.into_iter().find(|entry| entry.key() == "name")?;
    name.name().ok().map(str::to_owned)
}

fn mount(body: Table<'_>, tool_names: &[&str], has_turret: bool) -> Result<Mount, FormatError> {
    let value = body.require("mount", "mount = \"frame\"")?;
    match (value.one_of(&["frame", "head", "turret", "tool", "arm"])?, body.get("tool")) {
        ("tool", Some(tool)) => tool.index_in(tool_names).map(Mount::Tool),
        ("arm", Some(tool)) => tool.index_in(tool_names).map(Mount::Arm),
        (mount @ ("tool" | "arm"), None) => Err(value.error(
            format!("a body with mount `{mount}` must say which tool it belongs to"),
            format!("add `tool` with one of `{}`", tool_names.join("`, `")),
        )),
        (mount, Some(tool)) => Err(tool.error(
            format!("a body with mount `{mount}` belongs to no tool"),
            "remove `tool`, or change the mount to `tool` or `arm`",
        )),
        ("frame", None) => Ok(Mount::Frame),
        ("head", None) => Ok(Mount::Head),
        _ if has_turret => Ok(Mount::Turret),
        _ => Err(value.error(
            "the body is mounted on a turret, and the machine has none",
            "add a `[turret]`, or change the mount to `head`",
        )),
    }
}

fn surface(body: Table<'_>) -> Result<Surface, FormatError> {
    match (body.get("stl"), body.get("box")) {
        (Some(stl), None) => Ok(Surface::Stl { path: stl.path()?, line: stl.line() }),
        (None, Some(corners)) => cuboid(corners),
        (Some(_), Some(corners)) => {
            Err(corners.error("the body has both `stl` and `box`", "keep one, or make them two bodies"))
        }
        (None, None) => Err(body.error(
            "the body has neither `stl` nor `box`",
            "add `stl = \"mesh.stl\"` or `box = { min = [x, y, z], max = [x, y, z] }`",
        )),
    }
}

fn cuboid(value: Value<'_>) -> Result<Surface, FormatError> {
    let table = value.table(&["min", "max"])?;
    let min = point(table.require("min", "min = [0, 0, 0]")?)?;
    let max = point(table.require("max", "max = [10, 10, 10]")?)?;
    for (axis, (low, high)) in ['X', 'Y', 'Z'].into_iter().zip(min.into_iter().zip(max)) {
        if low >= high {
            let fault = if low > high { "is inside out" } else { "has no thickness" };
            return Err(value.error(
                format!("the box {fault} along {axis}"),
                "make each coordinate of `min` lower than that of `max`",
            ));
        }
    }
    Ok(Surface::Box { min, max })
}
