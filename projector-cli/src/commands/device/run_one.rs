//! Runs a device subcommand on one projector.

use super::action::DeviceAction;
use super::action_output::{POWER_ONLY_NOTE, PRESUMED_NOTE};
use super::parse_args::InputCache;
use crate::args::{DeviceCommand, GlobalArgs};
use crate::error::CliResult;
use crate::support::output::{Spinner, Stream, print, print_json, print_stderr};
use crate::support::prompt;

pub fn run(global: &GlobalArgs, command: &DeviceCommand) -> CliResult {
    let target = global.target()?;
    let action = DeviceAction::from_args(global, command, &target, &mut InputCache::default())?;
    if !global.yes
        && let Some(command) = action.risky_command(target.model)
    {
        prompt::confirm(command, target.label())?;
    }

    let spinner = Spinner::start(global, "waiting for the projector");
    let options = global.client_options_with_observer(Some(&target), spinner.observer());
    let output = action.run(&options, &target)?;
    drop(spinner);

    // This is true of every such standby, so it is for a person and not for cron's mail.
    if output.has_presumed_standby() && Stream::Err.is_terminal() {
        print_stderr(format_args!("note: {PRESUMED_NOTE}"));
    }
    if global.json && output.is_power_only_status() {
        print_stderr(format_args!("note: {POWER_ONLY_NOTE}"));
    }
    if let Some(warning) = output.warning() {
        print_stderr(format_args!("warning: {warning}"));
    }
    let printed = if global.json { print_json(output.json()) } else { output.text().map_or(Ok(()), print) };
    // A reader that has left must not hide a failure.
    output.error().map_or(printed, Err)
}
