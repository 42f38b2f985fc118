//! `bendplan post`: a sequence XML to a controller's program.

use std::path::{Path, PathBuf};
use std::{fs, io};

use bendplan_formats::sequence::{self, BendPlan, Status};
use clap::Args;

use super::targets::{names_folder, save};
use super::verify::check_is_no_part;
use super::{Exit, Failure, print, report};
use crate::job::{Files, Post, file_name, sha256};
use crate::{Error, Planner};

#[derive(Args)]
pub struct Arguments {
    /// A sequence XML, planned or written by hand
    #[arg(value_name = "PLAN.xml")]
    plan: PathBuf,
    /// linuxcnc, grbl, lra, ybc, csv, or a post file
    #[arg(long, value_name = "NAME|FILE")]
    post: String,
    /// The program's file, or a folder for it; a refusal removes the old program [default: standard output]
    #[arg(short, long, visible_alias = "out", value_name = "PATH")]
    output: Option<PathBuf>,
    /// Which of the XML's sequences to post
    #[arg(long, value_name = "N", default_value_t = 1)]
    rank: usize,
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let (path, files) = (arguments.plan.as_path(), &mut Files::default());
    let post = Post::load(&arguments.post, files).map(|post| post.with_flags_of(planner));
    let plan = (files.read(path, sequence::MAX_BYTES).and_then(|bytes| sequence::read(&bytes)))
        .map_err(Error::of("bad-plan", path.display()));
    let target = target(arguments, post.as_ref().ok());
    if let Some(target) = &target {
        check_is_no_input(target, files, plan.as_ref().ok())?;
    }
    let is_unsolved =
        plan.as_ref().is_ok_and(|plan| matches!(plan.status, Status::Infeasible | Status::Timeout));

    let mut warnings = Vec::new();
    let program = post.and_then(|post| planner.post(&post, (path, &plan?), arguments.rank, &mut warnings));
    report(&warnings.iter().map(|warning| format!("warning: {}", warning.text)).collect::<Vec<_>>());
    let program = program.map_err(|error| check_is_no_part(path).err().unwrap_or(error.into()));
    let Err(error) = program.and_then(|text| deliver(&text, target.as_deref())) else {
        return Ok(Exit::Done);
    };
    report(&[format!("error: {error}")]);
    target.as_deref().map_or(Ok(()), withdraw)?;
    Ok(if is_unsolved { Exit::NoSequence } else { Exit::BadInput })
}

/// Where the program goes; none for standard output, or for a folder if the post is not known.
fn target(arguments: &Arguments, post: Option<&Post>) -> Option<PathBuf> {
    let output = arguments.output.as_ref().filter(|output| *output != Path::new("-"))?;
    if !names_folder(output) {
        return Some(output.clone());
    }
    Some(output.join(Path::new(arguments.plan.file_name()?).with_extension(post?.extension())))
}

fn check_is_no_input(target: &Path, files: &Files, plan: Option<&BendPlan>) -> Result<(), Failure> {
    let Ok(existing) = fs::canonicalize(target) else { return Ok(()) };
    let was_read =
        files.consulted.iter().any(|read| fs::canonicalize(read).is_ok_and(|read| read == existing));
    if was_read || plan.is_some_and(|plan| is_source(&existing, plan)) {
        return Err(format!("{} is an input of this program; give -o another file", target.display()).into());
    }
    Ok(())
}

/// A table of bends can be a part as well as a program, so the name alone does not tell.
fn is_source(path: &Path, plan: &BendPlan) -> bool {
    let hash = || fs::read(path).ok().map(|bytes| sha256(&bytes));
    file_name(path) == plan.source.file && hash() == plan.source.sha256
}

fn deliver(program: &str, target: Option<&Path>) -> Result<(), Failure> {
    target.map_or_else(|| print(program), |target| save(target, program))
}

/// An older program under this name would be taken for the new one.
fn withdraw(target: &Path) -> Result<(), Failure> {
    if !target.is_file() {
        return Ok(());
    }
    // Through a link, as it was written.
    fs::canonicalize(target).and_then(fs::remove_file).map_err(|error: io::Error| {
        format!("{}: the older program cannot be removed ({error}); do not run it", target.display())
    })?;
    report(&[format!("removed the older {}", target.display())]);
    Ok(())
}
