//! The one place where bytes become text.

use crate::FormatError;

/// Decodes a text file, without its byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String, FormatError> {
    let text = std::str::from_utf8(bytes)
        .map_err(|_| FormatError::new("the file is not UTF-8 text", "save it as UTF-8"))?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}
