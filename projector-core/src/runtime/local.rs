//! The calls, the engine and the port of one driver, and the steps that run on that port.

use super::dispatcher::Dispatcher;
use super::interruptible_port::InterruptiblePort;
use super::options::Options;
use super::peers::{NoPeers, Peers};
use crate::engine::{Engine, NextStep};
use crate::link::{Port, Waiter};
use crate::protocol::exchange::{self, Expectation, LineState, LinkOptions, Response, Step};
use crate::time::Time;
use crate::timing::INTERRUPT_POLL;
use crate::{Model, Result};
use pollster::block_on;

pub(crate) struct Local {
    pub dispatcher: Dispatcher,
    pub engine: Engine,
    pub port: Port,
    pub line: LineState,
}

impl Local {
    pub fn new(port: Port, model: &'static Model, options: Options) -> Self {
        let (engine, line) = (Engine::new(model, options.link_options()), LineState::new(model, port.now()));
        Self { dispatcher: Dispatcher::new(model, options, port.own_name().map(Into::into)), engine, port, line }
    }

    pub fn next_step(&mut self, peers: &mut dyn Peers) -> NextStep {
        self.dispatcher.attend(&mut self.engine, peers, self.port.now());
        let next = self.engine.next_step(self.port.now());
        self.deliver_updates(peers);
        next
    }

    pub fn deliver_updates(&mut self, peers: &mut dyn Peers) {
        self.dispatcher.deliver_updates(&mut self.engine, peers, self.port.now());
    }

    /// Runs something that blocks on the port, such as opening it. The callers are serviced while it waits.
    pub fn with_waiter<T>(
        &mut self,
        peers: &mut dyn Peers,
        options: LinkOptions,
        act: impl FnOnce(&mut Port, Waiter) -> T,
    ) -> T {
        InterruptiblePort::new(&mut self.port, &mut self.engine, &mut self.dispatcher, peers, options).with_waiter(act)
    }

    fn exchange(
        &mut self,
        peers: &mut dyn Peers,
        step: &Step,
        options: LinkOptions,
        expectation: Expectation,
    ) -> Result<Response> {
        let mut port = InterruptiblePort::new(&mut self.port, &mut self.engine, &mut self.dispatcher, peers, options);
        block_on(exchange::perform(&mut self.line, &mut port, step, options, expectation))
    }

    pub fn open(&mut self, peers: &mut dyn Peers, options: LinkOptions) -> Result<()> {
        self.exchange(peers, &Step::Connect, options, Expectation::Nothing).map(drop)
    }

    /// The engine's step could not be performed without a connection. It is chosen again, or fails with the error.
    pub fn finish_connecting(&mut self, peers: &mut dyn Peers, connected: Result<()>) {
        match connected {
            Ok(()) => {
                self.engine.retract_step();
                self.deliver_updates(peers);
            }
            Err(error) => self.finish_step(peers, &Err(error)),
        }
    }

    /// Performs the engine's step on the open port.
    pub fn perform(&mut self, peers: &mut dyn Peers, step: &Step, options: LinkOptions, expectation: Expectation) {
        let response = self.exchange(peers, step, options, expectation);
        self.finish_step(peers, &response);
    }

    fn finish_step(&mut self, peers: &mut dyn Peers, response: &Result<Response>) {
        self.engine.handle_response(response, self.line.last_sent(), self.port.now());
        peers.record_state(&self.engine, self.port.now());
        self.deliver_updates(peers);
    }

    /// Call it before the port is closed. An echo that is left on the line would be the first thing that the next
    /// process reads.
    pub fn await_echo(&mut self) {
        self.port.close_if_inherited();
        let now = self.port.now();
        if self.port.is_open()
            && self.engine.active_hold(now).is_none()
            && let Some(until) = self.line.echo_due().filter(|until| now < *until)
        {
            let _ = self.port.receive(&mut [0], until.since(now));
        }
    }

    /// Sleeps until that time, or until something happens.
    pub(super) fn sleep(&mut self, until: Time) {
        let (now, wakeup) = (self.port.now(), self.dispatcher.mailbox.wakeup.clone());
        self.dispatcher.due_at = until.max(now);
        // Virtual time passes only in the link. Between calls that is left to its caller.
        if self.port.has_virtual_time()
            && !self.dispatcher.is_idle()
            && until < Time::NEVER
            && (wakeup.wait(Default::default()) || self.listen(until.min(now + INTERRUPT_POLL)))
        {
            return;
        }
        let must_ask_interrupt = self.dispatcher.options.can_be_interrupted() && self.dispatcher.has_calls();
        wakeup.wait(if must_ask_interrupt { until.since(now).min(INTERRUPT_POLL) } else { until.since(now) });
    }

    /// Waits on the link, and says whether it is of any use to go on.
    fn listen(&mut self, until: Time) -> bool {
        let (options, peers) = (self.dispatcher.options.link_options(), &mut NoPeers);
        let mut port = InterruptiblePort::new(&mut self.port, &mut self.engine, &mut self.dispatcher, peers, options);
        match block_on(exchange::listen(&mut self.line, &mut port, until, options)) {
            Err(error) if error.is_permanent() => {
                self.dispatcher.cancel_all(&error, &mut self.engine);
                self.dispatcher.has_calls()
            }
            _ => true,
        }
    }
}
