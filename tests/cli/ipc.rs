//! The agent's methods, and `submit` and `status`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{ELBOW_TABLE, Element, Folder, assert_mentions, bytes, part};

fn xml(result: &Value) -> Element {
    Element::parse(result["xml"].as_str().unwrap())
}

#[test]
fn a_result_has_exactly_the_documented_members() {
    let folder = Folder::new();
    let _agent = folder.watch(&["in"]);
    let part = json!({ "points": [[5, 5, 1], [45, 5, 1], [45, 35, 1], [85, 35, 1]], "diameter": 2 });
    let settings = json!({ "machine": "desktop", "start": "first", "top": null });
    let mut result = folder.connect("in").plan(json!({ "part": part, "settings": settings }));
    assert_eq!(xml(&result).first("machine").get("name"), "desktop");
    for prose in ["/xml", "/summary", "/messages/0/text"] {
        assert!(result.pointer_mut(prose).unwrap().take().is_string());
    }
    let wanted = json!({
        "job": 1, "name": "part.json", "status": "ok", "summary": null, "order": [1, 2], "start": "first",
        "messages": [{ "level": "warning", "code": "assumed-material", "text": null, "bend": null, "body": null }],
        "conflict": null,
        "remedies": [],
        "corners": [{ "bend": 1, "point": [45.0, 5.0, 1.0] }, { "bend": 2, "point": [45.0, 35.0, 1.0] }],
        "xml": null,
    });
    assert_eq!(result, wanted);
    assert_eq!(folder.programs("in/sequences"), [".bendplan"]);
}

#[test]
fn every_way_to_send_a_part_gives_the_xml_of_plan_even_from_a_long_path() {
    let folder = Folder::new();
    let watched = ["a folder with a long name, größer"; 6].join("/");
    let file = format!("{watched}/a.csv");
    folder.write(&file, "0,0\n60,0\n60,40\n");
    let _agent = folder.watch(&[&watched]);
    let (wanted, mut client) = (folder.plan(&file, &[]), folder.connect(&watched));
    for params in [
        json!({ "path": "a.csv" }),
        json!({ "path": folder.path(&file) }),
        json!({ "name": "a.csv", "text": "0,0\n60,0\n60,40\n" }),
        json!({ "name": "a.csv", "base64": "MCwwCjYwLDAKNjAsNDAK" }),
    ] {
        assert_eq!(xml(&client.plan(params)), wanted);
    }
    assert_eq!(xml(&client.call("result", json!({ "path": "a.csv" }))), wanted);
}

#[test]
fn a_blocked_bend_comes_with_its_body_and_its_corner() {
    let folder = Folder::new();
    let _agent = folder.watch(&["in"]);
    let settings = json!({ "machine": "desktop-one-way", "recovery": false });
    let result = folder.connect("in").plan(json!({ "path": part("bed-1"), "settings": settings }));
    assert_eq!((&result["status"], &result["order"]), (&json!("infeasible"), &Value::Null));
    let blocked =
        result["messages"].as_array().unwrap().iter().find(|each| each["body"].is_string()).unwrap();
    let corner = result["corners"].as_array().unwrap().iter().find(|each| each["bend"] == blocked["bend"]);
    let drawn: Value = serde_json::from_slice(&bytes(&part("bed-1"))).unwrap();
    let point = |value: &Value| serde_json::from_value::<[f64; 3]>(value.clone()).unwrap();
    let index = blocked["bend"].as_u64().unwrap() as usize;
    assert_eq!(point(&corner.unwrap()["point"]), point(&drawn["points"][index]));
}

#[test]
fn a_clients_settings_come_before_the_flags_and_are_checked() {
    let folder = Folder::new();
    folder.write("in/bendplan.toml", "machine = 'desktop'");
    let _agent = folder.watch(&["in", "--diameter=3", "--material=brass"]);
    let mut client = folder.connect("in");
    let mut plan =
        |settings| client.plan(json!({ "name": "a.csv", "text": ELBOW_TABLE, "settings": settings }));
    let planned = xml(&plan(json!({ "diameter": 1.5 })));
    assert_eq!(["diameter", "material"].map(|key| planned.first("wire").get(key)), ["1.5", "brass"]);
    let refused = xml(&plan(json!({ "diamter": 1.5 })));
    assert_mentions(&refused.message("bad-settings").text, &["diamter"]);
    let machines = client.call("machines", json!({}));
    let entry = |name, default| json!({ "name": name, "built_in": true, "default": default });
    for wanted in [entry("twin-turret", false), entry("desktop", true)] {
        assert!(machines["machines"].as_array().unwrap().contains(&wanted), "{machines}");
    }
}

#[test]
fn submit_answers_as_plan_does() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.write("bad.csv", "x,y\n0,0\n");
    folder.write("alloy.toml", "format = 1\nname = 'alloy'\nspringback = { factor = 1, offset = 2 }");
    let _agent = folder.watch(&["in"]);
    let submit = |arguments: &[&str]| folder.run(&[&["submit", "--folder=in"], arguments].concat());
    let flags =
        ["--machine=desktop", "--material=alloy.toml", "--units=mm", "--start=last", "--weights=1,2,3"];
    let run = submit(&[&["elbow.csv"], &flags[..]].concat());
    assert_eq!(run.exit, 0, "{run:?}");
    assert_eq!(Element::parse(&run.stdout), folder.plan("elbow.csv", &flags));
    assert_eq!(submit(&["bad.csv", "-o", "bad.xml"]).exit, 2);
    assert_eq!(folder.xml("bad.xml").get("status"), "error");
    assert_mentions(&submit(&["elbow.csv", "--correct-angle=1=2"]).stderr, &["cannot be sent", "sidecar"]);
}

#[test]
fn status_lists_the_parts_until_a_shutdown() {
    let folder = Folder::new();
    folder.write("in/sub/elbow.csv", ELBOW_TABLE);
    let mut agent = folder.watch(&["in"]);
    agent.logged("elbow.csv: ok");
    assert_mentions(
        &folder.run(&["status", "in/sub"]).stdout,
        &["is watching", "sub/elbow.csv  ok     order 1"],
    );
    let mut status: Value = serde_json::from_str(&folder.run(&["status", "in", "--json"]).stdout).unwrap();
    assert!(status["parts"][0]["summary"].take().is_string());
    let watched = fs::canonicalize(folder.path("in")).unwrap();
    let wanted = json!({
        "protocol": 1, "version": env!("CARGO_PKG_VERSION"), "pid": agent.id(),
        "folder": watched, "out": watched.join("sequences"), "jobs": [],
        "parts": [{ "name": "sub/elbow.csv", "state": "done", "status": "ok", "summary": null }],
    });
    assert_eq!(status, wanted);

    // A copy of the folder has the discovery file, and no agent.
    folder.write("copy/.bendplan/agent.json", folder.text("in/.bendplan/agent.json"));
    assert_mentions(&folder.run(&["status", "copy"]).stderr, &["no agent"]);

    let address = folder.address("in");
    assert_eq!(folder.connect("in").call("shutdown", json!({})), json!({}));
    assert_eq!(agent.exit_code(), Some(0));
    assert!(!fs::exists(address).unwrap() && !folder.path("in/.bendplan/agent.json").exists());
    let run = folder.run(&["status", "in"]);
    assert_eq!(run.exit, 2);
    assert_mentions(&run.stderr, &["no agent", "bendplan watch"]);
}
