//! An owner's thread.

use crate::Projector;
use crate::runtime::{CancelToken, Mailbox, StatePublisher};
use std::sync::{Arc, mpsc};

/// A caller's own code, which has the line to itself.
pub(super) struct ReservedJob {
    pub run: Box<dyn FnOnce(&mut Projector) + Send>,
    pub cancel_token: CancelToken,
}

pub(super) struct OwnerThread {
    pub projector: Projector,
    /// One for each reservation in the mailbox, in the same order.
    pub jobs: mpsc::Receiver<ReservedJob>,
    /// Declared last, so that the port is free before anyone is told so.
    pub shutdown: ShutdownGuard,
}

/// Tells everybody when the thread ends, even by a panic in a caller's closure.
pub(super) struct ShutdownGuard {
    pub mailbox: Arc<Mailbox>,
    pub publisher: Arc<StatePublisher>,
}

impl Drop for ShutdownGuard {
    fn drop(&mut self) {
        self.publisher.end();
        self.mailbox.end();
    }
}

impl OwnerThread {
    pub fn run(mut self) {
        while self.projector.driver().run_until_reservation() {
            if let Ok(job) = self.jobs.recv() {
                self.projector.driver().reserve(Some(job.cancel_token));
                (job.run)(&mut self.projector);
                self.projector.driver().reserve(None);
            }
            self.shutdown.mailbox.end_reservation();
        }
    }
}
