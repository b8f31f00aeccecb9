//! The caller's end of something in an owner's queue.

use crate::client::Requester;
use crate::{Error, ErrorKind, Result};
use std::sync::Arc;
use std::time::Duration;

/// A result that is still to come. Dropping the ticket withdraws what has not been sent.
#[derive(Debug)]
#[must_use]
pub struct Ticket<T> {
    receiver: oneshot::Receiver<Result<T>>,
    interest: Interest,
}

#[derive(Debug)]
struct Interest(Arc<Requester>);

impl Drop for Interest {
    fn drop(&mut self) {
        self.0.withdraw();
    }
}

/// The worker's end. If it is dropped, the ticket gives an error rather than waiting for ever.
pub(super) struct Promise<T> {
    sender: oneshot::Sender<Result<T>>,
    pub requester: Arc<Requester>,
}

impl<T> Promise<T> {
    pub fn keep(self, result: Result<T>) {
        // The ticket may have been dropped.
        let _ = self.sender.send(result);
    }
}

pub(super) fn closed() -> Error {
    Error::new(ErrorKind::Link, "the projector is closed; open it again")
}

impl<T> Ticket<T> {
    pub(super) fn new() -> (Promise<T>, Self) {
        let ((sender, receiver), requester) = (oneshot::channel(), Arc::<Requester>::default());
        (Promise { sender, requester: requester.clone() }, Self { receiver, interest: Interest(requester) })
    }

    pub(super) fn failed(error: Error) -> Self {
        let (promise, ticket) = Self::new();
        promise.keep(Err(error));
        ticket
    }

    /// Blocks until the result is there.
    pub fn wait(self) -> Result<T> {
        self.receiver.recv().unwrap_or_else(|_| Err(closed()))
    }

    /// Blocks for at most `timeout`. Nothing if the result has not come. It is given only once.
    pub fn wait_at_most(&self, timeout: Duration) -> Option<Result<T>> {
        match self.receiver.recv_timeout(timeout) {
            Err(oneshot::RecvTimeoutError::Timeout) => None,
            received => Some(received.unwrap_or_else(|_| Err(closed()))),
        }
    }

    /// Waits for the result, on any async runtime.
    pub async fn result(self) -> Result<T> {
        let Self { receiver, interest: _kept_until_the_end } = self;
        receiver.await.unwrap_or_else(|_| Err(closed()))
    }

    /// Asks that nothing more is sent for it. The result still comes, and says whether something was.
    pub fn withdraw(&self) {
        self.interest.0.withdraw();
    }
}
