//! A link by its name, opened again after it fails.

use super::address::{Address, Dialect, Endpoint};
use super::clock;
use super::connection::{Connection, RawBridge};
use super::link_trait::Link;
use super::other_readers::find_other_reader;
use super::rfc2217::Rfc2217;
use super::tcp::Tcp;
use super::waiter::Waiter;
use crate::logging::debug;
use crate::time::Time;
use crate::timing::{
    BRIDGE_LISTENS_AGAIN, MAX_OPEN_BACK_OFF, MIN_OPEN_BACK_OFF, OTHER_READER_CHECK_INTERVAL, REOPEN_INTERVAL,
    TCP_ACK_TIMEOUT,
};
use crate::{Error, Model, Result};
use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::time::{Duration, Instant};

/// After this many frames without a byte in return, a bridge is dialled again.
const SILENT_FRAMES: u32 = 2;
/// And after this many a serial port is opened again, which brings some USB adapters back.
const SILENT_FRAMES_ON_SERIAL: u32 = 3;
/// A connection that has never answered gets this many. It is twice what proves that a silent model is in standby,
/// and that proof begins again with each connection.
const SILENT_FRAMES_FROM_THE_START: u32 = 16;

/// A connection, and what has passed over it.
struct OpenConnection {
    connection: Connection,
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

/// The clock of an attached link.
struct LinkClock {
    start: Instant,
    is_virtual: bool,
}

/// What the last search for another reader found. A search is too slow to make often.
struct ReaderSearch {
    reader: Option<String>,
    made_at: Instant,
}

pub(crate) struct Port {
    /// `None` for a link that has none.
    name: Option<String>,
    address: Address,
    model: &'static Model,
    /// It starts no thread, and never lets go of a serial port that works.
    pub is_exclusive: bool,
    endpoint: Option<Endpoint>,
    open: Option<OpenConnection>,
    failure: Option<FailedOpen>,
    /// False once an RFC 2217 bridge has been waited for in vain.
    confirms_baud: bool,
    reader_search: Option<ReaderSearch>,
    link_clock: Option<LinkClock>,
}

impl OpenConnection {
    fn new(connection: Connection) -> Self {
        let now = Instant::now();
        Self { connection, since: now, last_sent: now, unanswered: 0, has_answered: false }
    }
}

impl Port {
    /// A port that is not open yet.
    pub fn named(name: &str, model: &'static Model) -> Result<Self> {
        Ok(Self::new(name.trim(), Address::parse(name.trim())?, model))
    }

    pub fn attached(link: Box<dyn Link>, model: &'static Model) -> Self {
        let (before, start, after) = (Instant::now(), link.now(), Instant::now());
        let link_clock = Some(LinkClock { start, is_virtual: !(before..=after).contains(&start) });
        let name = link.name();
        let open = Some(OpenConnection::new(Connection::Direct(link)));
        Self { open, link_clock, name, ..Self::new("", Address::Attached, model) }
    }

    fn new(name: &str, address: Address, model: &'static Model) -> Self {
        Self {
            name: Some(name.into()),
            address,
            model,
            is_exclusive: false,
            endpoint: None,
            open: None,
            failure: None,
            confirms_baud: true,
            reader_search: None,
            link_clock: None,
        }
    }

    pub fn name(&self) -> &str {
        self.own_name().unwrap_or("the link")
    }

    pub fn own_name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn can_reopen(&self) -> bool {
        !matches!(self.address, Address::Attached)
    }

    /// Whether its time passes only while the link is waited on.
    pub fn has_virtual_time(&self) -> bool {
        self.link_clock.as_ref().is_some_and(|clock| clock.is_virtual)
    }

    /// Whether the last attempt to open it failed for lack of permission.
    pub fn is_forbidden(&self) -> bool {
        self.failure.as_ref().is_some_and(|failure| failure.error.io_kind() == Some(ErrorKind::PermissionDenied))
    }

    /// Whether another program had the serial port until just before it was opened.
    pub fn was_busy(&self) -> bool {
        match self.open.as_ref().map(|open| &open.connection) {
            #[cfg(feature = "serial")]
            Some(Connection::Serial(serial)) => serial.was_busy,
            _ => false,
        }
    }

    /// Where it leads, while it is open.
    pub fn open_endpoint(&self) -> Option<&Endpoint> {
        if self.is_open() { self.endpoint.as_ref() } else { None }
    }

    /// Whether no reply has come over the connection yet. One that was meant for an earlier run still may.
    pub fn is_new(&self) -> bool {
        #[cfg(feature = "emulator")]
        if let Address::Emulator = self.address {
            return false;
        }
        self.open.as_ref().is_none_or(|open| !open.has_answered)
    }

    /// Another program that reads the port in spite of its lock, if one can be seen.
    pub fn other_reader(&mut self) -> Option<String> {
        if self.reader_search.as_ref().is_none_or(|search| search.made_at.elapsed() >= OTHER_READER_CHECK_INTERVAL) {
            let reader = self.open_endpoint().and_then(find_other_reader);
            self.reader_search = Some(ReaderSearch { reader, made_at: Instant::now() });
        }
        self.reader_search.as_ref()?.reader.clone()
    }

    /// Where the name leads. A host is looked up again only after a failure.
    pub fn endpoint(&mut self, wait: Waiter) -> Result<Option<Endpoint>> {
        let is_current = self.is_open() || matches!(self.endpoint, Some(Endpoint::Bridge(_)));
        if !is_current {
            let waiter = if self.is_exclusive { None } else { Some(wait) };
            self.endpoint = self.address.locate(waiter).map_err(|cause| Error::link(self.name(), &cause))?;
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
            wait.sleep(pause).map_err(|cause| Error::link(self.name(), &cause))?;
            back_off = MAX_OPEN_BACK_OFF.min(failure.back_off * 2);
        }
        let connection = self.connect(wait).inspect_err(|error| {
            self.endpoint = None;
            if error.is_busy() {
                // The whole timeout has been spent on waiting already.
                self.failure = None;
            } else if error.kind() == crate::ErrorKind::Link {
                self.failure = Some(FailedOpen { error: error.clone(), retry_at: Instant::now() + back_off, back_off });
            }
        })?;
        self.failure = None;
        Ok(self.open.insert(OpenConnection::new(connection)).connection.settle_time())
    }

    fn connect(&mut self, wait: Waiter) -> Result<Connection> {
        let connection = match (self.address.clone(), self.endpoint(wait)?) {
            #[cfg(feature = "serial")]
            (Address::Serial(path), endpoint) => {
                super::serial::Serial::open(&path, endpoint.as_ref(), self.model.baud(), wait).map(Connection::Serial)
            }
            #[cfg(not(feature = "serial"))]
            (Address::Serial(path), _) => Err(io::Error::other(format!("{path} needs the `serial` feature"))),
            (Address::Bridge { dialect, .. }, Some(Endpoint::Bridge(addresses))) => {
                self.dial(&addresses, dialect, wait)
            }
            #[cfg(feature = "emulator")]
            (Address::Emulator, _) => {
                Ok(Connection::Direct(Box::new(crate::emulator::Emulator::new(self.model).link())))
            }
            (Address::Attached | Address::Bridge { .. }, _) => Err(ErrorKind::NotConnected.into()),
        };
        connection.map_err(|cause| Error::link(self.name(), &cause))
    }

    fn dial(&mut self, addresses: &[SocketAddr], dialect: Dialect, wait: Waiter) -> io::Result<Connection> {
        let patience = if self.failure.is_none() { BRIDGE_LISTENS_AGAIN } else { Duration::ZERO };
        let tcp = Tcp::connect(addresses, patience, wait)?;
        if dialect == Dialect::Raw {
            return Ok(Connection::Raw(RawBridge(tcp)));
        }
        let link = Rfc2217::negotiate(tcp, self.model.baud(), self.confirms_baud, wait)?;
        self.confirms_baud = link.has_confirmed_baud();
        Ok(Connection::Rfc2217(link))
    }

    /// Closes the port. The next call opens it again.
    pub fn close(&mut self) {
        if self.can_reopen() {
            self.open = None;
        }
    }

    /// A forked child does not have its parent's connection.
    pub fn close_if_inherited(&mut self) {
        self.open.take_if(|open| open.connection.is_inherited());
    }

    /// Drops a connection that brings nothing back, so that a new one is opened.
    pub fn close_if_dead(&mut self) {
        let Some(open) = &self.open else { return };
        let limit = match self.address {
            Address::Serial(_) if !self.is_exclusive => SILENT_FRAMES_ON_SERIAL,
            Address::Bridge { .. } => SILENT_FRAMES,
            _ => return,
        };
        let is_dead = if open.has_answered {
            open.unanswered >= limit
        } else {
            open.unanswered >= SILENT_FRAMES_FROM_THE_START && open.since.elapsed() > REOPEN_INTERVAL
        };
        if is_dead && !open.connection.has_undelivered() {
            debug!("connecting again, because {} frames brought nothing back", open.unanswered);
            self.open = None;
        }
    }

    /// After silence: fails if that was the network's. What has not reached the bridge by now never will.
    pub fn confirm_delivery(&mut self, wait: Waiter) -> Result<()> {
        let Some(open) = self.open.as_ref().filter(|open| open.unanswered > 0) else { return Ok(()) };
        let attempt = || Ok(if open.connection.has_undelivered() { None } else { Some(()) });
        let timeout = TCP_ACK_TIMEOUT.saturating_sub(open.last_sent.elapsed());
        let lost = "the bridge does not acknowledge what was sent; check the network and the bridge's power";
        let cause = match (Waiter { timeout, ..wait }).retry(attempt) {
            Ok(Some(())) => return Ok(()),
            Ok(None) => io::Error::new(ErrorKind::TimedOut, lost),
            Err(cause) => cause,
        };
        self.discard_undelivered();
        Err(Error::link(self.name(), &cause))
    }

    /// After a call that was stopped: what has not reached the bridge by now never will.
    pub fn discard_undelivered(&mut self) {
        self.open.take_if(|open| open.connection.has_undelivered());
    }

    pub fn now(&self) -> Time {
        match (&self.open, &self.link_clock) {
            (Some(open), Some(clock)) => {
                Time::ZERO + open.connection.link().now().saturating_duration_since(clock.start)
            }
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
            let is_explained = matches!(
                cause.kind(),
                ErrorKind::Unsupported
                    | ErrorKind::InvalidData
                    | ErrorKind::ResourceBusy
                    | ErrorKind::ConnectionRefused
            );
            if !self.can_reopen() {
                return Error::link_failed(self.name(), &cause).permanent();
            } else if is_explained {
                return Error::link_failed(self.name(), &cause);
            }
            let lost = format!("the link failed ({cause}); check the adapter or the bridge, and try again");
            Error::link_failed(self.name(), &io::Error::new(cause.kind(), lost))
        })
    }
}
