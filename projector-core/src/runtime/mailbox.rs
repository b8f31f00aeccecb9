//! What other threads leave for an owner's thread, in the order of its arrival.

use super::cancel_token::CancelToken;
use super::state_publisher::lock;
use super::ticket::{Caller, closed};
use crate::engine::{Call, PollSet};
use crate::ipc::PortRecord;
use crate::{Error, ErrorKind, Result};
use std::any::Any;
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub(crate) enum OwnerMessage {
    Call(Call, Caller),
    /// A caller wants the line to itself. Only the owner's thread knows what for, and later messages wait for it.
    Reservation(Box<dyn Any + Send>),
    /// What a client knows of the port.
    Record(Box<PortRecord>),
    /// Somebody wants at least this much polled, until the token is cancelled.
    Poll(PollSet, CancelToken),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Lifecycle {
    #[default]
    Open,
    /// It takes no more messages, and the owner is finishing the calls that it has.
    Closing,
    /// The owner's thread has ended, and the port is free.
    Ended,
}

#[derive(Default)]
struct Contents {
    messages: VecDeque<OwnerMessage>,
    /// How many calls have been taken and have not ended.
    calls_taken: usize,
    /// Something has happened since the owner's thread last looked.
    should_wake: bool,
    lifecycle: Lifecycle,
    on_end: Vec<Box<dyn FnOnce() + Send>>,
}

pub(crate) struct Mailbox {
    contents: Mutex<Contents>,
    arrived: Condvar,
    max_calls: usize,
}

impl Mailbox {
    pub fn new(max_calls: usize) -> Self {
        Self { contents: Mutex::default(), arrived: Condvar::new(), max_calls }
    }

    fn wake(&self, mut contents: MutexGuard<'_, Contents>) {
        contents.should_wake = true;
        drop(contents);
        self.arrived.notify_one();
    }

    /// A power-off is urgent. It finds room when nothing else does, because it empties the queue.
    pub fn post(&self, message: OwnerMessage, is_urgent: bool) -> Result<()> {
        let mut contents = lock(&self.contents);
        let limit = if is_urgent { self.max_calls.saturating_mul(2) } else { self.max_calls };
        if contents.lifecycle != Lifecycle::Open {
            return Err(closed());
        } else if contents.messages.len() + contents.calls_taken >= limit {
            let message =
                format!("{} requests are waiting for this projector already; try again later", self.max_calls);
            return Err(Error::new(ErrorKind::Busy, message));
        }
        contents.messages.push_back(message);
        self.wake(contents);
        Ok(())
    }

    /// For what is not a call, and so is never turned away. An owner that is closing has no use for it.
    pub fn notify(&self, message: OwnerMessage) {
        let mut contents = lock(&self.contents);
        if contents.lifecycle == Lifecycle::Open {
            contents.messages.push_back(message);
            self.wake(contents);
        }
    }

    /// The next message, unless it is a reservation. `calls_taken` counts against the limit.
    pub(super) fn take(&self, calls_taken: usize) -> Option<OwnerMessage> {
        let mut contents = lock(&self.contents);
        contents.calls_taken = calls_taken;
        contents.should_wake = false;
        contents.messages.pop_front_if(|message| !matches!(message, OwnerMessage::Reservation(_)))
    }

    pub(super) fn has_reservation_next(&self) -> bool {
        matches!(lock(&self.contents).messages.front(), Some(OwnerMessage::Reservation(_)))
    }

    pub fn take_reservation(&self) -> Option<Box<dyn Any + Send>> {
        match lock(&self.contents).messages.pop_front_if(|message| matches!(message, OwnerMessage::Reservation(_))) {
            Some(OwnerMessage::Reservation(reservation)) => Some(reservation),
            _ => None,
        }
    }

    pub fn is_closing(&self) -> bool {
        lock(&self.contents).lifecycle != Lifecycle::Open
    }

    pub fn is_closing_and_empty(&self) -> bool {
        let contents = lock(&self.contents);
        contents.lifecycle != Lifecycle::Open && contents.messages.is_empty()
    }

    pub(super) fn wait(&self, timeout: Duration) {
        let waited = self.arrived.wait_timeout_while(lock(&self.contents), timeout, |contents| !contents.should_wake);
        drop(waited.unwrap_or_else(PoisonError::into_inner));
    }

    /// Takes no more messages, and calls `on_end` once the port is free.
    pub fn close(&self, on_end: impl FnOnce() + Send + 'static) {
        let mut contents = lock(&self.contents);
        if contents.lifecycle == Lifecycle::Ended {
            drop(contents);
            return on_end();
        }
        contents.lifecycle = Lifecycle::Closing;
        contents.on_end.push(Box::new(on_end));
        self.wake(contents);
    }

    /// The owner's thread has ended. The calls that are still here fail, because they are dropped.
    pub fn end(&self) {
        let ended = Contents { lifecycle: Lifecycle::Ended, ..Contents::default() };
        let left = std::mem::replace(&mut *lock(&self.contents), ended);
        for on_end in left.on_end {
            on_end();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_mailbox_still_takes_what_a_client_knows_of_the_port() {
        let mailbox = Mailbox::new(0);
        assert_eq!(mailbox.post(OwnerMessage::Reservation(Box::new(())), false).unwrap_err().kind(), ErrorKind::Busy);
        mailbox.notify(OwnerMessage::Record(Box::default()));
        assert!(matches!(mailbox.take(0), Some(OwnerMessage::Record(_))));
    }
}
