//! Why a part has no sequence, and what would give it one.

use crate::keyword::keywords;

/// Bends that have no sequence even with all the others left straight, for a reason that the whole part has too.
#[derive(Debug, Clone, PartialEq)]
pub struct Conflict {
    /// From 1, rising. Empty if straight wire is blocked too.
    pub bends: Vec<usize>,
    /// How far it is proven that fewer bends do not conflict.
    pub minimal: Minimal,
    /// As a message's: `collision`, `unreachable` or `constraint`.
    pub code: String,
    /// The body in the way. A collision without one is with the wire itself.
    pub body: Option<String>,
    /// The move that collides.
    pub motion: Option<Motion>,
    /// For people.
    pub text: String,
}

/// Changes with which the part has been planned and verified.
#[derive(Debug, Clone, PartialEq)]
pub struct Remedy {
    /// What sort it is.
    pub kind: RemedyKind,
    /// The bends that it opens, and those at the ends of the legs that it changes. From 1, rising.
    pub bends: Vec<usize>,
    /// For people.
    pub text: String,
    /// To be made together, in this order. Never empty.
    pub changes: Vec<Change>,
}

/// One change to the part or its settings.
#[derive(Debug, Clone, PartialEq)]
pub enum Change {
    /// A leg's new length. The rest of the part moves rigidly.
    Leg {
        /// Leg 1 ends at bend 1, and the last leg is one past the last bend.
        leg: usize,
        /// Corner to corner.
        length: f64,
    },
    /// A bend's new angle. The rest of the part turns rigidly about its corner, or its arc's end if it is split.
    Angle {
        /// From 1.
        bend: usize,
        /// By which the wire turns: 0 is straight.
        angle: f64,
    },
    /// A value for the setting `trim`.
    Trim(f64),
    /// A value for the setting `machine`.
    Machine(String),
    /// The key of a constraint to leave out, such as `order` or `bend.3.tool`.
    Drop(String),
}

keywords! {
    /// What is proven of a conflict's size.
    Minimal {
        /// No set of fewer bends conflicts.
        Smallest = "smallest",
        /// Without any one of its bends, the rest do not conflict.
        Irreducible = "irreducible",
        /// The search for a smaller one was cut short.
        Unproven = "unproven",
    }
}

keywords! {
    /// A kind of move, by its element's name.
    Motion {
        /// Of the feed.
        Feed = "feed",
        /// Of the roll.
        Roll = "roll",
        /// Of the turret.
        Turret = "turret",
        /// A stroke or a push.
        Bend = "bend",
    }
}

keywords! {
    /// What a remedy asks for.
    RemedyKind {
        /// A shorter leg.
        Shorten = "shorten",
        /// A longer leg.
        Lengthen = "lengthen",
        /// A bend that turns less.
        Open = "open",
        /// Extra wire, to be trimmed off.
        Trim = "trim",
        /// Another machine.
        Machine = "machine",
        /// One constraint fewer.
        Constraint = "constraint",
        /// Several changes at once.
        Combined = "combined",
    }
}
