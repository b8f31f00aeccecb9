//! The output of a device subcommand, as text and as JSON.

use crate::error::CliError;
use crate::output::{Stream, Tone, headings, paint, row, table};
use projector_core::vocabulary::{ON, POWER, TEMPERATURE_ALERT};
use projector_core::{
    Entry, Error, ErrorKind, Group, Model, Outcome, PowerState, Report, Setting, Skip, Status, Value,
};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;

pub const POWER_ONLY_NOTE: &str =
    "this status holds only the power, because the projector is not on; applying it sets the power and nothing else";

pub enum ActionOutput {
    Nothing,
    Value(Value),
    Values(Vec<(&'static str, Value)>),
    Status(&'static Model, Status),
    /// The report of `apply`, and the most serious error if any setting failed.
    Applied(Report, Option<Error>),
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

/// A value for a terminal: with its unit, and in colour if it needs attention.
pub fn styled_value(setting: &Setting, value: &Value) -> String {
    let text = value.to_string();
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
            Ok(value) => styled_value(setting, value),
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

/// One row of a report. A skipped setting has none, because it is listed in a note.
fn entry_row(entry: &Entry) -> Option<Vec<String>> {
    let value = entry.value.as_ref().map(Value::to_string).unwrap_or_default();
    let detail = match (&entry.outcome, &entry.was) {
        (Outcome::Skipped(_), _) => return None,
        (Outcome::Failed(error), _) => error.to_string(),
        (Outcome::Changed | Outcome::Differs, Some(was)) => format!("{was} -> {value}"),
        (Outcome::Differs, None) => format!("{value} (it cannot be read now)"),
        (Outcome::Sent, _) => format!("{value} (it cannot be read back)"),
        _ => value,
    };
    let tone = match entry.outcome {
        Outcome::Failed(_) => Tone::Bad,
        Outcome::Differs => Tone::Warning,
        Outcome::Same => Tone::Dim,
        _ => Tone::Good,
    };
    Some(row![entry.setting, paint(tone, entry.outcome.name()), detail])
}

impl ActionOutput {
    pub fn json(&self) -> Json {
        match self {
            Self::Nothing => Json::Null,
            Self::Value(value) => json!(value),
            Self::Values(values) => values.iter().map(|(name, value)| (*name, json!(value))).collect(),
            Self::Status(_, status) => json!(status),
            Self::Applied(report, _) => json!(report),
        }
    }

    pub fn text(&self) -> Option<String> {
        match self {
            Self::Nothing => None,
            Self::Value(value) => Some(value.to_string()),
            Self::Values(values) => Some(table(values.iter().map(|(name, value)| row![name, value]))),
            Self::Status(model, status) if Stream::Out.is_terminal() => Some(table(grouped_status_rows(model, status))),
            Self::Status(_, status) => Some(table(status.iter().map(|(name, value)| row![name, status_text(value)]))),
            Self::Applied(report, _) => {
                let text = table(report.entries().iter().filter_map(entry_row));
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

    /// A line for each reason why settings were skipped.
    pub fn notes(&self) -> Vec<String> {
        let Self::Applied(report, _) = self else { return Vec::new() };
        let mut groups: Vec<(&Skip, Vec<&str>)> = Vec::new();
        for entry in report.entries() {
            let Outcome::Skipped(reason) = &entry.outcome else { continue };
            match groups.iter_mut().find(|(known, _)| *known == reason) {
                Some((_, settings)) => settings.push(entry.setting),
                None => groups.push((reason, vec![entry.setting])),
            }
        }
        groups.iter().map(|(reason, settings)| format!("skipped {}: {reason}", settings.join(", "))).collect()
    }

    /// The error of an `apply` that produced a report, but did not reach every setting.
    pub fn error(&self) -> Option<CliError> {
        let Self::Applied(report, Some(worst)) = self else { return None };
        let failed: Vec<_> = report.failures().map(|(setting, _)| setting).collect();
        let message = format!("not reached: {}. {worst}", failed.join(", "));
        Some(CliError { message, ..CliError::from(worst.clone()).after_sending() })
    }
}

/// A report on one line, for the table of all rooms.
pub fn one_line_summary(report: &Report) -> String {
    let mut parts = Vec::new();
    for outcome in ["changed", "sent", "differs", "same", "skipped"] {
        let entries = report.entries().iter().filter(|entry| entry.outcome.name() == outcome);
        let settings: Vec<_> = entries.map(|entry| entry.setting).collect();
        if settings.is_empty() {
            continue;
        }
        parts.push(match outcome {
            "same" | "skipped" => format!("{} {outcome}", settings.len()),
            _ => format!("{outcome}: {}", settings.join(", ")),
        });
    }
    for (setting, error) in report.failures() {
        parts.push(format!("{} {setting}: {error}", paint(Tone::Bad, "failed:")));
    }
    parts.join("; ")
}
