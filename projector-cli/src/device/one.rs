//! A command on one projector.

use super::action::Action;
use super::progress::Progress;
use super::result::{Done, ONLY_THE_POWER};
use super::words::Answers;
use crate::args::{DeviceTask, Global};
use crate::failure::Outcome;
use crate::output::{note, print, print_json};
use crate::prompt;
use projector_core::vocabulary::{POWER, STANDBY};
use projector_core::{Quirk, Value};

pub fn run(global: &Global, task: &DeviceTask) -> Outcome {
    let target = global.target()?;
    let action = Action::check(global, task, &target, &mut Answers::default())?;
    if let Some(command) = action.risky(target.model).filter(|_| !global.yes) {
        prompt::confirm(command, target.label())?;
    }
    let progress = Progress::new(global.verbose == 0);
    let shown = progress.clone();
    let done = action.run(&global.options(Some(&target), move |event| shown.show(event)), &target);
    progress.clear();
    let done = done?;
    let is_standby = matches!(&done, Done::Status(_, status) if status.get(POWER) == Some(&Value::Choice(STANDBY)));
    if is_standby && target.model.has(Quirk::SilentStandby) {
        let name = target.model.name();
        note(format_args!("note: a {name} is silent in standby, so an unplugged cable looks the same"));
    }
    if global.json && done.is_only_the_power() {
        note(format_args!("note: {ONLY_THE_POWER}"));
    }
    done.notes().iter().for_each(|text| note(format_args!("note: {text}")));
    if global.json { print_json(done.json()) } else { done.text().map_or(Ok(()), print) }?;
    done.failure().map_or(Ok(()), Err)
}
