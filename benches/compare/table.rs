//! Both algorithms on the committed parts, as a Markdown table.

use bendplan_formats::sequence::Sequence;

use crate::common::measure::{Measured, three_figures};
use crate::common::{Selection, document, parts, print_header, print_row};
use crate::contest::Contest;

const PARTS: [&str; 7] = ["hook", "eight-bend", "z-loop-1", "z-loop-2", "z-loop-3", "z-loop-4", "steps-12"];
/// How many of the baseline's cheapest programs are verified. Finding those after the first is not timed.
const PROGRAMS_VERIFIED: usize = 10;

pub fn print(contest: &Contest, selection: &Selection) {
    let figures = ["Time", "Nodes", "Collision queries", "Peak memory", "Cost", "Rejected", "Speed-up"];
    print_header(&[&["Part", "Algorithm"][..], &figures].concat());
    for name in PARTS.into_iter().filter(|name| selection.includes(name)) {
        print_part(contest, name);
    }
}

fn print_part(contest: &Contest, name: &str) {
    let ours = contest.time_bendplan(&parts::fixture(name));
    let plan = document(&ours.value);
    let paper = contest.time_baseline(&plan);
    let outcome = &paper.value;

    let (programs, at_least) = match outcome.was_stopped {
        true => (Vec::new(), "over "),
        false => (contest.run_baseline(&plan, PROGRAMS_VERIFIED).programs, ""),
    };
    let cost = if outcome.was_stopped { "cut off".to_owned() } else { best_cost(&outcome.programs) };
    let verdict = rejections(&contest.collisions(&plan, programs));
    let label = [&format!("`{name}`"), "paper"];
    print_line(label, &paper, (outcome.nodes, outcome.queries), [&cost, &verdict, ""]);

    let verdict = rejections(&contest.collisions(&plan, plan.sequences.clone()));
    let speed_up = format!("{at_least}{}", three_figures(paper.time.0 / ours.time.0));
    print_line(
        ["", "bendplan"],
        &ours,
        ours.value.effort(),
        [&best_cost(&plan.sequences), &verdict, &speed_up],
    );
}

fn print_line<T>(label: [&str; 2], run: &Measured<T>, (nodes, queries): (usize, usize), results: [&str; 3]) {
    let effort = [run.time.to_string(), with_commas(nodes), with_commas(queries), run.peak.to_string()];
    print_row(&[&label[..], &effort.each_ref().map(String::as_str), &results].concat());
}

fn best_cost(programs: &[Sequence]) -> String {
    match programs.first() {
        Some(best) => format!("{:.4}{}", best.cost, if best.optimal { "" } else { ", not proven" }),
        None => "no program".to_owned(),
    }
}

fn rejections(collides: &[bool]) -> String {
    let Some(&first) = collides.first() else { return String::new() };
    let count = collides.iter().filter(|&&collides| collides).count();
    format!("{count} of {}{}", collides.len(), if first { ", with the best" } else { "" })
}

fn with_commas(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", with_commas(count / 1000), count % 1000),
    }
}
