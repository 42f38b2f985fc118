//! Writes a program move by move.

use minijinja::Value;

use super::names::harmless;
use super::page::{Page, Variables};
use super::steps::{Action, Step, Tooling};
use super::{Axis, Slot};
use crate::sequence::{Layout, ProfilePoint};
use crate::{FormatError, Keyword};

/// A value that differs from `value` at any precision, and has its sign, on which templates may branch.
pub(super) fn another(value: f64) -> f64 {
    value + 1111.0_f64.copysign(value)
}

pub(super) fn write(page: &mut Page, steps: &[Step], layout: &Layout) -> Result<(), FormatError> {
    let mut writer = Writer { page, positions: [layout.cutter, 0.0, 0.0, 0.0], tooling: None };
    steps.iter().try_for_each(|step| writer.write(step).map_err(|fault| step.blame(fault)))
}

struct Writer<'w, 'a> {
    page: &'w mut Page<'a>,
    /// In the order of [`Axis`].
    positions: [f64; 4],
    tooling: Option<Tooling<'w>>,
}

impl<'w> Writer<'w, '_> {
    fn write(&mut self, step: &Step<'w>) -> Result<(), FormatError> {
        if let Some(tooling) = step.tooling() {
            self.select(tooling)?;
        }
        match step.action {
            Action::Travel(axis, to) => self.travel(axis, to),
            Action::Stroke { tooling, angle, executed } => self.stroke(step, tooling, angle, executed),
            Action::Push { points, .. } => points.iter().try_for_each(|point| self.pass_through(*point)),
            Action::Cut => self.page.write(Slot::Cut, &Variables::new(), &[]),
        }
    }

    fn travel(&mut self, axis: Axis, to: f64) -> Result<(), FormatError> {
        let slot = match axis {
            Axis::Feed => Slot::Feed,
            Axis::Roll => Slot::Roll,
            Axis::Turret => Slot::Turret,
            Axis::Bend => Slot::Bend,
        };
        if !self.page.post.has(slot) {
            if to == self.positions[axis as usize] {
                return Ok(());
            }
            let problem = format!("the {0} moves, and this post has no {0} axis", axis.word());
            let remedy = "plan for a machine without one, or use a post with a template for it";
            return Err(FormatError::new(problem, remedy));
        }
        let (variables, rival) = (self.motion(axis, to), self.motion(axis, another(to)));
        self.positions[axis as usize] = to;
        self.page.write(slot, &variables, &[("where the axis goes", rival)])
    }

    fn stroke(
        &mut self,
        step: &Step,
        tooling: Tooling,
        angle: f64,
        executed: f64,
    ) -> Result<(), FormatError> {
        let describe = |angle: f64, executed: f64| {
            let mut variables = self.motion(Axis::Bend, executed);
            variables.extend(self.describe(tooling));
            variables.insert("back", self.page.travel(Axis::Bend, executed, 0.0).into());
            variables.insert("angle", self.page.position(Axis::Bend, angle).into());
            variables.insert("number", step.bend.map_or(Value::UNDEFINED, Value::from));
            variables
        };
        let (variables, rival) = (describe(angle, executed), describe(another(angle), another(executed)));
        self.positions[Axis::Bend as usize] = 0.0;
        self.page.write(Slot::Bend, &variables, &[("the angle", rival)])
    }

    fn pass_through(&mut self, ProfilePoint { feed, arm }: ProfilePoint) -> Result<(), FormatError> {
        let describe = |feed, arm| {
            let fields = |axis, to| Value::from_pairs(self.motion(axis, to));
            Variables::from([("feed", fields(Axis::Feed, feed)), ("arm", fields(Axis::Bend, arm))])
        };
        let variables = describe(feed, arm);
        let rivals = [("the feed", describe(another(feed), arm)), ("the arm", describe(feed, another(arm)))];
        self.positions[Axis::Feed as usize] = feed;
        self.positions[Axis::Bend as usize] = arm;
        self.page.write(Slot::Point, &variables, &rivals)
    }

    fn select(&mut self, new: Tooling<'w>) -> Result<(), FormatError> {
        let previous = self.tooling.replace(new);
        if previous == Some(new) {
            return Ok(());
        }
        let old = previous.unwrap_or(new);
        if !self.page.post.has(Slot::Tool) {
            return if old == new { Ok(()) } else { Err(unsignalled(old, new)) };
        }
        let mut rivals = Vec::new();
        if old.tool != new.tool {
            rivals.push(("the change of tool", self.describe(Tooling { tool: old.tool, ..new })));
        }
        if old.radius != new.radius {
            rivals.push(("the change of former", self.describe(Tooling { radius: old.radius, ..new })));
        }
        self.page.write(Slot::Tool, &self.describe(new), &rivals)
    }

    fn motion(&self, axis: Axis, to: f64) -> Variables {
        let (page, from) = (&*self.page, self.positions[axis as usize]);
        Variables::from([
            ("letter", page.post.axis(axis).letter.as_str().into()),
            ("speed", page.speed(axis).into()),
            ("value", page.travel(axis, from, to).into()),
            ("to", page.position(axis, to).into()),
            ("by", (page.position(axis, to) - page.position(axis, from)).into()),
        ])
    }

    fn describe(&self, Tooling { tool, radius }: Tooling) -> Variables {
        Variables::from([("tool", harmless(tool).into()), ("radius", self.page.length(radius).into())])
    }
}

/// Why a post that has no way to announce it refuses this change.
pub(super) fn unsignalled(old: Tooling, new: Tooling) -> FormatError {
    let (change, remedy) = if old.tool == new.tool {
        (format!("the former changes from radius {} to {}", old.radius, new.radius), "draw one radius")
    } else {
        (format!("the tool changes from `{}` to `{}`", old.tool, new.tool), "plan for one tool")
    };
    FormatError::new(
        format!("{change}, which this post cannot signal"),
        format!("{remedy}, or use a post with a `tool` template"),
    )
}
