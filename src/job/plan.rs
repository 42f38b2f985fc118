//! The answer for one part, as callers see it.

use std::path::Path;

use bendplan_formats::Keyword;
use bendplan_formats::sequence::{self, BendPlan, End, Level, Message};

use super::clients::Corner;
use super::timekeeper::Effort;
use super::{Error, document};
use crate::program::Witness;

/// The verdict on one part, with its programs if there are any.
#[derive(Debug, Clone)]
pub struct Plan {
    pub(crate) document: BendPlan,
    pub(super) effort: Effort,
    pub(crate) corners: Vec<Corner>,
    /// A collision that shows why there is no sequence.
    pub(crate) witness: Option<Witness>,
}

/// The verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a checked program.
    Ok,
    /// No order of bends is free.
    Infeasible,
    /// The search was stopped before it found a program.
    Timeout,
    /// The part, the machine or a setting is at fault.
    Error,
}

impl Plan {
    /// The verdict.
    pub fn status(&self) -> Status {
        match self.document.status {
            sequence::Status::Ok => Status::Ok,
            sequence::Status::Infeasible => Status::Infeasible,
            sequence::Status::Timeout => Status::Timeout,
            sequence::Status::Error => Status::Error,
        }
    }

    /// The sequence XML.
    pub fn to_xml(&self) -> String {
        sequence::write(&self.document)
    }

    /// One line for people, without the file's name. Its wording is not a format to parse.
    pub fn summary(&self) -> String {
        let line = match self.document.sequences.first() {
            Some(best) => format!(
                "ok: {}, from the {} end, cost {:.3}{}, cut length {:.1} mm, cycle {:.1} s{}{}",
                describe_order(&best.order()),
                if best.start == End::First { "first" } else { "last" },
                best.cost,
                if best.optimal { " (optimal)" } else { " (not proven optimal)" },
                best.cut_length,
                best.cycle_time,
                if best.deviation < 0.005 {
                    String::new()
                } else {
                    format!(", deviation {:.2} mm", best.deviation)
                },
                best.recoveries()
                    .iter()
                    .map(|recovery| format!(", with {}", recovery.word()))
                    .collect::<String>()
            ),
            None => {
                let own_name = format!("{}: ", self.document.source.file);
                let errors =
                    self.texts(Level::Error).map(|text| text.strip_prefix(&own_name).unwrap_or(text));
                let reasons: Vec<&str> = match &self.document.conflict {
                    Some(conflict) => vec![&conflict.text],
                    None => errors.collect(),
                };
                let verdict = match self.status() {
                    Status::Infeasible => "no sequence",
                    Status::Timeout => "out of time",
                    Status::Ok | Status::Error => "error",
                };
                format!("{verdict}: {}", reasons.join("; "))
            }
        };
        line.replace(char::is_control, " ")
    }

    /// For benchmarks: the states expanded, and the moves checked for collisions.
    #[doc(hidden)]
    pub fn effort(&self) -> (usize, usize) {
        (self.effort.nodes, self.effort.queries)
    }

    /// For benchmarks: how long it took to have any checked program.
    #[doc(hidden)]
    pub fn first_program_after(&self) -> Option<std::time::Duration> {
        self.effort.first_program_after
    }

    /// One line for each remedy.
    pub(crate) fn advice(&self) -> impl Iterator<Item = String> {
        self.document.remedies.iter().map(|remedy| format!("try: {}", remedy.text))
    }

    pub(crate) fn failed(path: &Path, error: &Error) -> Self {
        let mut plan = document::unanswered(path, None);
        plan.messages.push(document::error(error));
        Self { document: plan, effort: Effort::default(), corners: Vec::new(), witness: None }
    }

    pub(crate) fn texts(&self, level: Level) -> impl Iterator<Item = &str> {
        self.document
            .messages
            .iter()
            .filter(move |message| message.level == level)
            .map(|message| message.text.as_str())
    }
}

/// What follows a summary where there is no room for the warnings' texts.
pub fn warning_codes<'a>(messages: impl IntoIterator<Item = &'a Message>) -> String {
    let warnings = messages.into_iter().filter(|message| message.level == Level::Warning);
    let mut codes: Vec<&str> = warnings.map(|message| message.code.as_str()).collect();
    codes.dedup();
    if codes.is_empty() { String::new() } else { format!(" [warnings: {}]", codes.join(", ")) }
}

fn describe_order(order: &[usize]) -> String {
    const MOST_LISTED: usize = 16;
    let listed: Vec<String> = order.iter().take(MOST_LISTED).map(usize::to_string).collect();
    match order.len() {
        0 => "no bends".to_owned(),
        count if count > MOST_LISTED => format!("order {} ... ({count} bends)", listed.join(" ")),
        _ => format!("order {}", listed.join(" ")),
    }
}
