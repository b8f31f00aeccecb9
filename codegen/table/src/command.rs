use crate::{List, Text, frame};

/// The bytes in a password.
pub const PASSWORD_LEN: usize = 4;

/// One row of a model's table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    #[doc(hidden)]
    pub name: Text,
    #[doc(hidden)]
    pub label: Text,
    #[doc(hidden)]
    pub code: u8,
    #[doc(hidden)]
    pub listed_crc: u16,
    #[doc(hidden)]
    pub value_len: usize,
    #[doc(hidden)]
    pub role: Role,
    #[doc(hidden)]
    pub errata: List<Erratum>,
    /// Known to disagree with other models.
    #[doc(hidden)]
    pub differs: bool,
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
#[allow(missing_docs)]
pub enum Action {
    FactoryReset,
    CheckPassword,
    ChangePassword,
    DisablePassword,
    DeletePassword,
}

/// A place where the spec departs from the maker's document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Erratum {
    #[doc(hidden)]
    pub kind: &'static str,
    #[doc(hidden)]
    pub note: Text,
}

impl Erratum {
    /// The column: `crc`, `size`, `value`, `comment` or `description`.
    pub fn kind(&self) -> &str {
        self.kind
    }

    /// What was printed, and why it is not used.
    pub fn note(&self) -> &str {
        &self.note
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
        &self.name
    }

    /// Its description in the maker's table.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Its command code.
    pub fn code(&self) -> u8 {
        self.code
    }

    /// The CRC word as the table prints it, right or wrong.
    pub fn listed_crc(&self) -> u16 {
        self.listed_crc
    }

    /// The CRC word as the table should print it.
    pub fn computed_crc(&self) -> u16 {
        frame::table_crc(self.code, self.value_len)
    }

    /// Where this row departs from the document.
    pub fn errata(&self) -> &[Erratum] {
        &self.errata
    }

    /// `key`, `read`, `write`, `set`, `cycle`, `step` or `password`.
    pub fn kind(&self) -> &'static str {
        match self.role {
            Role::Reads(_) => "read",
            Role::Writes(_) => "write",
            Role::Sets { .. } => "set",
            Role::Cycles(_) => "cycle",
            Role::Steps { .. } => "step",
            role if role.passwords() > 0 => "password",
            Role::Key | Role::Does(_) => "key",
        }
    }

    /// Whether it erases the settings, or changes or removes the password. A front end should ask first.
    pub fn is_destructive(&self) -> bool {
        matches!(self.role, Role::Does(action) if action != Action::CheckPassword)
    }
}
