//! Which of a file's bodies is the wire.

use std::collections::HashMap;

use super::assembly::Item;
use super::boxes::Boxes;
use super::solid::{self, Refusal, Wire};
use super::{Result, Vec3, corners, describe, placed_curves, rounded, wireframe};
use crate::drawing::{Drawing, Geometry, limits, words};
use crate::{FormatError, Warning};

/// The most candidates that a message lists.
const MAX_LISTED: usize = 12;

/// How close, in millimetres, the ends of two solids must be to join.
const JOINT_GAP: f64 = 0.005;

/// One occurrence of a body, and what it turned out to be.
#[derive(Clone, Copy)]
struct Body<'a> {
    item: &'a Item<'a>,
    outcome: &'a Result<Wire, Refusal>,
}

/// `curves` are the items that are not bodies.
pub(super) fn read(items: &[Item], curves: &[Item], select: Option<&str>) -> Result<Drawing> {
    let mut outcomes = HashMap::new();
    for Item { entity, units, .. } in items {
        outcomes.entry(entity.id).or_insert_with(|| solid::recover(entity, *units));
        entity.file.spend(0)?;
    }
    let bodies: Vec<Body> =
        items.iter().map(|item| Body { item, outcome: &outcomes[&item.entity.id] }).collect();
    let candidates: Vec<Body> = bodies.iter().copied().filter(Body::is_candidate).collect();
    let chosen = match (select, &candidates[..]) {
        (Some(wanted), [_, ..]) => vec![selected(&candidates, wanted)?],
        _ if let Some(segments) = segments_of_one_wire(&bodies) => segments,
        (_, []) => return without_wire(&bodies, curves),
        (_, [only]) => vec![*only],
        _ => return Err(undecided(format!("{} bodies could be the wire", candidates.len()), &candidates)),
    };
    let mut drawing = drawing_of(&chosen)?;
    if chosen.len() > 1 {
        let text = format!("{} solids that meet end to end were read as one wire", chosen.len());
        drawing.warnings.push(Warning::new("joined-solids", text));
    }
    if select.is_none() && bodies.len() > chosen.len() {
        let (name, others) = (chosen[0].label(), bodies.len() - chosen.len());
        let text = format!("{name} is the one round wire; bodies passed over: {others}");
        drawing.warnings.push(Warning::new("passed-over", text));
    }
    Ok(drawing)
}

impl Body<'_> {
    /// A body that looks like a wire but cannot be read counts too, lest another be taken in its place.
    fn is_candidate(&self) -> bool {
        self.outcome.as_ref().map_or_else(|refusal| refusal.may_be_wire, Wire::is_slender)
    }

    fn names(&self) -> impl Iterator<Item = String> {
        [self.item.product.clone(), self.item.entity.name(0)].into_iter().flatten()
    }

    fn label(&self) -> String {
        let names: Vec<String> = self.names().map(|name| words::quoted(&name) + " ").collect();
        format!("{}#{}", names.concat(), self.item.entity.id)
    }

    /// In the whole file's coordinates, in millimetres.
    fn in_world(&self, point: Vec3) -> Vec3 {
        self.item.to_world.point(point.into()).into()
    }

    fn millimetres(&self, length: f64) -> f64 {
        (self.in_world(Vec3::x() * length) - self.in_world(Vec3::zeros())).norm()
    }

    fn summary(&self) -> String {
        match self.outcome {
            Ok(wire) => {
                let [diameter, length] = [wire.diameter, wire.length].map(|size| self.millimetres(size));
                let start = describe(self.in_world(wire.ends[0]));
                format!("{} ({diameter:.2} by {length:.1} mm, from {start})", self.label())
            }
            Err(_) => format!("{} (unreadable: select it to see why)", self.label()),
        }
    }

    fn refusal(&self) -> FormatError {
        match self.outcome {
            Ok(wire) => self.item.entity.placed(wire.too_stubby()),
            Err(refusal) => refusal.error.clone(),
        }
    }
}

fn selected<'a>(candidates: &[Body<'a>], wanted: &str) -> Result<Body<'a>> {
    let wanted = wanted.trim();
    let numbered = wanted.parse::<usize>().ok().and_then(|number| candidates.get(number.checked_sub(1)?));
    let is_named = |body: &&Body| {
        wanted == format!("#{}", body.item.entity.id)
            || body.names().any(|name| name.to_lowercase() == wanted.to_lowercase())
    };
    match (numbered, &candidates.iter().filter(is_named).collect::<Vec<_>>()[..]) {
        (Some(body), _) | (None, &[body]) => Ok(*body),
        (None, []) => Err(undecided(format!("{} is none of the wires", words::quoted(wanted)), candidates)),
        (None, _) => Err(undecided(format!("several wires are named {}", words::quoted(wanted)), candidates)),
    }
}

fn undecided(problem: String, candidates: &[Body]) -> FormatError {
    let listed =
        candidates.iter().take(MAX_LISTED).zip(1..).map(|(body, n)| format!("{n} = {}", body.summary()));
    let more = if candidates.len() > MAX_LISTED { ", ..." } else { "" };
    FormatError::new(
        format!("{problem}: {}{more}", listed.collect::<Vec<_>>().join(", ")),
        "choose one with --select and its number or name, or export the wire alone",
    )
}

/// Routing tools save each straight and each elbow as a solid. They are one wire if they have one diameter,
/// meet end to end and leave no candidate out.
fn segments_of_one_wire<'a>(bodies: &[Body<'a>]) -> Option<Vec<Body<'a>>> {
    let wires = || bodies.iter().filter_map(|body| Some((*body, body.outcome.as_ref().ok()?)));
    let (longest, wire) = wires().max_by(|a, b| a.1.length.total_cmp(&b.1.length))?;
    let diameter = longest.millimetres(wire.diameter);
    let (segments, ends): (Vec<Body>, Vec<[Vec3; 2]>) = wires()
        .filter(|(body, wire)| (body.millimetres(wire.diameter) - diameter).abs() < 0.01 * diameter)
        .map(|(body, wire)| (body, wire.ends.map(|end| body.in_world(end))))
        .unzip();
    let candidates = |bodies: &[Body]| bodies.iter().filter(|body| body.is_candidate()).count();
    let ends = ends.as_flattened();
    let boxes = Boxes::new(ends.iter().map(|&end| ([end], 0.0)));
    let partners = |end: usize| {
        boxes.near(ends[end], JOINT_GAP).filter(|other| other / 2 != end / 2).take(2).collect::<Vec<_>>()
    };
    let mut end = (0..ends.len()).find(|&end| partners(end).is_empty())?;
    let mut joined = 1;
    // The two ends of a segment differ in their lowest bit.
    while let [next] = partners(end ^ 1)[..]
        && joined <= segments.len()
    {
        (end, joined) = (next, joined + 1);
    }
    let is_one = joined > 1 && joined == segments.len() && candidates(&segments) == candidates(bodies);
    is_one.then_some(segments)
}

fn without_wire(bodies: &[Body], curves: &[Item]) -> Result<Drawing> {
    // Beside a solid, curves are leftovers of its sketches. Beside loose surfaces, they are the part.
    if bodies.iter().all(|body| solid::is_surface_model(&body.item.entity))
        && let Ok(mut drawing) = wireframe::read(curves)
    {
        let text = format!("the curves were read; surfaces passed over: {}", bodies.len());
        drawing.warnings.push(Warning::new("passed-over", text));
        return Ok(drawing);
    }
    let mut error = bodies[0].refusal();
    if bodies.len() > 1 {
        error.problem =
            format!("none of the {} bodies is a wire; in the first, {}", bodies.len(), error.problem);
    }
    Err(error)
}

fn drawing_of(bodies: &[Body]) -> Result<Drawing> {
    let first = bodies[0];
    let units = first.item.units;
    let (mut curves, mut warnings, mut diameter) = (Vec::new(), Vec::new(), 0.0);
    for body in bodies {
        let wire = body.outcome.as_ref().map_err(|refusal| refusal.error.clone())?;
        curves.extend(placed_curves(&wire.curves, &body.item.to_world_in(units))?);
        warnings.extend(wire.warning.clone());
        diameter = body.millimetres(wire.diameter) / units.scale();
        if curves.len() > limits::MAX_PIECES {
            return Err(body.item.entity.placed(limits::too_many(limits::MAX_PIECES, "curves")));
        }
    }
    let name = if bodies.len() > 1 { first.item.assembly.clone() } else { first.names().next() };
    let diameter = Some(rounded(diameter));
    let is_butted = bodies.len() == 1 && first.outcome.as_ref().is_ok_and(Wire::has_touching_ends);
    let corners = if is_butted { corners::of(&curves) } else { None };
    let geometry = corners.map_or(Geometry::Curves(curves), Geometry::Corners);
    Ok(Drawing { name, diameter, ..Drawing::of_geometry(geometry, units.millimetres, warnings) })
}
