//! Checks the operator's constraints against the part, the machine and each other.

use bendplan_formats::constraints::Constraints;
use bendplan_formats::machine::{MachineFile, Weights};
use bendplan_formats::sequence::Objective;
use bendplan_formats::{FormatError, spelling};

use crate::machine::Wish;
use crate::search::Rules;

/// The constraints in the planner's terms.
pub struct Orders {
    /// With the operator's weights and ban on retraction.
    pub machine: MachineFile,
    pub wishes: Vec<Wish>,
    pub tail_correction: f64,
    pub rules: Rules,
}

impl Orders {
    pub fn new(constraints: &Constraints, machine: &MachineFile, bends: usize) -> Result<Self, FormatError> {
        let mut machine = machine.clone();
        if constraints.retract == Some(true) && !machine.feed.retract {
            return Err(contradiction(format!(
                "`retract` is true, and the machine {} cannot retract",
                machine.name
            )));
        }
        machine.feed.retract &= constraints.retract != Some(false);
        let ([feed, roll, turret], own) = (constraints.weights, machine.cost);
        machine.cost = Weights {
            feed: feed.unwrap_or(own.feed),
            roll: roll.unwrap_or(own.roll),
            turret: turret.unwrap_or(own.turret),
        };
        let (mut wishes, mut tail_correction) = (vec![Wish::default(); bends], 0.0);
        for (&number, choice) in &constraints.bends {
            if number == bends + 1 && (&choice.tool, choice.kind, choice.angle) == (&None, None, None) {
                tail_correction = choice.length.unwrap_or(0.0);
                continue;
            }
            wishes[index_of(number, bends, "a choice for one bend")?] = Wish {
                tool: choice.tool.as_deref().map(|name| tool_index(&machine, name, number)).transpose()?,
                kind: choice.kind,
                angle_correction: choice.angle.unwrap_or(0.0),
                length_correction: choice.length.unwrap_or(0.0),
            };
        }
        Ok(Self { machine, wishes, tail_correction, rules: rules(constraints, bends)? })
    }
}

/// The rules on order, which need no machine.
pub fn rules(constraints: &Constraints, bends: usize) -> Result<Rules, FormatError> {
    let mut rules = Rules {
        start: constraints.start,
        objective: constraints.objective.unwrap_or(Objective::Cost),
        recovery: constraints.recovery.unwrap_or(true),
        trim: constraints.trim.unwrap_or(0.0),
        ..Rules::none(bends)
    };
    if rules.trim > 0.0 && !rules.recovery {
        return Err(contradiction("`trim` is a recovery, and `recovery` is off".into()));
    }
    let indices = |numbers: &[usize], key| {
        numbers.iter().map(|&number| index_of(number, bends, key)).collect::<Result<Vec<_>, _>>()
    };
    let mut pairs: Vec<([usize; 2], &str)> = Vec::new();
    if let Some(order) = &constraints.order {
        let order = indices(order, "`order`")?;
        if let Some(odd) = (0..bends).find(|bend| order.iter().filter(|&other| other == bend).count() != 1) {
            let problem =
                format!("`order` must list every bend once, and does not list bend {} once", odd + 1);
            return Err(FormatError::new(problem, "complete it, or use `before` for part of an order"));
        }
        pairs.extend(order.windows(2).map(|pair| ([pair[0], pair[1]], "order")));
    }
    for pair in constraints.before.iter().flatten() {
        let pair = indices(pair, "`before`")?;
        pairs.push(([pair[0], pair[1]], "before"));
    }
    for group in constraints.together.iter().flatten() {
        let group = indices(group, "`together`")?;
        if let Some(twice) = group.iter().find(|bend| rules.groups.iter().any(|other| other.contains(bend))) {
            return Err(contradiction(format!("bend {} is in two sets of `together`", twice + 1)));
        }
        rules.groups.push(group);
    }
    pairs.iter().for_each(|&([earlier, later], _)| rules.later[earlier].push(later));
    // Some order exists unless the bends, or the groups taken as one bend each, wait for each other in a circle.
    check_no_circle(&pairs, |bend| bend, "")?;
    let leader =
        |bend: usize| rules.groups.iter().find(|group| group.contains(&bend)).map_or(bend, |group| group[0]);
    pairs.retain(|&([earlier, later], _)| leader(earlier) != leader(later));
    check_no_circle(&pairs, leader, ", which parts bends that are `together`")?;
    Ok(rules)
}

fn check_no_circle(
    pairs: &[([usize; 2], &str)],
    unit: impl Fn(usize) -> usize,
    consequence: &str,
) -> Result<(), FormatError> {
    // Peel off pairs that start at a unit with nothing before it, or end at one with nothing after it.
    let mut left: Vec<_> = pairs.iter().map(|(pair, key)| (pair.map(&unit), pair, key)).collect();
    loop {
        let [firsts, seconds] = [0, 1]
            .map(|side| left.iter().map(|(units, ..)| units[side]).collect::<std::collections::HashSet<_>>());
        let count = left.len();
        left.retain(|([first, second], ..)| seconds.contains(first) && firsts.contains(second));
        if left.is_empty() {
            return Ok(());
        }
        if left.len() == count {
            let named: Vec<String> =
                left.iter().map(|(_, [a, b], key)| format!("{} before {} (`{key}`)", a + 1, b + 1)).collect();
            return Err(contradiction(format!("no order has {}{consequence}", named.join(" and "))));
        }
    }
}

fn index_of(number: usize, bends: usize, key: &str) -> Result<usize, FormatError> {
    number.checked_sub(1).filter(|&index| index < bends).ok_or_else(|| {
        FormatError::new(
            format!("{key} names bend {number}, and the part has {bends} bends"),
            "number them as `bendplan inspect` does",
        )
    })
}

fn tool_index(machine: &MachineFile, name: &str, bend: usize) -> Result<usize, FormatError> {
    let names: Vec<&str> = machine.tools.iter().map(|tool| tool.name.as_str()).collect();
    names.iter().position(|&known| known == name).ok_or_else(|| {
        let problem = format!(
            "bend {bend} is to be made on the tool `{name}`, which the machine {} lacks",
            machine.name
        );
        FormatError::new(
            problem,
            spelling::with_guess(name, &names, &format!("name one of {}", names.join(", "))),
        )
    })
}

fn contradiction(problem: String) -> FormatError {
    FormatError::new(format!("the constraints contradict each other: {problem}"), "drop one of them")
}
