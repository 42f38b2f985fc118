//! A client that knows only `docs/ipc.md`, and shares no code with the agent.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;

use serde_json::{Value, json};

use super::Folder;
use super::agent::PATIENCE;

pub struct Connection(pub BufReader<UnixStream>);

impl Folder {
    pub fn address(&self, watched: &str) -> String {
        let found: Value =
            serde_json::from_str(&self.text(&format!("{watched}/.bendplan/agent.json"))).unwrap();
        assert_eq!((&found["protocol"], &found["transport"]), (&json!(1), &json!("unix")));
        found["address"].as_str().unwrap().to_owned()
    }

    pub fn connect(&self, watched: &str) -> Connection {
        let stream = UnixStream::connect(self.address(watched)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        Connection(BufReader::new(stream))
    }
}

impl Connection {
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.get_mut().write_all(bytes.as_ref()).unwrap();
    }

    #[track_caller]
    pub fn receive(&mut self) -> Value {
        let mut line = String::new();
        self.0.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    /// The whole response.
    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(format!("{}\n", json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params })));
        self.receive()
    }

    #[track_caller]
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let response = self.ask(method, params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    #[track_caller]
    pub fn plan(&mut self, params: Value) -> Value {
        let job = self.call("plan", params);
        self.call("result", job)
    }
}
