//! `bendplan inspect`.

use serde_json::Value;

use crate::support::{ELBOW_TABLE, Folder, assert_mentions, assert_near, part};

fn inspect(folder: &Folder, arguments: &[&str]) -> Value {
    let run = folder.run(&[&["inspect", "--json"], arguments].concat());
    assert_eq!(run.exit, 0, "{run:?}");
    serde_json::from_str(&run.stdout).unwrap()
}

fn column(inspection: &Value, table: &str, key: &str) -> Vec<f64> {
    inspection[table].as_array().unwrap().iter().map(|row| row[key].as_f64().unwrap()).collect()
}

#[test]
fn the_tables_give_a_u_as_one_bend_and_two_joints() {
    let folder = Folder::new();
    let points = "[[0, 0], [50, 0], [50, 24], [10, 24]]";
    folder
        .write("u.json", format!(r#"{{"radius": 12, "springback": {{"factor": 1.1}}, "points": {points}}}"#));
    let run = folder.run(&["inspect", "u.json"]);
    let lines: Vec<String> =
        run.stdout.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect();
    let wanted = [
        "1 bend, 103.699 mm of 2 mm wire",
        "",
        "LRA (mm, degrees)",
        "bend straight rotation angle radius",
        "1 38.000 0.000 180.000 12.000",
        "end 28.000",
        "",
        "D-H, after a lead of 50.000 mm",
        "bend a alpha d theta executed radius",
        "1 24.000 0.000 0.000 90.000 99.000 12.000",
        "1 40.000 0.000 0.000 90.000 99.000 12.000",
    ];
    assert_eq!(lines, wanted);
    assert_mentions(&run.stderr, &["warning", "--diameter"]);
}

#[test]
fn the_split_angle_decides_the_number_of_joints() {
    let inspection = inspect(&Folder::new(), &[&part("hook"), "--split-angle=60"]);
    assert_eq!(column(&inspection, "joints", "bend"), [1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 5.0]);
    assert_eq!(column(&inspection, "bends", "angle").len(), 5);
}

#[test]
fn the_json_reads_back_as_the_same_part() {
    let folder = Folder::new();
    folder.write("sharp.csv", "x,y,z\n0,0,0\n60,0,0\n60,40,0\n20,50,30\n");
    let files = ["bracket", "eight-bend", "clip", "eyelet", "frame", "z-loop-2"].map(part);
    for file in files.iter().map(String::as_str).chain(["sharp.csv"]) {
        for split in ["--split-angle=160", "--split-angle=25"] {
            let first = inspect(&folder, &[file, split]);
            folder.write("again.json", first.to_string());
            let second = inspect(&folder, &["again.json", split]);
            for key in ["name", "diameter", "material", "springback"] {
                assert_eq!(first[key], second[key], "{file}: {key}");
            }
            for key in ["straight", "rotation", "angle", "radius"] {
                let (before, after) = (column(&first, "bends", key), column(&second, "bends", key));
                // A rotation of 180 degrees may come back as -180.
                let same = |(a, b): (&f64, &f64)| ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs() < 1e-3;
                let all_same = before.len() == after.len() && before.iter().zip(&after).all(same);
                assert!(all_same, "{file} {split}: {key}: {before:?} became {after:?}");
            }
            assert_near(second["length"].as_f64().unwrap(), first["length"].as_f64().unwrap(), 1e-3);
        }
    }
}

#[test]
fn the_json_keeps_what_was_given_and_does_not_turn_assumptions_into_facts() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.write("bare.json", inspect(&folder, &["elbow.csv"]).to_string());
    let plan = folder.plan("bare.json", &["--machine=desktop"]);
    assert_eq!(plan.codes("warning"), ["assumed-diameter", "assumed-material"]);

    let flags = ["--units=cm", "--diameter=3", "--material=copper"];
    folder.write("given.json", inspect(&folder, &[&["elbow.csv"], &flags[..]].concat()).to_string());
    let (again, first) = (folder.plan("given.json", &[]), folder.plan("elbow.csv", &flags));
    assert_eq!(again.first("wire"), first.first("wire"));
    assert_eq!(again.first("sequence"), first.first("sequence"));
}

#[test]
fn no_machine_is_needed() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.write("bendplan.toml", "machine = 'broken.toml'\ndiameter = 50");
    folder.write("broken.toml", "not a machine");
    folder.refusal("elbow.csv", &[], "bad-machine");
    assert_eq!(column(&inspect(&folder, &["elbow.csv"]), "bends", "angle"), [90.0]);
}

#[test]
fn a_bad_part_prints_no_tables() {
    let folder = Folder::new();
    folder.write("empty.csv", "");
    let run = folder.run(&["inspect", "empty.csv"]);
    assert_eq!((run.exit, run.stdout.as_str()), (2, ""));
    assert_mentions(&run.stderr, &["empty.csv", "is empty"]);
}
