//! A link by its name, opened again after it fails.

use super::address::{Address, Endpoint};
use super::bridge_lock::BridgeLock;
use super::clock;
use super::connection::Connection;
use super::fork::Creator;
use super::link_trait::Link;
use super::other_readers::find_other_reader;
use super::tcp::Delivery;
use super::waiter::Waiter;
use super::waiting_lock::{is_anyone_waiting, while_waiting};
use crate::emulator::Emulator;
use crate::time::Time;
use crate::timing::{
    CONTENTION_CHECK_INTERVAL, LOCK_POLL, MAX_OPEN_BACK_OFF, MIN_OPEN_BACK_OFF, OTHER_READER_CHECK_INTERVAL,
    REOPEN_INTERVAL, TCP_ACK_TIMEOUT,
};
use crate::{Error, Model, Result};
use log::debug;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

/// After this many frames without a byte in return, a bridge is dialled again.
const SILENT_FRAMES: u32 = 2;
/// And after this many a serial port is opened again, which brings some USB adapters back.
const SILENT_FRAMES_ON_SERIAL: u32 = 3;

/// A connection, and what has passed over it.
struct OpenConnection {
    connection: Connection,
    creator: Creator,
    since: Instant,
    last_sent: Instant,
    /// Frames since the last byte came.
    unanswered: u32,
    has_answered: bool,
}

/// An attempt to open that failed.
struct FailedOpen {
    error: Error,
    retry_at: Instant,
    back_off: Duration,
}

/// A period in which this process has had the port's lock without a break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Turn {
    pub began: Time,
    /// When this process began to wait, if another had the port then.
    pub waited_from: Option<Time>,
}

/// The answer to a question that is too dear to ask often, and when it was found.
struct Cached<T> {
    answer: T,
    found_at: Instant,
}

pub(crate) struct Port {
    name: String,
    address: Address,
    model: &'static Model,
    endpoint: Option<Endpoint>,
    open: Option<OpenConnection>,
    /// Kept while a bridge is dialled again. It is declared after `open`, so that it ends after the connection.
    bridge_lock: Option<BridgeLock>,
    /// A serial port that has been unlocked, and is kept open.
    unlocked_device: Option<std::fs::File>,
    turn: Option<Turn>,
    is_wanted: Option<Cached<bool>>,
    other_reader: Option<Cached<Option<String>>>,
    failure: Option<FailedOpen>,
    /// Where the clock of an attached link starts.
    epoch: Option<Instant>,
}

impl OpenConnection {
    fn new(connection: Connection) -> Self {
        let (creator, now) = (Creator::this_process(), Instant::now());
        Self { connection, creator, since: now, last_sent: now, unanswered: 0, has_answered: false }
    }
}

impl Port {
    /// A port that is not open yet.
    pub fn named(name: &str, model: &'static Model) -> Result<Self> {
        Ok(Self::new(name.trim(), Address::parse(name.trim())?, model))
    }

    pub fn attached(link: Box<dyn Link>, model: &'static Model) -> Self {
        let (epoch, open) = (Some(link.now()), Some(OpenConnection::new(Connection::Direct(link))));
        Self { open, epoch, ..Self::new("the link", Address::Attached, model) }
    }

    fn new(name: &str, address: Address, model: &'static Model) -> Self {
        Self {
            name: name.into(),
            address,
            model,
            endpoint: None,
            open: None,
            bridge_lock: None,
            unlocked_device: None,
            turn: None,
            is_wanted: None,
            other_reader: None,
            failure: None,
            epoch: None,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn can_reopen(&self) -> bool {
        !matches!(self.address, Address::Attached)
    }

    /// Whether other programs could open it too.
    pub fn can_be_shared(&self) -> bool {
        matches!(self.address, Address::Serial(_) | Address::Bridge { .. })
    }

    /// Whether the last attempt to open it failed for lack of permission.
    pub fn is_forbidden(&self) -> bool {
        self.failure.as_ref().is_some_and(|failure| failure.error.io_kind() == Some(ErrorKind::PermissionDenied))
    }

    /// Where it leads, while it is open.
    pub fn open_endpoint(&self) -> Option<&Endpoint> {
        if self.is_open() { self.endpoint.as_ref() } else { None }
    }

    /// Whether no reply has come over the connection yet. One that was meant for an earlier run still may.
    pub fn is_new(&self) -> bool {
        !matches!(self.address, Address::Emulator) && self.open.as_ref().is_none_or(|open| !open.has_answered)
    }

    /// `None` unless it is open, and other processes could want it.
    pub fn turn(&self) -> Option<Turn> {
        if self.is_open() { self.turn } else { None }
    }

    /// Whether another process is waiting for it.
    pub fn is_wanted(&mut self) -> bool {
        if self.is_wanted.as_ref().is_none_or(|cached| cached.found_at.elapsed() >= CONTENTION_CHECK_INTERVAL) {
            let answer = self.open_endpoint().is_some_and(is_anyone_waiting);
            self.is_wanted = Some(Cached { answer, found_at: Instant::now() });
        }
        self.is_open() && self.is_wanted.as_ref().is_some_and(|cached| cached.answer)
    }

    /// Another program that reads the port in spite of its lock, if one can be seen.
    pub fn other_reader(&mut self) -> Option<String> {
        let found = self.other_reader.take().filter(|cached| cached.found_at.elapsed() < OTHER_READER_CHECK_INTERVAL);
        let found = found.unwrap_or_else(|| Cached {
            answer: self.open_endpoint().and_then(find_other_reader),
            found_at: Instant::now(),
        });
        self.other_reader.insert(found).answer.clone()
    }

    /// For a port that this process serves to others.
    pub fn mark_as_served(&mut self) {
        if let Some(lock) = &mut self.bridge_lock {
            lock.drop_file_lock();
        }
    }

    /// Where the name leads. A host is looked up again only after a failure.
    pub fn endpoint(&mut self, wait: Waiter) -> Result<Option<Endpoint>> {
        let is_current = self.is_open() || matches!(self.endpoint, Some(Endpoint::Bridge(_)));
        if !is_current {
            self.endpoint = self.address.locate(wait).map_err(|cause| Error::link(&self.name, &cause))?;
        }
        Ok(self.endpoint.clone())
    }

    /// Opens the port, and says how long to listen before the first request.
    pub fn open(&mut self, wait: Waiter) -> Result<Duration> {
        let mut back_off = MIN_OPEN_BACK_OFF;
        if let Some(failure) = &self.failure {
            let pause = failure.retry_at.saturating_duration_since(Instant::now());
            if pause > wait.timeout {
                return Err(failure.error.clone());
            }
            wait.sleep(pause).map_err(|cause| Error::link(&self.name, &cause))?;
            back_off = MAX_OPEN_BACK_OFF.min(failure.back_off * 2);
        }
        let connection = self.connect(wait).inspect_err(|error| {
            (self.bridge_lock, self.endpoint) = (None, None);
            if error.is_busy() {
                // The whole timeout has been spent on waiting already.
                self.failure = None;
            } else if error.kind() == crate::ErrorKind::Link {
                self.failure = Some(FailedOpen { error: error.clone(), retry_at: Instant::now() + back_off, back_off });
                self.unlocked_device = None;
            }
        })?;
        (self.failure, self.unlocked_device, self.is_wanted) = (None, None, None);
        Ok(self.open.insert(OpenConnection::new(connection)).connection.settle_time())
    }

    fn connect(&mut self, wait: Waiter) -> Result<Connection> {
        let (endpoint, baud) = (self.endpoint(wait)?, self.model.baud());
        let connection = match (self.address.clone(), &endpoint) {
            #[cfg(feature = "serial")]
            (Address::Serial(path), endpoint) => {
                let open = |wait: Waiter| super::serial::Serial::open(&path, endpoint.as_ref(), baud, wait);
                match endpoint {
                    Some(endpoint) => self.begin_turn(endpoint, wait, open),
                    None => open(wait),
                }
                .map(Connection::Serial)
            }
            #[cfg(not(feature = "serial"))]
            (Address::Serial(path), _) => Err(io::Error::other(format!("{path} needs the `serial` feature"))),
            (Address::Bridge { dialect, .. }, Some(endpoint @ Endpoint::Bridge(addresses))) => {
                if self.bridge_lock.is_none() {
                    let lock = self.begin_turn(endpoint, wait, |wait| BridgeLock::take(endpoint, wait));
                    self.bridge_lock = Some(lock.map_err(|cause| Error::link(&self.name, &cause))?);
                }
                Connection::to_bridge(addresses, dialect, baud, wait)
            }
            (Address::Emulator, _) => Ok(Connection::Direct(Box::new(Emulator::new(self.model).link()))),
            (Address::Attached | Address::Bridge { .. }, _) => Err(ErrorKind::NotConnected.into()),
        };
        connection.map_err(|cause| Error::link(&self.name, &cause))
    }

    fn begin_turn<T>(
        &mut self,
        endpoint: &Endpoint,
        wait: Waiter,
        lock_port: impl FnOnce(Waiter) -> io::Result<T>,
    ) -> io::Result<T> {
        let asked_at = clock::now();
        let (locked, has_waited) = while_waiting(endpoint, wait, lock_port)?;
        self.turn = Some(Turn { began: clock::now(), waited_from: has_waited.then_some(asked_at) });
        Ok(locked)
    }

    /// Closes the port. The next call opens it again.
    pub fn close(&mut self) {
        if self.can_reopen() {
            (self.open, self.bridge_lock) = (None, None);
        }
    }

    /// Frees a port that works for other processes. The next call takes it again.
    pub fn release(&mut self) {
        #[cfg(feature = "serial")]
        if let Address::Serial(path) = &self.address
            && let Some(OpenConnection { connection: Connection::Serial(serial), .. }) = self.open.take()
        {
            self.unlocked_device = serial.unlock(path);
        }
        self.close();
    }

    /// A forked child does not have its parent's connection.
    pub fn close_if_forked(&mut self) {
        if self.open.as_ref().is_some_and(|open| !open.creator.is_this_process()) {
            self.close();
        }
    }

    /// Drops a connection that should not carry another request, so that a new one is opened.
    pub fn close_if_dead(&mut self) {
        self.close_if_forked();
        let Some(open) = &self.open else { return };
        let is_due = open.has_answered || open.since.elapsed() > REOPEN_INTERVAL;
        let is_dead = match self.address {
            Address::Serial(_) => open.unanswered >= SILENT_FRAMES_ON_SERIAL,
            _ => open.unanswered >= SILENT_FRAMES && open.connection.delivery() == Some(Delivery::Acknowledged),
        };
        if is_dead && is_due {
            debug!("{}: connecting again, because {} frames brought nothing back", self.name, open.unanswered);
            self.open = None;
        }
    }

    /// After silence: fails if that was the network's. What has not reached the bridge by now never will.
    pub fn confirm_delivery(&mut self, wait: Waiter) -> Result<()> {
        let Some(open) = self.open.as_ref().filter(|open| open.unanswered > 0) else { return Ok(()) };
        let attempt = |slice: Duration| match open.connection.delivery() {
            Some(Delivery::Pending) => {
                std::thread::sleep(slice.min(LOCK_POLL));
                Ok(None)
            }
            delivery => Ok(Some(delivery)),
        };
        let timeout = TCP_ACK_TIMEOUT.saturating_sub(open.last_sent.elapsed());
        match (Waiter { timeout, ..wait }).repeat(attempt) {
            Ok(Some(None | Some(Delivery::Acknowledged))) => Ok(()),
            // Only a new connection shows that the network is there.
            Ok(Some(_)) => {
                self.open = None;
                self.open(wait).map(drop)
            }
            outcome => {
                self.close();
                let lost = "the bridge does not acknowledge what was sent; check the network and the bridge's power";
                Err(Error::link(
                    &self.name,
                    &outcome.err().unwrap_or_else(|| io::Error::new(ErrorKind::TimedOut, lost)),
                ))
            }
        }
    }

    /// After a call that was stopped: what has not reached the bridge by now never will.
    pub fn discard_undelivered(&mut self) {
        let delivery = self.open.as_ref().and_then(|open| open.connection.delivery());
        if delivery.is_some_and(|delivery| delivery != Delivery::Acknowledged) {
            self.open = None;
        }
    }

    pub fn now(&self) -> Time {
        match (&self.open, self.epoch) {
            (Some(open), Some(epoch)) => Time::ZERO + open.connection.link().now().saturating_duration_since(epoch),
            _ => clock::now(),
        }
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.with_open(|open| {
            (open.unanswered, open.last_sent) = (open.unanswered.saturating_add(1), Instant::now());
            open.connection.link_mut().send(bytes)
        })
    }

    pub fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        self.with_open(|open| {
            let count = open.connection.link_mut().receive(buffer, timeout)?.min(buffer.len());
            if count > 0 {
                open.has_answered |= open.unanswered > 0;
                open.unanswered = 0;
            }
            Ok(count)
        })
    }

    fn with_open<T>(&mut self, act: impl FnOnce(&mut OpenConnection) -> io::Result<T>) -> Result<T> {
        let result = self.open.as_mut().map_or_else(|| Err(ErrorKind::NotConnected.into()), act);
        result.map_err(|cause| {
            self.close();
            let is_explained =
                matches!(cause.kind(), ErrorKind::Unsupported | ErrorKind::ResourceBusy | ErrorKind::ConnectionRefused);
            if !self.can_reopen() {
                return Error::link_failed(&self.name, &cause).permanent();
            } else if is_explained {
                return Error::link_failed(&self.name, &cause);
            }
            let lost = format!("the link failed ({cause}); check the adapter or the bridge, and try again");
            Error::link_failed(&self.name, &io::Error::new(cause.kind(), lost))
        })
    }
}
