//! The blocking client's public face.

use super::status::{self, Status};
use super::switching::{Wait, change_power};
use super::unit::Unit;
use super::{apply, set};
use crate::exchange::{Line, Options, Outgoing};
use crate::goal::power::Goal;
use crate::goal::{ApplyError, Plan, Report, means};
use crate::link::{Link, Port};
use crate::{Error, ErrorKind, Model, Request, Result, Value, lookup};
use projector_table::frame::MAX_VALUE_LEN;
use std::fmt;

/// A projector whose model is chosen at run time. Names are those of the command line, in any case.
///
/// While `projector serve` or another [`Owner`](crate::owner::Owner) shares the port, calls go through it.
///
/// ```
/// use projector_core::{Plan, Projector, Value, models};
///
/// let mut projector = Projector::open("emulator", models::find("Dell 4210X")?)?;
/// projector.apply(&Plan::new().set("power", "on").set("source", "hdmi"))?;
/// projector.send("menu", &[])?;
/// assert_eq!(projector.get("lamp-hours")?, Value::Number(800));
/// # Ok::<(), projector_core::Error>(())
/// ```
pub struct Projector {
    unit: Unit,
}

impl fmt::Debug for Projector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Projector")
            .field("port", &self.unit.line().port().name())
            .field("model", &self.model().id())
            .finish()
    }
}

impl Options {
    /// Opens a serial port, `tcp://host:port`, `socket://host:port`, `rfc2217://host:port` or `emulator`.
    /// Nothing is sent to the projector.
    pub fn open(&self, port: &str, model: &'static Model) -> Result<Projector> {
        let mut projector = self.open_later(port, model)?;
        projector.connect()?;
        Ok(projector)
    }

    /// As [`open`](Self::open), but the first call opens the port: for a service that starts with it unplugged.
    pub fn open_later(&self, port: &str, model: &'static Model) -> Result<Projector> {
        self.on(Port::named(port, model)?, model)
    }

    /// Uses the caller's own link.
    pub fn attach(&self, link: impl Link + 'static, model: &'static Model) -> Result<Projector> {
        self.on(Port::attached(Box::new(link), model), model)
    }

    fn on(&self, port: Port, model: &'static Model) -> Result<Projector> {
        self.check()?;
        Ok(Projector { unit: Unit::new(Line::new(port, model, self.clone())) })
    }
}

impl Projector {
    /// Opens a port with the defaults; see [`Options::open`]. Nothing is sent.
    pub fn open(port: &str, model: &'static Model) -> Result<Self> {
        Options::new().open(port, model)
    }

    /// Opens the port of a client from [`Options::open_later`] now, if it is not open. Nothing is sent.
    pub fn connect(&mut self) -> Result<()> {
        self.unit.route().connect()
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        self.unit.model()
    }

    /// Reads a setting. A read that gets no reply is tried three times.
    pub fn get(&mut self, setting: &str) -> Result<Value> {
        self.unit.read(lookup::setting(self.model(), setting)?)
    }

    /// Reads every setting, and carries on past one that is unavailable. In standby, and while the unit warms up or
    /// cools, only the power state is read.
    pub fn status(&mut self) -> Result<Status> {
        status::read_all(&mut self.unit)
    }

    /// Gives a setting a value: by one write, by the value's own command, or by pressing its keys until the read
    /// agrees. `power` goes through [`power_on`](Self::power_on) and [`power_off`](Self::power_off).
    ///
    /// A refusal from a unit that has only just come on is tried again, for up to 10 s.
    pub fn set(&mut self, setting: &str, value: impl Into<Value>) -> Result<()> {
        set::set(&mut self.unit, setting, &value.into())
    }

    /// Reaches a state from any other, and reports on each setting.
    ///
    /// It checks the whole plan before it sends anything. It switches on first and off last, rides out warm-up and
    /// cooling, changes only what differs, and reads back what it can. A setting that fails holds up no other.
    pub fn apply(&mut self, plan: &Plan) -> std::result::Result<Report, ApplyError> {
        let plan = plan.checked(self.model())?;
        let report =
            if plan.dry_run { apply::compare(&mut self.unit, plan)? } else { apply::apply(&mut self.unit, plan) };
        report.into_result()
    }

    /// Adds to a number, stopping at its limit, and gives the new value. On a model that cannot report the setting,
    /// it presses the key that many times and gives nothing.
    pub fn adjust(&mut self, setting: &str, by: i64) -> Result<Option<Value>> {
        set::adjust(&mut self.unit, setting, by)
    }

    /// Turns a switch over, or moves a setting that has a cycling key to its next value, and gives the new value.
    /// On a model that cannot report the setting, it presses the key and gives nothing.
    pub fn toggle(&mut self, setting: &str) -> Result<Option<Value>> {
        set::toggle(&mut self.unit, setting)
    }

    /// Whether [`adjust`](Self::adjust) works for this name on a model, for a front end that asks before it opens.
    pub fn check_adjust(model: &'static Model, setting: &str) -> Result<()> {
        means::adjusting(model, setting).map(drop)
    }

    /// The same for [`toggle`](Self::toggle).
    pub fn check_toggle(model: &'static Model, setting: &str) -> Result<()> {
        means::toggling(model, setting).map(drop)
    }

    /// Switches on. It is safe to repeat: the power-on code goes only to a unit that reads show to be in standby or
    /// power saving. After it, the model's hold (5 s) delays the next command.
    pub fn power_on(&mut self, wait: Wait) -> Result<()> {
        change_power(&mut self.unit, Goal::On, wait)
    }

    /// Switches to standby. It is safe to repeat. A second frame follows only if the unit still reports on, as one
    /// that asks for confirmation does.
    pub fn power_off(&mut self, wait: Wait) -> Result<()> {
        change_power(&mut self.unit, Goal::Off, wait)
    }

    /// Sends one row of the table as it is, and gives the value if it is a read. Only reads are ever resent.
    ///
    /// To switch the power use [`power_on`](Self::power_on): on some units the `power-on` row toggles.
    pub fn send(&mut self, command: &str, values: &[Value]) -> Result<Option<Value>> {
        self.send_request(&Request::new(self.model(), command, values)?)
    }

    pub(crate) fn send_request(&mut self, request: &Request) -> Result<Option<Value>> {
        match self.model().read_by(request.command) {
            Some(setting) => self.unit.read(setting).map(Some),
            None => self.unit.press(request.command, &request.value).map(|()| None),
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
        Ok(self.unit.call(&Outgoing::raw(self.model(), code, value))?.bytes)
    }

    pub(crate) fn unit(&mut self) -> &mut Unit {
        &mut self.unit
    }
}
