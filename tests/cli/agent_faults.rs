//! What can befall an agent that runs for months.

use std::fs;

use serde_json::Value;

use crate::support::{ELBOW_TABLE, Element, Folder, assert_mentions};

const ELBOW_XML: &str = "in/sequences/elbow.csv.xml";

fn elbow(lead: usize) -> String {
    ELBOW_TABLE.replace("60", &lead.to_string())
}

fn with_lead(lead: usize) -> impl Fn(&Element) -> bool {
    move |plan| plan.get("status") == "ok" && plan.first("part").number("lead") == lead as f64
}

#[test]
fn after_a_burst_of_1000_files_and_a_kill_each_part_has_exactly_its_xml() {
    const PARTS: usize = 1000;
    let folder = Folder::new();
    let name = |number: usize| format!("{number:04}.csv");
    let save = |number: usize, lead: usize| folder.write(&format!("in/{}", name(number)), elbow(lead));
    let arguments = ["in", "--machine=desktop"];
    let mut agent = folder.watch(&arguments);
    (0..PARTS / 2).for_each(|number| save(number, 50 + number));
    agent.logged("0007.csv: ok");
    (PARTS / 2..=PARTS).for_each(|number| save(number, 50 + number));
    drop(agent);

    let is_program = |file: &String| !file.starts_with('.');
    for file in folder.programs("in/sequences").into_iter().filter(is_program) {
        assert!(with_lead(50 + file[..4].parse::<usize>().unwrap())(
            &folder.xml(&format!("in/sequences/{file}"))
        ));
    }
    // While it is down, one part changes and one goes. A kill in mid-write leaves a temporary file.
    save(7, 2007);
    folder.remove(&format!("in/{}", name(PARTS)));
    folder.write("in/sequences/.bendplan-a1b2c3.tmp", "<bendPl");
    let mut agent = folder.watch(&arguments);
    let wanted: Vec<_> = (0..PARTS).map(|number| format!("{}.xml", name(number))).collect();
    for (number, file) in wanted.iter().enumerate() {
        let plan = agent.xml(&format!("in/sequences/{file}"), |_| true);
        assert!(with_lead(if number == 7 { 2007 } else { 50 + number })(&plan), "{file}");
        assert_eq!(plan.first("source").get("file"), name(number));
    }
    let leftovers = || folder.list("in/sequences").iter().any(|name| name.ends_with(".tmp"));
    agent.until("no temporary file", || (!leftovers()).then_some(()));
    assert_eq!(folder.programs("in/sequences"), [vec![".bendplan".to_owned()], wanted].concat());
}

#[test]
fn a_second_agent_on_either_folder_is_refused_until_the_first_is_killed() {
    let folder = Folder::new();
    let mut first = folder.watch(&["in", "--out=cam"]);
    for arguments in [["watch", "./in/", "--out=elsewhere"], ["watch", "other", "--out=cam"]] {
        let run = folder.run(&arguments);
        assert_eq!(run.exit, 2);
        assert_mentions(&run.stderr, &["another agent"]);
    }
    folder.write("in/elbow.csv", ELBOW_TABLE);
    first.xml_with_status("cam/elbow.csv.xml", "ok");
    assert_eq!(folder.run(&["status", "in"]).exit, 0);
    #[cfg(unix)]
    let dead_socket = folder.address("in");
    drop(first);
    assert_mentions(&folder.run(&["status", "in"]).stderr, &["no agent"]);
    folder.watch(&["in", "--out=cam"]).logged("watching");
    #[cfg(unix)]
    assert!(!fs::exists(dead_socket).unwrap());
}

#[cfg(unix)]
#[test]
fn a_replaced_folder_is_watched_locked_and_advertised() {
    let folder = Folder::new();
    folder.write("in/elbow.csv", elbow(60));
    folder.write("next/elbow.csv", elbow(70));
    let mut agent = folder.watch(&["in"]);
    agent.logged("elbow.csv: ok");
    fs::rename(folder.path("in"), folder.path("previous")).unwrap();
    fs::rename(folder.path("next"), folder.path("in")).unwrap();
    agent.xml(ELBOW_XML, with_lead(70));
    folder.write("in/elbow.csv", elbow(80));
    agent.xml(ELBOW_XML, with_lead(80));
    assert_eq!(folder.run(&["status", "in"]).exit, 0);
    assert_mentions(&folder.run(&["watch", "in"]).stderr, &["another agent"]);
}

#[test]
fn a_write_that_fails_is_reported_and_retried() {
    let folder = Folder::new();
    // Unlike permissions, a file in the subfolder's place stops the superuser too.
    folder.write("in/sequences/sub", "in the way");
    folder.write("in/sub/elbow.csv", ELBOW_TABLE);
    let mut agent = folder.watch(&["in"]);
    agent.logged("will keep trying");
    assert_mentions(&folder.run(&["status", "in"]).stdout, &["sub/elbow.csv  not written  cannot write"]);
    folder.remove("in/sequences/sub");
    agent.xml_with_status("in/sequences/sub/elbow.csv.xml", "ok");
}

/// A limit on the size of files makes writes fail halfway, as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_neither_a_torn_program_nor_an_old_one() {
    use serde_json::json;

    let folder = Folder::new();
    folder.write("in/elbow.csv", elbow(60));
    folder.watch(&["in"]).logged("elbow.csv: ok");
    let mut command = std::process::Command::new("sh");
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" watch in";
    command.current_dir(folder.path("")).args(["-c", script, env!("CARGO_BIN_EXE_bendplan")]);
    let mut agent = folder.start_agent(command);
    let mut client = folder.connect("in");
    // The log fills up too.
    for lead in 61..70 {
        folder.write("in/elbow.csv", elbow(lead));
        assert_eq!(client.ask("result", json!({ "path": "elbow.csv" }))["error"]["code"], 4);
    }
    client.call("shutdown", json!({}));
    assert_eq!(agent.exit_code(), Some(0));
    assert_eq!(folder.programs("in/sequences"), [".bendplan"]);
    let left = folder.list("in/sequences");
    assert!(left.iter().all(|name| name == ".bendplan" || name == "index.html"), "{left:?}");
    assert_mentions(&folder.text("agent.log"), &["cannot write", "will keep trying"]);
}

#[test]
fn files_that_the_agent_did_not_write_stay_as_they_are() {
    let folder = Folder::new();
    let foreign = ["elbow.csv.xml", "gone.csv.xml", "gone.csv.ngc", "index.html", "notes.txt"];
    foreign.iter().for_each(|name| folder.write(&format!("in/sequences/{name}"), "mine"));
    folder.write("in/elbow.csv", ELBOW_TABLE);
    let mut agent = folder.watch(&["in", "--post=linuxcnc"]);
    agent.logged("not ours");
    folder.remove("in/elbow.csv");
    folder.write("in/last.csv", ELBOW_TABLE);
    agent.logged("last.csv: ok");
    foreign.iter().for_each(|name| assert_eq!(folder.text(&format!("in/sequences/{name}")), "mine"));
}

#[test]
fn polling_finds_saves_renames_and_deletions() {
    let folder = Folder::new();
    let mut agent = folder.watch(&["in", "--poll", "--scan-interval=0.1"]);
    for lead in [60, 70] {
        folder.write("in/elbow.csv", elbow(lead));
        agent.xml(ELBOW_XML, with_lead(lead));
    }
    fs::rename(folder.path("in/elbow.csv"), folder.path("in/Öse groß.CSV")).unwrap();
    agent.gone(ELBOW_XML);
    agent.xml("in/sequences/Öse groß.CSV.xml", with_lead(70));
    folder.remove("in/Öse groß.CSV");
    agent.gone("in/sequences/Öse groß.CSV.xml");
}

#[cfg(target_os = "linux")]
#[test]
fn only_the_finished_save_is_planned() {
    use std::io::Write;

    let folder = Folder::new();
    folder.write("in/elbow.csv", elbow(60));
    let mut agent = folder.watch(&["in"]);
    agent.logged("elbow.csv: ok");
    let mut slow = fs::File::create(folder.path("in/elbow.csv")).unwrap();
    slow.lock().unwrap();
    slow.write_all(elbow(70).as_bytes()).unwrap();
    agent.gone(ELBOW_XML);
    for scratch in ["~$elbow.csv", ".~lock.elbow.csv#", "elbow.bak.csv", "renamed.csv.tmp"] {
        folder.write(&format!("in/{scratch}"), ELBOW_TABLE);
    }
    folder.write("in/late.csv", "");
    agent.xml_with_status("in/sequences/late.csv.xml", "error");
    folder.write("in/late.csv", ELBOW_TABLE);
    fs::rename(folder.path("in/renamed.csv.tmp"), folder.path("in/renamed.csv")).unwrap();
    agent.logged("late.csv: ok");
    agent.logged("renamed.csv: ok");
    assert_eq!(folder.programs("in/sequences"), [".bendplan", "late.csv.xml", "renamed.csv.xml"]);
    slow.write_all(b"120,40,0\n").unwrap();
    drop(slow);
    assert_eq!(agent.xml(ELBOW_XML, |_| true).all("joint").len(), 2);
}

#[test]
fn the_json_log_names_each_part_and_its_status() {
    let folder = Folder::new();
    folder.write("in/bad.csv", "x,y\n0,0\n");
    let log = folder.watch(&["in", "--log-format=json"]).logged("\"planned\":true}\n");
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(["level", "part", "status"].map(|key| &lines[1][key]), ["WARN", "bad.csv", "error"]);
}
