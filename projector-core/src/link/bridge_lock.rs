//! Taking turns on a bridge, which has no lock of its own and may hand every client every reply.

use super::address::Endpoint;
use super::named_lock::{Attempt, FileLock, NamedLock};
use super::waiter::Waiter;
use crate::timing::LOCK_POLL;
use std::io;
use std::time::Duration;

/// This process's turn. It ends when it is dropped.
pub(super) struct BridgeLock {
    _named: Option<NamedLock>,
    /// Earlier releases on Linux know only the file.
    _file: Option<FileLock>,
}

/// `None` if there is no place for the lock.
fn wait_for<T>(try_take: impl Fn() -> Attempt<T>, waiter: Waiter) -> io::Result<Option<T>> {
    let attempt = |slice: Duration| match try_take() {
        Attempt::Taken(lock) => Ok(Some(Some(lock))),
        Attempt::Unavailable => Ok(Some(None)),
        Attempt::HeldByAnother => {
            std::thread::sleep(slice.min(LOCK_POLL));
            Ok(None)
        }
    };
    let busy = "the bridge is busy with another run on this computer; end that, or raise the timeout";
    waiter.repeat(attempt)?.ok_or_else(|| io::Error::new(io::ErrorKind::ResourceBusy, busy))
}

impl BridgeLock {
    /// Waits for the other clients on this computer to finish.
    pub fn take(endpoint: &Endpoint, waiter: Waiter) -> io::Result<Self> {
        let name = endpoint.key();
        let _named = wait_for(|| NamedLock::try_take(&name), waiter)?;
        let _file = if cfg!(target_os = "linux") { wait_for(|| FileLock::try_take(&name), waiter)? } else { None };
        Ok(Self { _named, _file })
    }

    /// A service need not keep the file, since an earlier release finds its socket. That saves a descriptor.
    pub fn drop_file_lock(&mut self) {
        self._file = None;
    }
}
