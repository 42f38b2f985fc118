//! The sequence XML. Millimetres, degrees and seconds; `docs/sequence.xsd` is its schema.

mod layout;
mod reader;
mod why_not;
mod words;
mod writer;

pub use layout::Layout;
pub use reader::{MAX_BYTES, read};
pub use why_not::{Change, Conflict, Minimal, Motion, Remedy, RemedyKind};
pub use words::{BendType, End, Level, Objective, Recovery, Status};
pub use writer::write;

const NAMESPACE: &str = "urn:bendplan:sequence:1";

/// One document.
#[derive(Debug, Clone, PartialEq)]
pub struct BendPlan {
    /// The verdict. Only `Ok` has sequences.
    pub status: Status,
    /// The recoveries over which the verdict holds, besides the order search's moves. Absent if nothing was searched.
    pub searched: Option<Vec<Recovery>>,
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
    /// Why there is no sequence, if that was looked into.
    pub conflict: Option<Conflict>,
    /// What would give it one.
    pub remedies: Vec<Remedy>,
    /// Cheapest first.
    pub sequences: Vec<Sequence>,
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
    /// Absent in a document that a person wrote.
    pub layout: Option<Layout>,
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

/// One checked program.
#[derive(Debug, Clone, PartialEq)]
pub struct Sequence {
    /// From 1.
    pub rank: usize,
    /// One for each bend, plus weighted travel.
    pub cost: f64,
    /// Whether it is proven that no order not ranked above it is cheaper.
    pub optimal: bool,
    /// If it is not proven optimal: what no program can beat, in the objective's terms.
    pub lower_bound: Option<f64>,
    /// What the ranking is by.
    pub objective: Objective,
    /// The end that leaves the nozzle first.
    pub start: End,
    /// The developed length.
    pub cut_length: f64,
    /// From the first feed to the cut.
    pub cycle_time: f64,
    /// The made part's greatest distance from the drawing.
    pub deviation: f64,
    /// The part of the cut length that is to be trimmed off.
    pub trim: Trim,
    /// One for each bend or stage of one, then the cut.
    pub operations: Vec<Operation>,
}

impl Sequence {
    /// The bends in the order in which they are finished.
    pub fn order(&self) -> Vec<usize> {
        let mut seen = std::collections::HashSet::new();
        let bends = self.operations.iter().rev().filter_map(|operation| operation.bend);
        let mut order: Vec<usize> = bends.filter(|&bend| seen.insert(bend)).collect();
        order.reverse();
        order
    }

    /// Across all operations.
    pub fn moves(&self) -> impl DoubleEndedIterator<Item = &Move> {
        self.operations.iter().flat_map(|operation| &operation.moves)
    }

    /// Whether it can be run in two ways: pushed, or as strokes.
    pub fn has_profiles(&self) -> bool {
        self.moves().any(|step| matches!(step, Move::Profile(_)))
    }

    /// Every recovery that it uses.
    pub fn recoveries(&self) -> Vec<Recovery> {
        let mut used: Vec<Recovery> =
            self.operations.iter().flat_map(|each| each.recovery.iter().copied()).collect();
        used.extend((self.trim != Trim::default()).then_some(Recovery::Trim));
        used.sort();
        used.dedup();
        used
    }
}

/// Extra wire at the two ends.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Trim {
    /// At the end that leaves the nozzle first.
    pub lead: f64,
    /// At the end that is cut.
    pub tail: f64,
}

/// The pushing motion of a bend. It replaces the rest of its operation, on a machine that can run it.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    /// The tool's name.
    pub tool: String,
    /// The signed angle at rest.
    pub angle: f64,
    /// The centreline radius at rest.
    pub radius: f64,
    /// To be passed through in straight lines.
    pub points: Vec<ProfilePoint>,
}

/// Where the feed and the arm are at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ProfilePoint {
    /// Absolute.
    pub feed: f64,
    /// Signed.
    pub arm: f64,
}

/// The moves that make one bend, or the cut.
#[derive(Debug, Clone, PartialEq)]
pub struct Operation {
    /// The bend that it makes, from 1.
    pub bend: Option<usize>,
    /// How; none for the cut.
    pub kind: Option<BendType>,
    /// The recoveries among its moves.
    pub recovery: Vec<Recovery>,
    /// To be run in this order.
    pub moves: Vec<Move>,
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
    /// The same bend as the strokes after it, by pushing.
    Profile(Profile),
    /// The cut.
    Cut,
}
