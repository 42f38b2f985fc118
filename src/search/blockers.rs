//! Why there is no sequence: what stops the orders that get furthest.

use std::collections::{BTreeMap, BTreeSet};

use bendplan_formats::sequence::End;

use super::evidence::Tried;
use super::graph::Graph;
use crate::collision::{Collider, Hit};
use crate::machine::Axis;
use crate::program::BlockedMove;

/// Where straightening the part gets stuck, with one end as the tip.
#[derive(Debug, Clone)]
pub struct DeadEnd {
    pub tip: End,
    /// What stops the states with the fewest bends left.
    pub blockers: BTreeSet<Blocker>,
    /// One move for each blocker that is a collision.
    pub moves: BTreeMap<Blocker, BlockedMove>,
    pub bends_left: usize,
    /// What becomes `moves` once the search has ended.
    tried: Vec<(Blocker, Tried)>,
}

/// One reason that a step cannot be taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Blocker {
    /// The index of the bend being made or approached; none for the cut.
    pub bend: Option<usize>,
    pub cause: Cause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// The stroke collides.
    Stroke(Hit),
    /// An axis collides on the way there.
    Travel(Axis, Hit),
    /// The wire would have to go back, and the machine cannot retract.
    Retraction,
    /// The cut would draw the last bend into the guide.
    Guide,
    /// No tool's range allows the angle.
    ToolRange,
    /// No position of the axes brings the bend onto a tool.
    Reach,
    /// The constraints put an earlier plane's bend after it.
    Constraint,
}

impl Cause {
    /// What the wire comes too near, if this is a collision.
    pub fn hit(self) -> Option<Hit> {
        if let Self::Stroke(hit) | Self::Travel(_, hit) = self { Some(hit) } else { None }
    }
}

impl DeadEnd {
    pub(super) fn new(tip: End) -> Self {
        Self {
            tip,
            blockers: BTreeSet::new(),
            moves: BTreeMap::new(),
            bends_left: usize::MAX,
            tried: Vec::new(),
        }
    }

    /// Takes the account of a wider search if that got further.
    pub(super) fn advance(&mut self, wider: Self) {
        if wider.bends_left < self.bends_left {
            *self = wider;
        }
    }

    pub(super) fn record(&mut self, bends_left: usize, blocker: Blocker, tried: Option<Tried>) {
        if bends_left < self.bends_left {
            self.bends_left = bends_left;
            self.blockers.clear();
            self.tried.clear();
        }
        if bends_left == self.bends_left && self.blockers.insert(blocker) {
            self.tried.extend(tried.map(|tried| (blocker, tried)));
        }
    }

    pub(super) fn with_moves(mut self, graph: &Graph<impl Collider>) -> Self {
        let moves = self.tried.drain(..);
        self.moves = moves
            .filter_map(|(blocker, tried)| Some((blocker, tried.blocked_move(blocker.cause, graph)?)))
            .collect();
        self
    }
}
