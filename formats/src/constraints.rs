//! The operator's constraints, as a settings file states them. Bends are numbered from 1.

use std::collections::BTreeMap;

use crate::FormatError;
use crate::sequence::{BendType, End, Objective};
use crate::toml_file::{Table, Value, check_within};

pub(crate) const KEYS: [&str; 11] = [
    "order",
    "before",
    "together",
    "start",
    "retract",
    "recovery",
    "remedies",
    "trim",
    "objective",
    "weights",
    "bend",
];

/// What the operator asks of a program. Everything is optional.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Constraints {
    /// Every bend, in the order to make them.
    pub order: Option<Vec<usize>>,
    /// Pairs of which the first must be made earlier.
    pub before: Option<Vec<[usize; 2]>>,
    /// Sets of bends to be made with no other between them.
    pub together: Option<Vec<Vec<usize>>>,
    /// The end that must leave the nozzle first.
    pub start: Option<End>,
    /// False forbids drawing the wire back.
    pub retract: Option<bool>,
    /// False keeps to the order search's moves.
    pub recovery: Option<bool>,
    /// False leaves a part with no sequence at its verdict, without a conflict or remedies.
    pub remedies: Option<bool>,
    /// Millimetres of extra wire allowed at each end.
    pub trim: Option<f64>,
    /// What to make least.
    pub objective: Option<Objective>,
    /// For feed, roll and turret, in place of the machine's.
    pub weights: [Option<f64>; 3],
    /// Choices for single bends.
    pub bends: BTreeMap<usize, BendChoice>,
}

/// What the operator asks of one bend.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct BendChoice {
    /// The name of the tool to use.
    pub tool: Option<String>,
    /// The way to make it.
    pub kind: Option<BendType>,
    /// Degrees to add to the magnitude of its executed angle.
    pub angle: Option<f64>,
    /// Millimetres to add to the straight before it. One past the last bend stands for the last straight.
    pub length: Option<f64>,
}

impl Constraints {
    /// These, with `weaker` filling in what they leave open.
    #[must_use]
    pub fn or(mut self, weaker: &Self) -> Self {
        for (&number, other) in &weaker.bends {
            let own = self.bends.entry(number).or_default();
            *own = BendChoice {
                tool: own.tool.take().or_else(|| other.tool.clone()),
                kind: own.kind.or(other.kind),
                angle: own.angle.or(other.angle),
                length: own.length.or(other.length),
            };
        }
        Self {
            order: self.order.or_else(|| weaker.order.clone()),
            before: self.before.or_else(|| weaker.before.clone()),
            together: self.together.or_else(|| weaker.together.clone()),
            start: self.start.or(weaker.start),
            retract: self.retract.or(weaker.retract),
            recovery: self.recovery.or(weaker.recovery),
            remedies: self.remedies.or(weaker.remedies),
            trim: self.trim.or(weaker.trim),
            objective: self.objective.or(weaker.objective),
            weights: [0, 1, 2].map(|axis| self.weights[axis].or(weaker.weights[axis])),
            bends: self.bends,
        }
    }

    /// Whether any of them depends on how the bends are numbered.
    pub fn names_bends(&self) -> bool {
        self.order.is_some() || self.before.is_some() || self.together.is_some() || !self.bends.is_empty()
    }

    pub(crate) fn validate(&self) -> Result<(), FormatError> {
        self.trim.map_or(Ok(()), check_trim)?;
        self.weights.into_iter().flatten().try_for_each(check_weight)?;
        self.bends.values().try_for_each(|choice| {
            choice.angle.map_or(Ok(()), check_angle)?;
            choice.length.map_or(Ok(()), check_length)
        })
    }

    pub(crate) fn read(file: Table<'_>) -> Result<Self, FormatError> {
        let weights =
            file.get("weights").map(|value| value.table(&["feed", "roll", "turret"])).transpose()?;
        let weight = |key| number(weights.and_then(|table| table.get(key)), check_weight);
        Ok(Self {
            order: file.get("order").map(bend_numbers).transpose()?,
            before: file.get("before").map(|value| lists(value, pair)).transpose()?,
            together: file.get("together").map(|value| lists(value, bend_numbers)).transpose()?,
            start: file.get("start").map(Value::keyword).transpose()?,
            retract: file.get("retract").map(Value::flag).transpose()?,
            recovery: file.get("recovery").map(Value::flag).transpose()?,
            remedies: file.get("remedies").map(Value::flag).transpose()?,
            trim: number(file.get("trim"), check_trim)?,
            objective: file.get("objective").map(Value::keyword).transpose()?,
            weights: [weight("feed")?, weight("roll")?, weight("turret")?],
            bends: file.get("bend").map(choices).transpose()?.unwrap_or_default(),
        })
    }
}

fn choices(value: Value<'_>) -> Result<BTreeMap<usize, BendChoice>, FormatError> {
    let choice = |value: Value<'_>| {
        let bend = value.key().parse().map_err(|_| {
            value.error(format!("`{}` is not a bend's number", value.key()), "write it like `[bend.3]`")
        })?;
        let table = value.table(&["tool", "type", "angle", "length"])?;
        let choice = BendChoice {
            tool: table.get("tool").map(Value::name).transpose()?.map(str::to_owned),
            kind: table.get("type").map(Value::keyword).transpose()?,
            angle: number(table.get("angle"), check_angle)?,
            length: number(table.get("length"), check_length)?,
        };
        Ok((bend, choice))
    };
    value.entries("[bend.3]")?.into_iter().map(choice).collect()
}

fn lists<'a, T>(
    value: Value<'a>,
    item: fn(Value<'a>) -> Result<T, FormatError>,
) -> Result<Vec<T>, FormatError> {
    value.items("[[3, 5], [1, 2]]")?.into_iter().map(item).collect()
}

fn bend_numbers(value: Value<'_>) -> Result<Vec<usize>, FormatError> {
    let example = if value.key() == "order" { "[1, 3, 2]" } else { "[[3, 5], [1, 2]]" };
    value.items(example)?.into_iter().map(Value::count).collect()
}

fn pair(value: Value<'_>) -> Result<[usize; 2], FormatError> {
    (bend_numbers(value)?.try_into())
        .map_err(|_| value.error("`before` takes pairs of bends", "write it like `[[3, 5], [1, 2]]`"))
}

fn number(
    value: Option<Value<'_>>,
    check: fn(f64) -> Result<(), FormatError>,
) -> Result<Option<f64>, FormatError> {
    crate::settings::checked(value, Value::number, check)
}

fn check_trim(trim: f64) -> Result<(), FormatError> {
    check_within("the trim", trim, &(0.0..=10_000.0), "mm")
}

fn check_weight(weight: f64) -> Result<(), FormatError> {
    check_within("a weight", weight, &(0.0..=1e6), "")
}

fn check_angle(correction: f64) -> Result<(), FormatError> {
    check_within("an angle's correction", correction, &(-45.0..=45.0), "degrees")
}

fn check_length(correction: f64) -> Result<(), FormatError> {
    check_within("a length's correction", correction, &(-100.0..=100.0), "mm")
}
