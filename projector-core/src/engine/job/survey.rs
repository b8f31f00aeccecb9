//! Reading the power, and then other settings if the unit is awake.

use super::course::has_no_opposite;
use super::progress::Progress;
use crate::engine::call::Response;
use crate::engine::picture::Picture;
use crate::engine::power_sequence::Goal;
use crate::exchange::{Certainty, Heard, Step};
use crate::plan::CheckedPlan;
use crate::report::{Entry, Outcome, Report};
use crate::status::Status;
use crate::{Error, Result, Setting, Value};
use alloc::{collections::VecDeque, vec, vec::Vec};
use projector_table::vocabulary::{COOLING, ON, POWER, STANDBY, WARMING_UP};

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

pub(crate) struct Survey {
    purpose: Purpose,
    stage: Stage,
    unread: VecDeque<&'static Setting>,
    found: Status,
}

fn is_dark(power: &Value) -> bool {
    matches!(power, Value::Choice(STANDBY | WARMING_UP | COOLING))
}

impl Survey {
    pub fn new(purpose: Purpose, picture: &Picture) -> Self {
        let settings = match &purpose {
            Purpose::Power | Purpose::TogglePower => Vec::new(),
            Purpose::Status => picture.model.settings().iter().collect(),
            Purpose::DryRun(plan) => plan.targets.iter().map(|target| target.setting).collect(),
        };
        let unread = settings.into_iter().filter(|setting| setting.is_readable() && setting.name() != POWER).collect();
        let stage = if picture.can_read_power() { Stage::Power } else { Stage::Settings };
        Self { purpose, stage, unread, found: Status(Vec::new()) }
    }

    /// Nothing if there is no more to read.
    pub fn step(&self) -> Option<Step> {
        match self.stage {
            Stage::Settings => self.unread.front().map(|setting| Step::Read(setting)),
            _ => Some(Step::ReadPower { is_decisive: matches!(self.purpose, Purpose::TogglePower) }),
        }
    }

    pub fn hear(&mut self, heard: &Result<Heard>, picture: &Picture) -> Progress {
        let is_power_alone = matches!(self.purpose, Purpose::Power | Purpose::TogglePower);
        match (self.stage, heard) {
            (_, Ok(Heard::Power(reading))) if reading.certainty == Certainty::BriefSilence && picture.lamp.is_on() => {
                return Progress::Now;
            }
            (_, Ok(Heard::Power(_))) if matches!(self.purpose, Purpose::TogglePower) => return turn_over(picture),
            (_, Ok(Heard::Power(reading))) if is_dark(&reading.state) => {
                (self.found, self.unread) = (Status(vec![(POWER, Ok(reading.state.clone()))]), VecDeque::new());
            }
            (Stage::Power, Ok(Heard::Power(reading))) => self.found.0.push((POWER, Ok(reading.state.clone()))),
            (_, Ok(Heard::Value(value))) => self.note(Ok(value.clone())),
            (Stage::Settings, Err(error)) if error.is_unanswered() => return self.after_silence(error, picture),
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

    fn after_silence(&mut self, error: &Error, picture: &Picture) -> Progress {
        if picture.can_read_power() {
            self.stage = Stage::PowerAgain;
        } else if self.found.0.last().is_none_or(|(_, last)| last.is_err()) {
            return Progress::failed(error.clone());
        }
        self.note(Err(error.clone()));
        self.go_on()
    }

    pub fn into_response(self) -> Response {
        match self.purpose {
            Purpose::Power | Purpose::TogglePower => {
                self.found.get(POWER).cloned().map_or(Response::Nothing, Response::Value)
            }
            Purpose::Status => Response::Status(self.found),
            Purpose::DryRun(plan) => Response::Report(compare(plan, &self.found)),
        }
    }
}

fn turn_over(picture: &Picture) -> Progress {
    match picture.lamp.state() {
        Some(Value::Choice(ON | WARMING_UP)) => Progress::Switch(Goal::Off),
        Some(unknown @ Value::Unknown(_)) => Progress::failed(has_no_opposite(POWER, &unknown)),
        _ => Progress::Switch(Goal::On),
    }
}

/// What cannot be read now counts as different.
fn compare(plan: CheckedPlan, found: &Status) -> Report {
    let power = found.get(POWER);
    let stays_off =
        plan.targets.iter().any(|target| target.is_power() && Some(&target.value) == power && is_dark(&target.value));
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
