//! Which column of a table of test bends holds what.

use super::angle;
use crate::drawing::table::columns::listed;
use crate::drawing::table::grid::{Grid, Row, Separator};
use crate::drawing::table::layout::{join_units, names_in};
use crate::drawing::words::{quoted, words};
use crate::{FormatError, Unit};

const ADD_HEADER: &str = "name the columns `executed`, for how far the arm went, and `measured`";

const INCLUDED: &str = "included inside interior inner internal opening innenwinkel öffnungswinkel";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Former,
    Diameter,
    /// Worked out from the readings, or about them.
    Remark,
    Executed,
    Measured,
    /// The angle between the legs, which is 180 for straight wire.
    Included,
    /// Whichever of the two angles no other column names.
    Angle,
}

/// The first role with a word in a column's name is that column's.
const ROLES: [(Role, &str); 7] = [
    (Role::Former, "former"),
    (Role::Diameter, "diameter dia durchmesser"),
    (
        Role::Remark,
        "strip coupon sample id no nr note notes comment by date mean average avg error difference residual springback spring",
    ),
    (Role::Executed, "executed commanded command programmed arm nominal target set soll sollwinkel"),
    (Role::Included, INCLUDED),
    (Role::Measured, "measured measurement actual kept reading result achieved ist istwinkel gemessen"),
    (Role::Angle, "angle winkel"),
];

pub(super) struct Header {
    pub executed: usize,
    /// One for each repeat.
    pub measured: Vec<usize>,
    /// Whether those hold the angle between the legs.
    pub is_included: bool,
    pub diameter: Option<(usize, Unit)>,
    pub former: Option<(usize, Unit)>,
    /// Columns whose names mean nothing here.
    pub unread: Vec<Column>,
    pub width: usize,
    /// With any blank cells at its end.
    pub written: usize,
    /// How many cells a row may lack at its end without any doubt about the others.
    pub may_lack: usize,
}

pub(super) struct Column {
    pub index: usize,
    /// Quoted for a message.
    pub name: String,
}

impl Header {
    /// The header, and the rows below it. Two bare columns are `executed` and `measured`.
    pub(super) fn find(grid: &Grid) -> Result<(Self, &[Row]), FormatError> {
        let rows = &grid.rows[..];
        let angles = |row: &Row| row.filled().filter(|cell| matches!(angle(cell), Ok(Some(_)))).count();
        let is_data = |row: &Row| !row.is_comment && angles(row) >= 2 && angles(row) == row.filled().count();
        let first_data = rows.iter().position(is_data).unwrap_or(rows.len());
        // A title or a comment may have a header's words in it, so the last plain row that has them goes first.
        let mut names: Vec<usize> = (0..first_data).rev().filter(|&at| angles(&rows[at]) < 2).collect();
        names.sort_by_key(|&at| rows[at].is_comment || rows[at].cells.len() == 1);
        for at in names {
            let row = &rows[at];
            let names = if row.cells.len() == 1 { names_in(row) } else { join_units(row, grid.separator) };
            let Some(header) = Self::of(&names).map_err(|error| error.on_line(row.line))? else { continue };
            let is_reading = |row: &&Row| {
                let has = |column: usize| matches!(angle(row.cell(column)), Ok(Some(_)));
                !row.is_comment && has(header.executed) && has(header.measured[0])
            };
            if let Some(above) = rows[..at].iter().find(is_reading) {
                let problem = format!("this row of angles stands above the header on line {}", row.line);
                return Err(
                    FormatError::new(problem, "keep one table, with its header on top").on_line(above.line)
                );
            }
            return Ok((header, &rows[at + 1..]));
        }
        let is_sentence = |row: &Row| row.filled().count() == 1 || grid.separator == Separator::Spaces;
        let is_title = |row: &&Row| row.is_comment || is_sentence(row) && angle(row.cell(0)).is_err();
        let start = rows.iter().take_while(is_title).count();
        match rows.get(start) {
            None => {
                Err(FormatError::new("the file holds no table", "fill in the sheet of `calibrate program`"))
            }
            Some(row) if start == first_data && row.cells.len() == 2 => {
                let (measured, unread) = (vec![1], Vec::new());
                let bare = Self {
                    executed: 0,
                    measured,
                    is_included: false,
                    diameter: None,
                    former: None,
                    unread,
                    width: 2,
                    written: row.written,
                    may_lack: 1,
                };
                Ok((bare, &rows[start..]))
            }
            Some(row) => {
                let problem = format!("{} is not a header of test bends", row.quoted());
                Err(FormatError::new(problem, ADD_HEADER).on_line(row.line))
            }
        }
    }

    /// None unless the row names both angles.
    fn of(row: &Row) -> Result<Option<Self>, FormatError> {
        let roles: Vec<Option<Role>> = row.cells.iter().map(|name| role_of(name)).collect();
        let all =
            |role: Role| (0..roles.len()).filter(|&column| roles[column] == Some(role)).collect::<Vec<_>>();
        // Where both are given, one was worked out from the other.
        let is_included = all(Role::Measured).is_empty() && !all(Role::Included).is_empty();
        let readings = all(if is_included { Role::Included } else { Role::Measured });
        let (executed, measured) = match (all(Role::Executed), readings) {
            (executed, measured) if executed.is_empty() => (all(Role::Angle), measured),
            (executed, measured) if measured.is_empty() => (executed, all(Role::Angle)),
            both => both,
        };
        let only = |columns: Vec<usize>| match columns[..] {
            [first, second, ..] => Err(FormatError::new(
                format!(
                    "the columns {} and {} mean the same",
                    quoted(row.cell(first)),
                    quoted(row.cell(second))
                ),
                "remove or rename one of the two",
            )),
            _ => Ok(columns.first().copied()),
        };
        let (Some(&first_executed), Some(&first_measured)) = (executed.first(), measured.first()) else {
            return Ok(None);
        };
        only(executed)?;
        measured.iter().chain([&first_executed]).try_for_each(|&column| check_degrees(row.cell(column)))?;
        if has_word(row.cell(first_executed), INCLUDED) {
            let problem =
                format!("the column {} holds the angle between the legs", quoted(row.cell(first_executed)));
            return Err(FormatError::new(problem, "give how far the arm went, where straight wire is 0"));
        }
        let size =
            |role: Role| only(all(role))?.map(|column| Ok((column, unit_of(row.cell(column))?))).transpose();
        let is_unread = |&column: &usize| {
            matches!(roles[column], None | Some(Role::Angle | Role::Included))
                && !row.cell(column).eq_ignore_ascii_case("bend")
                && column != first_executed
                && !measured.contains(&column)
                && !row.cell(column).is_empty()
        };
        let unread =
            (0..roles.len()).filter(is_unread).map(|index| Column { index, name: quoted(row.cell(index)) });
        Ok(Some(Self {
            executed: first_executed,
            is_included,
            diameter: size(Role::Diameter)?,
            former: size(Role::Former)?,
            unread: unread.collect(),
            width: roles.len(),
            written: row.written,
            may_lack: roles.len() - first_measured.max(first_executed + 1),
            measured,
        }))
    }
}

fn role_of(name: &str) -> Option<Role> {
    ROLES.iter().find(|(_, known)| has_word(name, known)).map(|&(role, _)| role)
}

/// A number after the word counts a repeat, as in `measured2`.
fn has_word(name: &str, known: &str) -> bool {
    words(name).iter().any(|word| listed(known, word.trim_end_matches(char::is_numeric)))
}

fn check_degrees(name: &str) -> Result<(), FormatError> {
    if has_word(name, "rad radian radians gon steps") {
        let problem = format!("the column {} is not in degrees", quoted(name));
        return Err(FormatError::new(problem, "convert it to degrees"));
    }
    Ok(())
}

fn unit_of(name: &str) -> Result<Unit, FormatError> {
    let words = words(name);
    if words.iter().any(|word| word == "former") && words.iter().any(|word| word.starts_with("dia")) {
        let problem = format!("the column {} gives a diameter", quoted(name));
        return Err(FormatError::new(problem, "give the former's radius, as the machine file does"));
    }
    Ok(words.last().and_then(|word| word.parse().ok()).unwrap_or(Unit::Millimetre))
}
