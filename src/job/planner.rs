//! Runs one part through reading, forming and search.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use bendplan_formats::constraints::Constraints;
use bendplan_formats::drawing;
use bendplan_formats::sequence::{BendPlan, MachineRef, Status, Wire};

use super::files::{Files, file_name, within_top_folder};
use super::machines::{self, Machines};
use super::settings::Layer;
use super::solve::solve;
use super::timekeeper::Timekeeper;
use super::why_not::Impasse;
use super::{Error, LoadedMachine, Part, Plan, Progress, Settings, document, materials};
use crate::program::Witness;

const DEFAULT_TIME_LIMIT: f64 = 10.0;

/// How many other openings of a closed curve are tried.
pub(super) const MAX_OPENINGS: usize = 16;

/// Plans parts. It keeps machines loaded between them, and can be shared among threads.
#[derive(Debug)]
pub struct Planner {
    pub(super) flags: Layer,
    pub(super) machines: Machines,
}

/// A part file that has been read.
pub struct Request<'a> {
    pub path: &'a Path,
    pub bytes: &'a [u8],
    /// The highest folder whose settings apply.
    pub top_folder: &'a Path,
    /// Ends the search as the time limit does.
    pub cancelled: &'a dyn Fn() -> bool,
    /// Told ten times a second how a long search stands.
    pub progress: &'a dyn Fn(&Progress),
}

/// What one opening of a part came to.
struct Answer {
    plan: Plan,
    impasse: Option<Impasse>,
    /// Other places at which a closed curve may be opened.
    openings: Vec<[f64; 3]>,
    may_recover: bool,
}

impl Planner {
    /// Fails if a setting is out of range.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        Self::with_constraints(settings, Constraints::default())
    }

    pub(crate) fn with_constraints(settings: Settings, constraints: Constraints) -> Result<Self, Error> {
        Ok(Self { flags: Layer::from_flags(settings, constraints)?, machines: Machines::default() })
    }

    /// Plans the part file at `path`, with its sidecar's and its folder's settings.
    /// Bad input gives a plan whose status is [`Error`](super::Status::Error).
    pub fn plan(&self, path: impl AsRef<Path>) -> Plan {
        self.plan_until(path.as_ref(), &|| false, &|_| ())
    }

    pub(crate) fn plan_until(
        &self,
        path: &Path,
        cancelled: &dyn Fn() -> bool,
        progress: &dyn Fn(&Progress),
    ) -> Plan {
        match read_part(path) {
            Ok(bytes) => {
                let (path, top_folder) = &within_top_folder(path);
                let request = Request { path, bytes: &bytes, top_folder, cancelled, progress };
                self.answer(&request, &mut Files::default())
            }
            Err(error) => Plan::failed(path, &error),
        }
    }

    /// The verdict and, for a part with no sequence, its conflict and remedies.
    pub(crate) fn answer(&self, request: &Request, files: &mut Files) -> Plan {
        let clock = &mut Timekeeper::start(request);
        let Answer { mut plan, impasse, .. } = self.best_opening(request, clock, files);
        if let Some(impasse) = impasse.filter(|it| it.part.settings.constraints().remedies != Some(false)) {
            impasse.explain(&mut plan, &self.other_machines(&impasse.machine), clock);
        }
        Plan { effort: clock.effort, ..plan }
    }

    /// The collision that [`Self::answer`] shows for a part with no sequence, without the search for remedies.
    pub(crate) fn witness_for(&self, request: &Request) -> Option<Witness> {
        let clock = &mut Timekeeper::start(request);
        self.best_opening(request, clock, &mut Files::default()).impasse?.witness(clock)
    }

    /// A closed curve is tried at its other openings for a plain program, and only then for one with recovery.
    fn best_opening(&self, request: &Request, clock: &mut Timekeeper, files: &mut Files) -> Answer {
        let first = self.answer_with(&self.flags, request, clock, files);
        let best = first.plan.document.sequences.first();
        if best.is_some_and(|best| best.recoveries().is_empty()) {
            return first;
        }
        let opened = || first.openings.iter().take(MAX_OPENINGS).map(|&at| self.flags.opened_at(at));
        let with_recovery = opened().filter(|_| best.is_none() && first.may_recover);
        (opened().map(Layer::without_recovery).chain(with_recovery))
            .map(|flags| self.answer_with(&flags, request, clock, files))
            .find(|other| other.plan.document.status == Status::Ok)
            .unwrap_or(first)
    }

    fn answer_with(
        &self,
        flags: &Layer,
        request: &Request,
        clock: &mut Timekeeper,
        files: &mut Files,
    ) -> Answer {
        let (mut plan, mut openings) = (document::unanswered(request.path, Some(request.bytes)), Vec::new());
        let (mut corners, mut may_recover) = (Vec::new(), false);
        let result =
            Part::load(request.path, request.bytes, flags, request.top_folder, files).and_then(|mut part| {
                corners = part.corners();
                let constraints = part.settings.constraints();
                may_recover = constraints.recovery != Some(false);
                // Another opening numbers the bends differently.
                if !constraints.names_bends() {
                    openings = std::mem::take(&mut part.other_openings);
                }
                let seconds =
                    part.settings.first(|layer| layer.values.time_limit).unwrap_or(DEFAULT_TIME_LIMIT);
                clock.limit = Duration::from_secs_f64(seconds);
                self.fill(&mut plan, part, clock, files)
            });
        let impasse = result.unwrap_or_else(|error| {
            (plan.status, plan.searched, plan.sequences) = (Status::Error, None, Vec::new());
            plan.messages.push(document::error(&error));
            None
        });
        let plan = Plan { document: plan, effort: clock.effort, corners, witness: None };
        Answer { plan, impasse, openings, may_recover }
    }

    /// The built-in machines other than `own`, by name.
    fn other_machines(&self, own: &LoadedMachine) -> Vec<(&'static str, Arc<LoadedMachine>)> {
        let load = |name| Some((name, self.machines.load(name, &self.flags, &mut Files::default()).ok()?));
        machines::built_in_names().filter_map(load).filter(|(_, other)| other.sha256 != own.sha256).collect()
    }

    pub(crate) fn inspect(&self, path: &Path) -> Result<Part, Error> {
        load_part(path, &self.flags)
    }

    /// Loads what the flags name, so that a mistake shows before the first part arrives.
    pub(crate) fn check_flags(&self) -> Result<(), Error> {
        let (flags, files) = (&self.flags, &mut Files::default());
        flags.values.machine.as_ref().map(|name| self.machines.load(name, flags, files)).transpose()?;
        flags.values.material.as_ref().map(|name| materials::load(name, flags, files)).transpose()?;
        Ok(())
    }

    /// Adds to `plan` as things become known, so that a refusal still says what it was about.
    fn fill(
        &self,
        plan: &mut BendPlan,
        mut part: Part,
        clock: &mut Timekeeper,
        files: &mut Files,
    ) -> Result<Option<Impasse>, Error> {
        plan.wire = Some(Wire { diameter: part.diameter, material: part.material.clone() });
        let machine = self.machine_for(&mut part, files);
        plan.messages.extend(part.warnings.iter().map(document::warning));
        let machine = machine?;
        plan.messages.extend(machine.draft_warning().iter().map(document::warning));
        let spec = &machine.spec;
        plan.machine = Some(MachineRef {
            name: spec.name.clone(),
            sha256: machine.sha256.clone(),
            layout: Some(spec.into()),
        });

        machine.check_diameter(part.diameter).map_err(Error::of("wire-out-of-range", &plan.source.file))?;
        Ok(solve(plan, &part, &machine, clock)?.map(|dead_ends| Impasse { part, machine, dead_ends }))
    }

    fn machine_for(&self, part: &mut Part, files: &mut Files) -> Result<Arc<LoadedMachine>, Error> {
        let named = part.settings.first(|layer| Some((layer.values.machine.as_deref()?, layer)));
        let (name, source) = named.unwrap_or_else(|| {
            part.warnings.push(machines::assumed());
            (machines::DEFAULT, &self.flags)
        });
        self.machines.load(name, source, files)
    }
}

pub(super) fn load_part(path: &Path, flags: &Layer) -> Result<Part, Error> {
    let (path, top_folder) = &within_top_folder(path);
    Part::load(path, &read_part(path)?, flags, top_folder, &mut Files::default())
}

fn read_part(path: &Path) -> Result<Vec<u8>, Error> {
    Files::default().read(path, drawing::MAX_BYTES as u64).map_err(Error::of("bad-part", file_name(path)))
}
