//! Accepts the other programs on this computer that open an owner's port, and starts a session for each.

use super::record::PortRecord;
use super::session::{Client, Session, SharedOwner};
use super::socket::{Channel, Greeting, ListeningSocket, Refusal, ToClient};
use crate::engine::ClientId;
use crate::link::Endpoint;
use crate::runtime::lock;
use crate::time::Time;
use crate::timing::{ACCEPT_ERROR_PAUSE, SERVICE_CHECK_INTERVAL};
use log::warn;
use socket2::Socket;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{Builder, JoinHandle};

const MAX_CLIENTS: usize = 128;

#[derive(Default)]
struct Clients {
    connected: Vec<Arc<Mutex<Client>>>,
    /// The last record that they have been sent.
    record: PortRecord,
    last_id: u64,
    was_full: bool,
}

/// What the driver's thread and the listener's both use.
struct Shared {
    owner: SharedOwner,
    clients: Mutex<Clients>,
    record_sender: mpsc::Sender<PortRecord>,
}

/// A thread that accepts clients under one name, until this is dropped.
struct Listener {
    endpoint: Endpoint,
    socket: Arc<ListeningSocket>,
    is_stopped: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

pub(super) struct Server {
    shared: Arc<Shared>,
    records: mpsc::Receiver<PortRecord>,
    /// `None` while the port leads nowhere.
    listener: Option<io::Result<Listener>>,
    checked_at: Time,
    has_warned: bool,
}

impl Server {
    pub fn new(owner: SharedOwner) -> Self {
        let (record_sender, records) = mpsc::channel();
        let shared = Arc::new(Shared { owner, clients: Mutex::default(), record_sender });
        Self { shared, records, listener: None, checked_at: Time::ZERO, has_warned: false }
    }

    pub fn port(&self) -> &str {
        &self.shared.owner.port
    }

    pub fn is_listening(&self) -> bool {
        self.endpoint().is_some()
    }

    /// The one under whose name it listens.
    pub fn endpoint(&self) -> Option<&Endpoint> {
        Some(&self.listener.as_ref()?.as_ref().ok()?.endpoint)
    }

    pub fn is_closing(&self) -> bool {
        self.shared.owner.mailbox.is_closing()
    }

    /// Listens under the name of the endpoint to which the port leads now.
    pub fn listen_on(&mut self, endpoint: Option<&Endpoint>) {
        match (&self.listener, endpoint) {
            (Some(Ok(listener)), Some(endpoint)) if listener.endpoint.identity() == endpoint.identity() => {
                listener.socket.refresh()
            }
            _ => self.listener = endpoint.map(|endpoint| Listener::start(endpoint, &self.shared)),
        }
    }

    /// Call it now and then while the port is open. Without a listener, other programs would find the port busy, and
    /// nobody would know why.
    pub fn keep_listening(&mut self, endpoint: &Endpoint, now: Time) {
        if now < self.checked_at + SERVICE_CHECK_INTERVAL {
            return;
        }
        self.checked_at = now;
        self.listen_on(Some(endpoint));
        if let (Some(Err(error)), false) = (&self.listener, self.has_warned) {
            let cause = match error.kind() {
                io::ErrorKind::AddrInUse => "another service has its name; stop that one".into(),
                _ => error.to_string(),
            };
            warn!("{} cannot be shared with other programs: {cause}", self.port());
        }
        self.has_warned = !self.is_listening();
    }

    /// Those that clients have sent since the last time.
    pub fn received_records(&self) -> impl Iterator<Item = PortRecord> {
        self.records.try_iter()
    }

    /// Sends the service's record to the clients if it has changed, since they may be unable to read its file. When this
    /// returns, it is in their sockets, where it outlives this process.
    pub fn broadcast(&self, record: &PortRecord, now: Time) {
        // A client needs it only if this process stops, which may be in the middle of a read.
        let mut record = PortRecord { may_have_unlisted_read: true, ..record.clone() };
        let mut clients = lock(&self.shared.clients);
        record.written_at = clients.record.written_at;
        if record != clients.record {
            clients.record = PortRecord { written_at: now, ..record };
            for client in &clients.connected {
                lock(client).send(&ToClient::Record { record: clients.record.clone() });
            }
        }
    }

    /// Their calls are cancelled. A client that is still there connects again, or goes back to the port.
    pub fn disconnect_clients(&self) {
        for client in &lock(&self.shared.clients).connected {
            lock(client).disconnect();
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.listener = None;
        self.disconnect_clients();
    }
}

impl Listener {
    fn start(endpoint: &Endpoint, shared: &Arc<Shared>) -> io::Result<Self> {
        let (socket, is_stopped) = (Arc::new(ListeningSocket::bind(endpoint)?), Arc::<AtomicBool>::default());
        let mut listener =
            Self { endpoint: endpoint.clone(), socket: socket.clone(), is_stopped: is_stopped.clone(), thread: None };
        let (shared, greeting) = (shared.clone(), Greeting::new(shared.owner.model, endpoint));
        let listen = move || {
            loop {
                match socket.accept() {
                    _ if is_stopped.load(Relaxed) => return,
                    // A client that cannot be admitted sees its connection closed.
                    Ok((client, refusal)) => drop(shared.admit(client, Greeting { refusal, ..greeting.clone() })),
                    Err(_) => std::thread::sleep(ACCEPT_ERROR_PAUSE),
                }
            }
        };
        listener.thread = Some(Builder::new().name("projector listener".into()).spawn(listen)?);
        Ok(listener)
    }
}

/// The name is free when this returns.
impl Drop for Listener {
    fn drop(&mut self) {
        self.is_stopped.store(true, Relaxed);
        if self.socket.interrupt_accept().is_ok() {
            let _ = self.thread.take().map(JoinHandle::join);
        }
    }
}

impl Shared {
    fn admit(self: &Arc<Self>, socket: Socket, mut greeting: Greeting) -> io::Result<()> {
        let (channel, mut clients) = (Channel::new(socket)?, lock(&self.clients));
        let is_full = clients.connected.len() >= MAX_CLIENTS;
        if is_full && !clients.was_full {
            warn!(
                "{}: a program was turned away, because this port has {MAX_CLIENTS} clients already",
                self.owner.port
            );
        }
        clients.was_full = is_full;
        if is_full {
            let why = format!("the service that has this port has {MAX_CLIENTS} clients already; close some of them");
            greeting.refusal.get_or_insert(Refusal::Full(why));
        }
        channel.sender().send_line(&greeting.line())?;
        if greeting.refusal.is_some() {
            return Ok(());
        }
        let client = Arc::new(Mutex::new(Client::new(channel.sender())));
        lock(&client).send(&ToClient::Record { record: clients.record.clone() });
        clients.last_id += 1;
        let (shared, id, own) = (self.clone(), ClientId(clients.last_id), client.clone());
        Builder::new().name("projector session".into()).spawn(move || {
            // However a session ends, its client has gone.
            let _ = Session { id, client: &own, owner: &shared.owner, records: &shared.record_sender }.run(channel);
            lock(&own).disconnect();
            lock(&shared.clients).connected.retain(|other| !Arc::ptr_eq(other, &own));
        })?;
        clients.connected.push(client);
        Ok(())
    }
}
