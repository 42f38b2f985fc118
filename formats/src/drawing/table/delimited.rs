//! Delimited text to a grid.
//!
//! The `csv` crate does not fit: it cannot split on runs of spaces, and it lets an unclosed quote swallow
//! the remaining rows without an error.

use super::grid::{Grid, MAX_COLUMNS, MAX_ROWS, Row, Separator};
use super::number;
use crate::FormatError;
use crate::drawing::limits::{self, MAX_PIECES};

const SAMPLE_LINES: usize = 1000;

/// Commas and spaces come last, because they also occur inside the cells of the other kinds.
const SEPARATORS: [Separator; 5] = [
    Separator::Character('\t'),
    Separator::Character(';'),
    Separator::Character('|'),
    Separator::Character(','),
    Separator::Spaces,
];

pub(super) fn split(text: &str) -> Result<Grid, FormatError> {
    let (mut scanner, separator) = match declared_separator(text) {
        Some((separator, rest)) => (Scanner { rest, line: 2 }, separator),
        None => (Scanner { rest: text, line: 1 }, detect_separator(text)),
    };
    let mut rows = Vec::new();
    while !scanner.rest.is_empty() {
        let row = scanner.row(separator)?;
        if row.cells.is_empty() {
            continue;
        }
        if rows.len() == MAX_ROWS {
            return Err(limits::too_many(MAX_PIECES, "rows").on_line(row.line));
        }
        rows.push(row);
    }
    Ok(Grid { rows, separator })
}

/// Excel's `sep=;` line, and the text after it.
fn declared_separator(text: &str) -> Option<(Separator, &str)> {
    let (first, rest) = text.split_once('\n')?;
    let (key, value) = first.trim_start_matches('"').split_once('=')?;
    let character = value.chars().next().filter(|_| key.trim().eq_ignore_ascii_case("sep"))?;
    Some((if character == ' ' { Separator::Spaces } else { Separator::Character(character) }, rest))
}

/// The first separator that yields about as many rows of numbers as any other, or else that occurs at all.
fn detect_separator(text: &str) -> Separator {
    let lines = text.lines().filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let sample: Vec<_> = lines.take(SAMPLE_LINES).collect();
    let scores =
        SEPARATORS.map(|separator| sample.iter().filter(|line| is_row_of_numbers(line, separator)).count());
    let best = scores.into_iter().max().unwrap_or(0);
    let by_numbers = SEPARATORS.into_iter().zip(scores).find(|&(_, score)| score > 0 && 2 * score >= best);
    let occurs = |separator: &Separator| text.contains(|c| separates(*separator, c));
    let chosen = by_numbers.map(|(separator, _)| separator).or_else(|| SEPARATORS.into_iter().find(occurs));
    chosen.unwrap_or(Separator::Spaces)
}

fn is_row_of_numbers(line: &str, separator: Separator) -> bool {
    let Ok(row) = (Scanner { rest: line, line: 1 }).row(separator) else { return false };
    // `1,5 2,5` split at its decimal commas leaves `5 2`.
    let straddles = |cell: &str| cell.contains(' ') && cell.split_whitespace().all(number::is_number);
    let splits_numbers = separator == Separator::Character(',') && row.filled().any(straddles);
    !row.is_comment && row.number_count() >= 2 && !splits_numbers
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Scanner<'a> {
    fn row(&mut self, separator: Separator) -> Result<Row, FormatError> {
        let line = self.line;
        let (first, after) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        let Some(comment) = comment_text(first) else {
            return self.cells(separator).map_err(|error| error.on_line(line));
        };
        (self.rest, self.line) = (after, line + 1);
        // A comment may be a header, but it need not be well-formed.
        let as_cells = Scanner { rest: comment, line }.cells(separator);
        let whole = |_| Row { line, cells: vec![comment.trim().to_owned()], written: 1, is_comment: true };
        Ok(Row { is_comment: true, ..as_cells.unwrap_or_else(whole) })
    }

    fn cells(&mut self, separator: Separator) -> Result<Row, FormatError> {
        let mut row = Row { line: self.line, cells: Vec::new(), written: 0, is_comment: false };
        loop {
            let cell = self.cell(separator)?;
            if !cell.is_empty() {
                if row.written >= MAX_COLUMNS {
                    let problem = format!("the row has more than the limit of {MAX_COLUMNS} columns");
                    return Err(FormatError::new(problem, "write one point on each line"));
                }
                row.cells.resize(row.written, String::new());
                row.cells.push(cell);
            }
            row.written += 1;
            let mut characters = self.rest.chars();
            let end = characters.next();
            self.rest = characters.as_str();
            if matches!(end, None | Some('\n')) {
                self.line += 1;
                if separator == Separator::Spaces {
                    row.written = row.cells.len();
                }
                return Ok(row);
            }
        }
    }

    /// Reads up to the next separator or line end.
    fn cell(&mut self, separator: Separator) -> Result<String, FormatError> {
        self.take_until(|c| c == '\n' || !c.is_whitespace() || separator == Separator::Character(c));
        let mut cell = String::new();
        if let Some(rest) = self.rest.strip_prefix('"') {
            self.rest = rest;
            cell = self.quoted_text(separator)?;
        }
        cell.push_str(self.take_until(|c| c == '\n' || separates(separator, c)));
        Ok(cell.trim().to_owned())
    }

    /// Reads past the closing quote.
    fn quoted_text(&mut self, separator: Separator) -> Result<String, FormatError> {
        let unclosed = || FormatError::new("a quote on this line is not closed", "close or remove the quote");
        let mut text = String::new();
        loop {
            text.push_str(self.take_until(|c| c == '"'));
            self.rest = self.rest.strip_prefix('"').ok_or_else(unclosed)?;
            let Some(rest) = self.rest.strip_prefix('"') else { break };
            self.rest = rest;
            text.push('"');
        }
        self.line += text.matches('\n').count();
        // Two stray quotes, such as ditto marks, would hide the rows between them.
        let holds_a_row = |line: &str| {
            line.split(|c| separates(separator, c))
                .filter(|cell| number::is_number(cell.trim()))
                .nth(1)
                .is_some()
        };
        if text.lines().skip(1).any(holds_a_row) { Err(unclosed()) } else { Ok(text) }
    }

    fn take_until(&mut self, stop: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(stop).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }
}

fn separates(separator: Separator, character: char) -> bool {
    match separator {
        Separator::Character(own) => character == own,
        Separator::Spaces => matches!(character, ' ' | '\t'),
        Separator::Cells => false,
    }
}

/// What follows `#` or `//`. A spreadsheet's `#REF!`, `#N/A` or `####` is a broken value, not a comment.
pub(super) fn comment_text(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let Some(rest) = line.strip_prefix('#') else { return line.strip_prefix("//") };
    let (word, after) = rest.split_once([',', ';', '\t', '|', ' ']).unwrap_or((rest, ""));
    let is_error_name = word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
    let is_overflow = word.len() > 1
        && word.chars().all(|c| c == '#')
        && after.contains(|c: char| c.is_ascii_digit())
        && !after.contains(char::is_alphabetic);
    let is_value = is_error_name || is_overflow || matches!(word, "N/A" | "NV" | "N/D" | "N/B");
    (!is_value).then(|| rest.trim_start_matches('#'))
}
