//! Reads a machine file's axes and tools.

use super::quantities::{distinct_name, length, range, speed};
use super::{Body, BodyFault, Feed, MachineFile, Mount, Range, Rolls, Rotary, Tool, Turret, Weights, bodies};
use crate::sequence::BendType;
use crate::toml_file::{self, Table, Value, shown};
use crate::{FormatError, Keyword};

const KEYS: &[&str] = &[
    "format",
    "name",
    "draft",
    "wire_diameter",
    "clearance",
    "feed",
    "roll",
    "turret",
    "cost",
    "tool",
    "body",
];
const DEGREES_A_SECOND: &str = "degrees a second";

/// The planner tries every turn within an axis's range, so a vast range is no way to say "endless".
const MAX_AXIS_ANGLE: f64 = 1080.0;
const MAX_STROKE: f64 = 360.0;

/// An axis that the machine lacks. Its speed only ever divides a travel of 0.
const LOCKED: Rotary = Rotary { range: Some(Range { min: 0.0, max: 0.0 }), speed: 1.0 };
const PAPER_WEIGHTS: Weights = Weights { feed: 0.4, roll: 0.3, turret: 0.3 };

/// Reads and validates a machine file. The meshes that it names are the caller's to load.
pub fn read(bytes: &[u8]) -> Result<MachineFile, FormatError> {
    let (machine, faults) = read_sound_bodies(bytes)?;
    faults.into_iter().next().map_or(Ok(machine), |first| Err(first.fault))
}

/// As [`read`], but sets aside each body with a fault. Such a machine lacks obstacles: never plan on it.
pub fn read_sound_bodies(bytes: &[u8]) -> Result<(MachineFile, Vec<BodyFault>), FormatError> {
    toml_file::read(bytes, |file| {
        file.allow_only(KEYS)?.require("format", "format = 1")?;
        let name = file.require("name", "name = \"my bender\"")?.name()?.to_owned();
        let is_draft = file.get("draft").map_or(Ok(false), Value::flag)?;
        let wire_diameter = wire_diameter(file.require("wire_diameter", "wire_diameter = [1.0, 4.0]")?)?;
        let clearance = length(file.require("clearance", "clearance = 0.5")?)?;
        let feed = feed(file.require("feed", "[feed]")?)?;
        let (rolls, roll) = file.get("roll").map_or(Ok((Rolls::Wire, LOCKED)), roll)?;
        let turret = file.get("turret").map(turret).transpose()?;
        let cost = file.get("cost").map_or(Ok(PAPER_WEIGHTS), weights)?;
        let tools = tools(file.require("tool", "[[tool]]")?, &feed, turret.as_ref())?;
        let (bodies, faults) = match file.get("body") {
            Some(list) => bodies::read(list, &tools, turret.is_some())?,
            None => (Vec::new(), Vec::new()),
        };
        if faults.is_empty() {
            check_edge_bodies(file.require("tool", "[[tool]]")?, &tools, &bodies)?;
        }
        let machine = MachineFile {
            name,
            is_draft,
            wire_diameter,
            clearance,
            feed,
            rolls,
            roll,
            turret,
            cost,
            tools,
            bodies,
        };
        Ok((machine, faults))
    })
}

fn wire_diameter(value: Value<'_>) -> Result<Range, FormatError> {
    let diameters = range(value)?;
    if diameters.min <= 0.0 || diameters.max > 1000.0 {
        return Err(value.error(
            "`wire_diameter` must lie above 0 and at most at 1000",
            "give the thinnest and the thickest wire in mm",
        ));
    }
    Ok(diameters)
}

fn feed(value: Value<'_>) -> Result<Feed, FormatError> {
    let table = value.table(&["guide", "cutter", "retract", "speed"])?;
    Ok(Feed {
        guide: length(table.require("guide", "guide = 5.0")?)?,
        cutter: length(table.require("cutter", "cutter = 5.0")?)?,
        retract: table.get("retract").map_or(Ok(true), Value::flag)?,
        speed: speed(table, "mm a second")?,
    })
}

fn roll(value: Value<'_>) -> Result<(Rolls, Rotary), FormatError> {
    let table = value.table(&["moves", "range", "speed"])?;
    let rolls = match table.require("moves", "moves = \"wire\"")?.one_of(&["wire", "head"])? {
        "wire" => Rolls::Wire,
        _ => Rolls::Head,
    };
    Ok((rolls, rotary(table)?))
}

fn turret(value: Value<'_>) -> Result<Turret, FormatError> {
    let table = value.table(&["pivot", "range", "speed"])?;
    Ok(Turret { pivot: length(table.require("pivot", "pivot = 50.0")?)?, axis: rotary(table)? })
}

fn rotary(table: Table<'_>) -> Result<Rotary, FormatError> {
    Ok(Rotary {
        range: table.get("range").map(axis_range).transpose()?,
        speed: speed(table, DEGREES_A_SECOND)?,
    })
}

fn axis_range(value: Value<'_>) -> Result<Range, FormatError> {
    let too_wide = || {
        value.error(
            format!("the range goes beyond {MAX_AXIS_ANGLE} degrees from 0"),
            "omit `range` for an endless axis",
        )
    };
    if value.items("[min, max]")?.into_iter().any(Value::is_infinite) {
        return Err(too_wide());
    }
    let angles = range(value)?;
    if angles.min < -MAX_AXIS_ANGLE || angles.max > MAX_AXIS_ANGLE {
        return Err(too_wide());
    }
    if angles.min > 0.0 || angles.max < 0.0 {
        return Err(value.error(
            "the range leaves out 0, where the axis starts",
            "measure both limits from the start position",
        ));
    }
    Ok(angles)
}

fn weights(value: Value<'_>) -> Result<Weights, FormatError> {
    let table = value.table(&["feed", "roll", "turret"])?;
    let weight = |key, default| table.get(key).map_or(Ok(default), |v| v.number_in(&(0.0..=1e6), ""));
    Ok(Weights {
        feed: weight("feed", PAPER_WEIGHTS.feed)?,
        roll: weight("roll", PAPER_WEIGHTS.roll)?,
        turret: weight("turret", PAPER_WEIGHTS.turret)?,
    })
}

fn tools(list: Value<'_>, feed: &Feed, turret: Option<&Turret>) -> Result<Vec<Tool>, FormatError> {
    let mut tools: Vec<Tool> = Vec::new();
    for item in list.items("[[tool]]")? {
        let table = item.table(&[
            "name",
            "reach",
            "formers",
            "range",
            "grip",
            "speed",
            "generated",
            "interpolated",
            "edge",
            "lever",
            "withdraws",
        ])?;
        let types = bend_types(table)?;
        let pushes = types.iter().any(|(kind, _)| kind.is_pushed());
        tools.push(Tool {
            name: distinct_name(table, "tool", tools.iter().map(|tool| &tool.name))?,
            reach: reach(table.require("reach", "reach = 10.0")?, feed, turret)?,
            formers: formers(table.require("formers", "formers = [2.0]")?)?,
            range: stroke_range(table.require("range", "range = [-180.0, 180.0]")?)?,
            grip: length(table.require("grip", "grip = 15.0")?)?,
            withdraws: table.get("withdraws").map(Value::flag).transpose()?,
            types,
            lever: if pushes {
                table.require("lever", "lever = 10.0")?.number_in(&(0.1..=1e4), "mm")?
            } else {
                0.0
            },
            speed: speed(table, DEGREES_A_SECOND)?,
        });
    }
    if tools.is_empty() {
        return Err(list.error("the machine has no tool", "add a `[[tool]]`"));
    }
    Ok(tools)
}

fn bend_types(tool: Table<'_>) -> Result<Vec<(BendType, Range)>, FormatError> {
    let listed = [BendType::Interpolated, BendType::Generated, BendType::Edge].into_iter();
    let radii = |(kind, value): (BendType, Value<'_>)| match range(value)? {
        radii if radii.min >= 0.0 => Ok((kind, radii)),
        _ => Err(value.error("a radius cannot be negative", "give the least and the greatest radius in mm")),
    };
    listed.filter_map(|kind| Some((kind, tool.get(kind.word())?))).map(radii).collect()
}

/// Without bodies, the edge's different way round the wire would go unchecked.
fn check_edge_bodies(list: Value<'_>, tools: &[Tool], bodies: &[Body]) -> Result<(), FormatError> {
    for (index, (item, tool)) in list.items("[[tool]]")?.into_iter().zip(tools).enumerate() {
        let has_body =
            bodies.iter().any(|body| [Mount::Tool(index), Mount::Arm(index)].contains(&body.mount));
        if !has_body && tool.types.iter().any(|&(kind, _)| kind == BendType::Edge) {
            let remedy = format!("add a `[[body]]` with `tool = \"{}\"`", tool.name);
            return Err(item.error("an edge tool needs bodies of its own", remedy));
        }
    }
    Ok(())
}

fn reach(value: Value<'_>, feed: &Feed, turret: Option<&Turret>) -> Result<f64, FormatError> {
    let reach = length(value)?;
    let furthest = turret.map_or(0.0, |turret| turret.pivot) + reach;
    if furthest < feed.guide {
        return Err(value.error(
            format!(
                "the tool is {} mm from the nozzle, inside the {} mm guide where the wire stays straight",
                shown(furthest),
                shown(feed.guide)
            ),
            "raise `reach` or lower `guide`",
        ));
    }
    Ok(reach)
}

fn formers(value: Value<'_>) -> Result<Vec<f64>, FormatError> {
    let radii = value.items("formers = [2.0]")?;
    if radii.is_empty() {
        return Err(value.error("the tool has no former", "list at least one radius, as in `[2.0]`"));
    }
    radii.into_iter().map(length).collect()
}

fn stroke_range(value: Value<'_>) -> Result<Range, FormatError> {
    let remedy = "give the signed angles that the arm reaches, such as [-180, 180], or [0, 180] for one way";
    let angles = range(value)?;
    if angles.min == angles.max {
        return Err(value.error("the tool's range allows no bend", remedy));
    }
    if angles.min < -MAX_STROKE || angles.max > MAX_STROKE {
        return Err(value.error("the tool's range goes beyond a full turn from 0", remedy));
    }
    Ok(angles)
}
