//! `projector watch`: prints settings as they change.

use super::device;
use crate::args::GlobalArgs;
use crate::did_you_mean;
use crate::error::{CliError, CliResult};
use crate::support::output::{Stream, Tone, paint, print, print_stderr};
use crate::support::shutdown::ShutdownSignal;
use projector_core::AsyncProjector;
use projector_core::value_watch::Change;
use projector_core::vocabulary::POWER;
use projector_core::{Model, PowerState, Value};
use serde_json::json;
use std::future::poll_fn;
use std::time::Duration;

pub fn run(global: &GlobalArgs, named: &[String], interval: Duration) -> CliResult {
    let target = global.target()?;
    let stop = ShutdownSignal::install()?;
    let typed = did_you_mean::TypedCommand { subcommand: "watch", words: named, options: Vec::new() };
    let wanted = device::readable_settings(target.model, named);
    let wanted = wanted.map_err(|error| did_you_mean::improve_error(global, typed, &target, error))?;
    let signalled = stop.clone();
    let options = global.client_options(Some(&target)).interrupt(move || signalled.wait_timeout(Duration::ZERO));
    let projector = AsyncProjector::new(options.open(&target.port, target.model)?)?;
    let mut watch = projector.watch_values(&wanted, Some(interval));

    let closer = projector.clone();
    let close_on_signal = move || {
        stop.wait();
        pollster::block_on(closer.close());
    };
    std::thread::Builder::new().spawn(close_on_signal).map_err(CliError::cannot_start_thread)?;
    // Unless the power is asked for, it is shown only once it explains why there are no other values.
    let mut shows_power = wanted.is_empty() || wanted.contains(&POWER);
    let mut printed = Ok(());
    while printed.is_ok()
        && let Some(change) = pollster::block_on(poll_fn(|context| watch.poll_next(context)))
    {
        match change {
            Change::Value(setting, value) => {
                let is_power = setting.name() == POWER;
                shows_power |= is_power && PowerState::of(&value) != Some(PowerState::On);
                if shows_power || !is_power {
                    printed = print(format_change(global, target.model, setting.name(), &value));
                }
            }
            Change::Unreachable(error) => print_stderr(format_args!("warning: {error}")),
            Change::Reachable => print_stderr("the projector answers again"),
        }
    }
    pollster::block_on(projector.close());
    printed
}

fn format_change(global: &GlobalArgs, model: &Model, name: &str, value: &Value) -> String {
    let now = chrono::Utc::now();
    if global.json {
        let mut change = json!({ "time": now.timestamp_millis() as f64 / 1000.0, "setting": name, "value": value });
        if device::is_presumed_standby(model, name, value) {
            change["presumed"] = true.into();
        }
        change.to_string()
    } else if Stream::Out.is_terminal()
        && let Some(setting) = model.setting(name)
    {
        let time = paint(Tone::Dim, now.with_timezone(&chrono::Local).format("%T"));
        let width = model.settings().iter().map(|setting| setting.name().len()).max().unwrap_or(0);
        format!("{time}  {name:width$}  {}", device::styled_value(model, setting, value))
    } else {
        format!("{name} {value}")
    }
}
