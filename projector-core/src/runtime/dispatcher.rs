//! Takes calls from the mailbox, submits them to a backend, and delivers the backend's events to their callers.

use super::backend::{Backend, Update};
use super::cancel_token::CancelToken;
use super::mailbox::{Mailbox, Message};
use super::options::Options;
use super::owner_context::OwnerContext;
use super::peers::Peers;
use super::stored_requests::RequestStore;
use super::ticket::Caller;
use crate::engine::{Action, Call, CallEvent, CallId, CallOutput, CallState, Impact, Notice, Order, check};
use crate::logging::info;
use crate::protocol::exchange::Event;
use crate::time::Time;
use crate::timing::{IDLE_RELEASE, PAUSE};
use crate::{Entry, Error, Model};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A call that a backend has. The backend has its state.
pub(super) struct InFlightCall {
    pub call: Call,
    pub caller: Caller,
    pub impact: Impact,
    /// Up to when `call.waited` has been counted.
    pub counted_until: Time,
    /// When it took its place among the changes of all processes. `None` while it is queued.
    pub accepted_at: Option<Time>,
    /// An earlier backend may have sent one of its commands.
    pub may_have_run: bool,
    /// Its caller has been told that it is pending, and is no longer there.
    pub is_detached: bool,
    /// The settings that had ended when an earlier service stopped.
    pub ended_earlier: Vec<Entry>,
}

impl InFlightCall {
    pub fn is_change(&self) -> bool {
        self.impact != Impact::Reads
    }

    fn has_caller_left(&self) -> bool {
        self.caller.cancel_token.is_cancelled() && !self.is_detached
    }

    pub fn mark_accepted(&mut self, peers: &mut dyn Peers, now: Time) {
        let accepted_at = *self.accepted_at.insert(self.call.origin.resumed_from.unwrap_or(now));
        // An earlier service has recorded a request that it left pending.
        if self.is_change() && self.call.pending_until.is_none() {
            peers.record_change(self.call.origin.driver, accepted_at, now);
        }
    }
}

/// Whether the port is kept after the last call.
#[derive(Clone, Copy)]
pub(crate) enum KeepPort {
    /// For the program's next call, and after that for its polls.
    Until(Time),
    /// The last call has asked to free it.
    No,
}

pub(crate) struct Dispatcher {
    pub model: &'static Model,
    pub options: Options,
    /// `None` for a link that has no name.
    pub port_name: Option<Arc<str>>,
    pub mailbox: Arc<Mailbox>,
    /// `None` for a blocking client.
    pub owner: Option<OwnerContext>,
    /// The caller that has the line to itself.
    pub reserved_by: Option<CancelToken>,
    pub keep_port: KeepPort,
    /// When [`attend`](Self::attend) should run next, at the latest.
    pub(super) due_at: Time,
    pub(super) in_flight: BTreeMap<CallId, InFlightCall>,
    next_id: CallId,
    /// The latest of the changes that have started and ended.
    pub(super) last_ended_change: CallId,
    /// The most that a call of this process has asked for. The port's record tells of other processes' calls.
    pub(super) greatest_impact: Impact,
    pub(super) request_store: RequestStore,
    /// The calls that closing has ended, and that stay in the record.
    pub(super) left_for_restart: Vec<CallId>,
}

impl Dispatcher {
    pub fn new(model: &'static Model, options: Options, port_name: Option<Arc<str>>) -> Self {
        Self {
            model,
            options,
            port_name,
            mailbox: Arc::default(),
            owner: None,
            reserved_by: None,
            keep_port: KeepPort::Until(Time::ZERO),
            due_at: Time::NEVER,
            in_flight: BTreeMap::new(),
            next_id: 1,
            last_ended_change: 0,
            greatest_impact: Impact::Reads,
            request_store: RequestStore::Unused,
            left_for_restart: Vec::new(),
        }
    }

    pub fn next_id(&self) -> CallId {
        self.next_id
    }

    pub fn has_calls(&self) -> bool {
        !self.in_flight.is_empty()
    }

    pub fn has_started_calls(&self) -> bool {
        self.in_flight.values().any(|in_flight| in_flight.accepted_at.is_some())
    }

    /// Whether it has neither calls nor polls.
    pub fn is_idle(&self) -> bool {
        !self.has_calls() && self.owner.as_ref().is_none_or(|owner| owner.polls().is_empty())
    }

    /// Cancels the calls whose callers have left, accepts new ones, and delivers what has happened. It runs between
    /// steps, and often during one. The result says whether the options' interrupt has fired.
    pub fn attend(&mut self, backend: &mut dyn Backend, peers: &mut dyn Peers, now: Time) -> bool {
        // A record that a peer sent before one of these calls has to be known when that call is accepted.
        let messages = self.mailbox.take();
        peers.attend(backend, now);
        let lateness = now.since(std::mem::replace(&mut self.due_at, now));
        if lateness >= PAUSE {
            // Those whose deadlines have passed are told that.
            self.deliver_updates(backend, peers, now);
            if let Some(why) = peers.handle_pause(lateness, now) {
                self.cancel_where(&why, backend, |_, state| state != CallState::Detached);
            }
        }
        let (is_interrupted, is_closing) = (self.options.is_interrupted(), self.mailbox.is_closing());
        if self.mailbox.wakeup.take_cancellation() {
            let has_left = |call: &InFlightCall, state| state != CallState::Detached && call.has_caller_left();
            self.cancel_where(&Error::interrupted(), backend, has_left);
        }
        if is_closing {
            self.end_pending_calls(backend);
        }
        self.resume_left_requests(backend, peers, now);
        for message in messages {
            match (message, &mut self.owner) {
                (Message::Call(call, caller), _) => self.accept(call, caller, backend, peers, now),
                (Message::Poll(polls, cancel_token), Some(owner)) => owner.add_polls(polls, cancel_token),
                (Message::Resume(handler), _) => {
                    self.request_store = RequestStore::Awaiting(handler);
                    self.resume_left_requests(backend, peers, now);
                }
                _ => {}
            }
        }
        if is_interrupted {
            self.cancel_all(&Error::interrupted(), backend);
        }
        if let Some(owner) = &mut self.owner {
            owner.drop_unwanted_polls(is_closing);
            backend.set_polls(owner.polls(), now);
        }
        self.deliver_updates(backend, peers, now);
        is_interrupted
    }

    fn accept(&mut self, mut call: Call, caller: Caller, backend: &mut dyn Backend, peers: &mut dyn Peers, now: Time) {
        let is_own = call.origin.driver == 0;
        if is_own {
            call.origin.driver = peers.driver_id();
        }
        let id = self.add_call(call, caller, now);
        if is_own && let Some(in_flight) = self.in_flight.get(&id) {
            self.greatest_impact = self.greatest_impact.max(in_flight.impact);
        }
        self.submit(id, backend, peers, now);
    }

    pub(super) fn add_call(&mut self, call: Call, caller: Caller, now: Time) -> CallId {
        let in_flight = InFlightCall {
            // The backend reports a mistake.
            impact: check(self.model, &call.action).unwrap_or(Impact::Reads),
            call,
            caller,
            counted_until: now,
            accepted_at: None,
            may_have_run: false,
            is_detached: false,
            ended_earlier: Vec::new(),
        };
        let id = self.next_id;
        self.next_id += 1;
        self.in_flight.insert(id, in_flight);
        id
    }

    /// A call that is submitted again, to another backend, keeps its deadline.
    pub(super) fn submit(&mut self, id: CallId, backend: &mut dyn Backend, peers: &mut dyn Peers, now: Time) {
        let Some(in_flight) = self.in_flight.get_mut(&id) else { return };
        if in_flight.has_caller_left() {
            return self.fail(id, Error::interrupted(), now);
        } else if let Err(why) = peers.check_call(&in_flight.call, in_flight.is_change(), now) {
            return self.fail(id, why, now);
        }
        in_flight.call.waited += now.since(in_flight.counted_until);
        in_flight.counted_until = now;
        let is_logged = in_flight.impact >= Impact::SwitchesOn || self.options.wants_events();
        backend.submit(id, &in_flight.call, in_flight.caller.wants_progress || is_logged, now);
        if backend.call_state(id) != Some(CallState::Queued) {
            in_flight.mark_accepted(peers, now);
        }
    }

    pub(super) fn cancel_where(
        &self,
        why: &Error,
        backend: &mut dyn Backend,
        is_meant: impl Fn(&InFlightCall, CallState) -> bool,
    ) {
        for (id, in_flight) in &self.in_flight {
            if backend.call_state(*id).is_some_and(|state| state != CallState::Cancelled && is_meant(in_flight, state))
            {
                backend.cancel(*id, why);
            }
        }
    }

    pub fn cancel_all(&self, why: &Error, backend: &mut dyn Backend) {
        self.cancel_where(why, backend, |_, _| true);
    }

    pub fn deliver_updates(&mut self, backend: &mut dyn Backend, peers: &mut dyn Peers, now: Time) {
        let updates = backend.take_updates(self.owner.is_some(), now);
        if !updates.is_empty() {
            self.store_requests(backend, peers, now);
        }
        for update in updates {
            match (update, &self.owner) {
                (Update::Call(id, CallEvent::Done(result)), _) => self.finish(id, result, now),
                (Update::Call(id, CallEvent::Progress(event)), _) => self.deliver_progress(id, event),
                (Update::Call(id, CallEvent::Entered(state)), _) => self.deliver_state(id, state, peers, now),
                (Update::State(mut state), Some(owner)) => {
                    state.trouble = state.trouble.map(|trouble| self.for_caller(trouble));
                    owner.publisher.publish(state);
                }
                (Update::SettingFailed(setting, error), Some(owner)) => {
                    owner.publisher.announce(Notice::Failed { setting, error: self.for_caller(error) });
                }
                _ => {}
            }
        }
    }

    /// Reports traffic to the observer, and to the caller whose step it is. The event is made only if one of them wants it.
    pub fn report_traffic(&mut self, event: impl FnOnce() -> Event, call: Option<CallId>) {
        let in_flight = call.and_then(|id| self.in_flight.get(&id));
        if self.options.wants_events() || in_flight.is_some_and(|in_flight| in_flight.caller.wants_progress) {
            self.deliver_progress(call.unwrap_or_default(), event());
        }
    }

    fn deliver_progress(&mut self, id: CallId, event: Event) {
        self.options.observe(&event);
        let Some(in_flight) = self.in_flight.get_mut(&id) else { return };
        if event == Event::Switching {
            match in_flight.impact {
                Impact::SwitchesOn => info!("power-on has been sent"),
                Impact::SwitchesOff => info!("power-off has been sent"),
                Impact::Reads | Impact::Changes => info!("a power command has been sent"),
            }
        }
        if in_flight.caller.wants_progress {
            (in_flight.caller.on_event)(CallEvent::Progress(event));
        }
    }

    fn deliver_state(&mut self, id: CallId, state: CallState, peers: &mut dyn Peers, now: Time) {
        let Some(in_flight) = self.in_flight.get_mut(&id) else { return };
        match state {
            CallState::Queued => in_flight.accepted_at = None,
            CallState::Active => {
                in_flight.mark_accepted(peers, now);
                if let Order::Sequential { .. } = in_flight.call.order {
                    (in_flight.call.waited, in_flight.counted_until) = (Default::default(), now);
                }
            }
            CallState::Detached => in_flight.is_detached = true,
            CallState::Waiting | CallState::Cancelled => {}
        }
        (in_flight.caller.on_event)(CallEvent::Entered(state));
    }

    fn for_caller(&self, error: Error) -> Error {
        self.options.reword(error.on_port(self.port_name.clone()))
    }

    fn finish(&mut self, id: CallId, mut result: crate::Result<CallOutput>, now: Time) {
        let Some(mut ended) = self.in_flight.remove(&id) else { return };
        let may_have_run = ended.may_have_run;
        let for_caller = |error: Error| self.for_caller(error.or_may_have_run(may_have_run));
        match &mut result {
            Err(error) => *error = for_caller(error.clone()),
            Ok(CallOutput::Report(report)) => {
                report.insert_first(std::mem::take(&mut ended.ended_earlier));
                report.map_failures(for_caller);
            }
            Ok(_) => {}
        }
        if ended.is_change() && ended.accepted_at.is_some() {
            self.last_ended_change = self.last_ended_change.max(id);
        }
        self.keep_port = match ended.call.action {
            Action::Release => KeepPort::No,
            _ => KeepPort::Until(now + IDLE_RELEASE),
        };
        (ended.caller.on_event)(CallEvent::Done(result));
    }

    /// Ends a call that no backend has.
    pub(super) fn fail(&mut self, id: CallId, error: Error, now: Time) {
        self.announce_failure(id, &error);
        self.finish(id, Err(error), now);
    }

    /// Tells the subscribers of a pending call that cannot go on, since its caller is no longer there.
    pub(super) fn announce_failure(&self, id: CallId, error: &Error) {
        if let (Some(owner), Some(InFlightCall { is_detached: true, call, .. })) =
            (&self.owner, self.in_flight.get(&id))
            && let Action::Apply(plan) = &call.action
        {
            for setting in plan.values.iter().filter_map(|(name, _)| self.model.setting(name)) {
                owner
                    .publisher
                    .announce(Notice::Failed { setting: setting.name(), error: self.for_caller(error.clone()) });
            }
        }
    }
}
