//! Whose turn it is.

use super::queue::{CurrentStep, Scheduler};
use crate::PowerState;
use crate::engine::device::DeviceState;
use crate::engine::job::{Job, JobKind};
use crate::engine::power_sequence::PowerTarget;
use crate::exchange::{Event, LinkOptions, Step};
use crate::report::Outcome;
use crate::time::Time;

/// After this many steps a call goes to the back, so that a long one holds up no other.
const STEPS_IN_A_TURN: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    /// Nothing may come between a power frame and the reading that called for it.
    PowerFrame,
    PowerOff,
    Usual,
}

fn priority(job: &Job, device: &DeviceState) -> Priority {
    let is_off = device.power.state().is_some_and(PowerState::is_off_or_cooling)
        && device.power.unconfirmed(PowerTarget::Off).is_none();
    match &job.kind {
        JobKind::PowerJob(switch) if switch.is_about_to_send() => Priority::PowerFrame,
        // One that is only waiting for the end of the cooling has time.
        _ if job.goal() == Some(PowerTarget::Off) && !(is_off && job.not_before.is_some()) => Priority::PowerOff,
        _ => Priority::Usual,
    }
}

impl Scheduler {
    pub(super) fn allowed(&self) -> impl Iterator<Item = &Job> {
        self.jobs.iter().filter(|job| job.call >= self.first_allowed)
    }

    /// The jobs that have to end before this one can go on.
    pub(super) fn ahead_of<'a>(&'a self, job: &'a Job) -> impl Iterator<Item = &'a Job> {
        self.allowed().filter(move |other| other.number != job.number && self.goes_before(other, job))
    }

    fn goes_before(&self, other: &Job, job: &Job) -> bool {
        let is_earlier = other.number < job.number;
        let is_in_order = is_earlier && other.changes_setting_of(job);
        if job.concerns_power() {
            // A plan switches off last. Two who want the same state watch the unit together.
            let are_twins = matches!((&other.kind, &job.kind), (JobKind::PowerJob(_), JobKind::PowerJob(_)));
            return (is_earlier && other.call == job.call) || (is_in_order && !are_twins && !self.is_pending(other));
        }
        if other.goal() == Some(PowerTarget::On) {
            return job.is_applied() || (is_earlier && self.is_private && !self.is_detached(other));
        }
        if !job.changes() {
            let is_brief = other.is_write() && !self.is_pending(other);
            return is_in_order && (is_brief || (self.is_private && !self.is_detached(other)));
        }
        // Waiting leads only to an earlier job of the same kind or to a lower rank, so it never goes in a circle.
        let leads = other.is_applied() && job.is_applied() && !job.has_sent() && other.rank() < job.rank();
        let are_plain_keys = [other, job].iter().all(|key| key.is_key() && key.setting.is_none());
        is_in_order || (leads && (is_earlier || self.is_pending(other))) || (is_earlier && are_plain_keys)
    }

    pub(super) fn is_ready(&self, job: &Job, now: Time) -> bool {
        job.call >= self.first_allowed
            && job.not_before.is_none_or(|at| at <= now)
            && self.ahead_of(job).next().is_none()
    }

    /// The job that would have the next step.
    pub fn front(&self, device: &DeviceState, now: Time) -> Option<(usize, Priority)> {
        let is_held = now < device.power.active_hold(now).unwrap_or(now);
        let mut best: Option<(usize, (Priority, u64))> = None;
        for (at, job) in self.jobs.iter().enumerate().filter(|(_, job)| !is_held || job.needs_no_line()) {
            let key = (priority(job, device), self.calls.get(job.call).map_or(0, |call| call.place));
            if best.is_none_or(|(_, best)| key < best) && self.is_ready(job, now) {
                best = Some((at, key));
            }
        }
        best.map(|(at, (priority, _))| (at, priority))
    }

    /// When a job that is pausing wants to go on.
    pub fn next_wake(&self, now: Time) -> Time {
        self.allowed().filter_map(|job| job.not_before).filter(|at| *at > now).min().unwrap_or(Time::NEVER)
    }

    /// Gives a job its step. Nothing if it needed none, and is done.
    pub fn begin_step(&mut self, at: usize, device: &DeviceState, now: Time) -> Option<(Step, LinkOptions)> {
        let job = &mut self.jobs[at];
        if let JobKind::PowerJob(switch) = &mut job.kind {
            switch.drop_stale_decision(device, now);
        }
        let Some(step) = job.step(device) else {
            self.finish(at, Outcome::Sent);
            return None;
        };
        let is_command = matches!(&step, Step::Send(request) if !request.is_read());
        self.current_step = Some(CurrentStep { job: job.number, call: job.call, is_command, is_unwanted: false });
        let (id, changing) = (job.call, job.name().filter(|_| is_command && job.is_applied()));
        changing.into_iter().for_each(|name| self.emit(id, Event::Changing(name)));
        let back = self.next_number();
        let call = self.calls.get_mut(id)?;
        call.steps += 1;
        if call.steps % STEPS_IN_A_TURN == 0 {
            call.place = back;
        }
        Some((step, call.link_options))
    }
}
