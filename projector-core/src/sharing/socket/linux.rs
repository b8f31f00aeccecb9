//! Where clients find the service on Linux: an abstract socket that is named after the port.
//!
//! It needs no folder, so it works across users and systemd's private `/tmp`, and it goes when its process does.
//! Anyone can connect to such a socket or take its name, so each side checks the other.

use super::handshake::Refusal;
use super::peer_permissions::is_trusted;
use crate::link::{Endpoint, NotInherited};
use crate::sharing::named_lock;
use socket2::Socket;
use std::io;

const PREFIX: &str = "projector-rs232/";
const BACKLOG: i32 = 128;

/// `None` if no service listens.
pub(super) fn connect(endpoint: &Endpoint) -> io::Result<Option<Socket>> {
    let Ok(socket) = named_lock::connect(PREFIX, &endpoint.identity()) else { return Ok(None) };
    socket.set_nonblocking(false)?;
    match endpoint {
        _ if is_trusted(&socket, endpoint) => Ok(Some(socket)),
        // It cannot have the port, and lets go of the name when it finds that out.
        Endpoint::Device(_) => Ok(None),
        Endpoint::Bridge(_) => Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "another user's service has this bridge, and has no permission to act for you, so nothing was sent; stop \
             it, or add its user to the group dialout or uucp",
        )),
    }
}

pub(crate) struct ListeningSocket {
    socket: NotInherited<Socket>,
    endpoint: Endpoint,
}

impl ListeningSocket {
    pub fn bind(endpoint: &Endpoint) -> io::Result<Self> {
        let socket = named_lock::bind(PREFIX, &endpoint.identity())?;
        socket.listen(BACKLOG)?;
        Ok(Self { socket, endpoint: endpoint.clone() })
    }

    /// Waits for the next client.
    pub fn accept(&self) -> io::Result<(Socket, Option<Refusal>)> {
        let (client, _) = self.socket.accept()?;
        let why = "permission denied by the service that has it; join the group that owns the serial ports (dialout or \
                   uucp), and log in again";
        let refusal = if is_trusted(&client, &self.endpoint) { None } else { Some(Refusal::Forbidden(why.into())) };
        Ok((client, refusal))
    }

    pub fn interrupt_accept(&self) -> io::Result<()> {
        if self.socket.is_inherited() {
            return Err(io::ErrorKind::NotConnected.into());
        }
        self.socket.shutdown(std::net::Shutdown::Both)
    }

    /// Nothing can remove an abstract name.
    pub fn refresh(&self) {}
}
