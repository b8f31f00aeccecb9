//! Accepts calls, chooses whose step is next, and gives each response to the jobs that it concerns. The rules are in
//! `policy`, and the calls and jobs in `queue`.

mod deadline;
mod policy;
mod queue;

pub(crate) use policy::superseded_by;
pub(super) use {policy::Priority, queue::JobId};

use super::call::{Call, CallEvent, CallId, CallState};
use super::device::DeviceState;
use super::job::{CallJobs, Job, JobKind, Progress};
use super::power_sequence::PowerTarget;
use crate::exchange::{Event, LinkOptions, Response, Step};
use crate::plan_report::Outcome;
use crate::time::Time;
use crate::{Error, ErrorKind, Quirk, Reason, Result, Value};
use alloc::vec::Vec;
use deadline::Deadline;
use policy::Arrival;
use queue::{CurrentStep, Queue, QueuedCall, QueuedJob};

#[derive(Default)]
pub(super) struct Scheduler {
    queue: Queue,
    last_job: JobId,
    last_turn: u64,
    /// The jobs after this one may have arrived when the lamp was off already.
    last_job_while_on: JobId,
}

struct Superseded {
    job: JobId,
    why: Error,
    is_spared: bool,
}

/// Accepting a call.
impl Scheduler {
    /// `is_state_fresh` says whether polls keep `device` up to date.
    pub fn admit(&mut self, id: CallId, call: &Call, device: &DeviceState, is_state_fresh: bool, now: Time) {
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
        if let Some(refusal) = refusal {
            self.queue.end_call(id, Err(refusal));
            return self.review(device, now);
        }
        for job in &jobs {
            self.extend_detached_duplicates(job);
        }

        let is_pending = (report.is_some() && arrival.is_plan_pending()) || arrival.is_pending_as_unreachable();
        let waits_for_silent_unit = arrival.waits_for_silent_unit();
        let can_skip_power_check = arrival.can_skip_power_check(&self.queue);
        for job in &mut jobs {
            if waits_for_silent_unit && job.as_power_job().is_none_or(|power| power.waits()) {
                job.persist();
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
        }
        self.last_job += 1;
        QueuedJob {
            id: self.last_job,
            call: id,
            client: call.client,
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

    fn find_superseded(&self, later: &QueuedJob) -> Vec<Superseded> {
        let (Some(name), Some(value)) = (later.setting_name(), later.target()) else { return Vec::new() };
        let mut superseded = Vec::new();
        for earlier in self.queue.jobs.iter().filter(|earlier| policy::supersedes(later, earlier)) {
            let (why, is_spared) = (policy::superseded_by(name, value), policy::is_spared(&self.queue, earlier, later));
            superseded.push(Superseded { job: earlier.id, why, is_spared });
        }
        superseded
    }

    fn supersede(&mut self, superseded: Vec<Superseded>) {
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
            let why = Error::refused("too many later requests have asked for the same").because(Reason::Superseded);
            self.queue.fill_in_entry(oldest, &earlier, Outcome::Failed(why.or_may_have_run(true)));
        }
    }

    pub fn cancel(&mut self, id: CallId, why: &Error) {
        self.queue.cancel(id, why);
    }

    pub fn expire(&mut self, now: Time) {
        for id in self.queue.ids_where(|job| now >= policy::expiry(&self.queue, job)) {
            self.queue.expire(id);
        }
        self.finish_confirmed_plans();
    }

    pub fn next_expiry(&self) -> Time {
        self.queue.jobs.iter().map(|job| policy::expiry(&self.queue, job)).min().unwrap_or(Time::NEVER)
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
        if let JobKind::Power(power) = &mut job.kind {
            power.drop_stale_decision(device, now);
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
            self.queue.abort(id, Error::refused("a later request has changed it again").because(Reason::Superseded));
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

/// Handling a response.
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

/// What the engine asks.
impl Scheduler {
    pub fn newest_job(&self) -> JobId {
        self.last_job
    }

    pub fn call_state(&self, id: CallId) -> Option<CallState> {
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

    /// How many calls only wait for the results of a later one.
    pub fn merged_calls(&self) -> usize {
        self.queue.calls.values().filter(|call| call.is_merged).count()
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

    pub fn is_power_frame_superseded(&self) -> bool {
        let job = self.current_job().and_then(|id| self.queue.job(id));
        job.is_some_and(|job| job.concerns_power() && job.ending.is_some())
    }

    /// Whether another caller could have the line to itself now. A client's calls keep their order, so one that is
    /// waiting cannot be paused.
    pub fn can_pause(&self) -> bool {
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

    pub fn answer_at_once(&mut self, id: CallId, result: Result<super::call::CallOutput>) {
        self.queue.end_call(id, result);
    }
}
