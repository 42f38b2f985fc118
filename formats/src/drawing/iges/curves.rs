//! The curve entities, as shapes in world coordinates. Errors may lack the place.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Vector2, Vector3};

use super::EXPORT_AGAIN;
use super::parameters::Parameters;
use crate::drawing::Shape;
use crate::drawing::nurbs::Nurbs;
use crate::drawing::transform::Transform;
use crate::{FormatError, Xyz};

type Shapes = Result<Vec<Shape>, FormatError>;
type Vec2 = Vector2<f64>;

/// How far an end may be off its curve, as a share of the curve's size.
const SLACK: f64 = 1e-2;

/// Type 100.
pub(super) fn arc(parameters: &Parameters, to_world: &Transform) -> Shapes {
    let [z, x, y, x1, y1, x2, y2] = parameters.reals(1)?;
    let centre = Vec2::new(x, y);
    let ends = [Vec2::new(x1, y1), Vec2::new(x2, y2)];
    let radius = (ends[0] - centre).norm();
    elliptic_arc(centre, [Vec2::x() * radius, Vec2::y() * radius], z, ends, to_world)
}

/// Type 104: the points where `A x² + B xy + C y² + D x + E y + F` is 0.
pub(super) fn conic(parameters: &Parameters, to_world: &Transform) -> Shapes {
    let [a, b, c, d, e, f, z, x1, y1, x2, y2] = parameters.reals(1)?;
    let (square, linear) = (Matrix2::new(a, b / 2.0, b / 2.0, c), Vec2::new(d, e));
    let value = |point: Vec2| point.dot(&(square * point + linear)) + f;
    let ends = [Vec2::new(x1, y1), Vec2::new(x2, y2)];
    if square.determinant() > 1e-12 * square.norm_squared() {
        let centre = square.try_inverse().ok_or_else(off_curve)? * linear / -2.0;
        let turned = nalgebra::Rotation2::new(b.atan2(a - c) / 2.0);
        let semi_axis = |axis: Vec2| axis * (-value(centre) / axis.dot(&(square * axis))).sqrt();
        return elliptic_arc(
            centre,
            [Vec2::x(), Vec2::y()].map(|axis| semi_axis(turned * axis)),
            z,
            ends,
            to_world,
        );
    }
    // A parabola or a hyperbola is one rational quadratic, with its middle point where the end tangents meet.
    let normals = ends.map(|end| square * end * 2.0 + linear);
    let reach = SLACK * (ends[1] - ends[0]).norm();
    let tangents = Matrix2::from_columns(&normals).transpose().try_inverse().ok_or_else(off_curve)?;
    let apex = tangents * Vec2::new(normals[0].dot(&ends[0]), normals[1].dot(&ends[1]));
    let weight = (-value((ends[0] + ends[1]) / 2.0) / value(apex)).sqrt();
    if !(weight > 0.0 && (0..2).all(|i| value(ends[i]).abs() < reach * normals[i].norm())) {
        return Err(off_curve());
    }
    let points = [ends[0], apex, ends[1]].map(|point| to_world.point([point.x, point.y, z]));
    Nurbs::bezier(&points, Some(vec![1.0, weight, 1.0]))?.shapes([0.0, 1.0])
}

/// Anticlockwise from one end to the other, or all the way round if they are one point.
fn elliptic_arc(centre: Vec2, axes: [Vec2; 2], z: f64, ends: [Vec2; 2], to_world: &Transform) -> Shapes {
    let on_unit_circle =
        ends.map(|end| Vec2::from(axes.map(|axis| (end - centre).dot(&axis) / axis.norm_squared())));
    if !on_unit_circle.iter().all(|end| (end.norm() - 1.0).abs() < SLACK) {
        return Err(off_curve());
    }
    let [start, end] = on_unit_circle.map(|end| end.y.atan2(end.x));
    let sweep = Some((end - start).rem_euclid(TAU)).filter(|&sweep| sweep > 1e-9).unwrap_or(TAU);
    to_world.ellipse([centre.x, centre.y, z], axes.map(|axis| [axis.x, axis.y, 0.0]), [start, start + sweep])
}

fn off_curve() -> FormatError {
    FormatError::new("the ends are not on the curve, or it has no size", EXPORT_AGAIN)
}

/// Type 106, in the forms that join their points.
pub(super) fn polyline(parameters: &Parameters, is_closed: bool, to_world: &Transform) -> Shapes {
    let count = parameters.count(2)?;
    let mut points = match parameters.integer(1)? {
        1 => {
            let z = parameters.real(3)?;
            parameters.list(4, 2 * count)?.chunks(2).map(|pair| [pair[0], pair[1], z]).collect()
        }
        2 => parameters.points(3, count, 3)?,
        3 => parameters.points(3, count, 6)?,
        layout => return Err(FormatError::new(format!("{layout} is not a layout of points"), EXPORT_AGAIN)),
    };
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    Ok(points
        .windows(2)
        .map(|pair| Shape::Line { from: to_world.point(pair[0]), to: to_world.point(pair[1]) })
        .collect())
}

/// Type 110.
pub(super) fn line(parameters: &Parameters, to_world: &Transform) -> Shapes {
    Ok(vec![Shape::Line {
        from: to_world.point(parameters.reals(1)?),
        to: to_world.point(parameters.reals(4)?),
    }])
}

/// Type 112: cubic polynomials, each in the distance from its own break point.
pub(super) fn cubic_spline(parameters: &Parameters, to_world: &Transform) -> Shapes {
    let count = parameters.count(4)?;
    let breaks = parameters.list(5, count + 1)?;
    let mut points: Vec<Vector3<f64>> = Vec::new();
    for (index, pair) in breaks.windows(2).enumerate() {
        let terms: [f64; 12] = parameters.reals(6 + count + 12 * index)?;
        let [a, b, c, d] = [0, 1, 2, 3].map(|power| {
            Vector3::new(terms[power], terms[4 + power], terms[8 + power])
                * (pair[1] - pair[0]).powi(power as i32)
        });
        if points.pop().is_some_and(|end| (end - a).norm() > 1e-3 * (b.norm() + c.norm() + d.norm())) {
            let problem = format!("the spline has a gap before its segment {}", index + 1);
            return Err(FormatError::new(problem, "draw the spline again in one piece"));
        }
        points.extend([a, a + b / 3.0, a + (b * 2.0 + c) / 3.0, a + b + c + d]);
    }
    let points: Vec<Xyz> = points.iter().map(|&point| to_world.point(point.into())).collect();
    let curve = Nurbs::cubic_beziers(&points)?;
    curve.shapes(curve.domain())
}

/// Type 126.
pub(super) fn b_spline(parameters: &Parameters, to_world: &Transform) -> Shapes {
    let (count, degree) = (parameters.count(1)? + 1, parameters.count(2)?);
    let first_weight = 7 + count + degree + 1;
    let knots = parameters.list(7, count + degree + 1)?;
    let is_polynomial = parameters.integer(5)? == 1;
    // Some writers give a polynomial's weights as 0, and others flag a rational curve as polynomial.
    let weights = Some(parameters.list(first_weight, count)?)
        .filter(|weights| !is_polynomial || weights.iter().any(|&weight| weight != 0.0));
    let points = parameters.points(first_weight + count, count, 3)?;
    let points: Vec<Xyz> = points.into_iter().map(|point| to_world.point(point)).collect();
    let [from, to] = parameters.reals(first_weight + 4 * count)?;
    let curve = Nurbs::new(degree, knots, &points, weights)?;
    let [first, last] = curve.domain();
    let rounding = 1e-4 * (last - first);
    if from >= to || from < first - rounding || to > last + rounding {
        let problem = format!("the spline runs from {from} to {to}, but its knots from {first} to {last}");
        return Err(FormatError::new(problem, EXPORT_AGAIN));
    }
    curve.shapes([from, to])
}
