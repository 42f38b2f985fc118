//! SPLINE and HELIX entities, as shapes in world coordinates.

use nalgebra::Vector3;

use super::groups::{EXPORT_AGAIN, Group};
use super::record::Record;
use crate::FormatError;
use crate::drawing::Shape;
use crate::drawing::collector::Collector;
use crate::drawing::nurbs::Nurbs;
use crate::drawing::transform::Transform;

type Vec3 = Vector3<f64>;

pub(super) fn spline(
    entity: &Record,
    to_world: &Transform,
    collector: &mut Collector,
) -> Result<Vec<Shape>, FormatError> {
    // A HELIX is a spline, followed by the figures that it was made from under the same codes.
    let is_helix_data = |group: &Group| group.code == 100 && group.text() == Some("AcDbHelix");
    let spline = Spline { entity, groups: entity.groups.split(is_helix_data).next().unwrap_or_default() };
    let placed =
        |points: Vec<Vec3>| Vec::from_iter(points.into_iter().map(|point| to_world.point(point.into())));
    let control_points = spline.points(10)?;
    let curve = if control_points.is_empty() {
        let text = format!(
            "{} has only fit points, between which CAD systems draw slightly different curves",
            entity.place()
        );
        collector.warn("interpolated-spline", text);
        Nurbs::cubic_beziers(&placed(spline.through_fit_points()?))?
    } else {
        let (knots, weights) = (spline.numbers(40)?, spline.numbers(41)?);
        let degree = spline.numbers(71)?.first().map_or(3, |&degree| degree as usize);
        Nurbs::new(
            degree,
            knots,
            &placed(control_points),
            Some(weights).filter(|weights| !weights.is_empty()),
        )?
    };
    curve.shapes(curve.domain())
}

struct Spline<'a> {
    entity: &'a Record<'a>,
    groups: &'a [Group<'a>],
}

impl Spline<'_> {
    fn numbers(&self, code: i32) -> Result<Vec<f64>, FormatError> {
        self.groups
            .iter()
            .filter(|group| group.code == code)
            .map(|group| self.entity.number_in(group))
            .collect()
    }

    /// The points whose x has this code. Flat drawings leave every z out.
    fn points(&self, code: i32) -> Result<Vec<Vec3>, FormatError> {
        let (x, y, z) = (self.numbers(code)?, self.numbers(code + 10)?, self.numbers(code + 20)?);
        if y.len() != x.len() || ![0, x.len()].contains(&z.len()) {
            return Err(FormatError::new("a point of the spline lacks a coordinate", EXPORT_AGAIN));
        }
        Ok((0..x.len()).map(|i| Vec3::new(x[i], y[i], z.get(i).copied().unwrap_or(0.0))).collect())
    }

    fn through_fit_points(&self) -> Result<Vec<Vec3>, FormatError> {
        const CLOSED: i32 = 1;
        let mut points = self.points(11)?;
        if self
            .numbers(74)?
            .first()
            .is_some_and(|&declared| declared != 0.0 && declared != points.len() as f64)
        {
            return Err(FormatError::new(
                "the spline does not have the fit points that it declares",
                EXPORT_AGAIN,
            ));
        }
        points.dedup();
        if points.len() < 2 {
            return Err(FormatError::new(
                "the spline has no control points and no two fit points",
                EXPORT_AGAIN,
            ));
        }
        if self.numbers(70)?.first().is_some_and(|&flags| flags as i32 & CLOSED != 0) {
            return Ok(interpolate_loop(&points));
        }
        let tangent = |code| Ok(self.points(code)?.first().and_then(|tangent| tangent.try_normalize(1e-12)));
        Ok(interpolate(&points, [tangent(12)?, tangent(13)?]))
    }
}

/// The middle of a longer, open spline. What its ends disturb at least halves with each point between.
fn interpolate_loop(points: &[Vec3]) -> Vec<Vec3> {
    const OVERLAP: usize = 40;
    let points = points.strip_suffix(&points[..1]).unwrap_or(points);
    let count = points.len();
    let longer = points.iter().cycle().skip(count - OVERLAP % count).take(count + 2 * OVERLAP + 1);
    interpolate(&longer.copied().collect::<Vec<_>>(), [None; 2])[3 * OVERLAP..=3 * (OVERLAP + count)].to_vec()
}

/// The Bézier points of the cubic spline through `points`, as AutoCAD draws it: with the chord lengths for
/// parameter, and with no curvature at an end that has no tangent.
fn interpolate(points: &[Vec3], [start, end]: [Option<Vec3>; 2]) -> Vec<Vec3> {
    let lengths: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
    let slope = |i: usize| (points[i + 1] - points[i]) / lengths[i];
    let last = lengths.len();
    // One equation for each point: factors of the derivatives before, at and after it, and their sum.
    let equation = |i: usize| match (i, start, end) {
        (0, Some(tangent), _) => ([0.0, 1.0, 0.0], tangent),
        (0, None, _) => ([0.0, 2.0, 1.0], slope(0) * 3.0),
        (_, _, Some(tangent)) if i == last => ([0.0, 1.0, 0.0], tangent),
        _ if i == last => ([1.0, 2.0, 0.0], slope(i - 1) * 3.0),
        _ => {
            let (before, after) = (lengths[i - 1], lengths[i]);
            ([after, 2.0 * (before + after), before], (slope(i - 1) * after + slope(i) * before) * 3.0)
        }
    };
    // The Thomas algorithm, which is stable here because the diagonal dominates.
    let mut rows: Vec<(f64, Vec3)> = Vec::new();
    for ([before, at, after], sum) in (0..=last).map(equation) {
        let (above, above_sum) = rows.last().copied().unwrap_or_default();
        let pivot = at - before * above;
        rows.push((after / pivot, (sum - above_sum * before) / pivot));
    }
    for i in (0..last).rev() {
        rows[i].1 = rows[i].1 - rows[i + 1].1 * rows[i].0;
    }
    let span = |i: usize| {
        let reach = lengths[i] / 3.0;
        [points[i] + rows[i].1 * reach, points[i + 1] - rows[i + 1].1 * reach, points[i + 1]]
    };
    [points[0]].into_iter().chain((0..last).flat_map(span)).collect()
}
