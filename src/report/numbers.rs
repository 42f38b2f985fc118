//! Numbers as a page takes them: with no more digits than can be seen.

use nalgebra::Isometry3;
use serde::Serialize;

use crate::wire::Vec3;

/// A list of numbers for each frame, or only one if they never change.
#[derive(Serialize)]
pub struct Track(Vec<Vec<f64>>);

impl FromIterator<Vec<f64>> for Track {
    fn from_iter<T: IntoIterator<Item = Vec<f64>>>(frames: T) -> Self {
        let mut frames: Vec<_> = frames.into_iter().collect();
        if frames.iter().all(|frame| *frame == frames[0]) {
            frames.truncate(1);
        }
        Self(frames)
    }
}

/// For millimetres and degrees.
pub fn fine(value: f64) -> f64 {
    (value * 1e3).round() / 1e3 + 0.0
}

/// For values whose error a long lever multiplies.
pub fn exact(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

/// X, Y and Z of each in turn.
pub fn points(points: &[Vec3]) -> Vec<f64> {
    points.iter().flatten().copied().map(fine).collect()
}

/// The position, and then the quaternion's X, Y, Z and W.
pub fn pose(pose: Isometry3<f64>) -> Vec<f64> {
    let mut numbers = points(&[pose.translation.vector]);
    numbers.extend(pose.rotation.coords.iter().copied().map(exact));
    numbers
}
