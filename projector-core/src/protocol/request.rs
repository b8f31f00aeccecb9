//! A checked request, from names and values or from a frame.

use super::value;
use crate::catalog::lookup;
use crate::{Command, CrcForm, Error, ErrorKind, Frame, Model, Result, Value};
use alloc::{format, string::String, vec::Vec};
use core::fmt;
use projector_table::PASSWORD_LEN;
use projector_table::frame::{self, Fields, REQUEST_ID, Scan};

/// Two passwords are the most that a row carries.
const MAX_LEN: usize = 2 * PASSWORD_LEN;

/// The bytes that a request carries. They are not on the heap, so that decoding allocates nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ValueBytes {
    bytes: [u8; MAX_LEN],
    len: u8,
}

impl ValueBytes {
    fn new(value: &[u8]) -> Self {
        let mut kept = Self { bytes: [0; MAX_LEN], len: 0 };
        for (place, byte) in kept.bytes.iter_mut().zip(value) {
            *place = *byte;
            kept.len += 1;
        }
        kept
    }
}

impl core::ops::Deref for ValueBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }
}

fn garbled(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Garbled, message)
}

/// The row that a frame asks for, if it is a request with that row's length and with its CRC in one of these forms.
pub(crate) fn row_of_frame(model: &'static Model, fields: &Fields, forms: &[CrcForm]) -> Result<&'static Command> {
    let (row, code) = (model.command_by_code(fields.code), fields.code);
    if fields.id != REQUEST_ID {
        return Err(garbled(format!("the frame's message id is {:#06x}, so it is no request", fields.id)));
    }
    if forms.iter().all(|form| fields.crc != fields.crc_in(*form, row.map(Command::listed_crc))) {
        return Err(garbled(format!("the frame with the code {code:#04x} has a wrong CRC")));
    }
    match row {
        Some(row) if row.value_len() == fields.value.len() => Ok(row),
        Some(row) => {
            let (name, right, given) = (row.name(), row.value_len(), fields.value.len());
            Err(Error::new(
                ErrorKind::BadValue,
                format!("{name} carries {right} value bytes, and the frame has {given}"),
            ))
        }
        None => Err(Error::new(ErrorKind::Unsupported, format!("the {} has no code {code:#04x}", model.name()))),
    }
}

/// One command of a model with its checked value, ready to send.
///
/// ```
/// use projector_core::{Request, models};
///
/// let request = Request::new(models::find("4210x")?, "volume-write", &[12.into()])?;
/// assert_eq!(request.frame().to_string(), "be ef 10 06 00 18 db 11 11 02 00 68 0c");
/// assert_eq!(Request::decode(models::find("4210x")?, &request.frame())?.to_string(), "volume-write 12");
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Request {
    pub(crate) model: &'static Model,
    pub(crate) command: &'static Command,
    pub(crate) value: ValueBytes,
}

impl Request {
    /// Looks the command up, and checks that `values` are what it carries.
    ///
    /// # Errors
    /// `Unsupported` if the model lacks the command, and `BadValue` if the values do not fit it.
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
        Ok(Self { model, command, value: ValueBytes::new(&value) })
    }

    /// The request that one whole frame holds. It takes any form of CRC, and allocates nothing unless it fails.
    ///
    /// # Errors
    /// `Garbled` if the bytes are not exactly one request with a right CRC, `Unsupported` if the model lacks its code,
    /// and `BadValue` if the command cannot carry its value.
    pub fn decode(model: &'static Model, frame: &[u8]) -> Result<Self> {
        match frame::scan(frame) {
            Scan::Frame(fields, len) if len == frame.len() => Self::of_fields(model, &fields),
            Scan::Frame(_, len) => {
                Err(garbled(format!("{} more bytes follow the frame; give one at a time", frame.len() - len)))
            }
            Scan::Partial => Err(garbled(format!("the frame is cut short after {} bytes", frame.len()))),
            Scan::NotAFrame => Err(garbled("this is no frame; one begins with be ef 10, and its two sizes agree")),
        }
    }

    pub(crate) fn of_fields(model: &'static Model, fields: &Fields) -> Result<Self> {
        let command = row_of_frame(model, fields, CrcForm::ALL)?;
        if let Some(setting) = model.written_by(command) {
            value::check_settable(model, setting, &Value::from_bytes(setting, fields.value))?;
        }
        Ok(Self { model, command, value: ValueBytes::new(fields.value) })
    }

    /// The row of the table.
    pub fn command(&self) -> &'static Command {
        self.command
    }

    /// What it carries, as [`new`](Self::new) takes it. A password is its bytes.
    pub fn values(&self) -> Vec<Value> {
        match self.model.written_by(self.command) {
            Some(setting) => [Value::from_bytes(setting, &self.value)].into(),
            None => self.value.chunks(PASSWORD_LEN).map(|password| Value::Bytes(password.into())).collect(),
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

/// The command's name and its value, as in `volume-write 12`. A password is `****`.
impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_command(f, self.command.name(), &self.values())
    }
}

/// Only a password is carried as bytes.
///
/// # Errors
/// Only if the formatter fails.
pub fn write_command(f: &mut fmt::Formatter<'_>, name: &str, values: &[Value]) -> fmt::Result {
    let mut text = String::from(name);
    for value in values {
        text += &if let Value::Bytes(_) = value { " ****".into() } else { format!(" {value}") };
    }
    f.pad(&text)
}

/// Leaves the value out: it may be a password.
impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Request");
        fields.field("model", &self.model.id()).field("command", &self.command.name()).finish_non_exhaustive()
    }
}
