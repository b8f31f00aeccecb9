//! What every link can do.

use std::io;
use std::time::{Duration, Instant};

/// A byte pipe to a projector. Implement it to bring your own transport to
/// [`Options::attach`](crate::Options::attach).
pub trait Link: Send {
    /// Writes all of `bytes`.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Reads what has arrived, waiting up to `timeout` for the first byte. With a zero timeout it must not wait.
    ///
    /// `Ok(0)` means that nothing came. A closed link is an error.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// The client's clock. All of its waiting is done in `receive`, so a link can run it on virtual time.
    fn now(&self) -> Instant {
        Instant::now()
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
