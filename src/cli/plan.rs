//! `bendplan plan`: part files to sequence XML.

use std::fs;
use std::path::{Path, PathBuf};

use bendplan_formats::drawing::is_part_file;
use bendplan_formats::sequence::{self, Level};
use bendplan_formats::{FormatError, Keyword};
use bendplan_plugin_host::write_unsynced;
use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::progress::Display;
use super::table::{Table, fixed, tidy};
use super::targets::Product;
use super::{Exit, Failure, messages, pages, print, report};
use crate::job::file_name;
use crate::{Error, Plan, Planner, Status};

#[derive(Args)]
pub struct Arguments {
    /// Part files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The XML of one part, a folder for several, or - for standard output [default: sequences/ beside each part]
    #[arg(short, long, visible_alias = "out", value_name = "PATH")]
    output: Option<PathBuf>,
    /// Print one line of JSON for each part
    #[arg(long)]
    json: bool,
}

const XML: Product = Product { noun: "part", extension: "xml", on_a_clash: "rename one" };

/// How many of the ranked orders the terminal lists.
const MOST_RANKS: usize = 20;

/// What became of one part.
struct Outcome {
    status: Status,
    json: Option<Value>,
}

pub fn run(arguments: &Arguments, planner: &Planner, threads: usize) -> Result<Exit, Failure> {
    let targets = targets(arguments)?;
    let display = Display::start(targets.len())?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(targets.len())).build()?;
    let outcomes: Vec<Outcome> = pool.install(|| {
        let parts = arguments.files.par_iter().zip(&targets).with_max_len(1);
        parts
            .map(|(part, target)| plan_one(part, target.as_deref(), arguments.json, planner, &display))
            .collect()
    });
    drop(display);
    // At the end, so that the lines are in the order of the files on any number of threads.
    let objects = outcomes.iter().filter_map(|outcome| outcome.json.as_ref());
    print(&objects.map(|object| format!("{object}\n")).collect::<String>())?;
    if outcomes.len() > 1 {
        report(&[tally(&outcomes)]);
    }
    Ok(outcomes.iter().map(|outcome| exit_for(outcome.status)).max().unwrap_or(Exit::Done))
}

fn plan_one(part: &Path, target: Option<&Path>, json: bool, planner: &Planner, display: &Display) -> Outcome {
    if display.is_interrupted() {
        display.finished(&[format!("{}: not planned: interrupted", part.display())]);
        let fault = FormatError::new("the run was interrupted before this part", "plan it again");
        let mut plan = Plan::failed(part, &Error::of("time-limit", file_name(part))(fault));
        plan.document.status = sequence::Status::Timeout;
        return Outcome { status: plan.status(), json: json.then(|| as_json(&plan, part, None)) };
    }
    let name = file_name(part);
    let mut plan = planner
        .plan_until(part, &|| display.is_interrupted(), &|progress| display.searching(&name, progress));
    let mut lines = vec![format!("{}: {}", part.display(), plan.summary())];
    lines.extend(ranks(&plan).iter().map(|line| format!("  {line}")));
    lines.extend(plan.advice().map(|advice| format!("  {advice}")));
    lines.extend(plan.texts(Level::Warning).map(|warning| format!("  warning: {warning}")));
    let delivered = if json && target.is_none() { Ok(None) } else { deliver(&plan, part, target) };
    let written = delivered.unwrap_or_else(|error| {
        lines.push(format!("  error: {error}"));
        plan = Plan::failed(part, &error);
        None
    });
    let remark = if plan.status() == Status::Ok { "" } else { ", with no program in it" };
    lines.extend(written.map(|target| format!("  wrote {}{remark}", target.display())));
    let stale = written.and_then(|target| pages::staleness(target, &plan));
    lines.extend(stale.map(|warning| format!("  warning: {warning}")));
    display.finished(&lines);
    let json = json.then(|| {
        let mut object = as_json(&plan, part, written);
        if target.is_none() {
            object["xml"] = plan.to_xml().into();
        }
        object
    });
    Outcome { status: plan.status(), json }
}

/// The alternatives that `--top` asked for.
fn ranks(plan: &Plan) -> Vec<String> {
    let sequences = &plan.document.sequences;
    if sequences.len() < 2 {
        return Vec::new();
    }
    let mut table = Table::new(&["rank", "cost", "cycle, s", "start", "order"]);
    for each in sequences.iter().take(MOST_RANKS) {
        let order: Vec<String> = each.order().iter().map(usize::to_string).collect();
        let (cost, cycle) = (fixed(each.cost, 3), fixed(each.cycle_time, 1));
        table.row([&each.rank.to_string(), &cost, &cycle, each.start.word(), &order.join(" ")]);
    }
    let mut lines = table.lines();
    if sequences.len() > MOST_RANKS {
        lines.push(format!("and {} more in the XML", sequences.len() - MOST_RANKS));
    }
    lines
}

/// Scripts rely on every name here: see `docs/commands.md`.
fn as_json(plan: &Plan, part: &Path, written: Option<&Path>) -> Value {
    let best = plan.document.sequences.first();
    let mut object = json!({
        "file": part.to_string_lossy(),
        "status": plan.document.status.word(),
        "summary": plan.summary(),
        "output": written.map(Path::to_string_lossy),
        "cost": best.map(|best| tidy(best.cost)),
        "optimal": best.map(|best| best.optimal),
        "cut_length": best.map(|best| tidy(best.cut_length)),
        "cycle_time": best.map(|best| tidy(best.cycle_time)),
        "deviation": best.map(|best| tidy(best.deviation)),
    });
    for (name, value) in messages::details(plan) {
        object[name] = value;
    }
    object
}

fn tally(outcomes: &[Outcome]) -> String {
    let kinds = [
        (Status::Ok, "ok"),
        (Status::Infeasible, "with no sequence"),
        (Status::Timeout, "out of time"),
        (Status::Error, "with an error"),
    ];
    let counts = kinds.iter().filter_map(|(status, words)| {
        let count = outcomes.iter().filter(|outcome| outcome.status == *status).count();
        (count > 0).then(|| format!("{count} {words}"))
    });
    format!("{} parts: {}", outcomes.len(), counts.collect::<Vec<_>>().join(", "))
}

fn exit_for(status: Status) -> Exit {
    match status {
        Status::Ok => Exit::Done,
        Status::Infeasible | Status::Timeout => Exit::NoSequence,
        Status::Error => Exit::BadInput,
    }
}

/// Returns the file that it wrote.
fn deliver<'a>(plan: &Plan, part: &Path, target: Option<&'a Path>) -> Result<Option<&'a Path>, Error> {
    let unwritten = |place: &Path, cause: String| {
        let fault = FormatError::new(format!("cannot be written ({cause})"), "choose another place with -o");
        Error::of("cannot-write", place.display())(fault)
    };
    let Some(target) = target else {
        return print(&plan.to_xml())
            .map(|()| None)
            .map_err(|error| unwritten("-".as_ref(), error.to_string()));
    };
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    // A mistyped part should leave no new folder behind, nor a file in its name. An older program is replaced.
    let is_its_own = file_name(target) == format!("{}.xml", file_name(part));
    if !part.is_file() && !target.exists() && (is_its_own || folder.is_some_and(|folder| !folder.is_dir())) {
        return Ok(None);
    }
    // Waiting for the disk would take longer than planning, and XML that a power cut has damaged does not parse.
    (folder.map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| write_unsynced(target, plan.to_xml().as_bytes()))
        .map_err(|error| unwritten(target, error.to_string()))?;
    Ok(Some(target))
}

/// Where each part's XML goes; none for standard output.
fn targets(Arguments { files, output, .. }: &Arguments) -> Result<Vec<Option<PathBuf>>, Failure> {
    if let [folder] = &files[..]
        && folder.is_dir()
    {
        let (parts, folder) = (folder.join("*.dxf"), folder.display());
        let remedy = format!("name its parts, as in {}, or use `bendplan watch {folder}`", parts.display());
        return Err(format!("{folder} is a folder; {remedy}").into());
    }
    let targets = XML.targets(files, output.as_deref(), |part| XML.in_sequences(part))?;
    if let Some(target) = targets.iter().flatten().find(|target| is_part_file(&file_name(target))) {
        let target = target.display();
        return Err(format!("{target} is named like a part, and could be one; give -o an .xml file").into());
    }
    Ok(targets)
}
