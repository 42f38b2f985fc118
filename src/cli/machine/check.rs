//! `bendplan machine check`: what is wrong with a machine.

use bendplan_formats::Keyword;
use bendplan_formats::sequence::Level;
use clap::Args;
use serde_json::{Value, json};

use crate::Planner;
use crate::cli::table::counted;
use crate::cli::{Exit, Failure, print, show};
use crate::job::machine_setup::{Examination, Finding};

#[derive(Args)]
#[command(after_help = "Exit status: 0 no error, 1 the machine loads but has errors, 2 it does not load.")]
pub struct Arguments {
    /// A built-in machine, a machine file or its folder [default: the current folder's]
    #[arg(value_name = "MACHINE")]
    name: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let examined = planner.examine_machine(arguments.name.as_deref())?;
    if arguments.json {
        print(&format!("{:#}\n", as_json(&examined)))?;
    } else {
        let line = |finding: &Finding| format!("{}: {}", finding.level.word(), finding.text);
        show(&examined.findings.iter().map(line).chain([verdict(&examined)]).collect::<Vec<_>>())?;
    }
    Ok(match count(&examined, Level::Error) {
        0 => Exit::Done,
        _ if examined.loads => Exit::NoSequence,
        _ => Exit::BadInput,
    })
}

fn verdict(examined: &Examination) -> String {
    let [errors, warnings] = [Level::Error, Level::Warning].map(|level| count(examined, level));
    let counts = format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"));
    let verdict = match errors {
        0 if warnings == 0 => "ok: the wire's path is free, and every tool can bend".to_owned(),
        _ if examined.loads => counts,
        _ if examined.machine.is_some() => format!("{counts}; it does not load"),
        _ => "it does not load, so its bodies and tools are not checked yet".to_owned(),
    };
    format!("{}: {verdict}", examined.source)
}

fn as_json(examined: &Examination) -> Value {
    let finding = |Finding { level, code, body, text }: &Finding| json!({ "level": level.word(), "code": code, "body": body, "text": text });
    json!({
        "ok": count(examined, Level::Error) == 0,
        "machine": examined.machine.as_ref().map(|machine| &machine.spec.name),
        "findings": examined.findings.iter().map(finding).collect::<Value>(),
    })
}

fn count(examined: &Examination, level: Level) -> usize {
    examined.findings.iter().filter(|finding| finding.level == level).count()
}
