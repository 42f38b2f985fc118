//! Tables of lengths and angles: LRA (also called YBC) and Denavit-Hartenberg.
//!
//! `sheet` finds the table whichever way it runs, `fields` says what its names mean, and `titles` reads what
//! stands above it. `lra` and `dh` steer a `pen` through its rows, which gives corner points.

mod dh;
mod fields;
mod lra;
mod pen;
mod sheet;
mod titles;

use super::grid::Grid;
use super::number::Notation;
use crate::drawing::{Drawing, Geometry, ReadOptions, limits};
use crate::{FormatError, Unit, Warning};
use fields::{Field, Fields};
use sheet::Sheet;

/// A table whose columns are known.
struct Table<'a> {
    sheet: Sheet<'a>,
    fields: Fields,
    notation: Notation,
    /// For every bend, if a title gives it.
    radius: Option<f64>,
}

/// None if the grid does not name lengths and angles.
pub(super) fn read(grid: &Grid, options: &ReadOptions) -> Option<Result<Drawing, FormatError>> {
    Some(Sheet::find(grid)?.and_then(|sheet| read_sheet(sheet, grid, options)))
}

fn read_sheet(sheet: Sheet, grid: &Grid, options: &ReadOptions) -> Result<Drawing, FormatError> {
    let mut warnings = Vec::new();
    let mut fields = Fields::of(&sheet, &mut warnings).map_err(|error| error.on_line(sheet.line))?;
    let cells = sheet.records.iter().flat_map(|record| fields.used().map(|column| record.cell(column)));
    let notation = Notation::of(cells.map(without_degree_sign), grid.separator);
    let stated = titles::read(&sheet.titles, &notation, &mut fields.unit)?;
    let table = Table { sheet, fields, notation, radius: stated.radius };
    let corners = if table.fields.is_dh {
        dh::corners(&table, stated.lead, &mut warnings)
    } else {
        lra::corners(&table, options.left_handed, &mut warnings)
    }?;
    limits::check_point_count(corners.len())?;
    Ok(Drawing::of_geometry(Geometry::Corners(corners), table.fields.unit.map(Unit::millimetres), warnings))
}

impl Table<'_> {
    /// Angles are in degrees. None if the cell is blank or the table has no such column.
    fn value(&self, record: usize, field: Field) -> Result<Option<f64>, FormatError> {
        let Some((column, factor)) = self.fields.column(field) else { return Ok(None) };
        let cell = self.sheet.records[record].cell(column);
        let cell = if field.is_length() { cell } else { without_degree_sign(cell) };
        if matches!(cell, "" | "-" | "--" | "\u{2013}" | "\u{2014}") {
            return Ok(None);
        }
        let value = self.notation.read(cell).map_err(|error| error.at(self.sheet.place(record, column)))?;
        if value < 0.0 && matches!(field, Field::Length | Field::Radius) {
            return Err(self.fault(record, field, &format!("{value} is negative"), "give it without a sign"));
        }
        Ok(Some(value * factor))
    }

    fn required(&self, record: usize, field: Field) -> Result<f64, FormatError> {
        let blank = || self.fault(record, field, "is blank", "fill it in, even if it is 0");
        self.value(record, field)?.ok_or_else(blank)
    }

    /// A blank among radii may mean sharp or the same again, so it is refused.
    fn radius(&self, record: usize) -> Result<f64, FormatError> {
        match self.value(record, Field::Radius)?.or(self.radius) {
            None if self.fields.has(Field::Radius) => self.required(record, Field::Radius),
            radius => Ok(radius.unwrap_or(0.0)),
        }
    }

    fn fault(&self, record: usize, field: Field, problem: &str, remedy: &str) -> FormatError {
        let column = self.fields.column(field).map_or(0, |(column, _)| column);
        FormatError::new(format!("{} {problem}", field.name()), remedy).at(self.sheet.place(record, column))
    }
}

fn without_degree_sign(cell: &str) -> &str {
    cell.trim_end_matches(['°', 'º']).trim_end()
}

fn assumed_length(text: String) -> Warning {
    Warning::new("assumed-length", text)
}
