//! Chooses, among all that stops a conflict, the one thing to name and to show.

use std::collections::BTreeSet;

use bendplan_formats::sequence::End;

use crate::collision::Crossing;
use crate::job::explain;
use crate::job::workpiece::Workpiece;
use crate::program::Witness;
use crate::search::{Blocker, Cause, DeadEnd};

pub struct Reason {
    /// If it is a collision, with what the wire meets first.
    pub blocker: Blocker,
    /// None if it stops both ends.
    pub tip: Option<End>,
    /// A move of the whole part.
    pub witness: Option<Witness>,
}

/// The one of `wanted` that stops the order that comes nearest to success. Of several, the move that gets furthest.
pub fn clearest(workpiece: &Workpiece, dead_ends: &[DeadEnd], wanted: &BTreeSet<Blocker>) -> Option<Reason> {
    let ranked = |dead_end: &DeadEnd, blocker: &Blocker| {
        let crossing = blocker.bend.map_or(Crossing::Forbidden, |bend| workpiece.crossings()[bend]);
        let number = blocker.bend.map(|index| index + 1);
        let blocked = dead_end.moves.get(blocker).cloned();
        let witness = blocked.and_then(|blocked| blocked.witness(&workpiece.collider(), number, crossing));
        let contact = witness.as_ref().map(|witness| witness.contact);
        let cause = match (blocker.cause, contact) {
            (Cause::Stroke(_), Some(first)) => Cause::Stroke(first.hit),
            (Cause::Travel(axis, _), Some(first)) => Cause::Travel(axis, first.hit),
            (cause, _) => cause,
        };
        let rank = (
            contact.is_none(),
            cause != blocker.cause,
            dead_end.bends_left,
            // Travel is tried only once its strokes are free.
            matches!(cause, Cause::Stroke(_)),
            contact.map(|contact| ((1.0 - contact.progress) * 100.0) as i32),
        );
        let tip = explain::only_end(blocker, dead_end.tip, dead_ends);
        (rank, Reason { blocker: Blocker { cause, ..*blocker }, tip, witness })
    };
    let all = dead_ends
        .iter()
        .flat_map(|dead_end| dead_end.blockers.intersection(wanted).map(|blocker| ranked(dead_end, blocker)));
    all.min_by_key(|(rank, _)| *rank).map(|(_, reason)| reason)
}
