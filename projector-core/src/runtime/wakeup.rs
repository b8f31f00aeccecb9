//! The one thing that a driver sleeps on. Whatever needs its attention wakes it, from any thread.

use super::mutex::lock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

#[derive(Debug, Default)]
pub(crate) struct Wakeup {
    is_due: Mutex<bool>,
    became_due: Condvar,
    /// Spares the driver a search through its calls.
    has_cancellation: AtomicBool,
}

impl Wakeup {
    pub fn wake(&self) {
        *lock(&self.is_due) = true;
        self.became_due.notify_one();
    }

    pub fn wake_for_cancellation(&self) {
        self.has_cancellation.store(true, SeqCst);
        self.wake();
    }

    pub fn take_cancellation(&self) -> bool {
        self.has_cancellation.swap(false, SeqCst)
    }

    /// Says whether it has been woken since the last wait, or else within `timeout`.
    pub fn wait(&self, timeout: Duration) -> bool {
        let waited = self.became_due.wait_timeout_while(lock(&self.is_due), timeout, |is_due| !*is_due);
        std::mem::take(&mut waited.unwrap_or_else(PoisonError::into_inner).0)
    }
}
