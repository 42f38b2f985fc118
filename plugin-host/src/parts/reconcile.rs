//! Bringing the parts into line with the disk. Stamps say where to look, and contents decide.

use std::collections::HashSet;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};
use std::{fs, mem};

use tracing::debug;

use super::{Part, Parts, Published, Sequel, State};
use crate::archive::Record;
use crate::atomic::is_leftover;
use crate::content::Checker;
use crate::layout::OWN_FOLDER;
use crate::ledger::Ledger;

/// What one timed scan reads in search of changes that no stamp shows. The next goes on from there.
const REHASH_BYTES: u64 = 4 << 20;
const REHASH_PARTS: usize = 100;
/// A large mesh earns a longer pause, which keeps an idle agent off the disk and the network.
const REHASH_BYTES_A_SECOND: u64 = 1 << 20;

impl Parts {
    /// Withdraws whatever was made from a file that has changed, and notices new and deleted parts.
    pub fn apply_changes(&mut self, ledger: &mut Ledger) {
        let changes = ledger.take_changes();
        if changes.is_empty() {
            return;
        }
        let checker = &mut Checker::default();
        let is_outdated = |path: &Path, part: &Part| {
            part.inputs(path).any(|input| changes.contains(input)) && part.is_unchanged(checker) != Some(true)
        };
        for path in self.select(is_outdated) {
            self.restart(&path);
        }
        for path in changes {
            if !ledger.stamp_of(&path).is_some_and(|stamp| stamp.is_file) {
                // It may have come back since, but the ledger will say so.
                self.restart(&path);
                if self.parts.remove(&path).is_some() {
                    self.departed.insert(path);
                    self.is_index_stale = true;
                }
            } else if !self.parts.contains_key(&path) && self.is_part(&path) {
                let part = self.adopt(&path, ledger, checker).unwrap_or_else(|| {
                    self.outbox.withdraw(&self.layout.output_of(&path));
                    Part::default()
                });
                self.parts.insert(path, part);
                self.is_index_stale = true;
            }
        }
    }

    /// Notices changes to a part and its dependencies without waiting for their events.
    pub fn look_at(&mut self, path: &Path, ledger: &mut Ledger) {
        match self.parts.get(path) {
            Some(part) => part.inputs(path).for_each(|input| ledger.look_at(input)),
            None if self.is_part(path) => ledger.look_at(path),
            None => {}
        }
        self.apply_changes(ledger);
        if self.parts.get(path).is_some_and(|part| {
            self.needs_repair(path, part) || part.is_unchanged(&mut Checker::default()) == Some(false)
        }) {
            self.restart(path);
        }
    }

    /// After a scan: starts again where a file has vanished or a read now works, and frees memory.
    pub fn audit(&mut self, ledger: &mut Ledger) {
        for path in self.select(|path, part| self.needs_repair(path, part)) {
            self.restart(&path);
        }
        for path in mem::take(&mut self.departed).iter().filter(|path| !self.parts.contains_key(*path)) {
            self.archive.forget(path);
        }
        let used: HashSet<_> = self.parts.iter().flat_map(|(path, part)| part.inputs(path)).collect();
        ledger.prune(&used, self.workers.oldest_start(), |path| self.layout.is_input(path));
    }

    /// Compares the inputs of the next few parts with their hashes.
    pub fn rehash_some(&mut self, ledger: &mut Ledger) {
        if Instant::now() < self.next_rehash {
            return;
        }
        let start = self.last_rehashed.take().map_or(Bound::Unbounded, Bound::Excluded);
        let (mut checker, mut changed) = (Checker::default(), HashSet::new());
        for (count, (path, part)) in self.parts.range((start, Bound::Unbounded)).enumerate() {
            if let State::Published(published) = &part.state {
                let differing =
                    published.inputs.iter().filter(|(file, content)| !checker.holds(file, content));
                changed.extend(differing.map(|(file, _)| file.clone()));
            }
            if count + 1 >= REHASH_PARTS || checker.bytes_read >= REHASH_BYTES {
                self.last_rehashed = Some(path.clone());
                break;
            }
        }
        self.next_rehash = Instant::now() + Duration::from_secs(checker.bytes_read / REHASH_BYTES_A_SECOND);
        changed.iter().for_each(|path| ledger.note_unseen_change(path));
        self.apply_changes(ledger);
    }

    /// Keeps only the outputs that their records prove current. Events may have been lost, or another
    /// folder may have taken the name and brought outputs of its own.
    pub fn distrust_outputs(&mut self) {
        self.outbox.receipts.load();
        let checker = &mut Checker::default();
        let is_unproven = |path: &Path, part: &Part| {
            !matches!(part.state, State::Published(_))
                || !self.archive.load(path).is_some_and(|record| self.is_current(path, &record, checker))
        };
        for path in self.select(is_unproven) {
            if self.parts.get(&path).is_some_and(|part| matches!(part.state, State::Published(_))) {
                self.restart(&path);
            } else {
                self.outbox.withdraw(&self.layout.output_of(&path));
            }
        }
    }

    /// Removes the outputs of parts that went while nobody watched, and the remains of killed writes.
    pub fn remove_orphans(&mut self) {
        let own_files = fs::read_dir(self.layout.folder.join(OWN_FOLDER)).into_iter().flatten().flatten();
        let files = self.layout.files_among_outputs().into_iter().chain(own_files.map(|entry| entry.path()));
        for file in files.chain(self.outbox.receipts.outputs()).collect::<Vec<_>>() {
            let is_orphan = |part: PathBuf| !self.parts.contains_key(&part) && self.is_part(&part);
            if self.layout.part_of(&file).is_some_and(is_orphan) {
                self.outbox.withdraw(&file);
            } else if is_leftover(&file)
                && let Err(error) = fs::remove_file(&file)
            {
                debug!("cannot remove {}: {error}", file.display());
            }
        }
        self.archive.keep_only(self.parts.keys().map(PathBuf::as_path));
        self.is_index_stale = true;
    }

    /// An output from before we knew the part stays only if its record proves it current.
    fn adopt(&self, path: &Path, ledger: &mut Ledger, checker: &mut Checker) -> Option<Part> {
        let (record, output) = (self.archive.load(path)?, self.layout.output_of(path));
        for (input, _) in &record.inputs {
            ledger.follow(input, self.layout.is_watched(input), SystemTime::now());
        }
        self.is_current(path, &record, checker).then(|| {
            let dependencies = record.inputs.iter().skip(1).map(|(file, _)| file.clone()).collect();
            let mut published = Published::new(record.inputs, &record.output);
            if self.outbox.receipts.companions_of(&output).len() > record.output.companions.len() {
                published.sequel = Sequel::Done;
            }
            Part { state: State::Published(published), dependencies, was_unreadable: false }
        })
    }

    fn is_current(&self, path: &Path, record: &Record, checker: &mut Checker) -> bool {
        self.outbox.holds(&self.layout.output_of(path), &record.output)
            && checker.finds_unchanged(&record.inputs)
    }

    fn needs_repair(&self, path: &Path, part: &Part) -> bool {
        matches!(part.state, State::Published(_))
            && (self.outbox.has_lost_a_file(&self.layout.output_of(path))
                || part.was_unreadable && self.workers.can_read(path))
    }

    fn select(&self, mut wanted: impl FnMut(&Path, &Part) -> bool) -> Vec<PathBuf> {
        self.parts.iter().filter(|(path, part)| wanted(path, part)).map(|(path, _)| path.clone()).collect()
    }
}

impl Part {
    /// `None` unless it has an output that was made from known contents.
    fn is_unchanged(&self, checker: &mut Checker) -> Option<bool> {
        let State::Published(Published { inputs, .. }) = &self.state else { return None };
        (!inputs.is_empty()).then(|| checker.finds_unchanged(inputs))
    }
}
