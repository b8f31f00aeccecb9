//! Turns a call into queued jobs, and ends the earlier jobs that they supersede.

use super::Scheduler;
use super::deadline::Deadline;
use super::policy::{self, Arrival};
use super::queue::{JobId, QueuedCall, QueuedJob};
use crate::Error;
use crate::engine::call::{Call, CallId, CallState, Order};
use crate::engine::device::DeviceState;
use crate::engine::job::{CallJobs, Job, JobKind, Taken};
use crate::time::Time;
use alloc::vec::Vec;

pub(super) struct Superseded {
    job: JobId,
    why: Error,
    is_spared: bool,
}

impl Scheduler {
    /// `is_state_fresh` says whether polls keep `device` up to date.
    pub fn admit(&mut self, id: CallId, call: &Call, device: &DeviceState, is_state_fresh: bool, now: Time) {
        if self.queue.jobs.is_empty() {
            // The last plan's allocation would take much of a microcontroller's heap.
            self.queue.jobs.shrink_to_fit();
        }
        let built = CallJobs::of(&call.action, device, |job| self.new_job(job, id, call, now));
        let CallJobs { mut jobs, report } = match built {
            Ok(built) => built,
            Err(mistake) => return self.queue.end_call(id, Err(mistake)),
        };
        let arrival = Arrival { jobs: &jobs, reply_policy: call.reply_policy, device, is_state_fresh, now };
        for job in &jobs {
            self.supersede(self.find_superseded(job));
        }
        let refusal = arrival.refusal_as_unreachable().or_else(|| arrival.refusal_behind_pending_value(&self.queue));
        let was_pending = call.pending_until.is_some();
        if let Some(refusal) = refusal.filter(|_| !was_pending) {
            self.queue.end_call(id, Err(refusal));
            return self.review(device, now);
        }
        for job in &jobs {
            self.extend_detached_duplicates(job);
        }

        let is_pending =
            was_pending || (report.is_some() && arrival.is_plan_pending()) || arrival.is_pending_as_unreachable();
        let waits_for_silent_unit = arrival.waits_for_silent_unit();
        let can_skip_power_check = arrival.can_skip_power_check(&self.queue);
        for job in &mut jobs {
            if waits_for_silent_unit && job.as_power_job().is_none_or(|power| power.waits()) {
                job.persist();
            }
            if let (JobKind::Power(power), Some(at)) = (&mut job.kind, call.power_taken_at) {
                power.taken = Some(Taken::BeforeRestart(at));
            }
            if can_skip_power_check && let JobKind::Set(set) = &mut job.kind {
                set.skip_power_check();
            }
        }
        self.enqueue(id, call, jobs, report, now);
        if is_state_fresh {
            self.last_job_while_on = self.last_job;
        }
        if is_pending {
            self.make_pending(id);
        }
        self.review(device, now);
    }

    fn new_job(&mut self, mut job: Job, id: CallId, call: &Call, now: Time) -> QueuedJob {
        if let Some(limit) = call.action.wait_for_power()
            && job.fails_when_off()
        {
            job.set_awaits_power_until(now + limit);
        }
        if let JobKind::Power(power) = &mut job.kind {
            power.assumes_standby = call.link_options.assumes_standby;
            power.waits_for_port = call.action.explicit_deadline().is_some();
        }
        self.last_job += 1;
        QueuedJob {
            id: self.last_job,
            call: id,
            client: if call.order == Order::Kept { Some(call.client) } else { None },
            merged: Vec::new(),
            deadline: Deadline::of(call, now),
            not_before: None,
            ending: None,
            no_resend: None,
            job,
        }
    }

    fn enqueue(
        &mut self,
        id: CallId,
        call: &Call,
        mut jobs: Vec<QueuedJob>,
        report: Option<Vec<crate::Entry>>,
        now: Time,
    ) {
        self.last_turn += 1;
        let queued = QueuedCall {
            state: CallState::Active,
            client: call.client,
            link_options: call.link_options,
            reply_policy: call.reply_policy,
            active_at: now,
            turn: self.last_turn,
            steps: 0,
            is_merged: false,
            report,
        };
        self.queue.calls.insert(id, queued);
        // A second allocation would take much of a microcontroller's heap.
        if self.queue.jobs.is_empty() {
            self.queue.jobs = jobs;
        } else {
            self.queue.jobs.append(&mut jobs);
        }
        self.queue.end_plan_if_done(id);
    }

    pub(super) fn find_superseded(&self, later: &QueuedJob) -> Vec<Superseded> {
        let (Some(name), Some(value)) = (later.setting_name(), later.target()) else { return Vec::new() };
        let mut superseded = Vec::new();
        for earlier in self.queue.jobs.iter().filter(|earlier| policy::supersedes(later, earlier)) {
            let (why, is_spared) = (policy::superseded_by(name, value), policy::is_spared(&self.queue, earlier, later));
            superseded.push(Superseded { job: earlier.id, why, is_spared });
        }
        superseded
    }

    pub(super) fn supersede(&mut self, superseded: Vec<Superseded>) {
        for Superseded { job, why, is_spared } in superseded {
            match self.queue.job_mut(job) {
                Some(job) if is_spared => job.no_resend = Some(why),
                _ => self.queue.abort(job, why),
            }
        }
    }

    /// A value that is asked for again lasts until the later of the two deadlines.
    fn extend_detached_duplicates(&mut self, later: &QueuedJob) {
        for id in self.queue.ids_where(|job| job.duplicates(later) && self.queue.is_detached(job)) {
            if let Some(earlier) = self.queue.job_mut(id) {
                earlier.deadline.extend_to(later.deadline);
            }
        }
    }
}
