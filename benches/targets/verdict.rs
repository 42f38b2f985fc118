//! How long it takes to learn that a part has no sequence.

use std::path::PathBuf;

use bendplan::{Plan, Status};

use crate::Rig;
use crate::common::document;
use crate::common::measure::{self, Measured, median_by};
use crate::common::parts::Family;

/// Long legs and sharp turns, so that many have no sequence.
const AWKWARD: Family = Family { name: "awkward", angles: 70.0..130.0, long_legs: 0.5, twists: 0.2 };
const BEND_COUNTS: [usize; 5] = [4, 6, 8, 10, 12];
const PARTS_OF_EACH_COUNT: usize = 3;
const MOST_SEEDS: u64 = 200;
const NO_RECOVERY: &str = "recovery = false\nremedies = false";
const NO_REMEDIES: &str = "remedies = false";

pub fn unrecovered(rig: &Rig) -> String {
    let runs = parts_with_no_free_order(rig).into_iter().map(|part| {
        let copy = rig.with_sidecar(&part, NO_RECOVERY);
        (part, measure::repeatedly(|| rig.planner.plan(&copy)))
    });
    summary(runs.collect())
}

pub fn recovered(rig: &Rig) -> String {
    with_recovery(rig, NO_REMEDIES)
}

pub fn explained(rig: &Rig) -> String {
    with_recovery(rig, "")
}

/// Parts that recovery saves do have a sequence, so they are only counted.
fn with_recovery(rig: &Rig, settings: &str) -> String {
    let runs = parts_with_no_free_order(rig).into_iter().map(|part| {
        let copy = rig.with_sidecar(&part, settings);
        let run = measure::once(|| rig.planner.plan(&copy));
        (part, run)
    });
    let (saved, refused): (Vec<_>, Vec<_>) = runs.partition(|(_, run)| run.value.status() == Status::Ok);
    format!("{}; recovery saves {} more", summary(refused), saved.len())
}

/// A part that runs out of time stays in, or the slowest would go unseen.
fn parts_with_no_free_order(rig: &Rig) -> Vec<PathBuf> {
    let has_no_program = |part: &PathBuf| {
        let status = rig.planner.plan(rig.with_sidecar(part, NO_RECOVERY)).status();
        matches!(status, Status::Infeasible | Status::Timeout)
    };
    let with_bends = |bends| {
        let parts = (0..MOST_SEEDS).map(move |seed| AWKWARD.write(rig.scratch.path(), bends, seed));
        parts.filter(has_no_program).take(PARTS_OF_EACH_COUNT)
    };
    BEND_COUNTS.into_iter().flat_map(with_bends).collect()
}

fn summary(runs: Vec<(PathBuf, Measured<Plan>)>) -> String {
    let Some((part, worst)) = runs.iter().max_by(|(_, a), (_, b)| a.time.0.total_cmp(&b.time.0)) else {
        return "no such part".to_owned();
    };
    let median = median_by(runs.iter().map(|(_, run)| run.time).collect(), |time| time.0);
    let was_stopped = |plan: &Plan| document(plan).messages.iter().any(|each| each.code == "time-limit");
    format!(
        "{} parts: median {median}, worst {} (`{}`); {} met the time limit",
        runs.len(),
        worst.time,
        part.file_stem().unwrap_or_default().display(),
        runs.iter().filter(|(_, run)| was_stopped(&run.value)).count(),
    )
}
