//! Names are text: they cannot add to the XML, to the log or to what a terminal does.

use serde_json::json;

use crate::support::{ELBOW_TABLE, Folder, assert_mentions, elbow_json};

const MARKUP: &str = r#""/><sequence rank="0"/>]]><!-- &amp; ü 線 '"#;
const CONTROLS: &str = "a\u{1b}[2J\rb\nforged: ok";

#[track_caller]
fn assert_plain(shown: &str) {
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
    assert!(!shown.contains("\nforged"), "{shown:?}");
    assert_mentions(shown, &["forged"]);
}

#[test]
fn markup_in_a_name_comes_back_as_it_was() {
    let folder = Folder::new();
    folder.write("part.json", elbow_json(&format!(r#""name": {},"#, json!(MARKUP))));
    let plan = folder.plan("part.json", &[]);
    assert_eq!((plan.first("part").get("name"), plan.all("sequence").len()), (MARKUP, 1));
    assert_mentions(&folder.refusal("part.json", &["--machine", MARKUP], "bad-machine"), &[MARKUP]);
}

#[test]
fn control_characters_in_a_part_file_are_refused_without_reaching_the_terminal() {
    let folder = Folder::new();
    for key in ["name", "material"] {
        folder.write("part.json", elbow_json(&format!(r#""{key}": {},"#, json!(CONTROLS))));
        assert_mentions(&folder.refusal("part.json", &[], "bad-part"), &[key, "control character"]);
        assert_plain(&folder.run(&["plan", "part.json"]).stderr);
        assert_plain(&folder.run(&["inspect", "part.json"]).stderr);
    }
}

#[test]
fn an_unusual_file_name_is_kept() {
    let folder = Folder::new();
    let name = "-Bügel & 線 'v1.2' $(x).CSV";
    folder.write(name, ELBOW_TABLE);
    assert_eq!(folder.run(&["plan", "--", name]).exit, 0);
    assert_eq!(folder.xml(&format!("sequences/{name}.xml")).first("source").get("file"), name);
}

/// Windows allows none of these characters in a file's name.
#[cfg(unix)]
#[test]
fn markup_and_control_characters_in_a_file_name_stay_text() {
    let folder = Folder::new();
    let name = format!("\"><cut>{CONTROLS}.csv");
    let (path, xml) = (format!("in/{name}"), format!("in/sequences/{name}.xml"));
    folder.write(&path, ELBOW_TABLE);
    assert_plain(&folder.run(&["plan", &path]).stderr);
    assert_eq!(folder.xml(&xml).first("source").get("file"), name.replace('\u{1b}', "\u{fffd}"));
    assert_plain(&folder.watch(&["in"]).logged("order 1"));
}
