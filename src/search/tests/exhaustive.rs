//! Tries every order forwards, with every pose, and no rule about planes. It shares only the collision check.

use std::collections::BTreeMap;

use bendplan_formats::machine::{MachineFile, Range, Rolls};
use bendplan_formats::sequence::{End, Trim};
use rustc_hash::FxHashMap;

use crate::collision::{Collider, Crossing};
use crate::machine::Axis::{Feed, Roll, Turret};
use crate::machine::{Blank, Formed, Pose, Stroke};
use crate::testing::model::{rolls, turn, walk};
use crate::testing::shop;
use crate::wire::{Arc, Shape, Vec3};

/// The cheapest cost of each free order. Every bend must take one stroke.
pub fn all_orders(
    machine: &MachineFile,
    formed: &Formed,
    collider: &impl Collider,
) -> BTreeMap<Vec<usize>, f64> {
    let mut costs = BTreeMap::new();
    for (tip, spin) in [(End::First, 0.0), (End::First, 180.0), (End::Last, 0.0), (End::Last, 180.0)] {
        let blank = Blank::new(formed, &shop(machine), tip, Trim::default());
        let mut walker =
            Walker { machine, collider, blank, spin, known: FxHashMap::default(), costs: &mut costs };
        walker.extend(&[], &[(Pose { feed: machine.feed.cutter, roll: 0.0, turret: 0.0, spin }, 0.0)]);
    }
    costs
}

struct Walker<'a, C> {
    machine: &'a MachineFile,
    collider: &'a C,
    blank: Blank,
    spin: f64,
    /// The cost of travel and of strokes, by the set of bends made and the poses.
    known: FxHashMap<(usize, [u64; 6]), Option<f64>>,
    costs: &'a mut BTreeMap<Vec<usize>, f64>,
}

impl<C: Collider> Walker<'_, C> {
    /// `arrivals` are the poses in which `order` can end, with their least costs.
    fn extend(&mut self, order: &[usize], arrivals: &[(Pose, f64)]) {
        let sites = self.blank.sites.clone();
        let arcs: Vec<Arc> =
            (0..sites.len()).rev().filter(|i| order.contains(i)).map(|i| sites[i].whole.arcs[0]).collect();
        let set = order.iter().map(|i| 1 << i).sum();
        if order.len() == sites.len() {
            let feed = self.machine.feed.cutter + self.blank.length;
            if let Some(cost) = self.cheapest((set, &arcs), arrivals, |from| Pose { feed, ..from }) {
                let best = self.costs.entry(order.iter().map(|&i| sites[i].bend).collect()).or_insert(cost);
                *best = best.min(cost);
            }
        }
        for next in (0..sites.len()).filter(|i| !order.contains(i)) {
            let mut reached = Vec::new();
            for (pose, stroke) in
                self.seats(&arcs, sites[next].whole.arcs[0], 1.03 * sites[next].whole.arcs[0].angle + 0.5)
            {
                let key =
                    [-stroke.start, stroke.angle, stroke.tool as f64, pose.feed, pose.roll, pose.turret];
                let is_free = |walker: &Self| {
                    walker
                        .collider
                        .stroke(&Shape::new(arcs.clone()), pose, &stroke, Crossing::Forbidden)
                        .is_none()
                };
                if self.once(set, key, |walker| is_free(walker).then_some(1.0)).is_some() {
                    reached.extend(
                        self.cheapest((set, &arcs), arrivals, |_| pose).map(|cost| (pose, cost + 1.0)),
                    );
                }
            }
            if !reached.is_empty() {
                self.extend(&[order, &[next]].concat(), &reached);
            }
        }
    }

    fn seats(&self, arcs: &[Arc], arc: Arc, executed: f64) -> Vec<(Pose, Stroke)> {
        let machine = self.machine;
        let axis = walk(arcs, 0.0, self.spin, arc.start).1 * turn(Vec3::x(), arc.plane) * Vec3::z();
        let tilt = (-axis.y).atan2(axis.z).to_degrees();
        let turret =
            machine.turret.map_or((0.0, Some(Range { min: 0.0, max: 0.0 })), |t| (t.pivot, t.axis.range));
        let mut found = Vec::new();
        let level = if machine.rolls == Rolls::Head { tilt } else { -tilt };
        for roll in positions(machine.roll.range, level, 180.0) {
            let pose = Pose { feed: 0.0, roll, turret: 0.0, spin: self.spin };
            let (spin, head) = rolls(machine, pose);
            let (point, frame) = walk(arcs, 0.0, spin - head, arc.start);
            let axis = frame * turn(Vec3::x(), arc.plane) * Vec3::z();
            if point.z.abs() > 1e-6 || axis.xy().norm() > 1e-8 {
                continue;
            }
            for (tool, spec) in machine.tools.iter().enumerate() {
                let swing = (point.y / spec.reach).asin().to_degrees();
                let (angle, executed) = (arc.angle.copysign(axis.z), executed.copysign(axis.z));
                for swing in
                    [swing, 180.0 - swing].into_iter().flat_map(|swing| positions(turret.1, swing, 360.0))
                {
                    let feed = turret.0 + spec.reach * swing.to_radians().cos() - point.x;
                    let bent = arcs.iter().map(|arc| arc.start).fold(arc.start, f64::max);
                    if feed >= bent + machine.feed.guide
                        && (spec.range.min..=spec.range.max).contains(&executed)
                    {
                        let stroke = Stroke { tool, start: arc.start, angle, executed, radius: arc.radius };
                        found.push((Pose { feed, turret: swing, ..pose }, stroke));
                    }
                }
            }
        }
        found
    }

    fn cheapest(
        &mut self,
        (set, arcs): (usize, &[Arc]),
        arrivals: &[(Pose, f64)],
        to: impl Fn(Pose) -> Pose,
    ) -> Option<f64> {
        let onward = |&(from, cost): &(Pose, f64)| {
            let to = to(from);
            let key = [from.feed, from.roll, from.turret, to.feed, to.roll, to.turret];
            Some(cost + self.once(set, key, |walker| walker.travel(arcs, from, to))?)
        };
        arrivals.iter().filter_map(onward).min_by(f64::total_cmp)
    }

    fn once(&mut self, set: usize, key: [f64; 6], cost: impl Fn(&Self) -> Option<f64>) -> Option<f64> {
        let key = (set, key.map(f64::to_bits));
        let found = self.known.get(&key).copied().unwrap_or_else(|| cost(self));
        self.known.insert(key, found);
        found
    }

    fn travel(&self, arcs: &[Arc], from: Pose, to: Pose) -> Option<f64> {
        let (machine, shape) = (self.machine, Shape::new(arcs.iter().copied()));
        let ways = |range: Option<Range>, to: f64| {
            if range.is_some() { vec![to] } else { vec![to - 360.0, to, to + 360.0] }
        };
        let swings =
            ways(machine.turret.map_or(Some(Range { min: 0.0, max: 0.0 }), |t| t.axis.range), to.turret);
        let targets = (ways(machine.roll.range, to.roll).into_iter())
            .flat_map(|roll| swings.iter().map(move |&turret| Pose { roll, turret, ..to }))
            .filter(|to| machine.feed.retract || to.feed >= from.feed);
        let is_free = |to: &Pose| {
            [[Feed, Roll, Turret], [Feed, Turret, Roll], [Roll, Feed, Turret]].into_iter().any(|order| {
                [order, [order[2], order[1], order[0]]].into_iter().any(|order| {
                    let leg = |pose: Pose, axis| {
                        let hit = self.collider.travel(&shape, pose, axis, to.get(axis));
                        hit.is_none().then_some(pose.with(axis, to.get(axis)))
                    };
                    order.into_iter().try_fold(from, leg).is_some()
                })
            })
        };
        let price = |to: Pose| {
            machine.cost.feed * (to.feed - from.feed).abs() / self.blank.length
                + machine.cost.roll * (to.roll - from.roll).abs() / 90.0
                + machine.cost.turret * (to.turret - from.turret).abs() / 180.0
        };
        let mut targets: Vec<Pose> = targets.collect();
        targets.sort_by(|a, b| price(*a).total_cmp(&price(*b)));
        targets.into_iter().find(is_free).map(price)
    }
}

/// `angle` plus multiples of `period`, within the range or else within one turn.
fn positions(range: Option<Range>, angle: f64, period: f64) -> impl Iterator<Item = f64> {
    let Range { min, max } = range.unwrap_or(Range { min: -1e-3, max: 360.0 - 1e-3 });
    (-4..=4)
        .map(move |k| angle + period * f64::from(k))
        .filter(move |at| (min - 1e-9..=max + 1e-9).contains(at))
}
