//! Drives the engine for one caller, on its task.

use super::uart::{Clock, Uart};
use crate::engine::{Action, Call, CallEvent, CallId, CallOutput, Engine, NextStep};
use crate::protocol::exchange::{self, LineState, LinkOptions, Step, Transport};
use crate::{Error, Model, Result};
use embedded_io_async::{Read, Write};

pub(super) struct Driver<U, K> {
    pub port: Uart<U, K>,
    pub link_options: LinkOptions,
    engine: Engine,
    line: LineState,
    last_call: CallId,
    /// The step under way. It is still here after its future has been dropped.
    unfinished: Option<Step>,
}

impl<U: Read + Write, K: Clock> Driver<U, K> {
    pub fn new(port: Uart<U, K>, model: &'static Model, link_options: LinkOptions) -> Self {
        let (engine, line) = (Engine::new(model, link_options), LineState::new(model, port.now()));
        Self { port, link_options, engine, line, last_call: 0, unfinished: None }
    }

    pub async fn call(&mut self, action: Action) -> Result<CallOutput> {
        self.end_dropped_call();
        self.last_call += 1;
        self.engine.submit(self.last_call, &Call::new(action, self.link_options), self.port.now());
        loop {
            // Before the engine decides, since a decision on the power holds only for a moment.
            self.port.wait_out_cut_frame().await;
            let next = self.engine.next_step(self.port.now());
            if let Some(result) = self.take_result() {
                return result;
            }
            match next {
                NextStep::Perform(step, link_options, expectation) => {
                    self.unfinished = Some(step.clone());
                    let response =
                        exchange::perform(&mut self.line, &mut self.port, &step, link_options, expectation).await;
                    self.unfinished = None;
                    self.engine.handle_response(&response, self.line.last_sent(), self.port.now());
                }
                // A fault of the UART shows again at the next step.
                NextStep::Idle(until) => {
                    drop(exchange::listen(&mut self.line, &mut self.port, until, self.link_options).await)
                }
            }
        }
    }

    fn end_dropped_call(&mut self) {
        self.engine.cancel(self.last_call, &Error::interrupted());
        if let Some(step) = self.unfinished.take() {
            let response = Err(Error::interrupted().or_may_have_run(step.is_command()));
            self.engine.handle_response(&response, self.line.last_sent(), self.port.now());
        }
    }

    fn take_result(&mut self) -> Option<Result<CallOutput>> {
        self.engine.take_events().into_iter().find_map(|(id, event)| match event {
            CallEvent::Done(result) if id == self.last_call => Some(result),
            _ => None,
        })
    }
}
