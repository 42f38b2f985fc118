//! The fewest bends that are blocked as the whole part is, with all the others left straight.
//!
//! Straightening a bend makes a long leg, which may hit what the real part never comes near. So a set counts only
//! if it shares a blocker with the whole part. For the same reason a set may conflict when a larger one does not,
//! and only trying every smaller set proves one the smallest.

use std::collections::{BTreeMap, BTreeSet};

use bendplan_formats::constraints::Constraints;
use bendplan_formats::sequence::Minimal;

use super::Impasse;
use super::trials::{Budget, Finding, Trials};
use crate::job::workpiece::Workpiece;
use crate::job::{Part, explain};
use crate::search::Blocker;

const FOR_SHRINKING: Budget = Budget { total: 20_000, most_for_one: 5000 };
const FOR_PROVING: Budget = Budget { total: 15_000, most_for_one: 3000 };

/// The most sets of one size to try in turn.
const MAX_SETS: usize = 500;

/// Bends that conflict.
pub struct Core {
    /// Indices, rising.
    pub bends: Vec<usize>,
    pub minimal: Minimal,
    /// Those of the whole part's blockers that stop these bends too.
    pub blockers: BTreeSet<Blocker>,
}

struct Hunt<'a, 'b> {
    impasse: &'a Impasse,
    trials: &'a mut Trials<'b>,
    blockers: BTreeSet<Blocker>,
    /// For each set that has been settled, the blockers that it shares with the whole part.
    shared: BTreeMap<Vec<usize>, BTreeSet<Blocker>>,
}

pub fn smallest(impasse: &Impasse, trials: &mut Trials) -> Core {
    let all: Vec<usize> = (0..impasse.part.wire.bends.len()).collect();
    let blockers: BTreeSet<Blocker> =
        impasse.dead_ends.iter().flat_map(|dead_end| dead_end.blockers.iter().copied()).collect();
    let shared = BTreeMap::from([(all.clone(), blockers.clone())]);
    let mut hunt = Hunt { impasse, trials, blockers, shared };
    hunt.trials.allow(FOR_SHRINKING);
    let shrunk = hunt.shrink(all);
    hunt.trials.allow(FOR_PROVING);
    let (bends, is_smallest) = hunt.smallest_below(shrunk);
    let is_needed = |at: usize| {
        let rest = [&bends[..at], &bends[at + 1..]].concat();
        !hunt.could_conflict(&rest) || hunt.shared.get(&rest).is_some_and(BTreeSet::is_empty)
    };
    let minimal = match is_smallest {
        true => Minimal::Smallest,
        false if (0..bends.len()).all(is_needed) => Minimal::Irreducible,
        false => Minimal::Unproven,
    };
    Core { blockers: hunt.shared.remove(&bends).unwrap_or_default(), bends, minimal }
}

impl Hunt<'_, '_> {
    /// Tries short rows about the blocked bends, and then straightens ever shorter rows of what is left.
    fn shrink(&mut self, mut bends: Vec<usize>) -> Vec<usize> {
        // Small sets are far quicker to settle than nearly the whole part, and most conflicts are local.
        let lengths = [1, 2, 3, 4, 6, 9, 14].into_iter().filter(|&length| length < bends.len());
        let last = bends.len().saturating_sub(1);
        let places: BTreeSet<usize> = self
            .blockers
            .iter()
            .flat_map(|blocker| blocker.bend.map_or([0, last], |bend| [bend; 2]))
            .collect();
        let mut rows = lengths.flat_map(|length| bends.windows(length));
        let local = rows
            .find(|row| row.iter().any(|bend| places.contains(bend)) && self.conflicts(row) == Some(true));
        if let Some(row) = local {
            bends = row.to_vec();
        }
        let mut row = bends.len().div_ceil(2);
        while row > 0 {
            let without = |at: usize| [&bends[..at], &bends[(at + row).min(bends.len())..]].concat();
            match (0..bends.len()).step_by(row).map(without).find(|rest| self.conflicts(rest) == Some(true)) {
                Some(rest) => bends = rest,
                None => row /= 2,
            }
        }
        bends
    }

    /// Tries every smaller set, and says whether the answer is proven the smallest.
    fn smallest_below(&mut self, known: Vec<usize>) -> (Vec<usize>, bool) {
        let (count, mut is_proven) = (self.impasse.part.wire.bends.len(), true);
        let mut sets: Vec<Vec<usize>> = vec![Vec::new()];
        for _ in 0..known.len() {
            let candidates: Vec<&Vec<usize>> = sets.iter().filter(|set| self.could_conflict(set)).collect();
            if candidates.len() > MAX_SETS {
                return (known, false);
            }
            let all_smaller_are_settled = is_proven;
            for set in candidates {
                match self.conflicts(set) {
                    Some(true) => return (set.clone(), all_smaller_are_settled),
                    Some(false) => {}
                    None => is_proven = false,
                }
            }
            if sets[0].len() + 1 < known.len() {
                if sets.len() * count > 100 * MAX_SETS {
                    return (known, false);
                }
                let grown = sets.iter().flat_map(|set| {
                    (set.last().map_or(0, |last| last + 1)..count)
                        .map(move |next| [set, &[next][..]].concat())
                });
                sets = grown.collect();
            }
        }
        (known, is_proven)
    }

    fn could_conflict(&self, bends: &[usize]) -> bool {
        self.blockers.iter().any(|blocker| blocker.bend.is_none_or(|bend| bends.contains(&bend)))
    }

    /// None if the budget does not settle it.
    fn conflicts(&mut self, bends: &[usize]) -> Option<bool> {
        if !self.could_conflict(bends) {
            return Some(false);
        }
        if let Some(shared) = self.shared.get(bends) {
            return Some(!shared.is_empty());
        }
        if self.trials.is_spent() {
            return None;
        }
        let part = with_only(&self.impasse.part, bends);
        let found: Vec<Blocker> =
            match self.trials.run(Workpiece::new(&part, &self.impasse.machine, "").ok().as_ref()) {
                Finding::Blocked(dead_ends) => {
                    dead_ends.into_iter().flat_map(|dead_end| dead_end.blockers).collect()
                }
                Finding::Plans | Finding::Refused => Vec::new(),
                Finding::Unknown => return None,
            };
        let is_shared = |whole: &Blocker| {
            found.iter().any(|own| {
                own.bend.map(|index| bends[index]) == whole.bend
                    && own.cause.hit() == whole.cause.hit()
                    && explain::code(own.cause) == explain::code(whole.cause)
            })
        };
        let shared: BTreeSet<Blocker> = self.blockers.iter().copied().filter(is_shared).collect();
        Some(!self.shared.entry(bends.to_vec()).or_insert(shared).is_empty())
    }
}

/// `part` with only the bends at `kept`, and the constraints on those.
fn with_only(part: &Part, kept: &[usize]) -> Part {
    let number = |old: usize| kept.iter().position(|&index| index + 1 == old).map(|index| index + 1);
    let numbers = |old: Vec<usize>| old.into_iter().filter_map(number).collect::<Vec<usize>>();
    let pair = |[earlier, later]: [usize; 2]| Some([number(earlier)?, number(later)?]);
    let or_tail = |old: usize| number(old).or((old > part.wire.bends.len()).then_some(kept.len() + 1));
    let all = part.settings.constraints();
    let constraints = Constraints {
        order: all.order.map(numbers),
        before: all.before.map(|pairs| pairs.into_iter().filter_map(pair).collect()),
        together: all.together.map(|groups| groups.into_iter().map(numbers).collect()),
        bends: all.bends.into_iter().filter_map(|(old, choice)| Some((or_tail(old)?, choice))).collect(),
        ..all
    };
    let mut fewer = Part { wire: part.wire.with_only(kept), ..part.clone() };
    fewer.settings.replace_constraints(constraints);
    fewer
}
