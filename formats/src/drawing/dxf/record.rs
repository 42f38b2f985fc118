//! A record: the groups from one code 0 to the next.

use super::groups::{EXPORT_AGAIN, Group, Position, Value};
use crate::drawing::limits;
use crate::drawing::words::quoted;
use crate::{FormatError, Xyz};

const HANDLE: i32 = 5;

pub(super) struct Record<'a> {
    /// Such as `LINE`, in upper case.
    pub kind: String,
    pub position: Position,
    pub groups: Vec<Group<'a>>,
}

impl Record<'_> {
    /// The kind and the handle, such as `LINE 2F`. Old files have no handles.
    pub(super) fn place(&self) -> String {
        let kind: String = self.kind.chars().take(40).collect();
        match self.text(HANDLE).filter(|handle| matches!(handle.len(), 1..=16)) {
            Some(handle) => format!("{kind} {handle}"),
            None => format!("{kind} at {}", self.position),
        }
    }

    /// A measure of the work of reading it, in values.
    pub(super) fn size(&self) -> usize {
        4 + self.groups.iter().map(|group| 1 + group.text().map_or(0, str::len) / 64).sum::<usize>()
    }

    pub(super) fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) -> FormatError {
        FormatError::new(problem, remedy).at(self.place())
    }

    pub(super) fn text(&self, code: i32) -> Option<&str> {
        self.groups.iter().find(|group| group.code == code).and_then(Group::text)
    }

    /// The number under a code that may occur once.
    pub(super) fn number(&self, code: i32) -> Result<Option<f64>, FormatError> {
        let mut found = self.groups.iter().filter(|group| group.code == code);
        match (found.next(), found.next()) {
            (None, _) => Ok(None),
            (Some(group), None) => self.number_in(group).map(Some),
            _ => Err(self.error(format!("group {code} appears twice"), EXPORT_AGAIN)),
        }
    }

    pub(super) fn required(&self, code: i32) -> Result<f64, FormatError> {
        self.number(code)?.ok_or_else(|| self.error(format!("group {code} is missing"), EXPORT_AGAIN))
    }

    /// Whether any of these bits is set under the code.
    pub(super) fn has_flag(&self, code: i32, bits: i32) -> Result<bool, FormatError> {
        Ok(self.number(code)?.is_some_and(|flags| flags as i32 & bits != 0))
    }

    /// The point whose x has this code. Flat drawings leave z out, or give it as an elevation.
    pub(super) fn point(&self, code: i32) -> Result<Xyz, FormatError> {
        let z = self.number(code + 20)?.or(self.number(38)?).unwrap_or(0.0);
        Ok([self.required(code)?, self.required(code + 10)?, z])
    }

    /// The direction whose x has this code.
    pub(super) fn vector(&self, code: i32) -> Result<Xyz, FormatError> {
        Ok([self.required(code)?, self.required(code + 10)?, self.number(code + 20)?.unwrap_or(0.0)])
    }

    /// The name under a code. Before 2007, a letter outside the file's code page is written `\U+00E4`.
    pub(super) fn name(&self, code: i32) -> Option<String> {
        let mut pieces = self.text(code)?.split("\\U+");
        let mut name = pieces.next()?.to_owned();
        for piece in pieces {
            let letter = piece.get(..4).and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
            name += &letter.map_or(format!("\\U+{piece}"), |letter| format!("{letter}{}", &piece[4..]));
        }
        Some(name)
    }

    /// The number in one of this record's groups.
    pub(super) fn number_in(&self, group: &Group) -> Result<f64, FormatError> {
        let number = match &group.value {
            Value::Number(number) => Some(*number),
            // Some exporters follow the locale. DXF never groups thousands, so a comma is decimal.
            Value::Text(text) => text.parse().or_else(|_| text.replace(',', ".").parse()).ok(),
            Value::Opaque => None,
        };
        let number = number.ok_or_else(|| {
            let found = quoted(group.text().unwrap_or_default());
            self.error(format!("{found} in group {} is not a number", group.code), EXPORT_AGAIN)
        })?;
        limits::bounded(number).map_err(|error| error.at(format!("{}, group {}", self.place(), group.code)))
    }
}

impl Group<'_> {
    pub(super) fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }
}
