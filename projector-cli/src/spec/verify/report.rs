//! Prints the verdicts.

use crate::error::CliResult;
use crate::output::{Tone, paint, print_json, print_prose, row, table};
use projector_codegen::evidence::{self, Finding, Recording, Source, Verdict};
use projector_core::Model;
use serde_json::{Value as Json, json};

const VERDICTS: [&str; 4] = ["confirmed", "differs", "inconclusive", "not-tried"];

fn count(findings: &[Finding], name: &str) -> usize {
    findings.iter().filter(|finding| finding.verdict.name() == name).count()
}

fn finding_json(finding: &Finding) -> Json {
    let (mut expected, mut received, mut reason) = (None, None, None);
    match &finding.verdict {
        Verdict::Confirmed => {}
        Verdict::Differs { expected: wanted, received: got } => (expected, received) = (Some(wanted), Some(got)),
        Verdict::Inconclusive(why) | Verdict::NotTried(why) => reason = Some(why),
    }
    json!({
        "command": finding.row.name(), "code": finding.row.code(), "verdict": finding.verdict.name(),
        "expected": expected, "received": received, "reason": reason,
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

/// The rows that differ come last, where a terminal still shows them.
pub(super) fn print(model: &Model, recording: &Recording, findings: &[Finding]) -> CliResult {
    let mut rows = Vec::new();
    for (name, tone) in
        [("confirmed", Tone::Good), ("not-tried", Tone::Dim), ("inconclusive", Tone::Warning), ("differs", Tone::Bad)]
    {
        for Finding { row, verdict, .. } in findings.iter().filter(|finding| finding.verdict.name() == name) {
            rows.push(row![
                paint(tone, name.replace('-', " ")),
                format!("{:02x}", row.code()),
                row.name(),
                verdict.detail()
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
