//! `bendplan verify`: runs a written program and reports on it.

use std::fmt::Write;
use std::path::PathBuf;

use bendplan_formats::Keyword;
use bendplan_formats::machine::MachineFile;
use clap::Args;
use serde_json::{Value, json};

use super::{Exit, Failure, print, report};
use crate::Planner;
use crate::job::{Trial, explain};
use crate::program::{Fault, Finding, Place, Verification};

#[derive(Args)]
pub struct Arguments {
    /// A sequence XML, planned or written by hand
    #[arg(value_name = "PLAN.xml")]
    plan: PathBuf,
    /// The part that should come out [default: the one that the XML describes]
    #[arg(long, value_name = "FILE")]
    part: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let trial = planner.verify(&arguments.plan, arguments.part.as_deref())?;
    for warning in &trial.warnings {
        report(&[format!("warning: {}", warning.text)]);
    }
    let passed =
        !trial.verifications.is_empty() && trial.verifications.iter().all(|each| each.fault.is_none());
    print(&if arguments.json { format!("{:#}\n", as_json(&trial, passed)) } else { as_text(&trial)? })?;
    Ok(if passed { Exit::Done } else { Exit::NoSequence })
}

fn as_text(trial: &Trial) -> Result<String, std::fmt::Error> {
    let (machine, mut out) = (&trial.machine.spec, String::new());
    if trial.verifications.is_empty() {
        writeln!(out, "fault: there is no sequence; the status is {}", trial.plan.status.word())?;
    }
    for (sequence, found) in trial.plan.sequences.iter().zip(&trial.verifications) {
        let verdict = found
            .fault
            .as_ref()
            .map_or("ok".to_owned(), |fault| format!("fault: {}", explain::fault(fault, machine)));
        writeln!(out, "sequence {}: {}", sequence.rank, verdict.replace(char::is_control, " "))?;
        match &found.closest {
            Some((gap, finding)) => {
                writeln!(out, "  smallest clearance {gap:.2} mm, to {}", explain::finding(finding, machine))?
            }
            None if found.fault.is_none() => writeln!(out, "  smallest clearance over 10 mm")?,
            None => {}
        }
        if let Some(deviation) = found.deviation {
            writeln!(out, "  deviation {deviation:.3} mm")?;
        }
        for place in &found.crossings {
            writeln!(out, "  wire rides over wire in {place}")?;
        }
    }
    Ok(out)
}

fn as_json(trial: &Trial, passed: bool) -> Value {
    let machine = &trial.machine.spec;
    let sequences = trial.plan.sequences.iter().zip(&trial.verifications).map(|(sequence, found)| {
        let Verification { fault, closest, deviation, cut_length, crossings } = found;
        json!({
            "rank": sequence.rank,
            "fault": fault.as_ref().map(|fault| fault_json(fault, machine)),
            "closest": closest.map(|(gap, finding)| with(finding_json(&finding, machine), json!({ "clearance": round(gap) }))),
            "deviation": deviation.map(round),
            "length": cut_length.map(round),
            "crossings": crossings.iter().map(place_json).collect::<Vec<_>>(),
        })
    });
    let warnings = trial.warnings.iter().map(|warning| json!({ "code": warning.code, "text": warning.text }));
    json!({
        "ok": passed,
        "machine": machine.name,
        "sequences": sequences.collect::<Vec<_>>(),
        "warnings": warnings.collect::<Vec<_>>(),
    })
}

fn fault_json(fault: &Fault, machine: &MachineFile) -> Value {
    let (code, details) = match fault {
        Fault::Limit(place, _) => ("limit", place_json(place)),
        Fault::Collision(finding) => ("collision", finding_json(finding, machine)),
        Fault::Shape(_) => ("shape", json!({})),
    };
    with(details, json!({ "code": code, "text": explain::fault(fault, machine) }))
}

fn finding_json(Finding { place, contact }: &Finding, machine: &MachineFile) -> Value {
    with(
        place_json(place),
        json!({ "body": explain::body_name(contact.hit, machine), "progress": round(contact.progress) }),
    )
}

fn place_json(place: &Place) -> Value {
    json!({ "move": place.number, "bend": place.bend })
}

fn with(mut object: Value, more: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut object, more) {
        fields.extend(more);
    }
    object
}

fn round(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}
