//! Affine maps of shapes: placements, mirrors and scales.

use nalgebra::{Matrix3, Vector3};

use super::Shape;
use super::sampling::Sampler;
use crate::{FormatError, Xyz};

type Vec3 = Vector3<f64>;

/// An ellipse whose axes differ by a smaller share is a circle with rounded numbers.
const ROUND: f64 = 1e-5;

/// A map from inner coordinates, such as a block's, to outer ones.
#[derive(Debug, Clone, Copy)]
pub(super) struct Transform {
    linear: Matrix3<f64>,
    offset: Vec3,
}

impl Transform {
    pub(super) const IDENTITY: Self =
        Self { linear: Matrix3::new(1., 0., 0., 0., 1., 0., 0., 0., 1.), offset: Vec3::new(0., 0., 0.) };

    /// From the inner axes and origin, in outer coordinates.
    pub(super) fn new(axes: [Xyz; 3], origin: Xyz) -> Self {
        Self { linear: Matrix3::from_columns(&axes.map(Vec3::from)), offset: origin.into() }
    }

    pub(super) fn translation(offset: Xyz) -> Self {
        Self { offset: offset.into(), ..Self::IDENTITY }
    }

    pub(super) fn scale(factors: Xyz) -> Self {
        Self { linear: Matrix3::from_diagonal(&factors.into()), ..Self::IDENTITY }
    }

    /// Anticlockwise about Z, in radians.
    pub(super) fn rotation(angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::new([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]], [0.0; 3])
    }

    /// The map that applies `inner` first.
    pub(super) fn after(&self, inner: &Self) -> Self {
        Self { linear: self.linear * inner.linear, offset: self.linear * inner.offset + self.offset }
    }

    pub(super) fn point(&self, point: Xyz) -> Xyz {
        (self.linear * Vec3::from(point) + self.offset).into()
    }

    /// An uneven scale makes an arc a smooth curve, or several at the tips of a flattened one.
    ///
    /// It also sharpens the turns of a smooth curve, so a spline is better mapped by its control points.
    pub(super) fn shape(&self, shape: &Shape) -> Result<Vec<Shape>, FormatError> {
        Ok(match *shape {
            Shape::Line { from, to } => vec![Shape::Line { from: self.point(from), to: self.point(to) }],
            Shape::Smooth(ref points) => {
                vec![Shape::Smooth(points.iter().map(|&point| self.point(point)).collect())]
            }
            Shape::Arc { from, centre, axis, sweep } => {
                let spoke = Vec3::from(from) - Vec3::from(centre);
                let across = Vec3::from(axis).cross(&spoke);
                self.ellipse(centre, [spoke.into(), across.into()], [0.0, sweep])?
            }
        })
    }

    /// The image of `centre + a cos t + b sin t`, for `t` rising by at most a full turn.
    pub(super) fn ellipse(
        &self,
        centre: Xyz,
        semi_axes: [Xyz; 2],
        [from, to]: [f64; 2],
    ) -> Result<Vec<Shape>, FormatError> {
        let centre = Vec3::from(self.point(centre));
        let [a, b] = semi_axes.map(|axis| self.linear * Vec3::from(axis));
        let curve = |angle: f64| centre + a * angle.cos() + b * angle.sin();
        let slack = ROUND * a.norm_squared();
        let is_circle = (a.norm_squared() - b.norm_squared()).abs() < 2.0 * slack && a.dot(&b).abs() < slack;
        if let Some(axis) = a.cross(&b).try_normalize(0.0).filter(|_| is_circle && to > from) {
            let (from, sweep) = (curve(from).into(), (to - from).min(std::f64::consts::TAU));
            return Ok(vec![Shape::Arc { from, centre: centre.into(), axis: axis.into(), sweep }]);
        }
        let mut sampler = Sampler::default();
        sampler.add(&curve, [from, to], 8)?;
        Ok(sampler.take_shapes())
    }
}
