//! The route of a client that shares its port: through the service that has the port, or else in a turn of its own.

use super::port_peers::PortPeers;
use super::record::busy_until;
use super::remote_backend::RemoteBackend;
use super::server::Server;
use super::session::SharedOwner;
use super::socket::ServiceConnection;
use super::turn::Place;
use crate::engine::{Engine, NextStep};
use crate::link::{Endpoint, Port, Waiter};
use crate::logging::debug;
use crate::protocol::exchange::LinkOptions;
use crate::runtime::{Backend, KeepPort, Local, Peers, Route};
use crate::time::Time;
use crate::timing::{CONTENTION_CHECK_INTERVAL, IDLE_RELEASE, SERVICE_SEARCH_INTERVAL};
use crate::{Error, ErrorKind, Model, Result};
use std::io;

pub(crate) struct SharedRoute {
    peers: PortPeers,
    /// While it is waiting for its turn.
    place: Option<Place>,
    /// While there is one, it runs the calls, and the local engine is idle.
    remote: Option<RemoteBackend>,
    /// The user is told only once that a service is set up differently.
    has_compared_setup: bool,
}

impl SharedRoute {
    pub fn new(model: &'static Model) -> Self {
        Self { peers: PortPeers::new(model), place: None, remote: None, has_compared_setup: false }
    }
}

impl Route for SharedRoute {
    fn advance(&mut self, local: &mut Local) -> Option<Time> {
        local.port.close_if_inherited();
        self.give_way(local);
        if self.remote.is_some() {
            return self.relay(local);
        }
        if let (Some(server), Some(endpoint)) = (&mut self.peers.server, local.port.open_endpoint()) {
            server.keep_listening(endpoint, local.port.now());
        }
        match local.next_step(&mut self.peers) {
            NextStep::Idle(until) => return Some(self.prepare_to_sleep(local, until)),
            NextStep::Perform(step, options, expectation) if self.is_connected(&local.port) => {
                local.perform(&mut self.peers, &step, options, expectation);
            }
            NextStep::Perform(_, options, _) => {
                let connected = self.connect(local, options);
                if self.remote.is_none() {
                    local.finish_connecting(&mut self.peers, connected);
                }
            }
        }
        None
    }

    fn can_pause(&self, local: &Local) -> bool {
        self.remote.as_ref().map_or_else(|| local.engine.can_pause(), Backend::can_pause)
    }

    /// A call keeps the turn until it ends. The turn then lasts a moment longer, for the program's next call.
    fn release_due(&mut self, local: &Local) -> Option<Time> {
        let (dispatcher, now) = (&local.dispatcher, local.port.now());
        if dispatcher.has_started_calls() || dispatcher.reserved_by.is_some() || self.peers.is_serving() {
            return None;
        }
        let idle_end = if let KeepPort::Until(end) = dispatcher.keep_port { end } else { now };
        if self.remote.is_some() {
            return (dispatcher.is_idle() && self.peers.server.is_none()).then_some(idle_end);
        } else if self.place.is_some() {
            return dispatcher.is_idle().then_some(now);
        }
        self.peers.turn.as_ref()?;
        let due = if !local.port.is_open() || matches!(dispatcher.keep_port, KeepPort::No) {
            now
        } else if let Some(end) = self.peers.turn_ends_at(&local.engine, now) {
            end
        } else if dispatcher.is_idle() {
            idle_end
        } else {
            return None;
        };
        // A process of another user would not learn of the hold.
        Some(local.engine.active_hold(now).map_or(due, |hold_end| due.max(hold_end)))
    }

    fn release(&mut self, local: &mut Local) {
        self.leave_service(local);
        self.end_turn(local);
        local.dispatcher.keep_port = KeepPort::Until(local.port.now());
    }

    fn serve(&mut self, local: &mut Local) {
        let Some(owner) = &local.dispatcher.owner else { return };
        let (model, options) = (local.dispatcher.model, local.dispatcher.options.link_options());
        let (mailbox, publisher) = (local.dispatcher.mailbox.clone(), owner.publisher.clone());
        let port = local.port.name().into();
        self.peers.server = Some(Server::new(SharedOwner { model, port, link_options: options, mailbox, publisher }));
        // Whatever is wrong shows when the port is opened.
        let _ = self.locate(local, options);
    }
}

/// Taking turns on the port.
impl SharedRoute {
    fn is_connected(&self, port: &Port) -> bool {
        let turn = self.peers.turn.as_ref().filter(|_| self.peers.records.has_taken_over());
        port.is_open() && port.open_endpoint() == turn.map(|turn| &turn.endpoint)
    }

    /// Where the port's name leads now. A service listens under that name.
    fn locate(&mut self, local: &mut Local, options: LinkOptions) -> Result<Option<Endpoint>> {
        let endpoint = local.with_waiter(&mut self.peers, options, Port::endpoint)?;
        if let Some(server) = &mut self.peers.server {
            // One that may not open the port would keep its name from one that may.
            server.listen_on(if local.port.is_forbidden() { None } else { endpoint.as_ref() });
        }
        Ok(endpoint)
    }

    /// Takes the next step towards a connection. It may end with the port open, with a service, or still in the queue.
    fn connect(&mut self, local: &mut Local, options: LinkOptions) -> Result<()> {
        let Some(endpoint) = self.locate(local, options)? else { return local.open(&mut self.peers, options) };
        if let Some(turn) = self.peers.turn.as_mut().filter(|turn| turn.is_for(&endpoint)) {
            turn.endpoint = endpoint.clone();
            return self.open_in_turn(local, &endpoint, options);
        }
        let has_service = self.hand_over(local, &endpoint, options)?;
        if has_service {
            return Ok(());
        }
        let has_turn = self.wait_for_turn(local, &endpoint, options)?;
        if has_turn { self.open_in_turn(local, &endpoint, options) } else { Ok(()) }
    }

    fn open_in_turn(&mut self, local: &mut Local, endpoint: &Endpoint, options: LinkOptions) -> Result<()> {
        let opening_began = local.port.now();
        local.open(&mut self.peers, options)?;
        if !self.peers.records.has_taken_over() {
            // The engine's step is chosen again, with what the record says.
            local.engine.retract_step();
            let queued_from = self.peers.turn.as_mut().and_then(Place::begin_turn);
            let waited_from = if local.port.was_busy() { Some(opening_began) } else { queued_from };
            self.peers.records.take_over(local, endpoint, waited_from, options.timeout);
            self.peers.record_state(&local.engine, local.port.now());
            local.dispatcher.review_after_take_over(&mut local.engine, &mut self.peers, local.port.now());
        }
        Ok(())
    }

    /// Says whether the turn has come. It fails once the queue has stood still for the timeout.
    fn wait_for_turn(&mut self, local: &mut Local, endpoint: &Endpoint, options: LinkOptions) -> Result<bool> {
        let mut place = self.place.take().filter(|place| place.is_for(endpoint)).unwrap_or_else(|| {
            self.end_turn(local);
            local.port.close();
            Place::join(endpoint.clone())
        });
        let attempt = || Ok(place.move_up().then_some(()));
        let timeout = options.timeout.min(SERVICE_SEARCH_INTERVAL);
        let waited =
            local.with_waiter(&mut self.peers, options, |_, waiter| Waiter { timeout, ..waiter }.retry(attempt));
        if let Ok(Some(())) = waited {
            self.peers.turn = Some(place);
            return Ok(true);
        }
        let last_progress = busy_until(endpoint).map_or(place.moved_at, |until| until.max(place.moved_at));
        if waited.is_ok() && local.port.now() >= last_progress + options.timeout {
            let busy = "the port is busy with another program on this computer; end that, or raise the timeout";
            return Err(Error::link(local.port.name(), &io::Error::new(io::ErrorKind::ResourceBusy, busy)));
        }
        self.place = Some(place);
        waited.map(|_| false).map_err(|cause| Error::link(local.port.name(), &cause))
    }

    /// Between steps: hands over to a service that has started, or frees the port if that is due.
    fn give_way(&mut self, local: &mut Local) {
        let now = local.port.now();
        if self.peers.turn.as_ref().is_some_and(Place::is_inherited) {
            return self.end_turn(local);
        }
        if self.peers.turn_ends_at(&local.engine, now).is_some()
            && local.dispatcher.can_hand_over(&local.engine)
            && let Some(endpoint) = self.peers.turn.as_ref().map(|turn| turn.endpoint.clone())
        {
            // Whatever is wrong shows when the port is next opened.
            let _ = self.hand_over(local, &endpoint, local.dispatcher.options.link_options());
        }
        if self.release_due(local).is_some_and(|due| due <= local.port.now()) {
            self.release(local);
        }
    }

    /// Gives the time at which the driver has to wake.
    fn prepare_to_sleep(&mut self, local: &Local, until: Time) -> Time {
        self.place = None;
        let (until, now) = (self.release_due(local).map_or(until, |due| due.min(until)), local.port.now());
        if until > now + IDLE_RELEASE
            && !self.peers.is_serving()
            && let Some(turn) = &mut self.peers.turn
            && !turn.wake_when_wanted(&local.dispatcher.mailbox.wakeup)
        {
            return now + CONTENTION_CHECK_INTERVAL;
        }
        until
    }

    fn end_turn(&mut self, local: &mut Local) {
        self.place = None;
        let Some(turn) = self.peers.turn.take() else { return };
        local.await_echo();
        if turn.is_inherited() {
            self.peers.records.forget_turn();
        } else {
            self.peers.records.finish_turn(local, turn.is_anyone_waiting());
        }
        local.port.close();
    }
}

/// Going through a service.
impl SharedRoute {
    /// Gives the calls, and the port, to the service that listens for this endpoint. Says whether there is one.
    fn hand_over(&mut self, local: &mut Local, endpoint: &Endpoint, options: LinkOptions) -> Result<bool> {
        if self.peers.is_serving() {
            return Ok(false);
        }
        let find = |port: &mut Port, waiter: Waiter| ServiceConnection::find(port.name(), endpoint, waiter);
        let Some(connection) = local.with_waiter(&mut self.peers, options, find)? else { return Ok(false) };
        let (model, wakeup) = (local.dispatcher.model, local.dispatcher.mailbox.wakeup.clone());
        let mut remote = RemoteBackend::start(connection, model, wakeup, self.has_compared_setup)?;
        local.engine.retract_step();
        local.deliver_updates(&mut self.peers);
        let had_port = self.peers.records.has_taken_over();
        if let Some(record) = self.peers.records.final_record(&local.engine, &local.line, local.port.now()) {
            // The service must have the record before it can have the port.
            remote.send_record(record, had_port);
        }
        if remote.is_lost() {
            return Ok(false);
        }
        self.end_turn(local);
        let engine = std::mem::replace(&mut local.engine, Engine::new(model, local.dispatcher.options.link_options()));
        let why = Error::new(ErrorKind::Link, "a service took the port over before this had ended");
        let remote = self.remote.insert(remote);
        local.dispatcher.transfer((&engine, remote), had_port, &why, &mut self.peers, local.port.now());
        Ok(true)
    }

    /// Passes on what the callers and the service have said.
    fn relay(&mut self, local: &mut Local) -> Option<Time> {
        let remote = self.remote.as_mut()?;
        remote.receive();
        local.dispatcher.attend(remote, &mut self.peers, local.port.now());
        if remote.is_lost() {
            debug!("the service has gone, so the port is used directly");
            self.leave_service(local);
            return None;
        }
        let give_up_at = remote.give_up_at();
        Some(self.release_due(local).map_or(give_up_at, |due| due.min(give_up_at)))
    }

    /// Takes back the calls that are left, and keeps what the service knew.
    fn leave_service(&mut self, local: &mut Local) {
        let Some(mut remote) = self.remote.take() else { return };
        let (model, now) = (local.dispatcher.model, local.port.now());
        self.has_compared_setup = remote.has_compared_setup;
        if let Some(record) = remote.take_record() {
            local.engine.merge(&record.device.snapshot(model), now);
            self.peers.records.receive(record);
        }
        if let Some(owner) = &local.dispatcher.owner {
            for (name, value) in owner.publisher.state().values() {
                if let Some(setting) = model.setting(name) {
                    local.engine.restore_value(setting, value.clone());
                }
            }
        }
        let why = Error::new(ErrorKind::Link, "the service that had the port stopped before it answered");
        local.dispatcher.transfer((&remote, &mut local.engine), true, &why, &mut self.peers, now);
    }
}
