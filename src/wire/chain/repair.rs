//! What a drawing that looks like one line may need to become one.

use bendplan_formats::Warning;

use super::link::Link;
use super::network::{Network, PointGrid};
use crate::wire::corners::Corner;
use crate::wire::{ROUNDING, Vec3, describe, distance_to_segment};

/// The widest gap that is bridged, in millimetres.
const MAX_GAP: f64 = 0.1 + 1e-6;

/// The most pairs of a line and a junction that are compared. A larger drawing is refused unrepaired.
const MAX_PAIRS: usize = 50_000_000;

/// Joins loose ends that nearly meet, the nearest first, and gives them. A wire's own two ends stay apart:
/// they are a short line, or the opening that the designer left in a frame.
pub fn bridge_gaps(network: &mut Network) -> Vec<[Vec3; 2]> {
    let wires = network.wires();
    let mut wire_of = vec![0; network.points.len()];
    let mut grid = PointGrid::new(MAX_GAP);
    let mut pairs = Vec::new();
    for (number, wire) in wires.iter().enumerate() {
        for end in network.loose_ends(wire) {
            wire_of[end] = number;
            let point = network.points[end];
            let near =
                grid.around(point).take(64).map(|other| ((network.points[other] - point).norm(), other, end));
            pairs.extend(near.filter(|&(gap, ..)| gap <= MAX_GAP));
            grid.insert(point, end);
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut joined_to: Vec<usize> = (0..wires.len()).collect();
    let mut gaps = Vec::new();
    for (_, kept, moved) in pairs {
        let [a, b] = [kept, moved].map(|end| root(&mut joined_to, wire_of[end]));
        if let (&[_], &[link], true) = (&network.meeting[kept][..], &network.meeting[moved][..], a != b) {
            joined_to[a] = b;
            network.meeting[moved].clear();
            network.meeting[kept].push(link);
            network.ends[link] = network.ends[link].map(|end| if end == moved { kept } else { end });
            gaps.push([kept, moved].map(|end| network.points[end]));
        }
    }
    gaps
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

pub fn warning(gaps: &[[Vec3; 2]]) -> Option<Warning> {
    let width = |[from, to]: &[Vec3; 2]| (to - from).norm();
    let widest = gaps.iter().max_by(|a, b| width(a).total_cmp(&width(b)))?;
    let text = format!(
        "gaps between curves are closed; the widest is {:.3} mm, at {}",
        width(widest),
        describe(widest[0])
    );
    Some(Warning::new("gap-bridged", text))
}

/// The links, with each line cut wherever another curve ends on it. Overlapping lines then come out as
/// doubles, and a branch in mid-line as a junction. None if nothing is cut.
pub fn split_lines(network: &Network) -> Option<Vec<Link>> {
    let is_affordable = |points: &Vec<Vec3>| points.len().saturating_mul(network.links.len()) <= MAX_PAIRS;
    let junctions = |wanted: fn(usize) -> bool| {
        let all = network.points.iter().zip(&network.meeting);
        Some(all.filter(|(_, links)| wanted(links.len())).map(|(point, _)| *point).collect())
            .filter(is_affordable)
    };
    let points = junctions(|count| count > 0).or_else(|| junctions(|count| count == 1 || count > 2))?;
    let mut links = Vec::with_capacity(network.links.len());
    for link in &network.links {
        if !link.is_line() || links.len() > 4 * network.links.len() + 1000 {
            links.push(link.clone());
            continue;
        }
        let [from, to] = link.ends();
        let is_inside = |point: &Vec3| {
            distance_to_segment(*point, from, to) < ROUNDING
                && (point - from).norm().min((point - to).norm()) > MAX_GAP
        };
        let mut cuts: Vec<Vec3> = points.iter().copied().filter(is_inside).chain([from, to]).collect();
        cuts.sort_by(|a, b| (a - from).norm().total_cmp(&(b - from).norm()));
        let corner = |point: &Vec3| Corner { point: *point, ..link.corners[0].clone() };
        links.extend(cuts.windows(2).map(|pair| Link::through(pair.iter().map(corner).collect())));
    }
    (links.len() > network.links.len()).then_some(links)
}
