//! The machine, wire and former that a calibration is for.

use std::path::Path;
use std::sync::Arc;

use bendplan_formats::machine::Tool;
use bendplan_formats::settings::SettingsFile;
use bendplan_formats::{FormatError, Warning, spelling};

use crate::job::files::Files;
use crate::job::part::DEFAULT_DIAMETER;
use crate::job::settings::Layers;
use crate::job::{Error, LoadedMachine, Planner, machines};

/// The flags, with the current folder's settings where they say nothing. Paths in both start from there.
pub struct Setup<'a> {
    planner: &'a Planner,
    pub values: SettingsFile,
    pub warnings: Vec<Warning>,
}

impl<'a> Setup<'a> {
    pub fn new(planner: &'a Planner) -> Result<Self, Error> {
        let (flags, here) = (&planner.flags.values, Path::new("."));
        let folder = Layers::of_folders(here, here, &mut Files::default())?;
        let folder = folder.first(|layer| Some(layer.values.clone())).unwrap_or_default();
        let stock = if flags.material.is_some() { flags } else { &folder };
        let values = SettingsFile {
            machine: flags.machine.clone().or_else(|| folder.machine.clone()),
            material: stock.material.clone(),
            springback: stock.springback,
            diameter: flags.diameter.or(folder.diameter),
            time_limit: flags.time_limit.or(folder.time_limit),
            ..SettingsFile::default()
        };
        Ok(Self { planner, values, warnings: Vec::new() })
    }

    pub fn machine(&mut self) -> Result<Arc<LoadedMachine>, Error> {
        let name = self.values.machine.get_or_insert_with(|| {
            self.warnings.push(machines::assumed());
            machines::DEFAULT.to_owned()
        });
        self.planner.machine(Some(name))
    }

    pub fn diameter(&mut self) -> f64 {
        *self.values.diameter.get_or_insert_with(|| {
            let text = format!("a wire diameter of {DEFAULT_DIAMETER} mm is assumed: set --diameter");
            self.warnings.push(Warning::new("assumed-diameter", text));
            DEFAULT_DIAMETER
        })
    }

    /// The first tool with this former, or else with the smallest one, which sharp corners are bent on.
    pub fn tooling(&mut self, tool: Option<&str>, former: Option<f64>) -> Result<(Tool, f64), Error> {
        let machine = self.machine()?;
        let (spec, error) = (&machine.spec, Error::of("bad-settings", "options"));
        let tools: Vec<&Tool> =
            spec.tools.iter().filter(|each| tool.is_none_or(|name| each.name == name)).collect();
        if let (Some(name), []) = (tool, &tools[..]) {
            let names: Vec<&str> = spec.tools.iter().map(|tool| tool.name.as_str()).collect();
            let remedy = spelling::with_guess(name, &names, &format!("name one of {}", names.join(", ")));
            return Err(error(FormatError::new(
                format!("the machine {} has no tool `{name}`", spec.name),
                remedy,
            )));
        }
        let mut formers: Vec<f64> = tools.iter().flat_map(|tool| tool.formers.iter().copied()).collect();
        formers.sort_by(f64::total_cmp);
        formers.dedup();
        let wanted = former.or(formers.first().copied()).unwrap_or_default();
        let offered = formers.iter().map(f64::to_string).collect::<Vec<_>>().join(" or ");
        if former.is_none() && formers.len() > 1 {
            let text = format!("the former of radius {wanted} mm is assumed: set --former to {offered}");
            self.warnings.push(Warning::new("assumed-former", text));
        }
        let with_former = |tool: &&Tool| {
            Some(((*tool).clone(), tool.formers.iter().copied().find(|own| (own - wanted).abs() < 0.005)?))
        };
        tools.iter().find_map(with_former).ok_or_else(|| {
            let owner =
                tool.map_or(format!("the machine {}", spec.name), |name| format!("the tool `{name}`"));
            let problem = format!("{owner} has no former of radius {wanted} mm");
            error(FormatError::new(problem, format!("set --former to {offered}")))
        })
    }
}
