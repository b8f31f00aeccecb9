//! Waiting while a port is opened: bounded by the timeout, and ended at once by the caller's interrupt.

use crate::timing::{INTERRUPT_POLL, LOCK_POLL};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fd::AsFd;
use std::io;
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub(crate) struct Waiter<'a> {
    pub timeout: Duration,
    pub interrupt: &'a dyn Fn() -> bool,
}

impl<'a> Waiter<'a> {
    pub fn new(timeout: Duration, interrupt: &'a dyn Fn() -> bool) -> Self {
        Self { timeout, interrupt }
    }

    /// Calls `attempt` with the time that it may take, until it gives something or the timeout is over.
    pub fn repeat<T>(&self, mut attempt: impl FnMut(Duration) -> io::Result<Option<T>>) -> io::Result<Option<T>> {
        let give_up = Instant::now() + self.timeout;
        loop {
            if (self.interrupt)() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            let left = give_up.saturating_duration_since(Instant::now());
            match attempt(left.min(INTERRUPT_POLL))? {
                None if !left.is_zero() => {}
                outcome => return Ok(outcome),
            }
        }
    }

    /// The same for an attempt that cannot wait, with a short pause after each that gives nothing.
    pub fn retry<T>(&self, mut attempt: impl FnMut() -> io::Result<Option<T>>) -> io::Result<Option<T>> {
        self.repeat(|slice| {
            let outcome = attempt()?;
            if outcome.is_none() {
                std::thread::sleep(slice.min(LOCK_POLL));
            }
            Ok(outcome)
        })
    }

    pub fn sleep(&self, timeout: Duration) -> io::Result<()> {
        let nap = |slice| {
            std::thread::sleep(slice);
            Ok(None::<()>)
        };
        Waiter { timeout, ..*self }.repeat(nap).map(drop)
    }
}

/// Whether a socket becomes ready within `timeout`. Winsock leaves one undefined after its own timeout has expired.
pub(crate) fn is_ready(socket: &impl AsFd, wanted: PollFlags, timeout: Duration) -> io::Result<bool> {
    let timeout = timeout.try_into().map_err(io::Error::other)?;
    match poll(&mut [PollFd::new(socket, wanted)], Some(&timeout)) {
        Err(rustix::io::Errno::INTR) => Ok(false),
        ready => Ok(ready? > 0),
    }
}
