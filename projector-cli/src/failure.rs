//! Why the command failed, and the exit status for it.

use projector_core::{Error, ErrorKind};

pub const REFUSED: u8 = 1;
pub const USAGE: u8 = 2;
pub const UNREACHABLE: u8 = 3;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Clone, Debug)]
pub struct Failure {
    pub status: u8,
    /// Empty if the output has said it all.
    pub message: String,
    pub may_have_run: bool,
}

impl Failure {
    pub fn new(status: u8, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), may_have_run: false }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(USAGE, message)
    }

    /// The same failure where something else was sent, so that the status for wrong usage would mislead.
    pub fn after_sending(self) -> Self {
        Self { status: if self.status == USAGE { REFUSED } else { self.status }, ..self }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::BadValue | ErrorKind::Unsupported | ErrorKind::BadSpec => USAGE,
            ErrorKind::Refused | ErrorKind::Rejected => REFUSED,
            _ => UNREACHABLE,
        };
        Self { status, message: error.to_string(), may_have_run: error.may_have_run() }
    }
}
