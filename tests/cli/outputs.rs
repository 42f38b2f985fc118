//! Where `plan` writes.

use crate::support::{ELBOW_TABLE, Folder, assert_mentions, part};

#[test]
fn the_xml_goes_beside_the_part_unless_a_file_or_a_folder_is_named() {
    let folder = Folder::new();
    folder.write("in/elbow.csv", ELBOW_TABLE);
    let printed = folder.plan("in/elbow.csv", &[]);
    for (flags, written) in [
        (&[][..], "in/sequences/elbow.csv.xml"),
        (&["-o", "new/named.xml"], "new/named.xml"),
        (&["-o", "new"], "new/elbow.csv.xml"),
        (&["-o", "newer/"], "newer/elbow.csv.xml"),
    ] {
        let run = folder.run(&[&["plan", "in/elbow.csv"], flags].concat());
        assert_eq!((run.exit, run.stdout.as_str()), (0, ""), "{run:?}");
        assert_eq!(folder.xml(written), printed);
    }
}

#[test]
fn several_parts_go_into_a_folder_and_a_bad_one_stops_no_other() {
    let folder = Folder::new();
    folder.write("empty.csv", "");
    assert_eq!(folder.run(&["plan", &part("hook"), "empty.csv", &part("bracket"), "-o", "out"]).exit, 2);
    let names = folder.list("out");
    assert_eq!(names, ["bracket.json.xml", "empty.csv.xml", "hook.json.xml"]);
    for (name, status) in names.iter().zip(["ok", "error", "ok"]) {
        let plan = folder.xml(&format!("out/{name}"));
        assert_eq!(plan.get("status"), status);
        assert_eq!(&format!("{}.xml", plan.first("source").get("file")), name);
    }
}

#[test]
fn a_part_that_fails_or_is_gone_replaces_its_old_program() {
    let folder = Folder::new();
    let status_after_planning = || {
        folder.run(&["plan", "elbow.csv"]);
        folder.xml("sequences/elbow.csv.xml").get("status").to_owned()
    };
    let spoilers: [&dyn Fn(); 2] = [&|| folder.write("elbow.csv", ""), &|| folder.remove("elbow.csv")];
    for spoil in spoilers {
        folder.write("elbow.csv", ELBOW_TABLE);
        assert_eq!(status_after_planning(), "ok");
        spoil();
        assert_eq!(status_after_planning(), "error");
    }
}

#[test]
fn outputs_that_would_lose_data_are_refused() {
    let folder = Folder::new();
    folder.write("a/elbow.csv", ELBOW_TABLE);
    folder.write("b/elbow.csv", ELBOW_TABLE);
    for (arguments, wanted) in [
        (&["b/elbow.csv", "-o", "out"][..], "would both be written"),
        (&["b/elbow.csv", "-o", "-"], "takes one part"),
        (&["-o", "b/elbow.csv"], "named like a part"),
    ] {
        let run = folder.run(&[&["plan", "a/elbow.csv"], arguments].concat());
        assert_eq!((run.exit, run.stdout.as_str()), (2, ""));
        assert_mentions(&run.stderr, &[wanted]);
    }
    assert_eq!(folder.list("."), ["a", "b"]);
    assert_eq!(folder.text("b/elbow.csv"), ELBOW_TABLE);
}

#[test]
fn a_place_that_cannot_be_written_is_an_error() {
    let folder = Folder::new();
    folder.write("taken", "a file, not a folder");
    let run = folder.run(&["plan", &part("hook"), "-o", "taken/hook.xml"]);
    assert_eq!(run.exit, 2);
    assert_mentions(&run.stderr, &["hook.xml", "cannot be written", "-o"]);
}
