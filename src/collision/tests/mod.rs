pub mod sampled;

use bendplan_formats::Unit;
use bendplan_formats::machine::{Body, Mount, Rolls, Surface};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::testing::model::turn;
use crate::testing::*;
use crate::wire::Arc;
use sampled::{Action, Case};

/// What the sampled model's chords may be off by.
const CHORD_ERROR: f64 = 0.04;

/// A move with this much to spare must read as free.
const TIGHTNESS: f64 = 0.15;

fn body(mount: Mount, surface: Surface) -> Body {
    Body {
        name: "obstacle".into(),
        mount,
        surface,
        units: Unit::Millimetre,
        rotate: [0.0; 3],
        translate: [0.0; 3],
    }
}

fn judge(case: &Case, meshes: &[Mesh]) -> Option<Hit> {
    let scene =
        Scene { machine: &case.machine, meshes, diameter: case.diameter, clearance: case.machine.clearance };
    let shape = Shape::new(case.arcs.iter().copied());
    let contact = match case.action {
        Action::Travel(axis, to) => scene.travel(&shape, case.pose, axis, to),
        Action::Stroke(stroke, _) => scene.stroke(&shape, case.pose, &stroke, Crossing::Forbidden),
    };
    contact.map(|contact| contact.hit)
}

fn judge_with(case: &Case, body: Body) -> Option<Hit> {
    let mut case = case.clone();
    let mesh = Mesh::new(&body, &[]);
    case.machine.bodies = vec![body];
    judge(&case, &[mesh])
}

/// Some bends made on both sides of one that is still straight, with no bodies yet.
fn random_case(random: &mut Random, machine: &bendplan_formats::machine::MachineFile, stroke: bool) -> Case {
    let mut machine = machine.clone();
    machine.bodies.clear();
    machine.rolls = *[Rolls::Wire, Rolls::Head].choose(random).unwrap();
    machine.tools[0].grip = random.random_range(0.0..10.0);
    let (count, mut start) = (random.random_range(1..6), 0.0);
    let active = random.random_range(0..count);
    let mut arcs: Vec<Arc> = (0..count)
        .map(|index| {
            let (radius, angle): (f64, f64) =
                (random.random_range(2.5..14.0), random.random_range(10.0..220.0));
            start += random.random_range(0.0..50.0) + radius * angle.to_radians();
            let flat = index >= active || random.random_bool(0.6);
            let plane =
                if flat { *[0.0, 180.0].choose(random).unwrap() } else { random.random_range(0.0..360.0) };
            Arc { start, angle, radius, plane }
        })
        .collect();
    let (feed, roll) = (start + random.random_range(8.0..60.0), random.random_range(-180.0..180.0));
    let mut pose = Pose { feed, roll, turret: random.random_range(-90.0..90.0), spin: 0.0 };
    let action = if stroke {
        let (arc, face_down) = (arcs.remove(active), random.random::<bool>());
        pose.spin = if face_down { 180.0 } else { 0.0 } - pose.spin_in_head(&machine);
        let angle = if face_down == (arc.plane == 180.0) { arc.angle } else { -arc.angle };
        let executed = angle * random.random_range(0.95..1.25);
        Action::Stroke(Stroke { tool: 0, start: arc.start, angle, executed, radius: arc.radius }, arc.plane)
    } else {
        match *Axis::ALL.choose(random).unwrap() {
            Axis::Feed => Action::Travel(Axis::Feed, start + random.random_range(8.0..200.0)),
            axis => Action::Travel(axis, pose.get(axis) + random.random_range(-350.0..350.0)),
        }
    };
    arcs.reverse();
    Case { machine, diameter: random.random_range(1.0..3.0), arcs, pose, action }
}

/// Counts the cases on each side, and fails on one that the continuous check gets wrong.
#[derive(Default)]
struct Tally {
    hits: usize,
    close_calls: usize,
}

impl Tally {
    fn compare(&mut self, case: &Case, hit: bool, gap: f64) {
        let spare = gap - case.machine.clearance;
        assert!(hit || spare > -CHORD_ERROR, "passed a move that is {spare} mm short: {case:?}");
        assert!(!hit || spare < TIGHTNESS, "refused a move with {spare} mm to spare: {case:?}");
        self.hits += usize::from(hit);
        self.close_calls += usize::from(!hit && spare < 1.0);
    }
}

#[test]
fn bodies_on_every_mount_agree_with_dense_sampling() {
    let twin = machine("twin-turret").spec;
    for mount in [Mount::Frame, Mount::Head, Mount::Turret, Mount::Tool(0), Mount::Arm(0)] {
        let mut tally = Tally::default();
        for seed in 0..250 {
            let random = &mut random(seed);
            let stroke = matches!(mount, Mount::Tool(_) | Mount::Arm(_)) || seed % 3 == 0;
            let mut case = random_case(random, &twin, stroke);
            // The ends of a stroke's two phases are where an error is likeliest.
            let moment = case.at(*[0.5, 1.0, random.random(), random.random()].choose(random).unwrap());
            let Some(&[high, low]) = moment.exposed(mount).choose(random) else { continue };
            let beside = moment.point(random.random_range(low..high), mount) + random_vector(random, 4.0);
            let mut splinter = || (beside + random_vector(random, 1.0)).into();
            let triangles: Vec<_> = (0..3).map(|_| [splinter(), splinter(), splinter()]).collect();
            let obstacle = body(mount, Surface::Stl { path: String::new(), line: 0 });
            let meshes = [Mesh::new(&obstacle, &triangles)];
            let required = case.machine.clearance;
            if judge(&case, &[]).is_some() || case.at(0.0).gap_to(&meshes[0], mount) < required + CHORD_ERROR
            {
                continue;
            }
            case.machine.bodies = vec![obstacle];
            let gap = case.least(required + 1.0, |moment| moment.gap_to(&meshes[0], mount));
            tally.compare(&case, judge(&case, &meshes).is_some(), gap);
        }
        assert!(
            tally.hits >= 10 && tally.close_calls >= 10,
            "{mount:?}: {} {}",
            tally.hits,
            tally.close_calls
        );
    }
}

#[test]
fn the_wire_against_itself_agrees_with_dense_sampling() {
    let twin = machine("twin-turret").spec;
    let mut tally = Tally::default();
    for seed in 0..80 {
        let case = random_case(&mut random(seed), &twin, true);
        let neighbours = 2.0 * (case.diameter + case.machine.clearance);
        let gap = case.least(case.machine.clearance + TIGHTNESS, |moment| moment.gap_to_itself(neighbours));
        tally.compare(&case, judge(&case, &[]) == Some(Hit::Wire), gap);
    }
    assert!((10..70).contains(&tally.hits), "{}", tally.hits);
}

/// A 400 mm leg, swung to 90 degrees and on to 95 under load, about (90, 3).
fn long_swing() -> Case {
    let start = 400.0 + 3.0 * std::f64::consts::FRAC_PI_2;
    let stroke = Stroke { tool: 0, start, angle: 90.0, executed: 95.0, radius: 3.0 };
    let pose = Pose { feed: start + 90.0, roll: 0.0, turret: 0.0, spin: 0.0 };
    Case {
        machine: machine("twin-turret").spec,
        diameter: 2.0,
        arcs: vec![],
        pose,
        action: Action::Stroke(stroke, 0.0),
    }
}

#[test]
fn a_thin_blade_anywhere_in_a_long_swing_is_found() {
    let case = long_swing();
    for step in 0..1000 {
        let angle = 1.0 + 0.0935 * f64::from(step);
        let blade = |bottom: f64| Body {
            rotate: [0.0, 0.0, angle],
            translate: [90.0, 3.0, 0.0],
            ..body(Mount::Frame, Surface::Box { min: [390.0, -3.1, bottom], max: [395.0, -2.9, 30.0] })
        };
        assert_eq!(judge_with(&case, blade(-30.0)), Some(Hit::Body(0)), "at {angle}");
        assert_eq!(judge_with(&case, blade(1.49)), Some(Hit::Body(0)), "at {angle}");
        assert_eq!(judge_with(&case, blade(1.5)), None, "at {angle}");
    }
}

#[test]
fn the_outside_of_an_arc_is_not_cut_short() {
    let arc = Arc { start: 200.0, angle: 180.0, radius: 50.0, plane: 0.0 };
    let pose = Pose { feed: 210.0, roll: 0.0, turret: 0.0, spin: 0.0 };
    let case = Case { arcs: vec![arc], pose, action: Action::Travel(Axis::Feed, 250.0), ..long_swing() };
    let wall = |x| body(Mount::Frame, Surface::Box { min: [x, -500.0, -500.0], max: [900.0, 500.0, 500.0] });
    assert_eq!(judge_with(&case, wall(101.499)), Some(Hit::Body(0)));
    assert_eq!(judge_with(&case, wall(101.5 + sweep::RESOLUTION)), None);
}

#[test]
fn a_guard_may_enclose_the_wire() {
    let guard = |size: f64| body(Mount::Frame, Surface::Box { min: [-size; 3], max: [size; 3] });
    assert_eq!(judge_with(&long_swing(), guard(500.0)), None);
    assert_eq!(judge_with(&long_swing(), guard(495.0)), Some(Hit::Body(0)));
}

#[test]
fn new_wire_cannot_be_fed_through_the_bent_part() {
    // A loop that comes down across the feed axis, 30 mm behind the bent part.
    let quarter = |start| Arc { start, angle: 90.0, radius: 4.0, plane: 0.0 };
    let turn_length = 2.0 * std::f64::consts::PI;
    let arcs = vec![quarter(100.0), quarter(90.0 - turn_length), quarter(64.0 - 2.0 * turn_length)];
    let pose = Pose { feed: 110.0, roll: 0.0, turret: 0.0, spin: 0.0 };
    let fed_to = |to| {
        judge(&Case { arcs: arcs.clone(), pose, action: Action::Travel(Axis::Feed, to), ..long_swing() }, &[])
    };
    assert_eq!(fed_to(127.0), None);
    assert_eq!(fed_to(128.0), Some(Hit::Wire));
}

#[test]
fn a_body_is_scaled_then_turned_about_x_y_and_z_then_moved() {
    let placed = Body {
        units: Unit::Inch,
        rotate: [10.0, 20.0, 30.0],
        translate: [1.0, 2.0, 3.0],
        ..body(Mount::Frame, Surface::Stl { path: String::new(), line: 0 })
    };
    let mesh = Mesh::new(&placed, &[[[1.0, 2.0, 4.0], [0.0; 3], [0.0; 3]]]);
    let turned =
        turn(Vec3::z(), 30.0) * turn(Vec3::y(), 20.0) * turn(Vec3::x(), 10.0) * Vec3::new(25.4, 50.8, 101.6);
    assert_near(mesh.triangles()[0].a.distance(vector(turned + Vec3::new(1.0, 2.0, 3.0))), 0.0, 1e-9);
}

#[test]
fn a_push_sweeps_its_tip_round_the_arcs_centre() {
    // 100 mm of straight wire, then half a circle of 50 mm pushed out of a tool at x = 90.
    let push = Push {
        tool: 0,
        start: 100.0 + 50.0 * std::f64::consts::PI,
        angle: 180.0,
        radius: 50.0,
        arm: 10.0,
        former_radius: 3.0,
    };
    let (shape, pose) =
        (Shape::new([push.arc(0.0)]), Pose { feed: push.start + 90.0, roll: 0.0, turret: 0.0, spin: 0.0 });
    let hit = |mount, degrees: f64, from_centre: f64| {
        let surface = Surface::Box { min: [from_centre, -0.1, -5.0], max: [from_centre + 2.0, 0.1, 5.0] };
        let x = if mount == Mount::Frame { 90.0 } else { 0.0 };
        let mut machine = machine("twin-turret").spec;
        machine.bodies =
            vec![Body { rotate: [0.0, 0.0, degrees], translate: [x, 50.0, 0.0], ..body(mount, surface) }];
        let meshes = [Mesh::new(&machine.bodies[0], &[])];
        Scene { machine: &machine, meshes: &meshes, diameter: 2.0, clearance: 0.5 }
            .push(&shape, pose, &push, Crossing::Forbidden)
            .is_some()
    };
    let tip = 100.0_f64.hypot(50.0);
    for mount in [Mount::Frame, Mount::Tool(0)] {
        for degrees in (-25..150).step_by(7).map(f64::from) {
            assert!(
                hit(mount, degrees, tip + 1.49) && !hit(mount, degrees, tip + 1.52),
                "{mount:?} {degrees}"
            );
        }
        assert!(hit(mount, 0.0, 46.6) && !hit(mount, 0.0, 46.4), "{mount:?} inside the arc");
        assert!(!hit(mount, 170.0, tip - 5.0), "{mount:?} beyond the sweep");
    }
}
