//! Which paths are input, and where each part's output goes.
//!
//! Inside the agent every path starts from the canonical folder, as the paths of events do.

use std::ffi::OsStr;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};
use std::{fs, io};

use crate::{HostError, Options};

/// Holds the agent's own files, in the watched folder and in the output folder.
pub const OWN_FOLDER: &str = ".bendplan";

const OUTPUT_EXTENSION: &str = "xml";
const SCRATCH_EXTENSIONS: [&str; 9] =
    ["bak", "crdownload", "lck", "lock", "orig", "partial", "swp", "temp", "tmp"];

#[derive(Clone)]
pub struct Layout {
    pub folder: PathBuf,
    pub out: PathBuf,
    folder_as_given: PathBuf,
}

impl Layout {
    /// Creates both folders and resolves their links, so that two spellings of one compare equal.
    pub fn create(options: &Options) -> Result<Self, HostError> {
        let create = |path: &Path| {
            fs::create_dir_all(path)
                .and_then(|()| fs::canonicalize(path))
                .map_err(|source| HostError::Folder { path: path.to_owned(), source })
        };
        let (folder, out) = (create(&options.folder)?, create(&options.out)?);
        if let Err(source) = fs::read_dir(&folder) {
            return Err(HostError::Folder { path: options.folder.clone(), source });
        }
        Ok(Self { folder, out, folder_as_given: options.folder.clone() })
    }

    /// Whether the path lies in the folder and is neither output nor scratch.
    pub fn is_input(&self, path: &Path) -> bool {
        let is_output = if self.folder.starts_with(&self.out) {
            path.extension() == Some(OUTPUT_EXTENSION.as_ref())
        } else {
            path.starts_with(&self.out)
        };
        let is_ordinary = |step| matches!(step, Component::Normal(name) if !is_scratch(name));
        !is_output && path.strip_prefix(&self.folder).is_ok_and(|rest| rest.components().all(is_ordinary))
    }

    /// Whether events and scans report on this path. They see nothing behind a link.
    pub fn is_watched(&self, path: &Path) -> bool {
        self.is_input(path) && !path.ancestors().take_while(|&step| step != self.folder).any(Path::is_symlink)
    }

    pub fn input_files(&self) -> Vec<PathBuf> {
        walk(&self.folder, |folder| self.is_input(folder)).filter(|file| self.is_input(file)).collect()
    }

    /// Every file that lies where an output could have been written.
    pub fn files_among_outputs(&self) -> Vec<PathBuf> {
        // An output folder above the watched one, such as a home folder, holds much else.
        let is_shared = self.folder.starts_with(&self.out);
        let may_hold_outputs = |folder: &Path| {
            !is_scratch(folder.file_name().unwrap_or_default())
                && (!is_shared || self.mirror_in_folder(folder).is_some_and(|mirror| mirror.is_dir()))
        };
        walk(&self.out, may_hold_outputs).collect()
    }

    pub fn output_of(&self, part: &Path) -> PathBuf {
        self.out.join(self.name_of(part)).with_added_extension(OUTPUT_EXTENSION)
    }

    pub fn index(&self) -> PathBuf {
        self.out.join("index.html")
    }

    /// The index accompanies no part's output, so its receipt names one that never exists.
    pub fn index_owner(&self) -> PathBuf {
        self.out.join(OWN_FOLDER).join("index")
    }

    /// Creates a folder for outputs and those above it, but never the watched one, which may be in the
    /// middle of being replaced.
    pub fn create_for_output(&self, folder: &Path) -> io::Result<()> {
        let Ok(steps) = folder.strip_prefix(&self.folder) else { return fs::create_dir_all(folder) };
        let mut reached = self.folder.clone();
        steps.iter().try_for_each(|step| {
            reached.push(step);
            create_if_missing(&reached)
        })
    }

    /// The input that would have this output.
    pub fn part_of(&self, output: &Path) -> Option<PathBuf> {
        if output.extension()? != OUTPUT_EXTENSION {
            return None;
        }
        self.mirror_in_folder(&output.with_extension("")).filter(|part| self.is_input(part))
    }

    /// The path for the log: relative to the folder if it lies inside.
    pub fn name_of<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.folder).unwrap_or(path)
    }

    /// The path for clients: as for the log, with `/` between folders on every system.
    pub fn public_name(&self, path: &Path) -> String {
        text_of(self.name_of(path)).replace(MAIN_SEPARATOR, "/")
    }

    /// The file that a client means by a path, which is absolute or starts from the folder.
    pub fn locate(&self, path: &Path) -> PathBuf {
        let path = self.folder.join(path);
        let resolved = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
        resolved().unwrap_or(path)
    }

    /// The path for the handler, which knows the folder only as the user spelled it.
    pub fn as_given(&self, path: &Path) -> PathBuf {
        self.folder_as_given.join(self.name_of(path))
    }

    /// The inverse of [`Self::as_given`], for any path that the handler names.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        match path.strip_prefix(&self.folder_as_given) {
            Ok(rest) => self.folder.join(rest),
            Err(_) => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
        }
    }

    fn mirror_in_folder(&self, path_in_out: &Path) -> Option<PathBuf> {
        Some(self.folder.join(path_in_out.strip_prefix(&self.out).ok()?))
    }
}

/// Never creates `folder` itself, which may be in the middle of being replaced.
pub fn create_own_folder(folder: &Path) -> io::Result<()> {
    create_if_missing(&folder.join(OWN_FOLDER))
}

fn create_if_missing(folder: &Path) -> io::Result<()> {
    fs::create_dir(folder).or_else(|error| if folder.is_dir() { Ok(()) } else { Err(error) })
}

pub fn stays_inside(name: &Path) -> bool {
    name.file_name().is_some() && name.components().all(|step| matches!(step, Component::Normal(_)))
}

/// JSON has no way to hold a name that is not Unicode.
pub fn text_of(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

/// Hidden, lock, temporary and backup names, including those that keep the part's extension.
fn is_scratch(name: &OsStr) -> bool {
    let name = name.to_string_lossy().to_ascii_lowercase();
    name.starts_with(['.', '~'])
        || name.ends_with('~')
        || (name.starts_with('#') && name.ends_with('#'))
        || name.rsplit_once('.').is_some_and(|(stem, extension)| {
            SCRATCH_EXTENSIONS.contains(&extension) || stem.ends_with(".tmp") || stem.ends_with(".bak")
        })
}

/// Everything but folders below `root`. Links to folders are not entered: they may form a cycle.
fn walk(root: &Path, enter: impl Fn(&Path) -> bool) -> impl Iterator<Item = PathBuf> {
    let mut files = Vec::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let path = entry.path();
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                files.push(path);
            } else if enter(&path) {
                folders.push(path);
            }
        }
    }
    files.into_iter()
}
