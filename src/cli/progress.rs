//! What a terminal shows while parts are planned. Anywhere else it shows nothing.

use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use super::terminal::plain;
use super::{Failure, report};
use crate::job::Progress;

/// What a shell reports for a process that Ctrl-C ended.
const EXIT_INTERRUPTED: i32 = 130;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Display(ProgressBar);

impl Display {
    /// From here on, one Ctrl-C asks for the best so far, and a second ends the process.
    pub fn start(parts: usize) -> Result<Self, Failure> {
        ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(EXIT_INTERRUPTED);
            }
        })?;
        let template = if parts > 1 { "{bar:24} {pos}/{len} {wide_msg}" } else { "{elapsed:>3} {wide_msg}" };
        let bar = ProgressBar::new(parts as u64).with_style(ProgressStyle::with_template(template)?);
        if parts > 1 {
            bar.tick();
        }
        Ok(Self(bar))
    }

    pub fn is_interrupted(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }

    pub fn searching(&self, name: &str, progress: &Progress) {
        let best = progress.best.map_or("no program yet".to_owned(), |best| format!("best {best:.3}"));
        let name = plain(name);
        self.0.set_message(format!(
            "{name}: {best}, bound {:.3}; Ctrl-C takes the best so far",
            progress.lower_bound
        ));
    }

    /// Prints a part's lines above the bar.
    pub fn finished(&self, lines: &[String]) {
        self.0.set_message("");
        self.0.inc(1);
        self.0.suspend(|| report(lines));
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
