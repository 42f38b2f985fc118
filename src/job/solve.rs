//! Forms a part, searches for its programs, and verifies each before it may be written.

use bendplan_formats::FormatError;
use bendplan_formats::sequence::{BendPlan, Level, Message};

use super::timekeeper::Timekeeper;
use super::workpiece::Workpiece;
use super::{Error, LoadedMachine, Part, document, explain};
use crate::search::{DeadEnd, Verdict};

/// Gives where the search got stuck, if the part has no sequence.
pub fn solve(
    plan: &mut BendPlan,
    part: &Part,
    machine: &LoadedMachine,
    clock: &mut Timekeeper,
) -> Result<Option<Vec<DeadEnd>>, Error> {
    let name = plan.source.file.clone();
    let workpiece = Workpiece::new(part, machine, &name)?;
    let (shop, formed) = (workpiece.shop(), &workpiece.formed);
    let extrapolated =
        shop.check_springback(formed, &part.validity).map_err(Error::of("cannot-form", &name))?;
    plan.messages.extend(formed.warnings.iter().chain(&extrapolated).map(document::warning));
    plan.messages.extend(beyond_tolerance(&workpiece));
    plan.part = Some(document::part(part, formed, &shop));

    let top = part.settings.first(|layer| layer.values.top).unwrap_or(1);
    let outcome = workpiece.search(top, |progress| clock.should_stop(progress));
    clock.add(&outcome.progress);
    document::conclude(plan, &outcome, &workpiece, clock.remedy());

    for (verified, sequence) in plan.sequences.iter().enumerate() {
        if verified > 0 && clock.has_overrun() {
            let text = format!("there was time to verify only {verified} of the orders: {}", clock.remedy());
            plan.messages.push(document::message(Level::Warning, "time-limit", text));
            plan.sequences.truncate(verified);
            break;
        }
        let verification = workpiece.verify(sequence);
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
        plan.messages.extend(verification.doubtful_return.map(|found| Message {
            bend: found.place.bend,
            body: explain::body_name(found.contact.hit, &machine.spec),
            ..document::warning(&explain::doubtful_return(&found, sequence.rank, &machine.spec))
        }));
    }
    Ok(if let Verdict::Infeasible(dead_ends) = outcome.verdict { Some(dead_ends) } else { None })
}

/// Whoever draws sharp corners expects them rounded, so that counts only against a tolerance that they have set.
fn beyond_tolerance(workpiece: &Workpiece) -> Option<Message> {
    let Workpiece { part, formed, .. } = workpiece;
    let sharp = part.wire.bends.iter().zip(&formed.bends).filter(|(drawn, _)| drawn.radius == 0.0);
    let cut_off =
        sharp.map(|(_, bend)| bend.drawn.radius * (1.0 / (bend.drawn.angle / 2.0).to_radians().cos() - 1.0));
    let rounding = cut_off.fold(0.0, f64::max);
    let is_set = part.settings.first(|layer| layer.values.tolerance).is_some();
    let (deviation, tolerance) = (workpiece.deviation(), part.tolerance());
    let remedy = if rounding > 0.0 {
        "draw its sharp corners with a former's radius"
    } else {
        "draw it with the formers' radii"
    };
    (deviation > tolerance + if is_set { 0.0 } else { rounding }).then(|| {
        let text = format!(
            "the part comes out {deviation:.3} mm from the drawing, beyond the tolerance of {tolerance} mm: \
             {remedy}, or raise --tolerance"
        );
        document::message(Level::Warning, "beyond-tolerance", text)
    })
}
