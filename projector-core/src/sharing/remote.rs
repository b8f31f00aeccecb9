//! The client's end of a connection to a service.

use super::channel::Channel;
use super::meeting;
use super::message::{Call, Response};
use crate::link::{Place, Wait};
use std::io::{self, ErrorKind};
use std::time::Duration;

/// While a call waits for its turn or its reply, the service says this every half second.
pub(crate) const HEARTBEAT: &str = "wait";
/// A service that says nothing for this long is stuck.
const PATIENCE: Duration = Duration::from_secs(3);
const GREETING: &str = "projector 1";

/// Tells a service from every other, so that it never becomes its own client.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ServiceId(u64);

impl ServiceId {
    pub fn random() -> Self {
        Self(fastrand::u64(..) ^ u64::from(std::process::id()))
    }

    /// The service's first line.
    pub fn greeting(self) -> String {
        format!("{GREETING} {}", self.0)
    }
}

pub(crate) struct Remote {
    channel: Channel,
}

impl Remote {
    /// The service that has this port, unless it is `own`.
    pub fn find(place: &Place, own: ServiceId, wait: Wait) -> Option<Self> {
        let mut remote = Self { channel: Channel::new(meeting::connect(place, PATIENCE)?).ok()? };
        let greeting = remote.next_line(wait).ok()?;
        (greeting.starts_with(&format!("{GREETING} ")) && greeting != own.greeting()).then_some(remote)
    }

    pub fn is_alive(&self) -> bool {
        !self.channel.hang_up_test()()
    }

    /// After an error the connection is of no more use. Dropping it withdraws the call.
    pub fn call(&mut self, call: &Call, wait: Wait) -> io::Result<Response> {
        self.channel.say(&call.line())?;
        loop {
            let line = self.next_line(wait)?;
            if line != HEARTBEAT {
                return Response::parse(&line).ok_or_else(|| ErrorKind::InvalidData.into());
            }
        }
    }

    fn next_line(&mut self, wait: Wait) -> io::Result<String> {
        let line = Wait { timeout: PATIENCE, ..wait }.repeat(|slice| self.channel.hear(slice))?;
        line.ok_or_else(|| ErrorKind::TimedOut.into())
    }
}
