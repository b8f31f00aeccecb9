//! What a client and the service say to each other: one line of RON for each message.

use super::packed;
use crate::Model;
use crate::engine::{CallId, Note};
use crate::link::Place;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::io;
use std::time::Duration;

/// Raised whenever one side could misread the other. The two sides work together only if it is the same.
const PROTOCOL: u32 = 2;
/// The first protocol sent frames. Its clients talk only to a service that greets them like this, and otherwise they
/// would blame a busy port.
const GREETING: &str = "projector 1 ";
/// One client's patience holds the line for all the others.
pub(crate) const LONGEST_TIMEOUT: Duration = Duration::from_secs(30);

/// Each side's first words. Later protocols keep these fields.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Introduction {
    pub protocol: u32,
    pub version: String,
    pub model: String,
    pub device: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Greeting {
    pub service: Introduction,
    /// Why it cannot take this client.
    pub refusal: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum ToService {
    /// With what the client knows of a power change from the time when it had the port.
    Hello(Introduction, Note),
    Call {
        id: CallId,
        call: packed::Call,
        wants_events: bool,
    },
    Withdraw(CallId),
    /// Asks for the state, now and whenever it changes, and that at least this much is polled.
    Watch(packed::Demand),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum ToClient {
    /// Sent twice a second to a client that is waiting for something.
    Heartbeat,
    /// With what the client has to know of the power if the service stops.
    News(CallId, packed::News, Note),
    State(packed::State),
    /// A request has failed, whoever made it.
    Failed(String, packed::Error),
}

pub(crate) fn to_line(message: &impl Serialize) -> io::Result<String> {
    ron::to_string(message).map_err(io::Error::other)
}

pub(crate) fn from_line<T: DeserializeOwned>(line: &str) -> io::Result<T> {
    ron::from_str(line).map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause))
}

impl Introduction {
    pub fn new(model: &Model, place: &Place) -> Self {
        let version = env!("CARGO_PKG_VERSION").into();
        Self { protocol: PROTOCOL, version, model: model.name().into(), device: place.identity() }
    }

    pub fn is_understood(&self) -> bool {
        self.protocol == PROTOCOL
    }
}

impl Greeting {
    pub fn line(&self) -> String {
        format!("{GREETING}{}", to_line(self).unwrap_or_default())
    }

    /// The inner nothing is a service of the first protocol, and the outer is no service at all.
    pub fn parse(line: &str) -> Option<Option<Self>> {
        line.strip_prefix(GREETING).map(|rest| from_line(rest).ok())
    }
}

/// An error in the first protocol's words.
pub(crate) fn answer_to_earlier_release() -> String {
    format!(
        "ok 0 0 error unsupported false the service that has this port is a later release ({}) than this program, \
         so nothing was sent; upgrade this program, or stop the service",
        env!("CARGO_PKG_VERSION")
    )
}
