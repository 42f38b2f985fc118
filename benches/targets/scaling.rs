//! How time grows with more parts and with more bends.

use std::fs;
use std::process::{Command, Stdio};

use crate::Rig;
use crate::common::document;
use crate::common::measure::{self, three_figures};
use crate::common::parts::{self, Corner, ORDINARY};

const BATCH: usize = 1000;

/// Runs the binary, as threads that share a counting allocator would wait for each other.
pub fn threads(rig: &Rig) -> String {
    let folder = rig.scratch.path().join("batch");
    fs::create_dir(&folder).expect("the scratch folder is writable");
    let parts: Vec<_> = (0..BATCH).map(|seed| ORDINARY.write(&folder, 3 + seed % 6, seed as u64)).collect();
    let [one, two] = ["1", "2"].map(|threads| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bendplan"));
        // Bare names keep the command within what Windows allows.
        command.current_dir(&folder).arg("plan").args(parts.iter().filter_map(|part| part.file_name()));
        // One long recovery would hold one thread, and measure that part rather than the batch.
        command
            .args(["--no-recovery", "--no-remedies", "--threads", threads, "-o", threads])
            .stderr(Stdio::null());
        let run = measure::repeatedly(|| command.status().expect("bendplan starts"));
        assert!(matches!(run.value.code(), Some(0 | 1)), "bendplan ended with {}", run.value);
        run.time
    });
    format!("{} times: {one} on 1 thread, {two} on 2, with recovery off", three_figures(one.0 / two.0))
}

pub fn bends(rig: &Rig) -> String {
    let [(short, short_text), (long, long_text)] = [100, 1000].map(|bends| {
        let angles = [60.0, -60.0, -60.0, 60.0].into_iter().cycle().take(bends);
        let corners = angles.map(|angle| Corner { twist: 0.0, angle, leg: 30.0 });
        let part = parts::write(rig.scratch.path(), "serpentine", 30.0, corners);
        // The default limit would cap the longer time, and flatter the ratio.
        let part = rig.with_sidecar(&part, "time_limit = 60");
        let run = measure::repeatedly(|| rig.planner.plan(&part));
        let shortfall = match document(&run.value).sequences.first() {
            Some(best) if best.optimal => "",
            Some(_) => " (**not proven**)",
            None => " (**no program**)",
        };
        (run.time.0, format!("{} and {}{shortfall}", run.time, run.peak))
    });
    format!("{} times: from {short_text} to {long_text}", three_figures(long / short))
}
