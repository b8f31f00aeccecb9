//! Drives the engine for one caller, on its task.

use crate::engine::{Action, Call, CallId, Engine, News, Response, Turn};
use crate::exchange::{self, Line, Port, Step, Terms};
use crate::{Error, Model, Result};

pub(super) struct Driver<P> {
    pub port: P,
    pub terms: Terms,
    engine: Engine,
    line: Line,
    last_call: CallId,
    /// Whether the step under way is a command, if there is one. It outlasts a future that is dropped.
    unfinished: Option<bool>,
}

impl<P: Port> Driver<P> {
    pub fn new(port: P, model: &'static Model, terms: Terms) -> Self {
        let (engine, line) = (Engine::new(model, terms), Line::new(model, port.now()));
        Self { port, terms, engine, line, last_call: 0, unfinished: None }
    }

    pub async fn call(&mut self, action: Action) -> Result<Response> {
        self.end_dropped_call();
        self.last_call += 1;
        self.engine.submit(self.last_call, &Call { action, terms: self.terms, is_request: false }, self.port.now());
        loop {
            let turn = self.engine.next_turn(self.port.now());
            if let Some(result) = self.take_result() {
                return result;
            }
            match turn {
                Turn::Step(step, terms, expectation) => {
                    self.unfinished = Some(matches!(&step, Step::Send(request) if !request.is_read()));
                    let heard = exchange::perform(&mut self.line, &mut self.port, &step, terms, expectation).await;
                    self.unfinished = None;
                    self.engine.hear(&heard, self.line.last_sent(), self.port.now());
                }
                // A fault of the UART shows again at the next step.
                Turn::Rest(until) => drop(exchange::listen(&mut self.line, &mut self.port, until, self.terms).await),
            }
        }
    }

    fn end_dropped_call(&mut self) {
        self.engine.cancel(self.last_call, &Error::interrupted());
        if let Some(may_have_run) = self.unfinished.take() {
            let heard = Err(Error::interrupted().after_sending(may_have_run));
            self.engine.hear(&heard, self.line.last_sent(), self.port.now());
        }
    }

    fn take_result(&mut self) -> Option<Result<Response>> {
        self.engine.take_news().into_iter().find_map(|(id, news)| match news {
            News::Done(result) if id == self.last_call => Some(result),
            _ => None,
        })
    }
}
