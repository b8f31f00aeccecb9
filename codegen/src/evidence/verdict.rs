//! The verdict on each row, and what would make a row that differs agree with the unit.

use projector_table::{Command, Quirk};

/// What a recording says of one row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The unit did what the row says.
    Confirmed,
    /// It did something else.
    Differs {
        /// What the table predicts.
        expected: String,
        /// What the unit did.
        received: String,
    },
    /// It was tried, and this is why nothing can be told.
    Inconclusive(String),
    /// This is why it was not tried.
    NotTried(String),
}

/// A change to the spec. Each concerns the row's own setting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fix {
    DropRow,
    Least(i64),
    Most(i64),
    StepBy(i8),
    ReadWidth(usize),
    Byte(String, u8),
    AddByte(u8),
    DropChoice(String),
    Quirk(Quirk, bool),
}

/// A row and its verdict.
#[derive(Clone, Debug)]
pub struct Finding<'m> {
    /// The row.
    pub row: &'m Command,
    /// Its verdict.
    pub verdict: Verdict,
    pub(super) fixes: Vec<Fix>,
}

pub(super) type Outcome = (Verdict, Vec<Fix>);

impl Verdict {
    /// In kebab-case.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Differs { .. } => "differs",
            Self::Inconclusive(_) => "inconclusive",
            Self::NotTried(_) => "not-tried",
        }
    }

    /// The difference, or the reason. Empty for a row that is confirmed.
    pub fn detail(&self) -> String {
        match self {
            Self::Confirmed => String::new(),
            Self::Differs { expected, received } => format!("expected {expected}, received {received}"),
            Self::Inconclusive(reason) | Self::NotTried(reason) => reason.clone(),
        }
    }

    /// Whether the unit contradicts the row.
    pub fn differs(&self) -> bool {
        matches!(self, Self::Differs { .. })
    }
}

pub(super) fn differs(expected: impl Into<String>, received: impl Into<String>, fixes: Vec<Fix>) -> Outcome {
    (Verdict::Differs { expected: expected.into(), received: received.into() }, fixes)
}

pub(super) fn confirmed() -> Outcome {
    (Verdict::Confirmed, Vec::new())
}

pub(super) fn inconclusive(reason: &str) -> Outcome {
    (Verdict::Inconclusive(reason.into()), Vec::new())
}

pub(super) fn not_tried(reason: &str) -> Outcome {
    (Verdict::NotTried(reason.into()), Vec::new())
}
