//! From the maker's table, as people have it, to a spec.
//!
//! `pdf` finds the rows on a page, and `choose_reader` in a text, with the readers `rows`, `columns` and `stream`. `row_roles` and
//! `settings` work out what they mean, and `yaml` writes the result, with each guess marked.

mod anchors;
mod cells;
mod choices;
mod choose_reader;
mod columns;
mod comment;
mod errata;
mod pdf;
mod phrases;
mod printed;
mod row_roles;
mod rows;
mod settings;
mod split_crcs;
mod stream;
mod tokens;
mod words;
mod yaml;

pub(crate) use {
    words::{quoted, quoted_whole},
    yaml::setting_yaml,
};

use printed::{Printed, Table, Unread};
use projector_codegen::Severity;
use projector_codegen::check::{REVIEW, identifiers};
use projector_table::Model;
use projector_table::text;
use std::collections::HashMap;

/// What an import gives.
#[derive(Debug)]
pub struct Imported {
    /// A spec that loads as it is.
    pub yaml: String,
    /// What was found, for people.
    pub summary: String,
    /// What looks like a row and is not in the spec, by its line, or by its page in a PDF.
    pub unread: Vec<(usize, String)>,
}

/// Whether a model can have this id.
pub fn check_id(id: &str) -> Result<(), String> {
    let mend = || format!("{id:?} cannot be an id; use letters, digits and single hyphens, as in 1800mp");
    identifiers::is_model_id(id).then_some(()).ok_or_else(mend)
}

/// Imports a table. `like` is the model whose replies it shares; without it, the likest of `siblings` is taken.
pub fn import(bytes: &[u8], id: &str, like: Option<&Model>, siblings: &[&Model]) -> Result<Imported, String> {
    let text = split_crcs::rejoin(&text::decode(bytes)?);
    describe(Table { rows: choose_reader::read(&text, siblings), text, unit: "line" }, id, like, siblings)
}

/// As [`import`], from what `pdftotext -bbox` has made of a PDF.
pub fn import_pdf(boxes: &str, id: &str, like: Option<&Model>, siblings: &[&Model]) -> Result<Imported, String> {
    let table = pdf::read(boxes).map_err(|cause| {
        format!("what pdftotext made of it cannot be read: {cause}; copy the table into a text file")
    })?;
    describe(table, id, like, siblings)
}

fn describe(table: Table, id: &str, like: Option<&Model>, siblings: &[&Model]) -> Result<Imported, String> {
    check_id(id)?;
    let Table { rows: (mut printed, mut unread), text, unit } = table;
    let repeats = drop_repeats(&mut printed, &mut unread, unit);
    unread.sort();
    if printed.is_empty() {
        let lines: String = unread.iter().take(20).map(|(at, problem)| format!("\n{unit} {at}: {problem}")).collect();
        return Err(format!(
            "no row was found. Each row needs its command code and its CRC, in hex, as in: Menu 0xbfc7 0x02{lines}"
        ));
    }
    let kin: Vec<_> = like.into_iter().chain(row_roles::by_likeness(&printed, &text, siblings)).collect();
    let mut rows = row_roles::assign(&printed, &kin);
    let settings = settings::derive(&mut rows, &kin);
    let places: Vec<_> = unread.iter().map(|(at, _)| format!("a row on {unit} {at}")).collect();
    let yaml = yaml::write(id, &rows, &settings, yaml::behaviour(&rows, kin.first().copied(), like.is_some()), &places);
    let spec = projector_codegen::load("the imported spec", yaml.as_bytes(), siblings);
    let Some(model) = &spec.model else {
        return Err(format!("the table gives a spec that does not load\n\n{}", spec.render(Severity::Error)));
    };
    let wrong = model.commands().iter().filter(|command| command.listed_crc() != command.computed_crc()).count();
    let guesses = spec.findings.iter().filter(|finding| finding.kind == "review").count();
    let warnings = spec.findings.iter().filter(|finding| finding.severity == Severity::Warning).count() - guesses;
    let summary = format!(
        "{id}: {} rows, {} settings; {wrong} wrong CRCs, written as errata; {} lines not read; {repeats} repeated\n\
         {guesses} guesses are marked \"{REVIEW}\". `projector spec check` shows {warnings} disagreements with other models",
        rows.len(),
        settings.len(),
        unread.len(),
    );
    Ok(Imported { yaml, summary, unread })
}

/// Keeps one row for each code, and counts those that only say the same again.
fn drop_repeats(printed: &mut Vec<Printed>, unread: &mut Unread, unit: &str) -> usize {
    let (mut first, mut repeats) = (HashMap::new(), 0);
    printed.retain(|row| {
        let is_new = !first.contains_key(&row.code);
        let earlier: &Printed = first.entry(row.code).or_insert_with(|| row.clone());
        if (earlier.crc, &earlier.description) != (row.crc, &row.description) {
            unread.push((row.line, format!("code {:#04x} is on {unit} {} too; correct one", row.code, earlier.line)));
        } else if !is_new {
            repeats += 1;
        }
        is_new
    });
    repeats
}
