//! The imported table as YAML, laid out like the files in `spec/`.

use super::printed::Printed;
use super::row_roles::Row;
use super::words::{MAX_TEXT, kebab, quoted, quoted_whole};
use super::{errata, settings::Draft};
use projector_codegen::check::REVIEW;
use projector_codegen::meaning::{Meaning, spelt as name};
use projector_table::text::tidy;
use projector_table::vocabulary::{ON, POWER};
use projector_table::{Choice, Kind, Model, Parts, Prefix, Quirk, SettingParts, names};

const MAX_UNREAD_SHOWN: usize = 100;

fn review(notes: &[String]) -> String {
    if notes.is_empty() { String::new() } else { format!("  {REVIEW} {}", tidy(&notes.join("; "))) }
}

fn map(entries: impl IntoIterator<Item = (String, String)>) -> String {
    match entries.into_iter().map(|(key, value)| format!("{key}: {value}")).collect::<Vec<_>>().join(", ") {
        entries if entries.is_empty() => "{}".into(),
        entries => format!("{{ {entries} }}"),
    }
}

/// `unread` are the places that were not read, in words.
pub(super) fn write(id: &str, rows: &[Row], settings: &[Draft], behaviour: Vec<String>, unread: &[String]) -> String {
    let mut lines = vec!["# yaml-language-server: $schema=../docs/spec.schema.json".to_owned()];
    lines.extend(unread.iter().take(MAX_UNREAD_SHOWN).map(|place| format!("{REVIEW} {place} was not read")));
    lines.extend(["format: 1".into(), format!("id: {}", quoted(id)), format!("name: {}", quoted(&id.to_uppercase()))]);
    lines.push(format!("document: \"\"  {REVIEW} name the document, and add the connector if it gives one"));
    lines.extend(behaviour);
    lines.push("\ncommands:".into());
    let lengths: Vec<_> = rows.iter().map(|row| (row.printed, row.meaning.value_len())).collect();
    lines.extend(rows.iter().map(|row| command(row, &lengths)));
    if !settings.is_empty() {
        lines.push("\nsettings:".into());
        lines.extend(settings.iter().map(setting));
    }
    lines.join("\n") + "\n"
}

/// What no table states: the speed, the hold and the quirks.
pub(super) fn behaviour(rows: &[Row], like: Option<&Model>, told: bool) -> Vec<String> {
    let Some(like) = like else { return Vec::new() };
    // A row that says just "Power" is the remote's key.
    let toggles = rows
        .iter()
        .any(|row| row.meaning == Meaning::Sets(POWER.into(), ON.into()) && kebab(&row.printed.description) == POWER);
    let mut quirks = like.parts().quirks.to_vec();
    if toggles && !like.has(Quirk::PowerOnToggles) {
        quirks.push(Quirk::PowerOnToggles);
    }
    let source = format!("replies as on the {}", like.name());
    let remark =
        if told { format!("  # {source}") } else { review(&[format!("{source}; --like chooses another model")]) };
    vec![
        format!("baud: {}", like.baud()),
        format!("power-on-hold: {}", like.parts().hold_seconds),
        format!("quirks: [{}]{remark}", names::list(quirks.iter().map(|quirk| quirk.name()))),
    ]
}

fn command(row: &Row, table: &[(&Printed, usize)]) -> String {
    let role = if row.meaning == Meaning::Key { String::new() } else { format!(", {}", row.meaning) };
    let (printed, len) = (row.printed, row.meaning.value_len());
    let errata = [("crc", errata::crc(printed, len, table)), ("size", errata::size(printed, len))];
    let errata: Vec<_> =
        errata.into_iter().filter_map(|(column, note)| Some((column.to_owned(), quoted(&note?)))).collect();
    let errata = if errata.is_empty() { String::new() } else { format!(",\n      errata: {}", map(errata)) };
    let (Printed { code, crc, .. }, name, label) = (printed, name(&row.name), quoted(&printed.description));
    let review = review(&[row.review.as_slice(), printed.doubt.as_slice()].concat());
    format!("  - {{ name: {name}, code: {code:#04x}, crc: {crc:#06x}, label: {label}{role}{errata} }}{review}")
}

fn setting(Draft { setting, reviews, remark }: &Draft) -> String {
    let remark = remark.filter(|_| reviews.is_empty()).map(|remark| format!("  # {remark}"));
    setting_yaml(setting, "", &remark.unwrap_or_else(|| review(reviews)))
}

/// `differs` is the reason why it disagrees with other models, or empty. `comment` ends its first line.
pub(crate) fn setting_yaml(setting: &SettingParts, differs: &str, comment: &str) -> String {
    let byte = |choice: &Choice| (name(choice.name()), choice.byte().map_or("~".into(), |byte| format!("{byte:#04x}")));
    let choices = || setting.choices.iter();
    let numbered: Vec<_> =
        choices().filter_map(|choice| Some((name(choice.name()), choice.pjlink()?.to_string()))).collect();
    let fields = [
        Some(match setting.kind {
            Kind::Number => format!("range: [{}, {}]", setting.min, setting.max),
            Kind::Switch => {
                format!("switch: {}", map(choices().rev().filter(|choice| choice.byte().is_some()).map(byte)))
            }
            Kind::Choice => format!("choices: {}", map(choices().map(byte))),
            _ => format!("text: {}", setting.width),
        }),
        (setting.step > 1).then(|| format!("step: {}", setting.step)),
        (setting.kind == Kind::Number && setting.width > 1).then(|| format!("width: {}", setting.width)),
        (setting.min_width < setting.width).then(|| format!("min-width: {}", setting.min_width)),
        (setting.write_width != setting.width).then(|| format!("write-width: {}", setting.write_width)),
        match setting.prefix {
            Prefix::Usual => None,
            Prefix::Code => Some("prefix: code".into()),
            Prefix::None => Some("prefix: nothing".into()),
        },
        (!numbered.is_empty()).then(|| format!("pjlink: {}", map(numbered))),
        setting.unit.as_ref().map(|unit| format!("unit: {}", quoted(unit))),
        (!setting.initial.is_empty()).then(|| format!("initial: {}", quoted(&setting.initial))),
        (!setting.doc.is_empty()).then(|| format!("doc: {}", quoted(&setting.doc))),
        (!differs.is_empty()).then(|| format!("differs: {}", quoted_whole(differs))),
    ];
    let fields: Vec<_> = fields.into_iter().flatten().collect();
    match format!("  {}: {{ {} }}", name(&setting.name), fields.join(", ")) {
        line if line.len() <= MAX_TEXT => line + comment,
        _ => format!("  {}:{}\n    {}", name(&setting.name), comment, fields.join("\n    ")),
    }
}
