//! Asking the system which files are open for writing.
//!
//! Events cannot tell: a writer may have opened its file before the watch began, under another name,
//! or alongside a second writer that has since closed.

use std::collections::HashSet;
use std::path::PathBuf;

/// Those of `files` that a process holds open for writing. Other users' processes are invisible.
#[cfg(target_os = "linux")]
pub fn held_open(files: &[PathBuf]) -> HashSet<PathBuf> {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    const OWNER_WRITE: u32 = 0o200;

    let targets: Vec<_> =
        files.iter().filter_map(|file| Some((file, fs::canonicalize(file).ok()?))).collect();
    if targets.is_empty() {
        return HashSet::new();
    }
    let wanted: HashSet<_> = targets.iter().map(|(_, target)| target).collect();
    let list = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
    let written: HashSet<_> = list("/proc".into())
        .filter(|entry| entry.file_name().as_encoded_bytes().iter().all(u8::is_ascii_digit))
        .flat_map(|process| list(process.path().join("fd")))
        .filter_map(|descriptor| {
            // Only the link is read, because following it could hang on a dead network mount. Its
            // permission bits give the mode in which the file was opened.
            let target = fs::read_link(descriptor.path()).ok().filter(|target| wanted.contains(target))?;
            (descriptor.metadata().ok()?.permissions().mode() & OWNER_WRITE != 0).then_some(target)
        })
        .collect();
    targets.iter().filter(|(_, target)| written.contains(target)).map(|&(file, _)| file.clone()).collect()
}

/// Those of `files` that a process holds open for writing, or has locked against readers.
#[cfg(windows)]
pub fn held_open(files: &[PathBuf]) -> HashSet<PathBuf> {
    use std::fs::File;
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_SHARE_READ: u32 = 1;
    const FILE_SHARE_DELETE: u32 = 4;
    const ERROR_SHARING_VIOLATION: i32 = 32;

    let is_held = |file: &&PathBuf| {
        let opened = File::options().read(true).share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(file);
        opened.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
    };
    files.iter().filter(is_held).cloned().collect()
}

/// There is no cheap way to ask here, so only the quiet time guards a slow save.
#[cfg(not(any(target_os = "linux", windows)))]
pub fn held_open(_files: &[PathBuf]) -> HashSet<PathBuf> {
    HashSet::new()
}
