//! The operator's constraints, as flags and in the sidecar.

use crate::support::{Element, Folder, assert_mentions, assert_near, bytes, part};

fn hook(flags: &[&str]) -> Element {
    Folder::new().plan(&part("hook"), flags)
}

#[test]
fn order_end_and_tool_are_obeyed() {
    let fixed = hook(&["--order=1,2,3,5,4"]);
    assert_eq!(fixed.first("sequence").get("order"), "1 2 3 5 4");
    assert!(fixed.first("sequence").number("cost") > hook(&[]).first("sequence").number("cost"));
    assert_eq!(
        Folder::new().plan(&part("bracket"), &["--start=first"]).first("sequence").get("start"),
        "first"
    );
    assert_eq!(hook(&["--tool=3=outer", "--order=1,2,3,4,5"]).each("bend", "tool")[2], "outer");
    for order in hook(&["--before=5,3", "--top=5"]).each("sequence", "order") {
        assert!(order.find('5') < order.find('3'), "{order}");
    }
}

#[test]
fn the_sidecar_says_what_the_flags_say_and_gives_way_to_them() {
    let folder = Folder::new();
    folder.write("hook.json", bytes(&part("hook")));
    let flags =
        ["--before=5,4", "--start=first", "--weights=1,0,0.5", "--tool=2=outer", "--correct-angle=2=1.5"];
    let by_flags = folder.plan("hook.json", &flags);
    let sidecar = "before = [[5, 4]]\nstart = 'first'\nweights = { feed = 1, roll = 0, turret = 0.5 }\n[bend.2]\ntool = 'outer'\nangle = 1.5";
    folder.write("hook.json.toml", sidecar);
    assert_eq!(folder.plan("hook.json", &[]), by_flags);
    let overridden = folder.plan("hook.json", &["--tool=2=inner"]);
    let second = overridden
        .all("operation")
        .into_iter()
        .find(|operation| operation.optional("bend") == Some("2"))
        .unwrap();
    assert_eq!(second.first("bend").get("tool"), "inner");
    assert_near(second.first("bend").number("executed").abs(), 91.5, 1e-4);
}

#[test]
fn without_retraction_the_feed_only_rises() {
    let folder = Folder::new();
    let feeds = |plan: &Element| plan.all("feed").iter().map(|feed| feed.number("to")).collect::<Vec<_>>();
    assert!(!feeds(&folder.plan(&part("eight-bend"), &[])).is_sorted());
    assert!(feeds(&folder.plan(&part("hook"), &["--machine=desktop", "--no-retract"])).is_sorted());
    // The tools are 82 mm beyond the cutter, and the hook's ends are shorter than that.
    assert_mentions(
        &folder.answer(&part("hook"), &["--no-retract"]).message("unreachable").text,
        &["drawn back"],
    );
    let trimmed = folder.verified_plan(&part("bracket"), &["--no-retract", "--trim=100"]);
    assert!(feeds(&trimmed).is_sorted());
}

#[test]
fn corrections_change_one_stroke_and_one_straight() {
    let flags = ["--machine=desktop", "--start=first"];
    let (before, after) = (
        hook(&flags),
        hook(
            &[&flags[..], &["--correct-angle=2=-0.7", "--correct-length=3=0.4", "--correct-length=6=-1"]]
                .concat(),
        ),
    );
    let changes = |name, attribute| {
        let pairs = before.all(name).into_iter().zip(after.all(name));
        pairs
            .map(|(a, b)| ((b.number(attribute).abs() - a.number(attribute).abs()) * 1e3).round() / 1e3)
            .collect::<Vec<_>>()
    };
    assert_eq!(changes("bend", "executed"), [0.0, -0.7, 0.0, 0.0, 0.0]);
    assert_eq!(changes("bend", "angle"), [0.0; 5]);
    assert_eq!(changes("feed", "to"), [0.0, 0.0, 0.4, 0.4, 0.4, -0.6]);
}

#[test]
fn the_time_objective_finds_the_quickest_and_other_weights_the_cheapest() {
    let folder = Folder::new();
    let times =
        |plan: &Element| plan.all("sequence").iter().map(|each| each.number("cycleTime")).collect::<Vec<_>>();
    let [by_cost, by_time] = ["--objective=cost", "--objective=time"]
        .map(|flag| folder.plan(&part("eight-bend"), &[flag, "--top=30"]));
    assert!(times(&by_time).is_sorted() && !times(&by_cost).is_sorted());
    assert!(times(&by_cost).iter().all(|&time| time >= times(&by_time)[0]));
    assert_eq!(by_time.first("sequence").get("objective"), "time");
    assert_eq!(hook(&["--weights=0,0,0"]).first("sequence").number("cost"), 5.0);
}

#[test]
fn contradictions_are_named() {
    for (flags, named) in [
        (
            &["--before=1,2", "--before=2,3", "--before=3,1", "--before=3,5"][..],
            "1 before 2 (`before`) and 2 before 3 (`before`) and 3 before 1 (`before`);",
        ),
        (&["--order=1,2,3,4,5", "--before=3,2"], "2 before 3 (`order`) and 3 before 2 (`before`)"),
        (&["--before=2,2"], "2 before 2"),
        (&["--order=1,2,3,4,5", "--together=1,3"], "`together`"),
        (&["--together=1,2", "--together=2,3"], "bend 2 is in two"),
        (&["--order=1,2,3"], "bend 4"),
        (&["--before=1,9"], "bend 9, and the part has 5"),
        (&["--tool=0=inner"], "bend 0"),
        (&["--tool=2=middle"], "inner, outer"),
        (&["--trim=5", "--no-recovery"], "`trim`"),
    ] {
        assert_mentions(&Folder::new().refusal(&part("hook"), flags, "bad-constraints"), &[named]);
    }
    let against_the_planes = Folder::new().answer(&part("bracket"), &["--start=first", "--before=5,1"]);
    assert_mentions(&against_the_planes.message("constraint").text, &["change of plane"]);
}

#[test]
fn a_bad_constraint_in_a_sidecar_gives_its_line() {
    let folder = Folder::new();
    folder.write("hook.json", bytes(&part("hook")));
    for bad in [
        "before = [3, 5]",
        "before = [[1, 2, 3]]",
        "start = 'frist'",
        "bend.two.angle = 1",
        "bend.2.typ = 'edge'",
        "trim = -1",
    ] {
        folder.write("hook.json.toml", format!("top = 1\n{bad}"));
        assert_mentions(&folder.refusal("hook.json", &[], "bad-settings"), &["hook.json.toml", "line 2"]);
    }
}
