//! Object coordinates: the plane that an arc or a flat polyline is drawn in.

use super::groups::EXPORT_AGAIN;
use super::record::Record;
use crate::{FormatError, Xyz};

/// The axes of an entity's object coordinates, in world coordinates.
pub(super) struct Plane {
    x: Xyz,
    y: Xyz,
    pub normal: Xyz,
}

impl Plane {
    pub(super) const WORLD: Self = Self { x: [1.0, 0.0, 0.0], y: [0.0, 1.0, 0.0], normal: [0.0, 0.0, 1.0] };

    /// From the entity's extrusion direction, by DXF's arbitrary axis algorithm.
    pub(super) fn of(entity: &Record) -> Result<Self, FormatError> {
        let extrusion = [
            entity.number(210)?.unwrap_or(0.0),
            entity.number(220)?.unwrap_or(0.0),
            entity.number(230)?.unwrap_or(1.0),
        ];
        if length(extrusion) < 1e-9 {
            return Err(
                entity.error("the extrusion direction is zero, so the plane is unknown", EXPORT_AGAIN)
            );
        }
        let normal = unit(extrusion);
        let near_z = normal[0].abs() < 1.0 / 64.0 && normal[1].abs() < 1.0 / 64.0;
        let x = unit(cross(if near_z { Self::WORLD.y } else { Self::WORLD.normal }, normal));
        Ok(Self { x, y: cross(normal, x), normal })
    }

    pub(super) fn to_world(&self, [x, y, z]: Xyz) -> Xyz {
        [0, 1, 2].map(|axis| x * self.x[axis] + y * self.y[axis] + z * self.normal[axis])
    }
}

fn cross(a: Xyz, b: Xyz) -> Xyz {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn length([x, y, z]: Xyz) -> f64 {
    (x * x + y * y + z * z).sqrt()
}

fn unit(vector: Xyz) -> Xyz {
    vector.map(|component| component / length(vector))
}
