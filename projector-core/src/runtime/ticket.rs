//! The two ends of a call: the caller's ticket, and what the dispatcher knows of the caller.

use super::cancel_token::{CancelOnDrop, CancelToken};
use crate::engine::CallEvent;
use crate::{Error, ErrorKind, Result};
use std::time::Duration;

/// A result that is still to come. Dropping the ticket withdraws what has not been sent.
#[derive(Debug)]
#[must_use]
pub struct Ticket<T> {
    receiver: oneshot::Receiver<Result<T>>,
    cancel_on_drop: CancelOnDrop,
}

/// Gives a ticket its result. If it is dropped instead, the ticket gives an error rather than waiting for ever.
pub(crate) struct Resolver<T> {
    sender: Option<oneshot::Sender<Result<T>>>,
    pub cancel_token: CancelToken,
}

pub(crate) struct Caller {
    pub on_event: Box<dyn FnMut(CallEvent) + Send>,
    pub cancel_token: CancelToken,
    pub wants_progress: bool,
    /// With one, its request outlasts a restart of the service.
    pub label: Option<String>,
}

pub(super) fn closed() -> Error {
    Error::new(ErrorKind::Link, "the projector is closed; open it again")
}

pub(super) fn panicked() -> Error {
    let message = "the projector's thread has ended in a panic, as of a link, an observer or a closure; mend what the \
                   panic's message names, and open the projector again";
    Error::new(ErrorKind::Link, message)
}

impl<T> Resolver<T> {
    pub fn resolve(mut self, result: Result<T>) {
        self.send(result);
    }

    fn send(&mut self, result: Result<T>) {
        self.cancel_token.finish();
        // An error only means that the ticket has been dropped.
        let _ = self.sender.take().map(|sender| sender.send(result));
    }
}

impl<T> Drop for Resolver<T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.send(Err(panicked().or_may_have_run(true)));
        }
    }
}

impl<T: Send + 'static> Ticket<T> {
    pub(crate) fn new(cancel_token: CancelToken) -> (Self, Resolver<T>) {
        let (sender, receiver) = oneshot::channel();
        (
            Self { receiver, cancel_on_drop: CancelOnDrop(cancel_token.clone()) },
            Resolver { sender: Some(sender), cancel_token },
        )
    }

    /// A ticket for a call. Its result is the first that `result_of` makes of an event.
    pub(crate) fn of_call(cancel_token: CancelToken, result_of: fn(CallEvent) -> Option<Result<T>>) -> (Self, Caller) {
        let (ticket, resolver) = Self::new(cancel_token.clone());
        let mut resolver = Some(resolver);
        let on_event = move |event| {
            if let Some(result) = result_of(event)
                && let Some(resolver) = resolver.take()
            {
                resolver.resolve(result);
            }
        };
        (ticket, Caller { on_event: Box::new(on_event), cancel_token, wants_progress: false, label: None })
    }

    pub(crate) fn failed(error: Error) -> Self {
        let (ticket, resolver) = Self::new(CancelToken::default());
        resolver.resolve(Err(error));
        ticket
    }

    pub(crate) fn cancel_token(&self) -> CancelToken {
        self.cancel_on_drop.0.clone()
    }

    pub(super) fn try_take(&self) -> Option<Result<T>> {
        self.receiver.try_recv().ok()
    }
}

impl<T> Ticket<T> {
    /// Blocks until the result is there.
    ///
    /// # Errors
    /// The call's own, and `Link` if the owner has closed.
    pub fn wait(self) -> Result<T> {
        self.receiver.recv().unwrap_or_else(|_| Err(closed()))
    }

    /// Blocks for at most `timeout`, and gives `None` if the result has not come. It is given only once.
    pub fn wait_at_most(&self, timeout: Duration) -> Option<Result<T>> {
        match self.receiver.recv_timeout(timeout) {
            Err(oneshot::RecvTimeoutError::Timeout) => None,
            received => Some(received.unwrap_or_else(|_| Err(closed()))),
        }
    }

    /// Waits for the result, on any async runtime.
    ///
    /// # Errors
    /// The call's own, and `Link` if the owner has closed.
    pub async fn result(self) -> Result<T> {
        let Self { receiver, cancel_on_drop: _kept_until_the_end } = self;
        receiver.await.unwrap_or_else(|_| Err(closed()))
    }

    /// Asks that nothing more is sent for it. The result still comes, and says whether something was.
    pub fn withdraw(&self) {
        self.cancel_on_drop.0.cancel();
    }
}
