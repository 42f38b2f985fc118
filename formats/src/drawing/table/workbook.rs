//! An XLSX workbook to a grid for each sheet, and the choice among them.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::delimited::comment_text;
use super::grid::{Grid, MAX_COLUMNS, MAX_ROWS, Row, Separator};
use crate::drawing::limits;
use crate::drawing::words::quoted;
use crate::{FormatError, Warning};

/// The most that a workbook may unpack to.
const MAX_UNPACKED: u64 = 64 << 20;
const MAX_SHEETS: usize = 64;
const MAX_CELLS: usize = 1_000_000;

/// Longer text is a note. Cutting it short keeps one string that fills every cell from filling the memory.
const MAX_TEXT: usize = 120;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Reads the sheet that is selected, or else the only one that holds `what`, with a warning about the others.
pub(super) fn read<T>(
    bytes: &[u8],
    select: Option<&str>,
    what: &str,
    read_grid: impl Fn(&Grid) -> Result<T, FormatError>,
) -> Result<(T, Option<Warning>), FormatError> {
    check_archive(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = sheet_names(&workbook, select)?;
    let (mut parts, mut faults) = (Vec::new(), Vec::new());
    let mut cells_left = MAX_CELLS;
    for name in &names {
        let grid = grid_of(&mut workbook, name, &mut cells_left);
        if grid.as_ref().is_ok_and(|grid| grid.rows.is_empty()) {
            continue;
        }
        let size = grid.as_ref().map_or(usize::MAX, |grid| grid.rows.iter().map(Row::number_count).sum());
        match grid.and_then(|grid| read_grid(&grid)) {
            Ok(part) => parts.push((name, part)),
            Err(error) => faults.push((name, size, error)),
        }
    }
    if parts.len() > 1 {
        let problem = format!("several sheets hold a {what}: {}", listed(parts.iter().map(|part| part.0)));
        return Err(FormatError::new(problem, "choose one with --select NAME"));
    }
    let Some((name, part)) = parts.pop() else {
        // The sheet with the most numbers is the one that was meant.
        let Some((name, _, error)) = faults.into_iter().rev().max_by_key(|fault| fault.1) else {
            return Err(FormatError::new("the workbook is empty", "put the table on a visible sheet"));
        };
        let place =
            error.place.as_ref().map_or(String::new(), |place| format!(", {}", place.replace("line", "row")));
        return Err(error.at(format!("sheet {}{place}", quoted(name))));
    };
    let ignored = (!faults.is_empty()).then(|| {
        let others = listed(faults.iter().map(|fault| fault.0));
        let text = format!("only the sheet {} reads as a {what}, so {others} is ignored", quoted(name));
        Warning::new("sheet-ignored", text)
    });
    Ok((part, ignored))
}

/// Unpacks everything once, since the sizes that an archive declares need not be true.
fn check_archive(bytes: &[u8]) -> Result<(), FormatError> {
    if bytes.starts_with(&[0xD0, 0xCF, 0x11, 0xE0]) {
        let problem = "the workbook has a password, or is in the old XLS format";
        return Err(FormatError::new(problem, "save it as XLSX or CSV, without a password"));
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        unpacked +=
            io::copy(&mut entry.take(MAX_UNPACKED + 1 - unpacked), &mut io::sink()).map_err(damaged)?;
        if unpacked > MAX_UNPACKED {
            let problem =
                format!("the workbook unpacks to more than the limit of {} MiB", MAX_UNPACKED >> 20);
            return Err(FormatError::new(problem, "save the part's sheet alone"));
        }
    }
    Ok(())
}

fn sheet_names(workbook: &Workbook, select: Option<&str>) -> Result<Vec<String>, FormatError> {
    let sheets = workbook.sheets_metadata().iter();
    let shown =
        sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let Some(choice) = select.filter(|_| names.len() > 1) else {
        return if names.len() > MAX_SHEETS {
            Err(limits::too_many(MAX_SHEETS, "sheets"))
        } else {
            Ok(names)
        };
    };
    let named = names.iter().find(|name| name.to_lowercase() == choice.to_lowercase());
    let numbered = || names.get(choice.parse::<usize>().ok()?.checked_sub(1)?);
    named.or_else(numbered).map(|name| vec![name.clone()]).ok_or_else(|| {
        let problem = format!("the workbook has no sheet {}", quoted(choice));
        FormatError::new(problem, format!("select one of {}", listed(names.iter().take(MAX_SHEETS))))
    })
}

fn grid_of(workbook: &mut Workbook, sheet: &str, cells_left: &mut usize) -> Result<Grid, FormatError> {
    // Cell by cell: a whole range would be as large as its farthest cell makes it.
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut rows: Vec<Row> = Vec::new();
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        let text = match (&cell.value, &cell.formula) {
            (DataRef::Empty, Some(_)) => "=(a formula that was never calculated)".to_owned(),
            (value, _) => text_of(value),
        };
        if text.is_empty() {
            continue;
        }
        *cells_left = cells_left.checked_sub(1).ok_or_else(|| limits::too_many(MAX_CELLS, "cells"))?;
        if column >= MAX_COLUMNS {
            return Err(limits::too_many(MAX_COLUMNS, "columns").on_line(line));
        }
        let mut row = rows.pop_if(|row| row.line == line).unwrap_or_else(|| {
            // A sheet has no short rows, only blank cells.
            Row { line, cells: Vec::new(), written: MAX_COLUMNS, is_comment: false }
        });
        if column < row.cells.len() || rows.last().is_some_and(|last| last.line > line) {
            return Err(damaged("its cells are out of order").on_line(line));
        }
        let comment = comment_text(&text).filter(|_| row.cells.is_empty()).map(|rest| rest.trim().to_owned());
        row.is_comment |= comment.is_some();
        row.cells.resize(column, String::new());
        row.cells.push(comment.unwrap_or(text));
        rows.push(row);
        if rows.len() > MAX_ROWS {
            return Err(limits::too_many(limits::MAX_PIECES, "rows").on_line(line));
        }
    }
    Ok(Grid { rows, separator: Separator::Cells })
}

fn text_of(value: &DataRef) -> String {
    let shortened = |text: &str| text.trim().chars().take(MAX_TEXT).collect();
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => {
            // Three decimals could be taken for a group of thousands.
            let text = number.to_string();
            if text.rsplit_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
                text + "0"
            } else {
                text
            }
        }
        DataRef::String(text) => shortened(text),
        DataRef::SharedString(text) => shortened(text),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => "(a date)".to_owned(),
    }
}

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    names.map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}

fn damaged(cause: impl Display) -> FormatError {
    let problem = format!("the file is not a sound XLSX workbook: {}", quoted(&cause.to_string()));
    FormatError::new(problem, "save it again as XLSX or CSV")
}
