//! Measures bendplan beside the paper's algorithm.

mod baseline;
#[path = "../common/mod.rs"]
mod common;
mod contest;
mod growth;
mod plot;
mod table;

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use clap::Parser;

use common::Selection;
use contest::{Contest, Limits};

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    limits: Limits,
    /// Also write an SVG of time against number of bends
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments { selection, limits, plot } = Arguments::parse();
    if !selection.bench {
        return Ok(());
    }
    let contest = Contest::new(limits);
    table::print(&contest, &selection);
    println!(
        "\nThe paper's algorithm runs on {} threads, and is cut off after {} s or beyond {} MB.",
        rayon::current_num_threads(),
        limits.seconds,
        limits.megabytes
    );
    if let Some(file) = plot {
        let [paper, ours] = growth::measure(&contest);
        let title =
            format!("Time to the cheapest program, median of {} seeded parts", growth::PARTS_OF_EACH_COUNT);
        fs::write(file, plot::svg(&title, [("the paper's algorithm", &paper), ("bendplan", &ours)])?)?;
    }
    Ok(())
}
