//! Says in words what blocks a part.

use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::{End, Level, Message};

use super::document::message;
use crate::collision::Hit;
use crate::machine::Axis;
use crate::search::{Blocker, Cause, DeadEnd};

/// One message for each blocker. One that holds for both ends is given once.
pub fn dead_ends(dead_ends: &[DeadEnd], machine: &MachineFile) -> Vec<Message> {
    let mut messages = Vec::new();
    for (index, dead_end) in dead_ends.iter().enumerate() {
        for blocker in &dead_end.blockers {
            let shared = dead_ends.iter().all(|other| other.blockers.contains(blocker));
            let end = match dead_end.tip {
                _ if shared && index > 0 => continue,
                _ if shared => "either",
                End::First => "the first",
                End::Last => "the last",
            };
            messages.push(describe(blocker, end, machine));
        }
    }
    messages
}

fn describe(blocker: &Blocker, end: &str, machine: &MachineFile) -> Message {
    let bend = blocker.bend.map(|index| index + 1);
    let step = bend.map_or("the cut".to_owned(), |number| format!("bend {number}"));
    let body = match blocker.cause {
        Cause::Stroke(Hit::Body(body)) | Cause::Travel(_, Hit::Body(body)) => {
            Some(machine.bodies[body].name.clone())
        }
        _ => None,
    };
    let obstacle = body.as_ref().map_or("itself".to_owned(), |name| format!("`{name}`"));
    let (code, text) = match blocker.cause {
        Cause::Stroke(_) => ("collision", format!("the wire hits {obstacle} in the stroke of {step}")),
        Cause::Travel(axis, _) => {
            let axis = match axis {
                Axis::Feed => "feed",
                Axis::Roll => "roll",
                Axis::Turret => "turret",
            };
            ("collision", format!("the wire hits {obstacle} in the {axis} move for {step}"))
        }
        Cause::Retraction => {
            ("unreachable", format!("{step} needs the wire drawn back, which this machine cannot do"))
        }
        Cause::Guide => ("unreachable", "the cut would draw the last bend into the guide".to_owned()),
        Cause::ToolRange => {
            ("unreachable", format!("{step} is outside the range of every tool that has its former"))
        }
        Cause::Reach => ("unreachable", format!("the axes cannot bring {step} onto a tool")),
    };
    Message { bend, body, ..message(Level::Error, code, format!("from {end} end, {text}")) }
}
