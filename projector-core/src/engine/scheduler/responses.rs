//! Who hears what came of a step. A reading serves everyone who was about to ask for it.

use super::queue::{CurrentStep, Scheduler};
use crate::engine::call::{CAN_BE_SHARED, CallEvent};
use crate::engine::device::DeviceState;
use crate::engine::job::{Ending, Job, JobKind, Progress};
use crate::engine::power_sequence::PowerTarget;
use crate::exchange::{Event, Response, Step};
use crate::report::Outcome;
use crate::time::Time;
use crate::{Error, ErrorKind, Quirk, Reason, Result, Value};
use alloc::vec::Vec;

impl Scheduler {
    /// The number of the newest job.
    pub fn newest(&self) -> u64 {
        self.counter
    }

    /// Takes a step back that did not reach the line.
    pub fn retract(&mut self) {
        let at = self.current_step.take().and_then(|step| self.position(step.job));
        if let Some((at, ending)) = at.and_then(|at| Some((at, self.jobs[at].ending.take()?))) {
            self.end_early(at, ending);
        }
    }

    /// `newest` is the newest job that there was when the step began.
    pub fn handle_response(
        &mut self,
        step: &Step,
        response: &Result<Response>,
        newest: u64,
        device: &mut DeviceState,
        now: Time,
    ) {
        let sender = self.current_step.take();
        if let Some(call) = sender.and_then(|sender| self.calls.get_mut(sender.call)) {
            call.active_at = call.active_at.max(now);
        }
        match response {
            Err(stopped) if stopped.kind() == ErrorKind::Interrupted => self.after_stopping(sender, stopped),
            _ => {
                // The power's jobs come first, since the others wait for them.
                let in_order = self
                    .allowed()
                    .filter(|job| job.concerns_power())
                    .chain(self.allowed().filter(|job| !job.concerns_power()));
                for number in in_order.map(|job| job.number).collect::<Vec<_>>() {
                    let is_sender = sender.is_some_and(|sender| sender.job == number);
                    let hears =
                        |at: &usize| is_sender || self.can_share(&self.jobs[*at], step, response, newest, device, now);
                    if let Some(at) = self.position(number).filter(hears) {
                        self.advance(at, step, response, device, now);
                    }
                }
            }
        }
        if matches!(step, Step::Send(request) if request.power_target(device.model).is_some())
            && response.as_ref().err().is_none_or(Error::may_have_run)
        {
            self.start_switches_over(sender.map(|sender| sender.job), device);
        }
        if device.detect_switch_off(now) && self.jobs.iter().all(|job| job.goal() != Some(PowerTarget::On)) {
            // What was meant for these users must not run for the next.
            let why =
                Error::refused("the projector was switched off before it could take this").because(Reason::PowerOff);
            self.fail_where(|job| job.changes() && !job.concerns_power() && job.number <= newest, |_| why.clone());
        }
        self.reconsider(device, now);
    }

    /// A job that only gave way tries again. One that was cancelled learns whether its frame had gone out.
    fn after_stopping(&mut self, sender: Option<CurrentStep>, stopped: &Error) {
        let Some(at) = sender.and_then(|sender| self.position(sender.job)) else { return };
        let ending = match self.jobs[at].ending.take() {
            Some(Ending::Failed(why)) => Ending::Failed(why.or_may_have_run(stopped.may_have_run())),
            Some(Ending::Superseded(why)) => Ending::Superseded(why.or_may_have_run(stopped.may_have_run())),
            None if stopped.may_have_run() => Ending::Failed(stopped.clone()),
            None => return,
        };
        self.end_early(at, ending);
    }

    fn can_share(
        &self,
        job: &Job,
        step: &Step,
        response: &Result<Response>,
        newest: u64,
        device: &DeviceState,
        now: Time,
    ) -> bool {
        // A reading from before its arrival may show that it has to write, but not that it need not.
        let is_news_for = |target: &Value| matches!(response, Ok(Response::Value(value)) if job.number <= newest || (value != target && job.is_write()));
        match (step, &job.kind) {
            (Step::ReadPower { .. }, _) if job.number > newest => false,
            (Step::ReadPower { .. }, JobKind::SetJob(change)) if change.is_checking_power() => !self.is_switching_on(),
            // Only a decisive read allows for the reply that a bridge has kept from an earlier run.
            (Step::ReadPower { is_decisive }, JobKind::PowerJob(_) | JobKind::ReadJob(_)) => {
                matches!(job.step(device), Some(Step::ReadPower { is_decisive: wanted }) if *is_decisive || !wanted)
                    && self.is_ready(job, now)
            }
            // In a burst, each value would otherwise be replaced while it is being compared.
            (Step::Read(read), JobKind::SetJob(_)) if job.target().is_some_and(is_news_for) => {
                matches!(job.step(device), Some(Step::Read(wanted)) if wanted.name() == read.name())
                    && self.is_ready(job, now)
            }
            _ => false,
        }
    }

    fn advance(&mut self, at: usize, step: &Step, response: &Result<Response>, device: &mut DeviceState, now: Time) {
        self.emit_progress(at, step, response, device);
        if let (Step::Read(setting), Ok(Response::Value(value))) = (step, response)
            && CAN_BE_SHARED
            && device.values.is_current(setting, value, now)
        {
            self.add_later_steps(at);
        }
        let job = &mut self.jobs[at];
        let (id, number, progress) = (job.call, job.number, job.handle_response(response, device, now));
        let has_succeeded = matches!(&progress, Progress::Done(outcome) if !matches!(outcome, Outcome::Failed(_)));
        if matches!(&job.kind, JobKind::PowerJob(switch) if !switch.waits() && (has_succeeded || switch.is_about_to_send()))
        {
            let wish = job.wish();
            self.supersede(wish, number);
        }
        let Some(at) = self.position(number) else { return };
        let job = &mut self.jobs[at];
        match (progress, job.ending.take()) {
            (Progress::Done(outcome), _) => self.finish(at, outcome),
            (_, Some(ending)) => self.end_early(at, ending),
            (Progress::Now, None) => {}
            (Progress::Soon(time), None) => job.not_before = Some(time),
            (Progress::Later(time), None) => {
                job.not_before = Some(time);
                self.make_pending(id);
            }
            (Progress::SwitchPower(goal), None) => self.become_switch(at, goal, device),
        }
    }

    fn emit_progress(&mut self, at: usize, step: &Step, response: &Result<Response>, device: &DeviceState) {
        let job = &self.jobs[at];
        let is_switch = matches!(job.kind, JobKind::PowerJob(_));
        let needs_no_answer = job.goal() == Some(PowerTarget::On) && device.model.has(Quirk::SilentStandby);
        let event = match (step, response) {
            (_, Ok(Response::Power(reading))) if is_switch || job.is_applied() => Event::Power(reading.value.clone()),
            (Step::Send(_), Ok(_)) if is_switch => Event::Switching,
            (Step::Send(_), Err(error)) if is_switch && needs_no_answer && error.kind() == ErrorKind::NoReply => {
                Event::Switching
            }
            _ => return,
        };
        // The settings of a plan all hear the same reading.
        if !matches!(self.events.last(), Some((call, CallEvent::Event(told))) if *call == job.call && *told == event) {
            self.emit(job.call, event);
        }
    }

    /// Steps in the same direction that are waiting go out together.
    fn add_later_steps(&mut self, at: usize) {
        let steps_of = |job: &mut Job| {
            if let JobKind::SetJob(change) = &mut job.kind { change.steps_to_add().copied() } else { None }
        };
        let Some(mut sum) = steps_of(&mut self.jobs[at]) else { return };
        while let Some(next) =
            (at + 1..self.jobs.len()).find(|next| self.jobs[*next].changes_setting_of(&self.jobs[at]))
        {
            let Some(steps) = steps_of(&mut self.jobs[next]).filter(|steps| steps.signum() == sum.signum()) else {
                break;
            };
            sum = sum.saturating_add(steps);
            let other_call = self.jobs.remove(next).call;
            self.jobs[at].coalesced.push(other_call);
        }
        if let JobKind::SetJob(change) = &mut self.jobs[at].kind {
            change.steps_to_add().into_iter().for_each(|steps| *steps = sum);
        }
    }

    fn become_switch(&mut self, at: usize, goal: PowerTarget, device: &DeviceState) {
        let (number, call) = (self.jobs[at].number, self.jobs[at].call);
        match Job::begin_switch(goal, device) {
            Ok(switch) => self.jobs[at] = Job { number, call, ..switch },
            Err(error) => self.finish(at, Outcome::Failed(error)),
        }
    }

    /// What they have read so far is out of date.
    pub fn start_switches_over(&mut self, except: Option<u64>, device: &DeviceState) {
        for job in self.jobs.iter_mut().filter(|job| Some(job.number) != except) {
            if let JobKind::PowerJob(switch) = &mut job.kind {
                switch.start_over(device);
            }
        }
    }
}
