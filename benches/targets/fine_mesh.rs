//! The same machine with its surfaces cut into a million triangles.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use bendplan::Planner;
use bendplan_formats::machine::{self, Surface};
use bendplan_formats::stl::{self, Triangle};
use nalgebra::Vector3;

use crate::Rig;
use crate::common::measure::{self, Seconds, median_by, three_figures};
use crate::common::{MACHINE, loaded_planner, parts};

const TRIANGLES: usize = 1_000_000;
const PARTS: [&str; 7] = ["hook", "eight-bend", "z-loop-1", "z-loop-2", "z-loop-3", "z-loop-4", "steps-12"];

pub fn against_plain(rig: &Rig) -> String {
    let file = rig.scratch.path().join("machine.toml");
    write_subdivided(Path::new(MACHINE), &file);
    let loading = measure::once(|| loaded_planner(&file.to_string_lossy()));
    // From its files too, so that both planners have files to look at before each part.
    let plain = loaded_planner(MACHINE);
    let time = |planner: &Planner, part| measure::repeatedly(|| planner.plan(parts::fixture(part))).time.0;
    // Loading ends with a plan of the hook.
    let load_time = Seconds(loading.time.0 - time(&loading.value, "hook"));
    let ratios = PARTS.map(|part| (time(&loading.value, part) / time(&plain, part), part));
    let (worst, worst_part) = ratios.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).expect("there are parts");
    format!(
        "loads in {load_time} and {}; median {} times, worst {} (`{worst_part}`)",
        loading.peak,
        three_figures(median_by(ratios.to_vec(), |ratio| ratio.0).0),
        three_figures(worst),
    )
}

fn write_subdivided(source: &Path, target: &Path) {
    let text = fs::read(source).expect("the machine file is there");
    let mut meshes = BTreeMap::new();
    for body in machine::read(&text).expect("the machine file is valid").bodies {
        if let Surface::Stl { path, .. } = body.surface {
            let bytes = fs::read(source.with_file_name(&path)).expect("the mesh is there");
            meshes.insert(path, stl::read(&bytes).expect("the mesh is valid"));
        }
    }
    let coarse: usize = meshes.values().map(Vec::len).sum();
    let cuts = (TRIANGLES as f64 / coarse as f64).sqrt().ceil() as usize;
    for (path, mesh) in meshes {
        let fine: Vec<Triangle> = mesh.into_iter().flat_map(|triangle| subdivided(triangle, cuts)).collect();
        fs::write(target.with_file_name(path), binary_stl(&fine)).expect("the scratch folder is writable");
    }
    fs::write(target, text).expect("the scratch folder is writable");
}

/// Cutting each edge into `cuts` pieces gives `cuts` squared triangles.
fn subdivided(triangle: Triangle, cuts: usize) -> Vec<Triangle> {
    let [a, b, c] = triangle.map(Vector3::from);
    let at = |i: usize, j: usize| (a + ((b - a) * i as f64 + (c - a) * j as f64) / cuts as f64).into();
    let mut pieces = Vec::new();
    for i in 0..cuts {
        for j in 0..cuts - i {
            pieces.push([at(i, j), at(i + 1, j), at(i, j + 1)]);
            if i + j + 1 < cuts {
                pieces.push([at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]);
            }
        }
    }
    pieces
}

fn binary_stl(triangles: &[Triangle]) -> Vec<u8> {
    let (header, normal, attributes) = ([0; 80], [0; 12], [0; 2]);
    let mut bytes = header.to_vec();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for triangle in triangles {
        bytes.extend(normal);
        bytes.extend(triangle.as_flattened().iter().flat_map(|&value| (value as f32).to_le_bytes()));
        bytes.extend(attributes);
    }
    bytes
}
