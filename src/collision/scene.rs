//! Works out, for each move, which wire moves against which body, and how.

use bendplan_formats::machine::{MachineFile, Mount};
use parry3d_f64::glamx::{DAffine3, DMat3};
use parry3d_f64::math::Vector;

use super::motion::{Motion, Phase};
use super::strand::{Sweep, Track};
use super::sweep::{Pair, against_mesh};
use super::{Collider, Hit, Mesh, vector};
use crate::machine::{Axis, Pose, Stroke, pivot, spin_per_roll};
use crate::wire::Shape;

/// A machine with a wire of one diameter.
pub struct Scene<'a> {
    pub machine: &'a MachineFile,
    /// One for each of the machine's bodies.
    pub meshes: &'a [Mesh],
    pub diameter: f64,
}

impl Collider for Scene<'_> {
    fn travel(&self, shape: &Shape, pose: Pose, axis: Axis, to: f64) -> Option<Hit> {
        match axis {
            Axis::Feed => self.feed(shape, pose, to),
            Axis::Roll => self.roll(shape, pose, to),
            Axis::Turret => self.swing_turret(shape, pose, to),
        }
    }

    fn stroke(&self, shape: &Shape, pose: Pose, stroke: &Stroke) -> Option<Hit> {
        let head_from_shape = self.head_from_shape(shape, pose);
        let ahead =
            head_from_shape.transform_vector3(vector(shape.direction(stroke.start))).with_z(0.0).normalize();
        let inward = Vector::Z.cross(ahead) * stroke.angle.signum();
        let tangent_point = head_from_shape.transform_point3(vector(shape.point(stroke.start)));
        let head_from_seat = DAffine3::from_cols(ahead, inward, Vector::Z, tangent_point);
        let seat_from_shape = head_from_seat.inverse() * head_from_shape;
        let track = |motion| track(shape, seat_from_shape, motion);

        let (rest, loaded) = (stroke.angle.abs().to_radians(), stroke.executed.abs().to_radians());
        let length = stroke.radius * rest;
        let end = stroke.start - length;
        let grip = self.machine.tools[stroke.tool].grip;
        let (held, swung) = ([pose.feed, stroke.start + grip], [end - grip, 0.0]);
        let at_seat = |mount| (mount == Mount::Tool(stroke.tool)).then_some(DAffine3::IDENTITY);
        let on_arm = |mount| (mount == Mount::Arm(stroke.tool)).then_some(DAffine3::IDENTITY);
        let in_machine = |mount| Some(self.mount_from_head(mount, pose)? * head_from_seat);

        let phase = |from, to| Phase { from, to, length, loaded_radius: length / loaded };
        let phases = [Some(phase(0.0, loaded)), (loaded != rest).then(|| phase(loaded, rest))];
        (phases.into_iter().flatten())
            .find_map(|phase| {
                (self.meets(track(Motion::Swing(phase)), [end, 0.0], in_machine))
                    .or_else(|| self.meets(track(Motion::Wrap(phase)), [stroke.start, end], in_machine))
                    .or_else(|| self.meets(track(Motion::Swing(phase)), swung, at_seat))
                    .or_else(|| self.meets(track(Motion::Recede(phase)), held, on_arm))
                    .or_else(|| self.meets_itself(track, phase, [pose.feed, stroke.start, end]))
            })
            .or_else(|| self.meets(track(Motion::STILL), held, at_seat))
            // The arm sees the free wire draw straight back as the arc takes it up, and then rest.
            .or_else(|| self.meets(track(Motion::Slide(-length)), swung, on_arm))
    }
}

impl Scene<'_> {
    fn feed(&self, shape: &Shape, pose: Pose, to: f64) -> Option<Hit> {
        let guide = self.machine.feed.guide;
        let (back, out) = (pose.feed.min(to).max(guide), pose.feed.max(to));
        if out < guide {
            return None;
        }
        let head_from_shape = self.head_from_shape(shape, Pose { feed: back, ..pose });
        let sliding = track(shape, head_from_shape, Motion::Slide(out - back));
        self.meets(sliding, [back - guide, 0.0], |mount| self.mount_from_head(mount, pose)).or_else(|| {
            // The bent part may have come round onto the line along which new wire follows it.
            let still = track(shape, head_from_shape, Motion::STILL);
            let (fresh, bent) = (still.sweep(to, pose.feed)?, still.sweep(shape.root(), 0.0)?);
            self.pair([&still, &still], &fresh, &bent)
        })
    }

    fn roll(&self, shape: &Shape, pose: Pose, to: f64) -> Option<Hit> {
        let head_from_motion = DAffine3::from_mat3(DMat3::from_cols(Vector::Y, Vector::Z, Vector::X));
        let motion_from_shape = head_from_motion.inverse() * self.head_from_shape(shape, pose);
        let turn = Motion::Turn((to - pose.roll).to_radians() * spin_per_roll(self.machine));
        let wire_is_still = spin_per_roll(self.machine) < 0.0;
        let unguided = shape.root().min(pose.feed - self.machine.feed.guide);
        self.meets(track(shape, motion_from_shape, turn), [unguided, 0.0], |mount| {
            let view =
                self.mount_from_head(mount, pose).filter(|_| !(wire_is_still && mount == Mount::Frame));
            Some(view? * head_from_motion)
        })
    }

    fn swing_turret(&self, shape: &Shape, pose: Pose, to: f64) -> Option<Hit> {
        let turret_from_shape =
            self.mount_from_head(Mount::Turret, pose)? * self.head_from_shape(shape, pose);
        let turning = track(shape, turret_from_shape, Motion::Turn((pose.turret - to).to_radians()));
        let unguided = pose.feed - self.machine.feed.guide;
        self.meets(turning, [unguided, 0.0], |mount| (mount == Mount::Turret).then_some(DAffine3::IDENTITY))
    }

    /// Sweeps the wire between two positions past each body to whose mount `view` gives a frame.
    fn meets(
        &self,
        mut track: Track,
        [high, low]: [f64; 2],
        view: impl Fn(Mount) -> Option<DAffine3>,
    ) -> Option<Hit> {
        let distance = self.diameter / 2.0 + self.machine.clearance;
        let mut strand = None;
        for (index, (body, mesh)) in self.machine.bodies.iter().zip(self.meshes).enumerate() {
            let (Some(frame), Some(root)) = (view(body.mount), mesh.root()) else { continue };
            track.view_from_motion = frame;
            let sweep = match strand {
                Some(strand) => track.during(strand, [0.0, 1.0]),
                None => track.sweep(high, low)?,
            };
            strand = Some(sweep.strand);
            if against_mesh(&track, &sweep, root, distance).is_some() {
                return Some(Hit::Body(index));
            }
        }
        None
    }

    /// The feeder side, the arc and the free side against each other, between these positions and the tip.
    fn meets_itself<'s>(
        &self,
        track: impl Fn(Motion) -> Track<'s>,
        phase: Phase,
        [nozzle, start, end]: [f64; 3],
    ) -> Option<Hit> {
        let [still, wrap, swing] = [Motion::STILL, Motion::Wrap(phase), Motion::Swing(phase)].map(track);
        let (held, arc) = (still.sweep(nozzle.max(start), start)?, wrap.sweep(start, end)?);
        let free = swing.sweep(end, end.min(0.0))?;
        (self.pair([&still, &swing], &held, &free))
            .or_else(|| self.pair([&still, &wrap], &held, &arc))
            .or_else(|| self.pair([&wrap, &swing], &arc, &free))
            .or_else(|| {
                // An arc comes back towards itself only after half a turn.
                let [first, second] =
                    (phase.from.max(phase.to) > std::f64::consts::PI).then(|| wrap.split_wire(&arc))?;
                self.pair([&wrap, &wrap], &first, &second)
            })
    }

    fn pair(&self, tracks: [&Track; 2], near: &Sweep, far: &Sweep) -> Option<Hit> {
        Pair { tracks, distance: self.diameter + self.machine.clearance }
            .contact(near, far)
            .map(|_| Hit::Wire)
    }

    fn head_from_shape(&self, shape: &Shape, pose: Pose) -> DAffine3 {
        let spin = DMat3::from_rotation_x(pose.spin_in_head(self.machine).to_radians());
        DAffine3::from_mat3_translation(spin, (pose.feed - shape.root()) * Vector::X)
    }

    /// None for the mounts that exist only during a stroke.
    fn mount_from_head(&self, mount: Mount, pose: Pose) -> Option<DAffine3> {
        match mount {
            Mount::Frame => Some(DAffine3::from_rotation_x(pose.head_roll(self.machine).to_radians())),
            Mount::Head => Some(DAffine3::IDENTITY),
            Mount::Turret => Some(
                DAffine3::from_rotation_z(-pose.turret.to_radians())
                    * DAffine3::from_translation(-pivot(self.machine) * Vector::X),
            ),
            Mount::Tool(_) | Mount::Arm(_) => None,
        }
    }
}

fn track(shape: &Shape, motion_from_shape: DAffine3, motion: Motion) -> Track<'_> {
    Track { shape, motion_from_shape, motion, view_from_motion: DAffine3::IDENTITY }
}
