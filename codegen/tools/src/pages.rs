//! The reference pages in `docs/models`.

use crate::evidence::{Recording, confirmations};
use projector_codegen::prose::{ALL_MODELS, erratum_markdown, escape_markdown as escape, module_of, needs_feature};
use projector_table::Parts;
use projector_table::Quirk;
use projector_table::{Command, Model, frame::CrcForm, names};
use std::collections::BTreeSet;

const NOTICE: &str = "<!-- Generated from spec/ by `cargo regenerate`. Do not edit. -->";

/// The pages in `docs/models`, by their paths from the workspace root.
pub fn all(models: &[Model], recordings: &[Recording]) -> Vec<(String, String)> {
    let pages = models.iter().map(|model| (page_of(model), model_page(model, recordings)));
    let pages = pages.chain([("README.md".into(), index(models, recordings)), ("errata.md".into(), errata(models))]);
    pages
        .map(|(name, parts)| (format!("docs/models/{name}"), format!("{NOTICE}\n\n{}\n", parts.join("\n\n"))))
        .collect()
}

/// With a prefix, so that no id can take the name of another page.
fn page_of(model: &Model) -> String {
    format!("dell-{}.md", model.id())
}

fn link(model: &Model) -> String {
    format!("[{}]({})", escape(model.name()), page_of(model))
}

fn table(headings: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let head =
        [headings.iter().map(|heading| heading.as_ref().to_owned()).collect(), vec!["---".to_owned(); headings.len()]];
    head.into_iter().chain(rows).map(|cells| format!("| {} |", cells.join(" | "))).collect::<Vec<_>>().join("\n")
}

fn wrong_crcs(model: &Model) -> usize {
    model.commands().iter().filter(|command| command.listed_crc() != command.computed_crc()).count()
}

fn stand_in_text(model: &Model) -> Option<String> {
    let relatives = names::list(model.parts().stands_in_for.iter().map(|name| &**name));
    let id = model.id();
    model.stands_in().then(|| format!("`{id}` stands in for the models that have no table: {}.", escape(&relatives)))
}

fn index(models: &[Model], recordings: &[Recording]) -> Vec<String> {
    let tried: Vec<_> = models.iter().filter(|model| !confirmations(model, recordings).is_empty()).map(link).collect();
    let tried = if tried.is_empty() {
        "None has been tried on a projector.".into()
    } else {
        format!("Only these have been tried on a projector: {}.", tried.join(", "))
    };
    let summary = |model: &Model| {
        let (assumed, documented) = (model.assumed_commands(), model.commands().len() - model.assumed_commands());
        let tenths = (10 * documented).div_ceil(model.commands().len());
        let bar = "█".repeat(tenths) + &"░".repeat(10 - tenths);
        let counts = [documented, assumed, model.settings().len(), wrong_crcs(model)].map(|count| count.to_string());
        [link(model), format!("`{}`", model.id()), bar].into_iter().chain(counts).collect()
    };
    let mut settings: Vec<_> =
        models.iter().flat_map(|model| model.settings().iter().map(|setting| setting.name())).collect();
    settings.sort_unstable();
    settings.dedup();
    let access = |name: &&str| {
        let cells =
            models.iter().map(|model| model.setting(name).map_or("", |setting| setting.access_text()).to_owned());
        [format!("`{name}`")].into_iter().chain(cells).collect()
    };
    let headings: Vec<_> = ["Setting".to_owned()].into_iter().chain(models.iter().map(link)).collect();
    vec![
        "# Models".into(),
        format!(
            "The tables come from Dell's documents. {tried} [Errata](errata.md) lists every \
         place where we depart from a document. A command is *assumed* if we have not seen it in the model's own \
         document, and take it from a related model."
        ),
        table(
            &["Model", "Id", "Evidence", "Documented commands", "Assumed commands", "Settings", "Wrong CRCs"],
            models.iter().map(summary),
        ),
        models.iter().filter_map(stand_in_text).collect::<Vec<_>>().join(" "),
        "## Which model has which setting".into(),
        "\"Key only\" means that a key changes it, but the model can neither report it nor be told a value.".into(),
        table(&headings, settings.iter().map(access)),
    ]
}

fn errata_table(model: &Model) -> String {
    let rows = model.commands().iter().flat_map(|command| {
        let row = |erratum| {
            vec![
                format!("{:#04x}", command.code()),
                format!("`{}`", command.name()),
                erratum_markdown(command, erratum),
            ]
        };
        command.errata().iter().map(row)
    });
    match rows.collect::<Vec<_>>() {
        rows if rows.is_empty() => "None.".into(),
        rows => table(&["Code", "Command", "Erratum"], rows),
    }
}

fn errata(models: &[Model]) -> Vec<String> {
    let about = "Where a spec departs from its document as transcribed. Some slips probably arose when the PDFs became \
                 text. CRC words are given as the tables print them; the wire gets the computed one.";
    let sections = models.iter().flat_map(|model| [format!("## {}", link(model)), errata_table(model)]);
    ["# Errata".into(), about.into()].into_iter().chain(sections).collect()
}

/// `firmwares` are those on which a recording has confirmed the row.
fn command_row(model: &Model, command: &Command, firmwares: Option<&BTreeSet<String>>) -> Vec<String> {
    let frames = model.samples(command, CrcForm::Head).into_iter().map(|(value, frame)| match value {
        Some(value) => format!("{}: `{frame}`", escape(&value)),
        None => format!("`{frame}`"),
    });
    let mark = if command.errata().is_empty() { "" } else { " ([erratum](#errata))" };
    let confirmed = firmwares.map_or(String::new(), |firmwares| {
        format!("<br>**confirmed** on firmware {}", escape(&names::list(firmwares.iter().map(String::as_str))))
    });
    vec![
        format!("`{}`{mark}{confirmed}", command.name()),
        if command.is_assumed() { "*assumed*".into() } else { escape(command.label()) },
        escape(&model.effect_text(command)),
        frames.collect::<Vec<_>>().join("<br>"),
    ]
}

fn model_page(model: &Model, recordings: &[Recording]) -> Vec<String> {
    let confirmed = confirmations(model, recordings);
    let quirks = [
        (model.has(Quirk::BareStatus), "The power read is answered by one byte."),
        (
            model.has(Quirk::SilentStandby),
            "Nothing is answered in standby, which therefore looks like an unplugged cable.",
        ),
        (
            model.has(Quirk::PowerOnToggles),
            "The `power-on` code is assumed to toggle: use `projector on`, which reads first.",
        ),
    ];
    let document = if model.parts().document.is_empty() { "not named".into() } else { escape(&model.parts().document) };
    let feature = if needs_feature(model) { format!(", with the feature `{ALL_MODELS}`") } else { String::new() };
    let mut facts = vec![
        format!("Id: `{}`. Rust module: `projector_core::models::{}`{feature}.", model.id(), module_of(model)),
        format!("Document: {document}."),
        format!("Line: {} baud, 8N1. Send nothing for {} s after power-on.", model.baud(), model.parts().hold_seconds),
        format!("Cable: {}.", escape(&model.pinout())),
    ];
    if let Some(base) = model.parts().base.as_ref().filter(|_| model.assumed_commands() > 0) {
        let (assumed, all) = (model.assumed_commands(), model.commands().len());
        facts.push(format!("{assumed} of its {all} commands are assumed. It builds on [`{base}`](dell-{base}.md)."));
    }
    if !confirmed.is_empty() {
        facts.push(format!("{} of its commands have been confirmed on a projector.", confirmed.len()));
    }
    facts.extend(stand_in_text(model));
    facts.extend(quirks.iter().filter(|(has, _)| *has).map(|(_, text)| text.to_string()));
    let setting = |setting: &projector_table::Setting| {
        let value = |choice: &projector_table::Choice| match choice.pjlink() {
            Some(number) => format!("{} (PJLink {number})", choice.name()),
            None => choice.name().to_string(),
        };
        let values = if setting.choices().iter().any(|choice| choice.pjlink().is_some()) {
            setting.choices().iter().map(value).collect::<Vec<_>>().join(", ")
        } else {
            setting.values_text()
        };
        vec![
            format!("`{}`", setting.name()),
            setting.access_text().into(),
            escape(&values),
            escape(&setting.parts().doc),
        ]
    };
    vec![
        format!("# {}", escape(&model.title())),
        facts.iter().map(|fact| format!("- {fact}")).collect::<Vec<_>>().join("\n"),
        "## Settings".into(),
        table(&["Setting", "Access", "Values", "Meaning"], model.settings().iter().map(setting)),
        "## Commands".into(),
        "The bytes are ready to send. For a number, both ends of the range are shown: only the value at the end of the \
         frame changes."
            .into(),
        table(&["Command", "In the document", "Values", "Bytes"], model.commands().iter().map(|c| command_row(model, c, confirmed.get(&c.code())))),
        "## Errata".into(),
        errata_table(model),
    ]
}
