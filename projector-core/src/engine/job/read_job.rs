//! A job that reads the power, and then other settings if the unit is awake.

use super::convergence::has_no_opposite;
use super::progress::Progress;
use crate::client::status::Status;
use crate::engine::call::CallOutput;
use crate::engine::device::DeviceState;
use crate::engine::power_sequence::PowerTarget;
use crate::plan::checked::CheckedPlan;
use crate::plan::report::{Entry, Outcome, Report};
use crate::protocol::exchange::{Certainty, PowerReading, Response, Step};
use crate::{Error, PowerState, Result, Setting, Value};
use alloc::{boxed::Box, collections::VecDeque, vec, vec::Vec};
use projector_table::vocabulary::POWER;

pub(crate) enum Purpose {
    Power,
    TogglePower,
    Status,
    DryRun(CheckedPlan),
    /// A saved value that no command gives, and the outcome if the unit no longer has it.
    Compare(&'static Setting, Value, Box<Outcome>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Power,
    Settings,
    /// A read got no reply. The power is read again, which tells a dead line from a read that the firmware ignores.
    PowerAgain,
}

pub(crate) struct ReadJob {
    purpose: Purpose,
    stage: Stage,
    unread: VecDeque<&'static Setting>,
    found: Status,
}

impl ReadJob {
    pub fn new(purpose: Purpose, device: &DeviceState) -> Self {
        let mut unread: VecDeque<_> = match &purpose {
            Purpose::Power | Purpose::TogglePower => VecDeque::new(),
            Purpose::Status => device.model.settings().iter().collect(),
            Purpose::DryRun(plan) => plan.targets.iter().map(|target| target.setting).collect(),
            Purpose::Compare(setting, ..) => [*setting].into(),
        };
        unread.retain(|setting| setting.is_readable() && setting.name() != POWER);
        let stage = if device.can_read_power() { Stage::Power } else { Stage::Settings };
        Self { purpose, stage, unread, found: Status(Vec::new()) }
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self.purpose, Purpose::Compare(..))
    }

    pub fn value_found(&self, setting: &Setting) -> Option<Value> {
        self.found.get(setting.name()).cloned()
    }

    /// `None` if there is no more to read.
    pub fn step(&self) -> Option<Step> {
        match self.stage {
            Stage::Settings => self.unread.front().map(|setting| Step::Read(setting)),
            _ => Some(Step::ReadPower { is_decisive: matches!(self.purpose, Purpose::TogglePower) }),
        }
    }

    pub fn handle_response(&mut self, response: &Result<Response>, device: &DeviceState) -> Progress {
        match response {
            Ok(Response::Power(reading)) => self.after_power_reading(reading, device),
            Ok(Response::Value(value)) => {
                self.record_setting(Ok(value.clone()));
                self.read_next_setting()
            }
            Ok(_) => self.read_next_setting(),
            Err(error) if self.stage == Stage::Settings && error.is_unanswered() => self.after_silence(error, device),
            Err(error) => self.after_failure(error),
        }
    }

    fn after_power_reading(&mut self, reading: &PowerReading, device: &DeviceState) -> Progress {
        // A few replies may have been lost, so ask again.
        let is_toggle = matches!(self.purpose, Purpose::TogglePower);
        let needs_certainty = device.power.is_on() || (is_toggle && !device.power.is_changing());
        if reading.certainty == Certainty::BriefSilence && needs_certainty {
            return Progress::Continue;
        }
        if is_toggle {
            return choose_power_target(device);
        }
        if reading.state().is_some_and(|state| !state.is_awake()) {
            self.found = Status(vec![(POWER, Ok(reading.value.clone()))]);
            self.unread.clear();
        } else if self.stage == Stage::Power {
            self.found.0.push((POWER, Ok(reading.value.clone())));
        }
        self.read_next_setting()
    }

    /// A read that the unit declines leaves a gap in a status. Any other failure ends the job.
    fn after_failure(&mut self, error: &Error) -> Progress {
        if !error.is_declined() || matches!(self.purpose, Purpose::Power | Purpose::TogglePower) {
            return Progress::failed(error.clone());
        }
        match self.stage {
            Stage::Power => self.found.0.push((POWER, Err(error.clone()))),
            Stage::Settings => self.record_setting(Err(error.clone())),
            Stage::PowerAgain => {}
        }
        self.read_next_setting()
    }

    fn after_silence(&mut self, error: &Error, device: &DeviceState) -> Progress {
        let was_last_read_answered = matches!(self.found.0.last(), Some((_, Ok(_))));
        if !device.can_read_power() && !was_last_read_answered {
            return Progress::failed(error.clone());
        }
        self.record_setting(Err(error.clone()));
        if device.can_read_power() {
            self.stage = Stage::PowerAgain;
            return Progress::Continue;
        }
        self.read_next_setting()
    }

    fn read_next_setting(&mut self) -> Progress {
        self.stage = Stage::Settings;
        match &self.purpose {
            _ if !self.unread.is_empty() => Progress::Continue,
            Purpose::Compare(setting, saved, otherwise) if self.found.get(setting.name()) != Some(saved) => {
                Progress::Done(Outcome::clone(otherwise))
            }
            _ => Progress::Done(Outcome::Same),
        }
    }

    fn record_setting(&mut self, value: Result<Value>) {
        if let Some(setting) = self.unread.pop_front() {
            self.found.0.push((setting.name(), value));
        }
    }

    pub fn into_output(self) -> CallOutput {
        match self.purpose {
            Purpose::Power | Purpose::TogglePower => self.found.get(POWER).cloned().into(),
            Purpose::Status => CallOutput::Status(self.found),
            Purpose::DryRun(plan) => CallOutput::Report(compare(plan, &self.found)),
            Purpose::Compare(..) => CallOutput::Nothing,
        }
    }
}

fn choose_power_target(device: &DeviceState) -> Progress {
    if let Some(unknown @ Value::Unknown(_)) = device.power.value() {
        Progress::failed(has_no_opposite(POWER, &unknown))
    } else if device.power.state().is_some_and(PowerState::is_on_or_warming_up) {
        Progress::SwitchPower(PowerTarget::Off)
    } else {
        Progress::SwitchPower(PowerTarget::On)
    }
}

/// The report of a dry run. A setting that cannot be read now counts as different.
fn compare(plan: CheckedPlan, found: &Status) -> Report {
    let mut entries = plan.decided;
    for target in plan.targets {
        let was = found.get(target.setting.name()).cloned();
        let outcome = if was.as_ref() == Some(&target.value) { Outcome::Same } else { Outcome::Differs };
        entries.push(Entry { setting: target.setting.name(), value: Some(target.value), was, outcome });
    }
    Report::new(entries)
}
