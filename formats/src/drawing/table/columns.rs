//! Which column of a point table holds what: from its header, or from the shape of a table without one.

use super::grid::{Row, Separator};
use super::number::is_number;
use crate::drawing::words::{is_misspelling, quoted, words};
use crate::{FormatError, Unit, Warning};

pub(super) const ADD_HEADER: &str = "name the columns in a header such as x,y,z,radius";

/// Words that may stand beside an axis letter without changing its meaning.
const POSITION_WORDS: &str = "coord coords coordinate coordinates koordinate koordinaten koord coordonnée \
    coordinata coordenada pos position point punkt axis achse value wert";
pub(super) const RADIUS_NAMES: &str = "r rad radius radii clr rayon raggio radio raio bendradius bendingradius \
    biegeradius cornerradius filletradius centrelineradius centerlineradius";
pub(super) const IGNORED_NAMES: &str = "n no nr num number nummer i j k id idx index row line zeile point pt p punkt pkt \
    pointno pointnumber punktnr pos name label note notes comment comments remark remarks kommentar bemerkung \
    description tx ty tz nx ny nz";
const DIRECTION_WORDS: &str = "vector vektor tangent tangente direction richtung normal";
const BEND_WORDS: &str = "l a b c length länge feed vorschub distance distances straight rotation rotate rot \
    drehung twist angle angles winkel bend theta alpha lra ybc";

/// Where the values of a point are, counted from 0.
pub(super) struct Columns {
    pub x: usize,
    pub y: usize,
    pub z: Option<usize>,
    pub radius: Option<usize>,
    /// How many cells each row has.
    pub width: usize,
    pub unit: Option<Unit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    X,
    Y,
    Z,
    Radius,
    Ignored,
    Unknown,
}

/// One cell of a header.
pub(super) struct Heading {
    /// In lower case, without the unit.
    pub words: Vec<String>,
    pub unit: Option<String>,
}

impl Heading {
    pub(super) fn of(cell: &str) -> Self {
        if let Some((name, bracketed)) = cell.split_once(['[', '(']) {
            let unit = bracketed.trim_end_matches([']', ')']).trim();
            let unit = unit.strip_prefix("in ").unwrap_or(unit);
            return Self { words: words(name), unit: Some(unit.to_owned()).filter(|unit| !unit.is_empty()) };
        }
        let mut words = words(cell);
        let ends_in_unit = words.len() > 1 && words.last().is_some_and(|last| last.parse::<Unit>().is_ok());
        let unit = if ends_in_unit { words.pop() } else { None };
        // As in `x in mm`.
        words.pop_if(|last| unit.is_some() && last == "in");
        Self { words, unit }
    }

    fn role(&self) -> Role {
        let joined = self.words.concat();
        let beside_axis = |rest: &str| rest.is_empty() || listed(POSITION_WORDS, rest);
        let is_axis = |letter| {
            joined.strip_prefix(letter).is_some_and(beside_axis)
                || joined.strip_suffix(letter).is_some_and(beside_axis)
        };
        let is_direction = self.words.iter().any(|word| listed(DIRECTION_WORDS, word));
        match [('x', Role::X), ('y', Role::Y), ('z', Role::Z)]
            .into_iter()
            .find(|&(letter, _)| is_axis(letter))
        {
            Some((_, axis)) => axis,
            None if listed(RADIUS_NAMES, &joined) => Role::Radius,
            None if is_direction || listed(IGNORED_NAMES, &joined) => Role::Ignored,
            None => Role::Unknown,
        }
    }
}

pub(super) fn listed(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|entry| entry == word)
}

/// Whether the row names at least two of x, y and z.
pub(super) fn is_header(row: &Row) -> bool {
    let roles: Vec<_> = row.filled().map(|cell| Heading::of(cell).role()).collect();
    [Role::X, Role::Y, Role::Z].iter().filter(|axis| roles.contains(axis)).count() >= 2
}

/// Whether the row is mostly about lengths and angles, as the header of an LRA, YBC or D-H table is.
pub(super) fn names_bends(row: &Row) -> bool {
    let count = bend_word_count(row);
    let is_unit = |word: &str| word.parse::<Unit>().is_ok() || word.starts_with("deg");
    count >= 2 && 2 * count >= words(&row.text()).iter().filter(|word| !is_unit(word)).count()
}

fn bend_word_count(row: &Row) -> usize {
    words(&row.text()).iter().filter(|word| listed(BEND_WORDS, word)).count()
}

/// Takes in one more statement of the table's unit.
pub(super) fn agree_on_unit(known: &mut Option<Unit>, name: &str) -> Result<(), FormatError> {
    let unit = if name == "\"" { Ok(Unit::Inch) } else { name.trim_end_matches('.').parse() };
    let unit = unit.map_err(|_| {
        FormatError::new(format!("{} is not a known unit of length", quoted(name)), "use mm, cm, m or in")
    })?;
    match known.replace(unit) {
        Some(other) if other != unit => Err(FormatError::new(
            format!("the table gives both {other} and {unit} as its unit"),
            "give the coordinates and the radius in one unit",
        )),
        _ => Ok(()),
    }
}

impl Columns {
    /// The columns that are read.
    pub(super) fn used(&self) -> impl Iterator<Item = usize> {
        [Some(self.x), Some(self.y), self.z, self.radius].into_iter().flatten()
    }

    pub(super) fn named(
        header: &Row,
        data: &[&Row],
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, FormatError> {
        let headings: Vec<_> = header.cells.iter().map(|cell| Heading::of(cell)).collect();
        let find = |role: Role, name: &str| {
            let mut found = (0..headings.len()).filter(|&column| headings[column].role() == role);
            match (found.next(), found.next()) {
                (Some(first), Some(second)) => Err(FormatError::new(
                    format!(
                        "both {} and {} may be {name}",
                        quoted(header.cell(first)),
                        quoted(header.cell(second))
                    ),
                    "remove or rename one of the two columns",
                )),
                (first, _) => Ok(first),
            }
        };
        let required = |role: Role, name: &str| {
            find(role, name)?
                .ok_or_else(|| FormatError::new(format!("the header has no column {name}"), ADD_HEADER))
        };
        let mut columns = Self {
            x: required(Role::X, "x")?,
            y: required(Role::Y, "y")?,
            z: find(Role::Z, "z")?,
            radius: find(Role::Radius, "the radius")?,
            width: headings.len(),
            unit: None,
        };
        if columns.radius.is_some_and(|column| headings[column].words == ["r"])
            && bend_word_count(header) >= 2
        {
            return Err(FormatError::new(
                "beside lengths and angles, the column `R` may be a rotation or a radius",
                "rename it to `rotation` or `radius`",
            ));
        }
        for column in columns.used().collect::<Vec<_>>() {
            if let Some(unit) = &headings[column].unit {
                agree_on_unit(&mut columns.unit, unit)?;
            }
        }
        for (column, heading) in headings.iter().enumerate() {
            // Data frames write their row numbers first, under a blank heading.
            let is_index = column == 0 && heading.words.is_empty();
            if heading.role() == Role::Unknown
                && !is_index
                && data.iter().any(|row| !row.cell(column).is_empty())
            {
                warnings.push(columns.pass_over(column, header, data)?);
            }
        }
        Ok(columns)
    }

    /// An unknown column is ignored only if it cannot be one that the header lacks.
    fn pass_over(&self, column: usize, header: &Row, data: &[&Row]) -> Result<Warning, FormatError> {
        let name = format!("column {} ({})", column + 1, quoted(header.cell(column)));
        let letters = Heading::of(header.cell(column)).words.concat();
        let like_radius =
            letters.is_empty() || letters.contains("radi") || is_misspelling(&letters, "radius");
        if data.iter().any(|row| is_number(row.cell(column))) {
            if self.radius.is_none() && like_radius {
                return Err(FormatError::new(
                    format!("{name} is unknown, and may be meant as the radius"),
                    "name it `radius` if it is the centreline radius, or remove it",
                ));
            }
            if self.z.is_none() {
                let problem = format!("{name} is unknown, and may be meant as z");
                return Err(FormatError::new(problem, "name it `z`, or remove it"));
            }
        }
        Ok(Warning::new("unknown-column", format!("{name} is ignored")))
    }

    /// For a table without a header: `[index,] x, y[, z[, radius]]`.
    pub(super) fn unnamed(
        data: &[&Row],
        separator: Separator,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, FormatError> {
        let width = data.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let first =
            (0..width).find(|&column| data.iter().any(|row| !row.cell(column).is_empty())).unwrap_or(0);
        let refuse = |problem: &str| {
            Err(FormatError::new(format!("the table has no header, and {problem}"), ADD_HEADER))
        };
        if separator == Separator::Character('\t') && looks_like_bender_moves(data) {
            return Err(FormatError::new(
                "the table has no header, and its rows may be points or a bender's feed, bend and rotate moves",
                "name the columns in a header: x, y and z, or feed, bend and rotate",
            ));
        }
        let counts_from = |start: usize| {
            data.iter().zip(start..).all(|(row, number)| row.cell(first).parse() == Ok(number))
        };
        let has_index = match width - first {
            _ if data.iter().all(|row| !is_number(row.cell(first))) => true,
            count if count < 3 || !(counts_from(0) || counts_from(1)) => false,
            // In a short table, or beside only two more columns, x itself may well run 0, 1, 2.
            count if count == 3 || (count == 4 && data.len() < 5) => {
                return refuse("its first column may be x or may number the rows");
            }
            _ => true,
        };
        let x = first + usize::from(has_index);
        let count = width.saturating_sub(x);
        if !matches!(count, 2..=4) {
            return refuse(&format!("its {count} columns of numbers cannot be x, y, z and a radius"));
        }
        let names = ["x", "y", "z", "radius"][..count].join(", ");
        let index = if has_index { "an index, " } else { "" };
        let text = format!("the table has no header, so its columns are taken as {index}{names}");
        warnings.push(Warning::new("assumed-columns", text));
        let [z, radius] = [x + 2, x + 3].map(|column| (column < width).then_some(column));
        Ok(Self { x, y: x + 1, z, radius, width, unit: None })
    }
}

/// DIWire programs are rows of three whole numbers up to 123, the first a forward feed.
fn looks_like_bender_moves(data: &[&Row]) -> bool {
    let within =
        |cell: &str, lowest: i32| cell.parse().is_ok_and(|value: i32| (lowest..=123).contains(&value));
    data.iter().all(|row| matches!(&row.cells[..], [feed, bend, turn] if within(feed, 1) && within(bend, -123) && within(turn, -123)))
}
