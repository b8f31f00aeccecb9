//! `projector spec diff`: shows how two models differ.

use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::support::output::{Tone, paint, print_json, print_prose};
use projector_core::{Model, models};
use projector_tools::diff::{self, Difference};
use serde_json::{Value as Json, json};
use std::path::{Path, PathBuf};

pub fn diff(global: &GlobalArgs, given: [&PathBuf; 2]) -> CliResult {
    let differences = diff::between([load_model(given[0])?, load_model(given[1])?]);
    if global.json {
        return print_json(differences.iter().map(difference_json).collect::<Json>());
    }
    let [first, second] = given.map(|path| path.display());
    if differences.is_empty() {
        return print_prose(format_args!("{first} and {second} have the same rows and values"));
    }
    // Assumed rows and errata are listed apart, or they would bury the rest.
    let (assumed, others): (Vec<_>, Vec<_>) = differences.iter().partition(|found| found.aspect == "assumed");
    let (errata, others): (Vec<_>, Vec<_>) = others.into_iter().partition(|found| found.is_erratum());
    let mut lines = vec![format!("--- {first}\n+++ {second}")];
    for subject in others.chunk_by(|a, b| (a.section, &a.subject) == (b.section, &b.subject)) {
        lines.push(format!("\n{} {}", subject[0].section, subject[0].subject).trim_end().to_owned());
        lines.extend(subject.iter().flat_map(|found| changed_lines(found, given)));
    }
    for (title, apart) in [("Assumed", &assumed), ("Errata", &errata)] {
        for (side, name) in [&first, &second].iter().enumerate() {
            let rows = apart.iter().filter(|found| found.sides[side].is_some());
            let mut codes: Vec<_> = rows.filter_map(|found| found.subject.split(' ').next()).collect();
            codes.dedup();
            if !codes.is_empty() {
                lines.push(format!("\n{title} only in {name}: {}", codes.join(" ")));
            }
        }
    }
    print_prose(lines.join("\n"))
}

/// Loads `given` as a spec file if it is one or looks like a path. Otherwise it is a built-in model's id.
fn load_model(given: &Path) -> CliResult<&'static Model> {
    let is_file = given.is_file() || given.extension().is_some() || given.components().count() > 1;
    Ok(if is_file { models::load(given)? } else { models::find(&given.to_string_lossy())? })
}

/// A `-` line for the first model and a `+` line for the second, for each that has the thing that differs.
fn changed_lines(found: &Difference, given: [&PathBuf; 2]) -> Vec<String> {
    let mut lines = Vec::new();
    for (side, sign) in [paint(Tone::Bad, "-"), paint(Tone::Good, "+")].iter().enumerate() {
        let Some(text) = &found.sides[side] else { continue };
        let aspect =
            if found.aspect.is_empty() { format!("only in {}", given[side].display()) } else { found.aspect.clone() };
        lines.push(format!("{sign} {aspect}: {text}"));
    }
    lines
}

fn difference_json(found: &Difference) -> Json {
    let aspect = if found.aspect.is_empty() { None } else { Some(&found.aspect) };
    json!({ "section": found.section, "subject": found.subject, "aspect": aspect, "a": found.sides[0], "b": found.sides[1] })
}
