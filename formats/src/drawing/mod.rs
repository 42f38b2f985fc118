//! Part files of every kind, read into one description.

mod collector;
mod dxf;
mod iges;
mod json;
mod limits;
mod nurbs;
mod obj;
mod sampling;
mod step;
mod svg;
mod table;
mod transform;
mod words;

use crate::material::LinearSpringback;
use crate::{FormatError, Warning, Xyz};

pub use limits::MAX_BYTES;
pub(crate) use table::test_bends::read as read_test_bends;

type Reader = fn(&[u8], &ReadOptions) -> Result<Drawing, FormatError>;

const READERS: &[(&str, Reader)] = &[
    ("json", |bytes, _| json::read(bytes)),
    ("csv", table::read),
    ("tsv", table::read),
    ("txt", table::read),
    ("dxf", dxf::read),
    ("igs", iges::read),
    ("iges", iges::read),
    ("svg", svg::read),
    ("obj", obj::read),
    ("xlsx", table::read_workbook),
    ("step", step::read),
    ("stp", step::read),
    ("p21", step::read),
];

/// Whether [`read`] knows this name's extension, in any letter case.
pub fn is_part_file(file_name: &str) -> bool {
    reader_for(file_name).is_some()
}

/// Reads a part file with no choices made.
pub fn read(file_name: &str, bytes: &[u8]) -> Result<Drawing, FormatError> {
    read_with(file_name, bytes, &ReadOptions::default())
}

/// Reads a part file. The name's extension chooses the format.
pub fn read_with(file_name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Drawing, FormatError> {
    let Some(reader) = reader_for(file_name) else {
        let extensions =
            READERS.iter().map(|(extension, _)| format!(".{extension}")).collect::<Vec<_>>().join(", ");
        return Err(FormatError::new(
            "the name does not end in the extension of a part file",
            format!("save the part as one of {extensions}"),
        ));
    };
    limits::check_size(bytes.len())?;
    reader(bytes, options)
}

fn reader_for(file_name: &str) -> Option<Reader> {
    let (_, extension) = file_name.rsplit_once('.')?;
    READERS.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|&(_, reader)| reader)
}

/// The text of a part file that holds more than white space.
fn decode_text(bytes: &[u8]) -> Result<String, FormatError> {
    let text = crate::text::decode(bytes)?;
    if text.trim().is_empty() {
        return Err(FormatError::new("the file is empty", "save or export the part again"));
    }
    Ok(text)
}

/// The user's choices where a file can be read in more than one way.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ReadOptions {
    /// The only layer to read.
    pub layer: Option<String>,
    /// Which of several wires to take: its name, or its number from 1.
    pub select: Option<String>,
    /// Whether a table's positive rotation is left-handed about the wire, where the user has said.
    pub left_handed: Option<bool>,
}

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

impl Drawing {
    /// A drawing from a format that says nothing about the wire.
    fn of_geometry(geometry: Geometry, millimetres_per_unit: Option<f64>, warnings: Vec<Warning>) -> Self {
        Self {
            geometry,
            millimetres_per_unit,
            name: None,
            diameter: None,
            material: None,
            springback: None,
            warnings,
        }
    }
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
#[derive(Debug, Clone, PartialEq)]
pub enum Shape {
    /// Points in order on a smooth curve, such as a spline. At least two, and so dense that the curve turns
    /// by at most 3 degrees from one chord to the next.
    Smooth(Vec<Xyz>),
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
