//! Says in words what blocks a part.

use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::{End, Level, Message};

use super::document::message;
use crate::collision::Hit;
use crate::program::{Fault, Finding};
use crate::search::{Blocker, Cause, DeadEnd};

/// One message for each blocker. One that holds for both ends is given once.
pub fn dead_ends(dead_ends: &[DeadEnd], machine: &MachineFile) -> Vec<Message> {
    let mut messages = Vec::new();
    for (index, dead_end) in dead_ends.iter().enumerate() {
        for blocker in &dead_end.blockers {
            let shared =
                dead_ends.len() > 1 && dead_ends.iter().all(|other| other.blockers.contains(blocker));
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
    let hit = match blocker.cause {
        Cause::Stroke(hit) | Cause::Travel(_, hit) => hit,
        _ => Hit::Wire,
    };
    let (body, obstacle) = (body_name(hit, machine), obstacle(hit, machine));
    let (code, text) = match blocker.cause {
        Cause::Stroke(_) => ("collision", format!("the wire hits {obstacle} in the stroke of {step}")),
        Cause::Travel(axis, _) => {
            ("collision", format!("the wire hits {obstacle} in the {} move for {step}", axis.name()))
        }
        Cause::Constraint => (
            "constraint",
            format!("the constraints put {step} before a bend that a change of plane needs first"),
        ),
        Cause::Retraction => {
            ("unreachable", format!("{step} needs the wire drawn back, and retraction is not allowed"))
        }
        Cause::Guide => ("unreachable", "the cut would draw the last bend into the guide".to_owned()),
        Cause::ToolRange => {
            ("unreachable", format!("{step} is outside the range of every tool that has its former"))
        }
        Cause::Reach => ("unreachable", format!("the axes cannot bring {step} onto a tool")),
    };
    let hint = if bend.is_none() { " (a longer tail may help: see --trim)" } else { "" };
    Message { bend, body, ..message(Level::Error, code, format!("from {end} end, {text}{hint}")) }
}

pub fn fault(fault: &Fault, machine: &MachineFile) -> String {
    match fault {
        Fault::Limit(place, problem) => format!("{place}: {problem}"),
        Fault::Collision(found) => {
            format!("the wire comes within the clearance of {}", finding(found, machine))
        }
        Fault::Shape(deviation) => format!("the finished wire is {deviation:.3} mm from the part"),
    }
}

pub fn finding(Finding { place, contact }: &Finding, machine: &MachineFile) -> String {
    format!("{} at {:.0}% of {place}", obstacle(contact.hit, machine), contact.progress * 100.0)
}

pub fn body_name(hit: Hit, machine: &MachineFile) -> Option<String> {
    if let Hit::Body(body) = hit { Some(machine.bodies[body].name.clone()) } else { None }
}

fn obstacle(hit: Hit, machine: &MachineFile) -> String {
    body_name(hit, machine).map_or("itself".to_owned(), |name| format!("`{name}`"))
}
