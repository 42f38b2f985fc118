//! ASCII STL. stl_io is not used here, because it stops silently after the first solid.

use std::borrow::Cow;

use super::{EXPORT_AGAIN, Triangle, is_plausible};
use crate::{FormatError, Xyz, text};

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Triangle>, FormatError> {
    let text = text::decode(&without_padding(bytes))?;
    let mut words = Words { rest: &text, line: 1 };
    if !words.accept("solid") {
        return Err(FormatError::new(
            "the file is not STL: it is text that does not start with `solid`",
            "export the mesh as STL (if it is kept in Git LFS, pull it first)",
        ));
    }
    words.skip_name();
    let mut triangles = Vec::new();
    let mut solid_is_open = true;
    loop {
        // Files joined without a line break hide a `solid` in the name after `endsolid`,
        // so a facet opens a solid too.
        if words.accept("facet") {
            triangles.push(facet(&mut words)?);
            solid_is_open = true;
        } else if words.accept_end("solid") {
            words.skip_name();
            solid_is_open = false;
        } else if solid_is_open {
            return Err(words.unexpected("`facet` or `endsolid`"));
        } else if words.accept("solid") {
            words.skip_name();
            solid_is_open = true;
        } else if words.clone().next().is_none() {
            return Ok(triangles);
        } else {
            return Err(words.unexpected("`solid` or the end of the file"));
        }
    }
}

/// C programs pad the name, or the file, with zeros. Anywhere else they are a hole in the mesh.
fn without_padding(bytes: &[u8]) -> Cow<'_, [u8]> {
    let could_be_utf16 = bytes.iter().take(5).any(|&byte| byte == 0);
    if could_be_utf16 || !bytes.contains(&0) {
        return Cow::Borrowed(bytes);
    }
    let end = bytes.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1);
    let mut content = bytes[..end].to_vec();
    let first_line = content.iter_mut().take_while(|byte| !b"\r\n".contains(byte));
    first_line.filter(|byte| **byte == 0).for_each(|byte| *byte = b' ');
    Cow::Owned(content)
}

fn facet(words: &mut Words<'_>) -> Result<Triangle, FormatError> {
    // The normal is skipped unread: exporters spell NaN in many ways, or leave it out.
    words.accept("normal");
    for _ in 0..3 {
        if !words.clone().accept("outer") {
            words.next();
        }
    }
    words.expect("outer")?;
    words.expect("loop")?;
    let corners = [vertex(words)?, vertex(words)?, vertex(words)?];
    for block in ["loop", "facet"] {
        if !words.accept_end(block) {
            return Err(words.unexpected(&format!("`end{block}`")));
        }
    }
    Ok(corners)
}

fn vertex(words: &mut Words<'_>) -> Result<Xyz, FormatError> {
    words.expect("vertex")?;
    Ok([coordinate(words)?, coordinate(words)?, coordinate(words)?])
}

fn coordinate(words: &mut Words<'_>) -> Result<f64, FormatError> {
    let mut before = words.clone();
    let word = words.next().unwrap_or_default();
    match word.parse().ok().or_else(|| with_decimal_comma(word)) {
        Some(number) if is_plausible(number) => Ok(number),
        None if word.contains(',') => Err(FormatError::new(
            format!("the comma in `{}` may not be a decimal mark", excerpt(word)),
            "export the mesh as binary STL, or with decimal points",
        )
        .on_line(words.line)),
        _ => Err(before.unexpected("a finite coordinate of at most 1e9")),
    }
}

/// Some exporters follow the computer's locale. `1,234` could be either 1.234 or 1234, and is refused.
fn with_decimal_comma(word: &str) -> Option<f64> {
    let (whole, fraction) = word.split_once(',')?;
    let could_be_thousands = fraction.len() == 3
        && fraction.bytes().all(|byte| byte.is_ascii_digit())
        && !whole.trim_start_matches(['+', '-']).starts_with('0');
    if could_be_thousands || fraction.is_empty() { None } else { format!("{whole}.{fraction}").parse().ok() }
}

fn excerpt(word: &str) -> String {
    word.chars().take(30).collect()
}

/// The words still to be read, and the line of the last one read.
#[derive(Clone)]
struct Words<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Words<'a> {
    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.rest.as_bytes();
        let start = bytes.iter().position(|&byte| byte > b' ')?;
        let end = bytes[start..].iter().position(|&byte| byte <= b' ').map_or(bytes.len(), |n| start + n);
        self.line += bytes[..start].iter().filter(|&&byte| byte == b'\n').count();
        let word = &self.rest[start..end];
        self.rest = &self.rest[end..];
        // Joined files keep their byte-order marks.
        Some(word.trim_start_matches('\u{feff}'))
    }

    /// Moves past the next word if `is_wanted` says so; it may read further words.
    fn accept_if(&mut self, is_wanted: impl FnOnce(&str, &mut Self) -> bool) -> bool {
        let mut ahead = self.clone();
        let accepted = ahead.next().is_some_and(|word| is_wanted(word, &mut ahead));
        if accepted {
            *self = ahead;
        }
        accepted
    }

    fn accept(&mut self, keyword: &str) -> bool {
        self.accept_if(|word, _| word.eq_ignore_ascii_case(keyword))
    }

    /// Accepts `endloop` or `end loop`, say.
    fn accept_end(&mut self, block: &str) -> bool {
        self.accept_if(|word, ahead| match word.split_at_checked(3) {
            Some((end, rest)) if end.eq_ignore_ascii_case("end") => {
                rest.eq_ignore_ascii_case(block) || (rest.is_empty() && ahead.accept(block))
            }
            _ => false,
        })
    }

    fn expect(&mut self, keyword: &str) -> Result<(), FormatError> {
        if self.accept(keyword) { Ok(()) } else { Err(self.unexpected(&format!("`{keyword}`"))) }
    }

    /// Skips to the end of the line, but never over a facet: a whole file may be one line.
    fn skip_name(&mut self) {
        let line = self.line;
        while !self.is_at("facet", "normal")
            && !self.is_at("outer", "loop")
            && self.accept_if(|_, ahead| ahead.line == line)
        {}
    }

    fn is_at(&self, first: &str, second: &str) -> bool {
        let mut ahead = self.clone();
        ahead.accept(first) && ahead.accept(second)
    }

    /// The fault that the next word is not the `wanted` one.
    fn unexpected(&mut self, wanted: &str) -> FormatError {
        let problem = match self.next() {
            Some(word) => format!("found `{}` in place of {wanted}", excerpt(word)),
            None => format!("the file is cut off before {wanted}"),
        };
        FormatError::new(problem, EXPORT_AGAIN).on_line(self.line)
    }
}
