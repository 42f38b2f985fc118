//! One client. It has a thread for each direction, so that the event loop never waits for it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};
use std::{mem, thread};

use interprocess::local_socket::Stream;
use serde_json::Value;

use super::protocol::{self, Code, Fault};
use super::transport;
use crate::agent::Message;

/// Room for a part file of 32 MiB in base64.
const MAX_LINE_BYTES: u64 = 48 << 20;
/// A client with more than this unread has stopped listening.
const MAX_UNSENT_BYTES: usize = 16 << 20;
const MAX_BATCH: usize = 100;

pub struct Connection {
    stream: Stream,
    unsent_bytes: AtomicUsize,
    closed: AtomicBool,
    last_call: Mutex<Option<Instant>>,
}

/// The way to a client. The connection lasts as long as one of these does.
#[derive(Clone)]
pub struct Peer {
    connection: Arc<Connection>,
    lines: Sender<String>,
}

/// The way to answer one request.
pub struct Reply {
    peer: Peer,
    id: Option<Value>,
    batch: Option<Arc<Batch>>,
}

/// Collects the responses to a batch, and sends them when its last [`Reply`] goes.
struct Batch {
    peer: Peer,
    responses: Mutex<Vec<Value>>,
}

impl Connection {
    pub fn serve(stream: Stream, messages: Sender<Message>) -> io::Result<Weak<Self>> {
        let connection =
            Arc::new(Self { stream, unsent_bytes: 0.into(), closed: false.into(), last_call: None.into() });
        let (lines, unsent) = mpsc::channel();
        let (writer, peer) = (connection.clone(), Peer { connection: connection.clone(), lines });
        thread::Builder::new().name("ipc-write".into()).spawn(move || writer.write_lines(&unsent))?;
        thread::Builder::new().name("ipc-read".into()).spawn(move || {
            let _ = peer.read_lines(&messages);
            peer.connection.set_last_call(None);
        })?;
        Ok(Arc::downgrade(&connection))
    }

    pub fn is_open(&self) -> bool {
        !self.closed.load(SeqCst)
    }

    /// `None` if it has never made a valid one, or can make no more.
    pub fn last_call(&self) -> Option<Instant> {
        *self.last_call.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn close(&self) {
        self.closed.store(true, SeqCst);
        transport::hang_up(&self.stream);
    }

    pub fn close_when_sent(&self, deadline: Instant) {
        while self.is_open() && self.unsent_bytes.load(SeqCst) > 0 && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(1));
        }
        self.close();
    }

    fn set_last_call(&self, moment: Option<Instant>) {
        *self.last_call.lock().unwrap_or_else(PoisonError::into_inner) = moment;
    }

    fn write_lines(&self, lines: &Receiver<String>) {
        for line in lines {
            if !self.is_open() || (&self.stream).write_all(line.as_bytes()).is_err() {
                return self.close();
            }
            self.unsent_bytes.fetch_sub(line.len(), SeqCst);
        }
    }
}

impl Peer {
    /// Never waits.
    pub fn send(&self, message: &Value) {
        let line = format!("{message}\n");
        if self.connection.unsent_bytes.fetch_add(line.len(), SeqCst) > MAX_UNSENT_BYTES
            || self.lines.send(line).is_err()
        {
            self.connection.close();
        }
    }

    pub fn is_open(&self) -> bool {
        self.connection.is_open()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.connection, &other.connection)
    }

    /// The end of the input does not close the connection: a client may shut its half and await answers.
    fn read_lines(&self, messages: &Sender<Message>) -> io::Result<()> {
        let mut reader = BufReader::new(&self.connection.stream);
        loop {
            let mut line = Vec::new();
            let length = reader.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line)?;
            if length == 0 || !self.is_open() {
                return Ok(());
            }
            if length as u64 == MAX_LINE_BYTES && !line.ends_with(b"\n") {
                drop(line);
                let why = format!("a line may hold {} MiB; send the file's `path`", MAX_LINE_BYTES >> 20);
                self.refuse(Code::InvalidRequest.because(why));
                reader.skip_until(b'\n')?;
            } else if !line.trim_ascii().is_empty() {
                self.take_line(&line, messages);
            }
        }
    }

    fn take_line(&self, line: &[u8], messages: &Sender<Message>) {
        match serde_json::from_slice(line) {
            Err(error) => self.refuse(Code::Parse.because(format!("the line is not JSON: {error}"))),
            Ok(Value::Array(requests)) if (1..=MAX_BATCH).contains(&requests.len()) => {
                let batch = Arc::new(Batch { peer: self.clone(), responses: Mutex::default() });
                for request in requests {
                    self.take_request(request, Some(batch.clone()), messages);
                }
            }
            Ok(Value::Array(_)) => {
                self.refuse(Code::InvalidRequest.because(format!("a batch holds 1 to {MAX_BATCH} requests")));
            }
            Ok(request) => self.take_request(request, None, messages),
        }
    }

    fn take_request(&self, request: Value, batch: Option<Arc<Batch>>, messages: &Sender<Message>) {
        let (id, call) = protocol::decode(request);
        let reply = Reply { peer: self.clone(), id, batch };
        let call = match call {
            Ok(call) => call,
            Err(fault) => return reply.send(Err(fault)),
        };
        self.connection.set_last_call(Some(Instant::now()));
        // With one call in the loop's queue at a time, a flood slows only its sender.
        let (receipt, taken) = mpsc::channel();
        if messages.send(Message::Call { call, reply, _receipt: receipt }).is_ok() {
            let _ = taken.recv();
        }
    }

    fn refuse(&self, fault: Fault) {
        self.send(&protocol::response(Value::Null, Err(fault)));
    }
}

impl Reply {
    pub fn peer(&self) -> &Peer {
        &self.peer
    }

    pub fn send(self, answer: Result<Value, Fault>) {
        let Some(id) = self.id else { return };
        let response = protocol::response(id, answer);
        match self.batch {
            Some(batch) => batch.responses.lock().unwrap_or_else(PoisonError::into_inner).push(response),
            None => self.peer.send(&response),
        }
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        let responses = mem::take(self.responses.get_mut().unwrap_or_else(PoisonError::into_inner));
        if !responses.is_empty() {
            self.peer.send(&Value::Array(responses));
        }
    }
}
