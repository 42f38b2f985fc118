//! A bending program: its moves, their cost and their time.

use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::End;

use crate::machine::{Axis, Pose, Stroke, turret_axis};

/// Everything that the machine does for one part, from straight wire to the cut.
#[derive(Debug, Clone)]
pub struct Program {
    /// The end that leaves the nozzle first.
    pub tip: End,
    pub cut_length: f64,
    pub operations: Vec<Operation>,
}

/// The moves that make one bend, or that bring the part to the cutter.
#[derive(Debug, Clone)]
pub struct Operation {
    /// The bend's index in the file's direction; none for the cut.
    pub bend: Option<usize>,
    pub moves: Vec<Move>,
}

#[derive(Debug, Clone, Copy)]
pub enum Move {
    /// To an absolute position.
    Travel(Axis, f64),
    Stroke(Stroke),
}

/// The price of axis travel, by equation 1 of Baraldo et al. 2022.
#[derive(Debug, Clone, Copy)]
pub struct Tariff {
    per_feed: f64,
    per_roll: f64,
    per_turret: f64,
}

impl Tariff {
    pub fn new(machine: &MachineFile, cut_length: f64) -> Self {
        let weights = machine.cost;
        Self {
            per_feed: weights.feed / cut_length,
            per_roll: weights.roll / 90.0,
            per_turret: weights.turret / 180.0,
        }
    }

    pub fn price(&self, axis: Axis, travel: f64) -> f64 {
        travel.abs()
            * match axis {
                Axis::Feed => self.per_feed,
                Axis::Roll => self.per_roll,
                Axis::Turret => self.per_turret,
            }
    }
}

impl Program {
    /// The bends in the order in which they are made.
    pub fn order(&self) -> Vec<usize> {
        self.operations.iter().filter_map(|operation| operation.bend).collect()
    }

    /// One for each bend, plus the price of all travel.
    pub fn cost(&self, machine: &MachineFile) -> f64 {
        let tariff = Tariff::new(machine, self.cut_length);
        let travel: f64 = self.travels(machine).map(|(axis, travel)| tariff.price(axis, travel)).sum();
        self.order().len() as f64 + travel
    }

    /// Seconds, with each axis at full speed and each stroke going out and back.
    pub fn cycle_time(&self, machine: &MachineFile) -> f64 {
        let speed = |axis| match axis {
            Axis::Feed => machine.feed.speed,
            Axis::Roll => machine.roll.speed,
            Axis::Turret => turret_axis(machine).speed,
        };
        let travelling: f64 = self.travels(machine).map(|(axis, travel)| travel.abs() / speed(axis)).sum();
        let bending = self.moves().map(|step| match step {
            Move::Stroke(stroke) => 2.0 * stroke.executed.abs() / machine.tools[stroke.tool].speed,
            Move::Travel(..) => 0.0,
        });
        travelling + bending.sum::<f64>()
    }

    pub fn moves(&self) -> impl Iterator<Item = Move> {
        self.operations.iter().flat_map(|operation| operation.moves.iter().copied())
    }

    fn travels(&self, machine: &MachineFile) -> impl Iterator<Item = (Axis, f64)> {
        let mut pose = Pose::home(machine, 0.0);
        self.moves().filter_map(move |step| {
            let Move::Travel(axis, to) = step else { return None };
            let travel = to - pose.get(axis);
            pose = pose.with(axis, to);
            Some((axis, travel))
        })
    }
}
