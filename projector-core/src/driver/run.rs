//! The loop that every client runs: ask the engine, perform its step on the port, and tell it what was heard.

use super::attended::{Attended, block_on};
use super::board::Board;
use super::desk::{Desk, Office};
use super::mailbox::Mailbox;
use super::memory::Memory;
use super::options::Options;
use super::relay::Relay;
use super::ticket::{Interest, Ticket};
use crate::engine::{Action, Call, CallEvent, CallOutput, NextStep, Polling};
use crate::exchange::{self, Expectation, Line, LinkOptions, Response, Step};
use crate::link::{INTERRUPT_POLL, Place, Port};
use crate::sharing::Remote;
use crate::time::Time;
use crate::{Model, Result};
use std::sync::Arc;
use std::time::Duration;

/// A driver that has the port looks this often for a service to hand it over to.
pub(super) const LOOK_EVERY: Duration = Duration::from_secs(1);
/// An owner cannot wait for its mailbox and for a link or a socket at once, so it takes turns.
const ATTACHED_SLICE: Duration = Duration::from_millis(20);
const SERVICE_SLICE: Duration = Duration::from_millis(5);

pub(crate) struct Driver {
    desk: Desk,
    line: Line,
    port: Port,
    memory: Memory,
    looked_at: Time,
    /// Of whoever has reserved the line.
    reserver: Option<Interest>,
}

impl Driver {
    pub fn new(port: Port, model: &'static Model, options: Options) -> Self {
        let (desk, line, looked_at) = (Desk::new(model, options), Line::new(model, port.now()), port.now());
        Self { desk, line, port, memory: Memory::default(), looked_at, reserver: None }
    }

    pub fn set_options(&mut self, options: Options) {
        self.desk.options = options;
    }

    pub fn has_service(&self) -> bool {
        self.desk.service.is_some()
    }

    pub fn link_options(&self) -> LinkOptions {
        self.desk.options.link_options()
    }

    /// Runs one call to its end.
    pub fn call(&mut self, action: Action) -> Result<CallOutput> {
        let (ticket, mut caller) =
            Ticket::of_call(|news| if let CallEvent::Done(result) = news { Some(result) } else { None });
        caller.interest = self.reserver.clone().unwrap_or(caller.interest);
        self.look_around();
        self.desk.take(Call { action, link_options: self.link_options(), is_request: false }, caller, self.port.now());
        loop {
            self.take_turn();
            if let Some(result) = ticket.take() {
                return result;
            }
        }
    }

    /// One step, or a short rest.
    pub fn take_turn(&mut self) {
        self.desk.attend(self.port.now());
        if self.desk.service.is_some() {
            return self.wait_for_service();
        }
        let turn = self.desk.engine.next_step(self.port.now());
        self.desk.dispatch(self.port.now());
        match turn {
            NextStep::Perform(step, link_options, expectation) => self.perform(&step, link_options, expectation),
            NextStep::Idle(until) => self.rest(until),
        }
    }

    fn exchange(&mut self, step: &Step, link_options: LinkOptions, expectation: Expectation) -> Result<Response> {
        let mut port = Attended { port: &mut self.port, desk: &mut self.desk, timeout: link_options.timeout };
        block_on(exchange::perform(&mut self.line, &mut port, step, link_options, expectation))
    }

    fn perform(&mut self, step: &Step, link_options: LinkOptions, expectation: Expectation) {
        let is_poll = self.desk.engine.current_call().is_none();
        self.port.close_if_spent();
        let heard = if self.port.is_open() {
            // A power-on is noted first, in case this process does not live to see its answer.
            self.remember(false);
            self.exchange(step, link_options, expectation)
        } else {
            match self.open(link_options) {
                // The engine chooses again, in the light of the note that an earlier run has left.
                Ok(()) => return,
                Err(error) => Err(error),
            }
        };
        self.desk.engine.handle_response(&heard, self.line.last_sent(), self.port.now());
        // A unit that is silent in standby leaves every poll unanswered, for days.
        self.remember(!is_poll);
        self.desk.has_changed = true;
        self.desk.dispatch(self.port.now());
    }

    /// Finds a service, or else opens the port. Either way the engine's step is taken back.
    fn open(&mut self, link_options: LinkOptions) -> Result<()> {
        if self.meet_service(link_options)? {
            return Ok(());
        }
        match self.exchange(&Step::Connect, link_options, Expectation::Nothing) {
            Ok(_) => {}
            // A service that was starting may have taken the port first.
            Err(busy) if busy.is_busy() && self.meet_service(link_options)? => return Ok(()),
            Err(busy) if busy.is_busy() => {
                let mut port = Attended { port: &mut self.port, desk: &mut self.desk, timeout: link_options.timeout };
                return Err(port
                    .waiting(|port, wait| Remote::explain_busy(port.place(wait).ok()??, wait))
                    .unwrap_or(busy));
            }
            Err(error) => return Err(error),
        }
        self.desk.engine.retract();
        if let Some(memo) = self.port.memo() {
            self.memory.recall(memo, &mut self.desk.engine, &mut self.line, link_options.timeout, self.port.now());
        }
        Ok(())
    }

    fn remember(&mut self, with_owed: bool) {
        let Some(memo) = self.port.memo() else { return };
        self.memory.keep(memo, &self.desk.engine, with_owed.then_some(&self.line), self.port.now());
        if self.desk.engine.demand().polling != Polling::Nothing {
            self.memory.keep_settings(memo, &mut self.desk.engine, self.desk.model);
        }
    }

    fn rest(&mut self, until: Time) {
        let is_on_own_time = self.desk.office.is_some() && self.reserver.is_none();
        let is_awaited =
            if is_on_own_time { self.is_free_for_reservation() || self.has_closed() } else { !self.desk.has_callers() };
        if is_awaited {
            return;
        }
        // An attached link keeps the time, so it has to be the one that waits.
        let waits_on_link = !is_on_own_time || (!self.port.can_reopen() && until < Time::NEVER);
        if waits_on_link {
            let (link_options, slice) = (self.link_options(), if is_on_own_time { ATTACHED_SLICE } else { LOOK_EVERY });
            let until = until.min(self.port.now() + slice);
            let mut port = Attended { port: &mut self.port, desk: &mut self.desk, timeout: link_options.timeout };
            match block_on(exchange::listen(&mut self.line, &mut port, until, link_options)) {
                Err(error) if error.is_final() => self.desk.fail_all(&error),
                Ok(()) => return,
                Err(_) => {}
            }
        }
        if let Some(office) = self.desk.office.as_ref().filter(|_| is_on_own_time) {
            // A caller that leaves does not say so.
            let slice = if self.desk.has_callers() { INTERRUPT_POLL } else { LOOK_EVERY };
            office.mailbox.wait(until.since(self.port.now()).min(slice));
        }
    }
}

/// Meeting a service, or being one.
impl Driver {
    /// Says whether a service now runs the calls.
    fn meet_service(&mut self, link_options: LinkOptions) -> Result<bool> {
        if !self.port.can_be_shared() {
            return Ok(false);
        }
        self.looked_at = self.port.now();
        let mut port = Attended { port: &mut self.port, desk: &mut self.desk, timeout: link_options.timeout };
        let place = port.waiting(|port, wait| port.place(wait).map(Option::<&Place>::cloned))?;
        let relay = port.desk.office.as_mut().and_then(|office| office.relay.as_mut());
        // A service that may not open the port would keep its name from one that may.
        if relay.is_some_and(|relay| relay.follow(place.as_ref().filter(|_| !port.port.is_forbidden()))) {
            return Ok(false);
        }
        let Some(place) = place else { return Ok(false) };
        let Some(remote) = port.waiting(|_, wait| Remote::find(&place, wait))? else { return Ok(false) };
        Ok(self.hand_over(remote, &place))
    }

    /// Says whether the service was still there to take the port, and what is known of the power.
    pub(super) fn hand_over(&mut self, remote: Remote, place: &Place) -> bool {
        self.desk.engine.retract();
        let has_joined = self.desk.join(remote, place, self.port.now());
        if has_joined {
            self.port.close();
            self.memory = Memory::default();
        }
        has_joined
    }

    /// Between calls: hands an open port over to a service that has started, or keeps our own name up to date.
    pub fn look_around(&mut self) {
        let serves = self.desk.office.as_ref().is_some_and(|office| office.relay.is_some());
        let is_due = self.port.now() >= self.looked_at + LOOK_EVERY && self.desk.service.is_none();
        if is_due && (serves || (self.port.is_open() && self.desk.is_at_rest())) {
            // Whatever is wrong shows when the port is next opened.
            let has_joined = self.meet_service(self.link_options()) == Ok(true);
            if let Some(relay) = self.desk.office.as_mut().and_then(|office| office.relay.as_mut()) {
                relay.warn_if_nameless(self.port.name(), self.port.is_open() && !has_joined);
            }
        }
    }

    fn wait_for_service(&mut self) {
        let now = self.port.now();
        match self.desk.office.as_ref().filter(|_| self.reserver.is_none()) {
            None if self.desk.has_callers() => self.desk.hear_service(INTERRUPT_POLL, now),
            None => {}
            Some(office) => {
                if !(self.desk.has_callers() || self.is_free_for_reservation() || self.has_closed()) {
                    office.mailbox.wait(INTERRUPT_POLL);
                    let waited = self.port.now().since(now).min(INTERRUPT_POLL);
                    self.desk.service.iter_mut().for_each(|service| service.remote.silent_for += waited);
                }
                self.desk.hear_service(SERVICE_SLICE, now);
            }
        }
    }

    /// Where a blocking client has a port open that a service could want.
    pub fn idle_place(&self) -> Option<&Place> {
        self.port.open_place().filter(|_| self.desk.office.is_none())
    }
}

/// What an owner's thread does besides taking turns.
impl Driver {
    /// If it is shared, it has the port's name before this returns, so that a client which starts next finds it.
    pub fn open_office(&mut self, mailbox: Arc<Mailbox>, board: Arc<Board>, polling: Polling, is_shared: bool) {
        let relay = (is_shared && self.port.can_be_shared())
            .then(|| Relay::new(self.desk.model, self.link_options(), mailbox.clone(), board.clone()));
        if polling != Polling::Nothing {
            self.desk.engine.open_to_all();
        }
        let polls = vec![(polling.into(), Interest::default())];
        self.desk.office = Some(Office { mailbox, board: board.clone(), relay, polls, is_reserved: false });
        self.desk.arrange_polls(self.port.now());
        board.show(self.desk.engine.state());
        if is_shared {
            self.looked_at = Time::LONG_AGO;
            self.look_around();
        }
    }

    pub fn is_free_for_reservation(&self) -> bool {
        self.desk.office.as_ref().is_some_and(|office| office.mailbox.has_reservation_next()) && self.desk.is_at_rest()
    }

    /// Keeps the line for the calls of this caller, or frees it again.
    pub fn reserve(&mut self, reserver: Option<Interest>) {
        self.desk.engine.reserve_from(reserver.as_ref().map(|_| self.desk.next_id));
        self.desk.office.iter_mut().for_each(|office| office.is_reserved = reserver.is_some());
        self.reserver = reserver;
    }

    pub fn has_closed(&self) -> bool {
        self.desk.office.as_ref().is_some_and(|office| office.mailbox.is_closing_and_empty()) && self.desk.is_empty()
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.port.close_if_spent();
        if !self.port.is_open() {
            return;
        }
        self.remember(true);
        // An echo left on the line would be the first thing that the next run sees.
        let now = self.port.now();
        if let Some(until) = self.line.echo_due().filter(|_| self.desk.engine.note(now).hold.is_zero()) {
            let _ = self.port.receive(&mut [0], until.since(now));
        }
    }
}
