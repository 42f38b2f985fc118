//! Best-first search from the cut back to straight wire. A step is checked for collisions only when it is taken.

use bendplan_formats::sequence::Recovery;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::Tried;
use super::frontier::{Candidate, Frontier, Strategy};
use super::graph::{COST_OF_A_FALLBACK, Graph, NodeId, StageId};
use super::stage::{Portion, Stage};
use super::transit::{Route, Transit};
use super::{Blocker, Cause, DeadEnd, START_ROLL_STEP, detour, start_roll_matters};
use crate::collision::Collider;
use crate::machine::{self, EPSILON, Pose};
use crate::program::{Move, Operation, Program};

/// Costs closer than this are a tie, which goes to the program nearest completion.
const COST_QUANTUM: f64 = 1e-9;

pub enum Step {
    Going,
    Found(Program),
    Exhausted,
}

/// The end of a program, checked from a node's first stroke to the cut.
struct Suffix {
    /// None for the empty suffix, which is only the cut.
    head: Option<(NodeId, Link)>,
    /// The wire before it.
    stage: StageId,
    cost: f64,
    /// Suffixes with one order of bends have one number.
    order: usize,
}

/// The checked travel to the start of a suffix.
struct Link {
    route: Route,
    recovery: Vec<Recovery>,
    suffix: usize,
}

pub struct Engine {
    /// How many distinct orders may pass through a node: more could not be among the best.
    top: usize,
    queue: Frontier,
    /// The bound of the best program found. Only a sweep looks for a better one.
    ceiling: u64,
    suffixes: Vec<Suffix>,
    orders: FxHashMap<(usize, usize), usize>,
    /// The orders that have passed through each node, or reached home.
    visited: FxHashSet<(Option<NodeId>, usize)>,
    /// For each node, how often it has been passed, and the bound of the latest time.
    visits: Vec<(usize, u64)>,
    dead_ends: Vec<DeadEnd>,
}

impl Engine {
    pub fn new(graph: &mut Graph<impl Collider>, strategy: Strategy, top: usize) -> Self {
        let mut engine = Self {
            top,
            queue: Frontier::new(strategy, graph.blanks[0].sites.len()),
            ceiling: u64::MAX,
            suffixes: Vec::new(),
            orders: FxHashMap::default(),
            visited: FxHashSet::default(),
            visits: Vec::new(),
            dead_ends: graph.blanks.iter().map(|blank| DeadEnd::new(blank.tip)).collect(),
        };
        let feed = graph.machine.feed;
        let any_roll = graph.scope.allows(Recovery::StartRoll) && start_roll_matters(graph.machine);
        for index in 0..graph.blanks.len() {
            let blank = &graph.blanks[index];
            let (sites, root) =
                (blank.sites.len(), blank.sites.last().map(|site| site.whole.last_arc().start));
            if root.is_some_and(|root| blank.length + feed.cutter + EPSILON < root + feed.guide) {
                engine.dead_ends[index].record(sites, Blocker { bend: None, cause: Cause::Guide }, None);
                continue;
            }
            for spin in (0..360).step_by(if any_roll { START_ROLL_STEP } else { 180 }) {
                let stage = graph.stage_id(Stage::finished(index, spin, sites));
                engine.expand(graph, Suffix { head: None, stage, cost: 0.0, order: 0 });
            }
        }
        engine
    }

    /// Takes the most promising candidate.
    pub fn step(&mut self, graph: &mut Graph<impl Collider>) -> Step {
        let Some(candidate) = self.queue.pop() else { return Step::Exhausted };
        let Candidate { node, bound, .. } = candidate;
        if self.queue.strategy == Strategy::Sweeping && node.is_none() {
            self.queue.start_over();
        }
        if !self.is_wanted(node, bound) {
            return Step::Going;
        }
        let Suffix { cost, mut order, .. } = self.suffixes[candidate.suffix];
        if let Some(node) =
            node.filter(|&node| self.top > 1 && graph.nodes[node].portion != Portion::FirstHalf)
        {
            let fresh = self.orders.len() + 1;
            order = *self.orders.entry((order, graph.bend_of(node))).or_insert(fresh);
        }
        if self.visited.contains(&(node, order)) {
            return Step::Going;
        }
        if let Some((node, Err(cause))) = node.map(|node| (node, graph.check_strokes(node))) {
            self.record_strokes(graph, node, cause);
            return Step::Going;
        }
        let Some(link) = self.link(graph, candidate) else { return Step::Going };
        if self.top > 1 {
            self.visited.insert((node, order));
        }
        let Some(node) = node else {
            if self.queue.strategy != Strategy::Cheapest {
                (self.queue.strategy, self.ceiling) = (Strategy::Sweeping, bound);
                self.queue.start_over();
            }
            return Step::Found(self.program(graph, &link));
        };
        self.visits[node] = (self.visits[node].0 + 1, bound);
        let cost = cost + link.route.cost(&graph.tariff) + graph.nodes[node].cost;
        let stage = graph.stage_before(node);
        self.expand(graph, Suffix { head: Some((node, link)), stage, cost, order });
        Step::Going
    }

    /// What no program that is still to come can beat, for the cheapest-first strategy.
    pub fn lower_bound(&self, graph: &Graph<impl Collider>) -> f64 {
        let least = self.queue.least_bound().map_or(0.0, |bound| bound as f64 * COST_QUANTUM);
        graph.fixed_cost + least % COST_OF_A_FALLBACK
    }

    pub fn expanded(&self) -> usize {
        self.suffixes.len()
    }

    pub fn dead_ends(self, graph: &Graph<impl Collider>) -> Vec<DeadEnd> {
        self.dead_ends.into_iter().map(|dead_end| dead_end.with_moves(graph)).collect()
    }

    /// Roughly how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.queue.bytes()
            + self.suffixes.capacity() * (size_of::<Suffix>() + 64)
            + (self.orders.capacity() + self.visited.capacity()) * 32
    }

    /// Whether passing `node` at this bound could still lead to a program that is wanted.
    fn is_wanted(&self, node: Option<NodeId>, bound: u64) -> bool {
        let (passes, best) = node.map_or((0, u64::MAX), |node| self.visits[node]);
        match self.queue.strategy {
            Strategy::Sweeping => bound.saturating_add(1) < best.min(self.ceiling),
            Strategy::Cheapest | Strategy::Deepest => passes < self.top,
        }
    }

    /// Checks a candidate's travel. If only a detour is free, the candidate goes back in the queue at its price.
    fn link(&mut self, graph: &mut Graph<impl Collider>, candidate: Candidate) -> Option<Link> {
        let Candidate { suffix, node, way, .. } = candidate;
        let (stage, to_the_cut) = (self.suffixes[suffix].stage, self.suffixes[suffix].head.is_none());
        let from = self.departure(graph, node, suffix);
        let transit = self.transits(graph, from, suffix).nth(way.into())?;
        if candidate.detours {
            let route = graph.detour(stage, from, transit, to_the_cut)?;
            return Some(Link { recovery: detour::recoveries(&route, transit), route, suffix });
        }
        match graph.route(stage, from, transit) {
            Ok(route) => return Some(Link { route, recovery: Vec::new(), suffix }),
            Err(cause) => {
                let blocker = Blocker { bend: self.first_bend(graph, suffix), cause };
                self.record(graph, stage, blocker, Some(Tried::Travel(stage, from, transit)));
            }
        }
        let travel = graph.detour(stage, from, transit, to_the_cut)?.cost(&graph.tariff);
        self.queue.push(Candidate {
            bound: self.bound(graph, node, suffix, travel),
            detours: true,
            ..candidate
        });
        None
    }

    fn expand(&mut self, graph: &mut Graph<impl Collider>, suffix: Suffix) {
        let (id, stage) = (self.suffixes.len(), suffix.stage);
        self.suffixes.push(suffix);
        if graph.stages[stage].count() == 0 {
            return self.offer(graph, None, id);
        }
        let arrivals = graph.arrivals(stage);
        self.visits.resize(graph.nodes.len(), (0, u64::MAX));
        if let Some(blocker) = graph.out_of_reach(stage, arrivals.clone()) {
            return self.record(graph, stage, blocker, None);
        }
        for node in arrivals {
            match graph.nodes[node].blocked() {
                Some(cause) => self.record_strokes(graph, node, cause),
                None if self.is_wanted(Some(node), 0) => self.offer(graph, Some(node), id),
                None => {}
            }
        }
    }

    fn offer(&mut self, graph: &Graph<impl Collider>, node: Option<NodeId>, suffix: usize) {
        let from = self.departure(graph, node, suffix);
        for (way, transit) in (0..).zip(self.transits(graph, from, suffix)) {
            if transit.is_possible(graph.machine) {
                let bound = self.bound(graph, node, suffix, transit.cost(&graph.tariff));
                let bends_left = graph.stages[self.suffixes[suffix].stage].count();
                if self.is_wanted(node, bound) {
                    self.queue.push(Candidate { bound, bends_left, suffix, node, way, detours: false });
                }
            } else {
                let blocker = Blocker { bend: self.first_bend(graph, suffix), cause: Cause::Retraction };
                self.record(graph, self.suffixes[suffix].stage, blocker, None);
            }
        }
    }

    fn bound(&self, graph: &Graph<impl Collider>, node: Option<NodeId>, suffix: usize, travel: f64) -> u64 {
        let earlier = node.map_or(0.0, |node| graph.nodes[node].cost + graph.nodes[node].estimate);
        ((self.suffixes[suffix].cost + travel + earlier) / COST_QUANTUM).round() as u64
    }

    fn departure(&self, graph: &Graph<impl Collider>, node: Option<NodeId>, suffix: usize) -> Pose {
        let spin = graph.stages[self.suffixes[suffix].stage].spin;
        node.map_or(Pose::home(graph.machine, spin.into()), |node| graph.nodes[node].last_pose())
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
        let to = suffix.head.as_ref().map_or(cut, |(node, _)| graph.nodes[*node].first_pose());
        Transit::between(graph.machine, from, to)
    }

    fn first_bend(&self, graph: &Graph<impl Collider>, suffix: usize) -> Option<usize> {
        self.suffixes[suffix].head.as_ref().map(|(node, _)| graph.bend_of(*node))
    }

    fn record(
        &mut self,
        graph: &Graph<impl Collider>,
        stage: StageId,
        blocker: Blocker,
        tried: Option<Tried>,
    ) {
        let stage = &graph.stages[stage];
        self.dead_ends[stage.blank].record(stage.count(), blocker, tried);
    }

    fn record_strokes(&mut self, graph: &Graph<impl Collider>, node: NodeId, cause: Cause) {
        let blocker = Blocker { bend: Some(graph.bend_of(node)), cause };
        self.record(graph, graph.nodes[node].stage, blocker, Some(Tried::Strokes(node)));
    }

    /// Reads a whole suffix forwards, adding up travel so that endless axes get absolute positions.
    fn program(&self, graph: &Graph<impl Collider>, from_home: &Link) -> Program {
        let mut pose = Pose::home(graph.machine, 0.0);
        let mut follow = |route: &Route, moves: &mut Vec<Move>| {
            for &(axis, travel) in &route.legs {
                pose = pose.with(axis, pose.get(axis) + travel);
                moves.push(Move::Travel(axis, pose.get(axis)));
            }
        };
        let mut operations: Vec<Operation> = Vec::new();
        for link in std::iter::successors(Some(from_home), |link| {
            self.suffixes[link.suffix].head.as_ref().map(|head| &head.1)
        }) {
            let mut operation = Operation { bend: None, recovery: link.recovery.clone(), moves: Vec::new() };
            follow(&link.route, &mut operation.moves);
            if let Some((id, _)) = self.suffixes[link.suffix].head {
                let node = &graph.nodes[id];
                operation.bend = Some((graph.bend_of(id), graph.method_of(node).kind));
                let mut between = node.checked.iter().flatten().flatten();
                for &(_, step) in &node.setup.steps {
                    match step {
                        machine::Step::Stroke(stroke) => operation.moves.push(Move::Stroke(stroke)),
                        machine::Step::StartPush(push) => operation.moves.push(Move::Push(push)),
                        machine::Step::EndPush => {}
                    }
                    between.next().into_iter().for_each(|route| follow(route, &mut operation.moves));
                }
                let is_turned = operations.is_empty() && !graph.stages[node.stage].spin.is_multiple_of(180);
                operation.recovery.extend(is_turned.then_some(Recovery::StartRoll));
                operation.recovery.extend((node.portion != Portion::Whole).then_some(Recovery::TwoStage));
            }
            operations.push(operation);
        }
        let blank = graph.blank(self.suffixes[from_home.suffix].stage);
        Program { tip: blank.tip, cut_length: blank.length, trim: blank.trim, operations }
    }
}
