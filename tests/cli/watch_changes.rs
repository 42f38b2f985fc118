//! What makes the agent plan a part again, and what does not.

use std::fs;

use crate::support::{ELBOW_TABLE, Folder, bytes, repository};

const ELBOW_XML: &str = "in/sequences/elbow.csv.xml";

#[test]
fn a_restart_plans_again_only_for_another_flag_or_build() {
    let folder = Folder::new();
    folder.write("in/elbow.csv", ELBOW_TABLE);
    let mut agent = folder.watch(&["in"]);
    agent.logged("elbow.csv: ok");
    folder.remove(ELBOW_XML);
    folder.write("in/elbow.csv", ELBOW_TABLE);
    agent.logged("(unchanged)");
    drop(agent);

    let mut agent = folder.watch(&["in", "--threads=1"]);
    assert!(folder.run(&["status", "in"]).stdout.contains("elbow.csv  ok"));
    assert!(!agent.logged("watching").contains("elbow.csv"));
    drop(agent);

    let mut agent = folder.watch(&["in", "--diameter=3"]);
    assert_eq!(agent.xml(ELBOW_XML, |_| true).first("wire").get("diameter"), "3");
    // An answer shows that the turn which stores the result is over.
    assert_eq!(folder.run(&["status", "in"]).exit, 0);
    drop(agent);

    // Another process copies it, since a file that this one had open for writing might not be runnable yet.
    #[cfg(unix)]
    {
        use std::process::Command;

        let other = folder.path("other-build");
        assert!(
            Command::new("cp").arg(env!("CARGO_BIN_EXE_bendplan")).arg(&other).status().unwrap().success()
        );
        let mut command = Command::new(other);
        command.current_dir(folder.path("")).args(["watch", "in", "--diameter=3"]);
        assert!(!folder.start_agent(command).logged("elbow.csv: ok").contains("(unchanged)"));
    }
}

#[test]
fn a_changed_machine_stl_or_folder_setting_replans_whether_the_agent_runs_or_not() {
    let folder = Folder::new();
    for entry in fs::read_dir(repository("machines/desktop")).unwrap().map(Result::unwrap) {
        folder.write(&format!("shop/{}", entry.file_name().display()), bytes(entry.path().to_str().unwrap()));
    }
    folder.write("in/bendplan.toml", "machine = '../shop'\n");
    folder.write("in/elbow.csv", ELBOW_TABLE);
    let mut agent = folder.watch(&["in"]);
    let mut before = agent.xml_with_status(ELBOW_XML, "ok");
    let original = |file| fs::read(folder.path(file)).unwrap();
    // The first 80 bytes of a binary STL are free text.
    let mesh = |mark| [&[mark; 80], &original("shop/pin.stl")[80..]].concat();
    let changes = [
        ("shop/pin.stl", mesh(b'a'), true),
        ("shop/machine.toml", [original("shop/machine.toml"), b"\n".into()].concat(), true),
        ("in/bendplan.toml", b"machine = '../shop'\ndiameter = 1.5".into(), true),
        ("shop/pin.stl", mesh(b'b'), false),
        ("in/bendplan.toml", b"machine = '../shop'\ndiameter = 1.6".into(), false),
    ];
    for (file, content, while_running) in changes {
        let change = || folder.write(file, &content);
        if while_running {
            change();
        } else {
            drop(agent);
            change();
            agent = folder.watch(&["in"]);
        }
        before = agent.xml(ELBOW_XML, |plan| *plan != before);
        assert_eq!(before, folder.plan("in/elbow.csv", &[]), "{file}");
    }
}

#[test]
fn plan_and_inspect_read_a_part_in_a_watched_folder_as_the_agent_does() {
    let folder = Folder::new();
    folder.write("bendplan.toml", "machine = 'desktop'");
    folder.write("in/bendplan.toml", "diameter = 3");
    folder.write("in/sub/elbow.csv", ELBOW_TABLE);
    let watched = folder.watch(&["in"]).xml_with_status("in/sequences/sub/elbow.csv.xml", "ok");
    assert_eq!(folder.plan("in/sub/elbow.csv", &[]), watched);
    let inspected = folder.command(&["inspect", "elbow.csv"]).current_dir(folder.path("in/sub")).output();
    assert!(String::from_utf8(inspected.unwrap().stdout).unwrap().contains("of 3 mm"));
}
