//! The moves that a post is to write: with profiles either run or skipped, and ending in the cut.

use super::Axis;
use crate::FormatError;
use crate::sequence::{Layout, Move, Operation, ProfilePoint, Sequence};

pub(super) struct Step<'a> {
    /// Counted from 1 through the sequence, as `verify` does.
    number: usize,
    pub bend: Option<usize>,
    pub action: Action<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Action<'a> {
    Travel(Axis, f64),
    Stroke { tooling: Tooling<'a>, angle: f64, executed: f64 },
    Push { tooling: Tooling<'a>, points: &'a [ProfilePoint] },
    Cut,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tooling<'a> {
    pub tool: &'a str,
    /// The centreline radius that its former gives.
    pub radius: f64,
}

impl<'a> Step<'a> {
    pub fn tooling(&self) -> Option<Tooling<'a>> {
        match self.action {
            Action::Stroke { tooling, .. } | Action::Push { tooling, .. } => Some(tooling),
            Action::Travel(..) | Action::Cut => None,
        }
    }

    /// The same fault, at this move.
    pub fn blame(&self, fault: FormatError) -> FormatError {
        let bend = self.bend.map_or(String::new(), |bend| format!(" (bend {bend})"));
        fault.at(format!("move {}{bend}", self.number))
    }
}

pub(super) fn of<'a>(
    sequence: &'a Sequence,
    layout: &Layout,
    runs_profiles: bool,
) -> Result<Vec<Step<'a>>, FormatError> {
    let (mut steps, mut number) = (Vec::new(), 0);
    for operation in &sequence.operations {
        let mut was_pushed = false;
        for motion in &operation.moves {
            number += 1;
            let is_profile = matches!(motion, Move::Profile(_));
            let is_skipped = if runs_profiles { was_pushed } else { is_profile };
            let step = Step { number, bend: operation.bend, action: action(motion, operation) };
            if is_profile && !runs_profiles && former_radius(operation).is_none() {
                let problem = "this profile has no strokes to stand in for it";
                return Err(step.blame(FormatError::new(problem, "give the post a `point` template")));
            }
            was_pushed |= is_profile;
            if !is_skipped {
                steps.push(step);
            }
        }
    }
    check(&steps, layout)?;
    Ok(steps)
}

fn action<'a>(motion: &'a Move, operation: &Operation) -> Action<'a> {
    match *motion {
        Move::Feed(to) => Action::Travel(Axis::Feed, to),
        Move::Roll(to) => Action::Travel(Axis::Roll, to),
        Move::Turret(to) => Action::Travel(Axis::Turret, to),
        Move::Bend { ref tool, angle, executed, radius } => {
            Action::Stroke { tooling: Tooling { tool, radius }, angle, executed }
        }
        Move::Profile(ref profile) => {
            // A push was checked with the former of its strokes in place.
            let radius = former_radius(operation).unwrap_or(profile.radius);
            Action::Push { tooling: Tooling { tool: &profile.tool, radius }, points: &profile.points }
        }
        Move::Cut => Action::Cut,
    }
}

fn former_radius(operation: &Operation) -> Option<f64> {
    operation
        .moves
        .iter()
        .find_map(|each| if let Move::Bend { radius, .. } = each { Some(*radius) } else { None })
}

fn check(steps: &[Step], layout: &Layout) -> Result<(), FormatError> {
    let remedy = "mend the XML, or plan the part again";
    let cut = steps.iter().position(|step| matches!(step.action, Action::Cut));
    let cut = cut.ok_or_else(|| FormatError::new("the program ends without a cut", remedy))?;
    if let Some(step) = steps.get(cut + 1) {
        return Err(step.blame(FormatError::new("a move follows the cut", remedy)));
    }
    for step in steps {
        if let Some(Tooling { tool, .. }) = step.tooling().filter(|used| layout.tool_at(used.tool).is_none())
        {
            let problem = format!("the machine has no tool `{tool}`");
            return Err(step.blame(FormatError::new(problem, "name the right one with --machine")));
        }
        if matches!(step.action, Action::Push { points: [] | [_], .. }) {
            return Err(step.blame(FormatError::new("a profile needs two points or more", remedy)));
        }
    }
    Ok(())
}
