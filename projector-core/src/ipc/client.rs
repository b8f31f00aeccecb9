//! The client's end of a connection to a service.

use super::channel::Channel;
use super::handshake::{CLIENT_GREETING, Greeting, Peer};
use super::messages::{ToClient, ToService};
use super::socket;
use crate::link::{Endpoint, Waiter};
use crate::timing::SERVICE_TIMEOUT;
use crate::{Error, ErrorKind, Result};
use std::io;
use std::time::Duration;

pub(crate) struct ServiceConnection {
    channel: Channel,
    pub service: Greeting,
}

/// Connects to whoever listens under this name, and reads its greeting.
fn greet(name: &str, endpoint: &Endpoint, waiter: Waiter) -> Option<(Channel, Peer)> {
    let mut channel = Channel::new(socket::connect(name, endpoint, SERVICE_TIMEOUT)?).ok()?;
    let line = Waiter { timeout: SERVICE_TIMEOUT, ..waiter }.repeat(|slice| channel.receive_line(slice)).ok()??;
    Some((channel, Peer::of_greeting(&line)))
}

fn of_another_release(which: &str) -> Error {
    let message = format!(
        "the service that has it is another release ({which}) than this program ({}), so nothing was sent; \
         upgrade the older of the two, and restart the service",
        env!("CARGO_PKG_VERSION")
    );
    Error::link_failed("the port", &io::Error::new(io::ErrorKind::InvalidData, message))
}

impl ServiceConnection {
    /// The service that has this port. It is an error if there is one that cannot be used.
    pub fn find(endpoint: &Endpoint, waiter: Waiter) -> Result<Option<Self>> {
        let device = endpoint.identity();
        let Some((channel, peer)) = greet(&device, endpoint, waiter) else { return Ok(None) };
        match peer {
            Peer::NotAService => Ok(None),
            Peer::EarlierRelease => Err(of_another_release("an earlier one")),
            Peer::LaterRelease => Err(of_another_release("a later one")),
            Peer::Service(service) if service.device != device => Ok(None),
            Peer::Service(Greeting { refusal: Some(why), .. }) => Err(Error::new(ErrorKind::Busy, why)),
            Peer::Service(_) if channel.write_half().send_line(CLIENT_GREETING).is_err() => Ok(None),
            Peer::Service(service) => Ok(Some(Self { channel, service })),
        }
    }

    /// Why a port is busy, if a service of protocol 1 listens under its path. That is asked only once the port has
    /// turned out to be busy, because in another container the same path may lead to another device.
    pub fn explain_busy(endpoint: &Endpoint, waiter: Waiter) -> Option<Error> {
        let (_, peer) = greet(&endpoint.key(), endpoint, waiter)?;
        if peer == Peer::EarlierRelease { Some(of_another_release("an earlier one")) } else { None }
    }

    pub fn send(&self, message: &ToService) -> io::Result<()> {
        self.channel.write_half().send(message)
    }

    /// The next message, if one comes within `timeout`. After an error the connection is of no more use.
    pub fn receive(&mut self, timeout: Duration) -> io::Result<Option<ToClient>> {
        if !self.channel.is_ours() {
            return Err(io::ErrorKind::NotConnected.into());
        }
        self.channel.receive(timeout)
    }
}
