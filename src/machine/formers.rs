//! Fits a drawn wire to the radii that the machine's formers give.

use bendplan_formats::machine::{MachineFile, Tool};
use bendplan_formats::material::Springback;
use bendplan_formats::{FormatError, Warning};

use super::{EPSILON, within};
use crate::wire::{self, Bend, DEFAULT_SPLIT_ANGLE, ROUNDING, Wire, executed_angle, is_measured, setback};

/// The most strokes that one arc is shared among when it is beyond a tool's range.
const MAX_STROKES: usize = 64;

/// A part as this machine will make it.
#[derive(Debug, Clone)]
pub struct Formed {
    /// With the formers' radii.
    pub wire: Wire,
    /// For each bend, the ways to make it. There may be none.
    pub methods: Vec<Vec<Method>>,
    /// For each bend, the angle under load if it is made in one stroke.
    pub executed: Vec<f64>,
    /// The greatest distance from the drawing.
    pub deviation: f64,
    pub warnings: Vec<Warning>,
}

/// One tool, turning one way, in equal strokes.
#[derive(Debug, Clone, Copy)]
pub struct Method {
    pub tool: usize,
    /// +1 or -1, about the head's Z.
    pub sign: f64,
    pub strokes: usize,
    /// The magnitude of each stroke under load.
    pub executed: f64,
}

/// Chooses each bend's former and strokes, or says why the machine cannot make the part within `tolerance`.
pub fn form(
    drawn: &Wire,
    machine: &MachineFile,
    diameter: f64,
    springback: &Springback,
    tolerance: f64,
) -> Result<Formed, FormatError> {
    let mut radii: Vec<f64> =
        machine.tools.iter().flat_map(|tool| &tool.formers).map(|former| former + diameter / 2.0).collect();
    radii.sort_by(f64::total_cmp);
    radii.dedup();
    let (wire, mut warnings) = on_formers(drawn, &radii, tolerance)?;
    let (mut methods, mut executed) = (Vec::new(), Vec::new());
    for (index, bend) in wire.bends.iter().enumerate() {
        let loaded = |angle| executed_angle(springback, angle, bend.radius, diameter);
        executed.push(loaded(bend.angle).ok_or_else(|| {
            let problem = format!(
                "no stroke leaves the {:.2} degrees of bend {} on a radius of {} mm in this material",
                bend.angle,
                index + 1,
                bend.radius
            );
            FormatError::new(problem, "check the material and its spring-back").at(&bend.place)
        })?);
        let has_former =
            |tool: &Tool| tool.formers.iter().any(|f| (f + diameter / 2.0 - bend.radius).abs() < EPSILON);
        let ways: Vec<Method> = (machine.tools.iter().enumerate())
            .filter(|(_, tool)| has_former(tool))
            .flat_map(|(tool, spec)| {
                [1.0, -1.0].map(|sign| fewest_strokes(tool, spec, sign, bend.angle, loaded))
            })
            .flatten()
            .collect();
        if ways.iter().any(|way| !is_measured(springback, bend.angle / way.strokes as f64)) {
            let text =
                format!("bend {} lies outside the material's measured angles: try it first", index + 1);
            warnings.push(Warning::new("springback-extrapolated", text));
        }
        methods.push(ways);
    }
    Ok(Formed { deviation: wire::deviation(drawn, &wire), wire, methods, executed, warnings })
}

fn fewest_strokes(
    tool: usize,
    spec: &Tool,
    sign: f64,
    angle: f64,
    loaded: impl Fn(f64) -> Option<f64>,
) -> Option<Method> {
    (1..=MAX_STROKES).find_map(|strokes| {
        let executed = loaded(angle / strokes as f64)?;
        within(spec.range, sign * executed).then_some(Method { tool, sign, strokes, executed })
    })
}

/// `radii` are in rising order.
fn on_formers(drawn: &Wire, radii: &[f64], tolerance: f64) -> Result<(Wire, Vec<Warning>), FormatError> {
    let smallest = radii[0];
    let nearest = |bend: &Bend| {
        let miss = |radius: &f64| (radius - bend.radius).abs();
        radii.iter().copied().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(smallest)
    };
    // Rounding a tight corner leaves its legs in place, so it is exempt from the tolerance. Widening a U does not.
    let is_tight = |bend: &Bend| bend.radius < smallest && bend.joint_count(DEFAULT_SPLIT_ANGLE) == 1;
    let held = with_radii(drawn, |bend| if is_tight(bend) { bend.radius } else { nearest(bend) });
    let deviation = wire::deviation(drawn, &held);
    let strain =
        |bend: &Bend| if is_tight(bend) { 0.0 } else { (nearest(bend) - bend.radius).abs() * bend.angle };
    let worst = drawn.bends.iter().enumerate().rev().max_by(|a, b| strain(a.1).total_cmp(&strain(b.1)));
    if let Some((index, bend)) = worst.filter(|_| deviation > tolerance) {
        let offered: Vec<String> = radii.iter().map(|radius| format!("{radius:.3}")).collect();
        let problem = format!(
            "no former gives the radius of {:.3} mm of bend {}: the nearest leaves the part {deviation:.3} mm \
             from the drawing, beyond the tolerance of {tolerance} mm",
            bend.radius,
            index + 1
        );
        let remedy = format!("draw it with a radius of {} mm, or raise --tolerance", offered.join(" or "));
        return Err(FormatError::new(problem, remedy).at(&bend.place));
    }
    let mut wire = with_radii(drawn, nearest);
    close_up_straights(&mut wire)?;
    let warnings = (drawn.bends.iter().enumerate())
        .filter(|(_, bend)| bend.radius > 0.0 && bend.radius < smallest - ROUNDING)
        .map(|(index, bend)| {
            let text = format!(
                "bend {} is drawn with a radius of {:.3} mm and is bent on the smallest former, to {smallest:.3} mm",
                index + 1,
                bend.radius
            );
            Warning::new("radius-enlarged", text)
        });
    Ok((wire, warnings.collect()))
}

/// Changes radii and keeps the corner points. Straights may come out negative.
fn with_radii(drawn: &Wire, radius_of: impl Fn(&Bend) -> f64) -> Wire {
    let mut wire = drawn.clone();
    for (index, bend) in drawn.bends.iter().enumerate() {
        let radius = radius_of(bend);
        let gain = setback(bend.radius - radius, bend.angle / bend.joint_count(DEFAULT_SPLIT_ANGLE) as f64);
        wire.bends[index].radius = radius;
        wire.bends[index].straight += gain;
        *wire.straight_after(index) += gain;
    }
    wire
}

fn close_up_straights(wire: &mut Wire) -> Result<(), FormatError> {
    let count = wire.bends.len();
    for leg in 0..=count {
        let straight = if leg == count { &mut wire.tail } else { &mut wire.bends[leg].straight };
        let shortfall = -*straight;
        *straight = straight.max(0.0);
        if shortfall > ROUNDING {
            let bend = &wire.bends[leg.min(count - 1)];
            let what = match leg {
                0 => "bend 1 runs off the end of the wire".to_owned(),
                _ if leg == count => format!("bend {count} runs off the end of the wire"),
                _ => format!("bends {leg} and {} overlap", leg + 1),
            };
            let problem = format!("{what} on this machine's formers (radius {:.3} mm)", bend.radius);
            let remedy = format!(
                "lengthen that leg by {shortfall:.3} mm, check --units, or export curves as arcs, not short lines"
            );
            return Err(FormatError::new(problem, remedy).at(&bend.place));
        }
    }
    Ok(())
}
