//! Joins the walls of one radius into a centreline, from the longest one outwards.

use super::ends::{self, Cap};
use super::faces::Face;
use super::joint::{self, Joint, MAX_MITRE};
use super::spine::{Stretch, boxes_around};
use super::wall::Wall;
use super::{JOINT_SLACK, NEGLIGIBLE, butt};
use crate::drawing::step::boxes::Boxes;
use crate::drawing::step::part21::File;
use crate::drawing::step::{Result, Vec3};

/// The work of trying one wall as the next.
const JOINT_WORK: usize = 40;

pub(super) struct Centreline {
    /// In order, and never empty.
    pub links: Vec<Link>,
    pub radius: f64,
    pub is_closed: bool,
    /// The length that no wall of the radius gave, but a tip, a chamfer or a groove.
    pub added_length: f64,
    pub caps: Vec<Cap>,
}

pub(super) struct Link {
    /// The part that is centreline.
    pub stretch: Stretch,
    /// How far the wire reaches beyond the start and the end, where they are mitred.
    pub mitres: [f64; 2],
    /// The index of the face that it comes from.
    pub face: usize,
}

struct Walker<'a> {
    walls: &'a [Wall],
    faces: &'a [Face],
    file: &'a File<'a>,
    boxes: Boxes,
    is_used: Vec<bool>,
    line: Centreline,
}

/// `walls` must not be empty. Those that do not continue the centreline are left out.
pub(super) fn centreline(walls: &[Wall], faces: &[Face], radius: f64, file: &File) -> Result<Centreline> {
    let length = |wall: &usize| walls[*wall].covered_length();
    let seed = (0..walls.len()).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
    let links = vec![Link { stretch: walls[seed].stretch.clone(), mitres: [0.0; 2], face: walls[seed].face }];
    let mut walker = Walker {
        walls,
        faces,
        file,
        boxes: boxes_around(walls.iter().map(|wall| &wall.stretch)),
        is_used: (0..walls.len()).map(|wall| wall == seed).collect(),
        line: Centreline { links, radius, is_closed: false, added_length: 0.0, caps: Vec::new() },
    };
    for _ in 0..2 {
        while !walker.close() && (walker.join_wall()? || walker.lengthen()?) {}
        walker.line.reverse();
    }
    let mut line = walker.line;
    if line.is_closed {
        butt::open(&mut line, faces);
    }
    // Bends are numbered from the end that the file gives first.
    if line.last().face < line.links[0].face {
        line.reverse();
    }
    Ok(line)
}

impl Centreline {
    pub(super) fn length(&self) -> f64 {
        self.links.iter().map(|link| link.stretch.length()).sum()
    }

    pub(super) fn ends(&self) -> [Vec3; 2] {
        [self.links[0].stretch.start(), self.last().stretch.end()]
    }

    fn last(&self) -> &Link {
        &self.links[self.links.len() - 1]
    }

    fn reverse(&mut self) {
        self.links.reverse();
        for link in &mut self.links {
            link.stretch = link.stretch.reversed();
            link.mitres.reverse();
        }
    }

    /// Ends the last link at a joint.
    fn leave(&mut self, joint: &Joint) {
        if let Some(last) = self.links.last_mut() {
            last.stretch.to = joint.exit;
            last.mitres[1] = joint.mitre.unwrap_or(0.0);
        }
    }
}

impl Link {
    /// The stretch that the wire's material surrounds.
    pub(super) fn with_mitres(&self) -> Stretch {
        self.stretch.between(self.stretch.from - self.mitres[0], self.stretch.to + self.mitres[1])
    }
}

impl Walker<'_> {
    /// Whether the centreline is back at its start.
    fn close(&mut self) -> bool {
        let line = &mut self.line;
        if line.is_closed {
            return true;
        }
        if let [only] = &line.links[..] {
            let [start, end] = line.ends();
            line.is_closed =
                only.stretch.length() > line.radius && (end - start).norm() < JOINT_SLACK * line.radius;
        } else if let Some(joint) =
            joint::between(&line.last().with_mitres(), &line.links[0].with_mitres(), line.radius)
        {
            line.leave(&joint);
            line.links[0].stretch.from = joint.entry;
            line.links[0].mitres[0] = joint.mitre.unwrap_or(0.0);
            line.is_closed = true;
        }
        line.is_closed
    }

    fn join_wall(&mut self) -> Result<bool> {
        let radius = self.line.radius;
        let (last, start) = (self.line.last().with_mitres(), self.line.last().stretch.from);
        let mut options = Vec::new();
        for wall in self.boxes.near(last.end(), MAX_MITRE * radius) {
            self.file.spend(JOINT_WORK)?;
            if !self.is_used[wall] {
                let stretch = &self.walls[wall].stretch;
                for next in [stretch.clone(), stretch.reversed()] {
                    let joint = joint::between(&last, &next, radius).filter(|joint| joint.exit > start);
                    options.extend(joint.map(|joint| (wall, next, joint)));
                }
            }
        }
        // The earliest exit wins, and a corner before the other half of the same wall, which leads past it.
        // Then comes an exact fit, so that no short wall is skipped, and then the wall that leads furthest.
        let rank = |(_, next, joint): &(usize, Stretch, Joint)| {
            let lateness = ((joint.exit - last.to) / (NEGLIGIBLE * radius)).round();
            let is_loose = joint.gap > 0.1 * NEGLIGIBLE * radius;
            (lateness, joint.mitre.is_none(), is_loose, joint.entry - next.to)
        };
        let best =
            options.into_iter().reduce(|best, other| if rank(&other) < rank(&best) { other } else { best });
        let Some((wall, next, joint)) = best else { return Ok(false) };
        self.is_used[wall] = true;
        self.line.leave(&joint);
        let (stretch, mitres) = (next.between(joint.entry, next.to), [joint.mitre.unwrap_or(0.0), 0.0]);
        self.line.links.push(Link { stretch, mitres, face: self.walls[wall].face });
        Ok(true)
    }

    /// Carries the centreline on through faces that are not its wall.
    fn lengthen(&mut self) -> Result<bool> {
        let line = &mut self.line;
        let Link { stretch: last, face, .. } = line.last();
        let face = *face;
        let mut extension = ends::extension(last, self.faces, line.radius, self.file)?;
        line.caps.append(&mut extension.caps);
        let Some(stretch) = extension.stretch else { return Ok(false) };
        line.added_length += stretch.length();
        match line.links.last_mut() {
            Some(last) if std::rc::Rc::ptr_eq(&last.stretch.spine, &stretch.spine) => {
                last.stretch.to = stretch.to
            }
            _ => line.links.push(Link { stretch, mitres: [0.0; 2], face }),
        }
        Ok(true)
    }
}
