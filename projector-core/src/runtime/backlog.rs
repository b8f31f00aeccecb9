//! The calls for which the backend has no room yet, in the order of their arrival.

use super::ticket::Caller;
use crate::engine::{Call, CallEvent, Impact, superseded_by};
use crate::time::{Seconds, Time};
use crate::timing::MAX_DEFAULT_DEADLINE;
use crate::{Error, ErrorKind, PowerState};
use projector_table::vocabulary::POWER;
use std::collections::VecDeque;

/// A call with its caller.
pub(super) struct Submission {
    pub call: Call,
    pub caller: Caller,
    pub impact: Impact,
    pub arrived_at: Time,
}

impl Submission {
    pub fn fail(mut self, why: Error) {
        (self.caller.on_event)(CallEvent::Done(Err(why)));
    }

    fn reason_to_end(&self, now: Time) -> Option<Error> {
        let allowed = self.call.action.explicit_deadline().unwrap_or(MAX_DEFAULT_DEADLINE);
        if self.caller.cancel_token.is_cancelled() {
            Some(Error::interrupted())
        } else if now >= self.arrived_at + allowed {
            let message = format!("the calls before this one took more than {} s; try again", Seconds(allowed));
            Some(Error::new(ErrorKind::Deadline, message))
        } else {
            None
        }
    }
}

#[derive(Default)]
pub(super) struct Backlog {
    calls: VecDeque<Submission>,
}

impl Backlog {
    pub fn len(&self) -> usize {
        self.calls.len()
    }

    pub fn is_empty(&self) -> bool {
        self.calls.is_empty()
    }

    pub fn push(&mut self, submission: Submission) {
        self.calls.push_back(submission);
    }

    pub fn pop(&mut self) -> Option<Submission> {
        self.calls.pop_front()
    }

    /// A power-off goes ahead of the backlog. The changes that it passes fail, as they would have in the backend.
    pub fn supersede_changes(&mut self) {
        let why = superseded_by(POWER, &PowerState::Standby.into());
        for submission in std::mem::take(&mut self.calls) {
            if submission.impact == Impact::Reads {
                self.calls.push_back(submission);
            } else {
                submission.fail(why.clone());
            }
        }
    }

    /// Fails the calls whose callers have left, or whose time is up.
    pub fn drop_unwanted(&mut self, now: Time) {
        for submission in std::mem::take(&mut self.calls) {
            match submission.reason_to_end(now) {
                Some(why) => submission.fail(why),
                None => self.calls.push_back(submission),
            }
        }
    }
}
