//! Curves, and the junctions at which they end.

use bendplan_formats::FormatError;
use rustc_hash::FxHashMap;

use super::link::Link;
use crate::wire::corners::{Corner, Source};
use crate::wire::{ROUNDING, Vec3, describe};

/// A junction is searched for doubles only this far, since beyond it the file is refused as branched anyway.
const MAX_COMPARED: usize = 16;

#[derive(Default)]
pub struct Network {
    /// Without specks and doubles.
    pub links: Vec<Link>,
    /// For each link, its two junctions.
    pub ends: Vec<[usize; 2]>,
    /// For each junction, where it is and which links end there.
    pub points: Vec<Vec3>,
    pub meeting: Vec<Vec<usize>>,
}

/// Finds points again that lie within `reach` of another.
pub struct PointGrid {
    reach: f64,
    cells: FxHashMap<[i64; 3], Vec<usize>>,
}

impl PointGrid {
    pub fn new(reach: f64) -> Self {
        Self { reach, cells: FxHashMap::default() }
    }

    pub fn insert(&mut self, point: Vec3, index: usize) {
        self.cells.entry(self.cell(point)).or_default().push(index);
    }

    /// All that are within reach, and some that are not.
    pub fn around(&self, point: Vec3) -> impl Iterator<Item = usize> {
        let [x, y, z] = self.cell(point);
        (0..27)
            .filter_map(move |i| self.cells.get(&[x + i % 3 - 1, y + i / 3 % 3 - 1, z + i / 9 - 1]))
            .flatten()
            .copied()
    }

    fn cell(&self, point: Vec3) -> [i64; 3] {
        point.map(|value| (value / self.reach).floor().clamp(-1e18, 1e18) as i64).into()
    }
}

impl Network {
    pub fn new(links: Vec<Link>) -> Self {
        let mut network = Self::default();
        let mut grid = PointGrid::new(ROUNDING);
        // The same coordinates must give the same junction, even when a nearer one has appeared since.
        let mut seen: FxHashMap<[u64; 3], usize> = FxHashMap::default();
        for link in links {
            let ends = link.ends().map(|point| {
                *seen
                    .entry(point.map(f64::to_bits).into())
                    .or_insert_with(|| network.junction_at(point, &mut grid))
            });
            let is_speck = ends[0] == ends[1] && link.length < 4.0 * ROUNDING;
            let is_double = network.meeting[ends[0]].iter().take(MAX_COMPARED).any(|&other| {
                [ends, [ends[1], ends[0]]].contains(&network.ends[other])
                    && network.links[other].is_same(&link)
            });
            if !is_speck && !is_double {
                ends.iter().for_each(|&end| network.meeting[end].push(network.links.len()));
                network.links.push(link);
                network.ends.push(ends);
            }
        }
        network
    }

    fn junction_at(&mut self, point: Vec3, grid: &mut PointGrid) -> usize {
        let distance = |junction: &usize| (self.points[*junction] - point).norm();
        let nearest = grid.around(point).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|junction| distance(junction) < ROUNDING).unwrap_or_else(|| {
            grid.insert(point, self.points.len());
            self.points.push(point);
            self.meeting.push(Vec::new());
            self.points.len() - 1
        })
    }

    /// The links of each connected set, all in the file's order.
    pub fn wires(&self) -> Vec<Vec<usize>> {
        let mut is_taken = vec![false; self.links.len()];
        let mut is_visited = vec![false; self.points.len()];
        let mut wires = Vec::new();
        for first in 0..self.links.len() {
            let mut wire = Vec::new();
            let mut waiting = vec![first];
            while let Some(link) = waiting.pop() {
                if std::mem::replace(&mut is_taken[link], true) {
                    continue;
                }
                wire.push(link);
                for end in self.ends[link] {
                    if !std::mem::replace(&mut is_visited[end], true) {
                        waiting.extend(&self.meeting[end]);
                    }
                }
            }
            wire.sort_unstable();
            wires.extend(Some(wire).filter(|wire| !wire.is_empty()));
        }
        wires
    }

    pub fn is_one_path(&self) -> bool {
        self.meeting.iter().all(|links| links.len() <= 2) && self.wires().len() <= 1
    }

    pub fn loose_ends(&self, wire: &[usize]) -> impl Iterator<Item = usize> {
        wire.iter().flat_map(|&link| self.ends[link]).filter(|&end| self.meeting[end].len() == 1)
    }

    /// The corners along one of the `wires`, and whether it is closed.
    pub fn walk(&self, wire: &[usize]) -> Result<(Vec<Corner>, bool), FormatError> {
        if let Some(fork) =
            wire.iter().flat_map(|&link| self.ends[link]).find(|&end| self.meeting[end].len() > 2)
        {
            let problem = format!("the path branches at {}", describe(self.points[fork]));
            return Err(FormatError::new(problem, "delete the curves that are not the wire")
                .at(self.links[self.meeting[fork][2]].place()));
        }
        let start = self.loose_ends(wire).next();
        let mut at = start.unwrap_or(self.ends[wire[0]][0]);
        let mut is_walked = vec![false; self.links.len()];
        let mut path: Vec<Corner> = Vec::new();
        while let Some(&next) = self.meeting[at].iter().find(|&&link| !is_walked[link]) {
            is_walked[next] = true;
            let mut corners = self.links[next].corners.clone();
            if self.ends[next][0] != at {
                corners.reverse();
            }
            // Of the two ends that meet, a line's gives way: moving an arc's would tilt its tangent.
            if let Some(end) = path.pop() {
                let is_bridged = (end.point - corners[0].point).norm() >= ROUNDING;
                if self.links[next].is_line() {
                    corners[0] = end;
                }
                if is_bridged {
                    corners[0].source = Source::Bridge;
                }
            }
            path.extend(corners);
            at = self.ends[next][0] + self.ends[next][1] - at;
        }
        Ok((path, start.is_none()))
    }
}
