//! Takes calls, gives them to the engine or to a service, and passes the news back to their callers.

use super::board::Board;
use super::mailbox::{Mailbox, Message};
use super::options::Options;
use super::relay::Relay;
use super::service::Service;
use super::ticket::{Caller, Interest};
use crate::engine::power_sequence::SLOW_TO_REPORT;
use crate::engine::{Action, Call, CallEvent, CallId, CallOutput, Engine, Impact, Notice, PollSet, Polling, check};
use crate::exchange::Event;
use crate::link::Place;
use crate::sharing::{Remote, ToClient, ToService};
use crate::time::Time;
use crate::{Error, ErrorKind, Model};
use log::debug;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

/// How many calls are taken from the mailbox at a time. A service shares its room among many clients.
const ROOM: usize = 1024;
const ROOM_IN_A_SERVICE: usize = 64;
/// A service that says nothing for this long is stuck.
const PATIENCE: Duration = Duration::from_secs(3);
const PATIENCE_AFTER_WITHDRAWING: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Awaited,
    /// It has been told that it is pending, and goes on without its caller.
    Kept,
    Withdrawn,
}

struct Seat {
    call: Call,
    caller: Caller,
    phase: Phase,
    /// Since when its time has been running.
    taken_at: Time,
    /// It has begun again because a service stopped.
    is_repeated: bool,
}

/// What an owner has besides.
pub(super) struct Office {
    pub mailbox: Arc<Mailbox>,
    pub board: Arc<Board>,
    pub relay: Option<Relay>,
    /// How much the owner and its followers want polled.
    pub polls: Vec<(PollSet, Interest)>,
    /// A caller has the line to itself, so the mailbox waits.
    pub is_reserved: bool,
}

pub(super) struct Desk {
    pub model: &'static Model,
    pub options: Options,
    pub engine: Engine,
    pub office: Option<Office>,
    pub service: Option<Service>,
    seats: BTreeMap<CallId, Seat>,
    pub next_id: CallId,
    /// The state may have changed since it was last shown.
    pub has_changed: bool,
}

impl Seat {
    /// Its deadline stays where it was.
    fn start_again(&mut self, now: Time) {
        self.call.action.spend(now.since(self.taken_at));
        self.taken_at = now;
    }
}

fn is_read(model: &'static Model, call: &Call) -> bool {
    check(model, &call.action) == Ok(Impact::Reads)
}

impl Desk {
    pub fn new(model: &'static Model, options: Options) -> Self {
        let (engine, seats) = (Engine::new(model, options.link_options()), BTreeMap::new());
        Self { model, options, engine, office: None, service: None, seats, next_id: 1, has_changed: true }
    }

    pub fn has_callers(&self) -> bool {
        self.seats.values().any(|seat| seat.phase != Phase::Kept)
    }

    pub fn is_empty(&self) -> bool {
        self.seats.is_empty()
    }

    pub fn is_at_rest(&self) -> bool {
        if self.service.is_some() { !self.has_callers() } else { self.engine.is_at_rest() }
    }

    pub fn is_closing(&self) -> bool {
        self.office.as_ref().is_some_and(|office| office.mailbox.is_closing())
    }

    pub fn take(&mut self, call: Call, caller: Caller, now: Time) {
        // A call that is written to a service which has gone might have run.
        self.hear_service(Duration::ZERO, now);
        let (id, is_withdrawn) = (self.next_id, caller.interest.is_withdrawn());
        self.next_id += 1;
        self.seats.insert(id, Seat { call, caller, phase: Phase::Awaited, taken_at: now, is_repeated: false });
        if is_withdrawn {
            return self.deliver(id, CallEvent::Done(Err(Error::interrupted())), now);
        }
        self.route(id, now);
    }

    fn route(&mut self, id: CallId, now: Time) {
        let Some(seat) = self.seats.get(&id) else { return };
        self.has_changed = true;
        let Some(service) = &mut self.service else { return self.engine.submit(id, &seat.call, now) };
        // It would only wait its turn, and make the call that follows it late.
        if let Action::Connect = seat.call.action {
            return self.deliver(id, CallEvent::Done(Ok(CallOutput::Nothing)), now);
        }
        if let Err(mistake) = check(self.model, &seat.call.action) {
            return self.deliver(id, CallEvent::Done(Err(mistake)), now);
        }
        if service.forward(id, &seat.call, seat.caller.wants_events || self.options.wants_events()).is_err() {
            let unsent = self.seats.remove(&id);
            self.lose_service(now);
            self.seats.extend(unsent.map(|seat| (id, seat)));
            self.route(id, now);
        }
    }

    /// Looks after the callers. It is called between steps, and often during one. Says whether the options interrupt.
    pub fn attend(&mut self, now: Time) -> bool {
        let (is_interrupted, is_closing) = (self.options.is_interrupted(), self.is_closing());
        let has_left = |seat: &Seat| match seat.phase {
            Phase::Awaited => is_interrupted || seat.caller.interest.is_withdrawn(),
            Phase::Kept => is_interrupted || is_closing,
            Phase::Withdrawn => false,
        };
        while let Some(id) = self.seats.iter().find(|(_, seat)| has_left(seat)).map(|(id, _)| *id) {
            self.withdraw(id, is_closing);
        }
        self.engine.expire(now);
        while let Some(message) = self.next_message() {
            match message {
                Message::Call(call, caller) => self.take(call, caller, now),
                Message::PowerSnapshot(note) => self.engine.adopt(&note, now),
                Message::Poll(demand, interest) => {
                    self.office.iter_mut().for_each(|office| office.polls.push((demand.clone(), interest.clone())))
                }
                Message::Reservation(_) => {}
            }
        }
        if let Some(office) = self.office.as_mut().filter(|_| is_closing) {
            office.relay = None;
            office.polls.clear();
        }
        self.arrange_polls(now);
        self.dispatch(now);
        is_interrupted
    }

    pub fn arrange_polls(&mut self, now: Time) {
        let Some(office) = &mut self.office else { return };
        office.polls.retain(|(_, interest)| !interest.is_withdrawn());
        let wanted = office.polls.iter().fold(PollSet::from(Polling::Nothing), |all, (demand, _)| all.and(demand));
        if wanted != *self.engine.demand() {
            self.service.iter().for_each(|service| drop(service.remote.say(&ToService::Watch(wanted.clone()))));
            self.engine.poll(wanted, now);
            self.has_changed = true;
        }
    }

    fn next_message(&self) -> Option<Message> {
        let room = if self.service.is_some() { ROOM_IN_A_SERVICE } else { ROOM };
        let office = self.office.as_ref()?;
        office.mailbox.take(self.seats.len(), self.seats.len() < room && !office.is_reserved)
    }

    fn withdraw(&mut self, id: CallId, is_closing: bool) {
        let Some(seat) = self.seats.get_mut(&id) else { return };
        let was_kept = std::mem::replace(&mut seat.phase, Phase::Withdrawn) == Phase::Kept;
        match &self.service {
            // It is the service's now.
            Some(_) if was_kept => drop(self.seats.remove(&id)),
            // A service that has gone shows at the next attempt to hear it.
            Some(service) => drop(service.remote.say(&ToService::Withdraw(id))),
            None if was_kept && is_closing => {
                self.engine.cancel(id, &Error::new(ErrorKind::Link, "it was still pending when the line was closed"));
            }
            None => self.engine.cancel(id, &Error::interrupted()),
        }
    }

    pub fn fail_all(&mut self, why: &Error) {
        self.seats.keys().for_each(|id| self.engine.cancel(*id, why));
    }

    /// Passes on the engine's news. A caller hears it only once the state shows it.
    pub fn dispatch(&mut self, now: Time) {
        let news = self.engine.take_events();
        let has_changed = std::mem::take(&mut self.has_changed) || !news.is_empty();
        if let Some(office) = self.office.as_ref().filter(|_| has_changed && self.service.is_none()) {
            office.board.show(self.engine.state());
        }
        news.into_iter().for_each(|(id, news)| self.deliver(id, news, now));
    }

    /// Tells of the traffic: the observer, and the client whose step it is.
    pub fn tell(&mut self, event: impl FnOnce() -> Event, now: Time) {
        let call = self.engine.current_call();
        if self.options.wants_events()
            || call.and_then(|id| self.seats.get(&id)).is_some_and(|seat| seat.caller.wants_events)
        {
            self.deliver(call.unwrap_or_default(), CallEvent::Event(event()), now);
        }
    }

    fn deliver(&mut self, id: CallId, news: CallEvent, now: Time) {
        match (&news, &self.office) {
            (CallEvent::Event(event), _) => self.options.tell(event),
            (CallEvent::Failed(setting, error), Some(office)) => {
                office.board.announce(Notice::Failed { setting, error: error.clone() })
            }
            _ => {}
        }
        let Some(seat) = self.seats.get_mut(&id) else { return };
        let is_last = matches!(news, CallEvent::Done(_));
        match news {
            CallEvent::Event(_) if !seat.caller.wants_events => return,
            CallEvent::Failed(..) => return,
            // It has been cancelled meanwhile, or would be at once.
            CallEvent::Pending if seat.phase == Phase::Withdrawn && self.service.is_none() => return,
            CallEvent::Pending => seat.phase = Phase::Kept,
            _ => {}
        }
        let news = match news {
            CallEvent::Done(Err(error)) if seat.is_repeated && !is_read(self.model, &seat.call) => {
                CallEvent::Done(Err(error.after_sending(true)))
            }
            news => news,
        };
        (seat.caller.hear)(news, self.engine.note(now));
        if is_last {
            self.seats.remove(&id);
        }
    }
}

/// Going through a service.
impl Desk {
    /// From now on the service runs the calls. Says whether it was still there.
    pub fn join(&mut self, remote: Remote, place: &Place, now: Time) -> bool {
        let watch = self.office.as_ref().map(|_| self.engine.demand().clone());
        let Ok(service) = Service::join(remote, self.model, place, self.engine.note(now), watch) else { return false };
        let unfinished =
            self.engine.hand_over(&Error::new(ErrorKind::Link, "a service took the port over; try again"), now);
        self.service = Some(service);
        self.dispatch(now);
        for id in unfinished {
            if let Some(seat) = self.seats.get_mut(&id) {
                seat.start_again(now);
            }
            self.route(id, now);
        }
        true
    }

    /// Takes in all that the service says within `timeout`, or just after.
    pub fn hear_service(&mut self, mut timeout: Duration, now: Time) {
        let is_leaving = self.seats.values().any(|seat| seat.phase == Phase::Withdrawn);
        let patience = if is_leaving { PATIENCE_AFTER_WITHDRAWING } else { PATIENCE };
        while let Some(service) = &mut self.service {
            let message = match service.remote.hear(self.model, std::mem::take(&mut timeout)) {
                Ok(Some(message)) => message,
                Ok(None) if service.remote.silent_for < patience => return,
                _ => return self.lose_service(now),
            };
            match (message, &self.office) {
                (ToClient::CallEvent(id, news, note), _) => {
                    service.note = Some((note, now));
                    let news = service.explain(news);
                    self.deliver(id, news, now);
                }
                (ToClient::State(state), Some(office)) => office.board.show(state),
                (ToClient::Failed(setting, error), Some(office)) => {
                    office.board.announce(Notice::Failed { setting, error });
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
        if let Some((note, heard_at)) = note.filter(|(_, heard_at)| now < *heard_at + SLOW_TO_REPORT) {
            self.engine.adopt(&note, heard_at);
        }
        let state = self.office.as_ref().map(|office| office.board.state()).unwrap_or_default();
        for (setting, value) in
            state.values().iter().filter_map(|(name, value)| Some((self.model.setting(name)?, value)))
        {
            self.engine.recall(setting, value.clone());
        }
        let stopped = Error::new(ErrorKind::Link, "the service that had the port stopped before it answered");
        for id in self.seats.keys().copied().collect::<Vec<_>>() {
            let Some(seat) = self.seats.get_mut(&id) else { continue };
            let is_read = is_read(self.model, &seat.call);
            let error = match seat.phase {
                Phase::Withdrawn => Error::interrupted(),
                Phase::Awaited
                    if (is_read || seat.call.action.names_a_state())
                        && !std::mem::replace(&mut seat.is_repeated, true) =>
                {
                    seat.start_again(now);
                    self.route(id, now);
                    continue;
                }
                Phase::Kept => {
                    let failed = state.pending().iter().map(|(name, _)| CallEvent::Failed(name, stopped.clone()));
                    failed.for_each(|news| self.deliver(id, news, now));
                    stopped.clone()
                }
                Phase::Awaited => stopped.clone(),
            };
            self.deliver(id, CallEvent::Done(Err(error.after_sending(!is_read))), now);
        }
    }
}
