//! A TOML table: which keys it has, lacks and must not have.

use toml::de::DeTable;

use super::{Value, line_at, suggest};
use crate::FormatError;

/// The top level of a file, a `[section]` or an inline table.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    text: &'a str,
    entries: &'a DeTable<'a>,
    /// The value that this table is; the top level is none.
    owner: Option<Value<'a>>,
}

impl<'a> Table<'a> {
    pub(super) fn top(text: &'a str, entries: &'a DeTable<'a>) -> Self {
        Self { text, entries, owner: None }
    }

    pub(super) fn nested(text: &'a str, entries: &'a DeTable<'a>, owner: Value<'a>) -> Self {
        Self { text, entries, owner: Some(owner) }
    }

    /// Refuses the first key, in the file's order, that is not one of `known`.
    pub(crate) fn allow_only(self, known: &[&str]) -> Result<Self, FormatError> {
        self.allow_with_aliases(known, &[])
    }

    /// As `allow_only`, with more keys that are accepted but never suggested.
    pub(crate) fn allow_with_aliases(self, known: &[&str], aliases: &[&str]) -> Result<Self, FormatError> {
        let is_allowed = |key: &str| known.contains(&key) || aliases.contains(&key);
        let unknown = self.entries.keys().filter(|key| !is_allowed(key.get_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else {
            return Ok(self);
        };
        let problem = format!("`{}` is not a key of {}", key.get_ref().escape_debug(), self.title());
        let line = line_at(self.text, key.span().start);
        Err(FormatError::new(problem, suggest(key.get_ref(), known)).on_line(line))
    }

    pub(crate) fn get(self, key: &'a str) -> Option<Value<'a>> {
        self.entries.get(key).map(|value| Value::new(self.text, key, value))
    }

    /// The value of a key that must be there; `example` is TOML that would supply it.
    pub(crate) fn require(self, key: &'a str, example: &str) -> Result<Value<'a>, FormatError> {
        self.get(key).ok_or_else(|| {
            let place = match self.owner {
                None if !example.starts_with('[') => " at the top of the file",
                _ => "",
            };
            self.error(
                format!("{} has no `{key}`", self.title()),
                format!("add it{place}, as in `{example}`"),
            )
        })
    }

    /// A fault of the table as a whole, on the line where it starts.
    pub(crate) fn error(self, problem: impl Into<String>, remedy: impl Into<String>) -> FormatError {
        FormatError::new(problem, remedy).on_line(self.owner.map_or(1, Value::line))
    }

    fn title(self) -> String {
        self.owner.map_or_else(|| "the file".to_owned(), |owner| format!("`{}`", owner.key()))
    }
}
