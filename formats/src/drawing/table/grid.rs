//! A table as rows of text cells, whatever file it came from and whatever it lists.

use super::number;
use crate::FormatError;
use crate::drawing::limits::MAX_PIECES;
use crate::drawing::words::quoted;

pub(super) const MAX_COLUMNS: usize = 64;

/// The longest part, with room for titles and comments.
pub(super) const MAX_ROWS: usize = MAX_PIECES + 1000;

pub(super) struct Grid {
    /// Without the blank ones.
    pub rows: Vec<Row>,
    pub separator: Separator,
}

/// What stood between the cells. It hints at who wrote the table, and so at how numbers are spelled.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Character(char),
    Spaces,
    /// Nothing: the table is a spreadsheet's own.
    Cells,
}

#[derive(Clone)]
pub(super) struct Row {
    /// Where it starts, from 1.
    pub line: usize,
    /// Trimmed, and up to the last that is not blank.
    pub cells: Vec<String>,
    /// The number of cells including trailing blanks, which tells a blank cell from a row cut short.
    pub written: usize,
    /// Whether it began with a comment mark, which is not part of its first cell.
    pub is_comment: bool,
}

impl Row {
    /// Blank beyond the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub(super) fn number_count(&self) -> usize {
        self.filled().filter(|cell| number::is_number(cell)).count()
    }

    /// The row's only content, if that is a whole number.
    pub(super) fn lone_integer(&self) -> Option<usize> {
        let mut filled = self.filled();
        filled.next().filter(|_| filled.next().is_none())?.parse().ok()
    }

    /// The filled cells with spaces between them.
    pub(super) fn text(&self) -> String {
        self.filled().collect::<Vec<_>>().join(" ")
    }

    /// Refuses a row with more cells than the table, or with more than `may_lack` too few.
    pub(super) fn check_width(&self, width: usize, may_lack: usize) -> Result<(), FormatError> {
        if self.cells.len() > width {
            Err(FormatError::new(
                format!("the row has {} cells, but the table has {width} columns", self.cells.len()),
                "remove the extra cells or name them in the header; with decimal commas, separate cells by semicolons",
            ))
        } else if self.written + may_lack < width {
            Err(FormatError::new(
                format!("the row {} has only {} of the table's {width} cells", self.quoted(), self.written),
                "complete the row, or start it with # if it is a note; if the file is cut off, save it again",
            ))
        } else {
            Ok(())
        }
    }

    pub(super) fn quoted(&self) -> String {
        quoted(&self.filled().collect::<Vec<_>>().join(", "))
    }
}
