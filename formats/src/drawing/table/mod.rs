//! Tables, as people and spreadsheets save them.
//!
//! `delimited` turns text into a `grid` of cells, and `number` reads a cell; none of the three knows what
//! a table is about. `columns`, `layout` and `points` make a grid a list of corner points.

mod columns;
mod delimited;
mod grid;
mod layout;
mod number;
mod points;

use super::{Drawing, decode_text};
use crate::FormatError;

pub(super) fn read(bytes: &[u8]) -> Result<Drawing, FormatError> {
    points::read(&delimited::split(&decode_text(bytes)?)?)
}
