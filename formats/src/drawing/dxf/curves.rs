//! Lines, arcs and ellipses, as shapes in world coordinates.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::plane::{normal, object_to_world};
use super::record::Record;
use crate::FormatError;
use crate::drawing::Shape;
use crate::drawing::transform::Transform;

type Shapes = Result<Vec<Shape>, FormatError>;

const DRAW_AGAIN: &str = "delete it or draw it again";

/// A LINE is not in object coordinates, whatever its extrusion direction.
pub(super) fn line(entity: &Record, to_world: &Transform) -> Shapes {
    to_world.shape(&Shape::Line { from: entity.point(10)?, to: entity.point(11)? })
}

pub(super) fn arc(entity: &Record, to_world: &Transform) -> Shapes {
    let angles = [entity.required(50)?, entity.required(51)?].map(f64::to_radians);
    circular(entity, rising(entity, angles)?, to_world)
}

pub(super) fn circle(entity: &Record, to_world: &Transform) -> Shapes {
    circular(entity, [0.0, TAU], to_world)
}

/// An ELLIPSE is not in object coordinates either: its extrusion direction only says which way it runs.
pub(super) fn ellipse(entity: &Record, to_world: &Transform) -> Shapes {
    let major = Vector3::from(entity.vector(11)?);
    let minor = normal(entity)?.cross(&major) * entity.required(40)?;
    if minor == Vector3::zeros() {
        return Err(entity.error("an axis of the ellipse has no length", DRAW_AGAIN));
    }
    let range = rising(entity, [entity.number(41)?.unwrap_or(0.0), entity.number(42)?.unwrap_or(TAU)])?;
    to_world.ellipse(entity.point(10)?, [major.into(), minor.into()], range)
}

fn circular(entity: &Record, range: [f64; 2], to_world: &Transform) -> Shapes {
    let radius = entity.required(40)?;
    if radius <= 0.0 {
        return Err(entity.error(format!("the radius {radius} is not above 0"), DRAW_AGAIN));
    }
    let semi_axes = [[radius, 0.0, 0.0], [0.0, radius, 0.0]];
    object_to_world(entity, to_world)?.ellipse(entity.point(10)?, semi_axes, range)
}

/// The start angle, and the end angle within one turn after it.
fn rising(entity: &Record, [start, end]: [f64; 2]) -> Result<[f64; 2], FormatError> {
    if start == end {
        return Err(entity.error(
            "the arc starts and ends at the same angle, so it may be a point or a full circle",
            DRAW_AGAIN,
        ));
    }
    // A full turn in radians is often written rounded up.
    let is_full = ((end - start).abs() - TAU).abs() < 1e-4 && (end - start).abs() > TAU;
    let sweep = (end - start).rem_euclid(TAU);
    Ok([start, start + if is_full || sweep < 1e-14 { TAU } else { sweep }])
}
