//! `bendplan submit`: has a running agent plan a part.

use std::path::{Path, PathBuf, absolute};

use bendplan_formats::Keyword;
use bendplan_formats::settings::{HANDS, SettingsFile};
use bendplan_plugin_host::{Client, watched_folder, write_atomically};
use clap::Args;
use serde_json::{Value, json};

use super::targets::unwritable;
use super::{Exit, Failure, messages, print, report};
use crate::Planner;

#[derive(Args)]
pub struct Arguments {
    /// A part file
    file: PathBuf,
    /// The agent's folder [default: the watched folder around FILE, else around the current one]
    #[arg(long, visible_alias = "dir", value_name = "DIR")]
    folder: Option<PathBuf>,
    /// Write the XML to this file [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Print the whole result as JSON, in place of the XML
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { file, folder, output, json }: Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let output = output.filter(|path| path != Path::new("-"));
    if let Some(target) = &output
        && bendplan_formats::drawing::is_part_file(&crate::job::file_name(target))
    {
        return Err(format!(
            "{} is named like a part, and could be one; give -o an .xml file",
            target.display()
        )
        .into());
    }
    let path = absolute(&file)?;
    let folder = folder
        .or_else(|| watched_folder(path.parent()?).or_else(|| watched_folder(Path::new("."))))
        .ok_or("neither the part nor the current folder lies in a watched folder; give --folder DIR")?;
    let params = json!({ "path": serde_json::to_value(path)?, "settings": settings(planner.flag_values())? });
    let mut client = Client::connect(&folder)?;
    let job = client.call("plan", params)?;
    let result = client.call("result", job)?;

    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let warnings =
        result["messages"].as_array().into_iter().flatten().filter(|each| each["level"] == "warning");
    let mut lines = vec![format!("{}: {}", file.display(), text(&result["summary"]))];
    let remedies = result["remedies"].as_array().into_iter().flatten();
    lines.extend(remedies.map(|remedy| format!("  try: {}", text(&remedy["text"]))));
    lines.extend(warnings.map(|warning| format!("  warning: {}", text(&warning["text"]))));
    report(&lines);
    if let Some(target) = &output {
        write_atomically(target, text(&result["xml"]).as_bytes())
            .map_err(|error| unwritable(target, &error))?;
    }
    if json {
        print(&format!("{result:#}\n"))?;
    } else if output.is_none() {
        print(&text(&result["xml"]))?;
    }
    Ok(match result["status"].as_str() {
        Some("ok") => Exit::Done,
        Some("infeasible" | "timeout") => Exit::NoSequence,
        _ => Exit::BadInput,
    })
}

/// The flags as the agent takes them. One that cannot be sent is refused, never dropped.
fn settings(flags: &SettingsFile) -> Result<Value, Failure> {
    let SettingsFile { reading, constraints, .. } = flags;
    let [feed, roll, turret] = constraints.weights;
    let mut sent = json!({
        "diameter": flags.diameter,
        "units": flags.units.map(|unit| unit.to_string()),
        "tolerance": flags.tolerance,
        "top": flags.top,
        "time_limit": flags.time_limit,
        "split_angle": flags.split_angle,
        "open_at": flags.open_at,
        "layer": reading.layer,
        "select": reading.select,
        "rotation": reading.left_handed.map(|is_left| HANDS[usize::from(is_left)]),
        "order": constraints.order,
        "before": constraints.before,
        "together": constraints.together,
        "start": constraints.start.map(Keyword::word),
        "retract": constraints.retract,
        "recovery": constraints.recovery,
        "remedies": constraints.remedies,
        "trim": constraints.trim,
        "weights": { "feed": feed, "roll": roll, "turret": turret },
        "objective": constraints.objective.map(Keyword::word),
    });
    let received = sent.as_object().map(messages::read_settings).transpose()?;
    if received != Some(SettingsFile { machine: None, material: None, ..flags.clone() }) {
        return Err(
            "one of these flags cannot be sent to an agent; put it in the part's sidecar, or use `plan`"
                .into(),
        );
    }
    // The agent runs in another folder.
    for (key, name) in [("machine", &flags.machine), ("material", &flags.material)] {
        let Some(name) = name else { continue };
        let is_file = !crate::job::is_built_in_machine(name) && Path::new(name).exists();
        sent[key] = if is_file { serde_json::to_value(absolute(name)?)? } else { json!(name) };
    }
    Ok(sent)
}
