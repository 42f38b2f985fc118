//! Rational B-spline curves, as STEP, IGES, DXF and SVG all have them.
//!
//! Errors have no place: the caller knows the entity and adds it.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::sampling::{Sampler, is_same_point, turn};
use super::{Shape, limits};
use crate::{FormatError, Xyz};

type Vec3 = Vector3<f64>;

/// The highest degree that CAD kernels write.
pub(super) const MAX_DEGREE: usize = 25;

/// How far a line or an arc may be from a span, as a share of its size, and still be that span.
const EXACT: f64 = 2e-6;

/// A degree and a knot vector that fit each other: one direction of a curve or a surface.
#[derive(Debug, Clone)]
pub(super) struct Knots {
    degree: usize,
    values: Vec<f64>,
}

/// The basis functions that are not zero at one parameter.
pub(super) struct Basis {
    first: usize,
    count: usize,
    values: [f64; MAX_DEGREE + 1],
}

/// A curve that can be evaluated anywhere in its domain.
#[derive(Debug, Clone)]
pub(super) struct Nurbs {
    knots: Knots,
    points: Vec<Vec3>,
    weights: Vec<f64>,
}

fn invalid(problem: String) -> FormatError {
    FormatError::new(problem, "draw the spline again, or export the file again")
}

impl Knots {
    /// `values` repeats each knot as often as its multiplicity. The ends need not be clamped.
    pub(super) fn new(degree: usize, values: Vec<f64>, control_points: usize) -> Result<Self, FormatError> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(invalid(format!("the spline's degree {degree} is not from 1 to {MAX_DEGREE}")));
        }
        if control_points <= degree || values.len().checked_sub(degree + 1) != Some(control_points) {
            return Err(invalid(format!(
                "{control_points} control points and {} knots do not make a spline of degree {degree}",
                values.len()
            )));
        }
        let is_ordered = values.iter().all(|knot| knot.abs() < 1e100) && values.is_sorted();
        if !is_ordered || values[degree] == values[control_points] {
            return Err(invalid("the spline's knots do not increase".into()));
        }
        Ok(Self { degree, values })
    }

    /// The first and the last parameter.
    pub(super) fn domain(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.values.len() - self.degree - 1]]
    }

    /// The ends of a rising range, and the distinct knots between them.
    pub(super) fn breaks(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let after = &self.values[self.values.partition_point(|&knot| knot <= from)..];
        let inner = after.iter().copied().take_while(|&knot| knot < to);
        let mut breaks: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
        breaks.dedup();
        breaks
    }

    /// A parameter outside the domain counts as the nearer end.
    pub(super) fn basis(&self, parameter: f64) -> Basis {
        let [from, to] = self.domain();
        let parameter = if parameter > from { parameter.min(to) } else { from };
        self.basis_in(self.span_of(parameter), parameter)
    }

    /// The index of the knot that starts the span, which is never an empty one.
    fn span_of(&self, parameter: f64) -> usize {
        let [_, end] = self.domain();
        self.values.partition_point(|&knot| knot <= parameter && knot < end) - 1
    }

    /// The recurrence of Cox and de Boor.
    fn basis_in(&self, span: usize, parameter: f64) -> Basis {
        let mut values = [0.0; MAX_DEGREE + 1];
        values[0] = 1.0;
        for degree in 1..=self.degree {
            let mut carried = 0.0;
            for (i, value) in values[..degree].iter_mut().enumerate() {
                let (low, high) = (self.values[span + 1 + i - degree], self.values[span + 1 + i]);
                let rising = *value * ((parameter - low) / (high - low));
                *value += carried - rising;
                carried = rising;
            }
            values[degree] = carried;
        }
        Basis { first: span - self.degree, count: self.degree + 1, values }
    }
}

impl Basis {
    /// The index of each control point that counts, and its function's value. The values add up to 1.
    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (self.first..).zip(self.values[..self.count].iter().copied())
    }
}

impl Nurbs {
    /// Without weights the curve is polynomial.
    pub(super) fn new(
        degree: usize,
        knots: Vec<f64>,
        points: &[Xyz],
        weights: Option<Vec<f64>>,
    ) -> Result<Self, FormatError> {
        let knots = Knots::new(degree, knots, points.len())?;
        points.as_flattened().iter().try_for_each(|&value| limits::bounded(value).map(drop))?;
        let weights = weights.unwrap_or_else(|| vec![1.0; points.len()]);
        if weights.len() != points.len() || !weights.iter().all(|weight| (1e-12..1e12).contains(weight)) {
            return Err(invalid("the spline lacks a positive weight for each control point".into()));
        }
        Ok(Self { knots, points: points.iter().map(|&point| point.into()).collect(), weights })
    }

    /// One span, with the domain 0 to 1.
    pub(super) fn bezier(points: &[Xyz], weights: Option<Vec<f64>>) -> Result<Self, FormatError> {
        let knots = [0.0, 1.0].iter().flat_map(|&knot| vec![knot; points.len()]).collect();
        Self::new(points.len().saturating_sub(1), knots, points, weights)
    }

    /// Cubic spans that share their ends: a first point, and three more for each span.
    pub(super) fn cubic_beziers(points: &[Xyz]) -> Result<Self, FormatError> {
        let spans = points.len() / 3;
        let inner = (0..=spans).flat_map(|knot| [knot as f64; 3]);
        Self::new(3, [0.0].into_iter().chain(inner).chain([spans as f64]).collect(), points, None)
    }

    /// The first and the last parameter.
    pub(super) fn domain(&self) -> [f64; 2] {
        self.knots.domain()
    }

    /// A parameter outside the domain counts as the nearer end.
    pub(super) fn point(&self, parameter: f64) -> Xyz {
        self.blend(&self.knots.basis(parameter)).into()
    }

    /// The part of the domain between two parameters, in rising order whichever is given first.
    ///
    /// Straight spans come as lines and circular ones as arcs. A curve of no length gives no shape.
    pub(super) fn shapes(&self, [a, b]: [f64; 2]) -> Result<Vec<Shape>, FormatError> {
        let [first, last] = self.domain();
        let range = [a.min(b).max(first), a.max(b).min(last)];
        if a.is_nan() || b.is_nan() || range[0] > range[1] {
            return Err(invalid(format!("the range {a} to {b} is outside the spline's {first} to {last}")));
        }
        let mut shapes = Vec::new();
        let mut sampler = Sampler::default();
        for pair in self.knots.breaks(range).windows(2) {
            let span = self.knots.span_of(pair[0]);
            let curve = |parameter: f64| self.blend(&self.knots.basis_in(span, parameter));
            // Enough probes to tell a line or a circle from any other curve of this degree.
            let is_straight = as_line(&self.points[span - self.knots.degree..=span]).is_some();
            let steps = if is_straight { 1 } else { 2 * self.knots.degree + 2 };
            let probe = |step: usize| curve(pair[0] + (pair[1] - pair[0]) * (step as f64 / steps as f64));
            let probes: Vec<Vec3> = (0..=steps).map(probe).collect();
            // A range that is rounded to just beyond a knot leaves a sliver with no clear direction.
            let is_sliver = pair[1] - pair[0] < 1e-9 * (range[1] - range[0]);
            let extent = probes.iter().map(|probe| (probe - probes[0]).norm()).fold(0.0, f64::max);
            if probes.iter().all(|&probe| is_same_point(probe, probes[0])) || (is_sliver && extent < 1e-6) {
                continue;
            }
            // A knot repeated more often than the degree can part the curve, and sampling would hide the gap.
            if self.knots.values[span - self.knots.degree] == self.knots.values[span] {
                shapes.extend(sampler.take_shapes());
            }
            // Only weights make a true circle. Short polynomial spans come close, but each to another one.
            let weights = &self.weights[span - self.knots.degree..=span];
            let is_rational = weights.iter().any(|&weight| weight != weights[0]);
            match as_line(&probes).or_else(|| as_arc(&probes).filter(|_| is_rational)) {
                Some(exact) => {
                    shapes.extend(sampler.take_shapes());
                    append(&mut shapes, exact);
                }
                None => sampler.add(&curve, [pair[0], pair[1]], self.knots.degree + 1)?,
            }
        }
        shapes.extend(sampler.take_shapes());
        Ok(shapes)
    }

    fn blend(&self, basis: &Basis) -> Vec3 {
        let (sum, weight) = basis.terms().fold((Vec3::zeros(), 0.0), |(sum, total), (index, value)| {
            let weight = value * self.weights[index];
            (sum + self.points[index] * weight, total + weight)
        });
        sum / weight
    }
}

fn as_line(probes: &[Vec3]) -> Option<Shape> {
    let (from, to) = (probes[0], probes[probes.len() - 1]);
    let chord = to - from;
    let slack = EXACT * chord.norm_squared();
    let is_on_chord = |probe: &Vec3| (probe - from).cross(&chord).norm() < slack;
    let advances = |pair: &[Vec3]| (pair[1] - pair[0]).dot(&chord) > -slack;
    (probes.iter().all(is_on_chord) && probes.windows(2).all(advances))
        .then(|| Shape::Line { from: from.into(), to: to.into() })
}

fn as_arc(probes: &[Vec3]) -> Option<Shape> {
    let from = probes[0];
    let (a, b) = (probes[probes.len() / 2] - from, probes[probes.len() - 1] - from);
    let normal = a.cross(&b);
    let spoke = (a * b.norm_squared() - b * a.norm_squared()).cross(&normal) / (2.0 * normal.norm_squared());
    let (centre, axis, radius) = (from - spoke, normal.normalize(), spoke.norm());
    let slack = EXACT * radius.min(a.norm() + b.norm());
    let is_on_circle = |probe: &Vec3| {
        ((probe - centre).norm() - radius).abs() < slack && (probe - from).dot(&axis).abs() < slack
    };
    let advances = |pair: &[Vec3]| (pair[0] - centre).cross(&(pair[1] - centre)).dot(&axis) > 0.0;
    let sweep: f64 = probes.windows(2).map(|pair| turn(pair[0] - centre, pair[1] - centre)).sum();
    (probes.iter().all(is_on_circle) && probes.windows(2).all(advances) && sweep <= TAU).then(|| Shape::Arc {
        from: from.into(),
        centre: centre.into(),
        axis: axis.into(),
        sweep,
    })
}

/// Lengthens the last shape instead, where `next` continues its line or its circle.
fn append(shapes: &mut Vec<Shape>, next: Shape) {
    let gap = |a: &Xyz, b: &Xyz| Vec3::from(*b) - Vec3::from(*a);
    match (shapes.last_mut(), &next) {
        (Some(Shape::Line { from, to }), Shape::Line { from: joint, to: end })
            if is_same_point((*to).into(), (*joint).into())
                && turn(gap(from, to), gap(joint, end)) < EXACT =>
        {
            *to = *end;
        }
        (
            Some(Shape::Arc { from, centre, axis, sweep }),
            Shape::Arc { centre: next_centre, axis: next_axis, sweep: more, .. },
        ) if gap(centre, next_centre).norm() < EXACT * gap(centre, from).norm()
            && gap(axis, next_axis).norm() < EXACT
            && *sweep + more < TAU + EXACT =>
        {
            *sweep = (*sweep + more).min(TAU);
        }
        _ => shapes.push(next),
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_1_SQRT_2, PI};

    use super::*;

    fn whole(curve: &Nurbs) -> Vec<Shape> {
        curve.shapes(curve.domain()).unwrap()
    }

    #[test]
    fn a_cubic_is_its_polynomial() {
        let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [2.0, 3.0, 0.0], [3.0, 9.0, 27.0]];
        let curve = Nurbs::new(3, [[0.0; 4], [3.0; 4]].concat(), &points, None).unwrap();
        let [Shape::Smooth(samples)] = &whole(&curve)[..] else { panic!("not one smooth curve") };
        assert!(samples.iter().all(|[x, y, z]| (x * x - y).abs() + (x * x * x - z).abs() < 1e-9));
        assert_eq!((curve.point(-1.0), curve.point(3.0)), (points[0], points[3]));
    }

    #[test]
    fn straight_and_circular_spans_are_exact() {
        let points = [[9., -2.], [4., -2.], [0., -2.], [-2., -2.], [-2., 0.], [-2., 2.], [0., 2.]];
        let weights = vec![1.0, 1.0, 1.0, FRAC_1_SQRT_2, 1.0, FRAC_1_SQRT_2, 1.0];
        let knots = vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 3.0];
        let curve = Nurbs::new(2, knots, &points.map(|[x, y]| [x, y, 0.0]), Some(weights)).unwrap();
        let [Shape::Line { .. }, Shape::Arc { centre, axis, sweep, .. }] = whole(&curve)[..] else {
            panic!("not a line and an arc")
        };
        assert!(Vec3::from(centre).norm() + (axis[2] + 1.0).abs() + (sweep - PI).abs() < 1e-9);
    }

    #[test]
    fn a_kink_splits_the_curve() {
        let points = [[0., 0.], [1., 1.], [2., 0.], [3., 1.], [4., 0.]].map(|[x, y]| [x, y, 0.0]);
        let curve = Nurbs::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], &points, None).unwrap();
        assert!(
            matches!(&whole(&curve)[..], [Shape::Smooth(_), Shape::Smooth(next)] if next[0] == points[2])
        );
    }

    #[test]
    fn inconsistent_splines_are_refused() {
        let new = |degree, knots: &[f64], weights| Nurbs::new(degree, knots.into(), &[[0.0; 3]; 2], weights);
        assert!(new(1, &[0.0, 0.0, 1.0, 1.0], None).is_ok());
        assert!(new(0, &[0.0, 0.5, 1.0], None).is_err());
        assert!(new(1, &[0.0, 1.0, 1.0], None).is_err());
        assert!(new(1, &[0.0, 1.0, 1.0, 2.0], None).is_err());
        assert!(new(1, &[0.0, 2.0, 1.0, 3.0], None).is_err());
        assert!(new(1, &[0.0, 0.0, 1.0, 1.0], Some(vec![1.0, 0.0])).is_err());
    }
}
