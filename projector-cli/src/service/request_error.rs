//! The error of a request that came by HTTP or MQTT.

use projector_core::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestErrorKind {
    /// A name or a value is wrong.
    BadRequest,
    /// There is no such scene.
    NotFound,
    /// The command is not offered over the network.
    Forbidden,
    /// The projector refused, or its model supports nothing in the scene.
    Refused,
    /// The projector is unreachable or busy.
    Unavailable,
}

#[derive(Clone, Debug)]
pub struct RequestError {
    pub kind: RequestErrorKind,
    pub message: String,
    pub may_have_run: bool,
}

impl RequestError {
    pub fn new(kind: RequestErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), may_have_run: false }
    }
}

impl From<Error> for RequestError {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::BadValue | ErrorKind::Unsupported => RequestErrorKind::BadRequest,
            ErrorKind::Refused | ErrorKind::Rejected => RequestErrorKind::Refused,
            _ => RequestErrorKind::Unavailable,
        };
        Self { kind, message: error.to_string(), may_have_run: error.may_have_run() }
    }
}
