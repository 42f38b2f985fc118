//! A machine's bodies, small enough for a page.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bendplan_formats::machine::{Body, Mount};
use serde_json::{Value, json};

use super::numbers;
use super::simplify::{bounds, simplify};
use crate::collision::Mesh;
use crate::wire::Vec3;

/// For the whole machine. At 12 to 20 bytes each, they keep a page to a few megabytes.
const MAX_TRIANGLES: usize = 120_000;

/// The least that one body is cut down to.
const MIN_TRIANGLES: usize = 12;

pub fn bodies(bodies: &[Body], meshes: &[Mesh]) -> Value {
    let budget = budget(meshes.iter().map(|mesh| mesh.corners().len()).collect());
    bodies.iter().zip(meshes).map(|(body, mesh)| describe(body, mesh, budget)).collect()
}

/// The most triangles for one body, so that small ones stay whole and large ones share the rest.
fn budget(mut counts: Vec<usize>) -> usize {
    counts.sort_unstable();
    let mut left = MAX_TRIANGLES;
    for (done, &count) in counts.iter().enumerate() {
        let share = left / (counts.len() - done);
        if count > share {
            return share.max(MIN_TRIANGLES);
        }
        left -= count;
    }
    MAX_TRIANGLES
}

/// Corners are three 16-bit steps across `grid`, and indices as wide as their count needs. Both are little-endian.
fn describe(body: &Body, mesh: &Mesh, budget: usize) -> Value {
    let triangles: Vec<[Vec3; 3]> = mesh.corners().collect();
    let extent = bounds(triangles.iter().flatten());
    let surface = simplify(&triangles, extent, budget);
    let [low, high] = bounds(&surface.corners);
    let steps = surface.corners.iter().flat_map(|corner| {
        let shares: [f64; 3] = (corner - low).component_div(&(high - low)).into();
        shares.map(|share| (share * f64::from(u16::MAX)).round() as u16)
    });
    let width = if surface.corners.len() > 1 << 16 { 4 } else { 2 };
    let indices =
        surface.triangles.iter().flatten().flat_map(|index| index.to_le_bytes().into_iter().take(width));
    let (mount, tool) = match body.mount {
        Mount::Frame => ("frame", None),
        Mount::Head => ("head", None),
        Mount::Turret => ("turret", None),
        Mount::Tool(tool) => ("tool", Some(tool)),
        Mount::Arm(tool) => ("arm", Some(tool)),
    };
    json!({
        "name": body.name,
        "mount": mount,
        "tool": tool,
        "extent": extent.map(<[f64; 3]>::from),
        "triangles": triangles.len(),
        "error": numbers::fine(surface.error),
        "grid": ([low, high].map(<[f64; 3]>::from)),
        "corners": STANDARD.encode(steps.flat_map(u16::to_le_bytes).collect::<Vec<u8>>()),
        "indexBytes": width,
        "indices": STANDARD.encode(indices.collect::<Vec<u8>>()),
    })
}
