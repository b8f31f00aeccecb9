//! What came of a plan.

use crate::{Error, Value};
use alloc::{string::String, vec::Vec};
use core::fmt;
use projector_table::names;

/// What came of one setting in a [`Plan`](crate::Plan).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It was changed, and a read confirms it.
    Changed,
    /// It had the value already.
    Same,
    /// The projector took the command, but cannot report the setting.
    Sent,
    /// In a dry run: it has another value, or cannot be read now.
    Differs,
    /// It was left alone, for this reason.
    Skipped(String),
    /// It could not be changed.
    Failed(Error),
}

impl Outcome {
    /// `changed`, `same`, `sent`, `differs`, `skipped` or `failed`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Same => "same",
            Self::Sent => "sent",
            Self::Differs => "differs",
            Self::Skipped(_) => "skipped",
            Self::Failed(_) => "failed",
        }
    }
}

/// One line of a [`Report`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The setting's name.
    pub setting: &'static str,
    /// The value that was asked for, unless the entry was skipped before that could be checked.
    pub value: Option<Value>,
    /// The value before, if it was read.
    pub was: Option<Value>,
    /// What came of it.
    pub outcome: Outcome,
}

/// What came of each setting in a [`Plan`](crate::Plan), in the order in which they were finished.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report(Vec<Entry>);

pub(crate) const NO_VALUE: &str = "it has no value";
pub(crate) const REPEATED: &str = "it was asked for again";

impl Entry {
    /// Whether a later request for the same value has taken its place. For the service: it may change in any release.
    #[doc(hidden)]
    pub fn is_repeated(&self) -> bool {
        matches!(&self.outcome, Outcome::Skipped(reason) if reason == REPEATED)
    }

    /// Why it was skipped, if a value was given that could have been set on some projector. Every saved status has
    /// read-only and unavailable settings too. For the Python package: it may change in any release.
    #[doc(hidden)]
    pub fn reason_to_warn(&self, model: &crate::Model) -> Option<&str> {
        let Outcome::Skipped(reason) = &self.outcome else { return None };
        let is_settable = model.setting(self.setting).is_none_or(|own| own.is_writable() || own.has_cycling_key());
        if is_settable && reason != NO_VALUE && self.value.is_none() { Some(reason) } else { None }
    }
}

impl Report {
    pub(crate) fn new(entries: Vec<Entry>) -> Self {
        Self(entries)
    }

    /// Every setting.
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// What came of one setting.
    pub fn outcome(&self, setting: &str) -> Option<&Outcome> {
        self.0.iter().find(|entry| names::same(entry.setting, setting)).map(|entry| &entry.outcome)
    }

    /// The settings that failed, each with its error.
    pub fn failures(&self) -> impl Iterator<Item = (&'static str, &Error)> {
        self.0.iter().filter_map(|entry| match &entry.outcome {
            Outcome::Failed(error) => Some((entry.setting, error)),
            _ => None,
        })
    }

    /// The gravest failure, if a setting failed. It may have run if any of them may.
    pub fn error(&self) -> Option<Error> {
        let may_have_run = self.failures().any(|(_, error)| error.may_have_run());
        // A line that has failed matters more than a refusal.
        let gravest = self.failures().map(|(_, error)| error).min_by_key(|error| error.is_declined())?;
        Some(gravest.clone().or_may_have_run(may_have_run))
    }

    /// For a plan of which an earlier attempt may have sent commands.
    pub(crate) fn mark_failures_as_may_have_run(&mut self) {
        for entry in &mut self.0 {
            if let Outcome::Failed(error) = &mut entry.outcome {
                *error = error.clone().or_may_have_run(true);
            }
        }
    }

    pub(crate) fn into_result(self) -> Result<Self, ApplyError> {
        match self.error() {
            Some(error) => Err(ApplyError { error, report: self }),
            None => Ok(self),
        }
    }
}

/// A plan that was refused as a whole, or of which a part failed. `?` turns it into an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ApplyError {
    error: Error,
    report: Report,
}

impl ApplyError {
    /// The gravest failure.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// What came of each setting. It is empty if the plan had a mistake, and nothing was sent.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl From<Error> for ApplyError {
    fn from(error: Error) -> Self {
        Self { error, report: Report::default() }
    }
}

impl From<ApplyError> for Error {
    fn from(failure: ApplyError) -> Self {
        failure.error
    }
}

impl fmt::Display for ApplyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl core::error::Error for ApplyError {}
