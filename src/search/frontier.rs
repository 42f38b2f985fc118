//! The steps that wait to be taken, and the order in which each strategy takes them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::NodeId;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// A*: programs come out cheapest first.
    Cheapest,
    /// Always go on from the fewest bends left: some program comes out soon.
    Deepest,
    /// Take the best step at each depth in turn, again and again: better programs come out as the sweeps widen.
    Sweeping,
}

/// A way to extend a suffix, not yet checked. Fields are in order of priority.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    /// No program that takes this step is cheaper.
    pub bound: u64,
    pub bends_left: usize,
    pub suffix: usize,
    /// None for the home position.
    pub node: Option<NodeId>,
    /// Which of the transits from there.
    pub way: u8,
    /// Whether the direct travel was blocked, and this is priced by its detour.
    pub detours: bool,
}

pub struct Frontier {
    pub strategy: Strategy,
    /// One for each number of bends left, or a single one for A*.
    heaps: Vec<BinaryHeap<Reverse<Candidate>>>,
    /// The heap to take from next.
    depth: usize,
    len: usize,
}

impl Frontier {
    pub fn new(strategy: Strategy, bends: usize) -> Self {
        let heaps = if strategy == Strategy::Cheapest { 1 } else { bends + 1 };
        Self { strategy, heaps: (0..heaps).map(|_| BinaryHeap::new()).collect(), depth: heaps - 1, len: 0 }
    }

    pub fn push(&mut self, candidate: Candidate) {
        let depth = candidate.bends_left.min(self.heaps.len() - 1);
        self.heaps[depth].push(Reverse(candidate));
        self.depth = self.depth.min(depth);
        self.len += 1;
    }

    pub fn pop(&mut self) -> Option<Candidate> {
        self.len = self.len.checked_sub(1)?;
        let count = self.heaps.len();
        let onward = if self.strategy == Strategy::Sweeping { count - 1 } else { 1 };
        while self.heaps[self.depth].is_empty() {
            self.depth = (self.depth + onward) % count;
        }
        self.heaps[self.depth].pop().map(|best| best.0)
    }

    /// Ends a sweep, so that the next starts from the cut.
    pub fn start_over(&mut self) {
        self.depth = self.heaps.len() - 1;
    }

    /// The least bound that waits, for A*.
    pub fn least_bound(&self) -> Option<u64> {
        self.heaps[0].peek().map(|best| best.0.bound)
    }

    /// A heap holds up to twice the room that it uses.
    pub fn bytes(&self) -> usize {
        2 * self.len * size_of::<Candidate>()
    }
}
