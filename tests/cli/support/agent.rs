//! A running `bendplan watch`.

use std::fs::{self, File};
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::{Element, Folder};

const LOG: &str = "agent.log";
/// From the line that says that the agent listens and has scanned its folder. Others may come before it.
const READY: &str = "; programs go to ";

/// Only there so that a broken agent fails its test and does not hang it.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Killed when dropped.
pub struct Agent<'a> {
    process: Child,
    folder: &'a Folder,
}

impl Folder {
    /// Returns once the agent is ready.
    pub fn watch(&self, arguments: &[&str]) -> Agent<'_> {
        self.start_agent(self.command(&[&["watch"], arguments].concat()))
    }

    pub fn start_agent(&self, mut command: Command) -> Agent<'_> {
        let log = File::create(self.path(LOG)).unwrap();
        // A killed agent leaves its socket, which then goes with this folder.
        let process = command.env("XDG_RUNTIME_DIR", self.path("")).stderr(log).spawn().unwrap();
        let mut agent = Agent { process, folder: self };
        agent.logged(READY);
        agent
    }
}

impl Agent<'_> {
    /// Waits until the XML at `name` is as `wanted`. Every version seen on the way must be valid.
    #[track_caller]
    pub fn xml(&mut self, name: &str, wanted: impl Fn(&Element) -> bool) -> Element {
        let path = self.folder.path(name);
        self.until(name, || fs::read_to_string(&path).ok().map(|xml| Element::parse(&xml)).filter(&wanted))
    }

    #[track_caller]
    pub fn xml_with_status(&mut self, name: &str, status: &str) -> Element {
        self.xml(name, |plan| plan.get("status") == status)
    }

    /// Waits for `words`, and returns the whole log.
    #[track_caller]
    pub fn logged(&mut self, words: &str) -> String {
        let folder = self.folder;
        self.until(words, || Some(folder.text(LOG)).filter(|log| log.contains(words)))
    }

    #[track_caller]
    pub fn gone(&mut self, name: &str) {
        let path = self.folder.path(name);
        self.until(&format!("{name} to go"), || (!path.exists()).then_some(()));
    }

    #[cfg(unix)]
    pub fn id(&self) -> u32 {
        self.process.id()
    }

    #[cfg(unix)]
    pub fn exit_code(&mut self) -> Option<i32> {
        self.process.wait().unwrap().code()
    }

    #[track_caller]
    pub fn until<T>(&mut self, what: &str, look: impl Fn() -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = look() {
                return found;
            }
            let running = self.process.try_wait().unwrap().is_none();
            assert!(running && start.elapsed() < PATIENCE, "waited for {what:?}:\n{}", self.folder.text(LOG));
            sleep(Duration::from_millis(10));
        }
    }
}

impl Drop for Agent<'_> {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
