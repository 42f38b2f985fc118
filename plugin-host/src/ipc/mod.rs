//! JSON-RPC 2.0 over a local socket or a named pipe. `docs/ipc.md` is its reference.

mod client;
mod connection;
mod desk;
mod discovery;
mod protocol;
mod server;
mod transport;

pub use client::{Client, ClientError};
pub(crate) use connection::Reply;
pub(crate) use desk::Desk;
pub(crate) use protocol::{Call, Source};
pub(crate) use server::Server;
