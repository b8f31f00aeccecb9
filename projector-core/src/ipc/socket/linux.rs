//! Where clients find the service on Linux: an abstract socket that is named after the port.
//!
//! It needs no folder, so it works across users and systemd's private `/tmp`, and it goes when its process does.
//! Anyone can connect to such a socket or take its name, so each side checks that the other could open the port.

use super::peer_permissions;
use crate::link::{CloseOnFork, Endpoint, abstract_address, is_ready};
use rustix::event::PollFlags;
use socket2::{Domain, Socket, Type};
use std::io;
use std::time::Duration;

const BACKLOG: i32 = 128;

fn admit(socket: Socket, endpoint: &Endpoint) -> Option<Socket> {
    let is_allowed = match endpoint {
        Endpoint::Device(path) => peer_permissions::peer_may_open(&socket, path),
        // Whoever shares our network can connect to the bridge.
        Endpoint::Bridge(_) => true,
    };
    is_allowed.then_some(socket)
}

pub(crate) fn connect(name: &str, endpoint: &Endpoint, _: Duration) -> Option<Socket> {
    let socket = Socket::new(Domain::UNIX, Type::STREAM, None).ok()?;
    // A service that has stopped accepting must not hang us.
    socket.set_nonblocking(true).ok()?;
    socket.connect(&abstract_address("projector-rs232/", name).ok()?).ok()?;
    socket.set_nonblocking(false).ok()?;
    admit(socket, endpoint)
}

pub(crate) struct ListeningSocket {
    _close_on_fork: CloseOnFork,
    socket: Socket,
    endpoint: Endpoint,
}

impl ListeningSocket {
    pub fn bind(name: &str, endpoint: &Endpoint) -> io::Result<Self> {
        let socket = Socket::new(Domain::UNIX, Type::STREAM, None)?;
        socket.bind(&abstract_address("projector-rs232/", name)?)?;
        socket.listen(BACKLOG)?;
        socket.set_nonblocking(true)?;
        Ok(Self { _close_on_fork: CloseOnFork::new(&socket), socket, endpoint: endpoint.clone() })
    }

    /// The next client that is allowed in, if one comes within `timeout`.
    pub fn accept(&self, timeout: Duration) -> io::Result<Option<Socket>> {
        if !is_ready(&self.socket, PollFlags::IN, timeout)? {
            return Ok(None);
        }
        Ok(admit(self.socket.accept()?.0, &self.endpoint))
    }
}
