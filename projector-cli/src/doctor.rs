//! `projector doctor`: examines the line, and prints the diagnosis.

use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::files;
use crate::output::{Stream, Tone, print_json, print_prose, row, table_with_headings};
use crate::select_target::PortSettings;
use projector_codegen::import::{self, Answer};
use projector_core::diagnose::{self, Diagnosis, Probe, Verdict};
use projector_table::{frame::hex, names};
use serde_json::{Value as Json, json};
use std::path::Path;

pub fn run(global: &GlobalArgs, spec_file: Option<&Path>) -> CliResult {
    let PortSettings { port, options, model } = global.port_settings()?;
    if let Some(path) = spec_file {
        files::require_new(path)?;
    }
    let diagnosis = diagnose::examine(&port, model, &options)?;
    let is_live = diagnosis.verdict == Verdict::Live;
    // The diagnosis is printed even if the spec cannot be written.
    let write_result = match spec_file {
        Some(path) if is_live => write_spec(&diagnosis, path),
        _ => Ok(()),
    };
    if global.json {
        print_json(diagnosis_json(&diagnosis, &port))?;
    } else {
        let written_file = if is_live && write_result.is_ok() { spec_file } else { None };
        let next_step = next_step_text(&diagnosis, written_file);
        print_prose(format!("{}, port {port}\n\n{}\n\n{next_step}", version(), diagnosis_text(&diagnosis)).trim_end())?;
    }
    write_result?;
    if is_live { Ok(()) } else { Err(CliError::silent(EXIT_UNREACHABLE)) }
}

fn write_spec(diagnosis: &Diagnosis, path: &Path) -> CliResult {
    // A spec can extend only a built-in model.
    let ranked = diagnosis.recommended.iter().chain(diagnosis.models.iter().map(|(model, _)| model));
    let base = ranked.copied().find(|model| projector_core::models::all().any(|known| known == *model));
    let answers: Vec<_> = diagnosis.probes.iter().map(answer).collect();
    let yaml = base.map(|base| import::from_answers(base, &answers)).unwrap_or_default();
    files::create(path, &yaml)
}

fn answer(probe: &Probe) -> Answer<'_> {
    let is_lacking = matches!(probe.meaning.as_str(), "rejected" | "no reply");
    Answer { code: probe.code, reply: &probe.reply, understood_by: probe.understood_by, is_lacking }
}

/// Tells the user which option to use from now on.
fn next_step_text(diagnosis: &Diagnosis, spec_file: Option<&Path>) -> String {
    let options: Vec<_> = diagnosis.recommended.iter().map(|model| format!("--model {}", model.id())).collect();
    match (spec_file, options.as_slice()) {
        (Some(path), _) => format!("Please send the file in with the model's name. Use: --spec {}", path.display()),
        (None, []) => String::new(),
        (None, [only]) if fitting_models(diagnosis).is_empty() => {
            format!("`projector doctor --write-spec FILE` writes a spec of what this unit answered.\nUse: {only}")
        }
        (None, [only]) => format!("Use: {only}"),
        (None, several) => format!("Use the one that is named on the case: {}", several.join(" or ")),
    }
}

/// Rounded to a tenth.
fn latency_ms(probe: &Probe) -> Option<f64> {
    probe.latency.map(|latency| (latency.as_secs_f64() * 1e4).round() / 10.0)
}

/// The ids of the models whose tables explain every reply.
pub fn fitting_models(diagnosis: &Diagnosis) -> Vec<&'static str> {
    diagnosis.models.iter().filter(|(_, misfits)| misfits.is_empty()).map(|(model, _)| model.id()).collect()
}

fn version() -> String {
    format!("projector {} on {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS)
}

pub fn diagnosis_json(diagnosis: &Diagnosis, port: &str) -> Json {
    let read = |probe: &Probe| {
        json!({
            "setting": probe.name, "code": probe.code, "reply": hex(&probe.reply),
            "latency_ms": latency_ms(probe), "meaning": probe.meaning,
        })
    };
    json!({
        "version": version(), "port": port, "verdict": diagnosis.verdict.name(), "finding": diagnosis.finding, "advice": diagnosis.advice,
        "models": fitting_models(diagnosis), "reads": diagnosis.probes.iter().map(read).collect::<Json>(),
        "model": diagnosis.recommended.first().map(|model| model.id()),
    })
}

fn diagnosis_text(diagnosis: &Diagnosis) -> String {
    let mut lines = vec![finding_line(diagnosis, Stream::Out)];
    let fitting = fitting_models(diagnosis);
    if !fitting.is_empty() {
        lines.push(format!("Models that fit the answers: {}", names::list(fitting)));
    } else if let Some((nearest, misfits)) = diagnosis.models.first() {
        lines.push(format!(
            "No model fits every answer. The nearest is {}, but for: {}. Old firmware lacks some reads.",
            nearest.id(),
            misfits.join(", ")
        ));
    }
    lines.extend(diagnosis.advice.iter().map(|advice| format!("- {advice}")));
    if !diagnosis.probes.is_empty() {
        let titles = ["read", "code", "latency", "meaning", "reply"];
        lines.push(format!("\n{}", table_with_headings(titles, diagnosis.probes.iter().map(probe_row))));
    }
    lines.join("\n")
}

pub fn finding_line(diagnosis: &Diagnosis, stream: Stream) -> String {
    let tone = if diagnosis.verdict == Verdict::Live { Tone::Good } else { Tone::Bad };
    format!("{} {}", stream.paint(tone, "Finding:"), diagnosis.finding)
}

fn probe_row(probe: &Probe) -> Vec<String> {
    let latency = latency_ms(probe).map_or("-".into(), |time| format!("{time:.1} ms"));
    let reply = if probe.reply.is_empty() { "(nothing)".into() } else { hex(&probe.reply) };
    row![probe.name, format!("{:02x}", probe.code), latency, probe.meaning, reply]
}
