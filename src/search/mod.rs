//! The cheapest free programs, by A* over bend orders.
//!
//! The search runs backwards, straightening the finished part. Forwards, a bend that was skipped may turn out
//! to be out of reach only many bends later; backwards, every bend that can be undone is near the nozzle, and
//! the fullest shape, which collides most, is checked first.

mod blockers;
mod engine;
mod graph;
mod stage;
#[cfg(test)]
mod tests;
mod transit;

use bendplan_formats::machine::MachineFile;

pub use blockers::{Blocker, Cause, DeadEnd};

use crate::collision::Collider;
use crate::machine::Formed;
use crate::program::Program;
use engine::{Engine, Progress, Strategy};
use graph::Graph;

/// The search gives up, as it does at the time limit, when its tables reach about this size.
const MAX_BYTES: usize = 1 << 30;

/// How a search ended.
#[derive(Debug)]
pub enum Outcome {
    /// The cheapest distinct orders, ranked: as many as were asked for, or all that exist.
    Solved(Vec<Program>),
    /// No order is free. Says where each starting end gets stuck.
    Infeasible(Vec<DeadEnd>),
    /// Stopped early, with the ranks proven so far, or else the best checked program if there is one.
    Stopped { proven: Vec<Program>, unproven: Option<Program> },
}

/// Finds the `top` cheapest orders. `stop` is asked between steps.
pub fn search(
    machine: &MachineFile,
    formed: &Formed,
    collider: &impl Collider,
    top: usize,
    stop: impl Fn() -> bool,
) -> Outcome {
    let mut graph = Graph::new(machine, formed, collider);
    let mut exact = Engine::new(&mut graph, Strategy::Cheapest, top);
    // A greedy dive runs beside A* until it has one program, so that a stop rarely leaves nothing.
    let mut dive = Engine::new(&mut graph, Strategy::Deepest, 1);
    let (mut proven, mut unproven) = (Vec::new(), None);
    while !stop() && graph.bytes() + exact.bytes() + dive.bytes() < MAX_BYTES {
        if proven.is_empty() && unproven.is_none() {
            match dive.step(&mut graph) {
                Progress::Found(program) => unproven = Some(program),
                Progress::Exhausted => return Outcome::Infeasible(dive.dead_ends()),
                Progress::Going => {}
            }
        }
        match exact.step(&mut graph) {
            Progress::Found(program) => proven.push(program),
            Progress::Exhausted if proven.is_empty() => return Outcome::Infeasible(exact.dead_ends()),
            Progress::Exhausted => return Outcome::Solved(proven),
            Progress::Going => {}
        }
        if proven.len() == top {
            return Outcome::Solved(proven);
        }
    }
    Outcome::Stopped { unproven: unproven.filter(|_| proven.is_empty()), proven }
}
