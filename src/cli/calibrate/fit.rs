//! `bendplan calibrate fit`: measured angles to a material file.

use std::path::{Path, PathBuf};

use bendplan_formats::material::{self, Springback};
use clap::Args;
use serde_json::{Value, json};

use super::{as_word, former, is_free_for, warn, warnings_json};
use crate::Planner;
use crate::cli::table::{Table, counted, fixed, round, tidy};
use crate::cli::targets::{names_folder, save};
use crate::cli::terminal::plain;
use crate::cli::{Exit, Failure, print, report, show};
use crate::job::Files;
use crate::job::calibration::{Calibration, Fit};

#[derive(Args)]
pub struct Arguments {
    /// CSV, TSV or XLSX with the columns `executed` and `measured`
    table: PathBuf,
    /// The material file, a folder for it, or - for standard output [default: beside the table]
    #[arg(short, long, visible_alias = "out", value_name = "PATH")]
    output: Option<PathBuf>,
    /// The former's radius, if the table does not give it [default: the machine's smallest]
    #[arg(long, value_name = "MM", value_parser = former)]
    former: Option<f64>,
    /// Replace a material file that is already there
    #[arg(long)]
    force: bool,
    /// Print the fit as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let calibration = planner.calibrate(&arguments.table, arguments.former)?;
    let usual_name = format!("wire-{}mm-former-{}mm", tidy(calibration.diameter), calibration.former);
    let target = target(arguments, &usual_name)?;
    let stem = target.as_deref().and_then(Path::file_stem).map(|stem| plain(&stem.to_string_lossy()));
    let text =
        calibration.material_file(&stem.filter(|stem| !stem.trim().is_empty()).unwrap_or(usual_name))?;
    match (arguments.json, &target) {
        (true, _) => {}
        (false, Some(_)) => show(&as_text(&calibration))?,
        (false, None) => report(&as_text(&calibration)),
    }
    warn(&calibration.fit.warnings);
    if let Some(target) = &target {
        check_may_write(target, &text, arguments.force)?;
        save(target, &text)?;
    }
    match (arguments.json, &target) {
        (true, _) => print(&format!("{:#}\n", as_json(&calibration, target.as_deref())))?,
        (false, Some(target)) => report(&[format!("next: plan parts with --material {}", as_word(target))]),
        (false, None) => print(&text)?,
    }
    Ok(Exit::Done)
}

/// None for standard output.
fn target(Arguments { table, output, .. }: &Arguments, name: &str) -> Result<Option<PathBuf>, Failure> {
    let file = format!("{name}.toml");
    match output {
        None => Ok(Some(table.with_file_name(file))),
        Some(path) if path == Path::new("-") => Ok(None),
        Some(path) if names_folder(path) => Ok(Some(path.join(file))),
        Some(path) if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) => {
            Ok(Some(path.clone()))
        }
        Some(path) => {
            Err(format!("{}: a material file's name ends in .toml; change -o", path.display()).into())
        }
    }
}

/// Even `--force` replaces only a material, never a machine or settings.
fn check_may_write(target: &Path, text: &str, force: bool) -> Result<(), Failure> {
    if is_free_for(target, text) {
        return Ok(());
    }
    let held = Files::default().read(target, 1 << 20).and_then(|bytes| material::read(&bytes));
    let refusal = match held {
        Ok(_) if force => return Ok(()),
        Ok(_) => {
            "holds another material, so nothing is saved; add --force to replace it, or choose a name with -o"
        }
        Err(_) => "is there and is not a material file, so nothing is saved; choose another name with -o",
    };
    Err(format!("{} {refusal}", target.display()).into())
}

fn as_text(Calibration { fit, diameter, former, .. }: &Calibration) -> Vec<String> {
    let Fit { springback, angles: [low, high], points, rms, .. } = fit;
    let mut table = Table::new(&["line", "executed", "measured", "fitted", "residual", ""]);
    for point in points {
        let numbers =
            [point.executed, point.measured, point.fitted, point.residual()].map(|angle| fixed(angle, 2));
        let remark = point.is_outlier.then(|| "outlier".to_owned());
        table.row([point.line.to_string()].into_iter().chain(numbers).chain(remark));
    }
    let rule = match springback {
        Springback::Linear(line) => {
            let sign = if line.offset < 0.0 { '-' } else { '+' };
            format!("a line: executed = {} * angle {sign} {}", line.factor, line.offset.abs())
        }
        _ => "a table of the fitted angles, since a line fits badly".to_owned(),
    };
    let used = counted(points.iter().filter(|point| !point.is_outlier).count(), "reading");
    let summary = vec![
        String::new(),
        format!("The spring-back is {rule}"),
        format!("{used} scatter about it by {rms:.2} degrees (root mean square)"),
        format!(
            "It holds for {} mm wire on the {former} mm former, from {low:.1} to {high:.1} degrees",
            tidy(*diameter)
        ),
    ];
    [table.lines(), summary].concat()
}

/// Scripts rely on every name here: see `docs/calibration.md`.
fn as_json(Calibration { fit, diameter, former, .. }: &Calibration, written: Option<&Path>) -> Value {
    let readings = fit.points.iter().map(|point| {
        json!({
            "line": point.line,
            "executed": point.executed,
            "measured": tidy(point.measured),
            "fitted": round(point.fitted, 3),
            "residual": round(point.residual(), 3),
            "outlier": point.is_outlier,
        })
    });
    let mut object = json!({
        "output": written.map(Path::to_string_lossy),
        "diameter": diameter,
        "former": former,
        "springback": null,
        "measured": null,
        "angles": fit.angles,
        "rms": round(fit.rms, 3),
        "readings": readings.collect::<Value>(),
        "warnings": warnings_json(&fit.warnings),
    });
    match &fit.springback {
        Springback::Linear(line) => {
            object["springback"] = json!({ "factor": line.factor, "offset": line.offset })
        }
        Springback::Measured(rows) => {
            object["measured"] =
                rows.iter().map(|row| json!({ "executed": row.executed, "angle": row.angle })).collect();
        }
        Springback::Elastic { .. } => {}
    }
    object
}
