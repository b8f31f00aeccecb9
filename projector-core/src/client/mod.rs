//! The blocking client, and the async one on top of it.

mod asynchronous;
mod exchange;
pub(crate) mod line;
mod options;
mod power;
mod set;
mod status;
pub(crate) mod typed;

pub use asynchronous::AsyncProjector;
pub use options::{Event, Options};
pub use power::Wait;
pub use status::Status;

use crate::Quirk;
use crate::request::{find_readable, read_by};
use crate::tracker::Expect;
use crate::{Command, Error, ErrorKind, Model, Request, Result, Setting, Value, value};
use exchange::{Outgoing, Wire};
use projector_table::frame::MAX_VALUE_LEN;
use projector_table::vocabulary::{ON, POWER, STANDBY};
use std::fmt;

/// A projector whose model is chosen at run time. Names are those of the command line, in any case.
///
/// ```
/// use projector_core::{Projector, Value, Wait, models};
///
/// let mut projector = Projector::open("emulator", models::find("Dell 4210X")?)?;
/// projector.power_on(Wait::Yes)?;
/// projector.set("source", "hdmi")?;
/// projector.send("menu", &[])?;
/// assert_eq!(projector.get("lamp-hours")?, Value::Number(800));
/// # Ok::<(), projector_core::Error>(())
/// ```
pub struct Projector {
    model: &'static Model,
    wire: Wire,
}

impl fmt::Debug for Projector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Projector").field("port", &self.wire.line.port.name).field("model", &self.model.id()).finish()
    }
}

impl Projector {
    /// Opens a port with the defaults; see [`Options::open`]. Nothing is sent.
    pub fn open(port: &str, model: &'static Model) -> Result<Self> {
        Options::new().open(port, model)
    }

    /// Opens the port of a client from [`Options::open_later`] now, if it is not open.
    #[doc(hidden)]
    pub fn connect(&mut self) -> Result<()> {
        if self.wire.line.port.is_open() { Ok(()) } else { self.wire.line.open() }
    }

    /// Suspends the observer, or resumes it.
    #[doc(hidden)]
    pub fn set_observed(&mut self, observed: bool) {
        self.wire.line.unobserved = !observed;
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        self.model
    }

    /// Reads a setting. A read that gets no reply is tried three times.
    pub fn get(&mut self, setting: &str) -> Result<Value> {
        let (setting, row) = find_readable(self.model, setting)?;
        self.read(setting, row)
    }

    /// Sends one row of the table as it is, and gives the value if it is a read. Only reads are ever resent.
    ///
    /// To switch the power use [`power_on`](Self::power_on): on some units the `power-on` row toggles.
    pub fn send(&mut self, command: &str, values: &[Value]) -> Result<Option<Value>> {
        self.send_request(&Request::new(self.model, command, values)?)
    }

    fn send_request(&mut self, request: &Request) -> Result<Option<Value>> {
        match read_by(self.model, request.command) {
            Some(setting) => self.read(setting, request.command).map(Some),
            None => self.press(request.command, &request.value).map(|()| None),
        }
    }

    /// Sends any code, and gives the whole reply, which begins with `00`.
    ///
    /// Unless the table lists the code as a read, the reply is taken to end after 50 ms of silence.
    pub fn raw(&mut self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        if value.len() > MAX_VALUE_LEN {
            return Err(Error::new(
                ErrorKind::BadValue,
                format!("a frame carries at most {MAX_VALUE_LEN} value bytes"),
            ));
        }
        let row = self.model.command_by_code(code);
        let read =
            row.map(|row| Expect::of(self.model, row)).filter(|read| read.setting().is_some() && value.is_empty());
        Ok(self.wire.exchange(&Outgoing { code, value, row, expect: read.unwrap_or(Expect::Open) })?.bytes)
    }

    fn press(&mut self, row: &'static Command, value: &[u8]) -> Result<()> {
        self.wire.exchange(&Outgoing::of(self.model, row, value)).map(drop)
    }

    fn read(&mut self, setting: &'static Setting, row: &'static Command) -> Result<Value> {
        let answer = self.wire.exchange(&Outgoing::of(self.model, row, &[]));
        let value = answer.map(|answer| value::from_bytes(setting, answer.data()));
        if setting.name() != POWER {
            return value;
        }
        self.wire.believed_on = value == Ok(Value::Choice(ON));
        match value {
            Err(error) if error.kind() == ErrorKind::NoReply && self.model.has(Quirk::SilentStandby) => {
                // The silence was the answer, so the next run need not wait for another.
                self.wire.line.tracker.keep_latest(0);
                self.wire.line.leave_note();
                Ok(Value::Choice(STANDBY))
            }
            value => value,
        }
    }

    pub(crate) fn line(&mut self) -> &mut line::Line {
        &mut self.wire.line
    }
}
