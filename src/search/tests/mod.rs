mod exhaustive;

use std::cell::Cell;

use bendplan_formats::machine::{Range, Rolls};

use super::*;
use crate::collision::Hit;
use crate::job::LoadedMachine;
use crate::machine::Axis;
use crate::program::Move;
use crate::testing::*;
use crate::wire::Wire;

fn solve(wire: &Wire, machine: &LoadedMachine, top: usize) -> Outcome {
    search(&machine.spec, &formed(wire, &machine.spec), &machine.scene(2.0), top, || false)
}

/// The ranked orders with their costs; none if there is no sequence.
fn ranking(wire: &Wire, machine: &LoadedMachine, top: usize) -> Vec<(Vec<usize>, f64)> {
    match solve(wire, machine, top) {
        Outcome::Solved(programs) => programs.iter().map(|p| (p.order(), p.cost(&machine.spec))).collect(),
        Outcome::Infeasible(dead_ends) => {
            assert!(dead_ends.iter().all(|dead_end| !dead_end.blockers.is_empty()));
            Vec::new()
        }
        Outcome::Stopped { .. } => panic!("nothing asked it to stop"),
    }
}

/// The built-in machines, and variants with the kinds of axis that they lack.
fn machines() -> Vec<LoadedMachine> {
    let mut all = ["twin-turret", "desktop", "desktop-one-way", "twin-turret", "twin-turret", "twin-turret"]
        .map(machine);
    all[3].spec.roll.range = None;
    all[3].spec.turret.as_mut().unwrap().axis.range = None;
    all[4].spec.rolls = Rolls::Wire;
    all[4].spec.roll.range = Some(Range { min: -90.0, max: 270.0 });
    all[5].spec.feed.retract = false;
    all[5].spec.feed.cutter = 100.0;
    all.into()
}

#[test]
fn a_star_equals_exhaustive_enumeration() {
    let machines = machines();
    let (mut solved, mut infeasible, mut reordered) = (0, 0, 0);
    for seed in 0..168 {
        let machine = &machines[seed % machines.len()];
        let wire = wire(&random_points(&mut random(seed as u64), seed % 7), 3.0);
        let orders =
            exhaustive::all_orders(&machine.spec, &formed(&wire, &machine.spec), &machine.scene(2.0));
        let mut costs: Vec<f64> = orders.values().copied().collect();
        costs.sort_by(f64::total_cmp);
        for top in [1, 3, 1000] {
            let found = ranking(&wire, machine, top);
            assert_eq!(found.len(), top.min(costs.len()), "seed {seed}");
            for ((order, cost), wanted) in found.iter().zip(&costs) {
                assert!(
                    (cost - wanted).abs() < 1e-6 && (cost - orders[order]).abs() < 1e-6,
                    "seed {seed}: {found:?} {orders:?}"
                );
            }
        }
        *(if orders.is_empty() { &mut infeasible } else { &mut solved }) += 1;
        reordered +=
            orders.keys().filter(|order| !order.is_sorted() && !order.iter().rev().is_sorted()).count();
    }
    assert!(solved > 70 && infeasible > 10 && reordered > 100, "{solved} {infeasible} {reordered}");
}

#[test]
fn moving_turning_or_reversing_a_part_leaves_its_cost() {
    let machines = machines();
    for seed in 0..120 {
        let (random, machine) = (&mut random(1000 + seed as u64), &machines[seed % machines.len()]);
        let drawn = random_points(random, 1 + seed % 7);
        let cost = |points: &[_]| ranking(&wire(points, 3.0), machine, 1).first().map_or(-1.0, |best| best.1);
        let backwards: Vec<_> = drawn.iter().rev().copied().collect();
        assert_near(cost(&moved_rigidly(&drawn, random)), cost(&drawn), 1e-7);
        assert_near(cost(&backwards), cost(&drawn), 1e-7);
    }
}

#[test]
fn two_reference_parts_cannot_be_made_in_their_drawn_order() {
    for name in ["eight-bend", "z-loop-2"] {
        let orders = ranking(&part(name), &machine("twin-turret"), usize::MAX);
        assert!(!orders.is_empty());
        assert!(
            orders.iter().all(|(order, _)| !order.is_sorted() && !order.iter().rev().is_sorted()),
            "{name}"
        );
    }
}

#[test]
fn the_strokes_of_a_group_stay_together() {
    let corners = points(&[[0., -30., 0.], [0., 0., 0.], [60., 0., 0.], [60., 6., 0.], [45., 6., 0.]]);
    let mut machine = machine("twin-turret");
    machine.spec.tools.iter_mut().for_each(|tool| tool.range = Range { min: -100.0, max: 100.0 });
    machine.spec.bodies.truncate(4);
    let Outcome::Solved(programs) = solve(&wire(&corners, 3.0), &machine, 10) else { panic!("no sequence") };
    assert_eq!(programs.len(), 2);
    for operation in programs.iter().flat_map(|program| &program.operations) {
        let strokes = operation.moves.iter().filter(|step| matches!(step, Move::Stroke(_))).count();
        assert_eq!(strokes, operation.bend.map_or(0, |bend| bend + 1));
    }
}

#[test]
fn no_sequence_names_the_bend_the_move_and_the_body() {
    let machine = machine("desktop-one-way");
    let Outcome::Infeasible(dead_ends) = solve(&part("bed-1"), &machine, 1) else { panic!("not infeasible") };
    let bed = machine.spec.bodies.iter().position(|body| body.name == "bed").unwrap();
    let rolling_into_the_bed = Blocker { bend: Some(0), cause: Cause::Travel(Axis::Roll, Hit::Body(bed)) };
    assert!(dead_ends[1].blockers.contains(&rolling_into_the_bed), "{dead_ends:?}");
}

#[test]
fn a_stopped_search_keeps_what_it_has_and_claims_no_more() {
    let machine = machine("twin-turret");
    let formed = formed(&part("steps-24"), &machine.spec);
    let stopped_after = |steps: usize| {
        let asked = Cell::new(0);
        search(&machine.spec, &formed, &machine.scene(2.0), 1, || asked.replace(asked.get() + 1) >= steps)
    };
    assert!(matches!(stopped_after(5), Outcome::Stopped { proven, unproven: None } if proven.is_empty()));
    let has_program = |outcome: &Outcome| !matches!(outcome, Outcome::Stopped { unproven: None, .. });
    let first = (5..).map(|power| stopped_after(1 << power)).find(has_program);
    let Some(Outcome::Stopped { proven, unproven: Some(program) }) = first else {
        panic!("no early program")
    };
    assert!(proven.is_empty());
    assert_eq!(program.order().len(), 24);
}
