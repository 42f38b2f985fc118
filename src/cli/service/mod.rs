//! `bendplan service`: writes the file that starts an agent at login. It starts nothing itself.

mod definition;

use std::env;
use std::path::{Path, PathBuf, absolute};

use clap::parser::ValueSource;
use clap::{Args, CommandFactory};

use self::definition::{Manager, Service};
use super::handler::PlanningHandler;
use super::targets::save;
use super::{CommandLine, Exit, Failure, print, report, watch};
use crate::Planner;
use crate::job::{file_name, sha256};

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    watch: watch::Arguments,
    /// What is to start the agent [default: this system's]
    #[arg(long = "for", value_name = "MANAGER")]
    manager: Option<Manager>,
    /// The file to write, or - for standard output [default: where the manager looks]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

pub fn run(Arguments { watch, manager, output }: Arguments, planner: Planner) -> Result<Exit, Failure> {
    // A mistake shows better now than in a log after the next login.
    PlanningHandler::new(planner, watch.folder.clone(), watch.post)?;
    let folder: PathBuf = absolute(&watch.folder)?.components().collect();
    let manager = manager.unwrap_or(Manager::NATIVE);
    let home = env::home_dir().ok_or("the home folder is unknown; set HOME")?;
    let service = Service {
        name: name_for(&folder),
        program: text(&env::current_exe()?)?,
        arguments: ["watch".to_owned(), text(&folder)?].into_iter().chain(watch_flags()?).collect(),
        working_folder: text(&env::current_dir()?)?,
        home: text(&home)?,
        user: windows_user(),
    };
    let definition = manager.define(&service)?;
    if output.as_deref() == Some(Path::new("-")) {
        return print(&definition).map(|()| Exit::Done);
    }
    let target = absolute(output.unwrap_or_else(|| manager.usual_place(&home, &service.name)))?;
    save(&target, manager.encode(&definition))?;
    report(&[
        "to start the agent now and at each login, run:".to_owned(),
        format!("  {}", manager.enabling_command(&service.name, &text(&target)?)),
    ]);
    Ok(Exit::Done)
}

/// The flags of this command line that `watch` takes. Asking clap means that no new flag is forgotten.
fn watch_flags() -> Result<Vec<String>, Failure> {
    let mut command = CommandLine::command();
    command.build();
    let matches = command.clone().try_get_matches()?;
    let (watch, given) = (command.find_subcommand("watch"))
        .zip(matches.subcommand_matches("service"))
        .ok_or("this is not the `service` command")?;
    let mut flags = Vec::new();
    for argument in watch.get_arguments() {
        let id = argument.get_id().as_str();
        let is_given =
            given.ids().any(|each| each == id) && given.value_source(id) == Some(ValueSource::CommandLine);
        let Some(long) = argument.get_long().filter(|_| is_given) else { continue };
        if !argument.get_action().takes_values() {
            flags.push(format!("--{long}"));
            continue;
        }
        for value in given.get_raw(id).into_iter().flatten() {
            flags.push(format!("--{long}={}", text(value.as_ref())?));
        }
    }
    Ok(flags)
}

/// The same for one folder every time, and different for two folders of one name.
fn name_for(folder: &Path) -> String {
    let plain = file_name(folder).replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
    let digest = sha256(folder.as_os_str().as_encoded_bytes());
    format!("bendplan-{plain:.32}-{digest:.8}")
}

fn windows_user() -> Option<String> {
    Some(format!("{}\\{}", env::var("USERDOMAIN").ok()?, env::var("USERNAME").ok()?))
}

fn text(path: &Path) -> Result<String, Failure> {
    let plain = path.to_str().filter(|text| !text.contains(char::is_control));
    Ok(plain
        .ok_or_else(|| format!("{path:?} has a character that a service file cannot hold; rename it"))?
        .to_owned())
}
