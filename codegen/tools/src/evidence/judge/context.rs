//! What every kind of row is judged by, and the verdicts that the kinds share.

use crate::evidence::recording::Recording;
use crate::evidence::trial::Evidence;
use crate::evidence::verdict::{Fix, Outcome, differs, inconclusive};
use projector_table::vocabulary::SOURCE;
use projector_table::{Model, Setting};

/// How a recording was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// By `spec verify`, which repeats a read that gets no reply, and tries the commands.
    Trials,
    /// By the doctor, which sends each read once, and nothing else.
    SingleReads,
}

pub(super) struct Judge<'m, 'r> {
    pub model: &'m Model,
    pub recording: &'r Recording,
    pub evidence: Evidence<'m>,
    pub method: Method,
}

/// An observation, and the run that would settle it.
pub(super) fn to_settle(observation: &str, setting: &Setting, circumstances: &str) -> String {
    format!("{observation}; run `--only {}` {circumstances}", setting.name())
}

pub(super) fn may_depend_on_input(observation: &str, setting: &Setting) -> Outcome {
    let circumstances = if setting.name() == SOURCE { "with a signal on that input" } else { "on another input" };
    inconclusive(to_settle(observation, setting, circumstances))
}

pub(super) fn unknown_command(expected: &str, fix: Fix) -> Outcome {
    differs(expected, "02 (an unknown command)", vec![fix])
}
