//! The machine file. Millimetres, degrees and seconds; every value here has been validated.

mod bodies;
mod quantities;
mod reader;

pub use reader::{read, read_sound_bodies};

use crate::sequence::BendType;
use crate::{FormatError, Unit, Xyz};

/// A machine file's content.
#[derive(Debug, Clone, PartialEq)]
pub struct MachineFile {
    /// The machine's name.
    pub name: String,
    /// Whether the file says that it still holds guesses.
    pub is_draft: bool,
    /// The thinnest and thickest wire that it takes.
    pub wire_diameter: Range,
    /// The least distance from the wire's surface to anything else.
    pub clearance: f64,
    /// The feed axis.
    pub feed: Feed,
    /// What the roll axis turns.
    pub rolls: Rolls,
    /// The roll axis. Without `[roll]` its range is 0 to 0.
    pub roll: Rotary,
    /// The turret, if there is one.
    pub turret: Option<Turret>,
    /// The weights of the cost.
    pub cost: Weights,
    /// At least one, with distinct names.
    pub tools: Vec<Tool>,
    /// With distinct names.
    pub bodies: Vec<Body>,
}

/// A closed interval, `min <= max`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    /// The lowest value.
    pub min: f64,
    /// The highest value.
    pub max: f64,
}

/// The feed axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Feed {
    /// The length out of the nozzle that stays straight.
    pub guide: f64,
    /// The cutter's distance from the nozzle.
    pub cutter: f64,
    /// Whether the wire can go back.
    pub retract: bool,
    /// Millimetres a second.
    pub speed: f64,
}

crate::keyword::keywords! {
    /// What the roll axis turns.
    Rolls {
        /// The wire.
        Wire = "wire",
        /// The head.
        Head = "head",
    }
}

/// An axis that turns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rotary {
    /// It holds 0, where the axis starts. None is endless.
    pub range: Option<Range>,
    /// Degrees a second.
    pub speed: f64,
}

/// The turret that carries the tools.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Turret {
    /// The X of its axis.
    pub pivot: f64,
    /// Its motion.
    pub axis: Rotary,
}

/// The weights of axis travel in the cost.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weights {
    /// For each cut length of feed.
    pub feed: f64,
    /// For each 90 degrees of roll.
    pub roll: f64,
    /// For each 180 degrees of turret.
    pub turret: f64,
}

/// A bending tool.
#[derive(Debug, Clone, PartialEq)]
pub struct Tool {
    /// Its name.
    pub name: String,
    /// Its distance from the turret's pivot, or from the nozzle without a turret.
    pub reach: f64,
    /// The radii of its formers; at least one.
    pub formers: Vec<f64>,
    /// The signed angles that it can execute.
    pub range: Range,
    /// The length of wire, each side of the arc, that its own bodies may touch.
    pub grip: f64,
    /// Whether its arm leaves the wire before it swings back to rest, if the file says.
    pub withdraws: Option<bool>,
    /// The bend types that it has besides flexion and strike, each with its range of centreline radii.
    pub types: Vec<(BendType, Range)>,
    /// From the tangent point to where the arm touches straight wire. 0 unless a type is pushed.
    pub lever: f64,
    /// Degrees a second.
    pub speed: f64,
}

/// An obstacle.
#[derive(Debug, Clone, PartialEq)]
pub struct Body {
    /// Its name.
    pub name: String,
    /// What carries it.
    pub mount: Mount,
    /// Its surface.
    pub surface: Surface,
    /// The unit of the surface's coordinates.
    pub units: Unit,
    /// Degrees about fixed X, then Y, then Z.
    pub rotate: Xyz,
    /// Applied last.
    pub translate: Xyz,
}

/// A `[[body]]` that cannot be read.
#[derive(Debug, Clone, PartialEq)]
pub struct BodyFault {
    /// Its name, if that much can be read.
    pub name: Option<String>,
    /// Its first fault.
    pub fault: FormatError,
}

/// What carries a body. Tools are given by their index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mount {
    /// The machine's frame.
    Frame,
    /// The head.
    Head,
    /// The turret.
    Turret,
    /// A tool's seat, while it bends.
    Tool(usize),
    /// A tool's arm, while it bends.
    Arm(usize),
}

/// A body's surface.
#[derive(Debug, Clone, PartialEq)]
pub enum Surface {
    /// A mesh in another file.
    Stl {
        /// From the machine file's folder, with `/` between folders.
        path: String,
        /// The machine file's line that names it.
        line: usize,
    },
    /// A box along the axes.
    Box {
        /// Its lowest corner.
        min: Xyz,
        /// Its highest corner.
        max: Xyz,
    },
}
