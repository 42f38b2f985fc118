//! The machine at one instant: where everything stands, and what the wire is nearest to.
//!
//! This is for people to look at. No move is ever passed on it.

use std::f64::consts::FRAC_PI_2;

use bendplan_formats::machine::Mount;
use nalgebra::{Isometry3, Quaternion, UnitQuaternion};
use parry3d_f64::glamx::{DAffine3, DQuat};
use parry3d_f64::math::Vector;

use super::bending::seat;
use super::closest::{self, Segment};
use super::mesh::Patch;
use super::motion::Motion;
use super::scene::track;
use super::strand::{Sweep, Track};
use super::sweep::RESOLUTION;
use super::{Crossing, Hit, Scene};
use crate::machine::Pose;
use crate::wire::{Shape, Vec3};

/// Points along the wire among which a touch with itself is located.
const SELF_SAMPLES: usize = 600;

/// A tool at work.
#[derive(Debug, Clone, Copy)]
pub struct Engagement {
    pub tool: usize,
    /// The ends of the wire that it works on. The first lies on the tool.
    pub span: [f64; 2],
    /// The sign of the bend.
    pub side: f64,
    /// Degrees that the arm has turned towards that side.
    pub arm: f64,
    /// From the wire to the arm's axis.
    pub radius: f64,
}

/// Frames in the machine's.
#[derive(Debug, Clone, Copy)]
pub struct Placement {
    pub shape: Isometry3<f64>,
    pub head: Isometry3<f64>,
    pub turret: Isometry3<f64>,
    /// The seat's and the arm's. For a negative bend, their bodies are first mirrored in Y.
    pub tool: Option<[Isometry3<f64>; 2]>,
}

#[derive(Debug, Clone, Copy)]
pub struct Nearest {
    /// From the wire's surface.
    pub gap: f64,
    pub hit: Hit,
    /// On the centreline, in the machine's frame. Not known where the wire is nearest to itself.
    pub point: Option<Vec3>,
}

/// The nearest point so far, in its body's frame.
struct Record {
    distance: f64,
    point: Option<Vector>,
}

impl Scene<'_> {
    pub fn placement(&self, shape: &Shape, pose: Pose, engagement: Option<Engagement>) -> Placement {
        let view = |mount| self.mount_from_head(mount, pose).unwrap_or(DAffine3::IDENTITY);
        let head = view(Mount::Frame);
        let tool = engagement.map(|engagement| {
            let unmirror = DAffine3::from_scale(Vector::new(1.0, engagement.side, 1.0));
            self.head_from_tool(shape, pose, engagement).map(|frame| isometry(head * frame * unmirror))
        });
        Placement {
            shape: isometry(head * self.head_from_shape(shape, pose)),
            head: isometry(head),
            turret: isometry(head * view(Mount::Turret).inverse()),
            tool,
        }
    }

    /// What the wire is nearest to, if that is within `limit`, with the exemptions that moves have.
    pub fn nearest(
        &self,
        shape: &Shape,
        pose: Pose,
        engagement: Option<Engagement>,
        crossing: Crossing,
        limit: f64,
    ) -> Option<Nearest> {
        let head_from_shape = self.head_from_shape(shape, pose);
        let mut still = track(shape, head_from_shape, Motion::STILL);
        let machine_from_head = self.mount_from_head(Mount::Frame, pose)?;
        let (mut record, mut nearest) = (Record { distance: limit + self.diameter / 2.0, point: None }, None);
        let at_work = engagement.map(|engagement| (engagement, self.head_from_tool(shape, pose, engagement)));
        for (index, (body, mesh)) in self.machine.bodies.iter().zip(self.meshes).enumerate() {
            let (view, stretches) = match (body.mount, at_work) {
                (Mount::Tool(tool) | Mount::Arm(tool), Some((work, frames))) if tool == work.tool => {
                    let (grip, [start, end]) = (self.machine.tools[tool].grip, work.span);
                    let frame = frames[usize::from(body.mount == Mount::Arm(tool))];
                    (Some(frame.inverse()), vec![[pose.feed, start + grip], [end - grip, 0.0]])
                }
                (mount, _) => {
                    (self.mount_from_head(mount, pose), vec![[pose.feed - self.machine.feed.guide, 0.0]])
                }
            };
            let (Some(view), Some(root)) = (view, mesh.root()) else { continue };
            still.view_from_motion = view;
            for sweep in stretches.iter().filter_map(|&[high, low]| still.sweep(high, low)) {
                record.improve(&still, &sweep, root);
            }
            if let Some(point) = record.point.take() {
                let point = (machine_from_head * view.inverse()).transform_point3(point).to_array().into();
                let gap = record.distance - self.diameter / 2.0;
                nearest = Some(Nearest { gap, hit: Hit::Body(index), point: Some(point) });
            }
        }
        let bending = engagement.filter(|_| crossing == Crossing::Forbidden);
        let limit = nearest.map_or(limit, |nearest| nearest.gap);
        bending.and_then(|work| self.gap_across(shape, pose, work.span, limit)).or(nearest)
    }

    /// Where the wire comes back nearest to itself, in the shape's frame.
    pub fn where_it_meets_itself(&self, shape: &Shape, pose: Pose) -> Option<Vec3> {
        let step = pose.feed / SELF_SAMPLES as f64;
        let points: Vec<Vec3> = (0..=SELF_SAMPLES).map(|index| shape.point(index as f64 * step)).collect();
        let pairs = (0..points.len()).flat_map(|far| (0..far).map(move |near| (near, far)));
        pairs
            .map(|(near, far)| (near, far, (points[near] - points[far]).norm()))
            .filter(|&(near, far, distance)| (far - near) as f64 * step >= FRAC_PI_2 * distance)
            .min_by(|a, b| a.2.total_cmp(&b.2))
            .map(|(near, far, _)| points[near].lerp(&points[far], 0.5))
    }

    /// The gap between the two sides of a bend.
    fn gap_across(&self, shape: &Shape, pose: Pose, [start, end]: [f64; 2], limit: f64) -> Option<Nearest> {
        let still = track(shape, DAffine3::IDENTITY, Motion::STILL);
        let touches = |clearance| {
            Scene { clearance, ..*self }.meets_itself([&still; 3], [pose.feed, start, end], true).is_some()
        };
        let (mut free, mut gap) = (0.0, Some(limit).filter(|&limit| limit > 0.0 && touches(limit))?);
        while gap - free > RESOLUTION {
            let middle = free.midpoint(gap);
            *(if touches(middle) { &mut gap } else { &mut free }) = middle;
        }
        Some(Nearest { gap, hit: Hit::Wire, point: None })
    }

    fn head_from_tool(&self, shape: &Shape, pose: Pose, work: Engagement) -> [DAffine3; 2] {
        let (seat, _) = seat(self, shape, pose, work.span[0], work.side);
        let centre = DAffine3::from_translation(work.radius * Vector::Y);
        [seat, seat * centre * DAffine3::from_rotation_z(work.arm.to_radians()) * centre.inverse()]
    }
}

impl Record {
    fn improve(&mut self, track: &Track, sweep: &Sweep, patch: Patch) {
        let (chord, bulge) = (sweep.chords[0], sweep.strand.bulge);
        let from = |segment: Segment| match patch.triangle() {
            Some(triangle) => closest::from_triangle(triangle, segment),
            None => closest::from_box(patch.bounds(), segment),
        };
        let shortest = from(chord);
        let least =
            shortest.length() - sweep.strand.bulge_towards(track.resolve(shortest.normalize_or(Vector::Z)));
        if least.max(0.0) >= self.distance - RESOLUTION / 2.0 {
            return;
        }
        let is_fine = bulge < RESOLUTION / 2.0;
        if patch.triangle().is_none() && (is_fine || bulge < patch.bounds().extents().length() / 4.0) {
            let mut halves = patch.halves();
            let distance = |half: &Patch| closest::from_box(half.bounds(), chord).length_squared();
            if distance(&halves[1]) < distance(&halves[0]) {
                halves.reverse();
            }
            halves.into_iter().for_each(|half| self.improve(track, sweep, half));
        } else if !is_fine {
            track.split_wire(sweep).iter().for_each(|half| self.improve(track, half, patch));
        } else if shortest.length() < self.distance {
            *self = Self { distance: shortest.length(), point: Some(nearest_point(chord, from)) };
        }
    }
}

/// Keeps the nearer half of the chord until little is left of it.
fn nearest_point(mut chord: Segment, from: impl Fn(Segment) -> Vector) -> Vector {
    while chord[0].distance(chord[1]) > 10.0 * RESOLUTION {
        let middle = chord[0].midpoint(chord[1]);
        let [first, second] = [[chord[0], middle], [middle, chord[1]]];
        chord = if from(first).length() < from(second).length() { first } else { second };
    }
    chord[0]
}

fn isometry(frame: DAffine3) -> Isometry3<f64> {
    let [x, y, z, w] = DQuat::from_mat3(&frame.matrix3).to_array();
    let turn = UnitQuaternion::from_quaternion(Quaternion::new(w, x, y, z));
    Isometry3::from_parts(frame.translation.to_array().into(), turn)
}
