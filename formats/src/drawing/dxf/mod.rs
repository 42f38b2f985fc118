//! DXF drawings, ASCII and binary.
//!
//! The group codes are read here and not by the `dxf` crate, which drops the entities that it does not know
//! and accepts a file that is cut off. Either would leave a piece out of the wire without a word.

mod curves;
mod document;
mod groups;
mod plane;
mod polylines;
mod record;
mod splines;
mod walk;

use super::collector::Collector;
use super::{Drawing, ReadOptions, decode_text};
use crate::FormatError;
use document::Document;
use groups::{Ascii, BINARY_SIGNATURE, Binary, EXPORT_AGAIN};

const REDRAW: &str = "draw the centreline with lines, arcs, polylines and splines, and choose its layer with \
    --layer or delete the rest";

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing, FormatError> {
    if bytes.starts_with(b"AC10") {
        return Err(FormatError::new("the file is a DWG drawing, not DXF", EXPORT_AGAIN));
    }
    match bytes.strip_prefix(BINARY_SIGNATURE) {
        Some(body) => drawing(&Document::read(Binary::new(body))?, options),
        None => drawing(&Document::read(Ascii::new(&decode_text(bytes)?))?, options),
    }
}

fn drawing(document: &Document, options: &ReadOptions) -> Result<Drawing, FormatError> {
    let mut collector = Collector::new(options);
    walk::collect(document, &mut collector)?;
    if document.has_clipping {
        collector.warn("clipped-curves", "a block is clipped, but all of it is read");
    }
    let no_curves = FormatError::new(
        "the drawing has no line, arc, polyline or spline in model space",
        "draw the wire's centreline in model space and export it again",
    );
    collector.finish(millimetres_per_unit(document.unit_code)?, no_curves)
}

fn millimetres_per_unit(code: Option<f64>) -> Result<Option<f64>, FormatError> {
    const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;
    let Some(code) = code else { return Ok(None) };
    Ok(Some(match code {
        0.0 => return Ok(None),
        1.0 => 25.4,
        2.0 => 304.8,
        4.0 => 1.0,
        5.0 => 10.0,
        6.0 => 1000.0,
        8.0 => 25.4e-6,
        9.0 => 25.4e-3,
        10.0 => 914.4,
        13.0 => 1e-3,
        14.0 => 100.0,
        21.0 => SURVEY_FOOT,
        22.0 => SURVEY_FOOT / 12.0,
        _ => {
            let problem = format!("the unit code {code} is not a unit that wire is drawn in");
            return Err(
                FormatError::new(problem, "set the drawing's units to millimetres or inches").at("$INSUNITS")
            );
        }
    }))
}
