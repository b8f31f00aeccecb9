//! `watch`.

use crate::args::Global;
use crate::failure::Outcome;
use crate::output::{note, print};
use crate::stop::Stop;
use projector_core::vocabulary::{ON, POWER};
use projector_core::{ErrorKind, Projector, Value};
use serde_json::json;
use std::collections::HashMap;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub fn run(global: &Global, interval: Duration) -> Outcome {
    let (target, stop) = (global.target()?, Stop::on_signal()?);
    let signalled = stop.clone();
    let options = global.options(Some(&target), |_| {}).interrupt(move || signalled.within(Duration::ZERO));
    let mut projector = options.open(&target.port, target.model)?;
    let (mut known, mut trouble) = (HashMap::new(), None);
    loop {
        match poll(&mut projector) {
            Ok(values) => {
                if trouble.take().is_some() {
                    note("the projector answers again");
                }
                for (name, value) in values {
                    if known.insert(name, value.clone()).as_ref() != Some(&value) {
                        print(line(global, name, &value))?;
                    }
                }
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if trouble.replace(error.kind()) == Some(error.kind()) => {}
            Err(error) => note(format_args!("warning: {error}")),
        }
        if stop.within(interval) {
            return Ok(());
        }
    }
}

fn poll(projector: &mut Projector) -> projector_core::Result<Vec<(&'static str, Value)>> {
    match projector.get(POWER) {
        Ok(state) if state != Value::Choice(ON) => Ok(vec![(POWER, state)]),
        Err(error) if error.kind() != ErrorKind::Unsupported => Err(error),
        _ => Ok(projector.status()?.iter().filter_map(|(name, value)| Some((name, value.ok()?.clone()))).collect()),
    }
}

fn line(global: &Global, name: &str, value: &Value) -> String {
    let time = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis() as f64 / 1000.0;
    if global.json {
        json!({ "time": time, "setting": name, "value": value }).to_string()
    } else {
        format!("{name} {value}")
    }
}
