//! The calls and jobs that have not ended, and the ways in which they end. It makes no scheduling decisions.

use super::deadline::Deadline;
use crate::engine::call::{CallEvent, CallId, CallOutput, CallState, ClientId, ReplyPolicy};
use crate::engine::job::Job;
use crate::exchange::LinkOptions;
use crate::plan_report::{Entry, Outcome, Report};
use crate::time::Time;
use crate::{Error, Reason, Result};
use alloc::collections::BTreeMap;
use alloc::{format, vec::Vec};
use core::ops::{Deref, DerefMut};

/// A later job has a greater one.
pub(crate) type JobId = u64;

pub(super) struct QueuedCall {
    pub state: CallState,
    pub link_options: LinkOptions,
    pub reply_policy: ReplyPolicy,
    /// When it arrived, or last had a step.
    pub active_at: Time,
    /// Among calls of the same priority, the lowest goes next.
    pub turn: u64,
    pub steps: u32,
    /// The report of a plan, so far. `None` for any other call.
    pub report: Option<Vec<Entry>>,
}

impl QueuedCall {
    /// Whether it goes on without its caller when it has to wait.
    pub fn can_detach(&self) -> bool {
        self.reply_policy == ReplyPolicy::Promptly && self.report.is_some()
    }
}

/// A job with its place in the queue.
pub(super) struct QueuedJob {
    pub id: JobId,
    pub call: CallId,
    pub client: Option<ClientId>,
    /// Later calls whose increments were added to this job's. They share its result.
    pub coalesced: Vec<CallId>,
    pub deadline: Deadline,
    /// Set once it has paused between two steps.
    pub not_before: Option<Time>,
    /// The error with which it ends as soon as its command, which is on the wire, has been answered.
    pub ending: Option<Error>,
    pub job: Job,
}

impl Deref for QueuedJob {
    type Target = Job;

    fn deref(&self) -> &Job {
        &self.job
    }
}

impl DerefMut for QueuedJob {
    fn deref_mut(&mut self) -> &mut Job {
        &mut self.job
    }
}

/// The step of a job that the driver is performing.
#[derive(Clone, Copy)]
pub(super) struct CurrentStep {
    pub job: JobId,
    pub call: CallId,
    /// It changes the unit, unlike a read.
    pub is_command: bool,
    /// Its caller has left or its time is up, so the driver should stop it.
    pub is_cancelled: bool,
}

#[derive(Default)]
pub(super) struct Queue {
    /// In the order of their ids.
    pub jobs: Vec<QueuedJob>,
    pub calls: BTreeMap<CallId, QueuedCall>,
    pub current_step: Option<CurrentStep>,
    /// While one caller has the line to itself, the calls before this one are paused.
    pub reserved_from: Option<CallId>,
    /// Those that the driver has not collected yet.
    pub events: Vec<(CallId, CallEvent)>,
}

impl Queue {
    pub fn position(&self, id: JobId) -> Option<usize> {
        self.jobs.binary_search_by_key(&id, |job| job.id).ok()
    }

    pub fn job(&self, id: JobId) -> Option<&QueuedJob> {
        self.jobs.get(self.position(id)?)
    }

    pub fn job_mut(&mut self, id: JobId) -> Option<&mut QueuedJob> {
        let position = self.position(id)?;
        self.jobs.get_mut(position)
    }

    pub fn remove(&mut self, id: JobId) -> Option<QueuedJob> {
        Some(self.jobs.remove(self.position(id)?))
    }

    /// The ids of the jobs that meet a condition, for a loop that changes the queue.
    pub fn ids_where(&self, condition: impl Fn(&QueuedJob) -> bool) -> Vec<JobId> {
        self.jobs.iter().filter(|job| condition(job)).map(|job| job.id).collect()
    }

    pub fn is_paused(&self, job: &QueuedJob) -> bool {
        self.reserved_from.is_some_and(|first| job.call < first)
    }

    pub fn unpaused(&self) -> impl Iterator<Item = &QueuedJob> {
        self.jobs.iter().filter(|job| !self.is_paused(job))
    }

    pub fn state(&self, call: CallId) -> Option<CallState> {
        self.calls.get(&call).map(|call| call.state)
    }

    pub fn is_pending(&self, job: &QueuedJob) -> bool {
        self.state(job.call).is_some_and(CallState::is_pending)
    }

    pub fn is_detached(&self, job: &QueuedJob) -> bool {
        self.state(job.call) == Some(CallState::Detached)
    }

    pub fn is_switching_on(&self) -> bool {
        self.unpaused().any(|job| job.switches_on())
    }

    pub fn is_sending_command(&self, job: JobId) -> bool {
        self.current_step.is_some_and(|step| step.is_command && step.job == job)
    }

    pub fn emit(&mut self, call: CallId, event: CallEvent) {
        self.events.push((call, event));
    }

    /// Fails a job. If its command is on the wire, that happens once it is known what came of the command.
    pub fn abort(&mut self, id: JobId, why: Error) {
        let is_sending = self.is_sending_command(id);
        let Some(job) = self.job_mut(id) else { return };
        if is_sending {
            job.ending.get_or_insert(why);
        } else {
            let outcome = job.outcome_after(why);
            self.finish(id, outcome);
        }
    }

    /// Ends a job. Its call ends with the last of its jobs.
    pub fn finish(&mut self, id: JobId, outcome: Outcome) {
        let Some(job) = self.remove(id) else { return };
        let (call, switches_on) = (job.call, job.switches_on());
        // Nothing has gone wrong with a job that was superseded.
        let failure = match &outcome {
            Outcome::Failed(error) if !error.is_superseded() => error.clone(),
            _ => return self.record_outcome(job, outcome),
        };
        if let Some(name) = job.setting_name()
            && self.calls.get(&call).is_some_and(QueuedCall::can_detach)
        {
            self.emit(call, CallEvent::SettingFailed(name, failure.clone()));
        }
        self.record_outcome(job, outcome);
        if switches_on {
            let message = format!("the power did not come on: {}", failure.message());
            let why = Error::new(failure.kind(), message).because(Reason::PowerOnFailed);
            for dependent in self.ids_where(|job| job.call == call) {
                self.abort(dependent, why.clone());
            }
        }
    }

    fn record_outcome(&mut self, ended: QueuedJob, outcome: Outcome) {
        let QueuedJob { call, coalesced, job, .. } = ended;
        if let Some(report) = self.calls.get_mut(&call).and_then(|call| call.report.as_mut()) {
            let setting = job.setting_name().unwrap_or_default();
            report.push(Entry { setting, value: job.target().cloned(), was: job.value_before(), outcome });
            return self.end_plan_if_done(call);
        }
        let result = if let Outcome::Failed(error) = outcome { Err(error) } else { Ok(job.into_output()) };
        for other in coalesced {
            self.end_call(other, result.clone());
        }
        self.end_call(call, result);
    }

    pub fn end_plan_if_done(&mut self, id: CallId) {
        if self.jobs.iter().all(|job| job.call != id) {
            let entries = self.calls.get_mut(&id).and_then(|call| call.report.take()).unwrap_or_default();
            self.end_call(id, Ok(CallOutput::Report(Report::new(entries))));
        }
    }

    pub fn end_call(&mut self, id: CallId, result: Result<CallOutput>) {
        self.calls.remove(&id);
        self.emit(id, CallEvent::Done(result));
    }

    /// Ends a call, and has its step stopped.
    pub fn cancel(&mut self, id: CallId, why: &Error) {
        let is_shared = |job: &QueuedJob| job.coalesced.contains(&id) || (job.call == id && !job.coalesced.is_empty());
        if let Some(job) = self.jobs.iter_mut().find(|job| is_shared(job)) {
            // Its increments cannot be taken out of the sum, so they go ahead with the others'.
            job.coalesced.retain(|other| *other != id);
            if job.call == id {
                job.call = job.coalesced.remove(0);
            }
            return self.end_call(id, Err(why.clone().or_may_have_run(true)));
        }
        if let Some(step) = &mut self.current_step
            && step.call == id
        {
            step.is_cancelled = true;
        }
        for job in self.ids_where(|job| job.call == id) {
            self.abort(job, why.clone());
        }
        if let Some(call) = self.calls.get_mut(&id) {
            call.state = CallState::Cancelled;
        }
    }

    /// Fails a job whose time is up, and has its step stopped.
    pub fn expire(&mut self, id: JobId) {
        let Some(job) = self.job(id) else { return };
        let why = job.deadline_error(job.deadline.allowed());
        if let Some(step) = &mut self.current_step
            && step.job == id
        {
            step.is_cancelled = true;
        }
        self.abort(id, why);
    }
}
