//! Puts results into the terms of the sequence XML.

use std::path::Path;

use bendplan_formats::Warning;
use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::{self as xml, BendPlan, Level, Message, OperationKind, Status};
use sha2::{Digest, Sha256};

use super::files::{file_name, hex};
use super::{Error, Part, explain};
use crate::machine::{Axis, Formed};
use crate::program::{Move, Operation, Program};
use crate::search::Outcome;
use crate::wire::DhChain;

/// A document that is an error until it is concluded.
pub fn unanswered(path: &Path, bytes: Option<&[u8]>) -> BendPlan {
    BendPlan {
        status: Status::Error,
        source: xml::Source {
            file: file_name(path),
            sha256: bytes.map(|bytes| hex(Sha256::new_with_prefix(bytes))),
        },
        machine: None,
        wire: None,
        part: None,
        messages: Vec::new(),
        sequences: Vec::new(),
    }
}

pub fn warning(warning: &Warning) -> Message {
    message(Level::Warning, warning.code, warning.text.clone())
}

pub fn error(error: &Error) -> Message {
    message(Level::Error, error.code, error.to_string())
}

pub fn message(level: Level, code: &str, text: String) -> Message {
    Message { level, code: code.to_owned(), bend: None, body: None, text }
}

pub fn part(part: &Part, formed: &Formed) -> xml::Part {
    let chain = DhChain::new(&formed.wire, part.split_angle);
    let joints = chain.joints.iter().map(|joint| xml::Joint {
        bend: joint.bend + 1,
        a: joint.a,
        alpha: joint.alpha,
        theta: joint.theta,
        executed: joint.theta * formed.executed[joint.bend] / formed.wire.bends[joint.bend].angle,
        radius: joint.radius,
    });
    xml::Part { name: part.name.clone(), lead: chain.lead, joints: joints.collect() }
}

pub fn conclude(plan: &mut BendPlan, outcome: Outcome, machine: &MachineFile, formed: &Formed) {
    let (proven, unproven) = match outcome {
        Outcome::Solved(programs) => (programs, None),
        Outcome::Infeasible(dead_ends) => {
            plan.status = Status::Infeasible;
            plan.messages.extend(explain::dead_ends(&dead_ends, machine));
            return;
        }
        Outcome::Stopped { proven, unproven } => {
            let (level, finding) = match (proven.is_empty(), &unproven) {
                (true, None) => (Level::Error, "before it found a program"),
                (true, Some(_)) => (Level::Warning, "with a checked program that may not be the cheapest"),
                (false, _) => (Level::Warning, "with fewer orders than were asked for"),
            };
            let text = format!("the search stopped {finding}: raise --time-limit");
            plan.messages.push(message(level, "time-limit", text));
            (proven, unproven)
        }
    };
    let ranked =
        proven.iter().map(|program| (program, true)).chain(unproven.iter().map(|program| (program, false)));
    plan.sequences = ranked
        .enumerate()
        .map(|(index, (program, optimal))| sequence(program, index + 1, optimal, machine, formed.deviation))
        .collect();
    plan.status = if plan.sequences.is_empty() { Status::Timeout } else { Status::Ok };
}

fn sequence(
    program: &Program,
    rank: usize,
    optimal: bool,
    machine: &MachineFile,
    deviation: f64,
) -> xml::Sequence {
    xml::Sequence {
        rank,
        cost: program.cost(machine),
        optimal,
        start: program.tip,
        order: program.order().into_iter().map(|bend| bend + 1).collect(),
        cut_length: program.cut_length,
        cycle_time: program.cycle_time(machine),
        deviation,
        operations: program.operations.iter().map(|step| operation(step, machine)).collect(),
    }
}

fn operation(operation: &Operation, machine: &MachineFile) -> xml::Operation {
    let moves = operation.moves.iter().map(|&step| match step {
        Move::Travel(Axis::Feed, to) => xml::Move::Feed(to),
        Move::Travel(Axis::Roll, to) => xml::Move::Roll(to),
        Move::Travel(Axis::Turret, to) => xml::Move::Turret(to),
        Move::Stroke(stroke) => xml::Move::Bend {
            tool: machine.tools[stroke.tool].name.clone(),
            angle: stroke.angle,
            executed: stroke.executed,
            radius: stroke.radius,
        },
    });
    match operation.bend {
        Some(bend) => {
            xml::Operation { kind: OperationKind::Flexion { bend: bend + 1 }, moves: moves.collect() }
        }
        None => xml::Operation { kind: OperationKind::Cut, moves: moves.chain([xml::Move::Cut]).collect() },
    }
}
