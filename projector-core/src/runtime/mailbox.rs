//! What callers leave for a driver, in the order of its arrival.

use super::cancel_token::CancelToken;
use super::mutex::lock;
use super::stored_requests::ResumeHandler;
use super::ticket::{Caller, closed, panicked};
use super::wakeup::Wakeup;
use crate::Result;
use crate::engine::{Call, PollSet};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

pub(crate) enum Message {
    Call(Call, Caller),
    /// Somebody wants at least this much polled, until the token is cancelled.
    Poll(PollSet, CancelToken),
    /// A caller wants the line to itself. It stays first in the mailbox until that is over, so later messages wait.
    Reservation,
    /// The requests that an earlier service has left are to go on.
    Resume(ResumeHandler),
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
    messages: VecDeque<Message>,
    lifecycle: Lifecycle,
    has_panicked: bool,
    on_end: Vec<Box<dyn FnOnce() + Send>>,
}

#[derive(Default)]
pub(crate) struct Mailbox {
    contents: Mutex<Contents>,
    pub wakeup: Arc<Wakeup>,
}

impl Mailbox {
    /// A token that wakes this mailbox's driver.
    pub fn cancel_token(&self) -> CancelToken {
        CancelToken::new(self.wakeup.clone())
    }

    pub fn post(&self, message: Message) -> Result<()> {
        let mut contents = lock(&self.contents);
        if contents.lifecycle != Lifecycle::Open {
            return Err(if contents.has_panicked { panicked() } else { closed() });
        }
        contents.messages.push_back(message);
        drop(contents);
        self.wakeup.wake();
        Ok(())
    }

    /// For a call from the driver's own thread. If there is a reservation, it is that caller's.
    pub(super) fn post_first(&self, message: Message) {
        lock(&self.contents).messages.push_front(message);
    }

    /// The messages up to the first reservation.
    pub(super) fn take(&self) -> Vec<Message> {
        let messages = &mut lock(&self.contents).messages;
        let reservation = messages.iter().position(|message| matches!(message, Message::Reservation));
        messages.drain(..reservation.unwrap_or(messages.len())).collect()
    }

    pub(super) fn has_reservation_next(&self) -> bool {
        matches!(lock(&self.contents).messages.front(), Some(Message::Reservation))
    }

    pub fn end_reservation(&self) {
        lock(&self.contents).messages.pop_front_if(|message| matches!(message, Message::Reservation));
    }

    pub fn is_closing(&self) -> bool {
        lock(&self.contents).lifecycle != Lifecycle::Open
    }

    pub(super) fn is_closing_and_empty(&self) -> bool {
        let contents = lock(&self.contents);
        contents.lifecycle != Lifecycle::Open && contents.messages.is_empty()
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
        drop(contents);
        self.wakeup.wake();
    }

    /// The owner's thread has ended. The calls that are still here fail, because they are dropped.
    pub fn end(&self) {
        let ended =
            Contents { lifecycle: Lifecycle::Ended, has_panicked: std::thread::panicking(), ..Contents::default() };
        let left = std::mem::replace(&mut *lock(&self.contents), ended);
        for on_end in left.on_end {
            on_end();
        }
    }
}
