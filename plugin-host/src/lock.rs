//! Keeping a second agent away. The system frees a lock when its process dies, so none goes stale.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::{io, mem};

use tracing::warn;

use crate::HostError;
use crate::layout::{OWN_FOLDER, create_own_folder};
use crate::stamp::{Identity, Stamp};

const WATCHED: &str = "watch.lock";
const WRITTEN: &str = "out.lock";

/// The folder, at or above `folder`, that an agent watches or once watched. Of several, the nearest
/// with a running agent wins, and then the nearest.
pub fn watched_folder(folder: &Path) -> Option<PathBuf> {
    let folder = fs::canonicalize(folder).ok()?;
    let marked = || folder.ancestors().filter(|above| above.join(OWN_FOLDER).join(WATCHED).is_file());
    let running = marked().nth(1).and_then(|_| marked().find(|above| crate::Client::connect(above).is_ok()));
    running.or_else(|| marked().next()).map(Path::to_owned)
}

pub(crate) struct Lock {
    folder: PathBuf,
    name: &'static str,
    held: Option<(File, Identity)>,
    has_warned: bool,
}

impl Lock {
    pub fn on_watched(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), name: WATCHED, held: None, has_warned: false }
    }

    /// Two agents with one output folder would each remove the other's programs as orphans.
    pub fn on_output(folder: &Path) -> Self {
        Self { name: WRITTEN, ..Self::on_watched(folder) }
    }

    /// Locks whatever folder now has the name. A read-only or full disk is no reason to stop.
    pub fn renew(&mut self) -> Result<(), HostError> {
        let path = self.folder.join(OWN_FOLDER).join(self.name);
        let identity = || Stamp::of(&path).map(|stamp| stamp.identity);
        if self.held.as_ref().is_some_and(|(_, held)| Some(*held) == identity()) || !self.folder.is_dir() {
            return Ok(());
        }
        self.held = None;
        let opened = create_own_folder(&self.folder).and_then(|()| open(&path));
        match opened.map_err(TryLockError::Error).and_then(|file| file.try_lock().map(|()| file)) {
            Ok(file) => self.held = identity().map(|identity| (file, identity)),
            Err(TryLockError::WouldBlock) => return Err(HostError::Taken { path: self.folder.clone() }),
            Err(TryLockError::Error(_)) if mem::replace(&mut self.has_warned, true) => {}
            Err(TryLockError::Error(error)) => {
                warn!("cannot lock {}: {error}; make sure that no second agent runs", path.display());
            }
        }
        Ok(())
    }
}

fn open(path: &Path) -> io::Result<File> {
    // Another user's lock file may be read-only to us, and can be locked all the same.
    File::options()
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .or_else(|error| File::open(path).or(Err(error)))
}
