//! From a call to its jobs. A mistake ends here, before anything is sent.

use super::any_job::{Effect, Job, JobKind};
use super::convergence::{Aim, Convergence};
use super::power_job::{PowerJob, power_row};
use super::read_job::{Purpose, ReadJob};
use super::send_job::SendJob;
use super::set_job::{SetJob, SetMode, WhenOff};
use crate::engine::call::Action;
use crate::engine::device::DeviceState;
use crate::engine::power_sequence::{Patience, PowerTarget};
use crate::exchange::{Outgoing, Step};
use crate::plan::{Plan, Target};
use crate::report::Entry;
use crate::set_strategy::{self, Relative, SetStrategy};
use crate::timing::DEFAULT_DEADLINE;
use crate::{Command, Error, ErrorKind, Model, PowerState, Quirk, Request, Result, Setting, Value, lookup};
use alloc::{format, vec, vec::Vec};
use core::time::Duration;
use projector_table::frame::MAX_VALUE_LEN;
use projector_table::vocabulary::POWER;

const MAX_BLIND_PRESSES: u64 = 100;

/// What a call does to the unit, at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Impact {
    Reads,
    Changes,
    SwitchesOn,
    SwitchesOff,
}

/// Whether the model can do it.
pub(crate) fn check(model: &'static Model, action: &Action) -> Result<Impact> {
    let impact = |job: &Job| match job.goal() {
        Some(PowerTarget::Off) => Impact::SwitchesOff,
        Some(PowerTarget::On) => Impact::SwitchesOn,
        _ if job.changes() => Impact::Changes,
        _ => Impact::Reads,
    };
    Ok(Job::all_of(action, &DeviceState::new(model))?.0.iter().map(impact).max().unwrap_or(Impact::Reads))
}

impl Job {
    /// The jobs, and for a plan the beginning of its report.
    pub fn all_of(action: &Action, device: &DeviceState) -> Result<(Vec<Self>, Option<Vec<Entry>>)> {
        let model = device.model;
        let job = match action {
            Action::Apply(plan) if !plan.options.dry_run => return Self::apply(plan, action.time_allowed(), device),
            Action::Apply(plan) => Self::survey(Purpose::DryRun(plan.checked(model)?), device),
            Action::Connect => Self::reading(None, Step::Connect),
            Action::Probe(code, wait) => {
                // The unit may not be the model that its caller thinks, but a probe must change nothing.
                if model.command_by_code(*code).is_some_and(|row| model.read_by(row).is_none()) {
                    return Err(Error::new(ErrorKind::Rejected, format!("code {code:#04x} is not a read")));
                }
                Self::reading(None, Step::Probe { code: *code, wait: *wait })
            }
            Action::Get(name) | Action::Recall(name) => Self::get(lookup::setting(model, name)?, device)?,
            Action::Status => Self::survey(Purpose::Status, device),
            Action::Set(name, value) => Self::set(lookup::setting(model, name)?, value, device)?,
            Action::Adjust(name, steps) => Self::adjust(name, *steps, device)?,
            Action::Toggle(name) => Self::toggle(name, device)?,
            Action::Power(goal, None) => Self::begin_switch(*goal, device)?,
            Action::Power(goal, Some(_)) if !device.can_read_power() => return Err(cannot_report(model, *goal)),
            Action::Power(goal, Some(_)) => Self::switch(*goal, Patience::Persistent, action.time_allowed(), device)?,
            Action::Send(name, values) => {
                let Request { command, value, .. } = Request::new(model, name, values)?;
                match model.read_by(command) {
                    Some(setting) => Self::get(setting, device)?,
                    None => Self::send(Outgoing::of(model, command, &value), 1, model),
                }
            }
            Action::Raw(_, value, _) if value.len() > MAX_VALUE_LEN => {
                let message = format!("a frame carries at most {MAX_VALUE_LEN} value bytes");
                return Err(Error::new(ErrorKind::BadValue, message));
            }
            Action::Raw(code, value, is_secret) => {
                let request = Outgoing::raw(model, *code, value);
                Self::send(Outgoing { is_secret: *is_secret || request.is_secret, ..request }, 1, model)
            }
        };
        Ok((vec![job], None))
    }

    fn reading(setting: Option<&'static Setting>, step: Step) -> Self {
        Self::new(setting, Effect::Reads, JobKind::SendJob(SendJob::new(step, 1)))
    }

    fn survey(purpose: Purpose, device: &DeviceState) -> Self {
        Self::new(None, Effect::Reads, JobKind::ReadJob(ReadJob::new(purpose, device)))
    }

    fn get(setting: &'static Setting, device: &DeviceState) -> Result<Self> {
        lookup::reader(device.model, setting)?;
        Ok(match setting.name() {
            POWER => Self { setting: Some(setting), ..Self::survey(Purpose::Power, device) },
            _ => Self::reading(Some(setting), Step::Read(setting)),
        })
    }

    fn send(request: Outgoing, times: u64, model: &'static Model) -> Self {
        let (setting, target) = set_strategy::effect(model, request.row, &request.value).unzip();
        let effect =
            if request.is_read() { Effect::Reads } else { target.flatten().map_or(Effect::Changes, Effect::Sets) };
        Self::new(setting, effect, JobKind::SendJob(SendJob::new(Step::Send(request), times)))
    }

    fn press(key: &'static Command, times: u64, model: &'static Model) -> Self {
        Self::send(Outgoing::of(model, key, &[]), times, model)
    }

    fn change(setting: &'static Setting, aim: Aim, mode: SetMode, device: &DeviceState) -> Self {
        let effect = if let Aim::To(target, _) = &aim { Effect::Sets(target.clone()) } else { Effect::Changes };
        let change = SetJob::new(setting, Convergence::new(device.model, setting, aim), mode, device);
        Self::new(Some(setting), effect, JobKind::SetJob(change))
    }

    fn set(setting: &'static Setting, value: &Value, device: &DeviceState) -> Result<Self> {
        let target = lookup::value(device.model, setting, value)?;
        if let (POWER, Some(state)) = (setting.name(), PowerState::of(&target)) {
            return Self::begin_switch(PowerTarget::of(state), device);
        }
        let means = SetStrategy::of(device.model, setting, &target)?;
        Ok(Self::change(setting, Aim::To(target, means), SetMode::Set, device))
    }

    fn adjust(name: &str, steps: i64, device: &DeviceState) -> Result<Self> {
        let key = match set_strategy::adjusting(device.model, name)? {
            Relative::ByReading(setting) => {
                return Ok(Self::change(setting, Aim::By(steps), SetMode::Relative, device));
            }
            Relative::Blindly(keys) => keys.towards(steps),
        };
        if steps.unsigned_abs() > MAX_BLIND_PRESSES {
            let message = format!("{} is pressed at most {MAX_BLIND_PRESSES} times at once; ask for less", key.name());
            return Err(Error::new(ErrorKind::BadValue, message));
        }
        Ok(Self::press(key, steps.unsigned_abs(), device.model))
    }

    fn toggle(name: &str, device: &DeviceState) -> Result<Self> {
        let (setting, aim) = match set_strategy::toggling(device.model, name)? {
            Relative::ByReading(power) if power.name() == POWER => {
                return Ok(Self {
                    setting: Some(power),
                    effect: Effect::Changes,
                    ..Self::survey(Purpose::TogglePower, device)
                });
            }
            Relative::ByReading(setting) => (setting, Aim::Opposite),
            Relative::Blindly(key) => match device.model.setting_of(key).filter(|setting| setting.is_readable()) {
                Some(setting) => (setting, Aim::Next(key)),
                None => return Ok(Self::press(key, 1, device.model)),
            },
        };
        Ok(Self::change(setting, aim, SetMode::Relative, device))
    }

    pub fn begin_switch(goal: PowerTarget, device: &DeviceState) -> Result<Self> {
        Self::switch(goal, Patience::Begun, DEFAULT_DEADLINE, device)
    }

    fn switch(goal: PowerTarget, patience: Patience, allowed: Duration, device: &DeviceState) -> Result<Self> {
        let model = device.model;
        if device.can_read_power() {
            let kind = JobKind::PowerJob(PowerJob::new(goal, patience, allowed, device)?);
            Ok(Self::new(model.setting(POWER), Effect::Sets(goal.state().into()), kind))
        } else if goal == PowerTarget::On && model.has(Quirk::PowerOnToggles) {
            Err(cannot_report(model, goal))
        } else {
            Ok(Self::press(power_row(model, goal)?, 1, model))
        }
    }

    fn apply(plan: &Plan, allowed: Duration, device: &DeviceState) -> Result<(Vec<Self>, Option<Vec<Entry>>)> {
        let mut checked = plan.checked(device.model)?;
        let goal_of =
            |target: &Target| if target.is_power() { PowerState::of(&target.value).map(PowerTarget::of) } else { None };
        let when_off = match checked.targets.iter().find_map(goal_of) {
            Some(PowerTarget::Off) => WhenOff::Skip,
            _ => WhenOff::Fail,
        };
        let job = |target: Target| match goal_of(&target) {
            Some(goal) => Self::switch(goal, Patience::Wary, allowed, device),
            None => Ok(Self::change(
                target.setting,
                Aim::To(target.value, target.strategy),
                SetMode::Apply(when_off),
                device,
            )),
        };
        // Room to spare would be much of a microcontroller's heap.
        let mut jobs = Vec::with_capacity(checked.targets.len());
        checked.skipped.reserve_exact(checked.targets.len());
        for target in checked.targets {
            jobs.push(job(target)?);
        }
        Ok((jobs, Some(checked.skipped)))
    }
}

fn cannot_report(model: &'static Model, goal: PowerTarget) -> Error {
    power_row(model, goal).map_or_else(
        |error| error,
        |row| {
            let message = format!("the {} cannot report its power state; send {} instead", model.name(), row.name());
            Error::new(ErrorKind::Unsupported, message)
        },
    )
}
