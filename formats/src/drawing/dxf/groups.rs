//! The stream of group codes and values, from ASCII or binary DXF.

use std::borrow::Cow;
use std::fmt;

use crate::FormatError;
use crate::drawing::words::quoted;

pub(super) const BINARY_SIGNATURE: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
pub(super) const EXPORT_AGAIN: &str = "export the drawing again as DXF";

pub(super) struct Group<'a> {
    pub code: i32,
    pub value: Value<'a>,
}

pub(super) enum Value<'a> {
    /// Trimmed. In an ASCII file numbers are text too, until they are asked for.
    Text(Cow<'a, str>),
    Number(f64),
    /// A chunk of binary data, which nothing here needs.
    Opaque,
}

#[derive(Clone, Copy)]
pub(super) enum Position {
    Line(usize),
    Byte(usize),
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Byte(byte) => write!(f, "byte {byte}"),
        }
    }
}

/// A DXF file that is being read.
pub(super) trait Groups<'a> {
    /// Running out of groups is an error, because a whole file is left at its EOF marker.
    fn next_group(&mut self) -> Result<Group<'a>, FormatError>;

    /// Where the latest group's value is.
    fn position(&self) -> Position;
}

fn cut_off(position: Position) -> FormatError {
    FormatError::new("the file is cut off before its EOF marker", EXPORT_AGAIN).at(position.to_string())
}

pub(super) struct Ascii<'a> {
    lines: std::str::Lines<'a>,
    line: usize,
}

impl<'a> Ascii<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { lines: text.lines(), line: 0 }
    }

    fn next_line(&mut self) -> Result<&'a str, FormatError> {
        let line = self.lines.next().ok_or_else(|| cut_off(self.position()))?;
        self.line += 1;
        Ok(line.trim())
    }
}

impl<'a> Groups<'a> for Ascii<'a> {
    fn next_group(&mut self) -> Result<Group<'a>, FormatError> {
        // A value may be blank, but a code never is.
        let mut code = self.next_line()?;
        while code.is_empty() {
            code = self.next_line()?;
        }
        let code = code.parse().map_err(|_| {
            let problem =
                format!("{} is not a group code, so the file is damaged or is not DXF", quoted(code));
            FormatError::new(problem, EXPORT_AGAIN).on_line(self.line)
        })?;
        Ok(Group { code, value: Value::Text(self.next_line()?.into()) })
    }

    fn position(&self) -> Position {
        Position::Line(self.line)
    }
}

pub(super) struct Binary<'a> {
    rest: &'a [u8],
    file_size: usize,
    /// Up to release 12, a code takes one byte.
    short_codes: bool,
}

impl<'a> Binary<'a> {
    /// `body` is what follows the signature.
    pub(super) fn new(body: &'a [u8]) -> Self {
        let short_codes = body.starts_with(b"\0SECTION");
        Self { rest: body, file_size: BINARY_SIGNATURE.len() + body.len(), short_codes }
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], FormatError> {
        let (taken, rest) = self.rest.split_at_checked(count).ok_or_else(|| cut_off(self.position()))?;
        self.rest = rest;
        Ok(taken)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], FormatError> {
        let (taken, rest) = self.rest.split_first_chunk().ok_or_else(|| cut_off(self.position()))?;
        self.rest = rest;
        Ok(*taken)
    }

    fn code(&mut self) -> Result<i32, FormatError> {
        if self.short_codes {
            // 255 announces a code of two bytes.
            let [code] = self.array()?;
            if code != 255 {
                return Ok(code.into());
            }
        }
        Ok(i16::from_le_bytes(self.array()?).into())
    }

    fn text(&mut self) -> Result<Cow<'a, str>, FormatError> {
        let length = self.rest.iter().position(|&byte| byte == 0).unwrap_or(self.rest.len());
        let bytes = self.take(length + 1)?[..length].trim_ascii();
        Ok(match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
        })
    }
}

impl<'a> Groups<'a> for Binary<'a> {
    fn next_group(&mut self) -> Result<Group<'a>, FormatError> {
        let code = self.code()?;
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                Value::Number(f64::from_le_bytes(self.array()?))
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Value::Number(i16::from_le_bytes(self.array()?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(self.array()?).into()),
            160..=169 => Value::Number(i64::from_le_bytes(self.array()?) as f64),
            290..=299 => Value::Number(u8::from_le_bytes(self.array()?).into()),
            310..=319 | 1004 => {
                let [length] = self.array()?;
                self.take(length.into())?;
                Value::Opaque
            }
            0..=9 | 100..=109 | 300..=369 | 390..=399 | 410..=439 | 470..=481 | 999..=1009 => {
                Value::Text(self.text()?)
            }
            _ => {
                let problem = format!("{code} is not a group code, so the file is damaged");
                return Err(FormatError::new(problem, EXPORT_AGAIN).at(self.position().to_string()));
            }
        };
        Ok(Group { code, value })
    }

    fn position(&self) -> Position {
        Position::Byte(self.file_size - self.rest.len())
    }
}
