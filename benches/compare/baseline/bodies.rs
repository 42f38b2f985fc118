//! The machine's bodies as shapes for GJK.

use std::fs;
use std::path::Path;

use bendplan_formats::machine::{self, Body, MachineFile, Mount, Rolls, Surface};
use bendplan_formats::stl;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::glamx::{DMat3, DVec3};
use parry3d_f64::shape::SharedShape;

/// How far, in millimetres, rounding may put a corner of a convex mesh outside a face.
const FLATNESS: f64 = 1e-3;

pub struct Machine {
    pub file: MachineFile,
    pub obstacles: Vec<Obstacle>,
}

/// A body in the frame of its mount.
pub struct Obstacle {
    pub mount: Mount,
    pub bounds: Aabb,
    /// One hull if it is convex, else its triangles behind a box tree.
    pub shape: SharedShape,
}

impl Machine {
    pub fn load(path: &Path) -> Self {
        let file = machine::read(&fs::read(path).expect("the machine file is there")).expect("it is valid");
        assert!(
            file.rolls == Rolls::Head && file.feed.retract,
            "the paper's machine rolls its head and retracts"
        );
        let obstacles = file.bodies.iter().map(|body| Obstacle::load(body, path)).collect();
        Self { file, obstacles }
    }
}

impl Obstacle {
    fn load(body: &Body, machine_file: &Path) -> Self {
        let corners: Vec<DVec3> = match &body.surface {
            Surface::Stl { path, .. } => {
                let bytes = fs::read(machine_file.with_file_name(path)).expect("the mesh is there");
                stl::read(&bytes).expect("the mesh is valid").into_iter().flatten().map(DVec3::from).collect()
            }
            Surface::Box { min, max } => Aabb::new((*min).into(), (*max).into()).vertices().to_vec(),
        };
        let [x, y, z] = body.rotate.map(f64::to_radians);
        let turn = DMat3::from_rotation_z(z) * DMat3::from_rotation_y(y) * DMat3::from_rotation_x(x);
        let place = |corner| turn * corner * body.units.millimetres() + DVec3::from(body.translate);
        let corners: Vec<DVec3> = corners.into_iter().map(place).collect();
        let shape = if matches!(body.surface, Surface::Box { .. }) || is_convex(&corners) {
            SharedShape::convex_hull(&corners).expect("a convex body has a volume")
        } else {
            let faces = (0..corners.len() as u32).step_by(3).map(|i| [i, i + 1, i + 2]).collect();
            SharedShape::trimesh(corners, faces).expect("a mesh has triangles")
        };
        Self { mount: body.mount, bounds: shape.compute_local_aabb(), shape }
    }
}

/// `corners` holds three for each triangle, anticlockwise from outside.
fn is_convex(corners: &[DVec3]) -> bool {
    corners.chunks_exact(3).all(|face| {
        let outward = (face[1] - face[0]).cross(face[2] - face[0]).normalize_or_zero();
        corners.iter().all(|&corner| outward.dot(corner - face[0]) < FLATNESS)
    })
}
