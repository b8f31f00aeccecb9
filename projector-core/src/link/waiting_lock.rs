//! How a process shows that it is waiting for a port, so that a client which has it between two calls lets go.
//!
//! A process holds this lock while it waits for the port's own. One that has just let go of the port therefore finds
//! this lock taken, and the one that was waiting goes first.

use super::address::Endpoint;
use super::named_lock::{Attempt, NamedLock};
use super::waiter::Waiter;
use crate::timing::{LOCK_POLL, WAITING_PROCESS_HEAD_START};
use std::cell::{Cell, RefCell};
use std::io;
use std::time::Duration;

fn try_take(endpoint: &Endpoint) -> Attempt<NamedLock> {
    NamedLock::try_take(&format!("{}-waiting", endpoint.identity()))
}

pub(super) fn is_anyone_waiting(endpoint: &Endpoint) -> bool {
    matches!(try_take(endpoint), Attempt::HeldByAnother)
}

/// Runs `lock_port` as a waiting process. Gives its result, and whether another process had the port.
pub(super) fn while_waiting<T>(
    endpoint: &Endpoint,
    waiter: Waiter,
    lock_port: impl FnOnce(Waiter) -> io::Result<T>,
) -> io::Result<(T, bool)> {
    let (lock, has_waited) = (RefCell::new(Attempt::HeldByAnother), Cell::new(false));
    let is_next = || {
        if matches!(*lock.borrow(), Attempt::HeldByAnother) {
            lock.replace(try_take(endpoint));
        }
        !matches!(*lock.borrow(), Attempt::HeldByAnother)
    };
    // The wait is short, because the other process may have been stopped.
    Waiter { timeout: WAITING_PROCESS_HEAD_START, ..waiter }.repeat(|slice: Duration| {
        if is_next() {
            return Ok(Some(()));
        }
        std::thread::sleep(slice.min(LOCK_POLL));
        Ok(None)
    })?;
    let on_retry = || {
        has_waited.set(true);
        is_next();
    };
    let locked = lock_port(Waiter { on_retry: &on_retry, ..waiter })?;
    Ok((locked, has_waited.get()))
}
