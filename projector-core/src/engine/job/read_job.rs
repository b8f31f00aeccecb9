//! Reading the power, and then other settings if the unit is awake.

use super::convergence::has_no_opposite;
use super::progress::Progress;
use crate::engine::call::CallOutput;
use crate::engine::device::DeviceState;
use crate::engine::power_sequence::PowerTarget;
use crate::exchange::{Certainty, Response, Step};
use crate::plan::CheckedPlan;
use crate::report::{Entry, Outcome, Report};
use crate::status::Status;
use crate::{Error, PowerState, Result, Setting, Value};
use alloc::{collections::VecDeque, vec, vec::Vec};
use projector_table::vocabulary::POWER;

pub(crate) enum Purpose {
    Power,
    TogglePower,
    Status,
    DryRun(CheckedPlan),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Power,
    Settings,
    /// Old firmware may ignore a read. The power read tells that from a line that has died.
    PowerAgain,
}

pub(crate) struct ReadJob {
    purpose: Purpose,
    stage: Stage,
    unread: VecDeque<&'static Setting>,
    found: Status,
}

fn is_not_awake(power: &Value) -> bool {
    PowerState::of(power).is_some_and(|state| !state.is_awake())
}

impl ReadJob {
    pub fn new(purpose: Purpose, device: &DeviceState) -> Self {
        let settings = match &purpose {
            Purpose::Power | Purpose::TogglePower => Vec::new(),
            Purpose::Status => device.model.settings().iter().collect(),
            Purpose::DryRun(plan) => plan.targets.iter().map(|target| target.setting).collect(),
        };
        let unread = settings.into_iter().filter(|setting| setting.is_readable() && setting.name() != POWER).collect();
        let stage = if device.can_read_power() { Stage::Power } else { Stage::Settings };
        Self { purpose, stage, unread, found: Status(Vec::new()) }
    }

    /// Nothing if there is no more to read.
    pub fn step(&self) -> Option<Step> {
        match self.stage {
            Stage::Settings => self.unread.front().map(|setting| Step::Read(setting)),
            _ => Some(Step::ReadPower { is_decisive: matches!(self.purpose, Purpose::TogglePower) }),
        }
    }

    pub fn handle_response(&mut self, response: &Result<Response>, device: &DeviceState) -> Progress {
        let is_power_alone = matches!(self.purpose, Purpose::Power | Purpose::TogglePower);
        match (self.stage, response) {
            (_, Ok(Response::Power(reading)))
                if reading.certainty == Certainty::BriefSilence && device.power.is_on() =>
            {
                return Progress::Now;
            }
            (_, Ok(Response::Power(_))) if matches!(self.purpose, Purpose::TogglePower) => return turn_over(device),
            (_, Ok(Response::Power(reading))) if is_not_awake(&reading.value) => {
                (self.found, self.unread) = (Status(vec![(POWER, Ok(reading.value.clone()))]), VecDeque::new());
            }
            (Stage::Power, Ok(Response::Power(reading))) => self.found.0.push((POWER, Ok(reading.value.clone()))),
            (_, Ok(Response::Value(value))) => self.note(Ok(value.clone())),
            (Stage::Settings, Err(error)) if error.is_unanswered() => return self.after_silence(error, device),
            (_, Err(error)) if !error.is_declined() || is_power_alone => return Progress::failed(error.clone()),
            (Stage::Power, Err(error)) => self.found.0.push((POWER, Err(error.clone()))),
            (Stage::Settings, Err(error)) => self.note(Err(error.clone())),
            _ => {}
        }
        self.stage = Stage::Settings;
        self.go_on()
    }

    fn go_on(&self) -> Progress {
        if self.step().is_some() { Progress::Now } else { Progress::Done(Outcome::Same) }
    }

    fn note(&mut self, value: Result<Value>) {
        self.found.0.extend(self.unread.pop_front().map(|setting| (setting.name(), value)));
    }

    fn after_silence(&mut self, error: &Error, device: &DeviceState) -> Progress {
        if device.can_read_power() {
            self.stage = Stage::PowerAgain;
        } else if self.found.0.last().is_none_or(|(_, last)| last.is_err()) {
            return Progress::failed(error.clone());
        }
        self.note(Err(error.clone()));
        self.go_on()
    }

    pub fn into_response(self) -> CallOutput {
        match self.purpose {
            Purpose::Power | Purpose::TogglePower => {
                self.found.get(POWER).cloned().map_or(CallOutput::Nothing, CallOutput::Value)
            }
            Purpose::Status => CallOutput::Status(self.found),
            Purpose::DryRun(plan) => CallOutput::Report(compare(plan, &self.found)),
        }
    }
}

fn turn_over(device: &DeviceState) -> Progress {
    match device.power.value() {
        _ if device.power.state().is_some_and(PowerState::is_on_or_warming_up) => {
            Progress::SwitchPower(PowerTarget::Off)
        }
        Some(unknown @ Value::Unknown(_)) => Progress::failed(has_no_opposite(POWER, &unknown)),
        _ => Progress::SwitchPower(PowerTarget::On),
    }
}

/// What cannot be read now counts as different.
fn compare(plan: CheckedPlan, found: &Status) -> Report {
    let power = found.get(POWER);
    let stays_off = plan
        .targets
        .iter()
        .any(|target| target.is_power() && Some(&target.value) == power && is_not_awake(&target.value));
    let mut entries = plan.skipped;
    for target in plan.targets {
        let was = found.get(target.setting.name()).cloned();
        let outcome = match &was {
            Some(value) if *value == target.value => Outcome::Same,
            None if stays_off => Outcome::Skipped("the projector is off".into()),
            _ => Outcome::Differs,
        };
        entries.push(Entry { setting: target.setting.name(), value: Some(target.value), was, outcome });
    }
    Report::new(entries)
}
