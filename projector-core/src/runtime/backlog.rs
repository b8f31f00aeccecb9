//! The calls for which the backend has no room yet, in the order of their arrival.

use super::ticket::Caller;
use crate::engine::{Call, CallEvent, CallId, Impact, check, superseded_by};
use crate::{Model, PowerState, Reason};
use projector_table::vocabulary::POWER;
use std::collections::VecDeque;

/// A power-off that has gone ahead of the backlog.
struct Overtaking {
    call: CallId,
    /// How many calls it has passed.
    passed: usize,
}

#[derive(Default)]
pub(super) struct Backlog {
    calls: VecDeque<(Call, Caller)>,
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

    pub fn push(&mut self, call: Call, caller: Caller) {
        self.calls.push_back((call, caller));
    }

    pub fn pop(&mut self) -> Option<(Call, Caller)> {
        if self.overtaking.is_some() { None } else { self.calls.pop_front() }
    }

    pub fn let_pass(&mut self, power_off: CallId) {
        self.overtaking = Some(Overtaking { call: power_off, passed: self.calls.len() });
    }

    /// Once the power-off has been accepted, the changes that it passed fail, as they would have in the backend.
    pub fn handle_event(&mut self, id: CallId, event: &CallEvent, model: &'static Model) {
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
        for (position, (call, mut caller)) in std::mem::take(&mut self.calls).into_iter().enumerate() {
            if position < overtaking.passed && check(model, &call.action) != Ok(Impact::Reads) {
                (caller.on_event)(CallEvent::Done(Err(why.clone())), Default::default());
            } else {
                self.push(call, caller);
            }
        }
    }
}
