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
    /// It was tried, and nothing can be told.
    Inconclusive,
    /// It was not tried.
    NotTried,
}

/// A change to the spec that the recording proves. Each concerns the row's own setting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fix {
    DropRow,
    DropSetting,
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
    /// Why the verdict is no firmer, and what the owner can do to settle it.
    pub reason: Option<String>,
    pub(super) fixes: Vec<Fix>,
}

/// A finding without its row.
pub(super) struct Outcome {
    pub verdict: Verdict,
    pub reason: Option<String>,
    pub fixes: Vec<Fix>,
}

impl Verdict {
    /// In kebab-case.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Differs { .. } => "differs",
            Self::Inconclusive => "inconclusive",
            Self::NotTried => "not-tried",
        }
    }

    /// Whether the unit contradicts the row.
    pub fn differs(&self) -> bool {
        matches!(self, Self::Differs { .. })
    }
}

impl Finding<'_> {
    /// The difference and the reason, as far as it has them.
    pub fn detail(&self) -> String {
        let mut parts = Vec::new();
        if let Verdict::Differs { expected, received } = &self.verdict {
            parts.push(format!("expected {expected}, received {received}"));
        }
        parts.extend(self.reason.clone());
        parts.join("; ")
    }
}

impl Outcome {
    pub fn because(self, reason: impl Into<String>) -> Self {
        Self { reason: Some(reason.into()), ..self }
    }
}

pub(super) fn differs(expected: impl Into<String>, received: impl Into<String>, fixes: Vec<Fix>) -> Outcome {
    Outcome { verdict: Verdict::Differs { expected: expected.into(), received: received.into() }, reason: None, fixes }
}

pub(super) fn confirmed() -> Outcome {
    Outcome { verdict: Verdict::Confirmed, reason: None, fixes: Vec::new() }
}

pub(super) fn inconclusive(reason: impl Into<String>) -> Outcome {
    Outcome { verdict: Verdict::Inconclusive, ..confirmed().because(reason) }
}

pub(super) fn not_tried(reason: impl Into<String>) -> Outcome {
    Outcome { verdict: Verdict::NotTried, ..confirmed().because(reason) }
}
