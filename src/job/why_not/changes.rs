//! Makes a remedy's changes as its reader would, and plans the result.

use bendplan_formats::constraints::Constraints;
use bendplan_formats::sequence::Change;

use super::trials::{Finding, Trials};
use crate::collision::Crossing;
use crate::job::workpiece::Workpiece;
use crate::job::{LoadedMachine, Part};
use crate::wire::{TraceOptions, Wire};

/// Which moves a trial may use. What plans with fewer plans with more, since the plain search runs first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moves {
    Plain,
    AsSet,
}

/// The keys of the constraints that can stand in the way of a sequence.
pub fn constraint_keys(constraints: &Constraints) -> Vec<String> {
    let Constraints { order, before, together, start, retract, recovery, bends, .. } = constraints;
    let general = [
        ("order", order.is_some()),
        ("before", before.is_some()),
        ("together", together.is_some()),
        ("start", start.is_some()),
        ("retract", *retract == Some(false)),
        ("recovery", *recovery == Some(false)),
    ];
    let for_bends = bends.iter().flat_map(|(number, choice)| {
        [
            (format!("bend.{number}.tool"), choice.tool.is_some()),
            (format!("bend.{number}.type"), choice.kind.is_some()),
        ]
    });
    let all = general.map(|(key, is_set)| (key.to_owned(), is_set)).into_iter().chain(for_bends);
    all.filter_map(|(key, is_set)| is_set.then_some(key)).collect()
}

/// Plans the part of `original` with `changes`, on `machine`.
pub fn try_out(
    original: &Workpiece,
    machine: &LoadedMachine,
    changes: &[Change],
    moves: Moves,
    trials: &mut Trials,
) -> Finding {
    if trials.is_spent() {
        return Finding::Unknown;
    }
    let part =
        changed(original.part, changes, moves).filter(|part| machine.check_diameter(part.diameter).is_ok());
    let workpiece = part.as_ref().and_then(|part| Workpiece::new(part, machine, "").ok());
    // Wire may ride over wire in a loop, so a part that is made to cross itself would plan for the wrong reason.
    let gains_a_loop = |changed: &Workpiece| {
        let mut pairs = original.crossings().iter().zip(changed.crossings());
        pairs.any(|pair| pair == (&Crossing::Forbidden, &Crossing::Allowed))
    };
    trials.run(workpiece.filter(|workpiece| !gains_a_loop(workpiece)).as_ref())
}

fn changed(original: &Part, changes: &[Change], moves: Moves) -> Option<Part> {
    let (mut part, mut constraints) = (original.clone(), original.settings.constraints());
    for change in changes {
        match *change {
            Change::Leg { leg, length } => part.wire.set_leg(leg - 1, length, part.split_angle),
            Change::Angle { bend, angle } => part.wire.set_angle(bend - 1, angle, part.split_angle),
            Change::Trim(length) => constraints.trim = Some(length),
            Change::Drop(ref key) => drop_constraint(&mut constraints, key),
            Change::Machine(_) => {}
        }
    }
    if moves == Moves::Plain {
        (constraints.recovery, constraints.trim) = (Some(false), None);
    }
    part.settings.replace_constraints(constraints);
    if changes.iter().any(|change| matches!(change, Change::Leg { .. } | Change::Angle { .. })) {
        // It will come back as a file, in which short legs and slight corners may read as a curve.
        let options = TraceOptions { tolerance: part.tolerance(), ..TraceOptions::default() };
        let traced = Wire::from_geometry(&part.wire.to_corners(part.split_angle), &options).ok()?;
        (part.wire, part.fit_deviation) = (traced.wire, part.fit_deviation.max(traced.fit_deviation));
    }
    (part.wire.bends.len() == original.wire.bends.len()).then_some(part)
}

fn drop_constraint(constraints: &mut Constraints, key: &str) {
    match key {
        "order" => constraints.order = None,
        "before" => constraints.before = None,
        "together" => constraints.together = None,
        "start" => constraints.start = None,
        "retract" => constraints.retract = None,
        "recovery" => constraints.recovery = None,
        _ => {
            for (number, choice) in &mut constraints.bends {
                choice.tool.take_if(|_| key == format!("bend.{number}.tool"));
                choice.kind.take_if(|_| key == format!("bend.{number}.type"));
            }
        }
    }
}
