//! An owner's thread.

use crate::Projector;
use crate::runtime::{CancelToken, Mailbox, StatePublisher};
use std::sync::Arc;

/// A caller's own code, which has the line to itself.
pub(super) struct ExclusiveJob {
    pub run: Box<dyn FnOnce(&mut Projector) + Send>,
    pub cancel_token: CancelToken,
}

pub(super) struct OwnerThread {
    pub projector: Projector,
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
        loop {
            let mut driver = self.projector.driver();
            driver.share_port();
            driver.take_turn();
            if driver.has_closed() {
                return;
            }
            if driver.can_grant_reservation()
                && let Some(reservation) = self.shutdown.mailbox.take_reservation()
                && let Ok(job) = reservation.downcast::<ExclusiveJob>()
            {
                driver.reserve(Some(job.cancel_token));
                drop(driver);
                (job.run)(&mut self.projector);
                self.projector.driver().reserve(None);
            }
        }
    }
}
