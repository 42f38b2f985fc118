//! Runs a program's moves on straight wire, within the axes' limits but blind to collisions.
//!
//! Nothing is taken from the program's own account of the part: a stroke bends whatever lies on its tool.

use bendplan_formats::Keyword;
use bendplan_formats::machine::{MachineFile, Range, Tool};
use bendplan_formats::sequence::{BendType, Move, Operation, Profile, Sequence};
use nalgebra::Rotation3;

use super::{MAX_RAMP, Place};
use crate::machine::{Axis, Pose, Push, Stroke, offers, pivot, turret_axis};
use crate::wire::{Arc, Shape, Vec3};

/// Millimetres forgiven for rounding in a program that a person wrote.
const SLACK: f64 = 0.05;

/// Degrees forgiven likewise.
const ANGLE_SLACK: f64 = 1e-3;

/// How far out of the bending plane the wire at the tool may point, as a sine.
const TILT_SLACK: f64 = 2e-3;

/// Which of a pushed bend's two forms to run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Strokes,
    Profiles,
}

/// A move that the machine can make, unless it collides.
#[derive(Debug, Clone, Copy)]
pub struct Event {
    pub place: Place,
    /// Before a travel, and after a push.
    pub pose: Pose,
    pub action: Action,
}

/// Bending actions come with the arc that they leave.
#[derive(Debug, Clone, Copy)]
pub enum Action {
    Travel(Axis, f64),
    Stroke(Stroke, Arc),
    Push(Push, Arc),
}

pub struct Run {
    /// Up to the first limit broken.
    pub events: Vec<Event>,
    /// From the feeder to the tip.
    pub arcs: Vec<Arc>,
    /// The cut length, or the first limit broken.
    pub end: Result<f64, (Place, String)>,
}

struct Runner<'a> {
    machine: &'a MachineFile,
    diameter: f64,
    pose: Pose,
    arcs: Vec<Arc>,
    cut_length: Option<f64>,
}

pub fn run(machine: &MachineFile, diameter: f64, sequence: &Sequence, reading: Reading) -> Run {
    let mut runner =
        Runner { machine, diameter, pose: Pose::home(machine, 0.0), arcs: Vec::new(), cut_length: None };
    let (mut events, mut place) = (Vec::new(), Place { number: 0, bend: None, name: "sequence" });
    let mut run_all = || {
        for operation in &sequence.operations {
            let mut was_pushed = false;
            for step in &operation.moves {
                place = Place { number: place.number + 1, bend: operation.bend, name: name_of(step) };
                if was_pushed || matches!(step, Move::Profile(_)) && reading == Reading::Strokes {
                    continue;
                }
                was_pushed = matches!(step, Move::Profile(_));
                let before = runner.pose;
                if let Some(action) = runner.make(step, operation)? {
                    events.push(Event { place, pose: if was_pushed { runner.pose } else { before }, action });
                }
            }
        }
        runner.cut_length.ok_or_else(|| "the program ends without a cut".to_owned())
    };
    let end = run_all();
    Run { events, arcs: runner.arcs, end: end.map_err(|problem| (place, problem)) }
}

/// Adds `arc` to arcs that run from the feeder to the tip.
pub fn insert(arcs: &mut Vec<Arc>, arc: Arc) {
    arcs.insert(arcs.partition_point(|other| other.start > arc.start), arc);
}

fn name_of(step: &Move) -> &'static str {
    match step {
        Move::Feed(_) => "feed",
        Move::Roll(_) => "roll",
        Move::Turret(_) => "turret",
        Move::Bend { .. } => "bend",
        Move::Profile(_) => "profile",
        Move::Cut => "cut",
    }
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem()) }
}

fn check_angle(what: &str, range: Option<Range>, angle: f64) -> Result<(), String> {
    let Range { min, max } = range.unwrap_or(Range { min: f64::NEG_INFINITY, max: f64::INFINITY });
    require((min - ANGLE_SLACK..=max + ANGLE_SLACK).contains(&angle), || {
        format!("{angle} degrees is outside the range of {what}, {min} to {max}")
    })
}

impl<'a> Runner<'a> {
    fn make(&mut self, step: &Move, operation: &Operation) -> Result<Option<Action>, String> {
        require(self.cut_length.is_none(), || "a move follows the cut".into())?;
        let action = match step {
            Move::Feed(to) => self.feed(*to).map(|()| Action::Travel(Axis::Feed, *to))?,
            Move::Roll(to) => check_angle("the roll", self.machine.roll.range, *to)
                .map(|()| Action::Travel(Axis::Roll, *to))?,
            Move::Turret(to) => check_angle("the turret", turret_axis(self.machine).range, *to)
                .map(|()| Action::Travel(Axis::Turret, *to))?,
            Move::Bend { tool, angle, executed, radius } => self.stroke(tool, *angle, *executed, *radius)?,
            Move::Profile(profile) => self.push(profile, operation)?,
            Move::Cut => return self.cut().map(|()| None),
        };
        match action {
            Action::Travel(axis, to) => self.pose = self.pose.with(axis, to),
            Action::Stroke(_, arc) | Action::Push(_, arc) => insert(&mut self.arcs, arc),
        }
        Ok(Some(action))
    }

    fn root(&self) -> f64 {
        self.arcs.first().map_or(0.0, |arc| arc.start)
    }

    fn feed(&self, to: f64) -> Result<(), String> {
        let feed = self.machine.feed;
        require(feed.retract || to >= self.pose.feed - SLACK, || {
            "this machine cannot draw the wire back".into()
        })?;
        require(to >= (self.root() + feed.guide).min(self.pose.feed) - SLACK, || {
            "the feed draws a bend or the tip into the guide".into()
        })
    }

    fn cut(&mut self) -> Result<(), String> {
        let length = self.pose.feed - self.machine.feed.cutter;
        require(length > 0.0 && length >= self.root() - SLACK, || {
            "the cut is not behind the last bend".into()
        })?;
        self.cut_length = Some(length);
        Ok(())
    }

    fn stroke(&self, name: &str, angle: f64, executed: f64, radius: f64) -> Result<Action, String> {
        let (tool, spec) = self.tool(name)?;
        check_angle(&format!("the tool `{name}`"), Some(spec.range), executed)?;
        require(angle * executed > 0.0 && angle.abs() <= 2.0 * executed.abs(), || {
            format!("a stroke to {executed} degrees cannot leave {angle}")
        })?;
        let has_former =
            spec.formers.iter().any(|former| (former + self.diameter / 2.0 - radius).abs() <= SLACK);
        require(has_former, || format!("the tool `{name}` has no former for a radius of {radius} mm"))?;
        let (start, room, plane) = self.seat(spec, angle, 0.0)?;
        let stroke = Stroke { tool, start, angle, executed, radius };
        let arc = stroke.arc(plane);
        require(arc.end() >= start - room - SLACK, || {
            "the bend runs into another bend or off the tip".into()
        })?;
        Ok(Action::Stroke(stroke, arc))
    }

    fn push(&mut self, profile: &Profile, operation: &Operation) -> Result<Action, String> {
        let Profile { angle, radius, .. } = *profile;
        let (tool, spec) = self.tool(&profile.tool)?;
        let kind = operation.kind.filter(|kind| kind.is_pushed()).unwrap_or(BendType::Generated);
        require(offers(spec, kind, radius), || {
            format!("the tool `{}` makes no {} bend of radius {radius} mm", spec.name, kind.word())
        })?;
        profile.points.iter().try_for_each(|point| check_angle("the tool", Some(spec.range), point.arm))?;
        // A push starts at the tip-side end of its arc, which may be the very end of a straight.
        let (position, _, plane) = self.seat(spec, angle, SLACK)?;
        require(position >= self.root() - SLACK, || "a bend lies between the nozzle and the tool".into())?;
        let length = radius * angle.abs().to_radians();
        let feeds: Vec<f64> = profile.points.iter().map(|point| point.feed - self.pose.feed).collect();
        let spans_the_arc = feeds
            .first()
            .zip(feeds.last())
            .is_some_and(|(from, to)| from.abs().max((to - length).abs()) <= SLACK);
        require(spans_the_arc && feeds.is_sorted(), || {
            format!("the profile does not feed the arc's {length:.3} mm from here")
        })?;
        let ramp = MAX_RAMP.min(length / 4.0) * 1.01;
        let middle = self.pose.feed + ramp..self.pose.feed + length - ramp;
        let feeding = profile
            .points
            .windows(2)
            .filter(|pair| pair[1].feed > middle.start && pair[0].feed < middle.end)
            .flatten();
        let arms: Vec<f64> = feeding.map(|point| point.arm).collect();
        let arm = arms
            .first()
            .copied()
            .filter(|&arm| arm * angle > 0.0 && arms.iter().all(|other| (other - arm).abs() <= ANGLE_SLACK));
        let arm = arm.ok_or("the arm does not hold one angle, on the bend's side, while the arc is fed")?;
        let stroke_radius = operation
            .moves
            .iter()
            .find_map(|step| if let Move::Bend { radius, .. } = step { Some(*radius) } else { None });
        let former_radius = stroke_radius.unwrap_or(spec.formers[0] + self.diameter / 2.0);
        let push = Push { tool, start: position + length, angle, radius, arm, former_radius };
        self.pose.feed += length;
        Ok(Action::Push(push, push.arc(plane)))
    }

    fn tool(&self, name: &str) -> Result<(usize, &'a Tool), String> {
        let found = self.machine.tools.iter().enumerate().find(|(_, tool)| tool.name == name);
        found.ok_or_else(|| format!("the machine has no tool `{name}`"))
    }

    /// The position of the wire on the tool, the straight length beyond it, and the plane of a bend through `angle`.
    fn seat(&self, tool: &Tool, angle: f64, overhang: f64) -> Result<(f64, f64, f64), String> {
        let (pose, shape) = (self.pose, Shape::new(self.arcs.iter().copied()));
        let shape_from_head = Rotation3::new(-pose.spin_in_head(self.machine).to_radians() * Vec3::x());
        let (sin, cos) = pose.turret.to_radians().sin_cos();
        let x = pivot(self.machine) + tool.reach * cos - (pose.feed - shape.root());
        let (at, axis) = (shape_from_head * Vec3::new(x, tool.reach * sin, 0.0), shape_from_head * Vec3::z());
        let highs = [pose.feed].into_iter().chain(shape.arcs.iter().map(|arc| arc.end));
        let lows = shape.arcs.iter().map(|arc| arc.start).chain([0.0]);
        for (high, low) in highs.zip(lows) {
            let (origin, direction) = (shape.point(high), shape.direction(high));
            let along = (at - origin).dot(&direction);
            if (-SLACK..high - low + overhang).contains(&along)
                && (origin + along * direction - at).norm() < SLACK
            {
                let position = (high - along.max(0.0)).max(low);
                require(direction.dot(&axis).abs() <= TILT_SLACK, || {
                    "the wire does not lie in the bending plane at the tool".into()
                })?;
                require(position + self.machine.feed.guide <= pose.feed + SLACK, || {
                    "the tool is inside the guide".into()
                })?;
                return Ok((position, position - low, shape.plane_of(position, axis * angle.signum())));
            }
        }
        Err(format!("no straight wire lies on the tool `{}`", tool.name))
    }
}
