//! Is this whole move free? The only module that uses parry.

mod closest;
mod mesh;
mod motion;
mod scene;
mod strand;
mod sweep;
#[cfg(test)]
mod tests;

use parry3d_f64::math::Vector;

pub use mesh::Mesh;
pub use scene::Scene;

use crate::machine::{Axis, Pose, Stroke};
use crate::wire::{Shape, Vec3};

/// Judges whole moves. A move starts from a pose that is itself free.
pub trait Collider {
    /// What stops `axis` going from where it is in `pose` to `to`.
    fn travel(&self, shape: &Shape, pose: Pose, axis: Axis, to: f64) -> Option<Hit>;

    /// What stops `stroke`, out to its executed angle and back to rest. `shape` is the wire before it.
    fn stroke(&self, shape: &Shape, pose: Pose, stroke: &Stroke) -> Option<Hit>;
}

/// What the wire comes too near.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hit {
    /// The machine's body with this index.
    Body(usize),
    /// The wire itself.
    Wire,
}

fn vector(point: Vec3) -> Vector {
    Vector::new(point.x, point.y, point.z)
}
