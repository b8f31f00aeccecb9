//! Takes calls from their callers, submits them to a backend, and delivers the backend's events.

use super::backend::{Backend, Update};
use super::backlog::Backlog;
use super::mailbox::OwnerMessage;
use super::options::Options;
use super::owner_context::OwnerContext;
use super::ticket::Caller;
use crate::engine::{Call, CallEvent, CallId, CallState, Impact, Notice, check};
use crate::exchange::Event;
use crate::time::Time;
use crate::{Error, ErrorKind, Model};
use std::collections::BTreeMap;

/// A call that a backend is running. The backend has its state.
struct InFlightCall {
    call: Call,
    caller: Caller,
    submitted_at: Time,
    /// It was started again after a service stopped, so its first attempt may have run.
    is_resumed: bool,
}

pub(super) struct Dispatcher {
    pub model: &'static Model,
    pub options: Options,
    /// `None` for a blocking client.
    pub owner: Option<OwnerContext>,
    in_flight: BTreeMap<CallId, InFlightCall>,
    backlog: Backlog,
    next_id: CallId,
}

impl Dispatcher {
    pub fn new(model: &'static Model, options: Options) -> Self {
        Self { model, options, owner: None, in_flight: BTreeMap::new(), backlog: Backlog::default(), next_id: 1 }
    }

    pub fn next_id(&self) -> CallId {
        self.next_id
    }

    pub fn is_empty(&self) -> bool {
        self.in_flight.is_empty() && self.backlog.is_empty()
    }

    pub fn has_nothing_in_flight(&self) -> bool {
        self.in_flight.is_empty()
    }

    pub fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// Whether anybody is waiting for an answer.
    pub fn has_callers(&self, backend: &dyn Backend) -> bool {
        self.in_flight.keys().any(|id| backend.call_state(*id) != Some(CallState::Detached))
    }

    pub fn is_closing(&self) -> bool {
        self.owner.as_ref().is_some_and(|owner| owner.mailbox.is_closing())
    }

    fn has_room(&self, backend: &dyn Backend) -> bool {
        self.in_flight.len() < backend.capacity()
    }

    /// A call waits in the backlog while the backend is full. Only power-off goes ahead.
    pub fn accept(&mut self, call: Call, caller: Caller, backend: &mut dyn Backend, now: Time) {
        if self.backlog.is_empty() && self.has_room(backend) {
            self.start(call, caller, backend, now);
        } else if check(self.model, &call.action) == Ok(Impact::SwitchesOff) && !caller.cancel_token.is_cancelled() {
            self.backlog.let_pass(self.next_id);
            self.start(call, caller, backend, now);
        } else {
            self.backlog.push(call, caller);
        }
    }

    fn start(&mut self, call: Call, caller: Caller, backend: &mut dyn Backend, now: Time) {
        let id = self.next_id;
        self.next_id += 1;
        let is_cancelled = caller.cancel_token.is_cancelled();
        self.in_flight.insert(id, InFlightCall { call, caller, submitted_at: now, is_resumed: false });
        if is_cancelled {
            self.fail(id, Error::interrupted(), backend);
        } else {
            self.submit(id, backend, now);
        }
    }

    /// A call that is submitted again, to another backend, keeps its deadline.
    pub fn submit(&mut self, id: CallId, backend: &mut dyn Backend, now: Time) {
        let Some(in_flight) = self.in_flight.get_mut(&id) else { return };
        in_flight.call.waited += now.since(in_flight.submitted_at);
        in_flight.submitted_at = now;
        backend.submit(id, &in_flight.call, in_flight.caller.wants_progress || self.options.wants_events(), now);
    }

    /// Cancels the calls whose callers have left, accepts new ones, and delivers what has happened. It runs between
    /// steps, and often during one. The result says whether the options' interrupt has fired.
    pub fn attend_to_callers(&mut self, backend: &mut dyn Backend, now: Time) -> bool {
        let is_interrupted = self.options.is_interrupted();
        self.cancel_unwanted(is_interrupted, backend);
        while let Some(message) = self.next_message() {
            match message {
                OwnerMessage::Call(call, caller) => self.accept(call, caller, backend, now),
                OwnerMessage::Power(snapshot) => backend.merge_power(&snapshot, now),
                OwnerMessage::Poll(polls, cancel_token) => {
                    if let Some(owner) = &mut self.owner {
                        owner.add_polls(polls, cancel_token);
                    }
                }
                OwnerMessage::Reservation(_) => {}
            }
        }
        while self.has_room(backend)
            && let Some((call, caller)) = self.backlog.pop()
        {
            self.start(call, caller, backend, now);
        }
        if let Some(owner) = &mut self.owner {
            owner.tidy_up();
            backend.set_polls(owner.polls(), now);
        }
        self.deliver_updates(backend, now);
        is_interrupted
    }

    fn cancel_unwanted(&self, is_interrupted: bool, backend: &mut dyn Backend) {
        let is_closing = self.is_closing();
        for (id, in_flight) in &self.in_flight {
            let has_left = in_flight.caller.cancel_token.is_cancelled();
            match backend.call_state(*id) {
                Some(CallState::Detached) if is_closing => {
                    backend.cancel(*id, &Error::new(ErrorKind::Link, "it was still pending when the line was closed"));
                }
                Some(CallState::Detached) if is_interrupted => backend.cancel(*id, &Error::interrupted()),
                Some(CallState::Active | CallState::Waiting) if is_interrupted || has_left => {
                    backend.cancel(*id, &Error::interrupted());
                }
                _ => {}
            }
        }
    }

    fn next_message(&self) -> Option<OwnerMessage> {
        let owner = self.owner.as_ref().filter(|owner| owner.reserved_by.is_none())?;
        owner.mailbox.take(self.in_flight.len() + self.backlog.len())
    }

    pub fn cancel_all(&self, why: &Error, backend: &mut dyn Backend) {
        for id in self.in_flight.keys() {
            backend.cancel(*id, why);
        }
    }

    pub fn deliver_updates(&mut self, backend: &mut dyn Backend, now: Time) {
        for update in backend.take_updates(self.owner.is_some(), now) {
            match (update, &self.owner) {
                (Update::Call(id, event), _) => self.deliver(id, event, backend),
                (Update::State(state), Some(owner)) => owner.publisher.publish(state),
                (Update::SettingFailed(setting, error), Some(owner)) => {
                    owner.publisher.announce(Notice::Failed { setting, error });
                }
                (_, None) => {}
            }
        }
    }

    /// Reports traffic to the observer, and to the caller whose step it is. The event is made only if one of them wants it.
    pub fn report_traffic(&mut self, event: impl FnOnce() -> Event, call: Option<CallId>, backend: &dyn Backend) {
        let in_flight = call.and_then(|id| self.in_flight.get(&id));
        if self.options.wants_events() || in_flight.is_some_and(|in_flight| in_flight.caller.wants_progress) {
            self.deliver(call.unwrap_or_default(), CallEvent::Progress(event()), backend);
        }
    }

    fn deliver(&mut self, id: CallId, mut event: CallEvent, backend: &dyn Backend) {
        if let CallEvent::Progress(progress) = &event {
            self.options.observe(progress);
        }
        self.backlog.handle_event(id, &event, self.model);
        let Some(in_flight) = self.in_flight.get_mut(&id) else { return };
        let is_last = matches!(event, CallEvent::Done(_));
        match &mut event {
            CallEvent::Progress(_) if !in_flight.caller.wants_progress => return,
            CallEvent::Done(Err(error)) if in_flight.is_resumed && !is_read(self.model, &in_flight.call) => {
                *error = error.clone().or_may_have_run(true);
            }
            _ => {}
        }
        (in_flight.caller.on_event)(event, backend.power_snapshot());
        if is_last {
            self.in_flight.remove(&id);
        }
    }

    fn fail(&mut self, id: CallId, error: Error, backend: &dyn Backend) {
        self.deliver(id, CallEvent::Done(Err(error)), backend);
    }

    /// After a service has stopped, reads and calls for a state start again on the port, once. The others fail, since
    /// nobody knows what has come of them.
    pub fn resume(&mut self, lost: &dyn Backend, local: &mut dyn Backend, now: Time) {
        let stopped = Error::new(ErrorKind::Link, "the service that had the port stopped before it answered");
        let ids: Vec<CallId> = self.in_flight.keys().copied().collect();
        for id in ids {
            let Some(in_flight) = self.in_flight.get_mut(&id) else { continue };
            let is_read = is_read(self.model, &in_flight.call);
            let can_resume = (is_read || in_flight.call.action.is_idempotent()) && !in_flight.is_resumed;
            match lost.call_state(id) {
                None => self.submit(id, local, now),
                Some(CallState::Active | CallState::Waiting) if can_resume => {
                    in_flight.is_resumed = true;
                    self.submit(id, local, now);
                }
                Some(CallState::Cancelled) => self.fail(id, Error::interrupted().or_may_have_run(!is_read), local),
                Some(state) => {
                    if state == CallState::Detached
                        && let Some(owner) = &self.owner
                    {
                        owner.announce_pending_as_failed(&stopped);
                    }
                    self.fail(id, stopped.clone().or_may_have_run(!is_read), local);
                }
            }
        }
    }
}

fn is_read(model: &'static Model, call: &Call) -> bool {
    check(model, &call.action) == Ok(Impact::Reads)
}
