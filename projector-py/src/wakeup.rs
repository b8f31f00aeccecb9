//! How an owner's thread wakes the Python thread, or the event loop, that is waiting for it.

use crate::exit::call_back;
use crate::mutex::lock;
use pyo3::prelude::*;
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::task::Wake;
use std::time::Duration;

#[derive(Default)]
pub struct Signal {
    is_raised: Mutex<bool>,
    raised: Condvar,
    /// For a coroutine. It may be called from any thread.
    pub callback: OnceLock<Py<PyAny>>,
}

impl Signal {
    pub fn clear(&self) {
        *lock(&self.is_raised) = false;
    }

    pub fn wait(&self, timeout: Duration) {
        let waited = self.raised.wait_timeout_while(lock(&self.is_raised), timeout, |is_raised| !*is_raised);
        drop(waited.unwrap_or_else(PoisonError::into_inner));
    }
}

impl Wake for Signal {
    fn wake(self: Arc<Self>) {
        let was_raised = std::mem::replace(&mut *lock(&self.is_raised), true);
        self.raised.notify_one();
        if !was_raised && let Some(callback) = self.callback.get() {
            // It fails only if the event loop has been closed, and then nobody is waiting.
            call_back(|py| drop(callback.call0(py)));
        }
    }
}
