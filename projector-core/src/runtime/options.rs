//! The options with which a client is opened.

use crate::protocol::exchange::{Event, LinkOptions};
use crate::timing::MAX_TIMEOUT;
use crate::{Advice, CrcForm, Error, ErrorKind, Result};
use std::{fmt, sync::Arc, time::Duration};

type Observer = Arc<dyn Fn(&Event) + Send + Sync>;
type Interrupt = Arc<dyn Fn() -> bool + Send + Sync>;

/// How to open a [`Projector`](crate::Projector).
///
/// ```
/// use projector_core::{Options, models};
/// use std::time::Duration;
///
/// let options = Options::new().timeout(Duration::from_secs(2)).observer(|event| eprintln!("{event}"));
/// let projector = options.open("emulator", models::find("s500")?)?;
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    link: LinkOptions,
    observer: Option<Observer>,
    interrupt: Option<Interrupt>,
    is_exclusive: bool,
    reword: Option<fn(Error) -> Error>,
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("timeout", &self.link.timeout)
            .field("crc_form", &self.link.form)
            .field("assume_standby", &self.link.assumes_standby)
            .field("exclusive", &self.is_exclusive)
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
        Self { link: LinkOptions { timeout, ..self.link }, ..self }
    }

    /// Uses only this form of CRC. By default the others are tried when a frame with a value is rejected.
    pub fn crc_form(self, form: CrcForm) -> Self {
        Self { link: LinkOptions { form: Some(form), ..self.link }, ..self }
    }

    /// Counts silence as off, on a model that is silent in standby. By default a power-off that such a model was not
    /// heard to take is [unconfirmed](crate::CallOutcome::Unconfirmed), since a dead cable is silent too.
    pub fn assume_standby(self) -> Self {
        Self { link: LinkOptions { assumes_standby: true, ..self.link }, ..self }
    }

    /// Keeps the port until the client is dropped, and shares it with no other program. A blocking client then creates
    /// no local socket, file or thread.
    ///
    /// Other programs find a serial port busy. Nothing keeps them off a bridge, and the next one does not learn of a
    /// power-on that has only just been sent. A service that has the port is not used.
    pub fn exclusive(self) -> Self {
        Self { is_exclusive: true, ..self }
    }

    /// Calls `observer` with the traffic and with the progress of a power change.
    pub fn observer(self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Passes each error through `reword`, for a program with a user interface of its own. See [`Error::with_hint`]
    /// and [`Error::without_port`].
    pub fn reword_errors(self, reword: fn(Error) -> Error) -> Self {
        Self { reword: Some(reword), ..self }
    }

    /// Asks `interrupt` at least every 50 ms of waiting. If it says yes, the call fails as
    /// [`Interrupted`](ErrorKind::Interrupted) and the client stays usable.
    pub fn interrupt(self, interrupt: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { interrupt: Some(Arc::new(interrupt)), ..self }
    }
}

/// What the driver asks of its options.
impl Options {
    pub(crate) fn check(&self) -> Result<()> {
        if self.link.timeout.is_zero() || self.link.timeout > MAX_TIMEOUT {
            return Err(Error::new(ErrorKind::BadValue, "the timeout must be more than 0 and at most 3600 seconds"));
        }
        Ok(())
    }

    pub(crate) fn link_options(&self) -> LinkOptions {
        self.link
    }

    pub(crate) fn is_exclusive(&self) -> bool {
        self.is_exclusive || cfg!(not(feature = "sharing"))
    }

    pub(crate) fn reword(&self, error: Error) -> Error {
        match (self.reword, error.advice()) {
            (Some(reword), _) => reword(error),
            (None, Some(Advice::AssumeStandby)) => {
                error.with_hint(", or count silence as off with Options::assume_standby")
            }
            (None, _) => error,
        }
    }

    pub(crate) fn wants_events(&self) -> bool {
        self.observer.is_some() || log::log_enabled!(log::Level::Trace)
    }

    pub(crate) fn observe(&self, event: &Event) {
        crate::logging::log!(log::Level::Trace, "{event}");
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }

    pub(crate) fn can_be_interrupted(&self) -> bool {
        self.interrupt.is_some()
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|interrupt| interrupt())
    }
}
