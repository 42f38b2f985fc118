//! Joins loose curves, in any order and direction, into one path.

mod link;
mod network;
mod repair;

use bendplan_formats::drawing::Curve;
use bendplan_formats::{FormatError, Warning};

use super::corners::Corner;
use super::{TraceOptions, describe};
use link::Link;
use network::Network;

/// The most wires that a message lists.
const MAX_LISTED: usize = 8;

/// The corners of the one path that `curves` form, from the end that the file gives first, and whether it
/// is closed. A closed path ends with its first point.
pub fn path_of(
    curves: &[Curve],
    options: &TraceOptions,
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<Corner>, bool), FormatError> {
    let links: Vec<Link> = curves.iter().filter_map(|curve| Link::new(curve, options.scale)).collect();
    let mut network = Network::new(links);
    let mut gaps = repair::bridge_gaps(&mut network);
    // Only now, since a sound path may well touch or cross itself.
    if !network.is_one_path()
        && let Some(links) = repair::split_lines(&network)
    {
        network = Network::new(links);
        gaps.extend(repair::bridge_gaps(&mut network));
    }
    warnings.extend(repair::warning(&gaps));
    let wires = network.wires();
    let wire = match &wires[..] {
        [] => {
            return Err(FormatError::new(
                "the file has no line or arc of any length",
                "draw the wire's centreline",
            ));
        }
        [only] => only,
        _ => {
            let number = options.select.as_ref().and_then(|choice| choice.trim().parse::<usize>().ok());
            let Some(number) = number.filter(|number| (1..=wires.len()).contains(number)) else {
                return Err(several(&network, &wires));
            };
            let text = format!(
                "of {} separate wires, only {} is read",
                wires.len(),
                summary(&network, &wires, number)
            );
            warnings.push(Warning::new("wire-selected", text));
            &wires[number - 1]
        }
    };
    network.walk(wire)
}

fn summary(network: &Network, wires: &[Vec<usize>], number: usize) -> String {
    let wire = &wires[number - 1];
    let length: f64 = wire.iter().map(|&link| network.links[link].length).sum();
    let start = network.loose_ends(wire).next().unwrap_or(network.ends[wire[0]][0]);
    format!("{number} ({length:.1} mm from {})", describe(network.points[start]))
}

fn several(network: &Network, wires: &[Vec<usize>]) -> FormatError {
    let mut listed: Vec<String> =
        (1..=wires.len().min(MAX_LISTED)).map(|n| summary(network, wires, n)).collect();
    if wires.len() > MAX_LISTED {
        listed.push(format!("and {} more", wires.len() - MAX_LISTED));
    }
    let own: Vec<_> = network.loose_ends(&wires[0]).take(MAX_LISTED).map(|end| network.points[end]).collect();
    let others = wires[1..].iter().flat_map(|wire| network.loose_ends(wire));
    let nearest = others
        .flat_map(|end| own.iter().map(move |&from| (from, network.points[end], network.meeting[end][0])))
        .min_by(|a, b| (a.0 - a.1).norm().total_cmp(&(b.0 - b.1).norm()));
    let gap = nearest.map_or(String::new(), |(from, to, _)| {
        format!(", with a gap of {:.3} mm from {} to {}", (to - from).norm(), describe(from), describe(to))
    });
    let problem = format!("the curves are not one wire but {}{gap}: {}", wires.len(), listed.join(", "));
    let link = nearest.map_or(wires[1][0], |(_, _, link)| link);
    FormatError::new(problem, "close the gap, delete the other curves, or choose a wire with --select NUMBER")
        .at(network.links[link].place())
}
