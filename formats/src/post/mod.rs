//! Posts: a sequence as the text that a controller takes. `docs/posts.md` describes their files.
//!
//! A post has one template for each kind of move, and this module walks the program. So a template
//! cannot reorder moves, and one that is missing, or that ignores its move, is noticed.

mod file;
mod moves;
mod names;
mod page;
mod rows;
mod steps;
mod words;

use std::collections::BTreeMap;

pub use file::{built_in, built_in_names, read};

use self::words::{Axis, Slot};
use crate::sequence::{BendPlan, Layout, Sequence, Status};
use crate::{FormatError, Keyword, Unit};

/// The settings and templates of one output format.
#[derive(Debug, Clone)]
pub struct PostFile {
    /// Of its programs, without the dot.
    pub extension: String,
    /// Whether a row's positive rotation is left-handed about the wire.
    pub left_handed: bool,
    units: Unit,
    decimals: usize,
    relative: bool,
    max_line: usize,
    crlf: bool,
    /// In the order of [`Axis`].
    axes: [AxisSettings; 4],
    templates: BTreeMap<Slot, String>,
}

impl PostFile {
    /// The program for a sequence of `plan`, or why this format cannot hold it.
    pub fn render(
        &self,
        plan: &BendPlan,
        sequence: &Sequence,
        layout: &Layout,
    ) -> Result<String, FormatError> {
        let steps = steps::of(sequence, layout, self.has(Slot::Point))?;
        let mut page = page::Page::new(self, plan, sequence, layout, &steps)?;
        page.write_if_present(Slot::Start)?;
        if self.has(Slot::Row) {
            rows::write(&mut page, &steps, layout)?;
        } else {
            moves::write(&mut page, &steps, layout)?;
        }
        page.write_if_present(Slot::End)?;
        Ok(page.finish())
    }

    fn has(&self, slot: Slot) -> bool {
        self.templates.contains_key(&slot)
    }

    fn axis(&self, axis: Axis) -> &AxisSettings {
        &self.axes[axis as usize]
    }
}

/// The sequence of this rank, if the document has programs at all.
pub fn ranked(plan: &BendPlan, rank: usize) -> Result<&Sequence, FormatError> {
    if plan.status != Status::Ok {
        let problem = format!("its status is `{}`, so it has no program to post", plan.status.word());
        return Err(FormatError::new(problem, "read its messages, and plan the part again"));
    }
    plan.sequences.iter().find(|sequence| sequence.rank == rank).ok_or_else(|| {
        let problem = format!("none of its {} sequences has rank {rank}", plan.sequences.len());
        FormatError::new(problem, "choose another --rank, or plan with a larger --top")
    })
}

#[derive(Debug, Clone)]
struct AxisSettings {
    letter: String,
    /// 1 or -1.
    sign: f64,
    /// Millimetres or degrees a second.
    speed: f64,
}
