//! Subscribing to file events, and reducing each platform's to a few hints.

use std::mem;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use notify::event::{AccessKind, AccessMode, ModifyKind, RenameMode};
use notify::{Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use tracing::{debug, warn};

use crate::agent::Message;
use crate::stamp::Identity;

/// What an event suggests about a path. The file system has the last word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    /// The name was created, removed or renamed away.
    CameOrWent,
    /// Something was renamed to this name, which is how careful programs end a save.
    MovedIn,
    Written,
    /// A writer closed the file. Only Linux reports this.
    Closed,
    /// Its attributes changed, or the platform does not say what did.
    Touched,
}

/// The watch on the folder, kept alive across the folder's replacement.
pub struct Subscription {
    folder: PathBuf,
    messages: Sender<Message>,
    watcher: Option<(RecommendedWatcher, Identity)>,
    has_warned: bool,
}

impl Subscription {
    pub fn new(folder: &Path, messages: Sender<Message>) -> Self {
        Self { folder: folder.to_owned(), messages, watcher: None, has_warned: false }
    }

    /// Makes the next [`Self::renew`] start afresh.
    pub fn cancel(&mut self) {
        self.watcher = None;
    }

    /// Watches whatever folder now has the name. A failure is not fatal, as scans still find changes.
    pub fn renew(&mut self, folder: Identity) {
        if self.watcher.as_ref().is_some_and(|(_, watched)| *watched == folder) {
            return;
        }
        self.watcher = None;
        match self.subscribe() {
            Ok(watcher) => self.watcher = Some((watcher, folder)),
            Err(error) => self.report(&error),
        }
    }

    /// Warns only once, as a cause such as the system's limit on watches recurs at every scan.
    pub fn report(&mut self, error: &notify::Error) {
        if mem::replace(&mut self.has_warned, true) {
            debug!("file events failed again: {error}");
        } else {
            warn!("cannot watch all of {}: {error}; scans will cover the rest", self.folder.display());
        }
    }

    fn subscribe(&self) -> notify::Result<RecommendedWatcher> {
        // Leaving out opens and read-only closes keeps our own reads from raising events.
        let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
        let config = Config::default().with_event_kinds(kinds).with_follow_symlinks(false);
        let messages = self.messages.clone();
        let forward = move |event| {
            for message in translate(event) {
                // Sending fails only once the agent has stopped.
                let _ = messages.send(message);
            }
        };
        let mut watcher = RecommendedWatcher::new(forward, config)?;
        watcher.watch(&self.folder, RecursiveMode::Recursive)?;
        Ok(watcher)
    }
}

fn translate(event: notify::Result<Event>) -> Vec<Message> {
    let event = match event {
        Ok(event) if event.need_rescan() => return vec![Message::EventsLost],
        Ok(event) => event,
        Err(error) => return vec![Message::WatchFailed(error)],
    };
    let hint = match event.kind {
        EventKind::Access(AccessKind::Close(AccessMode::Write)) => Hint::Closed,
        // Both halves of a rename have been reported on their own.
        EventKind::Access(_) | EventKind::Modify(ModifyKind::Name(RenameMode::Both)) => return Vec::new(),
        EventKind::Create(_) | EventKind::Remove(_) => Hint::CameOrWent,
        EventKind::Modify(ModifyKind::Name(RenameMode::From)) => Hint::CameOrWent,
        // macOS does not say which half this is. The half that is gone shows when it is looked at.
        EventKind::Modify(ModifyKind::Name(_)) => Hint::MovedIn,
        EventKind::Modify(ModifyKind::Data(_)) => Hint::Written,
        _ => Hint::Touched,
    };
    event.paths.into_iter().map(|path| Message::File(path, hint)).collect()
}

#[cfg(test)]
mod tests {
    use notify::event::Flag;

    use super::*;

    #[test]
    fn an_overflow_is_told_from_an_error() {
        let overflow = Event::new(EventKind::Other).set_flag(Flag::Rescan);
        assert!(matches!(translate(Ok(overflow))[..], [Message::EventsLost]));
        assert!(matches!(translate(Err(notify::Error::generic("broken")))[..], [Message::WatchFailed(_)]));
    }

    #[test]
    fn reads_give_no_hint() {
        for access in [AccessKind::Open(AccessMode::Any), AccessKind::Close(AccessMode::Read)] {
            let event = Event::new(EventKind::Access(access)).add_path("hook.dxf".into());
            assert!(translate(Ok(event)).is_empty());
        }
    }
}
