//! Which bends can be straightened next, and from where: the paper's section 4.1 and its rule on planes.

use bendplan_formats::machine::{MachineFile, Range, Turret};
use parry3d_f64::glamx::{DAffine2, DVec2};

use super::stock::{Bend, Made, Stock};

/// Forgives the rounding of the XML's numbers.
const SLACK: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Pose {
    pub feed: f64,
    pub roll: f64,
    pub turret: f64,
}

/// One way to make one bend.
#[derive(Clone, Copy)]
pub struct Stroke {
    pub pose: Pose,
    /// An index into the stock's bends.
    pub bend: u8,
    pub tool: u8,
    /// Whether the head is half a turn from the bend's plane, and so sees the opposite angle.
    pub is_flipped: bool,
}

pub struct Reach<'a> {
    machine: &'a MachineFile,
    turret: Turret,
    stock: &'a Stock,
    /// For each bend, its arc within its own plane.
    arcs: Vec<DAffine2>,
    /// For each bend, every tool and roll that can make it. Feed and turret depend on the shape.
    choices: Vec<Vec<Stroke>>,
}

impl<'a> Reach<'a> {
    pub fn new(machine: &'a MachineFile, stock: &'a Stock, diameter: f64) -> Self {
        let arc = |bend: &Bend| {
            let chord = Bend { plane: 0.0, ..*bend }.start_from_end().translation.truncate();
            DAffine2::from_angle_translation(bend.angle.to_radians(), chord)
        };
        let bends = stock.bends.iter().enumerate();
        Self {
            machine,
            turret: machine.turret.expect("the paper's machine has a turret"),
            stock,
            arcs: stock.bends.iter().map(arc).collect(),
            choices: bends.map(|(index, bend)| choices(machine, index, bend, diameter)).collect(),
        }
    }

    /// Every stroke that could have been the latest of `made`.
    pub fn latest_strokes(&self, made: Made, mut visit: impl FnMut(Stroke)) {
        let Some((_, nearest)) = self.stock.made(made).next() else { return };
        // The frame at `position` on the wire, with the nearest bend's start at the origin.
        let (mut frame, mut position) = (DAffine2::IDENTITY, nearest.start);
        // Bends beyond a change of plane are all made before those on this side of it.
        for (index, bend) in self.stock.made(made).take_while(|(_, bend)| bend.shares_plane_with(nearest)) {
            frame.translation += frame.matrix2.x_axis * (position - bend.start);
            for choice in &self.choices[index] {
                if let Some((out_of_nozzle, turret)) = self.seat(frame.translation, choice) {
                    let pose = Pose { feed: nearest.start + out_of_nozzle, turret, ..choice.pose };
                    visit(Stroke { pose, ..*choice });
                }
            }
            (frame, position) = (frame * self.arcs[index], bend.start - bend.arc_length());
        }
    }

    /// The length of unworked wire, and the turret angle, that bring `point` onto the tool.
    fn seat(&self, point: DVec2, stroke: &Stroke) -> Option<(f64, f64)> {
        let (reach, aside) = (self.machine.tools[usize::from(stroke.tool)].reach, point.y * stroke.sign());
        // Condition 1: the line through the point meets the tool's semicircle.
        let turret = (aside.abs() <= reach).then(|| (aside / reach).asin().to_degrees())?;
        // Condition 2: there is enough unworked wire to get there.
        let unworked = self.turret.pivot + (reach * reach - aside * aside).sqrt() - point.x;
        let in_range = self.turret.axis.range.is_none_or(|range| is_within(range, turret));
        (in_range && unworked + SLACK >= self.machine.feed.guide).then_some((unworked, turret))
    }
}

impl Stroke {
    /// Turns the bend's angles into the head's.
    pub fn sign(&self) -> f64 {
        if self.is_flipped { -1.0 } else { 1.0 }
    }
}

fn choices(machine: &MachineFile, index: usize, bend: &Bend, diameter: f64) -> Vec<Stroke> {
    let rolls = machine.roll.range.expect("the paper's head has a limited roll");
    let half_turns_to = |roll: f64| (roll - bend.plane) / 180.0;
    let mut found = Vec::new();
    for half_turns in half_turns_to(rolls.min).ceil() as i32..=half_turns_to(rolls.max).floor() as i32 {
        let pose = Pose { feed: 0.0, roll: bend.plane + 180.0 * f64::from(half_turns), turret: 0.0 };
        for (number, tool) in machine.tools.iter().enumerate() {
            let stroke =
                Stroke { pose, bend: index as u8, tool: number as u8, is_flipped: half_turns % 2 != 0 };
            let fits = |former: &f64| (former + diameter / 2.0 - bend.radius).abs() < SLACK;
            if tool.formers.iter().any(fits) && is_within(tool.range, stroke.sign() * bend.executed) {
                found.push(stroke);
            }
        }
    }
    found
}

fn is_within(range: Range, value: f64) -> bool {
    (range.min - SLACK..=range.max + SLACK).contains(&value)
}
