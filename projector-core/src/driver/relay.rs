//! Serves the other programs on this computer that open an owner's port.

use super::board::{Board, lock};
use super::mailbox::{Mailbox, Message};
use super::ticket::{Caller, Interest};
use crate::engine::{Action, Call, CallEvent, CallId, Impact, Notice, PollSet, PowerSnapshot, check};
use crate::exchange::LinkOptions;
use crate::link::Place;
use crate::sharing::{
    self, Channel, Greeting, Introduction, LONGEST_TIMEOUT, Listener, Sender, ToClient, ToService, Voice,
};
use crate::{ErrorKind, Model};
use log::warn;
use projector_table::names;
use projector_table::vocabulary::{ON, POWER, WARMING_UP};
use std::collections::HashMap;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::Builder;
use std::time::{Duration, Instant};

const MAX_CLIENTS: usize = 128;
const HEARTBEAT_EVERY: Duration = Duration::from_millis(500);
/// Some systems need the name to be noted again from time to time.
const ACCEPT_SLICE: Duration = Duration::from_secs(1);
const WAKE_WITHIN: Duration = Duration::from_millis(200);

/// What the threads of all clients share.
struct Host {
    model: &'static Model,
    link_options: LinkOptions,
    mailbox: Arc<Mailbox>,
    board: Arc<Board>,
    clients: Mutex<HashMap<u64, Voice>>,
    last_client: AtomicU64,
    is_full: AtomicBool,
}

/// A name under which clients are accepted, until this is dropped.
struct Door {
    name: String,
    place: Place,
    is_shut: Arc<AtomicBool>,
}

pub(super) struct Relay {
    host: Arc<Host>,
    door: Option<Door>,
    /// Earlier releases look under the port's path. There they learn that they have to be upgraded.
    old_door: Option<Door>,
    /// Why the name could not be had.
    obstacle: Option<io::Error>,
    has_warned: bool,
}

impl Relay {
    pub fn new(model: &'static Model, link_options: LinkOptions, mailbox: Arc<Mailbox>, board: Arc<Board>) -> Self {
        let (clients, last_client, is_full) = Default::default();
        let host = Arc::new(Host { model, link_options, mailbox, board, clients, last_client, is_full });
        Self { host, door: None, old_door: None, obstacle: None, has_warned: false }
    }

    /// Takes the name of the place to which the port leads now, and says whether it has it.
    pub fn follow(&mut self, place: Option<&Place>) -> bool {
        let name = place.map(Place::identity);
        if self.door.as_ref().map(|door| &door.name) != name.as_ref() {
            (self.door, self.old_door, self.obstacle) = (None, None, None);
            let Some((place, name)) = place.zip(name) else { return false };
            match Door::open(name, place, &self.host) {
                Ok(door) => self.door = Some(door),
                Err(obstacle) => self.obstacle = Some(obstacle),
            }
        }
        if let Some(Door { name, place, .. }) = self.door.as_ref().filter(|_| self.old_door.is_none()) {
            let old_name = Some(place.key()).filter(|old_name| old_name != name);
            self.old_door = old_name.and_then(|old_name| Door::open(old_name, place, &self.host).ok());
        }
        self.door.is_some()
    }

    /// Other programs would find the port busy, and nobody would know why.
    pub fn warn_if_nameless(&mut self, port: &str, has_port: bool) {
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
impl Drop for Relay {
    fn drop(&mut self) {
        (self.door, self.old_door) = (None, None);
        lock(&self.host.clients).values().for_each(Voice::hang_up);
    }
}

impl Door {
    fn open(name: String, place: &Place, host: &Arc<Host>) -> io::Result<Self> {
        let (listener, is_shut) = (Listener::bind(&name, place)?, Arc::<AtomicBool>::default());
        let (host, service, shut) = (host.clone(), Introduction::new(host.model, place), is_shut.clone());
        Builder::new().name("projector relay".into()).spawn(move || {
            while !shut.load(Relaxed) {
                match listener.accept(ACCEPT_SLICE) {
                    Ok(Some(socket)) if !shut.load(Relaxed) => {
                        drop(Channel::new(socket).and_then(|channel| host.admit(channel, &service)))
                    }
                    Ok(_) => {}
                    Err(_) => std::thread::sleep(ACCEPT_SLICE / 4),
                }
            }
        })?;
        Ok(Self { name, place: place.clone(), is_shut })
    }
}

impl Drop for Door {
    fn drop(&mut self) {
        self.is_shut.store(true, Relaxed);
        // A connection is the portable way to wake `accept`.
        sharing::connect(&self.name, &self.place, WAKE_WITHIN);
    }
}

impl Host {
    fn admit(self: &Arc<Self>, channel: Channel, service: &Introduction) -> io::Result<()> {
        let is_full = lock(&self.clients).len() >= MAX_CLIENTS;
        let refusal = is_full
            .then(|| format!("the service that has this port has {MAX_CLIENTS} clients already; close some of them"));
        if !self.is_full.swap(is_full, Relaxed) && is_full {
            warn!("a program was turned away, because this port has {MAX_CLIENTS} clients already");
        }
        channel.voice().say(&Greeting { service: service.clone(), refusal }.line())?;
        if is_full {
            return Ok(());
        }
        let (host, number) = (self.clone(), self.last_client.fetch_add(1, Relaxed));
        lock(&self.clients).insert(number, channel.voice());
        let thread = Builder::new().spawn(move || {
            let _ = Conversation::hold(channel, &host);
            lock(&host.clients).remove(&number);
        });
        thread.map(drop).inspect_err(|_| drop(lock(&self.clients).remove(&number)))
    }
}

struct Conversation<'a> {
    host: &'a Host,
    /// To a thread that writes, so that a client which does not read holds up nobody.
    outbox: mpsc::Sender<Option<ToClient>>,
    calls: HashMap<CallId, Interest>,
    /// In the polls, once the client watches.
    watch: Option<Interest>,
}

impl Conversation<'_> {
    fn hold(mut channel: Channel, host: &Host) -> io::Result<()> {
        let first_line = loop {
            if let Some(line) = channel.hear(ACCEPT_SLICE)? {
                break line;
            }
        };
        let Ok(ToService::Hello(client, note)) = sharing::from_line(&first_line, Sender::Client, None) else {
            return channel.voice().say(&sharing::answer_to_earlier_release());
        };
        if !client.is_understood() {
            return Ok(());
        } else if note != PowerSnapshot::default() {
            let _ = host.mailbox.post(Message::PowerSnapshot(note), false);
        }
        let ((outbox, outgoing), voice) = (mpsc::channel(), channel.voice());
        Builder::new().spawn(move || {
            let say = |message: ToClient| voice.say(&sharing::to_line(&message));
            let _ = outgoing.into_iter().map_while(|message| message).try_for_each(say);
            voice.hang_up();
        })?;
        Conversation { host, outbox, calls: HashMap::new(), watch: None }.listen(&mut channel)
    }

    fn listen(&mut self, channel: &mut Channel) -> io::Result<()> {
        let mut beaten_at = Instant::now();
        loop {
            let line = channel.hear(HEARTBEAT_EVERY / 2)?;
            self.calls.retain(|_, interest| interest.is_shared());
            if self.calls.is_empty() && self.watch.is_none() {
                beaten_at = Instant::now();
            } else if beaten_at.elapsed() >= HEARTBEAT_EVERY {
                (beaten_at, _) = (Instant::now(), self.outbox.send(Some(ToClient::Heartbeat)));
            }
            match line.map(|line| sharing::from_line(&line, Sender::Client, Some(self.host.model))).transpose()? {
                // It gave up while this process stood still.
                Some(ToService::Call(..)) if channel.has_hung_up() => return Ok(()),
                Some(ToService::Call(id, call, wants_events)) => self.take(id, call, wants_events)?,
                Some(ToService::Withdraw(id)) => self.calls.get(&id).into_iter().for_each(Interest::withdraw),
                Some(ToService::Watch(demand)) => self.watch(demand),
                _ => {}
            }
        }
    }

    fn take(&mut self, id: CallId, mut call: Call, wants_events: bool) -> io::Result<()> {
        let own = self.host.link_options;
        call.link_options = LinkOptions {
            timeout: own.timeout.max(call.link_options.timeout.min(LONGEST_TIMEOUT)),
            form: call.link_options.form.or(own.form),
        };
        let outbox = self.outbox.clone();
        let hear = move |news: CallEvent, note| drop(outbox.send(Some(ToClient::CallEvent(id, news, note))));
        let (impact, interest) = (check(self.host.model, &call.action), Interest::default());
        let is_urgent = impact == Ok(Impact::SwitchesOff);
        if is_urgent || impact == Ok(Impact::SwitchesOn) {
            self.host.board.announce(Notice::PowerAsked { is_on: !is_urgent });
        } else if matches!(&call.action, Action::Toggle(name) if names::same(name, POWER)) {
            let is_on = matches!(self.host.board.state().power(), Some(ON | WARMING_UP));
            self.host.board.announce(Notice::PowerAsked { is_on: !is_on });
        }
        self.calls.insert(id, interest.clone());
        let caller = Caller { hear: Box::new(hear.clone()), interest, wants_events };
        match self.host.mailbox.post(Message::Call(call, caller), is_urgent) {
            Err(busy) if busy.kind() == ErrorKind::Busy => hear(CallEvent::Done(Err(busy)), PowerSnapshot::default()),
            Err(_) => return Err(io::ErrorKind::NotConnected.into()),
            Ok(()) => {}
        }
        Ok(())
    }

    fn watch(&mut self, demand: PollSet) {
        let interest = Interest::default();
        let _ = self.host.mailbox.post(Message::Poll(demand, interest.clone()), true);
        if let Some(earlier) = self.watch.replace(interest) {
            return earlier.withdraw();
        }
        let outbox = self.outbox.clone();
        self.host.board.subscribe(move |state, news| {
            let message = match news {
                [Notice::Failed { setting, error }] => ToClient::Failed(setting, error.clone()),
                _ => ToClient::State(state.clone()),
            };
            outbox.send(Some(message)).is_ok()
        });
    }
}

/// A client that has gone has withdrawn its calls.
impl Drop for Conversation<'_> {
    fn drop(&mut self) {
        self.calls.values().chain(&self.watch).for_each(Interest::withdraw);
        let _ = self.outbox.send(None);
    }
}
