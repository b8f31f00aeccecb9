//! The error of a request that came by HTTP or MQTT.

use super::cause::Cause;
use crate::error::FailureKind;
use projector_core::{CallOutcome, Error};

#[derive(Clone, Debug)]
pub struct RequestError {
    pub kind: FailureKind,
    pub outcome: CallOutcome,
    pub cause: Cause,
    pub message: String,
    pub may_have_run: bool,
}

impl RequestError {
    pub fn new(kind: FailureKind, message: impl Into<String>) -> Self {
        let cause = match kind {
            FailureKind::BadRequest => Cause::BadRequest,
            FailureKind::NotFound => Cause::NotFound,
            FailureKind::Forbidden => Cause::Forbidden,
            FailureKind::Refused => Cause::Refused,
            FailureKind::Unavailable => Cause::Busy,
        };
        Self { kind, outcome: CallOutcome::Failed, cause, message: message.into(), may_have_run: false }
    }

    /// For the error of a plan that has been tried. The request itself had no mistake then.
    pub fn of_attempt(error: Error) -> Self {
        match Self::from(error) {
            error if error.kind == FailureKind::BadRequest => Self { kind: FailureKind::Refused, ..error },
            error => error,
        }
    }

    pub fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }
}

impl From<Error> for RequestError {
    fn from(error: Error) -> Self {
        Self {
            kind: FailureKind::of(&error),
            outcome: error.outcome(),
            cause: Cause::of(&error),
            message: error.to_string(),
            may_have_run: error.may_have_run(),
        }
    }
}
