//! Looks for the least turn of one dial, or of a few, that gives a part a sequence.

use bendplan_formats::sequence::{Change, End, RemedyKind};

use super::changes::{Moves, try_out};
use super::dial::{Dial, RUNGS, Turn, in_order};
use super::trials::{Budget, Finding, Trials};
use crate::job::workpiece::Workpiece;
use crate::search::DeadEnd;

const FOR_TRIM: Budget = Budget { total: 20_000, most_for_one: 6000 };
const FOR_SINGLE_TURNS: Budget = Budget { total: 25_000, most_for_one: 2500 };
const FOR_COMBINING: Budget = Budget { total: 30_000, most_for_one: 2500 };
const FOR_NARROWING: Budget = Budget { total: 8000, most_for_one: 2500 };

/// The ways of changing a drawing.
const KINDS: [RemedyKind; 3] = [RemedyKind::Shorten, RemedyKind::Lengthen, RemedyKind::Open];

/// How many dials are tried, from the conflict outwards.
const MAX_DIALS: usize = 36;

/// How many dials are tried for each further turn of a combination.
const MAX_DIALS_COMBINED: usize = 14;

/// More changes than this make another part.
const MAX_TURNS: usize = 4;

/// Where "at most" is checked, as shares of the way from the least turn to the dial's last rung.
const SPOT_CHECKS: [f64; 4] = [0.125, 0.25, 0.375, 0.5];

/// One turn that plans.
pub struct Single {
    pub turn: Turn,
    /// A value further on, up to which every value that was tried plans too.
    pub holds_to: Option<f64>,
}

pub struct Redesign<'a, 'b> {
    original: &'a Workpiece<'a>,
    /// The constraints that every trial goes without.
    drops: Vec<Change>,
    trials: &'a mut Trials<'b>,
    /// Ruling out every recovery takes several times as long as the plain search, so most trials go without.
    pub moves: Moves,
    known: Vec<(Vec<Turn>, Moves, Finding)>,
}

impl<'a, 'b> Redesign<'a, 'b> {
    pub fn new(original: &'a Workpiece<'a>, drops: Vec<Change>, trials: &'a mut Trials<'b>) -> Self {
        Self { original, drops, trials, moves: Moves::Plain, known: Vec::new() }
    }

    pub fn least_trim(&mut self) -> Option<Turn> {
        self.trials.allow(FOR_TRIM);
        let original = self.original;
        let mut turns = (0..RUNGS).filter_map(|rung| Dial::Trim.turn(rung, original));
        let enough = turns.find(|&turn| self.plans(&[turn]))?;
        self.trials.allow(FOR_TRIM);
        Some(self.narrowed(enough, &[]))
    }

    /// The least shortening, lengthening and opening that each do it alone, the least of them first.
    pub fn singles(&mut self, focus: &[usize]) -> Vec<Single> {
        let mut dials = Dial::near(focus, self.original);
        dials.truncate(MAX_DIALS);
        self.trials.allow(FOR_SINGLE_TURNS);
        let mut found: Vec<Turn> = Vec::new();
        for rung in 0..RUNGS {
            dials.retain(|dial| found.iter().all(|turn| turn.dial.kind() != dial.kind()));
            let original = self.original;
            let turns = dials.iter().filter_map(|dial| dial.turn(rung, original));
            found.extend(turns.filter(|&turn| self.plans(&[turn])));
        }
        let mut singles: Vec<Single> = (KINDS.into_iter())
            .filter_map(|kind| self.least(found.iter().copied().filter(|turn| turn.dial.kind() == kind)))
            .collect();
        singles.sort_by(|a, b| a.turn.share().total_cmp(&b.turn.share()));
        singles
    }

    /// A few turns that plan together, each as small as the others allow.
    pub fn combination(&mut self, focus: &[usize]) -> Option<Vec<Turn>> {
        let mut turns = self.one_by_one().or_else(|| self.all_at_once(focus))?;
        for index in (0..turns.len()).rev() {
            self.trials.allow(FOR_NARROWING);
            let turn = turns.remove(index);
            if !self.plans(&turns) {
                turns.insert(index, self.narrowed(turn, &turns));
            }
        }
        Some(in_order(&turns)).filter(|turns| !turns.is_empty())
    }

    /// Adds, each time, the turn with which the search gets furthest.
    fn one_by_one(&mut self) -> Option<Vec<Turn>> {
        self.trials.allow(FOR_COMBINING);
        let mut turns: Vec<Turn> = Vec::new();
        while let Finding::Blocked(dead_ends) = self.finding(&turns) {
            if turns.len() == MAX_TURNS {
                return None;
            }
            turns.push(self.most_helpful(&turns, &dead_ends)?);
        }
        self.plans(&turns).then_some(turns)
    }

    /// Turns the nearest dials of one kind together, for a move that no one of them frees.
    fn all_at_once(&mut self, focus: &[usize]) -> Option<Vec<Turn>> {
        self.trials.allow(FOR_SINGLE_TURNS);
        let (original, dials) = (self.original, Dial::near(focus, self.original));
        let nearest = |rung: usize, kind: RemedyKind| -> Vec<Turn> {
            let of_kind = dials.iter().filter(|dial| dial.kind() == kind);
            of_kind.filter_map(|dial| dial.turn(rung, original)).take(MAX_TURNS).collect()
        };
        (0..RUNGS).flat_map(|rung| KINDS.map(|kind| nearest(rung, kind))).find(|turns| self.plans(turns))
    }

    fn most_helpful(&mut self, turns: &[Turn], dead_ends: &[DeadEnd]) -> Option<Turn> {
        let bends_left = |dead_ends: &[DeadEnd]| dead_ends.iter().map(|dead_end| dead_end.bends_left).min();
        let mut dials = Dial::near(&blocked_bends(dead_ends, self.original), self.original);
        dials.retain(|dial| turns.iter().all(|turn| !turn.dial.overlaps(*dial)));
        dials.truncate(MAX_DIALS_COMBINED);
        let (mut fewest_left, mut best) = (bends_left(dead_ends), None);
        for (rung, dial) in (0..RUNGS).flat_map(|rung| dials.iter().map(move |dial| (rung, dial))) {
            let Some(turn) = dial.turn(rung, self.original) else { continue };
            match self.finding(&[turns, &[turn]].concat()) {
                Finding::Plans => return Some(turn),
                Finding::Blocked(further) if bends_left(&further) < fewest_left => {
                    (fewest_left, best) = (bends_left(&further), Some(turn));
                }
                _ => {}
            }
        }
        best
    }

    /// The least of `turns`, which all plan, once each is narrowed. Recovery may then allow less still.
    fn least(&mut self, mut turns: impl Iterator<Item = Turn>) -> Option<Single> {
        self.trials.allow(FOR_NARROWING);
        let mut best = self.narrowed(turns.next()?, &[]);
        for turn in turns {
            let rival = if turn.size() < best.size() { Some(turn) } else { turn.below(best.size()) };
            if let Some(rival) = rival.filter(|&rival| self.plans(&[rival])) {
                best = self.narrowed(rival, &[]);
            }
        }
        let moves = std::mem::replace(&mut self.moves, Moves::AsSet);
        self.trials.allow(FOR_NARROWING);
        if let Some(less) = best.below(best.size()).filter(|&less| self.plans(&[less])) {
            best = self.narrowed(less, &[]);
        }
        self.trials.allow(FOR_NARROWING);
        let single = Single { turn: best, holds_to: self.holds_to(best) };
        self.moves = moves;
        Some(single)
    }

    /// Halves the way between no turn and `turn`, which plans together with `others`. So does the result.
    fn narrowed(&mut self, mut turn: Turn, others: &[Turn]) -> Turn {
        let mut failing = 0.0_f64;
        while let Some(less) = (turn.below(failing.midpoint(turn.size()) + 0.5))
            .filter(|less| failing < less.size() && less.size() < turn.size())
            .or_else(|| turn.below(turn.size()).filter(|less| failing < less.size()))
        {
            if self.plans(&[others, &[less]].concat()) {
                turn = less;
            } else {
                failing = less.size();
            }
        }
        turn
    }

    fn holds_to(&mut self, least: Turn) -> Option<f64> {
        let span = least.dial.turn(RUNGS - 1, self.original)?.to - least.to;
        let further = SPOT_CHECKS.map(|share| Turn { to: (least.to + share * span).round(), ..least });
        let last = further[further.len() - 1];
        let all_plan = last.size() > least.size() + 2.0 && further.iter().all(|&turn| self.plans(&[turn]));
        let fails_between = |(turns, moves, finding): &(Vec<Turn>, Moves, Finding)| {
            matches!(turns[..], [turn] if turn.dial == least.dial && (least.size()..last.size()).contains(&turn.size()))
                && *moves == Moves::AsSet
                && !matches!(finding, Finding::Plans)
        };
        (all_plan && !self.known.iter().any(fails_between)).then_some(last.to)
    }

    fn plans(&mut self, turns: &[Turn]) -> bool {
        matches!(self.finding(turns), Finding::Plans)
    }

    fn finding(&mut self, turns: &[Turn]) -> Finding {
        let turns = in_order(turns);
        let moves = if turns.iter().any(|turn| turn.dial == Dial::Trim) { Moves::AsSet } else { self.moves };
        let known = self.known.iter().find(|(known, known_moves, finding)| {
            *known == turns && (*known_moves == moves || matches!(finding, Finding::Plans))
        });
        if let Some((.., finding)) = known {
            return finding.clone();
        }
        let changes: Vec<Change> =
            turns.iter().map(|turn| turn.change()).chain(self.drops.iter().cloned()).collect();
        let finding = try_out(self.original, self.original.machine, &changes, moves, self.trials);
        if !matches!(finding, Finding::Unknown) {
            self.known.push((turns, moves, finding.clone()));
        }
        finding
    }
}

/// The bends at which the ends that get furthest are stuck. The last bend to leave the nozzle stands for the cut.
fn blocked_bends(dead_ends: &[DeadEnd], workpiece: &Workpiece) -> Vec<usize> {
    let fewest = dead_ends.iter().map(|dead_end| dead_end.bends_left).min();
    let furthest = dead_ends.iter().filter(|dead_end| Some(dead_end.bends_left) == fewest);
    let bends = furthest.flat_map(|dead_end| {
        let at_cut =
            if dead_end.tip == End::First { workpiece.formed.bends.len().saturating_sub(1) } else { 0 };
        dead_end.blockers.iter().map(move |blocker| blocker.bend.unwrap_or(at_cut))
    });
    bends.collect()
}
