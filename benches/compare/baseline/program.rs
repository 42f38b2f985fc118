//! A candidate as the moves of a sequence XML.

use bendplan_formats::machine::MachineFile;
use bendplan_formats::sequence::{BendType, Move, Objective, Operation, Sequence, Trim};

use super::reach::Pose;
use super::tree::Candidate;

pub fn sequence(machine: &MachineFile, candidate: &Candidate, rank: usize) -> Sequence {
    let (stock, mut feed) = (candidate.stock, machine.feed.cutter);
    let mut operations = Vec::new();
    for stroke in &candidate.strokes {
        let bend = &stock.bends[usize::from(stroke.bend)];
        let mut moves = travel(feed, stroke.pose);
        moves.push(Move::Bend {
            tool: machine.tools[usize::from(stroke.tool)].name.clone(),
            angle: stroke.sign() * bend.angle,
            executed: stroke.sign() * bend.executed,
            radius: bend.radius,
        });
        let kind = Some(BendType::Flexion);
        operations.push(Operation { bend: Some(bend.number), kind, recovery: Vec::new(), moves });
        feed = stroke.pose.feed;
    }
    let moves = vec![Move::Feed(machine.feed.cutter + stock.length), Move::Cut];
    operations.push(Operation { bend: None, kind: None, recovery: Vec::new(), moves });
    Sequence {
        rank,
        cost: candidate.cost,
        optimal: true,
        lower_bound: None,
        objective: Objective::Cost,
        start: stock.tip,
        cut_length: stock.length,
        cycle_time: 0.0,
        deviation: 0.0,
        trim: Trim::default(),
        operations,
    }
}

/// The paper gives no order of axes. The head turns while the wire is furthest out, where it has most room.
fn travel(feed: f64, to: Pose) -> Vec<Move> {
    let mut moves = vec![Move::Roll(to.roll), Move::Turret(to.turret)];
    moves.insert(if to.feed > feed { 0 } else { moves.len() }, Move::Feed(to.feed));
    moves
}
