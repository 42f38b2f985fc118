//! One curve of a drawing, as corners.

use std::f64::consts::FRAC_PI_2;

use bendplan_formats::drawing::{Curve, Shape};
use nalgebra::UnitQuaternion;

use crate::wire::corners::{Corner, Source};
use crate::wire::{ROUNDING, Vec3};

#[derive(Clone)]
pub struct Link {
    /// Its ends, and between them a smooth curve's points, or a rounded corner for each quarter of an arc.
    pub corners: Vec<Corner>,
    pub length: f64,
}

impl Link {
    /// None for a smooth curve without two points.
    pub fn new(curve: &Curve, scale: f64) -> Option<Self> {
        let corner = |point: Vec3, radius: f64, source: Source| Corner {
            point: point * scale,
            radius: radius * scale,
            place: curve.place.clone(),
            source,
        };
        let end = |point: Vec3| corner(point, 0.0, Source::Given);
        Some(match curve.shape {
            Shape::Line { from, to } => Self::through(vec![end(from.into()), end(to.into())]),
            Shape::Smooth(ref points) => {
                let [first, inner @ .., last] = &points[..] else { return None };
                let inner = inner.iter().map(|&point| corner(point.into(), 0.0, Source::Smooth));
                Self::through(
                    [end((*first).into())].into_iter().chain(inner).chain([end((*last).into())]).collect(),
                )
            }
            Shape::Arc { from, centre, axis, sweep } => {
                let centre = Vec3::from(centre);
                let spoke = Vec3::from(from) - centre;
                let turned = |angle: f64| UnitQuaternion::from_scaled_axis(Vec3::from(axis) * angle) * spoke;
                let count = (sweep / FRAC_PI_2 - 0.01).ceil().max(1.0);
                let step = sweep / count;
                let rounded = (0..count as usize).map(|i| {
                    corner(
                        centre + turned((i as f64 + 0.5) * step) / (step / 2.0).cos(),
                        spoke.norm(),
                        Source::Arc,
                    )
                });
                let [first, last] = [0.0, sweep].map(|angle| end(centre + turned(angle)));
                let corners = [first].into_iter().chain(rounded).chain([last]).collect();
                Self { corners, length: spoke.norm() * sweep * scale }
            }
        })
    }

    pub fn through(corners: Vec<Corner>) -> Self {
        Self { length: corners.windows(2).map(|pair| (pair[1].point - pair[0].point).norm()).sum(), corners }
    }

    pub fn ends(&self) -> [Vec3; 2] {
        [0, self.corners.len() - 1].map(|index| self.corners[index].point)
    }

    pub fn place(&self) -> &str {
        &self.corners[0].place
    }

    pub fn is_line(&self) -> bool {
        self.corners.len() == 2
    }

    /// Whether the two, which have the same ends, are one curve drawn twice.
    pub fn is_same(&self, other: &Self) -> bool {
        let near = |(a, b): (&Corner, &Corner)| (a.point - b.point).norm() < 2.0 * ROUNDING;
        self.corners.len() == other.corners.len()
            && (self.corners.iter().zip(&other.corners).all(near)
                || self.corners.iter().rev().zip(&other.corners).all(near))
    }
}
