mod exhaustive;

use std::cell::Cell;
use std::collections::BTreeMap;

use bendplan_formats::machine::{Range, Rolls};

use bendplan_formats::sequence::Objective;
use rand::seq::SliceRandom;

use super::stage::Stage;
use super::transit::Transit;
use super::*;
use crate::collision::Hit;
use crate::job::LoadedMachine;
use crate::machine::{Axis, Pose};
use crate::program::Move;
use crate::testing::*;
use crate::wire::Wire;

fn solve_until(
    wire: &Wire,
    machine: &LoadedMachine,
    rules: &Rules,
    top: usize,
    stop: impl Fn() -> bool,
) -> Outcome {
    let (shop, formed) = (&shop(&machine.spec), &formed(wire, &machine.spec));
    search(&Problem { shop, formed, rules, collider: &machine.scene(2.0), top }, |_| stop())
}

fn solve(wire: &Wire, machine: &LoadedMachine, top: usize) -> Verdict {
    solve_until(wire, machine, &Rules::none(wire.bends.len()), top, || false).verdict
}

fn order_of(program: &Program) -> Vec<usize> {
    program.operations.iter().filter_map(|operation| Some(operation.bend?.0)).collect()
}

/// The ranked orders with their costs; none if there is no sequence.
fn ranking_under(wire: &Wire, machine: &LoadedMachine, rules: &Rules, top: usize) -> Vec<(Vec<usize>, f64)> {
    match solve_until(wire, machine, rules, top, || false).verdict {
        Verdict::Optimal(programs) => programs.iter().map(|p| (order_of(p), p.cost(&machine.spec))).collect(),
        Verdict::Infeasible(dead_ends) => {
            assert!(dead_ends.iter().all(|dead_end| !dead_end.blockers.is_empty()));
            Vec::new()
        }
        other => panic!("nothing asked it to stop: {other:?}"),
    }
}

fn ranking(wire: &Wire, machine: &LoadedMachine, top: usize) -> Vec<(Vec<usize>, f64)> {
    ranking_under(wire, machine, &Rules::none(wire.bends.len()), top)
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
    let Verdict::Optimal(programs) = solve(&wire(&corners, 3.0), &machine, 10) else { panic!("no sequence") };
    assert_eq!(programs.len(), 2);
    for operation in programs.iter().flat_map(|program| &program.operations) {
        let strokes = operation.moves.iter().filter(|step| matches!(step, Move::Stroke(_))).count();
        assert_eq!(strokes, operation.bend.map_or(0, |(bend, _)| bend + 1));
    }
}

#[test]
fn no_sequence_names_the_bend_the_move_and_the_body() {
    let machine = machine("desktop-one-way");
    let Verdict::Infeasible(dead_ends) = solve(&part("bed-1"), &machine, 1) else { panic!("not infeasible") };
    let bed = machine.spec.bodies.iter().position(|body| body.name == "bed").unwrap();
    let rolling_into_the_bed = Blocker { bend: Some(0), cause: Cause::Travel(Axis::Roll, Hit::Body(bed)) };
    assert!(dead_ends[1].blockers.contains(&rolling_into_the_bed), "{dead_ends:?}");
}

#[test]
fn a_stopped_search_keeps_what_it_has_and_claims_no_more() {
    let (machine, wire) = (machine("twin-turret"), part("steps-24"));
    let stopped_after = |steps: usize| {
        let asked = Cell::new(0);
        solve_until(&wire, &machine, &Rules::none(24), 1, || asked.replace(asked.get() + 1) >= steps).verdict
    };
    assert!(matches!(stopped_after(5), Verdict::Unknown));
    let first =
        (5..).map(|power| stopped_after(1 << power)).find(|verdict| !matches!(verdict, Verdict::Unknown));
    let Some(Verdict::Unproven(program, bound)) = first else { panic!("no early program") };
    let optimum = ranking(&wire, &machine, 1)[0].1;
    assert!(24.4 < bound && bound <= optimum && optimum <= program.cost(&machine.spec) + 1e-9);
}

#[test]
fn constraints_leave_exactly_the_orders_that_obey_them() {
    let machine = machine("twin-turret");
    let mut removed = 0;
    for seed in 0..40 {
        let random = &mut random(seed);
        let wire = wire(&random_points(random, 5), 3.0);
        let mut bends: Vec<usize> = (0..5).collect();
        bends.shuffle(random);
        let mut rules = Rules { groups: vec![bends[1..3].to_vec()], ..Rules::none(5) };
        rules.later[bends[0]].push(bends[2]);
        let all = ranking(&wire, &machine, 1000);
        let obeys = |(order, _): &&(Vec<usize>, f64)| {
            let turn = |bend: usize| order.iter().position(|&other| other == bend).unwrap();
            turn(bends[0]) < turn(bends[2]) && turn(bends[1]).abs_diff(turn(bends[2])) == 1
        };
        let wanted: BTreeMap<_, _> = all.iter().filter(obeys).cloned().collect();
        let found = ranking_under(&wire, &machine, &rules, 1000);
        assert_eq!(found.len(), wanted.len(), "seed {seed}");
        found.iter().for_each(|(order, cost)| assert_near(*cost, wanted[order], 1e-7));
        removed += all.len() - found.len();
    }
    assert!(removed > 50, "{removed}");
}

#[test]
fn the_papers_rule_gives_the_papers_counts() {
    assert_eq!(candidate_orders(&part("hook"), &[]), 120.0);
    assert_eq!(candidate_orders(&part("eight-bend"), &[]), 40_320.0);
    // The file has the three joints of the eye as separate corners.
    assert_eq!(candidate_orders(&part("eyelet"), &[vec![0, 1, 2]]), 240.0);
}

/// The true least cost of all that comes before `node`'s first stroke, with every check made.
fn cheapest_way_to(graph: &mut Graph<impl Collider>, node: usize, known: &mut BTreeMap<usize, f64>) -> f64 {
    if let Some(&cost) = known.get(&node) {
        return cost;
    }
    let (stage, to) = (graph.stage_before(node), graph.nodes[node].first_pose());
    let mut departures = Vec::new();
    if graph.stages[stage].count() == 0 {
        departures.push((Pose::home(graph.machine, to.spin), 0.0));
    }
    for earlier in graph.arrivals(stage) {
        if graph.check_strokes(earlier).is_ok() {
            let cost = cheapest_way_to(graph, earlier, known) + graph.nodes[earlier].cost;
            departures.push((graph.nodes[earlier].last_pose(), cost));
        }
    }
    let mut least = f64::INFINITY;
    for (from, cost) in departures {
        for transit in Transit::between(graph.machine, from, to) {
            let total = cost + transit.cost(&graph.tariff);
            if total < least
                && transit.is_possible(graph.machine)
                && graph.route(stage, from, transit).is_ok()
            {
                least = total;
            }
        }
    }
    known.insert(node, least);
    least
}

#[test]
fn no_estimate_exceeds_the_true_remaining_cost() {
    let machines = machines();
    let (mut exact, mut loose) = (0, 0);
    for seed in 0..72 {
        let machine = &machines[seed % machines.len()];
        let radius = if seed % 5 == 0 { 3.9 } else { 3.0 };
        let Ok(wire) = try_wire(&random_points(&mut random(seed as u64), 4), radius) else { continue };
        let objective = if seed / 6 % 2 == 0 { Objective::Cost } else { Objective::Time };
        let (shop, formed, rules) =
            (&shop(&machine.spec), &formed(&wire, &machine.spec), &Rules { objective, ..Rules::none(4) });
        let collider = &machine.scene(2.0);
        let mut graph = Graph::new(&Problem { shop, formed, rules, collider, top: 1 }, Scope::default());
        let mut known = BTreeMap::new();
        for (blank, spin) in [(0, 0), (0, 180), (1, 0), (1, 180)] {
            let finished = graph.stage_id(Stage::finished(blank, spin, 4));
            graph.arrivals(finished).for_each(|node| _ = cheapest_way_to(&mut graph, node, &mut known));
        }
        for (node, cost) in known.into_iter().filter(|(_, cost)| cost.is_finite()) {
            let estimate = graph.nodes[node].estimate;
            assert!(estimate <= cost + 1e-9, "seed {seed}: {estimate} against {cost}");
            *(if estimate > cost - 1e-9 { &mut exact } else { &mut loose }) += 1;
        }
    }
    assert!(exact > 200 && loose > 200, "{exact} {loose}");
}

#[test]
fn the_relaxation_never_rules_out_a_part_that_recovery_can_make() {
    let machines = machines();
    let (mut ruled_out, mut recovered) = (0, 0);
    for seed in 0..300 {
        let machine = &machines[seed % machines.len()];
        let wire = wire(&random_points(&mut random(5000 + seed as u64), 5), 3.0);
        if !ranking(&wire, machine, 1).is_empty() {
            continue;
        }
        let (shop, formed, rules) = (&shop(&machine.spec), &formed(&wire, &machine.spec), &Rules::none(5));
        let problem = Problem { shop, formed, rules, collider: &machine.scene(2.0), top: 1 };
        let scope = Scope { widest: Some(Recovery::StartRoll), ..Scope::default() };
        let may = matches!(
            relaxed::strokes(&problem, scope, &mut Progress::default(), &mut |_| false).unwrap(),
            Strokes::Possible
        );
        let does = matches!(
            attempt(&problem, scope, Progress::default(), &mut |_| false).0.verdict,
            Verdict::Optimal(_)
        );
        assert!(may || !does, "seed {seed}");
        (ruled_out, recovered) = (ruled_out + usize::from(!may), recovered + usize::from(does));
    }
    assert!(ruled_out >= 5 && recovered >= 3, "{ruled_out} {recovered}");
}

#[test]
fn sweeps_improve_on_the_first_program_and_never_pass_the_optimum() {
    let (machine, wire) = (machine("twin-turret"), part("steps-12"));
    let (shop, formed, rules) = (&shop(&machine.spec), &formed(&wire, &machine.spec), &Rules::none(12));
    let collider = &machine.scene(2.0);
    let mut graph = Graph::new(&Problem { shop, formed, rules, collider, top: 1 }, Scope::default());
    let (mut dive, mut costs) = (Engine::new(&mut graph, Strategy::Deepest, 1), Vec::new());
    loop {
        match dive.step(&mut graph) {
            Step::Found(program) => costs.push(program.cost(&machine.spec)),
            Step::Going => {}
            Step::Exhausted => break,
        }
    }
    assert!(costs.len() > 1 && costs.iter().rev().is_sorted(), "{costs:?}");
    assert_near(costs[costs.len() - 1], ranking(&wire, &machine, 1)[0].1, 0.01);
}
