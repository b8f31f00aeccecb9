//! The first line in each direction. It is text, in a form that every release reads, so that a peer which cannot be
//! served gets a clear message.
//!
//! A service serves the clients of its own and of every earlier revision of the protocol. A client uses no service of an
//! earlier revision, which would run its calls by other rules.

use super::channel::Channel;
use crate::Model;
use crate::link::Endpoint;
use crate::timing::SERVICE_TIMEOUT;
use std::io;

const PROTOCOL: &str = "3";
/// Raise it when a client comes to rely on something new in the service.
const REVISION: u32 = 1;
/// It is the same for every protocol.
const GREETING_PREFIX: &str = "projector 1 ";
/// What a client says before its first message.
pub(super) const CLIENT_GREETING: &str = "projector 3";

/// What a service says first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Greeting {
    pub model: String,
    /// The identity of its port.
    pub device: String,
    pub refusal: Option<Refusal>,
}

/// Why a service does not take a client, with the message for its user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Full(String),
    Forbidden(String),
}

/// Who has answered on a port's socket.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Peer {
    Service(Greeting),
    OtherRelease,
    NotAService,
}

impl Greeting {
    pub fn new(model: &Model, endpoint: &Endpoint) -> Self {
        Self { model: model.name().into(), device: endpoint.identity(), refusal: None }
    }

    /// Each field ends in a tab.
    pub fn line(&self) -> String {
        let (refusal_code, why) = match &self.refusal {
            None => ("0", ""),
            Some(Refusal::Full(why)) => ("1", why.as_str()),
            Some(Refusal::Forbidden(why)) => ("2", why.as_str()),
        };
        let mut line = String::from(GREETING_PREFIX);
        for field in [PROTOCOL, &REVISION.to_string(), &self.model, &self.device, refusal_code, why] {
            line += &field.replace(char::is_control, " ");
            line.push('\t');
        }
        line
    }
}

impl Peer {
    pub fn of_greeting(line: &str) -> Self {
        let Some(rest) = line.strip_prefix(GREETING_PREFIX) else { return Self::NotAService };
        let fields: Vec<String> = rest.split('\t').map(|field| field.replace(char::is_control, "\u{fffd}")).collect();
        let [protocol, revision, model, device, refusal_code, why, ..] = &fields[..] else { return Self::OtherRelease };
        if protocol != PROTOCOL || !revision.parse().is_ok_and(|revision: u32| revision >= REVISION) {
            return Self::OtherRelease;
        }
        let refusal = match refusal_code.as_str() {
            "0" => None,
            "2" => Some(Refusal::Forbidden(why.clone())),
            _ => Some(Refusal::Full(why.clone())),
        };
        Self::Service(Greeting { model: model.clone(), device: device.clone(), refusal })
    }
}

pub(crate) fn await_client_greeting(channel: &mut Channel) -> io::Result<()> {
    match channel.receive_line(SERVICE_TIMEOUT)? {
        Some(line) if line == CLIENT_GREETING => Ok(()),
        _ => Err(io::ErrorKind::Unsupported.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_greeting_tells_the_release() {
        let refusal = Some(Refusal::Full("full".into()));
        let busy = Greeting { model: "X300".into(), device: "device".into(), refusal };
        for (line, peer) in [
            ("projector 1 X300", Peer::OtherRelease),
            ("projector 1 3\t0.1.0, protocol 3\tX300\tdevice\t0\t", Peer::OtherRelease),
            ("projector 1 3\t9\tX300\tdevice\t1\tfull\tmore\t", Peer::Service(busy)),
            ("projector 1 4\t9\tX300\tdevice\t0\t", Peer::OtherRelease),
            ("SSH-2.0", Peer::NotAService),
        ] {
            assert_eq!(Peer::of_greeting(line), peer, "{line:?}");
        }
    }
}
