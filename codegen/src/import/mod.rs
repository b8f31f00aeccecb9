//! From the maker's table, as people have it, to a spec.
//!
//! `layout` finds the rows in the text, with the readers `rows`, `columns` and `stream`. `roles` and `settings` work out
//! what they mean, from the models that we have and from the table's own words. `yaml` writes the result, with each
//! guess marked.

mod anchors;
mod answers;
mod cells;
mod choices;
mod columns;
mod comment;
mod errata;
mod layout;
mod phrases;
mod printed;
mod roles;
mod rows;
mod settings;
mod stream;
mod tokens;
mod words;
mod yaml;

pub use answers::{Answer, from_answers};

use crate::check::identifiers;
use crate::{Severity, text};
use printed::{Printed, Unread};
use projector_table::Model;
use std::collections::HashMap;

/// What an import gives.
#[derive(Debug)]
pub struct Imported {
    /// A spec that loads as it is.
    pub yaml: String,
    /// What was found, for people.
    pub summary: String,
    /// The lines that look like rows and are not in the spec.
    pub unread: Vec<(usize, String)>,
}

/// Whether a model can have this id.
pub fn check_id(id: &str) -> Result<(), String> {
    let mend = || format!("{id:?} cannot be an id; use letters, digits and single hyphens, as in 1800mp");
    identifiers::is_model_id(id).then_some(()).ok_or_else(mend)
}

/// Imports a table. `like` is the model whose replies it shares; without it, the likest of `siblings` is taken.
pub fn import(bytes: &[u8], id: &str, like: Option<&Model>, siblings: &[&Model]) -> Result<Imported, String> {
    check_id(id)?;
    let text = text::decode(bytes)?;
    let (mut printed, mut unread) = layout::read(&text, siblings);
    let repeats = drop_repeats(&mut printed, &mut unread);
    unread.sort();
    if printed.is_empty() {
        let lines: String = unread.iter().take(20).map(|(line, problem)| format!("\nline {line}: {problem}")).collect();
        return Err(format!(
            "no row was found. Each row needs its command code and its CRC, in hex, as in: Menu 0xbfc7 0x02{lines}"
        ));
    }
    let kin = roles::by_likeness(&printed, &text, like, siblings);
    let mut rows = roles::assign(&printed, &kin);
    let settings = settings::derive(&mut rows, &kin);
    let yaml = yaml::write(id, &rows, &settings, kin.first().copied(), like.is_some(), &unread);
    let spec = crate::load("the imported spec", yaml.as_bytes(), siblings);
    let Some(model) = &spec.model else {
        return Err(format!("the table gives a spec that does not load\n\n{}", spec.render(Severity::Error)));
    };
    let wrong = model.commands().iter().filter(|command| command.listed_crc() != command.computed_crc()).count();
    let guesses = yaml.lines().filter(|line| line.contains(yaml::REVIEW)).count();
    let warnings = spec.findings.iter().filter(|finding| finding.severity == Severity::Warning).count();
    let summary = format!(
        "{id}: {} rows, {} settings; {wrong} wrong CRCs, written as errata; {} lines not read; {repeats} repeated\n\
         {guesses} guesses are marked \"{}\". `projector spec check` shows {warnings} disagreements with other models",
        rows.len(),
        settings.len(),
        unread.len(),
        yaml::REVIEW,
    );
    Ok(Imported { yaml, summary, unread })
}

/// Keeps one row for each code, and counts those that only say the same again.
fn drop_repeats(printed: &mut Vec<Printed>, unread: &mut Unread) -> usize {
    let (mut first, mut repeats) = (HashMap::new(), 0);
    printed.retain(|row| {
        let Some((line, said)) = first.get(&row.code) else {
            first.insert(row.code, (row.line, (row.crc, row.description.clone())));
            return true;
        };
        if (said.0, &said.1) == (row.crc, &row.description) {
            repeats += 1
        } else {
            unread.push((row.line, format!("code {:#04x} is on line {line} too; correct one", row.code)))
        }
        false
    });
    repeats
}
