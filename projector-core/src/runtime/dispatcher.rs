//! Takes calls, gives them to the engine or to a service, and passes the news back to their callers.

use super::ipc_server::Server;
use super::mailbox::{Mailbox, OwnerMessage};
use super::options::Options;
use super::remote_backend::RemoteBackend;
use super::state_publisher::StatePublisher;
use super::ticket::{Caller, CancelToken};
use crate::engine::{
    Action, Call, CallEvent, CallId, CallOutput, CallState, Engine, Impact, Notice, PollSet, Polling, check,
};
use crate::exchange::Event;
use crate::ipc::{ServiceConnection, ToClient, ToService};
use crate::link::Endpoint;
use crate::time::Time;
use crate::timing::{POWER_REPORT_DELAY, SERVICE_TIMEOUT, SERVICE_TIMEOUT_AFTER_CANCEL};
use crate::{Error, ErrorKind, Model};
use log::debug;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

/// How many calls are taken from the mailbox at a time. A service shares its room among many clients.
const ROOM: usize = 1024;
const ROOM_IN_A_SERVICE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Awaited,
    /// It has been told that it is pending, and goes on without its caller.
    Detached,
    Cancelled,
}

struct InFlightCall {
    call: Call,
    caller: Caller,
    phase: Phase,
    /// Since when its time has been running.
    taken_at: Time,
    /// It has begun again because a service stopped.
    is_repeated: bool,
}

/// What an owner has besides.
pub(super) struct OwnerContext {
    pub mailbox: Arc<Mailbox>,
    pub publisher: Arc<StatePublisher>,
    pub server: Option<Server>,
    /// How much the owner and its followers want polled.
    pub polls: Vec<(PollSet, CancelToken)>,
    /// A caller has the line to itself, so the mailbox waits.
    pub is_reserved: bool,
}

pub(super) struct Dispatcher {
    pub model: &'static Model,
    pub options: Options,
    pub engine: Engine,
    pub owner: Option<OwnerContext>,
    pub service: Option<RemoteBackend>,
    calls: BTreeMap<CallId, InFlightCall>,
    pub next_id: CallId,
    /// The state may have changed since it was last shown.
    pub has_changed: bool,
}

impl InFlightCall {
    /// Its deadline stays where it was.
    fn start_again(&mut self, now: Time) {
        self.call.waited += now.since(self.taken_at);
        self.taken_at = now;
    }
}

fn is_read(model: &'static Model, call: &Call) -> bool {
    check(model, &call.action) == Ok(Impact::Reads)
}

impl Dispatcher {
    pub fn new(model: &'static Model, options: Options) -> Self {
        let (engine, calls) = (Engine::new(model, options.link_options()), BTreeMap::new());
        Self { model, options, engine, owner: None, service: None, calls, next_id: 1, has_changed: true }
    }

    pub fn has_callers(&self) -> bool {
        self.calls.values().any(|in_flight| in_flight.phase != Phase::Detached)
    }

    pub fn is_empty(&self) -> bool {
        self.calls.is_empty()
    }

    pub fn is_at_rest(&self) -> bool {
        if self.service.is_some() { !self.has_callers() } else { self.engine.can_pause() }
    }

    pub fn is_closing(&self) -> bool {
        self.owner.as_ref().is_some_and(|owner| owner.mailbox.is_closing())
    }

    pub fn take(&mut self, call: Call, caller: Caller, now: Time) {
        // A call that is written to a service which has gone might have run.
        self.receive_from_service(Duration::ZERO, now);
        let (id, is_cancelled) = (self.next_id, caller.cancel_token.is_cancelled());
        self.next_id += 1;
        self.calls.insert(id, InFlightCall { call, caller, phase: Phase::Awaited, taken_at: now, is_repeated: false });
        if is_cancelled {
            return self.deliver(id, CallEvent::Done(Err(Error::interrupted())), now);
        }
        self.route(id, now);
    }

    fn route(&mut self, id: CallId, now: Time) {
        let Some(in_flight) = self.calls.get(&id) else { return };
        self.has_changed = true;
        let Some(service) = &mut self.service else { return self.engine.submit(id, &in_flight.call, now) };
        // It would only wait its turn, and make the call that follows it late.
        if let Action::Connect = in_flight.call.action {
            return self.deliver(id, CallEvent::Done(Ok(CallOutput::Nothing)), now);
        }
        if let Err(mistake) = check(self.model, &in_flight.call.action) {
            return self.deliver(id, CallEvent::Done(Err(mistake)), now);
        }
        if service.forward(id, &in_flight.call, in_flight.caller.wants_events || self.options.wants_events()).is_err() {
            let unsent = self.calls.remove(&id);
            self.lose_service(now);
            self.calls.extend(unsent.map(|in_flight| (id, in_flight)));
            self.route(id, now);
        }
    }

    /// Looks after the callers. It is called between steps, and often during one. Says whether the options interrupt.
    pub fn service_callers(&mut self, now: Time) -> bool {
        let (is_interrupted, is_closing) = (self.options.is_interrupted(), self.is_closing());
        let has_left = |in_flight: &InFlightCall| match in_flight.phase {
            Phase::Awaited => is_interrupted || in_flight.caller.cancel_token.is_cancelled(),
            Phase::Detached => is_interrupted || is_closing,
            Phase::Cancelled => false,
        };
        while let Some(id) = self.calls.iter().find(|(_, in_flight)| has_left(in_flight)).map(|(id, _)| *id) {
            self.withdraw(id, is_closing);
        }
        self.engine.expire(now);
        while let Some(message) = self.next_message() {
            match message {
                OwnerMessage::Call(call, caller) => self.take(call, caller, now),
                OwnerMessage::PowerSnapshot(note) => self.engine.merge_power(&note, now),
                OwnerMessage::Poll(demand, cancel_token) => {
                    self.owner.iter_mut().for_each(|owner| owner.polls.push((demand.clone(), cancel_token.clone())))
                }
                OwnerMessage::Reservation(_) => {}
            }
        }
        if let Some(owner) = self.owner.as_mut().filter(|_| is_closing) {
            owner.server = None;
            owner.polls.clear();
        }
        self.arrange_polls(now);
        self.dispatch(now);
        is_interrupted
    }

    pub fn arrange_polls(&mut self, now: Time) {
        let Some(owner) = &mut self.owner else { return };
        owner.polls.retain(|(_, cancel_token)| !cancel_token.is_cancelled());
        let mut wanted = PollSet::from(Polling::Nothing);
        for (polls, _) in &owner.polls {
            wanted.add(polls);
        }
        if wanted != *self.engine.polls() {
            self.service.iter().for_each(|service| drop(service.remote.send(&ToService::Watch(wanted.clone()))));
            self.engine.set_polls(wanted, now);
            self.has_changed = true;
        }
    }

    fn next_message(&self) -> Option<OwnerMessage> {
        let room = if self.service.is_some() { ROOM_IN_A_SERVICE } else { ROOM };
        let owner = self.owner.as_ref()?;
        owner.mailbox.take(self.calls.len(), self.calls.len() < room && !owner.is_reserved)
    }

    fn withdraw(&mut self, id: CallId, is_closing: bool) {
        let Some(in_flight) = self.calls.get_mut(&id) else { return };
        let was_detached = std::mem::replace(&mut in_flight.phase, Phase::Cancelled) == Phase::Detached;
        match &self.service {
            // It is the service's now.
            Some(_) if was_detached => drop(self.calls.remove(&id)),
            // A service that has gone shows at the next attempt to hear it.
            Some(service) => drop(service.remote.send(&ToService::Withdraw(id))),
            None if was_detached && is_closing => {
                self.engine.cancel(id, &Error::new(ErrorKind::Link, "it was still pending when the line was closed"));
            }
            None => self.engine.cancel(id, &Error::interrupted()),
        }
    }

    pub fn fail_all(&mut self, why: &Error) {
        self.calls.keys().for_each(|id| self.engine.cancel(*id, why));
    }

    /// Passes on the engine's news. A caller hears it only once the state shows it.
    pub fn dispatch(&mut self, now: Time) {
        let event = self.engine.take_events();
        let has_changed = std::mem::take(&mut self.has_changed) || !event.is_empty();
        if let Some(owner) = self.owner.as_ref().filter(|_| has_changed && self.service.is_none()) {
            owner.publisher.publish(self.engine.state());
        }
        event.into_iter().for_each(|(id, event)| self.deliver(id, event, now));
    }

    /// Tells of the traffic: the observer, and the client whose step it is.
    pub fn emit(&mut self, event: impl FnOnce() -> Event, now: Time) {
        let call = self.engine.current_call();
        if self.options.wants_events()
            || call.and_then(|id| self.calls.get(&id)).is_some_and(|in_flight| in_flight.caller.wants_events)
        {
            self.deliver(call.unwrap_or_default(), CallEvent::Progress(event()), now);
        }
    }

    fn deliver(&mut self, id: CallId, event: CallEvent, _now: Time) {
        match (&event, &self.owner) {
            (CallEvent::Progress(event), _) => self.options.emit(event),
            (CallEvent::SettingFailed(setting, error), Some(owner)) => {
                owner.publisher.announce(Notice::Failed { setting, error: error.clone() })
            }
            _ => {}
        }
        let Some(in_flight) = self.calls.get_mut(&id) else { return };
        let is_last = matches!(event, CallEvent::Done(_));
        match event {
            CallEvent::Progress(_) if !in_flight.caller.wants_events => return,
            CallEvent::SettingFailed(..) | CallEvent::Entered(CallState::Waiting) => return,
            // It has been cancelled meanwhile, or would be at once.
            CallEvent::Entered(CallState::Detached)
                if in_flight.phase == Phase::Cancelled && self.service.is_none() =>
            {
                return;
            }
            CallEvent::Entered(CallState::Detached) => in_flight.phase = Phase::Detached,
            _ => {}
        }
        let event = match event {
            CallEvent::Done(Err(error)) if in_flight.is_repeated && !is_read(self.model, &in_flight.call) => {
                CallEvent::Done(Err(error.or_may_have_run(true)))
            }
            event => event,
        };
        (in_flight.caller.on_event)(event, self.engine.power_snapshot());
        if is_last {
            self.calls.remove(&id);
        }
    }
}

/// Going through a service.
impl Dispatcher {
    /// From now on the service runs the calls. Says whether it was still there.
    pub fn join(&mut self, remote: ServiceConnection, endpoint: &Endpoint, now: Time) -> bool {
        let watch = self.owner.as_ref().map(|_| self.engine.polls().clone());
        let Ok(service) = RemoteBackend::join(remote, self.model, endpoint, self.engine.power_snapshot(), watch) else {
            return false;
        };
        let unfinished = self.engine.hand_over(&Error::new(ErrorKind::Link, "a service took the port over; try again"));
        self.engine = Engine::new(self.model, self.options.link_options());
        self.service = Some(service);
        self.dispatch(now);
        for id in unfinished {
            if let Some(in_flight) = self.calls.get_mut(&id) {
                in_flight.start_again(now);
            }
            self.route(id, now);
        }
        true
    }

    /// Takes in all that the service says within `timeout`, or just after.
    pub fn receive_from_service(&mut self, mut timeout: Duration, now: Time) {
        let is_leaving = self.calls.values().any(|in_flight| in_flight.phase == Phase::Cancelled);
        let patience = if is_leaving { SERVICE_TIMEOUT_AFTER_CANCEL } else { SERVICE_TIMEOUT };
        while let Some(service) = &mut self.service {
            let message = match service.remote.receive(self.model, std::mem::take(&mut timeout)) {
                Ok(Some(message)) => message,
                Ok(None) if service.remote.silent_for < patience => return,
                _ => return self.lose_service(now),
            };
            match (message, &self.owner) {
                (ToClient::News(id, event, note), _) => {
                    service.note = Some((note, now));
                    let event = service.explain(event);
                    self.deliver(id, event, now);
                }
                (ToClient::State(state), Some(owner)) => owner.publisher.publish(state),
                (ToClient::Failed(setting, error), Some(owner)) => {
                    owner.publisher.announce(Notice::Failed { setting, error });
                }
                _ => {}
            }
        }
    }

    /// Reads and wishes for a state begin again on the port. Nobody knows what has come of the rest.
    fn lose_service(&mut self, now: Time) {
        debug!("the service has gone, so the port is used directly");
        // It has gone on watching the unit since it last told us.
        let note = self.service.take().and_then(|service| service.note);
        if let Some((note, _)) = note.filter(|(_, heard_at)| now < *heard_at + POWER_REPORT_DELAY) {
            self.engine.merge_power(&note, now);
        }
        let state = self.owner.as_ref().map(|owner| owner.publisher.state()).unwrap_or_default();
        for (setting, value) in
            state.values().iter().filter_map(|(name, value)| Some((self.model.setting(name)?, value)))
        {
            self.engine.restore_value(setting, value.clone());
        }
        let stopped = Error::new(ErrorKind::Link, "the service that had the port stopped before it answered");
        for id in self.calls.keys().copied().collect::<Vec<_>>() {
            let Some(in_flight) = self.calls.get_mut(&id) else { continue };
            let is_read = is_read(self.model, &in_flight.call);
            let error = match in_flight.phase {
                Phase::Cancelled => Error::interrupted(),
                Phase::Awaited
                    if (is_read || in_flight.call.action.is_idempotent())
                        && !std::mem::replace(&mut in_flight.is_repeated, true) =>
                {
                    in_flight.start_again(now);
                    self.route(id, now);
                    continue;
                }
                Phase::Detached => {
                    let failed =
                        state.pending().iter().map(|(name, _)| CallEvent::SettingFailed(name, stopped.clone()));
                    failed.for_each(|event| self.deliver(id, event, now));
                    stopped.clone()
                }
                Phase::Awaited => stopped.clone(),
            };
            self.deliver(id, CallEvent::Done(Err(error.or_may_have_run(!is_read))), now);
        }
    }
}
