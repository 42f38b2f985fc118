//! The command line: one file for each command.

mod calibrate;
mod completions;
mod constraints;
mod handler;
mod help;
mod inspect;
mod install_freecad;
mod log;
mod machine;
mod messages;
mod options;
mod pages;
mod plan;
mod post;
mod progress;
mod report;
mod service;
mod status;
mod submit;
mod table;
mod targets;
mod terminal;
mod verify;
mod watch;

use std::process::ExitCode;

use clap::{FromArgMatches, Parser, Subcommand};

use self::terminal::{print, report, show};

/// Plans collision-free bending programs for CNC wire benders.
#[derive(Parser)]
#[command(
    name = "bendplan",
    version,
    after_help = "Exit status: 0 done, 1 no sequence or a faulty one, 2 bad input or usage."
)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: options::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Plan part files and write their sequence XML
    Plan(plan::Arguments),
    /// Print a part's LRA and D-H tables; needs no machine
    Inspect(inspect::Arguments),
    /// Run a sequence XML on the machine from straight wire, and report its first fault
    Verify(verify::Arguments),
    /// Write a page on which to watch a plan in 3D
    Report(report::Arguments),
    /// Describe, view and check machines
    Machine(machine::Arguments),
    /// Measure a wire's spring-back with test bends
    Calibrate(calibrate::Arguments),
    /// Turn a sequence XML into a program for a controller
    Post(post::Arguments),
    /// Plan every part that is saved into a folder, until interrupted
    Watch(watch::Arguments),
    /// Have a running agent plan a part
    Submit(submit::Arguments),
    /// Show what a folder's agent is doing
    Status(status::Arguments),
    /// Write the systemd unit, launchd file or Windows task that runs `watch` at login
    Service(service::Arguments),
    /// Install the add-on that sends parts from FreeCAD
    InstallFreecad(install_freecad::Arguments),
    /// Print the script that completes commands and flags in a shell
    Completions(completions::Arguments),
}

/// The exit status. Of several parts, the worst counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done = 0,
    NoSequence = 1,
    BadInput = 2,
}

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// The `bendplan` binary's entry point.
pub fn run_command_line() -> ExitCode {
    let parsed =
        help::command().try_get_matches().and_then(|matches| CommandLine::from_arg_matches(&matches));
    let CommandLine { command, options } = parsed.unwrap_or_else(|error| help::with_tip(error).exit());
    let result = options.planner().map_err(Failure::from).and_then(|planner| match command {
        Command::Watch(arguments) => watch::run(arguments, planner, options.threads()),
        Command::Submit(arguments) => submit::run(arguments, &planner),
        Command::Status(arguments) => status::run(arguments),
        Command::Service(arguments) => service::run(arguments, planner),
        Command::Plan(arguments) => plan::run(&arguments, &planner, options.threads()),
        Command::Verify(arguments) => verify::run(&arguments, &planner),
        Command::Report(arguments) => report::run(&arguments, &planner, options.threads()),
        Command::Machine(arguments) => machine::run(&arguments, &planner),
        Command::Calibrate(arguments) => calibrate::run(&arguments, &planner),
        Command::Post(arguments) => post::run(&arguments, &planner),
        Command::InstallFreecad(arguments) => install_freecad::run(arguments),
        Command::Inspect(arguments) => inspect::run(&arguments, &planner),
        Command::Completions(arguments) => completions::run(&arguments),
    });
    let exit = result.unwrap_or_else(|error| {
        report(&[format!("error: {error}")]);
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}
