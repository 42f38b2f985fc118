//! Curves as corner points, for a wire whose ends touch: as curves it would be taken for a ring.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Rotation3;

use super::Vec3;
use crate::drawing::{Corner, Curve, Shape};

/// Each curve must start where the one before it ends. `None` if one is smooth.
pub(super) fn of(curves: &[Curve]) -> Option<Vec<Corner>> {
    let mut corners = Vec::new();
    for Curve { shape, place } in curves {
        let corner = |point: Vec3, radius: f64| Corner { point: point.into(), radius, place: place.clone() };
        match *shape {
            Shape::Line { from, to } => corners.extend([from, to].map(|end| corner(end.into(), 0.0))),
            Shape::Arc { from, centre, axis, sweep } => {
                let (centre, spoke) = (Vec3::from(centre), Vec3::from(from) - Vec3::from(centre));
                let turned = |angle: f64| Rotation3::new(Vec3::from(axis) * angle) * spoke;
                let count = (sweep / FRAC_PI_2).round().max(1.0);
                let half = sweep / count / 2.0;
                let tips =
                    (0..count as u32).map(|i| centre + turned(half * f64::from(2 * i + 1)) / half.cos());
                corners.push(corner(from.into(), 0.0));
                corners.extend(tips.map(|tip| corner(tip, spoke.norm())));
                corners.push(corner(centre + turned(sweep), 0.0));
            }
            Shape::Smooth(_) => return None,
        }
    }
    Some(corners)
}
