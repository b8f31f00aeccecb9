//! What waits for the worker.

use super::board::lock;
use super::ticket::{Promise, Ticket, closed};
use crate::client::{Projector, Requester};
use crate::exchange::Interrupt;
use crate::goal::{Checked, Report};
use crate::{Error, ErrorKind, Result, Value};
use projector_table::vocabulary::{POWER, STANDBY};
use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Instant;

/// How a request stands when its caller hears back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Begun {
    /// It is over. The report says which settings failed, if any did.
    Done(Report),
    /// It has to wait for warm-up or cooling. It goes on without the caller until it is done, replaced or out of
    /// time, and a failure becomes a [`Notice`](super::Notice).
    Pending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Urgency {
    /// It goes ahead of every poll and read.
    Change,
    /// It takes turns with polls that are late.
    Read,
}

pub(super) struct Job {
    urgency: Urgency,
    pub run: Box<dyn FnOnce(&mut Projector) + Send>,
    /// Says when its caller has gone.
    pub is_unwanted: Interrupt,
}

impl Job {
    /// `has_gone` is a further sign, besides a dropped ticket, that nobody wants the result.
    pub fn new<T: Send + 'static>(
        urgency: Urgency,
        has_gone: Interrupt,
        job: impl FnOnce(&mut Projector) -> Result<T> + Send + 'static,
    ) -> (Self, Ticket<T>) {
        let (promise, ticket) = Ticket::new();
        let requester = promise.requester.clone();
        let is_unwanted: Interrupt = Arc::new(move || requester.has_withdrawn() || has_gone());
        let is_unwanted_at_start = is_unwanted.clone();
        let run = move |projector: &mut Projector| {
            promise.keep(if is_unwanted_at_start() { Err(Error::interrupted()) } else { job(projector) });
        };
        (Self { urgency, run: Box::new(run), is_unwanted }, ticket)
    }
}

pub(super) struct Request {
    pub plan: Checked,
    pub requester: Arc<Requester>,
    /// Nothing if the caller has been told already that it is pending.
    pub promise: Option<Promise<Begun>>,
}

pub(super) enum Message {
    Job(Job),
    Request(Request),
}

impl Message {
    fn is_change(&self) -> bool {
        !matches!(self, Self::Job(Job { urgency: Urgency::Read, .. }))
    }
}

/// A power-off drops what was promised before it.
pub(super) fn promise_wishes(promised: &mut Vec<(&'static str, Value)>, plan: &Checked) {
    let wishes: Vec<_> = plan.wishes.iter().map(|wish| (wish.setting.name(), wish.target.clone())).collect();
    if wishes.contains(&(POWER, Value::Choice(STANDBY))) {
        promised.clear();
    }
    promised.extend(wishes);
}

#[derive(Default)]
struct Inner {
    messages: VecDeque<Message>,
    is_closing: bool,
    has_ended: bool,
    /// Those who wait for the port to be free.
    closers: Vec<Promise<()>>,
}

pub(super) struct Queue {
    inner: Mutex<Inner>,
    arrived: Condvar,
    limit: usize,
}

impl Queue {
    pub fn new(limit: usize) -> Self {
        Self { inner: Mutex::default(), arrived: Condvar::new(), limit }
    }

    pub fn push(&self, message: Message) -> Result<()> {
        let mut inner = lock(&self.inner);
        if inner.is_closing {
            return Err(closed());
        } else if inner.messages.len() >= self.limit {
            let message = format!("{} requests are waiting for this projector already; try again later", self.limit);
            return Err(Error::new(ErrorKind::Busy, message));
        }
        inner.messages.push_back(message);
        self.arrived.notify_one();
        Ok(())
    }

    pub fn push_job(&self, job: Job) -> Result<()> {
        self.push(Message::Job(job))
    }

    pub fn pop(&self) -> Option<Message> {
        self.pop_first(|_| true)
    }

    pub fn pop_change(&self) -> Option<Message> {
        self.pop_first(Message::is_change)
    }

    pub fn pop_request(&self) -> Option<Message> {
        self.pop_first(|message| matches!(message, Message::Request(_)))
    }

    pub fn pop_promised(&self) -> Option<Message> {
        self.pop_first(|message| matches!(message, Message::Request(Request { promise: None, .. })))
    }

    fn pop_first(&self, is_meant: impl Fn(&Message) -> bool) -> Option<Message> {
        let messages = &mut lock(&self.inner).messages;
        messages.remove(messages.iter().position(is_meant)?)
    }

    pub fn has_change(&self) -> bool {
        lock(&self.inner).messages.iter().any(Message::is_change)
    }

    pub fn is_closing(&self) -> bool {
        lock(&self.inner).is_closing
    }

    /// The wishes of the requests in it whose callers were told that they are pending, since the last power-off.
    pub fn promised(&self) -> Vec<(&'static str, Value)> {
        let inner = lock(&self.inner);
        let plans = inner.messages.iter().filter_map(|message| match message {
            Message::Request(Request { plan, promise: None, .. }) => Some(plan),
            _ => None,
        });
        let mut promised = Vec::new();
        plans.for_each(|plan| promise_wishes(&mut promised, plan));
        promised
    }

    /// Waits until `until`, the closing, or a message that the worker can take now.
    pub fn wait(&self, until: Instant, can_take: impl Fn(&Message) -> bool) {
        let timeout = until.saturating_duration_since(Instant::now());
        let is_idle = |inner: &mut Inner| !inner.is_closing && !inner.messages.iter().any(&can_take);
        drop(
            self.arrived
                .wait_timeout_while(lock(&self.inner), timeout, is_idle)
                .unwrap_or_else(PoisonError::into_inner),
        );
    }

    pub fn close(&self, closer: Option<Promise<()>>) {
        let mut inner = lock(&self.inner);
        inner.is_closing = true;
        self.arrived.notify_one();
        match closer {
            Some(closer) if inner.has_ended => closer.keep(Ok(())),
            closer => inner.closers.extend(closer),
        }
    }

    /// The worker has gone, and the port is free. What is still here fails.
    pub fn end(&self) {
        let left =
            std::mem::replace(&mut *lock(&self.inner), Inner { is_closing: true, has_ended: true, ..Inner::default() });
        left.closers.into_iter().for_each(|closer| closer.keep(Ok(())));
    }
}
