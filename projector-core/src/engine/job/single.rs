//! One step as it is, once or several times.

use super::progress::Progress;
use crate::Result;
use crate::engine::call::Response;
use crate::exchange::{Heard, Step};
use crate::report::Outcome;

pub(crate) struct Single {
    pub step: Step,
    pub times_left: u64,
    pub has_run: bool,
    pub response: Response,
}

impl Single {
    pub fn new(step: Step, times: u64) -> Self {
        Self { step, times_left: times, has_run: false, response: Response::Nothing }
    }

    pub fn hear(&mut self, heard: &Result<Heard>) -> Progress {
        self.response = match heard.clone() {
            Err(error) => return Progress::failed(error.after_sending(self.has_run)),
            Ok(Heard::Nothing) => Response::Nothing,
            Ok(Heard::Power(reading)) => Response::Value(reading.state),
            Ok(Heard::Value(value)) => Response::Value(value),
            Ok(Heard::Reply(bytes)) => Response::Bytes(bytes),
            Ok(Heard::Capture(capture)) => Response::Capture(capture),
        };
        (self.times_left, self.has_run) = (self.times_left - 1, true);
        if self.times_left == 0 { Progress::Done(Outcome::Sent) } else { Progress::Now }
    }
}
