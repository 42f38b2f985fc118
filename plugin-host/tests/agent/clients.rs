//! Clients' jobs, where the test decides how long each runs.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::sync::atomic::Ordering::SeqCst;

use serde_json::{Value, json};

use crate::rig::{Rig, wait_until};

struct Line(BufReader<UnixStream>);

impl Line {
    fn to(rig: &Rig) -> Self {
        let found: Value =
            serde_json::from_slice(&fs::read(rig.path(".bendplan/agent.json")).unwrap()).unwrap();
        Self(BufReader::new(UnixStream::connect(found["address"].as_str().unwrap()).unwrap()))
    }

    fn send(&mut self, method: &str, params: Value) {
        let request = json!({ "jsonrpc": "2.0", "id": method, "method": method, "params": params });
        writeln!(self.0.get_mut(), "{request}").unwrap();
    }

    fn receive(&mut self) -> Value {
        serde_json::from_str(&(&mut self.0).lines().next().unwrap().unwrap()).unwrap()
    }
}

#[test]
fn a_job_is_cancelled_over_the_connection_that_waits_for_it() {
    let rig = Rig::started();
    let mut line = Line::to(&rig);
    line.send("plan", json!({ "name": "a.dxf", "text": "hard" }));
    let job = line.receive()["result"].clone();
    rig.expect_run("hard");
    line.send("result", job.clone());
    line.send("status", json!({}));
    assert_eq!(line.receive()["result"]["jobs"], json!([{ "job": 1, "name": "a.dxf", "state": "planning" }]));
    line.send("cancel", job.clone());
    assert_eq!(line.receive()["result"], json!({ "cancelled": true }));
    assert_eq!(line.receive()["error"]["code"], 2);
    wait_until("the cancellation", || rig.record.saw_cancel.load(SeqCst));
    assert_eq!(rig.client().call("cancel", job).unwrap(), json!({ "cancelled": false }));
}

#[test]
fn a_subscriber_hears_of_progress_results_and_withdrawals() {
    let rig = Rig::started();
    let mut line = Line::to(&rig);
    line.send("subscribe", json!({}));
    line.receive();
    let notice = |method, params| json!({ "jsonrpc": "2.0", "method": method, "params": params });
    let result = |job: Option<u64>| json!({ "job": job, "name": "a.dxf", "status": "ok", "summary": "planned a", "xml": "<plan>a" });
    rig.client().call("plan", json!({ "name": "a.dxf", "text": "a" })).unwrap();
    assert_eq!(line.receive(), notice("progress", json!({ "job": 1, "name": "a.dxf", "steps": 1 })));
    assert_eq!(line.receive(), notice("result", result(Some(1))));
    rig.save("a.tmp", "a");
    fs::rename(rig.path("a.tmp"), rig.path("a.dxf")).unwrap();
    assert_eq!(line.receive(), notice("progress", json!({ "job": null, "name": "a.dxf", "steps": 1 })));
    assert_eq!(line.receive(), notice("result", result(None)));
    fs::remove_file(rig.path("a.dxf")).unwrap();
    assert_eq!(line.receive(), notice("withdrawn", json!({ "name": "a.dxf" })));
}

#[test]
fn the_result_of_a_part_is_never_that_of_an_earlier_save() {
    let mut rig = Rig::new();
    rig.options.use_events = false;
    rig.start();
    let mut client = rig.client();
    for version in ["one", "two"] {
        rig.save("sub/a.dxf", version);
        let result = client.call("result", json!({ "path": "sub/a.dxf" })).unwrap();
        assert_eq!(result["xml"], format!("<plan>{version}"));
    }
    let refusal = client.call("result", json!({ "path": "missing.dxf" })).unwrap_err();
    assert!(refusal.to_string().contains("missing.dxf is not a part"), "{refusal}");
}

#[test]
fn a_panic_in_a_clients_job_is_its_result() {
    let rig = Rig::started();
    let mut client = rig.client();
    let job = client.call("plan", json!({ "name": "a.dxf", "text": "panic" })).unwrap();
    assert_eq!(client.call("result", job).unwrap()["summary"], "internal error: the planner\nbroke");
}

#[test]
fn a_socket_or_discovery_file_that_is_tidied_away_comes_back() {
    let mut rig = Rig::new();
    rig.options.rescan_interval = std::time::Duration::from_millis(20);
    rig.start();
    let discovery = rig.path(".bendplan/agent.json");
    let found: Value = serde_json::from_slice(&fs::read(&discovery).unwrap()).unwrap();
    for file in [found["address"].as_str().unwrap().into(), discovery] {
        fs::remove_file(file).unwrap();
        wait_until("the agent", || bendplan_plugin_host::Client::connect(&rig.options.folder).is_ok());
        assert_eq!(rig.client().call("status", json!({})).unwrap()["protocol"], 1);
    }
}
