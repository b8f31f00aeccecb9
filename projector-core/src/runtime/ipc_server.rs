//! Accepts the other programs on this computer that open an owner's port, and starts a session for each.

use super::ipc_session::{Session, SharedOwner};
use super::state_publisher::lock;
use crate::ipc::{self, Channel, Greeting, ListeningSocket, WriteHalf};
use crate::link::Endpoint;
use crate::timing::{ACCEPT_SLICE, LOCAL_CONNECT_TIMEOUT};
use log::warn;
use socket2::Socket;
use std::collections::HashMap;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::Builder;

const MAX_CLIENTS: usize = 128;

/// The connected clients, which all listeners share.
struct Clients {
    owner: SharedOwner,
    sockets: Mutex<HashMap<u64, WriteHalf>>,
    last_id: AtomicU64,
    was_full: AtomicBool,
}

/// A thread that accepts clients under one name, until this is dropped.
struct Listener {
    name: String,
    endpoint: Endpoint,
    is_stopped: Arc<AtomicBool>,
}

pub(super) struct Server {
    clients: Arc<Clients>,
    listener: Option<Listener>,
    /// Clients of protocol 1 look under the port's path. There they learn that they have to be upgraded.
    legacy_listener: Option<Listener>,
    /// Why there is no listener.
    bind_error: Option<io::Error>,
    has_warned: bool,
}

impl Server {
    pub fn new(owner: SharedOwner) -> Self {
        let clients =
            Clients { owner, sockets: Mutex::default(), last_id: AtomicU64::new(0), was_full: AtomicBool::new(false) };
        Self { clients: Arc::new(clients), listener: None, legacy_listener: None, bind_error: None, has_warned: false }
    }

    /// Listens under the name of the endpoint to which the port leads now, and says whether that worked.
    pub fn listen_on(&mut self, endpoint: Option<&Endpoint>) -> bool {
        let name = endpoint.map(Endpoint::identity);
        if self.listener.as_ref().map(|listener| &listener.name) != name.as_ref() {
            self.stop_listening();
            let (Some(endpoint), Some(name)) = (endpoint, name) else { return false };
            match Listener::start(name, endpoint, &self.clients) {
                Ok(listener) => self.listener = Some(listener),
                Err(error) => self.bind_error = Some(error),
            }
        }
        if let Some(Listener { name, endpoint, .. }) = &self.listener
            && self.legacy_listener.is_none()
            && endpoint.key() != *name
        {
            self.legacy_listener = Listener::start(endpoint.key(), endpoint, &self.clients).ok();
        }
        self.listener.is_some()
    }

    fn stop_listening(&mut self) {
        self.listener = None;
        self.legacy_listener = None;
        self.bind_error = None;
    }

    /// Other programs would otherwise find the port busy, and nobody would know why.
    pub fn warn_if_not_listening(&mut self, port: &str, has_port: bool) {
        let (Some(error), true) = (&self.bind_error, has_port) else {
            self.has_warned = false;
            return;
        };
        if !self.has_warned {
            let cause = match error.kind() {
                io::ErrorKind::AddrInUse => "another service has its name; stop that one".into(),
                _ => error.to_string(),
            };
            warn!("{port} cannot be shared with other programs: {cause}");
            self.has_warned = true;
        }
    }
}

/// Hanging up sends the clients back to the port.
impl Drop for Server {
    fn drop(&mut self) {
        self.stop_listening();
        for socket in lock(&self.clients.sockets).values() {
            socket.hang_up();
        }
    }
}

impl Listener {
    fn start(name: String, endpoint: &Endpoint, clients: &Arc<Clients>) -> io::Result<Self> {
        let socket = ListeningSocket::bind(&name, endpoint)?;
        let listener = Self { name, endpoint: endpoint.clone(), is_stopped: Arc::default() };
        let (clients, is_stopped) = (clients.clone(), listener.is_stopped.clone());
        let greeting = Greeting::new(clients.owner.model, endpoint);
        Builder::new().name("projector listener".into()).spawn(move || {
            while !is_stopped.load(Relaxed) {
                match socket.accept(ACCEPT_SLICE) {
                    // A client that cannot be admitted sees its connection closed.
                    Ok(Some(client)) if !is_stopped.load(Relaxed) => drop(clients.admit(client, greeting.clone())),
                    Ok(_) => {}
                    Err(_) => std::thread::sleep(ACCEPT_SLICE / 4),
                }
            }
        })?;
        Ok(listener)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.is_stopped.store(true, Relaxed);
        // A connection is the portable way to wake `accept`.
        ipc::connect(&self.name, &self.endpoint, LOCAL_CONNECT_TIMEOUT);
    }
}

impl Clients {
    fn admit(self: &Arc<Self>, socket: Socket, mut greeting: Greeting) -> io::Result<()> {
        let channel = Channel::new(socket)?;
        let is_full = lock(&self.sockets).len() >= MAX_CLIENTS;
        let was_full = self.was_full.swap(is_full, Relaxed);
        if is_full {
            if !was_full {
                warn!("a program was turned away, because this port has {MAX_CLIENTS} clients already");
            }
            greeting.refusal =
                Some(format!("the service that has this port has {MAX_CLIENTS} clients already; close some of them"));
            return channel.write_half().send_line(&greeting.line());
        }
        channel.write_half().send_line(&greeting.line())?;
        let (clients, id) = (self.clone(), self.last_id.fetch_add(1, Relaxed));
        lock(&self.sockets).insert(id, channel.write_half());
        let started = Builder::new().spawn(move || {
            // However a session ends, its client has gone.
            let _ = Session::run(channel, &clients.owner);
            lock(&clients.sockets).remove(&id);
        });
        if started.is_err() {
            lock(&self.sockets).remove(&id);
        }
        started.map(drop)
    }
}
