//! Which tools, formers and bend types may make a bend.

use bendplan_formats::machine::{MachineFile, Tool};
use bendplan_formats::material::Springback;
use bendplan_formats::sequence::BendType;

use super::{EPSILON, within};

/// The machine, the stock and the operator's wishes for each bend.
#[derive(Clone, Copy)]
pub struct Shop<'a> {
    pub machine: &'a MachineFile,
    pub diameter: f64,
    pub springback: &'a Springback,
    /// One for each bend.
    pub wishes: &'a [Wish],
    /// Millimetres to add to the last straight.
    pub tail_correction: f64,
}

/// What the operator asks of one bend.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wish {
    pub tool: Option<usize>,
    pub kind: Option<BendType>,
    /// Degrees to add to the executed angle.
    pub angle_correction: f64,
    /// Millimetres to add to the straight before it.
    pub length_correction: f64,
}

impl Shop<'_> {
    /// The centreline radii that the formers allowed for `bend` give, rising.
    pub fn radii(&self, bend: usize, drawn_radius: f64) -> Vec<f64> {
        let offers = |tool: &Tool| self.wishes[bend].kind.is_none_or(|kind| offers(tool, kind, drawn_radius));
        let formers = self.tools(bend).filter(|(_, tool)| offers(tool)).flat_map(|(_, tool)| &tool.formers);
        let mut radii: Vec<f64> = formers.map(|former| former + self.diameter / 2.0).collect();
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        radii
    }

    /// Whether some tool could push `bend`, with strokes of `former` radius as its stand-in.
    pub fn can_push(&self, bend: usize, radius: f64, former: f64) -> bool {
        self.options(bend, radius, former, &[BendType::Interpolated, BendType::Generated])
            .iter()
            .any(|way| way.1.is_pushed())
    }

    /// Each tool with a former for strokes of `former` radius, with each of `kinds` that it offers, best first.
    /// A type that the operator names replaces `kinds`.
    pub fn options(
        &self,
        bend: usize,
        radius: f64,
        former: f64,
        kinds: &[BendType],
    ) -> Vec<(usize, BendType)> {
        let wished = self.wishes[bend].kind.map(|kind| [kind]);
        let has_former =
            |tool: &Tool| tool.formers.iter().any(|f| (f + self.diameter / 2.0 - former).abs() < EPSILON);
        let mut options: Vec<(usize, BendType)> = Vec::new();
        for &kind in wished.as_ref().map_or(kinds, |kind| kind) {
            for (index, _) in
                self.tools(bend).filter(|(_, tool)| has_former(tool) && offers(tool, kind, radius))
            {
                // Types that make the same motions on one tool are only names for them.
                if !options
                    .iter()
                    .any(|&(other, known)| other == index && known.is_pushed() == kind.is_pushed())
                {
                    options.push((index, kind));
                }
            }
        }
        options
    }

    fn tools(&self, bend: usize) -> impl Iterator<Item = (usize, &Tool)> {
        let wished = self.wishes[bend].tool;
        self.machine
            .tools
            .iter()
            .enumerate()
            .filter(move |(index, _)| wished.is_none_or(|tool| tool == *index))
    }
}

/// Whether `tool` makes a centreline `radius` by this type of bend.
pub fn offers(tool: &Tool, kind: BendType, radius: f64) -> bool {
    matches!(kind, BendType::Flexion | BendType::Strike)
        || tool.types.iter().any(|&(listed, radii)| listed == kind && within(radii, radius))
}
