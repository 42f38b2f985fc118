//! The cheapest way between two poses by stops on the way, for when no order of axes is free.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bendplan_formats::machine::{MachineFile, Rotary};
use bendplan_formats::sequence::Recovery;
use rustc_hash::FxHashMap;

use super::transit::{Route, Transit};
use crate::machine::{Axis, EPSILON, Pose, turret_axis, within};
use crate::program::Tariff;

/// Where the feed may stop: millimetres beyond the least that the bent part allows.
const FEED_STOPS: [f64; 15] =
    [0., 10., 20., 35., 50., 75., 100., 130., 160., 200., 250., 320., 400., 500., 700.];

/// A rotary axis may park at multiples of this, and at the ends of its range.
const PARKING_STEP: f64 = 45.0;

/// Of two detours with one cost, the one with fewer moves wins.
const COST_OF_A_MOVE: f64 = 1e-7;

/// An index into each axis's stops.
type Stop = [usize; 3];

/// A stop, and the axis that arrived at it.
type Visit = (Stop, Option<Axis>);

pub struct Detour<'a> {
    pub machine: &'a MachineFile,
    pub tariff: &'a Tariff,
    pub from: Pose,
    pub transit: Transit,
    /// The position on the wire where the bent part begins.
    pub root: f64,
    /// Whether roll and turret may stop on the way too.
    pub parks: bool,
    /// Whether roll and turret may end anywhere, as they may for the cut.
    pub ends_anywhere: bool,
}

impl Detour<'_> {
    /// A* over the grid of stops, checking a step between neighbours when it is taken.
    pub fn cheapest(&self, mut is_free: impl FnMut(Pose, Axis, f64) -> bool) -> Option<Route> {
        let stops = Axis::ALL.map(|axis| self.stops(axis));
        let find =
            |axis: Axis, value: f64| stops[axis as usize].partition_point(|&stop| stop < value - EPSILON);
        let start = Axis::ALL.map(|axis| find(axis, self.from.get(axis)));
        let goal = Axis::ALL.map(|axis| find(axis, self.from.get(axis) + self.transit.along(axis)));
        let pose_at = |at: Stop| Pose {
            feed: stops[0][at[0]],
            roll: stops[1][at[1]],
            turret: stops[2][at[2]],
            ..self.from
        };
        let mut can_stand = |at: Stop| is_free(pose_at(at), Axis::Feed, pose_at(at).feed);
        let mut anywhere = (0..stops[1].len())
            .flat_map(|roll| (0..stops[2].len()).map(move |turret| [goal[0], roll, turret]));
        // Without this, a goal inside a body would be found out only by flooding the whole grid.
        if !(can_stand(goal) || self.ends_anywhere && anywhere.any(&mut can_stand)) || !can_stand(start) {
            return None;
        }
        let price = |axis: Axis, from: Stop, to: Stop| {
            self.tariff.price(axis, pose_at(to).get(axis) - pose_at(from).get(axis))
        };
        let bound_axes = &Axis::ALL[..if self.ends_anywhere { 1 } else { 3 }];
        let estimate = |at: Stop| bound_axes.iter().map(|&axis| price(axis, at, goal)).sum::<f64>();

        // Costs are not negative, so their bits sort as they do.
        let mut queue = BinaryHeap::from([Reverse((0, 0_u64, (start, None), None))]);
        let mut came_from: FxHashMap<Visit, Option<Visit>> = FxHashMap::default();
        while let Some(Reverse((_, cost, visit, previous))) = queue.pop() {
            let ((at, moving), before): (Visit, Option<Visit>) = (visit, previous);
            let mut passes = |((from, _), axis)| is_free(pose_at(from), axis, pose_at(at).get(axis));
            if came_from.contains_key(&visit) || !before.zip(moving).is_none_or(&mut passes) {
                continue;
            }
            came_from.insert(visit, before);
            if bound_axes.iter().all(|&axis| at[axis as usize] == goal[axis as usize]) {
                let step = |visit: Visit| {
                    let (axis, from) = (visit.1?, came_from[&visit]?.0);
                    Some((axis, pose_at(visit.0).get(axis) - pose_at(from).get(axis)))
                };
                return Some(route(
                    std::iter::successors(Some(visit), |visit| came_from[visit]).filter_map(step),
                ));
            }
            for (axis, forward) in Axis::ALL.into_iter().flat_map(|axis| [(axis, true), (axis, false)]) {
                let mut next = at;
                next[axis as usize] = at[axis as usize].wrapping_add_signed(if forward { 1 } else { -1 });
                let can_go = forward || axis != Axis::Feed || self.machine.feed.retract;
                if can_go
                    && next[axis as usize] < stops[axis as usize].len()
                    && !came_from.contains_key(&(next, Some(axis)))
                {
                    let start_up = if moving == Some(axis) { 0.0 } else { COST_OF_A_MOVE };
                    let cost = f64::from_bits(cost) + price(axis, at, next) + start_up;
                    queue.push(Reverse((
                        (cost + estimate(next)).to_bits(),
                        cost.to_bits(),
                        (next, Some(axis)),
                        Some(visit),
                    )));
                }
            }
        }
        None
    }

    /// Rising, with the transit's own two ends among them.
    fn stops(&self, axis: Axis) -> Vec<f64> {
        let ends = [self.from.get(axis), self.from.get(axis) + self.transit.along(axis)];
        let mut stops = match axis {
            Axis::Feed => {
                let least = self.root + self.machine.feed.guide;
                let furthest = if self.machine.feed.retract { f64::INFINITY } else { ends[1] };
                FEED_STOPS.iter().map(|beyond| least + beyond).filter(|&stop| stop < furthest).collect()
            }
            _ if !self.parks => Vec::new(),
            Axis::Roll => parking_places(&self.machine.roll, ends),
            Axis::Turret => parking_places(&turret_axis(self.machine), ends),
        };
        stops.retain(|stop| ends.iter().all(|end| (stop - end).abs() > 1e-3));
        stops.extend(ends);
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        stops
    }
}

/// Up to half a turn beyond the travel's ends.
fn parking_places(axis: &Rotary, [from, to]: [f64; 2]) -> Vec<f64> {
    let (low, high) = (from.min(to) - 180.0, from.max(to) + 180.0);
    let steps = ((low / PARKING_STEP).ceil() as i32..=(high / PARKING_STEP).floor() as i32)
        .map(|i| f64::from(i) * PARKING_STEP);
    (steps.chain(axis.range.into_iter().flat_map(|range| [range.min, range.max])))
        .filter(|&angle| (low..=high).contains(&angle) && axis.range.is_none_or(|range| within(range, angle)))
        .collect()
}

/// Joins the steps of one axis into moves. They come last first.
fn route(steps: impl Iterator<Item = (Axis, f64)>) -> Route {
    let mut legs: Vec<(Axis, f64)> = Vec::new();
    for (axis, travel) in steps {
        match legs.last_mut() {
            Some((last, total)) if *last == axis => *total += travel,
            _ => legs.push((axis, travel)),
        }
    }
    legs.reverse();
    Route { legs }
}

/// The recoveries in `route`, which stands for `transit`: those of the axes that move more often than they must.
pub fn recoveries(route: &Route, transit: Transit) -> Vec<Recovery> {
    let stops = |axis: Axis| {
        route.legs.iter().filter(|leg| leg.0 == axis).count() > usize::from(transit.along(axis) != 0.0)
    };
    let used =
        [(Recovery::OverFeed, stops(Axis::Feed)), (Recovery::Park, stops(Axis::Roll) || stops(Axis::Turret))];
    used.into_iter().filter_map(|(recovery, used)| used.then_some(recovery)).collect()
}
