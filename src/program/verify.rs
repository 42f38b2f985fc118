//! Judges any program, ours or an edited one: its limits, its collisions and the shape that it makes.

use std::fmt;

use bendplan_formats::sequence::Sequence;

use super::kinematics::{Action, Event, Reading, Run, insert, run};
use crate::collision::{Collider, Contact, Crossing, Scene};
use crate::machine::Axis;
use crate::wire::{Piece, Shape};

/// Covers the check's resolution and the XML's rounding, so that a program that was planned free stays free.
const FORGIVEN: f64 = 0.02;

/// Gaps are measured up to this many millimetres beyond the clearance.
pub const FAR: f64 = 10.0;

/// A machine with its wire, and the part that should come out.
pub struct Bench<'a> {
    pub scene: Scene<'a>,
    pub wanted: Option<&'a Piece>,
    pub tolerance: f64,
    /// Whether to find the smallest gap, which takes several times as long as the verdict.
    pub measures_gaps: bool,
}

#[derive(Debug, Default)]
pub struct Verification {
    /// The first one.
    pub fault: Option<Fault>,
    /// The smallest gap before any fault, if it was measured and is not far.
    pub closest: Option<(f64, Finding)>,
    /// From the wanted part, if there is one and the program reaches its cut.
    pub deviation: Option<f64>,
    pub cut_length: Option<f64>,
    /// The strokes in which wire rides over wire to close a loop.
    pub crossings: Vec<Place>,
    /// The first move that is free only if its arm withdraws, on a tool that does not say whether it does.
    pub doubtful_return: Option<Finding>,
}

#[derive(Debug)]
pub enum Fault {
    /// The machine cannot make this move at all.
    Limit(Place, String),
    Collision(Finding),
    /// The finished wire is this far from the part.
    Shape(f64),
}

/// Wire near something, in one move.
#[derive(Debug, Clone, Copy)]
pub struct Finding {
    pub place: Place,
    pub contact: Contact,
}

/// A move in its sequence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    /// From 1, across all operations.
    pub number: usize,
    /// The number that its operation gives.
    pub bend: Option<usize>,
    /// Its element's name.
    pub name: &'static str,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "move {} <{}>", self.number, self.name)?;
        self.bend.map_or(Ok(()), |bend| write!(f, " of bend {bend}"))
    }
}

impl Bench<'_> {
    /// A program with profiles must pass both with its strokes and with its profiles.
    pub fn verify(&self, sequence: &Sequence) -> Verification {
        let read = |reading| run(self.scene.machine, self.scene.diameter, sequence, reading);
        let by_strokes = read(Reading::Strokes);
        let loops = self.loops(&by_strokes, sequence);
        let mut found = Verification::default();
        self.judge(by_strokes, sequence, &loops, &mut found);
        if found.fault.is_none() && sequence.has_profiles() {
            self.judge(read(Reading::Profiles), sequence, &loops, &mut found);
        }
        found
    }

    fn judge(&self, run: Run, sequence: &Sequence, loops: &[[f64; 2]], found: &mut Verification) {
        let (mut arcs, mut shape) = (Vec::new(), Shape::new([]));
        let required = self.scene.clearance - FORGIVEN;
        for event in &run.events {
            let (mut crossing, mut made) = (Crossing::Forbidden, None);
            if let Action::Stroke(_, arc) | Action::Push(_, arc) = event.action {
                insert(&mut arcs, arc);
                made = Some(Shape::new(arcs.iter().copied()));
                if loops.iter().any(|&[start, end]| arc.end() < start && arc.start > end) {
                    crossing = Crossing::Allowed;
                }
            }
            let check = |clearance, crossing| {
                self.contact(event, [&shape, made.as_ref().unwrap_or(&shape)], clearance, crossing)
            };
            if let Some(contact) = check(required, crossing) {
                found.fault = Some(Fault::Collision(Finding { place: event.place, contact }));
                return;
            }
            if crossing == Crossing::Allowed
                && check(required, Crossing::Forbidden).is_some()
                && !found.crossings.contains(&event.place)
            {
                found.crossings.push(event.place);
            }
            found.doubtful_return =
                found.doubtful_return.or_else(|| self.doubtful_return(event, [&shape, made.as_ref()?]));
            let known = found.closest.map_or(required + FAR, |(gap, _)| gap - FORGIVEN);
            if let Some((gap, contact)) =
                self.measures_gaps.then(|| least_gap(required, known, |gap| check(gap, crossing))).flatten()
            {
                found.closest = Some((gap, Finding { place: event.place, contact }));
            }
            shape = made.unwrap_or(shape);
        }
        match run.end {
            Err((place, problem)) => found.fault = Some(Fault::Limit(place, problem)),
            Ok(length) => {
                let made = Piece { shape, tip: sequence.trim.lead, cut: length - sequence.trim.tail };
                let deviation =
                    self.wanted.map(|wanted| made.drift(wanted, false).min(made.drift(wanted, true)));
                found.deviation = deviation.map(|new| new.max(found.deviation.unwrap_or(0.0)));
                found.fault =
                    found.deviation.filter(|&far| far > self.tolerance || far.is_nan()).map(Fault::Shape);
                found.cut_length = Some(length);
            }
        }
    }

    fn doubtful_return(&self, event: &Event, [before, after]: [&Shape; 2]) -> Option<Finding> {
        let scene = Scene { clearance: self.scene.clearance - FORGIVEN, ..self.scene };
        let is_unknown = |tool: usize| scene.machine.tools[tool].withdraws.is_none();
        let contact = match event.action {
            Action::Stroke(stroke, _) if is_unknown(stroke.tool) => {
                scene.return_from_stroke(before, event.pose, &stroke)
            }
            Action::Push(push, _) if is_unknown(push.tool) => {
                scene.return_from_push(after, event.pose, &push)
            }
            _ => None,
        };
        Some(Finding { place: event.place, contact: contact? })
    }

    fn contact(
        &self,
        event: &Event,
        [before, after]: [&Shape; 2],
        clearance: f64,
        crossing: Crossing,
    ) -> Option<Contact> {
        let (scene, pose) = (Scene { clearance, ..self.scene }, event.pose);
        match event.action {
            Action::Travel(axis, to) => {
                // A turn shows all that it will in its first full circle.
                let from = pose.get(axis);
                scene.travel(
                    before,
                    pose,
                    axis,
                    if axis == Axis::Feed { to } else { to.clamp(from - 360.0, from + 360.0) },
                )
            }
            Action::Stroke(stroke, _) => scene.stroke(before, pose, &stroke, crossing),
            Action::Push(push, _) => scene.push(after, pose, &push, crossing),
        }
    }

    /// The stretches of wire, each a bend, that lie in a loop. A program has loops only if its part is meant to.
    fn loops(&self, run: &Run, sequence: &Sequence) -> Vec<[f64; 2]> {
        let scene = Scene { clearance: self.scene.clearance + FORGIVEN, ..self.scene };
        // Forming may close a gap that the drawing leaves by less than the tolerance.
        let loosely = Scene { clearance: scene.clearance + 2.0 * self.tolerance, ..scene };
        let touches = |part: &Piece| {
            part.shape.arcs.iter().any(|arc| loosely.is_in_loop(&part.shape, [part.cut, arc.start, arc.end]))
        };
        if !self.wanted.is_some_and(touches) {
            return Vec::new();
        }
        // The wire is unfinished, so its loops are unknown; the limit that was broken is the fault to name.
        let Ok(length) = run.end else { return vec![[f64::INFINITY, 0.0]] };
        let mut bends: Vec<(Option<usize>, [f64; 2])> = Vec::new();
        for event in &run.events {
            let Action::Stroke(_, arc) = event.action else { continue };
            match bends.iter_mut().find(|(bend, _)| bend.is_some() && *bend == event.place.bend) {
                Some((_, [start, end])) => (*start, *end) = (start.max(arc.start), end.min(arc.end())),
                None => bends.push((event.place.bend, [arc.start, arc.end()])),
            }
        }
        let (shape, cut) = (Shape::new(run.arcs.iter().copied()), length - sequence.trim.tail);
        bends
            .into_iter()
            .map(|(_, span)| span)
            .filter(|&[start, end]| scene.is_in_loop(&shape, [cut, start, end]))
            .collect()
    }
}

/// The gap at which a move stops being free, if that is between `free` and `limit`.
fn least_gap(mut free: f64, limit: f64, check: impl Fn(f64) -> Option<Contact>) -> Option<(f64, Contact)> {
    let mut touching = (limit, check(limit)?);
    while touching.0 - free > FORGIVEN / 4.0 {
        let gap = free.midpoint(touching.0);
        match check(gap) {
            Some(contact) => touching = (gap, contact),
            None => free = gap,
        }
    }
    Some(touching)
}
