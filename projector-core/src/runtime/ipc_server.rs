//! Serves the other programs on this computer that open an owner's port.

use super::cancel_token::CancelToken;
use super::mailbox::{Mailbox, OwnerMessage};
use super::state_publisher::{StatePublisher, lock};
use super::ticket::Caller;
use crate::engine::{Action, Call, CallEvent, CallId, Impact, Notice, PollSet, PowerSnapshot, check};
use crate::exchange::LinkOptions;
use crate::ipc::{self, Channel, Greeting, Introduction, ListeningSocket, Sender, ToClient, ToService, WriteHalf};
use crate::link::Endpoint;
use crate::timing::{ACCEPT_SLICE, HEARTBEAT_INTERVAL, LOCAL_CONNECT_TIMEOUT, MAX_TIMEOUT_IN_SERVICE};
use crate::{ErrorKind, Model, PowerState};
use log::warn;
use projector_table::names;
use projector_table::vocabulary::POWER;
use std::collections::HashMap;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::Builder;
use std::time::Instant;

const MAX_CLIENTS: usize = 128;

/// What the threads of all clients share.
struct ServerState {
    model: &'static Model,
    link_options: LinkOptions,
    mailbox: Arc<Mailbox>,
    publisher: Arc<StatePublisher>,
    clients: Mutex<HashMap<u64, WriteHalf>>,
    last_client: AtomicU64,
    is_full: AtomicBool,
}

/// A name under which clients are accepted, until this is dropped.
struct Listener {
    name: String,
    endpoint: Endpoint,
    is_shut: Arc<AtomicBool>,
}

pub(super) struct Server {
    shared: Arc<ServerState>,
    listener: Option<Listener>,
    /// Earlier releases look under the port's path. There they learn that they have to be upgraded.
    legacy_listener: Option<Listener>,
    /// Why the name could not be had.
    obstacle: Option<io::Error>,
    has_warned: bool,
}

impl Server {
    pub fn new(
        model: &'static Model,
        link_options: LinkOptions,
        mailbox: Arc<Mailbox>,
        publisher: Arc<StatePublisher>,
    ) -> Self {
        let (clients, last_client, is_full) = Default::default();
        let shared = Arc::new(ServerState { model, link_options, mailbox, publisher, clients, last_client, is_full });
        Self { shared, listener: None, legacy_listener: None, obstacle: None, has_warned: false }
    }

    /// Takes the name of the place to which the port leads now, and says whether it has it.
    pub fn listen_on(&mut self, endpoint: Option<&Endpoint>) -> bool {
        let name = endpoint.map(Endpoint::identity);
        if self.listener.as_ref().map(|listener| &listener.name) != name.as_ref() {
            (self.listener, self.legacy_listener, self.obstacle) = (None, None, None);
            let Some((endpoint, name)) = endpoint.zip(name) else { return false };
            match Listener::open(name, endpoint, &self.shared) {
                Ok(listener) => self.listener = Some(listener),
                Err(obstacle) => self.obstacle = Some(obstacle),
            }
        }
        if let Some(Listener { name, endpoint, .. }) = self.listener.as_ref().filter(|_| self.legacy_listener.is_none())
        {
            let old_name = Some(endpoint.key()).filter(|old_name| old_name != name);
            self.legacy_listener = old_name.and_then(|old_name| Listener::open(old_name, endpoint, &self.shared).ok());
        }
        self.listener.is_some()
    }

    /// Other programs would find the port busy, and nobody would know why.
    pub fn warn_if_not_listening(&mut self, port: &str, has_port: bool) {
        let obstacle = self.obstacle.as_ref().filter(|_| has_port);
        if let Some(obstacle) = obstacle.filter(|_| !self.has_warned) {
            let is_taken = obstacle.kind() == io::ErrorKind::AddrInUse;
            let cause =
                if is_taken { "another service has its name; stop that one".into() } else { obstacle.to_string() };
            warn!("{port} cannot be shared with other programs: {cause}");
        }
        self.has_warned = obstacle.is_some();
    }
}

/// Hanging up sends the clients back to the port.
impl Drop for Server {
    fn drop(&mut self) {
        (self.listener, self.legacy_listener) = (None, None);
        lock(&self.shared.clients).values().for_each(WriteHalf::hang_up);
    }
}

impl Listener {
    fn open(name: String, endpoint: &Endpoint, shared: &Arc<ServerState>) -> io::Result<Self> {
        let (listener, is_shut) = (ListeningSocket::bind(&name, endpoint)?, Arc::<AtomicBool>::default());
        let (shared, service, shut) = (shared.clone(), Introduction::new(shared.model, endpoint), is_shut.clone());
        Builder::new().name("projector relay".into()).spawn(move || {
            while !shut.load(Relaxed) {
                match listener.accept(ACCEPT_SLICE) {
                    Ok(Some(socket)) if !shut.load(Relaxed) => {
                        drop(Channel::new(socket).and_then(|channel| shared.admit(channel, &service)))
                    }
                    Ok(_) => {}
                    Err(_) => std::thread::sleep(ACCEPT_SLICE / 4),
                }
            }
        })?;
        Ok(Self { name, endpoint: endpoint.clone(), is_shut })
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.is_shut.store(true, Relaxed);
        // A connection is the portable way to wake `accept`.
        ipc::connect(&self.name, &self.endpoint, LOCAL_CONNECT_TIMEOUT);
    }
}

impl ServerState {
    fn admit(self: &Arc<Self>, channel: Channel, service: &Introduction) -> io::Result<()> {
        let is_full = lock(&self.clients).len() >= MAX_CLIENTS;
        let refusal = is_full
            .then(|| format!("the service that has this port has {MAX_CLIENTS} clients already; close some of them"));
        if !self.is_full.swap(is_full, Relaxed) && is_full {
            warn!("a program was turned away, because this port has {MAX_CLIENTS} clients already");
        }
        channel.write_half().send(&Greeting { service: service.clone(), refusal }.line())?;
        if is_full {
            return Ok(());
        }
        let (shared, number) = (self.clone(), self.last_client.fetch_add(1, Relaxed));
        lock(&self.clients).insert(number, channel.write_half());
        let thread = Builder::new().spawn(move || {
            let _ = Session::hold(channel, &shared);
            lock(&shared.clients).remove(&number);
        });
        thread.map(drop).inspect_err(|_| drop(lock(&self.clients).remove(&number)))
    }
}

struct Session<'a> {
    shared: &'a ServerState,
    /// To a thread that writes, so that a client which does not read holds up nobody.
    outbox: mpsc::Sender<Option<ToClient>>,
    calls: HashMap<CallId, CancelToken>,
    /// In the polls, once the client watches.
    watch: Option<CancelToken>,
}

impl Session<'_> {
    fn hold(mut channel: Channel, shared: &ServerState) -> io::Result<()> {
        let first_line = loop {
            if let Some(line) = channel.receive(ACCEPT_SLICE)? {
                break line;
            }
        };
        let Ok(ToService::Hello(note)) = ipc::from_line(&first_line, Sender::Client, None) else {
            return channel.write_half().send(&ipc::answer_to_earlier_release());
        };
        if note != PowerSnapshot::default() {
            let _ = shared.mailbox.post(OwnerMessage::Power(note), false);
        }
        let ((outbox, outgoing), write_half) = (mpsc::channel(), channel.write_half());
        Builder::new().spawn(move || {
            let send = |message: ToClient| write_half.send(&ipc::to_line(&message));
            let _ = outgoing.into_iter().map_while(|message| message).try_for_each(send);
            write_half.hang_up();
        })?;
        Session { shared, outbox, calls: HashMap::new(), watch: None }.listen(&mut channel)
    }

    fn listen(&mut self, channel: &mut Channel) -> io::Result<()> {
        let mut beaten_at = Instant::now();
        loop {
            let line = channel.receive(HEARTBEAT_INTERVAL / 2)?;
            self.calls.retain(|_, cancel_token| cancel_token.is_shared());
            if self.calls.is_empty() && self.watch.is_none() {
                beaten_at = Instant::now();
            } else if beaten_at.elapsed() >= HEARTBEAT_INTERVAL {
                (beaten_at, _) = (Instant::now(), self.outbox.send(Some(ToClient::Heartbeat)));
            }
            match line.map(|line| ipc::from_line(&line, Sender::Client, Some(self.shared.model))).transpose()? {
                // It gave up while this process stood still.
                Some(ToService::Call(..)) if channel.has_hung_up() => return Ok(()),
                Some(ToService::Call(id, call, wants_events)) => self.take(id, call, wants_events)?,
                Some(ToService::Withdraw(id)) => self.calls.get(&id).into_iter().for_each(CancelToken::cancel),
                Some(ToService::Watch(demand)) => self.watch(demand),
                _ => {}
            }
        }
    }

    fn take(&mut self, id: CallId, mut call: Call, wants_events: bool) -> io::Result<()> {
        let own = self.shared.link_options;
        call.link_options = LinkOptions {
            timeout: own.timeout.max(call.link_options.timeout.min(MAX_TIMEOUT_IN_SERVICE)),
            form: call.link_options.form.or(own.form),
        };
        call.client = None;
        let outbox = self.outbox.clone();
        let on_event = move |event: CallEvent, note| drop(outbox.send(Some(ToClient::News(id, event, note))));
        let (impact, cancel_token) = (check(self.shared.model, &call.action), CancelToken::default());
        let is_urgent = impact == Ok(Impact::SwitchesOff);
        if is_urgent || impact == Ok(Impact::SwitchesOn) {
            self.shared.publisher.announce(Notice::PowerAsked { is_on: !is_urgent });
        } else if matches!(&call.action, Action::Toggle(name) if names::same(name, POWER)) {
            let is_on = self.shared.publisher.state().power_state().is_some_and(PowerState::is_on_or_warming_up);
            self.shared.publisher.announce(Notice::PowerAsked { is_on: !is_on });
        }
        self.calls.insert(id, cancel_token.clone());
        let caller = Caller { on_event: Box::new(on_event.clone()), cancel_token, wants_progress: wants_events };
        match self.shared.mailbox.post(OwnerMessage::Call(call, caller), is_urgent) {
            Err(busy) if busy.kind() == ErrorKind::Busy => {
                on_event(CallEvent::Done(Err(busy)), PowerSnapshot::default())
            }
            Err(_) => return Err(io::ErrorKind::NotConnected.into()),
            Ok(()) => {}
        }
        Ok(())
    }

    fn watch(&mut self, demand: PollSet) {
        let cancel_token = CancelToken::default();
        let _ = self.shared.mailbox.post(OwnerMessage::Poll(demand, cancel_token.clone()), true);
        if let Some(earlier) = self.watch.replace(cancel_token) {
            return earlier.cancel();
        }
        let outbox = self.outbox.clone();
        self.shared.publisher.subscribe(move |state, event| {
            let message = match event {
                [Notice::Failed { setting, error }] => ToClient::Failed(setting, error.clone()),
                _ => ToClient::State(state.clone()),
            };
            outbox.send(Some(message)).is_ok()
        });
    }
}

/// A client that has gone has withdrawn its calls.
impl Drop for Session<'_> {
    fn drop(&mut self) {
        self.calls.values().chain(&self.watch).for_each(CancelToken::cancel);
        let _ = self.outbox.send(None);
    }
}
