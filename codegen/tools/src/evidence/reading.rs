//! What one reply says. Values are plain numbers here, so that a byte which the table lacks is one like any other.

use projector_codegen::check::settings::limits;
use projector_table::frame::{self, DONE, REFUSED, REJECTED, hex};
use projector_table::vocabulary::POWER;
use projector_table::{Choice, Command, Kind, Model, Parts, Prefix, Quirk, Setting};
use std::ops::RangeInclusive;

/// The value of a setting for which a person has seen none of the table's choices.
pub const UNLISTED: i64 = -1;

/// The reply to a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// `00`
    Taken,
    /// `01`
    Refused,
    /// `02`
    Rejected,
    /// Nothing, or nothing that is understood.
    Silent,
}

/// The reply to a read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    /// A number, or the byte of a choice.
    Value(i64),
    /// Escaped, so that it is safe to print.
    Text(String),
    /// These data bytes are more, or fewer, than the table allows.
    WrongWidth(Vec<u8>),
    /// There is no value.
    Failed(Answer),
}

impl Answer {
    /// Of the whole reply.
    pub fn of(reply: &[u8]) -> Self {
        match reply.first() {
            Some(&DONE) => Self::Taken,
            Some(&REFUSED) => Self::Refused,
            Some(&REJECTED) => Self::Rejected,
            _ => Self::Silent,
        }
    }
}

/// A little-endian number, as the setting's range signs it.
pub(super) fn number(setting: &Setting, data: &[u8]) -> i64 {
    let is_negative = setting.parts().min < 0 && data.last().is_some_and(|byte| *byte >= 0x80);
    data.iter().rev().fold(-i64::from(is_negative), |high, byte| high << 8 | i64::from(*byte))
}

/// Every number that the setting's bytes can hold.
pub fn values_that_fit(setting: &Setting) -> RangeInclusive<i64> {
    let (least, most) = limits(setting.parts().width, setting.parts().min < 0);
    least.into()..=most.into()
}

fn data_of<'r>(model: &Model, row: &Command, setting: &Setting, reply: &'r [u8]) -> Option<&'r [u8]> {
    if let Some(at) = reply.windows(2).position(|pair| pair == [DONE, row.code()]) {
        return Some(&reply[at + 2..]);
    }
    let is_bare_state = setting.name() == POWER && model.has(Quirk::BareStatus);
    match (reply, setting.parts().prefix) {
        ([state], _) if is_bare_state && *state > REJECTED => Some(reply),
        ([code, data @ ..], Prefix::Code) if *code == row.code() => Some(data),
        ([b'!'..=b'~', ..], Prefix::None) => Some(reply),
        _ => None,
    }
}

/// An unasked frame or a line of text may follow the data.
fn without_chatter<'r>(setting: &Setting, data: &'r [u8]) -> &'r [u8] {
    let (least, most) = (setting.parts().min_width, setting.parts().width);
    let least = if setting.kind() == Kind::Text { 0 } else { least };
    match (least..data.len()).find(|at| data[*at..].starts_with(&frame::START)) {
        Some(end) => &data[..end],
        None if data.len() > most + 1 && data[most..].contains(&b'\n') => &data[..most],
        None => data,
    }
}

impl Reading {
    /// `None` if the row is not a read.
    pub fn of(model: &Model, row: &Command, reply: &[u8]) -> Option<Self> {
        let setting = model.read_by(row)?;
        let Some(data) = data_of(model, row, setting, reply) else {
            let answer = Answer::of(reply);
            return Some(Self::Failed(if answer == Answer::Taken { Answer::Silent } else { answer }));
        };
        let data = without_chatter(setting, data);
        Some(if setting.kind() == Kind::Text {
            Self::Text(data.escape_ascii().to_string().trim_end_matches("\\x00").trim_end().into())
        } else if (setting.parts().min_width..=setting.parts().width).contains(&data.len()) {
            Self::Value(number(setting, data))
        } else {
            Self::WrongWidth(data.into())
        })
    }
}

/// What shows that a setting has this choice: its byte in a read, or its place in the list for a person's eyes.
pub fn value_of_choice(setting: &Setting, choice: &Choice) -> Option<i64> {
    if setting.is_readable() {
        return choice.byte().map(i64::from);
    }
    setting.choices().iter().position(|other| other.name() == choice.name())?.try_into().ok()
}

pub(super) fn choice_with_value(setting: &Setting, value: i64) -> Option<&Choice> {
    setting.choices().iter().find(|choice| value_of_choice(setting, choice) == Some(value))
}

/// A value for people: `12`, `03 (hdmi)`, `0a`.
pub fn describe(setting: &Setting, value: i64) -> String {
    let byte = hex(&value.to_le_bytes()[..1]);
    match (choice_with_value(setting, value), setting.is_readable()) {
        _ if setting.kind() == Kind::Number => value.to_string(),
        (Some(choice), true) => format!("{byte} ({})", choice.name()),
        (Some(choice), false) => choice.name().into(),
        (None, true) => byte,
        (None, false) => "something else".into(),
    }
}
