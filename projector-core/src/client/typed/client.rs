use super::plan::Plan;
use super::status::Status;
use super::traits::{Adjustable, Commands, Readable, Toggleable, Writable, check_model, typed_value};
use crate::{ApplyError, Model, Projector, Report, Result, Value, Wait};
use std::marker::PhantomData;

/// A projector whose model is known at compile time. `C` is that model's `Command` enum.
///
/// Get one from a model's `open`, or from [`Projector::typed`] to choose options or a link.
#[derive(Debug)]
pub struct Client<C> {
    projector: Projector,
    model: PhantomData<fn(C)>,
}

impl Projector {
    /// The typed client, if this projector's model is the one with the commands `C`.
    ///
    /// # Errors
    /// `Unsupported` if it was opened for another model.
    pub fn typed<C: Commands>(self) -> Result<Client<C>> {
        check_model::<C>(self.model())?;
        Ok(Client { projector: self, model: PhantomData })
    }
}

#[allow(clippy::missing_errors_doc, reason = "each method links to the one whose errors it has")]
impl<C: Commands> Client<C> {
    /// The model's table.
    pub fn model(&self) -> &'static Model {
        C::model()
    }

    /// Reads a setting, named by its type: `get::<Source>()`.
    ///
    /// # Errors
    /// `Refused` if the projector cannot report it now, as in standby. Otherwise as [any call](crate::Error).
    pub fn get<S: Readable<C>>(&mut self) -> Result<S::Output> {
        typed_value::<C, S>(self.projector.get(S::NAME)?)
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
    pub fn adjust<S: Adjustable<C>>(&mut self, by: i64) -> Result<Option<S::Output>> {
        self.projector.adjust(S::NAME, by)?.map(typed_value::<C, S>).transpose()
    }

    /// See [`Projector::toggle`]. The setting is named by its type: `toggle::<Mute>()`.
    pub fn toggle<S: Toggleable<C>>(&mut self) -> Result<Option<S::Output>> {
        self.projector.toggle(S::NAME)?.map(typed_value::<C, S>).transpose()
    }

    /// See [`Projector::send`].
    pub fn send(&mut self, command: C) -> Result<Option<Value>> {
        let request = command.to_request()?;
        self.projector.send(request.command().name(), &request.values())
    }

    /// See [`Projector::status`].
    pub fn status(&mut self) -> Result<Status<C>> {
        self.projector.status().map(Status::new)
    }

    /// See [`Projector::is_on`].
    pub fn is_on(&mut self) -> Result<bool> {
        self.projector.is_on()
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
