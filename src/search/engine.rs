//! Best-first search from the cut back to straight wire. A step is checked for collisions only when it is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, NodeId, StageId};
use super::stage::Stage;
use super::transit::{Route, Transit};
use super::{Blocker, Cause, DeadEnd};
use crate::collision::Collider;
use crate::machine::{EPSILON, Pose};
use crate::program::{Move, Operation, Program};

/// Costs closer than this are a tie, which goes to the program nearest completion.
const COST_QUANTUM: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// A*: programs come out cheapest first.
    Cheapest,
    /// Always go on from the fewest bends left: some program comes out soon.
    Deepest,
}

pub enum Progress {
    Going,
    Found(Program),
    Exhausted,
}

/// The end of a program, checked from `node`'s first stroke to the cut.
struct Suffix {
    /// None for the empty suffix, which is only the cut.
    head: Option<Head>,
    /// The wire before it.
    stage: StageId,
    cost: f64,
    /// Suffixes with one order of bends have one number.
    order: usize,
}

struct Head {
    node: NodeId,
    /// From the node's last stroke to the start of `rest`.
    route: Route,
    rest: usize,
}

/// A way to extend a suffix, not yet checked. Fields are in order of priority.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    priority: [u64; 2],
    suffix: usize,
    /// None for the home position.
    node: Option<NodeId>,
    /// Which of the transits from there.
    way: usize,
}

pub struct Engine {
    strategy: Strategy,
    /// How many distinct orders may pass through a node: more could not be among the best.
    top: usize,
    queue: BinaryHeap<Reverse<Candidate>>,
    suffixes: Vec<Suffix>,
    orders: FxHashMap<(usize, usize), usize>,
    /// The orders that have passed through each node, or reached home.
    visited: FxHashSet<(Option<NodeId>, usize)>,
    visits: Vec<usize>,
    dead_ends: Vec<DeadEnd>,
}

impl Engine {
    pub fn new(graph: &mut Graph<impl Collider>, strategy: Strategy, top: usize) -> Self {
        let mut engine = Self {
            strategy,
            top,
            queue: BinaryHeap::new(),
            suffixes: Vec::new(),
            orders: FxHashMap::default(),
            visited: FxHashSet::default(),
            visits: Vec::new(),
            dead_ends: graph.blanks.iter().map(|blank| DeadEnd::new(blank.tip)).collect(),
        };
        let feed = graph.machine.feed;
        for (blank, flipped) in [(0, false), (0, true), (1, false), (1, true)] {
            let sites = &graph.blanks[blank].sites;
            let root = sites.last().map(|site| site.arc.start);
            if root.is_some_and(|root| graph.blanks[blank].length + feed.cutter + EPSILON < root + feed.guide)
            {
                engine.dead_ends[blank].record(sites.len(), Blocker { bend: None, cause: Cause::Guide });
                continue;
            }
            let stage = graph.stage_id(Stage::finished(blank, flipped, sites.len()));
            engine.expand(graph, Suffix { head: None, stage, cost: 0.0, order: 0 });
        }
        engine
    }

    /// Takes the most promising candidate.
    pub fn step(&mut self, graph: &mut Graph<impl Collider>) -> Progress {
        let Some(Reverse(Candidate { suffix: rest, node, way, .. })) = self.queue.pop() else {
            return Progress::Exhausted;
        };
        if node.is_some_and(|node| self.visits[node] >= self.top) {
            return Progress::Going;
        }
        let Suffix { stage, cost, mut order, .. } = self.suffixes[rest];
        let bend = node.map(|node| bend_of(graph, node));
        if let Some(bend) = bend {
            let fresh = self.orders.len() + 1;
            order = *self.orders.entry((order, bend)).or_insert(fresh);
        }
        if self.visited.contains(&(node, order)) {
            return Progress::Going;
        }
        if let Some(Err(cause)) = node.map(|node| graph.check_strokes(node)) {
            self.record(graph, stage, Blocker { bend, cause });
            return Progress::Going;
        }
        let from = self.departure(graph, node, rest);
        let Some(transit) = self.transits(graph, from, rest).nth(way) else { return Progress::Going };
        let route = match graph.route(stage, from, transit) {
            Ok(route) => route,
            Err(cause) => {
                self.record(graph, stage, Blocker { bend: self.first_bend(graph, rest), cause });
                return Progress::Going;
            }
        };
        self.visited.insert((node, order));
        let Some(node) = node else { return Progress::Found(self.program(graph, route, rest)) };
        self.visits[node] += 1;
        let cost = cost + transit.cost(&graph.tariff) + graph.nodes[node].cost;
        let stage = graph.stage_before(node);
        self.expand(graph, Suffix { head: Some(Head { node, route, rest }), stage, cost, order });
        Progress::Going
    }

    pub fn dead_ends(self) -> Vec<DeadEnd> {
        self.dead_ends
    }

    /// Roughly how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.queue.capacity() * size_of::<Candidate>()
            + self.suffixes.capacity() * size_of::<Suffix>()
            + (self.orders.capacity() + self.visited.capacity()) * 32
    }

    fn expand(&mut self, graph: &mut Graph<impl Collider>, suffix: Suffix) {
        let (id, stage) = (self.suffixes.len(), suffix.stage);
        self.suffixes.push(suffix);
        let Some(root) = graph.stages[stage].sites().next() else {
            return self.offer(graph, None, id);
        };
        let arrivals = graph.arrivals(stage);
        self.visits.resize(graph.nodes.len(), 0);
        if graph.nodes[arrivals.clone()].first().is_none_or(|node| node.site != root) {
            let site = &graph.blank(stage).sites[root];
            let cause = if site.methods.is_empty() { Cause::ToolRange } else { Cause::Reach };
            // Nothing lies between this bend and the feeder, so no other order can bring it within reach.
            return self.record(graph, stage, Blocker { bend: Some(site.bend), cause });
        }
        for node in arrivals {
            match graph.nodes[node].blocked() {
                Some(cause) => self.record(graph, stage, Blocker { bend: Some(bend_of(graph, node)), cause }),
                None if self.visits[node] < self.top => self.offer(graph, Some(node), id),
                None => {}
            }
        }
    }

    fn offer(&mut self, graph: &Graph<impl Collider>, node: Option<NodeId>, suffix: usize) {
        let Suffix { stage, cost, .. } = self.suffixes[suffix];
        let earlier = node.map_or(0.0, |node| graph.nodes[node].cost + graph.nodes[node].estimate);
        let bends_left = graph.stages[stage].count() as u64;
        let from = self.departure(graph, node, suffix);
        for (way, transit) in self.transits(graph, from, suffix).enumerate() {
            if !transit.is_possible(graph.machine) {
                self.record(
                    graph,
                    stage,
                    Blocker { bend: self.first_bend(graph, suffix), cause: Cause::Retraction },
                );
                continue;
            }
            let bound = ((cost + transit.cost(&graph.tariff) + earlier) / COST_QUANTUM).round() as u64;
            let priority = match self.strategy {
                Strategy::Cheapest => [bound, bends_left],
                Strategy::Deepest => [bends_left, bound],
            };
            self.queue.push(Reverse(Candidate { priority, suffix, node, way }));
        }
    }

    fn departure(&self, graph: &Graph<impl Collider>, node: Option<NodeId>, suffix: usize) -> Pose {
        let spin = graph.stages[self.suffixes[suffix].stage].spin();
        node.map_or(Pose::home(graph.machine, spin), |node| graph.nodes[node].last_pose())
    }

    /// The ways from `from` to the start of a suffix. The cut needs only the feed to be in place.
    fn transits<C: Collider>(
        &self,
        graph: &Graph<C>,
        from: Pose,
        suffix: usize,
    ) -> impl Iterator<Item = Transit> + use<C> {
        let suffix = &self.suffixes[suffix];
        let cut = Pose { feed: graph.machine.feed.cutter + graph.blank(suffix.stage).length, ..from };
        let to = suffix.head.as_ref().map_or(cut, |head| graph.nodes[head.node].first_pose());
        Transit::between(graph.machine, from, to)
    }

    fn first_bend(&self, graph: &Graph<impl Collider>, suffix: usize) -> Option<usize> {
        self.suffixes[suffix].head.as_ref().map(|head| bend_of(graph, head.node))
    }

    fn record(&mut self, graph: &Graph<impl Collider>, stage: StageId, blocker: Blocker) {
        let stage = &graph.stages[stage];
        self.dead_ends[stage.blank].record(stage.count(), blocker);
    }

    /// Reads a whole suffix forwards, adding up travel so that endless axes get absolute positions.
    fn program(&self, graph: &Graph<impl Collider>, from_home: Route, suffix: usize) -> Program {
        let mut pose = Pose::home(graph.machine, 0.0);
        let mut follow = |route: &Route, moves: &mut Vec<Move>| {
            for (axis, travel) in route.legs() {
                pose = pose.with(axis, pose.get(axis) + travel);
                moves.push(Move::Travel(axis, pose.get(axis)));
            }
        };
        let (mut operations, mut moves) = (Vec::new(), Vec::new());
        let mut suffix = &self.suffixes[suffix];
        follow(&from_home, &mut moves);
        while let Some(head) = &suffix.head {
            let node = &graph.nodes[head.node];
            let mut between = node.checked.iter().flatten().flatten();
            for &(_, stroke) in &node.setup {
                moves.push(Move::Stroke(stroke));
                between.next().into_iter().for_each(|route| follow(route, &mut moves));
            }
            operations
                .push(Operation { bend: Some(bend_of(graph, head.node)), moves: std::mem::take(&mut moves) });
            follow(&head.route, &mut moves);
            suffix = &self.suffixes[head.rest];
        }
        operations.push(Operation { bend: None, moves });
        let blank = graph.blank(suffix.stage);
        Program { tip: blank.tip, cut_length: blank.length, operations }
    }
}

fn bend_of(graph: &Graph<impl Collider>, node: NodeId) -> usize {
    let node = &graph.nodes[node];
    graph.blank(node.stage).sites[node.site].bend
}
