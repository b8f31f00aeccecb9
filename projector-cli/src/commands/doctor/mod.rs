//! `projector doctor`: examines the line, and prints the diagnosis.

mod examine;

pub use examine::{Diagnosis, Verdict, better_fit, examine};

use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult, EXIT_REFUSED, EXIT_UNREACHABLE};
use crate::rooms::select_target::PortSettings;
use crate::support::files;
use crate::support::output::{Spinner, Stream, Tone, print_json, print_prose, row, table_with_headings};
use examine::Probe;
use projector_core::vocabulary::FIRMWARE;
use projector_core::{CrcForm, Model, models};
use projector_table::frame::{self, hex};
use projector_table::names;
use projector_tools::evidence::{self, Entry, Event, ExtraRead, Method, Recording, Source};
use serde_json::{Value as Json, json};
use std::path::Path;
use std::time::Duration;

pub fn run(global: &GlobalArgs, spec_file: Option<&Path>) -> CliResult {
    let PortSettings { port, options, model } = global.port_settings()?;
    if let Some(path) = spec_file {
        files::require_new(path)?;
    }
    let spinner = Spinner::start(global, "reading");
    let diagnosis = examine(&port, model, &options)?;
    drop(spinner);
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
        let next_step = next_step_text(&diagnosis, global.spec.as_deref(), written_file);
        print_prose(
            format!("{}, port {port}\n\n{}\n\n{next_step}", version(), diagnosis_text(&diagnosis, model)).trim_end(),
        )?;
    }
    write_result?;
    if is_live { Ok(()) } else { Err(CliError::silent(EXIT_UNREACHABLE)) }
}

/// The reads as a recording, for the code that judges and corrects a spec.
fn recording(diagnosis: &Diagnosis, model: &'static Model) -> Recording {
    let entry = |probe: &Probe| {
        let request = frame::request(probe.code, &[], CrcForm::Head, None).to_vec();
        Entry { at: Duration::ZERO, event: Event::Exchange { request, reply: probe.reply_for(model) } }
    };
    let firmware = diagnosis.probes.iter().find(|probe| probe.name == FIRMWARE && probe.understood_by.is_some());
    Recording {
        model: model.id().into(),
        firmware: firmware.map_or("unknown", |probe| &probe.meaning).into(),
        source: Source::Projector,
        only: Vec::new(),
        is_cut_short: false,
        entries: diagnosis.probes.iter().map(entry).collect(),
    }
}

/// The given model if none fits better, and otherwise the best fit.
fn nearest(diagnosis: &Diagnosis) -> Option<&'static Model> {
    diagnosis.models.first().map(|(model, _)| *model)
}

fn write_spec(diagnosis: &Diagnosis, path: &Path) -> CliResult {
    let Some(nearest) = nearest(diagnosis) else { return Ok(()) };
    let mut extra_reads = Vec::new();
    for probe in diagnosis.probes.iter().filter(|probe| nearest.command_by_code(probe.code).is_none()) {
        if let Some(model) = probe.understood_by
            && let Some(row) = model.command_by_code(probe.code)
        {
            extra_reads.push(ExtraRead { model, row });
        }
    }
    let built_in: Vec<_> = models::all().collect();
    let recording = recording(diagnosis, nearest);
    let yaml = evidence::corrected_spec(nearest, &recording, Method::SingleReads, &extra_reads, &built_in)
        .map_err(|why| CliError::new(EXIT_REFUSED, format!("no spec can describe this unit: {why}")))?;
    files::create(path, &yaml)
}

/// Tells the user which option to use from now on.
fn next_step_text(diagnosis: &Diagnosis, given_spec: Option<&Path>, written_spec: Option<&Path>) -> String {
    let option = |model: &&Model| match given_spec {
        Some(path) if models::all().all(|built_in| built_in != *model) => format!("--spec {}", path.display()),
        _ => format!("--model {}", model.id()),
    };
    let options: Vec<_> = diagnosis.recommended.iter().map(option).collect();
    let verify = "These were only reads. `projector spec verify` tries the rest of the table.";
    match (written_spec, options.as_slice()) {
        (Some(path), _) => format!("{verify}\nUse: --spec {}", path.display()),
        (None, []) => String::new(),
        (None, [only]) if fitting_models(diagnosis).is_empty() => {
            let nearest = nearest(diagnosis).as_ref().map(option).unwrap_or_default();
            format!(
                "`projector {nearest} spec verify --write-spec FILE` corrects the nearest table for this unit, and \
                 `projector doctor --write-spec FILE` only its reads. Until then, this is the safest choice.\nUse: {only}"
            )
        }
        (None, [only]) => format!("{verify}\nUse: {only}"),
        (None, several) => format!("{verify}\nUse the one that is named on the case: {}", several.join(" or ")),
    }
}

/// One line for each read that contradicts the model.
fn misfit_lines(diagnosis: &Diagnosis, model: &'static Model, misfits: &[&str]) -> Vec<String> {
    let findings = evidence::judge(model, &recording(diagnosis, model), Method::SingleReads);
    let mut lines = Vec::new();
    for probe in diagnosis.probes.iter().filter(|probe| misfits.contains(&probe.name)) {
        let detail = match findings.iter().find(|finding| finding.row.code() == probe.code) {
            Some(finding) if finding.verdict.differs() => finding.detail(),
            Some(_) => format!("expected a value of the table, received {}", hex(&probe.reply)),
            None if probe.understood_by.is_some() => format!("expected no such read, received {}", probe.meaning),
            None => continue,
        };
        lines.push(format!("  {} ({:02x}): {detail}", probe.name, probe.code));
    }
    lines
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

fn diagnosis_text(diagnosis: &Diagnosis, given: Option<&Model>) -> String {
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
        lines.extend(misfit_lines(diagnosis, nearest, misfits));
    }
    if let Some((given, misfits)) = diagnosis.models.iter().find(|(model, _)| Some(*model) == given)
        && !misfits.is_empty()
        && nearest(diagnosis) != Some(given)
    {
        lines.push(format!("The {} does not fit:", given.name()));
        lines.extend(misfit_lines(diagnosis, given, misfits));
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
