//! Parts, machines and a second model of the wire, for the unit tests.

pub mod model;

use std::path::{Path, PathBuf};

use bendplan_formats::drawing::{self, Corner, Geometry};
use bendplan_formats::machine::{self, MachineFile, Surface};
use bendplan_formats::material::{LinearSpringback, Springback};
use bendplan_formats::{FormatError, stl};
use nalgebra::Rotation3;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::collision::Mesh;
use crate::job::LoadedMachine;
use crate::machine::{Formed, Shop, Wish, form};
use crate::wire::{Vec3, Wire};

pub type Random = ChaCha8Rng;

pub const SPRINGBACK: Springback = Springback::Linear(LinearSpringback { factor: 1.03, offset: 0.5 });

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn machine(name: &str) -> LoadedMachine {
    let folder = in_repository("machines").join(name);
    let spec: MachineFile = machine::read(&std::fs::read(folder.join("machine.toml")).unwrap()).unwrap();
    let meshes = spec.bodies.iter().map(|body| match &body.surface {
        Surface::Stl { path, .. } => {
            Mesh::new(body, &stl::read(&std::fs::read(folder.join(path)).unwrap()).unwrap())
        }
        Surface::Box { .. } => Mesh::new(body, &[]),
    });
    LoadedMachine { meshes: meshes.collect(), spec, sha256: String::new() }
}

pub fn part(name: &str) -> Wire {
    let bytes = std::fs::read(in_repository(&format!("fixtures/parts/{name}.json"))).unwrap();
    Wire::from_geometry(&drawing::read("part.json", &bytes).unwrap().geometry, &Default::default())
        .unwrap()
        .wire
}

pub fn try_wire(points: &[Vec3], radius: f64) -> Result<Wire, FormatError> {
    let corner = |(i, point): (usize, &Vec3)| Corner {
        point: (*point).into(),
        radius: if i == 0 || i + 1 == points.len() { 0.0 } else { radius },
        place: format!("point {}", i + 1),
    };
    Wire::from_geometry(
        &Geometry::Corners(points.iter().enumerate().map(corner).collect()),
        &Default::default(),
    )
    .map(|traced| traced.wire)
}

pub fn wire(points: &[Vec3], radius: f64) -> Wire {
    try_wire(points, radius).unwrap()
}

pub fn points(coordinates: &[[f64; 3]]) -> Vec<Vec3> {
    coordinates.iter().map(|&point| point.into()).collect()
}

/// 2 mm wire, and no wishes for up to 128 bends.
pub fn shop(machine: &MachineFile) -> Shop<'_> {
    const NO_WISH: Wish = Wish { tool: None, kind: None, angle_correction: 0.0, length_correction: 0.0 };
    Shop { machine, diameter: 2.0, springback: &SPRINGBACK, wishes: &[NO_WISH; 128], tail_correction: 0.0 }
}

pub fn formed(wire: &Wire, machine: &MachineFile) -> Formed {
    form(wire, &shop(machine), 0.25).unwrap()
}

/// Corner points with short and long legs, most bends in the plane of the one before.
pub fn random_points(random: &mut Random, bends: usize) -> Vec<Vec3> {
    let mut frame = Rotation3::identity();
    let mut points = vec![Vec3::zeros()];
    for _ in 0..=bends {
        let leg = if random.random_bool(0.2) {
            random.random_range(100.0..300.0)
        } else {
            random.random_range(15.0..60.0)
        };
        points.push(points[points.len() - 1] + frame * Vec3::x() * leg);
        let twist: f64 = match random.random_range(0..5) {
            0 => random.random_range(-180.0..180.0),
            1 | 2 => 180.0,
            _ => 0.0,
        };
        let angle: f64 = random.random_range(20.0..125.0);
        frame *=
            Rotation3::new(Vec3::x() * twist.to_radians()) * Rotation3::new(Vec3::z() * angle.to_radians());
    }
    points
}

pub fn random_vector(random: &mut Random, size: f64) -> Vec3 {
    Vec3::from_fn(|_, _| random.random_range(-size..size))
}

pub fn moved_rigidly(points: &[Vec3], random: &mut Random) -> Vec<Vec3> {
    let (turn, shift) = (Rotation3::new(random_vector(random, 3.0)), random_vector(random, 500.0));
    points.iter().map(|point| turn * point + shift).collect()
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "{found} is not within {tolerance} of {wanted}");
}
