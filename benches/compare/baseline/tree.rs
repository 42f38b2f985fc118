//! A* over one block of the straightening tree: the paper's sections 4.3, 5.1 and 5.2.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use bendplan_formats::machine::MachineFile;

use super::Stop;
use super::reach::{Pose, Reach, Stroke};
use super::stock::{Made, Stock};

const NODES_BETWEEN_CLOCK_READS: usize = 1024;
const NODES_PER_BLOCK: usize = 1024;
/// The parent of the bends that are straightened first.
const ROOT: u32 = u32::MAX;

/// A reachable sequence.
pub struct Candidate<'a> {
    pub stock: &'a Stock,
    pub cost: f64,
    /// In bending order.
    pub strokes: Vec<Stroke>,
}

pub struct Tree<'a> {
    machine: &'a MachineFile,
    stock: &'a Stock,
    reach: Reach<'a>,
    nodes: Nodes,
    /// The bits of f, which sort as positive numbers do, and the node. The newest of equals comes first.
    open: BinaryHeap<(Reverse<u64>, u32)>,
    pub expanded: usize,
}

/// The straightening of one bend.
#[derive(Clone, Copy)]
struct Node {
    stroke: Stroke,
    parent: u32,
    /// What is left to straighten.
    made: Made,
    /// The paper's g.
    cost: f64,
}

/// In blocks, since the counting allocator would copy one long list each time it grew.
#[derive(Default)]
struct Nodes(Vec<Vec<Node>>);

impl<'a> Tree<'a> {
    pub fn new(machine: &'a MachineFile, stock: &'a Stock, diameter: f64) -> Self {
        let reach = Reach::new(machine, stock, diameter);
        let mut tree =
            Self { machine, stock, reach, nodes: Nodes::default(), open: BinaryHeap::new(), expanded: 0 };
        tree.expand(ROOT);
        tree
    }

    /// The next cheapest sequence, unless it costs `bound` or more. A later call carries on from here.
    pub fn next_within(&mut self, bound: &impl Fn() -> f64, stop: Stop) -> Option<Candidate<'a>> {
        loop {
            let &(Reverse(estimate), index) = self.open.peek()?;
            let is_time_to_ask = self.expanded.is_multiple_of(NODES_BETWEEN_CLOCK_READS);
            if f64::from_bits(estimate) >= bound() || (is_time_to_ask && stop()) {
                return None;
            }
            self.open.pop();
            let node = self.nodes.get(index).expect("an open node is stored");
            if node.made == 0 {
                let path = successors(Some(node), |node| self.nodes.get(node.parent));
                let strokes = path.map(|node| node.stroke).collect();
                return Some(Candidate { stock: self.stock, cost: node.cost, strokes });
            }
            self.expand(index);
        }
    }

    fn expand(&mut self, parent: u32) {
        self.expanded += 1;
        let (machine, stock, later) = (self.machine, self.stock, self.nodes.get(parent).copied());
        let start = Pose { feed: machine.feed.cutter, roll: 0.0, turret: 0.0 };
        let before = later.map_or(stock.finished(), |node| node.made);
        self.reach.latest_strokes(before, |stroke| {
            let travel_to = |pose| travel_cost(machine, stock, stroke.pose, pose);
            let made = before & !(1 << stroke.bend);
            let onward = match later {
                Some(node) => node.cost + travel_to(node.stroke.pose),
                None => travel_to(Pose { feed: start.feed + stock.length, ..stroke.pose }),
            };
            let cost = 1.0 + onward + if made == 0 { travel_to(start) } else { 0.0 };
            let estimate = cost + f64::from(made.count_ones());
            let index = self.nodes.push(Node { stroke, parent, made, cost });
            self.open.push((Reverse(estimate.to_bits()), index));
        });
    }
}

impl Nodes {
    fn get(&self, index: u32) -> Option<&Node> {
        self.0.get(index as usize / NODES_PER_BLOCK)?.get(index as usize % NODES_PER_BLOCK)
    }

    /// Returns its index.
    fn push(&mut self, node: Node) -> u32 {
        if self.0.last().is_none_or(|block| block.len() == NODES_PER_BLOCK) {
            self.0.push(Vec::with_capacity(NODES_PER_BLOCK));
        }
        let last = self.0.len() - 1;
        self.0[last].push(node);
        (last * NODES_PER_BLOCK + self.0[last].len() - 1) as u32
    }
}

/// The paper's equation 1, less its 1.
fn travel_cost(machine: &MachineFile, stock: &Stock, from: Pose, to: Pose) -> f64 {
    machine.cost.feed * (to.feed - from.feed).abs() / stock.length
        + machine.cost.roll * (to.roll - from.roll).abs() / 90.0
        + machine.cost.turret * (to.turret - from.turret).abs() / 180.0
}
