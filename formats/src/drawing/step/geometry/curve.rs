//! Curves, and the parts of them that edges and trims cut out.

use std::f64::consts::TAU;

use super::spline::SplineCurve;
use super::{Frame, direction, point, spaced};
use crate::drawing::Shape;
use crate::drawing::sampling::Sampler;
use crate::drawing::step::part21::{Entity, Value};
use crate::drawing::step::units::Units;
use crate::drawing::step::{Result, Vec3};
use crate::drawing::transform::Transform;

/// The most that a conic turns between two points of an outline.
const OUTLINE_STEP: f64 = TAU / 24.0;

/// The work of making one point.
const POINT_WORK: usize = 16;

/// A whole curve, with the standard's parameter.
pub(super) enum Curve {
    Line { origin: Vec3, step: Vec3 },
    Ellipse { frame: Frame, semi_axes: [f64; 2] },
    Hyperbola { frame: Frame, semi_axes: [f64; 2] },
    Parabola { frame: Frame, focal_distance: f64 },
    Spline(SplineCurve),
}

/// A bounded part of a curve.
pub(in crate::drawing::step) struct Trimmed {
    curve: Curve,
    /// Rising ranges: two where the part crosses the joint of a closed spline.
    ranges: Vec<[f64; 2]>,
    /// Whether the part runs with the curve's parameter.
    is_forward: bool,
}

impl Curve {
    /// The curve under any trims, and whether the entity runs the same way.
    pub fn read(entity: &Entity) -> Result<(Self, bool)> {
        let frame = || Frame::read(&entity.child(1)?);
        let curve = match entity.kind() {
            "LINE" => {
                let vector = entity.child(2)?.of_kind("VECTOR")?;
                let step = direction(vector.child(1)?)? * vector.number(2)?;
                Self::Line { origin: point(&entity.child(1)?)?, step }
            }
            "CIRCLE" => Self::Ellipse { frame: frame()?, semi_axes: [entity.size(2)?; 2] },
            "ELLIPSE" => Self::Ellipse { frame: frame()?, semi_axes: [entity.size(2)?, entity.size(3)?] },
            "HYPERBOLA" => Self::Hyperbola { frame: frame()?, semi_axes: [entity.size(2)?, entity.size(3)?] },
            "PARABOLA" => Self::Parabola { frame: frame()?, focal_distance: entity.number(2)? },
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                return Self::read(&entity.child(1)?);
            }
            "TRIMMED_CURVE" => {
                let (curve, is_forward) = Self::read(&entity.child(1)?)?;
                return Ok((curve, is_forward == entity.flag(4)?));
            }
            _ => match entity.part("SURFACE_CURVE") {
                Some(start) => return Self::read(&entity.child(start)?),
                None => {
                    Self::Spline(SplineCurve::read(entity)?.ok_or_else(|| entity.unsupported("as a curve"))?)
                }
            },
        };
        Ok((curve, true))
    }

    pub fn point(&self, at: f64) -> Vec3 {
        let planar = |frame: &Frame, x: f64, y: f64| frame.origin + frame.x * x + frame.y * y;
        match self {
            Self::Line { origin, step } => origin + step * at,
            Self::Ellipse { frame, semi_axes: [a, b] } => planar(frame, a * at.cos(), b * at.sin()),
            Self::Hyperbola { frame, semi_axes: [a, b] } => planar(frame, a * at.cosh(), b * at.sinh()),
            Self::Parabola { frame, focal_distance: f } => planar(frame, f * at * at, 2.0 * f * at),
            Self::Spline(spline) => spline.point(at),
        }
    }

    fn parameter_of(&self, point: Vec3) -> f64 {
        let parameter = match self {
            Self::Line { origin, step } => (point - origin).dot(step) / step.norm_squared(),
            Self::Ellipse { frame, semi_axes: [a, b] } => {
                let local = frame.local(point);
                (local.y * a).atan2(local.x * b)
            }
            Self::Hyperbola { frame, semi_axes: [_, b] } => (frame.local(point).y / b).asinh(),
            Self::Parabola { frame, focal_distance } => frame.local(point).y / (2.0 * focal_distance),
            Self::Spline(spline) => spline.parameter_of(point),
        };
        if parameter.is_finite() { parameter } else { 0.0 }
    }

    fn between(self, [from, to]: [f64; 2], is_forward: bool) -> Trimmed {
        let [low, high] = if is_forward { [from, to] } else { [to, from] };
        let (ranges, is_forward) = match &self {
            Self::Ellipse { .. } => {
                let sweep = (high - low).rem_euclid(TAU);
                (vec![[low, low + if sweep < 1e-7 { TAU } else { sweep }]], is_forward)
            }
            Self::Spline(spline) if let Some(ranges) = across_joint(spline, [low, high]) => {
                (ranges, is_forward)
            }
            // An open curve has only one way between two points, whatever the file's flag says.
            _ => (vec![[from.min(to), from.max(to)]], from <= to),
        };
        Trimmed { curve: self, ranges, is_forward }
    }
}

/// The ranges from `low` on to `high`, if the way leads over the joint of a closed spline.
fn across_joint(spline: &SplineCurve, [low, high]: [f64; 2]) -> Option<Vec<[f64; 2]>> {
    let [first, last] = spline.nurbs.domain();
    let slack = 1e-7 * (last - first);
    let from_start = |at: f64| (spline.point(at) - spline.point(first)).norm();
    let is_closed = from_start(last) < 1e-4 * from_start(first.midpoint(last));
    let ranges = [[low, last], [first, high]].into_iter().filter(|[from, to]| to - from > slack);
    let ranges: Vec<_> = ranges.collect();
    (is_closed && high < low + slack).then(|| if ranges.is_empty() { vec![[first, last]] } else { ranges })
}

impl Trimmed {
    /// A trimmed curve, or one that is bounded by itself. `None` for an endless one.
    pub fn read(entity: &Entity, units: Units) -> Result<Option<Self>> {
        let (curve, is_forward) = Curve::read(entity)?;
        let range = match &curve {
            _ if entity.kind() == "TRIMMED_CURVE" => {
                let ends = [trim(entity, 2, &curve, units)?, trim(entity, 3, &curve, units)?];
                return Ok(Some(curve.between(ends, is_forward)));
            }
            Curve::Ellipse { .. } => [0.0, TAU],
            Curve::Spline(spline) => spline.nurbs.domain(),
            _ => return Ok(None),
        };
        Ok(Some(Self { curve, ranges: vec![range], is_forward }))
    }

    /// The curve of an `EDGE_CURVE` from its first vertex to its second.
    pub fn of_edge(edge: &Entity) -> Result<Self> {
        let vertices = [point(&edge.child(1)?)?, point(&edge.child(2)?)?];
        let (curve, is_forward) = Curve::read(&edge.child(3)?)?;
        let ends = vertices.map(|vertex| curve.parameter_of(vertex));
        Ok(curve.between(ends, is_forward == edge.flag(4)?))
    }

    /// Points in order, enough to tell where the curve runs. `owner` pays for the work.
    pub fn outline(&self, owner: &Entity) -> Result<Vec<Vec3>> {
        let mut points = Vec::new();
        for &range in &self.ranges {
            let at = |parameter: f64| self.curve.point(parameter);
            match &self.curve {
                Curve::Line { .. } => points.extend(range.map(at)),
                Curve::Spline(spline) => points.extend(spline.stations(range).into_iter().map(at)),
                _ => {
                    let steps = ((range[1] - range[0]) / OUTLINE_STEP).round().clamp(4.0, 24.0);
                    points.extend(spaced(range, steps as usize).map(at));
                }
            }
        }
        owner.file.spend(points.len() * POINT_WORK)?;
        if !self.is_forward {
            points.reverse();
        }
        Ok(points)
    }

    /// The exact form, in the order of the curve's own parameter.
    pub fn shapes(&self, owner: &Entity) -> Result<Vec<Shape>> {
        let mut shapes = Vec::new();
        for &range in &self.ranges {
            shapes.extend(self.shapes_in(range).map_err(|error| owner.placed(error))?);
        }
        let size = |shape: &Shape| if let Shape::Smooth(points) = shape { points.len() } else { 1 };
        owner.file.spend(shapes.iter().map(size).sum::<usize>() * POINT_WORK)?;
        Ok(shapes)
    }

    fn shapes_in(&self, range: [f64; 2]) -> Result<Vec<Shape>> {
        match &self.curve {
            Curve::Line { .. } => {
                let [from, to] = range.map(|at| self.curve.point(at).into());
                let [from, to] = if self.is_forward { [from, to] } else { [to, from] };
                Ok(vec![Shape::Line { from, to }])
            }
            Curve::Ellipse { frame, semi_axes: [a, b] } => Transform::IDENTITY.ellipse(
                frame.origin.into(),
                [frame.x * *a, frame.y * *b].map(Into::into),
                range,
            ),
            Curve::Spline(spline) => spline.nurbs.shapes(range),
            Curve::Hyperbola { .. } | Curve::Parabola { .. } => {
                let mut sampler = Sampler::default();
                sampler.add(&|at| self.curve.point(at), range, 8)?;
                Ok(sampler.take_shapes())
            }
        }
    }
}

/// One end of a `TRIMMED_CURVE`. A point beats a parameter, whose unit exporters get wrong.
fn trim(entity: &Entity, index: usize, curve: &Curve, units: Units) -> Result<f64> {
    let choices = entity.list(index)?;
    if let Some(reference) = choices.iter().find(|value| matches!(value, Value::Reference(_))) {
        return Ok(curve.parameter_of(point(&entity.follow(reference)?)?));
    }
    let parameter = entity.as_number(choices.first().ok_or_else(|| entity.damaged("a trim is empty"))?)?;
    Ok(if matches!(curve, Curve::Ellipse { .. }) { parameter * units.radians } else { parameter })
}
