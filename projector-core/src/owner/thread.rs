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

/// Ends the mailbox when the thread does, even by a panic in a caller's closure.
pub(super) struct ShutdownGuard(pub Arc<Mailbox>, pub Arc<StatePublisher>);

impl Drop for ShutdownGuard {
    fn drop(&mut self) {
        self.1.end();
        self.0.end();
    }
}

impl OwnerThread {
    pub fn run(mut self) {
        loop {
            let mut driver = self.projector.driver();
            driver.check_for_service();
            driver.take_turn();
            if driver.has_closed() {
                return;
            }
            let reservation = driver.is_free_for_reservation().then(|| self.shutdown.0.take_reservation()).flatten();
            if let Some(closure) = reservation.and_then(|reservation| reservation.downcast::<ExclusiveJob>().ok()) {
                driver.reserve(Some(closure.cancel_token));
                drop(driver);
                (closure.run)(&mut self.projector);
                self.projector.driver().reserve(None);
            }
        }
    }
}
