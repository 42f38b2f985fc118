//! The kinds of value that a machine file holds, and their limits.
//!
//! The upper limits are far beyond any bender. They keep the planner's arithmetic finite.

use super::Range;
use crate::toml_file::{Table, Value, check_within, shown};
use crate::{FormatError, Xyz};

const MAX_LENGTH: f64 = 1e6;

pub(super) fn length(value: Value<'_>) -> Result<f64, FormatError> {
    value.number_in(&(0.0..=MAX_LENGTH), "mm")
}

/// The `speed` of an axis or a tool.
pub(super) fn speed(table: Table<'_>, unit: &str) -> Result<f64, FormatError> {
    table.require("speed", "speed = 100.0")?.number_in(&(0.001..=1e6), unit)
}

pub(super) fn point(value: Value<'_>) -> Result<Xyz, FormatError> {
    let point = value.numbers(["x", "y", "z"])?;
    for coordinate in point {
        check_within("a coordinate", coordinate, &(-MAX_LENGTH..=MAX_LENGTH), "")
            .map_err(|error| error.on_line(value.line()))?;
    }
    Ok(point)
}

pub(super) fn range(value: Value<'_>) -> Result<Range, FormatError> {
    let [min, max] = value.numbers(["min", "max"])?;
    if min > max {
        let problem = format!("the range starts at {} and ends lower, at {}", shown(min), shown(max));
        return Err(value.error(problem, "put the lower value first"));
    }
    Ok(Range { min, max })
}

/// The `name` of a tool or a body, which none of the `earlier` ones may have.
pub(super) fn distinct_name<'a>(
    table: Table<'_>,
    kind: &str,
    mut earlier: impl Iterator<Item = &'a String>,
) -> Result<String, FormatError> {
    let value = table.require("name", &format!("name = \"my {kind}\""))?;
    let name = value.name()?;
    if earlier.any(|other| other == name) {
        return Err(
            value.error(format!("another {kind} is already named `{name}`"), "give each its own name")
        );
    }
    Ok(name.to_owned())
}
