//! The states of the search, made as they are needed, and what collision checks have found about them.

use std::ops::Range;
use std::rc::Rc;

use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::End;
use rustc_hash::FxHashMap;

use super::Cause;
use super::stage::Stage;
use super::transit::{Route, Transit};
use crate::collision::{Collider, Hit};
use crate::machine::{Axis, Blank, Formed, Pose, Setup, least_feed, setups, ways_round};
use crate::program::Tariff;
use crate::wire::{Arc, Shape};

/// Traced shapes are kept until they hold this many arcs, and then forgotten together.
const MAX_CACHED_ARCS: usize = 100_000;

pub type StageId = usize;
pub type NodeId = usize;

/// One way to have arrived at a stage: its latest bend, made in one setup.
pub struct Node {
    pub stage: StageId,
    pub site: usize,
    pub setup: Setup,
    /// Of the travel between its strokes.
    pub cost: f64,
    /// A lower bound on all travel before its first stroke.
    pub estimate: f64,
    /// The routes between its strokes, once all of them have been checked.
    pub checked: Option<Result<Vec<Route>, Cause>>,
}

pub struct Graph<'a, C> {
    pub machine: &'a MachineFile,
    pub blanks: [Blank; 2],
    pub tariff: Tariff,
    pub stages: Vec<Stage>,
    pub nodes: Vec<Node>,
    collider: &'a C,
    least_feeds: [Vec<f64>; 2],
    stage_ids: FxHashMap<Stage, StageId>,
    nodes_of: FxHashMap<StageId, Range<NodeId>>,
    shapes: FxHashMap<StageId, Rc<Shape>>,
    legs: FxHashMap<(StageId, Axis, [u64; 4]), Option<Hit>>,
}

impl<'a, C: Collider> Graph<'a, C> {
    pub fn new(machine: &'a MachineFile, formed: &Formed, collider: &'a C) -> Self {
        let blanks = [End::First, End::Last].map(|tip| Blank::new(formed, tip));
        Self {
            machine,
            tariff: Tariff::new(machine, blanks[0].length),
            least_feeds: blanks
                .each_ref()
                .map(|blank| blank.sites.iter().map(|s| least_feed(machine, s)).collect()),
            blanks,
            stages: Vec::new(),
            nodes: Vec::new(),
            collider,
            stage_ids: FxHashMap::default(),
            nodes_of: FxHashMap::default(),
            shapes: FxHashMap::default(),
            legs: FxHashMap::default(),
        }
    }

    /// Roughly how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.stages.len() * 400
            + self.nodes.capacity() * (size_of::<Node>() + 100)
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
        let Node { stage, site, .. } = self.nodes[node];
        self.stage_id(self.stages[stage].without(site))
    }

    pub fn blank(&self, stage: StageId) -> &Blank {
        &self.blanks[self.stages[stage].blank]
    }

    /// Every way to have arrived at `stage`.
    pub fn arrivals(&mut self, id: StageId) -> Range<NodeId> {
        if let Some(known) = self.nodes_of.get(&id) {
            return known.clone();
        }
        let shape = self.shape(id);
        let stage = &self.stages[id];
        let first = self.nodes.len();
        for (index, site) in stage.candidates(&self.blanks[stage.blank]) {
            let root_before = stage.sites().find(|&other| other != index);
            for setup in setups(self.machine, &shape, site, stage.spin()) {
                let between =
                    |pair: &[(Pose, _)]| Transit::between(self.machine, pair[0].0, pair[1].0).next();
                let cost =
                    setup.windows(2).filter_map(between).map(|transit| transit.cost(&self.tariff)).sum();
                let least_feed = root_before.map_or(0.0, |root| self.least_feeds[stage.blank][root]);
                let estimate = self.estimate(setup[0].0, least_feed, site.roll_to_reach);
                self.nodes.push(Node { stage: id, site: index, setup, cost, estimate, checked: None });
            }
        }
        self.nodes_of.insert(id, first..self.nodes.len());
        first..self.nodes.len()
    }

    /// Checks the node's strokes and the travel between them, once.
    pub fn check_strokes(&mut self, id: NodeId) -> Result<(), Cause> {
        if self.nodes[id].checked.is_none() {
            self.nodes[id].checked = Some(self.run_strokes(id));
        }
        self.nodes[id].blocked().map_or(Ok(()), Err)
    }

    /// A free order of axes for `transit`, with the wire at `stage`.
    pub fn route(&mut self, stage: StageId, from: Pose, transit: Transit) -> Result<Route, Cause> {
        let shape = self.shape(stage);
        transit.route(from, |pose, axis, to| {
            let key = (stage, axis, [pose.feed, pose.roll, pose.turret, to].map(f64::to_bits));
            *self.legs.entry(key).or_insert_with(|| self.collider.travel(&shape, pose, axis, to))
        })
    }

    fn run_strokes(&mut self, id: NodeId) -> Result<Vec<Route>, Cause> {
        let before = self.stage_before(id);
        let mut shape = self.shape(before);
        let node = &self.nodes[id];
        let blank = self.blank(node.stage);
        let whole = blank.sites[node.site].arc;
        let mut routes = Vec::new();
        for (done, (pose, stroke)) in node.setup.iter().enumerate() {
            if let Some(&(from, previous)) = node.setup[..done].last() {
                let so_far =
                    Arc { start: previous.start, angle: previous.angle.abs() * done as f64, ..whole };
                let arcs =
                    self.stages[node.stage].arcs(blank).map(|arc| if arc == whole { so_far } else { arc });
                shape = Rc::new(Shape::new(arcs));
                let shortest = Transit::between(self.machine, from, *pose).next();
                let transit =
                    shortest.filter(|transit| transit.is_possible(self.machine)).ok_or(Cause::Retraction)?;
                routes.push(
                    transit.route(from, |pose, axis, to| self.collider.travel(&shape, pose, axis, to))?,
                );
            }
            if let Some(hit) = self.collider.stroke(&shape, *pose, stroke) {
                return Err(Cause::Stroke(hit));
            }
        }
        Ok(routes)
    }

    /// Each axis must get from home to `pose`; the feed by way of `least_feed`, and the roll through every plane.
    /// Every term obeys the triangle inequality, so the first visit to a state is the cheapest.
    fn estimate(&self, pose: Pose, least_feed: f64, least_roll: f64) -> f64 {
        let machine = self.machine;
        // A bend that no tool reaches is left for its own turn, when it can be named as the cause.
        let furthest = if least_feed.is_finite() { least_feed.max(pose.feed) } else { pose.feed };
        let feed = (furthest - machine.feed.cutter).abs() + (furthest - pose.feed);
        let roll = ways_round(&machine.roll, 0.0, pose.roll).next().map_or(0.0, f64::abs).max(least_roll);
        self.tariff.price(Axis::Feed, feed)
            + self.tariff.price(Axis::Roll, roll)
            + self.tariff.price(Axis::Turret, pose.turret)
    }

    fn shape(&mut self, id: StageId) -> Rc<Shape> {
        let stage = &self.stages[id];
        let blank = &self.blanks[stage.blank];
        if self.shapes.len() * blank.sites.len() > MAX_CACHED_ARCS {
            self.shapes.clear();
        }
        Rc::clone(self.shapes.entry(id).or_insert_with(|| Rc::new(Shape::new(stage.arcs(blank)))))
    }
}

impl Node {
    pub fn first_pose(&self) -> Pose {
        self.setup[0].0
    }

    pub fn last_pose(&self) -> Pose {
        self.setup[self.setup.len() - 1].0
    }

    /// What stops its strokes, if they have been checked and are not free.
    pub fn blocked(&self) -> Option<Cause> {
        self.checked.as_ref()?.as_ref().err().copied()
    }
}
