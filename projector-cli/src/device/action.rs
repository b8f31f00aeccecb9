//! A command for a projector: checked before any port is opened, and then run.

use super::result::Done;
use super::wishes;
use super::words::{self, Answers};
use crate::args::{DeviceTask, Global, Power};
use crate::failure::{Failure, Outcome};
use crate::guess;
use crate::target::Target;
use projector_core::vocabulary::{COOLING, ON, POWER, STANDBY, WARMING_UP};
use projector_core::{Command, Error, ErrorKind, Model, Options, Plan, Projector, Result, Value, Wait};
use projector_table::frame::hex;

pub enum Action {
    Status,
    Get(Vec<&'static str>),
    Set(&'static str, Value),
    Apply { plan: Plan, has_deadline: bool },
    Adjust(String, i64),
    Toggle(String),
    On(Wait),
    Off(Wait),
    Send(&'static Command, Vec<Value>),
    Raw(u8, Vec<u8>),
}

fn wait(power: &Power) -> Wait {
    power.deadline.map_or(if power.wait { Wait::Yes } else { Wait::No }, Wait::AtMost)
}

impl Action {
    pub fn check(global: &Global, task: &DeviceTask, target: &Target, answers: &mut Answers) -> Outcome<Self> {
        Self::read(global, task, target, answers).map_err(|failure| guess::mend_task(global, task, target, failure))
    }

    fn read(global: &Global, task: &DeviceTask, target: &Target, answers: &mut Answers) -> Outcome<Self> {
        let model = target.model;
        Ok(match task {
            DeviceTask::Status => Self::Status,
            DeviceTask::Get { setting } => Self::Get(words::settings(model, setting)?),
            DeviceTask::Set { words } => {
                let (setting, value) = words::setting_and_value(model, words)?;
                Self::Set(setting.name(), value)
            }
            DeviceTask::Apply(apply) => Self::Apply {
                plan: wishes::plan(global, apply, target, answers)?,
                has_deadline: apply.deadline.is_some(),
            },
            DeviceTask::Adjust { words } => {
                let (setting, amount) = words::setting_and_amount(words)?;
                Projector::check_adjust(model, &setting).map(|()| Self::Adjust(setting, amount))?
            }
            DeviceTask::Toggle { setting } => {
                let setting = setting.join(" ");
                Projector::check_toggle(model, &setting).map(|()| Self::Toggle(setting))?
            }
            DeviceTask::On(power) => Self::On(wait(power)),
            DeviceTask::Off(power) => Self::Off(wait(power)),
            DeviceTask::Send { words } => {
                let (request, values) = words::command(model, words, answers)?;
                Self::Send(request.command(), values)
            }
            DeviceTask::Raw { code, bytes } => {
                let (code, value) = words::code_and_value(model, code, bytes)?;
                Self::Raw(code, value)
            }
        })
    }

    /// The command, if it cannot be undone or may lock the projector.
    pub fn risky(&self, model: &'static Model) -> Option<&'static Command> {
        let command = match self {
            Self::Send(command, _) => Some(*command),
            Self::Raw(code, _) => model.command_by_code(*code),
            _ => None,
        };
        command.filter(|command| command.is_destructive() || command.concerns_password())
    }

    pub fn run(&self, options: &Options, target: &Target) -> Outcome<Done> {
        let mut projector = options.open_later(&target.port, target.model)?;
        // Whoever names a deadline may be waiting for a bridge that comes on with the projector.
        let waits_for_port = matches!(
            self,
            Self::On(Wait::AtMost(_)) | Self::Off(Wait::AtMost(_)) | Self::Apply { has_deadline: true, .. }
        );
        if !waits_for_port {
            projector.connect()?;
        }
        let concerns_power = matches!(self, Self::On(_) | Self::Off(_) | Self::Apply { .. } | Self::Set(POWER, _));
        let done = self.perform(&mut projector);
        done.map_err(|error| {
            if concerns_power || self.risky(target.model).is_some() {
                error.into()
            } else {
                explain(error, &mut projector)
            }
        })
    }

    fn perform(&self, projector: &mut Projector) -> Result<Done> {
        match self {
            Self::Status => projector.status().map(|status| Done::Status(projector.model(), status)),
            Self::Get(settings) if let [only] = settings[..] => projector.get(only).map(Done::Value),
            Self::Get(settings) => {
                settings.iter().map(|name| Ok((*name, projector.get(name)?))).collect::<Result<_>>().map(Done::Values)
            }
            Self::Set(setting, value) => projector.set(setting, value.clone()).map(|()| Done::Nothing),
            Self::Apply { plan, .. } => match projector.apply(plan) {
                Ok(report) => Ok(Done::Applied(report, None)),
                Err(failure) if failure.report().entries().is_empty() => Err(failure.into()),
                Err(failure) => Ok(Done::Applied(failure.report().clone(), Some(failure.into()))),
            },
            Self::Adjust(setting, amount) => projector.adjust(setting, *amount).map(Done::from),
            Self::Toggle(setting) => projector.toggle(setting).map(Done::from),
            Self::On(wait) => projector.power_on(*wait).map(|()| Done::Nothing),
            Self::Off(wait) => projector.power_off(*wait).map(|()| Done::Nothing),
            Self::Send(command, values) => projector.send(command.name(), values).map(Done::from),
            Self::Raw(code, value) => projector.raw(*code, value).map(|reply| Done::Value(hex(&reply).into())),
        }
    }
}

/// A refusal does not say why, and nor does a write that is ignored. The power often does.
fn explain(error: Error, projector: &mut Projector) -> Failure {
    let was_ignored = error.kind() == ErrorKind::NoReply && error.may_have_run();
    let failure = Failure::from(error);
    let unexplained = failure.message.split_once(": it may be in standby");
    let Some((what, _)) = unexplained.or(failure.message.split_once(": check the cable").filter(|_| was_ignored))
    else {
        return failure;
    };
    let why = match projector.get(POWER).ok().as_ref().and_then(Value::as_str) {
        Some(STANDBY) => "it is in standby; switch it on first, with `projector on --wait`",
        _ if failure.may_have_run => return failure,
        Some(COOLING) => "it is cooling down; switch it on again first, with `projector on --wait`",
        Some(WARMING_UP) => "it is warming up; try again in a minute, or use `projector apply`, which waits",
        Some(ON) => "it is on, so this does not apply to its present input, or it has only just come on",
        _ => return failure,
    };
    Failure { message: format!("{what}: {why}"), ..failure }
}
