//! Writes a program as a table with one row for each stroke: feed, then roll, then bend.
//!
//! A table implies its moves, so it holds only a program that makes exactly those.

use minijinja::Value;

use super::moves::{another, unsignalled};
use super::names::harmless;
use super::page::{Page, Variables};
use super::steps::{Action, Step, Tooling};
use super::{Axis, Slot};
use crate::FormatError;
use crate::machine::Rolls;
use crate::sequence::Layout;

/// Millimetres by which rounding may make neighbouring arcs overlap.
const SLACK: f64 = 0.05;

/// Where the machine is at a stroke, and the stroke.
#[derive(Clone, Copy, Default)]
struct Row {
    feed: f64,
    roll: f64,
    /// The wire between the tip and this bend's arc.
    before_arc: f64,
    /// The same, with the arc.
    after_arc: f64,
    angle: f64,
    executed: f64,
    radius: f64,
}

pub(super) fn write(page: &mut Page, steps: &[Step], layout: &Layout) -> Result<(), FormatError> {
    let home = Row { feed: layout.cutter, ..Row::default() };
    let mut table = Table { page, layout, last: home, next: home, tooling: None, last_feed: 0.0 };
    steps.iter().try_for_each(|step| table.take(step).map_err(|fault| step.blame(fault)))
}

struct Table<'w, 'a> {
    page: &'w mut Page<'a>,
    layout: &'w Layout,
    last: Row,
    next: Row,
    tooling: Option<Tooling<'w>>,
    /// The signed distance of the latest feed since the last row.
    last_feed: f64,
}

impl<'w> Table<'w, '_> {
    fn take(&mut self, step: &Step<'w>) -> Result<(), FormatError> {
        let has_rolled = self.next.roll != self.last.roll;
        match step.action {
            Action::Travel(Axis::Feed, to) if to == self.next.feed => {}
            Action::Travel(Axis::Feed, _) if has_rolled => {
                return Err(not_plain("the feed moves after the roll"));
            }
            Action::Travel(Axis::Feed, to) => {
                let by = to - self.next.feed;
                if by * self.last_feed < 0.0 {
                    return Err(not_plain("the feed makes a detour"));
                }
                (self.next.feed, self.last_feed) = (to, by);
            }
            Action::Travel(Axis::Roll, to) if to == self.next.roll => {}
            Action::Travel(Axis::Roll, _) if has_rolled => {
                return Err(not_plain("the roll stops on its way"));
            }
            Action::Travel(Axis::Roll, to) => self.next.roll = to,
            Action::Travel(Axis::Turret, 0.0) => {}
            Action::Travel(..) => return Err(not_plain("the turret moves")),
            Action::Push { .. } => return Err(not_plain("the wire is pushed")),
            Action::Stroke { tooling, angle, executed } => self.stroke(step, tooling, angle, executed)?,
            Action::Cut if has_rolled => return Err(not_plain("the roll moves before the cut")),
            Action::Cut => self.cut()?,
        }
        Ok(())
    }

    fn stroke(
        &mut self,
        step: &Step,
        tooling: Tooling<'w>,
        angle: f64,
        executed: f64,
    ) -> Result<(), FormatError> {
        let old = self.tooling.replace(tooling).unwrap_or(tooling);
        if old.tool != tooling.tool {
            return Err(unsignalled(old, tooling));
        }
        let radius = tooling.radius;
        let after_arc = self.next.feed - self.layout.tool_at(tooling.tool).unwrap_or_default();
        let before_arc = after_arc - radius * angle.abs().to_radians();
        let row = Row { before_arc, after_arc, angle, executed, radius, ..self.next };
        if before_arc < self.last.after_arc - SLACK {
            return Err(not_plain("the bends are not made in order from the tip"));
        }
        let describe = |row: Row| {
            let mut variables = self.describe(row);
            variables.insert("tool", harmless(tooling.tool).into());
            variables.insert("number", step.bend.map_or(Value::UNDEFINED, Value::from));
            variables
        };
        let mut rivals = vec![
            ("the feed", describe(row.fed_further())),
            ("the angle", describe(Row { angle: another(angle), executed: another(executed), ..row })),
        ];
        if row.roll != self.last.roll {
            rivals.push(("the roll", describe(Row { roll: another(row.roll), ..row })));
        }
        if radius != old.radius {
            rivals.push(("the change of former", describe(Row { radius: old.radius, ..row })));
        }
        let variables = describe(row);
        (self.last, self.next, self.last_feed) = (row, row, 0.0);
        self.page.write(Slot::Row, &variables, &rivals)
    }

    fn cut(&mut self) -> Result<(), FormatError> {
        let row = Row { before_arc: self.next.feed - self.layout.cutter, ..self.next };
        if row.before_arc < self.last.after_arc - SLACK {
            return Err(FormatError::new("the cut is not behind the last bend", "check --machine"));
        }
        let describe = |row: Row| {
            let mut variables = self.describe(row);
            variables.retain(|&name, _| matches!(name, "straight" | "feed"));
            variables
        };
        let (variables, rival) = (describe(row), describe(row.fed_further()));
        self.page.write(Slot::Cut, &variables, &[("the last feed", rival)])
    }

    fn describe(&self, row: Row) -> Variables {
        let (page, last) = (&*self.page, self.last);
        // Rows run from the tip, against the feed. Seen from the wire, a head that rolls turns the other way.
        let is_reversed = (self.layout.rolls == Rolls::Head) != page.post.left_handed;
        let turned = page.position(Axis::Roll, row.roll) - page.position(Axis::Roll, last.roll);
        Variables::from([
            ("straight", page.length((row.before_arc - last.after_arc).max(0.0)).into()),
            ("rotation", if is_reversed { -turned } else { turned }.into()),
            ("angle", page.position(Axis::Bend, row.angle).into()),
            ("executed", page.position(Axis::Bend, row.executed).into()),
            ("radius", page.length(row.radius).into()),
            ("feed", page.travel(Axis::Feed, last.feed, row.feed).into()),
            ("roll", page.travel(Axis::Roll, last.roll, row.roll).into()),
        ])
    }
}

impl Row {
    fn fed_further(self) -> Self {
        Self { feed: another(self.feed), before_arc: another(self.before_arc.abs()), ..self }
    }
}

fn not_plain(reason: &str) -> FormatError {
    FormatError::new(
        format!("{reason}, which a table of feed, roll and bend cannot express"),
        "use a post that writes each move, such as linuxcnc",
    )
}
