//! The agent's settings.

use std::path::PathBuf;
use std::thread::available_parallelism;
use std::time::Duration;

/// Where and how to watch. Start from [`Options::new`].
#[derive(Clone, Debug)]
pub struct Options {
    /// The folder of part files. It is created if missing.
    pub folder: PathBuf,
    /// Where outputs go: `folder/sub/hook.dxf` gives `out/sub/hook.dxf.xml`.
    pub out: PathBuf,
    /// How many jobs run at once; 0 counts as 1. A few more may start when these prove slow.
    pub threads: usize,
    /// A larger part file is refused unread.
    pub max_bytes: u64,
    /// How long a file must stay unchanged when no event says that its save has finished.
    pub quiet_time: Duration,
    /// The pause between full scans, which find whatever the events missed.
    pub rescan_interval: Duration,
    /// Whether to listen for file events. Without them only the scans find changes.
    pub use_events: bool,
}

impl Options {
    /// Watches `folder` and writes to `folder/sequences`, with one job per core.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        Self {
            out: folder.join("sequences"),
            folder,
            threads: available_parallelism().map_or(1, usize::from),
            max_bytes: 256 << 20,
            quiet_time: Duration::from_millis(500),
            rescan_interval: Duration::from_secs(5),
            use_events: true,
        }
    }
}
