//! Telling versions of a file apart without reading it.

use std::fs::{self, Metadata};
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

/// Differs between two versions of a file, as far as the file system's clock can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub(crate) len: u64,
    pub(crate) is_file: bool,
    pub(crate) identity: Identity,
    modified: SystemTime,
    /// Unlike `modified`, a copying tool cannot set this back.
    status_changed: SystemTime,
}

/// Differs when another file or folder has taken the name.
pub type Identity = (u64, u64);

impl Stamp {
    /// Follows links. `None` if the path is missing or out of reach.
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        let (identity, status_changed) = identity_and_status_time(&metadata);
        let modified = metadata.modified().unwrap_or(UNIX_EPOCH);
        Some(Self { len: metadata.len(), is_file: metadata.is_file(), identity, modified, status_changed })
    }

    /// When its content or its entry last changed.
    pub fn last_changed(&self) -> SystemTime {
        self.modified.max(self.status_changed)
    }
}

#[cfg(unix)]
fn identity_and_status_time(metadata: &Metadata) -> (Identity, SystemTime) {
    use std::os::unix::fs::MetadataExt;
    let seconds = metadata.ctime().try_into().unwrap_or(0);
    let nanoseconds = metadata.ctime_nsec().try_into().unwrap_or(0);
    ((metadata.dev(), metadata.ino()), UNIX_EPOCH + std::time::Duration::new(seconds, nanoseconds))
}

/// The standard library gives no file index here, so the creation time stands in for both.
#[cfg(not(unix))]
fn identity_and_status_time(metadata: &Metadata) -> (Identity, SystemTime) {
    let created = metadata.created().unwrap_or(UNIX_EPOCH);
    let since_epoch = created.duration_since(UNIX_EPOCH).unwrap_or_default();
    ((since_epoch.as_secs(), since_epoch.subsec_nanos().into()), created)
}
