//! Large radii, by each of the five bend types.

use std::f64::consts::FRAC_PI_2;

use crate::support::{Folder, assert_mentions, assert_near, repository};

fn five_types() -> String {
    format!("--machine={}", repository("fixtures/machines/five-types"))
}

fn elbow(radius: f64) -> Folder {
    let folder = Folder::new();
    let part = format!(r#"{{"radius": {radius}, "points": [[0, 0], [300, 0], [300, 320]]}}"#);
    folder.write("elbow.json", part);
    folder
}

#[test]
fn the_planner_picks_the_type_by_radius_and_keeps_the_strokes() {
    for (radius, kind) in [
        (12.0, "flexion"),
        (8.0, "strike"),
        (20.0, "edge"),
        (28.0, "generated"),
        (100.0, "interpolated"),
        (280.0, "strike"),
    ] {
        let plan = elbow(radius).verified_plan("elbow.json", &[&five_types()]);
        assert_eq!(plan.each("operation", "type"), [kind, "cut"], "{radius}");
        assert_near(plan.all("bend").iter().map(|stroke| stroke.number("angle").abs()).sum(), 90.0, 1e-3);
        assert_eq!(plan.all("profile").len(), usize::from(matches!(kind, "generated" | "interpolated")));
        assert_eq!(plan.each("joint", "bend"), vec!["1"; plan.all("bend").len()]);
        assert!(plan.first("sequence").number("deviation") <= 0.25);
    }
}

#[test]
fn a_finer_tolerance_takes_more_strokes() {
    let folder = elbow(100.0);
    let strokes = |tolerance| folder.verified_plan("elbow.json", &[tolerance]).all("bend").len();
    // A polygon that strays 0.25 mm to each side of a circle of 88 mm has 12 degrees to a side.
    assert!((8..=10).contains(&strokes("--tolerance=0.25")));
    assert!((16..=19).contains(&strokes("--tolerance=0.0625")));
}

#[test]
fn a_profile_feeds_the_arcs_length_and_allows_for_spring_back() {
    let folder = elbow(100.0);
    let arm = |material| {
        let plan = folder.verified_plan("elbow.json", &[&five_types(), material]);
        let points = plan.all("point");
        assert_near(points[3].number("feed") - points[0].number("feed"), 100.0 * FRAC_PI_2, 1e-4);
        assert_eq!([0, 3].map(|end| points[end].number("arm")), [0.0; 2]);
        assert_eq!(plan.first("operation").children.last().unwrap().get("to"), points[3].get("feed"));
        points[1].number("arm").abs()
    };
    assert!(arm("--material=music-wire") > 1.5 * arm("--material=mild-steel"));
}

#[test]
fn a_generated_curve_keeps_its_arm_on_the_wire_between_arcs() {
    let folder = Folder::new();
    folder
        .write("scroll.json", r#"{"radius": [80, 40], "points": [[0, 0], [100, 0], [100, 120], [40, 120]]}"#);
    let plan = folder.verified_plan("scroll.json", &[&five_types()]);
    assert_eq!(plan.each("operation", "type"), ["generated", "generated", "cut"]);
    let resting: Vec<bool> = plan.each("point", "arm").iter().map(|&arm| arm == "0").collect();
    assert_eq!(resting, [true, false, false, false, false, false, false, true]);
    // Through the junction, the arm and the feed move together.
    let [feeds, arms] =
        ["feed", "arm"].map(|axis| [2, 3, 5].map(|point| plan.all("point")[point].number(axis)));
    assert_near(feeds[2] - feeds[0], 2.0, 1e-4);
    assert_near(arms[1], arms[0].midpoint(arms[2]), 1e-4);
    assert!((arms[2] - arms[0]).abs() > 1.0);
}

#[test]
fn the_pushing_motion_is_checked_apart_from_the_strokes() {
    let folder = elbow(100.0);
    let machine = folder.text(&repository("fixtures/machines/five-types/machine.toml"));
    // Strokes turn the arm away with the wire, while a push drives the arc past it.
    let guard = "[[body]]\nname = 'guard'\nmount = 'arm'\ntool = 'outer'\nbox = { min = [60, 30, -5], max = [110, 110, 5] }";
    folder.write(
        "m.toml",
        format!("{}{guard}", machine.replace("../../../", &repository("").replace('\\', "/"))),
    );
    let flags = ["--machine=m.toml", "--start=first", "--tool=1=outer"];
    let forced = folder.answer("elbow.json", &[&flags[..], &["--type=1=interpolated"]].concat());
    assert_eq!(forced.message("collision").get("body"), "guard");
}

#[test]
fn the_operator_overrides_the_type() {
    let folder = elbow(100.0);
    for kind in ["strike", "generated"] {
        let plan = folder.verified_plan("elbow.json", &[&five_types(), &format!("--type=1={kind}")]);
        assert_eq!(plan.first("operation").get("type"), kind);
    }
    let refusal = folder.refusal("elbow.json", &[&five_types(), "--type=1=edge"], "cannot-form");
    assert_mentions(&refusal, &["bend 1", "edge", "100.000 mm"]);
}

#[test]
fn a_tool_must_say_what_its_types_need() {
    let folder = elbow(100.0);
    let machine = folder.text(&repository("fixtures/machines/five-types/machine.toml"));
    for (from, to, named) in
        [("lever = 10.0", "", "`lever`"), ("tool = \"edge\"", "tool = \"inner\"", "bodies of its own")]
    {
        folder.write("m.toml", machine.replace(from, to));
        assert_mentions(
            &folder.refusal("elbow.json", &["--machine=m.toml"], "bad-machine"),
            &[named, "line "],
        );
    }
}

#[test]
fn a_pushed_arc_needs_no_straight_beside_it() {
    for points in ["[[0, 0], [50, 0], [50, 90]]", "[[0, 0], [80, 0], [80, 100], [160, 100]]"] {
        let folder = Folder::new();
        folder.write("curve.json", format!(r#"{{"radius": 50, "points": {points}}}"#));
        let plan = folder.verified_plan("curve.json", &[&five_types(), "--start=first"]);
        assert_eq!(plan.all("profile").len(), plan.all("operation").len() - 1);
    }
}
