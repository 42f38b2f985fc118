//! Keeps the clock for one part's searches: stops them, reports on them, and adds up their effort.

use std::time::{Duration, Instant};

use super::Request;
use crate::search::Progress;

/// How often progress is passed on.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// How long past the limit further ranks may be verified.
const GRACE: Duration = Duration::from_secs(1);

/// What planning one part took.
#[derive(Debug, Clone, Copy, Default)]
pub struct Effort {
    pub nodes: usize,
    pub queries: usize,
    pub first_program_after: Option<Duration>,
}

pub struct Timekeeper<'a> {
    request: &'a Request<'a>,
    started: Instant,
    next_report: Duration,
    pub limit: Duration,
    pub effort: Effort,
}

impl<'a> Timekeeper<'a> {
    pub fn start(request: &'a Request<'a>) -> Self {
        let (started, effort) = (Instant::now(), Effort::default());
        Self { request, started, next_report: REPORT_INTERVAL, limit: Duration::ZERO, effort }
    }

    pub fn should_stop(&mut self, progress: &Progress) -> bool {
        let elapsed = self.started.elapsed();
        if progress.best.is_some() {
            self.effort.first_program_after.get_or_insert(elapsed);
        }
        if elapsed >= self.next_report {
            self.next_report = elapsed + REPORT_INTERVAL;
            (self.request.progress)(progress);
        }
        elapsed >= self.limit || (self.request.cancelled)()
    }

    /// For work that has no progress of the part's own to report.
    pub fn is_up(&self) -> bool {
        self.started.elapsed() >= self.limit || (self.request.cancelled)()
    }

    /// What to tell the user of a search that was stopped. If neither the clock nor the user did that, memory did.
    pub fn remedy(&self) -> &'static str {
        if (self.request.cancelled)() {
            "it was interrupted"
        } else if self.started.elapsed() >= self.limit {
            "raise --time-limit"
        } else {
            "it reached its memory limit; lower --top, or add constraints"
        }
    }

    /// Whether the work that follows a search has had its time too.
    pub fn has_overrun(&self) -> bool {
        self.started.elapsed() >= self.limit + GRACE || (self.request.cancelled)()
    }

    /// Counts a search that has ended.
    pub fn add(&mut self, last: &Progress) {
        self.effort.nodes += last.nodes;
        self.effort.queries += last.queries;
        if last.best.is_some() {
            self.effort.first_program_after.get_or_insert(self.started.elapsed());
        }
    }
}
