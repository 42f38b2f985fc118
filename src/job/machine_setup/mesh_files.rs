//! The STL files of a machine's folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::job::machines::MACHINE_FILE;

/// How far below the machine's folder to look.
const MAX_DEPTH: usize = 3;

/// Their paths from `folder`, sorted. Hidden files, and folders with a machine of their own, are passed over.
pub fn mesh_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut found, mut pending) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(below) = pending.pop() {
        for entry in fs::read_dir(Path::new(".").join(folder).join(&below))? {
            let entry = entry?;
            let path = below.join(entry.file_name());
            // macOS leaves a `._part.stl` that is no mesh beside each file.
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.path().is_dir() {
                if path.iter().count() <= MAX_DEPTH && !entry.path().join(MACHINE_FILE).exists() {
                    pending.push(path);
                }
            } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("stl")) {
                found.push(path);
            }
        }
    }
    found.sort();
    Ok(found)
}
