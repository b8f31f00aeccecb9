//! The two ends of a call: the caller's, and the driver's.

use crate::engine::{CallEvent, PowerSnapshot};
use crate::{Error, ErrorKind, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// A result that is still to come. Dropping the ticket withdraws what has not been sent.
#[derive(Debug)]
#[must_use]
pub struct Ticket<T> {
    receiver: oneshot::Receiver<Result<T>>,
    cancel_on_drop: CancelOnDrop,
}

/// Whether a caller still wants its call. Clones share the answer.
#[derive(Clone, Debug, Default)]
pub(crate) struct CancelToken(Arc<AtomicBool>);

/// Withdraws when it is dropped.
#[derive(Debug)]
struct CancelOnDrop(CancelToken);

/// Whoever is told what becomes of a call. The note is what is known of the power by then.
pub(crate) struct Caller {
    pub on_event: Box<dyn FnMut(CallEvent, PowerSnapshot) + Send>,
    pub cancel_token: CancelToken,
    pub wants_events: bool,
}

impl CancelToken {
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Whether the driver still has the call.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub(super) fn closed() -> Error {
    Error::new(ErrorKind::Link, "the projector is closed; open it again")
}

impl<T: Send + 'static> Ticket<T> {
    /// With what gives it its result. If that is dropped, the ticket gives an error rather than waiting for ever.
    pub(crate) fn new() -> (Self, CancelToken, impl FnOnce(Result<T>) + Send) {
        let ((sender, receiver), cancel_token) = (oneshot::channel(), CancelToken::default());
        (Self { receiver, cancel_on_drop: CancelOnDrop(cancel_token.clone()) }, cancel_token, move |result| {
            drop(sender.send(result))
        })
    }

    /// A ticket for the first news that `result_of` makes a result of.
    pub(crate) fn of_call(result_of: fn(CallEvent) -> Option<Result<T>>) -> (Self, Caller) {
        let (ticket, cancel_token, resolve) = Self::new();
        let mut resolve = Some(resolve);
        let on_event = move |event, _| {
            if let Some((result, resolve)) = result_of(event).and_then(|result| Some((result, resolve.take()?))) {
                resolve(result);
            }
        };
        (ticket, Caller { on_event: Box::new(on_event), cancel_token, wants_events: false })
    }

    pub(crate) fn failed(error: Error) -> Self {
        let (ticket, _, resolve) = Self::new();
        resolve(Err(error));
        ticket
    }

    pub(super) fn take(&self) -> Option<Result<T>> {
        self.receiver.try_recv().ok()
    }
}

impl<T> Ticket<T> {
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
        let Self { receiver, cancel_on_drop: _kept_until_the_end } = self;
        receiver.await.unwrap_or_else(|_| Err(closed()))
    }

    /// Asks that nothing more is sent for it. The result still comes, and says whether something was.
    pub fn withdraw(&self) {
        self.cancel_on_drop.0.cancel();
    }
}
