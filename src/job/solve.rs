//! Forms a part, searches for its programs, and verifies each before it may be written.

use bendplan_formats::FormatError;
use bendplan_formats::sequence::{BendPlan, End, Level, Message};

use super::operator::Orders;
use super::timekeeper::Timekeeper;
use super::{Error, LoadedMachine, Part, document, explain};
use crate::collision::{Crossing, Scene};
use crate::machine::{Formed, Shop, form};
use crate::program::Bench;
use crate::search::{Problem, Rules, search};
use crate::wire::DEFAULT_TOLERANCE;

/// How far a program may be from the formed part that it was planned from, besides a pushed bend's own error.
const PLANNING_ERROR: f64 = 0.02;

pub fn solve(
    plan: &mut BendPlan,
    part: &Part,
    machine: &LoadedMachine,
    clock: &mut Timekeeper,
) -> Result<(), Error> {
    let name = plan.source.file.clone();
    let orders = part.orders(machine).map_err(Error::of("bad-constraints", &name))?;
    let shop = part.shop(&orders);
    let left_after_fitting = (part.tolerance() - part.fit_deviation).max(part.tolerance() / 4.0);
    let formed = form(&part.wire, &shop, left_after_fitting).map_err(Error::of("cannot-form", &name))?;
    let extrapolated = shop.check_springback(&formed).map_err(Error::of("cannot-form", &name))?;
    plan.messages.extend(formed.warnings.iter().chain(&extrapolated).map(document::warning));
    plan.part = Some(document::part(part, &formed, &shop));

    let scene = Scene { machine: &orders.machine, ..machine.scene(part.diameter) };
    let rules = Rules { crossings: crossings(&formed, &scene), ..orders.rules.clone() };
    // A pushed bend may come out as its strokes or as the true arc, so later moves must clear both.
    let pushed = formed.bends.iter().filter(|bend| bend.options.iter().any(|(_, kind)| kind.is_pushed()));
    let either_form = pushed.map(|bend| bend.error).fold(0.0, f64::max);
    let collider = Scene { diameter: scene.diameter + 2.0 * either_form, ..scene };
    let top = part.settings.first(|layer| layer.values.top).unwrap_or(1);
    let outcome = search(
        &Problem { shop: &shop, formed: &formed, rules: &rules, collider: &collider, top },
        |progress| clock.should_stop(progress),
    );
    clock.add(&outcome.progress);
    document::conclude(
        plan,
        outcome,
        &orders.machine,
        rules.objective,
        formed.deviation + part.fit_deviation,
        clock.remedy(),
    );

    let (wanted, tolerance) = (formed.wire.piece(), PLANNING_ERROR + 2.0 * either_form);
    let bench = Bench { scene, wanted: Some(&wanted), tolerance, measures_gaps: false };
    for (verified, sequence) in plan.sequences.iter().enumerate() {
        if verified > 0 && clock.has_overrun() {
            let text = format!("there was time to verify only {verified} of the orders: {}", clock.remedy());
            plan.messages.push(document::message(Level::Warning, "time-limit", text));
            plan.sequences.truncate(verified);
            break;
        }
        let verification = bench.verify(sequence);
        if let Some(fault) = &verification.fault {
            let problem = format!(
                "the planned program failed its own verification: {}",
                explain::fault(fault, &machine.spec)
            );
            return Err(Error::of("internal", &name)(FormatError::new(
                problem,
                "report this as a bug, with the part",
            )));
        }
        plan.messages.extend(verification.crossings.iter().map(|place| {
            let text =
                format!("wire rides over wire to close a loop, in {place} in sequence {}", sequence.rank);
            Message { bend: place.bend, ..document::message(Level::Warning, "rides-over", text) }
        }));
    }
    Ok(())
}

/// For each bend, whether it lies between two stretches that touch in the finished part.
fn crossings(formed: &Formed, scene: &Scene) -> Vec<Crossing> {
    let (piece, arcs) = (formed.wire.piece(), formed.wire.arcs(End::First));
    let spans = formed
        .bends
        .iter()
        .map(|bend| [piece.cut, arcs[bend.arcs.end - 1].start, arcs[bend.arcs.start].end()]);
    spans
        .map(
            |span| if scene.is_in_loop(&piece.shape, span) { Crossing::Allowed } else { Crossing::Forbidden },
        )
        .collect()
}

impl Part {
    pub(super) fn tolerance(&self) -> f64 {
        self.settings.first(|layer| layer.values.tolerance).unwrap_or(DEFAULT_TOLERANCE)
    }

    pub(super) fn orders(&self, machine: &LoadedMachine) -> Result<Orders, FormatError> {
        Orders::new(&self.settings.constraints(), &machine.spec, self.wire.bends.len())
    }

    pub(super) fn shop<'a>(&'a self, orders: &'a Orders) -> Shop<'a> {
        let Orders { machine, wishes, tail_correction, .. } = orders;
        Shop {
            machine,
            diameter: self.diameter,
            springback: &self.springback,
            wishes,
            tail_correction: *tail_correction,
        }
    }
}
