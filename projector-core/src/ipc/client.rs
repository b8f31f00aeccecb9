//! The client's end of a connection to a service.

use super::channel::Channel;
use super::message::{Greeting, Introduction, ToClient, ToService};
use super::socket;
use crate::link::{Endpoint, Waiter};
use crate::timing::SERVICE_TIMEOUT;
use crate::{Error, ErrorKind, Model, Result};
use std::io;
use std::time::Duration;

pub(crate) struct ServiceConnection {
    channel: Channel,
    pub service: Introduction,
}

/// The greeting of whoever has this name, which is nothing from a service of the first protocol.
fn handshake(name: &str, endpoint: &Endpoint, wait: Waiter) -> Option<(Channel, Option<Greeting>)> {
    let mut channel = Channel::new(socket::connect(name, endpoint, SERVICE_TIMEOUT)?).ok()?;
    let line = Waiter { timeout: SERVICE_TIMEOUT, ..wait }.repeat(|slice| channel.receive(slice)).ok()??;
    Some((channel, Greeting::parse(&line)?))
}

fn of_another_release(version: &str) -> Error {
    let message = format!(
        "the service that has it is another release ({version}) than this program ({}), so nothing was sent; \
         upgrade the older of the two, and restart the service",
        env!("CARGO_PKG_VERSION")
    );
    Error::link_failed("the port", &io::Error::new(io::ErrorKind::InvalidData, message))
}

impl ServiceConnection {
    /// The service that has this port. It is an error if there is one that cannot be used.
    pub fn find(endpoint: &Endpoint, wait: Waiter) -> Result<Option<Self>> {
        let device = endpoint.identity();
        let Some((channel, greeting)) = handshake(&device, endpoint, wait) else { return Ok(None) };
        match greeting {
            None => Err(of_another_release("an earlier one")),
            Some(Greeting { service, .. }) if service.device != device => Ok(None),
            Some(Greeting { service, .. }) if !service.is_understood() => {
                Err(of_another_release(&service.version.escape_debug().to_string()))
            }
            Some(Greeting { refusal: Some(why), .. }) => Err(Error::new(ErrorKind::Busy, why)),
            Some(Greeting { service, .. }) => Ok(Some(Self { channel, service })),
        }
    }

    /// Why a port is busy, if an earlier release serves its path. That names a port by its path alone, which in
    /// another container may be another device's.
    pub fn explain_busy(endpoint: &Endpoint, wait: Waiter) -> Option<Error> {
        handshake(&endpoint.key(), endpoint, wait)?.1.is_none().then(|| of_another_release("an earlier one"))
    }

    pub fn send(&self, message: &ToService) -> io::Result<()> {
        self.channel.write_half().send(&super::to_line(message))
    }

    /// The next message, if one comes within `timeout`. After an error the connection is of no more use.
    pub fn receive(&mut self, model: &'static Model, timeout: Duration) -> io::Result<Option<ToClient>> {
        if !self.channel.is_ours() {
            return Err(io::ErrorKind::NotConnected.into());
        }
        let line = self.channel.receive(timeout)?;
        line.map(|line| super::from_line(&line, super::Sender::Service, Some(model))).transpose()
    }
}
