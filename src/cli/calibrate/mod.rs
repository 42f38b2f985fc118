//! `bendplan calibrate`: one file for each of its two steps.

mod fit;
mod program;

use std::fs;
use std::path::Path;

use bendplan_formats::Warning;
use bendplan_formats::material::FORMER_MM;
use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::{Exit, Failure, report};
use crate::Planner;

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a checked program of test bends, and the table for their angles
    Program(program::Arguments),
    /// Fit the spring-back to the measured angles, and save it as a material file
    Fit(fit::Arguments),
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    match &arguments.command {
        Command::Program(arguments) => program::run(arguments, planner),
        Command::Fit(arguments) => fit::run(arguments, planner),
    }
}

fn former(text: &str) -> Result<f64, String> {
    let radius = text.trim().parse().ok().filter(|radius| FORMER_MM.contains(radius));
    radius.ok_or_else(|| format!("give a radius of {} to {} mm", FORMER_MM.start(), FORMER_MM.end()))
}

/// Whether `text` can go to `target` and nothing be lost.
fn is_free_for(target: &Path, text: &str) -> bool {
    !target.exists() || target.is_file() && fs::read(target).is_ok_and(|held| held == text.as_bytes())
}

fn warn(warnings: &[Warning]) {
    report(&warnings.iter().map(|warning| format!("warning: {}", warning.text)).collect::<Vec<_>>());
}

fn warnings_json(warnings: &[Warning]) -> Value {
    warnings.iter().map(|warning| json!({ "code": warning.code, "text": warning.text })).collect()
}

/// A path as a word of a command that the user may copy.
fn as_word(path: &Path) -> String {
    let text = path.display().to_string();
    if text.contains(' ') { format!("\"{text}\"") } else { text }
}
