//! Which setting is polled next, and when.

use super::device::DeviceState;
use crate::protocol::exchange::LinkOptions;
use crate::time::Time;
use crate::timing::{
    CHANGING_POLL_INTERVAL, FAILED_POLL_INTERVAL, FAST_POLL_INTERVAL, MAX_POWER_POLL_PAUSE, MAX_SETTING_POLL_PAUSE,
    POLL_DELAY_AMONG_CALLS, SLOW_POLL_INTERVAL,
};
use crate::{ErrorKind, Model, PowerState, Quirk, Setting};
use alloc::vec::Vec;
use core::cmp::Reverse;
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

/// What an owner or a watcher wants polled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PollSet {
    pub polling: Polling,
    /// These are read as often as the power, whatever `polling` says of them.
    pub watched: Vec<&'static str>,
    /// Somebody watches all the settings, so none is left for 20 s. A service does not grant this to its clients.
    pub watches_all: bool,
    /// How often the power is read.
    pub interval: Duration,
    /// A watcher's, in place of the owner's.
    pub link_options: Option<LinkOptions>,
}

impl From<Polling> for PollSet {
    fn from(polling: Polling) -> Self {
        Self { polling, watched: Vec::new(), watches_all: false, interval: FAST_POLL_INTERVAL, link_options: None }
    }
}

impl PollSet {
    pub fn is_empty(&self) -> bool {
        self.polling == Polling::Nothing && self.watched.is_empty()
    }

    /// Widens it to include `other`.
    pub fn add(&mut self, other: &Self) {
        if self.is_empty() {
            self.interval = other.interval;
        } else if !other.is_empty() {
            self.interval = self.interval.min(other.interval);
        }
        self.link_options =
            self.link_options.into_iter().chain(other.link_options).max_by_key(|options| options.timeout);
        self.watches_all |= other.watches_all;
        self.polling = core::cmp::max_by_key(self.polling, other.polling, |polling| *polling as u8);
        self.watched.extend(&other.watched);
        self.watched.sort_unstable();
        self.watched.dedup();
    }

    /// How often the setting is polled, if at all.
    fn interval(&self, setting: &Setting) -> Option<Duration> {
        match (setting.name(), self.polling) {
            _ if self.is_empty() => None,
            (POWER, _) => Some(self.interval),
            _ if !setting.is_readable() => None,
            (name, _) if self.watched.contains(&name) => Some(self.interval),
            (_, Polling::Nothing) => None,
            (SOURCE | MUTE | HIDE | TEMPERATURE_ALERT, _) | (VOLUME, Polling::Everything) => Some(self.interval),
            _ if self.watches_all => Some(2 * self.interval),
            (LAMP_HOURS | FIRMWARE, _) | (_, Polling::Everything) => Some(SLOW_POLL_INTERVAL),
            _ => None,
        }
    }
}

struct Poll {
    setting: &'static Setting,
    interval: Duration,
    due: Time,
    /// It has not been tried since the polls began, or since the unit came on.
    is_awaited: bool,
    has_ever_succeeded: bool,
    has_ever_gone_unanswered: bool,
}

impl Poll {
    fn is_power(&self) -> bool {
        self.setting.name() == POWER
    }
}

pub(super) struct PollSchedule {
    model: &'static Model,
    wanted: PollSet,
    polls: Vec<Poll>,
    /// The power state after the last exchange. It decides which settings are worth polling.
    power_state: Option<PowerState>,
    /// No setting but the power is polled before this, so that polls leave half of the line's time free.
    paused_until: Time,
    setting_polled_at: Option<Time>,
    /// When the wanted polls last changed.
    began: Time,
}

/// The pause after a poll that had the line for `busy`.
fn pause_after(busy: Duration) -> Duration {
    busy + busy / 4
}

impl PollSchedule {
    pub fn new(model: &'static Model) -> Self {
        // A model without a power setting is taken to be on.
        let power_state = if model.setting(POWER).is_none() { Some(PowerState::On) } else { None };
        let wanted = Polling::Nothing.into();
        Self {
            model,
            wanted,
            polls: Vec::new(),
            power_state,
            paused_until: Time::ZERO,
            setting_polled_at: None,
            began: Time::ZERO,
        }
    }

    /// A setting that was polled before keeps its place in the schedule.
    pub fn set_wanted(&mut self, wanted: PollSet, now: Time) {
        self.began = now;
        let earlier = core::mem::take(&mut self.polls);
        for setting in self.model.settings() {
            let Some(interval) = wanted.interval(setting) else { continue };
            self.polls.push(match earlier.iter().find(|poll| poll.setting.name() == setting.name()) {
                Some(poll) if interval < poll.interval => Poll { interval, due: now, ..*poll },
                Some(poll) => Poll { interval, ..*poll },
                None => Poll {
                    setting,
                    interval,
                    due: now,
                    is_awaited: true,
                    has_ever_succeeded: false,
                    has_ever_gone_unanswered: false,
                },
            });
        }
        self.wanted = wanted;
    }

    /// Whether the power state can be relied on without a read.
    pub fn keeps_state_fresh(&self) -> bool {
        !self.polls.is_empty() && self.power_poll().is_none_or(|poll| !poll.is_awaited)
    }

    pub fn wanted(&self) -> &PollSet {
        &self.wanted
    }

    fn power_poll(&self) -> Option<&Poll> {
        self.polls.iter().find(|poll| poll.is_power())
    }

    /// The polls other than the power's that the unit can answer in its present state.
    fn setting_polls(&self) -> impl Iterator<Item = &Poll> {
        self.polls.iter().filter(|poll| !poll.is_power() && self.can_be_answered(poll))
    }

    fn can_be_answered(&self, poll: &Poll) -> bool {
        match self.power_state {
            Some(PowerState::On) => true,
            Some(PowerState::Standby | PowerState::PowerSaving) => {
                DeviceState::outlasts_standby(poll.setting)
                    && !poll.has_ever_succeeded
                    && !self.model.has(Quirk::SilentStandby)
            }
            _ => false,
        }
    }

    pub fn is_power_due(&self, now: Time) -> bool {
        self.power_poll().is_some_and(|poll| poll.due <= now)
    }

    pub fn is_any_overdue(&self, now: Time) -> bool {
        self.is_power_due(now) || self.setting_polls().any(|poll| poll.due <= now)
    }

    /// The setting to poll now, if there is one.
    pub fn due(&self, has_calls_waiting: bool, now: Time) -> Option<&'static Setting> {
        if self.is_power_due(now) {
            return self.power_poll().map(|poll| poll.setting);
        }
        let delay = if has_calls_waiting { POLL_DELAY_AMONG_CALLS } else { Duration::ZERO };
        if now < self.pause_end() || self.setting_polled_at.is_some_and(|at| now < at + delay) {
            return None;
        }
        // Lateness is measured in intervals, so that the many rare polls do not hold up the few frequent ones.
        let lateness = |poll: &Poll| now.since(poll.due) / (poll.interval.as_millis() as u32).max(1);
        let due = self.setting_polls().filter(|poll| poll.due + delay <= now);
        let first = due.min_by_key(|poll| (!poll.is_awaited, Reverse(lateness(poll)), poll.interval))?;
        Some(first.setting)
    }

    /// On a very slow unit the polls of the power would use up all the time, and the settings would never be read.
    fn pause_end(&self) -> Time {
        self.paused_until.min(self.setting_polled_at.unwrap_or(self.began) + MAX_SETTING_POLL_PAUSE)
    }

    pub fn next_due(&self) -> Time {
        let mut next = self.power_poll().map_or(Time::NEVER, |poll| poll.due);
        for poll in self.setting_polls() {
            next = next.min(poll.due.max(self.pause_end()));
        }
        next
    }

    /// The settings whose first poll is still to come.
    pub fn awaited(&self) -> Vec<&'static str> {
        let mut awaited = Vec::new();
        for poll in self.polls.iter().filter(|poll| poll.is_awaited) {
            if poll.is_power() || self.power_state.is_none() || self.can_be_answered(poll) {
                awaited.push(poll.setting.name());
            }
        }
        awaited
    }

    pub fn make_due(&mut self, name: &str, now: Time) {
        if let Some(poll) = self.polls.iter_mut().find(|poll| poll.setting.name() == name) {
            poll.due = poll.due.min(now);
        }
    }

    pub fn make_all_due(&mut self, now: Time) {
        for poll in &mut self.polls {
            poll.due = poll.due.min(now);
        }
    }

    /// Everything is read anew when the unit comes on.
    pub fn set_power_state(&mut self, state: Option<PowerState>, now: Time) {
        if self.power_poll().is_none() || state == self.power_state {
            return;
        }
        self.power_state = state;
        if state == Some(PowerState::On) {
            for poll in self.polls.iter_mut().filter(|poll| !poll.is_power()) {
                poll.due = now;
                poll.is_awaited = true;
            }
        }
    }

    /// A poll has had the line from `began` until `now`.
    pub fn record_line_time(&mut self, setting: &Setting, began: Time, now: Time) {
        let busy = now.since(began);
        let earned = self.paused_until.max(began) + busy + pause_after(busy);
        // Without a bound, hours of slow power polls would be followed by hours of pause.
        self.paused_until = earned.min(now + busy + 2 * FAST_POLL_INTERVAL);
        if setting.name() != POWER {
            self.setting_polled_at = Some(now);
        }
    }

    /// Schedules the setting's next poll after any read of it, even a caller's.
    pub fn record_read(
        &mut self,
        setting: &'static Setting,
        outcome: Result<(), ErrorKind>,
        device: &DeviceState,
        began: Time,
        now: Time,
    ) {
        let Some(poll) = self.polls.iter_mut().find(|poll| poll.setting.name() == setting.name()) else { return };
        poll.has_ever_succeeded |= outcome.is_ok();
        poll.is_awaited = false;
        if poll.is_power() && outcome == Err(ErrorKind::Interrupted) {
            // The read may not even have been sent, so the poll is as due as it was.
            return;
        }
        if poll.is_power() {
            let pause = pause_after(now.since(began)).min(MAX_POWER_POLL_PAUSE);
            poll.due = (began + poll.interval).max(now + pause);
            return;
        }
        let is_on = device.power_state() == Some(PowerState::On);
        let is_watched = self.wanted.watched.contains(&setting.name());
        let interval = match outcome {
            Ok(()) if device.values.has_unconfirmed_write(setting, now) => CHANGING_POLL_INTERVAL,
            // Some models report on while they warm up, and refuse the rest until they have.
            Err(ErrorKind::Refused) if is_on && DeviceState::outlasts_standby(setting) => FAST_POLL_INTERVAL,
            Ok(()) | Err(ErrorKind::Refused | ErrorKind::Link | ErrorKind::Interrupted) => poll.interval,
            Err(ErrorKind::NoReply | ErrorKind::Garbled) if poll.has_ever_succeeded => poll.interval,
            // One failure may be the line's. After two, the firmware probably lacks the read.
            Err(ErrorKind::NoReply | ErrorKind::Garbled) if !poll.has_ever_gone_unanswered && is_watched => {
                poll.has_ever_gone_unanswered = true;
                poll.interval
            }
            Err(_) => FAILED_POLL_INTERVAL,
        };
        poll.due = now + interval;
        // The power read tells a dead line from a read that the firmware ignores.
        if is_on && matches!(outcome, Err(ErrorKind::NoReply | ErrorKind::Garbled | ErrorKind::Link)) {
            self.make_due(POWER, now);
        }
    }
}
