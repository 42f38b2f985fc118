//! A plan's page: its programs, or why there is none.

use bendplan_formats::Keyword;
use bendplan_formats::sequence::{BendPlan, Message, Sequence};
use serde_json::{Value, json};

use super::figure::Figure;
use super::html::{self, Label};
use super::numbers::fine;
use super::{machine, playback};
use crate::collision::Scene;
use crate::program::{Reading, Verification, Witness, run};
use crate::wire::{Piece, Shape, Wire};

/// The most ranks that can be played, and that are listed.
pub const MAX_PLAYED: usize = 8;
const MAX_LISTED: usize = 50;

/// Once a page plays this many moves, further ranks are only listed.
const MAX_MOVES: usize = 600;

pub struct Subject<'a> {
    pub plan: &'a BendPlan,
    pub label: &'a Label,
    /// The part file's wire.
    pub drawn: Option<&'a Wire>,
    pub stage: Option<Stage<'a>>,
    /// What was found in making the page.
    pub remarks: &'a [Message],
}

/// The machine, and what happens on it.
pub struct Stage<'a> {
    pub scene: Scene<'a>,
    /// From [`bodies`](super::bodies).
    pub bodies: &'a Value,
    /// One for each of the first sequences, with its fault in words.
    pub verifications: &'a [(Verification, Option<String>)],
    pub witness: Option<&'a Witness>,
}

/// None once it is `cancelled`.
pub fn plan_page(subject: &Subject, cancelled: &dyn Fn() -> bool) -> Option<String> {
    let Subject { plan, label, stage, .. } = subject;
    let figure = Figure::new(subject.drawn, plan.part.as_ref());
    let mut sequences: Vec<Value> = plan.sequences.iter().take(MAX_LISTED).map(summary).collect();
    if let Some(stage) = stage {
        let mut moves = 0;
        for ((row, sequence), (verification, fault)) in
            sequences.iter_mut().zip(&plan.sequences).zip(stage.verifications)
        {
            row["fault"] = json!(fault);
            if moves < MAX_MOVES {
                add_program(row, stage.scene, sequence, verification, figure.as_ref(), cancelled)?;
                moves += sequence.moves().count();
            }
        }
    }
    let messages =
        subject.remarks.iter().chain(&plan.messages).map(
            |message| json!({ "level": message.level.word(), "code": message.code, "text": message.text }),
        );
    let remedies = plan.remedies.iter().map(|remedy| json!({ "text": remedy.text }));
    let data = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "file": plan.source.file,
        "name": plan.part.as_ref().and_then(|part| part.name.as_ref()),
        "status": plan.status.word(),
        "program": label.program,
        "machineName": plan.machine.as_ref().map(|machine| &machine.name),
        "machine": stage.as_ref().map(|stage| machine::describe(stage.scene, stage.bodies)),
        "diameter": stage.as_ref().map(|stage| stage.scene.diameter).or(plan.wire.as_ref().map(|wire| wire.diameter)),
        "material": plan.wire.as_ref().and_then(|wire| wire.material.as_ref()),
        "messages": messages.collect::<Value>(),
        "conflict": plan.conflict.as_ref().map(|conflict| json!({ "bends": conflict.bends, "text": conflict.text })),
        "remedies": remedies.collect::<Value>(),
        "blocked": stage.as_ref().and_then(|stage| Some(playback::collision(stage.scene, stage.witness?))),
        "drawing": figure.map(|figure| figure.drawing()),
        "sequences": sequences,
        "sequenceCount": plan.sequences.len(),
    });
    Some(html::viewer(&plan.source.file, Some(label), &data, html::PLAN_SCRIPT))
}

fn summary(sequence: &Sequence) -> Value {
    json!({
        "rank": sequence.rank,
        "cost": fine(sequence.cost),
        "optimal": sequence.optimal,
        "start": sequence.start.word(),
        "cutLength": fine(sequence.cut_length),
        "cycleTime": fine(sequence.cycle_time),
        "deviation": fine(sequence.deviation),
        "trim": [fine(sequence.trim.lead), fine(sequence.trim.tail)],
        "order": sequence.order(),
    })
}

/// A program with profiles is played both ways, since a controller may run either.
fn add_program(
    row: &mut Value,
    scene: Scene,
    sequence: &Sequence,
    verification: &Verification,
    figure: Option<&Figure>,
    cancelled: &dyn Fn() -> bool,
) -> Option<()> {
    let readings = [(Reading::Profiles, "pushed"), (Reading::Strokes, "strokes")];
    let playbacks = readings[usize::from(!sequence.has_profiles())..].iter().map(|&(reading, name)| {
        let run = run(scene.machine, scene.diameter, sequence, reading);
        let mut playback = playback::program(scene, sequence, &run, verification, cancelled)?;
        playback["made"] = json!(run.end.ok().zip(figure).map(|(length, figure)| {
            let (tip, cut) = (sequence.trim.lead, length - sequence.trim.tail);
            figure.overlay(&Piece { shape: Shape::new(run.arcs), tip, cut }, sequence.start)
        }));
        playback["reading"] = name.into();
        Some(playback)
    });
    row["playbacks"] = playbacks.collect::<Option<Value>>()?;
    let mut last_move = 0;
    let operations = sequence.operations.iter().map(|operation| {
        last_move += operation.moves.len();
        json!({
            "bend": operation.bend,
            "kind": operation.kind.map(Keyword::word),
            "recovery": operation.recovery.iter().map(|recovery| recovery.word()).collect::<Value>(),
            "lastMove": last_move,
        })
    });
    row["operations"] = operations.collect();
    Some(())
}
