//! The emulator's end of a pseudo-terminal.

use crate::Link;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::{pty, termios};
use std::{io, os::fd::OwnedFd, time::Duration};

pub(super) struct Pty {
    master: OwnedFd,
    /// Kept open, because reading the master with no slave open is an error.
    slave: OwnedFd,
}

/// A new pty and its path.
pub(super) fn open() -> io::Result<(Pty, String)> {
    let master = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC)?;
    rustix::io::ioctl_fionbio(&master, true)?;
    pty::grantpt(&master)?;
    pty::unlockpt(&master)?;
    let path = pty::ptsname(&master, Vec::new())?;
    let slave = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())?;
    let mut settings = termios::tcgetattr(&slave)?;
    settings.make_raw();
    termios::tcsetattr(&slave, termios::OptionalActions::Now, &settings)?;
    Ok((Pty { master, slave }, path.to_string_lossy().into_owned()))
}

impl Link for Pty {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // What nobody reads is lost, as on a real line.
        match rustix::io::write(&self.master, bytes) {
            Ok(_) | Err(Errno::AGAIN) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let wait = timeout.try_into().map_err(io::Error::other)?;
        let ready = poll(&mut [PollFd::new(&self.master, PollFlags::IN)], Some(&wait));
        if ready == Ok(0) && !timeout.is_zero() {
            // A client that is killed leaves the pty exclusive. Its file lock still keeps live clients apart.
            let _ = termios::ioctl_tiocnxcl(&self.slave);
        }
        match ready.and_then(|ready| if ready == 0 { Ok(0) } else { rustix::io::read(&self.master, buffer) }) {
            Err(Errno::AGAIN | Errno::INTR) => Ok(0),
            result => Ok(result?),
        }
    }
}
