//! Runs one part through reading, forming and search.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bendplan_formats::sequence::{BendPlan, MachineRef, Wire};
use bendplan_formats::{FormatError, Warning, drawing};

use super::files::{Files, file_name, folder_of};
use super::machines::{self, Machines};
use super::settings::Layer;
use super::{Error, LoadedMachine, Part, Plan, Settings, document, materials};
use crate::machine::form;
use crate::search::search;

const DEFAULT_TIME_LIMIT: f64 = 10.0;

/// Plans parts. It keeps machines loaded between them, and can be shared among threads.
#[derive(Debug)]
pub struct Planner {
    flags: Layer,
    machines: Machines,
}

/// A part file that has been read.
pub struct Request<'a> {
    pub path: &'a Path,
    pub bytes: &'a [u8],
    /// The highest folder whose settings apply.
    pub top_folder: &'a Path,
    /// Ends the search as the time limit does.
    pub cancelled: &'a dyn Fn() -> bool,
}

impl Planner {
    /// Fails if a setting is out of range.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        Ok(Self { flags: Layer::from_flags(settings)?, machines: Machines::default() })
    }

    /// Plans the part file at `path`, with its sidecar's and its folder's settings.
    /// Bad input gives a plan whose status is [`Error`](super::Status::Error).
    pub fn plan(&self, path: impl AsRef<Path>) -> Plan {
        self.plan_until(path.as_ref(), &|| false)
    }

    pub(crate) fn plan_until(&self, path: &Path, cancelled: &dyn Fn() -> bool) -> Plan {
        match read_part(path) {
            Ok(bytes) => {
                let request = Request { path, bytes: &bytes, top_folder: folder_of(path), cancelled };
                self.answer(&request, &mut Files::default())
            }
            Err(error) => Plan::failed(path, &error),
        }
    }

    pub(crate) fn answer(&self, request: &Request, files: &mut Files) -> Plan {
        let mut plan = document::unanswered(request.path, Some(request.bytes));
        if let Err(error) = self.fill(&mut plan, request, files) {
            plan.messages.push(document::error(&error));
        }
        Plan(plan)
    }

    pub(crate) fn inspect(&self, path: &Path) -> Result<Part, Error> {
        Part::load(path, &read_part(path)?, &self.flags, folder_of(path), &mut Files::default())
    }

    /// Loads what the flags name, so that a mistake shows before the first part arrives.
    pub(crate) fn check_flags(&self) -> Result<(), Error> {
        let (flags, files) = (&self.flags, &mut Files::default());
        flags.values.machine.as_ref().map(|name| self.machines.load(name, flags, files)).transpose()?;
        flags.values.material.as_ref().map(|name| materials::load(name, flags, files)).transpose()?;
        Ok(())
    }

    /// Adds to `plan` as things become known, so that a refusal still says what it was about.
    fn fill(&self, plan: &mut BendPlan, request: &Request, files: &mut Files) -> Result<(), Error> {
        let mut part = Part::load(request.path, request.bytes, &self.flags, request.top_folder, files)?;
        plan.wire = Some(Wire { diameter: part.diameter, material: part.material.clone() });
        let machine = self.machine_for(&mut part, files);
        plan.messages.extend(part.warnings.iter().map(document::warning));
        let machine = machine?;
        let spec = &machine.spec;
        plan.machine = Some(MachineRef { name: spec.name.clone(), sha256: machine.sha256.clone() });

        let name = file_name(request.path);
        let stock = spec.wire_diameter;
        if !(stock.min..=stock.max).contains(&part.diameter) {
            let problem = format!(
                "a wire of {} mm is outside the range of the machine {}, {} to {} mm",
                part.diameter, spec.name, stock.min, stock.max
            );
            return Err(Error::of("wire-out-of-range", name)(FormatError::new(
                problem,
                "check --diameter and --machine",
            )));
        }
        let tolerance =
            part.settings.first(|layer| layer.values.tolerance).unwrap_or(crate::wire::DEFAULT_TOLERANCE);
        let formed = form(&part.wire, spec, part.diameter, &part.springback, tolerance)
            .map_err(Error::of("cannot-form", name))?;
        plan.messages.extend(formed.warnings.iter().map(document::warning));
        plan.part = Some(document::part(&part, &formed));

        let top = part.settings.first(|layer| layer.values.top).unwrap_or(1);
        let seconds = part.settings.first(|layer| layer.values.time_limit).unwrap_or(DEFAULT_TIME_LIMIT);
        let deadline = Instant::now() + Duration::from_secs_f64(seconds);
        let stop = || Instant::now() >= deadline || (request.cancelled)();
        let outcome = search(spec, &formed, &machine.scene(part.diameter), top, stop);
        document::conclude(plan, outcome, spec, &formed);
        Ok(())
    }

    fn machine_for(&self, part: &mut Part, files: &mut Files) -> Result<Arc<LoadedMachine>, Error> {
        let named = part.settings.first(|layer| Some((layer.values.machine.as_deref()?, layer)));
        let (name, source) = named.unwrap_or_else(|| {
            let text = format!("the built-in machine {} is assumed: set --machine", machines::DEFAULT);
            part.warnings.push(Warning::new("assumed-machine", text));
            (machines::DEFAULT, &self.flags)
        });
        self.machines.load(name, source, files)
    }
}

fn read_part(path: &Path) -> Result<Vec<u8>, Error> {
    Files::default().read(path, drawing::MAX_BYTES as u64).map_err(Error::of("bad-part", file_name(path)))
}
