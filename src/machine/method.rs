//! The strokes and arm angles that make a bend's arcs on one tool.

use bendplan_formats::machine::Tool;
use bendplan_formats::material::Validity;
use bendplan_formats::sequence::BendType;
use bendplan_formats::{FormatError, Warning};

use super::forming::FormedBend;
use super::{Formed, Push, Shop, Stroke, within};
use crate::wire::{Arc, executed_angle, loaded_radius, measured_range};

/// The most strokes that one arc is shared among when it is beyond a tool's range.
const MAX_SHARES: usize = 64;

/// Millimetres by which two accounts of one former's radius may differ.
const SAME_FORMER: f64 = 0.02;

/// One tool, turning one way.
#[derive(Debug, Clone)]
pub struct Method {
    pub tool: usize,
    pub kind: BendType,
    /// +1 or -1, about the head's Z.
    pub sign: f64,
    /// From the tip side on.
    pub strokes: Vec<Stroke>,
    /// For a pushed type, the motion that the strokes stand in for.
    pub push: Option<Push>,
}

impl Shop<'_> {
    /// The magnitude under load of a stroke that makes `angle` of the bend at `index`.
    pub fn executed(&self, index: usize, bend: &FormedBend, angle: f64, radius: f64) -> Option<f64> {
        let correction = self.wishes[index].angle_correction * angle / bend.drawn.angle;
        Some(executed_angle(self.springback, angle, radius, self.diameter)? + correction)
            .filter(|&sum| sum > 0.0)
    }

    /// Refuses a bend that no stroke leaves in this material, and warns of angles and formers that were never measured.
    pub fn check_springback(
        &self,
        formed: &Formed,
        validity: &Validity,
    ) -> Result<Vec<Warning>, FormatError> {
        let mut warnings = Vec::new();
        for (index, bend) in formed.bends.iter().enumerate() {
            let (number, arcs) = (index + 1, &formed.wire.bends[bend.arcs.clone()]);
            if let Some(arc) =
                arcs.iter().find(|arc| self.executed(index, bend, arc.angle, arc.radius).is_none())
            {
                let problem = format!(
                    "no stroke leaves the {:.2} degrees of bend {number} on a radius of {} mm in this material",
                    arc.angle, arc.radius
                );
                return Err(FormatError::new(
                    problem,
                    "check the material, its spring-back and any correction",
                )
                .at(&arc.place));
            }
            let laid: Vec<Arc> = arcs
                .iter()
                .map(|arc| Arc { start: 0.0, angle: arc.angle, radius: arc.radius, plane: 0.0 })
                .collect();
            let methods = self.methods(index, bend, &laid, true);
            let range = validity.angles.or_else(|| measured_range(self.springback));
            let mut angles =
                methods.iter().flat_map(|method| &method.strokes).map(|stroke| stroke.angle.abs());
            if let Some([low, high]) = range
                && let Some(angle) = angles.find(|angle| !(low - 1e-3..=high + 1e-3).contains(angle))
            {
                let text = format!(
                    "bend {number} takes a stroke of {angle:.1} degrees, outside the material's measured \
                     {low:.1} to {high:.1}: try it first"
                );
                warnings.push(Warning::new("springback-extrapolated", text));
            }
            let mut formers = arcs.iter().map(|arc| arc.radius - self.diameter / 2.0);
            if let Some(tested) = validity.former
                && let Some(former) = formers.find(|former| (former - tested).abs() > SAME_FORMER)
            {
                let text = format!(
                    "bend {number} is made on the {} mm former, and the material was measured on one of \
                     {tested} mm: try it first",
                    (former * 1e3).round() / 1e3
                );
                warnings.push(Warning::new("springback-other-former", text));
            }
        }
        Ok(warnings)
    }

    /// The ways to make `arcs`, given from the tip side on. Only a `whole` bend can be pushed.
    pub(super) fn methods(&self, index: usize, bend: &FormedBend, arcs: &[Arc], whole: bool) -> Vec<Method> {
        let method = |&(tool, kind): &(usize, BendType), sign: f64| {
            let mut strokes = Vec::new();
            for arc in arcs {
                strokes.extend(self.fewest_strokes(index, bend, tool, sign, arc)?);
            }
            let push =
                if kind.is_pushed() { Some(self.push(index, bend, tool, sign, arcs.last()?)?) } else { None };
            Some(Method { tool, kind, sign, strokes, push })
        };
        let options = bend.options.iter().filter(|(_, kind)| whole || !kind.is_pushed());
        options.flat_map(|option| [method(option, 1.0), method(option, -1.0)]).flatten().collect()
    }

    fn fewest_strokes(
        &self,
        index: usize,
        bend: &FormedBend,
        tool: usize,
        sign: f64,
        arc: &Arc,
    ) -> Option<Vec<Stroke>> {
        (1..=MAX_SHARES).find_map(|shares| {
            let angle = arc.angle / shares as f64;
            let executed = sign * self.executed(index, bend, angle, arc.radius)?;
            let stroke = |later: usize| {
                let start = arc.start - arc.radius * (angle * later as f64).to_radians();
                Stroke { tool, start, angle: sign * angle, executed, radius: arc.radius }
            };
            within(self.machine.tools[tool].range, executed).then(|| (0..shares).rev().map(stroke).collect())
        })
    }

    fn push(&self, index: usize, bend: &FormedBend, tool: usize, sign: f64, last: &Arc) -> Option<Push> {
        let (spec, drawn) = (&self.machine.tools[tool], &bend.drawn);
        let radius = drawn.radius * drawn.angle / (drawn.angle + self.wishes[index].angle_correction);
        let arm = sign
            * arm_angle(
                spec,
                last.radius,
                loaded_radius(self.springback, radius, drawn.angle, self.diameter)?,
            )?;
        let (start, angle) = (last.start + bend.margin, sign * drawn.angle);
        within(spec.range, arm).then_some(Push {
            tool,
            start,
            angle,
            radius: drawn.radius,
            arm,
            former_radius: last.radius,
        })
    }
}

/// The arm turns about the former's centre until the point where it touches the wire lies on the loaded arc.
fn arm_angle(tool: &Tool, former_radius: f64, loaded_radius: f64) -> Option<f64> {
    let (lever, between_centres) = (tool.lever, loaded_radius - former_radius);
    let height = (lever * lever - 2.0 * former_radius * between_centres) / (2.0 * between_centres);
    let angle = former_radius.atan2(lever) + (height / lever.hypot(former_radius)).asin();
    (between_centres > 0.0 && angle > 0.0).then(|| angle.to_degrees())
}
