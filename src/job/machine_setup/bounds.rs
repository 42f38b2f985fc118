//! The box along the axes that holds a body.

use crate::wire::Vec3;

#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    /// Of at least one point.
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        let empty = Self { min: Vec3::repeat(f64::INFINITY), max: Vec3::repeat(f64::NEG_INFINITY) };
        points
            .into_iter()
            .fold(empty, |Self { min, max }, point| Self { min: min.inf(&point), max: max.sup(&point) })
    }

    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    pub fn centre(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    /// From the box's nearest point to `point`; zero if that is inside.
    pub fn offset_to(&self, point: Vec3) -> Vec3 {
        point - point.sup(&self.min).inf(&self.max)
    }

    /// How far the X axis passes from the box.
    pub fn distance_from_x_axis(&self) -> f64 {
        self.offset_to(Vec3::zeros()).yz().norm()
    }
}
