//! A command on one projector.

use super::action::DeviceAction;
use super::action_output::{ActionOutput, POWER_ONLY_NOTE};
use super::parse_args::InputCache;
use super::spinner::Spinner;
use crate::args::{DeviceCommand, GlobalArgs};
use crate::error::CliResult;
use crate::output::{print, print_json, print_stderr};
use crate::prompt;
use projector_core::vocabulary::{POWER, STANDBY};
use projector_core::{Quirk, Value};

pub fn run(global: &GlobalArgs, command: &DeviceCommand) -> CliResult {
    let target = global.target()?;
    let action = DeviceAction::check(global, command, &target, &mut InputCache::default())?;
    if let Some(command) = action.risky_command(target.model).filter(|_| !global.yes) {
        prompt::confirm(command, target.label())?;
    }
    let progress = Spinner::new(global.verbose == 0);
    let shown = progress.clone();
    let done = action.run(&global.options(Some(&target), move |event| shown.show(event)), &target);
    progress.clear();
    let done = done?;
    let is_standby =
        matches!(&done, ActionOutput::Status(_, status) if status.get(POWER) == Some(&Value::Choice(STANDBY)));
    if is_standby && target.model.has(Quirk::SilentStandby) {
        let name = target.model.name();
        print_stderr(format_args!("note: a {name} is silent in standby, so an unplugged cable looks the same"));
    }
    if global.json && done.is_power_only_status() {
        print_stderr(format_args!("note: {POWER_ONLY_NOTE}"));
    }
    done.notes().iter().for_each(|text| print_stderr(format_args!("note: {text}")));
    if global.json { print_json(done.json()) } else { done.text().map_or(Ok(()), print) }?;
    done.failure().map_or(Ok(()), Err)
}
