use super::traits::{Belongs, Commands, Readable, Writable};
use crate::{ApplyError, Error, ErrorKind, Projector, Report, Result, Status, Value, Wait};
use std::marker::PhantomData;
use std::time::Duration;

/// A projector whose model is known at compile time. `C` is that model's `Command` enum.
///
/// Get one from a model's `open`, or from [`Projector::typed`] to choose options or a link.
#[derive(Debug)]
pub struct Client<C> {
    projector: Projector,
    model: PhantomData<fn(C)>,
}

/// A state to reach, made of one model's own types. See [`crate::Plan`].
///
/// ```
/// use projector_core::models::dell_4210x::{self, Power, Source, Volume};
/// use projector_core::typed::Plan;
///
/// let mut projector = dell_4210x::open("emulator")?;
/// projector.apply(&Plan::new().set(Power::On).set(Source::Hdmi).set(Volume::new(8)?))?;
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plan<C> {
    by_name: crate::Plan,
    model: PhantomData<fn(C)>,
}

impl<C: Commands> Default for Plan<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C: Commands> Plan<C> {
    /// A plan that changes nothing.
    pub fn new() -> Self {
        Self { by_name: crate::Plan::new(), model: PhantomData }
    }

    /// Asks for a value.
    pub fn set<S: Writable<C>>(self, value: S) -> Self {
        Self { by_name: self.by_name.set(S::NAME, value), ..self }
    }

    /// See [`crate::Plan::deadline`].
    pub fn deadline(self, deadline: Duration) -> Self {
        Self { by_name: self.by_name.deadline(deadline), ..self }
    }

    /// See [`crate::Plan::dry_run`].
    pub fn dry_run(self) -> Self {
        Self { by_name: self.by_name.dry_run(), ..self }
    }
}

/// For the async client, which takes settings by name.
impl<C> From<Plan<C>> for crate::Plan {
    fn from(plan: Plan<C>) -> Self {
        plan.by_name
    }
}

impl Projector {
    /// The typed client, if this projector's model is the one with the commands `C`.
    pub fn typed<C: Commands>(self) -> Result<Client<C>> {
        if self.model() != C::model() {
            let message = format!("the port was opened for the {}, not the {}", self.model().name(), C::model().name());
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(Client { projector: self, model: PhantomData })
    }
}

impl<C: Commands> Client<C> {
    /// Reads a setting, named by its type: `get::<Source>()`.
    pub fn get<S: Readable<C>>(&mut self) -> Result<S::Output> {
        let value = self.projector.get(S::NAME)?;
        S::from_value(value).ok_or_else(|| Error::new(ErrorKind::Garbled, format!("{} has another type", S::NAME)))
    }

    /// See [`Projector::set`].
    pub fn set<S: Writable<C>>(&mut self, value: S) -> Result<()> {
        self.projector.set(S::NAME, value)
    }

    /// See [`Projector::apply`].
    pub fn apply(&mut self, plan: &Plan<C>) -> std::result::Result<Report, ApplyError> {
        self.projector.apply(&plan.by_name)
    }

    /// See [`Projector::adjust`]. The setting is named by its type: `adjust::<Volume>(-2)`.
    pub fn adjust<S: Belongs<C>>(&mut self, by: i64) -> Result<Option<Value>> {
        self.projector.adjust(S::NAME, by)
    }

    /// See [`Projector::toggle`]. The setting is named by its type: `toggle::<Mute>()`.
    pub fn toggle<S: Belongs<C>>(&mut self) -> Result<Option<Value>> {
        self.projector.toggle(S::NAME)
    }

    /// See [`Projector::send`].
    pub fn send(&mut self, command: C) -> Result<Option<Value>> {
        let request = command.to_request()?;
        self.projector.send(request.command().name(), &request.values())
    }

    /// See [`Projector::status`].
    pub fn status(&mut self) -> Result<Status> {
        self.projector.status()
    }

    /// See [`Projector::power_on`].
    pub fn power_on(&mut self, wait: Wait) -> Result<()> {
        self.projector.power_on(wait)
    }

    /// See [`Projector::power_off`].
    pub fn power_off(&mut self, wait: Wait) -> Result<()> {
        self.projector.power_off(wait)
    }

    /// See [`Projector::raw`].
    pub fn raw(&mut self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        self.projector.raw(code, value)
    }

    /// The by-name client underneath.
    pub fn into_inner(self) -> Projector {
        self.projector
    }
}
