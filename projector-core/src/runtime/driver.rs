//! The loop that every client runs.

use super::cancel_token::CancelToken;
use super::dispatcher::KeepPort;
use super::local::Local;
use super::mailbox::{Mailbox, Message};
use super::options::Options;
use super::owner_context::OwnerContext;
use super::route::Route;
use super::state_publisher::StatePublisher;
use super::ticket::Ticket;
use crate::engine::{Action, Call, CallEvent, CallOutput, Polling};
use crate::link::Port;
use crate::protocol::exchange::LinkOptions;
use crate::time::Time;
use crate::{Model, Result, logging};
use std::sync::Arc;
use std::time::Duration;

pub(crate) struct Driver {
    local: Local,
    route: Box<dyn Route>,
    /// The process in which a thread is waiting to free the port, if one is.
    pub(super) idle_timer_process: Option<u32>,
}

impl Driver {
    pub fn new(port: Port, model: &'static Model, options: Options, route: Box<dyn Route>) -> Self {
        Self { local: Local::new(port, model, options), route, idle_timer_process: None }
    }

    pub fn link_options(&self) -> LinkOptions {
        self.local.dispatcher.options.link_options()
    }

    pub fn other_reader(&mut self) -> Option<String> {
        self.local.port.other_reader()
    }

    /// Works and sleeps, until `result` gives something.
    fn run<T>(&mut self, result: impl Fn(&Self) -> Option<T>) -> T {
        // The time since the last run was the caller's.
        self.local.dispatcher.due_at = Time::NEVER;
        let _prefix = logging::name_port(self.local.dispatcher.port_name.clone());
        loop {
            let idle_until = self.route.advance(&mut self.local);
            if let Some(result) = result(self) {
                return result;
            }
            if let Some(until) = idle_until {
                self.local.sleep(until);
            }
        }
    }

    /// Runs one call to its end, on this thread.
    pub fn call(&mut self, action: Action) -> Result<CallOutput> {
        let dispatcher = &self.local.dispatcher;
        let (ticket, mut caller) = Ticket::of_call(dispatcher.mailbox.cancel_token(), CallEvent::into_result);
        if let Some(reserved_by) = &dispatcher.reserved_by {
            caller.cancel_token = reserved_by.clone();
        }
        dispatcher.mailbox.post_first(Message::Call(Call::new(action, self.link_options()), caller));
        self.run(|_| ticket.try_take())
    }

    pub fn is_reserved(&self) -> bool {
        self.local.dispatcher.reserved_by.is_some()
    }

    /// Keeps the line and the port for the calls of this caller. `None` ends that.
    pub fn reserve(&mut self, caller: Option<CancelToken>) {
        self.local.engine.reserve_from(caller.as_ref().map(|_| self.local.dispatcher.next_id()));
        self.local.dispatcher.reserved_by = caller;
    }

    /// Frees the port for other processes.
    pub fn release(&mut self) {
        self.route.release(&mut self.local);
    }

    /// Ends a blocking client's reservation. The port is not kept for a next call.
    pub fn end_turn(&mut self) {
        self.reserve(None);
        self.local.dispatcher.keep_port = KeepPort::No;
    }

    /// How long until a blocking client should free the port. An owner's loop sees to that itself.
    pub(super) fn time_until_release(&mut self) -> Option<Duration> {
        if self.local.dispatcher.owner.is_some() {
            return None;
        }
        Some(self.route.release_due(&self.local)?.since(self.local.port.now()))
    }
}

/// What an owner's thread needs.
impl Driver {
    /// If it is shared, it is listening before this returns, so that a client which starts next finds it.
    pub fn become_owner(&mut self, publisher: Arc<StatePublisher>, polling: Polling, is_shared: bool) -> Arc<Mailbox> {
        self.local.engine.set_polls(&polling.into(), self.local.port.now());
        publisher.publish(self.local.engine.state());
        self.local.dispatcher.owner = Some(OwnerContext::new(publisher, polling));
        self.local.dispatcher.due_at = Time::NEVER;
        if is_shared {
            self.route.serve(&mut self.local);
        }
        self.local.dispatcher.mailbox.clone()
    }

    /// Runs the calls of other threads. Returns true when a reservation can begin, and false when the owner has closed.
    pub fn run_until_reservation(&mut self) -> bool {
        self.run(|Self { local, route, .. }| {
            let mailbox = &local.dispatcher.mailbox;
            if mailbox.has_reservation_next() && route.can_pause(local) {
                Some(true)
            } else if mailbox.is_closing_and_empty() && !local.dispatcher.has_calls() {
                Some(false)
            } else {
                None
            }
        })
    }
}
