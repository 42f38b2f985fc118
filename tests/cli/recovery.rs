//! Parts that have no program with the order search's moves alone.

use crate::support::{Element, Folder, assert_near, part};

const MACHINE: &str = "format = 1
name = 'mine'
wire_diameter = [1, 4]
clearance = 0.5
feed = { guide = 3, cutter = 3, speed = 60 }
tool = [{ name = 'pin', reach = 4, formers = [2], range = [-135, 135], grip = 14, speed = 120 }]
";

#[track_caller]
fn recovered(folder: &Folder, part: &str, flags: &[&str], recovery: &str, searched: &str) -> Element {
    let plain = folder.answer(part, &[flags, &["--no-recovery"]].concat());
    assert_eq!((plain.get("status"), plain.get("searched")), ("infeasible", "order"));
    let plan = folder.verified_plan(part, flags);
    assert_eq!((plan.first("sequence").get("recovery"), plan.get("searched")), (recovery, searched));
    assert!(plan.each("operation", "recovery").contains(&recovery));
    plan
}

#[test]
fn the_reference_parts_over_feed() {
    for row in include_str!("../../fixtures/parts/recovery.tsv").lines().skip(1) {
        let (name, machine) = row.split_once('\t').unwrap();
        let flags = ["--machine", machine];
        recovered(&Folder::new(), &part(name), &flags, "over-feed", "order over-feed");
        let forwards_only = Folder::new().answer(&part(name), &[&flags[..], &["--no-retract"]].concat());
        assert_eq!(forwards_only.get("status"), "infeasible");
    }
}

#[test]
fn a_leg_is_rolled_upright_to_pass_between_two_posts() {
    let folder = Folder::new();
    let post = |y: f64| {
        format!(
            "{{ name = 'post {y}', mount = 'frame', box = {{ min = [60, {}, -20], max = [64, {}, 20] }} }}",
            y - 2.0,
            y + 2.0
        )
    };
    let roll = "roll = { moves = 'wire', speed = 90 }";
    folder.write("m.toml", format!("{MACHINE}{roll}\nbody = [{}, {}]", post(20.0), post(-20.0)));
    folder.write("z.csv", "x,y\n0,40\n0,0\n100,0\n130,5\n");
    let plan = recovered(&folder, "z.csv", &["--machine=m.toml"], "park", "order over-feed park");
    assert_eq!(plan.all("roll").len(), 2);
}

#[test]
fn a_short_roll_range_is_shared_by_starting_off_centre() {
    let folder = Folder::new();
    folder.write("m.toml", format!("{MACHINE}roll = {{ moves = 'head', range = [-50, 50], speed = 90 }}"));
    folder.write("crank.csv", "x,y,z\n0,40,0\n0,0,0\n50,0,0\n50,0,30\n");
    let plan = recovered(
        &folder,
        "crank.csv",
        &["--machine=m.toml"],
        "start-roll",
        "order over-feed park start-roll",
    );
    assert_eq!(plan.all("roll").iter().map(|roll| roll.number("to").abs()).collect::<Vec<_>>(), [45.0; 2]);
}

#[test]
fn a_u_whose_spring_back_would_cross_the_stock_is_made_in_two_stages() {
    let folder = Folder::new();
    folder.write(
        "u.json",
        r#"{"material": "music-wire", "radius": 12, "points": [[0, 0], [50, 0], [50, 24], [0, 24]]}"#,
    );
    let plan = recovered(&folder, "u.json", &[], "two-stage", "order over-feed park start-roll two-stage");
    assert_eq!((plan.each("operation", "bend"), plan.first("sequence").get("order")), (vec!["1", "1"], "1"));
}

#[test]
fn another_bend_can_come_between_the_two_stages() {
    let folder = Folder::new();
    let points = "[[0, 0, 0], [23.217699, 0, 0], [48.775331, 55.735432, 0], [26.959589, 65.739099, 0], \
                  [10.217102, 29.227514, 0], [-29.454514, 62.898262, 0]]";
    folder.write(
        "s.json",
        format!(r#"{{"material": "music-wire", "radius": [3, 12, 12, 3], "points": {points}}}"#),
    );
    let plan = recovered(&folder, "s.json", &[], "two-stage", "order over-feed park start-roll two-stage");
    assert_eq!(
        (plan.each("operation", "bend"), plan.first("sequence").get("order")),
        (vec!["1", "2", "3", "2"], "1 3 2")
    );
}

#[test]
fn wire_is_added_for_trimming_only_if_allowed_and_no_more_than_needed() {
    let (folder, frame) = (Folder::new(), part("butt-frame"));
    let exact = folder.answer(&frame, &[]);
    assert_eq!(
        (exact.get("status"), exact.get("searched")),
        ("infeasible", "order over-feed park start-roll two-stage")
    );
    assert_eq!(exact.message("collision").get("body"), "feeder");
    assert!(folder.answer(&frame, &["--trim=20"]).get("searched").ends_with("trim"));

    let plan = folder.verified_plan(&frame, &["--trim=80"]);
    let sequence = plan.first("sequence");
    // The frame reaches 40 mm behind the cut, and the cutter is 8 mm from the feeder.
    assert_eq!((sequence.get("recovery"), sequence.number("trimTail")), ("trim", 40.0));
    assert_near(
        sequence.number("cutLength"),
        260.0 - 4.0 * 3.0 * (2.0 - std::f64::consts::FRAC_PI_2) + 40.0,
        1e-4,
    );
}

#[test]
fn a_plain_program_keeps_priority() {
    let folder = Folder::new();
    let [with, without] =
        [&["--trim=50"], &["--no-recovery"]].map(|flags| folder.plan(&part("z-loop-2"), flags));
    assert_eq!(with, without);
}
