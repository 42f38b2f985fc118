//! `bendplan verify`, on programs that it did not write.

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near, part, repository, squeezed};

/// The exit code and the first sequence's report, for a reference program with one piece of text replaced.
fn verdict(name: &str, machine: &str, [from, to]: [&str; 2]) -> (i32, Value) {
    let folder = Folder::new();
    let program = folder.text(&repository(&format!("fixtures/programs/{name}.xml")));
    assert!(program.contains(from));
    folder.write("plan.xml", program.replacen(from, to, 1));
    let run = folder.run(&["verify", "plan.xml", "--machine", machine, "--part", &part(name), "--json"]);
    (run.exit, serde_json::from_str::<Value>(&run.stdout).unwrap()["sequences"][0].clone())
}

#[test]
fn the_reference_programs_pass() {
    for (name, machine) in
        [("eight-bend", "twin-turret"), ("bracket", "desktop"), ("bed-1", "desktop-one-way")]
    {
        let (exit, report) = verdict(name, machine, ["", ""]);
        assert_eq!((exit, &report["fault"], &report["deviation"]), (0, &Value::Null, &0.0.into()), "{name}");
    }
    // The replay tool, which samples, gives 1.79.
    let closest = &verdict("bracket", "desktop", ["", ""]).1["closest"];
    assert_near(closest["clearance"].as_f64().unwrap(), 1.77, 0.025);
    assert_eq!((closest["body"].as_str(), closest["bend"].as_u64()), (Some("head"), Some(2)));
}

#[test]
fn each_kind_of_fault_is_found_at_its_move() {
    for (edit, code, number, words) in [
        ([r#"<feed to="353.14977"/>"#, r#"<feed to="160"/>"#], "collision", Some(8), "`head`"),
        ([r#"to="93.25611""#, r#"to="50""#], "limit", Some(3), "guide"),
        ([r#"to="93.25611""#, r#"to="57""#], "limit", Some(4), "runs into another bend"),
        ([r#"to="93.25611""#, r#"to="55.6""#], "limit", Some(4), "no straight wire"),
        ([r#"executed="73.63000""#, r#"executed="140""#], "limit", Some(4), "range"),
        ([r#"radius="3.0""#, r#"radius="4""#], "limit", Some(2), "no former"),
        ([r#"tool="pin""#, r#"tool="peg""#], "limit", Some(2), "no tool `peg`"),
        (["<cut/>", r#"<turret to="5"/><cut/>"#], "limit", Some(16), "turret"),
        (["<cut/>", r#"<cut/><roll to="5"/>"#], "limit", Some(17), "follows the cut"),
        (["<cut/>", ""], "limit", Some(15), "without a cut"),
        ([r#"to="240.40606""#, r#"to="242""#], "shape", None, "from the part"),
    ] {
        let (exit, report) = verdict("bed-1", "desktop-one-way", edit);
        let fault = &report["fault"];
        assert_eq!(
            (exit, fault["code"].as_str(), fault["move"].as_u64()),
            (1, Some(code), number),
            "{edit:?}: {fault}"
        );
        assert_mentions(fault["text"].as_str().unwrap(), &[words]);
    }
}

#[test]
fn a_mirror_image_is_not_the_part() {
    let folder = Folder::new();
    let program = folder.text(&repository("fixtures/programs/bracket.xml"));
    folder.write("plan.xml", program.replace("<roll to=\"-", "<roll to=\""));
    let run = folder.run(&["verify", "plan.xml", "--machine=desktop", "--part", &part("bracket")]);
    assert_eq!(run.exit, 1);
    assert_mentions(&run.stdout, &["from the part"]);
}

#[test]
fn a_planned_xml_brings_its_own_machine_and_part() {
    let folder = Folder::new();
    folder.run(&["plan", &part("bracket"), "--machine=desktop", "-o", "plan.xml"]);
    let run = folder.run(&["verify", "plan.xml"]);
    assert_eq!((run.exit, run.stderr.as_str()), (0, ""));
    assert_mentions(&squeezed(&run.stdout), &["sequence verdict deviation, mm", "\n1 ok 0.000 "]);
    folder.write("plan.xml", folder.text("plan.xml").replacen("lead=\"45\"", "lead=\"47\"", 1));
    assert_eq!(folder.run(&["verify", "plan.xml"]).exit, 1);
    assert_mentions(
        &folder.run(&["verify", "plan.xml", "--machine=twin-turret"]).stderr,
        &["planned for desktop"],
    );
}

#[test]
fn no_program_is_a_fault_and_no_xml_is_bad_input() {
    let folder = Folder::new();
    folder.run(&["plan", &part("hook"), "--time-limit=0", "-o", "plan.xml"]);
    assert_eq!(folder.run(&["verify", "plan.xml"]).exit, 1);
    folder.write("cut.xml", &folder.text("plan.xml")[..200]);
    for file in ["cut.xml", "absent.xml"] {
        let run = folder.run(&["verify", file]);
        assert_eq!(run.exit, 2);
        assert_mentions(&run.stderr, &[file]);
    }
}
