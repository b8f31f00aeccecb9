//! Which setting is polled next. No I/O: the worker says what time it is, and what came of each read.

use crate::{ErrorKind, Model, Quirk, Setting};
use projector_table::vocabulary::{
    FIRMWARE, HIDE, LAMP_HOURS, MUTE, ON, POWER, POWER_SAVING, SOURCE, STANDBY, TEMPERATURE_ALERT, VOLUME,
};
use std::time::{Duration, Instant};

const OFTEN: Duration = Duration::from_secs(1);
/// A silent unit takes a second to show that it is off, which has to fit into two.
const POWER_OF_SILENT_MODEL: Duration = Duration::from_millis(600);
const SELDOM: Duration = Duration::from_secs(20);
/// A read that the firmware lacks would hold up the line each time.
const AFTER_FAILURE: Duration = Duration::from_secs(25);

/// What an [`Owner`](super::Owner) reads by itself. It reads only the power while the unit is not on.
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

struct Poll {
    setting: &'static Setting,
    every: Duration,
    due: Instant,
    /// It has not been tried since the unit came on.
    is_awaited: bool,
    has_value: bool,
}

pub(super) struct Schedule {
    model: &'static Model,
    polls: Vec<Poll>,
    power: Option<&'static str>,
}

/// What stays true in standby, and some units tell then.
pub(super) fn outlasts_standby(setting: &Setting) -> bool {
    matches!(setting.name(), LAMP_HOURS | FIRMWARE)
}

impl Schedule {
    pub fn new(model: &'static Model, polling: Polling, now: Instant) -> Self {
        let interval = |setting: &Setting| match (setting.name(), polling) {
            (_, Polling::Nothing) => None,
            (POWER, _) if model.has(Quirk::SilentStandby) => Some(POWER_OF_SILENT_MODEL),
            (POWER, _) => Some(OFTEN),
            _ if !setting.is_readable() => None,
            (SOURCE | MUTE | HIDE | TEMPERATURE_ALERT, _) | (VOLUME, Polling::Everything) => Some(OFTEN),
            (LAMP_HOURS | FIRMWARE, _) | (_, Polling::Everything) => Some(SELDOM),
            _ => None,
        };
        let poll =
            |setting| Some(Poll { setting, every: interval(setting)?, due: now, is_awaited: true, has_value: false });
        let mut polls: Vec<_> = model.settings().iter().filter_map(poll).collect();
        polls.sort_by_key(|poll| (poll.setting.name() != POWER, poll.every));
        // With no power state to go by, the unit is taken to be on.
        Self { model, polls, power: model.setting(POWER).is_none().then_some(ON) }
    }

    fn is_worth_asking(&self, poll: &Poll) -> bool {
        match self.power {
            _ if poll.setting.name() == POWER => true,
            Some(ON) => true,
            Some(STANDBY | POWER_SAVING) => {
                outlasts_standby(poll.setting) && !poll.has_value && !self.model.has(Quirk::SilentStandby)
            }
            _ => false,
        }
    }

    pub fn next(&self) -> Option<(&'static Setting, Instant)> {
        let polls = self.polls.iter().filter(|poll| self.is_worth_asking(poll));
        polls.min_by_key(|poll| poll.due).map(|poll| (poll.setting, poll.due))
    }

    pub fn awaited(&self) -> Vec<&'static str> {
        let awaited =
            self.polls.iter().filter(|poll| poll.is_awaited && (self.power.is_none() || self.is_worth_asking(poll)));
        awaited.map(|poll| poll.setting.name()).collect()
    }

    fn poll_of(&mut self, name: &str) -> Option<&mut Poll> {
        self.polls.iter_mut().find(|poll| poll.setting.name() == name)
    }

    pub fn hurry(&mut self, name: &str, now: Instant) {
        if let Some(poll) = self.poll_of(name) {
            poll.due = poll.due.min(now);
        }
    }

    /// Nothing means that the unit cannot be reached.
    pub fn power_is(&mut self, power: Option<&'static str>, now: Instant) {
        if std::mem::replace(&mut self.power, power) != power && power == Some(ON) {
            for poll in self.polls.iter_mut().filter(|poll| poll.setting.name() != POWER) {
                (poll.due, poll.is_awaited) = (now, true);
            }
        }
    }

    pub fn was_polled(&mut self, setting: &Setting, outcome: Result<(), ErrorKind>, now: Instant) {
        let is_on = self.power == Some(ON);
        let Some(poll) = self.poll_of(setting.name()) else { return };
        poll.has_value |= outcome.is_ok();
        poll.is_awaited = false;
        poll.due = now
            + match outcome {
                _ if setting.name() == POWER => poll.every,
                // Some models report on while they warm up, and refuse the rest until they have.
                Err(ErrorKind::Refused) if is_on && outlasts_standby(setting) => OFTEN,
                Ok(()) | Err(ErrorKind::Refused | ErrorKind::Link) => poll.every,
                Err(ErrorKind::NoReply | ErrorKind::Garbled) if poll.has_value => poll.every,
                Err(_) => AFTER_FAILURE,
            };
        if outcome.is_err() && setting.name() != POWER && is_on && outcome != Err(ErrorKind::Refused) {
            self.hurry(POWER, self.next().map_or(now, |(_, due)| due));
        }
    }
}
