//! A command for a projector: checked before any port is opened, and then run.

use super::action_output::ActionOutput;
use super::apply_plan;
use super::parse_args::{self, InputCache};
use crate::args::{DeviceCommand, GlobalArgs, PowerArgs};
use crate::did_you_mean;
use crate::error::{CliError, CliResult};
use crate::target::Target;
use projector_core::vocabulary::{COOLING, ON, POWER, STANDBY, WARMING_UP};
use projector_core::{Command, Error, ErrorKind, Model, Options, Plan, Projector, Result, Value, Wait};
use projector_table::frame::hex;

pub enum DeviceAction {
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

fn wait(power: &PowerArgs) -> Wait {
    power.deadline.map_or(if power.wait { Wait::Yes } else { Wait::No }, Wait::AtMost)
}

impl DeviceAction {
    pub fn check(
        global: &GlobalArgs,
        command: &DeviceCommand,
        target: &Target,
        inputs: &mut InputCache,
    ) -> CliResult<Self> {
        Self::read(global, command, target, inputs)
            .map_err(|failure| did_you_mean::improve_device_error(global, command, target, failure))
    }

    fn read(global: &GlobalArgs, command: &DeviceCommand, target: &Target, inputs: &mut InputCache) -> CliResult<Self> {
        let model = target.model;
        Ok(match command {
            DeviceCommand::Status => Self::Status,
            DeviceCommand::Get { setting } => Self::Get(parse_args::settings(model, setting)?),
            DeviceCommand::Set { words } => {
                let (setting, value) = parse_args::setting_and_value(model, words)?;
                Self::Set(setting.name(), value)
            }
            DeviceCommand::Apply(apply) => Self::Apply {
                plan: apply_plan::plan(global, apply, target, inputs)?,
                has_deadline: apply.deadline.is_some(),
            },
            DeviceCommand::Adjust { words } => {
                let (setting, amount) = parse_args::setting_and_amount(words)?;
                Projector::check_adjust(model, &setting).map(|()| Self::Adjust(setting, amount))?
            }
            DeviceCommand::Toggle { setting } => {
                let setting = setting.join(" ");
                Projector::check_toggle(model, &setting).map(|()| Self::Toggle(setting))?
            }
            DeviceCommand::On(power) => Self::On(wait(power)),
            DeviceCommand::Off(power) => Self::Off(wait(power)),
            DeviceCommand::Send { words } => {
                let (request, values) = parse_args::command(model, words, inputs)?;
                Self::Send(request.command(), values)
            }
            DeviceCommand::Raw { code, bytes } => {
                let (code, value) = parse_args::code_and_value(model, code, bytes)?;
                Self::Raw(code, value)
            }
        })
    }

    /// The command, if it cannot be undone or may lock the projector.
    pub fn risky_command(&self, model: &'static Model) -> Option<&'static Command> {
        let command = match self {
            Self::Send(command, _) => Some(*command),
            Self::Raw(code, _) => model.command_by_code(*code),
            _ => None,
        };
        command.filter(|command| command.is_destructive() || command.concerns_password())
    }

    pub fn run(&self, options: &Options, target: &Target) -> CliResult<ActionOutput> {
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
            if concerns_power || self.risky_command(target.model).is_some() {
                error.into()
            } else {
                explain(error, &mut projector)
            }
        })
    }

    fn perform(&self, projector: &mut Projector) -> Result<ActionOutput> {
        match self {
            Self::Status => projector.status().map(|status| ActionOutput::Status(projector.model(), status)),
            Self::Get(settings) if let [only] = settings[..] => projector.get(only).map(ActionOutput::Value),
            Self::Get(settings) => settings
                .iter()
                .map(|name| Ok((*name, projector.get(name)?)))
                .collect::<Result<_>>()
                .map(ActionOutput::Values),
            Self::Set(setting, value) => projector.set(setting, value.clone()).map(|()| ActionOutput::Nothing),
            Self::Apply { plan, .. } => match projector.apply(plan) {
                Ok(report) => Ok(ActionOutput::Applied(report, None)),
                Err(failure) if failure.report().entries().is_empty() => Err(failure.into()),
                Err(failure) => Ok(ActionOutput::Applied(failure.report().clone(), Some(failure.into()))),
            },
            Self::Adjust(setting, amount) => projector.adjust(setting, *amount).map(ActionOutput::from),
            Self::Toggle(setting) => projector.toggle(setting).map(ActionOutput::from),
            Self::On(wait) => projector.power_on(*wait).map(|()| ActionOutput::Nothing),
            Self::Off(wait) => projector.power_off(*wait).map(|()| ActionOutput::Nothing),
            Self::Send(command, values) => projector.send(command.name(), values).map(ActionOutput::from),
            Self::Raw(code, value) => projector.raw(*code, value).map(|reply| ActionOutput::Value(hex(&reply).into())),
        }
    }
}

/// A refusal does not say why, and nor does a write that is ignored. The power often does.
fn explain(error: Error, projector: &mut Projector) -> CliError {
    let was_ignored = error.kind() == ErrorKind::NoReply && error.may_have_run();
    let failure = CliError::from(error);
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
    CliError { message: format!("{what}: {why}"), ..failure }
}
