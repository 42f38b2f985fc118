//! Drawn radii against those of the formers: 3 and 12 mm for the default wire and machine.

use crate::support::{Element, Folder, assert_mentions, assert_near, elbow_json};

fn elbow_of_radius(radius: f64) -> Folder {
    let folder = Folder::new();
    folder.write("elbow.json", elbow_json(&format!(r#""radius": {radius},"#)));
    folder
}

/// In a right angle, the middle of the arc moves by (sqrt 2 - 1) times the change of radius.
#[track_caller]
fn assert_bent_to(plan: &Element, radius: f64, drawn: f64) {
    assert_eq!(plan.first("bend").number("radius"), radius);
    let deviation = (radius - drawn).abs() * (std::f64::consts::SQRT_2 - 1.0);
    assert_near(plan.first("sequence").number("deviation"), deviation, 0.02 * deviation);
}

#[test]
fn a_radius_that_no_former_gives_is_struck_until_the_tolerance_allows_one_stroke() {
    let folder = elbow_of_radius(6.0);
    assert_eq!(folder.plan("elbow.json", &["--tolerance=1.2"]).all("bend").len(), 2);
    let refusal = folder.refusal("elbow.json", &["--type", "1=flexion"], "cannot-form");
    assert_mentions(&refusal, &["elbow.json", "bend 1", "6.000 mm", "3.000 or 12.000", "--tolerance"]);
    assert_bent_to(&folder.plan("elbow.json", &["--tolerance=1.3"]), 3.0, 6.0);
}

#[test]
fn a_radius_near_a_formers_is_bent_on_it() {
    for (drawn, made) in [(3.0, 3.0), (3.5, 3.0), (11.5, 12.0)] {
        let plan = elbow_of_radius(drawn).plan("elbow.json", &[]);
        assert_bent_to(&plan, made, drawn);
        assert!(!plan.codes("warning").contains(&"radius-enlarged"));
    }
}

#[test]
fn a_radius_below_the_smallest_formers_is_enlarged_with_a_warning() {
    let plan = elbow_of_radius(1.0).plan("elbow.json", &[]);
    assert_bent_to(&plan, 3.0, 1.0);
    assert_mentions(&plan.message("radius-enlarged").text, &["bend 1", "1.000", "3.000"]);
}

#[test]
fn a_sharp_corner_takes_the_smallest_former_for_its_wire_and_keeps_its_place() {
    let plan = elbow_of_radius(0.0).plan("elbow.json", &["--diameter=4"]);
    assert_bent_to(&plan, 4.0, 0.0);
    assert_eq!((plan.first("part").number("lead"), plan.first("joint").number("a")), (60.0, 40.0));
}

#[test]
fn an_acute_sharp_corner_warns_of_the_point_that_it_loses() {
    let folder = Folder::new();
    folder.write("v.csv", "x,y\n0,0\n100,0\n13.39746,50\n");
    // 3 mm on 150 degrees: 3 / cos 75 - 3.
    assert_mentions(&folder.plan("v.csv", &[]).message("corner-cut-off").text, &["bend 1", "8.6 mm"]);
}

#[test]
fn a_part_that_comes_out_beyond_the_tolerance_gets_a_warning() {
    let folder = Folder::new();
    folder.write("sharp.json", crate::support::elbow_json(""));
    folder.write("tight.json", crate::support::elbow_json(r#""radius": 1,"#));
    // On a radius of 3 mm, a right angle is 1.24 mm from a sharp one, and 0.83 mm from one of 1 mm.
    for (part, flags, is_warned) in [
        ("sharp.json", &[][..], false),
        ("sharp.json", &["--tolerance=0.5"], true),
        ("sharp.json", &["--tolerance=1.5"], false),
        ("tight.json", &[], true),
    ] {
        let plan = folder.plan(part, flags);
        assert_eq!(plan.codes("warning").contains(&"beyond-tolerance"), is_warned, "{part} {flags:?}");
    }
}
