//! Getting from one pose to the next, one axis at a time.

use bendplan_formats::machine::MachineFile;

use super::Cause;
use crate::collision::Hit;
use crate::machine::Axis::{Feed, Roll, Turret};
use crate::machine::{Axis, EPSILON, Pose, turret_axis, ways_round};
use crate::program::Tariff;

/// Every order costs the same, so the first free one is taken.
const AXIS_ORDERS: [[Axis; 3]; 6] = [
    [Feed, Roll, Turret],
    [Feed, Turret, Roll],
    [Roll, Feed, Turret],
    [Turret, Feed, Roll],
    [Roll, Turret, Feed],
    [Turret, Roll, Feed],
];

/// How far each axis goes.
#[derive(Debug, Clone, Copy)]
pub struct Transit {
    feed: f64,
    roll: f64,
    turret: f64,
}

/// Free moves, each an axis and its travel.
#[derive(Debug, Clone)]
pub struct Route {
    pub legs: Vec<(Axis, f64)>,
}

impl Transit {
    /// One for each way round of the endless axes, the shortest first.
    pub fn between(machine: &MachineFile, from: Pose, to: Pose) -> impl Iterator<Item = Self> + use<> {
        let feed = if (to.feed - from.feed).abs() > EPSILON { to.feed - from.feed } else { 0.0 };
        let swings = ways_round(&turret_axis(machine), from.turret, to.turret);
        ways_round(&machine.roll, from.roll, to.roll)
            .flat_map(move |roll| swings.clone().map(move |turret| Self { feed, roll, turret }))
    }

    pub fn cost(&self, tariff: &Tariff) -> f64 {
        Axis::ALL.into_iter().map(|axis| tariff.price(axis, self.along(axis))).sum()
    }

    pub fn is_possible(&self, machine: &MachineFile) -> bool {
        machine.feed.retract || self.feed >= 0.0
    }

    /// The first order of axes that `hit` passes, or what stops the first order.
    pub fn route(
        self,
        from: Pose,
        mut hit: impl FnMut(Pose, Axis, f64) -> Option<Hit>,
    ) -> Result<Route, Cause> {
        // A leg is its axis and the set of axes that have already moved.
        let mut known: [[Option<Option<Hit>>; 8]; 3] = [[None; 8]; 3];
        let mut try_order = |order: [Axis; 3]| {
            let legs =
                order.into_iter().map(|axis| (axis, self.along(axis))).filter(|&(_, travel)| travel != 0.0);
            let (mut pose, mut moved) = (from, 0);
            for (axis, travel) in legs.clone() {
                let to = pose.get(axis) + travel;
                if let Some(hit) = *known[axis as usize][moved].get_or_insert_with(|| hit(pose, axis, to)) {
                    return Err(Cause::Travel(axis, hit));
                }
                (pose, moved) = (pose.with(axis, to), moved | 1 << axis as usize);
            }
            Ok(Route { legs: legs.collect() })
        };
        let [preferred, others @ ..] = AXIS_ORDERS;
        try_order(preferred)
            .or_else(|cause| others.into_iter().find_map(|order| try_order(order).ok()).ok_or(cause))
    }

    /// Where `axis` starts and where it goes, in the order whose blocker [`Self::route`] names.
    pub fn preferred_leg(self, from: Pose, axis: Axis) -> (Pose, f64) {
        let earlier = AXIS_ORDERS[0].into_iter().take_while(|&other| other != axis);
        let pose = earlier.fold(from, |pose, other| pose.with(other, pose.get(other) + self.along(other)));
        (pose, pose.get(axis) + self.along(axis))
    }

    pub fn along(&self, axis: Axis) -> f64 {
        match axis {
            Feed => self.feed,
            Roll => self.roll,
            Turret => self.turret,
        }
    }
}

impl Route {
    pub fn cost(&self, tariff: &Tariff) -> f64 {
        self.legs.iter().map(|&(axis, travel)| tariff.price(axis, travel)).sum()
    }
}
