//! `doctor`.

use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::files;
use crate::output::{Tone, headings, paint, print_json, print_prose, row, table};
use projector_codegen::import::{self, Answer};
use projector_core::diagnose::{self, Diagnosis, Probe, Verdict};
use projector_table::{frame::hex, names};
use serde_json::{Value as Json, json};
use std::path::Path;

pub fn run(global: &GlobalArgs, spec_file: Option<&Path>) -> CliResult {
    let (port, options, model) = global.port_settings()?;
    spec_file.map(files::require_new).transpose()?;
    let diagnosis = diagnose::examine(&port, model, &options)?;
    let written = spec_file.filter(|_| diagnosis.verdict == Verdict::Live).map(|path| write_spec(&diagnosis, path));
    if global.json {
        print_json(diagnosis_json(&diagnosis, &port))?;
    } else {
        let ending = ending(&diagnosis, spec_file.filter(|_| matches!(written, Some(Ok(())))));
        print_prose(format!("{}, port {port}\n\n{}\n\n{ending}", version(), diagnosis_text(&diagnosis)).trim_end())?;
    }
    written.unwrap_or(Ok(()))?;
    if diagnosis.verdict == Verdict::Live { Ok(()) } else { Err(CliError::new(EXIT_UNREACHABLE, "")) }
}

fn write_spec(diagnosis: &Diagnosis, path: &Path) -> CliResult {
    // A spec can only build on a model that is built in.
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

/// What to type next.
fn ending(diagnosis: &Diagnosis, spec_file: Option<&Path>) -> String {
    let options: Vec<_> = diagnosis.recommended.iter().map(|model| format!("--model {}", model.id())).collect();
    match (spec_file, options.as_slice()) {
        (Some(path), _) => format!("Please send the file in with the model's name. Use: --spec {}", path.display()),
        (None, []) => String::new(),
        (None, [only]) if fitting(diagnosis).is_empty() => {
            format!("`projector doctor --write-spec FILE` writes a spec of what this unit answered.\nUse: {only}")
        }
        (None, [only]) => format!("Use: {only}"),
        (None, several) => format!("Use the one that is named on the case: {}", several.join(" or ")),
    }
}

fn milliseconds(probe: &Probe) -> Option<f64> {
    probe.latency.map(|latency| (latency.as_secs_f64() * 1e4).round() / 10.0)
}

pub fn fitting(diagnosis: &Diagnosis) -> Vec<&'static str> {
    diagnosis.models.iter().filter(|(_, misfits)| misfits.is_empty()).map(|(model, _)| model.id()).collect()
}

fn version() -> String {
    format!("projector {} on {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS)
}

pub fn diagnosis_json(diagnosis: &Diagnosis, port: &str) -> Json {
    let read = |probe: &Probe| {
        json!({
            "setting": probe.name, "code": probe.code, "reply": hex(&probe.reply),
            "latency_ms": milliseconds(probe), "meaning": probe.meaning,
        })
    };
    json!({
        "version": version(), "port": port, "verdict": diagnosis.verdict.name(), "finding": diagnosis.finding, "advice": diagnosis.advice,
        "models": fitting(diagnosis), "reads": diagnosis.probes.iter().map(read).collect::<Json>(),
        "model": diagnosis.recommended.first().map(|model| model.id()),
    })
}

fn diagnosis_text(diagnosis: &Diagnosis) -> String {
    let tone = if diagnosis.verdict == Verdict::Live { Tone::Good } else { Tone::Bad };
    let mut lines = vec![format!("{} {}", paint(tone, "Finding:"), diagnosis.finding)];
    match (fitting(diagnosis), diagnosis.models.first()) {
        (fits, _) if !fits.is_empty() => lines.push(format!("Models that fit the answers: {}", names::list(fits))),
        (_, Some((model, misfits))) => lines.push(format!(
            "No model fits every answer. The nearest is {}, but for: {}. Old firmware lacks some reads.",
            model.id(),
            misfits.join(", ")
        )),
        _ => {}
    }
    lines.extend(diagnosis.advice.iter().map(|advice| format!("- {advice}")));
    if !diagnosis.probes.is_empty() {
        let line = |probe: &Probe| {
            let latency = milliseconds(probe).map_or("-".into(), |time| format!("{time:.1} ms"));
            let reply = if probe.reply.is_empty() { "(nothing)".into() } else { hex(&probe.reply) };
            row![probe.name, format!("{:02x}", probe.code), latency, probe.meaning, reply]
        };
        let heading = headings(["read", "code", "latency", "meaning", "reply"]);
        lines.push(format!("\n{}", table([heading].into_iter().chain(diagnosis.probes.iter().map(line)))));
    }
    lines.join("\n")
}
