//! From a job's result to its files.

use std::mem;
use std::path::Path;
use std::time::{Duration, Instant};

use tracing::{error, info, warn};

use super::{Parts, Published, Standing, State};
use crate::handler::{contain, one_line};
use crate::ledger::Ledger;
use crate::workers::{Outcome, Ticket};
use crate::{Companion, Output};

/// A burst of saves must not rewrite the index for each.
const INDEX_INTERVAL: Duration = Duration::from_millis(500);

impl Parts {
    /// Takes in a job's result, unless the part has moved on since that job started.
    pub fn finish(&mut self, path: &Path, ticket: Ticket, outcome: Outcome, ledger: &mut Ledger) {
        self.workers.release(ticket);
        let Some(part) = self.parts.get_mut(path).filter(|part| part.job() == Some(ticket)) else { return };
        part.was_unreadable = matches!(outcome, Outcome::Unreadable(_));
        let result = match outcome {
            Outcome::Ran(result) => {
                part.dependencies.clear();
                result
            }
            // The old dependencies stay, since mending one of them may be the cure.
            Outcome::Panicked(output) | Outcome::Unreadable(output) => output.into(),
            Outcome::Overtaken => {
                part.state = State::Saving;
                return ledger.look_at(path);
            }
            Outcome::Lost(reason) => {
                warn!("{}", one_line(&self.layout.public_name(path), &reason));
                part.state = State::Abandoned(reason);
                return;
            }
        };
        part.dependencies.extend(result.inputs.iter().skip(1).map(|(file, _)| file.clone()));
        for input in part.inputs(path) {
            ledger.follow(input, self.layout.is_watched(input), ticket.started_by_clock);
        }
        part.state = State::Planned(ticket, Box::new(result));
    }

    /// Writes the companions that were made after the output, unless that has been withdrawn since.
    pub fn finish_sequel(&mut self, path: &Path, ticket: Ticket, made: Result<Vec<Companion>, String>) {
        self.workers.release(ticket);
        let Some(part) = self.parts.get_mut(path).filter(|part| part.job() == Some(ticket)) else { return };
        if let State::Published(published) = &mut part.state {
            published.sequel = Sequel::Done;
        }
        let output = self.layout.output_of(path);
        let written = made.and_then(|companions| {
            companions.iter().try_for_each(|each| {
                self.outbox.accompany(&output, &output.with_extension(&each.suffix), &each.text)
            })
        });
        if let Err(reason) = written {
            warn!("{}", one_line(&self.layout.public_name(path), &reason));
        }
    }

    pub(super) fn publish_results(&mut self, ledger: &mut Ledger) {
        for (path, part) in &mut self.parts {
            let State::Planned(ticket, result) = &part.state else { continue };
            let destination = self.layout.output_of(path);
            if !self.outbox.is_ready_for(&destination) {
                continue;
            }
            // The event for a change may still be on its way, or may never come.
            part.inputs(path).for_each(|input| ledger.look_at(input));
            if part.inputs(path).any(|input| ledger.has_changed_since(input, ticket.started)) {
                // An attempt that failed halfway may have left companions.
                self.outbox.withdraw(&destination);
                part.state = State::Saving;
            } else if part.inputs(path).all(|input| ledger.is_settled(input))
                && self.outbox.publish(&destination, &result.output)
                && let State::Planned(_, result) = mem::take(&mut part.state)
            {
                log(&self.layout.public_name(path), &result.output, result.was_recalled);
                part.state = State::Published(Published::new(result.inputs.clone(), &result.output));
                if !result.was_recalled && !result.inputs.is_empty() && !result.output.is_provisional {
                    self.archive.store(path, result.inputs, result.output);
                }
                self.news.insert(path.clone());
                self.is_index_stale = true;
            }
        }
    }

    /// Sequels run one at a time, and start only while no part is waiting.
    pub(super) fn start_sequels(&mut self) {
        for (path, part) in &mut self.parts {
            let State::Published(Published { sequel: sequel @ Sequel::Due, .. }) = &mut part.state else {
                continue;
            };
            if !self.workers.have_room_for_a_sequel() {
                break;
            }
            match self.workers.start_sequel(path) {
                Ok(ticket) => *sequel = Sequel::Running(ticket),
                Err(error) => return error!("cannot start a thread: {error}; will keep trying"),
            }
        }
    }

    pub(super) fn write_index(&mut self) {
        if !self.is_index_stale || self.last_index.elapsed() < INDEX_INTERVAL || !self.layout.out.is_dir() {
            return;
        }
        (self.is_index_stale, self.last_index) = (false, Instant::now());
        let entries = self.standings().map(|(path, standing)| {
            (
                self.layout.public_name(path),
                if let Standing::Done(report) = standing { Some(report) } else { None },
            )
        });
        let index = self.layout.index();
        let written = match contain(|| self.handler.index(&entries.collect::<Vec<_>>())) {
            Ok(Some(page)) => self.outbox.accompany(&self.layout.index_owner(), &index, &page),
            Ok(None) => return self.outbox.withdraw(&self.layout.index_owner()),
            Err(panic) => Err(format!("cannot make {}: internal error: {panic}", index.display())),
        };
        if let Err(reason) = written {
            warn!("{reason}");
        }
    }
}

/// How far the companions that follow an output have got.
#[derive(Clone, Copy)]
pub(super) enum Sequel {
    Due,
    Running(Ticket),
    Done,
}

fn log(part: &str, output: &Output, was_recalled: bool) {
    let (status, planned) = (output.report.status.as_str(), !was_recalled);
    let line = one_line(part, &output.report.summary) + if planned { "" } else { " (unchanged)" };
    if status == "ok" {
        info!(part, status, planned, "{line}");
    } else {
        warn!(part, status, planned, "{line}");
    }
    for warning in &output.warnings {
        warn!(part, "{}", one_line(part, warning));
    }
}
