//! The loop that every client runs. It uses a service if one has the port, and otherwise the port itself.

use super::backend::Backend;
use super::cancel_token::CancelToken;
use super::dispatcher::Dispatcher;
use super::ipc_server::Server;
use super::ipc_session::SharedOwner;
use super::local_backend::LocalBackend;
use super::mailbox::Mailbox;
use super::options::Options;
use super::owner_context::OwnerContext;
use super::record_keeper::recorded_wait;
use super::remote_backend::RemoteBackend;
use super::state_publisher::StatePublisher;
use super::ticket::Ticket;
use crate::engine::{Action, Call, CallEvent, CallOutput, Engine, NextStep, Polling};
use crate::exchange::{Expectation, LinkOptions, Step};
use crate::ipc::ServiceConnection;
use crate::link::{Port, Turn, Waiter};
use crate::time::Time;
use crate::timing::{
    ATTACHED_LINK_SLICE, CONTENTION_CHECK_INTERVAL, IDLE_RELEASE, INTERRUPT_POLL, MIN_TURN, SERVICE_CHECK_INTERVAL,
    SERVICE_SOCKET_SLICE,
};
use crate::{Error, ErrorKind, Model, Result};
use log::debug;
use std::sync::Arc;
use std::time::Duration;

pub(crate) struct Driver {
    dispatcher: Dispatcher,
    local: LocalBackend,
    /// While there is one, it runs the calls, and the local backend is idle.
    remote: Option<RemoteBackend>,
    service_checked_at: Time,
}

fn active<'a>(local: &'a mut LocalBackend, remote: &'a mut Option<RemoteBackend>) -> &'a mut dyn Backend {
    match remote {
        Some(remote) => remote,
        None => &mut local.engine,
    }
}

impl Driver {
    pub fn new(port: Port, model: &'static Model, options: Options) -> Self {
        let service_checked_at = port.now();
        let local = LocalBackend::new(port, model, options.link_options());
        Self { dispatcher: Dispatcher::new(model, options), local, remote: None, service_checked_at }
    }

    pub fn link_options(&self) -> LinkOptions {
        self.dispatcher.options.link_options()
    }

    pub fn is_owner(&self) -> bool {
        self.dispatcher.owner.is_some()
    }

    /// `None` unless it has a port that other processes could want.
    pub fn turn(&self) -> Option<Turn> {
        self.local.port.turn()
    }

    pub fn other_reader(&mut self) -> Option<String> {
        self.local.port.other_reader()
    }

    fn now(&self) -> Time {
        self.local.port.now()
    }

    fn has_callers(&self) -> bool {
        match &self.remote {
            Some(remote) => self.dispatcher.has_callers(remote),
            None => self.dispatcher.has_callers(&self.local.engine),
        }
    }

    /// Runs one call to its end, on this thread.
    pub fn call(&mut self, action: Action) -> Result<CallOutput> {
        let (ticket, mut caller) = Ticket::of_call(CallEvent::into_result);
        if let Some(reserved_by) = self.dispatcher.owner.as_ref().and_then(|owner| owner.reserved_by.clone()) {
            caller.cancel_token = reserved_by;
        }
        self.share_port();
        let (call, now) = (Call::new(action, self.link_options()), self.now());
        self.dispatcher.accept(call, caller, active(&mut self.local, &mut self.remote), now);
        loop {
            self.take_turn();
            if let Some(result) = ticket.try_take() {
                return result;
            }
            self.share_port();
        }
    }

    /// Performs one step, or waits for a short time.
    pub fn take_turn(&mut self) {
        let now = self.now();
        self.dispatcher.attend_to_callers(active(&mut self.local, &mut self.remote), now);
        if self.remote.is_some() {
            return self.wait_for_service();
        }
        let next = self.local.engine.next_step(self.now());
        self.deliver_updates();
        match next {
            NextStep::Perform(step, options, expectation) => self.perform(&step, options, expectation),
            NextStep::Idle(until) => self.idle(until),
        }
    }

    fn deliver_updates(&mut self) {
        let now = self.now();
        self.dispatcher.deliver_updates(active(&mut self.local, &mut self.remote), now);
    }

    fn perform(&mut self, step: &Step, options: LinkOptions, expectation: Expectation) {
        self.local.port.close_if_dead();
        if self.local.is_ready(&self.dispatcher) {
            self.local.perform(&mut self.dispatcher, step, options, expectation);
        } else if let Err(error) = self.connect(options) {
            self.local.finish_step(&mut self.dispatcher, &Err(error));
        }
        self.deliver_updates();
    }

    /// Finds a service, or else opens the port. Either way the engine's step is retracted.
    fn connect(&mut self, options: LinkOptions) -> Result<()> {
        if !self.local.port.is_open() && self.find_service(options)? {
            return Ok(());
        }
        let busy = match self.local.open(&mut self.dispatcher, options) {
            Err(busy) if busy.is_busy() => busy,
            other => return other,
        };
        // A service that was starting may have taken the port first.
        if self.find_service(options)? {
            return Ok(());
        }
        let Some(endpoint) = self.local.with_waiter(&mut self.dispatcher, options, Port::endpoint)? else {
            return Err(busy);
        };
        // The process that has the port may only be waiting for the unit, as this one would have to.
        if recorded_wait(&endpoint).is_some_and(|end| self.now() < end + options.timeout) {
            self.local.engine.retract_step();
            return Ok(());
        }
        let explain = |_: &mut Port, waiter: Waiter| ServiceConnection::explain_busy(&endpoint, waiter);
        let explanation = self.local.with_waiter(&mut self.dispatcher, options, explain);
        Err(explanation.unwrap_or(busy))
    }

    /// The mailbox, if this is an owner's loop and not a caller that has reserved the line.
    fn mailbox_to_wait_on(&self) -> Option<Arc<Mailbox>> {
        let owner = self.dispatcher.owner.as_ref().filter(|owner| owner.reserved_by.is_none())?;
        Some(owner.mailbox.clone())
    }

    /// Whether an owner's loop has something to do that no message will wake it for.
    fn has_other_work(&self) -> bool {
        let has_run_dry = self.dispatcher.has_backlog() && self.dispatcher.has_nothing_in_flight();
        let must_release = self.dispatcher.is_release_wanted && self.turn().is_some() && self.dispatcher.is_empty();
        has_run_dry || must_release || self.can_grant_reservation() || self.has_closed()
    }

    fn idle(&mut self, until: Time) {
        let Some(mailbox) = self.mailbox_to_wait_on() else {
            if self.has_callers() {
                self.listen(until, INTERRUPT_POLL);
            }
            return;
        };
        if self.has_other_work() {
            return;
        }
        // An attached link keeps the time, so it has to be the one that waits. Between calls it is left to its caller.
        let has_work = !self.dispatcher.is_empty() || !self.local.engine.polls().is_empty();
        let is_on_link_time = !self.local.port.can_reopen() && has_work && until < Time::NEVER;
        if is_on_link_time && (self.listen(until, ATTACHED_LINK_SLICE) || self.has_other_work()) {
            return;
        }
        // Neither a caller that cancels nor a process that wants the port wakes this thread.
        let may_have_to_release = self.turn().is_some() && !self.dispatcher.is_service();
        let slice = if self.has_callers() || may_have_to_release { INTERRUPT_POLL } else { SERVICE_CHECK_INTERVAL };
        mailbox.wait(until.since(self.now()).min(slice));
    }

    /// Waits on the port, and says whether that worked.
    fn listen(&mut self, until: Time, at_most: Duration) -> bool {
        let until = until.min(self.now() + at_most);
        let listened = self.local.listen(&mut self.dispatcher, until);
        if let Err(error) = &listened
            && error.is_permanent()
        {
            self.dispatcher.cancel_all(error, &mut self.local.engine);
        }
        listened.is_ok()
    }
}

/// Sharing the port with other processes.
impl Driver {
    /// Says whether a service now runs the calls. An owner that shares its port becomes that service if there is none.
    fn find_service(&mut self, options: LinkOptions) -> Result<bool> {
        if !self.local.port.can_be_shared() {
            return Ok(false);
        }
        self.service_checked_at = self.now();
        let endpoint = self.local.with_waiter(&mut self.dispatcher, options, Port::endpoint)?;
        if let Some(server) = self.dispatcher.owner.as_mut().and_then(|owner| owner.server.as_mut()) {
            // A service that may not open the port would keep its name from one that may.
            let usable = if self.local.port.is_forbidden() { None } else { endpoint.as_ref() };
            if server.listen_on(usable) {
                return Ok(false);
            }
        }
        let Some(endpoint) = endpoint else { return Ok(false) };
        let found = self
            .local
            .with_waiter(&mut self.dispatcher, options, |_, waiter| ServiceConnection::find(&endpoint, waiter))?;
        Ok(found.is_some_and(|connection| self.hand_over(connection)))
    }

    /// Gives the port and the calls to a service. Says whether the service was still there.
    fn hand_over(&mut self, connection: ServiceConnection) -> bool {
        self.local.engine.retract_step();
        self.deliver_updates();
        let mut remote = RemoteBackend::new(connection, self.dispatcher.model);
        // The service must have the record before it can have the port.
        if let Some(record) = self.dispatcher.records.final_record(&self.local.engine, &self.local.line, self.now()) {
            remote.send_record(record);
        }
        if remote.is_lost() {
            return false;
        }
        let had_port = self.turn().is_some();
        self.local.release(&mut self.dispatcher);
        let new_engine = Engine::new(self.dispatcher.model, self.link_options());
        let engine = std::mem::replace(&mut self.local.engine, new_engine);
        let why = Error::new(ErrorKind::Link, "a service took the port over before this had ended");
        self.dispatcher.transfer(&engine, had_port, self.remote.insert(remote), &why, self.local.port.now());
        true
    }

    /// Between steps: hands over to a service that has started, or frees the port while no call needs it.
    pub fn share_port(&mut self) {
        if self.remote.is_some() {
            return;
        }
        self.local.port.close_if_forked();
        if self.dispatcher.is_service() {
            return self.keep_serving();
        }
        let Some(turn) = self.turn() else { return };
        let (now, is_wanted) = (self.now(), self.local.port.is_wanted());
        let interval = if is_wanted { CONTENTION_CHECK_INTERVAL } else { SERVICE_CHECK_INTERVAL };
        if now >= self.service_checked_at + interval
            && self.dispatcher.can_hand_over(&self.local.engine)
            // Whatever is wrong shows when the port is next opened.
            && self.find_service(self.link_options()) == Ok(true)
        {
            return;
        }
        let is_reserved = self.dispatcher.owner.as_ref().is_some_and(|owner| owner.reserved_by.is_some());
        if !self.dispatcher.is_between_calls() || is_reserved {
            return;
        }
        if std::mem::take(&mut self.dispatcher.is_release_wanted) {
            return self.local.release(&mut self.dispatcher);
        }
        // A process of another user would not learn of the hold.
        if self.local.engine.active_hold(now).is_some() {
            return;
        }
        let is_polling = !self.local.engine.polls().is_empty();
        let is_idle = !is_polling && self.dispatcher.is_empty() && now >= self.local.last_step_at + IDLE_RELEASE;
        if is_idle || (is_wanted && now >= turn.began + MIN_TURN) {
            self.local.release(&mut self.dispatcher);
        }
    }

    /// Keeps a service's socket under the name of the device to which its port leads now.
    fn keep_serving(&mut self) {
        if self.now() < self.service_checked_at + SERVICE_CHECK_INTERVAL {
            return;
        }
        // Whatever is wrong shows when the port is next opened.
        let _ = self.find_service(self.link_options());
        if let Some(server) = self.dispatcher.owner.as_mut().and_then(|owner| owner.server.as_mut()) {
            server.warn_if_not_listening(self.local.port.name(), self.local.port.is_open());
        }
    }

    /// One thread cannot wait for the mailbox and for the socket at once, so an owner waits for the likelier of the two.
    fn wait_for_service(&mut self) {
        let (began, has_callers, mailbox) = (self.now(), self.has_callers(), self.mailbox_to_wait_on());
        let has_other_work = self.has_other_work();
        let Some(remote) = &mut self.remote else { return };
        let timeout = match mailbox {
            _ if remote.is_lost() => Duration::ZERO,
            None if has_callers => INTERRUPT_POLL,
            Some(_) if has_callers => SERVICE_SOCKET_SLICE,
            Some(mailbox) if !has_other_work => {
                mailbox.wait(INTERRUPT_POLL);
                remote.add_silence(self.local.port.now().since(began).min(INTERRUPT_POLL));
                Duration::ZERO
            }
            _ => Duration::ZERO,
        };
        remote.receive(timeout);
        self.deliver_updates();
        if let Some(lost) = self.remote.take_if(|remote| remote.is_lost()) {
            self.take_back_port(lost);
        }
    }

    fn take_back_port(&mut self, mut lost: RemoteBackend) {
        debug!("the service has gone, so the port is used directly");
        let (now, engine) = (self.local.port.now(), &mut self.local.engine);
        if let Some(record) = lost.take_record() {
            engine.merge(&record.device.snapshot(self.dispatcher.model), now);
            self.dispatcher.records.receive(record);
        }
        if let Some(owner) = &self.dispatcher.owner {
            for (name, value) in owner.publisher.state().values() {
                if let Some(setting) = self.dispatcher.model.setting(name) {
                    engine.restore_value(setting, value.clone());
                }
            }
        }
        let why = Error::new(ErrorKind::Link, "the service that had the port stopped before it answered");
        self.dispatcher.transfer(&lost, true, engine, &why, now);
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.local.release(&mut self.dispatcher);
    }
}

/// What an owner's thread does besides taking turns.
impl Driver {
    /// If it is shared, it is listening before this returns, so that a client which starts next finds it.
    pub fn become_owner(
        &mut self,
        mailbox: Arc<Mailbox>,
        publisher: Arc<StatePublisher>,
        polling: Polling,
        is_shared: bool,
    ) {
        let mut server = None;
        if is_shared && self.local.port.can_be_shared() {
            let records = self.dispatcher.records.broadcast.insert(Arc::default()).clone();
            server = Some(Server::new(SharedOwner {
                model: self.dispatcher.model,
                link_options: self.link_options(),
                mailbox: mailbox.clone(),
                publisher: publisher.clone(),
                records,
            }));
            self.service_checked_at = self.now() - SERVICE_CHECK_INTERVAL;
        }
        self.local.engine.set_polls(&polling.into(), self.now());
        publisher.publish(self.local.engine.state());
        self.dispatcher.owner = Some(OwnerContext::new(mailbox, publisher, server, polling));
        if is_shared {
            self.share_port();
        }
    }

    pub fn can_grant_reservation(&self) -> bool {
        let is_wanted = self.dispatcher.owner.as_ref().is_some_and(|owner| owner.mailbox.has_reservation_next());
        if !is_wanted || self.dispatcher.has_backlog() {
            return false;
        }
        if self.remote.is_some() { !self.has_callers() } else { self.local.engine.can_pause() }
    }

    /// Keeps the line for the calls of this caller. `None` frees it again.
    pub fn reserve(&mut self, caller: Option<CancelToken>) {
        self.local.engine.reserve_from(caller.as_ref().map(|_| self.dispatcher.next_id()));
        if let Some(owner) = &mut self.dispatcher.owner {
            owner.reserved_by = caller;
        }
    }

    pub fn has_closed(&self) -> bool {
        let is_closing = self.dispatcher.owner.as_ref().is_some_and(|owner| owner.mailbox.is_closing_and_empty());
        is_closing && self.dispatcher.is_empty()
    }
}
