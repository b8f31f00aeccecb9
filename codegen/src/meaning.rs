//! What a row does, in terms that can be compared between models.

use projector_table::{Action, Command, Model, PASSWORD_LEN, Parts, Role};
use std::fmt;

/// A role, with names in place of one model's indices.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each is a variant of `Role`")]
pub enum Meaning {
    Key,
    Reads(String),
    /// With the width of the value.
    Writes(String, usize),
    Sets(String, String),
    Cycles(String),
    Steps(String, i8),
    Does(Action),
}

impl Meaning {
    /// What one of the model's rows does.
    pub fn of(model: &Model, command: &Command) -> Self {
        let setting = model.setting_of(command);
        let name = setting.map(|setting| setting.name().to_owned()).unwrap_or_default();
        match command.parts().role {
            Role::Key => Self::Key,
            Role::Reads(_) => Self::Reads(name),
            Role::Writes(_) => Self::Writes(name, command.value_len()),
            Role::Sets { choice, .. } => {
                Self::Sets(name, setting.map(|setting| setting.choices()[choice].name().into()).unwrap_or_default())
            }
            Role::Cycles(_) => Self::Cycles(name),
            Role::Steps { by, .. } => Self::Steps(name, by),
            Role::Does(action) => Self::Does(action),
        }
    }

    /// The name of the setting that it concerns.
    pub fn setting(&self) -> Option<&str> {
        match self {
            Self::Reads(name) | Self::Cycles(name) => Some(name),
            Self::Writes(name, _) | Self::Sets(name, _) | Self::Steps(name, _) => Some(name),
            Self::Key | Self::Does(_) => None,
        }
    }

    /// How many value bytes its frame carries.
    pub fn value_len(&self) -> usize {
        match self {
            Self::Writes(_, width) => *width,
            Self::Does(action) => Role::Does(*action).passwords() * PASSWORD_LEN,
            _ => 0,
        }
    }

    /// The key of a row that gives this role. A plain key has only its name.
    pub fn key(&self) -> &'static str {
        match self {
            Self::Key => "name",
            Self::Reads(_) => "reads",
            Self::Writes(..) => "writes",
            Self::Sets(..) => "sets",
            Self::Cycles(_) => "cycles",
            Self::Steps(..) => "steps",
            Self::Does(_) => "does",
        }
    }
}

/// As a spec has it.
impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = match self {
            Self::Key => return f.write_str("no role"),
            Self::Reads(setting) | Self::Writes(setting, _) | Self::Cycles(setting) => spelt(setting),
            Self::Sets(setting, value) => format!("{{ {}: {} }}", spelt(setting), spelt(value)),
            Self::Steps(setting, by) => format!("{{ {}: {by} }}", spelt(setting)),
            Self::Does(Action::FactoryReset) => "factory-reset".into(),
            Self::Does(Action::CheckPassword) => "check-password".into(),
            Self::Does(Action::ChangePassword) => "change-password".into(),
            Self::Does(Action::DisablePassword) => "disable-password".into(),
            Self::Does(Action::DeletePassword) => "delete-password".into(),
            Self::Does(Action::Irreversible) => "irreversible".into(),
        };
        write!(f, "{}: {value}", self.key())
    }
}

/// A legal name, in quotes if some YAML reader would take it for a number or a truth value.
pub fn spelt(name: &str) -> String {
    let misread = ["on", "off", "yes", "no", "y", "n", "true", "false", "null"].contains(&name);
    if misread || name.starts_with(|c: char| c.is_ascii_digit()) || name.contains(':') {
        format!("\"{name}\"")
    } else {
        name.into()
    }
}
