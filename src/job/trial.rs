//! Gathers what a written program is to be verified against: its machine, its wire and its part.

use std::path::Path;
use std::sync::Arc;

use bendplan_formats::sequence::{self, BendPlan};
use bendplan_formats::{FormatError, Warning};

use super::files::{Files, file_name};
use super::planner::{MAX_OPENINGS, load_part};
use super::settings::Layer;
use super::{Error, LoadedMachine, Part, Planner, claims, explain, machines};
use crate::machine::with_corners_rounded;
use crate::program::{Bench, Verification};
use crate::wire::{DEFAULT_TOLERANCE, Wire};

/// Covers the XML's rounding.
const ROUNDING: f64 = 0.02;

/// A sequence XML, run on its machine.
pub struct Trial {
    /// With the figures of its moves, whatever the XML states.
    pub plan: BendPlan,
    pub machine: Arc<LoadedMachine>,
    /// Known if there are sequences.
    pub diameter: Option<f64>,
    /// One for each sequence.
    pub verifications: Vec<Verification>,
    pub warnings: Vec<Warning>,
}

/// What a program's wire is compared with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standard {
    /// The part file if there is one, or else the part that the XML describes.
    PartFile,
    /// The part that the XML describes, as loosely as when it was planned from this very part file.
    OwnPart,
}

impl Trial {
    /// Whether its machine's files are those that the XML was planned for.
    pub(super) fn is_as_planned(&self) -> bool {
        self.plan.machine.as_ref().is_some_and(|planned| planned.sha256 == self.machine.sha256)
    }
}

impl Planner {
    /// Verifies the XML at `path` against the part file, or else against the part that the XML itself describes.
    pub(crate) fn verify(&self, path: &Path, part_path: Option<&Path>) -> Result<Trial, Error> {
        let bytes = Files::default().read(path, sequence::MAX_BYTES);
        let plan =
            bytes.and_then(|bytes| sequence::read(&bytes)).map_err(Error::of("bad-plan", path.display()))?;
        let part = part_path.map(|part| self.opened_as_planned(&plan, |flags| load_part(part, flags)));
        self.try_out(path, plan, part.transpose()?.as_mut().zip(part_path), Standard::PartFile)
    }

    pub(super) fn try_out(
        &self,
        path: &Path,
        mut plan: BendPlan,
        part: Option<(&mut Part, &Path)>,
        standard: Standard,
    ) -> Result<Trial, Error> {
        let error = Error::of("bad-plan", path.display());
        let mut warnings = Vec::new();
        let machine = self.machine_of(path, &plan, part.as_ref().map(|(part, _)| &**part), &mut warnings)?;
        let diameter = self.flags.values.diameter.or(plan.wire.as_ref().map(|wire| wire.diameter));
        if plan.sequences.is_empty() {
            return Ok(Trial { plan, machine, diameter, verifications: Vec::new(), warnings });
        }
        let diameter = diameter.ok_or_else(|| {
            error(FormatError::new("the XML has no <wire diameter>", "add it, or set --diameter"))
        })?;
        machine.check_diameter(diameter).map_err(&error)?;

        let described = plan.part.as_ref().map(|part| Wire::from_joints(part.lead, &part.joints));
        let (wanted, tolerance) = match part {
            // A pushed bend's two forms may lie on either side of it.
            Some((part, _)) if standard == Standard::OwnPart && described.is_some() => {
                (described, 2.0 * part.tolerance() + ROUNDING)
            }
            Some((part, path)) => {
                part.diameter = diameter;
                let (wire, tolerance) =
                    as_meant(part, &machine).map_err(Error::of("bad-part", file_name(path)))?;
                (Some(wire), tolerance)
            }
            None => (described, self.flags.values.tolerance.unwrap_or(DEFAULT_TOLERANCE)),
        };
        if wanted.is_none() {
            warnings.push(Warning::new(
                "no-part",
                "the XML describes no part, so the shape is not checked: set --part",
            ));
        }
        let wanted = wanted.map(|wire| wire.piece());
        let bench =
            Bench { scene: machine.scene(diameter), wanted: wanted.as_ref(), tolerance, measures_gaps: true };
        let verifications: Vec<_> = plan.sequences.iter().map(|sequence| bench.verify(sequence)).collect();
        warnings.extend(plan.sequences.iter().zip(&verifications).filter_map(|(sequence, found)| {
            Some(explain::doubtful_return(&found.doubtful_return?, sequence.rank, &machine.spec))
        }));
        for (sequence, found) in plan.sequences.iter_mut().zip(&verifications) {
            warnings.extend(claims::correct(sequence, found, bench.scene));
        }
        Ok(Trial { plan, machine, diameter: Some(diameter), verifications, warnings })
    }

    /// The part that `load` gives. A closed curve is opened where it comes nearest to the part that the XML describes.
    pub(super) fn opened_as_planned(
        &self,
        plan: &BendPlan,
        load: impl Fn(&Layer) -> Result<Part, Error>,
    ) -> Result<Part, Error> {
        let first = load(&self.flags)?;
        let Some(planned) = &plan.part else { return Ok(first) };
        let planned = Wire::from_joints(planned.lead, &planned.joints).piece();
        let distance = |part: &Part| part.wire.piece().drift(&planned, false);
        let others = first.other_openings.clone().into_iter().take(MAX_OPENINGS);
        let others = others.filter_map(|at| load(&self.flags.opened_at(at)).ok());
        Ok(others.fold(first, |best, other| if distance(&other) < distance(&best) { other } else { best }))
    }

    /// The machine of the flags or the part's settings, or else the built-in one that the XML names.
    fn machine_of(
        &self,
        path: &Path,
        plan: &BendPlan,
        part: Option<&Part>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Arc<LoadedMachine>, Error> {
        let settings = part
            .and_then(|part| part.settings.first(|layer| layer.values.machine.is_some().then_some(layer)));
        let source = settings.unwrap_or(&self.flags);
        let name = match (&source.values.machine, &plan.machine) {
            (Some(name), _) => name,
            (None, Some(planned)) if machines::is_built_in(&planned.name) => &planned.name,
            (None, Some(planned)) => {
                let problem =
                    format!("it was planned for the machine {}, which is not built in", planned.name);
                return Err(Error::of("bad-plan", path.display())(FormatError::new(
                    problem,
                    "give its file with --machine",
                )));
            }
            (None, None) => {
                warnings.push(machines::assumed());
                machines::DEFAULT
            }
        };
        let machine = self.machines.load(name, source, &mut Files::default())?;
        warnings.extend(machine.draft_warning());
        if let Some(planned) = plan.machine.as_ref().filter(|planned| planned.sha256 != machine.sha256) {
            let text =
                format!("it was planned for {}, whose files were not those of this machine", planned.name);
            warnings.push(Warning::new("other-machine", text));
        }
        Ok(machine)
    }
}

/// The part with its sharp corners rounded as the planner would, and how far from it a program may be.
fn as_meant(part: &Part, machine: &LoadedMachine) -> Result<(Wire, f64), FormatError> {
    let orders = part.orders(machine)?;
    let shop = part.shop(&orders);
    let smallest =
        |index: usize| shop.radii(index, part.wire.bends[index].radius).first().copied().unwrap_or(0.0);
    let corrections: f64 = shop.wishes.iter().map(|wish| wish.length_correction.abs()).sum();
    Ok((
        with_corners_rounded(&part.wire, smallest)?,
        part.tolerance() + corrections + shop.tail_correction.abs(),
    ))
}
