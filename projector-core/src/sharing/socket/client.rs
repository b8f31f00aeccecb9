//! Finding the service that has a port.

use super::channel::Channel;
use super::handshake::{CLIENT_GREETING, Greeting, Peer, Refusal};
use super::system;
use crate::link::{Endpoint, Waiter};
use crate::timing::SERVICE_TIMEOUT;
use crate::{Error, ErrorKind, Result};
use std::io;

pub(crate) struct ServiceConnection {
    pub channel: Channel,
    /// The name of the service's model.
    pub model: String,
}

impl ServiceConnection {
    /// It is an error if there is a service that cannot be used.
    pub fn find(port: &str, endpoint: &Endpoint, waiter: Waiter) -> Result<Option<Self>> {
        let failed = |cause| Error::link(port, &cause);
        let Some(socket) = system::connect(endpoint).map_err(failed)? else { return Ok(None) };
        let mut channel = Channel::new(socket).map_err(failed)?;
        let greeting = Waiter { timeout: SERVICE_TIMEOUT, ..waiter }.repeat(|slice| channel.receive_line(slice));
        let Ok(Some(line)) = greeting else { return Ok(None) };
        let Greeting { model, refusal, .. } = match Peer::of_greeting(&line) {
            Peer::Service(greeting) if greeting.device == endpoint.identity() => greeting,
            Peer::Service(_) | Peer::NotAService => return Ok(None),
            Peer::OtherRelease => {
                let message = "the service that has it is another release than this program, so nothing was sent; \
                               upgrade the older of the two, and restart the service";
                return Err(failed(io::Error::new(io::ErrorKind::InvalidData, message)));
            }
        };
        match refusal {
            Some(Refusal::Full(why)) => Err(Error::new(ErrorKind::Busy, why)),
            Some(Refusal::Forbidden(why)) => Err(failed(io::Error::new(io::ErrorKind::PermissionDenied, why))),
            None => Ok(channel.sender().send_line(CLIENT_GREETING).ok().map(|()| Self { channel, model })),
        }
    }
}
