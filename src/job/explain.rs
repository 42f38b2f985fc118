//! Says in words what blocks a part.

use bendplan_formats::Warning;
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
            let tip = only_end(blocker, dead_end.tip, dead_ends);
            if tip.is_some() || index == 0 {
                let mut message = describe(blocker, tip, machine);
                if blocker.bend.is_none() {
                    message.text += " (a longer tail may help: see --trim)";
                }
                messages.push(message);
            }
        }
    }
    messages
}

/// `tip`, unless `blocker` stops both ends.
pub fn only_end(blocker: &Blocker, tip: End, dead_ends: &[DeadEnd]) -> Option<End> {
    let is_shared = dead_ends.len() > 1 && dead_ends.iter().all(|other| other.blockers.contains(blocker));
    (!is_shared).then_some(tip)
}

pub fn code(cause: Cause) -> &'static str {
    match cause {
        Cause::Stroke(_) | Cause::Travel(..) => "collision",
        Cause::Constraint => "constraint",
        Cause::Retraction | Cause::Guide | Cause::ToolRange | Cause::Reach => "unreachable",
    }
}

pub fn describe(blocker: &Blocker, tip: Option<End>, machine: &MachineFile) -> Message {
    let bend = blocker.bend.map(|index| index + 1);
    let step = bend.map_or("the cut".to_owned(), |number| format!("bend {number}"));
    let text = match blocker.cause {
        Cause::Stroke(hit) => format!("the wire hits {} in the stroke of {step}", obstacle(hit, machine)),
        Cause::Travel(axis, hit) => {
            format!("the wire hits {} in the {} move for {step}", obstacle(hit, machine), axis.name())
        }
        Cause::Constraint => {
            format!("the constraints put {step} before a bend that a change of plane needs first")
        }
        Cause::Retraction => format!("{step} needs the wire drawn back, and retraction is not allowed"),
        Cause::Guide => "the cut would draw the last bend into the guide".to_owned(),
        Cause::ToolRange => format!("{step} is outside the range of every tool that has its former"),
        Cause::Reach => format!("the axes cannot bring {step} onto a tool"),
    };
    let end = match tip {
        None => "either",
        Some(End::First) => "the first",
        Some(End::Last) => "the last",
    };
    let body = blocker.cause.hit().and_then(|hit| body_name(hit, machine));
    Message { bend, body, ..message(Level::Error, code(blocker.cause), format!("from {end} end, {text}")) }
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
    let obstacle = obstacle(contact.hit, machine);
    if contact.progress > 1.0 {
        return format!("{obstacle} as the arm swings back in {place}");
    }
    format!("{obstacle} at {:.0}% of {place}", contact.progress * 100.0)
}

pub fn doubtful_return(found: &Finding, rank: usize, machine: &MachineFile) -> Warning {
    let text = format!(
        "the bent wire is in the way of {} in sequence {rank}, unless the tool withdraws first: \
         set `withdraws` in the machine file",
        finding(found, machine)
    );
    Warning::new("arm-return", text)
}

pub fn body_name(hit: Hit, machine: &MachineFile) -> Option<String> {
    if let Hit::Body(body) = hit { Some(machine.bodies[body].name.clone()) } else { None }
}

fn obstacle(hit: Hit, machine: &MachineFile) -> String {
    body_name(hit, machine).map_or("itself".to_owned(), |name| format!("`{name}`"))
}
