//! Where something stands in a spec file.

use crate::finding::Report;
use crate::yaml::{Step, Step::Index, Step::Key};

/// One key of a row.
pub(super) fn at(row: usize, key: &str) -> [Step<'_>; 3] {
    [Key("commands"), Index(row), Key(key)]
}

/// The key under which the file lists a setting's choices.
pub(super) fn choices_key(report: &Report, setting: &str) -> &'static str {
    let entry = report.tree.entry("settings").and_then(|settings| settings.node.entry(setting));
    if entry.is_some_and(|entry| entry.node.entry("add-choices").is_some()) { "add-choices" } else { "choices" }
}
