//! Puts a conflict and its remedies into the terms of the sequence XML.

use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::{Change, Conflict, Motion, Remedy, RemedyKind};

use super::conflict::Core;
use super::dial::{Dial, Turn};
use super::reason::Reason;
use super::redesign::Single;
use crate::job::explain;
use crate::machine::Axis;
use crate::search::Cause;

/// For a part of `count` bends.
pub fn conflict(core: &Core, reason: &Reason, count: usize, machine: &MachineFile) -> Conflict {
    let bends: Vec<usize> = core.bends.iter().map(|index| index + 1).collect();
    let subject = match bends[..] {
        [] => "even straight wire is blocked".to_owned(),
        [only] if count == 1 => format!("bend {only} is blocked"),
        [only] => format!("bend {only} is blocked even on its own"),
        _ => format!("bends {} conflict", numbers(&bends)),
    };
    let motion = match reason.blocker.cause {
        Cause::Stroke(_) => Some(Motion::Bend),
        Cause::Travel(Axis::Feed, _) => Some(Motion::Feed),
        Cause::Travel(Axis::Roll, _) => Some(Motion::Roll),
        Cause::Travel(Axis::Turret, _) => Some(Motion::Turret),
        _ => None,
    };
    let message = explain::describe(&reason.blocker, reason.tip, machine);
    let text = format!("{subject}: {}", message.text);
    Conflict { bends, minimal: core.minimal, code: message.code, body: message.body, motion, text }
}

/// For a part of `count` bends.
pub fn single(&Single { turn, holds_to }: &Single, count: usize) -> Remedy {
    Remedy { text: instruction(turn, holds_to, count), ..combined(&[turn], count) }
}

pub fn combined(turns: &[Turn], count: usize) -> Remedy {
    let mut bends: Vec<usize> =
        turns.iter().flat_map(|turn| turn.dial.bends(count)).map(|index| index + 1).collect();
    bends.sort_unstable();
    bends.dedup();
    let instructions: Vec<String> = turns.iter().map(|&turn| instruction(turn, None, count)).collect();
    Remedy {
        kind: if let [only] = turns { only.dial.kind() } else { RemedyKind::Combined },
        bends,
        text: instructions.join(", and "),
        changes: turns.iter().map(|turn| turn.change()).collect(),
    }
}

/// Two remedies that work only together.
pub fn both(first: Remedy, second: Remedy) -> Remedy {
    let (text, changes) =
        (format!("{}, and {}", first.text, second.text), [first.changes, second.changes].concat());
    Remedy { kind: RemedyKind::Combined, bends: [first.bends, second.bends].concat(), text, changes }
}

pub fn machine(name: &str) -> Remedy {
    let (text, changes) =
        (format!("use another machine: --machine {name}"), vec![Change::Machine(name.to_owned())]);
    Remedy { kind: RemedyKind::Machine, bends: Vec::new(), text, changes }
}

pub fn dropped(keys: &[String]) -> Remedy {
    let named = keys.iter().map(|key| match key.as_str() {
        "retract" | "recovery" => format!("`{key} = false` (--no-{key})"),
        _ => format!("`{key}`"),
    });
    let (kind, noun) = if keys.len() == 1 {
        (RemedyKind::Constraint, "constraint")
    } else {
        (RemedyKind::Combined, "constraints")
    };
    let text = format!("drop the {noun} {}", listed(named.collect()));
    Remedy { kind, bends: Vec::new(), text, changes: keys.iter().cloned().map(Change::Drop).collect() }
}

fn instruction(Turn { dial, from, to }: Turn, holds_to: Option<f64>, count: usize) -> String {
    let from = (from * 10.0).round() / 10.0;
    let (bound, way) = if to < from { ("at most ", "down") } else { ("at least ", "up") };
    let (bound, grounds) =
        holds_to.map_or(("", String::new()), |end| (bound, format!(" (tried {way} to {end})")));
    let of_leg = |verb: &str, leg: usize| {
        let place = match leg {
            _ if count == 0 => "the wire".to_owned(),
            0 => "the leg before bend 1".to_owned(),
            _ if leg == count => format!("the leg after bend {count}"),
            _ => format!("the leg between bends {leg} and {}", leg + 1),
        };
        // An LRA table gives the straight, which is shorter.
        let ends = match leg {
            _ if count == 0 => "",
            _ if leg == 0 || leg == count => ", end to corner",
            _ => ", corner to corner",
        };
        format!("{verb} {place} from {from} to {bound}{to} mm{grounds}{ends}")
    };
    match dial {
        Dial::Shorten(leg) => of_leg("shorten", leg),
        Dial::Lengthen(leg) => of_leg("lengthen", leg),
        Dial::Open(bend) => {
            format!("open bend {} from a turn of {from} to {bound}{to} degrees{grounds}", bend + 1)
        }
        Dial::Trim => format!("allow {to} mm of extra wire, to be trimmed off: --trim {to}"),
    }
}

/// Such as `1, 2 and 5 to 9`.
fn numbers(rising: &[usize]) -> String {
    let rows = rising.chunk_by(|a, b| a + 1 == *b).flat_map(|row| match row {
        [first, _, _, .., last] => vec![format!("{first} to {last}")],
        _ => row.iter().map(usize::to_string).collect(),
    });
    listed(rows.collect())
}

fn listed(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
