//! Seeded parts with no sequence. Their variants are drawn here, as corner points, and planned from a file.

use std::cell::Cell;
use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use bendplan_formats::Unit;
use bendplan_formats::machine::{Body, Mount, Surface};
use bendplan_formats::sequence::{BendPlan, Change, Level, Minimal, Status};
use nalgebra::Rotation3;
use rand::RngExt;
use tempfile::TempDir;

use crate::collision::tests::sampled::{self, Case};
use crate::collision::{Crossing, Hit, Mesh};
use crate::job::{LoadedMachine, Plan, Planner, Request, Settings};
use crate::machine::{Pose, Push};
use crate::program::{Action, BlockedMove, Witness};
use crate::testing::model::turn;
use crate::testing::{assert_near, in_repository, machine, random};
use crate::wire::Vec3;

const RADIUS: f64 = 3.0;
const MACHINES: [&str; 3] = ["twin-turret", "desktop", "desktop-one-way"];

#[derive(Clone, Debug)]
struct Drawing {
    machine: String,
    trim: f64,
    /// Corner to corner; one more than there are bends.
    legs: Vec<f64>,
    /// The twist before each bend, and its angle. An angle of 0 is no bend.
    bends: Vec<[f64; 2]>,
}

struct Desk {
    folder: TempDir,
    planner: Planner,
}

impl Drawing {
    fn seeded(seed: u64) -> Self {
        let random = &mut random(seed);
        let count = random.random_range(2..=5);
        let mut bend = || {
            [
                [0.0, 180.0, random.random_range(-180.0..180.0)][random.random_range(0..3)],
                random.random_range(50.0..145.0),
            ]
        };
        let bends = (0..count).map(|_| bend()).collect();
        let legs = (0..=count).map(|_| random.random_range(25.0..220.0)).collect();
        Self { machine: MACHINES[seed as usize % MACHINES.len()].to_owned(), trim: 0.0, legs, bends }
    }

    /// With only the bends of these numbers, and the same length of wire.
    fn with_only(&self, numbers: &[usize]) -> Self {
        let mut fewer = self.clone();
        for (index, [_, angle]) in
            fewer.bends.iter_mut().enumerate().filter(|(i, _)| !numbers.contains(&(i + 1)))
        {
            fewer.legs[index] -= RADIUS * (2.0 * (angle.to_radians() / 2.0).tan() - angle.to_radians());
            *angle = 0.0;
        }
        fewer
    }

    fn with(mut self, change: &Change) -> Self {
        match change {
            Change::Leg { leg, length } => self.legs[leg - 1] = *length,
            Change::Angle { bend, angle } => self.bends[bend - 1][1] = *angle,
            Change::Trim(length) => self.trim = *length,
            Change::Machine(name) => self.machine.clone_from(name),
            Change::Drop(key) => panic!("there is no `{key}` to drop"),
        }
        self
    }

    fn json(&self) -> String {
        let (mut frame, mut at) = (Rotation3::identity(), Vec3::x() * self.legs[0]);
        let mut points: Vec<[f64; 3]> = vec![[0.0; 3]];
        for (&[twist, angle], leg) in self.bends.iter().zip(&self.legs[1..]) {
            points.extend((angle > 0.0).then_some(<[f64; 3]>::from(at)));
            frame *= turn(Vec3::x(), twist) * turn(Vec3::z(), angle);
            at += frame * Vec3::x() * *leg;
        }
        points.push(at.into());
        format!(r#"{{"radius": {RADIUS}, "diameter": 2, "points": {points:?}}}"#)
    }
}

impl Desk {
    fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), planner: Planner::new(Settings::default()).unwrap() }
    }

    fn write(&self, drawing: &Drawing, remedies: bool) -> PathBuf {
        let (path, Drawing { machine, trim, .. }) = (self.folder.path().join("part.json"), drawing);
        let settings =
            format!("machine = '{machine}'\ntrim = {trim}\nremedies = {remedies}\ntime_limit = 600");
        fs::write(path.with_extension("json.toml"), settings).unwrap();
        fs::write(&path, drawing.json()).unwrap();
        path
    }

    fn plan(&self, drawing: &Drawing, remedies: bool) -> Plan {
        self.planner.plan(self.write(drawing, remedies))
    }
}

/// Planned once, for all the tests.
fn blocked_parts() -> Vec<(Drawing, Plan)> {
    static PARTS: LazyLock<Vec<(Drawing, Plan)>> = LazyLock::new(|| {
        let desk = Desk::new();
        let planned = (0..).map(Drawing::seeded).map(|drawing| (drawing.clone(), desk.plan(&drawing, true)));
        planned.filter(|(_, plan)| plan.document.status == Status::Infeasible).take(24).collect()
    });
    PARTS.clone()
}

/// The code, bend and body of each error, for a part whose bends have these `numbers`.
fn reasons(plan: &BendPlan, numbers: &[usize]) -> Vec<(String, Option<usize>, Option<String>)> {
    let errors = plan.messages.iter().filter(|message| message.level == Level::Error);
    errors
        .map(|error| (error.code.clone(), error.bend.map(|own| numbers[own - 1]), error.body.clone()))
        .collect()
}

#[test]
fn no_set_of_fewer_bends_conflicts_by_exhaustive_search() {
    let (desk, mut proven, mut reduced) = (Desk::new(), 0, 0);
    for (drawing, plan) in blocked_parts() {
        let all: Vec<usize> = (1..=drawing.bends.len()).collect();
        let whole = reasons(&plan.document, &all);
        let conflicts = |numbers: &[usize]| {
            let fewer = desk.plan(&drawing.with_only(numbers), false).document;
            fewer.status == Status::Infeasible
                && reasons(&fewer, numbers).iter().any(|own| whole.contains(own))
        };
        let conflict = plan.document.conflict.unwrap();
        assert!(conflicts(&conflict.bends), "{conflict:?} {drawing:?}");
        if conflict.minimal == Minimal::Smallest {
            for set in
                (0..1_u32 << all.len()).filter(|set| (set.count_ones() as usize) < conflict.bends.len())
            {
                let numbers: Vec<usize> =
                    all.iter().copied().filter(|number| set >> (number - 1) & 1 == 1).collect();
                assert!(!conflicts(&numbers), "{numbers:?} is smaller than {conflict:?} {drawing:?}");
            }
            proven += 1;
        }
        reduced += usize::from(conflict.bends != all);
    }
    assert!(proven >= 20 && reduced >= 10, "{proven} {reduced}");
}

#[test]
fn every_remedy_plans_when_applied() {
    let (desk, mut helped) = (Desk::new(), 0);
    for (drawing, plan) in blocked_parts() {
        let remedies = &plan.document.remedies;
        for remedy in remedies {
            let changed = desk.plan(&remedy.changes.iter().fold(drawing.clone(), Drawing::with), false);
            assert_eq!(changed.document.status, Status::Ok, "{remedy:?} {drawing:?}");
        }
        helped +=
            usize::from(remedies.iter().any(|remedy| !matches!(remedy.changes[..], [Change::Machine(_)])));
    }
    assert!(helped >= 18, "{helped}");
}

/// What is left of the clearance to `hit` in the second model of the wire, at this share of the witness's move.
fn spare(witness: &Witness, machine: &LoadedMachine, hit: Hit, progress: f64) -> f64 {
    let (action, time, tool) = match witness.action {
        Action::Travel(axis, to) => (sampled::Action::Travel(axis, to), progress, None),
        Action::Stroke(stroke, arc) => {
            (sampled::Action::Stroke(stroke, arc.plane), progress / 2.0, Some(stroke.tool))
        }
        Action::Push(..) => panic!("these machines do not push"),
    };
    let (arcs, pose) = (witness.arcs.clone(), witness.pose);
    let case = Case { machine: machine.spec.clone(), diameter: 2.0, arcs, pose, action };
    let gap = match hit {
        Hit::Wire => case.at(time).gap_to_itself(2.0 * (2.0 + machine.spec.clearance)),
        Hit::Body(body) => match machine.spec.bodies[body].mount {
            Mount::Tool(owner) | Mount::Arm(owner) if Some(owner) != tool => f64::INFINITY,
            mount => case.at(time).gap_to(&machine.meshes[body], mount),
        },
    };
    gap - machine.spec.clearance
}

#[test]
fn the_witness_is_free_until_its_moment_of_contact() {
    let (desk, mut shown) = (Desk::new(), 0);
    for (drawing, plan) in blocked_parts() {
        let (conflict, machine) = (plan.document.conflict.unwrap(), machine(&drawing.machine));
        assert_eq!(plan.witness.is_some(), conflict.code == "collision", "{drawing:?}");
        let (path, bytes) = (&desk.write(&drawing, true), &drawing.json().into_bytes());
        let top_folder = desk.folder.path();
        let again = desk.planner.witness_for(&Request {
            path,
            bytes,
            top_folder,
            cancelled: &|| false,
            progress: &|_| (),
        });
        assert_eq!(format!("{again:?}"), format!("{:?}", plan.witness));
        let Some(witness) = plan.witness else { continue };

        let lengths = witness.spans.iter().map(|[start, end]| start - end);
        lengths
            .zip(&drawing.bends)
            .for_each(|(length, [_, angle])| assert_near(length, RADIUS * angle.to_radians(), 1e-6));
        let hit = witness.contact.hit;
        assert_eq!(conflict.body, crate::job::explain::body_name(hit, &machine.spec));
        let at_contact = spare(&witness, &machine, hit, witness.contact.progress);
        assert!(at_contact < 0.06, "{at_contact} mm to spare: {witness:?}");
        for step in (0..16).filter(|_| witness.contact.progress > 1e-3) {
            let progress = witness.contact.progress * (1.0 - f64::from(step) / 15.0) * 0.999;
            for body in (0..machine.meshes.len()).map(Hit::Body) {
                assert!(
                    spare(&witness, &machine, body, progress) > -0.06,
                    "{body:?} at {progress}: {witness:?}"
                );
            }
        }
        shown += 1;
    }
    assert!(shown >= 20, "{shown}");
}

#[test]
fn a_pushed_arc_first_meets_a_wall_where_its_tip_reaches_it() {
    let mut walled = machine("twin-turret");
    let wall = Body {
        name: "wall".into(),
        mount: Mount::Frame,
        surface: Surface::Box { min: [-500.0, 26.5, -50.0], max: [500.0, 40.0, 50.0] },
        units: Unit::Millimetre,
        rotate: [0.0; 3],
        translate: [0.0; 3],
    };
    (walled.meshes, walled.spec.bodies) = (vec![Mesh::new(&wall, &[])], vec![wall]);
    let start = 50.0 * 150_f64.to_radians();
    let push = Push { tool: 0, start, angle: 150.0, radius: 50.0, arm: 20.0, former_radius: RADIUS };
    let pose = Pose { feed: start + 90.0, roll: 0.0, turret: 0.0, spin: 0.0 };
    let blocked =
        BlockedMove { arcs: Vec::new(), pose, action: Action::Push(push, push.arc(0.0)), spans: Vec::new() };
    let witness = blocked.witness(&walled.scene(2.0), Some(1), Crossing::Forbidden).unwrap();
    // The tip is 25 mm from the feed axis after 60 degrees, and the wire keeps 1.5 mm from the wall.
    assert_near(witness.contact.progress, 60.0 / 150.0, 1e-3);
}

#[test]
fn a_search_that_is_cancelled_claims_no_more_than_it_has_proven() {
    let (planner, path) =
        (Planner::new(Settings::default()).unwrap(), in_repository("fixtures/parts/butt-frame.json"));
    let cancelled_after = |most: usize| {
        let asked = Cell::new(0);
        let plan = planner.plan_until(&path, &|| asked.replace(asked.get() + 1) >= most, &|_| ());
        (plan.document, asked.get())
    };
    let (whole, asked) = cancelled_after(usize::MAX);
    let stopped: Vec<BendPlan> = [64, 16, 4, 2].map(|share| cancelled_after(asked / share).0).into();
    for plan in &stopped {
        assert!(plan.messages.iter().any(|message| message.code == "time-limit"));
    }
    assert!(stopped[0].remedies.is_empty() && !whole.remedies.is_empty());
    let moments: Vec<usize> = (0..asked).collect();
    let earliest = moments.partition_point(|&most| cancelled_after(most).0.conflict.is_none());
    assert_eq!(cancelled_after(earliest).0.conflict.unwrap().minimal, Minimal::Unproven);
    assert_eq!(whole.conflict.unwrap().minimal, Minimal::Smallest);
}
