//! Taking turns on a bridge, which has no lock of its own and may hand every client every reply.

use super::{address::Endpoint, link_trait::Opener, waiter::Waiter};
use crate::timing::LOCK_POLL;
use std::fs::{File, TryLockError};
use std::io;
use std::time::Duration;

/// This run's turn. It ends when it is dropped.
pub(super) struct BridgeLock {
    lock: File,
    opener: Opener,
}

/// The same file for every user, so not in `TMPDIR`. It is only ever locked, never written.
#[cfg(unix)]
fn lock_file(endpoint: &Endpoint) -> Option<File> {
    use rustix::fs::{Mode, OFlags};
    let path = format!("/tmp/projector-rs232-{}.lock", endpoint.key());
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let readable_by_all = Mode::RUSR | Mode::RGRP | Mode::ROTH;
    if let Ok(made) = rustix::fs::open(&path, flags | OFlags::CREATE | OFlags::EXCL, readable_by_all) {
        // The umask may have narrowed it.
        let _ = rustix::fs::fchmod(&made, readable_by_all);
        return Some(made.into());
    }
    rustix::fs::open(&path, flags, Mode::empty()).ok().map(File::from)
}

#[cfg(not(unix))]
fn lock_file(endpoint: &Endpoint) -> Option<File> {
    File::create(super::record_files::private_folder()?.join(endpoint.key() + ".lock")).ok()
}

impl BridgeLock {
    /// Waits for the other clients on this computer to finish. Nothing if there is no place for a lock.
    pub fn take(endpoint: &Endpoint, wait: Waiter) -> io::Result<Option<Self>> {
        let Some(lock) = lock_file(endpoint) else { return Ok(None) };
        let attempt = |slice: Duration| {
            let is_taken = matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
            if is_taken {
                std::thread::sleep(slice.min(LOCK_POLL));
            }
            Ok((!is_taken).then_some(()))
        };
        let busy = "the bridge is busy with another run on this computer; end that, or raise the timeout";
        wait.repeat(attempt)?.ok_or_else(|| io::Error::new(io::ErrorKind::ResourceBusy, busy))?;
        Ok(Some(Self { lock, opener: Opener::this_process() }))
    }
}

/// Closing the file would not end the turn while a forked child has it open too.
impl Drop for BridgeLock {
    fn drop(&mut self) {
        if self.opener.is_this_process() {
            let _ = self.lock.unlock();
        }
    }
}
