//! The life of each part.
//!
//! ```text
//! Saving -> Queued -> Running -> Planned -> Published
//!    ^________|__________|__________|___________|      any input changes
//! ```

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;
use std::{fs, iter, mem};

use tracing::{debug, error, info, warn};

use crate::atomic::is_leftover;
use crate::handler::contain;
use crate::layout::Layout;
use crate::ledger::Ledger;
use crate::outbox::Outbox;
use crate::workers::{Outcome, Ticket, Workers};
use crate::{Handler, Output, Report};

pub struct Parts {
    parts: BTreeMap<PathBuf, Part>,
    handler: Arc<dyn Handler>,
    layout: Layout,
    workers: Workers,
    outbox: Outbox,
    /// The parts whose program has come or gone.
    news: BTreeSet<PathBuf>,
}

/// How far a part has got, as clients see it.
pub enum Standing<'a> {
    Saving,
    Queued,
    Planning,
    /// There is no output, for this reason.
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
    Planned(Ticket, Output),
    Published(Report),
    /// The handler gave no document, so only a change can help.
    Abandoned(String),
}

impl Parts {
    pub fn new(handler: Arc<dyn Handler>, layout: Layout, workers: Workers) -> Self {
        Self {
            parts: BTreeMap::new(),
            outbox: Outbox::new(handler.clone()),
            handler,
            layout,
            workers,
            news: BTreeSet::new(),
        }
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
            State::Published(report) => Standing::Done(report),
            State::Abandoned(reason) => Standing::Stuck(reason),
        })
    }

    pub fn standings(&self) -> impl Iterator<Item = (&Path, Standing<'_>)> {
        self.parts.keys().filter_map(|path| Some((path.as_path(), self.standing(path)?)))
    }

    /// The part whose current job this is.
    pub fn running(&self, ticket: Ticket) -> Option<&Path> {
        let is_it = |part: &Part| matches!(part.state, State::Running(current) if current == ticket);
        self.parts.iter().find(|(_, part)| is_it(part)).map(|(path, _)| path.as_path())
    }

    /// Notices changes to a part and its dependencies without waiting for their events.
    pub fn look_at(&mut self, path: &Path, ledger: &mut Ledger) {
        match self.parts.get(path) {
            Some(part) => part.inputs(path).for_each(|input| ledger.look_at(input)),
            None if self.is_part(path) => ledger.look_at(path),
            None => {}
        }
        self.apply_changes(ledger);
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
        self.outbox.retry_withdrawals();
        next_check
    }

    /// Withdraws whatever was made from a file that has changed, and notices new and deleted parts.
    pub fn apply_changes(&mut self, ledger: &mut Ledger) {
        let changes = ledger.take_changes();
        if changes.is_empty() {
            return;
        }
        for path in self.select(|path, part| part.inputs(path).any(|input| changes.contains(input))) {
            self.restart(&path);
        }
        for path in changes {
            if !ledger.stamp_of(&path).is_some_and(|stamp| stamp.is_file) {
                self.parts.remove(&path);
            } else if !self.parts.contains_key(&path) && self.is_part(&path) {
                // An output from before we knew the part may be of any version.
                self.outbox.withdraw(&self.layout.output_of(&path));
                self.parts.insert(path, Part::default());
            }
        }
    }

    /// Takes in a job's result, unless the part has moved on since that job started.
    pub fn finish(&mut self, path: &Path, ticket: Ticket, outcome: Outcome, ledger: &mut Ledger) {
        self.workers.release(ticket);
        let is_current =
            |part: &&mut Part| matches!(part.state, State::Running(current) if current == ticket);
        let Some(part) = self.parts.get_mut(path).filter(is_current) else { return };
        part.was_unreadable = matches!(outcome, Outcome::Unreadable(_));
        let output = match outcome {
            Outcome::Ran(output) => {
                part.dependencies.clear();
                output
            }
            // The old dependencies stay, since mending one of them may be the cure.
            Outcome::Panicked(output) | Outcome::Unreadable(output) => output,
            Outcome::Overtaken => {
                part.state = State::Saving;
                return ledger.look_at(path);
            }
            Outcome::Lost(reason) => {
                warn!("{}", log_line(self.layout.name_of(path), &reason));
                part.state = State::Abandoned(reason);
                return;
            }
        };
        part.dependencies.extend(output.depends_on.iter().map(|file| self.layout.resolve(file)));
        part.dependencies.sort();
        part.dependencies.dedup();
        for input in part.inputs(path) {
            ledger.follow(input, self.layout.is_watched(input), ticket.started_by_clock);
        }
        part.state = State::Planned(ticket, output);
    }

    /// After a scan: plans again where an output has vanished or a read now works, and frees memory.
    pub fn audit(&mut self, ledger: &mut Ledger) {
        let needs_repair = |path: &Path, part: &Part| {
            matches!(part.state, State::Published(_))
                && (!self.layout.output_of(path).exists()
                    || part.was_unreadable && self.workers.can_read(path))
        };
        for path in self.select(needs_repair) {
            self.restart(&path);
        }
        let used: HashSet<_> = self.parts.iter().flat_map(|(path, part)| part.inputs(path)).collect();
        ledger.prune(&used, self.workers.oldest_start(), |path| self.layout.is_input(path));
    }

    /// Removes the outputs of parts that went while nobody watched, and the remains of killed writes.
    pub fn remove_orphans(&mut self) {
        for file in self.layout.files_among_outputs() {
            let is_orphan = |part: PathBuf| !self.parts.contains_key(&part) && self.is_part(&part);
            if self.layout.part_of(&file).is_some_and(is_orphan) {
                self.outbox.withdraw(&file);
            } else if is_leftover(&file)
                && let Err(error) = fs::remove_file(&file)
            {
                debug!("cannot remove {}: {error}", file.display());
            }
        }
    }

    fn publish_results(&mut self, ledger: &mut Ledger) {
        for (path, part) in &mut self.parts {
            let State::Planned(ticket, output) = &part.state else { continue };
            let destination = self.layout.output_of(path);
            if !self.outbox.is_ready_for(&destination) {
                continue;
            }
            // The event for a change may still be on its way, or may never come.
            part.inputs(path).for_each(|input| ledger.look_at(input));
            if part.inputs(path).any(|input| ledger.has_changed_since(input, ticket.started)) {
                part.state = State::Saving;
            } else if part.inputs(path).all(|input| ledger.is_settled(input))
                && self.outbox.publish(&destination, &output.document)
            {
                let line = log_line(self.layout.name_of(path), &output.report.summary);
                if output.report.status == "ok" {
                    info!("{line}");
                } else {
                    warn!("{line}");
                }
                part.state = State::Published(output.report.clone());
                self.news.insert(path.clone());
            }
        }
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
            match self.workers.start(path, self.layout.as_given(path), ledger.stamp_of(path)) {
                Ok(ticket) => part.state = State::Running(ticket),
                Err(error) => return error!("cannot start a thread: {error}; will keep trying"),
            }
        }
    }

    fn restart(&mut self, path: &Path) {
        let Some(part) = self.parts.get_mut(path) else { return };
        match mem::take(&mut part.state) {
            State::Running(ticket) => self.workers.cancel(ticket),
            State::Planned(..) | State::Published(_) => {
                self.outbox.withdraw(&self.layout.output_of(path));
                self.news.insert(path.to_owned());
            }
            State::Saving | State::Queued(_) | State::Abandoned(_) => {}
        }
    }

    fn is_part(&self, path: &Path) -> bool {
        self.layout.is_input(path)
            && contain(|| self.handler.accepts(&self.layout.as_given(path))) == Ok(true)
    }

    fn select(&self, wanted: impl Fn(&Path, &Part) -> bool) -> Vec<PathBuf> {
        self.parts.iter().filter(|(path, part)| wanted(path, part)).map(|(path, _)| path.clone()).collect()
    }
}

impl Part {
    fn inputs<'a>(&'a self, own_path: &'a Path) -> impl Iterator<Item = &'a Path> {
        iter::once(own_path).chain(self.dependencies.iter().map(PathBuf::as_path))
    }
}

/// File names and panic messages may hold line breaks.
fn log_line(name: &Path, summary: &str) -> String {
    format!("{}: {summary}", name.display()).replace(char::is_control, " ")
}
