//! The error of a request that came by HTTP or MQTT.

use super::cause::Cause;
use projector_core::{CallOutcome, Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestErrorKind {
    /// A name or a value is wrong.
    BadRequest,
    /// There is no such scene.
    NotFound,
    /// The command is not offered over the network.
    Forbidden,
    /// The projector refused or shows another value, or its model lacks a part of the scene.
    Refused,
    /// The projector is unreachable or busy, or has not shown the result.
    Unavailable,
}

#[derive(Clone, Debug)]
pub struct RequestError {
    pub kind: RequestErrorKind,
    pub outcome: CallOutcome,
    pub cause: Cause,
    pub message: String,
    pub may_have_run: bool,
}

impl RequestError {
    pub fn new(kind: RequestErrorKind, message: impl Into<String>) -> Self {
        let cause = match kind {
            RequestErrorKind::BadRequest => Cause::BadRequest,
            RequestErrorKind::NotFound => Cause::NotFound,
            RequestErrorKind::Forbidden => Cause::Forbidden,
            RequestErrorKind::Refused => Cause::Refused,
            RequestErrorKind::Unavailable => Cause::Busy,
        };
        Self { kind, outcome: CallOutcome::Failed, cause, message: message.into(), may_have_run: false }
    }

    /// For the error of a plan that has been tried. The request itself had no mistake then.
    pub fn of_attempt(error: Error) -> Self {
        match Self::from(error) {
            error if error.kind == RequestErrorKind::BadRequest => Self { kind: RequestErrorKind::Refused, ..error },
            error => error,
        }
    }

    pub fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }
}

impl From<Error> for RequestError {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::BadValue | ErrorKind::Unsupported => RequestErrorKind::BadRequest,
            ErrorKind::Refused | ErrorKind::Rejected | ErrorKind::Superseded => RequestErrorKind::Refused,
            _ => RequestErrorKind::Unavailable,
        };
        Self {
            kind,
            outcome: error.outcome(),
            cause: Cause::of(&error),
            message: error.to_string(),
            may_have_run: error.may_have_run(),
        }
    }
}
