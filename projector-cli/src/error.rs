//! Why the command failed, and the exit status for it.

use projector_core::{Error, ErrorKind};

pub const EXIT_REFUSED: u8 = 1;
pub const EXIT_USAGE: u8 = 2;
pub const EXIT_UNREACHABLE: u8 = 3;

pub type CliResult<T = ()> = Result<T, CliError>;

#[derive(Clone, Debug)]
pub struct CliError {
    pub status: u8,
    /// Empty if the output has said it all.
    pub message: String,
    pub may_have_run: bool,
}

impl CliError {
    pub fn new(status: u8, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), may_have_run: false }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(EXIT_USAGE, message)
    }

    /// The same failure where something else was sent, so that the status for wrong usage would mislead.
    pub fn after_sending(self) -> Self {
        Self { status: if self.status == EXIT_USAGE { EXIT_REFUSED } else { self.status }, ..self }
    }
}

impl From<Error> for CliError {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::BadValue | ErrorKind::Unsupported | ErrorKind::BadSpec => EXIT_USAGE,
            ErrorKind::Refused | ErrorKind::Rejected => EXIT_REFUSED,
            _ => EXIT_UNREACHABLE,
        };
        Self { status, message: error.to_string(), may_have_run: error.may_have_run() }
    }
}
