//! A machine's page, on which each axis has a slider.

use bendplan_formats::Keyword;
use bendplan_formats::machine::{Range, Rolls};
use bendplan_formats::sequence::Level;
use nalgebra::Isometry3;
use serde_json::{Value, json};

use super::html;
use super::numbers::{self, Track, fine};
use crate::collision::{Engagement, Scene};
use crate::machine::{Pose, pivot};
use crate::wire::Shape;

/// Degrees between the poses that a slider moves through.
const STEP: f64 = 5.0;

/// A slider covers at most a turn each way, which shows all that there is.
const FULL_TURN: f64 = 360.0;

/// How far the feed's slider goes beyond the furthest tool.
const OVERHANG: f64 = 150.0;

/// What every page needs of a machine.
pub fn describe(scene: Scene, bodies: &Value) -> Value {
    let machine = scene.machine;
    json!({
        "name": machine.name,
        "clearance": machine.clearance,
        "hasTurret": machine.turret.is_some(),
        "toolCount": machine.tools.len(),
        "bodies": bodies,
    })
}

pub fn machine_page(scene: Scene, bodies: &Value, findings: &[(Level, &str)]) -> String {
    let machine = scene.machine;
    let (straight, rest) = (Shape::new([]), Pose { feed: 0.0, roll: 0.0, turret: 0.0, spin: 0.0 });
    let placed = |pose| scene.placement(&straight, pose, None);
    let endless = Range { min: -180.0, max: 180.0 };
    let roll = machine.roll.range.unwrap_or(endless);
    let rolled = |roll| placed(Pose { roll, ..rest });
    let furthest = pivot(machine) + machine.tools.iter().map(|tool| tool.reach).fold(0.0, f64::max);
    let findings = findings.iter().map(|(level, text)| json!({ "level": level.word(), "text": text }));
    let data = json!({
        "machine": describe(scene, bodies),
        "diameter": scene.diameter,
        "diameters": [machine.wire_diameter.min, machine.wire_diameter.max],
        "feed": { "guide": machine.feed.guide, "cutter": machine.feed.cutter, "most": fine(furthest.max(0.0) + OVERHANG) },
        "rolls": machine.rolls.word(),
        "head": axis(roll, |roll| rolled(roll).head),
        "wire": axis(roll, |roll| if machine.rolls == Rolls::Head { rolled(roll).head } else { rolled(roll).shape }),
        "pivot": pivot(machine),
        "turret": axis(
            machine.turret.map_or(Range { min: 0.0, max: 0.0 }, |turret| turret.axis.range.unwrap_or(endless)),
            |turret| placed(Pose { turret, ..rest }).turret,
        ),
        "tools": (0..machine.tools.len()).map(|tool| describe_tool(scene, tool, rest)).collect::<Value>(),
        "findings": findings.collect::<Value>(),
    });
    html::viewer(&machine.name, None, &data, html::MACHINE_SCRIPT)
}

/// Its seat is given in the turret's frame, and its arm in the seat's, for a positive bend on each former.
fn describe_tool(scene: Scene, index: usize, rest: Pose) -> Value {
    let (tool, straight) = (&scene.machine.tools[index], Shape::new([]));
    let pose = Pose { feed: pivot(scene.machine) + tool.reach, ..rest };
    let frames = |radius: f64, arm: f64| {
        let work = Engagement { tool: index, span: [0.0; 2], side: 1.0, arm, radius };
        let placement = scene.placement(&straight, pose, Some(work));
        let [seat, arm] = placement.tool.unwrap_or_default();
        (placement.turret.inverse() * seat, seat.inverse() * arm)
    };
    let widest = Range { min: 0.0, max: tool.range.max.max(-tool.range.min) };
    let formers = tool.formers.iter().map(|former| {
        let radius = former + scene.diameter / 2.0;
        json!({ "radius": former, "centre": radius, "arm": axis(widest, |arm| frames(radius, arm).1) })
    });
    json!({
        "name": tool.name,
        "range": [tool.range.min.max(-FULL_TURN), tool.range.max.min(FULL_TURN)],
        "position": pose.feed,
        "seat": numbers::pose(frames(0.0, 0.0).0),
        "formers": formers.collect::<Value>(),
    })
}

/// Poses at even steps through a range of degrees.
fn axis(range: Range, pose_at: impl Fn(f64) -> Isometry3<f64>) -> Value {
    let (min, max) = (range.min.max(-FULL_TURN), range.max.min(FULL_TURN));
    let steps = ((max - min) / STEP).ceil().max(1.0) as usize;
    let angles = (0..=steps).map(|step| min + (max - min) * step as f64 / steps as f64);
    json!({ "min": min, "max": max, "poses": angles.map(|angle| numbers::pose(pose_at(angle))).collect::<Track>() })
}
