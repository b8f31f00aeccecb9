//! The engine together with the port on which its steps are performed.

use super::dispatcher::Dispatcher;
use super::interruptible_port::{InterruptiblePort, block_on};
use super::port_record::PortRecord;
use crate::engine::{Engine, Polling};
use crate::exchange::{self, Expectation, LineState, LinkOptions, Response, Step};
use crate::link::{Port, Waiter};
use crate::time::Time;
use crate::{Model, Result};

pub(super) struct LocalBackend {
    pub engine: Engine,
    pub port: Port,
    model: &'static Model,
    line: LineState,
    record: PortRecord,
}

impl LocalBackend {
    pub fn new(port: Port, model: &'static Model, poll_options: LinkOptions) -> Self {
        let line = LineState::new(model, port.now());
        Self { engine: Engine::new(model, poll_options), port, model, line, record: PortRecord::default() }
    }

    /// Frees the port for a service, and forgets what was known of the unit.
    pub fn reset(&mut self, poll_options: LinkOptions) {
        self.port.close();
        self.engine = Engine::new(self.model, poll_options);
        self.record = PortRecord::default();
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

    /// Opens the port. The engine then chooses its step again, knowing what the last process has recorded.
    pub fn open(&mut self, dispatcher: &mut Dispatcher, options: LinkOptions) -> Result<()> {
        self.exchange(dispatcher, &Step::Connect, options, Expectation::Nothing)?;
        self.engine.retract_step();
        if let Some(files) = self.port.record_files() {
            self.record.recall(files, &mut self.engine, &mut self.line, options.timeout, self.port.now());
        }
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
        // A power-on is recorded first, in case this process does not live to see its answer.
        self.save_record(false);
        let response = self.exchange(dispatcher, step, options, expectation);
        self.finish_step(&response);
    }

    pub fn finish_step(&mut self, response: &Result<Response>) {
        let is_poll = self.engine.current_call().is_none();
        self.engine.handle_response(response, self.line.last_sent(), self.port.now());
        // A unit that is silent in standby leaves every poll unanswered, for days.
        self.save_record(!is_poll);
    }

    /// Takes in what the unit says unasked, for a moment that ends no later than `until`.
    pub fn listen(&mut self, dispatcher: &mut Dispatcher, until: Time) -> Result<()> {
        let options = dispatcher.options.link_options();
        let mut port = InterruptiblePort::new(&mut self.port, &mut self.engine, dispatcher, options);
        block_on(exchange::listen(&mut self.line, &mut port, until, options))
    }

    fn save_record(&mut self, with_outstanding: bool) {
        let Some(files) = self.port.record_files() else { return };
        let line = if with_outstanding { Some(&self.line) } else { None };
        self.record.keep(files, &self.engine, line, self.port.now());
        if self.engine.polls().polling != Polling::Nothing {
            self.record.keep_settings(files, &mut self.engine, self.model);
        }
    }
}

impl Drop for LocalBackend {
    fn drop(&mut self) {
        self.port.close_if_dead();
        if !self.port.is_open() {
            return;
        }
        self.save_record(true);
        // An echo that is left on the line would be the first thing that the next process reads.
        let now = self.port.now();
        let is_in_hold = self.engine.power_snapshot().hold_until.is_some_and(|end| now < end);
        if !is_in_hold && let Some(until) = self.line.echo_due() {
            let _ = self.port.receive(&mut [0], until.since(now));
        }
    }
}
