//! Circles through points, by least squares.

use crate::drawing::step::Vec3;
use crate::drawing::step::geometry::Frame;

pub(super) struct Circle {
    /// At the centre, with Z along the axis.
    pub frame: Frame,
    pub radius: f64,
    /// The furthest that a point lies off it.
    pub error: f64,
}

impl Circle {
    /// The circle in the plane of points that are in order along it.
    pub(super) fn through(points: &[Vec3]) -> Option<Self> {
        let circle = Self::seen_along(points, normal(points)?)?;
        let height = points.iter().map(|&point| circle.frame.local(point).z.abs()).fold(0.0, f64::max);
        Some(Self { error: circle.error.max(height), ..circle })
    }

    /// The circle that the points form when seen along a unit vector, at their mean height.
    ///
    /// This is Kåsa's fit, which is linear, and exact for points that are on a circle.
    pub(super) fn seen_along(points: &[Vec3], axis: Vec3) -> Option<Self> {
        let frame = Frame::new(mean(points), axis, None);
        let [mut xx, mut xy, mut yy, mut xr, mut yr, mut rr] = [0.0; 6];
        for &point in points {
            let local = frame.local(point);
            let (x, y, r) = (local.x, local.y, local.xy().norm_squared());
            [xx, xy, yy, xr, yr, rr] = [xx + x * x, xy + x * y, yy + y * y, xr + x * r, yr + y * r, rr + r];
        }
        let determinant = xx * yy - xy * xy;
        // Points in a row, which rounding would turn into a huge circle.
        (determinant > 1e-10 * (xx + yy).powi(2)).then_some(())?;
        let [x, y] = [xr * yy - yr * xy, yr * xx - xr * xy].map(|moment| moment / (2.0 * determinant));
        let radius = (x * x + y * y + rr / points.len() as f64).sqrt();
        let frame = Frame { origin: frame.origin + frame.x * x + frame.y * y, ..frame };
        let error =
            points.iter().map(|&point| (frame.local(point).xy().norm() - radius).abs()).fold(0.0, f64::max);
        Some(Self { frame, radius, error })
    }
}

pub(super) fn mean(points: &[Vec3]) -> Vec3 {
    points.iter().sum::<Vec3>() / points.len() as f64
}

/// The unit vector about which the points run anticlockwise.
pub(super) fn normal(points: &[Vec3]) -> Option<Vec3> {
    let first = points.first()?;
    points.windows(2).map(|pair| (pair[0] - first).cross(&(pair[1] - first))).sum::<Vec3>().try_normalize(0.0)
}
