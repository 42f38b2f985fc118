//! Denavit-Hartenberg rows: a bend, the link after it from corner to corner, and a twist about that link.

use super::fields::Field;
use super::pen::{Pen, setback};
use super::{Table, assumed_length};
use crate::drawing::Corner;
use crate::{FormatError, Warning};

pub(super) fn corners(
    table: &Table,
    stated_lead: Option<f64>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Corner>, FormatError> {
    let last = table.sheet.records.len() - 1;
    let mut pen = Pen::new(table.sheet.record_place(0));
    let first_angle = table.value(0, Field::Angle)?.unwrap_or(0.0);
    if first_angle != 0.0 {
        pen.feed(stated_lead.map_or_else(|| assumed_lead(table, first_angle, warnings), Ok)?);
    } else if stated_lead.is_some() {
        return Err(table.fault(
            0,
            Field::Length,
            "is a lead, and a title gives one too",
            "keep one of the two",
        ));
    }
    for record in 0..=last {
        if table.value(record, Field::Offset)?.is_some_and(|offset| offset != 0.0) {
            let remedy = "write a step out of the plane as a twist and two bends";
            return Err(table.fault(
                record,
                Field::Offset,
                "is not 0, and a wire cannot jump sideways",
                remedy,
            ));
        }
        let angle = if record == 0 { first_angle } else { table.required(record, Field::Angle)? };
        if angle != 0.0 {
            pen.bend(angle, table.radius(record)?, &table.sheet.record_place(record))?;
        }
        pen.feed(table.required(record, Field::Length)?);
        pen.rotate(table.value(record, Field::Rotation)?.unwrap_or(0.0));
    }
    Ok(pen.finish(table.sheet.record_place(last)))
}

/// The table's own last link is of a fitting size whatever the unit.
fn assumed_lead(table: &Table, first_angle: f64, warnings: &mut Vec<Warning>) -> Result<f64, FormatError> {
    let last_link = table.required(table.sheet.records.len() - 1, Field::Length)?;
    let lead = last_link.max((2.0 * setback(first_angle, table.radius(0)?)).ceil());
    warnings.push(assumed_length(format!(
        "the table does not give the wire before its first bend, so {lead} is assumed: \
         write `lead = {lead}` with the true length above the table"
    )));
    Ok(lead)
}
