//! The user's own machines and materials, and the built-in ones.

use std::fs;

use crate::support::{ELBOW_TABLE, Folder, assert_mentions, assert_near, part, repository};

const BARE_MACHINE: &str = "format = 1
name = 'mine'
wire_diameter = [1, 4]
clearance = 0.5
feed = { guide = 3, cutter = 3, retract = true, speed = 60 }
roll = { moves = 'wire', speed = 90 }
cost = { feed = 0.5, roll = 0.5, turret = 0 }
[[tool]]
name = 'pin'
reach = 4
formers = [2]
range = [-135, 135]
grip = 14
speed = 120
[[body]]
name = 'wall'
mount = 'frame'
";

/// One triangle across the feed axis.
fn wall_stl(x: f64) -> String {
    let vertices = format!("vertex {x} -900 -500\nvertex {x} 900 -500\nvertex {x} 0 900");
    format!("solid wall\nfacet normal 1 0 0\nouter loop\n{vertices}\nendloop\nendfacet\nendsolid wall\n")
}

fn elbow_and_machine(wall: &str) -> Folder {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.write("shop/machine.toml", format!("{BARE_MACHINE}{wall}\n"));
    folder
}

#[track_caller]
fn assert_wall_blocks(folder: &Folder) {
    let plan = folder.answer("elbow.csv", &["--machine=shop/machine.toml"]);
    assert_eq!(plan.get("status"), "infeasible");
    assert_eq!(plan.message("collision").get("body"), "wall");
}

#[test]
fn a_box_blocks_when_it_is_in_the_way() {
    let wall = "box = { min = [3, -90, -90], max = [4, 90, 90] }";
    assert_wall_blocks(&elbow_and_machine(&format!("{wall}\nunits = 'cm'")));
    let moved = elbow_and_machine(&format!("{wall}\nunits = 'cm'\ntranslate = [200, 0, 0]"));
    assert_eq!(moved.plan("elbow.csv", &["--machine=shop"]).first("machine").get("name"), "mine");
}

#[test]
fn an_stl_blocks_when_it_is_in_the_way_and_is_part_of_the_machines_hash() {
    let folder = elbow_and_machine("stl = 'wall.stl'");
    folder.write("shop/wall.stl", wall_stl(30.0));
    assert_wall_blocks(&folder);
    let [near, far] = [200.0, 300.0].map(|x| {
        folder.write("shop/wall.stl", wall_stl(x));
        folder.plan("elbow.csv", &["--machine=shop"])
    });
    assert_ne!(near.first("machine").get("sha256"), far.first("machine").get("sha256"));
}

#[test]
fn a_missing_or_broken_stl_gives_the_line_of_the_machine_file() {
    let folder = elbow_and_machine("stl = 'wall.stl'");
    let refusal = || folder.refusal("elbow.csv", &["--machine=shop"], "bad-machine");
    assert_mentions(&refusal(), &["machine.toml", "line 18", "wall.stl", "no such file"]);
    folder.write("shop/wall.stl", &wall_stl(200.0)[..70]);
    assert_mentions(&refusal(), &["machine.toml", "line 18", "wall.stl"]);
}

#[test]
fn an_unknown_key_in_a_machine_file_gives_its_line() {
    let folder = elbow_and_machine("stl = 'wall.stl'\ntranslation = [1, 0, 0]");
    let refusal = folder.refusal("elbow.csv", &["--machine=shop"], "bad-machine");
    assert_mentions(&refusal, &["machine.toml", "line 19", "translation"]);
}

#[test]
fn paths_in_a_settings_file_start_at_its_folder() {
    let folder = elbow_and_machine("box = { min = [300, -9, -9], max = [400, 9, 9] }");
    folder.write("shop/alloy.toml", "format = 1\nname = 'alloy'\nspringback = { factor = 1.1, offset = 1 }");
    folder.write("jobs/bendplan.toml", "machine = '../shop/machine.toml'\nmaterial = '../shop/alloy.toml'");
    folder.write("jobs/elbow.csv", ELBOW_TABLE);
    let plan = folder.plan("jobs/elbow.csv", &[]);
    assert_eq!((plan.first("machine").get("name"), plan.first("wire").get("material")), ("mine", "alloy"));
    assert_eq!(plan.first("bend").number("executed").abs(), 100.0);
}

#[test]
fn a_measured_material_is_interpolated() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    let table = "measured = [{ executed = 64, angle = 60 }, { executed = 128, angle = 120 }]";
    folder.write("batch.toml", format!("format = 1\nname = 'batch 7'\n{table}"));
    let plan = folder.plan("elbow.csv", &["--material=batch.toml"]);
    assert_near(plan.first("bend").number("executed").abs(), 96.0, 1e-4);
}

#[test]
fn an_unknown_name_is_answered_with_the_built_in_ones() {
    let (folder, hook) = (Folder::new(), part("hook"));
    assert_mentions(&folder.refusal(&hook, &["--machine=lathe"], "bad-machine"), &["lathe", "twin-turret"]);
    assert_mentions(&folder.refusal(&hook, &["--material=oak"], "bad-material"), &["oak", "mild-steel"]);
}

#[test]
fn every_machine_and_material_of_the_repository_is_built_in() {
    let (folder, hook) = (Folder::new(), part("hook"));
    for (flag, files, least) in [("--machine", "machines", 3), ("--material", "materials", 7)] {
        let paths: Vec<_> =
            fs::read_dir(repository(files)).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(paths.len() >= least);
        for path in paths {
            let name = path.file_stem().unwrap().to_str().unwrap();
            assert_eq!(
                folder.plan(&hook, &[flag, name]),
                folder.plan(&hook, &[flag, path.to_str().unwrap()])
            );
        }
    }
}
