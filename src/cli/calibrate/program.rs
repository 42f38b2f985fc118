//! `bendplan calibrate program`: the test bends, and the table to fill in.

use std::path::{Path, PathBuf};

use bendplan_formats::{calibration, sequence};
use clap::Args;
use serde_json::{Value, json};

use super::{as_word, former, is_free_for, warn, warnings_json};
use crate::Planner;
use crate::cli::table::{Table, counted, tidy};
use crate::cli::targets::save;
use crate::cli::{Exit, Failure, print, report, show};
use crate::job::calibration::{TestBends, Wishes};

const TABLE: &str = "measurements.csv";
const MOST_ANGLES: usize = 60;

#[derive(Args)]
pub struct Arguments {
    /// The folder for the programs and the table
    #[arg(short, long, visible_alias = "out", value_name = "DIR", default_value = "calibration")]
    output: PathBuf,
    /// The tool to bend on [default: the first that has the former]
    // It stands in for the shared `--tool BEND=TOOL`, and so must have that flag's type.
    #[arg(long, value_name = "NAME", value_parser = |name: &str| Ok::<_, String>((1_usize, name.to_owned())))]
    tool: Option<(usize, String)>,
    /// The former's radius, as in the machine file [default: the smallest]
    #[arg(long, value_name = "MM", value_parser = former)]
    former: Option<f64>,
    /// How far the arm goes in each test bend [default: up to twelve, from 10 to 180]
    #[arg(long, value_name = "DEGREES,...", value_delimiter = ',', value_parser = angle)]
    angles: Vec<f64>,
    /// Print what was written as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let Arguments { output, tool, former, angles, json } = arguments;
    if angles.len() > MOST_ANGLES {
        return Err(
            format!("--angles lists more than {MOST_ANGLES}; run the program again for repeats").into()
        );
    }
    if output == Path::new("-") || output.is_file() || output.extension() == Some("xml".as_ref()) {
        return Err(
            format!("{}: a program and a table are written; give -o a folder", output.display()).into()
        );
    }
    let tool = tool.as_ref().map(|(_, name)| name.as_str());
    let tests = planner.test_bends(&Wishes { tool, former: *former, angles })?;
    let programs: Vec<PathBuf> =
        (1..=tests.strips.len()).map(|number| output.join(format!("strip-{number}.xml"))).collect();
    let table = output.join(TABLE);
    let strips: Vec<&[f64]> = tests.strips.iter().map(|strip| &strip.angles[..]).collect();
    let texts = tests.strips.iter().map(|strip| sequence::write(&strip.plan));
    let mut files: Vec<(&PathBuf, String)> = programs.iter().zip(texts).collect();
    files.push((&table, calibration::blank_sheet(&strips, tests.diameter, tests.former)));
    // Even a blank table may be the only record of strips that have been bent.
    if let Some((taken, _)) = files.iter().rfind(|(path, text)| !is_free_for(path, text)) {
        let remedy = "choose another folder with -o, or delete that one";
        return Err(
            format!("{} is from another calibration, or was edited; {remedy}", taken.display()).into()
        );
    }
    warn(&tests.warnings);
    files.iter().try_for_each(|(path, text)| save(path, text))?;
    if *json {
        print(&format!("{:#}\n", as_json(&tests, &programs, &table)))?;
    } else {
        show(&as_text(&tests))?;
        report(&[
            "next: post and run each program, write each bend's angle into the table, and then".to_owned(),
            format!("  bendplan calibrate fit {}", as_word(&table)),
        ]);
    }
    Ok(Exit::Done)
}

fn as_text(tests: &TestBends) -> Vec<String> {
    let TestBends { machine, tool, former, diameter, strips, .. } = tests;
    let mut table = Table::new(&["strip", "arm angles from the tip, degrees"]);
    for (index, strip) in strips.iter().enumerate() {
        let angles: Vec<String> = strip.angles.iter().map(f64::to_string).collect();
        table.row([(index + 1).to_string(), angles.join(", ")]);
    }
    let bends = counted(strips.iter().map(|strip| strip.angles.len()).sum(), "test bend");
    let heading = format!(
        "{bends} in {} mm wire, on the {former} mm former of {machine}'s tool {tool}",
        tidy(*diameter)
    );
    [vec![heading], table.lines()].concat()
}

/// Scripts rely on every name here: see `docs/calibration.md`.
fn as_json(tests: &TestBends, programs: &[PathBuf], table: &Path) -> Value {
    let strips = tests.strips.iter().zip(programs);
    let strips =
        strips.map(|(strip, path)| json!({ "output": path.to_string_lossy(), "executed": strip.angles }));
    json!({
        "machine": tests.machine,
        "tool": tests.tool,
        "former": tests.former,
        "diameter": tests.diameter,
        "strips": strips.collect::<Value>(),
        "table": table.to_string_lossy(),
        "warnings": warnings_json(&tests.warnings),
    })
}

fn angle(text: &str) -> Result<f64, &'static str> {
    let angle = text.trim().parse().ok().filter(|angle| (1.0..=360.0).contains(angle));
    angle.ok_or("give degrees from 1 to 360, with commas between them")
}
