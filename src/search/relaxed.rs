//! A quick proof that no recovery can help.
//!
//! Detours and starting rolls multiply the states, yet change no stroke but for the frame's place beside it.
//! So this asks only whether the strokes can be made in some order, each at any roll, with travel taken for granted.

use std::ops::Range;

use bendplan_formats::machine::{MachineFile, Mount, Rolls, Rotary};
use rustc_hash::FxHashSet;

use super::evidence::Tried;
use super::graph::{Graph, NodeId, StageId};
use super::stage::Stage;
use super::{Blocker, DeadEnd, MAX_BYTES, Problem, Progress, START_ROLL_STEP, Scope};
use crate::collision::{Collider, Contact, Crossing, Hit};
use crate::machine::{Axis, Pose, Push, Shop, Stroke, within};
use crate::program::BlockedMove;
use crate::wire::Shape;

pub enum Strokes {
    Possible,
    /// So there is no program. An end that is blocked at the cut has no blockers here.
    Blocked(Vec<DeadEnd>),
}

/// Passes a stroke that is free at any starting roll, and all travel.
struct AtAnyRoll<'a, C> {
    machine: &'a MachineFile,
    collider: &'a C,
}

/// None if it was stopped.
pub fn strokes(
    problem: &Problem<impl Collider>,
    scope: Scope,
    progress: &mut Progress,
    stop: &mut impl FnMut(&Progress) -> bool,
) -> Option<Strokes> {
    let machine = &MachineFile {
        roll: Rotary { range: None, ..problem.shop.machine.roll },
        ..problem.shop.machine.clone()
    };
    let (shop, collider) =
        (&Shop { machine, ..*problem.shop }, &AtAnyRoll { machine, collider: problem.collider });
    let mut graph =
        Graph::new(&Problem { shop, collider, formed: problem.formed, rules: problem.rules, top: 1 }, scope);
    let (mut waiting, mut reached, earlier) = (Vec::new(), FxHashSet::default(), *progress);
    let mut dead_ends: Vec<DeadEnd> = graph.blanks.iter().map(|blank| DeadEnd::new(blank.tip)).collect();
    for index in 0..graph.blanks.len() {
        let blank = &graph.blanks[index];
        let finished = Stage::finished(index, 0, blank.sites.len());
        let at_the_cut = Pose { feed: machine.feed.cutter + blank.length, ..Pose::home(machine, 0.0) };
        if !collider.frame_is_in_the_way(&Shape::new(finished.arcs(blank)), at_the_cut) {
            let stage = graph.stage_id(finished);
            if graph.stages[stage].count() == 0 {
                return Some(Strokes::Possible);
            }
            waiting.extend(arrivals(&mut graph, stage, &mut dead_ends).rev());
        }
    }
    while let Some(node) = waiting.pop() {
        (progress.nodes, progress.queries) =
            (earlier.nodes + reached.len(), earlier.queries + graph.queries.get());
        if stop(progress) || graph.bytes() > MAX_BYTES {
            return None;
        }
        let before = graph.stage_before(node);
        if reached.contains(&before) {
            continue;
        }
        if let Err(cause) = graph.check_strokes(node) {
            let (stage, bend) = (&graph.stages[graph.nodes[node].stage], Some(graph.bend_of(node)));
            dead_ends[stage.blank].record(stage.count(), Blocker { bend, cause }, Some(Tried::Strokes(node)));
        } else if graph.stages[before].count() == 0 {
            return Some(Strokes::Possible);
        } else {
            reached.insert(before);
            waiting.extend(arrivals(&mut graph, before, &mut dead_ends).rev());
        }
    }
    let dead_ends = dead_ends.into_iter().map(|dead_end| dead_end.with_moves(&graph));
    Some(Strokes::Blocked(dead_ends.map(|dead_end| within_range(dead_end, problem.shop.machine)).collect()))
}

fn arrivals(graph: &mut Graph<impl Collider>, id: StageId, dead_ends: &mut [DeadEnd]) -> Range<NodeId> {
    let arrivals = graph.arrivals(id);
    if let Some(blocker) = graph.out_of_reach(id, arrivals.clone()) {
        let stage = &graph.stages[id];
        dead_ends[stage.blank].record(stage.count(), blocker, None);
    }
    arrivals
}

/// A roll that the real machine lacks becomes a starting roll, which leaves the wire where the head saw it.
fn within_range(mut dead_end: DeadEnd, machine: &MachineFile) -> DeadEnd {
    for BlockedMove { pose, .. } in dead_end.moves.values_mut() {
        if machine.roll.range.is_some_and(|range| !within(range, pose.roll)) {
            *pose = Pose { spin: pose.spin_in_head(machine), roll: 0.0, ..*pose };
        }
    }
    dead_end
}

impl<C: Collider> AtAnyRoll<'_, C> {
    /// Whether wire at this feed hits the frame at every starting roll. No roll of a head can mend that.
    fn frame_is_in_the_way(&self, shape: &Shape, pose: Pose) -> bool {
        let hits_frame = |pose: Pose| {
            self.collider
                .travel(shape, pose, Axis::Feed, pose.feed)
                .is_some_and(|contact| self.is_frame(contact))
        };
        self.machine.rolls == Rolls::Head && turned(pose).all(hits_frame)
    }

    fn at_best(&self, pose: Pose, check: impl Fn(Pose) -> Option<Contact>) -> Option<Contact> {
        let mut last = None;
        for pose in turned(pose) {
            let contact = check(pose)?;
            last = Some(contact);
            if !self.is_frame(contact) || self.machine.rolls == Rolls::Wire {
                break;
            }
        }
        last
    }

    fn is_frame(&self, contact: Contact) -> bool {
        matches!(contact.hit, Hit::Body(body) if self.machine.bodies[body].mount == Mount::Frame)
    }
}

/// The wire and the head turned together to each starting roll, from none on.
fn turned(pose: Pose) -> impl Iterator<Item = Pose> {
    (0..360_u16).step_by(START_ROLL_STEP).map(f64::from).map(move |by| Pose {
        spin: pose.spin + by,
        roll: pose.roll + by,
        ..pose
    })
}

impl<C: Collider> Collider for AtAnyRoll<'_, C> {
    fn travel(&self, _: &Shape, _: Pose, _: Axis, _: f64) -> Option<Contact> {
        None
    }

    fn stroke(&self, shape: &Shape, pose: Pose, stroke: &Stroke, crossing: Crossing) -> Option<Contact> {
        self.at_best(pose, |pose| self.collider.stroke(shape, pose, stroke, crossing))
    }

    fn push(&self, shape: &Shape, pose: Pose, push: &Push, crossing: Crossing) -> Option<Contact> {
        self.at_best(pose, |pose| self.collider.push(shape, pose, push, crossing))
    }
}
