//! Gives each response to the jobs that it concerns, and acts on their progress.

use super::Scheduler;
use super::policy;
use super::queue::JobId;
use crate::engine::call::CallEvent;
use crate::engine::device::DeviceState;
use crate::engine::job::{Job, JobKind, Progress};
use crate::engine::power_sequence::PowerTarget;
use crate::plan::report::Outcome;
use crate::protocol::exchange::{Event, Response, Step};
use crate::time::Time;
use crate::{Error, ErrorKind, Quirk, Reason, Result};

impl Scheduler {
    /// `newest_job` is what [`newest_job`](Self::newest_job) gave when the step began.
    pub fn handle_response(
        &mut self,
        step: &Step,
        response: &Result<Response>,
        newest_job: JobId,
        device: &mut DeviceState,
        now: Time,
    ) {
        let current = self.queue.current_step.take();
        if let Some(call) = current.and_then(|current| self.queue.calls.get_mut(&current.call)) {
            call.active_at = call.active_at.max(now);
        }
        for job in self.queue.jobs.iter_mut().filter(|job| policy::shows_progress(job, response, device, now)) {
            job.deadline.extend_after_progress(now);
        }
        let sender = current.map(|current| current.job);
        match response {
            Err(stopped) if stopped.kind() == ErrorKind::Interrupted => self.after_stopped_step(sender, stopped),
            _ => {
                // The power's jobs come first, since the others wait for them.
                let mut in_order = self.queue.ids_where(|job| !self.queue.is_paused(job) && job.concerns_power());
                in_order.extend(self.queue.ids_where(|job| !self.queue.is_paused(job) && !job.concerns_power()));
                for id in in_order {
                    let Some(job) = self.queue.job(id) else { continue };
                    let is_older = id <= newest_job;
                    if Some(id) == sender
                        || policy::shares_reading(&self.queue, job, (step, response), is_older, device, now)
                    {
                        self.advance(id, step, response, device, now);
                    }
                }
            }
        }
        if step.power_target(device.model).is_some() && response.as_ref().err().is_none_or(Error::may_have_run) {
            self.restart_power_jobs(sender, device);
        }
        if policy::shows_lamp_on(response, device) {
            // The response says nothing about the time after its request.
            self.last_job_while_on = self.last_job_while_on.max(newest_job);
        }
        if device.detect_switch_off(now) {
            let newest_job = newest_job.min(self.last_job_while_on);
            let why =
                Error::refused("the projector was switched off before it could take this").because(Reason::PowerOff);
            for id in
                self.queue.ids_where(|job| job.id <= newest_job && policy::is_dropped_at_switch_off(&self.queue, job))
            {
                self.queue.abort(id, why.clone());
            }
        }
        self.review(device, now);
    }

    /// A job that only gave way to a more urgent one tries again. One that is ending learns whether its frame went out.
    fn after_stopped_step(&mut self, sender: Option<JobId>, stopped: &Error) {
        let Some(job) = sender.and_then(|id| self.queue.job_mut(id)) else { return };
        let why = match job.ending.take() {
            Some(why) => why.or_may_have_run(stopped.may_have_run()),
            None if stopped.may_have_run() => stopped.clone(),
            None => return,
        };
        let id = job.id;
        self.queue.abort(id, why);
    }

    fn advance(&mut self, id: JobId, step: &Step, response: &Result<Response>, device: &mut DeviceState, now: Time) {
        self.emit_progress(id, step, response, device);
        if let (Step::Read(setting), Ok(Response::Value(value))) = (step, response)
            && device.values.is_current(setting, value)
        {
            self.merge_increments_into(id);
        }
        let Some(job) = self.queue.job_mut(id) else { return };
        let progress = job.handle_response(response, device, now);
        match (progress, job.ending.take()) {
            // It ends together with the other settings of its plan.
            (Progress::Done(Outcome::Changed | Outcome::Same | Outcome::Sent), None) if job.is_from_plan() => {}
            (Progress::Done(Outcome::Sent), Some(why)) if job.is_from_plan() => self.queue.abort(id, why),
            (Progress::Done(outcome), _) => self.queue.finish(id, outcome),
            (_, Some(why)) => self.queue.abort(id, why),
            (Progress::Continue, None) => {}
            (Progress::Pause(until), None) => job.not_before = Some(until),
            (Progress::WaitForUnit(until), None) => {
                job.not_before = Some(until);
                let call = job.call;
                self.make_pending(call);
            }
            (Progress::SwitchPower(target), None) => self.begin_power_toggle(id, target, device),
        }
    }

    fn begin_power_toggle(&mut self, id: JobId, target: PowerTarget, device: &DeviceState) {
        let Some(job) = self.queue.job_mut(id) else { return };
        let call = job.call;
        match Job::begin_power_change(target, device) {
            Ok(power) => job.job = power,
            Err(error) => return self.queue.finish(id, Outcome::Failed(error)),
        }
        let assumes_standby = self.queue.calls.get(&call).is_some_and(|call| call.link_options.assumes_standby);
        if let Some(JobKind::Power(power)) = self.queue.job_mut(id).map(|job| &mut job.kind) {
            (power.is_toggle, power.assumes_standby) = (true, assumes_standby);
        }
        // Only now is it known what the toggle asks for.
        self.supersede(self.queue.job(id).map(|job| self.find_superseded(job)).unwrap_or_default());
    }

    fn emit_progress(&mut self, id: JobId, step: &Step, response: &Result<Response>, device: &DeviceState) {
        let Some(job) = self.queue.job(id) else { return };
        let switches_power = job.as_power_job().is_some();
        let needs_no_answer = job.switches_on() && device.model.has(Quirk::SilentStandby);
        let event = match (step, response) {
            (_, Ok(Response::Power(reading))) if switches_power || job.is_from_plan() => {
                Event::Power(reading.value.clone())
            }
            (Step::Send(_), Ok(_)) if switches_power => Event::Switching,
            (Step::Send(_), Err(error)) if switches_power && needs_no_answer && error.kind() == ErrorKind::NoReply => {
                Event::Switching
            }
            _ => return,
        };
        // The settings of a plan all share one reading.
        let is_repeated = matches!(self.queue.events.last(), Some((call, CallEvent::Progress(last))) if *call == job.call && *last == event);
        if !is_repeated {
            self.queue.emit(job.call, CallEvent::Progress(event));
        }
    }

    fn merge_increments_into(&mut self, id: JobId) {
        while let Some(job) = self.queue.job(id)
            && let Some(next) = self.queue.jobs.iter().find(|next| next.id > id && next.changes_setting_of(job))
            && let Some(steps) = policy::increments_to_merge(job, next)
            && let Some(next) = self.queue.remove(next.id)
            && let Some(job) = self.queue.job_mut(id)
        {
            job.merged.push(next.call);
            job.deadline.extend_to(next.deadline);
            if let JobKind::Set(set) = &mut job.kind {
                set.add_increments(steps);
            }
        }
    }

    /// After a power frame, what the other power jobs have read is out of date.
    pub fn restart_power_jobs(&mut self, except: Option<JobId>, device: &DeviceState) {
        for job in &mut self.queue.jobs {
            if Some(job.id) != except
                && let JobKind::Power(power) = &mut job.kind
            {
                power.start_over(device);
            }
        }
    }
}
