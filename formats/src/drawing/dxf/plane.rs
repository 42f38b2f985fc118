//! Object coordinates: the plane that an arc, a flat polyline or a block is drawn in.

use nalgebra::Vector3;

use super::groups::EXPORT_AGAIN;
use super::record::Record;
use crate::FormatError;
use crate::drawing::transform::Transform;

/// The entity's extrusion direction, as a unit vector.
pub(super) fn normal(entity: &Record) -> Result<Vector3<f64>, FormatError> {
    let extrusion = Vector3::new(
        entity.number(210)?.unwrap_or(0.0),
        entity.number(220)?.unwrap_or(0.0),
        entity.number(230)?.unwrap_or(1.0),
    );
    extrusion
        .try_normalize(1e-9)
        .ok_or_else(|| entity.error("the extrusion direction is zero, so the plane is unknown", EXPORT_AGAIN))
}

/// The map from the entity's object coordinates to the world, by DXF's arbitrary axis algorithm.
pub(super) fn object_to_world(entity: &Record, block_to_world: &Transform) -> Result<Transform, FormatError> {
    let normal = normal(entity)?;
    let near_z = normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0;
    let x = if near_z { Vector3::y() } else { Vector3::z() }.cross(&normal).normalize();
    Ok(block_to_world.after(&Transform::new([x, normal.cross(&x), normal].map(Into::into), [0.0; 3])))
}
