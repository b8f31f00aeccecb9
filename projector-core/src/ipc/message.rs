//! What a client and the service say to each other, a line for each message.

use super::fields::{Fields, Pack, Sender, from_line, pack_enum, pack_struct, pack_text, to_line};
use crate::engine::{Call, CallEvent, CallId, PollSet, PowerSnapshot, State};
use crate::link::Endpoint;
use crate::{Error, Model};

/// Raised whenever one side could misread the other. The two sides work together only if it is the same.
const PROTOCOL: u32 = 3;
/// The first protocol sent frames. Its clients talk only to a service that greets them like this, and otherwise they
/// would blame a busy port.
const GREETING: &str = "projector 1 ";

/// Each side's first words. Later protocols keep these fields.
#[derive(Clone, Debug)]
pub(crate) struct Introduction {
    pub protocol: u32,
    pub version: String,
    pub model: String,
    pub device: String,
}

#[derive(Debug)]
pub(crate) struct Greeting {
    pub service: Introduction,
    /// Why it cannot take this client.
    pub refusal: Option<String>,
}

#[derive(Debug)]
pub(crate) enum ToService {
    /// With what the client knows of a power change from the time when it had the port.
    Hello(PowerSnapshot),
    /// With whether the client wants its events.
    Call(CallId, Call, bool),
    Withdraw(CallId),
    /// Asks for the state, now and whenever it changes, and that at least this much is polled.
    Watch(PollSet),
}

#[derive(Debug)]
pub(crate) enum ToClient {
    /// Sent twice a second to a client that is waiting for something.
    Heartbeat,
    /// With what the client has to know of the power if the service stops.
    News(CallId, CallEvent, PowerSnapshot),
    State(State),
    /// A request has failed, whoever made it.
    Failed(&'static str, Error),
}

pack_struct!(Introduction { protocol, version, model, device });
pack_struct!(Greeting { service, refusal });
pack_enum!(ToService { Hello(note), Call(id, call, wants_events), Withdraw(id), Watch(demand) });
pack_enum!(ToClient { Heartbeat, News(id, event, note), State(state), Failed(setting, error) });

impl Introduction {
    pub fn new(model: &Model, endpoint: &Endpoint) -> Self {
        let version = env!("CARGO_PKG_VERSION").into();
        Self { protocol: PROTOCOL, version, model: model.name().into(), device: endpoint.identity() }
    }

    pub fn is_understood(&self) -> bool {
        self.protocol == PROTOCOL
    }
}

impl Greeting {
    pub fn line(&self) -> String {
        format!("{GREETING}{}", to_line(self))
    }

    /// The inner nothing is a service of the first protocol, and the outer is no service at all.
    pub fn parse(line: &str) -> Option<Option<Self>> {
        line.strip_prefix(GREETING).map(|rest| from_line(rest, Sender::Service, None).ok())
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Value;
    use crate::engine::CallOutput;
    use std::time::Duration;

    #[test]
    fn text_cannot_end_its_field_or_its_line() {
        let text = String::from("a\tb\n%09\x1b ");
        let line = to_line(&text);
        assert_eq!(line, "a%09b%0a%2509\x1b \t");
        assert_eq!(from_line::<String>(&line, Sender::Client, None).unwrap(), text);
        assert_eq!(from_line::<String>(&line, Sender::Service, None).unwrap(), "a\u{fffd}b\u{fffd}%09\u{fffd} ");
    }

    #[test]
    fn a_line_that_is_cut_short_is_an_error() {
        let event = CallEvent::Done(Ok(CallOutput::Value(Value::Bytes(vec![1, 2]))));
        let line = to_line(&ToClient::News(7, event, PowerSnapshot::default()));
        assert_eq!(line, "News\t7\tDone\ttrue\tValue\tBytes\t2\t1\t2\t0\t0\t0\t");
        for end in 0..line.len() - 1 {
            assert!(from_line::<ToClient>(&line[..end], Sender::Service, None).is_err(), "{:?}", &line[..end]);
        }
    }

    #[test]
    fn numbers_too_large_are_errors() {
        let most = u64::MAX;
        assert!(from_line::<Vec<u8>>(&format!("{most}\t1\t"), Sender::Client, None).is_err());
        assert!(from_line::<Duration>(&format!("{most}\t{most}\t"), Sender::Client, None).is_err());
    }

    #[test]
    fn a_later_protocol_is_recognised_whatever_it_adds() {
        let greeting = Greeting::parse("projector 1 4\t9.0.0\tDell 4210X\tdevice\t0\tmore\t").flatten().unwrap();
        assert_eq!((greeting.service.is_understood(), &*greeting.service.version), (false, "9.0.0"));
    }
}
