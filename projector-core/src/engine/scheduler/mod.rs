//! Chooses whose step is next, and keeps the calls' states up to date. `arrival` decides when a call starts, `admission`
//! turns it into jobs, and `responses` hands out the responses. The rules are in `policy`, and the calls and jobs in
//! `queue`.

mod admission;
// The client of a microcontroller makes one call at a time.
#[cfg(feature = "std")]
mod arrival;
#[cfg(feature = "std")]
mod call_lists;
mod deadline;
mod policy;
mod queue;
mod responses;
#[cfg(feature = "std")]
mod unfinished;

#[cfg(feature = "std")]
pub(crate) use unfinished::UnfinishedPlan;
pub(super) use {policy::Priority, queue::JobId};

use super::call::{CallEvent, CallId, CallState};
use super::device::DeviceState;
use super::job::JobKind;
use crate::plan::report::Outcome;
use crate::protocol::exchange::{Event, LinkOptions, Step};
use crate::time::Time;
use crate::{Error, Value};
use alloc::vec::Vec;
use queue::{CurrentStep, Queue};

#[derive(Default)]
pub(super) struct Scheduler {
    queue: Queue,
    last_job: JobId,
    last_turn: u64,
    /// The jobs after this one may have arrived when the lamp was off already.
    last_job_while_on: JobId,
}

/// Keeping the calls' states up to date.
impl Scheduler {
    /// Applies the rules that depend on the device state or on other calls, after either has changed.
    pub fn review(&mut self, device: &DeviceState, now: Time) {
        self.finish_confirmed_plans();
        let has_pending = self.queue.calls.values().any(|call| call.state.is_pending());
        if has_pending || device.power.active_hold(now).is_some() {
            while let Some(call) = self.find_call_that_has_to_wait(device, now) {
                self.make_pending(call);
            }
        }
    }

    fn finish_confirmed_plans(&mut self) {
        for id in self.queue.ids_where(|job| job.is_reached() && policy::is_plan_confirmed(&self.queue, job.call)) {
            if let Some(outcome) = self.queue.job(id).and_then(|job| Some(job.as_set_job()?.success())) {
                self.queue.finish(id, outcome);
            }
        }
    }

    fn find_call_that_has_to_wait(&self, device: &DeviceState, now: Time) -> Option<CallId> {
        let mut active = self.queue.jobs.iter().filter(|job| self.queue.state(job.call) == Some(CallState::Active));
        active.find(|job| policy::has_to_wait(&self.queue, job, device, now)).map(|job| job.call)
    }

    fn make_pending(&mut self, id: CallId) {
        let Some(call) = self.queue.calls.get_mut(&id).filter(|call| call.state == CallState::Active) else { return };
        let state = if call.can_detach() { CallState::Detached } else { CallState::Waiting };
        call.state = state;
        self.queue.emit(id, CallEvent::Entered(state));
        for job in self.queue.jobs.iter_mut().filter(|job| job.call == id) {
            job.persist();
            // Its caller is told that it is pending, so standby no longer ends it.
            if state == CallState::Detached && job.fails_when_off() {
                job.set_awaits_power_until(Time::NEVER);
            }
        }
        for job in self.queue.ids_where(|job| policy::merges_into(&self.queue, job.call, id)) {
            self.merge_into(job, id);
        }
    }

    /// Replaces a job by its duplicate in a later call.
    fn merge_into(&mut self, earlier: JobId, later: CallId) {
        let Some(mut earlier) = self.queue.remove(earlier) else { return };
        if let Some(call) = self.queue.calls.get_mut(&earlier.call) {
            call.is_merged = true;
        }
        let Some(successor) = self.queue.jobs.iter_mut().find(|job| job.call == later && job.duplicates(&earlier))
        else {
            return;
        };
        successor.deadline.extend_to(earlier.deadline);
        successor.take_over_from(&earlier);
        successor.merged.append(&mut earlier.merged);
        successor.merged.push(earlier.call);
        if successor.merged.len() > policy::MAX_MERGED {
            let oldest = successor.merged.remove(0);
            let why = Error::superseded("too many later requests have asked for the same");
            self.queue.fill_in_entry(oldest, &earlier, Outcome::Failed(why.or_may_have_run(true)));
        }
    }

    pub fn cancel(&mut self, id: CallId, why: &Error) {
        #[cfg(feature = "std")]
        if self.queue.lists.is_queued(id) {
            return self.queue.end_call(id, Err(why.clone()));
        }
        self.queue.cancel(id, why);
    }

    pub fn expire(&mut self, now: Time) {
        #[cfg(feature = "std")]
        self.expire_queued(now);
        for id in self.queue.ids_where(|job| now >= policy::expiry(&self.queue, job)) {
            self.queue.expire(id);
        }
        self.finish_confirmed_plans();
    }

    pub fn next_expiry(&self) -> Time {
        let expiries = self.queue.jobs.iter().map(|job| policy::expiry(&self.queue, job));
        #[cfg(feature = "std")]
        let expiries = expiries.chain(self.queue.lists.next_expiry);
        expiries.min().unwrap_or(Time::NEVER)
    }

    /// Tells each caller once how long the hold still lasts. That time does not count as time without progress.
    pub fn announce_hold(&mut self, until: Time, now: Time) {
        for (id, call) in &mut self.queue.calls {
            if call.active_at < until {
                call.active_at = until;
                self.queue.events.push((*id, CallEvent::Progress(Event::Holding(until.since(now)))));
            }
        }
    }
}

/// Choosing the next step.
impl Scheduler {
    /// The job that would have the next step.
    pub fn next_job(&self, device: &DeviceState, now: Time) -> Option<(JobId, Priority)> {
        let mut best: Option<(JobId, Priority, u64)> = None;
        for job in &self.queue.jobs {
            let priority = policy::priority(job, device);
            let turn = self.queue.calls.get(&job.call).map_or(0, |call| call.turn);
            let is_better =
                best.is_none_or(|(_, best_priority, best_turn)| (priority, turn) < (best_priority, best_turn));
            if is_better && !policy::is_held(job, device, now) && policy::is_ready(&self.queue, job, now) {
                best = Some((job.id, priority, turn));
            }
        }
        best.map(|(id, priority, _)| (id, priority))
    }

    /// When the next pause of a job ends.
    pub fn next_wake(&self, now: Time) -> Time {
        self.queue.unpaused().filter_map(|job| job.not_before).filter(|time| *time > now).min().unwrap_or(Time::NEVER)
    }

    /// `None` if the job needed no step, and has ended.
    pub fn begin_step(&mut self, id: JobId, device: &DeviceState, now: Time) -> Option<(Step, LinkOptions)> {
        let job = self.queue.job_mut(id)?;
        if let JobKind::Power(power) = &mut job.kind
            && power.has_stale_decision(now)
        {
            power.start_over(device);
        }
        let Some(step) = job.step(device) else {
            self.queue.finish(id, Outcome::Sent);
            return None;
        };
        let (call, is_command) = (job.call, step.is_command());
        if is_command {
            if job.has_sent()
                && let Some(why) = job.no_resend.take()
            {
                self.queue.abort(id, why);
                return None;
            }
            self.before_command(id);
        }
        self.queue.current_step = Some(CurrentStep { job: id, call, is_command, is_cancelled: false });
        let call = self.queue.calls.get_mut(&call)?;
        call.steps += 1;
        if call.steps % policy::STEPS_IN_A_TURN == 0 {
            self.last_turn += 1;
            call.turn = self.last_turn;
        }
        Some((step, call.link_options))
    }

    fn before_command(&mut self, sender_id: JobId) {
        let Some(sender) = self.queue.job(sender_id) else { return };
        let superseded = self.queue.ids_where(|earlier| policy::command_supersedes(sender, earlier));
        if let (Some(name), JobKind::Set(_)) = (sender.setting_name(), &sender.kind) {
            self.queue.emit(sender.call, CallEvent::Progress(Event::Changing(name)));
        }
        for id in superseded {
            self.queue.abort(id, Error::superseded("a later request has changed it again"));
        }
        for id in self.queue.ids_where(|job| policy::may_be_undone(&self.queue, job)) {
            if let Some(JobKind::Set(set)) = self.queue.job_mut(id).map(|job| &mut job.kind) {
                set.needs_recheck = id != sender_id && set.convergence.can_be_read_back;
            }
        }
    }

    /// The current step did not reach the line.
    pub fn retract_step(&mut self) {
        let Some(step) = self.queue.current_step.take() else { return };
        if let Some(why) = self.queue.job_mut(step.job).and_then(|job| job.ending.take()) {
            self.queue.abort(step.job, why);
        }
    }
}

/// What the engine asks.
impl Scheduler {
    pub fn newest_job(&self) -> JobId {
        self.last_job
    }

    pub fn call_state(&self, id: CallId) -> Option<CallState> {
        #[cfg(feature = "std")]
        if self.queue.lists.is_queued(id) {
            return Some(CallState::Queued);
        }
        self.queue.state(id)
    }

    pub fn has_sent(&self, id: CallId) -> bool {
        let has_run = |entry: &crate::Entry| match &entry.outcome {
            Outcome::Failed(error) => error.may_have_run(),
            outcome => matches!(outcome, Outcome::Changed | Outcome::Sent),
        };
        let report = self.queue.calls.get(&id).and_then(|call| call.report.as_ref());
        report.is_some_and(|report| report.iter().any(has_run))
            || self.queue.jobs.iter().any(|job| job.serves(id) && job.has_sent())
    }

    pub fn current_call(&self) -> Option<CallId> {
        self.queue.current_step.map(|step| step.call)
    }

    pub fn current_job(&self) -> Option<JobId> {
        self.queue.current_step.map(|step| step.job)
    }

    pub fn is_step_cancelled(&self) -> bool {
        self.queue.current_step.is_some_and(|step| step.is_cancelled)
    }

    pub fn is_current_job_a_power_on(&self) -> bool {
        let job = self.current_job().and_then(|id| self.queue.job(id));
        job.is_some_and(|job| job.as_power_job().is_some() && job.switches_on())
    }

    pub fn does_current_job_read_back(&self) -> bool {
        let job = self.current_job().and_then(|id| self.queue.job(id));
        job.is_some_and(|job| job.as_set_job().is_some() && job.ending.is_none())
    }

    pub fn should_withhold_frame(&self, now: Time) -> bool {
        let Some(job) = self.current_job().and_then(|id| self.queue.job(id)) else { return false };
        let is_stale = job.switches_on() && job.as_power_job().is_some_and(|power| power.has_stale_decision(now));
        is_stale || (job.concerns_power() && job.ending.is_some())
    }

    pub fn expire_power_decisions(&mut self) {
        for job in &mut self.queue.jobs {
            if let JobKind::Power(power) = &mut job.kind {
                power.expire_decision();
            }
        }
    }

    /// Whether another caller could have the line to itself now. A client's calls keep their order, so one that is
    /// waiting cannot be paused.
    pub fn can_pause(&self) -> bool {
        #[cfg(feature = "std")]
        if !self.queue.lists.is_empty() {
            return false;
        }
        self.queue
            .jobs
            .iter()
            .all(|job| self.queue.is_detached(job) || (self.queue.is_pending(job) && job.client.is_none()))
    }

    pub fn reserve_from(&mut self, first: Option<CallId>) {
        self.queue.reserved_from = first;
    }

    pub fn is_reserved(&self) -> bool {
        self.queue.reserved_from.is_some()
    }

    /// For each setting, the last value that a pending call asks for.
    pub fn pending_values(&self) -> Vec<(&'static str, Value)> {
        let mut pending: Vec<(&'static str, Value)> = Vec::new();
        for job in self.queue.jobs.iter().filter(|job| self.queue.is_pending(job) && job.ending.is_none()) {
            let (Some(name), Some(target)) = (job.setting_name(), job.target()) else { continue };
            match pending.iter_mut().find(|(earlier, _)| *earlier == name) {
                Some((_, value)) => *value = target.clone(),
                None => pending.push((name, target.clone())),
            }
        }
        pending
    }

    pub fn take_events(&mut self) -> Vec<(CallId, CallEvent)> {
        core::mem::take(&mut self.queue.events)
    }
}
