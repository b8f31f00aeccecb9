//! Which setting is polled next, and when.

use super::device::DeviceState;
use crate::time::Time;
use crate::timing::{
    CHANGING_POLL_INTERVAL, FAILED_POLL_INTERVAL, FAST_POLL_INTERVAL, MAX_POWER_POLL_PAUSE, POLL_DELAY_AMONG_CALLS,
    SLOW_POLL_INTERVAL,
};
use crate::{ErrorKind, Model, PowerState, Quirk, Setting};
use alloc::vec::Vec;
use core::time::Duration;
use projector_table::vocabulary::{FIRMWARE, HIDE, LAMP_HOURS, MUTE, POWER, SOURCE, TEMPERATURE_ALERT, VOLUME};

/// What an [`Owner`](crate::owner::Owner) reads by itself. It reads only the power while the unit is not on, and a
/// slow unit less often, so that polls take at most half of the line's time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Polling {
    /// Nothing. The owner is only a queue.
    Nothing,
    /// The power, the input, mute, hide and the temperature alert every second; the lamp hours and the firmware
    /// every 20 s.
    Essentials,
    /// The same and the volume, and every other setting every 20 s.
    Everything,
}

/// What an owner, or one of its followers, wants polled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PollSet {
    pub polling: Polling,
    /// These are read every second, whatever `polling` says of them.
    pub watched: Vec<&'static str>,
}

impl From<Polling> for PollSet {
    fn from(polling: Polling) -> Self {
        Self { polling, watched: Vec::new() }
    }
}

impl PollSet {
    /// What satisfies both.
    pub fn and(mut self, other: &Self) -> Self {
        self.polling = core::cmp::max_by_key(self.polling, other.polling, |polling| *polling as u8);
        self.watched.extend(&other.watched);
        self.watched.sort_unstable();
        self.watched.dedup();
        self
    }
}

struct Poll {
    setting: &'static Setting,
    every: Duration,
    due: Time,
    /// It has not been tried since the unit came on.
    is_awaited: bool,
    has_value: bool,
}

pub(super) struct PollSchedule {
    model: &'static Model,
    pub demand: PollSet,
    polls: Vec<Poll>,
    /// The state that the polls were last arranged for.
    arranged_for: Option<PowerState>,
    /// Until then, the polls so far have had their share of the line.
    resting_until: Time,
    other_polled_at: Time,
}

/// A poll that takes this long is owed a little more than as much rest.
fn rest_after(busy: Duration) -> Duration {
    busy + busy / 4
}

impl Poll {
    fn is_power(&self) -> bool {
        self.setting.name() == POWER
    }
}

impl PollSchedule {
    pub fn new(model: &'static Model, demand: PollSet, now: Time) -> Self {
        let interval = |setting: &Setting| match (setting.name(), demand.polling) {
            (_, Polling::Nothing) => None,
            (POWER, _) => Some(FAST_POLL_INTERVAL),
            _ if !setting.is_readable() => None,
            (name, _) if demand.watched.contains(&name) => Some(FAST_POLL_INTERVAL),
            (SOURCE | MUTE | HIDE | TEMPERATURE_ALERT, _) | (VOLUME, Polling::Everything) => Some(FAST_POLL_INTERVAL),
            (LAMP_HOURS | FIRMWARE, _) | (_, Polling::Everything) => Some(SLOW_POLL_INTERVAL),
            _ => None,
        };
        let poll =
            |setting| Some(Poll { setting, every: interval(setting)?, due: now, is_awaited: true, has_value: false });
        let polls = model.settings().iter().filter_map(poll).collect();
        // With no power state to go by, the unit is taken to be on.
        let arranged_for = model.setting(POWER).is_none().then_some(PowerState::On);
        Self { model, demand, polls, arranged_for, resting_until: now, other_polled_at: Time::LONG_AGO }
    }

    fn others(&self) -> impl Iterator<Item = &Poll> {
        self.polls.iter().filter(|poll| !poll.is_power() && self.is_worth_asking(poll))
    }

    fn is_worth_asking(&self, poll: &Poll) -> bool {
        match self.arranged_for {
            Some(PowerState::On) => true,
            Some(PowerState::Standby | PowerState::PowerSaving) => {
                DeviceState::outlasts_standby(poll.setting) && !poll.has_value && !self.model.has(Quirk::SilentStandby)
            }
            _ => false,
        }
    }

    fn power(&self) -> Option<&Poll> {
        self.polls.iter().find(|poll| poll.is_power())
    }

    pub fn covers(&self, setting: &Setting) -> bool {
        setting.is_readable() && self.polls.iter().any(|poll| poll.setting.name() == setting.name())
    }

    pub fn is_power_due(&self, now: Time) -> bool {
        self.power().is_some_and(|poll| poll.due <= now)
    }

    /// The poll to make now, if there is one.
    pub fn due(&self, has_calls_waiting: bool, now: Time) -> Option<&'static Setting> {
        if let Some(power) = self.power().filter(|poll| poll.due <= now) {
            return Some(power.setting);
        }
        let patience = if has_calls_waiting { POLL_DELAY_AMONG_CALLS } else { Duration::ZERO };
        if now < self.resting_until || now < self.other_polled_at + patience {
            return None;
        }
        // Late by its own measure, so that the many rare polls do not hold up the few frequent ones.
        let lateness = |poll: &Poll| now.since(poll.due) / poll.every.as_secs() as u32;
        let due = self.others().filter(|poll| poll.due + patience <= now);
        due.min_by_key(|poll| (!poll.is_awaited, core::cmp::Reverse(lateness(poll)), poll.every))
            .map(|poll| poll.setting)
    }

    pub fn next_due(&self) -> Time {
        let other = self.others().map(|poll| poll.due.max(self.resting_until));
        other.chain(self.power().map(|poll| poll.due)).min().unwrap_or(Time::NEVER)
    }

    pub fn awaited(&self) -> Vec<&'static str> {
        let is_coming = |poll: &&Poll| poll.is_power() || self.arranged_for.is_none() || self.is_worth_asking(poll);
        self.polls.iter().filter(|poll| poll.is_awaited).filter(is_coming).map(|poll| poll.setting.name()).collect()
    }

    pub fn hurry(&mut self, is_meant: impl Fn(&Setting) -> bool, now: Time) {
        self.polls.iter_mut().filter(|poll| is_meant(poll.setting)).for_each(|poll| poll.due = poll.due.min(now));
    }

    /// Everything is read anew when the unit comes on.
    pub fn follow(&mut self, device: &DeviceState, now: Time) {
        let power = device.power();
        if self.power().is_some()
            && core::mem::replace(&mut self.arranged_for, power) != power
            && power == Some(PowerState::On)
        {
            for poll in self.polls.iter_mut().filter(|poll| !poll.is_power()) {
                (poll.due, poll.is_awaited) = (now, true);
            }
        }
    }

    /// A poll has had the line for this time.
    pub fn charge(&mut self, setting: &Setting, began: Time, now: Time) {
        let busy = now.since(began);
        // A unit that was slow for hours is not owed hours of rest.
        self.resting_until =
            (self.resting_until.max(began) + busy + rest_after(busy)).min(now + busy + 2 * FAST_POLL_INTERVAL);
        if setting.name() != POWER {
            self.other_polled_at = now;
        }
    }

    /// Takes in a read, whoever it was for.
    pub fn was_read(
        &mut self,
        setting: &'static Setting,
        outcome: Result<(), ErrorKind>,
        device: &DeviceState,
        began: Time,
        now: Time,
    ) {
        let Some(poll) = self.polls.iter_mut().find(|poll| poll.setting.name() == setting.name()) else { return };
        poll.has_value |= outcome.is_ok();
        poll.is_awaited = false;
        if poll.is_power() {
            poll.due = (began + poll.every).max(now + rest_after(now.since(began)).min(MAX_POWER_POLL_PAUSE));
            return;
        }
        let is_on = device.power() == Some(PowerState::On);
        poll.due = now
            + match outcome {
                Ok(()) if device.values.may_yet_change(setting, now) => CHANGING_POLL_INTERVAL,
                // Some models report on while they warm up, and refuse the rest until they have.
                Err(ErrorKind::Refused) if is_on && DeviceState::outlasts_standby(setting) => FAST_POLL_INTERVAL,
                Ok(()) | Err(ErrorKind::Refused | ErrorKind::Link | ErrorKind::Interrupted) => poll.every,
                Err(ErrorKind::NoReply | ErrorKind::Garbled) if poll.has_value => poll.every,
                Err(_) => FAILED_POLL_INTERVAL,
            };
        if is_on && matches!(outcome, Err(ErrorKind::NoReply | ErrorKind::Garbled | ErrorKind::Link)) {
            self.hurry(|setting| setting.name() == POWER, now);
        }
    }
}
