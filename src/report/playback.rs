//! A program, or the move that blocks a part, as the page plays it.

use bendplan_formats::sequence::Sequence;
use serde_json::{Value, json};

use super::clearance::{self, Gauge, Sample};
use super::film::Film;
use super::numbers::{exact, fine};
use crate::collision::{Contact, Crossing, Hit, Scene};
use crate::machine::Axis;
use crate::program::{Action, BlockedMove, Course, Event, Fault, Run, Verification, Witness, insert};
use crate::wire::Arc;

/// A later gap must be this much smaller to count as the tightest.
const SAME_GAP: f64 = 0.005;

/// Adds moves one by one, and keeps the moment that matters most.
struct Recorder<'a> {
    film: Film<'a>,
    gauge: Gauge<'a>,
    moves: Vec<Value>,
    /// The contact, or else the tightest moment.
    highlight: Option<(f64, Value)>,
}

/// What the continuous check has found in one move.
#[derive(Clone, Copy)]
enum Found {
    Nothing,
    Tightest(f64, Contact),
    /// The move ends there.
    Collision(Contact),
}

/// The program up to its cut, or up to the fault in `verification`. None once it is `cancelled`.
pub fn program(
    scene: Scene,
    sequence: &Sequence,
    run: &Run,
    verification: &Verification,
    cancelled: &dyn Fn() -> bool,
) -> Option<Value> {
    let machine = scene.machine;
    let mut recorder = Recorder::new(scene, &run.arcs, run.events.len());
    let (mut arcs, mut bends, mut pose) = (Vec::<Arc>::new(), Vec::new(), None);
    let mut is_whole = true;
    for &Event { place, pose: before, action } in &run.events {
        if cancelled() {
            return None;
        }
        let course = Course { machine, arcs: &arcs, pose: before, action };
        let found = match (&verification.fault, verification.closest) {
            (Some(Fault::Collision(finding)), _) if finding.place == place => {
                first_contact(scene, &course, finding.contact.hit).map_or(Found::Nothing, Found::Collision)
            }
            (_, Some((gap, finding))) if finding.place == place => Found::Tightest(gap, finding.contact),
            _ => Found::Nothing,
        };
        if course.seconds() > 0.0 || matches!(found, Found::Collision(_)) {
            let rides_over = verification.crossings.contains(&place);
            let crossing = if rides_over { Crossing::Allowed } else { Crossing::Forbidden };
            recorder.add(&course, Some(place.number), place.bend, crossing, found);
        }
        pose = Some(if let Action::Travel(axis, to) = action { before.with(axis, to) } else { before });
        if let Some(arc) = action.arc() {
            insert(&mut arcs, arc);
            bends.push((arc.start, place.bend));
        }
        if matches!(found, Found::Collision(_)) {
            is_whole = false;
            break;
        }
    }
    if let (true, Ok(_), Some(pose)) = (is_whole, &run.end, pose) {
        let still = Course { machine, arcs: &arcs, pose, action: Action::Travel(Axis::Feed, pose.feed) };
        recorder.add_cut(&still, sequence);
    }
    bends.sort_by(|a, b| b.0.total_cmp(&a.0));
    let bend_of = |index: usize| {
        let start = run.arcs[index].start;
        bends.get(bends.partition_point(|bend| bend.0 > start)).filter(|bend| bend.0 == start)?.1
    };
    Some(recorder.finish(bend_of))
}

/// The one move, up to its contact.
pub fn collision(scene: Scene, witness: &Witness) -> Value {
    let mut arcs = witness.arcs.clone();
    witness.action.arc().into_iter().for_each(|arc| insert(&mut arcs, arc));
    let mut recorder = Recorder::new(scene, &arcs, 1);
    let course =
        Course { machine: scene.machine, arcs: &witness.arcs, pose: witness.pose, action: witness.action };
    let crossing = crossing_for(witness.contact.hit);
    recorder.add(&course, None, witness.bend, crossing, Found::Collision(witness.contact));
    recorder.finish(|index| {
        let middle = arcs[index].start.midpoint(arcs[index].end());
        Some(witness.spans.iter().position(|&[start, end]| (end..=start).contains(&middle))? + 1)
    })
}

/// Verification names any moment of contact. None if the fault lies in the program's other reading.
fn first_contact(scene: Scene, course: &Course, hit: Hit) -> Option<Contact> {
    let blocked = BlockedMove {
        arcs: course.arcs.to_vec(),
        pose: course.pose,
        action: course.action,
        spans: Vec::new(),
    };
    Some(blocked.witness(&scene, None, crossing_for(hit))?.contact)
}

/// Where a body is in the way, the wire's touch with itself may be that of a loop.
fn crossing_for(hit: Hit) -> Crossing {
    if hit == Hit::Wire { Crossing::Forbidden } else { Crossing::Allowed }
}

impl<'a> Recorder<'a> {
    fn new(scene: Scene<'a>, finished: &[Arc], moves: usize) -> Self {
        Self {
            film: Film::new(scene, finished),
            gauge: Gauge::new(scene, moves),
            moves: Vec::new(),
            highlight: None,
        }
    }

    fn add(
        &mut self,
        course: &Course,
        number: Option<usize>,
        bend: Option<usize>,
        crossing: Crossing,
        found: Found,
    ) {
        let sample =
            |gap, Contact { hit, progress }| Sample { share: course.share_at(progress), gap, hit: Some(hit) };
        let (until, least) = match found {
            Found::Nothing => (1.0, None),
            Found::Tightest(gap, contact) => (1.0, Some(sample(gap, contact))),
            Found::Collision(contact) => (course.share_at(contact.progress), None),
        };
        let samples = self.gauge.samples(course, until, crossing, least);
        let is_contact = matches!(found, Found::Collision(_));
        let mut notable = None;
        for each in &samples {
            let known =
                notable.map(|known: Sample| known.gap).or(self.highlight.as_ref().map(|known| known.0));
            if known.is_none_or(|known| each.gap < known - SAME_GAP) && each.hit.is_some() {
                notable = Some(*each);
            }
        }
        if let (Found::Collision(contact), Some(last)) = (found, samples.last()) {
            notable = Some(Sample { hit: Some(contact.hit), ..*last });
        }
        if let Some(Sample { share, gap, hit: Some(hit) }) = notable {
            let moment = json!({
                "contact": is_contact,
                "move": self.moves.len(),
                "share": if is_contact { 1.0 } else { exact(share) },
                "gap": fine(gap),
                "obstacle": clearance::obstacle(hit),
                "point": self.gauge.spot(course, share, hit),
            });
            self.highlight = Some((gap, moment));
        }
        let mut row = describe(course);
        row["number"] = json!(number);
        row["bend"] = json!(bend);
        row["seconds"] = json!(exact(course.seconds() * until));
        row["phases"] = course.phases().iter().map(|phase| exact(phase.0 / until.max(1e-9))).collect();
        row["gaps"] = clearance::rows(&samples, until);
        row["clip"] = self.film.clip(course, until, 0.0);
        self.moves.push(row);
    }

    fn add_cut(&mut self, still: &Course, sequence: &Sequence) {
        let samples = self.gauge.samples(still, 0.0, Crossing::Allowed, None);
        self.moves.push(json!({
            "kind": "cut",
            "number": sequence.moves().count(),
            "length": fine(still.pose.feed - still.machine.feed.cutter),
            "seconds": 0,
            "phases": [1],
            "gaps": clearance::rows(&samples, 1.0),
            "clip": self.film.clip(still, 1.0, still.machine.feed.cutter),
        }));
    }

    fn finish(self, bend_of: impl Fn(usize) -> Option<usize>) -> Value {
        json!({
            "finished": self.film.finished_wire(bend_of),
            "moves": self.moves,
            "highlight": self.highlight.map(|(_, moment)| moment),
            "gapLimit": self.gauge.limit(),
        })
    }
}

fn describe(course: &Course) -> Value {
    let bending = |kind: &str, tool: usize, figures: [f64; 3]| {
        let [angle, arm, radius] = figures.map(fine);
        json!({ "kind": kind, "tool": course.machine.tools[tool].name, "angle": angle, "arm": arm, "radius": radius })
    };
    match course.action {
        Action::Travel(axis, to) => {
            json!({ "kind": axis.name(), "to": fine(to) })
        }
        Action::Stroke(stroke, _) => {
            bending("bend", stroke.tool, [stroke.angle, stroke.executed, stroke.radius])
        }
        Action::Push(push, _) => bending("push", push.tool, [push.angle, push.arm, push.radius]),
    }
}
