//! A formed part laid along the stock, with one of its ends as the tip.

use bendplan_formats::sequence::{End, Trim};

use super::{Formed, Method, Shop};
use crate::wire::{Arc, ROUNDING};

/// The length of wire that becomes the part.
#[derive(Debug, Clone)]
pub struct Blank {
    /// The end that leaves the nozzle first.
    pub tip: End,
    /// With the trim.
    pub length: f64,
    pub trim: Trim,
    /// From the tip to the cut.
    pub sites: Vec<Site>,
}

/// Where a bend goes on the blank.
#[derive(Debug, Clone)]
pub struct Site {
    /// The bend's index in the file's direction.
    pub bend: usize,
    pub whole: Work,
    /// Its tip-side and feeder-side halves, once two stages are allowed.
    pub halves: Option<[Work; 2]>,
    /// Neighbouring bends in one plane share a run. Runs count up from the tip.
    pub run: usize,
    /// The least roll that visits every run up to this one.
    pub roll_to_reach: f64,
    /// Whether it and the previous site are arcs of one flat curve.
    pub continues_curve: bool,
}

/// Arcs in one plane that one operation makes.
#[derive(Debug, Clone)]
pub struct Work {
    /// From the tip side on; never empty.
    pub arcs: Vec<Arc>,
    /// There may be none.
    pub methods: Vec<Method>,
}

impl Blank {
    pub fn new(formed: &Formed, shop: &Shop, tip: End, trim: Trim) -> Self {
        let mut arcs =
            formed.wire.arcs(tip).into_iter().map(|arc| Arc { start: arc.start + trim.lead, ..arc });
        let count = formed.bends.len();
        let mut sites: Vec<Site> = Vec::with_capacity(count);
        for step in 0..count {
            let index = if tip == End::First { step } else { count - 1 - step };
            let bend = &formed.bends[index];
            let arcs: Vec<Arc> = arcs.by_ref().take(bend.arcs.len()).collect();
            let whole = Work { methods: shop.methods(index, bend, &arcs, true), arcs };
            let mut site =
                Site { bend: index, whole, halves: None, run: 0, roll_to_reach: 0.0, continues_curve: false };
            if let Some(previous) = sites.last() {
                let link = &formed.bends[index.max(previous.bend)].drawn;
                let is_curve = |bend: usize| {
                    formed.bends[bend].drawn.radius
                        > formed.wire.bends[formed.bends[bend].arcs.start].radius + 1.0
                };
                site.run = previous.run + usize::from(!link.keeps_plane());
                site.roll_to_reach =
                    previous.roll_to_reach + link.rotation.abs().min(180.0 - link.rotation.abs());
                site.continues_curve = link.keeps_plane()
                    && link.straight < ROUNDING
                    && is_curve(index)
                    && is_curve(previous.bend);
            }
            sites.push(site);
        }
        Self { tip, length: formed.wire.length() + trim.lead + trim.tail, trim, sites }
    }

    /// Lets each bend be made as two halves.
    pub fn allow_two_stages(&mut self, formed: &Formed, shop: &Shop) {
        for site in &mut self.sites {
            let halves = match site.whole.arcs[..] {
                [only] => [only.start.midpoint(only.end()), only.start]
                    .map(|start| vec![Arc { start, angle: only.angle / 2.0, ..only }]),
                ref arcs => <[&[Arc]; 2]>::from(arcs.split_at(arcs.len() / 2)).map(<[Arc]>::to_vec),
            };
            site.halves = Some(halves.map(|arcs| Work {
                methods: shop.methods(site.bend, &formed.bends[site.bend], &arcs, false),
                arcs,
            }));
        }
    }
}

impl Work {
    /// The arc nearest the feeder.
    pub fn last_arc(&self) -> Arc {
        self.arcs[self.arcs.len() - 1]
    }
}
