//! What must hold for any bytes: a reader gives sound data or a complete message.

use std::f64::consts::TAU;

use bendplan_formats::drawing::{self, Geometry, Shape};
use bendplan_formats::{FormatError, Xyz, machine, material, settings};

/// Reads a part file in the format that the name's extension chooses.
pub fn part(name: &str, bytes: &[u8]) {
    let Some(part) = explained(drawing::read(name, bytes)) else { return };
    for size in [part.millimetres_per_unit, part.diameter].into_iter().flatten() {
        assert!(size.is_finite() && size > 0.0, "{size} is no size");
    }
    match &part.geometry {
        Geometry::Corners(corners) => {
            assert!(corners.len() >= 2);
            for corner in corners {
                assert!(
                    is_finite(&[corner.point]) && (0.0..f64::INFINITY).contains(&corner.radius),
                    "{corner:?}"
                );
            }
        }
        Geometry::Curves(curves) => {
            curves.iter().for_each(|curve| assert!(is_sound(&curve.shape), "{curve:?}"))
        }
    }
}

/// Reads the bytes as a part's table, and as a table of test bends.
pub fn table(bytes: &[u8]) {
    part("part.csv", bytes);
    explained(bendplan_formats::calibration::read(bytes, None));
}

/// Reads a mesh.
pub fn stl(bytes: &[u8]) {
    if let Some(triangles) = explained(bendplan_formats::stl::read(bytes)) {
        assert!(is_finite(triangles.as_flattened()));
    }
}

/// Reads the bytes as each kind of TOML file.
pub fn toml(bytes: &[u8]) {
    explained(machine::read(bytes));
    explained(material::read(bytes));
    explained(settings::read(bytes));
}

fn explained<T>(result: Result<T, FormatError>) -> Option<T> {
    result
        .inspect_err(|error| assert!(!error.problem.is_empty() && !error.remedy.is_empty(), "{error:?}"))
        .ok()
}

fn is_sound(shape: &Shape) -> bool {
    match *shape {
        Shape::Line { from, to } => is_finite(&[from, to]),
        Shape::Smooth(ref points) => points.len() >= 2 && is_finite(points),
        Shape::Arc { from, centre, axis, sweep } => {
            let is_unit = (axis.iter().map(|value| value * value).sum::<f64>() - 1.0).abs() < 1e-6;
            is_finite(&[from, centre]) && is_unit && sweep > 0.0 && sweep <= TAU
        }
    }
}

fn is_finite(points: &[Xyz]) -> bool {
    points.as_flattened().iter().all(|value| value.is_finite())
}
