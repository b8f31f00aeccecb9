//! Prints the verdicts.

use crate::error::CliResult;
use crate::support::output::{Tone, paint, print_json, print_prose, row, table};
use projector_core::{Command, Model};
use projector_tools::evidence::{self, Finding, Recording, Source, Verdict};
use serde_json::{Value as Json, json};

const VERDICTS: [&str; 4] = ["confirmed", "differs", "inconclusive", "not-tried"];

fn count(findings: &[Finding], name: &str) -> usize {
    findings.iter().filter(|finding| finding.verdict.name() == name).count()
}

fn finding_json(finding: &Finding) -> Json {
    let (expected, received) = match &finding.verdict {
        Verdict::Differs { expected, received } => (Some(expected), Some(received)),
        _ => (None, None),
    };
    json!({
        "command": finding.row.name(), "code": finding.row.code(), "verdict": finding.verdict.name(),
        "expected": expected, "received": received, "reason": finding.reason,
    })
}

pub(super) fn print_as_json(model: &Model, recording: &Recording, findings: &[Finding]) -> CliResult {
    let counts: serde_json::Map<_, _> =
        VERDICTS.iter().map(|name| (name.to_string(), count(findings, name).into())).collect();
    print_json(json!({
        "model": model.id(), "firmware": recording.firmware, "source": recording.source.name(), "counts": counts,
        "rows": findings.iter().map(finding_json).collect::<Json>(), "notes": evidence::notes(model, recording),
    }))
}

fn is_in_scope(model: &Model, recording: &Recording, row: &Command) -> bool {
    let is_named = |name: &String| model.setting_of(row).is_some_and(|setting| setting.name() == name);
    recording.only.is_empty() || recording.only.iter().any(is_named)
}

/// The rows that differ come last, where a terminal still shows them.
pub(super) fn print(model: &Model, recording: &Recording, findings: &[Finding]) -> CliResult {
    let findings: &Vec<_> =
        &findings.iter().filter(|finding| is_in_scope(model, recording, finding.row)).cloned().collect();
    let mut rows = Vec::new();
    for (name, tone) in
        [("confirmed", Tone::Good), ("not-tried", Tone::Dim), ("inconclusive", Tone::Warning), ("differs", Tone::Bad)]
    {
        for finding in findings.iter().filter(|finding| finding.verdict.name() == name) {
            let row = finding.row;
            rows.push(row![
                paint(tone, name.replace('-', " ")),
                format!("{:02x}", row.code()),
                row.name(),
                finding.detail()
            ]);
        }
    }
    let mut lines = vec![table(rows), String::new()];
    lines.extend(evidence::notes(model, recording));
    let [confirmed, differing, inconclusive, not_tried] = VERDICTS.map(|name| count(findings, name));
    lines.push(format!(
        "{} on firmware {}: {confirmed} confirmed, {differing} different, {inconclusive} inconclusive, {not_tried} not tried.",
        model.title(),
        recording.firmware
    ));
    if recording.source == Source::Emulator {
        lines.push("This was the emulator, so it confirms nothing about a real projector.".into());
    }
    print_prose(lines.join("\n"))
}
