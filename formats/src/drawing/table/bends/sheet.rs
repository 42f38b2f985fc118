//! Finds a bend table in a grid, whether its bends run down the rows or across the columns.
//!
//! Below a header every row but a comment is a bend, so a damaged one is never passed over.

use super::fields::{are_bend_names, is_angle_unit, is_name};
use super::titles::RADIUS_WORDS;
use super::without_degree_sign;
use crate::drawing::table::columns;
use crate::drawing::table::grid::{Grid, Row, Separator};
use crate::drawing::table::layout::{join_units, names_in, unit_in};
use crate::drawing::table::number::is_number;
use crate::{FormatError, Unit};

/// How `inspect` introduces its second table, which says the same as its first.
const RESTATEMENT: &str = "D-H, after a lead of";

pub(super) struct Sheet<'a> {
    pub titles: Vec<&'a Row>,
    /// Where the names start.
    pub line: usize,
    pub names: Vec<String>,
    /// For each name, what a row of units says.
    pub units: Vec<Option<String>>,
    /// One for each bend, with a cell for each name. At least one.
    pub records: Vec<Row>,
    /// If the bends run across: each name's line.
    across: Option<Vec<usize>>,
}

impl<'a> Sheet<'a> {
    pub(super) fn find(grid: &'a Grid) -> Option<Result<Self, FormatError>> {
        let rows = &grid.rows[..];
        let top = &rows[..rows.iter().position(is_all_numbers).unwrap_or(rows.len())];
        // A table that has both is read by its points, which need no convention.
        if top.iter().any(|row| !row.is_comment && columns::is_header(row)) {
            return None;
        }
        let first_data = top.iter().position(is_record).unwrap_or(top.len());
        let header = (0..first_data).rev().find_map(|at| Some((at, as_header(&rows[at], grid.separator)?)));
        match header {
            Some((at, header)) => Some(Self::down(&rows[..at], header, &rows[at + 1..])),
            None => Self::across(grid),
        }
    }

    pub(super) fn place(&self, record: usize, column: usize) -> String {
        match &self.across {
            Some(lines) => format!("line {}, value {}", lines[column], record + 1),
            None => format!("line {}, column {}", self.records[record].line, column + 1),
        }
    }

    pub(super) fn record_place(&self, record: usize) -> String {
        match self.across {
            Some(_) => format!("value {} from line {}", record + 1, self.line),
            None => format!("line {}", self.records[record].line),
        }
    }

    fn down(above: &'a [Row], header: Row, below: &'a [Row]) -> Result<Self, FormatError> {
        let mut titles: Vec<&Row> = above.iter().collect();
        let (mut units, mut records) = (Vec::new(), Vec::<Row>::new());
        let width = header.cells.len();
        for row in below.iter().take_while(|row| !row.text().starts_with(RESTATEMENT)) {
            let is_lead = row.cell(0).eq_ignore_ascii_case("lead") && row.number_count() == 1;
            if row.is_comment {
                continue;
            } else if records.is_empty() && is_lead {
                titles.push(row);
            } else if records.is_empty() && is_unit_row(row) {
                units = (0..width).map(|column| unit_in(row, column).map(str::to_owned)).collect();
            } else {
                records.push(row.clone());
            }
        }
        for (index, row) in records.iter().enumerate() {
            let may_be_short = row.number_count() <= 2 && index + 1 == records.len();
            check_shape(row, width, may_be_short).map_err(|error| error.on_line(row.line))?;
        }
        if records.is_empty() {
            let error = FormatError::new("no bends follow the header", "list one bend on each line below it");
            return Err(error.on_line(header.line));
        }
        Ok(Self { titles, line: header.line, names: header.cells, units, records, across: None })
    }

    fn across(grid: &'a Grid) -> Option<Result<Self, FormatError>> {
        // More would be points, whose labels `A`, `B`, `C` only look like names.
        if grid.rows.iter().filter(|row| is_record(row)).count() > 10 {
            return None;
        }
        let labelled: Vec<Option<Series>> =
            grid.rows.iter().map(|row| Series::of(row, grid.separator)).collect();
        let longest = labelled.iter().flatten().map(|series| series.values.len()).max()?;
        // `Radius 3` is a title, for all bends.
        let is_series = |series: &&Series| {
            series.values.len() > 1 || !columns::listed(RADIUS_WORDS, &series.name.to_lowercase())
        };
        let series: Vec<&Series> = labelled.iter().flatten().filter(is_series).collect();
        if !are_bend_names(series.iter().map(|series| series.name.as_str())) {
            return None;
        }
        let lines: Vec<usize> = series.iter().map(|series| series.line).collect();
        let others: Vec<&Row> = grid.rows.iter().filter(|row| !lines.contains(&row.line)).collect();
        if let Some(row) = others.iter().find(|row| {
            !row.is_comment
                && row.number_count() > 1
                && !is_numbering(row)
                && (row.line > lines[0] || is_record(row))
        }) {
            let problem = format!("{} has no name that is known in a bend table", row.quoted());
            return Some(Err(
                FormatError::new(problem, "correct the name, or remove the line").on_line(row.line)
            ));
        }
        // Spaces cannot show which cell is blank, and only a last length may stand alone.
        let full = series[1..].iter().map(|series| series.values.len()).max().unwrap_or(0).max(longest - 1);
        if let Some(short) = series[1..].iter().find(|series| series.values.len() < full)
            && grid.separator == Separator::Spaces
        {
            let problem = format!("the line has {} values where another has {longest}", short.values.len());
            return Some(Err(
                FormatError::new(problem, "write 0 or - for each that is missing").on_line(short.line)
            ));
        }
        let record = |index: usize| {
            let cells =
                series.iter().map(|series| series.values.get(index).cloned().unwrap_or_default()).collect();
            Row { line: lines[0], cells, written: series.len(), is_comment: false }
        };
        let records = (0..longest).map(record).collect();
        let names = series.iter().map(|series| series.name.clone()).collect();
        Some(Ok(Self {
            titles: others,
            line: lines[0],
            names,
            units: Vec::new(),
            records,
            across: Some(lines),
        }))
    }
}

/// A row that starts with a name and goes on with numbers.
struct Series {
    line: usize,
    name: String,
    values: Vec<String>,
}

impl Series {
    fn of(row: &Row, separator: Separator) -> Option<Self> {
        let cells = join_units(row, separator).cells;
        let mut cells = cells.into_iter().skip_while(String::is_empty);
        let (name, values): (String, Vec<String>) = (cells.next()?, cells.collect());
        let has_numbers = values.iter().any(|cell| is_value(cell));
        (!row.is_comment && has_numbers && is_name(&name) && !is_bend_numbering(&name, row)).then_some(Self {
            line: row.line,
            name,
            values,
        })
    }
}

fn is_bend_numbering(name: &str, row: &Row) -> bool {
    name.to_lowercase().starts_with("bend") && row.number_count() > 1 && is_numbering(row)
}

fn is_numbering(row: &Row) -> bool {
    row.filled().filter(|cell| is_number(cell)).zip(1..).all(|(cell, number)| cell.parse() == Ok(number))
}

fn is_value(cell: &str) -> bool {
    is_number(without_degree_sign(cell))
}

fn is_all_numbers(row: &Row) -> bool {
    !row.is_comment && row.number_count() >= 2 && row.filled().all(is_number)
}

fn is_record(row: &Row) -> bool {
    let values = row.filled().filter(|cell| is_value(cell)).count();
    !row.is_comment && values >= 2 && 2 * values > row.filled().count()
}

fn is_unit_row(row: &Row) -> bool {
    let mut named = (0..row.cells.len()).filter_map(|column| unit_in(row, column));
    named.all(|name| name.parse::<Unit>().is_ok() || is_angle_unit(name))
}

/// A title may mention lengths and angles too, but a header is mostly names.
fn as_header(row: &Row, separator: Separator) -> Option<Row> {
    let header = if row.cells.len() == 1 { names_in(row) } else { join_units(row, separator) };
    let known = header.filled().filter(|cell| is_name(cell)).count();
    let is_header = header.number_count() == 0 && 2 * known >= header.filled().count().min(6);
    (is_header && are_bend_names(header.filled())).then_some(header)
}

fn check_shape(row: &Row, width: usize, may_be_short: bool) -> Result<(), FormatError> {
    if row.number_count() == 0 && (are_bend_names(row.filled()) || columns::is_header(row)) {
        Err(FormatError::new("a second header starts here", "keep one table, for one wire, in the file"))
    } else {
        row.check_width(width, if may_be_short { width } else { 0 })
    }
}
