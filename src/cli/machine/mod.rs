//! `bendplan machine`: one file for each of its commands.

mod check;
mod init;
mod list;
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
    /// Draft a machine file from a folder of STL files
    Init(init::Arguments),
    /// Write a page that shows a machine in 3D, with a slider for each axis
    Show(show::Arguments),
    /// Look for a blocked wire, a tool that cannot bend, misplaced bodies and broken meshes
    Check(check::Arguments),
    /// List the built-in machines and those of this folder
    List(list::Arguments),
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    match &arguments.command {
        Command::Init(arguments) => init::run(arguments),
        Command::Show(arguments) => show::run(arguments, planner),
        Command::Check(arguments) => check::run(arguments, planner),
        Command::List(arguments) => list::run(arguments, planner),
    }
}
