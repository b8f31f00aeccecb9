//! Values: as people give them, as the table allows them, and as bytes.

use crate::{Choice, Error, ErrorKind, Kind, Model, Result, Setting};
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use core::fmt;
use projector_table::Parts;
use projector_table::names::quoted;
use projector_table::vocabulary::{OFF, ON, POWER, POWER_STATES, STANDBY};
use projector_table::{PASSWORD_LEN, frame, names, number};

/// The value of a setting, or one that a command carries.
///
/// As input, text is taken as people type it: `"12"`, `"HDMI"`, `"yes"`, `"front ceiling"`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A whole number. A read gives what the projector said, even outside the table's range.
    Number(i64),
    /// On or off, whichever byte the model uses for it.
    Switch(bool),
    /// One of a setting's named values.
    Choice(&'static str),
    /// Text, such as the firmware version.
    Text(String),
    /// The raw bytes of a password.
    Bytes(Vec<u8>),
    /// A byte that the table lacks.
    Unknown(u8),
}

impl Value {
    /// The value that these bytes of a write or a reply stand for. It may be outside the setting's range.
    pub fn from_bytes(setting: &'static Setting, bytes: &[u8]) -> Self {
        let first = bytes.first().copied().unwrap_or_default();
        match setting.kind() {
            Kind::Number => {
                let negative = setting.parts().min < 0 && bytes.last().is_some_and(|byte| *byte >= 0x80);
                Self::Number(bytes.iter().rev().fold(-i64::from(negative), |high, byte| high << 8 | i64::from(*byte)))
            }
            // Escaped, so that a projector cannot write control codes to a terminal.
            Kind::Text => Self::Text(bytes.escape_ascii().to_string().trim_end_matches("\\x00").trim_end().into()),
            _ => match setting.choices().iter().find(|choice| choice.byte() == Some(first)) {
                Some(choice) => Self::of_choice(setting, choice),
                None => usual_state(setting, first).unwrap_or(Self::Unknown(first)),
            },
        }
    }

    /// The byte of an [`Unknown`](Self::Unknown), also when it has been saved as text.
    pub(crate) fn unknown_byte(&self) -> Option<u8> {
        match self {
            Self::Unknown(byte) => Some(*byte),
            Self::Text(text) => u8::from_str_radix(text.strip_prefix("unknown (0x")?.strip_suffix(')')?, 16).ok(),
            _ => None,
        }
    }

    /// The number, if it is one.
    pub fn as_number(&self) -> Option<i64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// The state of a switch, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Switch(on) = self { Some(*on) } else { None }
    }

    /// The name of a choice, or the text.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Choice(name) => Some(name),
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The name of a choice, or `on` or `off`.
    pub(crate) fn name(&self) -> Option<&'static str> {
        match self {
            Self::Choice(name) => Some(name),
            Self::Switch(on) => Some(if *on { ON } else { OFF }),
            _ => None,
        }
    }

    pub(crate) fn of_choice(setting: &Setting, choice: &'static Choice) -> Self {
        if setting.kind() == Kind::Switch { Self::Switch(choice.name() == ON) } else { Self::Choice(choice.name()) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Switch(_) | Self::Choice(_) => f.pad(self.name().unwrap_or_default()),
            Self::Text(text) => f.pad(text),
            Self::Bytes(bytes) => f.pad(&frame::hex(bytes)),
            Self::Unknown(byte) => f.pad(&format!("unknown ({byte:#04x})")),
        }
    }
}

macro_rules! value_from {
    ($($from:ty => $variant:ident),*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from!(i8 => Number, u8 => Number, i16 => Number, u16 => Number, i32 => Number, u32 => Number, i64 => Number);
value_from!(bool => Switch, &str => Text, String => Text);

/// A projector's password: four bytes. `"1234".parse()` takes them as ASCII characters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Password([u8; PASSWORD_LEN]);

impl Password {
    /// A password from raw bytes, for a projector that does not take ASCII.
    pub const fn from_bytes(bytes: [u8; 4]) -> Self {
        Self(bytes)
    }

    /// Its bytes.
    pub const fn to_bytes(self) -> [u8; 4] {
        self.0
    }
}

impl core::str::FromStr for Password {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        password_bytes(&text.into()).map(Self)
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password(****)")
    }
}

impl From<Password> for Value {
    fn from(password: Password) -> Self {
        Self::Bytes(password.0.into())
    }
}

pub(crate) fn password_bytes(value: &Value) -> Result<[u8; PASSWORD_LEN]> {
    let bytes = match value {
        Value::Text(text) if text.is_ascii() => text.as_bytes(),
        Value::Bytes(bytes) => bytes,
        _ => &[],
    };
    // The message never repeats what was given.
    bytes
        .try_into()
        .map_err(|_| Error::new(ErrorKind::BadValue, "a password is text of 4 ASCII characters, or 4 bytes"))
}

fn number_in(value: &Value) -> Option<i64> {
    let Value::Text(text) = value else { return value.as_number() };
    number::whole(text)
}

fn choice_in(setting: &'static Setting, value: &Value) -> Option<&'static Choice> {
    if let Some(exact) = setting.choices().iter().find(|choice| Some(choice.name()) == value.name()) {
        return Some(exact);
    }
    let typed = match value {
        Value::Bytes(_) | Value::Unknown(_) => return None,
        Value::Text(text)
            if text.contains('.')
                && let Some(whole) = number::whole(text) =>
        {
            whole.to_string()
        }
        _ => names::squash(&value.to_string()),
    };
    let named = |name: &str| setting.choices().iter().find(|choice| names::same(choice.name(), name));
    let two_way = setting.kind() == Kind::Switch || setting.name() == POWER;
    named(&typed).or_else(|| match typed.as_str() {
        "yes" | "true" | "1" if two_way => named(ON),
        "off" | "no" | "false" | "0" => named(if setting.name() == POWER { STANDBY } else { OFF }),
        // `30 minutes`, `4x3`.
        _ => match setting.unit().and_then(|unit| typed.split_once(unit)) {
            Some((number, rest)) if rest.bytes().all(|byte| byte.is_ascii_alphabetic()) => named(number),
            _ => named(&typed.replace('x', ":")),
        },
    })
}

/// The value in its plain form, if it is one that the setting can have. `allowed` narrows the choices.
pub(crate) fn check(
    model: &Model,
    setting: &'static Setting,
    value: &Value,
    allowed: impl Iterator<Item = &'static Choice> + Clone,
) -> Result<Value> {
    let (checked, takes) = match setting.kind() {
        Kind::Number => (number_in(value).filter(|number| setting.allows(*number)).map(Value::Number), None),
        Kind::Text => {
            let fits = |text: &&str| text.is_ascii() && (1..=64).contains(&text.len());
            (value.as_str().filter(fits).map(Value::from), None)
        }
        _ => {
            let choice = choice_in(setting, value).filter(|choice| allowed.clone().any(|other| other == *choice));
            (choice.map(|choice| Value::of_choice(setting, choice)), Some(allowed.map(Choice::name)))
        }
    };
    checked.ok_or_else(|| {
        let given = value.to_string();
        let hint = match takes.clone() {
            Some(takes) => names::suggestion(&given, takes),
            None if number::is_fraction(&given) => "that is a fraction, and only whole numbers will do; ".into(),
            None => String::new(),
        };
        let takes = takes.map_or_else(|| setting.values_text(), names::list);
        let message =
            format!("{} cannot be {}: {hint}the {} takes {takes}", setting.name(), quoted(&given), model.name());
        Error::new(ErrorKind::BadValue, message)
    })
}

/// The value in its plain form, if the setting can be told to have it.
pub(crate) fn check_settable(model: &Model, setting: &'static Setting, value: &Value) -> Result<Value> {
    if setting.is_writable() {
        return check(model, setting, value, setting.settable());
    }
    let is_its_key = |command: &&crate::Command| model.setting_of(command) == Some(setting) && command.kind() != "read";
    let keys = names::list(model.commands().iter().filter(is_its_key).map(|command| command.name()));
    let why = if keys.is_empty() {
        "it can only be read".into()
    } else {
        format!("it has no command for a given value, and no read; toggle or adjust it, or send its key: {keys}")
    };
    let message = format!("the {} cannot set {}: {why}", model.name(), setting.name());
    Err(Error::new(ErrorKind::Unsupported, message))
}

/// The bytes that a write carries for a checked value.
pub(crate) fn to_written_bytes(setting: &Setting, value: &Value) -> Vec<u8> {
    match value {
        Value::Number(number) => number.to_le_bytes().into_iter().take(setting.parts().write_width).collect(),
        _ => to_bytes(setting, value),
    }
}

/// The bytes of a checked value in a reply. A choice that never travels as a byte has none.
pub(crate) fn to_bytes(setting: &Setting, value: &Value) -> Vec<u8> {
    match value {
        Value::Number(number) => number.to_le_bytes().into_iter().take(setting.parts().width).collect(),
        Value::Text(text) => text.as_bytes().into(),
        Value::Unknown(byte) => [*byte].into(),
        _ => setting
            .choices()
            .iter()
            .filter(|choice| Some(choice.name()) == value.name())
            .flat_map(|c| c.byte())
            .collect(),
    }
}

/// A unit whose document gives a state no byte may still report it as the later models do.
fn usual_state(setting: &'static Setting, byte: u8) -> Option<Value> {
    if setting.name() != POWER {
        return None;
    }
    let name = *POWER_STATES.get(usize::from(byte).checked_sub(1)?)?;
    let state = setting.choices().iter().find(|state| state.name() == name && state.byte().is_none())?;
    Some(Value::of_choice(setting, state))
}
