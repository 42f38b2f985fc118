//! `bendplan plan`: part files to sequence XML.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use bendplan_formats::sequence::Level;
use bendplan_plugin_host::write_unsynced;
use clap::Args;
use rayon::prelude::*;

use super::progress::Display;
use super::{Exit, Failure, print};
use crate::{Plan, Planner, Status};

#[derive(Args)]
pub struct Arguments {
    /// Part files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The XML of one part, a folder for several, or - for standard output [default: sequences/ beside each part]
    #[arg(short, long, visible_alias = "out", value_name = "PATH")]
    output: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, planner: &Planner, threads: usize) -> Result<Exit, Failure> {
    let targets = targets(arguments)?;
    let display = Display::start(targets.len())?;
    let plan_one = |(part, target): (&PathBuf, &Option<PathBuf>)| {
        if display.is_interrupted() {
            display.finished(&[format!("{}: not planned: interrupted", part.display())]);
            return Exit::NoSequence;
        }
        let name = crate::job::file_name(part);
        let plan = planner
            .plan_until(part, &|| display.is_interrupted(), &|progress| display.searching(&name, progress));
        let mut lines = vec![format!("{}: {}", part.display(), plan.summary())];
        lines.extend(plan.texts(Level::Warning).map(|warning| format!("  warning: {warning}")));
        let exit = match (deliver(&plan, part, target.as_deref()), plan.status()) {
            (Err(error), _) => {
                lines.push(format!("  error: {error}"));
                Exit::BadInput
            }
            (Ok(Some(target)), status) => {
                lines.push(format!("  wrote {}", target.display()));
                exit_for(status)
            }
            (Ok(None), status) => exit_for(status),
        };
        display.finished(&lines);
        exit
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(targets.len())).build()?;
    Ok(pool
        .install(|| arguments.files.par_iter().zip(&targets).with_max_len(1).map(plan_one).max())
        .unwrap_or(Exit::Done))
}

fn exit_for(status: Status) -> Exit {
    match status {
        Status::Ok => Exit::Done,
        Status::Infeasible | Status::Timeout => Exit::NoSequence,
        Status::Error => Exit::BadInput,
    }
}

/// Returns the file that it wrote.
fn deliver<'a>(plan: &Plan, part: &Path, target: Option<&'a Path>) -> Result<Option<&'a Path>, Failure> {
    let Some(target) = target else { return print(&plan.to_xml()).map(|()| None) };
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    // A mistyped part should leave no new folders behind.
    if !part.is_file() && folder.is_some_and(|folder| !folder.is_dir()) {
        return Ok(None);
    }
    // Waiting for the disk would take longer than planning, and XML that a power cut has damaged does not parse.
    (folder.map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| write_unsynced(target, plan.to_xml().as_bytes()))
        .map_err(|error| {
            format!("{}: cannot be written ({error}); choose another place with -o", target.display())
        })?;
    Ok(Some(target))
}

/// Where each part's XML goes; none for standard output.
fn targets(Arguments { files, output }: &Arguments) -> Result<Vec<Option<PathBuf>>, Failure> {
    if output.as_deref() == Some(Path::new("-")) {
        return match files.len() {
            1 => Ok(vec![None]),
            _ => Err("standard output takes one part; give -o a folder".into()),
        };
    }
    let names_folder =
        |path: &Path| path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let target_of = |part: &PathBuf| {
        let mut name = part.file_name().unwrap_or_default().to_owned();
        name.push(".xml");
        match output {
            None => part.with_file_name("sequences").join(name),
            Some(folder) if files.len() > 1 || names_folder(folder) => folder.join(name),
            Some(file) => file.clone(),
        }
    };
    let mut sources: HashMap<PathBuf, &PathBuf> = HashMap::new();
    for part in files {
        let target = target_of(part);
        if bendplan_formats::drawing::is_part_file(&crate::job::file_name(&target)) {
            return Err(format!(
                "{} is named like a part, and could be one; give -o an .xml file",
                target.display()
            )
            .into());
        }
        if let Some(other) = sources.insert(target.clone(), part).filter(|other| *other != part) {
            let (other, part, target) = (other.display(), part.display(), target.display());
            return Err(format!("{other} and {part} would both be written to {target}; rename one").into());
        }
    }
    Ok(files.iter().map(|part| Some(target_of(part))).collect())
}
