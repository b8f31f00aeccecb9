//! `projector watch`: prints settings as they change.

use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::output::{Stream, Tone, paint, print, print_stderr};
use crate::shutdown::ShutdownSignal;
use crate::{device, did_you_mean};
use projector_core::vocabulary::POWER;
use projector_core::{ErrorKind, Model, PowerState, Projector, Value};
use serde_json::json;
use std::collections::HashMap;
use std::time::Duration;

pub fn run(global: &GlobalArgs, named: &[String], interval: Duration) -> CliResult {
    let target = global.target()?;
    let stop = ShutdownSignal::install()?;
    let typed = did_you_mean::TypedCommand { subcommand: "watch", words: named, options: Vec::new() };
    let wanted = device::readable_settings(target.model, named);
    let wanted = wanted.map_err(|error| did_you_mean::improve_error(global, typed, &target, error))?;
    let signalled = stop.clone();
    let options = global.client_options(Some(&target)).interrupt(move || signalled.wait_timeout(Duration::ZERO));
    let mut projector = options.open(&target.port, target.model)?;
    let (mut known, mut trouble) = (HashMap::new(), None);
    if !wanted.is_empty() && !wanted.contains(&POWER) {
        known.insert(POWER, PowerState::On.into());
    }
    loop {
        match poll(&mut projector, &wanted) {
            Ok(values) => {
                if trouble.take().is_some() {
                    print_stderr("the projector answers again");
                }
                for (name, value) in values {
                    if known.insert(name, value.clone()).as_ref() != Some(&value) {
                        print(format_change(global, target.model, name, &value))?;
                    }
                }
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if trouble.replace(error.kind()) == Some(error.kind()) => {}
            Err(error) => print_stderr(format_args!("warning: {error}")),
        }
        if stop.wait_timeout(interval) {
            return Ok(());
        }
    }
}

/// With no setting named, all are wanted. The power is given whenever it is why there are no others.
fn poll(projector: &mut Projector, wanted: &[&'static str]) -> projector_core::Result<Vec<(&'static str, Value)>> {
    let mut values = Vec::new();
    match projector.get(POWER) {
        Ok(state) if PowerState::of(&state) != Some(PowerState::On) => return Ok(vec![(POWER, state)]),
        Err(error) if error.kind() != ErrorKind::Unsupported => return Err(error),
        power => values.extend(power.map(|state| (POWER, state))),
    }
    if wanted.is_empty() {
        return Ok(projector.status()?.iter().filter_map(|(name, value)| Some((name, value.ok()?.clone()))).collect());
    }
    for name in wanted.iter().filter(|name| **name != POWER) {
        match projector.get(name) {
            Err(error) if matches!(error.kind(), ErrorKind::Refused | ErrorKind::Rejected) => {}
            value => values.push((name, value?)),
        }
    }
    Ok(values)
}

fn format_change(global: &GlobalArgs, model: &Model, name: &str, value: &Value) -> String {
    let now = chrono::Utc::now();
    if global.json {
        json!({ "time": now.timestamp_millis() as f64 / 1000.0, "setting": name, "value": value }).to_string()
    } else if Stream::Out.is_terminal()
        && let Some(setting) = model.setting(name)
    {
        let time = paint(Tone::Dim, now.with_timezone(&chrono::Local).format("%T"));
        let width = model.settings().iter().map(|setting| setting.name().len()).max().unwrap_or(0);
        format!("{time}  {name:width$}  {}", device::styled_value(setting, value))
    } else {
        format!("{name} {value}")
    }
}
