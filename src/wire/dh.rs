//! The wire as a Denavit-Hartenberg chain, laid out as in the tables of Baraldo et al. 2022.

use nalgebra::Isometry3;

use super::{Vec3, Wire, about, advance, setback};

/// A wire as joints and links. Every `d` is 0.
#[derive(Debug, Clone)]
pub struct DhChain {
    /// The frame at the first point: X along the wire, Z the first joint's axis.
    pub origin: Isometry3<f64>,
    /// From the first point to the first corner.
    pub lead: f64,
    pub joints: Vec<Joint>,
}

/// One row of the chain.
#[derive(Debug, Clone)]
pub struct Joint {
    /// The index of its bend. The joints of a split bend share it.
    pub bend: usize,
    pub theta: f64,
    /// Corner to corner, after the joint.
    pub a: f64,
    /// The twist after that, in (-90, 90]: a half turn is a change in the sign of the next `theta`.
    pub alpha: f64,
    pub radius: f64,
}

impl DhChain {
    /// The chain of `wire`, with each bend above `split_angle` as equal joints on its arc.
    pub fn new(wire: &Wire, split_angle: f64) -> Self {
        let mut sign = if points_up(wire.origin * Vec3::z()) { 1.0 } else { -1.0 };
        let origin = wire.origin * about(Vec3::x(), if sign > 0.0 { 0.0 } else { 180.0 });
        let mut chain = Self { origin, lead: 0.0, joints: Vec::new() };
        for (index, bend) in wire.bends.iter().enumerate() {
            *chain.last_link() += bend.straight;
            if let Some(previous) = chain.joints.last_mut() {
                // The allowance keeps a right angle with rounding noise at +90.
                let half_turns = ((bend.rotation - 90.0 - 1e-3) / 180.0).ceil();
                previous.alpha = bend.rotation - 180.0 * half_turns;
                sign *= if half_turns == 0.0 { 1.0 } else { -1.0 };
            }
            let count = bend.joint_count(split_angle);
            let angle = bend.angle / count as f64;
            let a = setback(bend.radius, angle);
            for _ in 0..count {
                *chain.last_link() += a;
                chain.joints.push(Joint {
                    bend: index,
                    theta: sign * angle,
                    a,
                    alpha: 0.0,
                    radius: bend.radius,
                });
            }
        }
        *chain.last_link() += wire.tail;
        chain
    }

    /// The corner points, ends included.
    pub fn points(&self) -> Vec<Vec3> {
        let mut frame = self.origin * advance(self.lead);
        let mut points = vec![self.origin.translation.vector, frame.translation.vector];
        for joint in &self.joints {
            frame *= about(Vec3::z(), joint.theta) * advance(joint.a) * about(Vec3::x(), joint.alpha);
            points.push(frame.translation.vector);
        }
        points
    }

    fn last_link(&mut self) -> &mut f64 {
        self.joints.last_mut().map_or(&mut self.lead, |joint| &mut joint.a)
    }
}

/// Picks one of a plane's two normals, so that anticlockwise in the XY plane is positive.
fn points_up(axis: Vec3) -> bool {
    [axis.z, axis.y, axis.x].into_iter().find(|component| component.abs() > 1e-6).is_none_or(|c| c > 0.0)
}
