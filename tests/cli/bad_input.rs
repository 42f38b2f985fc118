//! A part that cannot be planned gets a message with the file, the place and a remedy.

use crate::support::{Folder, assert_mentions, bytes, export, part};

/// `wanted` must be in the XML and on the terminal.
#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, code: &str, wanted: &[&str]) {
    let folder = Folder::new();
    folder.write(name, content);
    let refusal = folder.refusal(name, &[], code);
    for text in [refusal, folder.run(&["plan", name]).stderr] {
        assert!(text.starts_with(&format!("{name}: ")), "{text}");
        assert_mentions(&text, wanted);
    }
}

#[test]
fn empty() {
    for name in ["part.json", "part.csv", "part.dxf"] {
        assert_refused(name, "", "bad-part", &["is empty", "export the part again"]);
    }
}

#[test]
fn cut_off() {
    let drawing = bytes(&export("hook.lines-arcs.dxf"));
    assert_refused("part.dxf", &drawing[..9000], "bad-part", &["line 1670", "cut off", "export the drawing"]);
    assert_refused(
        "part.json",
        &bytes(&part("hook"))[..200],
        "bad-part",
        &["line 10", "cut off", "save the"],
    );
    assert_refused("part.csv", "x,y,z\n0,0,0\n60,0,0\n60,4", "bad-part", &["line 4", "; "]);
}

#[test]
fn not_a_number() {
    let table = "x,y,z\n0,0,0\n50,NaN,0\n50,50,0\n";
    assert_refused("part.csv", table, "bad-part", &["line 3, column 2", "`NaN`", "write a plain number"]);
    assert_refused("part.json", "{\"points\": [[0, 0],\n[NaN, 0]]}", "bad-part", &["line 2", "; "]);
}

#[test]
fn branched() {
    let lines = [(0, 0), (100, 0), (50, 40)]
        .map(|(x, y)| format!("0\nLINE\n10\n50\n20\n0\n30\n0\n11\n{x}\n21\n{y}\n31\n0\n"))
        .concat();
    let drawing = format!("0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n0\nEOF\n");
    assert_refused("tee.dxf", drawing, "bad-part", &["LINE", "branches at (50, 0, 0)", "; "]);
}

#[test]
fn bends_that_overlap_as_drawn() {
    let table = "x,y,z,radius\n0,0,0,0\n50,0,0,3\n50,2,0,3\n100,2,0,0\n";
    assert_refused("jog.csv", table, "bad-part", &["line 3", "overlap", "lengthen the leg"]);
}

#[test]
fn sharp_corners_that_overlap_on_the_formers() {
    let table = "x,y,z\n0,0,0\n50,0,0\n50,2,0\n100,2,0\n";
    assert_refused("jog.csv", table, "cannot-form", &["line 4", "bends 1 and 2 overlap", "4.000 mm more"]);
}

#[test]
fn wire_outside_the_machines_range() {
    for diameter in ["0.5", "12"] {
        let rod = format!(r#"{{"diameter": {diameter}, "points": [[0, 0], [90, 0]]}}"#);
        let wanted = [&format!("wire of {diameter} mm"), "twin-turret", "1 to 10 mm", "check --diameter"];
        assert_refused("rod.json", rod, "wire-out-of-range", &wanted);
    }
}

#[test]
fn an_unknown_kind_of_file() {
    assert_refused("part.pdf", "%PDF", "bad-part", &["extension", ".dxf"]);
}

#[test]
fn a_missing_file_leaves_no_folders_behind() {
    let folder = Folder::new();
    let run = folder.run(&["plan", "typo/hook.json"]);
    assert_eq!(run.exit, 2);
    assert_mentions(&run.stderr, &["hook.json", "no such file", "check its name"]);
    assert_eq!(folder.list("."), [""; 0]);
}
