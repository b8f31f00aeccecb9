//! A command for a projector: checked before any port is opened, and then run.

use super::result::Done;
use super::wishes;
use super::words::{self, Answers};
use crate::args::{DeviceTask, Power};
use crate::failure::Outcome;
use crate::target::Target;
use projector_core::{Command, Model, Options, Plan, Projector, Result, Value, Wait, lookup};
use projector_table::frame::hex;

pub enum Action {
    Status,
    Get(&'static str),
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
    pub fn check(task: &DeviceTask, target: &Target, answers: &mut Answers) -> Outcome<Self> {
        let model = target.model;
        Ok(match task {
            DeviceTask::Status => Self::Status,
            DeviceTask::Get { setting } => {
                let setting = lookup::setting(model, &setting.join(" "))?;
                lookup::reader(model, setting).map(|_| Self::Get(setting.name()))?
            }
            DeviceTask::Set { words } => {
                let (setting, value) = words::setting_and_value(model, words)?;
                Self::Set(setting.name(), value)
            }
            DeviceTask::Apply(apply) => {
                Self::Apply { plan: wishes::plan(apply, target, answers)?, has_deadline: apply.deadline.is_some() }
            }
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

    /// The command's name, if it cannot be undone.
    pub fn destructive(&self, model: &'static Model) -> Option<&'static str> {
        let command = match self {
            Self::Send(command, _) => Some(*command),
            Self::Raw(code, _) => model.command_by_code(*code),
            _ => None,
        };
        command.filter(|command| command.is_destructive()).map(Command::name)
    }

    pub fn run(&self, options: &Options, target: &Target) -> Result<Done> {
        let mut projector = options.open_later(&target.port, target.model)?;
        // Whoever names a deadline may be waiting for a bridge that comes on with the projector.
        let waits_for_port = matches!(
            self,
            Self::On(Wait::AtMost(_)) | Self::Off(Wait::AtMost(_)) | Self::Apply { has_deadline: true, .. }
        );
        if !waits_for_port {
            projector.connect()?;
        }
        match self {
            Self::Status => projector.status().map(Done::Status),
            Self::Get(setting) => projector.get(setting).map(Done::Value),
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
