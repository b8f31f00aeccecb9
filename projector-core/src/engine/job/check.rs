//! From a call to its jobs. A mistake ends here, before anything is sent.

use super::change::{Change, InTheDark, Manner};
use super::course::{Aim, Course};
use super::single::Single;
use super::survey::{Purpose, Survey};
use super::switch::{Switch, power_row};
use super::work::{Effect, Job, Work};
use crate::engine::call::Action;
use crate::engine::picture::Picture;
use crate::engine::power_sequence::{Goal, Patience};
use crate::exchange::{Outgoing, Step};
use crate::plan::{DEFAULT_DEADLINE, Plan, Target};
use crate::report::Entry;
use crate::set_strategy::{self, Relative, SetStrategy};
use crate::{Command, Error, ErrorKind, Model, Quirk, Request, Result, Setting, Value, lookup};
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
        Some(Goal::Off) => Impact::SwitchesOff,
        Some(Goal::On) => Impact::SwitchesOn,
        _ if job.changes() => Impact::Changes,
        _ => Impact::Reads,
    };
    Ok(Job::all_of(action, &Picture::new(model))?.0.iter().map(impact).max().unwrap_or(Impact::Reads))
}

impl Job {
    /// The jobs, and for a plan the beginning of its report.
    pub fn all_of(action: &Action, picture: &Picture) -> Result<(Vec<Self>, Option<Vec<Entry>>)> {
        let model = picture.model;
        let job = match action {
            Action::Apply(plan) if !plan.options.dry_run => return Self::apply(plan, action.time_allowed(), picture),
            Action::Apply(plan) => Self::survey(Purpose::DryRun(plan.checked(model)?), picture),
            Action::Connect => Self::reading(None, Step::Connect),
            Action::Probe(code, wait) => {
                // The unit may not be the model that its caller thinks, but a probe must change nothing.
                if model.command_by_code(*code).is_some_and(|row| model.read_by(row).is_none()) {
                    return Err(Error::new(ErrorKind::Rejected, format!("code {code:#04x} is not a read")));
                }
                Self::reading(None, Step::Probe { code: *code, wait: *wait })
            }
            Action::Get(name) | Action::Recall(name) => Self::get(lookup::setting(model, name)?, picture)?,
            Action::Status => Self::survey(Purpose::Status, picture),
            Action::Set(name, value) => Self::set(lookup::setting(model, name)?, value, picture)?,
            Action::Adjust(name, steps) => Self::adjust(name, *steps, picture)?,
            Action::Toggle(name) => Self::toggle(name, picture)?,
            Action::Power(goal, None) => Self::begin_switch(*goal, picture)?,
            Action::Power(goal, Some(_)) if !picture.can_read_power() => return Err(cannot_report(model, *goal)),
            Action::Power(goal, Some(_)) => Self::switch(*goal, Patience::Persistent, action.time_allowed(), picture)?,
            Action::Send(name, values) => {
                let Request { command, value, .. } = Request::new(model, name, values)?;
                match model.read_by(command) {
                    Some(setting) => Self::get(setting, picture)?,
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
        Self::new(setting, Effect::Reads, Work::Single(Single::new(step, 1)))
    }

    fn survey(purpose: Purpose, picture: &Picture) -> Self {
        Self::new(None, Effect::Reads, Work::Survey(Survey::new(purpose, picture)))
    }

    fn get(setting: &'static Setting, picture: &Picture) -> Result<Self> {
        lookup::reader(picture.model, setting)?;
        Ok(match setting.name() {
            POWER => Self { setting: Some(setting), ..Self::survey(Purpose::Power, picture) },
            _ => Self::reading(Some(setting), Step::Read(setting)),
        })
    }

    fn send(request: Outgoing, times: u64, model: &'static Model) -> Self {
        let (setting, target) = set_strategy::effect(model, request.row, &request.value).unzip();
        let effect =
            if request.is_read() { Effect::Reads } else { target.flatten().map_or(Effect::Changes, Effect::Sets) };
        Self::new(setting, effect, Work::Single(Single::new(Step::Send(request), times)))
    }

    fn press(key: &'static Command, times: u64, model: &'static Model) -> Self {
        Self::send(Outgoing::of(model, key, &[]), times, model)
    }

    fn change(setting: &'static Setting, aim: Aim, manner: Manner, picture: &Picture) -> Self {
        let effect = if let Aim::To(target, _) = &aim { Effect::Sets(target.clone()) } else { Effect::Changes };
        let change = Change::new(setting, Course::new(picture.model, setting, aim), manner, picture);
        Self::new(Some(setting), effect, Work::Change(change))
    }

    fn set(setting: &'static Setting, value: &Value, picture: &Picture) -> Result<Self> {
        let target = lookup::value(picture.model, setting, value)?;
        if let (POWER, Value::Choice(state)) = (setting.name(), &target) {
            return Self::begin_switch(Goal::of(state), picture);
        }
        let means = SetStrategy::of(picture.model, setting, &target)?;
        Ok(Self::change(setting, Aim::To(target, means), Manner::Set, picture))
    }

    fn adjust(name: &str, steps: i64, picture: &Picture) -> Result<Self> {
        let key = match set_strategy::adjusting(picture.model, name)? {
            Relative::ByReading(setting) => {
                return Ok(Self::change(setting, Aim::By(steps), Manner::Relative, picture));
            }
            Relative::Blindly(keys) => keys.towards(steps),
        };
        if steps.unsigned_abs() > MAX_BLIND_PRESSES {
            let message = format!("{} is pressed at most {MAX_BLIND_PRESSES} times at once; ask for less", key.name());
            return Err(Error::new(ErrorKind::BadValue, message));
        }
        Ok(Self::press(key, steps.unsigned_abs(), picture.model))
    }

    fn toggle(name: &str, picture: &Picture) -> Result<Self> {
        let (setting, aim) = match set_strategy::toggling(picture.model, name)? {
            Relative::ByReading(power) if power.name() == POWER => {
                return Ok(Self {
                    setting: Some(power),
                    effect: Effect::Changes,
                    ..Self::survey(Purpose::TogglePower, picture)
                });
            }
            Relative::ByReading(setting) => (setting, Aim::Opposite),
            Relative::Blindly(key) => match picture.model.setting_of(key).filter(|setting| setting.is_readable()) {
                Some(setting) => (setting, Aim::Next(key)),
                None => return Ok(Self::press(key, 1, picture.model)),
            },
        };
        Ok(Self::change(setting, aim, Manner::Relative, picture))
    }

    pub fn begin_switch(goal: Goal, picture: &Picture) -> Result<Self> {
        Self::switch(goal, Patience::Begun, DEFAULT_DEADLINE, picture)
    }

    fn switch(goal: Goal, patience: Patience, allowed: Duration, picture: &Picture) -> Result<Self> {
        let model = picture.model;
        if picture.can_read_power() {
            let work = Work::Switch(Switch::new(goal, patience, allowed, picture)?);
            Ok(Self::new(model.setting(POWER), Effect::Sets(Value::Choice(goal.state())), work))
        } else if goal == Goal::On && model.has(Quirk::PowerOnToggles) {
            Err(cannot_report(model, goal))
        } else {
            Ok(Self::press(power_row(model, goal)?, 1, model))
        }
    }

    fn apply(plan: &Plan, allowed: Duration, picture: &Picture) -> Result<(Vec<Self>, Option<Vec<Entry>>)> {
        let mut checked = plan.checked(picture.model)?;
        let goal_of = |target: &Target| target.value.name().filter(|_| target.is_power()).map(Goal::of);
        let in_the_dark = match checked.targets.iter().find_map(goal_of) {
            Some(Goal::Off) => InTheDark::Skip,
            _ => InTheDark::Fail,
        };
        let job = |target: Target| match goal_of(&target) {
            Some(goal) => Self::switch(goal, Patience::Wary, allowed, picture),
            None => Ok(Self::change(
                target.setting,
                Aim::To(target.value, target.strategy),
                Manner::Apply(in_the_dark),
                picture,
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

fn cannot_report(model: &'static Model, goal: Goal) -> Error {
    power_row(model, goal).map_or_else(
        |error| error,
        |row| {
            let message = format!("the {} cannot report its power state; send {} instead", model.name(), row.name());
            Error::new(ErrorKind::Unsupported, message)
        },
    )
}
