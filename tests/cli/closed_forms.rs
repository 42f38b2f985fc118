//! Parts that touch themselves.

use crate::support::{Folder, assert_mentions, part};

#[test]
fn frames_eyes_and_clips_plan_with_a_warning_for_each_stroke_that_rides_over() {
    for name in ["frame", "eyelet", "clip"] {
        let plan = Folder::new().verified_plan(&part(name), &[]);
        let warning = plan.message("rides-over");
        assert_mentions(&warning.text, &[&format!("of bend {}", warning.get("bend"))]);
        assert_eq!(plan.get("searched"), "order");
    }
}

#[test]
fn an_open_part_may_not_ride_over_itself() {
    // It ends 1 mm short of touching, and the spring-back of its last stroke takes it across.
    let folder = Folder::new();
    let points = "[[0, 3], [0, 50], [-80, 50], [-80, 0], [30, 0]]";
    folder.write(
        "open.json",
        format!(r#"{{"springback": {{"factor": 1.1}}, "radius": 3, "points": {points}}}"#),
    );
    let plan = folder.answer("open.json", &["--no-recovery", "--start=first", "--order=1,2,3"]);
    assert_eq!(plan.get("status"), "infeasible");
    assert!(plan.all("message").iter().any(|message| message.text.contains("hits itself")));
}

#[test]
fn a_bend_outside_the_loop_is_still_checked_against_the_wire() {
    // A closed eye at the tip, then a U whose spring-back swings the eye into the stock.
    let folder = Folder::new();
    let points = "[[38, 22], [38, 8], [10, 8], [10, 20], [90, 20], [90, 0], [0, 0]]";
    folder.write(
        "eye.json",
        format!(r#"{{"springback": {{"factor": 1.1}}, "radius": 3, "points": {points}}}"#),
    );
    let plan = folder.answer("eye.json", &["--no-recovery", "--start=first", "--order=1,2,3,4,5"]);
    assert_mentions(&plan.message("collision").text, &["hits itself", "bend 5"]);
}

#[test]
fn the_eyelets_eye_can_be_kept_together() {
    let folder = Folder::new();
    let inspection = folder.run(&["inspect", &part("eyelet"), "--together=1,2,3"]);
    assert_mentions(&inspection.stdout, &["240 candidate orders"]);
    let plan = folder.verified_plan(&part("eyelet"), &["--together=1,2,3", "--top=10"]);
    for order in plan.each("sequence", "order") {
        let in_eye: Vec<bool> = order.split(' ').map(|bend| ["1", "2", "3"].contains(&bend)).collect();
        assert!(in_eye.windows(3).any(|three| three == [true; 3]), "{order}");
    }
}

#[test]
fn a_closed_curve_is_opened_where_it_can_be_made() {
    let folder = Folder::new();
    folder.write("frame.obj", "v 0 0 0\nv 80 0 0\nv 80 50 0\nv 0 50 0\nl 1 2 3 4 1\n");
    // Opened in the middle of a side, the frame would strike the feeder on its way to the cutter.
    let in_the_middle = folder.answer("frame.obj", &["--open-at=40,0,0"]);
    assert_eq!(in_the_middle.get("status"), "infeasible");
    let plan = folder.verified_plan("frame.obj", &["--time-limit=600"]);
    assert_eq!(plan.all("joint").len(), 4);
    assert!(plan.codes("warning").contains(&"opened"));
}

#[test]
fn an_opening_with_a_plain_program_beats_one_that_needs_recovery() {
    let folder = Folder::new();
    folder.write("frame.obj", "v 0 0 0\nv 80 0 0\nv 80 50 0\nv 0 50 0\nl 1 2 3 4 1\n");
    let in_the_middle = folder.plan("frame.obj", &["--trim=80", "--open-at=40,0,0"]);
    assert_eq!(in_the_middle.first("sequence").get("recovery"), "trim");
    let plan = folder.verified_plan("frame.obj", &["--trim=80", "--time-limit=600"]);
    assert_eq!(plan.first("sequence").optional("recovery"), None);
}

#[test]
fn a_ring_is_struck_until_its_ends_meet() {
    let folder = Folder::new();
    folder.write("ring.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99"><circle cx="50" cy="50" r="100" fill="none" stroke="black"/></svg>"#);
    let plan = folder.verified_plan("ring.svg", &["--trim=120", "--time-limit=600"]);
    let turned: f64 = plan.all("bend").iter().map(|stroke| stroke.number("angle").abs()).sum();
    crate::support::assert_near(turned, 360.0, 1e-3);
}

#[test]
fn a_d_ring_has_its_sharp_corners_rounded_into_the_arc() {
    let folder = Folder::new();
    let path = r#"<path d="M 10 50 A 30 30 0 0 1 70 50 L 12 50" fill="none" stroke="black"/>"#;
    folder.write("d.svg", format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99">{path}</svg>"#));
    let plan = folder.verified_plan("d.svg", &["--trim=80"]);
    // A right angle loses 1.24 mm on a radius of 3 mm, of which the best fit shares some out.
    assert!((0.6..1.6).contains(&plan.first("sequence").number("deviation")));
}
