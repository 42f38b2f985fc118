//! Path data, as shapes in world coordinates.

use std::f64::consts::{PI, TAU};

use nalgebra::{Rotation2, Vector2};
use svgtypes::PathSegment;

use crate::drawing::Shape;
use crate::drawing::nurbs::Nurbs;
use crate::drawing::transform::Transform;
use crate::{FormatError, Xyz};

type Shapes = Result<Vec<Shape>, FormatError>;
type Vec2 = Vector2<f64>;

/// Follows the commands of one path.
pub(super) struct Pen<'a> {
    to_world: &'a Transform,
    at: Vec2,
    /// Where `Z` returns to.
    start: Vec2,
    /// The degree and the last handle of the previous command, if that was a Bézier.
    handle: Option<(usize, Vec2)>,
}

impl<'a> Pen<'a> {
    pub(super) fn new(to_world: &'a Transform) -> Self {
        Self { to_world, at: Vec2::zeros(), start: Vec2::zeros(), handle: None }
    }

    pub(super) fn draw(&mut self, segment: PathSegment) -> Shapes {
        let (from, handle) = (self.at, self.handle.take());
        let point = |x, y| Vec2::new(x, y) + if segment.is_abs() { Vec2::zeros() } else { from };
        let mirrored =
            |degree| handle.filter(|handle| handle.0 == degree).map_or(from, |(_, last)| from * 2.0 - last);
        match segment {
            PathSegment::MoveTo { x, y, .. } => {
                (self.at, self.start) = (point(x, y), point(x, y));
                Ok(Vec::new())
            }
            PathSegment::ClosePath { .. } => self.line(self.start),
            PathSegment::LineTo { x, y, .. } => self.line(point(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => self.line(Vec2::new(point(x, 0.0).x, from.y)),
            PathSegment::VerticalLineTo { y, .. } => self.line(Vec2::new(from.x, point(0.0, y).y)),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                self.bezier(&[from, point(x1, y1), point(x2, y2), point(x, y)])
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                self.bezier(&[from, mirrored(3), point(x2, y2), point(x, y)])
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => self.bezier(&[from, point(x1, y1), point(x, y)]),
            PathSegment::SmoothQuadratic { x, y, .. } => self.bezier(&[from, mirrored(2), point(x, y)]),
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let tilt = Rotation2::new(x_axis_rotation.to_radians());
                self.arc(point(x, y), Vec2::new(rx, ry).abs(), tilt, large_arc, sweep)
            }
        }
    }

    fn line(&mut self, to: Vec2) -> Shapes {
        let from = std::mem::replace(&mut self.at, to);
        if from == to {
            return Ok(Vec::new());
        }
        self.to_world.shape(&Shape::Line { from: flat(from), to: flat(to) })
    }

    fn bezier(&mut self, points: &[Vec2]) -> Shapes {
        let degree = points.len() - 1;
        (self.at, self.handle) = (points[degree], Some((degree, points[degree - 1])));
        let points: Vec<Xyz> = points.iter().map(|&point| self.to_world.point(flat(point))).collect();
        Nurbs::bezier(&points, None)?.shapes([0.0, 1.0])
    }

    /// Solved where the ellipse is a unit circle, and the chord runs from `-half` to `half`.
    fn arc(
        &mut self,
        to: Vec2,
        radii: Vec2,
        tilt: Rotation2<f64>,
        is_large: bool,
        is_rising: bool,
    ) -> Shapes {
        if radii.min() == 0.0 || to == self.at {
            return self.line(to);
        }
        let from = std::mem::replace(&mut self.at, to);
        let half = (tilt.inverse() * (to - from) / 2.0).component_div(&radii);
        // Radii that are too small to span the chord grow until they do.
        let growth = half.norm().max(1.0);
        let (half, radii) = (half / growth, radii * growth);
        let small_sweep = 2.0 * half.norm().min(1.0).asin();
        let sweep = if is_large { TAU - small_sweep } else { small_sweep };
        let sense = if is_rising { 1.0 } else { -1.0 };
        let centre = Vec2::new(-half.y, half.x).normalize() * sense * ((PI - sweep) / 2.0).sin();
        let spoke = -half - centre;
        let stretched = |vector: Vec2| tilt * vector.component_mul(&radii);
        let semi_axes = [spoke, Vec2::new(-spoke.y, spoke.x) * sense].map(|axis| flat(stretched(axis)));
        self.to_world.ellipse(flat(from - stretched(spoke)), semi_axes, [0.0, sweep])
    }
}

fn flat(point: Vec2) -> Xyz {
    [point.x, point.y, 0.0]
}
