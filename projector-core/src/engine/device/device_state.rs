//! The power, the settings and whether the unit answers, and how each exchange updates them.

use super::power_tracker::{Evidence, PowerSnapshot, PowerTracker};
use super::setting_values::{SettingValues, UnconfirmedWrite};
use crate::engine::power_sequence::PowerTarget;
use crate::plan::checked::is_blind_toggle;
use crate::plan::set_strategy;
use crate::protocol::exchange::{Expectation, Outgoing, Response, Step};
use crate::time::Time;
use crate::timing::{INPUT_CHANGE_TIME, OFF_READINGS_AGREE, SILENCE_WHILE_CHANGING};
use crate::{Error, ErrorKind, Model, PowerState, Quirk, Result, Setting};
use alloc::vec::Vec;
use core::time::Duration;
use projector_table::vocabulary::{FIRMWARE, LAMP_HOURS, POWER, SOURCE, TEMPERATURE_ALERT, VIDEO_MODE};

/// What has been sent and has not shown yet. The next process to have the port needs it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DeviceSnapshot {
    pub power: PowerSnapshot,
    pub writes: Vec<(&'static str, UnconfirmedWrite)>,
    pub input_changed_at: Option<Time>,
}

#[derive(Clone)]
enum Reachability {
    Unknown,
    Reachable,
    Unreachable(Error),
}

#[derive(Clone)]
pub(crate) struct DeviceState {
    pub model: &'static Model,
    pub power: PowerTracker,
    pub values: SettingValues,
    reachability: Reachability,
    answered_at: Option<Time>,
    /// When the input or the preset was last changed.
    input_changed_at: Option<Time>,
    /// The lamp has been on, or warming up, since it was last known to be off.
    has_been_on: bool,
    /// The first of the consecutive readings that have found the lamp off.
    off_since: Option<Time>,
    /// When the last reading of the power was true, at the latest that can be relied on.
    pub power_read_at: Time,
    power_reply_time: Duration,
    /// The unit was on, and has been silent for too short a time to count as off.
    pub is_power_in_doubt: bool,
}

impl DeviceState {
    pub fn new(model: &'static Model) -> Self {
        Self {
            model,
            power: PowerTracker::new(model),
            values: SettingValues::default(),
            reachability: Reachability::Unknown,
            answered_at: None,
            input_changed_at: None,
            has_been_on: false,
            off_since: None,
            power_read_at: Time::ZERO,
            power_reply_time: Duration::ZERO,
            is_power_in_doubt: false,
        }
    }

    /// Whether a setting keeps its value in standby. Some units report these then.
    pub fn outlasts_standby(setting: &Setting) -> bool {
        matches!(setting.name(), LAMP_HOURS | FIRMWARE)
    }

    pub fn can_read_power(&self) -> bool {
        self.model.setting(POWER).is_some_and(Setting::is_readable)
    }

    /// `None` until an exchange has shown it.
    pub fn is_reachable(&self) -> Option<bool> {
        match self.reachability {
            Reachability::Unknown => None,
            Reachability::Reachable => Some(true),
            Reachability::Unreachable(_) => Some(false),
        }
    }

    /// Why the unit is unreachable, if it is.
    pub fn trouble(&self) -> Option<&Error> {
        if let Reachability::Unreachable(error) = &self.reachability { Some(error) } else { None }
    }

    /// The port has been taken, so an error that said it was busy no longer holds.
    pub fn forget_busy_port(&mut self) {
        if self.trouble().is_some_and(Error::is_busy) {
            self.reachability = Reachability::Unknown;
        }
    }

    /// `None` if it is not known, or the unit is unreachable.
    pub fn power_state(&self) -> Option<PowerState> {
        if self.trouble().is_some() { None } else { self.power.state() }
    }

    /// Whether a refusal may only mean that the unit is busy with a new input or preset.
    pub fn is_changing_input(&self, now: Time) -> bool {
        self.input_changed_at.is_some_and(|at| now < at + INPUT_CHANGE_TIME)
    }

    pub fn expectation(&self) -> Expectation {
        let has_taken_off = self.power.unconfirmed(PowerTarget::Off).is_some_and(|off| off.acknowledged);
        if self.trouble().is_some() {
            Expectation::Nothing
        } else if has_taken_off && self.model.has(Quirk::SilentStandby) {
            Expectation::FallingSilent
        } else if self.power.is_on() || self.power.unconfirmed(PowerTarget::Off).is_some() {
            Expectation::On
        } else if matches!(self.power.state(), None | Some(PowerState::Standby)) {
            Expectation::MaybeStandby
        } else {
            Expectation::Nothing
        }
    }

    /// Call it after each exchange. It is true once each time that the lamp has gone from on to off.
    pub fn detect_switch_off(&mut self, now: Time) -> bool {
        if self.power.is_on() || self.power.unconfirmed(PowerTarget::On).is_some() {
            self.has_been_on = true;
        }
        if !self.power.was_read_off() {
            self.off_since = None;
            return false;
        }
        let off_since = *self.off_since.get_or_insert(now);
        let is_certain = self.power.is_sure() || now >= off_since + OFF_READINGS_AGREE;
        is_certain && core::mem::take(&mut self.has_been_on)
    }

    /// A reading is as old as its request, because this process may have been paused while the reply lay unread. A slow
    /// unit is allowed the time that its previous reply took.
    pub fn date_power_reading(&mut self, asked_at: Time, timeout: Duration, now: Time) {
        self.power_read_at = now.min(asked_at + self.power_reply_time);
        self.power_reply_time = now.since(asked_at).min(timeout);
    }

    /// `sent_at` is when the step's last frame went out.
    pub fn update(&mut self, step: &Step, response: &Result<Response>, began: Time, sent_at: Time, now: Time) {
        self.update_reachability(step, response, now);
        match (step, response) {
            (_, Ok(Response::Power(reading))) => {
                self.power.record_reading(reading, sent_at, now);
                self.is_power_in_doubt = reading.certainty.is_silence() && self.power.is_on();
            }
            (Step::Read(setting), Ok(Response::Value(value))) => self.values.record_reading(setting, value, began),
            (Step::Read(setting), Err(error))
                if error.kind() == ErrorKind::Refused && !Self::outlasts_standby(setting) =>
            {
                self.values.forget(setting.name());
            }
            (Step::Send(request), Ok(_)) => self.record_command(request, Evidence::Acknowledged, sent_at, now),
            (Step::Send(request), Err(error)) if error.may_have_run() => {
                self.record_command(request, Evidence::Nothing, sent_at, now);
            }
            (Step::Connect, Ok(_)) if !self.can_read_power() && self.power.value().is_none() => {
                self.power.presume(PowerState::Standby);
            }
            _ => {}
        }
        if self.power.is_surely_off() && (self.has_been_on || matches!(step, Step::ReadPower { .. })) {
            // A unit is assumed to wake unmuted and unblanked.
            for setting in self.model.settings().iter().filter(|setting| is_blind_toggle(setting)) {
                self.values.forget(setting.name());
            }
        }
        if self.power.state() == Some(PowerState::Standby) || self.trouble().is_some() {
            // The alert cannot be read now, so it would stay on for ever.
            self.values.forget(TEMPERATURE_ALERT);
        }
    }

    fn update_reachability(&mut self, step: &Step, response: &Result<Response>, now: Time) {
        let is_power_read = matches!(step, Step::ReadPower { .. });
        let has_answered = match response {
            // An open port shows little, unless the model has nothing better to offer.
            Ok(_) if matches!(step, Step::Connect) => !self.can_read_power(),
            Ok(Response::Capture(_)) => false,
            Ok(_) => true,
            Err(error) => is_power_read && error.is_declined(),
        };
        if has_answered {
            self.reachability = Reachability::Reachable;
            self.answered_at = Some(now);
        } else if let Err(error) = response {
            let is_silence_expected =
                self.power.is_changing() && self.answered_at.is_some_and(|at| now < at + SILENCE_WHILE_CHANGING);
            let has_port_failed = matches!(error.kind(), ErrorKind::Link | ErrorKind::Busy);
            if has_port_failed || (is_power_read && error.is_unanswered() && !is_silence_expected) {
                self.reachability = Reachability::Unreachable(error.clone());
            }
        }
    }

    pub fn snapshot(&self) -> DeviceSnapshot {
        let (power, writes) = (self.power.snapshot(), self.values.unconfirmed_writes());
        DeviceSnapshot { power, writes, input_changed_at: self.input_changed_at }
    }

    /// The snapshot as it will be if this request is sent now, and its reply is never seen.
    pub fn snapshot_after(&self, request: &Outgoing, now: Time) -> DeviceSnapshot {
        let mut after = self.clone();
        after.record_command(request, Evidence::Nothing, now, now);
        after.snapshot()
    }

    /// Adds what another process knows. The order in which snapshots are merged does not matter.
    pub fn merge(&mut self, other: &DeviceSnapshot, now: Time) {
        self.power.merge(&other.power, now);
        for (name, write) in &other.writes {
            self.values.merge_write(name, write, now);
        }
        self.input_changed_at = self.input_changed_at.max(other.input_changed_at.map(|at| at.min(now)));
    }

    fn record_command(&mut self, request: &Outgoing, evidence: Evidence, sent_at: Time, now: Time) {
        if let Some(state) = request.power_target(self.model) {
            self.power.record_command(PowerTarget::of(state), evidence, sent_at);
            if !self.can_read_power() {
                self.power.presume(state);
            }
            return;
        }
        let Some((setting, written)) = set_strategy::effect(self.model, request.row, &request.value) else { return };
        let is_acknowledged = evidence == Evidence::Acknowledged;
        self.values.record_command(setting, written, is_acknowledged, now);
        if matches!(setting.name(), SOURCE | VIDEO_MODE) {
            self.input_changed_at = Some(now);
        }
    }
}
