use super::run::Driver;
use super::uart::{Clock, Medium, Uart};
use crate::client::typed::traits::typed_value;
use crate::client::typed::{Adjustable, Commands, Plan, Readable, Status, Toggleable, Writable};
use crate::engine::power_sequence::PowerTarget;
use crate::engine::{Action, CallOutput, Wait};
use crate::protocol::exchange::LinkOptions;
use crate::timing::{MAX_TIMEOUT, MIN_TIMEOUT};
use crate::{ApplyError, CrcForm, Model, PowerState, Report, Result, Value};
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::time::Duration;
use embedded_io_async::{Read, Write};
use projector_table::vocabulary::POWER;

/// A projector on a UART. `C` is its model's `Command` enum, and the methods are those of the desktop's typed client.
///
/// Set the UART to [the model's speed](Model::baud), 8N1. It must keep the bytes that come while nobody reads, and lose
/// none when a read is dropped, as buffered UARTs do. Its writes need not be cancel-safe.
///
/// Dropping a call's future cancels the call. If a frame was being written, the next call first keeps the line quiet
/// for 3.1 s, so that the unit discards the part that it has received.
pub struct Client<C, U, K> {
    driver: Driver<U, K>,
    model: PhantomData<fn(C)>,
}

impl<C: Commands, U, K> fmt::Debug for Client<C, U, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").field("model", &C::model().id()).finish_non_exhaustive()
    }
}

impl<C: Commands, U: Read + Write, K: Clock> Client<C, U, K> {
    /// Nothing is sent.
    pub fn new(uart: U, clock: K) -> Self {
        Self::on(Uart::new(uart, clock, Medium::Uart))
    }

    pub(super) fn on(port: Uart<U, K>) -> Self {
        Self { driver: Driver::new(port, C::model(), LinkOptions::default()), model: PhantomData }
    }

    /// How long to wait for one reply, from 1 ms to an hour. The default is 1 s.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.driver.link_options.timeout = timeout.clamp(MIN_TIMEOUT, MAX_TIMEOUT);
        self
    }

    /// Uses only this form of CRC. By default the others are tried when a frame with a value is rejected.
    #[must_use]
    pub fn with_crc_form(mut self, form: CrcForm) -> Self {
        self.driver.link_options.form = Some(form);
        self
    }

    /// Counts silence as off, on a model that is silent in standby. By default such a power-off is unconfirmed.
    #[must_use]
    pub fn assume_standby(mut self) -> Self {
        self.driver.link_options.assumes_standby = true;
        self
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        C::model()
    }

    /// Reads a setting, named by its type: `get::<Source>()`.
    ///
    /// # Errors
    /// `Refused` if the projector cannot report it now, as in standby. Otherwise as [any call](crate::Error).
    pub async fn get<S: Readable<C>>(&mut self) -> Result<S::Output> {
        typed_value::<C, S>(self.driver.call(Action::Get(S::NAME.into())).await?.into_value()?)
    }

    /// Gives a setting a value, and reads it back if the model can report it.
    ///
    /// # Errors
    /// `Refused` if the projector shows another value, and `Unconfirmed` if it shows none. Otherwise as [any call](crate::Error).
    pub async fn set<S: Writable<C>>(&mut self, value: S) -> Result<()> {
        self.driver.call(Action::Set(S::NAME.into(), value.into())).await.map(drop)
    }

    /// Reaches a state from any other, and reports on each setting.
    ///
    /// # Errors
    /// If any setting is not done. The error has the gravest failure, and the report on each setting.
    pub async fn apply(&mut self, plan: &Plan<C>) -> core::result::Result<Report, ApplyError> {
        self.driver.call(Action::Apply(plan.by_name.clone())).await?.into_report()?.into_result()
    }

    /// Adds to a number, stopping at its limit, and gives the new value if it can be read.
    ///
    /// # Errors
    /// `Refused` if the projector shows another value. Otherwise as [any call](crate::Error).
    pub async fn adjust<S: Adjustable<C>>(&mut self, by: i64) -> Result<Option<S::Output>> {
        self.driver.call(Action::Adjust(S::NAME.into(), by)).await?.value().map(typed_value::<C, S>).transpose()
    }

    /// Turns a switch over, and gives the new value if it can be read.
    ///
    /// # Errors
    /// `Refused` if the projector shows another value. Otherwise as [any call](crate::Error).
    pub async fn toggle<S: Toggleable<C>>(&mut self) -> Result<Option<S::Output>> {
        self.driver.call(Action::Toggle(S::NAME.into())).await?.value().map(typed_value::<C, S>).transpose()
    }

    /// Sends one row of the table as it is, and gives the value if it is a read.
    ///
    /// # Errors
    /// `Refused` or `Rejected` if the projector answers `01` or `02`. Otherwise as [any call](crate::Error).
    pub async fn send(&mut self, command: C) -> Result<Option<Value>> {
        let request = command.to_request()?;
        self.driver.call(Action::Send(request.command().name().into(), request.values())).await.map(CallOutput::value)
    }

    /// Reads every setting, or only the power unless the unit is awake.
    ///
    /// # Errors
    /// Only if the line fails. A setting that cannot be read has its error in the status.
    pub async fn status(&mut self) -> Result<Status<C>> {
        self.driver.call(Action::Status).await?.into_status().map(Status::new)
    }

    /// Whether the lamp is lit and has warmed up.
    ///
    /// # Errors
    /// `Unsupported` if the model cannot report its power. Otherwise as [any call](crate::Error).
    pub async fn is_on(&mut self) -> Result<bool> {
        Ok(self.driver.call(Action::Get(POWER.into())).await?.into_value()? == PowerState::On.into())
    }

    /// Switches on. It is safe to repeat, even on a unit whose power-on code toggles.
    ///
    /// # Errors
    /// `Deadline` if the projector does not show the change in time. Otherwise as [any call](crate::Error).
    pub async fn power_on(&mut self, wait: Wait) -> Result<()> {
        self.driver.call(Action::Power(PowerTarget::On, wait)).await.map(drop)
    }

    /// Switches to standby. It is safe to repeat.
    ///
    /// # Errors
    /// `Deadline` if the projector does not show the change in time. Otherwise as [any call](crate::Error).
    pub async fn power_off(&mut self, wait: Wait) -> Result<()> {
        self.driver.call(Action::Power(PowerTarget::Off, wait)).await.map(drop)
    }

    /// Sends any code but an irreversible one, and gives the whole reply.
    ///
    /// # Errors
    /// `BadValue` for an irreversible code. Otherwise as [any call](crate::Error).
    pub async fn raw(&mut self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        self.driver.call(Action::raw(C::model(), code, value)?).await?.into_bytes()
    }

    /// Gives the UART and the clock back.
    pub fn release(self) -> (U, K) {
        (self.driver.port.uart, self.driver.port.clock)
    }
}
