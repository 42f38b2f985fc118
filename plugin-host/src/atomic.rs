//! Writing a file so that no reader ever sees part of it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

const TEMPORARY_PREFIX: &str = ".bendplan-";
const TEMPORARY_SUFFIX: &str = ".tmp";

/// Replaces `path` with `bytes` in one step: a reader, or a crash, finds the old file or the new.
///
/// The parent folder must exist. The file gets the permissions of any newly created file. A symbolic
/// link is written through; a folder, device or pipe is refused.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Otherwise a power cut could keep the rename and lose the data.
    write(path, bytes, File::sync_all)
}

/// The same without waiting for the disk, for a file whose reader can tell that it is damaged.
pub fn write_unsynced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write(path, bytes, |_| Ok(()))
}

fn write(path: &Path, bytes: &[u8], sync: fn(&File) -> io::Result<()>) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "not a regular file"));
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::ErrorKind::InvalidInput)?;
    // Opened by hand, because tempfile's own mode 0600 would hide the file from a CAM user.
    let mut temporary = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .suffix(TEMPORARY_SUFFIX)
        .make_in(folder, |name| File::create_new(name))
        // The random name in tempfile's message would make each retry's failure look new.
        .map_err(|error| io::Error::from(error.kind()))?;
    temporary.as_file_mut().write_all(bytes)?;
    sync(temporary.as_file())?;
    temporary.into_temp_path().persist(&path).map_err(|failure| failure.error)
}

/// Whether this is a temporary file of [`write_atomically`], as a killed process leaves behind.
pub(crate) fn is_leftover(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(TEMPORARY_PREFIX) && name.ends_with(TEMPORARY_SUFFIX)
}
