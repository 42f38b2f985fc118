//! Writing and withdrawing outputs, without touching anyone else's files.

use std::collections::HashMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tracing::{debug, error};

use crate::handler::contain;
use crate::{Handler, write_atomically};

const RETRY_AFTER: Duration = Duration::from_secs(1);
/// No program comes near this size, so a larger file is not loaded to ask whose it is.
const LARGEST_OUTPUT: u64 = 256 << 20;

pub struct Outbox {
    handler: Arc<dyn Handler>,
    failed_writes: HashMap<PathBuf, Failure>,
    failed_withdrawals: HashMap<PathBuf, Failure>,
}

struct Failure {
    reason: String,
    retry_at: Instant,
}

enum Occupant {
    Nobody,
    Ours,
    Foreign,
}

impl Outbox {
    pub fn new(handler: Arc<dyn Handler>) -> Self {
        Self { handler, failed_writes: HashMap::new(), failed_withdrawals: HashMap::new() }
    }

    /// False for a while after a write has failed.
    pub fn is_ready_for(&self, output: &Path) -> bool {
        self.failed_writes.get(output).is_none_or(|failure| failure.retry_at <= Instant::now())
    }

    /// Why the last write failed, if it did.
    pub fn obstacle(&self, output: &Path) -> Option<&str> {
        self.failed_writes.get(output).map(|failure| failure.reason.as_str())
    }

    /// Returns whether the document is in place. The caller retries, as it must first check its inputs.
    pub fn publish(&mut self, output: &Path, document: &[u8]) -> bool {
        let Err(error) = self.write(output, document) else {
            self.failed_writes.remove(output);
            self.failed_withdrawals.remove(output);
            return true;
        };
        if record(&mut self.failed_writes, output, &error) {
            error!("cannot write {}: {error}; will keep trying", output.display());
        }
        false
    }

    /// Deletes the output if it is ours.
    pub fn withdraw(&mut self, output: &Path) {
        self.failed_writes.remove(output);
        self.try_withdrawal(output);
    }

    pub fn retry_withdrawals(&mut self) {
        let now = Instant::now();
        let due = self.failed_withdrawals.iter().filter(|(_, failure)| failure.retry_at <= now);
        for output in due.map(|(output, _)| output.clone()).collect::<Vec<_>>() {
            self.try_withdrawal(&output);
        }
    }

    fn try_withdrawal(&mut self, output: &Path) {
        let removal = self.occupant(output).and_then(|occupant| match occupant {
            Occupant::Ours => fs::remove_file(output).inspect(|()| debug!("withdrew {}", output.display())),
            Occupant::Nobody | Occupant::Foreign => Ok(()),
        });
        match removal {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                if record(&mut self.failed_withdrawals, output, &error) {
                    error!(
                        "{} is out of date but cannot be removed: {error}; do not run it",
                        output.display()
                    );
                }
            }
            _ => _ = self.failed_withdrawals.remove(output),
        }
    }

    fn write(&self, output: &Path, document: &[u8]) -> io::Result<()> {
        if let Occupant::Foreign = self.occupant(output)? {
            return Err(io::Error::other("a file that is not ours has that name, so move it away"));
        }
        if let Some(folder) = output.parent() {
            fs::create_dir_all(folder)?;
        }
        write_atomically(output, document)
    }

    fn occupant(&self, output: &Path) -> io::Result<Occupant> {
        let metadata = match fs::symlink_metadata(output) {
            Ok(metadata) => metadata,
            Err(error) => {
                return match error.kind() {
                    ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename => {
                        Ok(Occupant::Nobody)
                    }
                    _ => Err(error),
                };
            }
        };
        if !metadata.is_file() || metadata.len() > LARGEST_OUTPUT {
            return Ok(Occupant::Foreign);
        }
        let document = fs::read(output)?;
        let is_ours = contain(|| self.handler.wrote(&document)).unwrap_or(false);
        Ok(if is_ours { Occupant::Ours } else { Occupant::Foreign })
    }
}

/// Schedules the retry, and returns whether the failure is news for the log.
fn record(failures: &mut HashMap<PathBuf, Failure>, output: &Path, error: &io::Error) -> bool {
    let failure = Failure { reason: error.to_string(), retry_at: Instant::now() + RETRY_AFTER };
    failures.insert(output.to_owned(), failure).is_none_or(|previous| previous.reason != error.to_string())
}
