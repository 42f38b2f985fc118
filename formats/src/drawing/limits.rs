//! How much a part file may hold. `docs/input.md` states the same figures.

use crate::FormatError;

/// The size of the largest part file that is read.
pub const MAX_BYTES: usize = 32 << 20;

/// The most points, or curves, in one centreline.
pub(super) const MAX_PIECES: usize = 100_000;

/// The most points that the splines and ellipses of one file are sampled into.
pub(super) const MAX_SAMPLES: usize = 500_000;

/// How deep blocks, groups and references may nest in DXF, IGES and SVG.
pub(super) const MAX_NESTING: usize = 64;

/// The most values that those files may come to when every block is counted as often as it is placed.
const MAX_EXPANDED_VALUES: usize = 10_000_000;

/// Up to here an `f64` resolves 1e-8 units, so the ends of curves can still be matched.
const MAX_MAGNITUDE: f64 = 1e8;

pub(super) fn check_size(bytes: usize) -> Result<(), FormatError> {
    if bytes > MAX_BYTES {
        let problem = format!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(FormatError::new(problem, "export the wire's centreline alone"));
    }
    Ok(())
}

pub(super) fn check_point_count(count: usize) -> Result<(), FormatError> {
    match count {
        0 | 1 => Err(FormatError::new(
            format!("a wire needs at least 2 points, and the file has {count}"),
            "list both ends and every corner between them",
        )),
        2..=MAX_PIECES => Ok(()),
        _ => Err(too_many(MAX_PIECES, "points")),
    }
}

pub(super) fn too_many(limit: usize, things: &str) -> FormatError {
    FormatError::new(
        format!("the file holds more than the limit of {limit} {things}"),
        "export the wire's centreline alone, with one point or arc for each bend",
    )
}

/// Passes a number that geometry can be built on.
pub(super) fn bounded(value: f64) -> Result<f64, FormatError> {
    if value.abs() <= MAX_MAGNITUDE {
        Ok(value)
    } else if value.is_finite() {
        Err(FormatError::new(
            format!("{value:e} is beyond the limit of {MAX_MAGNITUDE:e}"),
            "correct the number, or move the part nearer to the origin",
        ))
    } else {
        Err(FormatError::new(format!("{value} is not a finite number"), "correct the number"))
    }
}

/// Passes a corner's radius.
pub(super) fn radius(value: f64) -> Result<f64, FormatError> {
    if value < 0.0 {
        return Err(FormatError::new(
            format!("the radius {value} is negative"),
            "give the centreline radius without a sign, or 0 for a sharp corner",
        ));
    }
    bounded(value)
}

/// Stops blocks that place each other so often that a small file would take hours.
#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
}

impl Budget {
    pub(super) fn spend(&mut self, values: usize) -> Result<(), FormatError> {
        self.spent = self.spent.saturating_add(values);
        if self.spent > MAX_EXPANDED_VALUES {
            return Err(too_many(MAX_EXPANDED_VALUES, "values, with each copy of a block counted"));
        }
        Ok(())
    }
}
