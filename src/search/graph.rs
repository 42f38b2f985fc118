//! The states of the search, made as they are needed, and what collision checks have found about them.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::{BendType, End, Objective, Recovery};
use rustc_hash::FxHashMap;

use super::detour::Detour;
use super::stage::{Portion, Stage};
use super::transit::{Route, Transit};
use super::{Blocker, Cause, Problem, Rules, Scope};
use crate::collision::{Collider, Hit};
use crate::machine::{Axis, Blank, Method, Pose, Setup, Step, Work, least_feed, setups, ways_round};
use crate::program::{Tariff, arm_time};
use crate::wire::{Arc, Shape};

/// Traced shapes are kept until they hold this many arcs, and then forgotten together.
const MAX_CACHED_ARCS: usize = 100_000;

/// More than any travel, so that as few bends as possible are made in two stages, or struck where a tool could
/// form them smoothly.
pub const COST_OF_A_FALLBACK: f64 = 1e5;

pub type StageId = usize;
pub type NodeId = usize;

/// One way to have arrived at a stage: its latest bend, made in one setup.
pub struct Node {
    pub stage: StageId,
    pub site: usize,
    pub portion: Portion,
    pub setup: Setup,
    /// Of the travel between its strokes, and whatever else not every way of making the bend costs.
    pub cost: f64,
    /// A lower bound on all travel before its first stroke.
    pub estimate: f64,
    /// The routes between its steps, once all of them have been checked; or the cause and the step that it stops.
    pub checked: Option<Result<Vec<Route>, (Cause, usize)>>,
}

pub struct Graph<'a, C> {
    pub machine: &'a MachineFile,
    pub rules: &'a Rules,
    pub scope: Scope,
    pub blanks: Vec<Blank>,
    pub tariff: Tariff,
    pub stages: Vec<Stage>,
    pub nodes: Vec<Node>,
    pub travel_was_blocked: bool,
    /// What every program costs besides the costs of its nodes and its travel.
    pub fixed_cost: f64,
    pub queries: Cell<usize>,
    collider: &'a C,
    arc_count: usize,
    stage_ids: FxHashMap<Stage, StageId>,
    nodes_of: FxHashMap<StageId, Range<NodeId>>,
    shapes: FxHashMap<StageId, Rc<Shape>>,
    legs: FxHashMap<(StageId, Axis, [u64; 4]), Option<Hit>>,
}

impl<'a, C: Collider> Graph<'a, C> {
    pub fn new(problem: &Problem<'a, C>, scope: Scope) -> Self {
        let Problem { shop, formed, rules, collider, .. } = *problem;
        let tips =
            [End::First, End::Last].into_iter().filter(|&tip| rules.start.is_none_or(|start| start == tip));
        let mut blanks: Vec<Blank> = tips.map(|tip| Blank::new(formed, shop, tip, scope.trim)).collect();
        if scope.allows(Recovery::TwoStage) {
            blanks.iter_mut().for_each(|blank| blank.allow_two_stages(formed, shop));
        }
        let mut graph = Self {
            fixed_cost: blanks[0].sites.len() as f64,
            queries: Cell::new(0),
            machine: shop.machine,
            rules,
            scope,
            tariff: Tariff::new(shop.machine, rules.objective, blanks[0].length),
            blanks,
            stages: Vec::new(),
            nodes: Vec::new(),
            travel_was_blocked: false,
            collider,
            arc_count: formed.wire.bends.len(),
            stage_ids: FxHashMap::default(),
            nodes_of: FxHashMap::default(),
            shapes: FxHashMap::default(),
            legs: FxHashMap::default(),
        };
        if rules.objective == Objective::Time {
            graph.fixed_cost = graph.blanks[0].sites.iter().map(|site| graph.least_time(&site.whole)).sum();
        }
        graph
    }

    /// Roughly how much memory it holds.
    pub fn bytes(&self) -> usize {
        let steps = self.arc_count / self.blanks[0].sites.len().max(1);
        self.stages.len() * 400
            + self.nodes.capacity() * (size_of::<Node>() + 100 * steps)
            + self.legs.capacity() * 72
    }

    pub fn stage_id(&mut self, stage: Stage) -> StageId {
        *self.stage_ids.entry(stage).or_insert_with_key(|stage| {
            self.stages.push(stage.clone());
            self.stages.len() - 1
        })
    }

    /// The stage that `node` starts from.
    pub fn stage_before(&mut self, node: NodeId) -> StageId {
        let Node { stage, site, portion, .. } = self.nodes[node];
        self.stage_id(self.stages[stage].without(site, portion))
    }

    pub fn blank(&self, stage: StageId) -> &Blank {
        &self.blanks[self.stages[stage].blank]
    }

    pub fn bend_of(&self, node: NodeId) -> usize {
        let node = &self.nodes[node];
        self.blank(node.stage).sites[node.site].bend
    }

    pub fn method_of(&self, node: &Node) -> &Method {
        &self.work_of(node).methods[node.setup.method]
    }

    /// Every way to have arrived at `stage`.
    pub fn arrivals(&mut self, id: StageId) -> Range<NodeId> {
        if let Some(known) = self.nodes_of.get(&id) {
            return known.clone();
        }
        let shape = self.shape(id);
        let stage = &self.stages[id];
        let blank = &self.blanks[stage.blank];
        let first = self.nodes.len();
        for index in self.rules.candidates(stage, blank) {
            let (site, made) = (&blank.sites[index], stage.made(index));
            let can_halve =
                stage.has_no_halves() && site.halves.is_some() && self.rules.may_interrupt(blank, index);
            for portion in [made].into_iter().chain(can_halve.then_some(Portion::SecondHalf)) {
                for setup in setups(self.machine, &shape, portion.of(site), stage.spin.into()) {
                    let mut node = Node {
                        stage: id,
                        site: index,
                        portion,
                        setup,
                        cost: 0.0,
                        estimate: 0.0,
                        checked: None,
                    };
                    (node.cost, node.estimate) = (self.cost(&node), self.estimate(&node));
                    self.nodes.push(node);
                }
            }
        }
        self.nodes_of.insert(id, first..self.nodes.len());
        first..self.nodes.len()
    }

    /// Why no order leads to `stage`, if its `arrivals` alone show that.
    pub fn out_of_reach(&self, stage: StageId, arrivals: Range<NodeId>) -> Option<Blocker> {
        let root = self.stages[stage].sites().next()?;
        if self.nodes[arrivals.clone()].first().is_some_and(|node| node.site == root) {
            return None;
        }
        let blank = self.blank(stage);
        let blame = |site: usize| {
            let cause =
                if blank.sites[site].whole.methods.is_empty() { Cause::ToolRange } else { Cause::Reach };
            Blocker { bend: Some(blank.sites[site].bend), cause }
        };
        match self.rules.candidates(&self.stages[stage], blank).first() {
            None => Some(Blocker { cause: Cause::Constraint, ..blame(root) }),
            // Nothing lies between the root and the feeder, so no other order can bring it within reach.
            Some(&site) => (site == root || arrivals.is_empty()).then(|| blame(site)),
        }
    }

    /// Checks the node's strokes and the travel between them, once.
    pub fn check_strokes(&mut self, id: NodeId) -> Result<(), Cause> {
        if self.nodes[id].checked.is_none() {
            self.nodes[id].checked = Some(self.run_steps(id));
        }
        self.nodes[id].blocked().map_or(Ok(()), Err)
    }

    /// A free order of axes for `transit`, with the wire at `stage`.
    pub fn route(&mut self, stage: StageId, from: Pose, transit: Transit) -> Result<Route, Cause> {
        let shape = self.shape(stage);
        let route = transit.route(from, |pose, axis, to| self.leg(stage, &shape, pose, axis, to));
        self.travel_was_blocked |= route.is_err();
        route
    }

    /// The cheapest way round what blocks `transit`, if the scope allows one.
    pub fn detour(
        &mut self,
        stage: StageId,
        from: Pose,
        transit: Transit,
        to_the_cut: bool,
    ) -> Option<Route> {
        let shape = self.scope.allows(Recovery::OverFeed).then(|| self.shape(stage))?;
        let (machine, tariff, parks) = (self.machine, self.tariff, self.scope.allows(Recovery::Park));
        let detour = Detour {
            machine,
            tariff: &tariff,
            from,
            transit,
            root: shape.root(),
            parks,
            ends_anywhere: to_the_cut,
        };
        detour.cheapest(|pose, axis, to| self.leg(stage, &shape, pose, axis, to).is_none())
    }

    fn leg(&mut self, stage: StageId, shape: &Shape, pose: Pose, axis: Axis, to: f64) -> Option<Hit> {
        let key = (stage, axis, [pose.feed, pose.roll, pose.turret, to].map(f64::to_bits));
        if let Some(&known) = self.legs.get(&key) {
            return known;
        }
        let hit = self.asked().travel(shape, pose, axis, to).map(|contact| contact.hit);
        self.legs.insert(key, hit);
        hit
    }

    /// The collider, for one query.
    fn asked(&self) -> &C {
        self.queries.set(self.queries.get() + 1);
        self.collider
    }

    fn run_steps(&mut self, id: NodeId) -> Result<Vec<Route>, (Cause, usize)> {
        let before = self.stage_before(id);
        let mut shape = self.shape(before);
        let node = &self.nodes[id];
        let (plane, crossing) = (self.work_of(node).last_arc().plane, self.rules.crossings[self.bend_of(id)]);
        let with = |made: &[Arc]| {
            let earlier = || self.stages[before].arcs(self.blank(before));
            let behind = |arc: &Arc| arc.start > made[0].start;
            Shape::new(
                earlier()
                    .take_while(behind)
                    .chain(made.iter().rev().copied())
                    .chain(earlier().skip_while(behind)),
            )
        };
        let (mut made, mut routes) = (Vec::new(), Vec::new());
        for (done, &(pose, step)) in node.setup.steps.iter().enumerate() {
            if let Some(&(from, previous)) = node.setup.steps[..done].last() {
                if let Step::Stroke(stroke) = previous {
                    made.push(stroke.arc(plane));
                    shape = Rc::new(with(&made));
                }
                let shortest = Transit::between(self.machine, from, pose).next();
                let transit = shortest
                    .filter(|transit| transit.is_possible(self.machine))
                    .ok_or((Cause::Retraction, done))?;
                let hit =
                    |pose, axis, to| self.asked().travel(&shape, pose, axis, to).map(|contact| contact.hit);
                routes.push(transit.route(from, hit).map_err(|cause| (cause, done))?);
            }
            let contact = match step {
                Step::Stroke(stroke) => self.asked().stroke(&shape, pose, &stroke, crossing),
                Step::StartPush(push) => {
                    self.asked().push(&with(&[push.arc(plane)]), node.last_pose(), &push, crossing)
                }
                Step::EndPush => None,
            };
            if let Some(contact) = contact {
                return Err((Cause::Stroke(contact.hit), done));
            }
        }
        Ok(routes)
    }

    fn cost(&self, node: &Node) -> f64 {
        let between = |pair: &[(Pose, Step)]| Transit::between(self.machine, pair[0].0, pair[1].0).next();
        let travel: f64 =
            node.setup.steps.windows(2).filter_map(between).map(|transit| transit.cost(&self.tariff)).sum();
        let bending = match self.rules.objective {
            Objective::Cost => 0.0,
            Objective::Time => self.time(self.method_of(node)) - self.least_time(self.work_of(node)),
        };
        let is_struck = |method: &Method| method.kind == BendType::Strike;
        let could_be_smooth =
            is_struck(self.method_of(node)) && !self.work_of(node).methods.iter().all(is_struck);
        travel
            + bending
            + if could_be_smooth || node.portion == Portion::SecondHalf { COST_OF_A_FALLBACK } else { 0.0 }
    }

    /// Each axis must get from home to the node; the feed by way of the feeder-most earlier bend, and the roll
    /// through every plane. Every term obeys the triangle inequality, so the first visit to a state is the cheapest.
    fn estimate(&self, node: &Node) -> f64 {
        let (machine, pose) = (self.machine, node.first_pose());
        let (stage, sites) = (&self.stages[node.stage], &self.blank(node.stage).sites);
        let earlier = stage.sites().find(|&site| site != node.site);
        let least_feed = earlier.map(|site| least_feed(machine, stage.made(site).of(&sites[site])));
        // A bend that no tool reaches is left for its own turn, when it can be named as the cause.
        let furthest =
            least_feed.filter(|feed| feed.is_finite()).map_or(pose.feed, |feed| feed.max(pose.feed));
        let feed = (furthest - machine.feed.cutter).abs() + (furthest - pose.feed);
        let from_home = ways_round(&machine.roll, 0.0, pose.roll).next().map_or(0.0, f64::abs);
        self.tariff.price(Axis::Feed, feed)
            + self.tariff.price(Axis::Roll, from_home.max(sites[node.site].roll_to_reach))
            + self.tariff.price(Axis::Turret, pose.turret)
    }

    pub fn work_of(&self, node: &Node) -> &Work {
        node.portion.of(&self.blank(node.stage).sites[node.site])
    }

    fn time(&self, method: &Method) -> f64 {
        arm_time(self.machine, method.push, method.strokes.iter().copied())
    }

    fn least_time(&self, work: &Work) -> f64 {
        work.methods.iter().map(|method| self.time(method)).reduce(f64::min).unwrap_or(0.0)
    }

    fn shape(&mut self, id: StageId) -> Rc<Shape> {
        if self.shapes.len() * self.arc_count > MAX_CACHED_ARCS {
            self.shapes.clear();
        }
        let stage = &self.stages[id];
        Rc::clone(
            self.shapes
                .entry(id)
                .or_insert_with(|| Rc::new(Shape::new(stage.arcs(&self.blanks[stage.blank])))),
        )
    }
}

impl Node {
    pub fn first_pose(&self) -> Pose {
        self.setup.steps[0].0
    }

    pub fn last_pose(&self) -> Pose {
        self.setup.steps[self.setup.steps.len() - 1].0
    }

    /// What stops its strokes, if they have been checked and are not free.
    pub fn blocked(&self) -> Option<Cause> {
        self.checked.as_ref()?.as_ref().err().map(|&(cause, _)| cause)
    }
}
