//! A grid as a list of corner points.

use super::columns::{self, Columns};
use super::grid::{Grid, Row};
use super::layout::{Layout, unit_in};
use super::number::Notation;
use crate::drawing::{Corner, Drawing, Geometry, limits};
use crate::{FormatError, Unit};

pub(super) fn read(grid: &Grid) -> Result<Drawing, FormatError> {
    let layout = Layout::of(grid)?;
    let data = &layout.data;
    let mut warnings = Vec::new();
    let first_line = data.first().map_or(1, |row| row.line);
    limits::check_point_count(data.len()).map_err(|error| error.on_line(first_line))?;
    let columns = match &layout.header {
        Some(header) => {
            Columns::named(header, data, &mut warnings).map_err(|error| error.on_line(header.line))
        }
        None => {
            Columns::unnamed(data, grid.separator, &mut warnings).map_err(|error| error.on_line(first_line))
        }
    }?;
    let unit = stated_unit(&layout, &columns)?;

    let cells = data.iter().flat_map(|row| columns.used().map(|column| row.cell(column)));
    let notation = Notation::of(cells, grid.separator);
    // People leave out the radius of both ends. A last row that alone lacks it has been cut off.
    let ends_lack_radius = columns.radius == Some(columns.width - 1) && data[0].written == columns.width - 1;
    let mut corners = Vec::with_capacity(data.len());
    for (index, row) in data.iter().enumerate() {
        let is_end = index == 0 || index == data.len() - 1;
        check_shape(row, columns.width, is_end && ends_lack_radius)
            .map_err(|error| error.on_line(row.line))?;
        let corner = corner(row, &columns, &notation)?;
        corners.push(if is_end { Corner { radius: 0.0, ..corner } } else { corner });
    }
    Ok(Drawing::of_geometry(Geometry::Corners(corners), unit.map(Unit::millimetres), warnings))
}

/// The header, the row below it and the titles may each state the unit, and must agree.
fn stated_unit(layout: &Layout, columns: &Columns) -> Result<Option<Unit>, FormatError> {
    let mut unit = columns.unit;
    let below_header = layout.units.iter().flat_map(|row| {
        columns.used().filter_map(|column| Some((unit_in(row, column)?.to_owned(), row.line)))
    });
    for (name, line) in below_header.chain(layout.units_in_titles()) {
        columns::agree_on_unit(&mut unit, &name).map_err(|error| error.on_line(line))?;
    }
    Ok(unit)
}

fn check_shape(row: &Row, width: usize, may_lack_last: bool) -> Result<(), FormatError> {
    if row.number_count() == 0 && columns::is_header(row) {
        Err(FormatError::new("a second header starts here", "keep one table, for one wire, in the file"))
    } else {
        row.check_width(width, usize::from(may_lack_last))
    }
}

fn corner(row: &Row, columns: &Columns, notation: &Notation) -> Result<Corner, FormatError> {
    let place = |column: usize| format!("line {}, column {}", row.line, column + 1);
    let coordinate = |name: &str, column: usize| {
        match row.cell(column) {
            "" => {
                Err(FormatError::new(format!("{name} is blank"), "fill in the coordinate, even if it is 0"))
            }
            cell => notation.read(cell),
        }
        .map_err(|error| error.at(place(column)))
    };
    let radius = |column: usize| match row.cell(column) {
        "" | "-" => Ok(0.0),
        cell => notation.read(cell).and_then(limits::radius).map_err(|error| error.at(place(column))),
    };
    let point = [
        coordinate("x", columns.x)?,
        coordinate("y", columns.y)?,
        columns.z.map_or(Ok(0.0), |column| coordinate("z", column))?,
    ];
    Ok(Corner { point, radius: columns.radius.map_or(Ok(0.0), radius)?, place: format!("line {}", row.line) })
}
