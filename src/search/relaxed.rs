//! A quick proof that no recovery can help.
//!
//! Detours and starting rolls multiply the states, yet change no stroke but for the frame's place beside it.
//! So this asks only whether the strokes can be made in some order, each at any roll, with travel taken for granted.

use bendplan_formats::machine::{MachineFile, Mount, Rolls, Rotary};
use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::stage::Stage;
use super::{MAX_BYTES, Problem, Progress, START_ROLL_STEP, Scope};
use crate::collision::{Collider, Contact, Crossing, Hit};
use crate::machine::{Axis, Pose, Push, Shop, Stroke};
use crate::wire::Shape;

/// Passes a stroke that is free at any starting roll, and all travel.
struct AtAnyRoll<'a, C> {
    machine: &'a MachineFile,
    collider: &'a C,
}

/// False only if `scope` has no program. None if it was stopped.
pub fn may_have_a_program(
    problem: &Problem<impl Collider>,
    scope: Scope,
    progress: &mut Progress,
    stop: &mut impl FnMut(&Progress) -> bool,
) -> Option<bool> {
    let machine = &MachineFile {
        roll: Rotary { range: None, ..problem.shop.machine.roll },
        ..problem.shop.machine.clone()
    };
    let (shop, collider) =
        (&Shop { machine, ..*problem.shop }, &AtAnyRoll { machine, collider: problem.collider });
    let mut graph =
        Graph::new(&Problem { shop, collider, formed: problem.formed, rules: problem.rules, top: 1 }, scope);
    let (mut waiting, mut reached, earlier) = (Vec::new(), FxHashSet::default(), *progress);
    for index in 0..graph.blanks.len() {
        let blank = &graph.blanks[index];
        let finished = Stage::finished(index, 0, blank.sites.len());
        let at_the_cut = Pose { feed: machine.feed.cutter + blank.length, ..Pose::home(machine, 0.0) };
        if !collider.frame_is_in_the_way(&Shape::new(finished.arcs(blank)), at_the_cut) {
            let stage = graph.stage_id(finished);
            if graph.stages[stage].count() == 0 {
                return Some(true);
            }
            waiting.extend(graph.arrivals(stage).rev());
        }
    }
    while let Some(node) = waiting.pop() {
        (progress.nodes, progress.queries) =
            (earlier.nodes + reached.len(), earlier.queries + graph.queries.get());
        if stop(progress) || graph.bytes() > MAX_BYTES {
            return None;
        }
        let before = graph.stage_before(node);
        if !reached.contains(&before) && graph.check_strokes(node).is_ok() {
            if graph.stages[before].count() == 0 {
                return Some(true);
            }
            reached.insert(before);
            waiting.extend(graph.arrivals(before).rev());
        }
    }
    Some(false)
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
