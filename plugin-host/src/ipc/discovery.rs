//! The file that leads a client from the folder to its agent.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::layout::{OWN_FOLDER, create_own_folder};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Discovery {
    pub protocol: u32,
    /// `unix` or `pipe`.
    pub transport: String,
    pub address: String,
    /// A copy of the folder carries this file too, and must not lead to the original's agent.
    pub folder: String,
    pub pid: u32,
}

impl Discovery {
    pub fn path(folder: &Path) -> PathBuf {
        folder.join(OWN_FOLDER).join("agent.json")
    }

    pub fn read(folder: &Path) -> io::Result<Self> {
        Ok(serde_json::from_slice(&fs::read(Self::path(folder))?)?)
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        create_own_folder(folder)?;
        crate::write_atomically(&Self::path(folder), &serde_json::to_vec(self)?)
    }
}
