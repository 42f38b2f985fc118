//! Which wire moves against which body while a tool bends it.

use std::f64::consts::{FRAC_PI_2, PI};

use bendplan_formats::machine::Mount;
use parry3d_f64::glamx::DAffine3;
use parry3d_f64::math::Vector;

use super::motion::{Motion, Phase};
use super::scene::track;
use super::{Contact, Crossing, Scene, vector};
use crate::machine::{Pose, Push, Stroke};
use crate::wire::Shape;

pub fn stroke(
    scene: &Scene,
    shape: &Shape,
    pose: Pose,
    stroke: &Stroke,
    crossing: Crossing,
    share: f64,
) -> Option<Contact> {
    let (head_from_seat, seat_from_shape) = seat(scene, shape, pose, stroke.start, stroke.angle);
    let track = |motion| track(shape, seat_from_shape, motion);
    let (rest, loaded) = (stroke.angle.abs().to_radians(), stroke.executed.abs().to_radians());
    let length = stroke.radius * rest;
    let end = stroke.start - length;
    let grip = scene.machine.tools[stroke.tool].grip;
    let (held, swung) = ([pose.feed, stroke.start + grip], [end - grip, 0.0]);
    let at_seat = |mount| (mount == Mount::Tool(stroke.tool)).then_some(DAffine3::IDENTITY);
    let on_arm = |mount| (mount == Mount::Arm(stroke.tool)).then_some(DAffine3::IDENTITY);
    let view = |mount| Some(scene.mount_from_head(mount, pose)? * head_from_seat);
    let views = [view(Mount::Frame), view(Mount::Head), view(Mount::Turret)];
    let in_machine = |mount| match mount {
        Mount::Frame => views[0],
        Mount::Head => views[1],
        Mount::Turret => views[2],
        Mount::Tool(_) | Mount::Arm(_) => None,
    };

    let during = |from: f64, to: f64| {
        let phase = Phase { from, to, length, loaded_radius: length / loaded };
        let contact = (scene.meets(track(Motion::Swing(phase)), [end, 0.0], in_machine))
            .or_else(|| scene.meets(track(Motion::Wrap(phase)), [stroke.start, end], in_machine))
            .or_else(|| scene.meets(track(Motion::Swing(phase)), swung, at_seat))
            .or_else(|| scene.meets(track(Motion::Recede(phase)), held, on_arm))
            .or_else(|| {
                (crossing == Crossing::Forbidden).then_some(())?;
                let tracks =
                    [&track(Motion::STILL), &track(Motion::Wrap(phase)), &track(Motion::Swing(phase))];
                scene.meets_itself(tracks, [pose.feed, stroke.start, end], from.max(to) > PI)
            })?;
        Some(Contact { progress: (from + contact.progress * (to - from)) / loaded, ..contact })
    };
    (scene.meets(track(Motion::STILL), held, at_seat))
        // The arm sees the free wire draw straight back as the arc takes it up, and then rest.
        .or_else(|| scene.meets(track(Motion::Slide(-share * length)), swung, on_arm))
        .or_else(|| during(0.0, share * loaded))
        .or_else(|| during(loaded, Some(rest).filter(|&rest| rest != loaded && share == 1.0)?))
        .or_else(|| {
            (share == 1.0 && scene.checks_return(stroke.tool))
                .then(|| scene.return_from_stroke(shape, pose, stroke))?
        })
}

/// The arc slides along itself, and the wire beyond it turns about its centre. This sweeps that from the end.
pub fn push(scene: &Scene, shape: &Shape, pose: Pose, push: &Push, crossing: Crossing) -> Option<Contact> {
    let (head_from_seat, seat_from_shape) = seat(scene, shape, pose, push.start, push.angle);
    let seat_from_centre = DAffine3::from_translation(push.radius * Vector::Y);
    let turning =
        |angle: f64| track(shape, seat_from_centre.inverse() * seat_from_shape, Motion::Turn(-angle));
    let (angle, arm) = (push.angle.abs().to_radians(), push.arm.abs().to_radians());
    let end = push.start - push.length();
    let grip = scene.machine.tools[push.tool].grip;
    let held = [pose.feed, push.start + grip];

    let former = DAffine3::from_translation(push.former_radius * Vector::Y);
    let arm_from_seat = former * DAffine3::from_rotation_z(-arm) * former.inverse();
    let in_machine = |mount| Some(scene.mount_from_head(mount, pose)? * head_from_seat * seat_from_centre);
    let on_tool = |mount| match mount {
        Mount::Tool(tool) if tool == push.tool => Some(seat_from_centre),
        Mount::Arm(tool) if tool == push.tool => Some(arm_from_seat * seat_from_centre),
        _ => None,
    };
    let arm_closing =
        Phase { from: 0.0, to: arm, length: arm * push.former_radius, loaded_radius: push.former_radius };
    let on_arm = |mount| (mount == Mount::Arm(push.tool)).then_some(DAffine3::IDENTITY);
    let out_of_grip = angle - grip / push.radius;
    let contact = (scene.meets(turning(angle), [end, 0.0], in_machine))
        .or_else(|| scene.meets(turning(0.0), [push.start, end], in_machine))
        .or_else(|| scene.meets(turning(angle), [end - grip, 0.0], on_tool))
        .or_else(|| {
            scene.meets(
                turning(Some(out_of_grip).filter(|&angle| angle > 0.0)?),
                [end, (end - grip).max(0.0)],
                on_tool,
            )
        })
        .or_else(|| scene.meets(turning(0.0), [push.start - grip, end], on_tool))
        .or_else(|| scene.meets(turning(0.0), held, on_tool))
        .or_else(|| scene.meets(track(shape, seat_from_shape, Motion::Recede(arm_closing)), held, on_arm))
        .or_else(|| {
            let [still, free] = (crossing == Crossing::Forbidden).then(|| [turning(0.0), turning(angle)])?;
            // The free wire starts out next to the held wire, so one of the two must leave out its nearest end.
            let near = FRAC_PI_2 * (scene.diameter + scene.clearance);
            let apart = |[before, after]: [f64; 2]| {
                scene.pair(
                    [&still, &free],
                    &still.sweep(pose.feed, push.start + before)?,
                    &free.sweep(end - after, 0.0)?,
                )
            };
            (apart([near, 0.0]).or_else(|| apart([0.0, near])))
                .or_else(|| scene.meets_itself([&still; 3], [pose.feed, push.start, end], angle > PI))
        });
    contact
        .map(Contact::reversed)
        .or_else(|| scene.checks_return(push.tool).then(|| scene.return_from_push(shape, pose, push))?)
}

/// The tool's frame at `position` in the head's, and the shape's in the tool's. It is mirrored for a negative angle.
pub fn seat(scene: &Scene, shape: &Shape, pose: Pose, position: f64, angle: f64) -> (DAffine3, DAffine3) {
    let head_from_shape = scene.head_from_shape(shape, pose);
    let ahead = head_from_shape.transform_vector3(vector(shape.direction(position))).with_z(0.0).normalize();
    let inward = Vector::Z.cross(ahead) * angle.signum();
    let tangent_point = head_from_shape.transform_point3(vector(shape.point(position)));
    let head_from_seat = DAffine3::from_cols(ahead, inward, Vector::Z, tangent_point);
    (head_from_seat, head_from_seat.inverse() * head_from_shape)
}
