//! The life of each part.
//!
//! ```text
//! Saving -> Queued -> Running -> Planned -> Published
//!    ^________|__________|__________|___________|      any input changes
//! ```

mod publish;
mod reconcile;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;
use std::{iter, mem};

use tracing::error;

use self::publish::Sequel;
use crate::archive::Archive;
use crate::content::Inputs;
use crate::handler::contain;
use crate::layout::Layout;
use crate::ledger::Ledger;
use crate::outbox::Outbox;
use crate::workers::{JobResult, Ticket, Workers};
use crate::{Handler, Output, Report};

pub struct Parts {
    parts: BTreeMap<PathBuf, Part>,
    handler: Arc<dyn Handler>,
    layout: Layout,
    workers: Workers,
    outbox: Outbox,
    archive: Archive,
    /// The parts whose output has come or gone.
    news: BTreeSet<PathBuf>,
    /// Their records stay until the next scan, as some programs save by deleting first.
    departed: BTreeSet<PathBuf>,
    last_rehashed: Option<PathBuf>,
    next_rehash: Instant,
    is_index_stale: bool,
    last_index: Instant,
}

/// How far a part has got, as clients see it.
pub enum Standing<'a> {
    Saving,
    Queued,
    Planning,
    /// There is no current output, for this reason.
    Stuck(&'a str),
    Done(&'a Report),
}

#[derive(Default)]
struct Part {
    state: State,
    /// From the last run. The next may name others.
    dependencies: Vec<PathBuf>,
    was_unreadable: bool,
}

#[derive(Default)]
enum State {
    /// Waits for the saves of the part and its dependencies to finish.
    #[default]
    Saving,
    Queued(Instant),
    Running(Ticket),
    /// Waits for its newly named dependencies to be vouched for, or for a failed write's retry.
    Planned(Ticket, Box<JobResult>),
    Published(Published),
    /// The handler gave no document, so only a change can help.
    Abandoned(String),
}

struct Published {
    /// Empty if the output only reports that the job failed.
    inputs: Inputs,
    report: Report,
    sequel: Sequel,
}

impl Parts {
    pub fn new(handler: Arc<dyn Handler>, layout: Layout, workers: Workers, archive: Archive) -> Self {
        Self {
            parts: BTreeMap::new(),
            outbox: Outbox::new(handler.clone(), layout.clone()),
            handler,
            layout,
            workers,
            archive,
            news: BTreeSet::new(),
            departed: BTreeSet::new(),
            last_rehashed: None,
            next_rehash: Instant::now(),
            is_index_stale: true,
            last_index: Instant::now(),
        }
    }

    /// Moves every part on as far as it can go. Returns when the next save is due to be checked.
    pub fn advance(&mut self, ledger: &mut Ledger) -> Option<Instant> {
        self.apply_changes(ledger);
        let waiting =
            self.parts.iter().filter(|(_, part)| matches!(part.state, State::Saving | State::Planned(..)));
        let next_check = ledger.settle(&waiting.flat_map(|(path, part)| part.inputs(path)).collect());
        self.publish_results(ledger);
        self.apply_changes(ledger);
        self.start_jobs(ledger);
        self.start_sequels();
        self.write_index();
        self.outbox.retry_withdrawals();
        next_check
    }

    pub fn workers(&mut self) -> &mut Workers {
        &mut self.workers
    }

    pub fn take_news(&mut self) -> BTreeSet<PathBuf> {
        mem::take(&mut self.news)
    }

    pub fn standing(&self, path: &Path) -> Option<Standing<'_>> {
        Some(match &self.parts.get(path)?.state {
            State::Saving => Standing::Saving,
            State::Queued(_) => Standing::Queued,
            State::Running(_) => Standing::Planning,
            State::Planned(..) => {
                self.outbox.obstacle(&self.layout.output_of(path)).map_or(Standing::Planning, Standing::Stuck)
            }
            State::Published(published) => Standing::Done(&published.report),
            State::Abandoned(reason) => Standing::Stuck(reason),
        })
    }

    pub fn standings(&self) -> impl Iterator<Item = (&Path, Standing<'_>)> {
        self.parts.keys().filter_map(|path| Some((path.as_path(), self.standing(path)?)))
    }

    /// The part whose current job this is.
    pub fn running(&self, ticket: Ticket) -> Option<&Path> {
        self.parts.iter().find(|(_, part)| part.job() == Some(ticket)).map(|(path, _)| path.as_path())
    }

    fn start_jobs(&mut self, ledger: &Ledger) {
        let now = Instant::now();
        let mut queue = Vec::new();
        for (path, part) in &mut self.parts {
            if matches!(part.state, State::Saving) && part.inputs(path).all(|input| ledger.is_settled(input))
            {
                part.state = State::Queued(now);
            }
            if let State::Queued(since) = part.state {
                queue.push((since, path, part));
            }
        }
        // Somebody is waiting for the latest save, and nobody for the middle of a backlog.
        queue.sort_by_key(|&(since, ..)| Reverse(since));
        for (_, path, part) in queue {
            if !self.workers.have_room() {
                break;
            }
            match self.workers.start(path, ledger.stamp_of(path)) {
                Ok(ticket) => part.state = State::Running(ticket),
                Err(error) => return error!("cannot start a thread: {error}; will keep trying"),
            }
        }
    }

    fn restart(&mut self, path: &Path) {
        let Some(part) = self.parts.get_mut(path) else { return };
        if let Some(ticket) = part.job() {
            self.workers.cancel(ticket);
        }
        let before = mem::take(&mut part.state);
        if matches!(before, State::Planned(..) | State::Published(_)) {
            self.outbox.withdraw(&self.layout.output_of(path));
        }
        if matches!(before, State::Published(_)) {
            self.news.insert(path.to_owned());
            self.is_index_stale = true;
        }
    }

    fn is_part(&self, path: &Path) -> bool {
        self.layout.is_input(path)
            && contain(|| self.handler.accepts(&self.layout.as_given(path))) == Ok(true)
    }
}

impl Part {
    fn inputs<'a>(&'a self, own_path: &'a Path) -> impl Iterator<Item = &'a Path> {
        iter::once(own_path).chain(self.dependencies.iter().map(PathBuf::as_path))
    }

    fn job(&self) -> Option<Ticket> {
        match self.state {
            State::Running(ticket) | State::Published(Published { sequel: Sequel::Running(ticket), .. }) => {
                Some(ticket)
            }
            _ => None,
        }
    }
}

impl Published {
    fn new(inputs: Inputs, output: &Output) -> Self {
        let sequel = if output.has_sequel { Sequel::Due } else { Sequel::Done };
        Self { inputs, report: output.report.clone(), sequel }
    }
}
