//! Both algorithms on seeded parts with more and more bends.

use std::fs;
use std::path::PathBuf;

use bendplan::Status;

use crate::common::document;
use crate::common::measure::{Seconds, median_by};
use crate::common::parts::ORDINARY;
use crate::contest::Contest;
use crate::plot::Point;

const BEND_COUNTS: [usize; 13] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 20, 24];
pub const PARTS_OF_EACH_COUNT: usize = 5;
const MOST_SEEDS: u64 = 200;

/// The median times of the baseline and of bendplan. The baseline's end where most of its parts are cut off.
pub fn measure(contest: &Contest) -> [Vec<Point>; 2] {
    // The baseline has no recovery to compare with.
    fs::write(contest.scratch.path().join("bendplan.toml"), "recovery = false\nremedies = false")
        .expect("the scratch folder is writable");
    let (mut paper, mut ours) = (Vec::<Point>::new(), Vec::new());
    for bends in BEND_COUNTS {
        let parts = comparable_parts(contest, bends);
        if parts.len() < PARTS_OF_EACH_COUNT {
            break;
        }
        let runs: Vec<_> = parts.iter().map(|part| contest.time_bendplan(part)).collect();
        let plans: Vec<_> = runs.iter().map(|run| document(&run.value)).collect();
        let points = runs.iter().zip(&plans).map(|(run, plan)| {
            let is_proven = plan.sequences.first().is_some_and(|best| best.optimal);
            Point { bends, seconds: run.time.0, is_cut_off: !is_proven }
        });
        ours.push(median("bendplan", points));
        if paper.last().is_none_or(|point| !point.is_cut_off) {
            let runs = plans.iter().map(|plan| contest.time_baseline(plan));
            let points =
                runs.map(|run| Point { bends, seconds: run.time.0, is_cut_off: run.value.was_stopped });
            paper.push(median("paper", points));
        }
    }
    [paper, ours]
}

/// Leaves out parts with no sequence, and those that need wire to ride over wire, which the paper forbids.
fn comparable_parts(contest: &Contest, bends: usize) -> Vec<PathBuf> {
    let is_comparable = |part: &PathBuf| {
        let plan = contest.planner.plan(part);
        plan.status() != Status::Infeasible
            && document(&plan).messages.iter().all(|message| message.code != "rides-over")
    };
    let parts = (0..MOST_SEEDS).map(|seed| ORDINARY.write(contest.scratch.path(), bends, seed));
    parts.filter(is_comparable).take(PARTS_OF_EACH_COUNT).collect()
}

/// A run that was cut off counts as slower than any that finished.
fn median(algorithm: &str, points: impl Iterator<Item = Point>) -> Point {
    let point = median_by(points.collect(), |point| if point.is_cut_off { f64::MAX } else { point.seconds });
    let note = if point.is_cut_off { ", cut off" } else { "" };
    eprintln!("{} bends, {algorithm}: {}{note}", point.bends, Seconds(point.seconds));
    point
}
