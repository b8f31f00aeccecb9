use super::line::Line;
use super::{Projector, exchange::Wire};
use crate::link::Port;
use crate::{CrcForm, Error, ErrorKind, Link, Model, Result, Value};
use std::{fmt, sync::Arc, time::Duration};

const LONGEST_TIMEOUT: Duration = Duration::from_secs(3600);

/// Something that a client tells its observer. It displays as one line for a log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Bytes were sent. They are in hex, with `**` for what would give a password away.
    Sent(String),
    /// Bytes came, in the same form.
    Received(String),
    /// Nothing may be sent for this long, because of a power-on.
    Holding(Duration),
    /// `power_on` or `power_off` read this state.
    Power(Value),
    /// `power_on` or `power_off` has had its command taken.
    Switching,
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sent(hex) => write!(f, "-> {hex}"),
            Self::Received(hex) => write!(f, "<- {hex}"),
            Self::Holding(left) => write!(f, "holding for {:.1} s after power-on", left.as_secs_f32()),
            Self::Power(state) => write!(f, "power: {state}"),
            Self::Switching => f.write_str("switching"),
        }
    }
}

pub(super) type Observer = Arc<dyn Fn(&Event) + Send + Sync>;
pub(super) type Interrupt = Arc<dyn Fn() -> bool + Send + Sync>;

/// How to open a [`Projector`].
///
/// ```
/// use projector_core::{Options, models};
/// use std::time::Duration;
///
/// let options = Options::new().timeout(Duration::from_secs(2)).observer(|event| eprintln!("{event}"));
/// let projector = options.open("emulator", models::find("s500")?)?;
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(super) timeout: Duration,
    pub(super) crc_form: Option<CrcForm>,
    pub(super) observer: Option<Observer>,
    pub(super) interrupt: Option<Interrupt>,
}

impl Default for Options {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(1), crc_form: None, observer: None, interrupt: None }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("timeout", &self.timeout)
            .field("crc_form", &self.crc_form)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How long to wait for one reply, for a connection, or for a busy port. The default is 1 s.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Uses only this form of CRC. By default the others are tried when a frame with a value is rejected.
    pub fn crc_form(self, form: CrcForm) -> Self {
        Self { crc_form: Some(form), ..self }
    }

    /// Calls `observer` with the traffic and with the progress of a power change.
    pub fn observer(self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Asks `interrupt` at least every 50 ms of waiting. If it says yes, the call fails as
    /// [`Interrupted`](ErrorKind::Interrupted) and the client stays usable.
    pub fn interrupt(self, interrupt: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { interrupt: Some(Arc::new(interrupt)), ..self }
    }

    /// Opens a serial port, `tcp://host:port`, `socket://host:port`, `rfc2217://host:port` or `emulator`.
    /// Nothing is sent to the projector.
    pub fn open(&self, port: &str, model: &'static Model) -> Result<Projector> {
        let mut projector = self.open_later(port, model)?;
        projector.connect()?;
        Ok(projector)
    }

    /// As [`open`](Self::open), but the first call opens the port: for a service that starts with it unplugged.
    pub fn open_later(&self, port: &str, model: &'static Model) -> Result<Projector> {
        self.on(Port::named(port, model, self.timeout)?, model)
    }

    /// Uses the caller's own link.
    pub fn attach(&self, link: impl Link + 'static, model: &'static Model) -> Result<Projector> {
        self.on(Port::attached(Box::new(link)), model)
    }

    fn on(&self, port: Port, model: &'static Model) -> Result<Projector> {
        if self.timeout.is_zero() || self.timeout > LONGEST_TIMEOUT {
            return Err(Error::new(ErrorKind::BadValue, "the timeout must be more than 0 and at most 3600 seconds"));
        }
        Ok(Projector { model, wire: Wire::new(Line::new(port, model, self.clone())) })
    }
}
