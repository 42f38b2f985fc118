//! What the names in a bend table's header mean.

use super::sheet::Sheet;
use crate::drawing::table::columns::{Heading, IGNORED_NAMES, RADIUS_NAMES, agree_on_unit, listed};
use crate::drawing::table::number::is_number;
use crate::drawing::words::{is_misspelling, quoted};
use crate::{FormatError, Unit, Warning};

const LENGTH_NAMES: &str = "l y len length lengths straight straights straightlength feed feedlength push dbb \
    distance distances distancebetweenbends länge laenge gerade vorschub longueur avance lunghezza longitud";
const ROTATION_NAMES: &str = "b rot rotation rotations rotate rotationangle twist twistangle roll plane pob \
    planeofbend drehung drehwinkel verdrehung rotazione rotación rotacion giro";
const ANGLE_NAMES: &str = "a c ang angle angles bendangle bendingangle dob degreeofbend winkel biegewinkel \
    angolo ángulo angulo";
const THETA_NAMES: &str = "theta θ ϑ";
const ALPHA_NAMES: &str = "alpha α alfa";
/// The angle under load.
const EXECUTED_NAMES: &str = "executed hattheta thetahat hatθ";
/// The angle, unless another column is.
const BEND_NAMES: &str = "bend bends biegung bogen";
const DERIVED_NAMES: &str = "bendno bendnumber step joint link arc arclength bogenlänge";
const DEGREES: &str = "° º deg degree degrees grad gradi grados degrés";
const RADIANS: &str = "rad radian radians";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    /// LRA's L, or D-H's a.
    Length,
    /// LRA's R, or D-H's alpha.
    Rotation,
    Angle,
    Radius,
    /// D-H's d.
    Offset,
}

pub(super) struct Fields {
    pub is_dh: bool,
    pub unit: Option<Unit>,
    /// Each field's column, and the factor that makes degrees of an angle.
    columns: Vec<(Field, usize, f64)>,
}

/// A header's cell.
struct Name {
    word: String,
    unit: Option<String>,
}

impl Field {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Length => "the length",
            Self::Rotation => "the rotation",
            Self::Angle => "the angle",
            Self::Radius => "the radius",
            Self::Offset => "d",
        }
    }

    pub(super) fn is_length(self) -> bool {
        !matches!(self, Self::Rotation | Self::Angle)
    }
}

impl Name {
    fn of(cell: &str) -> Self {
        let Heading { mut words, mut unit } = Heading::of(cell);
        if unit.is_none() && words.len() > 1 {
            unit =
                words.pop_if(|last| listed(DEGREES, last) || (listed(RADIANS, last) && !cell.contains(' ')));
        }
        // The subscript of `a_i`.
        if words.len() > 1 {
            words.pop_if(|last| last == "i");
        }
        let is_known = |word: &str| {
            [LENGTH_NAMES, ROTATION_NAMES, ANGLE_NAMES, RADIUS_NAMES].iter().any(|list| listed(list, word))
        };
        // As in `Length (L)`, and in `Y (feed)`.
        unit = unit.map(|unit| unit.to_lowercase()).filter(|unit| listed(RADIANS, unit) || !is_known(unit));
        // As in `Feed Y`.
        if words.len() > 1
            && !is_known(&words.concat())
            && words.iter().all(|word| is_known(word) || word == "bend")
        {
            words.retain(|word| word.len() > 1);
        }
        let hat = if cell.contains(['\u{302}', '^']) { "hat" } else { "" };
        Self { word: format!("{hat}{}", words.concat()), unit }
    }

    fn is_in(&self, list: &str) -> bool {
        listed(list, &self.word)
    }
}

/// Whether the names hold a length and an angle.
pub(super) fn are_bend_names<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let names: Vec<Name> = cells.map(Name::of).collect();
    let any = |lists: &[&str]| names.iter().any(|name| lists.iter().any(|list| name.is_in(list)));
    (any(&[LENGTH_NAMES]) && any(&[ANGLE_NAMES, BEND_NAMES, THETA_NAMES])) || is_dh(&names)
}

/// Whether the cell could head a column of a bend table.
pub(super) fn is_name(cell: &str) -> bool {
    let lists = [LENGTH_NAMES, ROTATION_NAMES, ANGLE_NAMES, THETA_NAMES, ALPHA_NAMES, EXECUTED_NAMES];
    let name = Name::of(cell);
    lists.iter().chain(&[BEND_NAMES, RADIUS_NAMES, "d"]).any(|list| name.is_in(list))
}

pub(super) fn is_angle_unit(name: &str) -> bool {
    listed(DEGREES, &name.to_lowercase()) || listed(RADIANS, &name.to_lowercase())
}

fn is_dh(names: &[Name]) -> bool {
    let any = |list: &str| names.iter().any(|name| name.is_in(list));
    any("a") && !any(LENGTH_NAMES) && (any(THETA_NAMES) || any(EXECUTED_NAMES))
}

impl Fields {
    pub(super) fn of(sheet: &Sheet, warnings: &mut Vec<Warning>) -> Result<Self, FormatError> {
        let mut names: Vec<Name> = sheet.names.iter().map(|cell| Name::of(cell)).collect();
        for (name, unit) in names.iter_mut().zip(&sheet.units) {
            name.unit = name.unit.take().or(unit.as_ref().map(|unit| unit.to_lowercase()));
        }
        let mut fields = Self { is_dh: is_dh(&names), unit: None, columns: Vec::new() };
        let is_filled = |column: &usize| sheet.records.iter().any(|record| !record.cell(*column).is_empty());
        let mut unknown = Vec::new();
        for column in (0..names.len()).filter(is_filled) {
            let name = &names[column];
            let lists = [IGNORED_NAMES, DERIVED_NAMES, BEND_NAMES, EXECUTED_NAMES];
            match fields.meaning(column, &names, sheet)? {
                Some(field) => fields.add(field, column, name, sheet)?,
                None if lists.iter().any(|list| name.is_in(list))
                    || (column == 0 && name.word.is_empty()) => {}
                None => unknown.push(column),
            }
        }
        if let Some(lacking) = [Field::Length, Field::Angle].into_iter().find(|&field| !fields.has(field)) {
            let problem = format!("no column gives {}", lacking.name());
            return Err(FormatError::new(problem, "fill in a table with a header such as L,R,A,CLR"));
        }
        if fields.column(Field::Angle).is_some_and(|(column, _)| names[column].is_in(EXECUTED_NAMES)) {
            let text = "the table gives only executed angles, which are taken as those of the finished part";
            warnings.push(Warning::new("assumed-columns", text));
        }
        for column in unknown {
            warnings.push(fields.pass_over(column, &names[column], sheet)?);
        }
        Ok(fields)
    }

    pub(super) fn column(&self, field: Field) -> Option<(usize, f64)> {
        self.columns.iter().find(|entry| entry.0 == field).map(|&(_, column, factor)| (column, factor))
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    pub(super) fn used(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|entry| entry.1)
    }

    fn meaning(&self, column: usize, names: &[Name], sheet: &Sheet) -> Result<Option<Field>, FormatError> {
        let name = &names[column];
        let any = |list: &str| names.iter().any(|name| name.is_in(list));
        let counts =
            || sheet.records.iter().zip(1..).take(2).all(|(record, n)| record.cell(column).parse() == Ok(n));
        let meanings = if self.is_dh {
            let angle = if any(THETA_NAMES) { THETA_NAMES } else { EXECUTED_NAMES };
            [
                ("a", Field::Length),
                (ALPHA_NAMES, Field::Rotation),
                (angle, Field::Angle),
                ("d", Field::Offset),
            ]
        } else if name.word == "r" && !any(ROTATION_NAMES) {
            return lone_r(column, names, sheet).map(Some);
        } else {
            let bend = if any(ANGLE_NAMES) || any(THETA_NAMES) || counts() { "" } else { BEND_NAMES };
            let angles = [ANGLE_NAMES, if any(THETA_NAMES) { THETA_NAMES } else { bend }]
                .map(|list| (list, Field::Angle));
            [(LENGTH_NAMES, Field::Length), (ROTATION_NAMES, Field::Rotation), angles[0], angles[1]]
        };
        let mut meanings = meanings.into_iter().chain([(RADIUS_NAMES, Field::Radius)]);
        Ok(meanings.find(|(list, _)| name.is_in(list)).map(|(_, field)| field))
    }

    fn add(&mut self, field: Field, column: usize, name: &Name, sheet: &Sheet) -> Result<(), FormatError> {
        if let Some((other, _)) = self.column(field) {
            let [first, second] = [other, column].map(|column| quoted(&sheet.names[column]));
            let problem = format!("both {first} and {second} may be {}", field.name());
            return Err(FormatError::new(problem, "remove or rename one of the two columns"));
        }
        let factor = match name.unit.as_deref() {
            Some(unit) if field.is_length() => agree_on_unit(&mut self.unit, unit).map(|()| 1.0)?,
            Some(unit) if listed(RADIANS, unit) => 1.0_f64.to_degrees(),
            Some(unit) if !listed(DEGREES, unit.trim_end_matches('.')) => {
                return Err(FormatError::new(
                    format!("{} is not a known unit of angle", quoted(unit)),
                    "use deg or rad",
                ));
            }
            _ => 1.0,
        };
        self.columns.push((field, column, factor));
        Ok(())
    }

    /// An unknown column is ignored only if it cannot be one that the header lacks.
    fn pass_over(&self, column: usize, name: &Name, sheet: &Sheet) -> Result<Warning, FormatError> {
        let shown = format!("the column {}", quoted(&sheet.names[column]));
        let like_radius =
            name.word.is_empty() || name.word.contains("radi") || is_misspelling(&name.word, "radius");
        let rotation = if self.is_dh { "alpha" } else { "rotation" };
        let lacking = [(Field::Radius, "radius", like_radius), (Field::Rotation, rotation, true)]
            .into_iter()
            .find(|&(field, _, may_be)| may_be && !self.has(field));
        match lacking.filter(|_| sheet.records.iter().any(|record| is_number(record.cell(column)))) {
            Some((field, word, _)) => Err(FormatError::new(
                format!("{shown} is unknown, and may be meant as {}", field.name()),
                format!("name it `{word}`, or remove it"),
            )),
            None => Ok(Warning::new("unknown-column", format!("{shown} is ignored"))),
        }
    }
}

/// `R` is LRA's rotation, but people also write it for the radius of a flat part.
fn lone_r(column: usize, names: &[Name], sheet: &Sheet) -> Result<Field, FormatError> {
    if let Some(unit) = &names[column].unit {
        return Ok(if is_angle_unit(unit) { Field::Rotation } else { Field::Radius });
    }
    let has_radius = names.iter().any(|name| name.word != "r" && name.is_in(RADIUS_NAMES));
    // The first bend has nothing to be rotated from, but it has a radius.
    let first = sheet.records.first().map_or("", |record| record.cell(column));
    let varies = sheet.records.iter().any(|record| !["", first].contains(&record.cell(column)));
    let is_before_angle = names[column..].iter().any(|name| name.is_in(ANGLE_NAMES));
    if has_radius || (varies && is_before_angle) || !first.contains(|digit| matches!(digit, '1'..='9')) {
        return Ok(Field::Rotation);
    }
    Err(FormatError::new(
        "the column `R` does not start with 0, so it may be a rotation or a radius",
        "rename it to `rotation` or `radius`",
    ))
}
