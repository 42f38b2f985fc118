//! `bendplan post` with the built-in posts. `tests/posts` gives their G-code to LinuxCNC.

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near, elbow_json, repository};

pub fn reference(name: &str) -> String {
    repository(&format!("fixtures/programs/{name}.xml"))
}

/// A hand-written XML of one operation, and a cut at 300.
pub fn program(moves: &str) -> String {
    format!(
        r#"<bendPlan status="ok"><sequence><operation bend="1">{moves}</operation>
        <operation type="cut"><feed to="300"/><cut/></operation></sequence></bendPlan>"#
    )
}

pub fn stroke(tool: &str, radius: u32) -> String {
    format!(r#"<bend tool="{tool}" angle="90" executed="91" radius="{radius}"/>"#)
}

#[track_caller]
pub fn posted(folder: &Folder, arguments: &[&str]) -> String {
    let run = folder.run(&[&["post"], arguments].concat());
    assert_eq!(run.exit, 0, "{run:?}");
    run.stdout
}

/// The error of a refusal, which must also take away an older program.
#[track_caller]
pub fn refusal(folder: &Folder, arguments: &[&str]) -> String {
    folder.write("old.nc", "G1 X1");
    let run = folder.run(&[&["post", "-o", "old.nc"], arguments].concat());
    assert_eq!((run.exit, run.stdout.as_str()), (2, ""), "{run:?}");
    assert!(!folder.path("old.nc").exists(), "{run:?}");
    run.stderr
}

#[test]
fn grbl_gets_each_move_from_the_cutter_on() {
    let folder = Folder::new();
    folder.write("p.xml", program(&format!(r#"<feed to="40"/><roll to="-270"/>{}"#, stroke("pin", 3))));
    let wanted = "(cut length 297.000 mm)\nG21 G90 G94\nG92 X3.000\nG0 Z0\nG0 Y0\nG1 X40.000 F3000\n\
        G1 Y-270.000 F3600\nG1 Z91.000 F3600 (bend 1)\nG1 Z0.000 F3600\nG1 X300.000 F3000\n\
        M8 (cut)\nG4 P0.5\nM9\nG90 M2\n";
    assert_eq!(posted(&folder, &["p.xml", "--post", "grbl", "--machine", "desktop"]), wanted);
}

#[test]
fn a_bare_program_posts_with_a_warning_that_names_the_machine() {
    for (name, machine) in [("eight-bend", "twin-turret"), ("bracket", "desktop"), ("bed-1", "desktop")] {
        let run = Folder::new().run(&["post", &reference(name), "--post", "linuxcnc"]);
        assert_eq!(run.exit, 0, "{run:?}");
        assert_mentions(&run.stderr, &["warning", &format!("{machine} is assumed")]);
    }
}

#[test]
fn a_table_reads_back_as_the_part_and_not_its_mirror_image() {
    let folder = Folder::new();
    let points = "[[0,0,0], [150,0,0], [150,140,0], [230,140,110], [230,0,190]]";
    folder.write("part.json", format!(r#"{{"radius": 3, "points": {points}}}"#));
    let bends = |file: &str, hand: &str| {
        let run = folder.run(&["inspect", file, "--json", "--rotation", hand]);
        let part: Value = serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"));
        let rows = part["bends"].as_array().unwrap().iter();
        let cells = rows.flat_map(|row| ["straight", "rotation", "angle"].map(|key| &row[key]));
        cells.chain([&part["length"]]).map(|cell| cell.as_f64().unwrap_or(0.0)).collect::<Vec<_>>()
    };
    let drawn = bends("part.json", "right-handed");
    // One rolls the wire, and one the head.
    for (machine, tool) in [("desktop", "pin"), ("twin-turret", "inner")] {
        let tools = [1, 2, 3].map(|bend| format!("--tool={bend}={tool}"));
        let mut plan = vec!["plan", "part.json", "-o", "p.xml", "--machine", machine, "--start=first"];
        plan.extend(tools.iter().map(String::as_str));
        assert_eq!(folder.run(&plan).exit, 0);
        for (post, hand) in [("lra", "right-handed"), ("ybc", "left-handed")] {
            posted(&folder, &["p.xml", "--post", post, "--rotation", hand, "-o", "table.csv"]);
            let read = bends("table.csv", hand);
            assert_eq!(read.len(), drawn.len());
            read.iter().zip(&drawn).for_each(|(&read, &drawn)| assert_near(read, drawn, 0.01));
        }
    }
}

#[test]
fn a_table_refuses_what_its_rows_do_not_imply() {
    let (folder, bend) = (Folder::new(), stroke("inner", 3));
    for (moves, reason) in [
        (format!(r#"<feed to="200"/>{bend}<feed to="150"/>{bend}"#), "not made in order"),
        (format!(r#"<feed to="200"/><feed to="150"/>{bend}"#), "detour"),
        (format!(r#"<roll to="90"/><feed to="150"/>{bend}"#), "after the roll"),
        (format!(r#"<feed to="150"/><roll to="90"/><roll to="45"/>{bend}"#), "stops on its way"),
        (format!(r#"<feed to="150"/><turret to="5"/>{bend}"#), "the turret moves"),
        (format!(r#"<feed to="150"/>{bend}<feed to="300"/><roll to="90"/>"#), "before the cut"),
        (format!(r#"<feed to="150"/>{bend}<feed to="290"/>{}"#, stroke("outer", 3)), "the tool changes"),
    ] {
        folder.write("p.xml", program(&moves));
        assert_mentions(&refusal(&folder, &["p.xml", "--post", "csv"]), &["p.xml: move", reason]);
    }
}

#[test]
fn three_axes_refuse_a_turret_and_a_change_of_former() {
    let folder = Folder::new();
    let turret = refusal(&folder, &[&reference("eight-bend"), "--post", "grbl"]);
    assert_mentions(&turret, &["move 6 (bend 7)", "no turret axis"]);
    folder.write("p.xml", program(&(stroke("inner", 3) + &stroke("inner", 12))));
    assert_mentions(&refusal(&folder, &["p.xml", "--post", "grbl"]), &["from radius 3 to 12"]);
}

#[test]
fn only_a_whole_program_that_is_ok_is_posted() {
    let (folder, good) = (Folder::new(), program(&stroke("pin", 3)));
    for (xml, reason) in [
        (good.replace("\"ok\"", "\"error\""), "status is `error`"),
        (good.replace("<cut/>", ""), "without a cut"),
        (good.replace("<cut/>", r#"<cut/><feed to="9"/>"#), "follows the cut"),
        (good.replace("pin", "fork"), "set --machine"),
        (good.replace("<sequence", r#"<sequence cutLength="200""#), "`cutLength` is 200"),
        (good[..60].to_owned(), "not well formed"),
    ] {
        folder.write("p.xml", xml);
        assert_mentions(&refusal(&folder, &["p.xml", "--post", "linuxcnc"]), &[reason]);
    }
    for status in ["\"infeasible\"", "\"timeout\""] {
        folder.write("p.xml", good.replace("\"ok\"", status));
        let run = folder.run(&["post", "p.xml", "--post", "linuxcnc"]);
        assert_eq!((run.exit, run.stdout.as_str()), (1, ""));
    }
}

#[test]
fn the_rank_and_the_machine_must_be_the_plans() {
    let folder = Folder::new();
    folder.write("z.json", r#"{"points": [[0,0], [60,0], [60,50], [120,50]]}"#);
    assert_eq!(folder.run(&["plan", "z.json", "--top", "2", "-o", "z.xml"]).exit, 0);
    let of_rank = |rank| ["z.xml", "--post", "linuxcnc", "--rank", rank];
    assert_ne!(posted(&folder, &of_rank("1")), posted(&folder, &of_rank("2")));
    assert_mentions(&refusal(&folder, &of_rank("3")), &["rank 3"]);
    let other = refusal(&folder, &["z.xml", "--post", "linuxcnc", "--machine", "desktop"]);
    assert_mentions(&other, &["another cutter"]);
}

#[test]
fn a_folder_gets_the_posts_extension_and_no_input_is_overwritten() {
    let folder = Folder::new();
    folder.write("elbow.json", elbow_json(""));
    assert_eq!(folder.run(&["plan", "elbow.json", "-o", "elbow.json.xml"]).exit, 0);
    posted(&folder, &["elbow.json.xml", "--post", "linuxcnc", "-o", "out/"]);
    assert_eq!(folder.list("out"), ["elbow.json.ngc"]);
    for input in ["elbow.json", "elbow.json.xml"] {
        let before = folder.text(input);
        assert_eq!(folder.run(&["post", "elbow.json.xml", "--post", "unknown", "-o", input]).exit, 2);
        assert_eq!(folder.text(input), before);
    }
}
