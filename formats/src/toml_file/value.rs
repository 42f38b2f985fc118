//! A TOML value, read as the type that its key calls for.

use std::ops::RangeInclusive;

use toml::Spanned;
use toml::de::DeValue;

use super::{Table, check_within, line_at, shown, suggest};
use crate::{FormatError, Keyword, Unit};

/// A key's value, or one item of it.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    text: &'a str,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    pub(super) fn new(text: &'a str, key: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { text, key, value }
    }

    pub(crate) fn key(self) -> &'a str {
        self.key
    }

    pub(crate) fn line(self) -> usize {
        line_at(self.text, self.value.span().start)
    }

    pub(crate) fn error(self, problem: impl Into<String>, remedy: impl Into<String>) -> FormatError {
        FormatError::new(problem, remedy).on_line(self.line())
    }

    /// A finite number, written with or without a point.
    pub(crate) fn number(self) -> Result<f64, FormatError> {
        let number = match self.value.get_ref() {
            DeValue::Integer(n) => i128::from_str_radix(n.as_str(), n.radix()).ok().map(|n| n as f64),
            DeValue::Float(n) => n.as_str().parse().ok(),
            _ => return Err(self.mistyped("a number", "write only the number, without quotes or a unit")),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| {
            self.error(format!("`{}` is not a finite number", self.key), "give its real value")
        })
    }

    pub(crate) fn is_infinite(self) -> bool {
        self.value.get_ref().as_float().is_some_and(|n| n.as_str().parse().is_ok_and(f64::is_infinite))
    }

    pub(crate) fn number_in(self, allowed: &RangeInclusive<f64>, unit: &str) -> Result<f64, FormatError> {
        let number = self.number()?;
        check_within(&format!("`{}`", self.key), number, allowed, unit)
            .map_err(|error| error.on_line(self.line()))?;
        Ok(number)
    }

    /// A whole number that is not negative.
    pub(crate) fn count(self) -> Result<usize, FormatError> {
        let number = self.number()?;
        if number.fract() != 0.0 || !(0.0..=f64::from(u32::MAX)).contains(&number) {
            let problem = format!("`{}` cannot be {}", self.key, shown(number));
            return Err(self.error(problem, "give a small whole number, such as 1"));
        }
        Ok(number as usize)
    }

    pub(crate) fn flag(self) -> Result<bool, FormatError> {
        let flag = self.value.get_ref().as_bool();
        flag.ok_or_else(|| self.mistyped("true or false", "write `true` or `false`, without quotes"))
    }

    /// Any text, as it stands.
    pub(crate) fn text(self) -> Result<&'a str, FormatError> {
        self.value.get_ref().as_str().ok_or_else(|| self.mistyped("text", "put it in \"quotes\""))
    }

    /// One line of text that is not blank, without the spaces around it.
    pub(crate) fn name(self) -> Result<&'a str, FormatError> {
        let name = self.text()?;
        // "meshes\table.stl" is valid TOML, and holds a tab.
        if name.contains(char::is_control) {
            return Err(self.error(
                format!("`{}` holds a control character, as `\\t` or `\\n` is between \"quotes\"", self.key),
                "write `/` for each backslash, or use 'single quotes'",
            ));
        }
        match name.trim() {
            "" => Err(self.error(format!("`{}` is empty", self.key), "fill it in")),
            name => Ok(name),
        }
    }

    /// A path with `/` between folders, which every platform accepts.
    pub(crate) fn path(self) -> Result<String, FormatError> {
        Ok(self.name()?.replace('\\', "/"))
    }

    pub(crate) fn unit(self) -> Result<Unit, FormatError> {
        self.name()?.parse().map_err(|problem: String| self.error(problem, "name one of them"))
    }

    /// The index of this text among `choices`.
    pub(crate) fn index_in(self, choices: &[&str]) -> Result<usize, FormatError> {
        let name = self.name()?;
        let index = choices.iter().position(|&choice| choice == name);
        index.ok_or_else(|| self.error(format!("`{}` cannot be `{name}`", self.key), suggest(name, choices)))
    }

    /// The one of `choices` that this text is.
    pub(crate) fn one_of(self, choices: &[&'static str]) -> Result<&'static str, FormatError> {
        Ok(choices[self.index_in(choices)?])
    }

    pub(crate) fn keyword<K: Keyword>(self) -> Result<K, FormatError> {
        Ok(K::ALL[self.index_in(K::WORDS)?])
    }

    /// The values of a table whose keys are the user's; `example` is TOML that would be one.
    pub(crate) fn entries(self, example: &str) -> Result<Vec<Self>, FormatError> {
        let entries = self.value.get_ref().as_table();
        let entries =
            entries.ok_or_else(|| self.mistyped("a table", &format!("write it like `{example}`")))?;
        Ok(entries.iter().map(|(key, value)| Self { key: key.get_ref(), value, ..self }).collect())
    }

    /// The items of a list; `example` is TOML that would be one.
    pub(crate) fn items(self, example: &str) -> Result<Vec<Self>, FormatError> {
        let items = self.value.get_ref().as_array();
        let items = items.ok_or_else(|| self.mistyped("a list", &format!("write it like `{example}`")))?;
        Ok(items.iter().map(|value| Self { value, ..self }).collect())
    }

    /// A list with one number for each of `names`.
    pub(crate) fn numbers<const N: usize>(self, names: [&str; N]) -> Result<[f64; N], FormatError> {
        let example = format!("[{}]", names.join(", "));
        let numbers: Vec<f64> =
            self.items(&example)?.into_iter().map(Self::number).collect::<Result<_, _>>()?;
        numbers.try_into().map_err(|found: Vec<f64>| {
            self.error(
                format!("`{}` needs {N} numbers and has {}", self.key, found.len()),
                format!("write it like `{example}`, with a point in decimals"),
            )
        })
    }

    /// A table that has no keys but `known`.
    pub(crate) fn table(self, known: &[&str]) -> Result<Table<'a>, FormatError> {
        let entries = self.value.get_ref().as_table().ok_or_else(|| {
            self.mistyped("a table", &format!("write it like `{{ {} = ... }}`", known.join(" = ..., ")))
        })?;
        Table::nested(self.text, entries, self).allow_only(known)
    }

    fn mistyped(self, wanted: &str, remedy: &str) -> FormatError {
        let found = match self.value.get_ref() {
            DeValue::String(_) => "text",
            DeValue::Integer(_) | DeValue::Float(_) => "a number",
            DeValue::Boolean(_) => "true or false",
            DeValue::Datetime(_) => "a date or time",
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
        };
        self.error(format!("`{}` has {found} where it needs {wanted}", self.key), remedy)
    }
}
