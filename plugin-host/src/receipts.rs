//! Proof of which companion files are ours. A controller's format has no room for a mark of ours.
//!
//! A receipt reaches the disk before its file does, so no crash leaves a program that nobody withdraws.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::content::sha256;
use crate::layout::{Layout, OWN_FOLDER, stays_inside};
use crate::write_atomically;

pub struct Receipts {
    layout: Layout,
    /// By the output that they accompany.
    known: HashMap<PathBuf, Vec<Receipt>>,
}

/// Paths start from the output folder, so that it can be moved.
#[derive(Serialize, Deserialize)]
struct Receipt {
    file: PathBuf,
    output: PathBuf,
    /// The newest version first, then the one that it is about to replace.
    hashes: Vec<String>,
}

impl Receipts {
    pub fn new(layout: Layout) -> Self {
        Self { layout, known: HashMap::new() }
    }

    /// Takes in those on disk, and removes the remains of killed writes.
    pub fn load(&mut self) {
        for path in fs::read_dir(self.folder()).into_iter().flatten().flatten().map(|entry| entry.path()) {
            let Ok(bytes) = fs::read(&path) else { continue };
            match serde_json::from_slice::<Receipt>(&bytes) {
                Ok(receipt) if self.path_for(&receipt.file) == path && stays_inside(&receipt.file) => {
                    self.insert(receipt)
                }
                _ => _ = fs::remove_file(path),
            }
        }
    }

    pub fn outputs(&self) -> Vec<PathBuf> {
        self.known.keys().cloned().collect()
    }

    pub fn companions_of(&self, output: &Path) -> Vec<PathBuf> {
        self.known
            .get(output)
            .into_iter()
            .flatten()
            .map(|receipt| self.layout.out.join(&receipt.file))
            .collect()
    }

    pub fn vouch_for(&self, output: &Path, file: &Path, bytes: &[u8]) -> bool {
        let receipt =
            self.known.get(output).into_iter().flatten().find(|each| each.file == self.name_of(file));
        receipt.is_some_and(|receipt| receipt.hashes.contains(&sha256(bytes)))
    }

    pub fn issue(
        &mut self,
        output: &Path,
        file: &Path,
        bytes: &[u8],
        replaced: Option<&[u8]>,
    ) -> io::Result<()> {
        let receipt = Receipt {
            file: self.name_of(file).to_owned(),
            output: self.name_of(output).to_owned(),
            hashes: [bytes].into_iter().chain(replaced).map(sha256).collect(),
        };
        self.layout.create_for_output(&self.folder())?;
        write_atomically(&self.path_for(&receipt.file), &serde_json::to_vec(&receipt)?)?;
        self.insert(receipt);
        Ok(())
    }

    pub fn discard(&mut self, output: &Path, file: &Path) {
        let name = self.name_of(file);
        let _ = fs::remove_file(self.path_for(name));
        if let Some(receipts) = self.known.get_mut(output) {
            receipts.retain(|receipt| receipt.file != name);
            if receipts.is_empty() {
                self.known.remove(output);
            }
        }
    }

    fn insert(&mut self, receipt: Receipt) {
        let receipts = self.known.entry(self.layout.out.join(&receipt.output)).or_default();
        receipts.retain(|other| other.file != receipt.file);
        receipts.push(receipt);
    }

    fn name_of<'a>(&self, file: &'a Path) -> &'a Path {
        file.strip_prefix(&self.layout.out).unwrap_or(file)
    }

    fn folder(&self) -> PathBuf {
        self.layout.out.join(OWN_FOLDER).join("receipts")
    }

    fn path_for(&self, name: &Path) -> PathBuf {
        self.folder().join(sha256(name.as_os_str().as_encoded_bytes()))
    }
}
