//! The blocking client. It drives the engine on the caller's thread.

use super::status::Status;
use crate::capture::Capture;
use crate::engine::power_sequence::PowerTarget;
use crate::engine::{Action, CallOutput, Wait};
use crate::link::{Link, Port};
use crate::plan::Plan;
use crate::plan::report::{ApplyError, Report};
use crate::plan::set_strategy;
use crate::runtime::{CancelToken, Direct, Driver, Options, Route, lock, release_when_idle};
use crate::{Model, PowerState, Result, Value};
use projector_table::vocabulary::POWER;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// A projector whose model is chosen at run time. Names are those of the command line, in any case.
///
/// It holds the port during a call and for a quarter of a second after it, so other programs can use the port in
/// between. While `projector serve` or another [`Owner`](crate::owner::Owner) shares the port, calls go through it.
/// [`Options::exclusive`] turns that off.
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
    model: &'static Model,
    port: String,
    /// Between calls, the idle timer takes it to free the port.
    driver: Arc<Mutex<Driver>>,
}

/// Also after a panic that the program catches.
struct EndTurnOnDrop(Arc<Mutex<Driver>>);

impl Drop for EndTurnOnDrop {
    fn drop(&mut self) {
        lock(&self.0).end_turn();
        release_when_idle(&self.0);
    }
}

impl fmt::Debug for Projector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Projector").field("port", &self.port).field("model", &self.model().id()).finish()
    }
}

#[cfg_attr(not(feature = "sharing"), allow(unused_variables, reason = "there is only one route then"))]
fn route_to(port: &Port, model: &'static Model) -> Box<dyn Route> {
    #[cfg(feature = "sharing")]
    if port.can_reopen() && !port.is_exclusive {
        return Box::new(crate::sharing::SharedRoute::new(model));
    }
    Box::new(Direct)
}

impl Options {
    /// Opens a serial port, `tcp://host:port`, `socket://host:port`, `rfc2217://host:port` or `emulator`.
    /// Nothing is sent to the projector.
    ///
    /// # Errors
    /// `BadValue` for a wrong name or option, and `Link` if the port cannot be opened or is busy.
    pub fn open(&self, port: &str, model: &'static Model) -> Result<Projector> {
        let mut projector = self.open_later(port, model)?;
        projector.connect()?;
        Ok(projector)
    }

    /// As [`open`](Self::open), but the first call opens the port: for a service that starts with it unplugged.
    ///
    /// # Errors
    /// `BadValue` for a wrong name or option.
    pub fn open_later(&self, port: &str, model: &'static Model) -> Result<Projector> {
        self.on(Port::named(port, model)?, model)
    }

    /// Uses the caller's own link.
    ///
    /// # Errors
    /// `BadValue` for a wrong option.
    pub fn attach(&self, link: impl Link + 'static, model: &'static Model) -> Result<Projector> {
        self.on(Port::attached(Box::new(link), model), model)
    }

    fn on(&self, mut port: Port, model: &'static Model) -> Result<Projector> {
        self.check()?;
        port.is_exclusive = self.is_exclusive();
        let route = route_to(&port, model);
        let (name, driver) = (port.name().into(), Driver::new(port, model, self.clone(), route));
        Ok(Projector { model, port: name, driver: Arc::new(Mutex::new(driver)) })
    }
}

impl Projector {
    /// Opens a port with the defaults; see [`Options::open`]. Nothing is sent.
    ///
    /// # Errors
    /// `BadValue` for a wrong name or option, and `Link` if the port cannot be opened or is busy.
    pub fn open(port: &str, model: &'static Model) -> Result<Self> {
        Options::new().open(port, model)
    }

    /// Opens the port of a client from [`Options::open_later`] now, if it is not open. Nothing is sent.
    ///
    /// # Errors
    /// `Link` if the port cannot be opened or is busy.
    pub fn connect(&mut self) -> Result<()> {
        self.call(Action::Connect).map(drop)
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        self.model
    }

    /// Reads a setting. A read that gets no reply is tried three times.
    ///
    /// # Errors
    /// `Refused` if the projector cannot report it now, as in standby. Otherwise as [any call](crate::Error).
    pub fn get(&mut self, setting: &str) -> Result<Value> {
        self.call(Action::Get(setting.into()))?.into_value()
    }

    /// Reads every setting, and carries on past one that is unavailable. In standby, and while the unit warms up or
    /// cools, only the power state is read.
    ///
    /// # Errors
    /// Only if the line fails. A setting that cannot be read has its error in the status.
    pub fn status(&mut self) -> Result<Status> {
        self.call(Action::Status)?.into_status()
    }

    /// Gives a setting a value: by one write, by the value's own command, or by pressing its keys until the read
    /// agrees. It fails unless a read then shows the value, or the model cannot report it. `power` goes through
    /// [`power_on`](Self::power_on) and [`power_off`](Self::power_off).
    ///
    /// What a unit refuses or ignores when it has only just come on is tried again, for up to 10 s.
    ///
    /// # Errors
    /// `Refused` if the projector shows another value, and `Unconfirmed` if it shows none. Otherwise as [any call](crate::Error).
    pub fn set(&mut self, setting: &str, value: impl Into<Value>) -> Result<()> {
        self.call(Action::Set(setting.into(), value.into())).map(drop)
    }

    /// Reaches a state from any other, and reports on each setting.
    ///
    /// It checks the whole plan before it sends anything. It switches on first and off last, waits for warm-up and
    /// cooling, changes only what differs, and at the end reads again what a later command could have undone. A setting
    /// that fails holds up no other, except that no picture value is written once the plan's input is lost.
    ///
    /// # Errors
    /// If any setting is not done. The error has the gravest failure, and the report on each setting.
    pub fn apply(&mut self, plan: &Plan) -> std::result::Result<Report, ApplyError> {
        self.call(Action::Apply(plan.clone()))?.into_report()?.into_result()
    }

    /// Adds to a number, stopping at its limit, and gives the new value. On a model that cannot report the setting,
    /// it presses the key that many times and gives nothing.
    ///
    /// # Errors
    /// `Refused` if the projector shows another value. Otherwise as [any call](crate::Error).
    pub fn adjust(&mut self, setting: &str, by: i64) -> Result<Option<Value>> {
        self.call(Action::Adjust(setting.into(), by)).map(CallOutput::value)
    }

    /// Turns a switch over, or moves a setting that has a cycling key to its next value, and gives the new value.
    /// On a model that cannot report the setting, it presses the key and gives nothing.
    ///
    /// # Errors
    /// `Refused` if the projector shows another value. Otherwise as [any call](crate::Error).
    pub fn toggle(&mut self, setting: &str) -> Result<Option<Value>> {
        self.call(Action::Toggle(setting.into())).map(CallOutput::value)
    }

    /// Whether [`adjust`](Self::adjust) works for this name on a model, for a front end that asks before it opens.
    ///
    /// # Errors
    /// `Unsupported` if it does not.
    pub fn check_adjust(model: &'static Model, setting: &str) -> Result<()> {
        set_strategy::adjusting(model, setting).map(drop)
    }

    /// The same for [`toggle`](Self::toggle).
    ///
    /// # Errors
    /// `Unsupported` if it does not.
    pub fn check_toggle(model: &'static Model, setting: &str) -> Result<()> {
        set_strategy::toggling(model, setting).map(drop)
    }

    /// Whether the lamp is lit and has warmed up.
    ///
    /// # Errors
    /// `Unsupported` if the model cannot report its power. Otherwise as [any call](crate::Error).
    pub fn is_on(&mut self) -> Result<bool> {
        Ok(self.get(POWER)? == PowerState::On.into())
    }

    /// Switches on. It is safe to repeat: the power-on code goes only to a unit that reads show to be in standby or
    /// power saving. The unit can show the change only after the model's hold (5 s).
    ///
    /// # Errors
    /// `Deadline` if the projector does not show the change in time. Otherwise as [any call](crate::Error).
    pub fn power_on(&mut self, wait: Wait) -> Result<()> {
        self.call(Action::Power(PowerTarget::On, wait)).map(drop)
    }

    /// Switches to standby. It is safe to repeat. A second frame follows only if the unit still reports on, as one
    /// that asks for confirmation does. If the unit does not answer, power-off is sent all the same, and the call is
    /// [unconfirmed](crate::CallOutcome::Unconfirmed); see [`Options::assume_standby`].
    ///
    /// # Errors
    /// `Deadline` if the projector does not show the change in time. Otherwise as [any call](crate::Error).
    pub fn power_off(&mut self, wait: Wait) -> Result<()> {
        self.call(Action::Power(PowerTarget::Off, wait)).map(drop)
    }

    /// Sends one row of the table as it is, and gives the value if it is a read. Only reads are ever resent, and
    /// nothing is read back.
    ///
    /// On some units the `power-on` row toggles, so that one goes through [`power_on`](Self::power_on).
    ///
    /// # Errors
    /// `Refused` or `Rejected` if the projector answers `01` or `02`. Otherwise as [any call](crate::Error).
    pub fn send(&mut self, command: &str, values: &[Value]) -> Result<Option<Value>> {
        self.call(Action::Send(command.into(), values.into())).map(CallOutput::value)
    }

    /// Sends any code, and gives the whole reply, which begins with `00`.
    ///
    /// The reply is taken to end after 50 ms of silence, even if the table lists the code as a narrower read.
    /// The [irreversible codes](crate::lookup::irreversible_command) are refused: [`send`](Self::send) takes them by name.
    ///
    /// # Errors
    /// `BadValue` for an irreversible code. Otherwise as [any call](crate::Error).
    pub fn raw(&mut self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        self.call(Action::raw(self.model, code, value)?)?.into_bytes()
    }

    /// As [`raw`](Self::raw), but it refuses no code. It is for a program that has asked its user first.
    ///
    /// # Errors
    /// As [any call](crate::Error).
    pub fn raw_unchecked(&mut self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        self.call(Action::raw_unchecked(self.model, code, value))?.into_bytes()
    }

    /// Sends a code without a value, and gives all that comes back within `wait`, or within the timeout if that is
    /// shorter. It is for telling models apart, so the code may be another model's read. One that this model lacks is
    /// sent unchecked.
    ///
    /// # Errors
    /// `Rejected` if this model has the code, but not as a read. Otherwise as [any call](crate::Error).
    pub fn probe(&mut self, code: u8, wait: Duration) -> Result<Capture> {
        let timeout = self.driver().link_options().timeout;
        self.call(Action::Probe(code, wait.min(timeout)))?.into_capture()
    }

    /// Another program that has the serial port open, and so may take its replies. Only Linux shows that.
    pub fn other_reader(&self) -> Option<String> {
        self.driver().other_reader()
    }

    /// Runs several calls in one turn on the port, so that no other program's come in between, and then frees the port.
    /// Through a service, they take their turns among its other calls.
    pub fn run<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        if self.driver().is_reserved() {
            return job(self);
        }
        self.driver().reserve(Some(CancelToken::default()));
        let _ends_turn = EndTurnOnDrop(self.driver.clone());
        job(self)
    }

    pub(crate) fn call(&mut self, action: Action) -> Result<CallOutput> {
        let result = self.driver().call(action);
        release_when_idle(&self.driver);
        result
    }

    pub(crate) fn port(&self) -> &str {
        &self.port
    }

    pub(crate) fn driver(&self) -> MutexGuard<'_, Driver> {
        lock(&self.driver)
    }
}

/// The port is free when this returns, even if the idle timer is looking at the driver.
impl Drop for Projector {
    fn drop(&mut self) {
        self.driver().release();
    }
}
