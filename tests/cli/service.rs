//! `bendplan service`. Nothing here reaches a real service manager.

use std::fs;

use crate::support::{Folder, assert_mentions};

const AWKWARD: &str = r#"/parts/R&D <1> "50%" $HOME\"#;

fn definition(manager: &str) -> String {
    let flags = ["--post=lra", "--post", "grbl", "--poll", "--diameter", "1.5", "--before=1,2"];
    let run = Folder::new().run(&[&["service", AWKWARD, "--for", manager, "-o", "-"], &flags[..]].concat());
    assert_eq!(run.exit, 0, "{run:?}");
    run.stdout
}

fn texts(xml: &str, tag: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let nodes = document.descendants().filter(|node| node.tag_name().name() == tag);
    nodes.map(|node| node.text().unwrap().to_owned()).collect()
}

#[test]
fn the_systemd_unit_escapes_quotes_specifiers_and_variables() {
    let command = r#" "watch" "/parts/R&D <1> \"50%%\" $$HOME\\" "--post=lra" "--post=grbl" "--poll" "#;
    assert_mentions(&definition("systemd"), &[command, "\"--diameter=1.5\"", "WantedBy=default.target"]);
}

#[test]
fn the_launchd_file_holds_every_flag_of_watch_and_no_other() {
    let strings = texts(&definition("launchd"), "string");
    let wanted = ["watch", AWKWARD, "--post=lra", "--post=grbl", "--poll", "--diameter=1.5", "--before=1,2"];
    assert_eq!(strings[2..strings.len() - 2], wanted);
}

#[test]
fn the_windows_task_doubles_only_the_backslashes_before_a_quote() {
    let arguments = texts(&definition("windows"), "Arguments");
    assert_mentions(&arguments[0], &[r#""watch" "/parts/R&D <1> \"50%\" $HOME\\" "--post=lra""#]);
    assert_eq!(Folder::new().run(&["service", "%PATH%", "--for=windows", "-o", "-"]).exit, 2);
}

#[test]
fn each_folder_has_one_file_in_the_usual_place() {
    let folder = Folder::new();
    for watched in ["a/in", "./a/in/", "b/in"] {
        let mut command = folder.command(&["service", watched, "--for=systemd"]);
        let run = command.env("HOME", folder.path("home")).env_remove("XDG_CONFIG_HOME").output().unwrap();
        assert_mentions(&String::from_utf8(run.stderr).unwrap(), &["systemctl --user enable --now"]);
    }
    assert_eq!(fs::read_dir(folder.path("home/.config/systemd/user")).unwrap().count(), 2);
}

#[test]
fn a_mistaken_flag_or_a_line_break_is_refused() {
    for arguments in [["in", "--machine=lathe"], ["in", "--out=a\nExecStart=b"]] {
        let run = Folder::new().run(&[&["service", "-o", "-"], &arguments[..]].concat());
        assert_eq!((run.exit, run.stdout.as_str()), (2, ""));
    }
}
