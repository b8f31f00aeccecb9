//! From names and values to a checked request.

use crate::{Command, CrcForm, Error, ErrorKind, Frame, Model, Result, Value, lookup, value};
use alloc::{format, vec::Vec};
use core::fmt;
use projector_table::frame;

/// One command of a model with its checked value, ready to send.
///
/// ```
/// use projector_core::{Request, models};
///
/// let request = Request::new(models::find("4210x")?, "volume-write", &[12.into()])?;
/// assert_eq!(request.frame().to_string(), "be ef 10 06 00 18 db 11 11 02 00 68 0c");
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Request {
    pub(crate) model: &'static Model,
    pub(crate) command: &'static Command,
    pub(crate) value: Vec<u8>,
}

impl Request {
    /// Looks the command up, and checks that `values` are what it carries.
    pub fn new(model: &'static Model, command: &str, values: &[Value]) -> Result<Self> {
        let command = lookup::command(model, command)?;
        let value = match (model.written_by(command), values) {
            (Some(setting), [value]) => {
                value::to_written_bytes(setting, &value::check_settable(model, setting, value)?)
            }
            (None, _) if values.len() == command.passwords() => {
                values.iter().map(value::password_bytes).collect::<Result<Vec<_>>>()?.concat()
            }
            (written, _) => {
                let takes = match (written, command.passwords()) {
                    (Some(setting), _) => format!("one value: {}", setting.values_text()),
                    (None, 0) => "no value".into(),
                    (None, 1) => "one value: the password".into(),
                    (None, _) => "two values: the old password and the new".into(),
                };
                return Err(Error::new(ErrorKind::BadValue, format!("{} takes {takes}", command.name())));
            }
        };
        Ok(Self { model, command, value })
    }

    /// The row of the table.
    pub fn command(&self) -> &'static Command {
        self.command
    }

    /// What it carries, as [`new`](Self::new) takes it.
    #[cfg(any(feature = "std", feature = "embedded"))]
    pub(crate) fn values(&self) -> Vec<Value> {
        match self.model.written_by(self.command) {
            Some(setting) => [value::from_bytes(setting, &self.value)].into(),
            None => {
                self.value.chunks(projector_table::PASSWORD_LEN).map(|password| Value::Bytes(password.into())).collect()
            }
        }
    }

    /// The bytes to send.
    pub fn frame(&self) -> Frame {
        self.frame_with(CrcForm::default())
    }

    /// The bytes to send, with another form of CRC.
    pub fn frame_with(&self, form: CrcForm) -> Frame {
        frame::request(self.command.code(), &self.value, form, Some(self.command.listed_crc()))
    }
}

/// Leaves the value out: it may be a password.
impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Request");
        fields.field("model", &self.model.id()).field("command", &self.command.name()).finish_non_exhaustive()
    }
}
