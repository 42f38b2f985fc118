//! The programs of the reference parts, and their ranking.

use std::collections::{HashMap, HashSet};

use crate::support::{ELBOW_TABLE, Element, Folder, assert_near, part};

const EXPECTED: &str = include_str!("../../fixtures/parts/expected.tsv");

/// The table has four decimals and the XML five.
const ROUNDING: f64 = 6e-5;

/// So that a slow computer gets the same answers.
const NO_HURRY: &str = "--time-limit=600";

/// The cost of the moves as written. The figures are those of `machines/*/machine.toml`.
fn motion_cost(sequence: &Element, machine: &str) -> f64 {
    let (cutter, [feed, roll, turret]) = match machine {
        "twin-turret" => (8.0, [0.4, 0.3, 0.3]),
        "desktop" => (3.0, [0.5, 0.5, 0.0]),
        _ => panic!("add the weights of {machine}"),
    };
    let travel = |axis: &str, home: f64| {
        let stops: Vec<f64> =
            [home].into_iter().chain(sequence.all(axis).iter().map(|m| m.number("to"))).collect();
        stops.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>()
    };
    feed * travel("feed", cutter) / sequence.number("cutLength")
        + roll * travel("roll", 0.0) / 90.0
        + turret * travel("turret", 0.0) / 180.0
}

fn order(sequence: &Element) -> Vec<usize> {
    let stated: Vec<usize> = sequence.get("order").split(' ').map(|bend| bend.parse().unwrap()).collect();
    let operations = sequence.all("operation");
    let made: Vec<usize> = operations.iter().filter_map(|o| o.optional("bend")?.parse().ok()).collect();
    assert_eq!(stated, made);
    made
}

#[test]
fn every_expected_row_is_planned_at_no_higher_cost() {
    let rows: Vec<Vec<&str>> = EXPECTED.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(rows.len() >= 15);
    for row in rows {
        let [name, machine, bends, known] = row[..] else { panic!("{row:?}") };
        let bends: usize = bends.parse().unwrap();
        let plan = Folder::new().plan(&part(name), &["--machine", machine, NO_HURRY]);
        let [best] = plan.all("sequence")[..] else { panic!("{row:?}: one sequence is the default") };
        let motion = motion_cost(best, machine);
        assert!(motion <= known.parse::<f64>().unwrap() + ROUNDING, "{row:?}: {motion}");
        assert_near(best.number("cost") - bends as f64, motion, ROUNDING);
        assert_eq!(best.get("optimal"), "true", "{row:?}");
        let mut made = order(best);
        made.sort_unstable();
        assert_eq!(made, Vec::from_iter(1..=bends), "{row:?}");
    }
}

#[test]
fn parts_that_collide_in_their_drawn_order_get_another() {
    for name in ["eight-bend", "z-loop-2"] {
        for sequence in Folder::new().plan(&part(name), &["--top=5", NO_HURRY]).all("sequence") {
            let order = order(sequence);
            assert!(!order.is_sorted() && !order.iter().rev().is_sorted(), "{name}: {order:?}");
        }
    }
}

#[test]
fn top_gives_distinct_orders_with_the_cheapest_first() {
    let folder = Folder::new();
    let plan = folder.plan(&part("hook"), &["--top=6", NO_HURRY]);
    let sequences = plan.all("sequence");
    assert_eq!(Vec::from_iter(sequences.iter().map(|s| s.get("rank"))), ["1", "2", "3", "4", "5", "6"]);
    assert_eq!(HashSet::<_>::from_iter(sequences.iter().map(|s| order(s))).len(), 6);
    assert!(sequences.is_sorted_by_key(|sequence| sequence.number("cost")));
    for sequence in &sequences {
        assert_near(sequence.number("cost") - 5.0, motion_cost(sequence, "twin-turret"), ROUNDING);
    }
    assert_eq!(sequences[0], folder.plan(&part("hook"), &[NO_HURRY]).first("sequence"));
}

#[test]
fn top_gives_no_more_orders_than_there_are() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    assert_eq!(folder.plan("elbow.csv", &["--top=5"]).all("sequence").len(), 1);
}

#[test]
fn an_elbow_has_the_cut_length_and_cycle_time_of_the_closed_form() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.write("bendplan.toml", "machine = 'desktop'\nspringback = { factor = 1.1, offset = 1 }");
    let plan = folder.plan("elbow.csv", &[]);
    let (best, length) = (plan.first("sequence"), 57.0 + 37.0 + 1.5 * std::f64::consts::PI);
    assert_near(best.number("cutLength"), length, 1e-4);
    assert_near(best.number("cycleTime"), length / 60.0 + 2.0 * 100.0 / 120.0, 1e-4);
    assert_near(best.all("feed").last().unwrap().number("to"), 3.0 + length, 1e-4);
}

#[test]
fn a_bend_beyond_the_tools_range_takes_several_strokes() {
    let folder = Folder::new();
    folder.write("vee.csv", "x,y,z\n0,0,0\n60,0,0\n8.038476,30,0\n");
    let plan = folder.plan("vee.csv", &["--machine=desktop"]);
    let strokes = plan.first("operation").all("bend");
    assert_eq!(strokes.len(), 2);
    assert_near(strokes.iter().map(|stroke| stroke.number("angle")).sum::<f64>().abs(), 150.0, 1e-3);
}

#[test]
fn a_straight_wire_is_only_fed_and_cut() {
    let folder = Folder::new();
    folder.write("rod.csv", "x,y,z\n0,0,0\n30,40,0\n");
    let plan = folder.plan("rod.csv", &[]);
    let [cut] = plan.all("operation")[..] else { panic!("{plan:?}") };
    assert_eq!((cut.get("type"), cut.first("feed").number("to")), ("cut", 58.0));
}

#[test]
fn the_bytes_are_the_same_on_any_thread_count() {
    let folder = Folder::new();
    let parts = ["eight-bend", "hook", "steps-12", "z-loop-2"].map(part);
    let planned_on = |threads: &str| -> HashMap<String, String> {
        let flags = ["plan", "--top=3", NO_HURRY, "--threads", threads, "-o", threads];
        assert_eq!(folder.run(&[&flags[..], &parts.each_ref().map(String::as_str)].concat()).exit, 0);
        let files = folder.list(threads).into_iter();
        files.map(|name| (name.clone(), folder.text(&format!("{threads}/{name}")))).collect()
    };
    let alone = planned_on("1");
    assert_eq!(alone.values().map(|xml| Element::parse(xml).all("sequence").len()).sum::<usize>(), 12);
    assert_eq!(planned_on("2"), alone);
    assert_eq!(planned_on("7"), alone);
}
