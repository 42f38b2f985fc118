//! Holds the figures that an XML states against its moves, since a person may have edited either.

use bendplan_formats::Warning;
use bendplan_formats::sequence::{Move, Objective, Sequence};

use crate::collision::Scene;
use crate::program::{Action, Reading, Run, Tariff, Verification, run};

/// Just over the XML's rounding, so that an arm angle that is edited by a degree shows in the cycle time.
const SAME_SECONDS: f64 = 0.001;
const SAME_MILLIMETRES: f64 = 0.02;

/// Gives a sequence that is not as it was planned the figures of its moves, and says what is then in doubt.
pub fn correct(sequence: &mut Sequence, found: &Verification, scene: Scene) -> Vec<Warning> {
    let Some(cut_length) = found.cut_length else { return Vec::new() };
    let read = |reading| run(scene.machine, scene.diameter, sequence, reading);
    let (by_strokes, by_profiles) = (read(Reading::Strokes), read(Reading::Profiles));
    let travel = |objective| travel_price(&by_strokes, Tariff::new(scene.machine, objective, cut_length));
    let arms = by_profiles.events.iter().map(|event| event.action.arm_time(scene.machine));
    let cycle_time = travel(Objective::Time) + arms.sum::<f64>();
    let figures = [
        (sequence.cut_length, cut_length, SAME_MILLIMETRES),
        (sequence.cycle_time, cycle_time, SAME_SECONDS),
    ];
    let differs = |&(stated, real, slack): &(f64, f64, f64)| (stated - real).abs() > slack;
    if !figures.iter().any(differs) {
        return Vec::new();
    }
    // A figure that is left out reads as 0.
    let is_contradicted = figures.iter().any(|figure| figure.0 > 0.0 && differs(figure));
    let contradiction = is_contradicted.then(|| {
        let text = format!(
            "the moves in sequence {} cut {cut_length:.2} mm and take {cycle_time:.3} s, and the XML states \
             {:.2} mm and {:.3} s: if they were edited, check each `executed`, since spring-back is taken on trust",
            sequence.rank, sequence.cut_length, sequence.cycle_time
        );
        Warning::new("edited-program", text)
    });
    sequence.cost = sequence.order().len() as f64 + travel(Objective::Cost);
    sequence.deviation = sequence.deviation.max(found.deviation.unwrap_or(0.0));
    (sequence.cut_length, sequence.cycle_time, sequence.optimal) = (cut_length, cycle_time, false);
    contradiction.into_iter().chain(short_stroke(sequence)).collect()
}

fn travel_price(run: &Run, tariff: Tariff) -> f64 {
    let prices = run.events.iter().map(|event| match event.action {
        Action::Travel(axis, to) => tariff.price(axis, to - event.pose.get(axis)),
        Action::Stroke(..) | Action::Push(..) => 0.0,
    });
    prices.sum()
}

/// No fault, since a correction for an arm whose zero is off can have this effect.
fn short_stroke(sequence: &Sequence) -> Option<Warning> {
    sequence.moves().zip(1..).find_map(|(step, number)| match step {
        Move::Bend { angle, executed, .. } if executed.abs() < angle.abs() => {
            let text = format!(
                "move {number} in sequence {} turns the arm to {executed} degrees, and wire springs back, \
                 not on to {angle}: check its `executed`",
                sequence.rank
            );
            Some(Warning::new("short-stroke", text))
        }
        _ => None,
    })
}
