//! `bendplan machine list`: the machines that can be named from here.

use bendplan_formats::Keyword;
use bendplan_formats::machine::{MachineFile, Range, Rotary};
use clap::Args;
use serde_json::{Value, json};

use crate::Planner;
use crate::cli::table::Table;
use crate::cli::{Exit, Failure, print, report, show};
use crate::job::machine_setup::Listed;

#[derive(Args)]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let machines = planner.known_machines()?;
    if arguments.json {
        print(&format!("{:#}\n", json!({ "machines": machines.iter().map(as_json).collect::<Value>() })))?;
    } else {
        show(&as_table(&machines).lines())?;
        let errors = machines.iter().filter_map(|machine| machine.spec.as_ref().err());
        report(&errors.map(|error| format!("warning: {error}")).collect::<Vec<_>>());
    }
    Ok(Exit::Done)
}

/// A row for each tool.
fn as_table(machines: &[Listed]) -> Table {
    let mut table =
        Table::new(&["machine", "wire mm", "roll", "turret", "bodies", "tool", "bends", "formers mm"]);
    for machine in machines {
        let is_draft = machine.spec.as_ref().is_ok_and(|spec| spec.is_draft);
        let notes = [
            (machine.is_default, " (default)"),
            (is_draft, " (draft)"),
            (machine.spec.is_err(), " (unreadable)"),
        ];
        let name = notes.iter().filter(|note| note.0).fold(machine.name.clone(), |name, note| name + note.1);
        let Ok(spec) = &machine.spec else {
            table.row([name]);
            continue;
        };
        let roll = rolls(spec).map_or("-".into(), |axis| format!("{}, {}", spec.rolls.word(), travel(axis)));
        let turret = spec.turret.map_or("-".into(), |turret| travel(turret.axis));
        let mut shared = [name, span(spec.wire_diameter), roll, turret, spec.bodies.len().to_string()];
        for tool in &spec.tools {
            let formers: Vec<String> = tool.formers.iter().map(f64::to_string).collect();
            let own = [tool.name.clone(), span(tool.range), formers.join(", ")];
            table.row(std::mem::take(&mut shared).into_iter().chain(own));
        }
    }
    table
}

fn as_json(machine: &Listed) -> Value {
    let spec = machine.spec.as_ref().ok();
    let pair = |range: Range| [range.min, range.max];
    let tools = |spec: &MachineFile| -> Value {
        let tools = spec.tools.iter();
        tools
            .map(|tool| json!({ "name": tool.name, "range": pair(tool.range), "formers": tool.formers }))
            .collect()
    };
    json!({
        "name": machine.name,
        "built_in": machine.is_built_in,
        "default": machine.is_default,
        "error": machine.spec.as_ref().err().map(ToString::to_string),
        "draft": spec.map(|spec| spec.is_draft),
        "wire_diameter": spec.map(|spec| pair(spec.wire_diameter)),
        "roll": spec.and_then(|spec| Some(json!({ "moves": spec.rolls.word(), "range": rolls(spec)?.range.map(pair) }))),
        "turret": spec.and_then(|spec| spec.turret).map(|turret| json!({ "range": turret.axis.range.map(pair) })),
        "tools": spec.map(tools),
        "bodies": spec.map(|spec| spec.bodies.iter().map(|body| json!({ "name": body.name })).collect::<Value>()),
    })
}

/// The roll axis, unless it cannot move.
fn rolls(machine: &MachineFile) -> Option<Rotary> {
    Some(machine.roll).filter(|axis| axis.range.is_none_or(|range| range.min < range.max))
}

fn travel(axis: Rotary) -> String {
    axis.range.map_or("endless".into(), span)
}

fn span(Range { min, max }: Range) -> String {
    format!("{min} to {max}")
}
