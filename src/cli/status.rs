//! `bendplan status`: what a running agent is doing.

use std::path::PathBuf;

use bendplan_plugin_host::{Client, watched_folder};
use clap::Args;
use serde_json::{Value, json};

use super::table::Table;
use super::{Exit, Failure, print, show};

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
    if json {
        print(&format!("{status:#}\n"))?;
    } else {
        show(&describe(&status))?;
    }
    Ok(Exit::Done)
}

fn describe(status: &Value) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let list = |key: &str| status[key].as_array().into_iter().flatten();
    let (pid, folder, out) = (&status["pid"], text(&status["folder"]), text(&status["out"]));
    let heading = format!("process {pid} is watching {folder}; programs go to {out}");
    if list("parts").chain(list("jobs")).next().is_none() {
        return vec![heading, "it has no parts yet".to_owned()];
    }
    let mut table = Table::new(&["part", "state", "detail"]);
    for part in list("parts") {
        let (state, summary) = (text(&part["state"]), text(&part["summary"]));
        let (state, detail) = match state.as_str() {
            "done" => summary.split_once(": ").unwrap_or(("done", &summary)),
            "stuck" => ("not written", summary.as_str()),
            other => (other, ""),
        };
        table.row([&text(&part["name"]), state, detail]);
    }
    for job in list("jobs") {
        table.row([text(&job["name"]), text(&job["state"]), format!("job {}", job["job"])]);
    }
    [vec![heading], table.lines()].concat()
}
