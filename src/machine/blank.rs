//! A formed part laid along the stock, with one of its ends as the tip.

use bendplan_formats::sequence::End;

use super::Formed;
use super::formers::Method;
use crate::wire::Arc;

/// The length of wire that becomes the part.
#[derive(Debug, Clone)]
pub struct Blank {
    /// The end that leaves the nozzle first.
    pub tip: End,
    pub length: f64,
    /// From the tip to the cut.
    pub sites: Vec<Site>,
}

/// Where a bend goes on the blank.
#[derive(Debug, Clone)]
pub struct Site {
    /// The bend's index in the file's direction.
    pub bend: usize,
    pub arc: Arc,
    /// Neighbouring bends in one plane share a run. Runs count up from the tip.
    pub run: usize,
    /// The least roll that visits every run up to this one.
    pub roll_to_reach: f64,
    pub methods: Vec<Method>,
}

impl Blank {
    pub fn new(formed: &Formed, tip: End) -> Self {
        let wire = &formed.wire;
        let count = wire.bends.len();
        let mut sites: Vec<Site> = Vec::with_capacity(count);
        for step in 0..count {
            // A straight and its rotation are stored with the bend that follows them in the file.
            let (index, link) = match tip {
                End::First => (step, Some(&wire.bends[step])),
                End::Last => (count - 1 - step, wire.bends.get(count - step)),
            };
            let bend = &wire.bends[index];
            let start = link.map_or(wire.tail, |link| link.straight) + bend.arc_length();
            let arc = Arc { start, angle: bend.angle, radius: bend.radius, plane: 0.0 };
            let mut site =
                Site { bend: index, arc, run: 0, roll_to_reach: 0.0, methods: formed.methods[index].clone() };
            if let (Some(previous), Some(link)) = (sites.last(), link) {
                site.arc.start += previous.arc.start;
                // Planes add up from the feeder to the tip, and a rotation keeps its sign when read backwards.
                site.arc.plane = (previous.arc.plane - link.rotation).rem_euclid(360.0);
                site.run = previous.run + usize::from(!link.keeps_plane());
                site.roll_to_reach =
                    previous.roll_to_reach + link.rotation.abs().min(180.0 - link.rotation.abs());
            }
            sites.push(site);
        }
        Self { tip, length: wire.length(), sites }
    }
}
