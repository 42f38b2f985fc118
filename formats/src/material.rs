//! The material file: how a wire springs back.

use std::ops::RangeInclusive;

use crate::FormatError;
use crate::toml_file::{self, Table, Value, check_within, shown};

const KEYS: &[&str] =
    &["format", "name", "modulus_gpa", "yield_mpa", "springback", "measured", "diameter", "former", "angles"];

/// The diameters that a material may be stated for.
pub(crate) const DIAMETER_MM: RangeInclusive<f64> = 0.01..=1000.0;
/// The radii of formers that a material may be stated for.
pub const FORMER_MM: RangeInclusive<f64> = 0.0..=10_000.0;

/// From plastics to beyond tungsten. A value in MPa, Pa or psi falls outside.
const MODULUS_GPA: RangeInclusive<f64> = 0.5..=700.0;
/// From solder to beyond music wire. A value in GPa, Pa or psi falls outside.
const YIELD_MPA: RangeInclusive<f64> = 5.0..=6000.0;
/// No wire stretches further than this and still returns.
const MAX_YIELD_STRAIN: f64 = 0.1;
/// Degrees by which a careless reading may put a test bend above what the arm did.
const READING_ERROR: f64 = 2.0;

/// A material file's content.
#[derive(Debug, Clone, PartialEq)]
pub struct MaterialFile {
    /// The material's name.
    pub name: String,
    /// How it springs back.
    pub springback: Springback,
    /// What that is known to hold for.
    pub validity: Validity,
}

/// What a rule from test bends holds for. Whatever is absent is not limited.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Validity {
    /// The wire's diameter.
    pub diameter: Option<f64>,
    /// The former's radius.
    pub former: Option<f64>,
    /// The least and the greatest kept angle.
    pub angles: Option<[f64; 2]>,
}

/// The three ways to state spring-back.
#[derive(Debug, Clone, PartialEq)]
pub enum Springback {
    /// A shop's rule of thumb.
    Linear(LinearSpringback),
    /// Test bends: at least two, sorted by strictly rising `executed`. `angle` need not rise.
    Measured(Vec<Measurement>),
    /// Elastic, perfectly plastic wire.
    Elastic {
        /// Young's modulus.
        modulus_gpa: f64,
        /// Yield stress.
        yield_mpa: f64,
    },
}

/// `executed = factor * angle + offset`, on magnitudes in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LinearSpringback {
    /// Above 0.
    pub factor: f64,
    /// Degrees.
    pub offset: f64,
}

/// One test bend, in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measurement {
    /// How far the arm went.
    pub executed: f64,
    /// The angle that the wire kept.
    pub angle: f64,
}

/// Reads and validates a material file.
pub fn read(bytes: &[u8]) -> Result<MaterialFile, FormatError> {
    toml_file::read(bytes, |file| {
        let name = file.allow_only(KEYS)?.require("name", "name = \"my wire\"")?.name()?.to_owned();
        Ok(MaterialFile { name, springback: springback(file)?, validity: validity(file)? })
    })
}

/// The text of a material file, with one line of `remark` on top.
pub fn write(MaterialFile { name, springback, validity }: &MaterialFile, remark: &str) -> String {
    let mut lines = vec![
        format!("# {}", remark.replace(char::is_control, " ")),
        "format = 1".to_owned(),
        format!("name = {}", toml::Value::from(name.as_str())),
    ];
    lines.extend(validity.diameter.map(|diameter| format!("diameter = {}", shown(diameter))));
    lines.extend(validity.former.map(|former| format!("former = {}", shown(former))));
    lines.extend(validity.angles.map(|[low, high]| format!("angles = [{}, {}]", shown(low), shown(high))));
    lines.push(match springback {
        Springback::Linear(LinearSpringback { factor, offset }) => {
            format!("springback = {{ factor = {}, offset = {} }}", shown(*factor), shown(*offset))
        }
        Springback::Measured(rows) => {
            let row = |row: &Measurement| {
                format!("    {{ executed = {}, angle = {} }},\n", shown(row.executed), shown(row.angle))
            };
            format!("measured = [\n{}]", rows.iter().map(row).collect::<String>())
        }
        Springback::Elastic { modulus_gpa, yield_mpa } => {
            format!("modulus_gpa = {}\nyield_mpa = {}", shown(*modulus_gpa), shown(*yield_mpa))
        }
    });
    lines.join("\n") + "\n"
}

impl LinearSpringback {
    /// Refuses a rule that fits no wire, such as a factor given as a percentage.
    pub fn validate(&self) -> Result<(), FormatError> {
        check_within("the spring-back factor", self.factor, &(0.5..=5.0), "(3% over-bend is 1.03)")?;
        check_within("the spring-back offset", self.offset, &(-45.0..=45.0), "degrees")
    }

    pub(crate) fn from_toml(value: Value<'_>) -> Result<Self, FormatError> {
        let table = value.table(&["factor", "offset"])?;
        let rule = Self {
            factor: table.require("factor", "factor = 1.0")?.number()?,
            offset: table.require("offset", "offset = 0.0")?.number()?,
        };
        rule.validate().map_err(|error| error.on_line(value.line()))?;
        Ok(rule)
    }
}

fn validity(file: Table<'_>) -> Result<Validity, FormatError> {
    let size = |key, allowed| file.get(key).map(|value| value.number_in(&allowed, "mm")).transpose();
    let angles = file.get("angles").map(|value| match value.numbers(["least", "greatest"])? {
        [low, high] if 0.0 <= low && low < high && high <= 360.0 => Ok([low, high]),
        _ => Err(value.error("`angles` is not a range within 0 to 360 degrees", "write it like `[10, 170]`")),
    });
    Ok(Validity {
        diameter: size("diameter", DIAMETER_MM)?,
        former: size("former", FORMER_MM)?,
        angles: angles.transpose()?,
    })
}

fn springback(file: Table<'_>) -> Result<Springback, FormatError> {
    let ways = "`modulus_gpa` with `yield_mpa`, `springback` or `measured`";
    let constant = file.get("modulus_gpa").or(file.get("yield_mpa"));
    match (constant, file.get("springback"), file.get("measured")) {
        (Some(_), None, None) => elastic(file),
        (None, Some(rule), None) => LinearSpringback::from_toml(rule).map(Springback::Linear),
        (None, None, Some(rows)) => measured(rows).map(Springback::Measured),
        (None, None, None) => {
            Err(file.error("the file does not state the spring-back", format!("add {ways}")))
        }
        (_, _, Some(second)) | (_, Some(second), None) => {
            Err(second.error("the spring-back is stated in more than one way", format!("keep one of {ways}")))
        }
    }
}

fn elastic(file: Table<'_>) -> Result<Springback, FormatError> {
    let modulus = file.require("modulus_gpa", "modulus_gpa = 207")?;
    let stress = file.require("yield_mpa", "yield_mpa = 286")?;
    let modulus_gpa = modulus.number_in(&MODULUS_GPA, "GPa, not MPa or Pa (steel has 207)")?;
    let yield_mpa = stress.number_in(&YIELD_MPA, "MPa, not GPa or Pa (mild steel has 286)")?;
    if yield_mpa > MAX_YIELD_STRAIN * modulus_gpa * 1000.0 {
        return Err(stress.error(
            format!("no wire with a modulus of {modulus_gpa} GPa yields as late as {yield_mpa} MPa"),
            "check both values and their units",
        ));
    }
    Ok(Springback::Elastic { modulus_gpa, yield_mpa })
}

fn measured(list: Value<'_>) -> Result<Vec<Measurement>, FormatError> {
    let mut rows = Vec::new();
    for item in list.items("measured = [{ executed = 30, angle = 27.5 }, ...]")? {
        let table = item.table(&["executed", "angle"])?;
        let degrees = |key, example| table.require(key, example)?.number_in(&(0.0..=360.0), "degrees");
        let executed = degrees("executed", "executed = 30")?;
        rows.push((Measurement { executed, angle: degrees("angle", "angle = 27.5")? }, item));
    }
    if rows.len() < 2 {
        return Err(list.error("`measured` has fewer than two test bends", "add a shallow and a deep one"));
    }
    check_columns(&rows)?;
    rows.sort_by(|(a, _), (b, _)| a.executed.total_cmp(&b.executed));
    if let Some([_, (row, item)]) = rows.windows(2).find(|pair| pair[0].0.executed == pair[1].0.executed) {
        return Err(item.error(
            format!("two test bends have `executed = {}`", shown(row.executed)),
            "keep one, with their mean angle",
        ));
    }
    if rows.iter().all(|(row, _)| row.angle <= rows[0].0.angle) {
        return Err(list.error(
            "`angle` never rises as `executed` does",
            "give the angle that the wire turns through, where straight is 0",
        ));
    }
    Ok(rows.into_iter().map(|(row, _)| row).collect())
}

/// Wire springs back, never forward, so a table that says otherwise has its columns swapped.
fn check_columns(rows: &[(Measurement, Value<'_>)]) -> Result<(), FormatError> {
    let gain = |row: &Measurement| row.angle - row.executed;
    let gains_overall = rows.iter().map(|(row, _)| gain(row)).sum::<f64>() > 0.0;
    let forgiven = if gains_overall { 0.0 } else { READING_ERROR };
    match rows.iter().find(|(row, _)| gain(row) > forgiven) {
        None => Ok(()),
        Some((row, item)) => Err(item.error(
            format!("the wire keeps {} degrees of a bend of only {}", shown(row.angle), shown(row.executed)),
            "check for swapped columns: `executed` is how far the arm went, `angle` what the wire kept",
        )),
    }
}
