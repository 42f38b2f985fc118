//! A body's triangles in a tree of boxes.
//!
//! parry's own tree keeps its children private, and a sweep must descend it together with the wire and time.

use bendplan_formats::machine::{Body, Surface};
use bendplan_formats::stl;
use nalgebra::Rotation3;
use parry3d_f64::bounding_volume::{Aabb, BoundingVolume};
use parry3d_f64::math::Vector;
use parry3d_f64::shape::{Cuboid, Triangle};

use super::vector;
use crate::wire::Vec3;

/// A surface in its mount's frame.
#[derive(Debug)]
pub struct Mesh {
    triangles: Vec<Triangle>,
    /// Depth first, so that a node's place follows from the triangle counts.
    boxes: Vec<Aabb>,
}

/// A node of the tree.
#[derive(Debug, Clone, Copy)]
pub struct Patch<'a> {
    triangles: &'a [Triangle],
    boxes: &'a [Aabb],
}

impl Mesh {
    /// Scales and places `body`. `stl` is the content of its file, and is unused for a box.
    pub fn new(body: &Body, stl: &[stl::Triangle]) -> Self {
        let [x, y, z] = body.rotate.map(f64::to_radians);
        let turn = Rotation3::from_euler_angles(x, y, z);
        let place =
            |point: Vec3| vector(turn * (point * body.units.millimetres()) + Vec3::from(body.translate));
        let mut triangles: Vec<Triangle> = match body.surface {
            Surface::Stl { .. } => {
                stl.iter().map(|corners| corners.map(|p| place(p.into())).into()).collect()
            }
            Surface::Box { min, max } => {
                let (min, max) = (Vec3::from(min), Vec3::from(max));
                let (corners, faces) = Cuboid::new(vector(max - min) / 2.0).to_trimesh();
                let corner = |i: u32| place(Vec3::from(corners[i as usize].to_array()) + (min + max) / 2.0);
                faces.into_iter().map(|face| face.map(corner).into()).collect()
            }
        };
        let mut boxes = vec![Aabb::new_invalid(); (2 * triangles.len()).saturating_sub(1)];
        if !triangles.is_empty() {
            build(&mut triangles, &mut boxes);
        }
        Self { triangles, boxes }
    }

    /// The whole surface, unless it is empty.
    pub fn root(&self) -> Option<Patch<'_>> {
        (!self.triangles.is_empty()).then_some(Patch { triangles: &self.triangles, boxes: &self.boxes })
    }

    /// Each triangle's corners.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = [Vec3; 3]> + Clone {
        self.triangles.iter().map(|each| [each.a, each.b, each.c].map(|corner| corner.to_array().into()))
    }

    #[cfg(test)]
    pub fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }
}

impl<'a> Patch<'a> {
    pub fn bounds(&self) -> &'a Aabb {
        &self.boxes[0]
    }

    /// Its triangle, if it is a leaf.
    pub fn triangle(&self) -> Option<&'a Triangle> {
        if let [only] = self.triangles { Some(only) } else { None }
    }

    pub fn halves(&self) -> [Self; 2] {
        let (left, right) = self.triangles.split_at(self.triangles.len() / 2);
        let (left_boxes, right_boxes) = self.boxes[1..].split_at(2 * left.len() - 1);
        [Self { triangles: left, boxes: left_boxes }, Self { triangles: right, boxes: right_boxes }]
    }
}

fn build(triangles: &mut [Triangle], boxes: &mut [Aabb]) {
    if let [only] = triangles {
        boxes[0] = only.local_aabb();
        return;
    }
    // Boxes' centres, not centroids: the two long halves of a cylinder's strip then stay together.
    let centre = |triangle: &Triangle| -> Vector { triangle.local_aabb().center() };
    let axis = Aabb::from_points(triangles.iter().map(centre)).extents().max_position();
    let half = triangles.len() / 2;
    triangles.select_nth_unstable_by(half, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
    let (left, right) = triangles.split_at_mut(half);
    let (own, below) = boxes.split_at_mut(1);
    let (left_boxes, right_boxes) = below.split_at_mut(2 * half - 1);
    build(left, left_boxes);
    build(right, right_boxes);
    own[0] = left_boxes[0].merged(&right_boxes[0]);
}
