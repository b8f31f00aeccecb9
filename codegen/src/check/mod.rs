//! From a file to a model, finding every mistake on the way.
//!
//! A part that cannot be read is replaced by a placeholder, so that the rest is still checked. A model with
//! placeholders never leaves: it always comes with an error.

mod commands;
pub mod crc;
mod extend;
pub mod identifiers;
pub mod lineage;
mod model_to_spec;
mod place;
mod power;
pub mod settings;
pub(crate) mod siblings;
pub(crate) mod stand_in;
mod wording;

use crate::finding::{Report, Severity};
use crate::schema::SpecFile;
use crate::yaml::{self, Recover, Step::Key, Value, given};
use projector_table::text::{self, tidy};
use projector_table::{Model, ModelParts, Parts};

/// What the importer puts before each of its guesses.
pub const REVIEW: &str = "# review:";
/// One for each row and each setting that a spec can have.
const MAX_MARKS: usize = 512;
const USUAL_SPEEDS: [u32; 12] = [300, 600, 1200, 2400, 4800, 9600, 14_400, 19_200, 38_400, 57_600, 115_200, 230_400];

/// A file that has been read. It is built once the model that it extends is.
pub(crate) struct Parsed {
    report: Report,
    file: Option<SpecFile>,
}

impl Parsed {
    pub fn read(path: &str, bytes: &[u8]) -> Self {
        let decoded = text::decode(bytes);
        let mut report = Report::new(path, decoded.clone().unwrap_or_default());
        if let Err(message) = decoded {
            report.error("file", &[], message, "a spec is a YAML text file, such as `projector spec import` prints");
            return Self { report, file: None };
        }
        let file = parse(&mut report);
        warn_of_review_marks(&mut report);
        Self { file, report }
    }

    /// Leaves the file unchecked, because the one that it extends has mistakes.
    pub fn skip(self) -> (Report, Option<Model>) {
        (self.report, None)
    }

    pub fn base_id(&self) -> Option<&str> {
        self.file.as_ref()?.extends.as_ref()?.0.as_deref()
    }

    /// `models` are those that it may extend.
    pub fn build(self, models: &[&Model]) -> (Report, Option<Model>) {
        let Self { mut report, file } = self;
        let model = file.and_then(|mut file| {
            let base = match file.extends.take() {
                Some(name) => Some(extend::find_base(&mut report, &name.0?, models)?),
                None => None,
            };
            build(&mut report, file, base)
        });
        (report, model)
    }
}

fn warn_of_review_marks(report: &mut Report) {
    let marks: Vec<_> = report.text.match_indices(REVIEW).map(|(at, _)| at).take(MAX_MARKS).collect();
    for at in marks {
        let help = "check the guess against the document, and delete the mark";
        report.add(Severity::Warning, "review", at..at + REVIEW.len(), "a guess is not reviewed".into(), help.into());
    }
}

fn parse(report: &mut Report) -> Option<SpecFile> {
    match yaml::parse(&report.text) {
        Ok(tree) => report.tree = tree,
        Err(error) if let Some(tab) = tab_near(&report.text, error.offset).filter(|_| !error.past_limit) => {
            let message = "there is a tab here, and YAML takes only spaces".into();
            report.add(Severity::Error, "syntax", tab..tab + 1, message, "replace the tab with spaces".into());
            return None;
        }
        Err(error) => {
            let (kind, help) = if error.past_limit {
                ("limit", "no real table comes near this; the limits are in docs/adding-a-model.md")
            } else {
                ("syntax", "check the brackets, commas and indentation, and quote text that holds : or #")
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

/// A tab at this offset, or in the indentation of its line.
fn tab_near(text: &str, offset: usize) -> Option<usize> {
    let offset = text.floor_char_boundary(offset);
    let line = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let indented = line + text[line..].len() - text[line..].trim_start_matches(' ').len();
    [offset, indented].into_iter().find(|at| text[*at..].starts_with('\t'))
}

/// Completes the file from its base, and says whether they have one document.
fn take_over(report: &mut Report, file: &mut SpecFile, base: Option<&Model>) -> bool {
    let Some(base) = base else {
        for key in ["without", "shares-document"] {
            if report.tree.entry(key).is_some() {
                report.error("value", &[Key(key)], format!("`{key}` has no model to refer to"), "add `extends`");
            }
        }
        if file.commands.is_none() {
            report.error("missing-key", &[], "`commands` is missing".into(), "add it, or name a model with `extends`");
        }
        return false;
    };
    let shares_document = given(file.shares_document.take()).unwrap_or(false);
    extend::complete(report, file, base, shares_document);
    shares_document
}

fn build(report: &mut Report, mut file: SpecFile, base: Option<&Model>) -> Option<Model> {
    let shares_document = take_over(report, &mut file, base);
    let (base_parts, twin) = (base.map(Parts::parts), base.filter(|_| shares_document).map(Parts::parts));
    if let Some(id) = &file.id.0 {
        identifiers::model_id(report, id);
        report.model = Some(tidy(id));
    }
    let id = file.id.0.unwrap_or_default();
    let baud = given(file.baud).or(base.map(Model::baud)).unwrap_or(19_200);
    if !(300..=1_000_000).contains(&baud) {
        report.error("value", &[Key("baud")], format!("{baud} is not a serial speed"), "write 300 to 1000000");
    } else if !USUAL_SPEEDS.contains(&baud) {
        let help = "check the document; every known model has 19200";
        report.warning("value", &[Key("baud")], format!("{baud} is not a usual serial speed"), help);
    }
    let mut quirks = match given(file.quirks) {
        Some(listed) => listed.into_iter().filter_map(|named| named.0).collect(),
        None => base_parts.map(|base| base.quirks.to_vec()).unwrap_or_default(),
    };
    quirks.sort();
    quirks.dedup();
    let connector = given(file.connector);

    let settings_unread = matches!(file.settings, Some(Recover(None)));
    let mut settings = settings::build(report, given(file.settings).unwrap_or_default());
    settings.all_unread = settings_unread;
    let commands = commands::build(report, given(file.commands)?, &mut settings)?;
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
        hold_seconds: given(file.power_on_hold).or(base_parts.map(|base| base.hold_seconds)).unwrap_or(5),
        quirks: quirks.into(),
        base: base_parts.map(|base| base.id.clone()),
        stands_in_for: given(file.stands_in_for).iter().flatten().map(|name| tidy(name).into()).collect(),
        commands: commands.into(),
        settings: settings.sound.into(),
    }
    .build();
    if let Some(twin) = twin {
        fill_blanks(model.parts_mut(), twin);
    }
    if model.stands_in() {
        model.parts_mut().commands.to_mut().iter_mut().for_each(|command| command.parts_mut().assumed = true);
    }
    power::check(report, &model);
    settings::check_use(report, &model);
    power::add_later_states(&mut model);
    Some(model)
}

/// Two models with one document have one source and one cable.
fn fill_blanks(model: &mut ModelParts, twin: &ModelParts) {
    if model.document.is_empty() {
        model.document.clone_from(&twin.document);
    }
    if model.connector.is_empty() {
        (model.connector, model.wiring) = (twin.connector.clone(), twin.wiring.clone());
    }
}
