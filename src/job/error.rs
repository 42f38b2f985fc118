//! Bad input, with the file that it is in.

use std::fmt;

use bendplan_formats::FormatError;

/// Why a part cannot be planned. Its text names the file, the place and the remedy.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{file}: {fault}")]
pub struct Error {
    /// The message's code in the sequence XML.
    pub(crate) code: &'static str,
    pub(crate) file: String,
    pub(crate) fault: FormatError,
}

impl Error {
    /// Turns a reader's faults into errors of `file`.
    pub(crate) fn of(code: &'static str, file: impl fmt::Display) -> impl Fn(FormatError) -> Self {
        move |fault| Self { code, file: file.to_string(), fault }
    }
}
