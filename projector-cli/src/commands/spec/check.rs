//! `projector spec check`: validates spec files, or the built-in models.

use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult, EXIT_REFUSED};
use crate::support::files::read;
use crate::support::output::{print_json, print_prose, row, table};
use projector_codegen::{Finding, Severity, Spec};
use projector_core::models;
use serde_json::{Value as Json, json};
use std::path::PathBuf;

pub fn check(global: &GlobalArgs, files: &[PathBuf], is_strict: bool) -> CliResult {
    let files: Vec<_> = files.iter().chain(&global.spec).collect();
    let siblings: Vec<_> = models::all().collect();
    let mut specs: Vec<(String, Spec)> = Vec::new();
    for file in &files {
        let path = file.display().to_string();
        let spec = projector_codegen::load(&path, &read(file)?, &siblings);
        specs.push((path, spec));
    }
    if files.is_empty() {
        let only = global.model.as_deref().map(models::find).transpose()?;
        let paths = projector_spec::FILES.iter().map(|(path, _)| path.to_string());
        specs.extend(paths.zip(projector_codegen::load_all(projector_spec::FILES)));
        specs.retain(|(_, spec)| only.is_none_or(|only| spec.model.as_ref() == Some(only)));
    }
    if global.json {
        print_json(specs.iter().flat_map(|(_, spec)| &spec.findings).map(finding_json).collect::<Json>())?
    } else {
        print_prose(specs.iter().map(|(path, spec)| report(path, spec, is_strict)).collect::<Vec<_>>().join("\n\n"))?
    }
    if specs.iter().all(|(_, spec)| passes(spec, is_strict)) { Ok(()) } else { Err(CliError::silent(EXIT_REFUSED)) }
}

fn passes(spec: &Spec, is_strict: bool) -> bool {
    let has_warnings = spec.findings.iter().any(|finding| finding.severity == Severity::Warning);
    spec.model.is_some() && !(is_strict && has_warnings)
}

fn finding_json(finding: &Finding) -> Json {
    let severity = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Erratum => "erratum",
    };
    json!({
        "model": finding.model, "code": finding.code, "command": finding.command, "kind": finding.kind,
        "listed": finding.crc.map(|(listed, _)| listed), "computed": finding.crc.map(|(_, computed)| computed),
        "acknowledged": finding.severity == Severity::Erratum, "severity": severity,
        "file": finding.file, "line": finding.line, "column": finding.column,
        "message": finding.message, "help": finding.help,
    })
}

fn report(path: &str, spec: &Spec, is_strict: bool) -> String {
    let findings = |severity| spec.findings.iter().filter(move |finding| finding.severity == severity);
    let warnings = plural(findings(Severity::Warning).count(), "warning", "warnings");
    let summary = match &spec.model {
        Some(_) if !passes(spec, is_strict) => format!("{path}: {warnings}, which --strict does not allow"),
        Some(model) => {
            let rows = model.commands().len();
            let crcs = plural(findings(Severity::Erratum).filter(|found| found.kind == "crc").count(), "CRC", "CRCs");
            let errata = table(findings(Severity::Erratum).map(erratum_row));
            format!("{path}: ok: {rows} rows, {crcs} wrong and acknowledged, {warnings}\n{errata}")
        }
        None => format!("{path}: {}, {warnings}", plural(findings(Severity::Error).count(), "error", "errors")),
    };
    let parts = [spec.render(Severity::Error), spec.render(Severity::Warning), summary];
    parts.iter().map(|part| part.trim_end()).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn erratum_row(finding: &Finding) -> Vec<String> {
    let code = finding.code.unwrap_or_default();
    let command = finding.command.as_deref().unwrap_or_default();
    row!["", format!("{code:#04x}"), command, finding.kind, finding.message]
}

fn plural(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
