//! A link by its name, opened again after it fails.

use super::address::{Address, Place};
use super::clock;
use super::connection::Connection;
use super::memo::Memo;
use super::pipe::{Link, Opener};
use super::tcp::Delivery;
use super::turn::Turn;
use super::wait::Wait;
use crate::emulator::Emulator;
use crate::time::Time;
use crate::{Error, Model, Result};
use log::debug;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

const FIRST_BACK_OFF: Duration = Duration::from_millis(100);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(1);
/// A system may put off its acknowledgement for 200 ms.
const ACKNOWLEDGED_WITHIN: Duration = Duration::from_millis(400);
/// After this many frames without a byte in return, a bridge is dialled again.
const SILENT_FRAMES: u32 = 2;
/// And after this many a serial port is opened again, which brings some USB adapters back.
const SILENT_FRAMES_ON_SERIAL: u32 = 3;
/// If a new connection is as silent, the next comes no sooner than this. Some models are silent for days.
const REDIAL_EVERY: Duration = Duration::from_secs(10);

/// A connection, and what has passed over it.
struct Open {
    connection: Connection,
    opener: Opener,
    since: Instant,
    last_sent: Instant,
    /// Frames since the last byte came.
    unanswered: u32,
    has_answered: bool,
}

/// An attempt to open that failed.
struct Failure {
    error: Error,
    retry_at: Instant,
    back_off: Duration,
}

pub(crate) struct Port {
    name: String,
    address: Address,
    model: &'static Model,
    place: Option<Place>,
    open: Option<Open>,
    /// Kept while a bridge is dialled again. It is declared after `open`, so that it ends after the connection.
    turn: Option<Turn>,
    memo: Option<Memo>,
    failure: Option<Failure>,
    /// Where the clock of an attached link starts.
    epoch: Option<Instant>,
}

impl Open {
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
        let (epoch, open) = (Some(link.now()), Some(Open::new(Connection::Direct(link))));
        Self { open, epoch, ..Self::new("the link", Address::Attached, model) }
    }

    fn new(name: &str, address: Address, model: &'static Model) -> Self {
        Self {
            name: name.into(),
            address,
            model,
            place: None,
            open: None,
            turn: None,
            memo: None,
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
    pub fn open_place(&self) -> Option<&Place> {
        self.place.as_ref().filter(|_| self.is_open())
    }

    /// Whether no reply has come over the connection yet. One that was meant for an earlier run still may.
    pub fn is_new(&self) -> bool {
        !matches!(self.address, Address::Emulator) && self.open.as_ref().is_none_or(|open| !open.has_answered)
    }

    pub fn memo(&self) -> Option<&Memo> {
        self.memo.as_ref()
    }

    /// Where the name leads. A host is looked up again only after a failure.
    pub fn place(&mut self, wait: Wait) -> Result<Option<&Place>> {
        let is_current = self.is_open() || matches!(self.place, Some(Place::Bridge(_)));
        if !is_current {
            self.place = self.address.locate(wait).map_err(|cause| Error::link(&self.name, &cause))?;
        }
        Ok(self.place.as_ref())
    }

    /// Opens the port, and says how long to listen before the first request.
    pub fn open(&mut self, wait: Wait) -> Result<Duration> {
        let mut back_off = FIRST_BACK_OFF;
        if let Some(failure) = &self.failure {
            let pause = failure.retry_at.saturating_duration_since(Instant::now());
            if pause > wait.timeout {
                return Err(failure.error.clone());
            }
            wait.sleep(pause).map_err(|cause| Error::link(&self.name, &cause))?;
            back_off = LONGEST_BACK_OFF.min(failure.back_off * 2);
        }
        let connection = self.connect(wait).inspect_err(|error| {
            (self.turn, self.place) = (None, None);
            if error.kind() == crate::ErrorKind::Link {
                self.failure = Some(Failure { error: error.clone(), retry_at: Instant::now() + back_off, back_off });
            }
        })?;
        self.failure = None;
        self.memo = self.place.as_ref().map(Memo::of);
        Ok(self.open.insert(Open::new(connection)).connection.settle_time())
    }

    fn connect(&mut self, wait: Wait) -> Result<Connection> {
        self.place(wait)?;
        let connection = match (&self.address, &self.place) {
            #[cfg(feature = "serial")]
            (Address::Serial(path), place) => {
                super::serial::Serial::open(path, place.as_ref(), self.model.baud(), wait)
                    .map(|serial| Connection::Direct(Box::new(serial)))
            }
            #[cfg(not(feature = "serial"))]
            (Address::Serial(path), _) => Err(io::Error::other(format!("{path} needs the `serial` feature"))),
            (Address::Bridge { dialect, .. }, Some(place @ Place::Bridge(addresses))) => {
                if self.turn.is_none() {
                    self.turn = Turn::take(place, wait).map_err(|cause| Error::link(&self.name, &cause))?;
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
            (self.open, self.turn) = (None, None);
        }
    }

    /// Drops a connection that should not carry another request, so that a new one is opened.
    pub fn close_if_spent(&mut self) {
        let Some(open) = &self.open else { return };
        let is_due = open.has_answered || open.since.elapsed() > REDIAL_EVERY;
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
    pub fn confirm_delivery(&mut self, wait: Wait) -> Result<()> {
        let Some(open) = self.open.as_ref().filter(|open| open.unanswered > 0) else { return Ok(()) };
        let attempt = |slice: Duration| match open.connection.delivery() {
            Some(Delivery::Pending) => {
                std::thread::sleep(slice.min(Duration::from_millis(5)));
                Ok(None)
            }
            delivery => Ok(Some(delivery)),
        };
        let timeout = ACKNOWLEDGED_WITHIN.saturating_sub(open.last_sent.elapsed());
        match (Wait { timeout, ..wait }).repeat(attempt) {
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

    fn with_open<T>(&mut self, act: impl FnOnce(&mut Open) -> io::Result<T>) -> Result<T> {
        let result = self.open.as_mut().map_or_else(|| Err(ErrorKind::NotConnected.into()), act);
        result.map_err(|cause| {
            self.close();
            let is_explained =
                matches!(cause.kind(), ErrorKind::Unsupported | ErrorKind::ResourceBusy | ErrorKind::ConnectionRefused);
            if !self.can_reopen() {
                return Error::link_failed(&self.name, &cause).for_good();
            } else if is_explained {
                return Error::link_failed(&self.name, &cause);
            }
            let lost = format!("the link failed ({cause}); check the adapter or the bridge, and try again");
            Error::link_failed(&self.name, &io::Error::new(cause.kind(), lost))
        })
    }
}
