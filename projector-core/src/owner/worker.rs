//! An owner's thread.

use crate::Projector;
use crate::driver::{Board, Interest, Mailbox};
use std::sync::Arc;

/// A caller's own code, which has the line to itself.
pub(super) struct Closure {
    pub run: Box<dyn FnOnce(&mut Projector) + Send>,
    pub interest: Interest,
}

pub(super) struct Worker {
    pub projector: Projector,
    /// Declared last, so that the port is free before anyone is told so.
    pub ending: Ending,
}

/// Ends the mailbox when the thread does, even by a panic in a caller's closure.
pub(super) struct Ending(pub Arc<Mailbox>, pub Arc<Board>);

impl Drop for Ending {
    fn drop(&mut self) {
        self.1.end();
        self.0.end();
    }
}

impl Worker {
    pub fn run(mut self) {
        loop {
            let mut driver = self.projector.driver();
            driver.look_around();
            driver.take_turn();
            if driver.has_closed() {
                return;
            }
            let reservation = driver.is_free_for_reservation().then(|| self.ending.0.take_reservation()).flatten();
            if let Some(closure) = reservation.and_then(|reservation| reservation.downcast::<Closure>().ok()) {
                driver.reserve(Some(closure.interest));
                drop(driver);
                (closure.run)(&mut self.projector);
                self.projector.driver().reserve(None);
            }
        }
    }
}
