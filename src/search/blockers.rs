//! Why there is no sequence: what stops the orders that get furthest.

use std::collections::BTreeSet;

use bendplan_formats::sequence::End;

use crate::collision::Hit;
use crate::machine::Axis;

/// Where straightening the part gets stuck, with one end as the tip.
#[derive(Debug, Clone)]
pub struct DeadEnd {
    pub tip: End,
    /// What stops the states with the fewest bends left.
    pub blockers: BTreeSet<Blocker>,
    bends_left: usize,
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

impl DeadEnd {
    pub(super) fn new(tip: End) -> Self {
        Self { tip, blockers: BTreeSet::new(), bends_left: usize::MAX }
    }

    /// Takes the account of a wider search if that got further.
    pub(super) fn advance(&mut self, wider: Self) {
        if wider.bends_left < self.bends_left {
            *self = wider;
        }
    }

    pub(super) fn record(&mut self, bends_left: usize, blocker: Blocker) {
        if bends_left < self.bends_left {
            self.bends_left = bends_left;
            self.blockers.clear();
        }
        if bends_left == self.bends_left {
            self.blockers.insert(blocker);
        }
    }
}
