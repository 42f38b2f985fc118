//! Telling versions of a file apart by what they hold.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// What a job found under a name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Content {
    Missing,
    Unreadable,
    File { len: u64, sha256: String },
}

/// Files with the contents that an output was made from.
pub type Inputs = Vec<(PathBuf, Content)>;

/// Compares files with what they once held. One that many parts share is read only once.
#[derive(Default)]
pub struct Checker {
    seen: HashMap<PathBuf, Content>,
    pub bytes_read: u64,
}

impl Content {
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self::File { len: bytes.len() as u64, sha256: sha256(bytes) }
    }

    pub fn of_file(path: &Path) -> Self {
        Self::read(path).unwrap_or_else(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::InvalidFilename => Self::Missing,
            _ => Self::Unreadable,
        })
    }

    fn read(path: &Path) -> io::Result<Self> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Ok(Self::Unreadable);
        }
        let (mut reader, mut digest) = (BufReader::with_capacity(64 << 10, File::open(path)?), Sha256::new());
        while let chunk @ [_, ..] = reader.fill_buf()? {
            digest.update(chunk);
            let length = chunk.len();
            reader.consume(length);
        }
        Ok(Self::File { len: metadata.len(), sha256: hex(digest) })
    }
}

impl Checker {
    pub fn finds_unchanged(&mut self, inputs: &[(PathBuf, Content)]) -> bool {
        inputs.iter().all(|(path, content)| self.holds(path, content))
    }

    pub fn holds(&mut self, path: &Path, content: &Content) -> bool {
        if let Some(found) = self.seen.get(path) {
            return found == content;
        }
        // Most changes show in the length, and a large file is then not read.
        match (content, fs::metadata(path)) {
            (Content::Missing, Ok(_)) => return false,
            (Content::File { len, .. }, Ok(metadata)) if metadata.len() != *len => return false,
            (_, Ok(metadata)) => self.bytes_read += metadata.len(),
            (_, Err(_)) => {}
        }
        self.seen.entry(path.to_owned()).or_insert_with(|| Content::of_file(path)) == content
    }
}

pub fn sha256(bytes: &[u8]) -> String {
    hex(Sha256::new_with_prefix(bytes))
}

fn hex(digest: Sha256) -> String {
    digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
