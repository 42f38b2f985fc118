//! The conflict and the remedies of a part with no sequence.

use crate::support::{Element, Folder, assert_mentions, part};

/// So that a slow computer gives the same answers.
const NO_HURRY: &str = "--time-limit=600";

/// A bender that cannot roll, in a guard 60 mm wide.
const BOXED: &str = "format = 1
name = 'boxed'
wire_diameter = [1, 3]
clearance = 0.3
feed = { guide = 3, cutter = 3, speed = 60 }
roll = { moves = 'wire', range = [0, 0], speed = 90 }
tool = [{ name = 'pin', reach = 4, formers = [2], range = [-135, 135], grip = 14, speed = 120 }]
body = [{ name = 'guard', mount = 'frame', box = { min = [-500, -30, -30], max = [500, 30, 30] } }]";

#[track_caller]
fn remedy<'a>(plan: &'a Element, kind: &str) -> &'a Element {
    let remedies = plan.all("remedy");
    remedies
        .iter()
        .find(|remedy| remedy.get("kind") == kind)
        .unwrap_or_else(|| panic!("no {kind}: {remedies:?}"))
}

#[test]
fn a_butted_frame_strikes_the_feeder_and_plans_with_just_enough_trim() {
    let (folder, frame) = (Folder::new(), part("butt-frame"));
    let run = folder.run(&["plan", &frame, NO_HURRY, "-o", "frame.xml"]);
    assert_mentions(
        &run.stderr,
        &["no sequence: bends 1 to 4 conflict", "`feeder`", "\n  try: ", "--trim 34"],
    );
    let plan = folder.xml("frame.xml");
    let conflict = ["bends", "minimal", "code", "body", "move"].map(|key| plan.first("conflict").get(key));
    assert_eq!(conflict, ["1 2 3 4", "smallest", "collision", "feeder", "feed"]);
    // The frame reaches 41 mm behind the cut and keeps 0.5 mm from the feeder, which is 8 mm from the cutter.
    assert_eq!(remedy(&plan, "trim").each("change", "trim"), ["34"]);
    folder.verified_plan(&frame, &["--trim=34", NO_HURRY]);
    assert_eq!(folder.answer(&frame, &["--trim=33", "--no-remedies"]).get("status"), "infeasible");
    assert_eq!(folder.answer(&frame, &[NO_HURRY, "--threads=1"]), plan);
}

#[test]
fn a_leg_that_swings_into_a_guard_is_shortened_to_the_longest_that_fits() {
    let folder = Folder::new();
    folder.write("m.toml", BOXED);
    folder.write("elbow.csv", "x,y\n0,0\n60,0\n60,40\n");
    let plan = folder.answer("elbow.csv", &["--machine=m.toml", NO_HURRY]);
    assert_eq!(["bends", "body", "move"].map(|key| plan.first("conflict").get(key)), ["1", "guard", "bend"]);
    // The wire's surface must stay within 29.7 mm of the feed axis, and 40 mm at 45 degrees reach 28.3 mm.
    let shorter = remedy(&plan, "shorten");
    assert_eq!(["leg", "length"].map(|key| shorter.first("change").get(key)), ["2", "28"]);
    assert_mentions(shorter.get("text"), &["the leg after bend 1 from 40 to at most 28 mm"]);
    assert!((43.0..=45.0).contains(&remedy(&plan, "open").first("change").number("angle")));
    assert!(plan.each("change", "machine").contains(&"twin-turret"));
}

#[test]
fn a_u_is_opened_with_its_straights_kept() {
    let (folder, flags) = (Folder::new(), ["--no-recovery", "--material=music-wire", NO_HURRY]);
    folder.write("u.json", r#"{"radius": 12, "points": [[0, 0], [50, 0], [50, 24], [0, 24]]}"#);
    let plan = folder.answer("u.json", &flags);
    assert_eq!(remedy(&plan, "constraint").each("change", "drop"), ["recovery"]);
    let status_at = |angle: f64| {
        folder.write("opened.csv", format!("length,rotation,angle,radius\n38,0,{angle},12\n38,0,0,0\n"));
        folder.answer("opened.csv", &flags).get("status").to_owned()
    };
    let angle = remedy(&plan, "open").first("change").number("angle");
    assert_eq!([status_at(angle), status_at(angle + 1.0)], ["ok", "infeasible"]);
}

#[test]
fn only_the_constraints_that_are_in_the_way_are_to_be_dropped() {
    let folder = Folder::new();
    folder.write("crank.csv", "x,y,z\n0,40,0\n0,0,0\n50,0,0\n50,0,30\n");
    let flags = ["--start=first", "--order=2,1", "--tool=1=outer", NO_HURRY];
    let plan = folder.answer("crank.csv", &flags);
    assert_eq!((plan.first("conflict").get("bends"), plan.first("conflict").optional("move")), ("1 2", None));
    assert_eq!(plan.each("change", "drop"), ["order", "start"]);

    // The pair asks for the same as the order, so that neither can go alone.
    let plan = folder.answer(
        &part("eight-bend"),
        &[
            "--order=1,2,3,4,5,6,7,8",
            "--before=1,2",
            "--before=2,3",
            "--before=3,4",
            "--before=4,5",
            "--before=5,6",
            "--before=6,7",
            "--before=7,8",
            "--together=1,2,3,4,5,6,7,8",
            NO_HURRY,
        ],
    );
    assert_eq!(remedy(&plan, "combined").each("change", "drop"), ["order", "before"]);
}

#[test]
fn changes_are_combined_when_none_is_enough() {
    let folder = Folder::new();
    folder.write("m.toml", BOXED);
    // Whichever end leads, both the end leg and the middle one come to stand across the feed axis.
    folder.write("z.csv", "x,y\n0,0\n0,40\n50,40\n50,80\n");
    let plan = folder.answer("z.csv", &["--machine=m.toml", NO_HURRY]);
    assert!(plan.each("remedy", "kind").iter().all(|kind| ["combined", "machine"].contains(kind)));
    let mut legs = [40.0, 50.0, 40.0];
    let changes = remedy(&plan, "combined").all("change");
    assert_eq!(changes.len(), 2);
    for change in changes {
        legs[change.number("leg") as usize - 1] = change.number("length");
    }
    let [lead, middle, tail] = legs;
    folder.write("z.csv", format!("x,y\n0,0\n0,{lead}\n{middle},{lead}\n{middle},{}\n", lead + tail));
    folder.verified_plan("z.csv", &["--machine=m.toml"]);
}

#[test]
fn a_redesign_is_combined_with_a_dropped_constraint() {
    let folder = Folder::new();
    folder.write("m.toml", BOXED.replace("range = [0, 0], ", ""));
    // No drawing lets a bend be made behind a change of plane, and neither end leg stays inside the guard.
    let crank = |[lead, tail]: [&str; 2]| format!("x,y,z\n0,{lead},0\n0,0,0\n20,0,0\n20,0,{tail}\n");
    folder.write("crank.csv", crank(["60", "70"]));
    let plan = folder.answer("crank.csv", &["--machine=m.toml", "--start=first", "--order=2,1", NO_HURRY]);
    let both = remedy(&plan, "combined");
    assert_eq!((both.each("change", "leg"), both.each("change", "drop")), (vec!["1"], vec!["order"]));
    folder.write("crank.csv", crank([both.first("change").get("length"), "70"]));
    folder.verified_plan("crank.csv", &["--machine=m.toml", "--start=first"]);
}

#[test]
fn the_search_can_be_left_out_and_a_solved_part_has_none() {
    let (folder, frame) = (Folder::new(), part("butt-frame"));
    let bare = folder.answer(&frame, &["--no-remedies"]);
    assert_eq!((bare.get("status"), bare.message("collision").get("body")), ("infeasible", "feeder"));
    for plan in [bare, folder.plan(&part("hook"), &[])] {
        assert!(plan.all("conflict").is_empty() && plan.all("remedy").is_empty());
    }
}

#[cfg(unix)]
#[test]
fn an_agent_gives_its_clients_the_conflict_and_the_remedies() {
    use serde_json::{Value, json};

    let folder = Folder::new();
    let _agent = folder.watch(&["in"]);
    let run = folder.run(&["submit", "--folder=in", "--json", NO_HURRY, &part("butt-frame")]);
    assert_mentions(&run.stderr, &["bends 1 to 4 conflict", "\n  try: ", "--trim 34"]);
    let mut result: Value = serde_json::from_str(&run.stdout).unwrap();
    for prose in ["/conflict/text", "/remedies/0/text"] {
        assert!(result.pointer_mut(prose).unwrap().take().is_string());
    }
    let conflict = json!({
        "bends": [1, 2, 3, 4], "minimal": "smallest", "code": "collision", "body": "feeder", "move": "feed", "text": null,
    });
    let trim = json!({ "kind": "trim", "bends": [], "text": null, "changes": [{ "trim": 34.0 }] });
    assert_eq!((&result["conflict"], &result["remedies"][0]), (&conflict, &trim));
}
