//! The calls and their jobs, and the ways in which they end.

use crate::engine::call::{CAN_BE_SHARED, CallEvent, CallId, CallOutput};
use crate::engine::job::{Ending, Job};
use crate::engine::power_sequence::PowerTarget;
use crate::engine::small_map::SmallMap;
use crate::exchange::{Event, LinkOptions};
use crate::report::{Entry, Outcome, Report};
use crate::time::Time;
use crate::timing::{DEFAULT_DEADLINE, PROGRESS_GRACE};
use crate::{Error, Reason, Result, Value};
use alloc::{format, vec::Vec};
use core::time::Duration;

/// The most timeouts that one step takes on a line that does no more than stay silent.
const TIMEOUTS_IN_A_STEP: u32 = 4;

/// Where a call stands.
pub(super) struct QueuedCall {
    pub link_options: LinkOptions,
    pub is_request: bool,
    /// It has had to wait for the unit.
    pub is_pending: bool,
    pub allowed: Duration,
    pub arrived: Time,
    /// When it arrived, or last had a step.
    pub active_at: Time,
    /// The lowest goes next.
    pub place: u64,
    pub steps: u32,
    /// What has come of its plan so far. Nothing for any other call.
    pub entries: Option<Vec<Entry>>,
}

/// The job whose step is on the wire.
#[derive(Clone, Copy)]
pub(super) struct CurrentStep {
    pub job: u64,
    pub call: CallId,
    pub is_command: bool,
    /// Its caller has left, or its time is up.
    pub is_unwanted: bool,
}

#[derive(Default)]
pub(crate) struct Scheduler {
    /// In the order of arrival.
    pub(super) jobs: Vec<Job>,
    pub(super) calls: SmallMap<CallId, QueuedCall>,
    pub(super) current_step: Option<CurrentStep>,
    /// Calls before this one stand still, because a caller has the line to itself.
    pub first_allowed: CallId,
    /// It serves one program, whose calls keep their order even while one waits for the lamp.
    pub is_private: bool,
    pub events: Vec<(CallId, CallEvent)>,
    /// The last number that was given to a job or a place.
    pub(super) counter: u64,
}

impl QueuedCall {
    /// Whether it goes on without its caller.
    pub fn is_detached(&self) -> bool {
        CAN_BE_SHARED && self.is_pending && self.is_request && self.entries.is_some()
    }

    fn expiry(&self, is_on_the_wire: bool) -> Time {
        let deadline = self.arrived + self.allowed;
        // However well it goes: the computer may have been suspended meanwhile.
        let oldest = self.arrived + self.allowed.max(DEFAULT_DEADLINE) + TIMEOUTS_IN_A_STEP * self.link_options.timeout;
        if self.is_pending {
            deadline
        } else if is_on_the_wire {
            oldest
        } else {
            deadline.max(self.active_at + PROGRESS_GRACE).min(oldest)
        }
    }
}

impl Scheduler {
    pub(super) fn next_number(&mut self) -> u64 {
        self.counter += 1;
        self.counter
    }

    pub(super) fn is_pending(&self, job: &Job) -> bool {
        self.calls.get(job.call).is_some_and(|call| call.is_pending)
    }

    pub(super) fn is_detached(&self, job: &Job) -> bool {
        self.calls.get(job.call).is_some_and(QueuedCall::is_detached)
    }

    pub(super) fn position(&self, number: u64) -> Option<usize> {
        self.jobs.binary_search_by_key(&number, |job| job.number).ok()
    }

    /// Whether every call can be left waiting for a while.
    pub fn is_at_rest(&self) -> bool {
        self.calls.values().all(|call| if self.is_private { call.is_detached() } else { call.is_pending })
    }

    pub fn call_on_the_wire(&self) -> Option<CallId> {
        self.current_step.map(|step| step.call)
    }

    pub fn job_on_the_wire(&self) -> Option<u64> {
        self.current_step.map(|step| step.job)
    }

    pub fn is_step_unwanted(&self) -> bool {
        self.current_step.is_some_and(|step| step.is_unwanted)
    }

    pub fn is_power_frame_superseded(&self) -> bool {
        let job = self.job_on_the_wire().and_then(|number| self.position(number)).map(|at| &self.jobs[at]);
        job.is_some_and(|job| job.concerns_power() && job.ending.is_some())
    }

    pub(super) fn emit(&mut self, call: CallId, event: Event) {
        self.events.push((call, CallEvent::Event(event)));
    }

    /// The last value that is wanted for each setting, of the calls that are waiting for the unit.
    pub fn pending(&self) -> Vec<(&'static str, Value)> {
        let mut pending: Vec<(&'static str, Value)> = Vec::new();
        for job in self.jobs.iter().filter(|job| self.is_pending(job) && job.ending.is_none()) {
            let (Some(name), Some(target)) = (job.name(), job.target()) else { continue };
            match pending.iter_mut().find(|(earlier, _)| *earlier == name) {
                Some((_, value)) => *value = target.clone(),
                None => pending.push((name, target.clone())),
            }
        }
        pending
    }

    fn expiries(&self) -> impl Iterator<Item = (CallId, Time)> + '_ {
        let is_coalesced = |id: &CallId| self.jobs.iter().any(|job| job.coalesced.contains(id));
        let has_coalesced = self.jobs.iter().any(|job| !job.coalesced.is_empty());
        let calls = self.calls.iter().filter(move |(id, _)| !(has_coalesced && is_coalesced(id)));
        calls.map(|(id, call)| (id, call.expiry(self.call_on_the_wire() == Some(id))))
    }

    pub fn next_expiry(&self) -> Time {
        self.expiries().map(|(_, expiry)| expiry).min().unwrap_or(Time::NEVER)
    }

    pub fn expire(&mut self, now: Time) {
        let expired: Vec<_> = self.expiries().filter(|(_, expiry)| now >= *expiry).collect();
        for (id, _) in expired {
            let allowed = self.calls.get(id).map(|call| call.allowed).unwrap_or_default();
            self.cancel(id, |job| job.out_of_time(allowed));
        }
    }

    /// Ends a call, and stops its step.
    pub fn cancel(&mut self, id: CallId, why: impl Fn(&Job) -> Error) {
        let is_shared = |job: &&mut Job| job.coalesced.contains(&id) || (job.call == id && !job.coalesced.is_empty());
        if CAN_BE_SHARED && let Some(job) = self.jobs.iter_mut().find(is_shared) {
            // Its steps go ahead with the others'.
            job.coalesced.retain(|other_call| *other_call != id);
            if job.call == id {
                job.call = job.coalesced.remove(0);
            }
            let error = why(job).or_may_have_run(true);
            return self.conclude(id, Err(error));
        }
        self.current_step.iter_mut().for_each(|step| step.is_unwanted |= step.call == id);
        self.fail_where(|job| job.call == id, why);
    }

    pub(super) fn fail_where(&mut self, is_meant: impl Fn(&Job) -> bool, why: impl Fn(&Job) -> Error) {
        while let Some(at) = self.jobs.iter().position(|job| job.ending.is_none() && is_meant(job)) {
            self.end_early(at, Ending::Failed(why(&self.jobs[at])));
        }
    }

    /// A job whose command is on the wire ends only when it is known what came of that.
    pub(super) fn end_early(&mut self, at: usize, ending: Ending) {
        let job = &mut self.jobs[at];
        match ending {
            _ if self.current_step.is_some_and(|step| step.is_command && step.job == job.number) => {
                job.ending.get_or_insert(ending);
            }
            Ending::Failed(why) => self.finish(at, self.jobs[at].cut_short(why)),
            Ending::Superseded(why) => {
                let (outcome, job) = (job.cut_short(why), self.jobs.remove(at));
                self.record(job, outcome);
            }
        }
    }

    /// Ends a job, and those that depended on it.
    pub(super) fn finish(&mut self, at: usize, outcome: Outcome) {
        let job = self.jobs.remove(at);
        let (call, goal) = (job.call, job.goal());
        let Outcome::Failed(error) = outcome.clone() else { return self.record(job, outcome) };
        if let (Some(name), Some(QueuedCall { is_request: true, entries: Some(_), .. })) =
            (job.name(), self.calls.get(call))
        {
            self.events.push((call, CallEvent::Failed(name, error.clone())));
        }
        self.record(job, outcome);
        if goal == Some(PowerTarget::On) {
            let cause = Error::new(error.kind(), format!("the power did not come on: {}", error.message()))
                .because(Reason::PowerOnFailed);
            self.fail_where(|job| job.call == call, |_| cause.clone());
        }
    }

    /// Notes what came of a job that has left the queue. Its call ends with the last of them.
    pub(super) fn record(&mut self, mut job: Job, outcome: Outcome) {
        let id = job.call;
        let Some(entries) = self.calls.get_mut(id).and_then(|call| call.entries.as_mut()) else {
            let coalesced = core::mem::take(&mut job.coalesced);
            let result = if let Outcome::Failed(error) = outcome { Err(error) } else { Ok(job.into_response()) };
            coalesced.into_iter().for_each(|other_call| self.conclude(other_call, result.clone()));
            return self.conclude(id, result);
        };
        let (setting, value) = (job.name().unwrap_or_default(), job.target().cloned());
        entries.push(Entry { setting, value, was: job.was(), outcome });
        self.report_if_done(id);
    }

    pub(super) fn report_if_done(&mut self, id: CallId) {
        if self.jobs.iter().all(|job| job.call != id) {
            let entries = self.calls.get_mut(id).and_then(|call| call.entries.take()).unwrap_or_default();
            self.conclude(id, Ok(CallOutput::Report(Report::new(entries))));
        }
    }

    pub(super) fn conclude(&mut self, id: CallId, result: Result<CallOutput>) {
        self.calls.remove(id);
        self.events.push((id, CallEvent::Done(result)));
    }

    /// Empties the queue for another engine to take over, and gives the calls that can begin again there.
    pub fn hand_over(&mut self, why: &Error) -> Vec<CallId> {
        self.fail_where(|job| job.has_sent() && job.target().is_none(), |_| why.clone());
        self.jobs.clear();
        core::mem::take(&mut self.calls).iter().map(|(id, _)| id).collect()
    }
}
