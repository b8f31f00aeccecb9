//! Takes calls from their callers, submits them to a backend, and delivers the backend's events.

use super::backend::{Backend, Update};
use super::backlog::{Backlog, Submission};
use super::mailbox::OwnerMessage;
use super::options::Options;
use super::owner_context::OwnerContext;
use super::record_keeper::RecordKeeper;
use super::sequencer::Sequencer;
use super::ticket::Caller;
use crate::engine::{Action, Call, CallEvent, CallId, CallOutput, CallState, Impact, Notice, check};
use crate::exchange::Event;
use crate::time::Time;
use crate::{Error, ErrorKind, Model, Reason};
use log::info;
use std::collections::BTreeMap;

/// A call that a backend is running. The backend has its state.
struct InFlightCall {
    call: Call,
    caller: Caller,
    impact: Impact,
    /// When it was given to its present backend.
    submitted_at: Time,
    /// When it took its place among the changes of all processes.
    accepted_at: Time,
    /// An earlier backend may have sent one of its commands.
    may_have_run: bool,
    /// Its caller has been told that it is pending, and is no longer there.
    is_detached: bool,
}

impl InFlightCall {
    fn is_change(&self) -> bool {
        self.impact != Impact::Reads
    }

    fn can_start_again(&self, may_have_run: bool) -> bool {
        !may_have_run || !self.is_change() || self.call.action.is_idempotent()
    }
}

fn outdated() -> Error {
    let message =
        "the port has passed to another program, and a later change has been accepted since this was asked for";
    Error::refused(message).because(Reason::Superseded)
}

pub(super) struct Dispatcher {
    pub model: &'static Model,
    pub options: Options,
    /// `None` for a blocking client.
    pub owner: Option<OwnerContext>,
    pub records: RecordKeeper,
    pub is_release_wanted: bool,
    in_flight: BTreeMap<CallId, InFlightCall>,
    backlog: Backlog,
    sequencer: Sequencer,
    next_id: CallId,
    /// The latest of the changes that have ended.
    last_ended_change: CallId,
}

impl Dispatcher {
    pub fn new(model: &'static Model, options: Options) -> Self {
        Self {
            model,
            options,
            owner: None,
            records: RecordKeeper::new(model),
            is_release_wanted: false,
            in_flight: BTreeMap::new(),
            backlog: Backlog::default(),
            sequencer: Sequencer::default(),
            next_id: 1,
            last_ended_change: 0,
        }
    }

    pub fn next_id(&self) -> CallId {
        self.next_id
    }

    pub fn is_empty(&self) -> bool {
        self.in_flight.is_empty() && !self.has_backlog()
    }

    pub fn has_nothing_in_flight(&self) -> bool {
        self.in_flight.is_empty()
    }

    /// Whether no call has been started. Those in the sequencer can wait for the port.
    pub fn is_between_calls(&self) -> bool {
        self.in_flight.is_empty() && self.backlog.is_empty()
    }

    pub fn has_backlog(&self) -> bool {
        !self.backlog.is_empty() || !self.sequencer.is_empty()
    }

    /// Whether anybody is waiting for an answer.
    pub fn has_callers(&self, backend: &dyn Backend) -> bool {
        self.in_flight.keys().any(|id| backend.call_state(*id) != Some(CallState::Detached))
    }

    pub fn is_closing(&self) -> bool {
        self.owner.as_ref().is_some_and(|owner| owner.mailbox.is_closing())
    }

    /// Whether other programs reach the port through this dispatcher.
    pub fn is_service(&self) -> bool {
        self.owner.as_ref().is_some_and(|owner| owner.server.is_some())
    }

    fn has_room(&self, backend: &dyn Backend) -> bool {
        self.load(backend) < backend.capacity()
    }

    /// The calls that count against the limits. One that was merged into another does not.
    fn load(&self, backend: &dyn Backend) -> usize {
        self.in_flight.len().saturating_sub(backend.merged_calls())
    }

    /// A call waits in the backlog while the backend is full. Only power-off goes ahead.
    pub fn accept(&mut self, mut call: Call, caller: Caller, backend: &mut dyn Backend, now: Time) {
        if call.origin.driver == 0 {
            call.origin.driver = self.records.driver_id();
        }
        // The backend reports a mistake.
        let impact = check(self.model, &call.action).unwrap_or(Impact::Reads);
        let submission = Submission { call, caller, impact, arrived_at: now };
        if submission.caller.sequence.is_some() {
            self.sequencer.push(submission, self.model);
        } else if self.backlog.is_empty() && self.has_room(backend) {
            self.start(submission, backend, now);
        } else if impact == Impact::SwitchesOff && !submission.caller.cancel_token.is_cancelled() {
            self.backlog.supersede_changes();
            self.start(submission, backend, now);
        } else {
            self.backlog.push(submission);
        }
    }

    fn start(&mut self, submission: Submission, backend: &mut dyn Backend, now: Time) {
        let Submission { call, caller, impact, arrived_at } = submission;
        let id = self.next_id;
        self.next_id += 1;
        let in_flight = InFlightCall {
            call,
            caller,
            impact,
            submitted_at: arrived_at,
            accepted_at: now,
            may_have_run: false,
            is_detached: false,
        };
        self.in_flight.insert(id, in_flight);
        self.submit(id, backend, now);
    }

    /// A call that is submitted again, to another backend, keeps its deadline.
    fn submit(&mut self, id: CallId, backend: &mut dyn Backend, now: Time) {
        let Some(in_flight) = self.in_flight.get(&id) else { return };
        if self.has_caller_left(in_flight) {
            return self.fail(id, Error::interrupted());
        } else if self.is_outdated(in_flight) {
            return self.fail(id, outdated());
        }
        self.is_release_wanted = matches!(in_flight.call.action, Action::Release);
        if self.is_release_wanted {
            return self.deliver(id, CallEvent::Done(Ok(CallOutput::Nothing)));
        }
        let Some(in_flight) = self.in_flight.get_mut(&id) else { return };
        in_flight.call.waited += now.since(in_flight.submitted_at);
        in_flight.submitted_at = now;
        in_flight.accepted_at = in_flight.call.origin.resumed_from.unwrap_or(now);
        let is_logged = in_flight.impact >= Impact::SwitchesOn || self.options.wants_events();
        backend.submit(id, &in_flight.call, in_flight.caller.wants_progress || is_logged, now);
        if in_flight.is_change() {
            self.records.record_change(in_flight.call.origin.driver, in_flight.accepted_at, now);
        }
    }

    /// Cancels the calls whose callers have left, accepts new ones, and delivers what has happened. It runs between
    /// steps, and often during one. The result says whether the options' interrupt has fired.
    pub fn attend_to_callers(&mut self, backend: &mut dyn Backend, now: Time) -> bool {
        let is_interrupted = self.options.is_interrupted();
        if self.is_closing()
            && let Some(owner) = &mut self.owner
        {
            owner.server = None;
        }
        self.cancel_unwanted(is_interrupted, backend);
        self.backlog.drop_unwanted(now);
        while let Some(message) = self.next_message(backend) {
            match message {
                OwnerMessage::Call(call, caller) => self.accept(call, caller, backend, now),
                OwnerMessage::Record(record) => {
                    backend.merge(&record.device.snapshot(self.model), now);
                    self.records.receive(*record);
                }
                OwnerMessage::Poll(polls, cancel_token) => {
                    if let Some(owner) = &mut self.owner {
                        owner.add_polls(polls, cancel_token);
                    }
                }
                OwnerMessage::Reservation(_) => {}
            }
        }
        while self.has_room(backend)
            && let Some(submission) = self.backlog.pop()
        {
            self.start(submission, backend, now);
        }
        self.sequencer.drop_cancelled();
        while let Some(submission) = self.sequencer.take_next(self.next_id, backend, self.model) {
            // Its deadline begins with its turn.
            self.start(Submission { arrived_at: now, ..submission }, backend, now);
        }
        if let Some(owner) = &mut self.owner {
            owner.drop_unwanted_polls();
            backend.set_polls(owner.polls(), now);
        }
        self.deliver_updates(backend, now);
        is_interrupted
    }

    fn cancel_unwanted(&self, is_interrupted: bool, backend: &mut dyn Backend) {
        let is_closing = self.is_closing();
        for (id, in_flight) in &self.in_flight {
            let has_left = self.has_caller_left(in_flight);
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

    /// The clients of a service that has stopped serving go on without it, so nothing more may be sent for them.
    fn has_caller_left(&self, in_flight: &InFlightCall) -> bool {
        let is_disconnected = self.records.broadcast.is_some()
            && !self.is_service()
            && in_flight.call.origin.driver != self.records.driver_id();
        is_disconnected || (in_flight.caller.cancel_token.is_cancelled() && !in_flight.is_detached)
    }

    fn next_message(&self, backend: &dyn Backend) -> Option<OwnerMessage> {
        let owner = self.owner.as_ref().filter(|owner| owner.reserved_by.is_none())?;
        owner.mailbox.take(self.load(backend) + self.backlog.len())
    }

    pub fn cancel_all(&self, why: &Error, backend: &mut dyn Backend) {
        for id in self.in_flight.keys() {
            backend.cancel(*id, why);
        }
    }

    pub fn deliver_updates(&mut self, backend: &mut dyn Backend, now: Time) {
        for update in backend.take_updates(self.owner.is_some(), now) {
            match (update, &self.owner) {
                (Update::Call(id, event), _) => self.deliver(id, event),
                (Update::State(state), Some(owner)) => owner.publisher.publish(state),
                (Update::SettingFailed(setting, error), Some(owner)) => {
                    owner.publisher.announce(Notice::Failed { setting, error });
                }
                (_, None) => {}
            }
        }
    }

    /// Reports traffic to the observer, and to the caller whose step it is. The event is made only if one of them wants it.
    pub fn report_traffic(&mut self, event: impl FnOnce() -> Event, call: Option<CallId>) {
        let in_flight = call.and_then(|id| self.in_flight.get(&id));
        if self.options.wants_events() || in_flight.is_some_and(|in_flight| in_flight.caller.wants_progress) {
            self.deliver(call.unwrap_or_default(), CallEvent::Progress(event()));
        }
    }

    fn deliver(&mut self, id: CallId, mut event: CallEvent) {
        if let CallEvent::Progress(progress) = &event {
            self.options.observe(progress);
        }
        let is_last = matches!(event, CallEvent::Done(_));
        if is_last
            && let Some(place) = self.sequencer.finish(id, &event)
            && let Some(InFlightCall { call, caller, impact, submitted_at, .. }) = self.in_flight.remove(&id)
        {
            return self.sequencer.put_back(place, Submission { call, caller, impact, arrived_at: submitted_at });
        }
        let Some(in_flight) = self.in_flight.get_mut(&id) else { return };
        if let CallEvent::Progress(Event::Switching) = event {
            match in_flight.impact {
                Impact::SwitchesOn => info!("power-on has been sent"),
                Impact::SwitchesOff => info!("power-off has been sent"),
                Impact::Reads | Impact::Changes => info!("a power command has been sent"),
            }
        }
        match &mut event {
            CallEvent::Progress(_) if !in_flight.caller.wants_progress => return,
            CallEvent::Entered(CallState::Detached) => in_flight.is_detached = true,
            CallEvent::Done(Err(error)) => *error = error.clone().or_may_have_run(in_flight.may_have_run),
            CallEvent::Done(Ok(CallOutput::Report(report))) if in_flight.may_have_run => {
                report.mark_failures_as_may_have_run();
            }
            _ => {}
        }
        (in_flight.caller.on_event)(event);
        if is_last && self.in_flight.remove(&id).is_some_and(|ended| ended.is_change()) {
            self.last_ended_change = self.last_ended_change.max(id);
        }
    }

    /// Ends a call that no backend has.
    fn fail(&mut self, id: CallId, error: Error) {
        if let (Some(owner), Some(InFlightCall { is_detached: true, call, .. })) =
            (&self.owner, self.in_flight.get(&id))
            && let Action::Apply(plan) = &call.action
        {
            for setting in plan.values.iter().filter_map(|(name, _)| self.model.setting(name)) {
                owner.publisher.announce(Notice::Failed { setting: setting.name(), error: error.clone() });
            }
        }
        self.deliver(id, CallEvent::Done(Err(error)));
    }
}

/// Moving calls from one backend to the other.
impl Dispatcher {
    /// A resumed change may run only while it is the latest.
    fn is_outdated(&self, in_flight: &InFlightCall) -> bool {
        let origin = in_flight.call.origin;
        let other_change_at = self.records.last_change().by_another_than(origin.driver);
        in_flight.is_change() && origin.resumed_from.is_some_and(|accepted_at| accepted_at < other_change_at)
    }

    /// The port has been taken, and its record read. The calls that waited for it count as accepted from now.
    pub fn review_after_take_over(&mut self, backend: &mut dyn Backend, now: Time) {
        for (id, in_flight) in &self.in_flight {
            if self.is_outdated(in_flight) {
                backend.cancel(*id, &outdated());
            }
        }
        for in_flight in self.in_flight.values_mut() {
            if in_flight.is_change() && in_flight.call.origin.resumed_from.is_none() {
                in_flight.accepted_at = now;
                self.records.record_change(in_flight.call.origin.driver, now, now);
            }
        }
    }

    /// Whether every call is waiting for the projector, and could do that in another process.
    pub fn can_hand_over(&self, backend: &dyn Backend) -> bool {
        self.in_flight.iter().all(|(id, in_flight)| {
            backend.call_state(*id).is_some_and(CallState::is_pending)
                && in_flight.can_start_again(backend.may_have_run(*id))
        })
    }

    /// Reads and calls for a state start again. Any other that may have run fails, since nobody knows what came of it.
    /// `had_port` is false for an engine that was still waiting for the port, and so has accepted nothing.
    pub fn transfer(&mut self, from: &dyn Backend, had_port: bool, to: &mut dyn Backend, why: &Error, now: Time) {
        let ids: Vec<CallId> = self.in_flight.keys().copied().collect();
        let mut resumed = Vec::new();
        // The newest comes first, because a change that ends here makes those before it outdated.
        for id in ids.into_iter().rev() {
            let Some(in_flight) = self.in_flight.get_mut(&id) else { continue };
            let state = from.call_state(id);
            in_flight.may_have_run |= in_flight.is_change() && from.may_have_run(id);
            if in_flight.may_have_run || (had_port && state.is_some()) {
                in_flight.call.origin.resumed_from = Some(in_flight.accepted_at);
            }
            let is_resumed_change = in_flight.is_change() && in_flight.call.origin.resumed_from.is_some();
            let failure = if state == Some(CallState::Cancelled) {
                Error::interrupted()
            } else if !in_flight.can_start_again(in_flight.may_have_run) {
                why.clone()
            } else if is_resumed_change && id < self.last_ended_change {
                outdated()
            } else {
                resumed.push(id);
                continue;
            };
            self.fail(id, failure);
        }
        for id in resumed.into_iter().rev() {
            self.submit(id, to, now);
        }
    }
}
