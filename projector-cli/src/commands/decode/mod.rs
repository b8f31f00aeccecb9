//! `projector decode`: explains the bytes of a request or a capture.

pub mod capture;
#[cfg(test)]
mod tests;

use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult, EXIT_REFUSED};
use crate::support::output::{print, print_json, print_stderr, row, table};
use capture::{Part, Pasted};
use projector_core::models;
use projector_table::frame::{DONE, hex};
use projector_table::text;
use serde_json::{Value as Json, json};
use std::io::IsTerminal;

pub fn run(global: &GlobalArgs, words: &[String]) -> CliResult {
    let mut pasted = words.join(" ");
    if pasted == "-" || (words.is_empty() && !std::io::stdin().is_terminal()) {
        let bytes = text::read_from(std::io::stdin()).map_err(|cause| CliError::usage(cause.to_string()))?;
        pasted = text::decode(&bytes).map_err(CliError::usage)?;
    }
    let Pasted { bytes, skipped_lines } = capture::find_bytes(&pasted).map_err(CliError::usage)?;
    if bytes.is_empty() {
        return Err(CliError::usage("there are no bytes to decode; give them as arguments, or on standard input"));
    }
    if let Some(first) = skipped_lines.first() {
        let count = skipped_lines.len();
        print_stderr(format_args!("note: lines without bytes were skipped: {count}, from line {first}"));
    }
    let models = match global.model_if_given()? {
        Some(model) => vec![model],
        None => models::all().collect(),
    };
    let parts = capture::explain(&bytes, &models);
    if let [request, reply] = &parts[..]
        && (request.kind, &reply.bytes[..]) == ("request", &[DONE])
        && !pasted.trim().contains('\n')
    {
        let length = request.bytes.len();
        print_stderr(format_args!(
            "note: the last 00 is taken for the projector's reply. If you send it, leave it out: this frame has {length} bytes"
        ));
    }
    if global.json {
        print_json(parts.iter().map(part_json).collect::<Json>())?
    } else {
        print(parts.iter().map(part_text).collect::<Vec<_>>().join("\n\n"))?
    }
    if parts.iter().all(is_valid) { Ok(()) } else { Err(CliError::silent(EXIT_REFUSED)) }
}

fn is_valid(part: &Part) -> bool {
    part.mistakes.is_empty() && !matches!(part.kind, "unknown" | "foreign")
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
    lines.push(if part.fields.is_empty() {
        format!("  {}", hex(&part.bytes))
    } else {
        table(part.fields.iter().map(|field| row!["", hex(&field.bytes), field.name, field.meaning]))
    });
    lines.extend(part.mistakes.iter().map(|mistake| format!("mistake: {mistake}")));
    if let Some(frame) = &part.right {
        lines.push(format!("the right frame: {frame}"));
    }
    lines.join("\n")
}
