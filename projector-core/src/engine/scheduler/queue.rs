//! The calls and jobs that have not ended, and the ways in which they end. It makes no scheduling decisions.

#[cfg(feature = "std")]
use super::call_lists::CallLists;
use super::deadline::Deadline;
use crate::engine::call::{CallEvent, CallId, CallOutput, CallState, ClientId, ReplyPolicy};
use crate::engine::job::{InputRole, Job};
use crate::plan::report::{Entry, Outcome, Report};
use crate::protocol::exchange::LinkOptions;
use crate::time::Time;
use crate::{Error, ErrorKind, Reason, Result};
use alloc::collections::BTreeMap;
use alloc::{format, vec::Vec};
use core::ops::{Deref, DerefMut};

/// A later job has a greater one.
pub(crate) type JobId = u64;

pub(super) struct QueuedCall {
    pub state: CallState,
    pub client: ClientId,
    pub link_options: LinkOptions,
    pub reply_policy: ReplyPolicy,
    /// When it arrived, or last had a step.
    pub active_at: Time,
    /// Among calls of the same priority, the lowest goes next.
    pub turn: u64,
    pub steps: u32,
    /// It has no job of its own any more, and gets the results of a later call's.
    pub is_merged: bool,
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
    /// Its client, if it keeps behind that client's earlier jobs.
    pub client: Option<ClientId>,
    /// The calls whose jobs were merged into this one. They share its result.
    pub merged: Vec<CallId>,
    pub deadline: Deadline,
    /// Set once it has paused between two steps.
    pub not_before: Option<Time>,
    /// The error with which it ends as soon as its command, which is on the wire, has been answered.
    pub ending: Option<Error>,
    /// It has been superseded and spared. It ends with this error if it would have to send again.
    pub no_resend: Option<Error>,
    pub job: Job,
}

impl QueuedJob {
    pub fn serves(&self, call: CallId) -> bool {
        self.call == call || self.merged.contains(&call)
    }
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

/// The error of a picture value whose input has failed with this one.
fn input_lost(failure: &Error) -> Error {
    match failure.reason() {
        // These would have ended the picture value too.
        _ if failure.is_superseded() => Error::superseded(failure.message()),
        Some(reason @ (Reason::PowerOff | Reason::PowerOnFailed)) => {
            Error::new(ErrorKind::Refused, failure.message()).because(reason)
        }
        _ => Error::refused("its input was not reached, or did not last").because(Reason::InputLost),
    }
}

#[derive(Default)]
pub(super) struct Queue {
    /// In the order of their ids.
    pub jobs: Vec<QueuedJob>,
    /// The calls that have started.
    pub calls: BTreeMap<CallId, QueuedCall>,
    #[cfg(feature = "std")]
    pub lists: CallLists,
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

    pub fn jobs_of(&self, call: CallId) -> impl Iterator<Item = &QueuedJob> {
        self.jobs.iter().filter(move |job| job.call == call)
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
        let (call, switches_on, input_role) = (job.call, job.switches_on(), job.input_role());
        // Nothing has gone wrong with a job that was superseded.
        if let (Some(name), Outcome::Failed(failure)) = (job.setting_name(), &outcome)
            && !failure.is_superseded()
            && self.calls.get(&call).is_some_and(QueuedCall::can_detach)
        {
            self.emit(call, CallEvent::SettingFailed(name, failure.clone()));
        }
        self.record_outcome(job, outcome.clone());
        match outcome {
            Outcome::Failed(failure) if switches_on && !failure.is_superseded() => {
                let message =
                    format!("it was not tried, because the projector is not known to be on: {}", failure.message());
                let why = Error::new(failure.kind(), message).because(Reason::PowerOnFailed).advising(failure.advice());
                for dependent in self.ids_where(|job| job.call == call) {
                    self.abort(dependent, why.clone());
                }
            }
            Outcome::Failed(failure) if input_role == InputRole::Selects => {
                for dependent in self.picture_values_of(call) {
                    self.abort(dependent, input_lost(&failure));
                }
            }
            Outcome::Skipped(_) if input_role == InputRole::Selects => {
                for dependent in self.picture_values_of(call) {
                    self.finish(dependent, outcome.clone());
                }
            }
            _ => {}
        }
    }

    fn picture_values_of(&self, call: CallId) -> Vec<JobId> {
        self.ids_where(|job| job.call == call && matches!(job.input_role(), InputRole::Follows(_)))
    }

    fn record_outcome(&mut self, ended: QueuedJob, outcome: Outcome) {
        let QueuedJob { call, mut merged, job, .. } = ended;
        merged.push(call);
        if self.calls.get(&call).is_some_and(|call| call.report.is_some()) {
            for call in merged {
                self.fill_in_entry(call, &job, outcome.clone());
            }
            return;
        }
        let result = if let Outcome::Failed(error) = outcome { Err(error) } else { Ok(job.into_output()) };
        for call in merged {
            self.end_call(call, result.clone());
        }
    }

    /// Gives a plan the outcome of a job that no longer serves it.
    pub fn fill_in_entry(&mut self, call: CallId, job: &Job, outcome: Outcome) {
        let Some(report) = self.calls.get_mut(&call).and_then(|call| call.report.as_mut()) else { return };
        if let Some(entry) = report.iter_mut().find(|entry| Some(entry.setting) == job.setting_name()) {
            (entry.was, entry.outcome) = (job.value_before(), outcome);
        }
        self.end_plan_if_done(call);
    }

    pub fn end_plan_if_done(&mut self, id: CallId) {
        if !self.jobs.iter().any(|job| job.serves(id)) {
            let entries = self.calls.get_mut(&id).and_then(|call| call.report.take()).unwrap_or_default();
            self.end_call(id, Ok(CallOutput::Report(Report::new(entries))));
        }
    }

    pub fn end_call(&mut self, id: CallId, result: Result<CallOutput>) {
        self.calls.remove(&id);
        #[cfg(feature = "std")]
        if self.lists.remove_or_queue_again(id, &result) {
            return self.emit(id, CallEvent::Entered(CallState::Queued));
        }
        self.emit(id, CallEvent::Done(result));
    }

    /// Ends a call, and has its step stopped.
    pub fn cancel(&mut self, id: CallId, why: &Error) {
        // Its share cannot be taken out of a merged job, which goes ahead for the others.
        let mut was_merged = false;
        for job in self.jobs.iter_mut().filter(|job| job.serves(id) && !job.merged.is_empty()) {
            job.merged.retain(|other| *other != id);
            if job.call == id {
                job.call = job.merged.remove(0);
            }
            was_merged = true;
        }
        if was_merged {
            self.jobs.retain(|job| job.call != id);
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
