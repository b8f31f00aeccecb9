//! From a file to a model, finding every mistake on the way.
//!
//! A part that cannot be read is replaced by a placeholder, so that the rest is still checked. A model with
//! placeholders never leaves: it always comes with an error.

mod commands;
mod crc;
pub(crate) mod identifiers;
mod power;
mod settings;
pub(crate) mod siblings;

use crate::finding::{Report, Severity};
use crate::schema::{self, SpecFile};
use crate::text::{self, tidy};
use crate::yaml::{self, Recover, Step::Key, Value};
use projector_table::{Model, ModelParts, Quirk};

pub(crate) fn file(path: &str, bytes: &[u8]) -> (Report, Option<Model>) {
    let decoded = text::decode(bytes);
    let mut report = Report::new(path, decoded.clone().unwrap_or_default());
    if let Err(message) = decoded {
        report.error("file", &[], message, "a spec is a YAML text file, such as `projector spec import` prints");
        return (report, None);
    }
    let model = parse(&mut report).and_then(|file| build(&mut report, file));
    (report, model)
}

fn parse(report: &mut Report) -> Option<SpecFile> {
    match yaml::parse(&report.text) {
        Ok(tree) => report.tree = tree,
        Err(error) => {
            let (kind, help) = match error.past_limit {
                true => ("limit", "no real table comes near this; the limits are in docs/adding-a-model.md"),
                false => ("syntax", "check the brackets, commas and indentation, and quote text that holds : or #"),
            };
            report.add(Severity::Error, kind, error.offset..error.offset + 1, error.message, help.into());
            return None;
        }
    }
    let format = report.tree.entry("format").map(|entry| &entry.node.value);
    if !matches!(format, Some(Value::Integer(1))) && !matches!(format, Some(Value::Text(text)) if text == "1") {
        let (message, help) = match format {
            None => ("`format` is missing: this does not look like a spec", "begin the file with `format: 1`"),
            Some(_) => ("this release reads only format 1", "write `format: 1`, or upgrade for a newer file"),
        };
        report.error("format", &[Key("format")], message.into(), help);
        return None;
    }
    yaml::read(report)
}

fn given<T>(field: Option<Recover<T>>) -> Option<T> {
    field.and_then(|recovered| recovered.0)
}

fn quirk(named: schema::Quirk) -> Quirk {
    match named {
        schema::Quirk::BareStatus => Quirk::BareStatus,
        schema::Quirk::SilentStandby => Quirk::SilentStandby,
        schema::Quirk::PowerOnToggles => Quirk::PowerOnToggles,
    }
}

fn build(report: &mut Report, file: SpecFile) -> Option<Model> {
    if let Some(id) = &file.id.0 {
        identifiers::model_id(report, id);
        report.model = Some(tidy(id));
    }
    let id = file.id.0.unwrap_or_default();
    let baud = given(file.baud).unwrap_or(19_200);
    if !(300..=1_000_000).contains(&baud) {
        report.error("value", &[Key("baud")], format!("{baud} is not a serial speed"), "write 300 to 1000000");
    }
    let mut quirks: Vec<_> = given(file.quirks).into_iter().flatten().filter_map(|named| named.0).map(quirk).collect();
    quirks.sort();
    quirks.dedup();
    let connector = given(file.connector);

    let settings_unread = matches!(file.settings, Some(Recover(None)));
    let mut settings = settings::build(report, given(file.settings).unwrap_or_default());
    settings.all_unread = settings_unread;
    let commands = commands::build(report, file.commands.0?, &mut settings)?;
    let mut model = ModelParts {
        name: tidy(&given(file.name).unwrap_or_else(|| id.to_uppercase())).into(),
        id: id.into(),
        maker: tidy(&given(file.maker).unwrap_or_else(|| "Dell".into())).into(),
        aliases: given(file.aliases).iter().flatten().map(|alias| tidy(alias).into()).collect(),
        document: tidy(&given(file.document).unwrap_or_default()).into(),
        connector: connector.as_ref().map(|connector| tidy(&connector.name)).unwrap_or_default().into(),
        wiring: (connector.and_then(|connector| connector.wiring).unwrap_or_default().0.iter())
            .map(|(ours, theirs)| (tidy(ours).into(), tidy(theirs).into()))
            .collect(),
        baud,
        hold_seconds: given(file.power_on_hold).unwrap_or(5),
        quirks: quirks.into(),
        base: None,
        stands_in_for: Vec::new().into(),
        commands: commands.into(),
        settings: settings.sound.into(),
    }
    .build();
    power::check(report, &model);
    settings::check_use(report, &model);
    power::add_later_states(&mut model);
    Some(model)
}
