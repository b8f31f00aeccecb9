//! The command's error type, and its exit statuses.

use projector_core::{Advice, CallOutcome, Error, ErrorKind};

/// The projector refused or did not do it, a later call superseded it, or a check failed.
pub const EXIT_REFUSED: u8 = 1;
/// The arguments are wrong. This status promises that nothing was sent.
pub const EXIT_USAGE: u8 = 2;
/// The outcome is unconfirmed, there was no reply, the link failed, or a deadline passed.
pub const EXIT_UNREACHABLE: u8 = 3;

pub type CliResult<T = ()> = Result<T, CliError>;

/// Why a call did not succeed, in the broad terms of an exit status or an HTTP status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    /// A name or a value is wrong.
    BadRequest,
    /// There is no such scene.
    NotFound,
    /// The command is not offered over the network.
    Forbidden,
    /// The projector refused or shows another value, its model lacks a part of the scene, or a later call has won.
    Refused,
    /// The projector is unreachable or busy, or has not shown the result.
    Unavailable,
}

impl FailureKind {
    pub fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::BadValue | ErrorKind::Unsupported | ErrorKind::BadSpec => Self::BadRequest,
            ErrorKind::Refused | ErrorKind::Rejected | ErrorKind::Superseded => Self::Refused,
            _ => Self::Unavailable,
        }
    }
}

#[derive(Clone, Debug)]
pub struct CliError {
    pub status: u8,
    /// Empty if there is nothing to print.
    pub message: String,
    pub may_have_run: bool,
    pub outcome: CallOutcome,
    /// If the mistake is a name that the model lacks, what it should have named.
    pub unknown_name: Option<NameKind>,
}

#[derive(Clone, Copy, Debug)]
pub enum NameKind {
    Setting,
    Command,
}

impl CliError {
    pub fn new(status: u8, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), may_have_run: false, outcome: CallOutcome::Failed, unknown_name: None }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(EXIT_USAGE, message)
    }

    /// Several mistakes, each of which is printed as an error of its own.
    pub fn usage_lines(mistakes: &[String]) -> Self {
        Self::usage(mistakes.join("\nerror: "))
    }

    /// An exit status without a message, for when the output already shows what is wrong.
    pub fn silent(status: u8) -> Self {
        Self::new(status, "")
    }

    /// The error of looking up a name that the model lacks.
    pub fn unknown(kind: NameKind, error: Error) -> Self {
        Self { unknown_name: Some(kind), ..error.into() }
    }

    pub fn cannot_start_thread(cause: std::io::Error) -> Self {
        Self::new(EXIT_UNREACHABLE, format!("cannot start a thread: {cause}"))
    }

    /// The same error for a command that has already sent something, and so must not exit with [`EXIT_USAGE`].
    pub fn after_sending(self) -> Self {
        Self { status: if self.status == EXIT_USAGE { EXIT_REFUSED } else { self.status }, ..self }
    }
}

pub const RUN_DOCTOR: &str = ", or run `projector doctor`";

/// The command and the service name a projector by its room, where there are several.
pub fn in_own_words(error: Error) -> Error {
    let hint = match error.advice() {
        Some(Advice::Diagnose) => RUN_DOCTOR,
        Some(Advice::AssumeStandby) => ", or use --assume-standby to count silence as off",
        _ => "",
    };
    error.without_port().with_hint(hint)
}

impl From<Error> for CliError {
    fn from(error: Error) -> Self {
        let error = in_own_words(error);
        let (outcome, may_have_run) = (error.outcome(), error.may_have_run());
        let status = match FailureKind::of(&error) {
            _ if outcome == CallOutcome::Unconfirmed => EXIT_UNREACHABLE,
            FailureKind::Unavailable => EXIT_UNREACHABLE,
            FailureKind::BadRequest if !may_have_run => EXIT_USAGE,
            _ => EXIT_REFUSED,
        };
        Self { may_have_run, outcome, ..Self::new(status, error.to_string()) }
    }
}
