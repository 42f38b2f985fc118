//! STEP files (AP203, AP214, AP242): the centreline of a round solid, or a wireframe.
//!
//! `part21` finds the entities, `assembly` says which shapes there are and where, `solid` recovers a wire
//! from one body, and `choice` settles which body is meant. `wireframe` reads files that have no body.

mod assembly;
mod boxes;
mod choice;
mod corners;
mod geometry;
mod part21;
mod solid;
mod units;
mod wireframe;

use super::transform::Transform;
use super::{Curve, Drawing, ReadOptions};
use crate::FormatError;

type Result<T, E = FormatError> = std::result::Result<T, E>;
type Vec3 = nalgebra::Vector3<f64>;

const EXPORT_AGAIN: &str = "export the file again from the CAD system";

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing> {
    // Decoding costs a copy, so it is kept for files that an editor has marked or re-encoded.
    let decoded = if bytes.starts_with(b"ISO") { None } else { Some(super::decode_text(bytes)?) };
    let file = part21::File::index(decoded.as_ref().map_or(bytes, String::as_bytes))?;
    let items = assembly::items(&file)?;
    let (bodies, curves): (Vec<_>, Vec<_>) = items.into_iter().partition(|item| solid::is_body(&item.entity));
    if bodies.is_empty() {
        return wireframe::read(&curves);
    }
    choice::read(&bodies, &curves, options.select.as_deref())
}

fn placed_curves(curves: &[Curve], map: &Transform) -> Result<Vec<Curve>> {
    let mut placed = Vec::with_capacity(curves.len());
    for Curve { shape, place } in curves {
        // Nested scales can overflow although each is within the limits.
        let extremes = [[0.0; 3], [1.0; 3]].map(|probe| map.point(probe));
        let bounded =
            extremes.as_flattened().iter().try_for_each(|&value| super::limits::bounded(value).map(drop));
        let shapes = bounded.and_then(|()| map.shape(shape)).map_err(|error| error.at(place))?;
        placed.extend(shapes.into_iter().map(|shape| Curve { shape, place: place.clone() }));
    }
    Ok(placed)
}

fn describe(point: Vec3) -> String {
    // Adding 0 takes the sign off a negative zero. Six decimals serve files in metres too.
    let [x, y, z] = point.map(|value| (value * 1e6).round() / 1e6 + 0.0).into();
    format!("({x}, {y}, {z})")
}

/// A size to six digits, without the noise that fits and placements leave.
fn rounded(size: f64) -> f64 {
    format!("{size:.5e}").parse().unwrap_or(size)
}
