//! `status`, `get`, `set`, `on`, `off`, `send` and `raw`.

use crate::action::{Action, Passwords, Report};
use crate::args::{DeviceTask, Global};
use crate::failure::Outcome;
use crate::progress::Progress;
use crate::{output, prompt, rooms};
use projector_core::Quirk;
use projector_core::Value;
use projector_core::internal::vocabulary::{POWER, STANDBY};

pub fn run(global: &Global, task: &DeviceTask) -> Outcome {
    if global.all {
        return rooms::run_all(global, task);
    }
    let target = global.target()?;
    let action = Action::check(task, target.model, &mut Passwords::default())?;
    if let Some(command) = action.destructive(target.model).filter(|_| !global.yes) {
        prompt::confirm(command, target.name.as_ref().unwrap_or(&target.port))?;
    }
    let progress = Progress::new(global.verbose == 0);
    let shown = progress.clone();
    let options = global.options(Some(&target), move |event| shown.show(event));
    let report = options.open(&target.port, target.model).and_then(|mut projector| action.run(&mut projector));
    progress.clear();
    let report = report?;
    if let Report::Status(status) = &report
        && target.model.has(Quirk::SilentStandby)
        && status.get(POWER) == Some(&Value::Choice(STANDBY))
    {
        let name = target.model.name();
        output::note(format_args!("note: a {name} is silent in standby, so an unplugged cable looks the same"));
    }
    if global.json { output::print_json(report.json()) } else { report.text().map_or(Ok(()), output::print) }
}
