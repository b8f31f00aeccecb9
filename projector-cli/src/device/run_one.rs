//! Runs a device subcommand on one projector.

use super::action::DeviceAction;
use super::action_output::{ActionOutput, POWER_ONLY_NOTE};
use super::parse_args::InputCache;
use super::spinner::Spinner;
use crate::args::{DeviceCommand, GlobalArgs};
use crate::error::CliResult;
use crate::output::{print, print_json, print_stderr};
use crate::prompt;
use projector_core::vocabulary::POWER;
use projector_core::{PowerState, Quirk};

pub fn run(global: &GlobalArgs, command: &DeviceCommand) -> CliResult {
    let target = global.target()?;
    let action = DeviceAction::from_args(global, command, &target, &mut InputCache::default())?;
    if !global.yes
        && let Some(command) = action.risky_command(target.model)
    {
        prompt::confirm(command, target.label())?;
    }

    let spinner = Spinner::new(global.verbose == 0);
    let observer = spinner.clone();
    let options = global.client_options_with_observer(Some(&target), move |event| observer.show(event));
    let result = action.run(&options, &target);
    spinner.clear();
    let output = result?;

    if let ActionOutput::Status(model, status) = &output
        && model.has(Quirk::SilentStandby)
        && status.get(POWER).and_then(PowerState::of) == Some(PowerState::Standby)
    {
        let name = model.name();
        print_stderr(format_args!("note: a {name} is silent in standby, so an unplugged cable looks the same"));
    }
    if global.json && output.is_power_only_status() {
        print_stderr(format_args!("note: {POWER_ONLY_NOTE}"));
    }
    for note in output.notes() {
        print_stderr(format_args!("note: {note}"));
    }
    if global.json {
        print_json(output.json())?;
    } else if let Some(text) = output.text() {
        print(text)?;
    }
    match output.error() {
        Some(error) => Err(error),
        None => Ok(()),
    }
}
