//! `bendplan machine`: one file for each of its commands.

mod show;

use clap::{Args, Subcommand};

use super::{Exit, Failure};
use crate::Planner;

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a page that shows a machine in 3D, with a slider for each axis
    Show(show::Arguments),
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    match &arguments.command {
        Command::Show(arguments) => show::run(arguments, planner),
    }
}
