//! A serial-to-network bridge in raw mode.

use super::{Link, received};
use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

pub(crate) struct Tcp {
    stream: TcpStream,
}

impl Tcp {
    pub(super) fn connect(addresses: &[SocketAddr], timeout: Duration) -> io::Result<Self> {
        let mut failure = io::Error::from(ErrorKind::NotFound);
        for address in addresses {
            match TcpStream::connect_timeout(address, timeout) {
                Ok(stream) => return Self::over(stream, timeout),
                Err(error) => failure = error,
            }
        }
        let mend = "check the address and the port, that the bridge is on, and that nobody else is connected to it";
        Err(io::Error::new(failure.kind(), format!("cannot connect: {failure}; {mend}")))
    }

    pub fn over(stream: TcpStream, write_timeout: Duration) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(write_timeout))?;
        Ok(Self { stream })
    }
}

impl Link for Tcp {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.write_all(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if !timeout.is_zero() {
            self.stream.set_read_timeout(Some(timeout))?;
            return received(self.stream.read(buffer));
        }
        self.stream.set_nonblocking(true)?;
        let result = received(self.stream.read(buffer));
        self.stream.set_nonblocking(false)?;
        result
    }
}

/// A bridge that should be raw. One in telnet mode would swallow every `ff`, so its greeting is an error.
pub(super) struct Raw {
    tcp: Tcp,
    greeting: Vec<u8>,
}

impl Raw {
    pub fn new(tcp: Tcp) -> Self {
        Self { tcp, greeting: Vec::new() }
    }
}

impl Link for Raw {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.tcp.send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let count = self.tcp.receive(buffer, timeout)?;
        let wanted = 2 - self.greeting.len();
        self.greeting.extend(buffer[..count].iter().take(wanted));
        if super::rfc2217::is_negotiation(&self.greeting) {
            let message = "the bridge is in telnet mode; use rfc2217:// in place of tcp://, or set the bridge to raw";
            return Err(io::Error::new(ErrorKind::Unsupported, message));
        }
        Ok(count)
    }
}
