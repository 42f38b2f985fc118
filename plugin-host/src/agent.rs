//! The event loop. All state lives on its thread, and everything else reaches it as a [`Message`].

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use serde_json::{Map, Value};
use tracing::{info, warn};

use crate::archive::Archive;
use crate::events::{Hint, Subscription};
use crate::ipc::{Call, Desk, Reply, Server};
use crate::layout::Layout;
use crate::ledger::Ledger;
use crate::lock::Lock;
use crate::parts::Parts;
use crate::stamp::{Identity, Stamp};
use crate::workers::{Outcome, Ticket, Workers};
use crate::{Companion, Handler, Options};

/// The longest sleep. The stop flag cannot wake the loop, so it has to be looked at.
const TICK: Duration = Duration::from_millis(100);
const POLL_INTERVAL: Duration = Duration::from_millis(250);
/// A new subfolder is reported before it is watched, so files put there at once raise no event.
const SECOND_LOOK: Duration = Duration::from_millis(200);
/// Keeps a flood of events from starving the rest of the loop.
const MESSAGES_PER_TURN: usize = 4096;

/// Why the agent cannot run. It logs all other troubles and goes on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostError {
    /// The watched folder or the output folder cannot be created or read.
    #[error("cannot use the folder {}: {source}", path.display())]
    Folder {
        /// The folder, as it was given.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// Another agent watches the folder, or writes to the output folder.
    #[error("another agent is already using {}; stop it, or choose another folder", path.display())]
    Taken {
        /// The folder.
        path: PathBuf,
    },
}

/// Keeps an up-to-date output for every part in the folder, until `stop` is set or a client says so.
///
/// Jobs that are running then are cancelled but not waited for. Nothing is written after the return.
pub fn watch(options: Options, handler: impl Handler, stop: &AtomicBool) -> Result<(), HostError> {
    let (sender, messages) = mpsc::channel();
    let mut agent = Agent::new(&options, Arc::new(handler), sender)?;
    agent.scan()?;
    info!("watching {}; programs go to {}", options.folder.display(), options.out.display());

    while !stop.load(Ordering::Relaxed) && !agent.desk.was_told_to_stop {
        agent.run_timers()?;
        // Somebody is waiting for a client's job, so those start before a backlog of saves.
        agent.desk.start_jobs(agent.parts.workers());
        let next_check = agent.parts.advance(&mut agent.ledger);
        agent.desk.deliver(&mut agent.parts);
        let sleep = next_check.map_or(TICK, |due| due.saturating_duration_since(Instant::now()).min(TICK));
        let first = messages.recv_timeout(sleep).ok();
        for message in first.into_iter().chain(messages.try_iter()).take(MESSAGES_PER_TURN) {
            agent.receive(message);
        }
    }
    // A save that was already noticed must not leave its old program behind.
    agent.parts.apply_changes(&mut agent.ledger);
    Ok(())
}

pub(crate) enum Message {
    File(PathBuf, Hint),
    /// The event queue overflowed.
    EventsLost,
    WatchFailed(notify::Error),
    Finished {
        part: PathBuf,
        ticket: Ticket,
        outcome: Outcome,
    },
    SequelFinished {
        part: PathBuf,
        ticket: Ticket,
        made: Result<Vec<Companion>, String>,
    },
    Progress(Ticket, Map<String, Value>),
    Call {
        call: Call,
        reply: Reply,
        /// Dropping it lets the client's next call in.
        _receipt: Sender<()>,
    },
    /// A client's job has ended.
    Answered {
        number: u64,
        ticket: Ticket,
        outcome: Outcome,
    },
}

struct Agent {
    layout: Layout,
    ledger: Ledger,
    parts: Parts,
    desk: Desk,
    server: Server,
    /// After `server`, so that they are held until its files are gone.
    locks: [Lock; 2],
    subscription: Option<Subscription>,
    /// The folder that the last scan found under the watched name.
    folder_identity: Option<Identity>,
    is_folder_missing: bool,
    rescan_interval: Duration,
    last_scan: Instant,
    last_poll: Instant,
    needs_scan: bool,
    needs_second_look: bool,
}

impl Agent {
    fn new(options: &Options, handler: Arc<dyn Handler>, sender: Sender<Message>) -> Result<Self, HostError> {
        let layout = Layout::create(options)?;
        let archive = Archive::new(layout.clone(), &handler.recipe());
        let workers = Workers::new(handler.clone(), options, layout.clone(), archive.clone(), sender.clone());
        Ok(Self {
            ledger: Ledger::new(options.quiet_time),
            desk: Desk::new(handler.clone(), layout.clone()),
            server: Server::new(&layout.folder, sender.clone()),
            locks: [Lock::on_watched(&layout.folder), Lock::on_output(&layout.out)],
            parts: Parts::new(handler, layout.clone(), workers, archive),
            subscription: options.use_events.then(|| Subscription::new(&layout.folder, sender)),
            layout,
            folder_identity: None,
            is_folder_missing: false,
            rescan_interval: options.rescan_interval,
            last_scan: Instant::now(),
            last_poll: Instant::now(),
            needs_scan: false,
            needs_second_look: false,
        })
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::File(path, hint) => self.note_event(&path, hint),
            Message::EventsLost => self.start_afresh(),
            // Subscribing anew would spin: an unreadable subfolder raises its error at every attempt.
            Message::WatchFailed(error) => {
                if let Some(subscription) = &mut self.subscription {
                    subscription.report(&error);
                }
                self.needs_scan = true;
            }
            Message::Finished { part, ticket, outcome } => {
                self.parts.finish(&part, ticket, outcome, &mut self.ledger);
            }
            Message::SequelFinished { part, ticket, made } => self.parts.finish_sequel(&part, ticket, made),
            Message::Progress(ticket, figures) => self.desk.forward_progress(ticket, figures, &self.parts),
            Message::Call { call, reply, .. } => {
                self.desk.take(call, reply, &mut self.parts, &mut self.ledger)
            }
            Message::Answered { number, ticket, outcome } => {
                self.parts.workers().release(ticket);
                self.desk.finish(number, outcome);
            }
        }
    }

    fn note_event(&mut self, path: &Path, hint: Hint) {
        if !self.layout.is_input(path) {
            return;
        }
        let is_name_change = matches!(hint, Hint::CameOrWent | Hint::MovedIn);
        if path == self.layout.folder {
            if is_name_change {
                self.start_afresh();
            }
            return;
        }
        let is_folder = path.is_dir();
        // A folder comes or goes with one event, however many files it holds.
        self.needs_scan |= is_name_change && (is_folder || self.ledger.has_files_below(path));
        if !is_folder {
            self.ledger.note(path, hint);
        }
    }

    /// Subscribes anew, since the events that were lost may have announced subfolders to watch.
    fn start_afresh(&mut self) {
        if let Some(subscription) = &mut self.subscription {
            subscription.cancel();
        }
        self.ledger.distrust_events();
        self.folder_identity = None;
        self.needs_scan = true;
    }

    fn run_timers(&mut self) -> Result<(), HostError> {
        let is_impatient = self.needs_second_look || self.is_folder_missing;
        let pause = if is_impatient { SECOND_LOOK.min(self.rescan_interval) } else { self.rescan_interval };
        if self.needs_scan || self.last_scan.elapsed() >= pause {
            self.needs_second_look = self.needs_scan;
            self.needs_scan = false;
            self.scan()?;
        } else if self.last_poll.elapsed() >= POLL_INTERVAL {
            self.ledger.poll();
            self.last_poll = Instant::now();
        }
        Ok(())
    }

    fn scan(&mut self) -> Result<(), HostError> {
        let identity = Stamp::of(&self.layout.folder).map(|stamp| stamp.identity);
        if identity.is_none() && !self.is_folder_missing {
            warn!("{} is gone; waiting for it to come back", self.layout.folder.display());
        }
        self.is_folder_missing = identity.is_none();
        let is_new_folder = identity != self.folder_identity;
        // An event may come from the deletion of the whole folder, which a new file of ours would foil.
        let is_timed = !self.needs_second_look;
        if !self.is_folder_missing && (is_new_folder || is_timed) {
            self.locks.iter_mut().try_for_each(Lock::renew)?;
            self.server.renew();
        }
        if is_new_folder {
            self.parts.distrust_outputs();
        }
        // Subscribing comes first, so that no save falls between the listing and the watch.
        if let (Some(subscription), Some(identity)) = (&mut self.subscription, identity) {
            subscription.renew(identity);
        }
        self.ledger.reconcile(self.layout.input_files());
        self.parts.apply_changes(&mut self.ledger);
        if is_new_folder {
            self.folder_identity = identity;
            self.parts.remove_orphans();
        } else if is_timed {
            self.parts.rehash_some(&mut self.ledger);
        }
        self.parts.audit(&mut self.ledger);
        self.last_scan = Instant::now();
        Ok(())
    }
}
