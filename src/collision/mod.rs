//! Is this whole move free? The only module that uses parry.

mod bending;
mod closest;
mod instant;
mod mesh;
mod motion;
mod returning;
mod scene;
mod strand;
mod sweep;
#[cfg(test)]
pub mod tests;

use parry3d_f64::math::Vector;

pub use instant::{Engagement, Placement};
pub use mesh::Mesh;
pub use scene::Scene;

use crate::machine::{Axis, Pose, Push, Stroke};
use crate::wire::{Shape, Vec3};

/// Judges whole moves. A move starts from a pose that is itself free.
pub trait Collider {
    /// What stops `axis` going from where it is in `pose` to `to`.
    fn travel(&self, shape: &Shape, pose: Pose, axis: Axis, to: f64) -> Option<Contact>;

    /// What stops `stroke`, out to its executed angle and back to rest. `shape` is the wire before it.
    fn stroke(&self, shape: &Shape, pose: Pose, stroke: &Stroke, crossing: Crossing) -> Option<Contact>;

    /// What stops `push`. `shape` and `pose` are as it leaves them.
    fn push(&self, shape: &Shape, pose: Pose, push: &Push, crossing: Crossing) -> Option<Contact>;
}

/// Whether wire may ride over wire, as it does while a closed loop is bent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Crossing {
    Forbidden,
    Allowed,
}

/// A moment at which a move is not free. It need not be the first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Contact {
    pub hit: Hit,
    /// How much of the travel, the push or the executed angle is done, from 0 to 1. From 1 to 2 the arm returns.
    pub progress: f64,
}

/// What the wire comes too near.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hit {
    /// The machine's body with this index.
    Body(usize),
    /// The wire itself.
    Wire,
}

impl Contact {
    /// The same moment, in a move that was swept from its end to its start.
    fn reversed(self) -> Self {
        Self { progress: 1.0 - self.progress, ..self }
    }
}

fn vector(point: Vec3) -> Vector {
    Vector::new(point.x, point.y, point.z)
}
