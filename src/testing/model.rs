//! The wire walked out of the nozzle step by step, in the machine's frame. It shares no code with `Shape`.

use bendplan_formats::machine::{MachineFile, Rolls};
use nalgebra::Rotation3;

use crate::machine::Pose;
use crate::wire::{Arc, Vec3};

pub fn turn(axis: Vec3, degrees: f64) -> Rotation3<f64> {
    Rotation3::new(axis * degrees.to_radians())
}

/// The turns about X of the wire and of the head.
pub fn rolls(machine: &MachineFile, pose: Pose) -> (f64, f64) {
    if machine.rolls == Rolls::Wire { (pose.spin + pose.roll, 0.0) } else { (pose.spin, pose.roll) }
}

/// The point at `position`, and the frame that the wire carries there. `arcs` run from the feeder to the tip.
pub fn walk(arcs: &[Arc], feed: f64, spin: f64, position: f64) -> (Vec3, Rotation3<f64>) {
    let (mut point, mut frame, mut here) = (Vec3::zeros(), turn(Vec3::x(), spin), feed);
    for arc in arcs.iter().filter(|arc| arc.start > position) {
        point += frame * Vec3::x() * (here - arc.start);
        let axis = frame * turn(Vec3::x(), arc.plane) * Vec3::z();
        let centre = point + arc.radius * axis.cross(&(frame * Vec3::x()));
        let angle = arc.angle.min(((arc.start - position) / arc.radius).to_degrees());
        point = centre + turn(axis, angle) * (point - centre);
        frame = turn(axis, angle) * frame;
        here = arc.start - arc.radius * angle.to_radians();
    }
    (point + frame * Vec3::x() * (here - position), frame)
}
