//! Running jobs on threads. Workers only read and compute; the event loop alone writes.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use serde_json::{Map, Value};

use crate::agent::Message;
use crate::archive::{Archive, Record};
use crate::content::{Checker, Content, Inputs};
use crate::handler::contain;
use crate::ipc::Source;
use crate::layout::Layout;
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
    layout: Layout,
    archive: Archive,
    messages: Sender<Message>,
    running: HashMap<Ticket, Arc<AtomicBool>>,
    /// The one running job that makes a sequel. It takes no place from the others.
    sequel: Option<Ticket>,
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

/// An output, with what it was made from.
pub struct JobResult {
    pub output: Output,
    /// The part comes first. Empty if the output only reports that the job failed.
    pub inputs: Inputs,
    pub was_recalled: bool,
}

pub enum Outcome {
    Ran(JobResult),
    Panicked(Output),
    Unreadable(Output),
    /// The file changed before it had been read.
    Overtaken,
    /// The handler panicked even in reporting this failure, so there is nothing to write.
    Lost(String),
}

impl From<Output> for JobResult {
    fn from(output: Output) -> Self {
        Self { output, inputs: Vec::new(), was_recalled: false }
    }
}

impl Outcome {
    pub fn into_output(self) -> Result<Output, String> {
        match self {
            Self::Ran(JobResult { output, .. }) | Self::Panicked(output) | Self::Unreadable(output) => {
                Ok(output)
            }
            Self::Overtaken => Err("the file changed while it was read".to_owned()),
            Self::Lost(reason) => Err(reason),
        }
    }
}

impl Workers {
    pub fn new(
        handler: Arc<dyn Handler>,
        options: &Options,
        layout: Layout,
        archive: Archive,
        messages: Sender<Message>,
    ) -> Self {
        let (threads, max_bytes) = (options.threads.max(1), options.max_bytes);
        Self {
            handler,
            layout,
            archive,
            messages,
            running: HashMap::new(),
            sequel: None,
            threads,
            max_bytes,
            jobs_started: 0,
        }
    }

    pub fn have_room(&self) -> bool {
        let jobs = || self.running.keys().filter(|&&ticket| Some(ticket) != self.sequel);
        let quick = jobs().filter(|ticket| ticket.started.elapsed() < SLOW_JOB).count();
        quick < self.threads && jobs().count() < self.threads.saturating_add(SPARE_THREADS)
    }

    pub fn have_room_for_a_sequel(&self) -> bool {
        self.have_room() && self.sequel.is_none_or(|ticket| !self.running.contains_key(&ticket))
    }

    /// Plans the version `stamp` of `part`, unless the archive holds its result.
    pub fn start(&mut self, part: &Path, stamp: Option<Stamp>) -> io::Result<Ticket> {
        let (part, max_bytes) = (part.to_owned(), self.max_bytes);
        let (layout, archive) = (self.layout.clone(), self.archive.clone());
        self.spawn(layout.as_given(&part), move |handler, job| {
            let (ticket, bytes) = (job.ticket, read_at_most(&part, max_bytes));
            if Stamp::of(&part) != stamp {
                return Message::Finished { part, ticket, outcome: Outcome::Overtaken };
            }
            let content = bytes.as_deref().map_or(Content::Unreadable, Content::of_bytes);
            let outcome = recall(&archive, &part, &content).unwrap_or_else(|| {
                let mut outcome = run(handler, job, bytes);
                if let Outcome::Ran(result) = &mut outcome {
                    result.inputs = inputs((part.clone(), content), &result.output, &layout);
                }
                outcome
            });
            Message::Finished { part, ticket, outcome }
        })
    }

    /// Makes the companions that follow the output of `part`.
    pub fn start_sequel(&mut self, part: &Path) -> io::Result<Ticket> {
        let (part, output, max_bytes) = (part.to_owned(), self.layout.output_of(part), self.max_bytes);
        let ticket = self.spawn(self.layout.as_given(&part), move |handler, job| {
            let ticket = job.ticket;
            let files =
                read_at_most(&part, max_bytes).and_then(|bytes| Ok((bytes, fs::read_to_string(output)?)));
            let made = files
                .map_err(|error| format!("cannot read the file or its output: {error}"))
                .and_then(|(bytes, document)| {
                    contain(|| handler.sequel(&Job { bytes, ..job }, &document))
                        .map_err(|panic| format!("internal error: {panic}"))
                });
            Message::SequelFinished { part, ticket, made }
        })?;
        Ok(*self.sequel.insert(ticket))
    }

    /// Plans a client's job `number`. The source names its file as the handler knows it.
    pub fn start_for_client(
        &mut self,
        number: u64,
        source: Source,
        settings: Map<String, Value>,
    ) -> io::Result<Ticket> {
        let max_bytes = self.max_bytes;
        let (path, inline) = match source {
            Source::File(path) => (path, None),
            Source::Inline { name, bytes } => (name, Some(bytes)),
        };
        self.spawn(path, move |handler, job| {
            let bytes = inline.map_or_else(|| read_at_most(&job.path, max_bytes), Ok);
            Message::Answered {
                number,
                ticket: job.ticket,
                outcome: run(handler, Job { settings, ..job }, bytes),
            }
        })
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

    fn spawn(
        &mut self,
        path: PathBuf,
        work: impl FnOnce(&dyn Handler, Job) -> Message + Send + 'static,
    ) -> io::Result<Ticket> {
        self.jobs_started += 1;
        let ticket = Ticket {
            number: self.jobs_started,
            started: Instant::now(),
            started_by_clock: SystemTime::now(),
        };
        let cancelled = Arc::new(AtomicBool::new(false));
        let (handler, messages) = (self.handler.clone(), self.messages.clone());
        let job = Job {
            path,
            bytes: Vec::new(),
            settings: Map::new(),
            cancelled: cancelled.clone(),
            ticket,
            messages: messages.clone(),
        };
        // Sending fails only once the agent has stopped.
        let body = move || _ = messages.send(work(&*handler, job));
        thread::Builder::new().name("job".into()).stack_size(STACK_BYTES).spawn(body)?;
        self.running.insert(ticket, cancelled);
        Ok(ticket)
    }
}

/// Jobs are not waited for: they write nothing, and one that ignores the flag would block the exit.
impl Drop for Workers {
    fn drop(&mut self) {
        self.running.keys().for_each(|&ticket| self.cancel(ticket));
    }
}

fn recall(archive: &Archive, part: &Path, content: &Content) -> Option<Outcome> {
    let Record { inputs, output, .. } = archive.load(part)?;
    let ((_, recorded), dependencies) = inputs.split_first()?;
    let is_current = recorded == content && Checker::default().finds_unchanged(dependencies);
    is_current.then_some(Outcome::Ran(JobResult { output, inputs, was_recalled: true }))
}

/// Hashing the dependencies after the job is sound, because its result is dropped if any has changed
/// since it began.
fn inputs(part: (PathBuf, Content), output: &Output, layout: &Layout) -> Inputs {
    let files: BTreeSet<_> = output.depends_on.iter().map(|file| layout.resolve(file)).collect();
    [part].into_iter().chain(files.iter().map(|file| (file.clone(), Content::of_file(file)))).collect()
}

fn run(handler: &dyn Handler, mut job: Job, bytes: io::Result<Vec<u8>>) -> Outcome {
    match bytes {
        Ok(bytes) => job.bytes = bytes,
        Err(error) => {
            return fail(handler, &job, format!("cannot read the file: {error}"), Outcome::Unreadable);
        }
    }
    contain(|| handler.run(&job)).map_or_else(
        |panic| fail(handler, &job, format!("internal error: {panic}"), Outcome::Panicked),
        |output| Outcome::Ran(output.into()),
    )
}

fn fail(handler: &dyn Handler, job: &Job, reason: String, outcome: fn(Output) -> Outcome) -> Outcome {
    contain(|| handler.failure(&job.path, &reason)).map_or(Outcome::Lost(reason), outcome)
}

fn read_at_most(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    // Opening a named pipe would hold the thread for ever.
    if !metadata.is_file() {
        return Err(io::Error::other("it is a folder or a device"));
    }
    let len = metadata.len();
    if len > max_bytes {
        return Err(io::Error::other(format!("it has {len} bytes, and the limit is {max_bytes}")));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(max_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}
