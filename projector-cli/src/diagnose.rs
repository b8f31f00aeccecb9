//! `doctor` and `decode`.

use crate::args::Global;
use crate::failure::{Failure, Outcome, REFUSED, UNREACHABLE};
use crate::output::{print, print_json, row, table};
use projector_codegen::text;
use projector_core::diagnose::{self, Diagnosis, Part, Probe, Verdict};
use projector_core::models;
use projector_table::{frame::hex, names};
use serde_json::{Value as Json, json};
use std::io::IsTerminal;

pub fn doctor(global: &Global) -> Outcome {
    let (port, options) = global.line()?;
    let diagnosis = diagnose::examine(&port, global.model_if_given()?, &options)?;
    let version = format!("projector {} on {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS);
    match global.json {
        true => print_json(diagnosis_json(&diagnosis, &version, &port))?,
        false => print(format_args!("{version}, port {port}\n\n{}", diagnosis_text(&diagnosis)))?,
    }
    if diagnosis.verdict == Verdict::Live { Ok(()) } else { Err(Failure::new(UNREACHABLE, "")) }
}

fn milliseconds(probe: &Probe) -> Option<f64> {
    probe.latency.map(|latency| (latency.as_secs_f64() * 1e4).round() / 10.0)
}

fn fitting(diagnosis: &Diagnosis) -> Vec<&str> {
    diagnosis.models.iter().filter(|(_, misfits)| misfits.is_empty()).map(|(model, _)| model.id()).collect()
}

fn diagnosis_json(diagnosis: &Diagnosis, version: &str, port: &str) -> Json {
    let read = |probe: &Probe| {
        json!({
            "setting": probe.name, "code": probe.code, "reply": hex(&probe.reply),
            "latency_ms": milliseconds(probe), "meaning": probe.meaning,
        })
    };
    json!({
        "version": version, "port": port, "verdict": diagnosis.verdict.name(), "finding": diagnosis.finding, "advice": diagnosis.advice,
        "models": fitting(diagnosis), "reads": diagnosis.probes.iter().map(read).collect::<Json>(),
    })
}

fn diagnosis_text(diagnosis: &Diagnosis) -> String {
    let mut lines = vec![format!("Finding: {}", diagnosis.finding)];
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
        let heading = row!["READ", "CODE", "LATENCY", "MEANING", "REPLY"];
        lines.push(format!("\n{}", table([heading].into_iter().chain(diagnosis.probes.iter().map(line)))));
    }
    lines.join("\n")
}

pub fn decode(global: &Global, words: &[String]) -> Outcome {
    let mut pasted = words.join(" ");
    if pasted == "-" || (words.is_empty() && !std::io::stdin().is_terminal()) {
        let bytes = text::read_from(std::io::stdin()).map_err(|cause| cause.to_string());
        pasted = bytes.and_then(|bytes| text::decode(&bytes)).map_err(Failure::usage)?;
    }
    let bytes = diagnose::parse_hex(&pasted)?;
    if bytes.is_empty() {
        return Err(Failure::usage("there are no bytes to decode; give them as arguments, or on standard input"));
    }
    let models: Vec<_> = global.model_if_given()?.map_or_else(|| models::all().collect(), |model| vec![model]);
    let parts = diagnose::explain(&bytes, &models);
    match global.json {
        true => print_json(parts.iter().map(part_json).collect::<Json>())?,
        false => print(parts.iter().map(part_text).collect::<Vec<_>>().join("\n\n"))?,
    }
    let sound = parts.iter().all(|part| part.mistakes.is_empty() && part.kind != "unknown");
    if sound { Ok(()) } else { Err(Failure::new(REFUSED, "")) }
}

fn part_json(part: &Part) -> Json {
    let fields = part.fields.iter();
    let fields =
        fields.map(|field| json!({ "name": field.name, "bytes": hex(&field.bytes), "meaning": field.meaning }));
    json!({
        "kind": part.kind, "summary": part.summary, "bytes": hex(&part.bytes), "fields": fields.collect::<Json>(),
        "mistakes": part.mistakes, "right": part.right.as_ref().map(ToString::to_string),
    })
}

fn part_text(part: &Part) -> String {
    let mut lines = vec![format!("{}: {}", part.kind, part.summary)];
    lines.push(match part.fields.is_empty() {
        true => format!("  {}", hex(&part.bytes)),
        false => table(part.fields.iter().map(|field| row!["", hex(&field.bytes), field.name, field.meaning])),
    });
    lines.extend(part.mistakes.iter().map(|mistake| format!("mistake: {mistake}")));
    lines.extend(part.right.iter().map(|frame| format!("the right frame: {frame}")));
    lines.join("\n")
}
