//! Draws a wire by feeding, rotating and bending, and keeps its corner points.

use nalgebra::{Rotation3, Vector3};

use crate::FormatError;
use crate::drawing::{Corner, limits};

/// A hundred turns.
const MAX_ANGLE: f64 = 36_000.0;

/// A bend of a half turn or more has no corner, so it is drawn as equal ones of at most this many degrees.
const SPLIT_ANGLE: f64 = 160.0;

/// Starts at the origin along X, bending about Z.
pub(super) struct Pen {
    point: Vector3<f64>,
    frame: Rotation3<f64>,
    corners: Vec<Corner>,
}

impl Pen {
    pub(super) fn new(place: String) -> Self {
        let start = Corner { point: [0.0; 3], radius: 0.0, place };
        Self { point: Vector3::zeros(), frame: Rotation3::identity(), corners: vec![start] }
    }

    pub(super) fn feed(&mut self, length: f64) {
        self.point += self.frame * Vector3::x() * length;
    }

    /// Right-handed about the direction of the wire.
    pub(super) fn rotate(&mut self, degrees: f64) {
        self.frame *= Rotation3::from_axis_angle(&Vector3::x_axis(), degrees.to_radians());
    }

    /// From the bend's first corner to its last.
    pub(super) fn bend(&mut self, degrees: f64, radius: f64, place: &str) -> Result<(), FormatError> {
        if degrees.abs() > MAX_ANGLE {
            let problem = format!("a bend of {degrees} degrees is beyond the limit of {MAX_ANGLE}");
            return Err(FormatError::new(problem, "correct the angle").at(place));
        }
        let count = corner_count(degrees);
        if count > 1 && radius == 0.0 {
            let problem = format!("a bend of {degrees} degrees has no corner, and its radius is not given");
            return Err(
                FormatError::new(problem, "add a radius column, or split the bend into two rows").at(place)
            );
        }
        for index in 0..count {
            if index > 0 {
                self.feed(2.0 * setback(degrees, radius));
            }
            self.corners.push(Corner { point: self.point.into(), radius, place: place.to_owned() });
            self.frame *= Rotation3::from_axis_angle(&Vector3::z_axis(), degrees.to_radians() / count as f64);
        }
        limits::check_point_count(self.corners.len()).map_err(|error| error.at(place))
    }

    pub(super) fn finish(mut self, place: String) -> Vec<Corner> {
        self.corners.push(Corner { point: self.point.into(), radius: 0.0, place });
        self.corners
    }
}

/// From a bend's tangent point to its nearest corner.
pub(super) fn setback(degrees: f64, radius: f64) -> f64 {
    radius * (degrees.abs().to_radians() / corner_count(degrees) as f64 / 2.0).tan()
}

fn corner_count(degrees: f64) -> usize {
    if degrees.abs() < 179.5 { 1 } else { (degrees.abs() / SPLIT_ANGLE).ceil() as usize }
}
