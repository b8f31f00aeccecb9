//! Stable codes for why a request did not succeed.

use projector_core::{Error, ErrorKind, Reason};
use serde::{Deserialize, Serialize};

/// Later releases may add codes, so the schema calls it a string. `docs/http.md` lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    BadRequest,
    BadScene,
    Unauthorized,
    Forbidden,
    NotFound,
    Unsupported,
    Busy,
    TooLate,
    Withdrawn,
    Superseded,
    Refused,
    Rejected,
    NoAnswer,
    Silent,
    Deadline,
    PowerOff,
    PowerChanging,
    PowerUnknown,
    PowerReversed,
    PowerOnFailed,
    NotReached,
    NotReported,
    InputLost,
    UnknownValue,
}

impl Cause {
    pub fn of(error: &Error) -> Self {
        match (error.reason(), error.kind()) {
            (_, ErrorKind::Superseded) => Self::Superseded,
            (Some(Reason::PowerOff), _) => Self::PowerOff,
            (Some(Reason::PowerChanging), _) => Self::PowerChanging,
            (Some(Reason::PowerUnknown), _) => Self::PowerUnknown,
            (Some(Reason::PowerReversed), _) => Self::PowerReversed,
            (Some(Reason::PowerOnFailed), _) => Self::PowerOnFailed,
            (Some(Reason::NotReached), _) => Self::NotReached,
            (Some(Reason::NotReported), _) => Self::NotReported,
            (Some(Reason::Silent), _) => Self::Silent,
            (Some(Reason::InputLost), _) => Self::InputLost,
            (Some(Reason::UnknownValue), _) => Self::UnknownValue,
            (_, ErrorKind::Unconfirmed) => Self::NotReported,
            (_, ErrorKind::BadValue | ErrorKind::BadSpec) => Self::BadRequest,
            (_, ErrorKind::Unsupported) => Self::Unsupported,
            (_, ErrorKind::Refused) => Self::Refused,
            (_, ErrorKind::Rejected) => Self::Rejected,
            (_, ErrorKind::Deadline) => Self::Deadline,
            (_, ErrorKind::Interrupted) => Self::Withdrawn,
            (_, ErrorKind::Busy) => Self::Busy,
            _ => Self::NoAnswer,
        }
    }
}
