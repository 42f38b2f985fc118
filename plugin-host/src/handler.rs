//! What the agent asks of the program that embeds it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::agent::Message;
use crate::workers::Ticket;

/// Turns part files into documents. Paths start with [`Options::folder`](crate::Options::folder) as given.
pub trait Handler: Send + Sync + 'static {
    /// Whether this names a part file. The file may be gone, so judge by the name.
    fn accepts(&self, file: &Path) -> bool;

    /// Plans one part. Several calls may run at once.
    fn run(&self, job: &Job) -> Output;

    /// The document for a part that could not be read, or whose [`run`](Self::run) panicked.
    fn failure(&self, file: &Path, reason: &str) -> Output;

    /// Whether an existing output file is one of ours. No other file is deleted or replaced.
    fn wrote(&self, document: &[u8]) -> bool;

    /// Whether an existing companion is ours although the agent has no receipt for it, so that it must not be
    /// left to go stale.
    fn wrote_companion(&self, _contents: &[u8]) -> bool {
        false
    }

    /// Everything besides files that outputs depend on, such as flags and the program's version. Results
    /// that were made with another recipe are not reused.
    fn recipe(&self) -> String;

    /// Makes the companions that must not delay `document`, such as a page for people. It is called once
    /// that is in place, if [`Output::has_sequel`], and may read only the files that `run` depended on.
    fn sequel(&self, _job: &Job, _document: &str) -> Vec<Companion> {
        Vec::new()
    }

    /// The output folder's `index.html`, from each part's name and its report if it has an output. It is
    /// called on the event loop, at most twice a second, and so must be quick.
    fn index(&self, _parts: &[(String, Option<&Report>)]) -> Option<String> {
        None
    }

    /// The list that a client gets from the `machines` method.
    fn machines(&self) -> Vec<Value>;
}

/// One finished save of one part, or one part that a client sent.
#[derive(Debug)]
pub struct Job {
    /// The part file.
    pub path: PathBuf,
    /// Its contents. The file itself may already hold a later, unfinished save.
    pub bytes: Vec<u8>,
    /// What a client asked for. Empty for a save.
    pub settings: Map<String, Value>,
    pub(crate) cancelled: Arc<AtomicBool>,
    pub(crate) ticket: Ticket,
    pub(crate) messages: Sender<Message>,
}

impl Job {
    /// Whether the result is no longer wanted. It will be dropped, so return as soon as possible.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Sends figures to subscribed clients. Every call is sent, so a few a second are enough.
    pub fn report_progress(&self, figures: Map<String, Value>) {
        // Sending fails only once the agent has stopped.
        let _ = self.messages.send(Message::Progress(self.ticket, figures));
    }
}

/// The answer to a [`Job`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Output {
    /// The contents of the output file, which is written whether or not the job succeeded.
    pub document: String,
    /// Files that are written before the document, and withdrawn with it.
    pub companions: Vec<Companion>,
    /// Whether [`Handler::sequel`] has further companions.
    pub has_sequel: bool,
    /// Further lines for the log.
    pub warnings: Vec<String>,
    /// Whether another attempt might do better, as after a timeout. Such a result is never reused.
    pub is_provisional: bool,
    /// What the log and clients are told.
    pub report: Report,
    /// Other files that were read or looked for. They need not exist or lie in the folder.
    #[serde(skip)]
    pub depends_on: Vec<PathBuf>,
}

/// A further file for a part.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Companion {
    /// `ngc` makes `hook.dxf.ngc`. It must be neither `xml` nor empty, and hold no separator.
    pub suffix: String,
    /// The file's contents.
    pub text: String,
}

/// The verdict on a part.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// One word. Any but `ok` is logged as a warning.
    pub status: String,
    /// One line for people.
    pub summary: String,
    /// Further members of a client's result.
    pub details: Map<String, Value>,
}

/// For the log. File names and panic messages may hold line breaks.
pub(crate) fn one_line(name: &str, text: &str) -> String {
    format!("{name}: {text}").replace(char::is_control, " ")
}

/// Makes a call into the handler, turning a panic into its message.
pub(crate) fn contain<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(call)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned()
    })
}
