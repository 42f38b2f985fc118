//! A bending program: its moves, their cost and their time, and a check of any program from straight wire.

mod course;
mod kinematics;
mod verify;
mod witness;

use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::{BendType, End, Objective, Recovery, Trim};

pub use course::{Course, Moment};
pub use kinematics::{Action, Event, Reading, Run, insert, run};
pub use verify::{Bench, FAR, Fault, Finding, Place, Verification};
pub use witness::{BlockedMove, Witness};

use crate::machine::{Axis, Pose, Push, Stroke, turret_axis};

/// Millimetres at each end of a pushed arc over which the arm may be on its way to a neighbour's angle.
/// That moves the wire by a sixth of its square times the change in curvature: microns.
pub const MAX_RAMP: f64 = 1.0;

/// Everything that the machine does for one part, from straight wire to the cut.
#[derive(Debug, Clone)]
pub struct Program {
    /// The end that leaves the nozzle first.
    pub tip: End,
    pub cut_length: f64,
    pub trim: Trim,
    pub operations: Vec<Operation>,
}

/// The moves that make one bend or stage of one, or that bring the part to the cutter.
#[derive(Debug, Clone)]
pub struct Operation {
    /// The bend's index in the file's direction, and its type; none for the cut.
    pub bend: Option<(usize, BendType)>,
    pub recovery: Vec<Recovery>,
    pub moves: Vec<Move>,
}

#[derive(Debug, Clone, Copy)]
pub enum Move {
    /// To an absolute position.
    Travel(Axis, f64),
    Stroke(Stroke),
    /// Does what the rest of its operation does.
    Push(Push),
}

/// The price of each axis's travel: by equation 1 of Baraldo et al. 2022, or in seconds.
#[derive(Debug, Clone, Copy)]
pub struct Tariff([f64; 3]);

impl Tariff {
    pub fn new(machine: &MachineFile, objective: Objective, cut_length: f64) -> Self {
        let weights = machine.cost;
        match objective {
            Objective::Cost => Self([weights.feed / cut_length, weights.roll / 90.0, weights.turret / 180.0]),
            Objective::Time => Self::time(machine),
        }
    }

    fn time(machine: &MachineFile) -> Self {
        Self([machine.feed.speed, machine.roll.speed, turret_axis(machine).speed].map(f64::recip))
    }

    pub fn price(&self, axis: Axis, travel: f64) -> f64 {
        travel.abs() * self.0[axis as usize]
    }
}

/// Seconds that an arm takes to go out and back: once for a push, or else once for each stroke.
pub fn arm_time(machine: &MachineFile, push: Option<Push>, strokes: impl Iterator<Item = Stroke>) -> f64 {
    let out_and_back = |tool: usize, angle: f64| 2.0 * angle.abs() / machine.tools[tool].speed;
    match push {
        Some(push) => out_and_back(push.tool, push.arm),
        None => strokes.map(|stroke| out_and_back(stroke.tool, stroke.executed)).sum(),
    }
}

impl Program {
    /// One for each bend, plus the price of all travel.
    pub fn cost(&self, machine: &MachineFile) -> f64 {
        let bends =
            self.operations.iter().filter_map(|operation| operation.bend).map(|(index, _)| index + 1).max();
        bends.unwrap_or(0) as f64 + self.travel(machine, Objective::Cost)
    }

    /// Seconds, with each axis at full speed.
    pub fn cycle_time(&self, machine: &MachineFile) -> f64 {
        let bending =
            self.operations.iter().map(|operation| arm_time(machine, operation.push(), operation.strokes()));
        self.travel(machine, Objective::Time) + bending.sum::<f64>()
    }

    pub fn value(&self, machine: &MachineFile, objective: Objective) -> f64 {
        if objective == Objective::Cost { self.cost(machine) } else { self.cycle_time(machine) }
    }

    fn travel(&self, machine: &MachineFile, objective: Objective) -> f64 {
        let tariff = Tariff::new(machine, objective, self.cut_length);
        let (mut pose, mut total) = (Pose::home(machine, 0.0), 0.0);
        for step in self.operations.iter().flat_map(|operation| &operation.moves) {
            if let Move::Travel(axis, to) = *step {
                total += tariff.price(axis, to - pose.get(axis));
                pose = pose.with(axis, to);
            }
        }
        total
    }
}

impl Operation {
    pub fn push(&self) -> Option<Push> {
        self.moves.iter().find_map(|step| if let Move::Push(push) = *step { Some(push) } else { None })
    }

    pub fn strokes(&self) -> impl Iterator<Item = Stroke> {
        self.moves
            .iter()
            .filter_map(|step| if let Move::Stroke(stroke) = *step { Some(stroke) } else { None })
    }
}
