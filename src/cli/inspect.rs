//! `bendplan inspect`: a part as LRA and D-H tables.

use std::path::PathBuf;

use bendplan_formats::material::{Springback, Validity};
use clap::Args;
use serde::Serialize;

use super::table::{Table, counted, fixed, tidy};
use super::{Exit, Failure, print, report, show};
use crate::Planner;
use crate::job::{Part, operator};
use crate::search::candidate_orders;
use crate::wire::{DhChain, executed_angle};

#[derive(Args)]
pub struct Arguments {
    /// A part file
    file: PathBuf,
    /// Print JSON, which is itself a part file
    #[arg(long)]
    json: bool,
}

/// The JSON output. Settings that were only assumed are left out, so that they stay assumptions.
#[derive(Serialize)]
struct Inspection<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diameter: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    material: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    springback: Option<Line>,
    points: Vec<[f64; 3]>,
    radius: Vec<f64>,
    length: f64,
    deviation: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    openings: Vec<[f64; 3]>,
    bends: Vec<LraRow>,
    lead: f64,
    joints: Vec<DhRow>,
    /// Null if there are too many for a number.
    orders: f64,
    warnings: Vec<Remark<'a>>,
}

#[derive(Serialize)]
struct Line {
    factor: f64,
    offset: f64,
}

#[derive(Serialize)]
struct LraRow {
    straight: f64,
    rotation: f64,
    angle: f64,
    radius: f64,
}

#[derive(Serialize)]
struct DhRow {
    bend: usize,
    a: f64,
    alpha: f64,
    d: f64,
    theta: f64,
    /// Null where it depends on the former, or the material would take no set.
    executed: Option<f64>,
    radius: f64,
}

#[derive(Serialize)]
struct Remark<'a> {
    code: &'a str,
    text: &'a str,
}

pub fn run(arguments: &Arguments, planner: &Planner) -> Result<Exit, Failure> {
    let part = planner.inspect(&arguments.file)?;
    let rules = operator::rules(&part.settings.constraints(), part.wire.bends.len())
        .map_err(|fault| format!("{}: {fault}", arguments.file.display()))?;
    let inspection = inspect(&part, candidate_orders(&part.wire, &rules.groups));
    for warning in &part.warnings {
        report(&[format!("warning: {}", warning.text)]);
    }
    if arguments.json {
        print(&(serde_json::to_string_pretty(&inspection)? + "\n"))?;
    } else {
        show(&tables(&inspection, &part))?;
    }
    Ok(Exit::Done)
}

fn inspect(part: &Part, orders: f64) -> Inspection<'_> {
    let chain = DhChain::new(&part.wire, part.split_angle);
    let bends = part.wire.bends.iter().map(|bend| LraRow {
        straight: tidy(bend.straight),
        rotation: tidy(bend.rotation),
        angle: tidy(bend.angle),
        radius: tidy(bend.radius),
    });
    let joints = chain.joints.iter().map(|joint| {
        let bend = &part.wire.bends[joint.bend];
        let executed = executed_angle(&part.springback, bend.angle, bend.radius, part.diameter);
        DhRow {
            bend: joint.bend + 1,
            a: tidy(joint.a),
            alpha: tidy(joint.alpha),
            d: 0.0,
            theta: tidy(joint.theta),
            executed: executed.map(|executed| tidy(joint.theta * executed / bend.angle)),
            radius: tidy(joint.radius),
        }
    });
    let source = part.settings.springback_source();
    Inspection {
        name: part.name.as_deref(),
        diameter: part.settings.first(|layer| layer.values.diameter).map(tidy),
        material: source.and_then(|layer| layer.values.material.as_deref()),
        springback: match part.springback {
            // A rule with limits stays in its file, since here it would shed them.
            Springback::Linear(line) if part.validity == Validity::default() => {
                Some(Line { factor: line.factor, offset: line.offset })
            }
            _ => None,
        },
        points: chain.points().iter().map(|point| point.map(tidy).into()).collect(),
        radius: chain.joints.iter().map(|joint| tidy(joint.radius)).collect(),
        length: tidy(part.wire.length()),
        deviation: tidy(part.fit_deviation),
        openings: part.other_openings.iter().map(|point| point.map(tidy)).collect(),
        bends: bends.collect(),
        lead: tidy(chain.lead),
        joints: joints.collect(),
        orders,
        warnings: part
            .warnings
            .iter()
            .map(|warning| Remark { code: warning.code, text: &warning.text })
            .collect(),
    }
}

/// The reader of bend tables knows these headings, so the text can be planned as a part.
fn tables(inspection: &Inspection, part: &Part) -> Vec<String> {
    let mut lines = Vec::from_iter(inspection.name.map(str::to_owned));
    let material = part.material.as_ref().map_or(String::new(), |name| format!(" {name}"));
    let (bends, length) = (counted(inspection.bends.len(), "bend"), inspection.length);
    lines.push(format!("{bends}, {length:.3} mm of {} mm{material} wire", tidy(part.diameter)));
    if inspection.deviation >= 0.0005 {
        lines.push(format!("fitted within {:.3} mm of the file's points", inspection.deviation));
    }
    if (2.0..1e15).contains(&inspection.orders) {
        lines.push(format!("{} candidate orders from the first end", inspection.orders));
    }

    let mut lra = Table::new(&["bend", "straight", "rotation", "angle", "radius"]);
    for (index, row) in inspection.bends.iter().enumerate() {
        let cells = [row.straight, row.rotation, row.angle, row.radius].map(|value| fixed(value, 3));
        lra.row([(index + 1).to_string()].into_iter().chain(cells));
    }
    lra.row(["end", &fixed(part.wire.tail, 3)]);
    lines.extend([String::new(), "LRA (mm, degrees)".to_owned()]);
    lines.extend(lra.lines());

    let mut dh = Table::new(&["bend", "a", "alpha", "d", "theta", "executed", "radius"]);
    for row in &inspection.joints {
        let link = [row.a, row.alpha, row.d, row.theta].map(|value| fixed(value, 3));
        let executed = row.executed.map_or("-".to_owned(), |executed| fixed(executed, 3));
        dh.row([row.bend.to_string()].into_iter().chain(link).chain([executed, fixed(row.radius, 3)]));
    }
    lines.extend([String::new(), format!("D-H, after a lead of {:.3} mm", inspection.lead)]);
    lines.extend(dh.lines());
    lines
}
