//! `bendplan watch`: the main job. The agent's own crate tests how saves are detected.

use crate::support::{ELBOW_TABLE, Element, Folder, assert_mentions, assert_near, bytes, export, part};

const ELBOW_XML: &str = "in/sequences/elbow.csv.xml";

fn of_diameter(diameter: f64) -> impl Fn(&Element) -> bool {
    move |plan| plan.get("status") == "ok" && plan.first("wire").number("diameter") == diameter
}

#[test]
fn a_saved_drawing_becomes_a_program() {
    let folder = Folder::new();
    let mut agent = folder.watch(&["in"]);
    folder.write("in/bracket.lines-arcs.dxf", bytes(&export("bracket.lines-arcs.dxf")));
    let plan = agent.xml_with_status("in/sequences/bracket.lines-arcs.dxf.xml", "ok");
    assert_eq!(plan.all("bend").len(), 5);
    assert_near(plan.first("sequence").number("cutLength"), 284.0, 0.05);
    assert_eq!(plan, folder.plan("in/bracket.lines-arcs.dxf", &[]));
    let log = agent.logged("bracket.lines-arcs.dxf: ok: order");
    assert_mentions(&log, &["cut length 284.0 mm", "assumed-diameter"]);
}

#[test]
fn parts_that_are_already_there_are_planned_with_the_flags() {
    let folder = Folder::new();
    folder.write("in/hook.json", bytes(&part("hook")));
    folder.write("in/old/bed.json", bytes(&part("bed-1")));
    let mut agent = folder.watch(&["in", "--out", "cam", "--machine=desktop-one-way", "--no-recovery"]);
    assert_eq!(
        agent.xml_with_status("cam/hook.json.xml", "ok").first("machine").get("name"),
        "desktop-one-way"
    );
    agent.xml_with_status("cam/old/bed.json.xml", "infeasible");
    assert_eq!(folder.list("in"), [".bendplan", "hook.json", "old"]);
}

#[test]
fn a_bad_save_replaces_the_program_and_the_agent_goes_on() {
    let folder = Folder::new();
    let mut agent = folder.watch(&["in"]);
    folder.write("in/elbow.csv", ELBOW_TABLE);
    let good = agent.xml_with_status(ELBOW_XML, "ok");

    folder.write("in/elbow.csv", ELBOW_TABLE.replace("40", "NaN"));
    let bad = agent.xml_with_status(ELBOW_XML, "error");
    assert!(bad.all("sequence").is_empty());
    assert_mentions(&bad.message("bad-part").text, &["elbow.csv", "line 4"]);
    agent.logged("elbow.csv: error: line 4");

    folder.write("in/elbow.csv", ELBOW_TABLE);
    assert_eq!(agent.xml_with_status(ELBOW_XML, "ok"), good);
}

#[test]
fn a_sidecar_that_comes_changes_or_goes_replans_its_part() {
    let folder = Folder::new();
    folder.write("in/elbow.csv", ELBOW_TABLE);
    let mut agent = folder.watch(&["in"]);
    agent.xml(ELBOW_XML, of_diameter(2.0));
    for diameter in [3.0, 4.0] {
        folder.write("in/elbow.csv.toml", format!("diameter = {diameter}"));
        assert_eq!(
            agent.xml(ELBOW_XML, of_diameter(diameter)).first("bend").number("radius"),
            2.0 + diameter / 2.0
        );
    }
    folder.remove("in/elbow.csv.toml");
    agent.xml(ELBOW_XML, of_diameter(2.0));
}

#[test]
fn settings_apply_from_the_watched_folder_down_however_it_is_spelled() {
    let folder = Folder::new();
    folder.write("bendplan.toml", "machine = 'desktop'");
    folder.write("in/bendplan.toml", "diameter = 3\nmaterial = 'brass'");
    folder.write("in/sub/bendplan.toml", "material = 'copper'");
    folder.write("in/sub/elbow.csv", ELBOW_TABLE);
    let absolute = folder.path("in");
    for (index, spelling) in ["in", "./in/", "in/sub/..", absolute.to_str().unwrap()].into_iter().enumerate()
    {
        let out = format!("out{index}");
        let mut agent = folder.watch(&[spelling, "--out", &out]);
        let plan = agent.xml_with_status(&format!("{out}/sub/elbow.csv.xml"), "ok");
        let (wire, machine) = (plan.first("wire"), plan.first("machine"));
        let found = [wire.get("diameter"), wire.get("material"), machine.get("name")];
        assert_eq!(found, ["3", "copper", "twin-turret"], "{spelling}");
    }
}

#[test]
fn a_changed_material_outside_the_folder_replans() {
    let folder = Folder::new();
    let offset = |degrees: f64| {
        folder.write(
            "alloy.toml",
            format!("format = 1\nname = 'alloy'\nspringback = {{ factor = 1, offset = {degrees} }}"),
        );
        move |plan: &Element| {
            plan.all("bend").iter().any(|bend| bend.number("executed").abs() == 90.0 + degrees)
        }
    };
    folder.write("in/elbow.csv", ELBOW_TABLE);
    let as_first_measured = offset(2.0);
    let mut agent = folder.watch(&["in", "--material=alloy.toml"]);
    let before = agent.xml(ELBOW_XML, as_first_measured);
    assert_eq!(agent.xml(ELBOW_XML, offset(5.0)).first("source"), before.first("source"));
}

#[test]
fn a_mistaken_flag_stops_the_agent_before_any_part_arrives() {
    let run = Folder::new().run(&["watch", "in", "--machine=lathe"]);
    assert_eq!(run.exit, 2);
    assert_mentions(&run.stderr, &["lathe"]);
}
