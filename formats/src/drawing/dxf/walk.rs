//! Which entities are the drawing's curves, and where blocks put them.

use super::document::Document;
use super::groups::EXPORT_AGAIN;
use super::plane::object_to_world;
use super::polylines::Segments;
use super::record::Record;
use super::{REDRAW, curves, polylines, splines};
use crate::FormatError;
use crate::drawing::collector::Collector;
use crate::drawing::limits::{Budget, MAX_NESTING};
use crate::drawing::transform::Transform;
use crate::drawing::words::quoted;

/// Entities that cannot be part of a wire. Any other that is not read is an error.
const ANNOTATION: &str = "POINT TEXT MTEXT RTEXT ARCALIGNEDTEXT ATTDEF ATTRIB SEQEND DIMENSION ARC_DIMENSION \
    LARGE_RADIAL_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE HATCH MPOLYGON SOLID WIPEOUT IMAGE OLEFRAME \
    OLE2FRAME PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY ACAD_TABLE VIEWPORT XLINE RAY LIGHT SUN";

/// In a block, entities on this layer take the layer of the INSERT.
const DEFAULT_LAYER: &str = "0";

pub(super) fn collect(document: &Document, collector: &mut Collector) -> Result<(), FormatError> {
    let model_space =
        Context { to_world: Transform::IDENTITY, layer: DEFAULT_LAYER, is_hidden: false, suffix: "" };
    let mut walk = Walk { document, collector, open_blocks: Vec::new(), budget: Budget::default() };
    walk.entities(&document.entities, &model_space)
}

/// What entities inherit from the INSERT that places them.
struct Context<'a> {
    to_world: Transform,
    layer: &'a str,
    is_hidden: bool,
    /// What their places end in, such as ` in INSERT 2F`.
    suffix: &'a str,
}

struct Walk<'a> {
    document: &'a Document<'a>,
    collector: &'a mut Collector,
    open_blocks: Vec<String>,
    budget: Budget,
}

impl Walk<'_> {
    fn entities(&mut self, mut rest: &[Record], outer: &Context) -> Result<(), FormatError> {
        while let Some((entity, after)) = rest.split_first() {
            let vertices;
            (vertices, rest) = split_vertices(entity, after)?;
            let size = vertices.iter().chain([entity]).map(Record::size).sum();
            self.budget.spend(size).map_err(|error| error.at(entity.place()))?;
            let in_paper_space = self.open_blocks.is_empty() && entity.has_flag(67, 1)?;
            if !in_paper_space && !ANNOTATION.split_whitespace().any(|kind| kind == entity.kind) {
                self.entity(entity, vertices, outer)?;
            }
        }
        Ok(())
    }

    fn entity(&mut self, entity: &Record, vertices: &[Record], outer: &Context) -> Result<(), FormatError> {
        let own_layer = entity.name(8).filter(|layer| !layer.is_empty() && layer != DEFAULT_LAYER);
        let layer = own_layer.as_deref().unwrap_or(outer.layer);
        self.budget.spend(layer.len() / 64).map_err(|error| error.at(entity.place()))?;
        let is_insert = entity.kind == "INSERT";
        let hiding = if is_insert { &self.document.frozen_layers } else { &self.document.hidden_layers };
        let is_hidden = outer.is_hidden
            || entity.has_flag(60, 1)?
            || (hiding.contains(&layer.to_uppercase()) && !self.collector.is_chosen(layer));
        if is_insert {
            return self.insert(entity, &Context { layer, is_hidden, ..*outer });
        }
        let place = format!("{}{}", entity.place(), outer.suffix);
        if self.collector.admits(&[layer], is_hidden, || place.clone()) {
            self.curve(entity, vertices, &outer.to_world, &place)?;
        }
        Ok(())
    }

    fn curve(
        &mut self,
        entity: &Record,
        vertices: &[Record],
        to_world: &Transform,
        place: &str,
    ) -> Result<(), FormatError> {
        let shapes = match entity.kind.as_str() {
            "LINE" => curves::line(entity, to_world),
            "ARC" => curves::arc(entity, to_world),
            "CIRCLE" => curves::circle(entity, to_world),
            "ELLIPSE" => curves::ellipse(entity, to_world),
            "SPLINE" | "HELIX" => splines::spline(entity, to_world, self.collector),
            "LWPOLYLINE" => return self.segments(polylines::light_polyline(entity, to_world)?, place),
            "POLYLINE" => return self.segments(polylines::polyline(entity, vertices, to_world)?, place),
            "3DSOLID" | "BODY" | "SWEPTSURFACE" | "MESH" | "3DFACE" => Err(FormatError::new(
                "solids and surfaces are not read from DXF, and this one may be the wire",
                "export the solid as STEP, or choose the centreline's layer with --layer",
            )),
            kind => Err(FormatError::new(
                format!("{} entities are not read, and this one may be part of the wire", quoted(kind)),
                REDRAW,
            )),
        };
        self.collector.add(shapes, place)
    }

    fn segments(&mut self, Segments { shapes, to_world }: Segments, place: &str) -> Result<(), FormatError> {
        shapes.iter().try_for_each(|(number, shape)| {
            self.collector.add(to_world.shape(shape), &format!("{place}, segment {number}"))
        })
    }

    /// `own` has the INSERT's layer and visibility, and the coordinates that it stands in.
    fn insert(&mut self, insert: &Record, own: &Context) -> Result<(), FormatError> {
        let name = insert.text(2).unwrap_or_default();
        let key = name.to_uppercase();
        let refuse = |problem: &str, remedy| {
            Err(insert.error(format!("the block {} {problem}", quoted(name)), remedy))
        };
        let Some(block) = self.document.blocks.get(&key) else {
            if !self.collector.admits(&[own.layer], own.is_hidden, || insert.place()) {
                return Ok(());
            }
            return refuse(
                "is not in this file, and may be part of the wire",
                "bind the block, or delete it",
            );
        };
        if self.open_blocks.contains(&key) {
            return refuse("includes itself", "repair the drawing, or copy the centreline into a new one");
        }
        if self.open_blocks.len() == MAX_NESTING {
            return refuse(
                &format!("is nested deeper than the limit of {MAX_NESTING}"),
                "explode the blocks",
            );
        }
        let number = |code, default| insert.number(code).map(|number| number.unwrap_or(default));
        let placement = object_to_world(insert, &own.to_world)?
            .after(&Transform::translation([
                number(10, 0.0)?,
                number(20, 0.0)?,
                number(30, number(38, 0.0)?)?,
            ]))
            .after(&Transform::rotation(number(50, 0.0)?.to_radians()));
        let [x, y, z] = [number(41, 1.0)?, number(42, 1.0)?, number(43, 1.0)?];
        if x == 0.0 || y == 0.0 {
            return refuse("is placed at a scale of 0", "correct the scale, or delete the block");
        }
        // Programs that draw in the plane leave the scale of Z at 0.
        let scaled = Transform::scale([x, y, if z == 0.0 { 1.0 } else { z }])
            .after(&Transform::translation(block.base.map(|value| -value)));
        let suffix = if own.suffix.is_empty() { &format!(" in {}", insert.place()) } else { own.suffix };

        self.open_blocks.push(key);
        let [columns, rows] = [number(70, 1.0)?, number(71, 1.0)?].map(|count| (count as u64).max(1));
        let spacing = [number(44, 0.0)?, number(45, 0.0)?];
        for cell in 0..columns * rows {
            self.budget.spend(1).map_err(|error| error.at(insert.place()))?;
            let offset = [(cell % columns) as f64 * spacing[0], (cell / columns) as f64 * spacing[1], 0.0];
            let to_world = placement.after(&Transform::translation(offset)).after(&scaled);
            self.entities(&block.entities, &Context { to_world, suffix, ..*own })?;
        }
        self.open_blocks.pop();
        Ok(())
    }
}

/// Parts the VERTEX records that belong to an entity from the records after them.
fn split_vertices<'r, 'a>(
    entity: &Record,
    after: &'r [Record<'a>],
) -> Result<(&'r [Record<'a>], &'r [Record<'a>]), FormatError> {
    if entity.kind != "POLYLINE" {
        return Ok((&[], after));
    }
    let (vertices, rest) = after.split_at(after.iter().take_while(|record| record.kind == "VERTEX").count());
    if rest.first().is_none_or(|record| record.kind != "SEQEND") {
        return Err(entity.error("its vertices do not end in SEQEND", EXPORT_AGAIN));
    }
    Ok((vertices, rest))
}
