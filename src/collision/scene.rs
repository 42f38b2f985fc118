//! Works out, for each move, which wire moves against which body, and how.

use bendplan_formats::machine::{MachineFile, Mount};
use parry3d_f64::glamx::{DAffine3, DMat3};
use parry3d_f64::math::Vector;

use super::motion::Motion;
use super::strand::{Sweep, Track};
use super::sweep::{Pair, against_mesh};
use super::{Collider, Contact, Crossing, Hit, Mesh, bending};
use crate::machine::{Axis, Pose, Push, Stroke, pivot, spin_per_roll};
use crate::wire::Shape;

/// A machine with a wire of one diameter.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub machine: &'a MachineFile,
    /// One for each of the machine's bodies.
    pub meshes: &'a [Mesh],
    pub diameter: f64,
    /// The least gap that counts as free.
    pub clearance: f64,
}

impl Collider for Scene<'_> {
    fn travel(&self, shape: &Shape, pose: Pose, axis: Axis, to: f64) -> Option<Contact> {
        match axis {
            Axis::Feed => self.feed(shape, pose, to),
            Axis::Roll => self.roll(shape, pose, to),
            Axis::Turret => self.swing_turret(shape, pose, to),
        }
    }

    fn stroke(&self, shape: &Shape, pose: Pose, stroke: &Stroke, crossing: Crossing) -> Option<Contact> {
        bending::stroke(self, shape, pose, stroke, crossing, 1.0)
    }

    fn push(&self, shape: &Shape, pose: Pose, push: &Push, crossing: Crossing) -> Option<Contact> {
        bending::push(self, shape, pose, push, crossing)
    }
}

impl Scene<'_> {
    /// What stops `stroke` within this share of its way out. Only the whole of it springs back.
    pub fn stroke_until(
        &self,
        share: f64,
        shape: &Shape,
        pose: Pose,
        stroke: &Stroke,
        crossing: Crossing,
    ) -> Option<Contact> {
        bending::stroke(self, shape, pose, stroke, crossing, share)
    }

    /// Whether the wire between positions `start` and `end` is part of a loop, in a part cut at `length`:
    /// whether a stretch from before its end touches one from after its start.
    pub fn is_in_loop(&self, shape: &Shape, [length, start, end]: [f64; 3]) -> bool {
        let still = track(shape, DAffine3::IDENTITY, Motion::STILL);
        self.meets_itself([&still; 3], [length, start, end], true).is_some()
    }

    fn feed(&self, shape: &Shape, pose: Pose, to: f64) -> Option<Contact> {
        let guide = self.machine.feed.guide;
        let (back, out) = (pose.feed.min(to).max(guide), pose.feed.max(to));
        if out < guide {
            return None;
        }
        let head_from_shape = self.head_from_shape(shape, Pose { feed: back, ..pose });
        let sliding = track(shape, head_from_shape, Motion::Slide(out - back));
        let contact = self.meets(sliding, [back - guide, 0.0], |mount| self.mount_from_head(mount, pose));
        contact.map(|contact| if to < pose.feed { contact.reversed() } else { contact }).or_else(|| {
            // The bent part may have come round onto the line along which new wire follows it.
            let still = track(shape, head_from_shape, Motion::STILL);
            let (fresh, bent) = (still.sweep(to, pose.feed)?, still.sweep(shape.root(), 0.0)?);
            self.pair([&still, &still], &fresh, &bent)
        })
    }

    fn roll(&self, shape: &Shape, pose: Pose, to: f64) -> Option<Contact> {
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

    fn swing_turret(&self, shape: &Shape, pose: Pose, to: f64) -> Option<Contact> {
        let turret_from_shape =
            self.mount_from_head(Mount::Turret, pose)? * self.head_from_shape(shape, pose);
        let turning = track(shape, turret_from_shape, Motion::Turn((pose.turret - to).to_radians()));
        let unguided = pose.feed - self.machine.feed.guide;
        self.meets(turning, [unguided, 0.0], |mount| (mount == Mount::Turret).then_some(DAffine3::IDENTITY))
    }

    /// Sweeps the wire between two positions past each body to whose mount `view` gives a frame.
    pub(super) fn meets(
        &self,
        mut track: Track,
        [high, low]: [f64; 2],
        view: impl Fn(Mount) -> Option<DAffine3>,
    ) -> Option<Contact> {
        let distance = self.diameter / 2.0 + self.clearance;
        let mut strand = None;
        for (index, (body, mesh)) in self.machine.bodies.iter().zip(self.meshes).enumerate() {
            let (Some(frame), Some(root)) = (view(body.mount), mesh.root()) else { continue };
            track.view_from_motion = frame;
            let sweep = match strand {
                Some(strand) => track.during(strand, [0.0, 1.0]),
                None => track.sweep(high, low)?,
            };
            strand = Some(sweep.strand);
            if let Some(progress) = against_mesh(&track, &sweep, root, distance) {
                return Some(Contact { hit: Hit::Body(index), progress });
            }
        }
        None
    }

    /// The feeder side, the arc and the free side against each other, between these positions and the tip.
    /// The arc is checked against itself only if it `curls`, since it comes back only after half a turn.
    pub(super) fn meets_itself(
        &self,
        [held, bent, free]: [&Track; 3],
        [nozzle, start, end]: [f64; 3],
        curls: bool,
    ) -> Option<Contact> {
        let (before, arc) = (held.sweep(nozzle.max(start), start)?, bent.sweep(start, end)?);
        let after = free.sweep(end, end.min(0.0))?;
        (self.pair([held, free], &before, &after))
            .or_else(|| self.pair([held, bent], &before, &arc))
            .or_else(|| self.pair([bent, free], &arc, &after))
            .or_else(|| {
                let [first, second] = curls.then(|| bent.split_at(&arc, start.midpoint(end)))?;
                self.pair([bent, bent], &first, &second)
            })
    }

    pub(super) fn pair(&self, tracks: [&Track; 2], near: &Sweep, far: &Sweep) -> Option<Contact> {
        Pair::new(tracks, self.diameter + self.clearance)
            .contact(near, far)
            .map(|progress| Contact { hit: Hit::Wire, progress })
    }

    pub(super) fn head_from_shape(&self, shape: &Shape, pose: Pose) -> DAffine3 {
        let spin = DMat3::from_rotation_x(pose.spin_in_head(self.machine).to_radians());
        DAffine3::from_mat3_translation(spin, (pose.feed - shape.root()) * Vector::X)
    }

    /// None for the mounts that exist only during a stroke.
    pub(super) fn mount_from_head(&self, mount: Mount, pose: Pose) -> Option<DAffine3> {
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

pub(super) fn track(shape: &Shape, motion_from_shape: DAffine3, motion: Motion) -> Track<'_> {
    Track { shape, motion_from_shape, motion, view_from_motion: DAffine3::IDENTITY }
}
