//! Ctrl-C and SIGTERM, for the commands that run until they are told to stop.

use crate::failure::{Failure, Outcome, REFUSED};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

#[derive(Clone, Default)]
pub struct Stop(Arc<(Mutex<bool>, Condvar)>);

impl Stop {
    pub fn on_signal() -> Outcome<Self> {
        let stop = Self::default();
        let shared = stop.0.clone();
        let handler = move || {
            *shared.0.lock().unwrap_or_else(PoisonError::into_inner) = true;
            shared.1.notify_all();
        };
        ctrlc::set_handler(handler)
            .map_err(|cause| Failure::new(REFUSED, format!("cannot watch for signals: {cause}")))?;
        Ok(stop)
    }

    /// Whether the signal has come, waiting up to `limit` for it.
    pub fn within(&self, limit: Duration) -> bool {
        let stopped = self.0.0.lock().unwrap_or_else(PoisonError::into_inner);
        *self.0.1.wait_timeout_while(stopped, limit, |stopped| !*stopped).unwrap_or_else(PoisonError::into_inner).0
    }

    pub fn wait(&self) {
        while !self.within(Duration::from_secs(3600)) {}
    }
}
