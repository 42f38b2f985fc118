//! Tries test bends on each tool, with the planner's own poses and collision check.

use bendplan_formats::machine::{MachineFile, Range, Rolls, Tool};
use bendplan_formats::sequence::{BendType, Level};

use super::placement::is_pierced;
use super::wire_path::{is_free_to, last_that, ways_out};
use super::{Finding, Obstacle, shown};
use crate::collision::{Collider, Crossing};
use crate::machine::{Axis, Method, Pose, Step, Stroke, Work, pivot, setups};
use crate::wire::Shape;

/// A tool that cannot make this bend at the tip of straight wire is of no use.
const SLIGHT: TestBend = TestBend { angle: 10.0, leg: 10.0 };

/// A tool that cannot make this one is probably described wrongly.
const EVERYDAY: TestBend = TestBend { angle: 90.0, leg: 50.0 };

/// The planner starts at a roll of 0 or 180 degrees, and tries others when those fail.
const FINE_ROLL_STEP: usize = 15;

/// A range within this many degrees of 0 looks like radians.
const RADIANS: f64 = 6.3;

#[derive(Clone, Copy)]
struct TestBend {
    angle: f64,
    /// The straight wire beyond the arc.
    leg: f64,
}

/// A test bend on one tool, which passes on any of the formers and to any of the sides.
#[derive(Clone, Copy)]
struct Test<'a> {
    machine: &'a MachineFile,
    obstacles: &'a [Obstacle<'a>],
    tool: usize,
    bend: TestBend,
    diameter: f64,
    formers: &'a [f64],
    sides: &'a [f64],
    /// The rolls at which the bend is tried are this many degrees apart.
    roll_step: usize,
}

pub(super) fn findings(machine: &MachineFile, obstacles: &[Obstacle]) -> Vec<Finding> {
    let mut found = Vec::new();
    for (index, tool) in machine.tools.iter().enumerate() {
        let sides = [(1.0, tool.range.max > 0.0), (-1.0, tool.range.min < 0.0)];
        let sides: Vec<f64> = sides.into_iter().filter_map(|(sign, bends)| bends.then_some(sign)).collect();
        let diameter = machine.wire_diameter.min;
        let easiest = Test {
            machine,
            obstacles,
            tool: index,
            bend: SLIGHT,
            diameter,
            formers: &tool.formers,
            sides: &sides,
            roll_step: 180,
        };
        found.extend(narrow_range(tool));
        found.extend(match (Test { roll_step: FINE_ROLL_STEP, ..easiest }).blockers() {
            Some(blockers) => never_bends(easiest, &blockers),
            None => limits(easiest),
        });
    }
    found
}

fn narrow_range(tool: &Tool) -> Option<Finding> {
    let Range { min, max } = tool.range;
    let text = format!(
        "the tool `{}` turns only from {} to {} degrees; give its `range` in degrees, not radians",
        tool.name,
        shown(min),
        shown(max)
    );
    let widest = max.max(-min);
    let level = if widest < 1.0 { Level::Error } else { Level::Warning };
    (widest < RADIANS).then(|| Finding::new(level, "tool-limited", text))
}

fn never_bends(test: Test, blockers: &[&Obstacle]) -> Vec<Finding> {
    let tool = test.spec();
    let opening = format!("the tool `{}` can never bend", tool.name);
    if blockers.is_empty() {
        let text = format!("{opening}: the axes cannot bring wire onto it; correct its `reach`, or `guide`");
        return vec![Finding::new(Level::Error, "tool-blocked", text)];
    }
    let finding = |obstacle: &&Obstacle| {
        let (name, at) = (&obstacle.body.name, pivot(test.machine) + tool.reach);
        let text = if is_free_to(&obstacle.scene(test.diameter), at + SLIGHT.leg) {
            let (angle, leg) = (shown(test.angle_to(test.sides[0]).abs()), SLIGHT.leg);
            let hit =
                format!("the wire hits `{name}` even in a bend of {angle} degrees with a leg of {leg} mm");
            format!("{opening}: {hit}; {}; or change the tool's `reach`", remedy(obstacle))
        } else {
            format!(
                "{opening}: straight wire does not get past `{name}`; correct that body, or the tool's `reach`"
            )
        };
        Finding::new(Level::Error, "tool-blocked", text).about(obstacle.body)
    };
    blockers.iter().map(finding).collect()
}

/// The first of the harder tests that the tool fails. Later ones would mostly repeat it.
fn limits(easiest: Test) -> Vec<Finding> {
    let thickest = easiest.machine.wire_diameter.max;
    let by_side = easiest.sides.chunks(1).map(|sides| {
        let way = if sides[0] > 0.0 { "towards +Y" } else { "towards -Y" };
        (Test { sides, ..easiest }, format!("bend {way}"), "narrow the tool's `range`")
    });
    let by_former = easiest.formers.chunks(1).map(|formers| {
        (Test { formers, ..easiest }, format!("use its former of {} mm", formers[0]), "correct `formers`")
    });
    let thick = (
        Test { diameter: thickest, ..easiest },
        format!("bend wire of {thickest} mm"),
        "lower `wire_diameter`",
    );
    let mut tests = by_side.chain(by_former).chain([thick]);
    let failed = tests.find_map(|(test, what, other_remedy)| Some((test.blockers()?, what, other_remedy)));
    let Some((blockers, what, other_remedy)) = failed.or_else(|| everyday_limit(easiest)) else {
        return Vec::new();
    };
    let level_head = if easiest.machine.rolls == Rolls::Head { " with the head level" } else { "" };
    let finding = |obstacle: &&Obstacle| {
        let (tool, body) = (&easiest.spec().name, &obstacle.body.name);
        let text = format!(
            "the tool `{tool}` cannot {what}{level_head}: the wire hits `{body}`; {}; or {other_remedy}",
            remedy(obstacle)
        );
        Finding::new(Level::Warning, "tool-limited", text).about(obstacle.body)
    };
    blockers.iter().map(finding).collect()
}

fn everyday_limit(easiest: Test<'_>) -> Option<(Vec<&Obstacle<'_>>, String, &'static str)> {
    let to = |angle| Test { bend: TestBend { angle, ..EVERYDAY }, ..easiest };
    let blockers = to(EVERYDAY.angle).blockers()?;
    let most = last_that(0.0, EVERYDAY.angle, |angle| to(angle).blockers().is_none()).floor();
    let beyond = if most > 0.0 { format!(" beyond {most} degrees") } else { String::new() };
    Some((blockers, format!("bend a leg of {} mm{beyond}", EVERYDAY.leg), "change the tool's `reach`"))
}

fn remedy(obstacle: &Obstacle) -> String {
    let Some(tool) = obstacle.tool().map(|tool| &obstacle.machine.tools[tool]) else {
        return ways_out(obstacle);
    };
    let Obstacle { bounds, machine, .. } = obstacle;
    let furthest = bounds.min.abs().sup(&bounds.max.abs()).xy().norm();
    let grip = (furthest + machine.wire_diameter.max / 2.0 + machine.clearance).ceil();
    let keys = "correct its `translate`, `rotate` or `units`";
    // A longer grip would only hide a body that stands in the wire.
    if grip > tool.grip && !is_pierced(obstacle) {
        format!("{keys}, or if it is meant to touch the wire, set `grip = {grip}`")
    } else {
        keys.into()
    }
}

impl<'a> Test<'a> {
    fn spec(&self) -> &'a Tool {
        &self.machine.tools[self.tool]
    }

    /// The test's angle to one side, or the nearest that the tool's range has.
    fn angle_to(&self, side: f64) -> f64 {
        (side * self.bend.angle).clamp(self.spec().range.min, self.spec().range.max)
    }

    /// None if it passes. Otherwise what is in the way of the attempt that meets the fewest bodies.
    fn blockers(&self) -> Option<Vec<&'a Obstacle<'a>>> {
        let mut fewest: Option<Vec<_>> = None;
        let ways = self.formers.iter().flat_map(|&former| self.sides.iter().map(move |&side| (former, side)));
        for (pose, stroke) in ways.flat_map(|(former, side)| self.attempts(former, side)) {
            let met: Vec<_> = self.obstacles.iter().filter(|each| self.meets(each, pose, &stroke)).collect();
            if met.is_empty() {
                return None;
            }
            fewest = fewest.filter(|fewest| fewest.len() <= met.len()).or(Some(met));
        }
        Some(fewest.unwrap_or_default())
    }

    /// Every pose for a first bend.
    fn attempts(&self, former: f64, side: f64) -> Vec<(Pose, Stroke)> {
        let (angle, radius) = (self.angle_to(side), former + self.diameter / 2.0);
        let start = self.bend.leg + radius * angle.abs().to_radians();
        let stroke = Stroke { tool: self.tool, start, angle, executed: angle, radius };
        let method = Method {
            tool: self.tool,
            kind: BendType::Flexion,
            sign: side,
            strokes: vec![stroke],
            push: None,
        };
        let work = Work { arcs: vec![stroke.arc(0.0)], methods: vec![method] };
        let made = Shape::new([stroke.arc(0.0)]);
        let setups =
            (0..360).step_by(self.roll_step).flat_map(|spin| setups(self.machine, &made, &work, spin.into()));
        let steps = setups.flat_map(|setup| setup.steps);
        steps
            .filter_map(
                |(pose, step)| if let Step::Stroke(stroke) = step { Some((pose, stroke)) } else { None },
            )
            .collect()
    }

    fn meets(&self, obstacle: &Obstacle, pose: Pose, stroke: &Stroke) -> bool {
        let (scene, straight) = (obstacle.scene(self.diameter), Shape::new([]));
        let drawn_back = pose.with(Axis::Feed, self.machine.feed.guide);
        scene.travel(&straight, drawn_back, Axis::Feed, pose.feed).is_some()
            || scene.stroke(&straight, pose, stroke, Crossing::Allowed).is_some()
    }
}
