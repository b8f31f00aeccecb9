//! A job that performs one step as it is, once or several times: a key, a single read or a raw code.

use super::progress::Progress;
use crate::Result;
use crate::engine::call::CallOutput;
use crate::plan::report::Outcome;
use crate::protocol::exchange::{Response, Step};

pub(crate) struct SendJob {
    pub step: Step,
    pub times_left: u64,
    pub has_run: bool,
    pub output: CallOutput,
}

impl SendJob {
    pub fn new(step: Step, times: u64) -> Self {
        Self { step, times_left: times, has_run: false, output: CallOutput::Nothing }
    }

    pub fn handle_response(&mut self, response: &Result<Response>) -> Progress {
        self.output = match response.clone() {
            Err(error) => return Progress::failed(error.or_may_have_run(self.has_run)),
            Ok(Response::Nothing) => CallOutput::Nothing,
            Ok(Response::Power(reading)) => CallOutput::Value(reading.value),
            Ok(Response::Value(value)) => CallOutput::Value(value),
            Ok(Response::Reply(bytes)) => CallOutput::Bytes(bytes),
            Ok(Response::Capture(capture)) => CallOutput::Capture(capture),
        };
        self.times_left -= 1;
        self.has_run = true;
        if self.times_left == 0 { Progress::Done(Outcome::Sent) } else { Progress::Continue }
    }
}
