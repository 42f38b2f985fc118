//! What readers say about a file. The caller knows the file's name and adds it.

use std::fmt;

/// Why a file cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct FormatError {
    /// Where in the file, such as `line 7`; absent when the whole file is at fault.
    pub place: Option<String>,
    /// What is wrong, without a full stop.
    pub problem: String,
    /// What to do about it, in the imperative, without a full stop.
    pub remedy: String,
}

impl FormatError {
    /// A fault of the whole file.
    pub fn new(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { place: None, problem: problem.into(), remedy: remedy.into() }
    }

    /// The same fault, at a place.
    #[must_use]
    pub fn at(self, place: impl Into<String>) -> Self {
        Self { place: Some(place.into()), ..self }
    }

    /// The same fault, on a line counted from 1.
    #[must_use]
    pub fn on_line(self, line: usize) -> Self {
        self.at(format!("line {line}"))
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        write!(f, "{}; {}", self.problem, self.remedy)
    }
}

/// Something that did not stop the work but that the user should know.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    /// A stable kebab-case name for programs to match on.
    pub code: &'static str,
    /// The same for people.
    pub text: String,
}

impl Warning {
    /// A warning with this code and text.
    pub fn new(code: &'static str, text: impl Into<String>) -> Self {
        Self { code, text: text.into() }
    }
}
