//! A call's arrival: the last word wins, and what has to wait is pending.

use super::calls::{Queue, Standing};
use crate::engine::call::{CAN_BE_SHARED, Call, CallId, News};
use crate::engine::job::{Ending, Job, Work};
use crate::engine::picture::Picture;
use crate::engine::power_sequence::Goal;
use crate::exchange::Event;
use crate::plan::DEFAULT_DEADLINE;
use crate::report::Outcome;
use crate::time::Time;
use crate::{Error, Quirk, Reason, Value};
use alloc::{format, vec::Vec};
use projector_table::vocabulary::{COOLING, ON, POWER, STANDBY, WARMING_UP};

impl Queue {
    pub fn add(&mut self, id: CallId, call: &Call, picture: &Picture, now: Time) {
        let (mut jobs, entries) = match Job::all_of(&call.action, picture) {
            Ok(checked) => checked,
            Err(mistake) => return self.conclude(id, Err(mistake)),
        };
        let goal = jobs.iter().find_map(Job::goal);
        // Some units are deaf for a while after power-off, and all of them when the mains has just come on.
        let outwaits_silence =
            goal == Some(Goal::On) && (!call.is_request || picture.lamp.time_since_power_off(now) < DEFAULT_DEADLINE);
        // Every request would otherwise wait out its timeouts, and hold up the poll that finds the unit again.
        let trouble =
            picture.trouble().filter(|_| CAN_BE_SHARED && call.is_request && !self.is_private && !outwaits_silence);
        if let Some(error) =
            trouble.map(unreachable).or_else(|| jobs.iter().find_map(|job| self.objection(job, picture)))
        {
            // Whatever the state of the line, nothing is to light the lamp after this.
            jobs.iter().filter(|job| job.goal() == Some(Goal::Off)).for_each(|job| self.overrule(job.wish(), u64::MAX));
            return self.conclude(id, Err(error));
        }
        if let Some(limit) = call.action.wait_for_power() {
            jobs.iter_mut().for_each(|job| job.await_power(now + limit));
        }
        // One that is likely to be refused replaces nothing until it goes ahead.
        for job in &jobs {
            if !job.meets_opposite_change(picture) && !self.meets_the_dark(job, picture) {
                self.overrule(job.wish(), u64::MAX);
            }
        }

        let knows_the_state = !self.is_private || call.is_request;
        let has_to_wait = knows_the_state && entries.is_some() && jobs.iter().any(|job| has_to_wait(job, picture));
        let is_known_on = !self.is_private
            && picture.power() == Some(ON)
            && goal != Some(Goal::On)
            && self.jobs.iter().all(|job| job.goal().is_none());
        for job in &mut jobs {
            (job.number, job.call) = (self.next_number(), id);
            if outwaits_silence {
                job.persist();
            }
            if let (Work::Change(change), true) = (&mut job.work, is_known_on) {
                change.skip_looking();
            }
        }
        let standing = Standing {
            terms: call.terms,
            is_request: call.is_request,
            is_pending: false,
            allowed: call.action.time_allowed(),
            arrived: now,
            active_at: now,
            place: self.next_number(),
            steps: 0,
            entries,
        };
        self.calls.insert(id, standing);
        jobs.iter().for_each(|job| self.renew_twins(job, now + call.action.time_allowed()));
        if self.jobs.is_empty() {
            self.jobs = jobs;
        } else {
            self.jobs.append(&mut jobs);
        }
        self.report_if_done(id);
        if has_to_wait || (call.is_request && picture.trouble().is_some() && !self.is_private) {
            self.make_pending(id);
        }
        self.reconsider(picture, now);
    }

    /// Ends the jobs before number `before` that a later one makes pointless.
    pub(super) fn overrule(&mut self, wish: Option<(&'static str, Value)>, before: u64) {
        let Some((name, target)) = wish.filter(|_| CAN_BE_SHARED) else { return };
        let is_off = name == POWER && target == Value::Choice(STANDBY);
        let is_its_own = |job: &Job| job.changes() && job.name() == Some(name);
        // Two scripts that write in turn would otherwise fail each other.
        let next_in_line = self.jobs.iter().find(|job| is_its_own(job));
        let spared = next_in_line.filter(|job| job.is_plain_write() && !self.is_pending(job)).map(|job| job.number);
        let own_call = self.position(before).map(|at| self.jobs[at].call);
        let is_overruled = |job: &&Job| {
            let is_twin = is_its_own(job) && job.target() == Some(&target);
            let conflicts = if is_off { job.changes() } else { is_its_own(job) && Some(job.number) != spared };
            job.number < before && Some(job.call) != own_call && conflicts && !is_twin
        };
        let overruled: Vec<_> = self.jobs.iter().filter(is_overruled).map(|job| job.number).collect();
        for number in overruled {
            let Some(at) = self.position(number) else { continue };
            let why = Error::refused(format!("a later request replaced it, by asking for {name} {target}"));
            self.end_early(at, Ending::Replaced(why.because(Reason::Superseded)));
        }
    }

    /// A step, a key or a `set` cannot go ahead of a value that is pending, and its caller does not expect to wait for the lamp.
    fn objection(&self, job: &Job, picture: &Picture) -> Option<Error> {
        let state = picture.power().filter(|state| CAN_BE_SHARED && *state != ON)?;
        let is_ahead =
            |earlier: &Job| earlier.changes_setting_of(job) && earlier.is_applied() && self.is_pending(earlier);
        let name = job
            .name()
            .filter(|_| job.changes() && !job.is_applied() && !self.is_private && self.jobs.iter().any(is_ahead))?;
        let message = format!("the power is {state}, and a value for {name} is pending; try again when it is on");
        Some(Error::refused(message).because(Reason::PowerChanging))
    }

    pub(super) fn is_switching_on(&self) -> bool {
        self.allowed().any(|job| job.goal() == Some(Goal::On))
    }

    /// Whether the next reading of the power is likely to end it.
    fn meets_the_dark(&self, job: &Job, picture: &Picture) -> bool {
        let is_dark = matches!(picture.power(), Some(STANDBY | COOLING));
        CAN_BE_SHARED && is_dark && job.fails_in_the_dark() && !self.is_switching_on()
    }

    /// For the settings that met the dark on their arrival, and go ahead after all.
    fn overrule_late(&mut self, picture: &Picture) {
        let has_rival = |at: usize| self.jobs[..at].iter().any(|earlier| earlier.changes_setting_of(&self.jobs[at]));
        let goes_ahead =
            |(at, job): &(usize, &Job)| job.is_applied() && has_rival(*at) && !self.meets_the_dark(job, picture);
        let late: Vec<_> =
            self.jobs.iter().enumerate().filter(goes_ahead).map(|(_, job)| (job.wish(), job.number)).collect();
        for (wish, number) in late {
            self.overrule(wish, number);
        }
    }

    /// Brings the waiting and the replacing up to date, after a call or a step.
    pub fn reconsider(&mut self, picture: &Picture, now: Time) {
        self.spread_waiting(picture, now);
        if CAN_BE_SHARED {
            self.overrule_late(picture);
        }
    }

    /// A wish that is made again has one deadline, which is the later.
    fn renew_twins(&mut self, later: &Job, deadline: Time) {
        let twins = self.jobs.iter().filter(|job| job.repeats(later));
        for twin in twins {
            let Some(call) = self.calls.get_mut(twin.call).filter(|call| call.is_kept()) else { continue };
            call.arrived = call.arrived.max(deadline - call.allowed);
        }
    }

    /// In the hold every call has to wait, and at other times one that stands behind a pending one.
    fn spread_waiting(&mut self, picture: &Picture, now: Time) {
        let hold = picture.lamp.hold_until().since(now);
        if hold.is_zero() && self.calls.values().all(|call| !call.is_pending) {
            return;
        }
        let has_to_wait = |queue: &Self, job: &Job| {
            let is_held = !hold.is_zero() && queue.call_on_the_wire() != Some(job.call) && !job.needs_no_line();
            // What only repeats a promise shares it.
            let holds_it_up =
                |ahead: &Job| queue.is_pending(ahead) && (!queue.meets_the_dark(job, picture) || job.repeats(ahead));
            !queue.is_pending(job) && (is_held || queue.ahead_of(job).any(holds_it_up))
        };
        while let Some(id) = self.jobs.iter().find(|job| has_to_wait(self, job)).map(|job| job.call) {
            self.make_pending(id);
        }
    }

    pub(super) fn make_pending(&mut self, id: CallId) {
        let Some(call) = self.calls.get_mut(id).filter(|call| !call.is_pending) else { return };
        call.is_pending = true;
        let is_kept = call.is_kept();
        for job in self.jobs.iter_mut().filter(|job| job.call == id) {
            job.persist();
            if is_kept {
                job.await_power(Time::NEVER);
            }
        }
        if is_kept {
            self.news.push((id, News::Pending));
            self.drop_kept_twins(id);
        }
    }

    /// Nobody is waiting for an earlier promise of the same value, so one is enough.
    fn drop_kept_twins(&mut self, id: CallId) {
        loop {
            let is_twin_of = |job: &Job, earlier: &Job| job.call == id && job.repeats(earlier);
            let is_promised_again = |earlier: &Job| {
                let is_twin = |job: &Job| is_twin_of(job, earlier);
                let is_being_sent = self.on_the_wire.is_some_and(|step| step.is_command && step.job == earlier.number);
                earlier.call < id && self.is_kept(earlier) && !is_being_sent && self.jobs.iter().any(is_twin)
            };
            let Some(at) = self.jobs.iter().position(is_promised_again) else { return };
            let twin = self.jobs.remove(at);
            for job in self.jobs.iter_mut().filter(|job| is_twin_of(job, &twin)) {
                job.await_power_as_long_as(&twin);
            }
            self.record(twin, Outcome::Skipped("it was asked for again".into()));
        }
    }

    /// Tells each caller how long the hold still lasts.
    pub fn tell_of_hold(&mut self, until: Time, now: Time) {
        for (id, call) in self.calls.iter_mut().filter(|(_, call)| call.active_at < until) {
            call.active_at = until;
            self.news.push((id, News::Event(Event::Holding(until.since(now)))));
        }
    }
}

fn unreachable(trouble: &Error) -> Error {
    Error::new(trouble.kind(), format!("the projector is unreachable, so nothing was sent: {}", trouble.message()))
        .because(Reason::Unreachable)
}

/// Whether the picture shows, without a read, that this part of a plan cannot be done now.
fn has_to_wait(job: &Job, picture: &Picture) -> bool {
    match picture.power() {
        Some(WARMING_UP | COOLING) => true,
        // It takes seconds to be sure of a silent unit's state.
        Some(STANDBY) => job.awaits_power() || (job.concerns_power() && picture.model.has(Quirk::SilentStandby)),
        _ => false,
    }
}
