//! Which orders are allowed. Bends are given by their index in the file's direction.

use bendplan_formats::sequence::{End, Objective};

use super::stage::Stage;
use crate::collision::Crossing;
use crate::machine::Blank;
use crate::wire::Wire;

/// What a program must obey, beyond being free.
#[derive(Debug, Clone)]
pub struct Rules {
    /// The end that must leave the nozzle first.
    pub start: Option<End>,
    /// For each bend, those that must be made after it.
    pub later: Vec<Vec<usize>>,
    /// Sets of bends to make with no other between them. They do not overlap.
    pub groups: Vec<Vec<usize>>,
    /// For each bend, whether it closes a loop.
    pub crossings: Vec<Crossing>,
    pub objective: Objective,
    pub recovery: bool,
    /// The most extra wire at each end.
    pub trim: f64,
}

impl Rules {
    /// Any order of `bends` bends, with plain moves.
    pub fn none(bends: usize) -> Self {
        Self {
            start: None,
            later: vec![Vec::new(); bends],
            groups: Vec::new(),
            crossings: vec![Crossing::Forbidden; bends],
            objective: Objective::Cost,
            recovery: false,
            trim: 0.0,
        }
    }

    /// The sites that can have been worked on last. By the plane-change rule, they share the feeder-most one's run.
    pub(super) fn candidates(&self, stage: &Stage, blank: &Blank) -> Vec<usize> {
        let sites = &blank.sites;
        let run = stage.sites().next().map(|root| sites[root].run);
        let mut found: Vec<usize> = stage.sites().take_while(|&site| Some(sites[site].run) == run).collect();
        if self.groups.is_empty() && self.later.iter().all(Vec::is_empty) {
            // The arcs of a flat curve are made in a row, from the tip.
            let continued = |site: usize| sites.get(site + 1).is_some_and(|next| next.continues_curve);
            if let Some(&next) = found.iter().find(|&&site| continued(site) && !stage.has(site + 1)) {
                return vec![next];
            }
            found.retain(|&site| !continued(site));
            return found;
        }
        let is_made =
            |&bend: &usize| stage.has(if blank.tip == End::First { bend } else { sites.len() - 1 - bend });
        found.retain(|&site| !self.later[sites[site].bend].iter().any(is_made));
        if let Some(begun) =
            self.groups.iter().find(|group| group.iter().any(is_made) && !group.iter().all(is_made))
        {
            found.retain(|&site| begun.contains(&sites[site].bend));
        }
        found
    }

    /// Whether other bends may come between two stages of this site's.
    pub(super) fn may_interrupt(&self, blank: &Blank, site: usize) -> bool {
        let in_curve = blank.sites[site..].iter().take(2).any(|site| site.continues_curve);
        !in_curve && !self.groups.iter().any(|group| group.contains(&blank.sites[site].bend))
    }
}

/// How many orders the rule of Baraldo et al. 2022 leaves from the first end: a bend with a twist after it waits
/// for all before it. `groups` count as one bend each. The search is wider, since that bend need not wait.
pub fn candidate_orders(wire: &Wire, groups: &[Vec<usize>]) -> f64 {
    let (mut orders, mut free_bends) = (1.0, 0.0);
    for index in 0..wire.bends.len() {
        if wire.bends.get(index + 1).is_some_and(|next| !next.keeps_plane()) {
            free_bends = 0.0;
        } else if !groups
            .iter()
            .any(|group| group.contains(&index) && group.iter().any(|&other| other > index))
        {
            free_bends += 1.0;
            orders *= free_bends;
        }
    }
    orders
}
