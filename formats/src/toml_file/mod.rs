//! Strict reading of TOML files, in which every fault has a line and a remedy.
//!
//! This walks the parsed tree instead of deriving `Deserialize`, because most faults are about
//! values and their relations, and those need a line as much as a wrong type does.

mod table;
mod value;

use std::ops::RangeInclusive;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(crate) use table::Table;
pub(crate) use value::Value;

use crate::{FormatError, spelling, text};

/// Far above any real file. Finding a line is linear in the size, so the size must be bounded.
const MAX_BYTES: usize = 1 << 20;

/// The newest `format` that this release reads.
const FORMAT: usize = 1;

/// Parses a file, checks its `format` if it has one, and hands its top level to `interpret`.
pub(crate) fn read<T>(
    bytes: &[u8],
    interpret: impl FnOnce(Table<'_>) -> Result<T, FormatError>,
) -> Result<T, FormatError> {
    if bytes.len() > MAX_BYTES {
        return Err(FormatError::new(
            "the file is larger than 1 MiB",
            "check that it is the TOML file meant",
        ));
    }
    let text = text::decode(bytes)?;
    // A guessed code page is harmless in a comment, but it would garble a name or a path.
    let is_guessed = std::str::from_utf8(bytes).is_err() && !bytes.contains(&0);
    let entries = DeTable::parse(&text).map_err(|error| syntax_error(&text, &error, is_guessed))?;
    if is_guessed && let Some(offset) = entries.get_ref().values().filter_map(first_non_ascii).min() {
        return Err(not_utf8().on_line(line_at(&text, offset)));
    }
    let top = Table::top(&text, entries.get_ref());
    // Before anything else: a newer file's keys would otherwise be reported as misspellings.
    if let Some(format) = top.get("format") {
        check_format(format)?;
    }
    interpret(top)
}

/// Refuses a number outside `allowed`, or one that is not finite.
pub(crate) fn check_within(
    what: &str,
    number: f64,
    allowed: &RangeInclusive<f64>,
    unit: &str,
) -> Result<(), FormatError> {
    if allowed.contains(&number) {
        return Ok(());
    }
    let remedy = format!("give a value from {} to {} {unit}", allowed.start(), allowed.end());
    Err(FormatError::new(format!("{what} cannot be {}", shown(number)), remedy.trim_end()))
}

/// A number for a message, where 1e300 must not become 301 digits.
pub(crate) fn shown(number: f64) -> String {
    let plain = number.to_string();
    if plain.len() <= 20 { plain } else { format!("{number:e}") }
}

/// The remedy for a word that is none of `known`: the likely one, or else all of them.
fn suggest(word: &str, known: &[&str]) -> String {
    match spelling::nearest(word, known) {
        Some(candidate) => format!("did you mean `{candidate}`?"),
        None => format!("use one of `{}`", known.join("`, `")),
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

fn check_format(format: Value<'_>) -> Result<(), FormatError> {
    match format.count()? {
        FORMAT => Ok(()),
        0 => Err(format.error("there is no format 0", format!("write `format = {FORMAT}`"))),
        newer => Err(format.error(
            format!("the file has format {newer}, and this bendplan reads format {FORMAT}"),
            "update bendplan",
        )),
    }
}

/// Where the first text value that is more than ASCII starts.
fn first_non_ascii(value: &Spanned<DeValue<'_>>) -> Option<usize> {
    match value.get_ref() {
        DeValue::String(text) if !text.is_ascii() => Some(value.span().start),
        DeValue::Array(items) => items.iter().find_map(first_non_ascii),
        DeValue::Table(entries) => entries.values().filter_map(first_non_ascii).min(),
        _ => None,
    }
}

fn not_utf8() -> FormatError {
    FormatError::new(
        "the file is not UTF-8, so the special characters here cannot be read",
        "save it as UTF-8",
    )
}

fn syntax_error(text: &str, error: &toml::de::Error, encoding_is_guessed: bool) -> FormatError {
    let problem = format!("this is not valid TOML: {}", error.message().trim_end().replace('\n', ", "));
    let Some(span) = error.span() else {
        return FormatError::new(problem, "write one `key = value` on each line");
    };
    let line = line_at(text, span.start);
    let source = text.lines().nth(line - 1).unwrap_or_default();
    if encoding_is_guessed && !source.is_ascii() {
        return not_utf8().on_line(line);
    }
    let remedy = if error.message().contains("duplicate") {
        "give each key and each [section] once"
    } else {
        syntax_remedy(source)
    };
    FormatError::new(problem, remedy).on_line(line)
}

/// Recognises the slips of people who do not write TOML every day.
fn syntax_remedy(line: &str) -> &'static str {
    let has_decimal_comma =
        line.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit());
    if line.starts_with("```") {
        "remove the lines of backticks that were pasted with the text"
    } else if line.contains('\\') {
        "write `/` between folders, or put the path in 'single quotes'"
    } else if line.contains(['“', '”', '„', '‘', '’']) {
        "replace the curly quotes with straight ones"
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}', '\u{3000}']) {
        "retype the line, which holds a no-break or invisible space"
    } else if line.contains(['−', '–']) {
        "replace the dash with a plain `-`"
    } else if has_decimal_comma {
        "write decimals with a point, as in 2.5"
    } else {
        "write `key = value`, with text in \"quotes\" and numbers like 0.5, without a unit"
    }
}
