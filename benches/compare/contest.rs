//! Runs either algorithm on a part, with its machine already loaded.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use bendplan::{Plan, Planner};
use bendplan_formats::sequence::{self, BendPlan, Sequence, Status};
use clap::Args;
use serde_json::Value;
use tempfile::TempDir;

use crate::baseline::{self, Machine, Outcome};
use crate::common::measure::{self, HEAP, Measured};
use crate::common::{MACHINE, loaded_planner};

/// Where the baseline is cut off.
#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// Seconds that the baseline may spend on one part
    #[arg(long, default_value_t = 30.0)]
    pub seconds: f64,
    /// Megabytes that the baseline may hold
    #[arg(long, default_value_t = 2000)]
    pub megabytes: usize,
}

pub struct Contest {
    pub planner: Planner,
    pub scratch: TempDir,
    machine: Machine,
    limits: Limits,
}

impl Contest {
    pub fn new(limits: Limits) -> Self {
        Self {
            planner: loaded_planner("twin-turret"),
            scratch: TempDir::new().expect("there is a temporary folder"),
            machine: Machine::load(Path::new(MACHINE)),
            limits,
        }
    }

    /// From the part file to a program that is proven optimal and verified.
    pub fn time_bendplan(&self, part: &Path) -> Measured<Plan> {
        measure::repeatedly(|| self.planner.plan(part))
    }

    /// From the D-H chain in `plan` to the first program that is free at its samples.
    pub fn time_baseline(&self, plan: &BendPlan) -> Measured<Outcome> {
        measure::repeatedly(|| self.run_baseline(plan, 1))
    }

    pub fn run_baseline(&self, plan: &BendPlan, wanted: usize) -> Outcome {
        let (part, wire) = plan.part.as_ref().zip(plan.wire.as_ref()).expect("the plan describes its part");
        let (started, most_bytes) =
            (Instant::now(), HEAP.current_usage() + self.limits.megabytes * 1_000_000);
        HEAP.reset_peak_usage();
        let stop = || started.elapsed().as_secs_f64() > self.limits.seconds || HEAP.peak_usage() > most_bytes;
        baseline::plan(&self.machine, part, wire.diameter, wanted, &stop)
    }

    /// For each program for the part in `plan`, whether `bendplan verify` finds a collision.
    pub fn collisions(&self, plan: &BendPlan, sequences: Vec<Sequence>) -> Vec<bool> {
        if sequences.is_empty() {
            return Vec::new();
        }
        let file = self.scratch.path().join("programs.xml");
        let xml = sequence::write(&BendPlan { status: Status::Ok, sequences, ..plan.clone() });
        fs::write(&file, xml).expect("the scratch folder is writable");
        let mut verify = Command::new(env!("CARGO_BIN_EXE_bendplan"));
        let output = verify.args(["verify", "--json"]).arg(file).output().expect("bendplan starts");
        let report: Value = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("no report: {}", String::from_utf8_lossy(&output.stderr)));
        let collides = |sequence: &Value| match sequence["fault"]["code"].as_str() {
            None => false,
            Some("collision") => true,
            // Sampling cannot explain a wrong shape or a broken limit.
            Some(_) => panic!("the program is wrong: {}", sequence["fault"]["text"]),
        };
        report["sequences"].as_array().expect("the report lists sequences").iter().map(collides).collect()
    }
}
