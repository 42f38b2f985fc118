//! Rows of a straight, a rotation and a bend, in that order along the wire.

use super::fields::Field;
use super::pen::{Pen, setback};
use super::{Table, assumed_length};
use crate::drawing::Corner;
use crate::{FormatError, Warning};

pub(super) fn corners(
    table: &Table,
    left_handed: Option<bool>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Corner>, FormatError> {
    let last = table.sheet.records.len() - 1;
    let sense = if left_handed == Some(true) { -1.0 } else { 1.0 };
    let mut pen = Pen::new(table.sheet.record_place(0));
    // For each bend, the rotation since the one before.
    let (mut rotations, mut rotation) = (Vec::new(), 0.0);
    for record in 0..=last {
        pen.feed(table.required(record, Field::Length)?);
        let turned = table.value(record, Field::Rotation)?.unwrap_or(0.0);
        rotation += turned;
        let is_tail = record == last && turned == 0.0 && table.value(record, Field::Angle)?.is_none();
        let angle = if is_tail { 0.0 } else { table.required(record, Field::Angle)? };
        if angle == 0.0 {
            continue;
        }
        let radius = table.radius(record)?;
        pen.rotate(sense * rotation);
        rotations.push(std::mem::take(&mut rotation));
        pen.feed(setback(angle, radius));
        pen.bend(angle, radius, &table.sheet.record_place(record))?;
        pen.feed(setback(angle, radius));
        if record == last {
            let remedy = "add a last row with only a length";
            if radius == 0.0 {
                return Err(table.fault(record, Field::Angle, "has no wire after it", remedy));
            }
            warnings.push(assumed_length(format!(
                "the wire ends with its last bend: for a straight after it, {remedy}"
            )));
        }
    }
    if !rotations.is_empty() && !table.fields.has(Field::Radius) && table.radius.is_none() {
        let text = "the table gives no radius, so its lengths are taken from corner to corner: \
                    if they are the straights between bends, add a CLR column";
        warnings.push(assumed_length(text.to_owned()));
    }
    check_rotations(table, &rotations, left_handed, warnings)?;
    Ok(pen.finish(table.sheet.record_place(last)))
}

/// Machines disagree on what a rotation means, and a mix-up gives another part that looks plausible.
fn check_rotations(
    table: &Table,
    rotations: &[f64],
    left_handed: Option<bool>,
    warnings: &mut Vec<Warning>,
) -> Result<(), FormatError> {
    let [first, later @ ..] = rotations else { return Ok(()) };
    let follows_angle = table.fields.column(Field::Rotation) > table.fields.column(Field::Angle);
    if follows_angle && *first != 0.0 && !later.is_empty() {
        let remedy = "give each rotation in the row of the bend that follows it, and 0 in the first";
        return Err(table.fault(0, Field::Rotation, "may come before or after the bend in its row", remedy));
    }
    if follows_angle && later.iter().any(|&rotation| rotation != 0.0) {
        warnings.push(Warning::new(
            "assumed-columns",
            "each rotation is taken to come before the bend in its row",
        ));
    }
    if left_handed.is_none() && later.iter().any(|rotation| rotation.to_radians().sin().abs() > 1e-6) {
        let text = "a positive rotation is taken as right-handed, from the plane of the bend before: \
                    set --rotation, since the other sense gives the mirror image";
        warnings.push(Warning::new("assumed-rotation", text));
    }
    Ok(())
}
