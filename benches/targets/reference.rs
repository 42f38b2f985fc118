//! The committed parts, from the part file to a checked plan.

use crate::Rig;
use crate::common::measure::{self, Seconds, median_by};
use crate::common::{document, parts};

const EXPECTED: &str = include_str!("../../fixtures/parts/expected.tsv");
/// The expected costs have four decimals.
const COST_ROUNDING: f64 = 1e-4;
const FIRST_PROGRAM_LIMIT: f64 = 2.0;
const FIRST_PROGRAM_RUNS: usize = 5;

pub fn proven_optimal(rig: &Rig, name: &str) -> String {
    let part = parts::fixture(name);
    let run = measure::repeatedly(|| rig.planner.plan(&part));
    let spent = format!("{}, {}", run.time, run.peak);
    let plan = document(&run.value);
    let Some(best) = plan.sequences.first() else { return format!("{spent}, **no program**") };
    let (motion, expected) = (best.cost - best.order().len() as f64, expected_motion_cost(name));
    let proof = if best.optimal { "" } else { ", **not proven**" };
    let excess =
        if motion > expected + COST_ROUNDING { format!(", **above {expected}**") } else { String::new() };
    format!("{spent}, motion cost {motion:.4}{excess}{proof}")
}

pub fn first_program(rig: &Rig, name: &str) -> String {
    // The rest of the search is not measured here, so it is kept short.
    let part = rig.with_sidecar(&parts::fixture(name), &format!("time_limit = {FIRST_PROGRAM_LIMIT}"));
    let times = (0..FIRST_PROGRAM_RUNS).map(|_| rig.planner.plan(&part).first_program_after());
    match median_by(times.collect(), |time| time.map_or(f64::INFINITY, |time| time.as_secs_f64())) {
        Some(time) => Seconds(time.as_secs_f64()).to_string(),
        None => format!("**none in {FIRST_PROGRAM_LIMIT} s**"),
    }
}

fn expected_motion_cost(name: &str) -> f64 {
    let row = EXPECTED.lines().find(|row| row.starts_with(&format!("{name}\ttwin-turret\t")));
    row.and_then(|row| row.rsplit('\t').next()?.parse().ok()).expect("the part has an expected cost")
}
