//! Coordinate systems.

use super::{direction, point};
use crate::drawing::step::part21::Entity;
use crate::drawing::step::{Result, Vec3};
use crate::drawing::transform::Transform;

/// An origin with right-handed unit axes.
#[derive(Debug, Clone, Copy)]
pub(in crate::drawing::step) struct Frame {
    pub origin: Vec3,
    pub x: Vec3,
    pub y: Vec3,
    pub z: Vec3,
}

impl Frame {
    pub fn read(entity: &Entity) -> Result<Self> {
        let axis = |index| entity.optional_child(index)?.map(direction).transpose();
        let (z, x) = match entity.kind() {
            "AXIS2_PLACEMENT_3D" => (axis(2)?, axis(3)?),
            "AXIS2_PLACEMENT_2D" => (None, axis(2)?),
            "AXIS1_PLACEMENT" => (axis(2)?, None),
            _ => return Err(entity.unsupported("as a placement")),
        };
        Ok(Self::new(point(&entity.child(1)?)?, z.unwrap_or(Vec3::z()), x))
    }

    /// `x` need not be at right angles to `z`. Without it, the standard's default holds.
    pub fn new(origin: Vec3, z: Vec3, x: Option<Vec3>) -> Self {
        let across = |x: Vec3| (x - z * x.dot(&z)).try_normalize(1e-9);
        let x = x.and_then(across).or_else(|| across(Vec3::x())).unwrap_or(Vec3::y());
        Self { origin, x, y: z.cross(&x), z }
    }

    pub fn local(&self, point: Vec3) -> Vec3 {
        let offset = point - self.origin;
        Vec3::new(offset.dot(&self.x), offset.dot(&self.y), offset.dot(&self.z))
    }

    /// The unit vector in the XY plane at an angle from X.
    pub fn spoke(&self, angle: f64) -> Vec3 {
        let (sin, cos) = angle.sin_cos();
        self.x * cos + self.y * sin
    }

    /// The map from outer coordinates to this frame's.
    pub fn inward(&self) -> Transform {
        let axes = [0, 1, 2].map(|i| [self.x[i], self.y[i], self.z[i]]);
        Transform::new(axes, self.local(Vec3::zeros()).into())
    }
}

/// The map to outer coordinates that a placement or a transformation operator stands for.
pub(in crate::drawing::step) fn placement(entity: &Entity) -> Result<Transform> {
    if entity.kind() != "CARTESIAN_TRANSFORMATION_OPERATOR_3D" {
        let Frame { origin, x, y, z } = Frame::read(entity)?;
        return Ok(Transform::new([x, y, z].map(Into::into), origin.into()));
    }
    // Exporters disagree on how many inherited names come first.
    let start = entity.values().len().saturating_sub(5);
    let axis = |index| entity.optional_child(start + index)?.map(direction).transpose();
    let frame = Frame::new(point(&entity.child(start + 2)?)?, axis(4)?.unwrap_or(Vec3::z()), axis(0)?);
    let y = if axis(1)?.is_some_and(|y| y.dot(&frame.y) < 0.0) { -frame.y } else { frame.y };
    let scale = if entity.symbol(start + 3) == b"$" { 1.0 } else { entity.size(start + 3)? };
    Ok(Transform::new([frame.x, y, frame.z].map(|axis| (axis * scale).into()), frame.origin.into()))
}
