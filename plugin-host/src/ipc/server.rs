//! Accepting clients, and staying findable from the folder.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};
use std::{fs, io, mem, thread};

use interprocess::local_socket::Listener;
use interprocess::local_socket::prelude::*;
use tracing::{debug, warn};

use super::connection::Connection;
use super::discovery::Discovery;
use super::protocol::VERSION;
use super::transport::{self, Endpoint};
use crate::agent::Message;
use crate::layout::text_of;

const MAX_CLIENTS: usize = 64;
/// Accepting fails while the process is out of descriptors, and must not spin meanwhile.
const AFTER_FAILED_ACCEPT: Duration = Duration::from_millis(100);
/// How long the last answers get to reach their clients.
const FAREWELL: Duration = Duration::from_secs(1);

type Clients = Mutex<Vec<Weak<Connection>>>;

pub struct Server {
    folder: PathBuf,
    messages: Sender<Message>,
    clients: Arc<Clients>,
    acceptor: Option<Acceptor>,
    has_warned: bool,
}

struct Acceptor {
    endpoint: Endpoint,
    closed: Arc<AtomicBool>,
}

impl Server {
    pub fn new(folder: &Path, messages: Sender<Message>) -> Self {
        Self {
            folder: folder.to_owned(),
            messages,
            clients: Arc::default(),
            acceptor: None,
            has_warned: false,
        }
    }

    /// Restores the socket and the discovery file if either has gone. Saves are planned without them.
    pub fn renew(&mut self) {
        match self.advertise() {
            Ok(()) => self.has_warned = false,
            Err(_) if mem::replace(&mut self.has_warned, true) => {}
            Err(error) => {
                let path = Discovery::path(&self.folder);
                warn!("clients cannot find the agent through {}: {error}; will keep trying", path.display());
            }
        }
    }

    fn advertise(&mut self) -> io::Result<()> {
        let acceptor = match self.acceptor.take().filter(|acceptor| acceptor.endpoint.exists()) {
            Some(acceptor) => acceptor,
            None => Acceptor::start(self.clients.clone(), self.messages.clone())?,
        };
        let wanted = Discovery {
            protocol: VERSION,
            transport: transport::KIND.to_owned(),
            address: self.acceptor.insert(acceptor).endpoint.address.clone(),
            folder: text_of(&self.folder),
            pid: std::process::id(),
        };
        match Discovery::read(&self.folder) {
            Ok(found) if found == wanted => return Ok(()),
            Ok(stale) => transport::remove_dead(&stale.address),
            Err(_) => {}
        }
        wanted.write(&self.folder)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some(acceptor) = self.acceptor.take()
            && Discovery::read(&self.folder).is_ok_and(|found| found.address == acceptor.endpoint.address)
        {
            let _ = fs::remove_file(Discovery::path(&self.folder));
        }
        let deadline = Instant::now() + FAREWELL;
        let clients = self.clients.lock().unwrap_or_else(PoisonError::into_inner);
        for client in clients.iter().filter_map(Weak::upgrade) {
            client.close_when_sent(deadline);
        }
    }
}

impl Acceptor {
    fn start(clients: Arc<Clients>, messages: Sender<Message>) -> io::Result<Self> {
        let (endpoint, listener) = Endpoint::open()?;
        let closed = Arc::new(AtomicBool::new(false));
        let is_closed = closed.clone();
        thread::Builder::new().name("ipc".into()).spawn(move || {
            while !is_closed.load(Ordering::Relaxed) {
                if let Err(error) = admit(&listener, &clients, &messages) {
                    debug!("cannot accept a client: {error}");
                    thread::sleep(AFTER_FAILED_ACCEPT);
                }
            }
        })?;
        Ok(Self { endpoint, closed })
    }
}

impl Drop for Acceptor {
    fn drop(&mut self) {
        self.closed.store(true, Ordering::Relaxed);
        // Only a connection wakes the thread.
        let _ = transport::connect(&self.endpoint.address);
    }
}

/// Refusing the newcomer at the limit would let stalled clients lock everyone out, so the idlest goes.
fn admit(listener: &Listener, clients: &Clients, messages: &Sender<Message>) -> io::Result<()> {
    let stream = listener.accept()?;
    let mut clients = clients.lock().unwrap_or_else(PoisonError::into_inner);
    clients.retain(|client| client.upgrade().is_some_and(|client| client.is_open()));
    if clients.len() >= MAX_CLIENTS
        && let Some(idlest) = clients.iter().filter_map(Weak::upgrade).min_by_key(|client| client.last_call())
    {
        idlest.close();
    }
    clients.push(Connection::serve(stream, messages.clone())?);
    Ok(())
}
