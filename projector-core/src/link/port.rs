//! A link by its name, opened again after it fails.

use super::address::{Address, Endpoint};
use super::bridge_lock::BridgeLock;
use super::clock;
use super::connection::Connection;
use super::link_trait::{Link, Opener};
use super::record_files::RecordFiles;
use super::tcp::Delivery;
use super::waiter::Waiter;
use crate::emulator::Emulator;
use crate::time::Time;
use crate::timing::{LOCK_POLL, MAX_OPEN_BACK_OFF, MIN_OPEN_BACK_OFF, REOPEN_INTERVAL, TCP_ACK_TIMEOUT};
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
    opener: Opener,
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

pub(crate) struct Port {
    name: String,
    address: Address,
    model: &'static Model,
    endpoint: Option<Endpoint>,
    open: Option<OpenConnection>,
    /// Kept while a bridge is dialled again. It is declared after `open`, so that it ends after the connection.
    bridge_lock: Option<BridgeLock>,
    record_files: Option<RecordFiles>,
    failure: Option<FailedOpen>,
    /// Where the clock of an attached link starts.
    epoch: Option<Instant>,
}

impl OpenConnection {
    fn new(connection: Connection) -> Self {
        let (opener, now) = (Opener::this_process(), Instant::now());
        Self { connection, opener, since: now, last_sent: now, unanswered: 0, has_answered: false }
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
            record_files: None,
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

    pub fn record_files(&self) -> Option<&RecordFiles> {
        self.record_files.as_ref()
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
            if error.kind() == crate::ErrorKind::Link {
                self.failure = Some(FailedOpen { error: error.clone(), retry_at: Instant::now() + back_off, back_off });
            }
        })?;
        self.failure = None;
        self.record_files = self.endpoint.as_ref().map(RecordFiles::of);
        Ok(self.open.insert(OpenConnection::new(connection)).connection.settle_time())
    }

    fn connect(&mut self, wait: Waiter) -> Result<Connection> {
        self.endpoint(wait)?;
        let connection = match (&self.address, &self.endpoint) {
            #[cfg(feature = "serial")]
            (Address::Serial(path), endpoint) => {
                super::serial::Serial::open(path, endpoint.as_ref(), self.model.baud(), wait)
                    .map(|serial| Connection::Direct(Box::new(serial)))
            }
            #[cfg(not(feature = "serial"))]
            (Address::Serial(path), _) => Err(io::Error::other(format!("{path} needs the `serial` feature"))),
            (Address::Bridge { dialect, .. }, Some(endpoint @ Endpoint::Bridge(addresses))) => {
                if self.bridge_lock.is_none() {
                    self.bridge_lock =
                        BridgeLock::take(endpoint, wait).map_err(|cause| Error::link(&self.name, &cause))?;
                }
                Connection::to_bridge(addresses, *dialect, self.model.baud(), wait)
            }
            (Address::Emulator, _) => Ok(Connection::Direct(Box::new(Emulator::new(self.model).link()))),
            (Address::Attached | Address::Bridge { .. }, _) => Err(ErrorKind::NotConnected.into()),
        };
        connection.map_err(|cause| Error::link(&self.name, &cause))
    }

    /// Frees the port for others. The next call opens it again.
    pub fn close(&mut self) {
        if self.can_reopen() {
            (self.open, self.bridge_lock) = (None, None);
        }
    }

    /// Drops a connection that should not carry another request, so that a new one is opened.
    pub fn close_if_dead(&mut self) {
        let Some(open) = &self.open else { return };
        let is_due = open.has_answered || open.since.elapsed() > REOPEN_INTERVAL;
        let is_dead = match self.address {
            Address::Serial(_) => open.unanswered >= SILENT_FRAMES_ON_SERIAL,
            _ => open.unanswered >= SILENT_FRAMES && open.connection.delivery() == Some(Delivery::Acknowledged),
        };
        if !open.opener.is_this_process() {
            self.close();
        } else if is_dead && is_due {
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
