//! Accepts calls, and starts each one when `policy` lets it.

use super::Scheduler;
use super::call_lists::{ListedCall, Stage};
use super::policy::{self, starting};
use crate::engine::call::{Call, CallEvent, CallId, CallState};
use crate::engine::job::{Impact, check};
use crate::time::{Seconds, Time};
use crate::{Error, ErrorKind, Model, PowerState};
use alloc::{format, vec::Vec};
use projector_table::vocabulary::POWER;

impl Scheduler {
    /// Says whether the call starts now. Otherwise it has been queued or refused.
    pub fn accept(&mut self, id: CallId, call: &Call, model: &'static Model, now: Time) -> bool {
        // Its start reports a mistake.
        let Ok(impact) = check(model, &call.action) else { return true };
        let listed = ListedCall { id, call: call.clone(), impact, arrived_at: now, stage: Stage::Queued };
        let (expiry, is_refusable) = (starting::expiry(&listed), starting::is_refused_if_full(&listed));
        let (index, position) = self.queue.lists.push(listed);
        if let Some(stage) = starting::Rules::new(&self.queue, index, model).stage_on_start(position) {
            self.mark_started(index, position, stage);
            return true;
        }
        if is_refusable {
            let count = starting::MAX_STARTED;
            let message = format!("{count} requests are waiting for this projector already; try again later");
            self.queue.end_call(id, Err(Error::new(ErrorKind::Busy, message)));
        } else {
            self.queue.lists.next_expiry = self.queue.lists.next_expiry.into_iter().chain(expiry).min();
            self.queue.emit(id, CallEvent::Entered(CallState::Queued));
        }
        false
    }

    /// A queued call whose turn has come.
    pub fn take_next_to_start(&mut self, model: &'static Model, now: Time) -> Option<(CallId, Call)> {
        for index in 0..self.queue.lists.lists.len() {
            let Some((position, stage)) = starting::Rules::new(&self.queue, index, model).next_to_start() else {
                continue;
            };
            let listed = &self.queue.lists.lists[index][position];
            let (id, waited) = (listed.id, starting::deadline_used(listed, now));
            let call = Call { waited, ..listed.call.clone() };
            self.mark_started(index, position, stage);
            self.queue.emit(id, CallEvent::Entered(CallState::Active));
            return Some((id, call));
        }
        None
    }

    fn mark_started(&mut self, index: usize, position: usize, stage: Stage) {
        let listed = &mut self.queue.lists.lists[index][position];
        listed.stage = stage;
        let (id, impact) = (listed.id, listed.impact);
        if listed.object().is_none() {
            self.queue.lists.remove((index, position));
        }
        if impact == Impact::SwitchesOff {
            let earlier = self.queue.lists.queued().filter(|earlier| starting::is_superseded_by_power_off(earlier, id));
            for earlier in earlier.map(|earlier| earlier.id).collect::<Vec<_>>() {
                self.queue.end_call(earlier, Err(policy::superseded_by(POWER, &PowerState::Standby.into())));
            }
        }
    }

    pub(super) fn expire_queued(&mut self, now: Time) {
        if self.queue.lists.next_expiry.is_none_or(|expiry| now < expiry) {
            return;
        }
        let mut expired = Vec::new();
        for listed in self.queue.lists.queued() {
            if starting::expiry(listed).is_some_and(|expiry| now >= expiry) {
                expired.push((listed.id, Seconds(starting::time_allowed(listed))));
            }
        }
        for (id, seconds) in expired {
            let message = format!("the calls before this one took more than {seconds} s; try again");
            self.queue.end_call(id, Err(Error::new(ErrorKind::Deadline, message)));
        }
        self.queue.lists.next_expiry = self.queue.lists.queued().filter_map(starting::expiry).min();
    }
}
