//! One move from within: the machine and the wire at each share of its time.

use bendplan_formats::machine::MachineFile;

use super::kinematics::insert;
use super::{Action, Tariff, arm_time};
use crate::collision::Engagement;
use crate::machine::{Axis, Pose, Push, Stroke};
use crate::wire::{Arc, Shape};

/// A move, with each axis at full speed. An arm goes out and comes back.
#[derive(Debug, Clone, Copy)]
pub struct Course<'a> {
    pub machine: &'a MachineFile,
    /// The wire before it, from the feeder to the tip.
    pub arcs: &'a [Arc],
    /// Before a travel or a stroke, and after a push.
    pub pose: Pose,
    pub action: Action,
}

pub struct Moment {
    pub shape: Shape,
    pub pose: Pose,
    pub engagement: Option<Engagement>,
    /// Degrees of the bend that are in the wire.
    pub bent: f64,
}

impl Action {
    /// The arc that it leaves.
    pub fn arc(&self) -> Option<Arc> {
        match *self {
            Self::Travel(..) => None,
            Self::Stroke(_, arc) | Self::Push(_, arc) => Some(arc),
        }
    }

    /// Seconds that its arm takes to go out and back.
    pub fn arm_time(&self, machine: &MachineFile) -> f64 {
        match *self {
            Self::Travel(..) => 0.0,
            Self::Stroke(stroke, _) => arm_time(machine, None, [stroke].into_iter()),
            Self::Push(push, _) => arm_time(machine, Some(push), [].into_iter()),
        }
    }
}

impl Course<'_> {
    pub fn seconds(&self) -> f64 {
        let (axis, distance) = match self.action {
            Action::Travel(axis, to) => (axis, to - self.pose.get(axis)),
            Action::Stroke(..) => (Axis::Feed, 0.0),
            Action::Push(push, _) => (Axis::Feed, push.length()),
        };
        Tariff::time(self.machine).price(axis, distance) + self.action.arm_time(self.machine)
    }

    /// The share of the time at which each phase ends, with the degrees that anything turns in it.
    /// A stroke bends, springs back and returns; a push closes, feeds and opens.
    pub fn phases(&self) -> Vec<(f64, f64)> {
        match self.action {
            Action::Travel(Axis::Feed, _) => vec![(1.0, 0.0)],
            Action::Travel(axis, to) => vec![(1.0, (to - self.pose.get(axis)).abs())],
            Action::Stroke(stroke, _) => {
                let (loaded, spring) = (stroke.executed.abs(), (stroke.executed - stroke.angle).abs());
                vec![(0.5, loaded), (0.5 + (spring / loaded).min(1.0) / 2.0, spring), (1.0, loaded)]
            }
            Action::Push(push, _) => {
                let closed = push.arm.abs() / self.machine.tools[push.tool].speed / self.seconds();
                vec![(closed, push.arm.abs()), (1.0 - closed, push.angle.abs()), (1.0, push.arm.abs())]
            }
        }
    }

    /// The share of the time at which a [`Contact`](crate::collision::Contact)'s progress is reached.
    pub fn share_at(&self, progress: f64) -> f64 {
        match self.action {
            Action::Travel(Axis::Feed, _) => progress,
            // Only the first full circle of a turn is checked.
            Action::Travel(axis, to) => progress * (360.0 / (to - self.pose.get(axis)).abs()).min(1.0),
            Action::Stroke(..) => progress / 2.0,
            Action::Push(..) => {
                let closed = self.phases()[0].0;
                closed + progress.min(1.0) * (1.0 - 2.0 * closed) + (progress - 1.0).max(0.0) * closed
            }
        }
    }

    /// The share of the time from which a tool that withdraws has left the wire.
    pub fn withdrawal(&self) -> Option<f64> {
        let (Action::Stroke(Stroke { tool, .. }, _) | Action::Push(Push { tool, .. }, _)) = self.action
        else {
            return None;
        };
        (self.machine.tools[tool].withdraws != Some(false)).then(|| self.phases()[1].0)
    }

    pub fn at(&self, share: f64) -> Moment {
        let within =
            |from: f64, to: f64| if to > from { ((share - from) / (to - from)).clamp(0.0, 1.0) } else { 1.0 };
        let (pose, forming) = match self.action {
            Action::Travel(axis, to) => {
                let from = self.pose.get(axis);
                (self.pose.with(axis, from + share * (to - from)), None)
            }
            Action::Stroke(stroke, arc) => {
                let loaded = stroke.executed.abs();
                let arm = loaded * (1.0 - (2.0 * share - 1.0).abs());
                // The arc grows at the loaded radius, and then relaxes at a fixed length.
                let whole = if share > 0.5 {
                    loaded + (arc.angle - loaded) * within(0.5, self.phases()[1].0)
                } else {
                    loaded
                };
                let radius = arc.radius * arc.angle / whole;
                let (span, side) = ([arc.start, arc.end()], stroke.angle.signum());
                let arc = Arc { angle: if share > 0.5 { whole } else { arm }, radius, ..arc };
                (self.pose, Some((arc, Engagement { tool: stroke.tool, span, side, arm, radius })))
            }
            Action::Push(push, arc) => {
                let closed = self.phases()[0].0;
                let fed = within(closed, 1.0 - closed);
                let arm = push.arm.abs() * (within(0.0, closed) - within(1.0 - closed, 1.0));
                let to_go = (1.0 - fed) * push.length();
                let (span, side) = ([arc.start - to_go, arc.end()], push.angle.signum());
                let arc = Arc { start: span[0], angle: fed * arc.angle, ..arc };
                let engagement = Engagement { tool: push.tool, span, side, arm, radius: push.former_radius };
                (Pose { feed: self.pose.feed - to_go, ..self.pose }, Some((arc, engagement)))
            }
        };
        let (mut arcs, (arc, engagement)) = (self.arcs.to_vec(), forming.unzip());
        arc.into_iter().for_each(|arc| insert(&mut arcs, arc));
        Moment { shape: Shape::new(arcs), pose, engagement, bent: arc.map_or(0.0, |arc| arc.angle) }
    }
}
