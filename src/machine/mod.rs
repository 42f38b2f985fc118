//! The machine's axes and tools: how a part is formed on it, and which poses reach a bend.

mod blank;
mod forming;
mod method;
mod reach;
mod strike;
#[cfg(test)]
mod tests;
mod tooling;

use bendplan_formats::machine::{MachineFile, Range, Rolls, Rotary};

pub use blank::{Blank, Site, Work};
pub use forming::{Formed, form, with_corners_rounded};
pub use method::Method;
pub use reach::{Setup, Step, least_feed, setups};
pub use tooling::{Shop, Wish, offers};

use crate::wire::Arc;

/// Slack for comparing positions and angles that are equal but for floating point.
pub const EPSILON: f64 = 1e-6;

/// An axis that positions the wire on a tool.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Axis {
    Feed,
    Roll,
    Turret,
}

/// Where the axes stand.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pose {
    pub feed: f64,
    pub roll: f64,
    pub turret: f64,
    /// The wire's own turn about X at roll 0. Round wire has none until the first bend fixes it.
    pub spin: f64,
}

/// One motion of a tool's arm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stroke {
    pub tool: usize,
    /// The position on the wire of the feeder-side tangent point.
    pub start: f64,
    /// At rest, signed about the head's Z.
    pub angle: f64,
    /// Under load, with the same sign.
    pub executed: f64,
    /// At rest.
    pub radius: f64,
}

/// Wire fed past an arm that stands at one angle, so that an arc grows out of the tool.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Push {
    pub tool: usize,
    /// The position on the wire of the feeder-side tangent point, which is on the tool at the end.
    pub start: f64,
    /// At rest, signed about the head's Z.
    pub angle: f64,
    /// At rest.
    pub radius: f64,
    /// With the sign of `angle`.
    pub arm: f64,
    /// The centreline radius of the former about which the arm turns.
    pub former_radius: f64,
}

impl Stroke {
    /// What it leaves, in `plane`.
    pub fn arc(&self, plane: f64) -> Arc {
        Arc { start: self.start, angle: self.angle.abs(), radius: self.radius, plane }
    }
}

impl Push {
    /// What it leaves, in `plane`.
    pub fn arc(&self, plane: f64) -> Arc {
        Arc { start: self.start, angle: self.angle.abs(), radius: self.radius, plane }
    }

    pub fn length(&self) -> f64 {
        self.radius * self.angle.abs().to_radians()
    }
}

impl Axis {
    pub const ALL: [Self; 3] = [Self::Feed, Self::Roll, Self::Turret];

    pub fn name(self) -> &'static str {
        ["feed", "roll", "turret"][self as usize]
    }
}

impl Pose {
    /// Where every program starts.
    pub fn home(machine: &MachineFile, spin: f64) -> Self {
        Self { feed: machine.feed.cutter, roll: 0.0, turret: 0.0, spin }
    }

    pub fn get(&self, axis: Axis) -> f64 {
        match axis {
            Axis::Feed => self.feed,
            Axis::Roll => self.roll,
            Axis::Turret => self.turret,
        }
    }

    #[must_use]
    pub fn with(self, axis: Axis, value: f64) -> Self {
        match axis {
            Axis::Feed => Self { feed: value, ..self },
            Axis::Roll => Self { roll: value, ..self },
            Axis::Turret => Self { turret: value, ..self },
        }
    }

    /// The head's turn about X in the machine's frame.
    pub fn head_roll(&self, machine: &MachineFile) -> f64 {
        if machine.rolls == Rolls::Head { self.roll } else { 0.0 }
    }

    /// The wire's turn about X as the head sees it.
    pub fn spin_in_head(&self, machine: &MachineFile) -> f64 {
        self.spin + spin_per_roll(machine) * self.roll
    }
}

/// How the wire turns, as the head sees it, for each degree of roll.
pub fn spin_per_roll(machine: &MachineFile) -> f64 {
    if machine.rolls == Rolls::Head { -1.0 } else { 1.0 }
}

/// The X of the turret's axis. Without a turret, tools are placed from the nozzle.
pub fn pivot(machine: &MachineFile) -> f64 {
    machine.turret.map_or(0.0, |turret| turret.pivot)
}

/// The turret's motion. No turret is one that cannot move.
pub fn turret_axis(machine: &MachineFile) -> Rotary {
    let locked = Rotary { range: Some(Range { min: 0.0, max: 0.0 }), speed: f64::INFINITY };
    machine.turret.map_or(locked, |turret| turret.axis)
}

/// The signed travels that bring a rotary axis from one angle to another: both ways round if it is endless.
pub fn ways_round(axis: &Rotary, from: f64, to: f64) -> impl Iterator<Item = f64> + Clone + use<> {
    let direct = if axis.range.is_some() { to - from } else { wrap(to - from) };
    let moves = direct.abs() > EPSILON;
    let long_way = (moves && axis.range.is_none()).then(|| direct - 360.0_f64.copysign(direct));
    [if moves { direct } else { 0.0 }].into_iter().chain(long_way)
}

/// The same direction, from -180 to 180.
fn wrap(angle: f64) -> f64 {
    angle - 360.0 * (angle / 360.0).round()
}

pub fn within(range: Range, value: f64) -> bool {
    // Files give angles to a few decimals, so one drawn at a limit may lie just past it.
    const ROUNDING: f64 = 5e-4;
    range.min - ROUNDING <= value && value <= range.max + ROUNDING
}
