//! Which rows of a point table are titles, header and data.
//!
//! Once the data has begun, every row but a comment is data, so a damaged point is never passed over.

use super::columns::{self, ADD_HEADER};
use super::grid::{Grid, MAX_COLUMNS, Row, Separator};
use super::number::is_number;
use crate::drawing::words::words;
use crate::{FormatError, Unit};

pub(super) struct Layout<'a> {
    /// Titles and comments above the header or the data.
    pub preamble: &'a [Row],
    pub header: Option<Row>,
    /// A row of nothing but units, below the header.
    pub units: Option<&'a Row>,
    /// At least one.
    pub data: Vec<&'a Row>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(grid: &'a Grid) -> Result<Self, FormatError> {
        let rows = &grid.rows[..];
        let first_numbers = rows.iter().position(is_mostly_numbers);
        let plain_header = rows.iter().position(|row| !row.is_comment && columns::is_header(row));
        let (preamble, header, body) = match (plain_header, first_numbers) {
            (Some(at), _) => (&rows[..at], Some(join_units(&rows[at], grid.separator)), &rows[at + 1..]),
            (None, Some(first)) => {
                let mut headers = (0..first).rev().filter_map(|at| Some((at, loose_header(&rows[at])?)));
                match headers.next() {
                    Some((at, header)) => (&rows[..at], Some(header), &rows[at + 1..]),
                    None => (&rows[..first], None, &rows[first..]),
                }
            }
            (None, None) => return Err(not_points()),
        };
        let mut data: Vec<_> = body.iter().filter(|row| !row.is_comment).collect();
        let units = take_first_if(&mut data, is_unit_row);
        let count_line = match &header {
            Some(header) => {
                check_no_points_above(preamble, header)?;
                take_first_if(&mut data, |row| row.lone_integer().is_some())
            }
            None => {
                check_titles(preamble)?;
                preamble.iter().rfind(|row| !row.is_comment && row.lone_integer().is_some())
            }
        };
        if let Some(row) = count_line.filter(|row| row.lone_integer() != Some(data.len())) {
            let problem =
                format!("{} reads as the number of points, but the table has {}", row.quoted(), data.len());
            return Err(FormatError::new(problem, "save the whole table again, or correct this line")
                .on_line(row.line));
        }
        if let (Some(header), true) = (&header, data.is_empty()) {
            return Err(FormatError::new(
                "no points follow the header",
                "list one point on each line below it",
            )
            .on_line(header.line));
        }
        Ok(Self { preamble, header, units, data })
    }

    /// Units that titles state, as in `Units: inch` or `All dimensions in mm`, with their lines.
    pub(super) fn units_in_titles(&self) -> impl Iterator<Item = (String, usize)> {
        self.preamble.iter().filter_map(|row| Some((unit_in_title(row)?, row.line)))
    }
}

pub(super) fn unit_in_title(row: &Row) -> Option<String> {
    let words = words(&row.text());
    words.windows(2).find_map(|pair| {
        let introduces = matches!(pair[0].as_str(), "unit" | "units" | "einheit" | "in");
        // `in` is the unit only at the end: `units in mm` is not in inches.
        let is_unit = pair[1].parse::<Unit>().is_ok() && (pair[1] != "in" || words.last() == Some(&pair[1]));
        (introduces && is_unit).then(|| pair[1].clone())
    })
}

fn take_first_if<'a>(rows: &mut Vec<&'a Row>, test: impl Fn(&Row) -> bool) -> Option<&'a Row> {
    rows.first().is_some_and(|row| test(row)).then(|| rows.remove(0))
}

fn is_mostly_numbers(row: &Row) -> bool {
    let numbers = row.number_count();
    !row.is_comment && numbers >= 2 && 2 * numbers > row.filled().count()
}

fn is_unit_row(row: &Row) -> bool {
    let named = || (0..row.cells.len()).filter_map(|column| unit_in(row, column));
    let lengths = named().filter(|name| name.parse::<Unit>().is_ok()).count();
    row.number_count() == 0 && (lengths >= 2 || (lengths == 1 && named().count() == 1))
}

/// What a row of units says of one column, unless that is blank or a dash.
pub(super) fn unit_in(row: &Row, column: usize) -> Option<&str> {
    Some(row.cell(column).trim_matches(['[', ']', '(', ')', '-'])).filter(|name| !name.is_empty())
}

/// Spaces split `X [mm]` into two cells.
pub(super) fn join_units(header: &Row, separator: Separator) -> Row {
    let mut cells: Vec<String> = Vec::new();
    for cell in &header.cells {
        match cells.last_mut() {
            Some(name) if separator == Separator::Spaces && cell.starts_with(['[', '(']) => {
                name.push_str(cell)
            }
            _ => cells.push(cell.clone()),
        }
    }
    Row { cells, ..header.clone() }
}

/// A header inside a comment, or one that is separated otherwise than the data.
fn loose_header(row: &Row) -> Option<Row> {
    Some(names_in(row)).filter(columns::is_header)
}

/// The row as a header, with its only cell split at any separator.
pub(super) fn names_in(row: &Row) -> Row {
    let mut header = row.clone();
    if let [only] = &row.cells[..] {
        let names = only.split([',', ';', '|', '\t', ' ']).filter(|name| !name.is_empty());
        header.cells = names.take(MAX_COLUMNS).map(str::to_owned).collect();
    }
    join_units(&header, Separator::Spaces)
}

fn check_no_points_above(preamble: &[Row], header: &Row) -> Result<(), FormatError> {
    match preamble.iter().find(|row| is_mostly_numbers(row) && row.filled().all(is_number)) {
        None => Ok(()),
        Some(row) => Err(FormatError::new(
            format!("this row of numbers stands above the header on line {}", header.line),
            "keep one table in the file, with its header on top",
        )
        .on_line(row.line)),
    }
}

/// Without a header, a row above the numbers may be the header of something else or a damaged first point.
fn check_titles(preamble: &[Row]) -> Result<(), FormatError> {
    if let Some(row) = preamble.iter().rfind(|row| columns::names_bends(row)) {
        return Err(bend_table(row));
    }
    let is_title = |row: &Row| {
        row.filled().count() == 1
            && row.text().contains(char::is_alphabetic)
            && !row.text().contains([',', ';', '\t'])
    };
    match preamble.iter().rfind(|row| !(row.is_comment || row.lone_integer().is_some() || is_title(row))) {
        None => Ok(()),
        Some(row) => Err(FormatError::new(
            format!("{} is neither a point nor a header that names x and y", row.quoted()),
            format!("correct the line, or {ADD_HEADER}"),
        )
        .on_line(row.line)),
    }
}

fn not_points() -> FormatError {
    FormatError::new(
        "the file is not a table of points: no line holds a header with x and y, or a row of coordinates",
        "write a header such as x,y,z,radius or L,R,A,CLR, and then one point or bend on each line",
    )
}

fn bend_table(header: &Row) -> FormatError {
    FormatError::new(
        format!("{} names lengths or angles, but not both a known length and a known angle", header.quoted()),
        "name the columns as in L,R,A,CLR or a,alpha,d,theta",
    )
    .on_line(header.line)
}
