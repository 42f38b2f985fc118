//! `bendplan status`: what a running agent is doing.

use std::path::PathBuf;

use bendplan_plugin_host::{Client, watched_folder};
use clap::Args;
use serde_json::{Value, json};

use super::{Exit, Failure, print};

#[derive(Args)]
pub struct Arguments {
    /// A watched folder, or one inside it
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { folder, json }: Arguments) -> Result<Exit, Failure> {
    let status = Client::connect(&watched_folder(&folder).unwrap_or(folder))?.call("status", json!({}))?;
    print(&if json { format!("{status:#}\n") } else { describe(&status) })?;
    Ok(Exit::Done)
}

fn describe(status: &Value) -> String {
    // File names must not be able to add lines or steer the terminal.
    let text = |value: &Value| value.as_str().unwrap_or_default().replace(char::is_control, " ");
    let list = |key: &str| status[key].as_array().into_iter().flatten();
    let (pid, folder, out) = (&status["pid"], text(&status["folder"]), text(&status["out"]));
    let heading = format!("process {pid} is watching {folder}; programs go to {out}\n");
    let parts = list("parts").map(|part| {
        let (name, summary) = (text(&part["name"]), text(&part["summary"]));
        match part["state"].as_str() {
            Some("done") => format!("{name}: {summary}\n"),
            Some("stuck") => format!("{name}: not written: {summary}\n"),
            _ => format!("{name}: {}\n", text(&part["state"])),
        }
    });
    let jobs = list("jobs")
        .map(|job| format!("job {}, {}: {}\n", job["job"], text(&job["name"]), text(&job["state"])));
    [heading].into_iter().chain(parts).chain(jobs).collect()
}
