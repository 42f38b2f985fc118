//! A slow second opinion: the wire as many short segments, measured by parry at many moments.

use bendplan_formats::machine::{MachineFile, Mount};
use nalgebra::{Matrix3, Rotation3};
use parry3d_f64::math::Pose as Placement;
use parry3d_f64::query::{PointQuery, distance};
use parry3d_f64::shape::Segment;

use crate::collision::{Mesh, vector};
use crate::machine::{Axis, Pose, Stroke};
use crate::testing::model::{rolls, turn, walk};
use crate::wire::{Arc, Vec3};

/// No point of the wire moves further than this between two samples that could matter.
pub const PITCH: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
pub enum Action {
    Travel(Axis, f64),
    /// With the plane of its arc.
    Stroke(Stroke, f64),
}

#[derive(Debug, Clone)]
pub struct Case {
    pub machine: MachineFile,
    pub diameter: f64,
    pub arcs: Vec<Arc>,
    pub pose: Pose,
    pub action: Action,
}

/// The wire and the machine at one time.
pub struct Moment<'a> {
    case: &'a Case,
    pose: Pose,
    arcs: Vec<Arc>,
    active: Option<Arc>,
}

impl Case {
    /// A stroke is loaded at time 1/2, and has relaxed at 1.
    pub fn at(&self, time: f64) -> Moment<'_> {
        let mut moment = Moment { case: self, pose: self.pose, arcs: self.arcs.clone(), active: None };
        match self.action {
            Action::Travel(axis, to) => {
                moment.pose = self.pose.with(axis, self.pose.get(axis) + time * (to - self.pose.get(axis)));
            }
            Action::Stroke(stroke, plane) => {
                let (rest, loaded) = (stroke.angle.abs(), stroke.executed.abs());
                let angle = if time < 0.5 {
                    2.0 * time * loaded
                } else {
                    loaded + (2.0 * time - 1.0) * (rest - loaded)
                };
                let radius = stroke.radius * rest / if time < 0.5 { loaded } else { angle };
                let active = Arc { start: stroke.start, angle, radius, plane };
                moment.arcs.push(active);
                moment.arcs.sort_by(|a, b| b.start.total_cmp(&a.start));
                moment.active = Some(active);
            }
        }
        moment
    }

    /// The least of `gap` over the move, exact to `PITCH` where it is below `of_interest`.
    /// It stops at the first gap that is clearly too small.
    pub fn least(&self, of_interest: f64, gap: impl Fn(&Moment) -> f64) -> f64 {
        let lever = match self.action {
            Action::Stroke(stroke, _) => {
                stroke.start.max(self.pose.feed - stroke.start) + 2.0 * stroke.radius
            }
            Action::Travel(..) => self.pose.feed + 50.0,
        };
        let speed = match self.action {
            Action::Travel(Axis::Feed, to) => (to - self.pose.feed).abs(),
            Action::Travel(axis, to) => lever * (to - self.pose.get(axis)).abs().to_radians(),
            Action::Stroke(stroke, _) => {
                2.0 * lever * stroke.executed.abs().max(stroke.angle.abs()).to_radians()
            }
        };
        let (mut time, mut least) = (0.0_f64, f64::INFINITY);
        loop {
            let now = gap(&self.at(time));
            least = least.min(now);
            if time >= 1.0 || least < self.machine.clearance / 2.0 {
                return least;
            }
            time = (time + (now - of_interest.min(least)).max(PITCH) / speed).min(1.0);
        }
    }
}

impl Moment<'_> {
    /// The point at `position`, in the frame of `mount`.
    pub fn point(&self, position: f64, mount: Mount) -> Vec3 {
        let (spin, head) = rolls(&self.case.machine, self.pose);
        let point = walk(&self.arcs, self.pose.feed, spin, position).0;
        let in_head = turn(Vec3::x(), -head) * point;
        let pivot = self.case.machine.turret.map_or(0.0, |turret| turret.pivot);
        let Some(arc) = self.active.filter(|_| matches!(mount, Mount::Tool(_) | Mount::Arm(_))) else {
            return match mount {
                Mount::Frame => point,
                Mount::Head => in_head,
                _ => turn(Vec3::z(), -self.pose.turret) * (in_head - pivot * Vec3::x()),
            };
        };
        let (tangent_point, frame) = walk(&self.arcs, self.pose.feed, spin, arc.start);
        let (ahead, inward) = (frame * Vec3::x(), frame * turn(Vec3::x(), arc.plane) * Vec3::y());
        let seat = Matrix3::from_columns(&[ahead, inward, turn(Vec3::x(), head) * Vec3::z()]);
        let (seated, centre) = (seat.transpose() * (point - tangent_point), arc.radius * Vec3::y());
        let arm =
            if matches!(mount, Mount::Arm(_)) { turn(Vec3::z(), -arc.angle) } else { Rotation3::identity() };
        arm * (seated - centre) + centre
    }

    /// The stretches of wire that count against a body on `mount`.
    pub fn exposed(&self, mount: Mount) -> Vec<[f64; 2]> {
        let machine = &self.case.machine;
        let stretches = match (mount, self.case.action) {
            (Mount::Tool(_) | Mount::Arm(_), Action::Travel(..)) => vec![],
            (Mount::Tool(_) | Mount::Arm(_), Action::Stroke(stroke, _)) => {
                let (grip, length) =
                    (machine.tools[stroke.tool].grip, stroke.radius * stroke.angle.abs().to_radians());
                vec![[self.pose.feed, stroke.start + grip], [stroke.start - length - grip, 0.0]]
            }
            _ => vec![[self.pose.feed - machine.feed.guide, 0.0]],
        };
        stretches.into_iter().filter(|[high, low]| high > low).collect()
    }

    pub fn gap_to(&self, mesh: &Mesh, mount: Mount) -> f64 {
        let mut least = f64::INFINITY;
        for (_, segment) in
            self.exposed(mount).into_iter().flat_map(|stretch| self.segments(stretch, &[], mount))
        {
            for triangle in mesh.triangles() {
                if segment.distance_to_local_point(triangle.a, true) - triangle.perimeter() < least {
                    least = least.min(between(&segment, triangle));
                }
            }
        }
        least - self.case.diameter / 2.0
    }

    /// Between stretches that the stroke moves against each other, at least `neighbours` apart along the wire.
    pub fn gap_to_itself(&self, neighbours: f64) -> f64 {
        let Action::Stroke(stroke, _) = self.case.action else { return f64::INFINITY };
        let (start, end) = (stroke.start, stroke.start - stroke.radius * stroke.angle.abs().to_radians());
        let cuts = [start + neighbours, start, end, end - neighbours];
        let segments = self.segments([self.pose.feed, 0.0], &cuts, Mount::Frame);
        let mut least = f64::INFINITY;
        for ([_, near_low], near) in segments.iter().filter(|([high, _], _)| *high > end) {
            for (_, far) in segments
                .iter()
                .filter(|([high, low], _)| *low < start && *high <= near_low - neighbours + 1e-9)
            {
                if near.a.distance(far.a) - near.length() - far.length() < least {
                    least = least.min(between(near, far));
                }
            }
        }
        least - self.case.diameter
    }

    /// Chords that stray at most 0.02 mm from their arcs, each with its two positions.
    fn segments(&self, [high, low]: [f64; 2], cuts: &[f64], mount: Mount) -> Vec<([f64; 2], Segment)> {
        let on_arcs = self.arcs.iter().flat_map(|arc| {
            let steps = (arc.angle.to_radians() * (arc.radius / 0.16).sqrt()).ceil().max(1.0);
            (0..=steps as usize).map(move |i| arc.start + (arc.end() - arc.start) * i as f64 / steps)
        });
        let inside = on_arcs.chain(cuts.iter().copied()).filter(|&at| low < at && at < high);
        let mut positions: Vec<f64> = inside.chain([high, low]).collect();
        positions.sort_by(|a, b| b.total_cmp(a));
        let points: Vec<_> = positions.iter().map(|&position| vector(self.point(position, mount))).collect();
        (1..points.len())
            .map(|i| ([positions[i - 1], positions[i]], Segment::new(points[i - 1], points[i])))
            .collect()
    }
}

fn between(a: &dyn parry3d_f64::shape::Shape, b: &dyn parry3d_f64::shape::Shape) -> f64 {
    distance(&Placement::IDENTITY, a, &Placement::IDENTITY, b).unwrap().distance
}
