//! How a caller says, from any thread, that it no longer wants something.

use super::wakeup::Wakeup;
use std::sync::{Arc, OnceLock};

#[derive(Debug, PartialEq)]
enum Ending {
    Cancelled,
    Finished,
}

#[derive(Debug, Default)]
struct Shared {
    ending: OnceLock<Ending>,
    wakeup: Arc<Wakeup>,
}

/// Clones share their state. The default wakes nobody.
#[derive(Clone, Debug, Default)]
pub(crate) struct CancelToken(Arc<Shared>);

impl CancelToken {
    pub fn new(wakeup: Arc<Wakeup>) -> Self {
        Self(Arc::new(Shared { ending: OnceLock::new(), wakeup }))
    }

    pub fn cancel(&self) {
        if self.0.ending.set(Ending::Cancelled).is_ok() {
            self.0.wakeup.wake_for_cancellation();
        }
    }

    /// The caller has its answer, so there is nothing left to cancel.
    pub fn finish(&self) {
        let _ = self.0.ending.set(Ending::Finished);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.ending.get() == Some(&Ending::Cancelled)
    }

    pub fn is_open(&self) -> bool {
        self.0.ending.get().is_none()
    }
}

#[derive(Debug)]
pub(crate) struct CancelOnDrop(pub CancelToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
