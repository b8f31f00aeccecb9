//! The command's error type, and its exit statuses.

use projector_core::{Error, ErrorKind};

/// The projector refused, or a check failed.
pub const EXIT_REFUSED: u8 = 1;
/// The arguments are wrong. This status promises that nothing was sent.
pub const EXIT_USAGE: u8 = 2;
/// There was no reply, the link failed, or a deadline passed.
pub const EXIT_UNREACHABLE: u8 = 3;

pub type CliResult<T = ()> = Result<T, CliError>;

#[derive(Clone, Debug)]
pub struct CliError {
    pub status: u8,
    /// Empty if there is nothing to print.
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

    /// An exit status without a message, for when the output already shows what is wrong.
    pub fn silent(status: u8) -> Self {
        Self::new(status, "")
    }

    pub fn cannot_start_thread(cause: std::io::Error) -> Self {
        Self::new(EXIT_UNREACHABLE, format!("cannot start a thread: {cause}"))
    }

    /// The same error for a command that has already sent something, and so must not exit with [`EXIT_USAGE`].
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
