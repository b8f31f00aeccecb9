//! What a caller is told.

use projector_core::{Error, Outcome, Report, Value};

#[derive(Clone, Debug)]
pub enum Answer {
    Done(Option<Value>),
    Report(Report),
    Pending,
    Failed(Error),
}

/// What an answer says about one setting or key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reported {
    Success,
    Pending,
    /// It failed for good, or was skipped.
    NotDone,
    /// It may have run, or the caller left.
    Unknown,
}

impl Answer {
    pub fn error(&self, subject: &str) -> Option<&Error> {
        match self {
            Self::Failed(error) => Some(error),
            Self::Report(report) => match report.outcome(subject) {
                Some(Outcome::Failed(error)) => Some(error),
                _ => None,
            },
            Self::Done(_) | Self::Pending => None,
        }
    }

    /// Whether a plan's report has the setting as skipped, or lacks it.
    pub fn skips(&self, subject: &str) -> bool {
        matches!(self, Self::Report(report) if matches!(report.outcome(subject), None | Some(Outcome::Skipped(_))))
    }

    pub fn about(&self, subject: &str) -> Reported {
        match self.error(subject) {
            Some(error) if error.may_have_run() => Reported::Unknown,
            Some(_) => Reported::NotDone,
            None if self.skips(subject) => Reported::NotDone,
            None if matches!(self, Self::Pending) => Reported::Pending,
            None => Reported::Success,
        }
    }
}
