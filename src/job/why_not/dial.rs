//! The dimensions that a remedy may change, each in one direction and in whole millimetres or degrees.

use bendplan_formats::sequence::{Change, RemedyKind};

use crate::job::workpiece::Workpiece;
use crate::wire::ROUNDING;

/// How many values of a dial are tried before it is given up.
pub const RUNGS: usize = 3;

/// A shortened leg keeps this many diameters of straight wire.
const LEAST_STRAIGHT: f64 = 2.0;

/// An opened bend keeps this many degrees.
const LEAST_ANGLE: f64 = 5.0;

/// The most that the setting `trim` allows.
const MAX_TRIM: f64 = 10_000.0;

/// Legs and bends are indices. Leg `i` ends at bend `i`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dial {
    Shorten(usize),
    Lengthen(usize),
    Open(usize),
    Trim,
}

/// A dial, turned from one value to another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Turn {
    pub dial: Dial,
    pub from: f64,
    pub to: f64,
}

impl Dial {
    /// Every dial of the drawing, those nearest to the bends in `focus` first.
    pub fn near(focus: &[usize], workpiece: &Workpiece) -> Vec<Self> {
        let wire = &workpiece.part.wire;
        // Arcs that run into each other have no leg between them to change.
        let legs = (0..=wire.bends.len()).filter(|&leg| wire.straight(leg) >= ROUNDING);
        let of_legs = legs.flat_map(|leg| [Self::Shorten(leg), Self::Lengthen(leg)]);
        let mut dials: Vec<Self> = (0..wire.bends.len()).map(Self::Open).chain(of_legs).collect();
        dials.sort_by_cached_key(|dial| {
            let bends = dial.bends(wire.bends.len());
            bends.iter().flat_map(|bend| focus.iter().map(|other| bend.abs_diff(*other))).min()
        });
        dials
    }

    /// The indices of the bends that it opens or that end its leg, of `count` in all.
    pub fn bends(self, count: usize) -> Vec<usize> {
        match self {
            Self::Shorten(leg) | Self::Lengthen(leg) => (leg.saturating_sub(1)..count.min(leg + 1)).collect(),
            Self::Open(bend) => vec![bend],
            Self::Trim => Vec::new(),
        }
    }

    pub fn kind(self) -> RemedyKind {
        match self {
            Self::Shorten(_) => RemedyKind::Shorten,
            Self::Lengthen(_) => RemedyKind::Lengthen,
            Self::Open(_) => RemedyKind::Open,
            Self::Trim => RemedyKind::Trim,
        }
    }

    /// Whether the two set one dimension.
    pub fn overlaps(self, other: Self) -> bool {
        match (self, other) {
            (Self::Shorten(a) | Self::Lengthen(a), Self::Shorten(b) | Self::Lengthen(b)) => a == b,
            _ => self == other,
        }
    }

    /// A turn that is larger for each rung. None if the dial does not go that way.
    pub fn turn(self, rung: usize, workpiece: &Workpiece) -> Option<Turn> {
        let Workpiece { part, formed, .. } = workpiece;
        let (from, to) = match self {
            Self::Shorten(leg) => {
                let from = part.wire.leg(leg, part.split_angle);
                // Rounding a sharp corner takes some of the drawn straight.
                let rounded = formed.bends.get(leg).map_or(formed.wire.tail, |bend| bend.drawn.straight);
                let spare = rounded.min(part.wire.straight(leg)) - LEAST_STRAIGHT * part.diameter;
                (from, (from - spare * [0.3, 0.65, 1.0][rung]).ceil())
            }
            Self::Lengthen(leg) => {
                let from = part.wire.leg(leg, part.split_angle);
                (from, (from + from.max(60.0) * [0.3, 1.0, 3.0][rung]).round())
            }
            Self::Open(bend) => {
                let from = part.wire.bends[bend].angle;
                (from, (from * [0.8, 0.55, 0.25][rung]).round().max(LEAST_ANGLE))
            }
            Self::Trim => {
                let from = part.settings.constraints().trim.unwrap_or(0.0);
                (from, (from + part.wire.length() * [0.1, 0.25, 0.5][rung]).round().min(MAX_TRIM))
            }
        };
        let turn = Turn { dial: self, from, to };
        ((to - from) * turn.direction() >= 0.5).then_some(turn)
    }
}

impl Turn {
    pub fn change(self) -> Change {
        match self.dial {
            Dial::Shorten(leg) | Dial::Lengthen(leg) => Change::Leg { leg: leg + 1, length: self.to },
            Dial::Open(bend) => Change::Angle { bend: bend + 1, angle: self.to },
            Dial::Trim => Change::Trim(self.to),
        }
    }

    /// In millimetres or degrees.
    pub fn size(self) -> f64 {
        (self.to - self.from).abs()
    }

    /// The size as a share of the larger value, by which lengths and angles can be compared.
    pub fn share(self) -> f64 {
        self.size() / self.from.max(self.to)
    }

    /// The same dial, turned by the most whole units that are less than `size`. None if there are none.
    pub fn below(self, size: f64) -> Option<Self> {
        let way = self.direction();
        let to = way * (way * self.from + size - ROUNDING).floor();
        ((to - self.from) * way > ROUNDING).then_some(Self { to, ..self })
    }

    fn direction(self) -> f64 {
        if matches!(self.dial, Dial::Shorten(_) | Dial::Open(_)) { -1.0 } else { 1.0 }
    }
}

/// Legs come before angles, since opening a split bend moves the corners that its legs are measured from.
pub fn in_order(turns: &[Turn]) -> Vec<Turn> {
    let mut sorted = turns.to_vec();
    sorted.sort_by_key(|turn| match turn.dial {
        Dial::Shorten(leg) | Dial::Lengthen(leg) => (0, leg),
        Dial::Open(bend) => (1, bend),
        Dial::Trim => (2, 0),
    });
    sorted
}
