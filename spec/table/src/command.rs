use crate::frame;
use crate::parts::{List, Text, made_of};

/// The bytes in a password.
pub const PASSWORD_LEN: usize = 4;

/// One row of a model's table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command(CommandParts);
made_of!(Command, CommandParts);

/// The fields of a [`Command`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct CommandParts {
    pub name: Text,
    pub label: Text,
    pub code: u8,
    pub listed_crc: u16,
    pub value_len: usize,
    pub role: Role,
    pub errata: List<Erratum>,
    /// Known to disagree with other models.
    pub differs: bool,
    pub assumed: bool,
}

/// What a command does. Numbers index the model's settings and a setting's choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Role {
    Key,
    Reads(usize),
    Writes(usize),
    Sets { setting: usize, choice: usize },
    Cycles(usize),
    Steps { setting: usize, by: i8 },
    Does(Action),
}

/// An effect on the whole projector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
pub enum Action {
    /// Restores every setting.
    FactoryReset,
    /// Carries the password.
    CheckPassword,
    /// Carries the old password and the new.
    ChangePassword,
    /// Stops asking for the password.
    DisablePassword,
    /// Erases the password.
    DeletePassword,
    /// Anything else that cannot be undone, such as resetting the lamp hours.
    Irreversible,
}

/// A place where the spec departs from the maker's document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Erratum(ErratumParts);
made_of!(Erratum, ErratumParts);

/// The fields of a [`Erratum`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct ErratumParts {
    pub kind: &'static str,
    pub note: Text,
}

impl Erratum {
    /// The column: `crc`, `size`, `value`, `comment` or `description`.
    pub fn kind(&self) -> &str {
        self.0.kind
    }

    /// What was printed, and why it is not used.
    pub fn note(&self) -> &str {
        &self.0.note
    }
}

impl Role {
    /// The index of the setting concerned.
    pub fn setting(self) -> Option<usize> {
        match self {
            Self::Reads(setting) | Self::Writes(setting) | Self::Cycles(setting) => Some(setting),
            Self::Sets { setting, .. } | Self::Steps { setting, .. } => Some(setting),
            Self::Key | Self::Does(_) => None,
        }
    }

    /// How many passwords the command carries.
    pub fn passwords(self) -> usize {
        match self {
            Self::Does(Action::CheckPassword) => 1,
            Self::Does(Action::ChangePassword) => 2,
            _ => 0,
        }
    }
}

impl Command {
    /// Its kebab-case name, the same on every model.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its description in the maker's table.
    pub fn label(&self) -> &str {
        &self.0.label
    }

    /// Its command code.
    pub fn code(&self) -> u8 {
        self.0.code
    }

    /// The CRC word as the table prints it, right or wrong.
    pub fn listed_crc(&self) -> u16 {
        self.0.listed_crc
    }

    /// The CRC word as the table should print it.
    pub fn computed_crc(&self) -> u16 {
        frame::table_crc(self.0.code, self.0.value_len)
    }

    /// How many value bytes its frame carries.
    pub fn value_len(&self) -> usize {
        self.0.value_len
    }

    /// How many passwords it carries: none, one, or the old and the new.
    pub fn passwords(&self) -> usize {
        self.0.role.passwords()
    }

    /// Whether the row is not in this model's own document, as when it is taken over from another model.
    pub fn is_assumed(&self) -> bool {
        self.0.assumed
    }

    /// Where this row departs from the document.
    pub fn errata(&self) -> &[Erratum] {
        &self.0.errata
    }

    /// `key`, `read`, `write`, `set`, `cycle`, `step` or `password`.
    pub fn kind(&self) -> &'static str {
        match self.0.role {
            Role::Reads(_) => "read",
            Role::Writes(_) => "write",
            Role::Sets { .. } => "set",
            Role::Cycles(_) => "cycle",
            Role::Steps { .. } => "step",
            role if role.passwords() > 0 => "password",
            Role::Key | Role::Does(_) => "key",
        }
    }

    /// Whether it checks, changes or removes the password.
    pub fn concerns_password(&self) -> bool {
        matches!(self.0.role, Role::Does(action) if !matches!(action, Action::FactoryReset | Action::Irreversible))
    }

    /// Whether it cannot be undone: it erases the settings or a counter, or changes or removes the password.
    /// A front end should ask first.
    pub fn is_destructive(&self) -> bool {
        matches!(self.0.role, Role::Does(action) if action != Action::CheckPassword)
    }
}
