//! What ties the generated types to their model. Only generated types implement these traits.

use crate::{Model, Request, Result, Value};

#[doc(hidden)]
pub trait Sealed {
    /// The setting's name.
    const NAME: &'static str = "";
}

/// The `Command` enum of a model.
pub trait Commands: Sealed + Sized {
    /// The model's table.
    fn model() -> &'static Model;

    /// The request for this command.
    ///
    /// # Errors
    /// `BadValue` if it carries an `Unknown` value, which can be read but not written.
    fn to_request(self) -> Result<Request>;

    /// The command for a request.
    ///
    /// # Errors
    /// `Unsupported` if the request is another model's.
    fn from_request(request: Request) -> Result<Self>;
}

/// A setting of the model with the commands `C`.
#[diagnostic::on_unimplemented(message = "this model has no setting `{Self}`")]
pub trait Belongs<C>: Sealed {
    /// What a read gives: a plain integer, a `String`, or the setting's enum.
    type Output;

    /// What a read by name gave, as that type.
    fn from_value(value: Value) -> Option<Self::Output>;
}

/// A setting that the model with the commands `C` can report.
#[diagnostic::on_unimplemented(message = "this model cannot report `{Self}`")]
pub trait Readable<C>: Belongs<C> {}

/// A setting that the model with the commands `C` can move up and down.
#[diagnostic::on_unimplemented(message = "this model cannot adjust `{Self}`")]
pub trait Adjustable<C>: Belongs<C> {}

/// A setting that the model with the commands `C` can turn over, or move on to its next value.
#[diagnostic::on_unimplemented(message = "this model cannot toggle `{Self}`")]
pub trait Toggleable<C>: Belongs<C> {}

/// A value that the model with the commands `C` can be told.
#[diagnostic::on_unimplemented(message = "this model cannot be set to a `{Self}`")]
pub trait Writable<C>: Sealed + Into<Value> {}

/// A byte that a projector reported and its table lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UnknownByte(u8);

impl UnknownByte {
    /// The byte.
    pub fn get(self) -> u8 {
        self.0
    }

    pub(crate) fn of(value: &Value) -> Option<Self> {
        value.unknown_byte().map(Self)
    }
}

pub(crate) fn check_model<C: Commands>(opened: &Model) -> Result<()> {
    if !core::ptr::eq(opened, C::model()) && opened != C::model() {
        let message = alloc::format!("this is for the {}, not the {}", opened.name(), C::model().name());
        return Err(crate::Error::new(crate::ErrorKind::Unsupported, message));
    }
    Ok(())
}

/// A service with another table may give a value that this model does not have.
#[cfg(any(feature = "std", feature = "embedded"))]
pub(crate) fn typed_value<C, S: Belongs<C>>(value: Value) -> Result<S::Output> {
    S::from_value(value)
        .ok_or_else(|| crate::Error::new(crate::ErrorKind::Garbled, alloc::format!("{} has another type", S::NAME)))
}
