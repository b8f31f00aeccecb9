//! What came of a plan.

use crate::client::typed::traits::Sealed;
use crate::{CallOutcome, Error, ErrorKind, Value};
use alloc::vec::Vec;
use core::fmt;
use projector_table::names;
use projector_table::vocabulary::POWER;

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
    /// It was left alone, and that counts as done.
    Skipped(Skip),
    /// It is not known to be done. [`Error::outcome`] says whether it failed, is unconfirmed or was superseded.
    Failed(Error),
}

/// Why a setting of a [`Plan`](crate::Plan) was left alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Skip {
    /// It is from a saved status, and can only be read.
    ReadOnly,
    /// It is from a saved status, and was unavailable when that was saved.
    NoValue,
    /// The model lacks the setting or the value, and the plan [allows that](crate::Plan::allow_partial).
    Unsupported(Error),
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ReadOnly => f.write_str("it is read-only"),
            Self::NoValue => f.write_str("it has no value"),
            Self::Unsupported(error) => error.fmt(f),
        }
    }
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

    /// The same in the terms of a whole call.
    pub fn overall(&self) -> CallOutcome {
        if let Self::Failed(error) = self { error.outcome() } else { CallOutcome::Done }
    }
}

/// One line of a [`Report`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The setting's name.
    pub setting: &'static str,
    /// The value that was asked for, unless the model lacks it or the entry asks for nothing.
    pub value: Option<Value>,
    /// The value before, if it was read.
    pub was: Option<Value>,
    /// What came of it.
    pub outcome: Outcome,
}

/// What came of each setting in a [`Plan`](crate::Plan), in the order in which they were gone about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report(Vec<Entry>);

impl Entry {
    /// Whether it makes a plan partly done. A power that was as asked already does not.
    fn is_achievement(&self) -> bool {
        match self.outcome {
            Outcome::Changed | Outcome::Sent => true,
            Outcome::Same => self.setting != POWER,
            Outcome::Differs | Outcome::Skipped(_) | Outcome::Failed(_) => false,
        }
    }
}

/// The lowest is the gravest. Not knowing is worse than knowing, and a line that has failed is worse than a refusal.
fn gravity(error: &Error) -> u8 {
    match (error.outcome(), error.kind()) {
        (CallOutcome::Unconfirmed, _) => 0,
        (CallOutcome::Superseded, _) => 4,
        (_, ErrorKind::Unsupported | ErrorKind::BadValue) => 3,
        (_, ErrorKind::Refused | ErrorKind::Rejected) => 2,
        _ => 1,
    }
}

impl Report {
    pub(crate) fn new(entries: Vec<Entry>) -> Self {
        Self(entries)
    }

    #[cfg(feature = "std")]
    pub(crate) fn insert_first(&mut self, entries: Vec<Entry>) {
        self.0.splice(..0, entries);
    }

    /// Every setting.
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// What came of one setting.
    pub fn outcome(&self, setting: &str) -> Option<&Outcome> {
        self.0.iter().find(|entry| names::same(entry.setting, setting)).map(|entry| &entry.outcome)
    }

    /// What came of one setting, named by its type: `outcome_of::<Volume>()`.
    pub fn outcome_of<S: Sealed + Into<Value>>(&self) -> Option<&Outcome> {
        self.outcome(S::NAME)
    }

    /// The settings that failed, each with its error.
    pub fn failures(&self) -> impl Iterator<Item = (&'static str, &Error)> {
        self.0.iter().filter_map(|entry| match &entry.outcome {
            Outcome::Failed(error) => Some((entry.setting, error)),
            _ => None,
        })
    }

    /// What came of the plan as a whole.
    pub fn overall(&self) -> CallOutcome {
        self.error().map_or(CallOutcome::Done, |error| error.outcome())
    }

    /// The gravest failure, if a setting failed. It may have run if any of them may, and its
    /// [outcome](Error::outcome) is that of the whole plan.
    pub fn error(&self) -> Option<Error> {
        let may_have_run = self.failures().any(|(_, error)| error.may_have_run());
        let gravest = self.failures().map(|(_, error)| error).min_by_key(|error| gravity(error))?;
        let is_partly_done = self.0.iter().any(Entry::is_achievement);
        let outcome = if is_partly_done { CallOutcome::PartlyDone } else { gravest.outcome() };
        Some(gravest.clone().or_may_have_run(may_have_run).for_plan(outcome))
    }

    pub(crate) fn map_failures(&mut self, change: impl Fn(Error) -> Error) {
        for entry in &mut self.0 {
            if let Outcome::Failed(error) = &mut entry.outcome {
                *error = change(error.clone());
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

impl core::error::Error for ApplyError {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(&self.error)
    }
}
