//! The output of a device subcommand, as text and as JSON.

use super::warnings::{report_warning, status_warning};
use crate::error::CliError;
use crate::support::output::{Stream, Tone, headings, paint, row, table};
use projector_core::vocabulary::{ON, POWER, TEMPERATURE_ALERT};
use projector_core::{
    CallOutcome, Entry, Error, ErrorKind, Group, Model, Outcome, PowerState, Quirk, Report, Setting, Skip, Status,
    Value,
};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;

pub const POWER_ONLY_NOTE: &str =
    "this status holds only the power, because the projector is not on; applying it sets the power and nothing else";

pub const PRESUMED_NOTE: &str = "standby is presumed from silence, and an unplugged cable looks the same";

pub enum ActionOutput {
    Nothing,
    Value(Value),
    /// What `get` has read.
    Readings(&'static Model, Vec<(&'static str, Value)>),
    Status(&'static Model, Status),
    /// The report of `apply`, in which settings may have failed.
    Applied(Report),
}

impl From<Option<Value>> for ActionOutput {
    fn from(value: Option<Value>) -> Self {
        value.map_or(Self::Nothing, Self::Value)
    }
}

/// A setting's value, or why it could not be read.
fn status_text(value: Result<&Value, &Error>) -> String {
    match value.map_err(Error::kind) {
        Ok(value) => value.to_string(),
        Err(ErrorKind::Refused) => "unavailable (refused now)".into(),
        Err(ErrorKind::Rejected) => "unavailable (unknown to this firmware)".into(),
        Err(_) => "unavailable (no usable reply)".into(),
    }
}

/// Whether this is the standby of a model that is silent then, so that no reply has shown it.
pub fn is_presumed_standby(model: &Model, setting: &str, value: &Value) -> bool {
    setting == POWER && model.has(Quirk::SilentStandby) && PowerState::of(value) == Some(PowerState::Standby)
}

/// A value for standard output. A terminal is told if it is only presumed.
pub fn value_text(model: &Model, setting: &str, value: &Value) -> String {
    if is_presumed_standby(model, setting, value) && Stream::Out.is_terminal() {
        format!("{value} (presumed)")
    } else {
        value.to_string()
    }
}

/// A value for a terminal: with its unit, and in colour if it needs attention.
pub fn styled_value(model: &Model, setting: &Setting, value: &Value) -> String {
    let text = value_text(model, setting.name(), value);
    match (setting.name(), text.as_str(), setting.unit()) {
        (TEMPERATURE_ALERT, ON, _) => paint(Tone::Bad, "on: the projector is too hot"),
        (POWER, ..) if PowerState::of(value) == Some(PowerState::On) => paint(Tone::Good, text),
        (POWER, ..) => paint(Tone::Warning, text),
        (.., Some(unit)) if text.parse::<i64>().is_ok() => format!("{text} {unit}"),
        _ => text,
    }
}

/// A status for a terminal: a heading for each group of settings, and a blank line between groups.
fn grouped_status_rows(model: &Model, status: &Status) -> Vec<Vec<String>> {
    let mut groups = BTreeMap::<Group, Vec<Vec<String>>>::new();
    for (name, value) in status.iter() {
        let Some(setting) = model.setting(name) else { continue };
        let text = match value {
            Ok(value) => styled_value(model, setting, value),
            Err(_) => paint(Tone::Dim, status_text(value)),
        };
        groups.entry(setting.group()).or_default().push(row![format!("  {}", setting.name()), text]);
    }
    let mut rows = Vec::new();
    for (group, group_rows) in groups {
        if !rows.is_empty() {
            rows.push(Vec::new());
        }
        rows.push(headings([group.name()]));
        rows.extend(group_rows);
    }
    rows
}

/// The word for what came of a setting. It tells a failure from what is only unconfirmed, or was superseded.
fn result_name(outcome: &Outcome) -> &'static str {
    if let Outcome::Failed(error) = outcome { error.outcome().name() } else { outcome.name() }
}

/// The read-only and null entries of a saved status ask for nothing.
fn is_asked_for(entry: &Entry) -> bool {
    !matches!(entry.outcome, Outcome::Skipped(Skip::ReadOnly | Skip::NoValue))
}

fn entry_row(entry: &Entry) -> Vec<String> {
    let value = entry.value.as_ref().map(Value::to_string).unwrap_or_default();
    let detail = match (&entry.outcome, &entry.was) {
        (Outcome::Skipped(reason), _) => reason.to_string(),
        (Outcome::Failed(error), _) => error.to_string(),
        (Outcome::Changed | Outcome::Differs, Some(was)) => format!("{was} -> {value}"),
        (Outcome::Differs, None) => format!("{value} (it cannot be read now)"),
        (Outcome::Sent, _) => format!("{value} (it cannot be read back)"),
        _ => value,
    };
    let tone = match entry.outcome {
        Outcome::Failed(_) => Tone::Bad,
        Outcome::Differs | Outcome::Skipped(_) => Tone::Warning,
        Outcome::Same => Tone::Dim,
        _ => Tone::Good,
    };
    row![entry.setting, paint(tone, result_name(&entry.outcome)), detail]
}

impl ActionOutput {
    pub fn json(&self) -> Json {
        match self {
            Self::Nothing => Json::Null,
            Self::Value(value) => json!(value),
            Self::Readings(_, values) if let [(_, only)] = &values[..] => json!(only),
            Self::Readings(_, values) => values.iter().map(|(name, value)| (*name, json!(value))).collect(),
            Self::Status(_, status) => json!(status),
            Self::Applied(report) => json!(report),
        }
    }

    pub fn text(&self) -> Option<String> {
        match self {
            Self::Nothing => None,
            Self::Value(value) => Some(value.to_string()),
            Self::Readings(model, values) if let [(name, only)] = &values[..] => Some(value_text(model, name, only)),
            Self::Readings(model, values) => {
                Some(table(values.iter().map(|(name, value)| row![name, value_text(model, name, value)])))
            }
            Self::Status(model, status) if Stream::Out.is_terminal() => Some(table(grouped_status_rows(model, status))),
            Self::Status(_, status) => Some(table(status.iter().map(|(name, value)| row![name, status_text(value)]))),
            Self::Applied(report) => {
                let text = table(report.entries().iter().filter(|entry| is_asked_for(entry)).map(entry_row));
                if text.is_empty() { None } else { Some(text) }
            }
        }
    }

    /// Whether this is the status of a projector that is not on. Saving it and applying it later would only switch the
    /// projector off.
    pub fn is_power_only_status(&self) -> bool {
        let Self::Status(_, status) = self else { return false };
        status.iter().count() == 1
            && status.get(POWER).is_some_and(|power| PowerState::of(power) != Some(PowerState::On))
    }

    pub fn has_presumed_standby(&self) -> bool {
        match self {
            Self::Readings(model, values) => values.iter().any(|(name, value)| is_presumed_standby(model, name, value)),
            Self::Status(model, status) => {
                status.get(POWER).is_some_and(|power| is_presumed_standby(model, POWER, power))
            }
            _ => false,
        }
    }

    pub fn warning(&self) -> Option<String> {
        match self {
            Self::Status(_, status) => status_warning(status),
            Self::Applied(report) => report_warning(report),
            _ => None,
        }
    }

    /// The error of an `apply` that produced a report, but did not reach every setting.
    pub fn error(&self) -> Option<CliError> {
        let Self::Applied(report) = self else { return None };
        let gravest = report.error()?;
        let mut parts = Vec::new();
        if gravest.outcome() == CallOutcome::PartlyDone {
            parts.push("partly done".to_owned());
        }
        for outcome in [CallOutcome::Failed, CallOutcome::Unconfirmed, CallOutcome::Superseded] {
            let failures = report.failures().filter(|(_, error)| error.outcome() == outcome);
            let settings: Vec<_> = failures.map(|(setting, _)| setting).collect();
            if !settings.is_empty() {
                let heading = if outcome == CallOutcome::Failed { "not reached" } else { outcome.name() };
                parts.push(format!("{heading}: {}", settings.join(", ")));
            }
        }
        let message = format!("{} ({gravest})", parts.join("; "));
        // The rest of the plan may have been sent, so what the model lacks is no longer a mistake of usage.
        let status = report.failures().map(|(_, error)| CliError::from(error.clone()).after_sending().status).max()?;
        Some(CliError { status, message, ..gravest.into() })
    }
}

/// A report on one line, for the table of all rooms.
pub fn one_line_summary(report: &Report) -> String {
    let mut parts = Vec::new();
    for outcome in ["changed", "sent", "differs", "same", "skipped"] {
        let entries = report.entries().iter().filter(|entry| entry.outcome.name() == outcome && is_asked_for(entry));
        let settings: Vec<_> = entries.map(|entry| entry.setting).collect();
        if settings.is_empty() {
            continue;
        }
        parts.push(match outcome {
            "same" => format!("{} same", settings.len()),
            _ => format!("{outcome}: {}", settings.join(", ")),
        });
    }
    for (setting, error) in report.failures() {
        parts.push(format!("{} {setting}: {error}", paint(Tone::Bad, format!("{}:", error.outcome().name()))));
    }
    parts.join("; ")
}
