//! A device subcommand, validated against the model before any port is opened, and then run.

use super::action_output::ActionOutput;
use super::apply_plan;
use super::parse_args::{self, InputCache};
use crate::args::{DeviceCommand, GlobalArgs, PowerArgs};
use crate::did_you_mean;
use crate::error::{CliError, CliResult};
use crate::target::TargetProjector;
use projector_core::vocabulary::POWER;
use projector_core::{Command, Error, ErrorKind, Model, Options, Plan, PowerState, Projector, Result, Value, Wait};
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

fn wait_mode(args: &PowerArgs) -> Wait {
    match args.deadline {
        Some(deadline) => Wait::AtMost(deadline),
        None if args.wait => Wait::Yes,
        None => Wait::No,
    }
}

impl DeviceAction {
    /// Validates the arguments. If they are wrong, the error suggests the intended command where it can.
    pub fn from_args(
        global: &GlobalArgs,
        command: &DeviceCommand,
        target: &TargetProjector,
        inputs: &mut InputCache,
    ) -> CliResult<Self> {
        Self::parse(global, command, target, inputs)
            .map_err(|error| did_you_mean::improve_device_error(global, command, target, error))
    }

    fn parse(
        global: &GlobalArgs,
        command: &DeviceCommand,
        target: &TargetProjector,
        inputs: &mut InputCache,
    ) -> CliResult<Self> {
        let model = target.model;
        Ok(match command {
            DeviceCommand::Status => Self::Status,
            DeviceCommand::Get { setting } => Self::Get(parse_args::readable_settings(model, setting)?),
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
                Projector::check_adjust(model, &setting)?;
                Self::Adjust(setting, amount)
            }
            DeviceCommand::Toggle { setting } => {
                let setting = setting.join(" ");
                Projector::check_toggle(model, &setting)?;
                Self::Toggle(setting)
            }
            DeviceCommand::On(power) => Self::On(wait_mode(power)),
            DeviceCommand::Off(power) => Self::Off(wait_mode(power)),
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

    /// The command that this sends, if it cannot be undone or may lock the projector.
    pub fn risky_command(&self, model: &'static Model) -> Option<&'static Command> {
        let command = match self {
            Self::Send(command, _) => Some(*command),
            Self::Raw(code, _) => model.command_by_code(*code),
            _ => None,
        };
        command.filter(|command| command.is_destructive() || command.concerns_password())
    }

    pub fn run(&self, options: &Options, target: &TargetProjector) -> CliResult<ActionOutput> {
        let mut projector = options.open_later(&target.port, target.model)?;
        // With a deadline, the port may appear later: a bridge can be powered up together with the projector.
        let has_deadline = matches!(
            self,
            Self::On(Wait::AtMost(_)) | Self::Off(Wait::AtMost(_)) | Self::Apply { has_deadline: true, .. }
        );
        if !has_deadline {
            projector.connect()?;
        }
        let concerns_power = matches!(self, Self::On(_) | Self::Off(_) | Self::Apply { .. } | Self::Set(POWER, _));
        match self.perform(&mut projector) {
            Ok(output) => Ok(output),
            Err(error) if concerns_power || self.risky_command(target.model).is_some() => Err(error.into()),
            Err(error) => Err(explain_by_power_state(error, &mut projector)),
        }
    }

    fn perform(&self, projector: &mut Projector) -> Result<ActionOutput> {
        Ok(match self {
            Self::Status => ActionOutput::Status(projector.model(), projector.status()?),
            Self::Get(settings) if let [only] = settings[..] => ActionOutput::Value(projector.get(only)?),
            Self::Get(settings) => {
                let mut values = Vec::new();
                for &name in settings {
                    values.push((name, projector.get(name)?));
                }
                ActionOutput::Values(values)
            }
            Self::Set(setting, value) => {
                projector.set(setting, value.clone())?;
                ActionOutput::Nothing
            }
            Self::Apply { plan, .. } => match projector.apply(plan) {
                Ok(report) => ActionOutput::Applied(report, None),
                Err(error) if error.report().entries().is_empty() => return Err(error.into()),
                Err(error) => ActionOutput::Applied(error.report().clone(), Some(error.into())),
            },
            Self::Adjust(setting, amount) => projector.adjust(setting, *amount)?.into(),
            Self::Toggle(setting) => projector.toggle(setting)?.into(),
            Self::On(wait) => {
                projector.power_on(*wait)?;
                ActionOutput::Nothing
            }
            Self::Off(wait) => {
                projector.power_off(*wait)?;
                ActionOutput::Nothing
            }
            Self::Send(command, values) => projector.send(command.name(), values)?.into(),
            Self::Raw(code, value) => ActionOutput::Value(hex(&projector.raw(*code, value)?).into()),
        })
    }
}

/// A projector gives no reason when it refuses a command or ignores a write. The power state is the usual cause, so
/// this reads it, and replaces the error's general advice with advice for that state.
fn explain_by_power_state(error: Error, projector: &mut Projector) -> CliError {
    let was_ignored = error.kind() == ErrorKind::NoReply && error.may_have_run();
    let error = CliError::from(error);
    let what = if let Some((what, _)) = error.message.split_once(": it may be in standby") {
        what
    } else if was_ignored && let Some((what, _)) = error.message.split_once(": check the cable") {
        what
    } else {
        return error;
    };
    let why = match projector.get(POWER).ok().as_ref().and_then(PowerState::of) {
        Some(PowerState::Standby) => "it is in standby; switch it on first, with `projector on --wait`",
        _ if error.may_have_run => return error,
        Some(PowerState::Cooling) => "it is cooling down; switch it on again first, with `projector on --wait`",
        Some(PowerState::WarmingUp) => "it is warming up; try again in a minute, or use `projector apply`, which waits",
        Some(PowerState::On) => "it is on, so this does not apply to its present input, or it has only just come on",
        _ => return error,
    };
    CliError { message: format!("{what}: {why}"), ..error }
}
