//! The power, the values and whether the unit answers, and how each exchange changes them.

use super::power_tracker::{Evidence, PowerTracker};
use super::setting_values::{SettingValues, is_blind_toggle};
use crate::engine::power_sequence::PowerTarget;
use crate::exchange::{Expectation, Outgoing, Response, Step};
use crate::set_strategy;
use crate::time::Time;
use crate::timing::{INPUT_CHANGE_TIME, OFF_READINGS_AGREE, SILENCE_WHILE_CHANGING};
use crate::{Error, ErrorKind, Model, PowerState, Result, Setting};
use projector_table::vocabulary::{FIRMWARE, LAMP_HOURS, POWER, SOURCE, TEMPERATURE_ALERT, VIDEO_MODE};

pub(crate) struct DeviceState {
    pub model: &'static Model,
    pub power: PowerTracker,
    pub values: SettingValues,
    /// Nothing until the first exchange that tells.
    contact: Option<Result<()>>,
    answered_at: Time,
    resyncing_until: Time,
    /// The lamp has been on, or on its way there, since it was last known to be off.
    has_been_on: bool,
    /// The first of the reads in a row that have found the lamp off.
    off_since: Time,
}

impl DeviceState {
    pub fn new(model: &'static Model) -> Self {
        let (power, values, never) = (PowerTracker::new(model), SettingValues::default(), Time::LONG_AGO);
        Self {
            model,
            power,
            values,
            contact: None,
            answered_at: never,
            resyncing_until: never,
            has_been_on: false,
            off_since: Time::NEVER,
        }
    }

    /// What stays true in standby, and some units tell then.
    pub fn outlasts_standby(setting: &Setting) -> bool {
        matches!(setting.name(), LAMP_HOURS | FIRMWARE)
    }

    pub fn can_read_power(&self) -> bool {
        self.model.setting(POWER).is_some_and(Setting::is_readable)
    }

    pub fn contact(&self) -> Option<&Result<()>> {
        self.contact.as_ref()
    }

    pub fn trouble(&self) -> Option<&Error> {
        self.contact.as_ref()?.as_ref().err()
    }

    /// Nothing if it is not known, or the unit is unreachable.
    pub fn power(&self) -> Option<PowerState> {
        self.power.state().filter(|_| self.trouble().is_none())
    }

    pub fn is_resyncing(&self, now: Time) -> bool {
        now < self.resyncing_until
    }

    pub fn expectation(&self) -> Expectation {
        match self.power.state() {
            _ if self.trouble().is_some() => Expectation::Nothing,
            _ if self.power.is_on() || self.power.unconfirmed(PowerTarget::Off).is_some() => Expectation::On,
            None | Some(PowerState::Standby) => Expectation::MaybeStandby,
            Some(_) => Expectation::Nothing,
        }
    }

    /// Says once that a lamp which was lit has gone off.
    pub fn take_going_off(&mut self, now: Time) -> bool {
        self.has_been_on |= self.power.is_on() || self.power.unconfirmed(PowerTarget::On).is_some();
        self.off_since = if self.power.was_read_off() { self.off_since.min(now) } else { Time::NEVER };
        let is_off = self.power.is_surely_off() || now.since(self.off_since) >= OFF_READINGS_AGREE;
        is_off && core::mem::take(&mut self.has_been_on)
    }

    /// `sent_at` is when the step's last frame went out.
    pub fn take_in(&mut self, step: &Step, response: &Result<Response>, sent_at: Time, now: Time) {
        self.note_contact(step, response, now);
        let is_refused = response.as_ref().is_err_and(|error| error.kind() == ErrorKind::Refused);
        match (step, response) {
            (_, Ok(Response::Power(reading))) => self.power.read(reading, now),
            (Step::Read(setting), Ok(Response::Value(value))) => self.values.read(setting, value, now),
            (Step::Read(setting), _) if is_refused && !Self::outlasts_standby(setting) => {
                self.values.forget(setting.name());
            }
            (Step::Send(request), Ok(_)) => self.commanded(request, Evidence::Acknowledged, sent_at, now),
            (Step::Send(request), Err(error)) if error.may_have_run() => {
                self.commanded(request, Evidence::Nothing, sent_at, now);
            }
            (Step::Connect, Ok(_)) if !self.can_read_power() && self.power.value().is_none() => {
                self.power.presume(PowerState::Standby);
            }
            _ => {}
        }
        if self.power.is_surely_off() && (self.has_been_on || matches!(step, Step::ReadPower { .. })) {
            // A unit is assumed to wake unmuted and unblanked.
            let toggles = self.model.settings().iter().filter(|setting| is_blind_toggle(setting));
            toggles.for_each(|toggle| self.values.forget(toggle.name()));
        }
        if self.power.state() == Some(PowerState::Standby) || matches!(self.contact, Some(Err(_))) {
            // It cannot be read while the unit sleeps or is gone, and would stay on for ever.
            self.values.forget(TEMPERATURE_ALERT);
        }
    }

    fn note_contact(&mut self, step: &Step, response: &Result<Response>, now: Time) {
        let is_power_read = matches!(step, Step::ReadPower { .. });
        let may_be_deaf = self.power.is_changing() && now < self.answered_at + SILENCE_WHILE_CHANGING;
        match response {
            // An open port says little, unless nothing else can be asked.
            Ok(_) if matches!(step, Step::Connect) && self.can_read_power() => {}
            Ok(Response::Capture(_)) => {}
            Ok(_) => (self.contact, self.answered_at) = (Some(Ok(())), now),
            Err(error) if error.is_declined() && is_power_read => {
                (self.contact, self.answered_at) = (Some(Ok(())), now)
            }
            Err(error)
                if matches!(error.kind(), ErrorKind::Link | ErrorKind::Busy)
                    || (is_power_read && error.is_unanswered() && !may_be_deaf) =>
            {
                self.contact = Some(Err(error.clone()));
            }
            Err(_) => {}
        }
    }

    fn commanded(&mut self, request: &Outgoing, proof: Evidence, sent_at: Time, now: Time) {
        if let Some(state) = request.power_target(self.model) {
            self.power.sent(PowerTarget::of(state), proof, sent_at);
            if !self.can_read_power() {
                self.power.presume(state);
            }
            return;
        }
        let Some((setting, target)) = set_strategy::effect(self.model, request.row, &request.value) else { return };
        let is_acknowledged = proof == Evidence::Acknowledged;
        self.values.commanded(setting, target, is_acknowledged, now);
        if matches!(setting.name(), SOURCE | VIDEO_MODE) {
            self.resyncing_until = now + INPUT_CHANGE_TIME;
        }
        // The input is what a unit refuses for longest.
        if setting.name() == SOURCE && is_acknowledged {
            self.power.end_settling();
        }
    }
}
