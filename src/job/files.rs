//! Reads the files behind a plan, and remembers which they were.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use bendplan_formats::{FormatError, spelling};
use sha2::{Digest, Sha256};

/// The most in a machine, material or settings file.
pub const MAX_TOML_BYTES: u64 = 4 << 20;

/// How many files of a folder are compared with a mistyped name.
const MOST_COMPARED: usize = 10_000;

/// Every file read or looked for. A change to any of them can change the plan.
#[derive(Debug, Default)]
pub struct Files {
    pub consulted: Vec<PathBuf>,
    /// Whether a kept machine is checked by its bytes even if its files' stamps are as they were.
    pub distrusts_stamps: bool,
}

impl Files {
    pub fn read(&mut self, path: &Path, max_bytes: u64) -> Result<Vec<u8>, FormatError> {
        self.read_if_present(path, max_bytes)?.ok_or_else(|| {
            FormatError::new(
                "there is no such file",
                remedy_for_missing(path, &[], "check its name and folder"),
            )
        })
    }

    pub fn read_if_present(&mut self, path: &Path, max_bytes: u64) -> Result<Option<Vec<u8>>, FormatError> {
        self.consulted.push(path.to_owned());
        let unreadable = |error: io::Error| {
            FormatError::new(format!("the file cannot be read ({error})"), "check its permissions")
        };
        let metadata = match fs::metadata(path) {
            // A part's name can be as long as a name may be, leaving no room for a sidecar's.
            Err(error)
                if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::InvalidFilename) =>
            {
                return Ok(None);
            }
            other => other.map_err(unreadable)?,
        };
        if !metadata.is_file() {
            return Err(FormatError::new("this is a folder or a device, not a file", "name a file"));
        }
        if metadata.len() > max_bytes {
            let problem = format!("the file is larger than the limit of {} MiB", max_bytes >> 20);
            return Err(FormatError::new(problem, "export only what is needed"));
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        File::open(path).and_then(|file| file.take(max_bytes).read_to_end(&mut bytes)).map_err(unreadable)?;
        Ok(Some(bytes))
    }
}

/// `remedy`, after a guess at which built-in name, or which file beside it, was meant by `path`.
pub fn remedy_for_missing(path: &Path, built_in: &[&str], remedy: &str) -> String {
    let entries = fs::read_dir(Path::new(".").join(folder_of(path))).into_iter().flatten().flatten();
    let mut beside: Vec<PathBuf> = entries.take(MOST_COMPARED).map(|entry| entry.path()).collect();
    // Whatever has built-in names is otherwise a TOML file.
    beside
        .retain(|file| file.is_file() && (built_in.is_empty() || file.extension() == Some("toml".as_ref())));
    beside.sort();
    let names: Vec<String> = beside.iter().map(|file| file_name(file)).collect();
    let known: Vec<&str> = built_in.iter().copied().chain(names.iter().map(String::as_str)).collect();
    let name = file_name(path);
    let has_same_stem = |other: &&PathBuf| [path.file_name(), path.file_stem()].contains(&other.file_stem());
    let meant = match beside.iter().find(has_same_stem) {
        Some(other) if spelling::nearest(&name, &known).is_none() => file_name(other),
        _ => name,
    };
    spelling::with_guess(&meant, &known, remedy)
}

/// The name without its folders.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The folder that holds `path`, empty for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The part's path, and the start of it that is the highest folder whose settings apply. That is the
/// watched folder around it, so that every command reads it as the agent does, or else its own.
pub fn within_top_folder(part: &Path) -> (PathBuf, PathBuf) {
    let below_watched = || {
        let folder = fs::canonicalize(Path::new(".").join(folder_of(part))).ok()?;
        let top = bendplan_plugin_host::watched_folder(&folder).filter(|top| *top != folder)?;
        Some((folder.join(part.file_name()?), top))
    };
    below_watched().unwrap_or_else(|| (part.to_owned(), folder_of(part).to_owned()))
}

pub fn sha256(bytes: &[u8]) -> String {
    hex(Sha256::new_with_prefix(bytes))
}

pub fn hex(digest: Sha256) -> String {
    digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
