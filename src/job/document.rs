//! Puts results into the terms of the sequence XML.

use std::path::Path;

use bendplan_formats::Warning;
use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::{self as xml, BendPlan, BendType, Level, Message, Objective, Status};

use super::files::{file_name, sha256};
use super::workpiece::Workpiece;
use super::{Error, Part, explain};
use crate::machine::{Axis, Formed, Shop, Stroke};
use crate::program::{MAX_RAMP, Move, Operation, Program};
use crate::search::{Outcome, Verdict};
use crate::wire::DhChain;

/// A document that is an error until it is concluded.
pub fn unanswered(path: &Path, bytes: Option<&[u8]>) -> BendPlan {
    BendPlan {
        status: Status::Error,
        searched: None,
        source: xml::Source { file: file_name(path), sha256: bytes.map(sha256) },
        machine: None,
        wire: None,
        part: None,
        messages: Vec::new(),
        conflict: None,
        remedies: Vec::new(),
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

pub fn part(part: &Part, formed: &Formed, shop: &Shop) -> xml::Part {
    let chain = DhChain::new(&formed.wire, part.split_angle);
    let joints = chain.joints.iter().map(|joint| {
        let (index, arc) = (
            formed.bends.partition_point(|bend| bend.arcs.end <= joint.bend),
            &formed.wire.bends[joint.bend],
        );
        let executed = shop.executed(index, &formed.bends[index], arc.angle, arc.radius).unwrap_or(arc.angle);
        let (theta, radius) = (joint.theta, joint.radius);
        xml::Joint {
            bend: index + 1,
            a: joint.a,
            alpha: joint.alpha,
            theta,
            executed: theta * executed / arc.angle,
            radius,
        }
    });
    xml::Part { name: part.name.clone(), lead: chain.lead, joints: joints.collect() }
}

/// Puts the verdict into `plan`. Its sequences have yet to be verified.
pub fn conclude(plan: &mut BendPlan, outcome: &Outcome, workpiece: &Workpiece, remedy_for_a_stop: &str) {
    plan.searched = (!matches!(outcome.verdict, Verdict::Unknown)).then(|| outcome.searched.clone());
    let ranked = |(index, program)| xml::Sequence { rank: index + 1, ..workpiece.sequence(program) };
    let (status, level, finding) = match &outcome.verdict {
        Verdict::Optimal(programs) => {
            plan.sequences.extend(programs.iter().enumerate().map(ranked));
            (Status::Ok, Level::Warning, "with fewer orders than were asked for")
        }
        Verdict::Unproven(program, bound) => {
            plan.sequences.push(xml::Sequence {
                optimal: false,
                lower_bound: Some(*bound),
                ..ranked((0, program))
            });
            (Status::Ok, Level::Warning, "with a checked program that may not be the cheapest")
        }
        Verdict::Infeasible(dead_ends) => {
            plan.messages.extend(explain::dead_ends(dead_ends, workpiece.shop().machine));
            (Status::Infeasible, Level::Warning, "before it had tried every recovery")
        }
        Verdict::Unknown => (Status::Timeout, Level::Error, "before it found a program"),
    };
    plan.status = status;
    if outcome.stopped {
        plan.messages.push(message(
            level,
            "time-limit",
            format!("the search stopped {finding}: {remedy_for_a_stop}"),
        ));
    }
}

/// `program` as the best sequence.
pub fn sequence(
    program: &Program,
    machine: &MachineFile,
    objective: Objective,
    deviation: f64,
) -> xml::Sequence {
    xml::Sequence {
        rank: 1,
        cost: program.cost(machine),
        optimal: true,
        lower_bound: None,
        objective,
        start: program.tip,
        cut_length: program.cut_length,
        cycle_time: program.cycle_time(machine),
        deviation,
        trim: program.trim,
        operations: operations(program, machine),
    }
}

fn operations(program: &Program, machine: &MachineFile) -> Vec<xml::Operation> {
    let mut feed = machine.feed.cutter;
    let tool = |index: usize| machine.tools[index].name.clone();
    let mut written = Vec::with_capacity(program.operations.len());
    for (index, operation) in program.operations.iter().enumerate() {
        let moves = operation.moves.iter().map(|&step| match step {
            Move::Travel(Axis::Feed, to) => {
                feed = to;
                xml::Move::Feed(to)
            }
            Move::Travel(Axis::Roll, to) => xml::Move::Roll(to),
            Move::Travel(Axis::Turret, to) => xml::Move::Turret(to),
            Move::Stroke(Stroke { tool: index, angle, executed, radius, .. }) => {
                xml::Move::Bend { tool: tool(index), angle, executed, radius }
            }
            Move::Push(push) => {
                let blend_from = |first: usize| blend(&program.operations[first..]);
                let (from, lead_in) = index.checked_sub(1).and_then(blend_from).unwrap_or_default();
                let (to, lead_out) = blend_from(index).unwrap_or_default();
                let end = feed + push.length();
                let points =
                    [(feed, from), (feed + lead_in, push.arm), (end - lead_out, push.arm), (end, to)];
                let points = points.map(|(feed, arm)| xml::ProfilePoint { feed, arm }).to_vec();
                xml::Move::Profile(xml::Profile {
                    tool: tool(push.tool),
                    angle: push.angle,
                    radius: push.radius,
                    points,
                })
            }
        });
        written.push(xml::Operation {
            bend: operation.bend.map(|(bend, _)| bend + 1),
            kind: operation.bend.map(|(_, kind)| kind),
            recovery: operation.recovery.clone(),
            moves: moves.chain(operation.bend.is_none().then_some(xml::Move::Cut)).collect(),
        });
    }
    written
}

/// If one generated bend runs straight on into the next: the arm's angle where the first two operations meet, and
/// the feed over which it changes on each side. What one arc then loses in angle, the other gains.
fn blend(operations: &[Operation]) -> Option<(f64, f64)> {
    let [this, next, ..] = operations else { return None };
    let (Some(push), Some(Move::Push(onward))) = (this.push(), next.moves.first()) else { return None };
    let are_generated = [this, next].iter().all(|each| matches!(each.bend, Some((_, BendType::Generated))));
    let ramp = MAX_RAMP.min(push.length().min(onward.length()) / 4.0);
    (are_generated && push.tool == onward.tool && push.arm * onward.arm > 0.0)
        .then_some((push.arm.midpoint(onward.arm), ramp))
}
