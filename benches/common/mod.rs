//! What the benchmarks share: their command line, their parts and their instruments.

pub mod measure;
pub mod parts;

use bendplan::{Plan, Planner, Settings};
use bendplan_formats::sequence::{self, BendPlan};
use clap::Args;

/// The machine file that every benchmark plans for.
pub const MACHINE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/machines/twin-turret/machine.toml");

/// Which rows to measure.
#[derive(Args)]
pub struct Selection {
    /// Measure only the rows whose names contain one of these
    words: Vec<String>,
    /// `cargo bench` passes this and `cargo test --all-targets` does not, so tests measure nothing
    #[arg(long, hide = true)]
    pub bench: bool,
}

impl Selection {
    pub fn includes(&self, row: &str) -> bool {
        self.words.is_empty() || self.words.iter().any(|word| row.contains(word))
    }
}

/// A planner that has its machine in memory, as it does in a watched folder.
pub fn loaded_planner(machine: &str) -> Planner {
    let mut settings = Settings::default();
    settings.machine = Some(machine.to_owned());
    let planner = Planner::new(settings).expect("the settings are in range");
    let plan = planner.plan(parts::fixture("hook"));
    assert_eq!(plan.status(), bendplan::Status::Ok, "{}", plan.summary());
    planner
}

/// The content of a plan's XML.
pub fn document(plan: &Plan) -> BendPlan {
    assert_ne!(plan.status(), bendplan::Status::Error, "{}", plan.summary());
    sequence::read(plan.to_xml().as_bytes()).expect("the planner's XML can be read")
}

pub fn print_header(columns: &[&str]) {
    print_row(columns);
    println!("{}|", "|---".repeat(columns.len()));
}

pub fn print_row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}
