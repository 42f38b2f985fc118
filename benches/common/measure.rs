//! Wall-clock time and peak heap.

use std::fmt;
use std::time::{Duration, Instant};

use peak_alloc::PeakAlloc;

#[global_allocator]
pub static HEAP: PeakAlloc = PeakAlloc;

const MOST_RUNS: usize = 9;
/// No run starts after this, so slow work is run less often.
const PATIENCE: Duration = Duration::from_secs(3);

/// The result of some work, and what it took.
pub struct Measured<T> {
    pub value: T,
    pub time: Seconds,
    /// Beyond what was allocated before.
    pub peak: Bytes,
}

/// Prints with three figures.
#[derive(Clone, Copy)]
pub struct Seconds(pub f64);

/// Prints in decimal units.
#[derive(Clone, Copy)]
pub struct Bytes(pub usize);

pub fn once<T>(work: impl FnOnce() -> T) -> Measured<T> {
    HEAP.reset_peak_usage();
    let (before, started) = (HEAP.current_usage(), Instant::now());
    let value = work();
    let time = Seconds(started.elapsed().as_secs_f64());
    Measured { value, time, peak: Bytes(HEAP.peak_usage().saturating_sub(before)) }
}

/// The run with the median time.
pub fn repeatedly<T>(mut work: impl FnMut() -> T) -> Measured<T> {
    let started = Instant::now();
    let mut runs = vec![once(&mut work)];
    while runs.len() < MOST_RUNS && started.elapsed() < PATIENCE {
        runs.push(once(&mut work));
    }
    median_by(runs, |run| run.time.0)
}

/// Of an even number, the upper of the middle two.
pub fn median_by<T>(mut items: Vec<T>, key: impl Fn(&T) -> f64) -> T {
    items.sort_by(|a, b| key(a).total_cmp(&key(b)));
    items.swap_remove(items.len() / 2)
}

pub fn three_figures(value: f64) -> String {
    let decimals = [100.0, 10.0].iter().filter(|&&limit| value < limit).count();
    format!("{value:.decimals$}")
}

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, unit) = if self.0 < 1.0 { (self.0 * 1e3, "ms") } else { (self.0, "s") };
        write!(f, "{} {unit}", three_figures(value))
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit) = if self.0 < 1_000_000 { (1e3, "kB") } else { (1e6, "MB") };
        write!(f, "{} {unit}", three_figures(self.0 as f64 / scale))
    }
}
