//! Plans and their reports across the boundary.

use crate::convert::{OrRaise, exception, from_value, raised, seconds, to_value};
use projector_cli::for_python;
use projector_core::{Entry, Model, Outcome, Plan, Report, Value};
use projector_table::names;
use pyo3::prelude::*;
use std::path::PathBuf;

/// Setting, result, value, the value before, the reason for a skip, and the error.
pub type Row = (String, &'static str, Option<Py<PyAny>>, Option<Py<PyAny>>, Option<String>, Option<PyErr>);

/// An empty plan with these options.
pub fn with_options(py: Python<'_>, dry_run: bool, deadline: Option<f64>) -> PyResult<Plan> {
    let plan = if dry_run { Plan::new().dry_run() } else { Plan::new() };
    match deadline {
        Some(deadline) => Ok(plan.deadline(seconds(py, "deadline", deadline)?)),
        None => Ok(plan),
    }
}

/// On a model with a setting that is called `scene`, the keyword is that setting.
pub fn scene(model: &'static Model, name: &Bound<'_, PyAny>, config: Option<PathBuf>) -> PyResult<Plan> {
    if let Some(setting) = model.setting("scene") {
        return Ok(Plan::new().set(setting.name(), to_value(name, Some(setting))?));
    }
    let plan = for_python::scene(config.as_deref(), &name.extract::<String>()?, model);
    plan.map_err(|message| exception(name.py(), "BadValueError", message))
}

pub fn build(
    py: Python<'_>,
    model: &'static Model,
    mut plan: Plan,
    file: Option<(PathBuf, Option<String>)>,
    saved: &[(String, Bound<'_, PyAny>)],
    asked: &[(String, Bound<'_, PyAny>)],
) -> PyResult<Plan> {
    if let Some((path, room)) = file {
        let saved = for_python::saved_status(&path, room.as_deref());
        plan = plan.and(saved.map_err(|message| exception(py, "BadValueError", message))?);
    }
    for (name, value) in saved {
        plan = plan.restore(name, (!value.is_none()).then(|| to_value(value, model.setting(name))).transpose()?);
    }
    for (name, value) in asked {
        plan = plan.set(name, to_value(value, model.setting(name))?);
    }
    plan.check(model).or_raise(py).map(|()| plan)
}

pub fn rows(py: Python<'_>, model: &'static Model, report: &Report) -> PyResult<Vec<Row>> {
    let row = |entry: &Entry| {
        let convert = |value: &Option<Value>| {
            value.as_ref().zip(model.setting(entry.setting)).map(|(value, of)| from_value(py, of, value)).transpose()
        };
        let (reason, error) = match &entry.outcome {
            Outcome::Skipped(reason) => (Some(reason.to_string()), None),
            Outcome::Failed(error) => (Some(error.to_string()), Some(raised(py, error))),
            _ => (None, None),
        };
        Ok((
            names::snake(entry.setting),
            entry.outcome.name(),
            convert(&entry.value)?,
            convert(&entry.was)?,
            reason,
            error,
        ))
    };
    report.entries().iter().map(row).collect()
}
