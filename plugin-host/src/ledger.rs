//! What is known of each file: its version, when that changed, and whether its save has finished.
//!
//! Parts and their dependencies are treated alike, as half a spring-back table is as misleading as
//! half a part. Every file of the folder is listed, because a job names its dependencies only when it
//! ends, and by then it is too late to see what they were when it began.

use std::collections::{BTreeMap, HashSet};
use std::mem;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use tracing::warn;

use crate::events::Hint;
use crate::stamp::Stamp;
use crate::writers::held_open;

/// The wait after a close or rename. It outlasts a tick of the kernel's file clock, so that any later
/// write changes the stamp.
const AFTER_CLOSE: Duration = Duration::from_millis(15);
/// Some exporters create the file, close it, and only then compute what to put in it.
const WHILE_EMPTY: Duration = Duration::from_secs(2);
/// A write with no close means a writer that we may be unable to see. The wait must end all the same,
/// because truncating by name or setting the time raises the same event and no close ever follows.
const AFTER_UNCLOSED_WRITE: Duration = Duration::from_secs(30);
const RECHECK_WRITERS: Duration = Duration::from_secs(1);
const WARN_OF_WRITER: Duration = Duration::from_secs(10);
/// FAT, the coarsest file system in use, rounds times to two seconds.
const FILE_TIME_ERROR: Duration = Duration::from_secs(2);

pub struct Ledger {
    entries: BTreeMap<PathBuf, Entry>,
    /// Files in use that no event reports on.
    polled: HashSet<PathBuf>,
    changes: HashSet<PathBuf>,
    quiet_time: Duration,
}

struct Entry {
    stamp: Option<Stamp>,
    /// `None` if it has not changed since before any job that matters.
    changed_at: Option<Instant>,
    /// `None` once the save has finished.
    save: Option<Save>,
}

struct Save {
    writer: Writer,
    check_at: Instant,
    has_warned: bool,
}

/// What the events say of whoever is saving the file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Writer {
    Unknown,
    Open,
    Done,
}

impl Ledger {
    pub fn new(quiet_time: Duration) -> Self {
        Self { entries: BTreeMap::new(), polled: HashSet::new(), changes: HashSet::new(), quiet_time }
    }

    /// Takes in an event.
    pub fn note(&mut self, path: &Path, hint: Hint) {
        let stamp = Stamp::of(path);
        let writer = match hint {
            Hint::Written if cfg!(target_os = "linux") => Writer::Open,
            Hint::Written | Hint::CameOrWent => Writer::Unknown,
            Hint::Closed | Hint::MovedIn => Writer::Done,
            Hint::Touched => self.writer_of(path),
        };
        // The other hints are believed over the stamp, which misses two writes within one clock tick.
        let is_change = !matches!(hint, Hint::Closed | Hint::Touched) || !self.has_stamp(path, stamp);
        if is_change {
            self.record_change(path, stamp, writer);
        } else if hint == Hint::Closed {
            let closed = self.save_in_progress(stamp, writer);
            if let Some(save) = self.entries.get_mut(path).and_then(|entry| entry.save.as_mut()) {
                *save = closed;
            }
        }
    }

    /// Compares the file with its entry.
    pub fn look_at(&mut self, path: &Path) {
        let stamp = Stamp::of(path);
        if !self.has_stamp(path, stamp) {
            let writer = if self.writer_of(path) == Writer::Open { Writer::Open } else { Writer::Unknown };
            self.record_change(path, stamp, writer);
        }
    }

    /// Takes in a change that showed only in the file's contents.
    pub fn note_unseen_change(&mut self, path: &Path) {
        self.record_change(path, Stamp::of(path), Writer::Unknown);
    }

    /// Looks at the files that a scan found, and at every file known before.
    pub fn reconcile(&mut self, mut found: Vec<PathBuf>) {
        found.retain(|path| !self.entries.contains_key(path));
        found.extend(self.entries.keys().cloned());
        found.iter().for_each(|path| self.look_at(path));
    }

    pub fn poll(&mut self) {
        self.polled.clone().iter().for_each(|path| self.look_at(path));
    }

    /// Stops waiting for closes that may have been among the lost events.
    pub fn distrust_events(&mut self) {
        for save in self.entries.values_mut().filter_map(|entry| entry.save.as_mut()) {
            if save.writer == Writer::Open {
                save.writer = Writer::Unknown;
                save.check_at = Instant::now() + self.quiet_time;
            }
        }
    }

    /// Follows a file that a job has used. If the file is new to us, its times must show that it was
    /// left alone since the job started; in doubt it counts as changed, and the job runs once more.
    pub fn follow(&mut self, path: &Path, is_watched: bool, job_started: SystemTime) {
        if !is_watched {
            self.polled.insert(path.to_owned());
        }
        if self.entries.contains_key(path) {
            return;
        }
        let stamp = Stamp::of(path);
        // Deleting a file leaves its mark on the folder above.
        let witness = stamp.or_else(|| path.ancestors().find_map(Stamp::of));
        let is_old = witness.is_some_and(|stamp| stamp.last_changed() < job_started - FILE_TIME_ERROR);
        let was_never_there = is_watched && stamp.is_none();
        let now = Instant::now();
        let check_at = if is_old { now } else { now + self.quiet_time };
        let entry = Entry {
            stamp,
            changed_at: (!is_old && !was_never_there).then_some(now),
            save: stamp.map(|_| Save { writer: Writer::Unknown, check_at, has_warned: false }),
        };
        self.entries.insert(path.to_owned(), entry);
    }

    /// Marks the finished saves among `wanted`, and returns when to ask again about the others.
    pub fn settle(&mut self, wanted: &HashSet<&Path>) -> Option<Instant> {
        let now = Instant::now();
        let is_due =
            |ledger: &Self, path: &Path| ledger.save_of(path).is_some_and(|save| save.check_at <= now);
        let mut due = Vec::new();
        for &path in wanted {
            if is_due(self, path) {
                self.look_at(path);
                due.extend(is_due(self, path).then(|| path.to_owned()));
            }
        }
        let held = held_open(&due);
        for path in due {
            let Some(entry) = self.entries.get_mut(&path) else { continue };
            let Some(save) = entry.save.as_mut().filter(|_| held.contains(&path)) else {
                entry.save = None;
                continue;
            };
            save.check_at = now + RECHECK_WRITERS;
            let is_overdue = entry.changed_at.is_none_or(|changed| changed.elapsed() > WARN_OF_WRITER);
            if is_overdue && !mem::replace(&mut save.has_warned, true) {
                warn!("waiting for another program to close {}", path.display());
            }
        }
        wanted.iter().filter_map(|path| Some(self.save_of(path)?.check_at)).min()
    }

    /// The files that changed since the last call.
    pub fn take_changes(&mut self) -> HashSet<PathBuf> {
        mem::take(&mut self.changes)
    }

    /// Drops the entries that no part uses and no scan would find, unless a running job may yet ask.
    pub fn prune(
        &mut self,
        used: &HashSet<&Path>,
        oldest_job: Option<Instant>,
        is_input: impl Fn(&Path) -> bool,
    ) {
        self.polled.retain(|path| used.contains(path.as_path()));
        self.entries.retain(|path, entry| {
            used.contains(path.as_path())
                || (entry.stamp.is_some() && is_input(path))
                || oldest_job.is_some_and(|started| entry.changed_at >= Some(started))
        });
    }

    pub fn stamp_of(&self, path: &Path) -> Option<Stamp> {
        self.entries.get(path)?.stamp
    }

    pub fn is_settled(&self, path: &Path) -> bool {
        self.save_of(path).is_none()
    }

    pub fn has_changed_since(&self, path: &Path, moment: Instant) -> bool {
        self.entries.get(path).is_none_or(|entry| entry.changed_at >= Some(moment))
    }

    /// Whether `folder` held any known file. An event cannot always say that it concerns a folder.
    pub fn has_files_below(&self, folder: &Path) -> bool {
        let mut following = self.entries.range::<Path, _>((Bound::Excluded(folder), Bound::Unbounded));
        following.next().is_some_and(|(path, _)| path.starts_with(folder))
    }

    fn record_change(&mut self, path: &Path, stamp: Option<Stamp>, writer: Writer) {
        let save = Some(self.save_in_progress(stamp, writer));
        self.entries.insert(path.to_owned(), Entry { stamp, changed_at: Some(Instant::now()), save });
        self.changes.insert(path.to_owned());
    }

    fn save_in_progress(&self, stamp: Option<Stamp>, writer: Writer) -> Save {
        // A file that is gone has no writer, but it may be about to come back.
        let writer = if stamp.is_some() { writer } else { Writer::Unknown };
        let wait = match writer {
            Writer::Open => AFTER_UNCLOSED_WRITE.max(self.quiet_time),
            _ if stamp.is_some_and(|stamp| stamp.len == 0) => WHILE_EMPTY.max(self.quiet_time),
            Writer::Done => AFTER_CLOSE,
            Writer::Unknown => self.quiet_time,
        };
        Save { writer, check_at: Instant::now() + wait, has_warned: false }
    }

    fn has_stamp(&self, path: &Path, stamp: Option<Stamp>) -> bool {
        self.entries.get(path).is_some_and(|entry| entry.stamp == stamp)
    }

    fn save_of(&self, path: &Path) -> Option<&Save> {
        self.entries.get(path)?.save.as_ref()
    }

    fn writer_of(&self, path: &Path) -> Writer {
        self.save_of(path).map_or(Writer::Unknown, |save| save.writer)
    }
}
