//! A request as the exchange sees it.

use crate::protocol::wire::Expect;
use crate::{Command, CrcForm, Frame, Model, PowerState};
use alloc::{format, string::String, vec::Vec};
use projector_table::frame;

#[derive(Clone, Debug)]
pub(crate) struct Outgoing {
    pub code: u8,
    pub value: Vec<u8>,
    /// The table's row for the code, if it has one.
    pub row: Option<&'static Command>,
    pub expect: Expect,
    /// Its value is a password.
    pub is_secret: bool,
    /// Its reply is wanted as it comes, whatever width the table gives it.
    pub is_raw: bool,
}

impl Outgoing {
    pub fn of(model: &'static Model, row: &'static Command, value: &[u8]) -> Self {
        let (expect, is_secret) = (Expect::of(model, row), row.passwords() > 0);
        Self { code: row.code(), value: value.into(), row: Some(row), expect, is_secret, is_raw: false }
    }

    /// Any code. If the table lists it as a read, that tells how its reply begins, but not where it ends.
    pub fn raw(model: &'static Model, code: u8, value: &[u8]) -> Self {
        let row = model.command_by_code(code);
        let read = row.map(|row| Expect::of(model, row)).filter(|read| read.is_read() && value.is_empty());
        let is_secret = row.is_some_and(|row| row.passwords() > 0);
        Self { code, value: value.into(), row, expect: read.unwrap_or(Expect::Open), is_secret, is_raw: true }
    }

    pub fn frame(&self, form: CrcForm) -> Frame {
        frame::request(self.code, &self.value, form, self.row.map(Command::listed_crc))
    }

    pub fn is_read(&self) -> bool {
        self.expect.is_read()
    }

    /// The power state that it asks for.
    pub fn power_target(&self, model: &'static Model) -> Option<PowerState> {
        PowerState::from_name(model.power_target(self.row?)?.name())
    }

    pub fn name(&self) -> String {
        self.row.map_or_else(|| format!("code {:#04x}", self.code), |row| row.name().into())
    }
}
