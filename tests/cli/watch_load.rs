//! The agent with more to do than it can keep up with.

use serde_json::json;

use crate::support::{ELBOW_TABLE, Folder, bytes, elbow_json, part};

#[test]
fn a_hard_part_reports_progress_holds_up_no_other_and_yields_to_its_next_save() {
    let folder = Folder::new();
    let mut agent = folder.watch(&["in", "--threads=1"]);
    let mut subscriber = folder.connect("in");
    subscriber.call("subscribe", json!({}));
    folder.write("in/hard.json.toml", "top = 1000\ntime_limit = 86400");
    folder.write("in/hard.json", bytes(&part("serpentine-100")));
    let progress = subscriber.receive();
    assert_eq!((&progress["method"], &progress["params"]["name"]), (&json!("progress"), &json!("hard.json")));
    let members: Vec<_> = progress["params"].as_object().unwrap().keys().collect();
    assert_eq!(members, ["best", "job", "lower_bound", "name", "steps"]);

    folder.write("in/elbow.csv", ELBOW_TABLE);
    agent.xml_with_status("in/sequences/elbow.csv.xml", "ok");
    folder.write("in/hard.json", elbow_json(""));
    assert_eq!(agent.xml("in/sequences/hard.json.xml", |_| true).all("joint").len(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_save_whose_events_were_lost_in_an_overflow_is_found() {
    use std::io::Write;
    use std::{fs, process};

    const XML: &str = "in/sequences/elbow.csv.xml";
    let folder = Folder::new();
    folder.write("in/elbow.csv", ELBOW_TABLE);
    // No timed scan can cover for the overflow.
    let mut agent = folder.watch(&["in", "--scan-interval=86400"]);
    agent.logged("elbow.csv: ok");
    let id = agent.id();
    let signal = |name: &str| {
        let sent = process::Command::new("sh").args(["-c", &format!("kill -{name} {id}")]).status();
        assert!(sent.unwrap().success());
    };
    signal("STOP");
    let capacity = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").unwrap();
    // The kernel merges an event with an equal one before it, so two files take turns.
    let mut noise = ["in/a.tmp", "in/b.tmp"].map(|name| fs::File::create(folder.path(name)).unwrap());
    for turn in 0..2 * capacity.trim().parse::<usize>().unwrap() {
        noise[turn % 2].write_all(b".").unwrap();
    }
    folder.write("in/elbow.csv", ELBOW_TABLE.replace("60", "70"));
    signal("CONT");
    agent.xml(XML, |plan| plan.first("part").number("lead") == 70.0);
}
