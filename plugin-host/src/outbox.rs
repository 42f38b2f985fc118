//! Writing and withdrawing outputs and their companions, without touching anyone else's files.

use std::collections::HashMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tracing::{debug, error};

use crate::handler::contain;
use crate::layout::Layout;
use crate::receipts::Receipts;
use crate::{Companion, Handler, Output, write_atomically};

const RETRY_AFTER: Duration = Duration::from_secs(1);
/// No program comes near this size, so a larger file is not loaded to ask whose it is.
const LARGEST_OUTPUT: u64 = 256 << 20;
const NOT_OURS: &str = "a file that is not ours has that name, so move it away";

pub struct Outbox {
    handler: Arc<dyn Handler>,
    layout: Layout,
    pub receipts: Receipts,
    /// Both by output.
    failed_writes: HashMap<PathBuf, Failure>,
    failed_withdrawals: HashMap<PathBuf, Failure>,
}

struct Failure {
    reason: String,
    retry_at: Instant,
}

enum Occupant {
    Nobody,
    File(Vec<u8>),
    Other,
}

impl Outbox {
    pub fn new(handler: Arc<dyn Handler>, layout: Layout) -> Self {
        let receipts = Receipts::new(layout.clone());
        Self { handler, layout, receipts, failed_writes: HashMap::new(), failed_withdrawals: HashMap::new() }
    }

    /// False for a while after a write has failed.
    pub fn is_ready_for(&self, output: &Path) -> bool {
        self.failed_writes.get(output).is_none_or(|failure| failure.retry_at <= Instant::now())
    }

    /// Why the last write failed, if it did.
    pub fn obstacle(&self, output: &Path) -> Option<&str> {
        self.failed_writes.get(output).map(|failure| failure.reason.as_str())
    }

    /// Whether exactly this result is already in place.
    pub fn holds(&self, output: &Path, result: &Output) -> bool {
        let has = |file: &Path, text: &str| matches!(occupant(file), Ok(Occupant::File(found)) if found == text.as_bytes());
        has(output, &result.document)
            && result.companions.iter().all(|Companion { suffix, text }| {
                let file = output.with_extension(suffix);
                has(&file, text) && self.receipts.vouch_for(output, &file, text.as_bytes())
            })
    }

    pub fn has_lost_a_file(&self, output: &Path) -> bool {
        !output.exists() || self.receipts.companions_of(output).iter().any(|file| !file.exists())
    }

    /// Returns whether the result is in place. The caller retries, as it must first check its inputs.
    pub fn publish(&mut self, output: &Path, result: &Output) -> bool {
        // A new document must never stand beside an old companion.
        if self.failed_withdrawals.contains_key(output) {
            self.try_withdrawal(output);
        }
        let written = match self.failed_withdrawals.get(output) {
            Some(failure) => Err(failure.reason.clone()),
            None => self.write_all(output, result),
        };
        let Err(reason) = written else {
            self.failed_writes.remove(output);
            return true;
        };
        if record(&mut self.failed_writes, output, &reason) {
            error!("{reason}; will keep trying");
        }
        false
    }

    /// Writes a file that goes when `output` is withdrawn.
    pub fn accompany(&mut self, output: &Path, file: &Path, text: &str) -> Result<(), String> {
        let bytes = text.as_bytes();
        let mut write = || {
            let replaced = match occupant(file)? {
                Occupant::Nobody => None,
                // An exact match is taken over, which mends a lost receipt.
                Occupant::File(old) if old == bytes || self.is_ours(output, file, &old) => Some(old),
                _ => return Err(io::Error::other(NOT_OURS)),
            };
            self.receipts.issue(output, file, bytes, replaced.as_deref())?;
            if replaced.as_deref() == Some(bytes) { Ok(()) } else { self.put(file, bytes) }
        };
        write().map_err(|error| cannot_write(file, &error))
    }

    /// Deletes the output and its companions, as far as they are ours.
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
        let (mut remaining, mut cause) = (Vec::new(), None);
        for file in [output.to_owned()].into_iter().chain(self.receipts.companions_of(output)) {
            if let Err(error) = self.remove(output, &file) {
                remaining.push(file.display().to_string());
                cause = Some(error);
            }
        }
        let Some(cause) = cause else {
            self.failed_withdrawals.remove(output);
            return;
        };
        let reason = format!("cannot remove the outdated {}: {cause}", remaining.join(", "));
        if record(&mut self.failed_withdrawals, output, &reason) {
            error!("{reason}; do not run what is outdated");
        }
    }

    fn remove(&mut self, output: &Path, file: &Path) -> io::Result<()> {
        let is_companion = file != output;
        match occupant(file)? {
            Occupant::File(bytes) if self.is_ours(output, file, &bytes) => match fs::remove_file(file) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => debug!("withdrew {}", file.display()),
            },
            Occupant::File(_) if is_companion => {
                error!(
                    "{} is out of date, but was edited and so is left in place; do not run it",
                    file.display()
                );
            }
            _ => {}
        }
        if is_companion {
            self.receipts.discard(output, file);
        }
        Ok(())
    }

    /// The document comes last, so whoever sees it can count on its companions.
    fn write_all(&mut self, output: &Path, result: &Output) -> Result<(), String> {
        let failed = |error| cannot_write(output, &error);
        match occupant(output).map_err(failed)? {
            Occupant::Nobody => {}
            Occupant::File(bytes) if self.is_ours(output, output, &bytes) => {}
            _ => return Err(failed(io::Error::other(NOT_OURS))),
        }
        for Companion { suffix, text } in &result.companions {
            self.accompany(output, &output.with_extension(suffix), text)?;
        }
        self.put(output, result.document.as_bytes()).map_err(failed)
    }

    fn put(&self, file: &Path, bytes: &[u8]) -> io::Result<()> {
        file.parent().map_or(Ok(()), |folder| self.layout.create_for_output(folder))?;
        write_atomically(file, bytes)
    }

    fn is_ours(&self, output: &Path, file: &Path, bytes: &[u8]) -> bool {
        if file == output {
            contain(|| self.handler.wrote(bytes)).unwrap_or(false)
        } else {
            self.receipts.vouch_for(output, file, bytes)
                || contain(|| self.handler.wrote_companion(bytes)).unwrap_or(false)
        }
    }
}

fn occupant(file: &Path) -> io::Result<Occupant> {
    let look = || {
        let metadata = fs::symlink_metadata(file)?;
        let is_plain = metadata.is_file() && metadata.len() <= LARGEST_OUTPUT;
        if is_plain { fs::read(file).map(Occupant::File) } else { Ok(Occupant::Other) }
    };
    look().or_else(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename => Ok(Occupant::Nobody),
        _ => Err(error),
    })
}

fn cannot_write(file: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", file.display())
}

/// Schedules the retry, and returns whether the failure is news for the log.
fn record(failures: &mut HashMap<PathBuf, Failure>, output: &Path, reason: &str) -> bool {
    let failure = Failure { reason: reason.to_owned(), retry_at: Instant::now() + RETRY_AFTER };
    failures.insert(output.to_owned(), failure).is_none_or(|previous| previous.reason != reason)
}
