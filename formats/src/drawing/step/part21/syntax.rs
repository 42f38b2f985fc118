//! Tokens and parameter lists.

use std::borrow::Cow;

const MAX_LIST_DEPTH: usize = 16;

/// A token that is neither a string nor punctuation. It is a copy only if a line break split it.
pub(super) type Word<'a> = Cow<'a, [u8]>;

/// One parameter of an entity.
#[derive(Debug)]
pub(in crate::drawing::step) enum Value<'a> {
    Number(f64),
    Reference(u64),
    /// What stands between the apostrophes, still escaped.
    Text(&'a [u8]),
    /// An enumeration with its dots, `$`, `*` or a binary.
    Symbol(Word<'a>),
    List(Vec<Value<'a>>),
}

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    pub(super) fn position(&self) -> usize {
        self.at
    }

    /// The next byte that is neither white space nor in a comment.
    pub(super) fn peek(&mut self) -> Option<u8> {
        loop {
            match self.bytes[self.at..] {
                [..=b' ', ..] => self.at += 1,
                [b'/', b'*', ..] => self.skip_comment(),
                [byte, ..] => return Some(byte),
                [] => return None,
            }
        }
    }

    pub(super) fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// Empty where punctuation comes next.
    pub(super) fn word(&mut self) -> Word<'a> {
        self.peek();
        let rest = &self.bytes[self.at..];
        let ends_word =
            |byte: &u8| matches!(byte, b',' | b'(' | b')' | b';' | b'=' | b'\'' | b'/' | b' ' | b'\t');
        let length = rest.iter().position(ends_word).unwrap_or(rest.len());
        self.at += length;
        let word = rest[..length].trim_ascii_end();
        // The standard gives line breaks no meaning, and some writers wrap at a fixed column.
        if word.iter().any(u8::is_ascii_whitespace) {
            return word.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
        }
        word.into()
    }

    /// The text up to the next `;` outside strings and comments, if there is one.
    pub(super) fn rest_of_statement(&mut self) -> Option<&'a [u8]> {
        let start = self.at;
        loop {
            self.at += memchr::memchr3(b';', b'\'', b'/', &self.bytes[self.at..])?;
            match self.bytes[self.at..] {
                [b'\'', ..] => drop(self.string()?),
                [b'/', b'*', ..] => self.skip_comment(),
                [b'/', ..] => self.at += 1,
                _ => {
                    self.at += 1;
                    return Some(&self.bytes[start..self.at - 1]);
                }
            }
        }
    }

    /// Appends the values of a list in brackets. `None` is a syntax error.
    pub(super) fn list_into(&mut self, values: &mut Vec<Value<'a>>, depth: usize) -> Option<()> {
        if depth > MAX_LIST_DEPTH || !self.take(b'(') {
            return None;
        }
        if self.take(b')') {
            return Some(());
        }
        loop {
            values.push(self.value(depth)?);
            if !self.take(b',') {
                return self.take(b')').then_some(());
            }
        }
    }

    fn value(&mut self, depth: usize) -> Option<Value<'a>> {
        if self.peek()? == b'\'' {
            return self.string().map(Value::Text);
        }
        let word = self.word();
        if self.peek()? == b'(' {
            let mut values = Vec::new();
            self.list_into(&mut values, depth + 1)?;
            // A typed value, such as `LENGTH_MEASURE(25.4)`, counts as what it wraps.
            return if word.is_empty() || values.len() != 1 {
                Some(Value::List(values))
            } else {
                values.pop()
            };
        }
        match *word {
            [b'#', ..] => entity_number(&word).map(Value::Reference),
            [b'0'..=b'9' | b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => {
                str::from_utf8(&word).ok()?.parse().ok().map(Value::Number)
            }
            [b'.' | b'$' | b'*' | b'"', ..] => Some(Value::Symbol(word)),
            _ => None,
        }
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        let start = self.at + 1;
        while self.bytes.get(self.at) == Some(&b'\'') {
            self.at += memchr::memchr(b'\'', &self.bytes[self.at + 1..])? + 2;
        }
        Some(&self.bytes[start..self.at - 1])
    }

    fn skip_comment(&mut self) {
        let end = memchr::memmem::find(&self.bytes[self.at + 2..], b"*/");
        self.at = end.map_or(self.bytes.len(), |end| self.at + end + 4);
    }
}

/// The number in `#12`.
pub(super) fn entity_number(word: &[u8]) -> Option<u64> {
    let digits = word.strip_prefix(b"#").filter(|digits| !digits.is_empty())?;
    digits.iter().try_fold(0u64, |number, &digit| {
        number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into())
    })
}
