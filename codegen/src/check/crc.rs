//! A row has a CRC erratum exactly when its listed CRC is wrong.

use super::place::at;
use crate::finding::{Report, Severity};
use projector_table::Command;

pub(super) fn check(report: &mut Report, index: usize, command: &Command) {
    let (name, listed, computed) = (&command.name(), command.listed_crc(), command.computed_crc());
    let words = format!("listed {listed:#06x}, computed {computed:#06x}");
    let erratum = command.errata().iter().find(|erratum| erratum.kind() == "crc");
    let (severity, key, message, help) = match (listed == computed, erratum) {
        (true, None) => return,
        (false, Some(erratum)) => {
            (Severity::Erratum, "crc", format!("{words}: {}", erratum.note()), "acknowledged".into())
        }
        (false, None) => (
            Severity::Error,
            "crc",
            format!("the CRC of `{name}` does not verify: {words}"),
            format!(
                "check the code, and that the row carries {} value bytes. If the document prints this word, \
                 keep it and add errata: {{ crc: \"why\" }}",
                command.value_len()
            ),
        ),
        (true, Some(_)) => (
            Severity::Error,
            "errata",
            format!("`{name}` has a CRC erratum, but its CRC is right: {words}"),
            "remove the erratum, or restore the word that the document prints".into(),
        ),
    };
    let kind = if listed == computed { "needless-erratum" } else { "crc" };
    if let Some(finding) = report.add(severity, kind, report.tree.span_of(&at(index, key)), message, help) {
        finding.crc = Some((listed, computed));
    }
}
