//! The first line in each direction. It is text, in a form that every release reads, so that a peer which cannot be
//! served gets a clear message.
//!
//! Protocol 1 sent frames, and protocol 2 sent calls as lines of text. Protocol 3 can be extended, as `messages` says,
//! so there should never be a fourth.

use super::channel::Channel;
use crate::Model;
use crate::link::Endpoint;
use crate::timing::ACCEPT_SLICE;
use std::io;

const PROTOCOL: u32 = 3;
const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Clients of protocol 1 talk only to a service whose greeting begins like this. Otherwise they blame a busy port.
const GREETING_PREFIX: &str = "projector 1 ";
/// What a client says before its first message.
pub(super) const CLIENT_GREETING: &str = "projector 3";

/// What a service says first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Greeting {
    pub model: String,
    /// The identity of its port.
    pub device: String,
    /// Why it cannot take this client.
    pub refusal: Option<String>,
}

/// Who has answered on a port's socket.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Peer {
    Service(Greeting),
    EarlierRelease,
    LaterRelease,
    NotAService,
}

impl Greeting {
    pub fn new(model: &Model, endpoint: &Endpoint) -> Self {
        Self { model: model.name().into(), device: endpoint.identity(), refusal: None }
    }

    /// Each field ends in a tab. The refusal is preceded by how many there are.
    pub fn line(&self) -> String {
        let refusal_count = u8::from(self.refusal.is_some()).to_string();
        let (protocol, release) = (PROTOCOL.to_string(), format!("{VERSION}, protocol {PROTOCOL}"));
        let mut line = String::from(GREETING_PREFIX);
        for field in [&protocol, &release, &self.model, &self.device, &refusal_count].into_iter().chain(&self.refusal) {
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
        let [protocol, _release, model, device, refusal_count, rest @ ..] = &fields[..] else {
            return Self::EarlierRelease;
        };
        match protocol.parse::<u32>() {
            Ok(PROTOCOL) => {
                let refusal = if refusal_count == "0" { None } else { rest.first().cloned() };
                Self::Service(Greeting { model: model.clone(), device: device.clone(), refusal })
            }
            Ok(PROTOCOL..) => Self::LaterRelease,
            _ => Self::EarlierRelease,
        }
    }
}

/// Waits for a client's greeting. A client of protocol 2 has hung up by then, and one of protocol 1 is told why not.
pub(crate) fn accept_client(channel: &mut Channel) -> io::Result<()> {
    loop {
        match channel.receive_line(ACCEPT_SLICE)? {
            None => {}
            Some(line) if line == CLIENT_GREETING => return Ok(()),
            Some(_) => break,
        }
    }
    channel.write_half().send_line(&format!(
        "ok 0 0 error unsupported false the service that has this port is a later release ({VERSION}) than this \
         program, so nothing was sent; upgrade this program, or stop the service"
    ))?;
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_greeting_tells_the_release() {
        let busy = Greeting { model: "X300".into(), device: "device".into(), refusal: Some("full".into()) };
        for (line, peer) in [
            ("projector 1 X300", Peer::EarlierRelease),
            ("projector 1 2\t0.1.0\tX300\tdevice\t0\t", Peer::EarlierRelease),
            ("projector 1 3\t9.0.0\tX300\tdevice\t1\tfull\tmore\t", Peer::Service(busy)),
            ("projector 1 4\t9.0.0\tX300\tdevice\t0\t", Peer::LaterRelease),
            ("SSH-2.0", Peer::NotAService),
        ] {
            assert_eq!(Peer::of_greeting(line), peer, "{line:?}");
        }
    }
}
