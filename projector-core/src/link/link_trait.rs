//! What every link can do.

use std::io;
use std::time::{Duration, Instant};

/// A byte pipe to a projector, for [`Options::attach`](crate::Options::attach).
///
/// `TcpStream` and the ports of the `serialport` crate are links already. Implement it to bring another transport.
pub trait Link: Send {
    /// Writes all of `bytes`.
    ///
    /// # Errors
    /// Any error ends the link for good.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Reads what has arrived, waiting up to `timeout` for the first byte. With a zero timeout it must not wait.
    ///
    /// `Ok(0)` means that nothing came.
    ///
    /// # Errors
    /// A closed link is an error, and a timeout is not. Any error ends the link for good.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// The client's clock. All of its waiting is done in `receive`, so a link can run it on virtual time.
    fn now(&self) -> Instant {
        Instant::now()
    }

    /// What errors and log lines call it.
    fn name(&self) -> Option<String> {
        None
    }
}

impl Link for Box<dyn Link> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.as_mut().send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.as_mut().receive(buffer, timeout)
    }

    fn now(&self) -> Instant {
        self.as_ref().now()
    }

    fn name(&self) -> Option<String> {
        self.as_ref().name()
    }
}

/// The result of a read from a stream with a timeout, in the terms of [`Link::receive`].
pub(super) fn received(result: io::Result<usize>) -> io::Result<usize> {
    use io::ErrorKind::{Interrupted, TimedOut, UnexpectedEof, WouldBlock};
    match result {
        Ok(0) => Err(io::Error::new(UnexpectedEof, "the other end closed the connection")),
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(0),
        other => other,
    }
}
