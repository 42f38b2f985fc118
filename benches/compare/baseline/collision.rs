//! GJK at samples of each stroke: the paper's section 4.2. The wire is a chain of capsules.

use std::sync::atomic::{AtomicUsize, Ordering};

use bendplan_formats::machine::Mount;
use parry3d_f64::bounding_volume::{Aabb, BoundingVolume};
use parry3d_f64::glamx::{DAffine3, DMat3, DVec3};
use parry3d_f64::math::Pose;
use parry3d_f64::query::intersection_test;
use parry3d_f64::shape::{Capsule, Shape};

use super::bodies::{Machine, Obstacle};
use super::reach::Stroke;
use super::stock::{Bend, Made, Stock};
use super::tree::Candidate;

/// How far, in millimetres, a chord may stray from its arc.
const SAG: f64 = 0.1;
/// Against a mesh, in millimetres.
const LONGEST_CAPSULE: f64 = 40.0;
/// With less wire out than this, a stroke has 10 intervals in place of 20.
const SHORT_WIRE: f64 = 100.0;

pub struct Checker<'a> {
    machine: &'a Machine,
    diameter: f64,
    strokes_checked: AtomicUsize,
}

/// A point of the centreline, and its distance along the wire from the tip.
#[derive(Clone, Copy)]
struct Knot {
    position: f64,
    point: DVec3,
}

/// Walks along the wire toward the tip, leaving knots.
struct Tracer {
    frame: DAffine3,
    position: f64,
    knots: Vec<Knot>,
}

impl<'a> Checker<'a> {
    pub fn new(machine: &'a Machine, diameter: f64) -> Self {
        Self { machine, diameter, strokes_checked: AtomicUsize::new(0) }
    }

    pub fn strokes_checked(&self) -> usize {
        self.strokes_checked.load(Ordering::Relaxed)
    }

    /// The fullest shape is the likeliest to collide, so it goes first.
    pub fn is_free(&self, candidate: &Candidate) -> bool {
        let mut others = candidate.stock.finished();
        candidate.strokes.iter().rev().all(|stroke| {
            others &= !(1 << stroke.bend);
            self.strokes_checked.fetch_add(1, Ordering::Relaxed);
            !self.collides(candidate.stock, others, stroke)
        })
    }

    fn collides(&self, stock: &Stock, others: Made, stroke: &Stroke) -> bool {
        let (file, bend) = (&self.machine.file, &stock.bends[usize::from(stroke.bend)]);
        let others = || stock.made(others).map(|(_, other)| other);
        let arc_end = bend.start - bend.arc_length();

        // All is placed in the head's frame, where the bend's plane lies flat and its boxes are thin.
        let into_frame = DAffine3::from_rotation_x(stroke.pose.roll.to_radians());
        let guide_end = into_frame.inverse() * DAffine3::from_translation(DVec3::X * file.feed.guide);
        let mut still = Tracer::new(guide_end, stroke.pose.feed - file.feed.guide);
        still.run(others().filter(|other| other.start > bend.start), bend.start);
        // The wire beyond the arc swings as one piece, so it is traced once.
        let mut beyond = Tracer::new(DAffine3::IDENTITY, arc_end);
        beyond.run(others().filter(|other| other.start < bend.start), 0.0);

        let turret = DAffine3::from_translation(DVec3::X * file.turret.map_or(0.0, |turret| turret.pivot))
            * DAffine3::from_rotation_z(stroke.pose.turret.to_radians());
        let (ahead, up) = (still.frame.matrix3.x_axis, DVec3::Z);
        let inward = up.cross(ahead) * stroke.sign() * bend.angle.signum();
        let seat =
            DAffine3::from_mat3_translation(DMat3::from_cols(ahead, inward, up), still.frame.translation);
        let (into_turret, into_seat) = (turret.inverse(), seat.inverse());

        let tool = usize::from(stroke.tool);
        let gripped = (arc_end - file.tools[tool].grip, bend.start + file.tools[tool].grip);
        let loaded_radius = bend.radius * bend.angle / bend.executed;
        let centre = DAffine3::from_translation(DVec3::Y * loaded_radius);
        let intervals = if stroke.pose.feed < SHORT_WIRE { 10 } else { 20 };
        let mut swinging = Tracer::new(still.frame, bend.start);
        (0..=intervals).rev().any(|sample| {
            let angle = bend.executed * f64::from(sample) / f64::from(intervals);
            swinging.restart(still.frame, bend.start);
            swinging.run([&Bend { angle, radius: loaded_radius, ..*bend }].into_iter(), arc_end);
            swinging.append(&beyond.knots[1..]);
            let swinging_box = Aabb::from_points(swinging.knots.iter().map(|knot| knot.point));
            let arm_turn = DAffine3::from_rotation_z(-angle.abs().to_radians());
            let into_arm = centre * arm_turn * centre.inverse() * into_seat;

            let hits = |obstacle: &Obstacle| {
                let (into_mount, exempt, is_moving) = match obstacle.mount {
                    Mount::Frame => (into_frame, None, false),
                    Mount::Head => (DAffine3::IDENTITY, None, false),
                    Mount::Turret => (into_turret, None, false),
                    Mount::Tool(owner) if owner == tool => (into_seat, Some(gripped), false),
                    Mount::Arm(owner) if owner == tool => (into_arm, Some(gripped), true),
                    Mount::Tool(_) | Mount::Arm(_) => return false,
                };
                let (low, high) = exempt.unwrap_or((bend.start, bend.start));
                let touches = |chord: [DVec3; 2]| {
                    self.touches(chord.map(|end| into_mount.transform_point3(end)), obstacle)
                };
                // Still wire needs only one look at a still body.
                (self.may_touch(&swinging_box, &into_mount, obstacle)
                    && chords(&swinging.knots, 0.0, low).any(touches))
                    || ((is_moving || sample == intervals)
                        && chords(&still.knots, high, f64::MAX).any(touches))
            };
            self.machine.obstacles.iter().any(hits)
                || self.touches_itself(&still.knots, &swinging.knots, bend)
        })
    }

    /// From the centreline to a body.
    fn keep_away(&self) -> f64 {
        self.diameter / 2.0 + self.machine.file.clearance
    }

    fn may_touch(&self, wire: &Aabb, into_mount: &DAffine3, obstacle: &Obstacle) -> bool {
        let half_extents = into_mount.matrix3.abs() * wire.half_extents() + self.keep_away();
        Aabb::from_half_extents(into_mount.transform_point3(wire.center()), half_extents)
            .intersects(&obstacle.bounds)
    }

    fn touches(&self, [from, to]: [DVec3; 2], obstacle: &Obstacle) -> bool {
        let radius = self.keep_away();
        if !bounds([from, to], radius).intersects(&obstacle.bounds) {
            return false;
        }
        // The box around a long slanting capsule would let most of a mesh's triangles through to GJK.
        if from.distance(to) > LONGEST_CAPSULE && !obstacle.shape.is_convex() {
            let middle = from.midpoint(to);
            return self.touches([from, middle], obstacle) || self.touches([middle, to], obstacle);
        }
        intersect(&*obstacle.shape, &Capsule::new(from, to, radius))
    }

    fn touches_itself(&self, still: &[Knot], swinging: &[Knot], bend: &Bend) -> bool {
        let radius = (self.diameter + self.machine.file.clearance) / 2.0;
        // Wire that is near the tangent point on both sides is always close, and does not count.
        let margin = 3.0 * radius;
        chords(still, bend.start + margin, f64::MAX).any(|a| {
            let around = bounds(a, radius);
            chords(swinging, 0.0, bend.start - margin).any(|b| {
                around.intersects(&bounds(b, radius))
                    && intersect(&Capsule::new(a[0], a[1], radius), &Capsule::new(b[0], b[1], radius))
            })
        })
    }
}

impl Tracer {
    fn new(frame: DAffine3, position: f64) -> Self {
        let mut tracer = Self { frame, position, knots: Vec::with_capacity(64) };
        tracer.mark();
        tracer
    }

    fn restart(&mut self, frame: DAffine3, position: f64) {
        (self.frame, self.position) = (frame, position);
        self.knots.clear();
        self.mark();
    }

    /// Passes through `bends` and stops at the position `end`.
    fn run<'a>(&mut self, bends: impl Iterator<Item = &'a Bend>, end: f64) {
        for bend in bends {
            self.go_straight_to(bend.start);
            let widest = 2.0 * (1.0 - SAG / bend.radius).acos();
            let count = (bend.angle.abs().to_radians() / widest).ceil().max(1.0);
            let piece = Bend { angle: bend.angle / count, ..*bend };
            let step = piece.start_from_end();
            for _ in 0..count as usize {
                (self.frame, self.position) = (self.frame * step, self.position - piece.arc_length());
                self.mark();
            }
        }
        self.go_straight_to(end);
    }

    /// Adds knots that are given in the present frame.
    fn append(&mut self, knots: &[Knot]) {
        let placed = |knot: &Knot| Knot { point: self.frame.transform_point3(knot.point), ..*knot };
        self.knots.extend(knots.iter().map(placed));
    }

    fn go_straight_to(&mut self, position: f64) {
        self.frame.translation += self.frame.matrix3.x_axis * (self.position - position);
        self.position = position;
        self.mark();
    }

    fn mark(&mut self) {
        self.knots.push(Knot { position: self.position, point: self.frame.translation });
    }
}

/// The chords between the positions `low` and `high`, cut off there.
fn chords(knots: &[Knot], low: f64, high: f64) -> impl Iterator<Item = [DVec3; 2]> {
    knots.windows(2).filter_map(move |pair| {
        let (from, to) = (pair[0], pair[1]);
        let at =
            |position| from.point.lerp(to.point, (from.position - position) / (from.position - to.position));
        (from.position.min(high) > to.position.max(low)).then(|| {
            [
                if from.position > high { at(high) } else { from.point },
                if to.position < low { at(low) } else { to.point },
            ]
        })
    })
}

fn bounds([a, b]: [DVec3; 2], radius: f64) -> Aabb {
    Aabb::new(a.min(b) - radius, a.max(b) + radius)
}

fn intersect(a: &dyn Shape, b: &dyn Shape) -> bool {
    intersection_test(&Pose::IDENTITY, a, &Pose::IDENTITY, b).expect("parry knows these shapes").intersecting
}
