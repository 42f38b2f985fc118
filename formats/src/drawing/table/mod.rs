//! Tables, as people and spreadsheets save them.
//!
//! `delimited` and `workbook` turn a file into a `grid` of cells, and `number` reads a cell; none of them
//! knows what a table is about. `bends` reads a grid of lengths and angles. `columns`, `layout` and `points`
//! read any other as a list of points. `test_bends` reads a calibration's measurements.

mod bends;
mod columns;
mod delimited;
mod grid;
mod layout;
mod number;
mod points;
pub(super) mod test_bends;
mod workbook;

use super::{Drawing, ReadOptions, decode_text};
use crate::FormatError;
use grid::Grid;

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing, FormatError> {
    read_grid(&delimited::split(&decode_text(bytes)?)?, options)
}

pub(super) fn read_workbook(bytes: &[u8], options: &ReadOptions) -> Result<Drawing, FormatError> {
    let (mut part, ignored) =
        workbook::read(bytes, options.select.as_deref(), "part", |grid| read_grid(grid, options))?;
    part.warnings.extend(ignored);
    Ok(part)
}

fn read_grid(grid: &Grid, options: &ReadOptions) -> Result<Drawing, FormatError> {
    bends::read(grid, options).unwrap_or_else(|| points::read(grid))
}
