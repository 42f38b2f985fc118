//! Part files of every kind, read into one description.

use crate::material::LinearSpringback;
use crate::{Warning, Xyz};

/// What a part file says. Geometry is in the file's own unit.
#[derive(Debug, Clone, PartialEq)]
pub struct Drawing {
    /// The centreline.
    pub geometry: Geometry,
    /// The file's unit in millimetres, if the file or its format states one.
    pub millimetres_per_unit: Option<f64>,
    /// The part's name.
    pub name: Option<String>,
    /// The wire's diameter, in the same unit as the geometry.
    pub diameter: Option<f64>,
    /// A built-in material's name, or the path of a material file.
    pub material: Option<String>,
    /// The part's own spring-back.
    pub springback: Option<LinearSpringback>,
    /// What was assumed or passed over.
    pub warnings: Vec<Warning>,
}

/// A centreline as the file gives it. All numbers are finite.
#[derive(Debug, Clone, PartialEq)]
pub enum Geometry {
    /// Corner points in order, ends included. Repeated and collinear points are still there.
    Corners(Vec<Corner>),
    /// Curves in the file's order, not yet chained.
    Curves(Vec<Curve>),
}

/// A point where two legs meet, or an end.
#[derive(Debug, Clone, PartialEq)]
pub struct Corner {
    /// Where the legs' lines meet.
    pub point: Xyz,
    /// The centreline radius; 0 is sharp, and it is 0 at the ends.
    pub radius: f64,
    /// Where the file gives it, such as `line 4` or `point 3`.
    pub place: String,
}

/// A piece of centreline in world coordinates.
#[derive(Debug, Clone, PartialEq)]
pub struct Curve {
    /// Its form.
    pub shape: Shape,
    /// Where the file gives it, such as `LINE 2F`.
    pub place: String,
}

/// The form of a curve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// A straight.
    Line {
        /// One end.
        from: Xyz,
        /// The other end.
        to: Xyz,
    },
    /// A circular arc.
    Arc {
        /// Its first point.
        from: Xyz,
        /// The circle's centre.
        centre: Xyz,
        /// The unit vector about which it runs anticlockwise.
        axis: Xyz,
        /// Radians, above 0 and at most a full turn.
        sweep: f64,
    },
}
