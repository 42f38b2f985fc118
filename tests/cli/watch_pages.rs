//! The agent's pages and its index.

use std::fs;

use crate::support::{ELBOW_TABLE, Folder, bytes, elbow_json, part};

fn holds(folder: &Folder, name: &str, words: &str) -> Option<()> {
    fs::read_to_string(folder.path(name)).ok()?.contains(words).then_some(())
}

#[test]
fn each_xml_gets_the_page_that_report_would_write_and_loses_it_with_the_part() {
    let folder = Folder::new();
    folder.write("in/sub/elbow.csv", ELBOW_TABLE);
    folder.write("in/bendplan.toml", "machine = 'twin-turret'\ndiameter = 3");
    folder.write("in/frame/bendplan.toml", "diameter = 2");
    folder.write("in/frame/butt.json", bytes(&part("butt-frame")));
    folder.write("in/broken.json", "{");
    let mut agent = folder.watch(&["in"]);
    for name in ["sub/elbow.csv", "frame/butt.json", "broken.json"] {
        let page = format!("in/sequences/{name}.html");
        agent.until(&page, || holds(&folder, &page, "</html>"));
        let own = folder.run(&["report", &format!("in/sequences/{name}.xml"), "-o", "-"]);
        assert!(own.stdout == folder.text(&page), "{name}: {}", own.stderr);
        agent.until("the index", || holds(&folder, "in/sequences/index.html", &format!("\"./{name}.html\"")));
    }
    assert_eq!(
        folder.page_data("in/sequences/frame/butt.json.html")["blocked"]["highlight"]["contact"],
        true
    );

    folder.remove("in/sub/elbow.csv");
    agent.gone("in/sequences/sub/elbow.csv.html");
    agent.until("a shorter index", || {
        (!folder.text("in/sequences/index.html").contains("elbow")).then_some(())
    });
}

#[test]
fn a_page_from_the_command_is_replaced_and_a_strangers_file_is_not() {
    let folder = Folder::new();
    folder.write("in/elbow.json", elbow_json(r#""name": "before","#));
    folder.run(&["report", "in/elbow.json"]);
    folder.write("in/elbow.json", elbow_json(r#""name": "after","#));
    folder.write("in/other.json", elbow_json(""));
    folder.write("in/sequences/other.json.html", "my notes");
    let mut agent = folder.watch(&["in"]);
    agent.until("the new page", || holds(&folder, "in/sequences/elbow.json.html", r#""name":"after""#));
    agent.logged("not ours");
    agent.xml_with_status("in/sequences/other.json.xml", "ok");
    assert_eq!(folder.text("in/sequences/other.json.html"), "my notes");
}
