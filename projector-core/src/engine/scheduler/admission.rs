//! A call's arrival: the last word wins, and what has to wait is pending.

use super::queue::{QueuedCall, Scheduler};
use crate::engine::call::{CAN_BE_SHARED, Call, CallEvent, CallId};
use crate::engine::device::DeviceState;
use crate::engine::job::{Ending, Job, JobKind};
use crate::engine::power_sequence::PowerTarget;
use crate::exchange::Event;
use crate::report::Outcome;
use crate::time::Time;
use crate::timing::DEFAULT_DEADLINE;
use crate::{Error, PowerState, Quirk, Reason, Value};
use alloc::{format, vec::Vec};
use projector_table::vocabulary::POWER;

impl Scheduler {
    pub fn add(&mut self, id: CallId, call: &Call, device: &DeviceState, now: Time) {
        let (mut jobs, entries) = match Job::all_of(&call.action, device) {
            Ok(checked) => checked,
            Err(mistake) => return self.conclude(id, Err(mistake)),
        };
        let goal = jobs.iter().find_map(Job::goal);
        // Some units are deaf for a while after power-off, and all of them when the mains has just come on.
        let outwaits_silence = goal == Some(PowerTarget::On)
            && (!call.is_request || device.power.was_switched_off_within(DEFAULT_DEADLINE, now));
        // Every request would otherwise wait out its timeouts, and hold up the poll that finds the unit again.
        let trouble =
            device.trouble().filter(|_| CAN_BE_SHARED && call.is_request && !self.is_private && !outwaits_silence);
        if let Some(error) =
            trouble.map(unreachable).or_else(|| jobs.iter().find_map(|job| self.objection(job, device)))
        {
            // Whatever the state of the line, nothing is to light the lamp after this.
            jobs.iter()
                .filter(|job| job.goal() == Some(PowerTarget::Off))
                .for_each(|job| self.supersede(job.wish(), u64::MAX));
            return self.conclude(id, Err(error));
        }
        if let Some(limit) = call.action.wait_for_power() {
            jobs.iter_mut().for_each(|job| job.await_power(now + limit));
        }
        // One that is likely to be refused replaces nothing until it goes ahead.
        for job in &jobs {
            if !job.meets_opposite_change(device) && !self.is_likely_refused_as_off(job, device) {
                self.supersede(job.wish(), u64::MAX);
            }
        }

        let knows_the_state = !self.is_private || call.is_request;
        let has_to_wait = knows_the_state && entries.is_some() && jobs.iter().any(|job| has_to_wait(job, device));
        let is_known_on = !self.is_private
            && device.power_state() == Some(PowerState::On)
            && goal != Some(PowerTarget::On)
            && self.jobs.iter().all(|job| job.goal().is_none());
        for job in &mut jobs {
            (job.number, job.call) = (self.next_number(), id);
            if outwaits_silence {
                job.persist();
            }
            if let (JobKind::SetJob(change), true) = (&mut job.kind, is_known_on) {
                change.skip_power_check();
            }
        }
        let queued = QueuedCall {
            link_options: call.link_options,
            is_request: call.is_request,
            is_pending: false,
            allowed: call.action.time_allowed(),
            arrived: now,
            active_at: now,
            place: self.next_number(),
            steps: 0,
            entries,
        };
        self.calls.insert(id, queued);
        jobs.iter().for_each(|job| self.extend_duplicates(job, now + call.action.time_allowed()));
        if self.jobs.is_empty() {
            self.jobs = jobs;
        } else {
            self.jobs.append(&mut jobs);
        }
        self.report_if_done(id);
        if has_to_wait || (call.is_request && device.trouble().is_some() && !self.is_private) {
            self.make_pending(id);
        }
        self.reconsider(device, now);
    }

    /// Ends the jobs before number `before` that a later one makes pointless.
    pub(super) fn supersede(&mut self, wish: Option<(&'static str, Value)>, before: u64) {
        let Some((name, target)) = wish.filter(|_| CAN_BE_SHARED) else { return };
        let is_off = name == POWER && target == PowerState::Standby.into();
        let is_its_own = |job: &Job| job.changes() && job.name() == Some(name);
        // Two scripts that write in turn would otherwise fail each other.
        let next_in_line = self.jobs.iter().find(|job| is_its_own(job));
        let spared = next_in_line.filter(|job| job.is_plain_write() && !self.is_pending(job)).map(|job| job.number);
        let own_call = self.position(before).map(|at| self.jobs[at].call);
        let is_superseded = |job: &&Job| {
            let is_twin = is_its_own(job) && job.target() == Some(&target);
            let conflicts = if is_off { job.changes() } else { is_its_own(job) && Some(job.number) != spared };
            job.number < before && Some(job.call) != own_call && conflicts && !is_twin
        };
        let superseded: Vec<_> = self.jobs.iter().filter(is_superseded).map(|job| job.number).collect();
        for number in superseded {
            let Some(at) = self.position(number) else { continue };
            let why = Error::refused(format!("a later request replaced it, by asking for {name} {target}"));
            self.end_early(at, Ending::Superseded(why.because(Reason::Superseded)));
        }
    }

    /// A step, a key or a `set` cannot go ahead of a value that is pending, and its caller does not expect to wait for the lamp.
    fn objection(&self, job: &Job, device: &DeviceState) -> Option<Error> {
        let state = device.power_state().filter(|state| CAN_BE_SHARED && *state != PowerState::On)?;
        let is_ahead =
            |earlier: &Job| earlier.changes_setting_of(job) && earlier.is_applied() && self.is_pending(earlier);
        let name = job
            .name()
            .filter(|_| job.changes() && !job.is_applied() && !self.is_private && self.jobs.iter().any(is_ahead))?;
        let message = format!("the power is {state}, and a value for {name} is pending; try again when it is on");
        Some(Error::refused(message).because(Reason::PowerChanging))
    }

    pub(super) fn is_switching_on(&self) -> bool {
        self.allowed().any(|job| job.goal() == Some(PowerTarget::On))
    }

    /// Whether the next reading of the power is likely to end it.
    fn is_likely_refused_as_off(&self, job: &Job, device: &DeviceState) -> bool {
        let is_off = device.power_state().is_some_and(PowerState::is_off_or_cooling);
        CAN_BE_SHARED && is_off && job.fails_when_off() && !self.is_switching_on()
    }

    /// For the settings that met the dark on their arrival, and go ahead after all.
    fn supersede_late(&mut self, device: &DeviceState) {
        let has_rival = |at: usize| self.jobs[..at].iter().any(|earlier| earlier.changes_setting_of(&self.jobs[at]));
        let goes_ahead = |(at, job): &(usize, &Job)| {
            job.is_applied() && has_rival(*at) && !self.is_likely_refused_as_off(job, device)
        };
        let late: Vec<_> =
            self.jobs.iter().enumerate().filter(goes_ahead).map(|(_, job)| (job.wish(), job.number)).collect();
        for (wish, number) in late {
            self.supersede(wish, number);
        }
    }

    /// Brings the waiting and the replacing up to date, after a call or a step.
    pub fn reconsider(&mut self, device: &DeviceState, now: Time) {
        self.spread_waiting(device, now);
        if CAN_BE_SHARED {
            self.supersede_late(device);
        }
    }

    /// A wish that is made again has one deadline, which is the later.
    fn extend_duplicates(&mut self, later: &Job, deadline: Time) {
        let duplicates = self.jobs.iter().filter(|job| job.repeats(later));
        for duplicate in duplicates {
            let Some(call) = self.calls.get_mut(duplicate.call).filter(|call| call.is_detached()) else { continue };
            call.arrived = call.arrived.max(deadline - call.allowed);
        }
    }

    /// In the hold every call has to wait, and at other times one that stands behind a pending one.
    fn spread_waiting(&mut self, device: &DeviceState, now: Time) {
        let hold = device.power.active_hold(now).unwrap_or(now).since(now);
        if hold.is_zero() && self.calls.values().all(|call| !call.is_pending) {
            return;
        }
        let has_to_wait = |queue: &Self, job: &Job| {
            let is_held = !hold.is_zero() && queue.call_on_the_wire() != Some(job.call) && !job.needs_no_line();
            // What only repeats a promise shares it.
            let holds_it_up = |ahead: &Job| {
                queue.is_pending(ahead) && (!queue.is_likely_refused_as_off(job, device) || job.repeats(ahead))
            };
            !queue.is_pending(job) && (is_held || queue.ahead_of(job).any(holds_it_up))
        };
        while let Some(id) = self.jobs.iter().find(|job| has_to_wait(self, job)).map(|job| job.call) {
            self.make_pending(id);
        }
    }

    pub(super) fn make_pending(&mut self, id: CallId) {
        let Some(call) = self.calls.get_mut(id).filter(|call| !call.is_pending) else { return };
        call.is_pending = true;
        let is_detached = call.is_detached();
        for job in self.jobs.iter_mut().filter(|job| job.call == id) {
            job.persist();
            if is_detached {
                job.await_power(Time::NEVER);
            }
        }
        if is_detached {
            self.events.push((id, CallEvent::Pending));
            self.merge_detached_duplicates(id);
        }
    }

    /// Nobody is waiting for an earlier promise of the same value, so one is enough.
    fn merge_detached_duplicates(&mut self, id: CallId) {
        loop {
            let is_twin_of = |job: &Job, earlier: &Job| job.call == id && job.repeats(earlier);
            let is_promised_again = |earlier: &Job| {
                let is_twin = |job: &Job| is_twin_of(job, earlier);
                let is_being_sent = self.current_step.is_some_and(|step| step.is_command && step.job == earlier.number);
                earlier.call < id && self.is_detached(earlier) && !is_being_sent && self.jobs.iter().any(is_twin)
            };
            let Some(at) = self.jobs.iter().position(is_promised_again) else { return };
            let duplicate = self.jobs.remove(at);
            for job in self.jobs.iter_mut().filter(|job| is_twin_of(job, &duplicate)) {
                job.await_power_as_long_as(&duplicate);
            }
            self.record(duplicate, Outcome::Skipped("it was asked for again".into()));
        }
    }

    /// Tells each caller how long the hold still lasts.
    pub fn announce_hold(&mut self, until: Time, now: Time) {
        for (id, call) in self.calls.iter_mut().filter(|(_, call)| call.active_at < until) {
            call.active_at = until;
            self.events.push((id, CallEvent::Event(Event::Holding(until.since(now)))));
        }
    }
}

fn unreachable(trouble: &Error) -> Error {
    Error::new(trouble.kind(), format!("the projector is unreachable, so nothing was sent: {}", trouble.message()))
        .because(Reason::Unreachable)
}

/// Whether the picture shows, without a read, that this part of a plan cannot be done now.
fn has_to_wait(job: &Job, device: &DeviceState) -> bool {
    match device.power_state() {
        Some(PowerState::WarmingUp | PowerState::Cooling) => true,
        // It takes seconds to be sure of a silent unit's state.
        Some(PowerState::Standby) => {
            job.awaits_power() || (job.concerns_power() && device.model.has(Quirk::SilentStandby))
        }
        _ => false,
    }
}
