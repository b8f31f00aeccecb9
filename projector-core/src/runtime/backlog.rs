//! The calls for which the backend has no room yet, in the order of their arrival.

use super::ticket::Caller;
use crate::engine::{Call, CallEvent, CallId, Impact, superseded_by};
use crate::time::{Seconds, Time};
use crate::timing::MAX_DEFAULT_DEADLINE;
use crate::{Error, ErrorKind, PowerState, Reason};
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

/// A power-off that has gone ahead of the backlog.
struct Overtaking {
    call: CallId,
    /// How many calls it has passed.
    passed: usize,
}

#[derive(Default)]
pub(super) struct Backlog {
    calls: VecDeque<Submission>,
    /// Nothing leaves the backlog until it is known whether this supersedes the calls that it has passed.
    overtaking: Option<Overtaking>,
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
        if self.overtaking.is_some() { None } else { self.calls.pop_front() }
    }

    pub fn let_pass(&mut self, power_off: CallId) {
        self.overtaking = Some(Overtaking { call: power_off, passed: self.calls.len() });
    }

    /// Once the power-off has been accepted, the changes that it passed fail, as they would have in the backend.
    pub fn handle_event(&mut self, id: CallId, event: &CallEvent) {
        let is_accepted = match event {
            CallEvent::Done(Err(error)) => error.reason() != Some(Reason::PowerChanging),
            CallEvent::Done(Ok(_)) | CallEvent::Entered(_) => true,
            CallEvent::Progress(_) | CallEvent::SettingFailed(..) => return,
        };
        let Some(overtaking) = self.overtaking.take_if(|overtaking| overtaking.call == id) else { return };
        if !is_accepted {
            return;
        }
        let why = superseded_by(POWER, &PowerState::Standby.into());
        let passed: Vec<_> = self.calls.drain(..overtaking.passed.min(self.calls.len())).collect();
        for submission in passed.into_iter().rev() {
            if submission.impact == Impact::Reads {
                self.calls.push_front(submission);
            } else {
                submission.fail(why.clone());
            }
        }
    }

    /// Fails the calls whose callers have left, or whose time is up.
    pub fn drop_unwanted(&mut self, now: Time) {
        if self.overtaking.is_some() {
            return;
        }
        for submission in std::mem::take(&mut self.calls) {
            match submission.reason_to_end(now) {
                Some(why) => submission.fail(why),
                None => self.calls.push_back(submission),
            }
        }
    }
}
