//! Running jobs on threads. Workers only read and compute; the event loop alone writes.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use crate::agent::Message;
use crate::handler::contain;
use crate::stamp::Stamp;
use crate::{Handler, Job, Options, Output};

/// A job that has run this long gives up its place, so that quick parts can pass it.
const SLOW_JOB: Duration = Duration::from_millis(500);
/// How far slow jobs may exceed the limit. More would eat into each other's time limits.
const SPARE_THREADS: usize = 4;
/// As much as a main thread has, so that a part that plans on the command line plans here.
const STACK_BYTES: usize = 8 << 20;

pub struct Workers {
    handler: Arc<dyn Handler>,
    messages: Sender<Message>,
    running: HashMap<Ticket, Arc<AtomicBool>>,
    threads: usize,
    max_bytes: u64,
    jobs_started: u64,
}

/// Identifies one run of one part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket {
    number: u64,
    pub started: Instant,
    /// The same moment, for comparing with file times.
    pub started_by_clock: SystemTime,
}

pub enum Outcome {
    Ran(Output),
    Panicked(Output),
    Unreadable(Output),
    /// The file changed before it had been read.
    Overtaken,
    /// The handler panicked even in reporting this failure, so there is nothing to write.
    Lost(String),
}

impl Workers {
    pub fn new(handler: Arc<dyn Handler>, options: &Options, messages: Sender<Message>) -> Self {
        let (threads, max_bytes) = (options.threads.max(1), options.max_bytes);
        Self { handler, messages, running: HashMap::new(), threads, max_bytes, jobs_started: 0 }
    }

    pub fn have_room(&self) -> bool {
        let quick = self.running.keys().filter(|ticket| ticket.started.elapsed() < SLOW_JOB).count();
        quick < self.threads && self.running.len() < self.threads.saturating_add(SPARE_THREADS)
    }

    /// Plans the version `stamp` of `part`, which the handler knows as `shown_as`.
    pub fn start(&mut self, part: &Path, shown_as: PathBuf, stamp: Option<Stamp>) -> io::Result<Ticket> {
        self.jobs_started += 1;
        let ticket = Ticket {
            number: self.jobs_started,
            started: Instant::now(),
            started_by_clock: SystemTime::now(),
        };
        let cancelled = Arc::new(AtomicBool::new(false));
        let mut job = Job { path: shown_as, bytes: Vec::new(), cancelled: cancelled.clone() };
        let (handler, messages) = (self.handler.clone(), self.messages.clone());
        let (part, max_bytes) = (part.to_owned(), self.max_bytes);
        thread::Builder::new().name("job".into()).stack_size(STACK_BYTES).spawn(move || {
            let outcome = match read_at_most(&part, max_bytes) {
                _ if Stamp::of(&part) != stamp => Outcome::Overtaken,
                Err(error) => {
                    fail(&*handler, &job, format!("cannot read the file: {error}"), Outcome::Unreadable)
                }
                Ok(bytes) => {
                    job.bytes = bytes;
                    contain(|| handler.run(&job)).map(Outcome::Ran).unwrap_or_else(|panic| {
                        fail(&*handler, &job, format!("internal error: {panic}"), Outcome::Panicked)
                    })
                }
            };
            // Sending fails only once the agent has stopped.
            let _ = messages.send(Message::Finished { part, ticket, outcome });
        })?;
        self.running.insert(ticket, cancelled);
        Ok(ticket)
    }

    /// The job keeps its place until it returns, which bounds the threads under a storm of saves.
    pub fn cancel(&self, ticket: Ticket) {
        if let Some(cancelled) = self.running.get(&ticket) {
            cancelled.store(true, Ordering::Relaxed);
        }
    }

    pub fn release(&mut self, ticket: Ticket) {
        self.running.remove(&ticket);
    }

    pub fn oldest_start(&self) -> Option<Instant> {
        self.running.keys().map(|ticket| ticket.started).min()
    }

    pub fn can_read(&self, part: &Path) -> bool {
        read_at_most(part, self.max_bytes).is_ok()
    }
}

/// Jobs are not waited for: they write nothing, and one that ignores the flag would block the exit.
impl Drop for Workers {
    fn drop(&mut self) {
        self.running.keys().for_each(|&ticket| self.cancel(ticket));
    }
}

fn fail(handler: &dyn Handler, job: &Job, reason: String, outcome: fn(Output) -> Outcome) -> Outcome {
    contain(|| handler.failure(&job.path, &reason)).map_or(Outcome::Lost(reason), outcome)
}

fn read_at_most(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let len = file.metadata()?.len();
    if len > max_bytes {
        return Err(io::Error::other(format!("it has {len} bytes, and the limit is {max_bytes}")));
    }
    let mut bytes = Vec::new();
    file.take(max_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}
