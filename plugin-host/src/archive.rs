//! The last result of each part, on disk, so that the same inputs are never planned twice.
//!
//! Losing a record costs only time, so failures here are not errors.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};
use tracing::debug;

use crate::Output;
use crate::atomic::write_unsynced;
use crate::content::{Inputs, sha256};
use crate::layout::{Layout, OWN_FOLDER};

#[derive(Clone)]
pub struct Archive {
    layout: Layout,
    recipe: String,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    recipe: String,
    /// The part comes first.
    pub inputs: Inputs,
    pub output: Output,
}

impl Archive {
    pub fn new(layout: Layout, recipe: &str) -> Self {
        // A copy of the folder brings the records along, and they name the original's files.
        let recipe = sha256(&[recipe.as_bytes(), layout.folder.as_os_str().as_encoded_bytes()].concat());
        Self { layout, recipe }
    }

    /// The caller must check its inputs.
    pub fn load(&self, part: &Path) -> Option<Record> {
        let record: Record = serde_json::from_slice(&fs::read(self.path_for(part)).ok()?).ok()?;
        (record.recipe == self.recipe && record.inputs.first()?.0 == part).then_some(record)
    }

    pub fn store(&self, part: &Path, inputs: Inputs, output: Output) {
        let write = || -> io::Result<()> {
            let record = serde_json::to_vec(&Record { recipe: self.recipe.clone(), inputs, output })?;
            self.layout.create_for_output(&self.folder())?;
            write_unsynced(&self.path_for(part), &record)
        };
        if let Err(error) = write() {
            debug!("cannot keep the result of {}: {error}", part.display());
        }
    }

    pub fn forget(&self, part: &Path) {
        let _ = fs::remove_file(self.path_for(part));
    }

    /// Removes all other records, and the remains of killed writes.
    pub fn keep_only<'a>(&self, parts: impl Iterator<Item = &'a Path>) {
        let wanted: HashSet<_> = parts.map(|part| self.path_for(part)).collect();
        for entry in fs::read_dir(self.folder()).into_iter().flatten().flatten() {
            if !wanted.contains(&entry.path()) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    fn folder(&self) -> PathBuf {
        self.layout.out.join(OWN_FOLDER).join("results")
    }

    fn path_for(&self, part: &Path) -> PathBuf {
        self.folder().join(sha256(self.layout.name_of(part).as_os_str().as_encoded_bytes()))
    }
}
