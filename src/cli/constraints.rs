//! The operator's constraints as flags.

use std::str::FromStr;

use bendplan_formats::Keyword;
use bendplan_formats::constraints::Constraints;
use bendplan_formats::sequence::{BendType, End, Objective};
use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub struct ConstraintFlags {
    /// Make the bends in this order
    #[arg(long, global = true, value_name = "1,3,2", value_parser = list::<usize>)]
    order: Option<List<usize>>,
    /// Make one bend before another; repeatable
    #[arg(long, global = true, value_name = "3,5", value_parser = exactly::<usize, 2>)]
    before: Vec<[usize; 2]>,
    /// Make these bends with no other between them; repeatable
    #[arg(long, global = true, value_name = "1,2,3", value_parser = list::<usize>)]
    together: Vec<List<usize>>,
    /// The end that leaves the nozzle first: first or last
    #[arg(long, global = true, value_name = "END", value_parser = End::from_word)]
    start: Option<End>,
    /// The tool for a bend; repeatable
    #[arg(long, global = true, value_name = "BEND=TOOL", value_parser = |text: &str| for_bend(text, parse::<String>))]
    tool: Vec<(usize, String)>,
    /// flexion, strike, generated, interpolated or edge, for a bend; repeatable
    #[arg(long = "type", global = true, value_name = "BEND=TYPE", value_parser = |text: &str| for_bend(text, BendType::from_word))]
    kind: Vec<(usize, BendType)>,
    /// Bend this much further; repeatable
    #[arg(long, global = true, value_name = "BEND=DEGREES", value_parser = |text: &str| for_bend(text, parse::<f64>))]
    correct_angle: Vec<(usize, f64)>,
    /// Lengthen the straight before a bend; repeatable
    #[arg(long, global = true, value_name = "BEND=MM", value_parser = |text: &str| for_bend(text, parse::<f64>))]
    correct_length: Vec<(usize, f64)>,
    /// Never draw the wire back
    #[arg(long, global = true)]
    no_retract: bool,
    /// Use no detours, other starting rolls or two-stage bends
    #[arg(long, global = true)]
    no_recovery: bool,
    /// Do not look for the conflict and the remedies of a part with no sequence
    #[arg(long, global = true)]
    no_remedies: bool,
    /// Allow this much extra wire at each end, to be trimmed off
    #[arg(long, global = true, value_name = "MM")]
    trim: Option<f64>,
    /// The cost's weights, in place of the machine's
    #[arg(long, global = true, value_name = "FEED,ROLL,TURRET", value_parser = exactly::<f64, 3>)]
    weights: Option<[f64; 3]>,
    /// What to make least: cost or time [default: cost]
    #[arg(long, global = true, value_name = "WHAT", value_parser = Objective::from_word)]
    objective: Option<Objective>,
}

/// Keeps clap from taking one flag's list for several values.
type List<T> = Box<[T]>;

impl ConstraintFlags {
    pub fn constraints(&self) -> Constraints {
        let mut constraints = Constraints {
            order: self.order.as_deref().map(<[usize]>::to_vec),
            before: (!self.before.is_empty()).then(|| self.before.clone()),
            together: (!self.together.is_empty())
                .then(|| self.together.iter().map(|group| group.to_vec()).collect()),
            start: self.start,
            retract: self.no_retract.then_some(false),
            recovery: self.no_recovery.then_some(false),
            remedies: self.no_remedies.then_some(false),
            trim: self.trim,
            objective: self.objective,
            weights: self.weights.map_or([None; 3], |weights| weights.map(Some)),
            ..Constraints::default()
        };
        let bends = &mut constraints.bends;
        self.tool.iter().for_each(|(bend, tool)| bends.entry(*bend).or_default().tool = Some(tool.clone()));
        self.kind.iter().for_each(|&(bend, kind)| bends.entry(bend).or_default().kind = Some(kind));
        self.correct_angle
            .iter()
            .for_each(|&(bend, angle)| bends.entry(bend).or_default().angle = Some(angle));
        self.correct_length
            .iter()
            .for_each(|&(bend, length)| bends.entry(bend).or_default().length = Some(length));
        constraints
    }
}

fn parse<T: FromStr>(text: &str) -> Result<T, String> {
    text.trim().parse().map_err(|_| format!("`{text}` is not a number of the kind shown"))
}

fn list<T: FromStr>(text: &str) -> Result<List<T>, String> {
    text.split([',', ' ', ':', '<']).filter(|item| !item.is_empty()).map(parse).collect()
}

fn exactly<T: FromStr, const N: usize>(text: &str) -> Result<[T; N], String> {
    list(text)?.into_vec().try_into().map_err(|_| format!("give {N} numbers, with commas between them"))
}

fn for_bend<T>(text: &str, value: fn(&str) -> Result<T, String>) -> Result<(usize, T), String> {
    let (bend, rest) = text.split_once(['=', ':']).ok_or("give the bend's number, `=` and the value")?;
    Ok((parse(bend)?, value(rest)?))
}
