//! Tables of test bends: how far the arm went, and what the wire kept.
//!
//! Below the header every row but a comment is a test bend, so a damaged one is never passed over.

mod header;

use self::header::Header;
use super::grid::{Grid, Row, Separator};
use super::{delimited, number, workbook};
use crate::calibration::{MAX_READINGS, Reading, Sheet};
use crate::drawing::words::{quoted, words};
use crate::material::{DIAMETER_MM, FORMER_MM, Measurement};
use crate::toml_file::{check_within, shown};
use crate::{FormatError, Unit, Warning, text};

const DEGREE_SIGNS: [char; 3] = ['°', 'º', '˚'];
const DEGREE_WORDS: [&str; 4] = ["degrees", "degree", "deg", "grad"];

pub(crate) fn read(bytes: &[u8], select: Option<&str>) -> Result<Sheet, FormatError> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0xD0, 0xCF, 0x11, 0xE0]) {
        let (mut sheet, ignored) = workbook::read(bytes, select, "table of test bends", read_grid)?;
        sheet.warnings.extend(ignored);
        return Ok(sheet);
    }
    read_grid(&delimited::split(&without_degree_signs(&as_typed(&text::decode(bytes)?)))?)
}

/// Without the fences that a table brings from a chat, and with an East Asian keyboard's wide digits as plain ones.
fn as_typed(text: &str) -> String {
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    let lines = text.split('\n').map(|line| if line.starts_with("```") { "" } else { line });
    lines.collect::<Vec<_>>().join("\n").chars().map(narrow).collect()
}

/// They would hide the numbers by which the separator is recognised. One with minutes after it stays, to be refused.
fn without_degree_signs(text: &str) -> String {
    let pieces = text.split(DEGREE_SIGNS).enumerate();
    let sign = |index: usize, piece: &str| index > 0 && piece.starts_with(|c: char| c.is_ascii_digit());
    pieces.flat_map(|(index, piece)| [if sign(index, piece) { "°" } else { "" }, piece]).collect()
}

fn read_grid(grid: &Grid) -> Result<Sheet, FormatError> {
    let (header, body) = Header::find(grid)?;
    let mut sheet = Sheet { readings: Vec::new(), diameter: None, former: None, warnings: Vec::new() };
    for column in &header.unread {
        let has_number = |row: &Row| angle(row.cell(column.index)).is_ok_and(|angle| angle.is_some());
        if body.iter().any(has_number) {
            let text =
                format!("the column {} is not read; name it `measured` if it holds readings", column.name);
            sheet.warnings.push(Warning::new("unknown-column", text));
        }
    }
    let rows = body.iter().filter(|row| !row.is_comment).skip_while(|row| is_unit_row(row));
    let mut blank = Vec::new();
    for row in rows {
        let count = sheet.readings.len();
        (check_no_split_number(row, &header, grid.separator)
            .and_then(|()| add_row(&mut sheet, row, &header)))
        .map_err(|error| error.on_line(row.line))?;
        if sheet.readings.len() == count
            && angle(row.cell(header.executed)).is_ok_and(|arm| arm.is_some_and(|arm| arm != 0.0))
        {
            blank.push(row.line);
        }
    }
    if let Some(first) = blank.first() {
        let more =
            if blank.len() > 1 { format!(", nor have {} more", blank.len() - 1) } else { String::new() };
        sheet
            .warnings
            .push(Warning::new("not-measured", format!("line {first} has no measured angle{more}")));
    }
    if sheet.readings.is_empty() {
        let remedy = "bend the strips, and write the angle of each bend under `measured`";
        return Err(FormatError::new("the table holds no measured angle", remedy));
    }
    Ok(sheet)
}

/// `57,5` typed between commas spills into the next column, and may push only blank cells off the row's end.
fn check_no_split_number(row: &Row, header: &Header, separator: Separator) -> Result<(), FormatError> {
    let is_whole = |column: usize| row.cell(column).parse::<u16>().is_ok();
    let spills = |&&column: &&usize| is_whole(column) && is_whole(column + 1);
    let is_long = separator == Separator::Character(',') && row.written > header.written.max(header.width);
    match header.measured.iter().find(spills).filter(|_| is_long && row.cells.len() <= header.width) {
        None => Ok(()),
        Some(&column) => Err(FormatError::new(
            format!("`{},{}` may be one number with a decimal comma", row.cell(column), row.cell(column + 1)),
            "write a decimal point, or separate the cells by semicolons",
        )),
    }
}

fn add_row(sheet: &mut Sheet, row: &Row, header: &Header) -> Result<(), FormatError> {
    row.check_width(header.width, header.may_lack)?;
    let measured = header.measured.iter().filter_map(|&column| angle(row.cell(column)).transpose());
    let turned = |angle: f64| if header.is_included { 180.0 - angle.abs() } else { angle }.abs();
    let measured: Vec<f64> = measured.map(|angle| angle.map(turned)).collect::<Result<_, _>>()?;
    let executed = angle(row.cell(header.executed))?.map(f64::abs);
    if measured.is_empty() {
        return Ok(());
    }
    let executed = executed.ok_or_else(|| {
        FormatError::new("the row has a measured angle but no `executed`", "fill in how far the arm went")
    })?;
    let sizes = [
        ("wire's diameter", header.diameter, &mut sheet.diameter, DIAMETER_MM),
        ("former's radius", header.former, &mut sheet.former, FORMER_MM),
    ];
    for (what, column, known, allowed) in sizes {
        let Some((column, unit)) = column.filter(|&(column, _)| !row.cell(column).is_empty()) else {
            continue;
        };
        let size = length(row.cell(column), unit)?;
        check_within(&format!("the {what}"), size, &allowed, "mm")?;
        if let Some(earlier) = known.replace(size).filter(|&earlier| earlier != size) {
            let problem = format!("the {what} is {} mm here, and {} mm above", shown(size), shown(earlier));
            return Err(FormatError::new(problem, "keep one table for each wire and former"));
        }
    }
    // Tables often start with straight wire, which is no test of anything.
    if executed == 0.0 && measured.iter().all(|&angle| angle == 0.0) {
        return Ok(());
    }
    let bends = measured.into_iter().map(|angle| Measurement { executed, angle });
    sheet.readings.extend(bends.map(|bend| Reading { line: row.line, bend }));
    if sheet.readings.len() > MAX_READINGS {
        let problem = format!("the table holds more than the limit of {MAX_READINGS} readings");
        return Err(FormatError::new(problem, "keep a few for each angle"));
    }
    Ok(())
}

/// Degrees; none if the cell is blank.
fn angle(cell: &str) -> Result<Option<f64>, FormatError> {
    let lower = cell.to_lowercase();
    if matches!(lower.as_str(), "" | "-" | "--" | "\u{2013}" | "\u{2014}" | "n/a" | "na" | "nan") {
        return Ok(None);
    }
    let bare = DEGREE_WORDS.iter().find_map(|word| lower.strip_suffix(word)).unwrap_or(&lower);
    let value = number::small(bare.trim_end_matches(DEGREE_SIGNS).trim_end()).ok_or_else(|| {
        FormatError::new(
            format!("{} is not an angle", quoted(cell)),
            "write degrees such as 28.5, leave the cell blank if it was not measured, or start a note with #",
        )
    })?;
    if value.abs() > 360.0 {
        let problem = format!("{} is more than a full turn", quoted(cell));
        return Err(FormatError::new(problem, "give degrees, and check the decimal mark"));
    }
    Ok(Some(value))
}

/// In millimetres. A unit in the cell goes before the column's.
fn length(cell: &str, unit: Unit) -> Result<f64, FormatError> {
    let (digits, suffix) = cell.split_at(cell.trim_end_matches(char::is_alphabetic).len());
    let unit = if suffix.is_empty() { Some(unit) } else { suffix.parse().ok() };
    let (value, unit) = number::small(digits.trim_end()).zip(unit).ok_or_else(|| {
        FormatError::new(format!("{} is not a length", quoted(cell)), "write millimetres, such as 2.5")
    })?;
    Ok((value * unit.millimetres() * 1e6).round() / 1e6)
}

/// Only millimetres, since a row of units is not applied.
fn is_unit_row(row: &Row) -> bool {
    words(&row.text()).iter().all(|word| word == "mm" || DEGREE_WORDS.contains(&word.as_str()))
}
