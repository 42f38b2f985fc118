//! DXF drawings, ASCII and binary.
//!
//! The group codes are read here and not by the `dxf` crate, which drops the entities that it does not know
//! and accepts a file that is cut off. Either would leave a piece out of the wire without a word.

mod curves;
mod document;
mod groups;
mod plane;
mod record;

use std::collections::HashSet;

use super::limits::{self, MAX_PIECES};
use super::words::quoted;
use super::{Curve, Drawing, Geometry, decode_text};
use crate::{FormatError, Warning};
use document::Document;
use groups::{Ascii, BINARY_SIGNATURE, Binary, EXPORT_AGAIN};
use record::Record;

const REDRAW: &str =
    "draw the centreline with lines, arcs and polylines, and delete whatever else is not annotation";

/// Entities that cannot be part of a wire. Any other that is not read is an error.
const ANNOTATION: &str = "POINT TEXT MTEXT RTEXT ARCALIGNEDTEXT ATTDEF ATTRIB SEQEND DIMENSION ARC_DIMENSION \
    LARGE_RADIAL_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE HATCH MPOLYGON SOLID WIPEOUT IMAGE OLEFRAME \
    OLE2FRAME PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY ACAD_TABLE VIEWPORT XLINE RAY LIGHT SUN";

pub(super) fn read(bytes: &[u8]) -> Result<Drawing, FormatError> {
    if bytes.starts_with(b"AC10") {
        return Err(FormatError::new("the file is a DWG drawing, not DXF", EXPORT_AGAIN));
    }
    match bytes.strip_prefix(BINARY_SIGNATURE) {
        Some(body) => drawing(&Document::read(Binary::new(body))?),
        None => drawing(&Document::read(Ascii::new(&decode_text(bytes)?))?),
    }
}

fn drawing(document: &Document) -> Result<Drawing, FormatError> {
    let mut curves = Vec::new();
    let mut first_hidden = None;
    let mut checked_blocks = HashSet::new();
    let mut rest = &document.entities[..];
    while let Some((entity, after)) = rest.split_first() {
        let vertices;
        (vertices, rest) = split_vertices(entity, after)?;
        let in_paper_space = entity.has_flag(67, 1)?;
        if in_paper_space || is_annotation(entity) {
            continue;
        }
        if entity.kind == "INSERT" {
            check_insert(entity, document, &mut checked_blocks)?;
            continue;
        }
        curves.extend(curves_of(entity, vertices)?);
        if curves.len() > MAX_PIECES {
            return Err(limits::too_many(MAX_PIECES, "curves").at(entity.place()));
        }
        if first_hidden.is_none() && is_hidden(entity, document)? {
            first_hidden = Some(entity.place());
        }
    }
    if curves.is_empty() {
        return Err(FormatError::new(
            "the drawing has no line, arc or polyline in model space",
            "draw the wire's centreline in model space and export it again",
        ));
    }
    let warning = first_hidden.map(|place| {
        Warning::new(
            "hidden-curves",
            format!("hidden curves are read as part of the wire, the first being {place}"),
        )
    });
    let unit = millimetres_per_unit(document.unit_code)?;
    Ok(Drawing::of_geometry(Geometry::Curves(curves), unit, warning.into_iter().collect()))
}

/// Parts the VERTEX records that belong to an entity from the records after them.
fn split_vertices<'r, 'a>(
    entity: &Record,
    after: &'r [Record<'a>],
) -> Result<(&'r [Record<'a>], &'r [Record<'a>]), FormatError> {
    if entity.kind != "POLYLINE" {
        return Ok((&[], after));
    }
    let (vertices, rest) = after.split_at(after.iter().take_while(|record| record.kind == "VERTEX").count());
    if rest.first().is_none_or(|record| record.kind != "SEQEND") {
        return Err(entity.error("its vertices do not end in SEQEND", EXPORT_AGAIN));
    }
    Ok((vertices, rest))
}

fn curves_of(entity: &Record, vertices: &[Record]) -> Result<Vec<Curve>, FormatError> {
    match entity.kind.as_str() {
        "LINE" => Ok(vec![curves::line(entity)?]),
        "ARC" => Ok(vec![curves::arc(entity)?]),
        "CIRCLE" => Ok(vec![curves::circle(entity)?]),
        "LWPOLYLINE" => curves::light_polyline(entity),
        "POLYLINE" => curves::polyline(entity, vertices),
        kind => Err(entity.error(
            format!("{} entities are not read, and this one may be part of the wire", quoted(kind)),
            REDRAW,
        )),
    }
}

fn is_annotation(entity: &Record) -> bool {
    ANNOTATION.split_whitespace().any(|kind| kind == entity.kind)
}

fn is_hidden(entity: &Record, document: &Document) -> Result<bool, FormatError> {
    let on_hidden_layer =
        entity.text(8).is_some_and(|layer| document.hidden_layers.contains(&layer.to_uppercase()));
    Ok(on_hidden_layer || entity.has_flag(60, 1)?)
}

/// Passes an INSERT that places only annotation. `checked` also ends the walk where blocks nest in a circle.
fn check_insert(
    insert: &Record,
    document: &Document,
    checked: &mut HashSet<String>,
) -> Result<(), FormatError> {
    let mut pending = vec![insert];
    while let Some(reference) = pending.pop() {
        let name = reference.text(2).unwrap_or_default();
        if !checked.insert(name.to_uppercase()) {
            continue;
        }
        let Some(content) = document.blocks.get(&name.to_uppercase()) else {
            let problem =
                format!("the block {} is not in this file, and may be part of the wire", quoted(name));
            return Err(insert.error(problem, "bind and explode the block, or delete it"));
        };
        for entity in content.iter().filter(|entity| !is_annotation(entity)) {
            if entity.kind != "INSERT" {
                let problem = format!(
                    "the block {} holds {}, and geometry in blocks is not read",
                    quoted(name),
                    entity.place()
                );
                return Err(
                    insert.error(problem, "explode the block if it is part of the wire, or delete it")
                );
            }
            pending.push(entity);
        }
    }
    Ok(())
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
