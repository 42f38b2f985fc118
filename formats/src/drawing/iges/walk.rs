//! Which entities are the model's curves, and where composites and subfigures put them.

use std::collections::HashSet;

use super::file::{Entity, File};
use super::parameters::Parameters;
use super::{EXPORT_AGAIN, curves};
use crate::FormatError;
use crate::drawing::collector::Collector;
use crate::drawing::limits::{Budget, MAX_NESTING};
use crate::drawing::transform::Transform;

const COMPOSITE: i64 = 102;
const MATRIX: i64 = 124;
const SUBFIGURE: i64 = 308;
const GROUP: i64 = 402;
const INSTANCE: i64 = 408;

pub(super) fn collect(file: &File, collector: &mut Collector) -> Result<(), FormatError> {
    let mut walk = Walk { file, collector, enclosing: Vec::new(), budget: Budget::default() };
    for entity in walk.roots()? {
        walk.visit(entity, &Transform::IDENTITY, Look { level: 0, is_hidden: false }, true)?;
    }
    Ok(())
}

pub(super) fn is_surface(entity: &Entity) -> bool {
    matches!(entity.kind, 114 | 118 | 120 | 122 | 128 | 140 | 141 | 143 | 144 | 150..=198 | 430 | 502..=514)
        || (entity.kind == 108 && entity.form != 0)
}

/// Whether it may be part of the wire. An unknown kind may.
fn may_be_wire(entity: &Entity) -> bool {
    const ANNOTATION: i64 = 1;
    const IN_PARAMETER_SPACE: i64 = 5;
    let is_other = match entity.kind {
        // The other forms are loose points, centre marks, hatching and witness lines.
        106 => !matches!(entity.form, 11..=13 | 63),
        // The other forms are endless.
        110 => entity.form != 0,
        // Planes, points, directions, matrices, notes, definitions, properties and views.
        0 | 108 | 116 | 123..=125 | 132 | 200..=406 | 410 | 422 => true,
        _ => is_surface(entity),
    };
    !is_other && !matches!(entity.purpose, ANNOTATION | IN_PARAMETER_SPACE)
}

/// What an entity inherits from the instance that places it.
#[derive(Clone, Copy)]
struct Look {
    level: i64,
    is_hidden: bool,
}

struct Walk<'a> {
    file: &'a File<'a>,
    collector: &'a mut Collector,
    /// The composites and instances that are being expanded.
    enclosing: Vec<usize>,
    budget: Budget,
}

impl<'a> Walk<'a> {
    /// The entities that are not a piece of another. Writers set the dependent flag too rarely and too often,
    /// so it counts only where the owner may be an entity whose pointers are not followed here.
    fn roots(&mut self) -> Result<Vec<&'a Entity>, FormatError> {
        let (mut pieces, mut grouped) = (HashSet::new(), HashSet::new());
        let entities = &self.file.entities;
        for entity in entities {
            match (entity.kind, entity.form) {
                (COMPOSITE, _) => pieces.extend(self.parameters(entity)?.pointers(1)?),
                (SUBFIGURE, _) => pieces.extend(self.parameters(entity)?.pointers(3)?),
                (GROUP, 1 | 7 | 14 | 15) => grouped.extend(self.parameters(entity)?.pointers(1)?),
                _ => {}
            }
        }
        // Composites that only own each other would be nobody's piece and no root, and so be lost.
        for composite in entities.iter().filter(|entity| entity.kind == COMPOSITE) {
            self.check_nesting(composite)?;
        }
        let has_other_owners = entities.iter().any(|entity| {
            is_surface(entity) || matches!(entity.kind, 125 | 130 | 142 | 228 | 230 | 320 | 404)
        });
        let is_root = |entity: &&Entity| {
            let pointer = entity.number as i64;
            let is_owned = entity.is_dependent && has_other_owners && !grouped.contains(&pointer);
            !pieces.contains(&pointer) && !is_owned
        };
        Ok(entities.iter().filter(is_root).collect())
    }

    fn check_nesting(&mut self, entity: &'a Entity) -> Result<(), FormatError> {
        if entity.kind != COMPOSITE {
            return Ok(());
        }
        let pieces = self.parameters(entity)?.pointers(1)?;
        self.each_piece(entity, pieces, Self::check_nesting)
    }

    fn visit(
        &mut self,
        entity: &'a Entity,
        outer: &Transform,
        outer_look: Look,
        has_own_visibility: bool,
    ) -> Result<(), FormatError> {
        const CONSTRUCTION: i64 = 6;
        if !may_be_wire(entity) {
            return Ok(());
        }
        let level = if entity.level == 0 { outer_look.level } else { entity.level };
        let is_hidden = outer_look.is_hidden
            || (has_own_visibility && entity.is_blanked)
            || entity.purpose == CONSTRUCTION;
        if entity.kind == INSTANCE {
            return self.instance(entity, outer, Look { level, is_hidden });
        }
        if self.collector.admits(&[&level.to_string()], is_hidden, || entity.place()) {
            self.curve(entity, outer)?;
        }
        Ok(())
    }

    fn instance(&mut self, entity: &'a Entity, outer: &Transform, look: Look) -> Result<(), FormatError> {
        let parameters = self.parameters(entity)?;
        let subfigure = self.file.entity(parameters.integer(1)?, entity)?;
        if subfigure.kind != SUBFIGURE {
            return Err(
                entity.error(format!("it places {}, which is no subfigure", subfigure.place()), EXPORT_AGAIN)
            );
        }
        let offset = [parameters.real_or(2, 0.0)?, parameters.real_or(3, 0.0)?, parameters.real_or(4, 0.0)?];
        let to_world = self
            .placed(entity, outer)?
            .after(&Transform::translation(offset))
            .after(&Transform::scale([parameters.real_or(5, 1.0)?; 3]));
        let to_world = self.placed(subfigure, &to_world)?;
        let members = self.parameters(subfigure)?.pointers(3)?;
        self.each_piece(subfigure, members, |walk, member| {
            walk.visit(member, &to_world, look, !subfigure.overrides_pieces)
        })
    }

    /// A composite is one curve, so none of its pieces is left out for being blanked or on another level.
    fn curve(&mut self, entity: &'a Entity, outer: &Transform) -> Result<(), FormatError> {
        let to_world = self.placed(entity, outer)?;
        let parameters = self.parameters(entity)?;
        let shapes = match (entity.kind, entity.form) {
            (COMPOSITE, _) => {
                return self
                    .each_piece(entity, parameters.pointers(1)?, |walk, piece| walk.curve(piece, &to_world));
            }
            (100, _) => curves::arc(&parameters, &to_world),
            (104, _) => curves::conic(&parameters, &to_world),
            (106, form) => curves::polyline(&parameters, form == 63, &to_world),
            (110, 0) => curves::line(&parameters, &to_world),
            (112, _) => curves::cubic_spline(&parameters, &to_world),
            (126, _) => curves::b_spline(&parameters, &to_world),
            // A composite may list points between its curves.
            (116 | 132, _) => Ok(Vec::new()),
            _ => Err(FormatError::new(
                "entities of this type are not read, and this one may be part of the wire",
                "export the centreline as lines, arcs and B-splines, or as STEP",
            )),
        };
        self.collector.add(shapes, &entity.place())
    }

    fn each_piece(
        &mut self,
        owner: &Entity,
        pointers: Vec<i64>,
        visit: impl Fn(&mut Self, &'a Entity) -> Result<(), FormatError>,
    ) -> Result<(), FormatError> {
        if self.enclosing.contains(&owner.number) {
            return Err(owner.error("it includes itself", EXPORT_AGAIN));
        }
        if self.enclosing.len() == MAX_NESTING {
            return Err(too_deep(owner));
        }
        self.enclosing.push(owner.number);
        for pointer in pointers {
            visit(self, self.file.entity(pointer, owner)?)?;
        }
        self.enclosing.pop();
        Ok(())
    }

    /// The map from the entity's own coordinates to the world. A matrix may itself have a matrix.
    fn placed(&mut self, entity: &'a Entity, outer: &Transform) -> Result<Transform, FormatError> {
        let (mut latest, mut own) = (entity, Transform::IDENTITY);
        for _ in 0..=MAX_NESTING {
            if latest.matrix == 0 {
                return Ok(outer.after(&own));
            }
            latest = self.file.entity(latest.matrix, latest)?;
            if latest.kind != MATRIX {
                return Err(entity
                    .error(format!("it is placed by {}, which is no matrix", latest.place()), EXPORT_AGAIN));
            }
            let rows: [f64; 12] = self.parameters(latest)?.reals(1)?;
            let [x, y, z, origin] =
                [0, 1, 2, 3].map(|column| [rows[column], rows[4 + column], rows[8 + column]]);
            own = Transform::new([x, y, z], origin).after(&own);
        }
        Err(too_deep(entity))
    }

    fn parameters(&mut self, entity: &Entity) -> Result<Parameters, FormatError> {
        let parameters = self.file.parameters(entity)?;
        self.budget.spend(parameters.len() + entity.line_count).map_err(|error| error.at(entity.place()))?;
        Ok(parameters)
    }
}

fn too_deep(entity: &Entity) -> FormatError {
    entity.error(
        format!("its references run in a circle, or deeper than the limit of {MAX_NESTING}"),
        "export the centreline alone, outside any assembly",
    )
}
