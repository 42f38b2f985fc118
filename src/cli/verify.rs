//! `bendplan verify`: runs a written program and reports on it.

use std::path::{Path, PathBuf};

use bendplan_formats::drawing::is_part_file;
use bendplan_formats::machine::MachineFile;
use bendplan_formats::{Keyword, sequence};
use clap::Args;
use serde_json::{Value, json};

use super::table::{Table, fixed, round};
use super::{Exit, Failure, print, report, show};
use crate::Planner;
use crate::job::{Files, Trial, explain, file_name};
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
    check_is_no_part(&arguments.plan)?;
    let trial = planner.verify(&arguments.plan, arguments.part.as_deref())?;
    for warning in &trial.warnings {
        report(&[format!("warning: {}", warning.text)]);
    }
    let passed =
        !trial.verifications.is_empty() && trial.verifications.iter().all(|each| each.fault.is_none());
    if arguments.json {
        print(&format!("{:#}\n", as_json(&trial, passed)))?;
    } else {
        show(&as_text(&trial))?;
    }
    Ok(if passed { Exit::Done } else { Exit::NoSequence })
}

/// Otherwise a part in place of its XML would be reported as damaged XML.
pub(super) fn check_is_no_part(path: &Path) -> Result<(), Failure> {
    let is_plan =
        || Files::default().read(path, sequence::MAX_BYTES).and_then(|bytes| sequence::read(&bytes)).is_ok();
    if is_part_file(&file_name(path)) && !is_plan() {
        let path = path.display();
        return Err(format!(
            "{path} is not a sequence XML; run `bendplan plan {path}`, and give the XML that it writes"
        )
        .into());
    }
    Ok(())
}

/// A row for each sequence, and below them whatever needs a sentence.
fn as_text(trial: &Trial) -> Vec<String> {
    if trial.verifications.is_empty() {
        return vec![format!("fault: there is no sequence; the status is {}", trial.plan.status.word())];
    }
    let (machine, mut remarks) = (&trial.machine.spec, Vec::new());
    let mut table = Table::new(&["sequence", "verdict", "deviation, mm", "clearance, mm", "closest to"]);
    for (sequence, found) in trial.plan.sequences.iter().zip(&trial.verifications) {
        let (rank, is_ok) = (sequence.rank.to_string(), found.fault.is_none());
        let deviation = found.deviation.map_or("-".to_owned(), |deviation| fixed(deviation, 3));
        let (clearance, closest) = match &found.closest {
            Some((gap, finding)) => (fixed(*gap, 2), explain::finding(finding, machine)),
            None => ((if is_ok { "over 10" } else { "-" }).to_owned(), String::new()),
        };
        table.row([rank.as_str(), if is_ok { "ok" } else { "fault" }, &deviation, &clearance, &closest]);
        let fault = found.fault.as_ref().map(|fault| explain::fault(fault, machine));
        remarks.extend(fault.map(|fault| format!("fault: sequence {rank}: {fault}")));
        let crossings = found.crossings.iter();
        remarks
            .extend(crossings.map(|place| format!("note: sequence {rank}: wire rides over wire in {place}")));
    }
    [table.lines(), remarks].concat()
}

fn as_json(trial: &Trial, passed: bool) -> Value {
    let machine = &trial.machine.spec;
    let sequences = trial.plan.sequences.iter().zip(&trial.verifications).map(|(sequence, found)| {
        let Verification { fault, closest, deviation, cut_length, crossings, .. } = found;
        json!({
            "rank": sequence.rank,
            "fault": fault.as_ref().map(|fault| fault_json(fault, machine)),
            "closest": closest.map(|(gap, finding)| with(finding_json(&finding, machine), json!({ "clearance": round(gap, 3) }))),
            "deviation": deviation.map(|deviation| round(deviation, 3)),
            "length": cut_length.map(|length| round(length, 3)),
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
        json!({ "body": explain::body_name(contact.hit, machine), "progress": round(contact.progress, 3) }),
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
