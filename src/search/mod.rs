//! The cheapest free programs, by A* over bend orders.
//!
//! The search runs backwards, straightening the finished part. Forwards, a bend that was skipped may turn out
//! to be out of reach only many bends later; backwards, every bend that can be undone is near the nozzle, and
//! the fullest shape, which collides most, is checked first.

mod blockers;
mod detour;
mod engine;
mod evidence;
mod frontier;
mod graph;
mod relaxed;
mod rules;
mod stage;
#[cfg(test)]
mod tests;
mod transit;

use bendplan_formats::Keyword;
use bendplan_formats::machine::{MachineFile, Rolls};
use bendplan_formats::sequence::{Recovery, Trim};

pub use blockers::{Blocker, Cause, DeadEnd};
pub use rules::{Rules, candidate_orders};

use crate::collision::Collider;
use crate::machine::{Formed, Shop};
use crate::program::Program;
use engine::{Engine, Step};
use frontier::Strategy;
use graph::Graph;
use relaxed::Strokes;

/// The search gives up, as it does at the time limit, when its tables reach about this size.
const MAX_BYTES: usize = 1 << 30;

/// Other starting rolls are tried this many degrees apart.
const START_ROLL_STEP: usize = 15;

/// Most parts are solved within this many steps of A*, and need no dive.
const STEPS_BEFORE_DIVING: usize = 300;

/// A* has this many steps to itself before the first program is improved on, and then three in four.
const STEPS_BEFORE_IMPROVING: usize = 50_000;

/// The allowed trim is tried in this many even steps, the shortest first.
const TRIM_STEPS: u8 = 8;

/// What is to be searched.
pub struct Problem<'a, C> {
    pub shop: &'a Shop<'a>,
    pub formed: &'a Formed,
    pub rules: &'a Rules,
    pub collider: &'a C,
    /// How many distinct orders are wanted.
    pub top: usize,
}

/// How a search ended.
#[derive(Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    /// The recoveries over which the verdict holds.
    pub searched: Vec<Recovery>,
    /// Whether it was stopped with more to search.
    pub stopped: bool,
    pub progress: Progress,
}

/// How far a search has come. Values are in the objective's terms.
#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    /// States expanded.
    pub nodes: usize,
    /// Whole moves checked for collisions.
    pub queries: usize,
    /// Of the best checked program.
    pub best: Option<f64>,
    /// What no program can beat, with the moves that are being tried.
    pub lower_bound: f64,
}

#[derive(Debug)]
pub enum Verdict {
    /// The cheapest distinct orders, ranked. Never empty.
    Optimal(Vec<Program>),
    /// A checked program, and a value of the objective that none can beat.
    Unproven(Program, f64),
    /// No order is free. Says where each starting end gets stuck.
    Infeasible(Vec<DeadEnd>),
    /// Stopped with nothing found and nothing ruled out.
    Unknown,
}

/// The moves that one attempt may use.
#[derive(Debug, Clone, Copy, Default)]
struct Scope {
    /// This recovery and those before it.
    widest: Option<Recovery>,
    trim: Trim,
}

/// Searches with the plain moves, and then with each recovery added in turn until there is a program.
/// `stop` is asked between steps.
pub fn search(problem: &Problem<impl Collider>, mut stop: impl FnMut(&Progress) -> bool) -> Outcome {
    let (mut outcome, mut travel_was_blocked) =
        attempt(problem, Scope::default(), Progress::default(), &mut stop);
    let mut strokes = Strokes::Possible;
    for scope in recovery_scopes(problem) {
        let Verdict::Infeasible(dead_ends) = &mut outcome.verdict else { break };
        let can_help = match scope.widest {
            Some(Recovery::OverFeed | Recovery::Park) => travel_was_blocked,
            Some(Recovery::StartRoll) => start_roll_matters(problem.shop.machine),
            _ => true,
        };
        // Detours and starting rolls have the same strokes, and so the same relaxation.
        if scope.widest == Some(Recovery::OverFeed) || scope.allows(Recovery::TwoStage) {
            let Some(answer) = relaxed::strokes(problem, scope, &mut outcome.progress, &mut stop) else {
                return Outcome { stopped: true, ..outcome };
            };
            strokes = answer;
        }
        if can_help && matches!(strokes, Strokes::Possible) {
            let (wider, blocked) = attempt(problem, scope, outcome.progress, &mut stop);
            outcome.progress = wider.progress;
            travel_was_blocked |= blocked;
            match wider.verdict {
                Verdict::Unknown => return Outcome { stopped: true, ..outcome },
                Verdict::Infeasible(further) => {
                    dead_ends.iter_mut().zip(further).for_each(|(known, new)| known.advance(new))
                }
                _ => return wider,
            }
        }
        // Trim is searched only once its longest length has been.
        if scope.widest != Some(Recovery::Trim) || scope.trim.tail == problem.rules.trim {
            outcome.searched = scope.recoveries();
        }
    }
    // Travel that a detour might have cleared is not the reason, if a stroke behind it is blocked anyway.
    if let (Verdict::Infeasible(dead_ends), Strokes::Blocked(further)) = (&mut outcome.verdict, strokes) {
        dead_ends.iter_mut().zip(further).for_each(|(known, new)| known.advance(new));
    }
    outcome
}

fn recovery_scopes(problem: &Problem<impl Collider>) -> Vec<Scope> {
    let rules = problem.rules;
    let moves = Recovery::ALL.iter().filter(|&&recovery| rules.recovery && recovery != Recovery::Trim);
    let mut scopes: Vec<Scope> =
        moves.map(|&recovery| Scope { widest: Some(recovery), ..Scope::default() }).collect();
    for step in (1..=TRIM_STEPS).filter(|_| rules.recovery && rules.trim > 0.0) {
        let length = rules.trim * (f64::from(step) / f64::from(TRIM_STEPS));
        let trim = |lead, tail| Scope { widest: Some(Recovery::Trim), trim: Trim { lead, tail } };
        // More wire at the tip only adds collisions, unless the first bend lies behind a cutter that it cannot pass again.
        if problem.shop.machine.feed.retract {
            scopes.push(trim(0.0, length));
        } else {
            scopes.extend([trim(length, 0.0), trim(0.0, length), trim(length, length)]);
        }
    }
    scopes
}

/// Wire that turns endlessly reaches every orientation anyway, and an axis that is locked reaches no other.
fn start_roll_matters(machine: &MachineFile) -> bool {
    machine.roll.range.map_or(machine.rolls == Rolls::Head, |range| range.min < range.max)
}

/// Also says whether any travel collided, without which no detour can help.
fn attempt(
    problem: &Problem<impl Collider>,
    scope: Scope,
    earlier: Progress,
    stop: &mut impl FnMut(&Progress) -> bool,
) -> (Outcome, bool) {
    let mut graph = Graph::new(problem, scope);
    let mut exact = Engine::new(&mut graph, Strategy::Cheapest, problem.top);
    // A greedy dive runs beside A* until it has one program, and later improves on it, in case of a stop.
    let mut dive = Engine::new(&mut graph, Strategy::Deepest, 1);
    let (mut proven, mut unproven) = (Vec::new(), None);
    let (mut progress, mut steps) = (earlier, 0_usize);
    let value = |program: &Program| program.value(problem.shop.machine, problem.rules.objective);
    let (verdict, stopped) = loop {
        progress.lower_bound = exact.lower_bound(&graph);
        if stop(&progress) || graph.bytes() + exact.bytes() + dive.bytes() > MAX_BYTES {
            break match unproven {
                _ if !proven.is_empty() => (Verdict::Optimal(proven), true),
                Some(program) => (Verdict::Unproven(program, progress.lower_bound), true),
                None => (Verdict::Unknown, true),
            };
        }
        steps += 1;
        let improves = steps > STEPS_BEFORE_IMPROVING && steps.is_multiple_of(3);
        if proven.is_empty() && (unproven.is_none() && steps > STEPS_BEFORE_DIVING || improves) {
            match dive.step(&mut graph) {
                Step::Found(program) => (progress.best, unproven) = (Some(value(&program)), Some(program)),
                Step::Exhausted if unproven.is_none() => {
                    break (Verdict::Infeasible(dive.dead_ends(&graph)), false);
                }
                Step::Exhausted | Step::Going => {}
            }
        }
        match exact.step(&mut graph) {
            Step::Found(program) => proven.push(program),
            Step::Exhausted if proven.is_empty() => {
                break (Verdict::Infeasible(exact.dead_ends(&graph)), false);
            }
            Step::Exhausted => break (Verdict::Optimal(proven), false),
            Step::Going => {}
        }
        progress.best = proven.first().map(value).or(progress.best);
        progress.nodes = earlier.nodes + exact.expanded() + dive.expanded();
        progress.queries = earlier.queries + graph.queries.get();
        if proven.len() == problem.top {
            break (Verdict::Optimal(proven), false);
        }
    };
    (Outcome { verdict, searched: scope.recoveries(), stopped, progress }, graph.travel_was_blocked)
}

impl Scope {
    fn allows(&self, recovery: Recovery) -> bool {
        self.widest >= Some(recovery)
    }

    fn recoveries(&self) -> Vec<Recovery> {
        Recovery::ALL.iter().copied().filter(|&recovery| self.allows(recovery)).collect()
    }
}
