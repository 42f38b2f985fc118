//! `machine init`, `check` and `list`, and the manual's walk-through.

use std::fs;

use serde_json::{Value, json};

use crate::support::{ELBOW_TABLE, Folder, assert_mentions, bytes, part, repository};

const AXES: &str = "format = 1
name = 'mine'
wire_diameter = [1, 4]
clearance = 0.5
feed = { guide = 3, cutter = 3, speed = 60 }
roll = { moves = 'wire', speed = 90 }
[[tool]]
name = 'pin'
reach = 20
formers = [2]
range = [-135, 135]
grip = 14
speed = 120
";

type Triangle = [[f32; 3]; 3];

fn cuboid(min: [f32; 3], max: [f32; 3]) -> Vec<Triangle> {
    let corner =
        |bits: usize| [0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { min[axis] } else { max[axis] });
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    faces.iter().flat_map(|&[a, b, c, d]| [[a, b, c].map(corner), [a, c, d].map(corner)]).collect()
}

/// Well below the wire.
fn block() -> Vec<Triangle> {
    cuboid([-100.0, -50.0, -90.0], [100.0, 50.0, -30.0])
}

fn stl(triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = [&[0; 80][..], &(triangles.len() as u32).to_le_bytes()].concat();
    for triangle in triangles {
        bytes.extend([0; 12]);
        bytes.extend(triangle.as_flattened().iter().flat_map(|value| value.to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

fn body(name: &str, keys: &str) -> String {
    let mount = if keys.contains("mount") { "" } else { "mount = 'frame'" };
    format!("[[body]]\nname = '{name}'\n{mount}\n{keys}\n")
}

fn machine_with(bodies: &[String]) -> Folder {
    let folder = Folder::new();
    folder.write("shop/machine.toml", format!("{AXES}{}", bodies.concat()));
    folder.write("elbow.csv", ELBOW_TABLE);
    folder
}

/// Replaces the first `old` that follows `after`.
#[track_caller]
fn edit(folder: &Folder, file: &str, after: &str, old: &str, new: &str) {
    let text = folder.text(file);
    let (before, rest) = text.split_at(text.find(after).unwrap());
    // A comment may quote the line.
    let (old, new) = (format!("\n{old}"), format!("\n{new}"));
    assert!(rest.contains(&old), "no `{old}` after `{after}`");
    folder.write(file, before.to_owned() + &rest.replacen(&old, &new, 1));
}

struct Checked {
    exit: i32,
    findings: Vec<Value>,
}

fn check(folder: &Folder, machine: &str) -> Checked {
    let run = folder.run(&["machine", "check", machine, "--json"]);
    let json: Value = serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"));
    assert_eq!(json["ok"], run.exit == 0);
    Checked { exit: run.exit, findings: json["findings"].as_array().unwrap().clone() }
}

impl Checked {
    /// Each as `level code body`.
    fn summary(&self) -> Vec<String> {
        let words = |finding: &Value| {
            ["level", "code", "body"].map(|key| finding[key].as_str().unwrap_or("-")).join(" ")
        };
        self.findings.iter().map(words).collect()
    }

    fn text(&self, index: usize) -> &str {
        self.findings[index]["text"].as_str().unwrap()
    }

    /// The first value for `key` that a finding proposes, as a line of TOML.
    fn proposal(&self, index: usize, key: &str) -> &str {
        self.text(index).split('`').find(|piece| piece.starts_with(&format!("{key} = "))).unwrap()
    }
}

#[test]
fn the_manuals_walk_through_works_as_written() {
    let folder = Folder::new();
    for entry in fs::read_dir(repository("fixtures/bench")).unwrap().map(Result::unwrap) {
        folder.write(&format!("bench/{}", entry.file_name().display()), fs::read(entry.path()).unwrap());
    }
    folder.write("hook.json", bytes(&part("hook")));
    let manual = fs::read_to_string(repository("docs/machine-setup.md")).unwrap();
    let (mut output, mut after, mut commands) = (String::new(), "", 0);
    for block in manual.split("```").skip(1).step_by(2) {
        let lines: Vec<&str> = block.lines().collect();
        for (at, line) in lines.iter().enumerate().skip(1) {
            match (lines[0], line.split_at(1)) {
                ("console", ("$", command)) => {
                    let run = folder.run(&command.split_whitespace().skip(1).collect::<Vec<_>>());
                    (output, commands) = (run.stdout + &run.stderr, commands + 1);
                }
                ("console", _) => {
                    assert_mentions(&output, &line.split("...").map(str::trim).collect::<Vec<_>>())
                }
                ("diff", (" ", context)) => after = context,
                ("diff", ("-", old)) => {
                    let new = lines.get(at + 1).and_then(|next| next.strip_prefix('+')).unwrap_or("");
                    edit(&folder, "bench/machine.toml", std::mem::take(&mut after), old, new);
                }
                _ => {}
            }
        }
    }
    assert_eq!(commands, 5);
    let plan = folder.verified_plan("hook.json", &["--machine=bench"]);
    assert_eq!(plan.first("machine").get("name"), "bench");
    assert_eq!(folder.run(&["post", "verified.xml", "--post=grbl"]).exit, 0);
}

#[test]
fn the_projects_own_machines_have_no_findings() {
    let folder = Folder::new();
    let folders = ["machines", "fixtures/machines"].map(|path| fs::read_dir(repository(path)).unwrap());
    let files = folders.into_iter().flatten().map(|entry| entry.unwrap().path().display().to_string());
    for machine in files.chain(["twin-turret", "desktop", "desktop-one-way"].map(String::from)) {
        let checked = check(&folder, &machine);
        assert_eq!((checked.exit, checked.findings), (0, Vec::new()), "{machine}");
    }
}

#[test]
fn each_body_across_the_wire_is_found_where_it_stands_and_its_proposal_frees_the_wire() {
    let across = |x: u32| format!("box = {{ min = [{x}, -9, -9], max = [{}, 9, 9] }}", x + 5);
    let checked = check(&machine_with(&[body("near", &across(50)), body("far", &across(400))]), "shop");
    assert_eq!(checked.summary()[0], "error wire-blocked near");
    assert_eq!(checked.summary()[1], "warning wire-blocked far");
    // The wire's radius and the clearance come to 1 mm.
    assert_mentions(checked.text(0), &["49 mm from the nozzle"]);
    assert_mentions(checked.text(1), &["399 mm from the nozzle"]);
    assert_eq!(checked.exit, 1);

    let moved =
        machine_with(&[body("near", &format!("{}\n{}", across(50), checked.proposal(0, "translate")))]);
    assert_eq!(check(&moved, "shop").findings, [] as [Value; 0]);
    moved.plan("elbow.csv", &["--machine=shop"]);
}

#[test]
fn a_body_that_stops_only_thick_wire_gives_the_limit() {
    let checked =
        check(&machine_with(&[body("bed", "box = { min = [5, -90, -9], max = [90, 90, -1.73] }")]), "shop");
    assert_eq!((checked.exit, checked.summary()[0].as_str()), (0, "warning wire-blocked bed"));
    assert_mentions(checked.text(0), &["thicker than 2.4 mm", "`wire_diameter`"]);
}

#[test]
fn a_nozzle_in_its_place_gets_a_longer_guide_instead_of_another_place() {
    let folder = machine_with(&[body("nozzle", "box = { min = [-50, -9, -9], max = [0, 9, 9] }")]);
    edit(&folder, "shop/machine.toml", "", "feed = { guide = 3", "feed = { guide = 0");
    let checked = check(&folder, "shop");
    assert_eq!(checked.summary()[0], "error wire-blocked nozzle");
    assert_eq!(checked.proposal(0, "guide"), "guide = 3");
}

#[test]
fn a_disc_in_the_wire_is_laid_flat_and_lowered_and_never_hidden_by_a_longer_grip() {
    let disc = "mount = 'arm'\ntool = 'pin'\nbox = { min = [-35, -5, -35], max = [35, 5, 35] }";
    let checked = |keys: &str| check(&machine_with(&[body("wheel", &format!("{disc}\n{keys}"))]), "shop");
    let (upright, flat) = (checked(""), checked("rotate = [90, 0, 0]"));
    assert!(upright.findings.iter().all(|finding| !finding.to_string().contains("grip =")));
    let place =
        |checked: &Checked| checked.summary().iter().position(|each| each.contains("body-place")).unwrap();
    assert_mentions(upright.text(place(&upright)), &["stands on its edge"]);
    let lowered = checked(&format!("rotate = [90, 0, 0]\n{}", flat.proposal(place(&flat), "translate")));
    assert_eq!(lowered.findings, [] as [Value; 0]);
}

#[test]
fn a_range_that_is_not_in_degrees_is_found() {
    for (range, wanted) in [("[-3.14, 3.14]", "warning tool-limited -"), ("[0, 0.5]", "error tool-limited -")]
    {
        let folder = machine_with(&[body("bed", "box = { min = [0, -90, -90], max = [90, 90, -50] }")]);
        edit(&folder, "shop/machine.toml", "", "range = [-135, 135]", &format!("range = {range}"));
        assert_eq!(check(&folder, "shop").summary(), [wanted]);
    }
}

#[test]
fn only_a_guard_may_surround_the_wire() {
    let around = "box = { min = [-2000, -2000, -2000], max = [2000, 2000, 2000] }";
    let folder = machine_with(&[body("guard", around), body("head", around), body("thing", around)]);
    assert_eq!(check(&folder, "shop").summary(), ["error wire-enclosed head", "warning wire-enclosed thing"]);
}

#[test]
fn a_tool_in_a_slot_can_never_bend_and_the_planner_agrees() {
    let left = body("left", "box = { min = [22, 2.6, -9], max = [60, 9, 9] }");
    let right = body("right", "box = { min = [22, -9, -9], max = [60, -2.6, 9] }");
    let folder = machine_with(&[left.clone(), right]);
    edit(&folder, "shop/machine.toml", "", "wire_diameter = [1, 4]", "wire_diameter = [2, 4]");
    let checked = check(&folder, "shop");
    assert_eq!((checked.exit, checked.summary()), (1, vec!["error tool-blocked left".to_owned()]));
    assert_mentions(checked.text(0), &["`pin` can never bend", "`translate`", "`reach`"]);
    assert_eq!(folder.answer("elbow.csv", &["--machine=shop"]).get("status"), "infeasible");

    let one_sided = machine_with(&[left]);
    let checked = check(&one_sided, "shop");
    assert_eq!(checked.summary(), ["warning tool-limited left"]);
    one_sided.plan("elbow.csv", &["--machine=shop"]);
}

#[test]
fn a_head_that_can_roll_clear_of_a_slot_is_only_limited() {
    let left = body("left", "box = { min = [22, 2.6, -9], max = [60, 9, 9] }");
    let folder = machine_with(&[left, body("right", "box = { min = [22, -9, -9], max = [60, -2.6, 9] }")]);
    edit(&folder, "shop/machine.toml", "", "wire_diameter = [1, 4]", "wire_diameter = [2, 4]");
    edit(&folder, "shop/machine.toml", "", "roll = { moves = 'wire'", "roll = { moves = 'head'");
    assert_eq!(check(&folder, "shop").summary(), ["warning tool-limited left"]);
    folder.plan("elbow.csv", &["--machine=shop"]);
}

#[test]
fn a_tools_own_body_beyond_its_grip_gets_a_grip_that_works() {
    let folder = machine_with(&[body(
        "shoe",
        "mount = 'arm'\ntool = 'pin'\nbox = { min = [25, -6, -4], max = [31, -0.6, 4] }",
    )]);
    let checked = check(&folder, "shop");
    assert_eq!(checked.summary(), ["warning tool-limited shoe"]);
    assert_eq!(folder.answer("elbow.csv", &["--machine=shop"]).get("status"), "infeasible");
    edit(&folder, "shop/machine.toml", "", "grip = 14", checked.proposal(0, "grip"));
    assert_eq!(check(&folder, "shop").findings, [] as [Value; 0]);
    folder.plan("elbow.csv", &["--machine=shop"]);
}

#[test]
fn a_wrong_unit_is_answered_with_the_right_one() {
    for (name, divisor, stated, level, right) in [
        ("head", 1000.0, "mm", "error", "m"),
        ("head", 25.4, "mm", "warning", "in"),
        ("thing", 25.4, "mm", "warning", "in"),
        ("thing", 1.0, "m", "error", "mm"),
    ] {
        let folder = machine_with(&[body(name, &format!("stl = 'a.stl'\nunits = '{stated}'"))]);
        let scaled: Vec<Triangle> =
            block().iter().map(|each| each.map(|at| at.map(|x| x / divisor))).collect();
        folder.write("shop/a.stl", stl(&scaled));
        let checked = check(&folder, "shop");
        let at = checked.summary().iter().position(|each| *each == format!("{level} body-size {name}"));
        let text = checked.text(at.unwrap_or_else(|| panic!("{:?}", checked.findings)));
        assert_mentions(text, &[&format!("; `units = \"{right}\"` makes it 200 x 100 x 60 mm")]);
    }
}

#[test]
fn bodies_in_the_wrong_place_are_found() {
    let on_arm = |corners: &str| format!("mount = 'arm'\ntool = 'pin'\nbox = {{ {corners} }}");
    let folder = machine_with(&[
        body("lost", "box = { min = [0, 0, -90], max = [50, 50, -40] }\ntranslate = [0, 30000, 0]"),
        body("drawn in place", &on_arm("min = [105, -9, -4], max = [110, -4, 4]")),
        body("inner pin", &on_arm("min = [5, 4, -4], max = [10, 9, 4]")),
        body("nozzle", "box = { min = [-50, 100, -9], max = [0, 120, 9] }"),
    ]);
    edit(&folder, "shop/machine.toml", "", "reach = 20", "reach = 100");
    let checked = check(&folder, "shop");
    let warned = ["drawn in place", "inner pin", "nozzle"].map(|name| format!("warning body-place {name}"));
    assert_eq!(
        (checked.summary()[0].as_str(), &checked.summary()[1..4]),
        ("error body-place lost", &warned[..])
    );
    assert_eq!(checked.proposal(0, "translate"), "translate = [0, 0, 0]");
    assert_eq!(checked.proposal(1, "translate"), "translate = [-100, 0, 0]");
    assert_eq!(checked.proposal(3, "translate"), "translate = [0, -110, 0]");
}

#[test]
fn every_broken_body_is_reported_in_one_run() {
    let mut with_nan = block();
    with_nan[4][1][2] = f32::NAN;
    let meshes = [
        ("empty", Vec::new()),
        ("hollow", stl(&[])),
        ("cut", stl(&block())[..300].to_vec()),
        ("nan", stl(&with_nan)),
        ("lines", stl(&[[[0.0, 0.0, -50.0], [10.0, 0.0, -50.0], [40.0, 0.0, -50.0]]])),
        ("open", stl(&block()[2..])),
        ("sound", stl(&block())),
    ];
    let mut bodies = vec![
        body("typo", "mount = 'haed'\nstl = 'sound.stl'"),
        body("stray", "mount = 'arm'\ntool = 'pinn'\nstl = 'sound.stl'"),
        body("missing", "stl = 'suond.stl'"),
    ];
    bodies.extend(meshes.iter().map(|(name, _)| body(name, &format!("stl = '{name}.stl'"))));
    let folder = machine_with(&bodies);
    meshes.iter().for_each(|(name, content)| folder.write(&format!("shop/{name}.stl"), content));
    let checked = check(&folder, "shop");
    let mut wanted = vec!["error bad-machine typo".to_owned(), "error bad-machine stray".to_owned()];
    wanted.extend(["missing", "empty", "hollow", "cut", "nan"].map(|name| format!("error bad-mesh {name}")));
    wanted.extend(["error degenerate-mesh lines", "warning open-mesh open"].map(String::from));
    assert_eq!((checked.exit, checked.summary()), (2, wanted));
    assert_mentions(checked.text(0), &["machine.toml: line 17", "did you mean `head`?"]);
    assert_mentions(checked.text(1), &["did you mean `pin`?"]);
    assert_mentions(checked.text(2), &["did you mean `sound.stl`?"]);
    assert_mentions(checked.text(8), &["200 mm across at [0, 0, -90]"]);
}

#[test]
fn a_file_that_is_no_machine_is_a_finding_and_an_unknown_name_gets_a_guess() {
    let folder = machine_with(&[]);
    assert_eq!(check(&folder, "shop").summary(), ["warning no-bodies -"]);
    for (slip, meant) in [("shpo", "shop"), ("desktp", "desktop")] {
        let run = folder.run(&["machine", "check", slip]);
        assert_eq!(run.exit, 2);
        assert_mentions(&run.stderr, &[&format!("did you mean `{meant}`?")]);
    }
    folder.write("shop/machine.toml", "format = 1\nname = ");
    let checked = check(&folder, "shop");
    assert_eq!((checked.exit, checked.summary()), (2, vec!["error bad-machine -".to_owned()]));
    folder.remove("shop/machine.toml");
    assert_mentions(&folder.run(&["machine", "check", "shop"]).stderr, &["machine init"]);
}

#[test]
fn without_a_name_the_flag_comes_before_the_settings_and_those_before_the_folders_file() {
    let folder = Folder::new();
    let checked = |flags: &[&str]| {
        let run = folder.run(&[&["machine", "check", "--json"], flags].concat());
        serde_json::from_str::<Value>(&run.stdout).unwrap()["machine"].clone()
    };
    assert_eq!(checked(&[]), "twin-turret");
    folder.write("machine.toml", AXES);
    assert_eq!(checked(&[]), "mine");
    folder.write("bendplan.toml", "machine = 'desktop'");
    assert_eq!(checked(&[]), "desktop");
    assert_eq!(checked(&["--machine=desktop-one-way"]), "desktop-one-way");
}

#[test]
fn init_recovers_the_units_and_mounts_of_a_built_in_machine() {
    for (unit, millimetres) in [("mm", 1.0), ("in", 25.4), ("m", 1000.0)] {
        let folder = Folder::new();
        for name in ["feeder", "holder", "motor-housing", "roller", "rotating-support", "turrets"] {
            let original =
                bendplan_formats::stl::read(&bytes(&repository(&format!("machines/twin-turret/{name}.stl"))));
            let scale = |triangle: &[[f64; 3]; 3]| triangle.map(|at| at.map(|x| (x / millimetres) as f32));
            folder.write(
                &format!("shop/{name}.stl"),
                stl(&original.unwrap().iter().map(scale).collect::<Vec<_>>()),
            );
        }
        assert_eq!(folder.run(&["machine", "init", "shop"]).exit, 0);
        let text = folder.text("shop/machine.toml");
        let values = |key: &str| -> Vec<&str> {
            text.lines().filter_map(|line| line.strip_prefix(key)?.split('"').nth(1)).collect()
        };
        assert_eq!(values("units"), [unit; 6]);
        assert_eq!(values("mount"), ["frame", "tool", "head", "arm", "head", "turret"]);
        assert_eq!(check(&folder, "shop").summary(), ["warning draft-machine -"]);
    }
}

#[test]
#[cfg(unix)]
fn init_takes_odd_names_and_says_what_it_leaves_out() {
    let folder = Folder::new();
    let names = [" a.stl", "Düse 曲げ.StL", "a.STL", "it's \"x\" #1.stl", "sub folder/a.stl"];
    for name in names.iter().chain(&["back\\slash.stl", "two\nlines.stl"]) {
        folder.write(&format!("desktop/{name}"), stl(&block()));
    }
    folder.write("desktop/._a.stl", "no mesh");
    folder.write("desktop/cut.stl", &stl(&block())[..200]);
    let run = folder.run(&["machine", "init", "desktop"]);
    assert_eq!((run.exit, run.stderr.matches("is left out").count()), (0, 3), "{run:?}");
    assert_mentions(&run.stderr, &["cut.stl is left out", "machine check ./desktop"]);

    let listed: Value = serde_json::from_str(&folder.run(&["machine", "list", "--json"]).stdout).unwrap();
    let bodies = ["a", "Düse 曲げ", "a 2", "it's \"x\" #1", "a 3"].map(|name| json!({ "name": name }));
    assert_eq!(listed["machines"][3]["bodies"], json!(bodies));
    let checked = check(&folder, "./desktop");
    assert_eq!(checked.exit, 0);
    assert_eq!(checked.summary().iter().filter(|each| each.contains("unused-mesh")).count(), 3);
    assert_eq!(check(&folder, "desktop").summary(), ["warning built-in-machine -"]);
}

#[test]
fn init_replaces_nothing_and_needs_a_mesh() {
    let folder = machine_with(&[]);
    folder.write("shop/a.stl", stl(&block()));
    folder.write("bare/notes.txt", "");
    folder.write("broken/a.stl", "");
    for (name, reason) in [
        ("shop", "already exists"),
        ("bare", "no STL file"),
        ("broken", "a.stl: the file is empty"),
        ("absent", "cannot be read"),
    ] {
        let run = folder.run(&["machine", "init", name]);
        assert_eq!(run.exit, 2);
        assert_mentions(&run.stderr, &[name, reason]);
    }
    assert_eq!(folder.text("shop/machine.toml"), AXES);
    assert_eq!(folder.list("broken"), ["a.stl"]);
}

#[test]
fn a_plan_on_a_draft_warns_and_cannot_be_posted() {
    let folder = Folder::new();
    folder.write("shop/a.stl", stl(&block()));
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.run(&["machine", "init", "shop"]);
    let planned = folder.run(&["plan", "elbow.csv", "--machine=shop", "-o", "elbow.xml"]);
    assert_mentions(&planned.stderr, &["is a draft"]);
    assert!(folder.xml("elbow.xml").codes("warning").contains(&"draft-machine"));
    assert_mentions(&folder.run(&["verify", "elbow.xml", "--machine=shop"]).stderr, &["is a draft"]);
    let posted = folder.run(&["post", "elbow.xml", "--post=grbl"]);
    assert_eq!((posted.exit, posted.stdout.as_str()), (2, ""));
    assert_mentions(&posted.stderr, &["draft = true"]);
}

#[test]
fn list_gives_the_built_in_machines_and_the_folders_own_once_each() {
    let folder = machine_with(&[]);
    folder.write("bendplan.toml", "machine = 'shop/machine.toml'");
    folder.write("old/machine.toml", "format = 9");
    let run = folder.run(&["machine", "list", "--json"]);
    let machines = serde_json::from_str::<Value>(&run.stdout).unwrap()["machines"].take();
    let names: Vec<&Value> = machines.as_array().unwrap().iter().map(|machine| &machine["name"]).collect();
    assert_eq!(names, ["twin-turret", "desktop", "desktop-one-way", "shop/machine.toml", "old"]);
    let wanted = json!({
        "name": "shop/machine.toml", "built_in": false, "default": true, "error": null, "draft": false,
        "wire_diameter": [1.0, 4.0], "roll": { "moves": "wire", "range": null }, "turret": null,
        "tools": [{ "name": "pin", "range": [-135.0, 135.0], "formers": [2.0] }], "bodies": [],
    });
    assert_eq!(machines[3], wanted);
    assert_mentions(machines[4]["error"].as_str().unwrap(), &["format 9"]);
    assert_mentions(
        &folder.run(&["machine", "list"]).stdout,
        &["shop/machine.toml (default)", "old (unreadable)"],
    );
}
