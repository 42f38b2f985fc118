//! The sequence XML. Millimetres, degrees and seconds; `docs/sequence.xsd` is its schema.

mod writer;

pub use writer::write;

/// One document.
#[derive(Debug, Clone, PartialEq)]
pub struct BendPlan {
    /// The verdict. Only `Ok` has sequences.
    pub status: Status,
    /// The part file.
    pub source: Source,
    /// Absent if planning failed before the machine was known.
    pub machine: Option<MachineRef>,
    /// Absent if planning failed before the wire was known.
    pub wire: Option<Wire>,
    /// Absent if planning failed before the bends were known.
    pub part: Option<Part>,
    /// Warnings and errors.
    pub messages: Vec<Message>,
    /// Cheapest first.
    pub sequences: Vec<Sequence>,
}

/// The verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// There is a checked program.
    Ok,
    /// There is none.
    Infeasible,
    /// None was found in time.
    Timeout,
    /// The input is at fault.
    Error,
}

/// The part file.
#[derive(Debug, Clone, PartialEq)]
pub struct Source {
    /// Its name, without folders.
    pub file: String,
    /// Of its bytes, in hex; absent if they could not be read.
    pub sha256: Option<String>,
}

/// The machine planned for.
#[derive(Debug, Clone, PartialEq)]
pub struct MachineRef {
    /// Its name.
    pub name: String,
    /// Of its file and meshes, in hex.
    pub sha256: String,
}

/// The stock.
#[derive(Debug, Clone, PartialEq)]
pub struct Wire {
    /// Its diameter.
    pub diameter: f64,
    /// Absent if spring-back was given without naming one.
    pub material: Option<String>,
}

/// The part as a D-H chain, in the file's direction.
#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    /// The name that the part file gives.
    pub name: Option<String>,
    /// From the first point to the first corner.
    pub lead: f64,
    /// The rows; `d` is always 0.
    pub joints: Vec<Joint>,
}

/// One D-H row.
#[derive(Debug, Clone, PartialEq)]
pub struct Joint {
    /// The bend that it belongs to, from 1.
    pub bend: usize,
    /// Corner to corner, after it.
    pub a: f64,
    /// The twist after that.
    pub alpha: f64,
    /// Its angle at rest.
    pub theta: f64,
    /// Its angle under load.
    pub executed: f64,
    /// Its centreline radius.
    pub radius: f64,
}

/// A warning or an error.
#[derive(Debug, Clone, PartialEq)]
pub struct Message {
    /// How grave it is.
    pub level: Level,
    /// A stable kebab-case name.
    pub code: String,
    /// The bend that it is about, from 1.
    pub bend: Option<usize>,
    /// The body that it is about.
    pub body: Option<String>,
    /// For people.
    pub text: String,
}

/// How grave a message is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// The work went on.
    Warning,
    /// The reason that there is no program.
    Error,
}

/// One checked program.
#[derive(Debug, Clone, PartialEq)]
pub struct Sequence {
    /// From 1.
    pub rank: usize,
    /// One for each bend, plus weighted travel.
    pub cost: f64,
    /// Whether it is proven that no order not ranked above it is cheaper.
    pub optimal: bool,
    /// The end that leaves the nozzle first.
    pub start: End,
    /// The bends in bending order, from 1.
    pub order: Vec<usize>,
    /// The developed length.
    pub cut_length: f64,
    /// From the first feed to the cut.
    pub cycle_time: f64,
    /// The made part's greatest distance from the drawing.
    pub deviation: f64,
    /// One for each bend, then the cut.
    pub operations: Vec<Operation>,
}

/// An end of the file's centreline.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The file's first point.
    First,
    /// Its last point.
    Last,
}

/// The moves that make one bend, or the cut.
#[derive(Debug, Clone, PartialEq)]
pub struct Operation {
    /// What it does.
    pub kind: OperationKind,
    /// To be run in this order.
    pub moves: Vec<Move>,
}

/// What an operation does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OperationKind {
    /// Bends around a former.
    Flexion {
        /// The bend made, from 1.
        bend: usize,
    },
    /// Cuts the part off.
    Cut,
}

/// The motion of one axis. Positions are absolute.
#[derive(Debug, Clone, PartialEq)]
pub enum Move {
    /// To this length of wire out of the nozzle.
    Feed(f64),
    /// To this roll.
    Roll(f64),
    /// To this turret angle.
    Turret(f64),
    /// One stroke.
    Bend {
        /// The tool's name.
        tool: String,
        /// The signed angle at rest.
        angle: f64,
        /// The signed angle that the arm goes to.
        executed: f64,
        /// The centreline radius at rest.
        radius: f64,
    },
    /// The cut.
    Cut,
}
