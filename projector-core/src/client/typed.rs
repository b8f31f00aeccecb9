use super::{Projector, Status, Wait};
use crate::typed::{Commands, Readable, Writable};
use crate::{Error, ErrorKind, Result, Value};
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
    pub fn typed<C: Commands>(self) -> Result<Client<C>> {
        if self.model != C::model() {
            let message = format!("the port was opened for the {}, not the {}", self.model.name(), C::model().name());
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

    /// See [`Projector::send`].
    pub fn send(&mut self, command: C) -> Result<Option<Value>> {
        self.projector.send_request(&command.to_request()?)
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
