//! `watch --post`.

use crate::support::{ELBOW_TABLE, Folder, assert_mentions, bytes, part, repository};

#[test]
fn posts_equal_those_of_the_command_and_go_with_the_xml() {
    let folder = Folder::new();
    folder.write("in/elbow.csv", ELBOW_TABLE);
    // The posted table lies among the parts, and must not be taken for one.
    let mut agent = folder.watch(&["in", "--out=in", "--post=linuxcnc", "--post=lra"]);
    agent.xml_with_status("in/elbow.csv.xml", "ok");
    for (post, file) in [("linuxcnc", "in/elbow.csv.ngc"), ("lra", "in/elbow.csv.csv")] {
        assert_eq!(
            folder.text(file),
            folder.run(&["post", "in/elbow.csv.xml", "--post", post, "-o", "-"]).stdout
        );
    }
    assert!(!folder.run(&["status", "in"]).stdout.contains("elbow.csv.csv"));
    folder.write("in/elbow.csv", "x,y\n0,0\n");
    agent.xml_with_status("in/elbow.csv.xml", "error");
    assert_eq!(folder.programs("in"), [".bendplan", "elbow.csv", "elbow.csv.xml"]);
}

#[test]
fn a_refusal_is_logged_and_leaves_no_post_file() {
    let folder = Folder::new();
    folder.write("in/eight.json", bytes(&part("eight-bend")));
    let mut agent = folder.watch(&["in", "--post=lra", "--post=linuxcnc"]);
    agent.logged("eight.json: the post lra wrote nothing");
    assert_eq!(folder.programs("in/sequences"), [".bendplan", "eight.json.ngc", "eight.json.xml"]);
}

#[test]
fn a_changed_post_file_is_applied_and_a_dropped_flag_takes_its_files_along() {
    let folder = Folder::new();
    let post = String::from_utf8(bytes(&repository("posts/linuxcnc.toml"))).unwrap();
    folder.write("mine.toml", &post);
    folder.write("in/elbow.csv", ELBOW_TABLE);
    let mut agent = folder.watch(&["in", "--post=mine.toml"]);
    agent.logged("elbow.csv: ok");
    folder.write("mine.toml", "broken");
    agent.logged("the post mine.toml wrote nothing");
    assert_eq!(folder.programs("in/sequences"), [".bendplan", "elbow.csv.xml"]);
    folder.write("mine.toml", &post);
    agent.until("the post", || folder.path("in/sequences/elbow.csv.ngc").exists().then_some(()));
    drop(agent);
    folder.watch(&["in"]).logged("elbow.csv: ok");
    assert_eq!(folder.programs("in/sequences"), [".bendplan", "elbow.csv.xml"]);
}

#[test]
fn an_unknown_post_or_two_with_one_extension_stop_the_agent_at_once() {
    for (posts, words) in
        [(["--post=lra", "--post=fanuc"], "fanuc"), (["--post=lra", "--post=lra"], "both write")]
    {
        let run = Folder::new().run(&[&["watch", "in"], &posts[..]].concat());
        assert_eq!(run.exit, 2);
        assert_mentions(&run.stderr, &[words]);
    }
}

#[test]
fn the_sense_of_rotation_is_that_of_the_command() {
    let folder = Folder::new();
    folder.write("in/b.json", bytes(&part("bracket")));
    let mut agent = folder.watch(&["in", "--post=lra", "--machine=desktop", "--rotation=left-handed"]);
    agent.logged("b.json: ok");
    let posted =
        |hand| folder.run(&["post", "in/sequences/b.json.xml", "--post=lra", "--rotation", hand]).stdout;
    assert_eq!(folder.text("in/sequences/b.json.csv"), posted("left-handed"));
    assert_ne!(posted("right-handed"), posted("left-handed"));
}
