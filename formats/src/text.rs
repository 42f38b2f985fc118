//! The one place where bytes become text.

use crate::FormatError;

const SAVE_AGAIN: &str = "save it again as plain text, in UTF-8";

/// Decodes a text file, without its byte-order mark and with every line ending as `\n`.
///
/// UTF-8, UTF-16 and UTF-32 are recognised with or without a mark. Anything else is taken as Windows-1252:
/// other code pages agree with it on digits and punctuation, so a wrong guess can only garble a name.
pub fn decode(bytes: &[u8]) -> Result<String, FormatError> {
    if let Some(kind) = binary_kind(bytes) {
        return Err(FormatError::new(format!("the file is {kind}, not text"), SAVE_AGAIN));
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => marked_utf8(bytes),
        _ => unmarked(bytes),
    }?;
    // Old DOS programs end a file with Ctrl-Z.
    let text = unify_line_endings(text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}'));
    match text.find(|c: char| c.is_ascii_control() && !matches!(c, '\t' | '\n' | '\u{c}')) {
        None => Ok(text),
        Some(at) => {
            let problem =
                format!("the file is not text: it holds the control byte {:#04x}", text.as_bytes()[at]);
            Err(FormatError::new(problem, SAVE_AGAIN).on_line(last_line(&text[..at])))
        }
    }
}

/// Whether [`decode`], having passed these bytes, had to assume Windows-1252.
pub(crate) fn is_in_code_page(bytes: &[u8]) -> bool {
    // Zero bytes pass only in UTF-16 and UTF-32.
    std::str::from_utf8(bytes).is_err() && !bytes.contains(&0)
}

/// The formats that most often hide behind a text file's name.
fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => Some("a ZIP archive or an XLSX workbook"),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Some("an Office or CAD document"),
        [0x1F, 0x8B, ..] => Some("a gzip archive"),
        [b'%', b'P', b'D', b'F', b'-', ..] => Some("a PDF document"),
        _ => None,
    }
}

/// Wide encodings show in where their zero bytes fall, since our files are mostly ASCII.
fn unmarked(bytes: &[u8]) -> Result<String, FormatError> {
    let sample = &bytes[..bytes.len().min(4096)];
    let mostly_zero = |offset: usize, width: usize| {
        2 * sample.chunks_exact(width).filter(|unit| unit[offset] == 0).count() > sample.len() / width
    };
    match [0, 1, 2, 3].map(|offset| mostly_zero(offset, 4)) {
        [false, _, true, true] => utf32(bytes, u32::from_le_bytes),
        [true, true, _, false] => utf32(bytes, u32::from_be_bytes),
        _ => match [0, 1].map(|offset| mostly_zero(offset, 2)) {
            [false, true] => utf16(bytes, u16::from_le_bytes),
            [true, false] => utf16(bytes, u16::from_be_bytes),
            _ => Ok(match std::str::from_utf8(bytes) {
                Ok(text) => text.to_owned(),
                Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
            }),
        },
    }
}

fn marked_utf8(bytes: &[u8]) -> Result<String, FormatError> {
    std::str::from_utf8(bytes)
        .map(str::to_owned)
        .map_err(|error| damaged("UTF-8", &String::from_utf8_lossy(&bytes[..error.valid_up_to()])))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, FormatError> {
    let (units, rest) = bytes.as_chunks();
    collect("UTF-16", char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, FormatError> {
    let (units, rest) = bytes.as_chunks();
    collect("UTF-32", units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(
    encoding: &str,
    characters: impl Iterator<Item = Option<char>>,
    left_over: &[u8],
) -> Result<String, FormatError> {
    let mut text = String::new();
    for character in characters {
        text.push(character.ok_or_else(|| damaged(encoding, &text))?);
    }
    if left_over.is_empty() { Ok(text) } else { Err(damaged(encoding, &text)) }
}

fn damaged(encoding: &str, text_before: &str) -> FormatError {
    FormatError::new(format!("the file starts as {encoding} text but is damaged or cut off here"), SAVE_AGAIN)
        .on_line(last_line(&unify_line_endings(text_before)))
}

/// CR CR LF is one ending too: it is a CRLF that Windows has translated a second time.
fn unify_line_endings(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn last_line(text: &str) -> usize {
    text.matches('\n').count() + 1
}
