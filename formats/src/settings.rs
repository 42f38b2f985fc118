//! Settings files: a folder's `bendplan.toml` and a part's sidecar.

use std::ops::RangeInclusive;

use crate::constraints::{self, Constraints};
use crate::drawing::ReadOptions;
use crate::material::LinearSpringback;
use crate::toml_file::{self, Table, Value, check_within, shown};
use crate::{FormatError, Unit};

const KEYS: &[&str] = &[
    "format",
    "machine",
    "material",
    "springback",
    "diameter",
    "units",
    "tolerance",
    "top",
    "time_limit",
    "split_angle",
    "layer",
    "select",
    "rotation",
    "open_at",
];

/// Keys that may also be spelled as their flags are.
const FLAG_SPELLINGS: &[&str] = &["time-limit", "split-angle", "open-at"];

/// The values of `rotation`.
pub const HANDS: [&str; 2] = ["right-handed", "left-handed"];

/// What one settings file says. Every key is optional.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SettingsFile {
    /// A built-in machine's name, or a path from the settings file's folder.
    pub machine: Option<String>,
    /// A built-in material's name, or a path from the settings file's folder.
    pub material: Option<String>,
    /// Spring-back that replaces the material's.
    pub springback: Option<LinearSpringback>,
    /// The wire's diameter in millimetres.
    pub diameter: Option<f64>,
    /// The unit of the part's coordinates.
    pub units: Option<Unit>,
    /// Millimetres by which the made part may differ from the drawing.
    pub tolerance: Option<f64>,
    /// How many orders to give.
    pub top: Option<usize>,
    /// Seconds of search for one part.
    pub time_limit: Option<f64>,
    /// Degrees above which a bend is split into joints.
    pub split_angle: Option<f64>,
    /// Where to open a closed curve, in the part file's coordinates.
    pub open_at: Option<[f64; 3]>,
    /// How to read the part file.
    pub reading: ReadOptions,
    /// What the operator asks of the program.
    pub constraints: Constraints,
}

/// Reads and validates a settings file.
pub fn read(bytes: &[u8]) -> Result<SettingsFile, FormatError> {
    toml_file::read(bytes, |file| {
        file.allow_with_aliases(&[KEYS, &constraints::KEYS].concat(), FLAG_SPELLINGS)?;
        let time_limit = either_spelling(file, "time_limit", "time-limit")?;
        let split_angle = either_spelling(file, "split_angle", "split-angle")?;
        let open_at = either_spelling(file, "open_at", "open-at")?;
        Ok(SettingsFile {
            machine: file.get("machine").map(Value::path).transpose()?,
            material: file.get("material").map(Value::path).transpose()?,
            springback: file.get("springback").map(LinearSpringback::from_toml).transpose()?,
            diameter: checked(file.get("diameter"), Value::number, check_diameter)?,
            units: file.get("units").map(Value::unit).transpose()?,
            tolerance: checked(file.get("tolerance"), Value::number, check_tolerance)?,
            top: checked(file.get("top"), Value::count, check_top)?,
            time_limit: checked(time_limit, Value::number, check_time_limit)?,
            split_angle: checked(split_angle, Value::number, check_split_angle)?,
            open_at: checked(open_at, |value| value.numbers(["x", "y", "z"]), check_open_at)?,
            constraints: Constraints::read(file)?,
            reading: ReadOptions {
                layer: file.get("layer").map(Value::name).transpose()?.map(str::to_owned),
                select: file.get("select").map(name_or_number).transpose()?,
                left_handed: file
                    .get("rotation")
                    .map(|value| value.index_in(&HANDS))
                    .transpose()?
                    .map(|hand| hand == 1),
            },
        })
    })
}

impl SettingsFile {
    /// Refuses a value outside its range. The error has no place, so it suits flags as well.
    pub fn validate(&self) -> Result<(), FormatError> {
        self.springback.as_ref().map_or(Ok(()), LinearSpringback::validate)?;
        self.constraints.validate()?;
        self.diameter.map_or(Ok(()), check_diameter)?;
        self.tolerance.map_or(Ok(()), check_tolerance)?;
        self.open_at.map_or(Ok(()), check_open_at)?;
        self.top.map_or(Ok(()), check_top)?;
        self.time_limit.map_or(Ok(()), check_time_limit)?;
        self.split_angle.map_or(Ok(()), check_split_angle)
    }
}

fn name_or_number(value: Value) -> Result<String, FormatError> {
    value.count().map(|number| number.to_string()).or_else(|_| value.name().map(str::to_owned))
}

fn check_diameter(diameter: f64) -> Result<(), FormatError> {
    check_within("the diameter", diameter, &(0.01..=1000.0), "mm")
}

fn check_tolerance(tolerance: f64) -> Result<(), FormatError> {
    if tolerance.is_finite() && tolerance > 0.0 {
        return Ok(());
    }
    Err(FormatError::new(format!("the tolerance cannot be {}", shown(tolerance)), "give a length above 0 mm"))
}

fn check_open_at(point: [f64; 3]) -> Result<(), FormatError> {
    point
        .into_iter()
        .try_for_each(|value| check_within("a coordinate of `open_at`", value, &(-1e8..=1e8), "units"))
}

fn check_top(top: usize) -> Result<(), FormatError> {
    check_within("`top`", top as f64, &(1.0..=1000.0), "orders")
}

fn check_time_limit(seconds: f64) -> Result<(), FormatError> {
    const UP_TO_A_DAY: RangeInclusive<f64> = 0.0..=86_400.0;
    check_within("the time limit", seconds, &UP_TO_A_DAY, "seconds")
}

fn check_split_angle(degrees: f64) -> Result<(), FormatError> {
    check_within("the split angle", degrees, &(10.0..=179.0), "degrees")
}

/// Converts a value, if there is one, and puts its line on what `check` finds.
pub(crate) fn checked<'a, T: Copy>(
    value: Option<Value<'a>>,
    convert: fn(Value<'a>) -> Result<T, FormatError>,
    check: fn(T) -> Result<(), FormatError>,
) -> Result<Option<T>, FormatError> {
    let Some(value) = value else { return Ok(None) };
    let setting = convert(value)?;
    check(setting).map_err(|error| error.on_line(value.line()))?;
    Ok(Some(setting))
}

fn either_spelling<'a>(
    file: Table<'a>,
    key: &'a str,
    alias: &'a str,
) -> Result<Option<Value<'a>>, FormatError> {
    match (file.get(key), file.get(alias)) {
        (Some(_), Some(again)) => {
            Err(again.error(format!("`{alias}` and `{key}` are one setting"), "keep one"))
        }
        (value, aliased) => Ok(value.or(aliased)),
    }
}
