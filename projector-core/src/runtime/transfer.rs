//! Moves a dispatcher's calls from one backend to another, when a service starts or stops.

use super::backend::Backend;
use super::dispatcher::{Dispatcher, InFlightCall};
use super::peers::Peers;
use crate::engine::{CallId, CallState, Order};
use crate::time::{Seconds, Time};
use crate::{Error, ErrorKind};
use std::time::Duration;

pub(crate) fn outdated() -> Error {
    let message =
        "the port has passed to another program, and a later change has been accepted since this was asked for";
    Error::superseded(message)
}

impl InFlightCall {
    /// A new backend would not know that the call has been waiting, and would give it the time to finish.
    fn passed_deadline(&self, now: Time) -> Option<Duration> {
        let waited = self.call.waited + now.since(self.counted_until);
        self.call.action.explicit_deadline().filter(|allowed| waited >= *allowed)
    }

    fn can_start_again(&self, may_have_run: bool) -> bool {
        !may_have_run || !self.is_change() || self.call.action.is_idempotent()
    }
}

impl Dispatcher {
    /// The port has been taken, and its record read. The calls that waited for it count as accepted from now.
    pub fn review_after_take_over(&mut self, backend: &mut dyn Backend, peers: &mut dyn Peers, now: Time) {
        for (id, in_flight) in &self.in_flight {
            if in_flight.call.origin.resumed_from.is_some()
                && let Err(why) = peers.check_call(&in_flight.call, in_flight.is_change(), now)
            {
                self.announce_failure(*id, &why);
                backend.cancel(*id, &why);
            }
        }
        for in_flight in self.in_flight.values_mut() {
            if in_flight.accepted_at.is_some() && in_flight.call.origin.resumed_from.is_none() {
                in_flight.mark_accepted(peers, now);
            }
        }
    }

    /// Whether every call is waiting, and could do that in another process.
    pub fn can_hand_over(&self, backend: &dyn Backend) -> bool {
        self.in_flight.iter().all(|(id, in_flight)| {
            backend.call_state(*id).is_some_and(|state| state.is_pending() || state == CallState::Queued)
                && in_flight.can_start_again(backend.may_have_run(*id))
        })
    }

    /// Reads and calls for a state start again. Any other that may have run fails, since nobody knows what came of it.
    /// `had_port` is false for an engine that was still waiting for the port, and so has accepted nothing.
    pub fn transfer(
        &mut self,
        (from, to): (&dyn Backend, &mut dyn Backend),
        had_port: bool,
        why: &Error,
        peers: &mut dyn Peers,
        now: Time,
    ) {
        let ids: Vec<CallId> = self.in_flight.keys().copied().collect();
        let mut resumed = Vec::new();
        // The newest comes first, because a change that ends here makes those before it outdated.
        for id in ids.into_iter().rev() {
            let Some(in_flight) = self.in_flight.get_mut(&id) else { continue };
            let state = from.call_state(id);
            in_flight.may_have_run |= in_flight.is_change() && from.may_have_run(id);
            if in_flight.accepted_at.is_some() && (in_flight.may_have_run || (had_port && state.is_some())) {
                in_flight.call.origin.resumed_from = in_flight.accepted_at;
            }
            if state == Some(CallState::Queued) && matches!(in_flight.call.order, Order::Sequential { .. }) {
                in_flight.counted_until = now;
            }
            let is_resumed_change = in_flight.is_change() && in_flight.call.origin.resumed_from.is_some();
            let failure = if state == Some(CallState::Cancelled) {
                Error::interrupted()
            } else if let Some(passed) =
                in_flight.passed_deadline(now).filter(|_| state.is_some_and(CallState::is_pending))
            {
                Error::new(ErrorKind::Deadline, format!("it was not done within {} s", Seconds(passed)))
            } else if !in_flight.can_start_again(in_flight.may_have_run) {
                why.clone()
            } else if is_resumed_change && id < self.last_ended_change {
                outdated()
            } else {
                resumed.push(id);
                continue;
            };
            self.fail(id, failure, now);
        }
        for id in resumed.into_iter().rev() {
            self.submit(id, to, peers, now);
        }
    }
}
