//! Points, curves and surfaces of ISO 10303-42, in the coordinates of their representation.

mod curve;
mod frame;
mod spline;
mod surface;

use super::part21::Entity;
use super::{Result, Vec3};

pub(super) use curve::Trimmed;
pub(super) use frame::{Frame, placement};
pub(super) use spline::SplineSurface;
pub(super) use surface::Surface;

/// A point, or the point of a vertex.
pub(super) fn point(entity: &Entity) -> Result<Vec3> {
    match entity.kind() {
        "CARTESIAN_POINT" => coordinates(entity),
        "VERTEX_POINT" => point(&entity.child(1)?),
        _ => Err(entity.unsupported("as a point")),
    }
}

fn direction(entity: Entity) -> Result<Vec3> {
    let entity = entity.of_kind("DIRECTION")?;
    coordinates(&entity)?.try_normalize(1e-100).ok_or_else(|| entity.damaged("the direction has no length"))
}

fn coordinates(entity: &Entity) -> Result<Vec3> {
    let (x, y, z) = match entity.list(1)? {
        [x, y] => (x, y, 0.0),
        [x, y, z] => (x, y, entity.as_number(z)?),
        _ => return Err(entity.damaged("there are not 2 or 3 coordinates")),
    };
    Ok(Vec3::new(entity.as_number(x)?, entity.as_number(y)?, z))
}

/// `steps + 1` evenly spaced values.
pub(super) fn spaced([from, to]: [f64; 2], steps: usize) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| from + (to - from) * (step as f64 / steps as f64))
}
