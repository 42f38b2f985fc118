//! Plans variants of a part, within a budget that counts work and not time, so that every computer gives one answer.

use bendplan_formats::material::Validity;

use crate::job::timekeeper::Timekeeper;
use crate::job::workpiece::Workpiece;
use crate::search::{DeadEnd, Progress, Verdict};

/// The work of forming a variant, besides one unit for each of its arcs. A unit is a state or a checked move.
const WORK_OF_FORMING: usize = 10;

pub struct Trials<'a> {
    clock: &'a Timekeeper<'a>,
    work_left: usize,
    /// So that one hard variant does not use up the budget.
    most_for_one: usize,
    pub ran_out_of_time: bool,
}

/// Units of work.
#[derive(Clone, Copy)]
pub struct Budget {
    pub total: usize,
    pub most_for_one: usize,
}

#[derive(Clone)]
pub enum Finding {
    /// It has a program, which has passed verification.
    Plans,
    Blocked(Vec<DeadEnd>),
    /// It would be refused as bad input.
    Refused,
    /// The work or the time ran out.
    Unknown,
}

impl<'a> Trials<'a> {
    pub fn new(clock: &'a Timekeeper<'a>) -> Self {
        Self { clock, work_left: 0, most_for_one: 0, ran_out_of_time: false }
    }

    /// Starts a new budget. What is left of the last one lapses.
    pub fn allow(&mut self, budget: Budget) {
        (self.work_left, self.most_for_one) = (budget.total, budget.most_for_one);
    }

    pub fn is_spent(&mut self) -> bool {
        self.ran_out_of_time |= self.work_left > 0 && self.clock.is_up();
        self.work_left == 0 || self.ran_out_of_time
    }

    /// Searches as planning does, as far as the first program. `None` is a variant that could not be formed.
    pub fn run(&mut self, workpiece: Option<&Workpiece>) -> Finding {
        self.spend(WORK_OF_FORMING + workpiece.map_or(0, |workpiece| workpiece.formed.wire.bends.len()));
        let Some(workpiece) =
            workpiece.filter(|it| it.shop().check_springback(&it.formed, &Validity::default()).is_ok())
        else {
            return Finding::Refused;
        };
        let (work, allowed) =
            (|done: &Progress| done.nodes + done.queries, self.work_left.min(self.most_for_one));
        let outcome = workpiece.search(1, |progress| {
            progress.best.is_some() || work(progress) >= allowed || {
                self.ran_out_of_time |= self.clock.is_up();
                self.ran_out_of_time
            }
        });
        self.spend(work(&outcome.progress));
        let program = match outcome.verdict {
            Verdict::Optimal(programs) => programs.into_iter().next(),
            Verdict::Unproven(program, _) => Some(program),
            Verdict::Infeasible(dead_ends) if !outcome.stopped => return Finding::Blocked(dead_ends),
            Verdict::Infeasible(_) | Verdict::Unknown => None,
        };
        let Some(program) = program else { return Finding::Unknown };
        self.spend(program.operations.iter().map(|operation| operation.moves.len()).sum());
        if workpiece.verify(&workpiece.sequence(&program)).fault.is_none() {
            Finding::Plans
        } else {
            Finding::Refused
        }
    }

    fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }
}
