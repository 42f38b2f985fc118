//! The paper's algorithm (its sections 4 and 5), with none of the planner's code.
//!
//! It has the planner's machine, cost and choices of end, tool and side. Where the paper is silent or
//! wasteful, the reading that is faster is taken:
//!
//! - The path matrix is never stored. A sub-problem makes its rows as A* reaches them.
//! - When all the best candidates collide, the searches resume for the next best. They do not start again.
//! - A candidate is checked from its last bend, and dropped at its first collision.
//!
//! As in the paper, only strokes are checked, at samples, and each candidate is checked afresh.

mod bodies;
mod collision;
mod program;
mod reach;
mod stock;
mod tree;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use bendplan_formats::sequence::{Part, Sequence};
use rayon::prelude::*;

pub use bodies::Machine;
use collision::Checker;
use stock::Stock;
use tree::{Candidate, Tree};

/// The paper's m, in its first case study.
const SHORTLIST: usize = 30;

pub struct Outcome {
    /// Free at every sample, cheapest first.
    pub programs: Vec<Sequence>,
    pub was_stopped: bool,
    /// Taken from the open lists and expanded.
    pub nodes: usize,
    /// Strokes checked, each at all its samples or up to its first collision.
    pub queries: usize,
}

/// Says whether time or memory has run out.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Candidates that are not checked yet, cheapest first.
struct Pool<'a> {
    candidates: Mutex<Vec<Candidate<'a>>>,
    /// The bits of the m-th best cost, apart from the lock since every node reads it.
    bound: AtomicU64,
}

/// Finds the `wanted` cheapest programs, or as many as there are.
pub fn plan(machine: &Machine, part: &Part, diameter: f64, wanted: usize, stop: Stop) -> Outcome {
    // Four sub-problems are the fastest split in the paper's Table 11.
    let stocks = Stock::every_way_in(part);
    let mut trees = stocks.each_ref().map(|stock| Tree::new(&machine.file, stock, diameter));
    let (pool, checker) = (Pool::new(), Checker::new(machine, diameter));
    let mut programs = Vec::new();
    let was_stopped = loop {
        trees.par_iter_mut().for_each(|tree| {
            while let Some(candidate) = tree.next_within(&|| pool.bound(), stop) {
                pool.insert(candidate);
            }
        });
        if stop() {
            break true;
        }
        let shortlist: Vec<_> = pool.edit(|all| all.drain(..all.len().min(SHORTLIST)).collect());
        let mut rest = shortlist.as_slice();
        while programs.len() < wanted
            && let Some(index) = rest.par_iter().position_first(|each| checker.is_free(each))
        {
            programs.push(program::sequence(&machine.file, &rest[index], programs.len() + 1));
            rest = &rest[index + 1..];
        }
        if programs.len() == wanted || shortlist.is_empty() {
            break false;
        }
    };
    let nodes = trees.iter().map(|tree| tree.expanded).sum();
    Outcome { programs, was_stopped, nodes, queries: checker.strokes_checked() }
}

impl<'a> Pool<'a> {
    fn new() -> Self {
        Self { candidates: Mutex::default(), bound: f64::INFINITY.to_bits().into() }
    }

    fn bound(&self) -> f64 {
        f64::from_bits(self.bound.load(Ordering::Relaxed))
    }

    fn insert(&self, candidate: Candidate<'a>) {
        self.edit(|all| all.insert(all.partition_point(|other| other.cost <= candidate.cost), candidate));
    }

    /// Keeps the bound in step with the candidates.
    fn edit<T>(&self, change: impl FnOnce(&mut Vec<Candidate<'a>>) -> T) -> T {
        let mut all = self.candidates.lock().expect("no search panics");
        let result = change(&mut all);
        let bound = all.get(SHORTLIST - 1).map_or(f64::INFINITY, |last| last.cost);
        self.bound.store(bound.to_bits(), Ordering::Relaxed);
        result
    }
}
