//! The arm's way back to rest. On its way out it carried the wire along; now it sweeps past wire that stays.

use bendplan_formats::machine::Mount;
use parry3d_f64::glamx::DAffine3;
use parry3d_f64::math::Vector;

use super::bending::seat;
use super::motion::Motion;
use super::scene::track;
use super::{Contact, Scene};
use crate::machine::{Pose, Push, Stroke};
use crate::wire::Shape;

impl Scene<'_> {
    /// Whether a move on `tool` is free only if its arm's way back is.
    pub fn checks_return(&self, tool: usize) -> bool {
        self.machine.tools[tool].withdraws == Some(false)
    }

    /// `shape` is the wire before the stroke.
    pub fn return_from_stroke(&self, shape: &Shape, pose: Pose, stroke: &Stroke) -> Option<Contact> {
        let (_, seat_from_shape) = seat(self, shape, pose, stroke.start, stroke.angle);
        let rest = stroke.angle.abs().to_radians();
        let length = stroke.radius * rest;
        // The arm has seen the free wire draw straight back by the arc's length.
        let arm_from_shape = DAffine3::from_translation(-length * Vector::X) * seat_from_shape;
        let contact = self.swing_back(
            shape,
            arm_from_shape,
            stroke.tool,
            [stroke.start - length, stroke.radius, rest],
        )?;
        let still_out = (1.0 - contact.progress) * (stroke.angle / stroke.executed).min(1.0);
        Some(Contact { progress: 2.0 - still_out, ..contact })
    }

    /// `shape` and `pose` are as the push leaves them.
    pub fn return_from_push(&self, shape: &Shape, pose: Pose, push: &Push) -> Option<Contact> {
        let (_, seat_from_shape) = seat(self, shape, pose, push.start, push.angle);
        let (arm, centre) =
            (push.arm.abs().to_radians(), DAffine3::from_translation(push.former_radius * Vector::Y));
        let arm_from_shape = centre * DAffine3::from_rotation_z(-arm) * centre.inverse() * seat_from_shape;
        let contact =
            self.swing_back(shape, arm_from_shape, push.tool, [push.start, push.former_radius, arm])?;
        Some(Contact { progress: 1.0 + contact.progress, ..contact })
    }

    /// The wire beyond the grip at `position`, as an arm sees it that turns back by `angle` about a former of `radius`.
    fn swing_back(
        &self,
        shape: &Shape,
        arm_from_shape: DAffine3,
        tool: usize,
        [position, radius, angle]: [f64; 3],
    ) -> Option<Contact> {
        let centre = DAffine3::from_translation(radius * Vector::Y);
        let turning = track(shape, centre.inverse() * arm_from_shape, Motion::Turn(angle));
        let free = [position - self.machine.tools[tool].grip, 0.0];
        self.meets(turning, free, |mount| (mount == Mount::Arm(tool)).then_some(centre))
    }
}
