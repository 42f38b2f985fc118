//! Answers calls on the event loop: keeps clients' jobs, who waits for what, and who listens.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, mem};

use serde_json::{Map, Value, json};
use tracing::info;

use super::connection::{Peer, Reply};
use super::protocol::{self, Call, Code, Fault, JobStatus, PartStatus, Source, Status, VERSION, Verdict};
use crate::handler::{contain, one_line};
use crate::layout::{Layout, text_of};
use crate::ledger::Ledger;
use crate::parts::{Parts, Standing};
use crate::workers::{Outcome, Ticket, Workers};
use crate::{Handler, Report};

const MAX_OPEN_JOBS: usize = 256;
const MAX_QUEUED_BYTES: usize = 256 << 20;
const RESULTS_KEPT: usize = 256;
const MAX_WAITS_PER_CLIENT: usize = 1024;

pub struct Desk {
    handler: Arc<dyn Handler>,
    layout: Layout,
    jobs_taken: u64,
    open: BTreeMap<u64, OpenJob>,
    finished: VecDeque<(u64, Result<Value, Fault>)>,
    waits: Vec<(Awaited, Reply)>,
    subscribers: Vec<Peer>,
    pub was_told_to_stop: bool,
}

struct OpenJob {
    name: String,
    stage: Stage,
}

enum Stage {
    Queued(Source, Map<String, Value>),
    Running(Ticket),
}

enum Awaited {
    Job(u64),
    Part(PathBuf),
}

impl Desk {
    pub fn new(handler: Arc<dyn Handler>, layout: Layout) -> Self {
        Self {
            handler,
            layout,
            jobs_taken: 0,
            open: BTreeMap::new(),
            finished: VecDeque::new(),
            waits: Vec::new(),
            subscribers: Vec::new(),
            was_told_to_stop: false,
        }
    }

    pub fn take(&mut self, call: Call, reply: Reply, parts: &mut Parts, ledger: &mut Ledger) {
        let answer = match call {
            Call::Plan { source, settings } => self.enqueue(source, settings),
            Call::ResultOfJob(job) => return self.wait(Awaited::Job(job), reply),
            Call::ResultOfPart(path) => {
                let path = self.layout.locate(&path);
                // The client may have saved a moment ago, and must not get the verdict on the save before.
                parts.look_at(&path, ledger);
                return self.wait(Awaited::Part(path), reply);
            }
            Call::Status => Ok(self.status(parts)),
            Call::Machines => contain(|| json!({ "machines": self.handler.machines() }))
                .map_err(|panic| Code::Internal.because(panic)),
            Call::Cancel(job) => self.cancel(job, parts.workers()),
            Call::Subscribe => {
                self.subscribers.retain(|peer| peer.is_open() && !peer.is_same(reply.peer()));
                self.subscribers.push(reply.peer().clone());
                Ok(json!({}))
            }
            Call::Shutdown => {
                info!("stopping, as a client asked");
                self.was_told_to_stop = true;
                Ok(json!({}))
            }
        };
        reply.send(answer);
    }

    /// Starts queued jobs, oldest first.
    pub fn start_jobs(&mut self, workers: &mut Workers) {
        while workers.have_room()
            && let Some(&job) = self.open.iter().find(|(_, open)| open.is_queued()).map(|(job, _)| job)
            && let Some(OpenJob { name, stage: Stage::Queued(source, settings) }) = self.open.remove(&job)
        {
            match workers.start_for_client(job, source, settings) {
                Ok(ticket) => _ = self.open.insert(job, OpenJob { name, stage: Stage::Running(ticket) }),
                Err(error) => {
                    self.keep(job, Err(Code::Busy.because(format!("cannot start a thread: {error}"))))
                }
            }
        }
    }

    pub fn finish(&mut self, job: u64, outcome: Outcome) {
        let Some(OpenJob { name, .. }) = self.open.remove(&job) else { return };
        let answer = outcome.into_output().map_err(|reason| Code::Internal.because(reason)).map(|output| {
            let Report { status, summary, .. } = &output.report;
            info!(job, status, "{}", one_line(&format!("job {job}, {name}"), summary));
            Verdict::of(Some(job), &name, &output.report, &output.document)
        });
        if let Ok(verdict) = &answer {
            self.broadcast("result", verdict);
        }
        self.keep(job, answer);
    }

    pub fn forward_progress(&mut self, ticket: Ticket, mut figures: Map<String, Value>, parts: &Parts) {
        let is_it = |open: &OpenJob| matches!(open.stage, Stage::Running(running) if running == ticket);
        let (job, name) = match (self.open.iter().find(|(_, open)| is_it(open)), parts.running(ticket)) {
            (Some((&job, open)), _) => (Some(job), open.name.clone()),
            (None, Some(part)) => (None, self.layout.public_name(part)),
            (None, None) => return,
        };
        figures.extend([("job".to_owned(), json!(job)), ("name".to_owned(), json!(name))]);
        self.broadcast("progress", &Value::Object(figures));
    }

    /// Tells subscribers what has become of parts, and answers whoever has waited long enough.
    pub fn deliver(&mut self, parts: &mut Parts) {
        for path in parts.take_news() {
            if self.subscribers.is_empty() {
                break;
            }
            match self.result_of_part(&path, parts) {
                Some(Ok(verdict)) => self.broadcast("result", &verdict),
                _ => self.broadcast("withdrawn", &json!({ "name": self.layout.public_name(&path) })),
            }
        }
        for (awaited, reply) in mem::take(&mut self.waits) {
            let answer = match &awaited {
                _ if !reply.peer().is_open() => continue,
                Awaited::Job(job) => self.result_of_job(*job),
                Awaited::Part(path) => self.result_of_part(path, parts),
            };
            match answer {
                Some(answer) => reply.send(answer),
                None => self.waits.push((awaited, reply)),
            }
        }
    }

    fn enqueue(&mut self, source: Source, settings: Map<String, Value>) -> Result<Value, Fault> {
        let queued_bytes = self.open.values().map(|open| match &open.stage {
            Stage::Queued(Source::Inline { bytes, .. }, _) => bytes.len(),
            _ => 0,
        });
        if self.open.len() >= MAX_OPEN_JOBS || queued_bytes.sum::<usize>() > MAX_QUEUED_BYTES {
            return Err(Code::Busy.because("too many jobs are unfinished; wait for one or cancel one"));
        }
        let (path, source) = match source {
            Source::File(path) => {
                let path = self.layout.locate(&path);
                (path.clone(), Source::File(self.layout.as_given(&path)))
            }
            Source::Inline { name, bytes } => {
                let path = self.layout.folder.join(name);
                (path.clone(), Source::Inline { name: self.layout.as_given(&path), bytes })
            }
        };
        self.jobs_taken += 1;
        let name = self.layout.public_name(&path);
        self.open.insert(self.jobs_taken, OpenJob { name, stage: Stage::Queued(source, settings) });
        Ok(json!({ "job": self.jobs_taken }))
    }

    fn cancel(&mut self, job: u64, workers: &Workers) -> Result<Value, Fault> {
        if !(1..=self.jobs_taken).contains(&job) {
            return Err(no_such_job(job));
        }
        let Some(open) = self.open.remove(&job) else { return Ok(json!({ "cancelled": false })) };
        if let Stage::Running(ticket) = open.stage {
            workers.cancel(ticket);
        }
        self.keep(job, Err(Code::Cancelled.because(format!("job {job} was cancelled"))));
        Ok(json!({ "cancelled": true }))
    }

    fn wait(&mut self, awaited: Awaited, reply: Reply) {
        let own_waits = self.waits.iter().filter(|(_, other)| other.peer().is_same(reply.peer()));
        if own_waits.count() >= MAX_WAITS_PER_CLIENT {
            return reply
                .send(Err(Code::Busy.because("too many `result` calls are unanswered; wait for one")));
        }
        self.waits.push((awaited, reply));
    }

    fn keep(&mut self, job: u64, answer: Result<Value, Fault>) {
        if self.finished.len() == RESULTS_KEPT {
            self.finished.pop_front();
        }
        self.finished.push_back((job, answer));
    }

    /// `None` while there is reason to wait.
    fn result_of_job(&self, job: u64) -> Option<Result<Value, Fault>> {
        if self.open.contains_key(&job) {
            return None;
        }
        let kept = self.finished.iter().find(|(number, _)| *number == job);
        Some(kept.map_or_else(|| Err(no_such_job(job)), |(_, answer)| answer.clone()))
    }

    /// `None` while there is reason to wait.
    fn result_of_part(&self, path: &Path, parts: &Parts) -> Option<Result<Value, Fault>> {
        let name = || self.layout.public_name(path);
        Some(match parts.standing(path) {
            Some(Standing::Saving | Standing::Queued | Standing::Planning) => return None,
            Some(Standing::Done(report)) => self.published(path, report),
            Some(Standing::Stuck(reason)) => Err(Code::NotWritten.because(format!("{}: {reason}", name()))),
            None => Err(Code::NotFound.because(format!(
                "{} is not a part in the watched folder; save it there, or call `plan`",
                name()
            ))),
        })
    }

    fn published(&self, path: &Path, report: &Report) -> Result<Value, Fault> {
        let output = self.layout.output_of(path);
        let document = fs::read_to_string(&output).map_err(|error| {
            Code::NotWritten.because(format!("cannot read {}: {error}", output.display()))
        })?;
        Ok(Verdict::of(None, &self.layout.public_name(path), report, &document))
    }

    fn status(&self, parts: &Parts) -> Value {
        let parts = parts.standings().map(|(path, standing)| {
            let (state, status, summary) = match standing {
                Standing::Saving => ("saving", None, None),
                Standing::Queued => ("queued", None, None),
                Standing::Planning => ("planning", None, None),
                Standing::Stuck(reason) => ("stuck", None, Some(reason)),
                Standing::Done(report) => ("done", Some(&*report.status), Some(&*report.summary)),
            };
            PartStatus { name: self.layout.public_name(path), state, status, summary }
        });
        let jobs = self.open.iter().map(|(&job, open)| JobStatus {
            job,
            name: &open.name,
            state: if open.is_queued() { "queued" } else { "planning" },
        });
        json!(Status {
            protocol: VERSION,
            version: env!("CARGO_PKG_VERSION"),
            pid: std::process::id(),
            folder: text_of(&self.layout.folder),
            out: text_of(&self.layout.out),
            parts: parts.collect(),
            jobs: jobs.collect(),
        })
    }

    fn broadcast(&mut self, method: &str, params: &Value) {
        self.subscribers.retain(Peer::is_open);
        for peer in &self.subscribers {
            peer.send(&protocol::notification(method, params));
        }
    }
}

impl OpenJob {
    fn is_queued(&self) -> bool {
        matches!(self.stage, Stage::Queued(..))
    }
}

fn no_such_job(job: u64) -> Fault {
    Code::NotFound.because(format!("there is no job {job}; only the last {RESULTS_KEPT} results are kept"))
}
