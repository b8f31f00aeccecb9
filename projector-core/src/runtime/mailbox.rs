//! What other threads leave for an owner's thread, in the order of its arrival.

use super::cancel_token::CancelToken;
use super::state_publisher::lock;
use super::ticket::{Caller, closed};
use crate::engine::{Call, PollSet, PowerSnapshot};
use crate::{Error, ErrorKind, Result};
use std::any::Any;
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

pub(crate) enum OwnerMessage {
    Call(Call, Caller),
    /// Something that wants the line to itself. Only the owner knows what, and all that follows waits for it.
    Reservation(Box<dyn Any + Send>),
    /// What a client knows of the power.
    Power(PowerSnapshot),
    /// Somebody wants at least this much polled, until that interest is withdrawn.
    Poll(PollSet, CancelToken),
}

#[derive(Default)]
struct Inner {
    messages: VecDeque<OwnerMessage>,
    /// How many calls have been taken and are not done.
    taken: usize,
    /// Something has happened since the driver last looked.
    has_news: bool,
    is_closing: bool,
    /// Those who wait for the port to be free. Nothing once it is.
    closers: Option<Vec<Box<dyn FnOnce() + Send>>>,
}

pub(crate) struct Mailbox {
    inner: Mutex<Inner>,
    arrived: Condvar,
    limit: usize,
}

impl Mailbox {
    pub fn new(limit: usize) -> Self {
        let inner = Inner { closers: Some(Vec::new()), ..Inner::default() };
        Self { inner: Mutex::new(inner), arrived: Condvar::new(), limit }
    }

    /// A power-off is urgent: it has room when nothing else has, and it empties the queue.
    pub fn post(&self, message: OwnerMessage, is_urgent: bool) -> Result<()> {
        let mut inner = lock(&self.inner);
        let limit = if is_urgent { self.limit.saturating_mul(2) } else { self.limit };
        if inner.is_closing {
            return Err(closed());
        } else if inner.messages.len() + inner.taken >= limit {
            let message = format!("{} requests are waiting for this projector already; try again later", self.limit);
            return Err(Error::new(ErrorKind::Busy, message));
        }
        inner.messages.push_back(message);
        inner.has_news = true;
        self.arrived.notify_one();
        Ok(())
    }

    /// For what is not a call, and so is never turned away. An owner that is closing has no use for it.
    pub fn notify(&self, message: OwnerMessage) {
        let mut inner = lock(&self.inner);
        if !inner.is_closing {
            inner.messages.push_back(message);
            inner.has_news = true;
            self.arrived.notify_one();
        }
    }

    /// The next message, unless it is a reservation or the driver has its hands full.
    pub(super) fn take(&self, taken: usize, has_room: bool) -> Option<OwnerMessage> {
        let mut inner = lock(&self.inner);
        (inner.taken, inner.has_news) = (taken, false);
        inner.messages.pop_front_if(|message| has_room && !matches!(message, OwnerMessage::Reservation(_)))
    }

    pub(super) fn has_reservation_next(&self) -> bool {
        matches!(lock(&self.inner).messages.front(), Some(OwnerMessage::Reservation(_)))
    }

    pub fn take_reservation(&self) -> Option<Box<dyn Any + Send>> {
        match lock(&self.inner).messages.pop_front_if(|message| matches!(message, OwnerMessage::Reservation(_))) {
            Some(OwnerMessage::Reservation(reservation)) => Some(reservation),
            _ => None,
        }
    }

    pub fn is_closing(&self) -> bool {
        lock(&self.inner).is_closing
    }

    pub fn is_closing_and_empty(&self) -> bool {
        let inner = lock(&self.inner);
        inner.is_closing && inner.messages.is_empty()
    }

    pub(super) fn wait(&self, timeout: Duration) {
        drop(
            self.arrived
                .wait_timeout_while(lock(&self.inner), timeout, |inner| !inner.has_news)
                .unwrap_or_else(PoisonError::into_inner),
        );
    }

    /// Takes nothing more, and calls `closer` once the port is free.
    pub fn close(&self, closer: impl FnOnce() + Send + 'static) {
        let mut inner = lock(&self.inner);
        (inner.is_closing, inner.has_news) = (true, true);
        self.arrived.notify_one();
        match &mut inner.closers {
            Some(closers) => closers.push(Box::new(closer)),
            None => closer(),
        }
    }

    /// The owner's thread has gone, and the port is free. What is still here fails.
    pub fn end(&self) {
        let left = std::mem::replace(&mut *lock(&self.inner), Inner { is_closing: true, ..Inner::default() });
        left.closers.into_iter().flatten().for_each(|closer| closer());
    }
}
