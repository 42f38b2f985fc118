//! Clients that misbehave.

use std::fs;
use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{ELBOW_TABLE, Folder};

const STATUS: &str = r#"{"jsonrpc": "2.0", "id": "s", "method": "status"}"#;

#[track_caller]
fn expect_service(folder: &Folder) {
    assert_eq!(folder.connect("in").plan(json!({ "name": "a.csv", "text": ELBOW_TABLE }))["status"], "ok");
}

#[test]
fn only_this_user_can_reach_the_socket() {
    let folder = Folder::new();
    let _agent = folder.watch(&["in"]);
    let address = folder.address("in");
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    assert_eq!([mode(address.as_ref()), mode(Path::new(&address).parent().unwrap())], [0o600, 0o700]);
}

#[test]
fn bad_lines_get_errors_and_the_connection_goes_on() {
    let folder = Folder::new();
    let _agent = folder.watch(&["in"]);
    let mut client = folder.connect("in");
    let lines: [(&[u8], i32); 6] = [
        (b"{oops", -32700),
        (b"\"\xff\"", -32700),
        (&[b'['; 100_000], -32700),
        (b"[]", -32600),
        (b"{\"method\": \"status\"}", -32600),
        (&vec![b'x'; 49 << 20], -32600),
    ];
    for (line, code) in lines {
        client.send([line, b"\n"].concat());
        let response = client.receive();
        assert_eq!((&response["id"], &response["error"]["code"]), (&Value::Null, &json!(code)));
    }
    for (method, params, code) in
        [("bend", json!({}), -32601), ("plan", json!({}), -32602), ("result", json!({ "job": 9 }), 1)]
    {
        assert_eq!(client.ask(method, params)["error"]["code"], code);
    }
    assert_eq!(client.plan(json!({ "path": "missing.csv" }))["status"], "error");
}

#[test]
fn a_batch_is_answered_in_one_line_even_after_the_client_has_shut_its_half() {
    let folder = Folder::new();
    let _agent = folder.watch(&["in"]);
    let mut client = folder.connect("in");
    client.send(format!(r#"[{STATUS}, {{"jsonrpc": "2.0", "method": "status"}}, 5]"#));
    client.0.get_ref().shutdown(Shutdown::Write).unwrap();
    let responses = client.receive();
    let ids: Vec<_> = responses.as_array().unwrap().iter().map(|each| &each["id"]).collect();
    assert_eq!(ids, [&json!("s"), &Value::Null]);
}

#[test]
fn stalled_clients_make_way_for_others() {
    let folder = Folder::new();
    let _agent = folder.watch(&["in"]);
    let mut working = folder.connect("in");
    working.call("status", json!({}));
    let stall = |_| {
        let mut client = folder.connect("in");
        client.send("{\"jsonrpc\":");
        client
    };
    let mut stalled: Vec<_> = (0..70).map(stall).collect();
    expect_service(&folder);
    assert_eq!(working.call("status", json!({}))["protocol"], 1);
    // Being dropped shows as the end of the stream or as a reset.
    let end = stalled[0].0.read(&mut [0]).map_err(|error| error.kind());
    assert!(matches!(end, Ok(0) | Err(std::io::ErrorKind::ConnectionReset)), "{end:?}");
}

#[test]
fn a_client_that_never_reads_is_dropped() {
    let folder = Folder::new();
    let _agent = folder.watch(&["in"]);
    let mut deaf = folder.connect("in");
    // Each response repeats the id.
    let request = STATUS.replace("\"s\"", &format!("\"{}\"", "s".repeat(1 << 20))) + "\n";
    deaf.send(request.repeat(2));
    expect_service(&folder);
    let failure = (0..64).find_map(|_| deaf.0.get_mut().write_all(request.as_bytes()).err());
    assert_ne!(failure.unwrap().kind(), std::io::ErrorKind::WouldBlock);
    expect_service(&folder);
}
