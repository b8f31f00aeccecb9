//! What a command gave, as text and as JSON.

use crate::error::CliError;
use crate::output::{Stream, Tone, headings, paint, row, table};
use projector_core::vocabulary::{ON, POWER, TEMPERATURE_ALERT};
use projector_core::{Entry, Error, ErrorKind, Group, Model, Outcome, Report, Setting, Status, Value};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;

pub const POWER_ONLY_NOTE: &str =
    "this status holds only the power, because the projector is not on; applying it sets the power and nothing else";

pub enum ActionOutput {
    Nothing,
    Value(Value),
    Values(Vec<(&'static str, Value)>),
    Status(&'static Model, Status),
    /// With the gravest failure, if a setting failed.
    Applied(Report, Option<Error>),
}

impl From<Option<Value>> for ActionOutput {
    fn from(value: Option<Value>) -> Self {
        value.map_or(Self::Nothing, Self::Value)
    }
}

fn status_row((name, value): (&str, Result<&Value, &Error>)) -> Vec<String> {
    match value.map_err(Error::kind) {
        Ok(value) => row![name, value],
        Err(ErrorKind::Refused) => row![name, "unavailable (refused now)"],
        Err(ErrorKind::Rejected) => row![name, "unavailable (unknown to this firmware)"],
        Err(_) => row![name, "unavailable (no usable reply)"],
    }
}

/// A value for a terminal: with its unit, and in colour if it needs attention.
pub fn styled_value(setting: &Setting, value: &Value) -> String {
    let text = value.to_string();
    match (setting.name(), text.as_str(), setting.unit()) {
        (TEMPERATURE_ALERT, ON, _) => paint(Tone::Bad, "on: the projector is too hot"),
        (POWER, ON, _) => paint(Tone::Good, text),
        (POWER, ..) => paint(Tone::Warning, text),
        (.., Some(unit)) if text.parse::<i64>().is_ok() => format!("{text} {unit}"),
        _ => text,
    }
}

fn grouped(model: &Model, status: &Status) -> Vec<Vec<String>> {
    let mut groups = BTreeMap::<Group, Vec<Vec<String>>>::new();
    for (setting, value) in status.iter().filter_map(|(name, value)| Some((model.setting(name)?, value))) {
        let unavailable = |_| paint(Tone::Dim, &status_row((setting.name(), value))[1]);
        let shown = value.map_or_else(unavailable, |value| styled_value(setting, value));
        groups.entry(setting.group()).or_default().push(row![format!("  {}", setting.name()), shown]);
    }
    let section = |(group, rows): (Group, Vec<_>)| [Vec::new(), headings([group.name()])].into_iter().chain(rows);
    groups.into_iter().flat_map(section).skip(1).collect()
}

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
            Self::Status(model, status) if Stream::Out.is_terminal() => Some(table(grouped(model, status))),
            Self::Status(_, status) => Some(table(status.iter().map(status_row))),
            Self::Applied(report, _) => {
                Some(table(report.entries().iter().filter_map(entry_row))).filter(|text| !text.is_empty())
            }
        }
    }

    /// Whoever saves such a status to restore it later would only switch the projector off.
    pub fn is_power_only_status(&self) -> bool {
        let Self::Status(_, status) = self else { return false };
        status.iter().count() == 1 && status.get(POWER).is_some_and(|power| *power != Value::Choice(ON))
    }

    /// A line for each reason why settings were skipped.
    pub fn notes(&self) -> Vec<String> {
        let Self::Applied(report, _) = self else { return Vec::new() };
        let mut groups: Vec<(&str, Vec<&str>)> = Vec::new();
        for entry in report.entries() {
            let Outcome::Skipped(reason) = &entry.outcome else { continue };
            match groups.iter_mut().find(|(known, _)| known == reason) {
                Some((_, settings)) => settings.push(entry.setting),
                None => groups.push((reason, vec![entry.setting])),
            }
        }
        groups.iter().map(|(reason, settings)| format!("skipped {}: {reason}", settings.join(", "))).collect()
    }

    /// The failure of a command that gave a result all the same.
    pub fn failure(&self) -> Option<CliError> {
        let Self::Applied(report, Some(gravest)) = self else { return None };
        let failed: Vec<_> = report.failures().map(|(setting, _)| setting).collect();
        // The status for wrong usage would promise that nothing was sent.
        let failure = CliError::from(gravest.clone()).after_sending();
        Some(CliError { message: format!("not reached: {}. {gravest}", failed.join(", ")), ..failure })
    }
}

/// A report on one line, for the table of all rooms.
pub fn summary(report: &Report) -> String {
    let group = |outcome: &str| {
        let meant = report.entries().iter().filter(|entry| entry.outcome.name() == outcome);
        let settings: Vec<_> = meant.map(|entry| entry.setting).collect();
        match outcome {
            _ if settings.is_empty() => None,
            "same" | "skipped" => Some(format!("{} {outcome}", settings.len())),
            _ => Some(format!("{outcome}: {}", settings.join(", "))),
        }
    };
    let groups = ["changed", "sent", "differs", "same", "skipped"].into_iter().filter_map(group);
    let failures =
        report.failures().map(|(setting, error)| format!("{} {setting}: {error}", paint(Tone::Bad, "failed:")));
    groups.chain(failures).collect::<Vec<_>>().join("; ")
}
