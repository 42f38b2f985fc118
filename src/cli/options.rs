//! The flags that all commands share.

use std::num::NonZeroUsize;

use bendplan_formats::settings::HANDS;
use clap::Args;

use super::constraints::ConstraintFlags;
use crate::{Error, Planner, Settings};

#[derive(Args)]
#[command(next_help_heading = "Settings")]
pub struct Options {
    /// twin-turret, desktop, desktop-one-way, or a machine file [default: twin-turret]
    #[arg(long, global = true, value_name = "NAME|FILE")]
    machine: Option<String>,
    /// A built-in material, or a material file [default: mild-steel]
    #[arg(long, global = true, value_name = "NAME|FILE")]
    material: Option<String>,
    /// The wire's diameter [default: 2]
    #[arg(long, global = true, value_name = "MM", value_parser = number)]
    diameter: Option<f64>,
    /// The unit of the part's coordinates: mm, cm, m or in [default: the file's, else mm]
    #[arg(long, global = true, value_name = "UNIT")]
    units: Option<String>,
    /// How far a former's radius may take the part from the drawing [default: 0.25]
    #[arg(long, global = true, value_name = "MM", value_parser = number)]
    tolerance: Option<f64>,
    /// Give the K cheapest distinct orders [default: 1]
    #[arg(long, global = true, value_name = "K")]
    top: Option<usize>,
    /// The longest search for one part [default: 10]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = number)]
    time_limit: Option<f64>,
    /// Split bends above this angle into joints in the D-H table [default: 160]
    #[arg(long, global = true, value_name = "DEGREES", value_parser = number)]
    split_angle: Option<f64>,
    /// Read only this layer of a drawing
    #[arg(long, global = true, value_name = "NAME")]
    layer: Option<String>,
    /// Which of a file's wires, or of a workbook's sheets, to take
    #[arg(long, global = true, value_name = "NAME|NUMBER")]
    select: Option<String>,
    /// The sense of positive rotation in an LRA or YBC table [default: right-handed]
    #[arg(long, global = true, value_name = "HAND", value_parser = HANDS)]
    rotation: Option<String>,
    /// Where the wire's ends meet on a closed curve [default: the middle of its longest straight]
    #[arg(long, global = true, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    open_at: Option<[f64; 3]>,
    /// How many parts to plan at once [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    constraints: ConstraintFlags,
}

impl Options {
    pub fn planner(&self) -> Result<Planner, Error> {
        let settings = Settings {
            machine: self.machine.clone(),
            material: self.material.clone(),
            diameter: self.diameter,
            units: self.units.clone(),
            tolerance: self.tolerance,
            top: self.top,
            time_limit: self.time_limit,
            split_angle: self.split_angle,
            open_at: self.open_at,
            layer: self.layer.clone(),
            select: self.select.clone(),
            left_handed: self.rotation.as_ref().map(|hand| hand == HANDS[1]),
        };
        Planner::with_constraints(settings, self.constraints.constraints())
    }

    pub fn threads(&self) -> usize {
        self.threads
            .map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
    }
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().map_err(|_| "give a number such as 2.5, with a point and without a unit")
}

fn point(text: &str) -> Result<[f64; 3], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("give three numbers, such as 40,0,0")
}
