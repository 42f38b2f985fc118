//! B-spline curves and surfaces, as simple or complex entities.

use nalgebra::Vector4;

use super::{point, spaced};
use crate::Xyz;
use crate::drawing::nurbs::{Knots, MAX_DEGREE, Nurbs};
use crate::drawing::step::part21::{Entity, Value};
use crate::drawing::step::{Result, Vec3};

pub(super) struct SplineCurve {
    pub nurbs: Nurbs,
    knots: Knots,
}

pub(in crate::drawing::step) struct SplineSurface {
    /// For u and for v.
    knots: [Knots; 2],
    counts: [usize; 2],
    /// Weighted points with their weights. The index along v runs fastest.
    controls: Vec<Vector4<f64>>,
}

impl SplineCurve {
    /// `None` if the entity is of another type.
    pub fn read(entity: &Entity) -> Result<Option<Self>> {
        if entity.kind() == "POLYLINE" {
            return Self::polyline(entity, &control_points(entity, entity.list(1)?)?).map(Some);
        }
        let Some(start) = first_parameter(entity, "CURVE") else { return Ok(None) };
        let degree = entity.number(start)? as usize;
        let points = control_points(entity, entity.list(start + 1)?)?;
        let listed = entity.own("B_SPLINE_CURVE_WITH_KNOTS", 6).map(|start| [start, start + 1]);
        let knots = knot_values(entity, listed, degree, points.len())?;
        let weights =
            entity.part("RATIONAL_B_SPLINE_CURVE").map(|start| entity.numbers(start)).transpose()?;
        Self::new(entity, degree, knots, &points, weights).map(Some)
    }

    /// Its parameter counts the points from 0.
    fn polyline(entity: &Entity, points: &[Xyz]) -> Result<Self> {
        let last = points.len().saturating_sub(1);
        let knots = (0..points.len() + 2).map(|i| i.saturating_sub(1).min(last) as f64).collect();
        Self::new(entity, 1, knots, points, None)
    }

    fn new(
        entity: &Entity,
        degree: usize,
        knots: Vec<f64>,
        points: &[Xyz],
        weights: Option<Vec<f64>>,
    ) -> Result<Self> {
        let nurbs =
            Nurbs::new(degree, knots.clone(), points, weights).map_err(|error| entity.placed(error))?;
        let knots = Knots::new(degree, knots, points.len()).map_err(|error| entity.placed(error))?;
        Ok(Self { nurbs, knots })
    }

    pub fn point(&self, parameter: f64) -> Vec3 {
        self.nurbs.point(parameter).into()
    }

    /// Rising parameters that are close enough to show the curve's course.
    pub fn stations(&self, range: [f64; 2]) -> Vec<f64> {
        stations(&self.knots, range)
    }

    /// The parameter of the curve's point nearest to `target`.
    pub fn parameter_of(&self, target: Vec3) -> f64 {
        let distance = |parameter: f64| (self.point(parameter) - target).norm_squared();
        let domain = self.nurbs.domain();
        if let Some(end) = domain.into_iter().find(|&end| distance(end) < 1e-18) {
            return end;
        }
        let stations = self.stations(domain);
        let points: Vec<Vec3> = stations.iter().map(|&station| self.point(station)).collect();
        // Chords, not their ends: a long span can pass closer than any station does.
        let to_chord = |i: usize| {
            let (chord, offset) = (points[i + 1] - points[i], target - points[i]);
            let share = (offset.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            (offset - chord * share).norm_squared()
        };
        let nearest = (0..points.len() - 1).min_by(|&a, &b| to_chord(a).total_cmp(&to_chord(b))).unwrap_or(0);
        let around = stations[nearest.saturating_sub(1)..(nearest + 3).min(stations.len())].windows(2);
        let minima = around.map(|pair| minimum(distance, [pair[0], pair[1]]));
        minima.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(domain[0])
    }
}

impl SplineSurface {
    /// `None` if the entity is of another type.
    pub fn read(entity: &Entity) -> Result<Option<Self>> {
        let Some(start) = first_parameter(entity, "SURFACE") else { return Ok(None) };
        let rows = entity.list(start + 2)?.iter().map(|row| control_points(entity, entity.as_list(row)?));
        let rows = rows.collect::<Result<Vec<_>>>()?;
        let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
        let points = rows.concat();
        let mut weights = vec![1.0; points.len()];
        if let Some(start) = entity.part("RATIONAL_B_SPLINE_SURFACE") {
            weights.clear();
            for row in entity.list(start)? {
                for weight in entity.as_list(row)? {
                    weights.push(entity.as_number(weight)?);
                }
            }
        }
        let is_grid = rows.iter().all(|row| row.len() == counts[1]) && weights.len() == points.len();
        if !is_grid || weights.iter().any(|&weight| weight < 1e-12) {
            return Err(entity.damaged("the control points are not a grid with a positive weight for each"));
        }
        let knots = |i: usize| {
            let degree = entity.number(start + i)? as usize;
            let listed = entity.own("B_SPLINE_SURFACE_WITH_KNOTS", 8).map(|start| [start + i, start + i + 2]);
            let values = knot_values(entity, listed, degree, counts[i])?;
            Knots::new(degree, values, counts[i]).map_err(|error| entity.placed(error))
        };
        let controls =
            points.iter().zip(weights).map(|(&point, weight)| Vec3::from(point).push(1.0) * weight);
        Ok(Some(Self { knots: [knots(0)?, knots(1)?], counts, controls: controls.collect() }))
    }

    /// Rising values of u (direction 0) or v (direction 1) that span the surface and show its course.
    pub fn stations(&self, direction: usize) -> Vec<f64> {
        stations(&self.knots[direction], self.knots[direction].domain())
    }

    /// `N` points across the whole surface, where the parameter of `direction` has the value `at`.
    pub fn section<const N: usize>(&self, direction: usize, at: f64) -> [Vec3; N] {
        let (along, across) = (self.knots[direction].basis(at), &self.knots[1 - direction]);
        let [along_stride, across_stride] = [direction, 1 - direction].map(|i| [self.counts[1], 1][i]);
        let [from, to] = across.domain();
        std::array::from_fn(|step| {
            let mut sum = Vector4::zeros();
            for (j, share) in across.basis(from + (to - from) * (step as f64 / (N - 1) as f64)).terms() {
                for (i, value) in along.terms() {
                    sum += self.controls[i * along_stride + j * across_stride] * (share * value);
                }
            }
            sum.xyz() / sum.w
        })
    }
}

/// Where the degree stands, if the entity is a B-spline `CURVE` or `SURFACE`.
fn first_parameter(entity: &Entity, noun: &str) -> Option<usize> {
    match entity.kind().split_once(noun) {
        Some(("B_SPLINE_", "_WITH_KNOTS") | ("BEZIER_" | "UNIFORM_" | "QUASI_UNIFORM_", "")) => Some(1),
        _ => entity.part(&format!("B_SPLINE_{noun}")),
    }
}

fn control_points(entity: &Entity, references: &[Value]) -> Result<Vec<Xyz>> {
    references.iter().map(|reference| Ok(point(&entity.follow(reference)?)?.into())).collect()
}

/// `listed` has the indices of the multiplicities and of the knots. Other types imply their knots.
fn knot_values(entity: &Entity, listed: Option<[usize; 2]>, degree: usize, count: usize) -> Result<Vec<f64>> {
    let degree = degree.clamp(1, MAX_DEGREE);
    let needed = count + degree + 1;
    if let Some([multiplicities, knots]) = listed {
        let runs = entity.numbers(knots)?.into_iter().zip(entity.numbers(multiplicities)?);
        let values = runs.flat_map(|(knot, times)| std::iter::repeat_n(knot, times as usize));
        return Ok(values.take(needed + 1).collect());
    }
    let is = |prefix: &str| entity.has_kind(|kind| kind.starts_with(prefix.as_bytes()));
    let knot: &dyn Fn(usize) -> f64 = if is("UNIFORM_") {
        &|i| i as f64 - degree as f64
    } else if is("QUASI_UNIFORM_") {
        &|i| i.min(count).saturating_sub(degree) as f64
    } else if is("BEZIER_") {
        &|i| (i.min(count).saturating_sub(1) / degree) as f64
    } else {
        return Err(entity.damaged("the spline has no knots"));
    };
    Ok((0..needed).map(knot).collect())
}

fn stations(knots: &Knots, range: [f64; 2]) -> Vec<f64> {
    let breaks = knots.breaks(range);
    let steps = (32 / breaks.len()).max(4);
    let inner = breaks.windows(2).flat_map(|span| spaced([span[0], span[1]], steps).skip(1));
    [range[0]].into_iter().chain(inner).collect()
}

/// Ternary search, for a function with one minimum in the range.
fn minimum(function: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2]) -> f64 {
    for _ in 0..36 {
        let step = 0.49 * (high - low);
        if function(low + step) < function(high - step) {
            high -= step;
        } else {
            low += step;
        }
    }
    low.midpoint(high)
}
