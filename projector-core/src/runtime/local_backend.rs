//! The engine together with the port on which its steps are performed.

use super::dispatcher::Dispatcher;
use super::interruptible_port::{InterruptiblePort, block_on};
use crate::engine::Engine;
use crate::exchange::{self, Expectation, LineState, LinkOptions, Response, Step};
use crate::link::{Port, Waiter};
use crate::time::Time;
use crate::{Model, Result};

pub(super) struct LocalBackend {
    pub engine: Engine,
    pub port: Port,
    pub line: LineState,
    pub last_step_at: Time,
}

impl LocalBackend {
    pub fn new(port: Port, model: &'static Model, poll_options: LinkOptions) -> Self {
        let (line, last_step_at) = (LineState::new(model, port.now()), port.now());
        Self { engine: Engine::new(model, poll_options), port, line, last_step_at }
    }

    /// Runs something that blocks on the port, such as opening it. The callers are serviced while it waits.
    pub fn with_waiter<T>(
        &mut self,
        dispatcher: &mut Dispatcher,
        options: LinkOptions,
        act: impl FnOnce(&mut Port, Waiter) -> T,
    ) -> T {
        InterruptiblePort::new(&mut self.port, &mut self.engine, dispatcher, options).with_waiter(act)
    }

    fn exchange(
        &mut self,
        dispatcher: &mut Dispatcher,
        step: &Step,
        options: LinkOptions,
        expectation: Expectation,
    ) -> Result<Response> {
        let mut port = InterruptiblePort::new(&mut self.port, &mut self.engine, dispatcher, options);
        block_on(exchange::perform(&mut self.line, &mut port, step, options, expectation))
    }

    /// Whether a step can be performed: the port is open, and its record has been read.
    pub fn is_ready(&self, dispatcher: &Dispatcher) -> bool {
        self.port.is_open() && !dispatcher.records.is_behind(&self.port)
    }

    /// Opens the port. The engine then chooses its step again, knowing what the last process has recorded.
    pub fn open(&mut self, dispatcher: &mut Dispatcher, options: LinkOptions) -> Result<()> {
        dispatcher.records.forget_turn();
        self.exchange(dispatcher, &Step::Connect, options, Expectation::Nothing)?;
        self.engine.retract_step();
        self.engine.forget_busy_port();
        if dispatcher.is_service() {
            self.port.mark_as_served();
        }
        self.last_step_at = self.port.now();
        dispatcher.records.take_over(&self.port, &mut self.engine, &mut self.line, options.timeout);
        dispatcher.review_after_take_over(&mut self.engine, self.last_step_at);
        Ok(())
    }

    /// Performs the engine's step on the open port.
    pub fn perform(
        &mut self,
        dispatcher: &mut Dispatcher,
        step: &Step,
        options: LinkOptions,
        expectation: Expectation,
    ) {
        let response = self.exchange(dispatcher, step, options, expectation);
        self.finish_step(dispatcher, &response);
    }

    pub fn finish_step(&mut self, dispatcher: &mut Dispatcher, response: &Result<Response>) {
        self.last_step_at = self.port.now();
        self.engine.handle_response(response, self.line.last_sent(), self.last_step_at);
        dispatcher.records.update(&self.port, &self.engine);
    }

    /// Takes in what the unit says unasked, for a moment that ends no later than `until`.
    pub fn listen(&mut self, dispatcher: &mut Dispatcher, until: Time) -> Result<()> {
        let options = dispatcher.options.link_options();
        let mut port = InterruptiblePort::new(&mut self.port, &mut self.engine, dispatcher, options);
        block_on(exchange::listen(&mut self.line, &mut port, until, options))
    }

    /// Frees the port for other processes, and leaves them its record.
    pub fn release(&mut self, dispatcher: &mut Dispatcher) {
        self.port.close_if_forked();
        // An echo that is left on the line would be the first thing that the next process reads.
        let now = self.port.now();
        if self.port.is_open()
            && self.engine.active_hold(now).is_none()
            && let Some(until) = self.line.echo_due().filter(|until| now < *until)
        {
            let _ = self.port.receive(&mut [0], until.since(now));
        }
        dispatcher.records.finish_turn(&self.port, &self.engine, &self.line);
        self.port.release();
    }
}
