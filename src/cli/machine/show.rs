//! `bendplan machine show`: a machine in 3D.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use bendplan_formats::Keyword;
use clap::Args;

use crate::Planner;
use crate::cli::{Exit, Failure, pages, print, report};
use crate::job::DEFAULT_DIAMETER;
use crate::job::machine_setup::Examination;
use crate::report::{bodies, machine_page};

#[derive(Args)]
pub struct Arguments {
    /// A built-in machine, a machine file or its folder [default: the current folder's]
    #[arg(value_name = "MACHINE")]
    name: Option<String>,
    /// The page to write, or - for standard output
    #[arg(short, long, visible_alias = "out", value_name = "PAGE.html", default_value = "machine.html")]
    output: PathBuf,
    /// Only write the page. It is never opened from a script
    #[arg(long)]
    no_open: bool,
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let Examination { machine, findings, .. } = planner.examine_machine(arguments.name.as_deref())?;
    report(&findings.iter().map(|each| format!("{}: {}", each.level.word(), each.text)).collect::<Vec<_>>());
    let Some(machine) = machine else { return Ok(Exit::BadInput) };
    let findings: Vec<_> = findings.iter().map(|each| (each.level, each.text.as_str())).collect();
    let range = machine.spec.wire_diameter;
    let diameter = planner.flag_values().diameter.unwrap_or(DEFAULT_DIAMETER.clamp(range.min, range.max));
    machine.check_diameter(diameter)?;
    let html =
        machine_page(machine.scene(diameter), &bodies(&machine.spec.bodies, &machine.meshes), &findings);
    if arguments.output.as_os_str() == "-" {
        return print(&html).map(|()| Exit::Done);
    }
    pages::write(&arguments.output, &html)?;
    report(&[format!("wrote {}", arguments.output.display())]);
    if !arguments.no_open && io::stdin().is_terminal() && io::stderr().is_terminal() {
        pages::open_in_browser(&arguments.output);
    }
    Ok(Exit::Done)
}
