//! Numbers in cells, with a decimal point or a decimal comma.

use super::grid::Separator;
use crate::FormatError;
use crate::drawing::limits;
use crate::drawing::words::quoted;

const GROUP_MARKS: [char; 8] = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// How one table spells its numbers.
pub(super) struct Notation {
    /// The mark that is known to be decimal even before exactly three digits.
    decimal_mark: Option<char>,
}

impl Notation {
    /// Learns the decimal mark from the cells that can be read in only one way.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str>, separator: Separator) -> Self {
        let (mut point, mut comma) = (false, false);
        for spelling in cells.filter_map(Spelling::of).filter(|spelling| !spelling.may_be_thousands) {
            point |= spelling.mark == Some('.');
            comma |= spelling.mark == Some(',');
        }
        // Spreadsheets that group thousands with a point never separate cells with commas or spaces.
        let implies_point = matches!(separator, Separator::Character(',') | Separator::Spaces);
        let decimal_mark = match (point, comma) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            (false, false) if implies_point => Some('.'),
            _ => None,
        };
        Self { decimal_mark }
    }

    pub(super) fn read(&self, cell: &str) -> Result<f64, FormatError> {
        let Some(spelling) = Spelling::of(cell) else {
            return Err(FormatError::new(
                format!("{} is not a number", quoted(cell)),
                "write a plain number such as 12.5, or start the line with # if it is a note",
            ));
        };
        if spelling.may_be_thousands && spelling.mark != self.decimal_mark {
            return Err(FormatError::new(
                format!("{} is ambiguous: its mark may be decimal or may group thousands", quoted(cell)),
                format!("write {cell}0 or {}", cell.replace(['.', ','], "")),
            ));
        }
        limits::bounded(spelling.value)
    }
}

/// A quantity that is never in the thousands, so that its mark is decimal.
pub(super) fn small(cell: &str) -> Option<f64> {
    Spelling::of(cell).map(|spelling| spelling.value).filter(|value| value.is_finite())
}

pub(super) fn is_number(cell: &str) -> bool {
    Spelling::of(cell).is_some()
}

struct Spelling {
    /// With `mark` taken as decimal.
    value: f64,
    mark: Option<char>,
    /// As in `1,234`.
    may_be_thousands: bool,
}

impl Spelling {
    fn of(cell: &str) -> Option<Self> {
        // Word processors turn a minus into a dash.
        let (sign, unsigned) = match cell.strip_prefix(['-', '\u{2212}', '\u{2013}']) {
            Some(rest) => ("-", rest),
            None => ("", cell.strip_prefix('+').unwrap_or(cell)),
        };
        let (mantissa, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
        let mark = mantissa.chars().rfind(|c| matches!(c, '.' | ','));
        let (whole, fraction) = mark.and_then(|mark| mantissa.rsplit_once(mark)).unwrap_or((mantissa, ""));
        // `12.` is how CAD systems write a whole number; `12,` is a number and a separator.
        let dangling_comma = mark == Some(',') && fraction.is_empty();
        let grouped = is_grouped(whole) && !mark.is_some_and(|mark| whole.contains(mark));
        if dangling_comma || !is_digits(fraction) || !(is_digits(whole) || grouped) {
            return None;
        }
        let value = format!("{sign}{}.{fraction}{exponent}", whole.replace(GROUP_MARKS, "")).parse().ok()?;
        let may_be_thousands = is_leading_group(whole) && fraction.len() == 3 && exponent.is_empty();
        Some(Self { value, mark, may_be_thousands })
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_leading_group(text: &str) -> bool {
    matches!(text.len(), 1..=3) && is_digits(text) && !text.starts_with('0')
}

fn is_grouped(whole: &str) -> bool {
    let mut groups = whole.split(GROUP_MARKS);
    groups.next().is_some_and(is_leading_group) && groups.all(|group| group.len() == 3 && is_digits(group))
}
