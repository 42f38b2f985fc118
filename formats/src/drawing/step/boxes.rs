//! Finds the things near a point, so that no search is quadratic.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Vec3;
use crate::Xyz;

/// Far beyond any part. The tree cannot order numbers that are not finite.
const HORIZON: f64 = 1e30;

pub(super) struct Boxes(RTree<GeomWithData<Rectangle<Xyz>, usize>>);

impl Boxes {
    /// Each thing lies within a margin of the box around its points.
    pub(super) fn new<P: IntoIterator<Item = Vec3>>(things: impl Iterator<Item = (P, f64)>) -> Self {
        let boxes = things.enumerate().map(|(index, (points, margin))| {
            let empty = (Vec3::repeat(HORIZON), Vec3::repeat(-HORIZON));
            let (low, high) = points.into_iter().fold(empty, |(low, high), p| (low.inf(&p), high.sup(&p)));
            GeomWithData::new(Rectangle::from_aabb(widened(low, high, margin)), index)
        });
        Self(RTree::bulk_load(boxes.collect()))
    }

    /// The indices of all things that may be within `reach`.
    pub(super) fn near(&self, point: Vec3, reach: f64) -> impl Iterator<Item = usize> {
        self.0.locate_in_envelope_intersecting(widened(point, point, reach)).map(|found| found.data)
    }
}

fn widened(low: Vec3, high: Vec3, margin: f64) -> AABB<Xyz> {
    let finite =
        |corner: Vec3| corner.map(|value| if value.abs() < HORIZON { value } else { HORIZON }).into();
    AABB::from_corners(finite(low.add_scalar(-margin)), finite(high.add_scalar(margin)))
}
