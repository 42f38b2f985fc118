//! A set of bends made. The wire's shape depends on nothing else, so all orders that reach it share it.

use crate::machine::{Blank, Site};
use crate::wire::Arc;

/// The sites that are bent on one blank, with the stock turned one way.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Stage {
    /// Which end is the tip: an index into the search's blanks.
    pub blank: usize,
    /// Whether the first plane faces down at roll 0.
    pub flipped: bool,
    /// Every site below this is bent.
    solid: usize,
    /// The bent sites above the first straight one, rising. Short, since only bends near the nozzle can be undone.
    loose: Vec<usize>,
}

impl Stage {
    pub fn finished(blank: usize, flipped: bool, sites: usize) -> Self {
        Self { blank, flipped, solid: sites, loose: Vec::new() }
    }

    pub fn spin(&self) -> f64 {
        if self.flipped { 180.0 } else { 0.0 }
    }

    pub fn count(&self) -> usize {
        self.solid + self.loose.len()
    }

    /// The bent sites, from the feeder to the tip.
    pub fn sites(&self) -> impl Iterator<Item = usize> {
        (0..self.solid).chain(self.loose.iter().copied()).rev()
    }

    /// The sites that can have been bent last. By the plane-change rule, they share the feeder-most one's run.
    pub fn candidates<'a>(&'a self, blank: &'a Blank) -> impl Iterator<Item = (usize, &'a Site)> {
        let run = self.sites().next().map(|site| blank.sites[site].run);
        self.sites().map(|site| (site, &blank.sites[site])).take_while(move |(_, site)| Some(site.run) == run)
    }

    pub fn arcs<'a>(&'a self, blank: &'a Blank) -> impl Iterator<Item = Arc> {
        self.sites().map(|site| blank.sites[site].arc)
    }

    /// The stage before `site` was bent.
    pub fn without(&self, site: usize) -> Self {
        let loose = (site + 1..self.solid).chain(self.loose.iter().copied().filter(|&other| other != site));
        Self { solid: self.solid.min(site), loose: loose.collect(), ..*self }
    }
}
