//! Runs templates, within bounds, and gathers their lines.

use std::collections::BTreeMap;

use minijinja::syntax::SyntaxConfig;
use minijinja::value::ValueKind;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior, Value};

use super::names::harmless;
use super::steps::{Action, Step};
use super::{Axis, PostFile, Slot};
use crate::sequence::{BendPlan, Layout, Sequence};
use crate::{FormatError, Keyword};

/// For one run of one template: about as many instructions, or 64 times as many bytes.
const FUEL_EACH: u64 = 50_000;

/// For a whole program.
const FUEL_IN_ALL: u64 = 50_000_000;

const MAX_PROGRAM_BYTES: usize = 16 << 20;

/// Safe on the small stack of a worker thread.
const MAX_RECURSION: usize = 100;

pub(super) type Variables = BTreeMap<&'static str, Value>;

pub(super) struct Page<'a> {
    pub post: &'a PostFile,
    environment: Environment<'a>,
    fuel_used: u64,
    text: String,
}

impl<'a> Page<'a> {
    pub fn new(
        post: &'a PostFile,
        plan: &BendPlan,
        sequence: &Sequence,
        layout: &Layout,
        steps: &[Step],
    ) -> Result<Self, FormatError> {
        let mut page =
            Self { post, environment: environment(post.decimals), fuel_used: 0, text: String::new() };
        for (&slot, source) in &post.templates {
            page.environment.add_template(slot.word(), source).map_err(|error| fault(slot, &error))?;
        }
        for (name, value) in page.globals(plan, sequence, layout, steps) {
            page.environment.add_global(name, value);
        }
        Ok(page)
    }

    /// Millimetres in the post's unit.
    pub fn length(&self, millimetres: f64) -> f64 {
        millimetres / self.post.units.millimetres()
    }

    /// What to write for a move of `axis`. Positions are rounded before they are subtracted, so that
    /// relative moves gather no error.
    pub fn travel(&self, axis: Axis, from: f64, to: f64) -> f64 {
        let (from, to) = (self.position(axis, from), self.position(axis, to));
        if self.post.relative { to - from } else { to }
    }

    /// A position of `axis` as the controller knows it.
    pub fn position(&self, axis: Axis, value: f64) -> f64 {
        let scale = 10_f64.powi(self.post.decimals as i32);
        (self.post.axis(axis).sign * self.in_units(axis, value) * scale).round() / scale
    }

    /// In whole units a minute, as G-code has it.
    pub fn speed(&self, axis: Axis) -> u64 {
        (self.in_units(axis, self.post.axis(axis).speed) * 60.0).round().max(1.0) as u64
    }

    pub fn write_if_present(&mut self, slot: Slot) -> Result<(), FormatError> {
        if self.post.has(slot) { self.write(slot, &Variables::new(), &[]) } else { Ok(()) }
    }

    /// Adds a template's lines. Each of `rivals` is the name of something that they must state, and
    /// variables that differ in it alone. If those give the same lines, the template leaves it out.
    pub fn write(
        &mut self,
        slot: Slot,
        variables: &Variables,
        rivals: &[(&str, Variables)],
    ) -> Result<(), FormatError> {
        let lines = self.run(slot, variables)?;
        let left_out = |what: &str| {
            let problem = format!("the post's `{}` template leaves out {what}", slot.word());
            FormatError::new(problem, "make it write that, or use another post")
        };
        if lines.trim().is_empty() && (slot == Slot::Cut || !rivals.is_empty()) {
            return Err(left_out("this move"));
        }
        for (what, rival) in rivals {
            if self.run(slot, rival).is_ok_and(|other| other == lines) {
                return Err(left_out(what));
            }
        }
        lines.lines().filter(|line| !line.trim().is_empty()).try_for_each(|line| self.add(slot, line))
    }

    pub fn finish(self) -> String {
        self.text
    }

    fn in_units(&self, axis: Axis, value: f64) -> f64 {
        if axis == Axis::Feed { self.length(value) } else { value }
    }

    fn globals(&self, plan: &BendPlan, sequence: &Sequence, layout: &Layout, steps: &[Step]) -> Variables {
        let name = |name: Option<&String>| Value::from(harmless(name.map_or("", String::as_str)));
        let part = plan.part.as_ref().and_then(|part| part.name.as_ref());
        let wire = plan.wire.as_ref();
        let last_feed = steps.iter().rev().find_map(|step| match step.action {
            Action::Travel(Axis::Feed, to) => Some(to),
            Action::Push { points, .. } => points.last().map(|point| point.feed),
            _ => None,
        });
        let mut used = steps.iter().filter_map(Step::tooling);
        let changes_tooling = used.next().is_some_and(|first| used.any(|other| other != first));
        let axes = Axis::ALL.iter().map(|&axis| {
            let settings = self.post.axis(axis);
            let home = if axis == Axis::Feed { layout.cutter } else { 0.0 };
            let fields = [
                ("letter", Value::from(settings.letter.as_str())),
                ("speed", Value::from(self.speed(axis))),
                ("home", Value::from(self.position(axis, home))),
            ];
            (axis.word(), Value::from_pairs(fields))
        });
        Variables::from([
            ("name", name(part.or(Some(&plan.source.file)))),
            ("machine", name(plan.machine.as_ref().map(|machine| &machine.name))),
            ("material", name(wire.and_then(|wire| wire.material.as_ref()))),
            ("diameter", wire.map_or(Value::UNDEFINED, |wire| self.length(wire.diameter).into())),
            ("cut_length", self.length(last_feed.map_or(0.0, |feed| feed - layout.cutter)).into()),
            ("trim_lead", self.length(sequence.trim.lead).into()),
            ("trim_tail", self.length(sequence.trim.tail).into()),
            ("units", self.post.units.to_string().into()),
            ("relative", self.post.relative.into()),
            ("changes_tooling", changes_tooling.into()),
            ("axes", Value::from_pairs(axes)),
        ])
    }

    fn run(&mut self, slot: Slot, variables: &Variables) -> Result<String, FormatError> {
        if self.fuel_used > FUEL_IN_ALL {
            return Err(fault(slot, &ErrorKind::OutOfFuel.into()));
        }
        let template = self.environment.get_template(slot.word()).map_err(|error| fault(slot, &error))?;
        let rendered = template.render_captured(Value::from_pairs(variables.clone()));
        let levels = rendered.as_ref().ok().and_then(|rendered| rendered.state().fuel_levels());
        self.fuel_used += match &rendered {
            Err(error) if error.kind() == ErrorKind::OutOfFuel => FUEL_EACH,
            _ => levels.map_or(0, |(used, _)| used),
        };
        rendered.map(|rendered| rendered.into_output()).map_err(|error| fault(slot, &error))
    }

    fn add(&mut self, slot: Slot, line: &str) -> Result<(), FormatError> {
        if line.len() > self.post.max_line {
            let (slot, length, most) = (slot.word(), line.len(), self.post.max_line);
            let problem = format!(
                "the post's `{slot}` template gives a line of {length} bytes, and `max_line` is {most}"
            );
            return Err(FormatError::new(problem, "shorten it"));
        }
        self.text += line;
        self.text += if self.post.crlf { "\r\n" } else { "\n" };
        if self.text.len() > MAX_PROGRAM_BYTES {
            let problem = format!("the program is larger than the limit of {} MiB", MAX_PROGRAM_BYTES >> 20);
            return Err(FormatError::new(problem, "shorten the post's templates"));
        }
        Ok(())
    }
}

pub(super) fn check_syntax(slot: Slot, source: &str) -> Result<(), FormatError> {
    environment(0).add_template(slot.word(), source).map_err(|error| fault(slot, &error))
}

fn environment<'a>(decimals: usize) -> Environment<'a> {
    let mut environment = Environment::new();
    let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build();
    environment.set_syntax(syntax.expect("the delimiters are the default ones"));
    environment.set_auto_escape_callback(|_| AutoEscape::None);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_fuel(Some(FUEL_EACH));
    environment.set_recursion_limit(MAX_RECURSION);
    environment.add_function("refuse", |reason: String| {
        Err::<Value, _>(Error::new(ErrorKind::InvalidOperation, reason))
    });
    environment.set_formatter(move |out, _, value| Ok(out.write_str(&printed(value, decimals)?)?));
    environment
}

/// Numbers have fixed decimals, because controllers know no exponent, and never a sign on zero.
fn printed(value: &Value, decimals: usize) -> Result<String, Error> {
    let unprintable = || Error::new(ErrorKind::InvalidOperation, format!("`{value}` is no value to write"));
    match value.kind() {
        ValueKind::Number if !value.is_integer() => {
            let number = f64::try_from(value.clone()).ok().filter(|number| number.is_finite());
            let text = format!("{:.decimals$}", number.ok_or_else(unprintable)?);
            let is_zero = !text.contains(|c: char| matches!(c, '1'..='9'));
            Ok(if is_zero { text.trim_start_matches('-').to_owned() } else { text })
        }
        ValueKind::Number | ValueKind::String | ValueKind::Undefined => Ok(value.to_string()),
        _ => Err(unprintable()),
    }
}

fn fault(slot: Slot, error: &Error) -> FormatError {
    let line = error.line().map_or(String::new(), |line| format!(" on its line {line}"));
    let reason = match (error.kind(), error.detail()) {
        (ErrorKind::OutOfFuel, _) => "it does too much work".to_owned(),
        (_, Some(detail)) => detail.to_owned(),
        (kind, None) => kind.to_string(),
    };
    let problem = format!("the post's `{}` template stops{line}: {reason}", slot.word());
    FormatError::new(problem, "correct the post, or use another")
}
