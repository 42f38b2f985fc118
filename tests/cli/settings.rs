//! Which source of a setting wins, and what is said about those that are assumed.

use crate::support::{ELBOW_TABLE, Element, Folder, assert_mentions, assert_near, elbow_json};

fn assumed(plan: &Element) -> Vec<&str> {
    let mut what: Vec<_> = plan.codes("warning").iter().filter_map(|c| c.strip_prefix("assumed-")).collect();
    what.sort_unstable();
    what
}

#[test]
fn flag_beats_sidecar_beats_part_beats_folder_beats_default() {
    let folder = Folder::new();
    folder.write("in/elbow.json.toml", "diameter = 2.8\nmaterial = 'copper'");
    folder.write("in/elbow.json", elbow_json(r#""diameter": 2.6, "material": "music-wire","#));
    folder.write("in/bendplan.toml", "diameter = 2.4\nmaterial = 'stainless-302'");
    let wire = |flags: &[&str]| {
        let plan = folder.plan("in/elbow.json", flags);
        format!("{} {}", plan.first("wire").get("diameter"), plan.first("wire").get("material"))
    };
    assert_eq!(wire(&["--diameter=3", "--material=brass"]), "3 brass");
    assert_eq!(wire(&["--diameter=3"]), "3 copper");
    assert_eq!(wire(&[]), "2.8 copper");
    folder.remove("in/elbow.json.toml");
    assert_eq!(wire(&[]), "2.6 music-wire");
    folder.write("in/elbow.json", elbow_json(""));
    assert_eq!(wire(&[]), "2.4 stainless-302");
    folder.remove("in/bendplan.toml");
    assert_eq!(wire(&[]), "2 mild-steel");
}

#[test]
fn the_machine_follows_the_same_order() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    let machine = |flags: &[&str]| folder.plan("elbow.csv", flags).first("machine").get("name").to_owned();
    assert_eq!(machine(&[]), "twin-turret");
    folder.write("bendplan.toml", "machine = 'desktop'");
    assert_eq!(machine(&[]), "desktop");
    folder.write("elbow.csv.toml", "machine = 'desktop-one-way'");
    assert_eq!(machine(&[]), "desktop-one-way");
    assert_eq!(machine(&["--machine=twin-turret"]), "twin-turret");
}

#[test]
fn the_strongest_source_of_a_material_or_a_springback_decides_the_stroke() {
    let folder = Folder::new();
    let executed = |flags: &[&str]| folder.plan("elbow.json", flags).first("bend").number("executed").abs();
    folder.write("elbow.json", elbow_json(""));
    let music_wire = executed(&["--material=music-wire"]);
    assert!(music_wire > executed(&[]) && executed(&[]) > 90.0);

    folder.write("bendplan.toml", "material = 'music-wire'");
    folder.write("elbow.json", elbow_json(r#""springback": {"factor": 1.2, "offset": 2},"#));
    assert_eq!(executed(&[]), 110.0);
    assert_eq!(folder.plan("elbow.json", &[]).first("wire").optional("material"), None);
    assert_eq!(executed(&["--material=music-wire"]), music_wire);

    folder.write("elbow.json.toml", "material = 'copper'\nspringback = { factor = 1, offset = 5 }");
    assert_eq!(executed(&[]), 95.0);
}

#[test]
fn a_folders_unit_applies_only_to_files_that_state_none() {
    let folder = Folder::new();
    let lead = |part: &str, flags: &[&str]| folder.plan(part, flags).first("part").number("lead");
    folder.write("bare.csv", "x,y,z\n0,0,0\n6,0,0\n6,4,0\n");
    folder.write("stated.csv", "x [mm],y [mm],z [mm]\n0,0,0\n6,0,0\n6,8,0\n");
    folder.write("bendplan.toml", "units = 'cm'");
    assert_eq!(lead("bare.csv", &[]), 60.0);
    assert_eq!(lead("stated.csv", &[]), 6.0);
    folder.write("stated.csv.toml", "units = 'in'");
    assert_near(lead("stated.csv", &[]), 152.4, 1e-4);
    assert_eq!(lead("stated.csv", &["--units=cm"]), 60.0);
}

#[test]
fn a_unit_scales_the_parts_own_diameter_and_not_the_flags() {
    let folder = Folder::new();
    folder.write("elbow.json", r#"{"diameter": 0.3, "points": [[0, 0], [6, 0], [6, 4]]}"#);
    let diameter = |flags: &[&str]| folder.plan("elbow.json", flags).first("wire").number("diameter");
    assert_eq!(diameter(&["--units=cm"]), 3.0);
    assert_eq!(diameter(&["--units=cm", "--diameter=1.5"]), 1.5);
}

#[test]
fn each_assumed_setting_is_named_in_a_warning_until_it_is_given() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    let names = ["diameter", "machine", "material", "units"];
    let flags = ["--diameter=2", "--machine=twin-turret", "--material=mild-steel", "--units=mm"];
    let defaults = folder.plan("elbow.csv", &[]);
    for given in 0..=flags.len() {
        let plan = folder.plan("elbow.csv", &flags[..given]);
        assert_eq!(assumed(&plan), names[given..]);
        assert_eq!(plan.first("sequence"), defaults.first("sequence"));
    }
    let shown = folder.run(&["plan", "elbow.csv"]).stderr;
    assert_mentions(&shown, &["set --diameter", "set --machine", "set --material", "set --units"]);
}

#[test]
fn search_settings_come_from_files_too() {
    let folder = Folder::new();
    folder.write("zed.csv", "x,y,z\n0,0,0\n60,0,0\n60,40,0\n120,40,0\n");
    folder.write("bendplan.toml", "top = 2\ntime_limit = 0");
    assert_eq!(folder.answer("zed.csv", &[]).get("status"), "timeout");
    assert_eq!(folder.plan("zed.csv", &["--time-limit=600"]).all("sequence").len(), 2);
}

#[test]
fn a_mistake_in_a_settings_file_stops_the_part_and_gives_the_line() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    for file in ["bendplan.toml", "elbow.csv.toml"] {
        folder.write(file, "top = 1\ndiamter = 3\n");
        assert_mentions(&folder.refusal("elbow.csv", &[], "bad-settings"), &[file, "line 2", "diamter"]);
        folder.remove(file);
    }
}
