//! The members of IPC messages that are about wire. Clients rely on every name here: see `docs/ipc.md`.

use bendplan_formats::sequence::{Change, Conflict, Remedy};
use bendplan_formats::settings::{self, SettingsFile};
use bendplan_formats::{FormatError, Keyword};
use serde_json::{Map, Value, json};

use crate::job::{MachineChoice, Progress};
use crate::{Error, Plan};

/// What a result holds besides the job, name, status, summary and XML.
pub fn details(plan: &Plan) -> Map<String, Value> {
    let best = plan.document.sequences.first();
    let messages = plan.document.messages.iter().map(|message| {
        json!({
            "level": message.level.word(),
            "code": message.code,
            "text": message.text,
            "bend": message.bend,
            "body": message.body,
        })
    });
    let corners =
        plan.corners.iter().map(|corner| json!({ "bend": corner.bend, "point": corner.point.map(tidy) }));
    object([
        ("order", json!(best.map(|best| best.order()))),
        ("start", json!(best.map(|best| best.start.word()))),
        ("messages", messages.collect()),
        ("conflict", json!(plan.document.conflict.as_ref().map(conflict))),
        ("remedies", plan.document.remedies.iter().map(remedy).collect()),
        ("corners", corners.collect()),
    ])
}

fn conflict(conflict: &Conflict) -> Value {
    json!({
        "bends": conflict.bends,
        "minimal": conflict.minimal.word(),
        "code": conflict.code,
        "body": conflict.body,
        "move": conflict.motion.map(Keyword::word),
        "text": conflict.text,
    })
}

fn remedy(remedy: &Remedy) -> Value {
    let changes = remedy.changes.iter().map(|change| match change {
        Change::Leg { leg, length } => json!({ "leg": leg, "length": length }),
        Change::Angle { bend, angle } => json!({ "bend": bend, "angle": angle }),
        Change::Trim(length) => json!({ "trim": length }),
        Change::Machine(name) => json!({ "machine": name }),
        Change::Drop(key) => json!({ "drop": key }),
    });
    json!({
        "kind": remedy.kind.word(),
        "bends": remedy.bends,
        "text": remedy.text,
        "changes": changes.collect::<Value>(),
    })
}

pub fn progress(progress: &Progress) -> Map<String, Value> {
    object([
        ("steps", json!(progress.nodes)),
        ("best", json!(progress.best)),
        ("lower_bound", json!(progress.lower_bound)),
    ])
}

pub fn machine(choice: &MachineChoice) -> Value {
    json!({ "name": choice.name, "built_in": choice.is_built_in, "default": choice.is_default })
}

/// Goes through the reader of `bendplan.toml`, so that the two can never differ in keys or limits.
pub fn read_settings(given: &Map<String, Value>) -> Result<SettingsFile, Error> {
    settings::read(assignments(given).join("\n").as_bytes()).map_err(|fault| {
        Error::of("bad-settings", "the client's settings")(FormatError { place: None, ..fault })
    })
}

fn assignments(table: &Map<String, Value>) -> Vec<String> {
    let given = table.iter().filter(|(_, value)| !value.is_null());
    given.map(|(key, value)| format!("{} = {}", json!(key), as_toml(value))).collect()
}

fn as_toml(value: &Value) -> String {
    match value {
        Value::Object(table) => format!("{{ {} }}", assignments(table).join(", ")),
        Value::Array(items) => format!("[{}]", items.iter().map(as_toml).collect::<Vec<_>>().join(", ")),
        // JSON's strings, numbers and booleans are TOML's too.
        _ => value.to_string(),
    }
}

fn object<const N: usize>(members: [(&str, Value); N]) -> Map<String, Value> {
    members.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// Without floating-point dust. Adding zero turns -0 into 0.
fn tidy(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}
