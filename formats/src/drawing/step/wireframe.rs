//! The curves of a file that has no solid.

use std::collections::HashSet;

use super::assembly::Item;
use super::geometry::Trimmed;
use super::part21::Entity;
use super::{Result, placed_curves};
use crate::drawing::{Curve, Drawing, Geometry, limits};
use crate::{FormatError, Warning};

/// The types that have a name and then a list of curves, edges or further lists.
const LISTS: [&str; 9] = [
    "GEOMETRIC_CURVE_SET",
    "GEOMETRIC_SET",
    "COMPOSITE_CURVE",
    "EDGE_BASED_WIREFRAME_MODEL",
    "CONNECTED_EDGE_SET",
    "SHELL_BASED_WIREFRAME_MODEL",
    "WIRE_SHELL",
    "EDGE_LOOP",
    "PATH",
];

/// Collects the curves of one item.
struct Collector<'a> {
    item: &'a Item<'a>,
    /// Sets often list a curve both by itself and within a composite.
    seen: HashSet<u64>,
    curves: Vec<Curve>,
    endless: Vec<String>,
}

pub(super) fn read(items: &[Item]) -> Result<Drawing> {
    let mut curves = Vec::new();
    let mut endless = Vec::new();
    let mut first: Option<&Item> = None;
    for item in items {
        let mut collector = Collector { item, seen: HashSet::new(), curves: Vec::new(), endless: Vec::new() };
        collector.add(&item.entity)?;
        endless.append(&mut collector.endless);
        if !collector.curves.is_empty() {
            let units = first.get_or_insert(item).units;
            curves.extend(placed_curves(&collector.curves, &item.to_world_in(units))?);
        }
        if curves.len() > limits::MAX_PIECES {
            return Err(limits::too_many(limits::MAX_PIECES, "curves"));
        }
    }
    let Some(first) = first else {
        return Err(FormatError::new(
            "the file has no solid and no bounded curve",
            "export the wire as a solid, or switch on the export of curves and sketches",
        ));
    };
    let warnings = endless.first().map(|place| {
        let text = format!("{} curves without ends were passed over, the first being {place}", endless.len());
        Warning::new("passed-over", text)
    });
    let drawing =
        Drawing::of_geometry(Geometry::Curves(curves), first.units.millimetres, Vec::from_iter(warnings));
    Ok(Drawing { name: first.assembly.clone(), ..drawing })
}

impl Collector<'_> {
    fn add(&mut self, entity: &Entity) -> Result<()> {
        if self.seen.contains(&entity.id) || is_not_a_curve(entity) {
            return Ok(());
        }
        match entity.kind() {
            kind if LISTS.contains(&kind) => entity.children(1)?.try_for_each(|child| self.add(&child?))?,
            "COMPOSITE_CURVE_SEGMENT" | "REPARAMETRISED_COMPOSITE_CURVE_SEGMENT" => {
                self.add(&entity.child(2)?)?
            }
            "ORIENTED_EDGE" => self.add(&entity.child(3)?)?,
            "EDGE_CURVE" => self.push(entity, &Trimmed::of_edge(entity)?)?,
            _ => match Trimmed::read(entity, self.item.units)? {
                Some(curve) => self.push(entity, &curve)?,
                None => self.endless.push(entity.place()),
            },
        }
        // Only now, so that a curve that contains itself is an error.
        self.seen.insert(entity.id);
        Ok(())
    }

    fn push(&mut self, entity: &Entity, curve: &Trimmed) -> Result<()> {
        self.curves
            .extend(curve.shapes(entity)?.into_iter().map(|shape| Curve { shape, place: entity.place() }));
        if self.curves.len() > limits::MAX_PIECES {
            return Err(entity.placed(limits::too_many(limits::MAX_PIECES, "curves")));
        }
        Ok(())
    }
}

/// Datums and notes. Any other unknown type could be part of the wire, and is an error.
fn is_not_a_curve(entity: &Entity) -> bool {
    let kind = entity.kind();
    [
        "POINT",
        "PLANE",
        "SURFACE",
        "DIRECTION",
        "VECTOR",
        "_REPRESENTATION_ITEM",
        "VERTEX_SHELL",
        "VERTEX_LOOP",
    ]
    .iter()
    .any(|ending| kind.ends_with(ending))
        || ["AXIS", "POINT_", "SURFACE_OF_", "CARTESIAN_TRANSFORMATION"]
            .iter()
            .any(|start| kind.starts_with(start))
        || entity.has_kind(|kind| kind.starts_with(b"B_SPLINE_SURFACE") || kind == b"MEASURE_WITH_UNIT")
}
