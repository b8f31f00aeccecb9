//! A device subcommand, validated against the model before any port is opened, and then run.

use super::action_output::ActionOutput;
use super::apply_plan;
use super::parse_args::{self, InputCache};
use super::power_advice::explain_by_power_state;
use crate::args::{DeviceCommand, GlobalArgs, PowerArgs};
use crate::did_you_mean;
use crate::error::{CliError, CliResult, NameKind};
use crate::rooms::target::TargetProjector;
use projector_core::vocabulary::POWER;
use projector_core::{Command, Error, Model, Options, Plan, Projector, Value, Wait, lookup};
use projector_table::{frame::hex, names};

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
                Projector::check_adjust(model, &setting).map_err(|error| setting_error(model, &setting, error))?;
                Self::Adjust(setting, amount)
            }
            DeviceCommand::Toggle { setting } => {
                let setting = setting.join(" ");
                Projector::check_toggle(model, &setting).map_err(|error| setting_error(model, &setting, error))?;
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
        match self {
            Self::Send(command, _) => lookup::irreversible_command(model, command.code()),
            Self::Raw(code, _) => lookup::irreversible_command(model, *code),
            _ => None,
        }
    }

    /// The caller must have asked the user about a [risky command](Self::risky_command).
    pub fn run(&self, options: &Options, target: &TargetProjector) -> CliResult<ActionOutput> {
        let mut projector = options.open_later(&target.port, target.model)?;
        // With a deadline, the port may appear later: a bridge can be powered up together with the projector.
        let has_deadline = matches!(
            self,
            Self::On(Wait::AtMost(_)) | Self::Off(Wait::AtMost(_)) | Self::Apply { has_deadline: true, .. }
        );
        projector.run(|projector| {
            if !has_deadline {
                projector.connect()?;
            }
            self.perform(projector)
        })
    }

    fn perform(&self, projector: &mut Projector) -> CliResult<ActionOutput> {
        let model = projector.model();
        let changed = match self {
            Self::Status => return Ok(ActionOutput::Status(model, projector.status()?)),
            Self::Get(settings) => return read(settings, projector),
            Self::Apply { plan, .. } => return apply(plan, projector),
            Self::Set(setting, value) => projector.set(setting, value.clone()).map(|()| None),
            Self::Adjust(setting, amount) => projector.adjust(setting, *amount),
            Self::Toggle(setting) => projector.toggle(setting),
            Self::On(wait) => projector.power_on(*wait).map(|()| None),
            Self::Off(wait) => projector.power_off(*wait).map(|()| None),
            Self::Send(command, values) => projector.send(command.name(), values),
            Self::Raw(code, value) => projector.raw_unchecked(*code, value).map(|reply| Some(hex(&reply).into())),
        };
        changed.map(ActionOutput::from).map_err(|error| match self.request(model) {
            Some(request) => explain_by_power_state(error, &request, projector),
            None => error.into(),
        })
    }

    /// What a change asks of the projector, for a message, if the power state could explain its failure.
    fn request(&self, model: &'static Model) -> Option<String> {
        match self {
            _ if self.risky_command(model).is_some() => None,
            Self::Set(setting, _) if *setting != POWER => Some(format!("to set {setting}")),
            Self::Adjust(setting, _) => Some(format!("to adjust {setting}")),
            Self::Toggle(setting) if !names::same(setting, POWER) => Some(format!("to toggle {setting}")),
            Self::Send(command, _) if model.power_target(command).is_none() => {
                Some(format!("to run {}", command.name()))
            }
            Self::Raw(code, _) if model.command_by_code(*code).is_some_and(|row| model.power_target(row).is_some()) => {
                None
            }
            Self::Raw(code, _) => Some(format!("to run code {code:#04x}")),
            _ => None,
        }
    }
}

fn setting_error(model: &Model, setting: &str, error: Error) -> CliError {
    if model.setting(setting).is_none() { CliError::unknown(NameKind::Setting, error) } else { error.into() }
}

fn read(settings: &[&'static str], projector: &mut Projector) -> CliResult<ActionOutput> {
    let mut values = Vec::new();
    for &setting in settings {
        match projector.get(setting) {
            Ok(value) => values.push((setting, value)),
            Err(error) => return Err(explain_by_power_state(error, &format!("to report {setting}"), projector)),
        }
    }
    Ok(ActionOutput::Readings(projector.model(), values))
}

fn apply(plan: &Plan, projector: &mut Projector) -> CliResult<ActionOutput> {
    match projector.apply(plan) {
        Ok(report) => Ok(ActionOutput::Applied(report)),
        Err(failure) if failure.report().entries().is_empty() => Err(failure.error().clone().into()),
        Err(failure) => Ok(ActionOutput::Applied(failure.report().clone())),
    }
}
