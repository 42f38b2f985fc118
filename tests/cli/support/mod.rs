//! What the topics share: a folder to work in, the binary, its XML and the fixtures.

mod agent;
#[cfg(unix)]
mod connection;
mod folder;
mod xml;

use std::fs;
use std::path::Path;

pub use folder::Folder;
pub use xml::Element;

/// One right angle between legs of 60 and 40 mm, with no radius, unit or wire.
pub const ELBOW_TABLE: &str = "x,y,z\n0,0,0\n60,0,0\n60,40,0\n";

/// The same elbow as a part file, with `more` keys, each followed by a comma.
pub fn elbow_json(more: &str) -> String {
    format!(r#"{{{more} "points": [[0, 0, 0], [60, 0, 0], [60, 40, 0]]}}"#)
}

/// The absolute path of a file of the repository.
pub fn repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).display().to_string()
}

pub fn part(name: &str) -> String {
    repository(&format!("fixtures/parts/{name}.json"))
}

pub fn export(file: &str) -> String {
    repository(&format!("fixtures/exports/{file}"))
}

pub fn bytes(path: &str) -> Vec<u8> {
    fs::read(path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "{found} is not within {tolerance} of {wanted}");
}

#[track_caller]
pub fn assert_mentions(text: &str, wanted: &[&str]) {
    for words in wanted {
        assert!(text.contains(words), "`{words}` is not in: {text}");
    }
}

/// A table with single spaces between its cells.
pub fn squeezed(text: &str) -> String {
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "\n").collect()
}
