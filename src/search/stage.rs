//! A set of bends made. The wire's shape depends on nothing else, so all orders that reach it share it.

use crate::machine::{Blank, Site, Work};
use crate::wire::Arc;

/// The sites that are bent on one blank, with the stock turned one way.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Stage {
    /// Which end is the tip: an index into the search's blanks.
    pub blank: usize,
    /// The turn of the first plane about X at roll 0, in degrees.
    pub spin: u16,
    /// Every site below this is bent.
    solid: usize,
    /// The bent sites above the first straight one, rising. Short, since only bends near the nozzle can be undone.
    loose: Vec<usize>,
    /// The bent site that has only its first half. More than one at a time would multiply the states.
    half: Option<usize>,
}

/// How much of a bend one operation makes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Portion {
    Whole,
    FirstHalf,
    SecondHalf,
}

impl Portion {
    pub fn of(self, site: &Site) -> &Work {
        match (self, &site.halves) {
            (Self::FirstHalf, Some([first, _])) => first,
            (Self::SecondHalf, Some([_, second])) => second,
            _ => &site.whole,
        }
    }
}

impl Stage {
    pub fn finished(blank: usize, spin: u16, sites: usize) -> Self {
        Self { blank, spin, solid: sites, loose: Vec::new(), half: None }
    }

    pub fn count(&self) -> usize {
        self.solid + self.loose.len()
    }

    /// The bent sites, from the feeder to the tip.
    pub fn sites(&self) -> impl Iterator<Item = usize> {
        (0..self.solid).chain(self.loose.iter().copied()).rev()
    }

    pub fn has(&self, site: usize) -> bool {
        site < self.solid || self.loose.contains(&site)
    }

    pub fn has_no_halves(&self) -> bool {
        self.half.is_none()
    }

    /// How much of a bent site is made.
    pub fn made(&self, site: usize) -> Portion {
        if self.half == Some(site) { Portion::FirstHalf } else { Portion::Whole }
    }

    /// From the feeder to the tip.
    pub fn arcs<'a>(&'a self, blank: &'a Blank) -> impl Iterator<Item = Arc> {
        self.sites().flat_map(|site| self.made(site).of(&blank.sites[site]).arcs.iter().rev().copied())
    }

    /// The stage before `portion` of `site` was bent.
    pub fn without(&self, site: usize, portion: Portion) -> Self {
        if portion == Portion::SecondHalf {
            return Self { half: Some(site), ..self.clone() };
        }
        let half = self.half.filter(|&other| other != site);
        let loose = (site + 1..self.solid).chain(self.loose.iter().copied().filter(|&other| other != site));
        Self { solid: self.solid.min(site), loose: loose.collect(), half, ..*self }
    }
}
