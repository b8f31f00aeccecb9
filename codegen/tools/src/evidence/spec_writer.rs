//! A model that is being corrected, and its YAML as a difference from a built-in model.

use crate::import::{quoted, quoted_whole, setting_yaml};
use projector_codegen::meaning::{Meaning, spelt};
use projector_table::text::tidy;
use projector_table::{Command, Kind, Model, Parts, Quirk, Setting, SettingParts, names};

/// A row with names in place of indices, so that others can be dropped.
pub(super) struct DraftRow {
    pub name: String,
    pub code: u8,
    pub label: String,
    pub meaning: Meaning,
    /// The CRC as a document prints it, if one does and has it right.
    pub crc: Option<u16>,
    /// Why it disagrees with other models, if it does.
    pub differs: String,
    /// A comment for the end of its line.
    pub note: String,
}

pub(super) struct Draft {
    pub id: String,
    pub document: String,
    pub quirks: Vec<Quirk>,
    pub rows: Vec<DraftRow>,
    /// Each with why it has been changed, if it has.
    pub settings: Vec<(SettingParts, String)>,
    /// The names of the rows that have been dropped, each with the reason.
    pub dropped: Vec<(String, String)>,
    baud: u32,
    hold_seconds: u8,
}

const AS_TRIED: &str = "as in the spec that was tried";

impl DraftRow {
    pub fn of(model: &Model, row: &Command) -> Self {
        Self {
            name: row.name().into(),
            code: row.code(),
            label: row.label().into(),
            meaning: Meaning::of(model, row),
            crc: if row.is_assumed() { None } else { Some(row.computed_crc()) },
            differs: if row.parts().differs { AS_TRIED.into() } else { String::new() },
            note: String::new(),
        }
    }

    fn is(&self, model: &Model, row: &Command) -> bool {
        (self.code, self.name.as_str(), &self.meaning) == (row.code(), row.name(), &Meaning::of(model, row))
    }

    fn yaml(&self) -> String {
        let mut fields = vec![format!("name: {}", spelt(&self.name)), format!("code: {:#04x}", self.code)];
        fields.extend(self.crc.map(|crc| format!("crc: {crc:#06x}")));
        if !self.label.is_empty() {
            fields.push(format!("label: {}", quoted(&self.label)));
        }
        if self.meaning != Meaning::Key {
            fields.push(self.meaning.to_string());
        }
        if !self.differs.is_empty() {
            fields.push(format!("differs: {}", quoted_whole(&self.differs)));
        }
        format!("  - {{ {} }}  {}", fields.join(", "), self.note).trim_end().into()
    }
}

impl Draft {
    pub fn of(model: &Model, id: String) -> Self {
        let reason = |setting: &Setting| if setting.parts().differs { AS_TRIED.into() } else { String::new() };
        Self {
            id,
            document: String::new(),
            quirks: model.parts().quirks.to_vec(),
            rows: model.commands().iter().map(|row| DraftRow::of(model, row)).collect(),
            settings: model.settings().iter().map(|setting| (setting.parts().clone(), reason(setting))).collect(),
            dropped: Vec::new(),
            baud: model.baud(),
            hold_seconds: model.parts().hold_seconds,
        }
    }
}

/// What travels on the wire.
fn has_same_values(ours: &SettingParts, theirs: &SettingParts) -> bool {
    let values = |setting: &SettingParts| {
        let choices: Vec<_> = setting.choices.iter().map(|choice| (choice.name().to_owned(), choice.byte())).collect();
        let widths = (setting.width, setting.min_width, setting.write_width);
        (setting.kind, setting.min, setting.max, setting.step, widths, setting.prefix, choices)
    };
    values(ours) == values(theirs)
}

fn has_valid_initial(setting: &SettingParts) -> bool {
    match setting.kind {
        Kind::Number => setting.initial.parse().is_ok_and(|initial| setting.clone().build().allows(initial)),
        Kind::Text => true,
        _ => setting.choices.iter().any(|choice| choice.name() == setting.initial),
    }
}

fn header(draft: &Draft, base: Option<&Model>) -> Vec<String> {
    let mut lines = vec!["format: 1".into(), format!("id: {}", quoted(&draft.id))];
    lines.extend(base.map(|base| format!("extends: {}", quoted(base.id()))));
    lines.push(format!("document: {}", quoted(&draft.document)));
    if base.is_none_or(|base| (base.baud(), base.parts().hold_seconds) != (draft.baud, draft.hold_seconds)) {
        lines.extend([format!("baud: {}", draft.baud), format!("power-on-hold: {}", draft.hold_seconds)]);
    }
    if base.is_none_or(|base| *base.parts().quirks != draft.quirks) {
        lines.push(format!("quirks: [{}]", names::list(draft.quirks.iter().map(|quirk| quirk.name()))));
    }
    lines
}

pub(super) fn write(draft: &Draft, base: Option<&Model>) -> String {
    let mut lines = header(draft, base);
    let mut lacking: Vec<&str> = Vec::new();
    for row in base.map_or(&[][..], Model::commands) {
        if draft.rows.iter().all(|own| own.name != row.name() && own.code != row.code()) {
            let dropped_setting = base.and_then(|base| base.setting_of(row)).map(Setting::name);
            let dropped_setting =
                dropped_setting.filter(|name| draft.rows.iter().all(|own| own.meaning.setting() != Some(name)));
            let name =
                dropped_setting.filter(|name| draft.dropped.iter().any(|(it, _)| it == name)).unwrap_or(row.name());
            if !lacking.contains(&name) {
                lacking.push(name);
            }
        }
    }
    let mut without = Vec::new();
    for name in &lacking {
        let why =
            draft.dropped.iter().find(|(dropped, _)| dropped == name).map(|(_, why)| format!("  # {}", tidy(why)));
        without.push(format!("  - {}{}", spelt(name), why.unwrap_or_default()));
    }

    let mut rows = Vec::new();
    for row in &draft.rows {
        // A key such as `video-mode` has its setting's name, and `without` takes that for all of the setting's rows.
        let is_removed = row.meaning.setting().is_some_and(|setting| lacking.contains(&setting));
        let is_inherited = base.is_some_and(|base| base.commands().iter().any(|theirs| row.is(base, theirs)));
        if is_removed || !is_inherited {
            rows.push(row.yaml());
        }
    }

    let mut settings = Vec::new();
    for (setting, reason) in &draft.settings {
        let is_used = draft.rows.iter().any(|row| row.meaning.setting() == Some(&setting.name));
        let theirs = base.and_then(|base| base.setting(&setting.name));
        if is_used && theirs.is_none_or(|theirs| !has_same_values(setting, theirs.parts())) {
            let mut setting = setting.clone();
            if !has_valid_initial(&setting) {
                setting.initial = "".into();
            }
            if theirs.is_some() {
                // These are inherited.
                (setting.doc, setting.unit) = ("".into(), None);
            }
            settings.push(setting_yaml(&setting, reason, ""));
        }
    }

    for (key, entries) in [("without", without), ("commands", rows), ("settings", settings)] {
        if !entries.is_empty() {
            lines.push(format!("\n{key}:"));
            lines.extend(entries);
        }
    }
    lines.join("\n") + "\n"
}
