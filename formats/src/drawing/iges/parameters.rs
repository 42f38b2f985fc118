//! The free-format lists of numbers and Hollerith strings in the global and parameter sections.

use super::EXPORT_AGAIN;
use crate::drawing::words::quoted;
use crate::{FormatError, Xyz};

#[derive(Clone, Copy)]
pub(super) struct Delimiters {
    parameter: char,
    record: char,
}

impl Delimiters {
    /// The global section starts with the two, as strings of one character or left blank.
    pub(super) fn declared_in(global: &str) -> Self {
        fn declared(text: &str, default: char) -> (char, &str) {
            let mut rest = text.trim_start().strip_prefix("1H").unwrap_or_default().chars();
            rest.next().map_or((default, text), |delimiter| (delimiter, rest.as_str()))
        }
        let (parameter, rest) = declared(global, ',');
        let (record, _) = declared(rest.trim_start().strip_prefix(parameter).unwrap_or_default(), ';');
        Self { parameter, record }
    }

    fn both(self) -> [char; 2] {
        [self.parameter, self.record]
    }
}

/// One list. A value that is left blank is empty.
pub(super) struct Parameters {
    values: Vec<String>,
    place: String,
}

impl Parameters {
    pub(super) fn parse(mut text: &str, delimiters: Delimiters, place: String) -> Result<Self, FormatError> {
        let mut values = Vec::new();
        loop {
            let Some((value, rest)) = split_value(text.trim_start(), delimiters) else {
                let problem = format!("the parameters break off at {}", quoted(text.trim()));
                return Err(FormatError::new(problem, EXPORT_AGAIN).at(place));
            };
            values.push(value.to_owned());
            match rest.strip_prefix(delimiters.parameter) {
                Some(rest) => text = rest,
                None => return Ok(Self { values, place }),
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn text(&self, index: usize) -> &str {
        self.values.get(index).map_or("", |value| value.trim())
    }

    /// A blank number is 0.
    pub(super) fn real(&self, index: usize) -> Result<f64, FormatError> {
        if index >= self.values.len() {
            return Err(self.error("it has too few parameters".into()));
        }
        self.real_or(index, 0.0)
    }

    pub(super) fn real_or(&self, index: usize, default: f64) -> Result<f64, FormatError> {
        let text = self.text(index);
        if text.is_empty() {
            return Ok(default);
        }
        // Fortran marks the exponent of a double with D.
        let number = text.parse::<f64>().or_else(|_| text.replace(['D', 'd'], "E").parse()).ok();
        number
            .filter(|number| number.is_finite())
            .ok_or_else(|| self.error(format!("the parameter {} is not a number", quoted(text))))
    }

    pub(super) fn reals<const N: usize>(&self, first: usize) -> Result<[f64; N], FormatError> {
        let mut reals = [0.0; N];
        for (index, real) in (first..).zip(&mut reals) {
            *real = self.real(index)?;
        }
        Ok(reals)
    }

    pub(super) fn list(&self, first: usize, count: usize) -> Result<Vec<f64>, FormatError> {
        (first..first + count).map(|index| self.real(index)).collect()
    }

    pub(super) fn points(&self, first: usize, count: usize, stride: usize) -> Result<Vec<Xyz>, FormatError> {
        (0..count).map(|index| self.reals(first + index * stride)).collect()
    }

    pub(super) fn integer(&self, index: usize) -> Result<i64, FormatError> {
        let number = self.real(index)?;
        if number.fract() != 0.0 {
            return Err(self.error(format!("the parameter {number} is not a whole number")));
        }
        Ok(number as i64)
    }

    /// A number of things that follow in this list, which therefore bounds it.
    pub(super) fn count(&self, index: usize) -> Result<usize, FormatError> {
        let count = self.integer(index)?;
        usize::try_from(count)
            .ok()
            .filter(|&count| count < self.values.len())
            .ok_or_else(|| self.error(format!("the count {count} does not fit its parameters")))
    }

    /// The pointers that follow a count.
    pub(super) fn pointers(&self, count_index: usize) -> Result<Vec<i64>, FormatError> {
        (1..=self.count(count_index)?).map(|offset| self.integer(count_index + offset)).collect()
    }

    fn error(&self, problem: String) -> FormatError {
        FormatError::new(problem, EXPORT_AGAIN).at(&self.place)
    }
}

/// The first value, and the rest from the delimiter that ends it.
fn split_value(text: &str, delimiters: Delimiters) -> Option<(&str, &str)> {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let length = text[..text.len() - after_digits.len()].parse::<usize>();
    let (Ok(length), Some(string)) = (length, after_digits.strip_prefix(['H', 'h'])) else {
        return Some(text.split_at(text.find(delimiters.both())?));
    };
    // Writers count bytes or characters, and the file may have been recoded since. Bytes go first,
    // because too long a string can swallow a delimiter and still end at the next.
    let by_characters = string.char_indices().nth(length).map(|(at, _)| at);
    [Some(length), by_characters].into_iter().flatten().find_map(|end| {
        let (value, rest) = string.split_at_checked(end)?;
        Some((value, rest.trim_start())).filter(|(_, rest)| rest.starts_with(delimiters.both()))
    })
}
