//! A blocking client.

use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use interprocess::local_socket::Stream;
use serde_json::{Value, json};

use super::discovery::Discovery;
use super::protocol::VERSION;
use super::transport;
use crate::layout::text_of;

/// A connection to the agent of one folder.
pub struct Client {
    stream: BufReader<Stream>,
    calls_made: u64,
}

/// Why a call has no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ClientError {
    /// Nothing answers for this folder.
    #[error("no agent is watching {0}; start one with: bendplan watch \"{0}\"")]
    NoAgent(PathBuf),
    /// The agent belongs to someone else.
    #[error("the agent of {0} belongs to another user; run this command as that user")]
    OtherUser(PathBuf),
    /// The agent speaks this version of the protocol.
    #[error("the agent speaks protocol {0} and this program {VERSION}; use one release for both")]
    Version(u32),
    /// The agent stopped, or dropped this client.
    #[error("the connection to the agent broke ({0}); see its log")]
    Broken(#[from] io::Error),
    /// The agent answered with an error.
    #[error("{0}")]
    Refused(String),
}

impl Client {
    /// Finds the agent that watches `folder`.
    pub fn connect(folder: &Path) -> Result<Self, ClientError> {
        let absent = |error: io::Error| match error.kind() {
            io::ErrorKind::PermissionDenied => ClientError::OtherUser(folder.to_owned()),
            _ => ClientError::NoAgent(folder.to_owned()),
        };
        let found = Discovery::read(folder).map_err(absent)?;
        if found.folder != text_of(&folder.canonicalize().map_err(absent)?) {
            return Err(ClientError::NoAgent(folder.to_owned()));
        }
        if found.protocol != VERSION {
            return Err(ClientError::Version(found.protocol));
        }
        Ok(Self {
            stream: BufReader::new(transport::connect(&found.address).map_err(absent)?),
            calls_made: 0,
        })
    }

    /// Calls a method and waits for its result. Notifications are passed over.
    pub fn call(&mut self, method: &str, params: Value) -> Result<Value, ClientError> {
        self.calls_made += 1;
        let request = json!({ "jsonrpc": "2.0", "id": self.calls_made, "method": method, "params": params });
        self.stream.get_mut().write_all(format!("{request}\n").as_bytes())?;
        loop {
            let mut line = String::new();
            if self.stream.read_line(&mut line)? == 0 {
                return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
            }
            let mut response: Value = serde_json::from_str(&line).map_err(io::Error::from)?;
            if let Some(message) = response["error"]["message"].as_str() {
                return Err(ClientError::Refused(message.to_owned()));
            }
            if response["id"] == self.calls_made {
                return Ok(response["result"].take());
            }
        }
    }
}
