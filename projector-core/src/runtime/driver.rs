//! The loop that every client runs: ask the engine, perform its step on the port, and tell it what was heard.

use super::dispatcher::{Dispatcher, OwnerContext};
use super::interruptible_port::{InterruptiblePort, block_on};
use super::ipc_server::Server;
use super::mailbox::Mailbox;
use super::options::Options;
use super::port_record::PortRecord;
use super::state_publisher::StatePublisher;
use super::ticket::{CancelToken, Ticket};
use crate::engine::{Action, Call, CallEvent, CallOutput, NextStep, Polling};
use crate::exchange::{self, Expectation, LineState, LinkOptions, Response, Step};
use crate::ipc::ServiceConnection;
use crate::link::{Endpoint, Port};
use crate::time::Time;
use crate::timing::{ATTACHED_LINK_SLICE, INTERRUPT_POLL, SERVICE_CHECK_INTERVAL, SERVICE_SOCKET_SLICE};
use crate::{Model, Result};
use std::sync::Arc;

pub(crate) struct Driver {
    dispatcher: Dispatcher,
    line: LineState,
    port: Port,
    record: PortRecord,
    checked_at: Time,
    /// Of whoever has reserved the line.
    reserver: Option<CancelToken>,
}

impl Driver {
    pub fn new(port: Port, model: &'static Model, options: Options) -> Self {
        let (dispatcher, line, checked_at) =
            (Dispatcher::new(model, options), LineState::new(model, port.now()), port.now());
        Self { dispatcher, line, port, record: PortRecord::default(), checked_at, reserver: None }
    }

    pub fn set_options(&mut self, options: Options) {
        self.dispatcher.options = options;
    }

    pub fn has_service(&self) -> bool {
        self.dispatcher.service.is_some()
    }

    pub fn link_options(&self) -> LinkOptions {
        self.dispatcher.options.link_options()
    }

    /// Runs one call to its end.
    pub fn call(&mut self, action: Action) -> Result<CallOutput> {
        let (ticket, mut caller) =
            Ticket::of_call(|event| if let CallEvent::Done(result) = event { Some(result) } else { None });
        caller.cancel_token = self.reserver.clone().unwrap_or(caller.cancel_token);
        self.check_for_service();
        self.dispatcher.take(Call::new(action, self.link_options()), caller, self.port.now());
        loop {
            self.take_turn();
            if let Some(result) = ticket.take() {
                return result;
            }
        }
    }

    /// One step, or a short rest.
    pub fn take_turn(&mut self) {
        self.dispatcher.service_callers(self.port.now());
        if self.dispatcher.service.is_some() {
            return self.wait_for_service();
        }
        let turn = self.dispatcher.engine.next_step(self.port.now());
        self.dispatcher.dispatch(self.port.now());
        match turn {
            NextStep::Perform(step, link_options, expectation) => self.perform(&step, link_options, expectation),
            NextStep::Idle(until) => self.rest(until),
        }
    }

    fn exchange(&mut self, step: &Step, link_options: LinkOptions, expectation: Expectation) -> Result<Response> {
        let mut port =
            InterruptiblePort { port: &mut self.port, dispatcher: &mut self.dispatcher, timeout: link_options.timeout };
        block_on(exchange::perform(&mut self.line, &mut port, step, link_options, expectation))
    }

    fn perform(&mut self, step: &Step, link_options: LinkOptions, expectation: Expectation) {
        let is_poll = self.dispatcher.engine.current_call().is_none();
        self.port.close_if_dead();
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
        self.dispatcher.engine.handle_response(&heard, self.line.last_sent(), self.port.now());
        // A unit that is silent in standby leaves every poll unanswered, for days.
        self.remember(!is_poll);
        self.dispatcher.has_changed = true;
        self.dispatcher.dispatch(self.port.now());
    }

    /// Finds a service, or else opens the port. Either way the engine's step is taken back.
    fn open(&mut self, link_options: LinkOptions) -> Result<()> {
        if self.find_service(link_options)? {
            return Ok(());
        }
        match self.exchange(&Step::Connect, link_options, Expectation::Nothing) {
            Ok(_) => {}
            // A service that was starting may have taken the port first.
            Err(busy) if busy.is_busy() && self.find_service(link_options)? => return Ok(()),
            Err(busy) if busy.is_busy() => {
                let mut port = InterruptiblePort {
                    port: &mut self.port,
                    dispatcher: &mut self.dispatcher,
                    timeout: link_options.timeout,
                };
                return Err(port
                    .waiting(|port, wait| ServiceConnection::explain_busy(port.endpoint(wait).ok()??, wait))
                    .unwrap_or(busy));
            }
            Err(error) => return Err(error),
        }
        self.dispatcher.engine.retract_step();
        if let Some(record_files) = self.port.record_files() {
            self.record.recall(
                record_files,
                &mut self.dispatcher.engine,
                &mut self.line,
                link_options.timeout,
                self.port.now(),
            );
        }
        Ok(())
    }

    fn remember(&mut self, with_outstanding: bool) {
        let Some(record_files) = self.port.record_files() else { return };
        self.record.keep(
            record_files,
            &self.dispatcher.engine,
            with_outstanding.then_some(&self.line),
            self.port.now(),
        );
        if self.dispatcher.engine.polls().polling != Polling::Nothing {
            self.record.keep_settings(record_files, &mut self.dispatcher.engine, self.dispatcher.model);
        }
    }

    fn rest(&mut self, until: Time) {
        let is_on_own_time = self.dispatcher.owner.is_some() && self.reserver.is_none();
        let is_awaited = if is_on_own_time {
            self.is_free_for_reservation() || self.has_closed()
        } else {
            !self.dispatcher.has_callers()
        };
        if is_awaited {
            return;
        }
        // An attached link keeps the time, so it has to be the one that waits.
        let waits_on_link = !is_on_own_time || (!self.port.can_reopen() && until < Time::NEVER);
        if waits_on_link {
            let (link_options, slice) =
                (self.link_options(), if is_on_own_time { ATTACHED_LINK_SLICE } else { SERVICE_CHECK_INTERVAL });
            let until = until.min(self.port.now() + slice);
            let mut port = InterruptiblePort {
                port: &mut self.port,
                dispatcher: &mut self.dispatcher,
                timeout: link_options.timeout,
            };
            match block_on(exchange::listen(&mut self.line, &mut port, until, link_options)) {
                Err(error) if error.is_permanent() => self.dispatcher.fail_all(&error),
                Ok(()) => return,
                Err(_) => {}
            }
        }
        if let Some(owner) = self.dispatcher.owner.as_ref().filter(|_| is_on_own_time) {
            // A caller that leaves does not say so.
            let slice = if self.dispatcher.has_callers() { INTERRUPT_POLL } else { SERVICE_CHECK_INTERVAL };
            owner.mailbox.wait(until.since(self.port.now()).min(slice));
        }
    }
}

/// Meeting a service, or being one.
impl Driver {
    /// Says whether a service now runs the calls.
    fn find_service(&mut self, link_options: LinkOptions) -> Result<bool> {
        if !self.port.can_be_shared() {
            return Ok(false);
        }
        self.checked_at = self.port.now();
        let mut port =
            InterruptiblePort { port: &mut self.port, dispatcher: &mut self.dispatcher, timeout: link_options.timeout };
        let endpoint = port.waiting(|port, wait| port.endpoint(wait).map(Option::<&Endpoint>::cloned))?;
        let server = port.dispatcher.owner.as_mut().and_then(|owner| owner.server.as_mut());
        // A service that may not open the port would keep its name from one that may.
        if server.is_some_and(|server| server.follow(endpoint.as_ref().filter(|_| !port.port.is_forbidden()))) {
            return Ok(false);
        }
        let Some(endpoint) = endpoint else { return Ok(false) };
        let Some(remote) = port.waiting(|_, wait| ServiceConnection::find(&endpoint, wait))? else { return Ok(false) };
        Ok(self.hand_over(remote, &endpoint))
    }

    /// Says whether the service was still there to take the port, and what is known of the power.
    pub(super) fn hand_over(&mut self, remote: ServiceConnection, endpoint: &Endpoint) -> bool {
        self.dispatcher.engine.retract_step();
        let has_joined = self.dispatcher.join(remote, endpoint, self.port.now());
        if has_joined {
            self.port.close();
            self.record = PortRecord::default();
        }
        has_joined
    }

    /// Between calls: hands an open port over to a service that has started, or keeps our own name up to date.
    pub fn check_for_service(&mut self) {
        let serves = self.dispatcher.owner.as_ref().is_some_and(|owner| owner.server.is_some());
        let is_due = self.port.now() >= self.checked_at + SERVICE_CHECK_INTERVAL && self.dispatcher.service.is_none();
        if is_due && (serves || (self.port.is_open() && self.dispatcher.is_at_rest())) {
            // Whatever is wrong shows when the port is next opened.
            let has_joined = self.find_service(self.link_options()) == Ok(true);
            if let Some(server) = self.dispatcher.owner.as_mut().and_then(|owner| owner.server.as_mut()) {
                server.warn_if_nameless(self.port.name(), self.port.is_open() && !has_joined);
            }
        }
    }

    fn wait_for_service(&mut self) {
        let now = self.port.now();
        match self.dispatcher.owner.as_ref().filter(|_| self.reserver.is_none()) {
            None if self.dispatcher.has_callers() => self.dispatcher.receive_from_service(INTERRUPT_POLL, now),
            None => {}
            Some(owner) => {
                if !(self.dispatcher.has_callers() || self.is_free_for_reservation() || self.has_closed()) {
                    owner.mailbox.wait(INTERRUPT_POLL);
                    let waited = self.port.now().since(now).min(INTERRUPT_POLL);
                    self.dispatcher.service.iter_mut().for_each(|service| service.remote.silent_for += waited);
                }
                self.dispatcher.receive_from_service(SERVICE_SOCKET_SLICE, now);
            }
        }
    }

    /// Where a blocking client has a port open that a service could want.
    pub fn idle_endpoint(&self) -> Option<&Endpoint> {
        self.port.open_endpoint().filter(|_| self.dispatcher.owner.is_none())
    }
}

/// What an owner's thread does besides taking turns.
impl Driver {
    /// If it is shared, it has the port's name before this returns, so that a client which starts next finds it.
    pub fn become_owner(
        &mut self,
        mailbox: Arc<Mailbox>,
        publisher: Arc<StatePublisher>,
        polling: Polling,
        is_shared: bool,
    ) {
        let server = (is_shared && self.port.can_be_shared())
            .then(|| Server::new(self.dispatcher.model, self.link_options(), mailbox.clone(), publisher.clone()));
        let polls = vec![(polling.into(), CancelToken::default())];
        self.dispatcher.owner =
            Some(OwnerContext { mailbox, publisher: publisher.clone(), server, polls, is_reserved: false });
        self.dispatcher.arrange_polls(self.port.now());
        publisher.publish(self.dispatcher.engine.state());
        if is_shared {
            self.checked_at = self.port.now() - SERVICE_CHECK_INTERVAL;
            self.check_for_service();
        }
    }

    pub fn is_free_for_reservation(&self) -> bool {
        self.dispatcher.owner.as_ref().is_some_and(|owner| owner.mailbox.has_reservation_next())
            && self.dispatcher.is_at_rest()
    }

    /// Keeps the line for the calls of this caller, or frees it again.
    pub fn reserve(&mut self, reserver: Option<CancelToken>) {
        self.dispatcher.engine.reserve_from(reserver.as_ref().map(|_| self.dispatcher.next_id));
        self.dispatcher.owner.iter_mut().for_each(|owner| owner.is_reserved = reserver.is_some());
        self.reserver = reserver;
    }

    pub fn has_closed(&self) -> bool {
        self.dispatcher.owner.as_ref().is_some_and(|owner| owner.mailbox.is_closing_and_empty())
            && self.dispatcher.is_empty()
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.port.close_if_dead();
        if !self.port.is_open() {
            return;
        }
        self.remember(true);
        // An echo left on the line would be the first thing that the next run sees.
        let now = self.port.now();
        if let Some(until) = self
            .line
            .echo_due()
            .filter(|_| self.dispatcher.engine.power_snapshot().hold_until.is_none_or(|end| end <= now))
        {
            let _ = self.port.receive(&mut [0], until.since(now));
        }
    }
}
