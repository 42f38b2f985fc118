//! From corner points to straights and bends, without the noise that files carry.

use bendplan_formats::{FormatError, drawing};
use nalgebra::{Isometry3, UnitQuaternion};

use super::tangency::make_room;
use super::{Bend, ROUNDING, Vec3, Wire, describe, deviation, distance_to_segment, setback};

/// The most corners in a part, once repeated and collinear points are gone.
const MAX_CORNERS: usize = 5000;

/// The longest leg or radius, in millimetres. Beyond it the unit is surely wrong.
const MAX_SIZE: f64 = 1e6;

/// The shortest arc, in millimetres, that is kept for its radius alone.
const LEAST_ARC: f64 = 0.2;

/// The most that taking rounding noise out of the twists may move the wire.
const MAX_FLATTENING: f64 = 0.02;

/// A corner or an end, in millimetres.
#[derive(Debug, Clone)]
pub struct Corner {
    pub point: Vec3,
    pub radius: f64,
    pub place: String,
    pub source: Source,
}

/// What a corner stands for, which decides how freely it may be tidied.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// A listed point, or the end of a curve.
    Given,
    /// The end of a curve that had to be moved to meet the next.
    Bridge,
    /// A point inside a smooth curve.
    Smooth,
    /// An arc of the file.
    Arc,
    /// An arc that was fitted to points.
    Fit,
}

impl Corner {
    pub fn scaled(corner: &drawing::Corner, scale: f64) -> Self {
        Self {
            point: Vec3::from(corner.point) * scale,
            radius: corner.radius * scale,
            place: corner.place.clone(),
            source: Source::Given,
        }
    }

    /// Whether it stands for an arc whose tangent points were drawn, not for a corner with a radius.
    pub fn is_arc(&self) -> bool {
        matches!(self.source, Source::Arc | Source::Fit) && self.radius > 0.0
    }

    fn fault(&self, problem: String, remedy: &str) -> FormatError {
        FormatError::new(problem, remedy).at(&self.place)
    }
}

/// The wire through `corners`, ends included.
pub fn wire_through(corners: Vec<Corner>) -> Result<Wire, FormatError> {
    let mut corners = tidied(corners)?;
    make_room(&mut corners);
    let wire = flattened(measure(&corners)?, &corners);
    Ok(merge_tangent_arcs(wire))
}

/// Without the points at which the wire does not turn.
pub fn tidied(corners: Vec<Corner>) -> Result<Vec<Corner>, FormatError> {
    let corners = without_repeats(corners)?;
    if corners.len() < 2 {
        return Err(FormatError::new(
            "the part has fewer than two distinct points",
            "give the wire's two ends and its corners, and check --units",
        ));
    }
    check_legs(&corners)?;
    without_collinear(corners)
}

fn without_repeats(corners: Vec<Corner>) -> Result<Vec<Corner>, FormatError> {
    let mut kept: Vec<Corner> = Vec::with_capacity(corners.len());
    for mut corner in corners {
        // A fit can give an all but straight piece any radius.
        if corner.source == Source::Fit && corner.radius > MAX_SIZE {
            corner.radius = MAX_SIZE;
        }
        match kept.last_mut() {
            Some(last) if (last.point - corner.point).norm() < ROUNDING => {
                if last.radius.min(corner.radius) > 0.0 && (last.radius - corner.radius).abs() > ROUNDING {
                    let problem =
                        format!("the corner {} is given twice, with different radii", describe(corner.point));
                    return Err(corner.fault(problem, "delete one of the two"));
                }
                last.radius = last.radius.max(corner.radius);
            }
            _ => kept.push(corner),
        }
    }
    Ok(kept)
}

fn check_legs(corners: &[Corner]) -> Result<(), FormatError> {
    for pair in corners.windows(2) {
        let size = (pair[1].point - pair[0].point).norm().max(pair[1].radius);
        if size > MAX_SIZE {
            let problem = format!("a leg or radius of {size:.0} mm is beyond the limit of {MAX_SIZE} mm");
            return Err(pair[1].fault(problem, "check the coordinates and --units"));
        }
    }
    for three in corners.windows(3) {
        let [before, corner, after] = [0, 1, 2].map(|i| three[i].point);
        if (corner - before).normalize().dot(&(after - corner).normalize()) < -1.0 + 1e-8 {
            let problem = format!("the wire doubles back on itself at {}", describe(corner));
            return Err(three[1].fault(problem, "draw a U as an arc or as two corners, or remove the point"));
        }
    }
    Ok(())
}

/// Douglas and Peucker's simplification, so that dropping many points never adds up to more than rounding.
fn without_collinear(corners: Vec<Corner>) -> Result<Vec<Corner>, FormatError> {
    // A slight bend with a large radius is no rounding error, however near its corner lies to the line.
    let is_arc = |i: usize| {
        let [before, corner, after] = [i - 1, i, i + 1].map(|i| corners[i].point);
        corners[i].radius * (corner - before).angle(&(after - corner)) > LEAST_ARC
    };
    let stray = |from: usize, to: usize| {
        (from + 1..to)
            .map(|i| (i, distance_to_segment(corners[i].point, corners[from].point, corners[to].point)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|&(_, distance)| distance >= ROUNDING)
            .map(|(i, _)| i)
            .or_else(|| (from + 1..to).find(|&i| is_arc(i)))
    };
    let mut pivots = vec![0, corners.len() - 1];
    let mut spans = vec![(0, corners.len() - 1)];
    while let Some((from, to)) = spans.pop() {
        if let Some(pivot) = stray(from, to) {
            pivots.push(pivot);
            spans.extend([(from, pivot), (pivot, to)]);
        }
        if pivots.len() > MAX_CORNERS + 2 {
            return Err(FormatError::new(
                format!("the part has more than {MAX_CORNERS} corners"),
                "export its curves as arcs, not as many short lines",
            ));
        }
    }
    pivots.sort_unstable();
    // A leg parallel to a span can leave a pivot in its middle.
    let mut kept: Vec<usize> = Vec::new();
    for pivot in pivots {
        while kept.len() >= 2 && stray(kept[kept.len() - 2], pivot).is_none() {
            kept.pop();
        }
        kept.push(pivot);
    }
    Ok(kept.into_iter().map(|i| corners[i].clone()).collect())
}

fn measure(corners: &[Corner]) -> Result<Wire, FormatError> {
    let legs: Vec<Vec3> = corners.windows(2).map(|pair| pair[1].point - pair[0].point).collect();
    let axes: Vec<Vec3> = legs.windows(2).map(|pair| pair[0].cross(&pair[1]).normalize()).collect();
    let straight_of = |leg: usize, taken: f64| {
        let straight = legs[leg].norm() - taken;
        if straight >= -ROUNDING {
            return Ok(straight.max(0.0));
        }
        let (from, to) = (&corners[leg], &corners[leg + 1]);
        let problem = format!(
            "the bends overlap: their radii take {taken:.3} mm of the {:.3} mm leg from {} to {}",
            legs[leg].norm(),
            describe(from.point),
            describe(to.point)
        );
        Err(corners[leg.max(1)].fault(problem, "lengthen the leg or reduce the radius"))
    };
    let mut bends = Vec::with_capacity(axes.len());
    let mut previous_setback = 0.0;
    for (i, axis) in axes.iter().enumerate() {
        let corner = &corners[i + 1];
        let angle = legs[i].cross(&legs[i + 1]).norm().atan2(legs[i].dot(&legs[i + 1])).to_degrees();
        let before = axes[i.saturating_sub(1)];
        let rotation = legs[i].normalize().dot(&before.cross(axis)).atan2(before.dot(axis)).to_degrees();
        let own_setback = setback(corner.radius, angle);
        let straight = straight_of(i, previous_setback + own_setback)?;
        bends.push(Bend { straight, rotation, angle, radius: corner.radius, place: corner.place.clone() });
        previous_setback = own_setback;
    }
    let tail = straight_of(legs.len() - 1, previous_setback)?;
    let ahead = legs[0].normalize();
    let axis =
        axes.first().copied().unwrap_or_else(|| ahead.cross(&Vec3::ith(ahead.iamin(), 1.0)).normalize());
    let turn = UnitQuaternion::from_basis_unchecked(&[ahead, axis.cross(&ahead), axis]);
    Ok(Wire { origin: Isometry3::from_parts(corners[0].point.into(), turn), bends, tail })
}

/// Makes twists that are only rounding exactly 0 or 180: bends can change order only within one plane.
fn flattened(wire: Wire, corners: &[Corner]) -> Wire {
    let leg = |i: usize| (corners[i + 1].point - corners[i].point).norm();
    let height = |bend: usize, leg: f64| leg * wire.bends[bend].angle.to_radians().sin();
    let snapped = |noise: f64| {
        let mut flat = wire.clone();
        for (i, bend) in flat.bends.iter_mut().enumerate().skip(1) {
            let (tilt, cos) = bend.rotation.to_radians().sin_cos();
            let lever = height(i - 1, leg(i - 1)).min(height(i, leg(i + 1)));
            if tilt.abs() < 1e-9 || (tilt.abs() < 0.05 && tilt.abs() * lever < noise) {
                bend.rotation = if cos > 0.0 { 0.0 } else { 180.0 };
            }
        }
        flat
    };
    [5e-2, 5e-3, 5e-5]
        .into_iter()
        .map(snapped)
        .find(|flat| deviation(&wire, flat) <= MAX_FLATTENING)
        .unwrap_or_else(|| snapped(0.0))
}

fn merge_tangent_arcs(wire: Wire) -> Wire {
    let mut bends: Vec<Bend> = Vec::with_capacity(wire.bends.len());
    for bend in wire.bends {
        match bends.last_mut() {
            Some(last)
                if last.radius > 0.0
                    && bend.straight < ROUNDING
                    && bend.rotation == 0.0
                    && (bend.radius - last.radius).abs() < ROUNDING / 10.0 =>
            {
                last.angle += bend.angle;
            }
            _ => bends.push(bend),
        }
    }
    Wire { bends, ..wire }
}
