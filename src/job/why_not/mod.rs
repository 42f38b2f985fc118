//! Why a part has no sequence, and what would give it one.

mod changes;
mod conflict;
mod dial;
mod reason;
mod redesign;
mod remedies;
#[cfg(test)]
mod tests;
mod trials;
mod wording;

use std::sync::Arc;

use bendplan_formats::sequence::Level;

use super::timekeeper::Timekeeper;
use super::workpiece::Workpiece;
use super::{LoadedMachine, Part, Plan, document};
use crate::program::Witness;
use crate::search::DeadEnd;
use trials::Trials;

/// A part with no sequence, and where its search got stuck.
pub struct Impasse {
    pub part: Part,
    pub machine: Arc<LoadedMachine>,
    pub dead_ends: Vec<DeadEnd>,
}

impl Impasse {
    /// Gives `plan` its conflict, its witness and its remedies.
    pub fn explain(
        &self,
        plan: &mut Plan,
        other_machines: &[(&str, Arc<LoadedMachine>)],
        clock: &Timekeeper,
    ) {
        let Ok(workpiece) = Workpiece::new(&self.part, &self.machine, "") else { return };
        let mut trials = Trials::new(clock);
        let core = conflict::smallest(self, &mut trials);
        let Some(reason) = reason::clearest(&workpiece, &self.dead_ends, &core.blockers) else { return };
        let document = &mut plan.document;
        document.conflict =
            Some(wording::conflict(&core, &reason, self.part.wire.bends.len(), &self.machine.spec));
        document.remedies =
            remedies::find(&workpiece, &self.dead_ends, &core.bends, other_machines, &mut trials);
        plan.witness = reason.witness;
        if trials.ran_out_of_time && document.messages.iter().all(|message| message.code != "time-limit") {
            let text =
                format!("the search for the conflict and its remedies stopped early: {}", clock.remedy());
            document.messages.push(document::message(Level::Warning, "time-limit", text));
        }
    }

    pub fn witness(&self, clock: &Timekeeper) -> Option<Witness> {
        let workpiece = Workpiece::new(&self.part, &self.machine, "").ok()?;
        let core = conflict::smallest(self, &mut Trials::new(clock));
        reason::clearest(&workpiece, &self.dead_ends, &core.blockers)?.witness
    }
}
