//! Gathers what would give a part a sequence: other settings, another drawing, or another machine.

use std::sync::Arc;

use bendplan_formats::sequence::{Change, Remedy};

use super::changes::{Moves, constraint_keys, try_out};
use super::dial::Turn;
use super::redesign::{Redesign, Single};
use super::trials::{Budget, Finding, Trials};
use super::wording;
use crate::job::LoadedMachine;
use crate::job::workpiece::Workpiece;
use crate::search::{Cause, DeadEnd};

const FOR_CONSTRAINTS: Budget = Budget { total: 20_000, most_for_one: 8000 };
const FOR_A_MACHINE: Budget = Budget { total: 4000, most_for_one: 4000 };

/// Those that leave the drawing and the machine as they are come first.
pub fn find(
    original: &Workpiece,
    dead_ends: &[DeadEnd],
    conflict: &[usize],
    other_machines: &[(&str, Arc<LoadedMachine>)],
    trials: &mut Trials,
) -> Vec<Remedy> {
    let bends = original.formed.bends.len();
    let mut remedies = fewer_constraints(original, trials);
    let mut redesign = Redesign::new(original, Vec::new(), trials);
    // Extra wire moves nothing but the cut and the start.
    let mut blockers = dead_ends.iter().flat_map(|dead_end| &dead_end.blockers);
    if blockers.any(|blocker| blocker.bend.is_none() || blocker.cause == Cause::Retraction) {
        remedies.extend(
            redesign.least_trim().map(|turn| wording::single(&Single { turn, holds_to: None }, bends)),
        );
    }
    for moves in [Moves::Plain, Moves::AsSet] {
        redesign.moves = moves;
        remedies.extend(redesign.singles(conflict).iter().map(|single| wording::single(single, bends)));
        if remedies.is_empty() {
            remedies.extend(redesign.combination(conflict).map(|turns| wording::combined(&turns, bends)));
        }
        if !remedies.is_empty() {
            break;
        }
    }
    if remedies.is_empty() {
        remedies.extend(redesign_without_constraints(original, conflict, trials));
    }
    for (name, machine) in other_machines {
        trials.allow(FOR_A_MACHINE);
        if matches!(try_out(original, machine, &[], Moves::AsSet, trials), Finding::Plans) {
            remedies.push(wording::machine(name));
        }
    }
    remedies
}

/// Each constraint without which the part plans; failing that, a set of them of which none can be kept.
fn fewer_constraints(original: &Workpiece, trials: &mut Trials) -> Vec<Remedy> {
    let keys = constraint_keys(&original.part.settings.constraints());
    trials.allow(FOR_CONSTRAINTS);
    let alone = keys.chunks(1).filter(|key| plans_without(key, original, None, trials));
    let singles: Vec<Remedy> = alone.map(wording::dropped).collect();
    trials.allow(FOR_CONSTRAINTS);
    if !singles.is_empty() || keys.len() < 2 || !plans_without(&keys, original, None, trials) {
        return singles;
    }
    vec![wording::dropped(&in_the_way(keys, original, None, trials))]
}

/// For a part that is blocked both with its constraints and without them.
fn redesign_without_constraints(
    original: &Workpiece,
    conflict: &[usize],
    trials: &mut Trials,
) -> Option<Remedy> {
    let keys =
        Some(constraint_keys(&original.part.settings.constraints())).filter(|keys| !keys.is_empty())?;
    let drops = keys.iter().cloned().map(Change::Drop).collect();
    let turn = Redesign::new(original, drops, trials).singles(conflict).first()?.turn;
    trials.allow(FOR_CONSTRAINTS);
    let keys = in_the_way(keys, original, Some(turn), trials);
    Some(wording::both(wording::combined(&[turn], original.formed.bends.len()), wording::dropped(&keys)))
}

/// The part plans with `turn` and without `keys`. Leaves out each key that it can keep as well, but never the last.
fn in_the_way(
    mut keys: Vec<String>,
    original: &Workpiece,
    turn: Option<Turn>,
    trials: &mut Trials,
) -> Vec<String> {
    for index in (0..keys.len()).rev() {
        let key = keys.remove(index);
        if keys.is_empty() || !plans_without(&keys, original, turn, trials) {
            keys.insert(index, key);
        }
    }
    keys
}

fn plans_without(keys: &[String], original: &Workpiece, turn: Option<Turn>, trials: &mut Trials) -> bool {
    let changes: Vec<Change> =
        turn.map(Turn::change).into_iter().chain(keys.iter().cloned().map(Change::Drop)).collect();
    matches!(try_out(original, original.machine, &changes, Moves::AsSet, trials), Finding::Plans)
}
