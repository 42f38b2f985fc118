//! The folder-watching agent. It runs the job handler that it is given and knows no wire.
//!
//! [`watch`] keeps one output for each part file of a folder. It holds to one rule: an output
//! exists only while the files that it was made from are complete and unchanged. A missing program
//! stops a machine, but a stale one scraps wire. [`Client`] calls a running agent.

mod agent;
mod archive;
mod atomic;
mod content;
mod events;
mod handler;
mod ipc;
mod layout;
mod ledger;
mod lock;
mod options;
mod outbox;
mod parts;
mod receipts;
mod stamp;
mod workers;
mod writers;

pub mod freecad;

pub use agent::{HostError, watch};
pub use atomic::{write_atomically, write_unsynced};
pub use handler::{Companion, Handler, Job, Output, Report};
pub use ipc::{Client, ClientError};
pub use layout::OWN_FOLDER;
pub use lock::watched_folder;
pub use options::Options;
pub use stamp::Stamp;
