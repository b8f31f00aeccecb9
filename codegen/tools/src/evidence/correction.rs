//! Changes a model where a recording proves it wrong.

use super::judge::{Method, judge};
use super::recording::Recording;
use super::spec_writer::{self, Draft, DraftRow};
use super::verdict::{Finding, Fix};
use projector_codegen::Severity;
use projector_codegen::check::REVIEW;
use projector_codegen::meaning::Meaning;
use projector_table::text::tidy;
use projector_table::vocabulary::{POWER, STANDBY};
use projector_table::{ChoiceParts, Command, Kind, Model, Parts, Quirk, SettingParts};

/// One change can uncover another, as a read that is made wider and then shows a wider range.
const MAX_ROUNDS: usize = 6;

/// A read that the unit answers and the tried model lacks, with another model that has it.
pub struct ExtraRead<'m> {
    /// The other model.
    pub model: &'m Model,
    /// Its row.
    pub row: &'m Command,
}

/// A spec with only what differs from a built-in model: the one that was tried, or the one that that extends. A spec
/// that extends none is written out whole. A difference that has two explanations is marked for review, and left.
pub fn corrected_spec(
    tried: &Model,
    recording: &Recording,
    method: Method,
    extra_reads: &[ExtraRead],
    built_in: &[&Model],
) -> Result<String, String> {
    let is_built_in = built_in.contains(&tried);
    let base_id = if is_built_in { Some(tried.id()) } else { tried.parts().base.as_deref() };
    let base = built_in.iter().copied().find(|model| Some(model.id()) == base_id);
    let mut draft = Draft::of(tried, if is_built_in { format!("my-{}", tried.id()) } else { tried.id().into() });
    draft.document = format!("What one unit answered, with the firmware {}", recording.firmware);
    for extra in extra_reads {
        draft.add_read(extra);
    }
    for _ in 0..MAX_ROUNDS {
        let yaml = spec_writer::write(&draft, base);
        let spec = projector_codegen::load("the corrected spec", yaml.as_bytes(), built_in);
        let model = spec.model.as_ref().ok_or_else(|| spec.render(Severity::Error))?;
        let mut findings = judge(model, recording, method);
        // A read's unknown bytes may be those that the commands are about to be given.
        let is_byte_of_command =
            |it: &Finding| model.read_by(it.row).is_none() && matches!(it.fixes[..], [Fix::Byte(..)]);
        if findings.iter().any(is_byte_of_command) {
            findings.iter_mut().for_each(|finding| finding.fixes.retain(|fix| !matches!(fix, Fix::AddByte(_))));
        }
        let mut corrected_choices = Vec::new();
        for finding in &findings {
            for fix in &finding.fixes {
                draft.apply(model, finding, fix, &mut corrected_choices);
            }
        }
        draft.settle_shared_bytes(&corrected_choices, &findings, model);
        if spec_writer::write(&draft, base) == yaml {
            let mut marks = String::new();
            for finding in findings.iter().filter(|finding| finding.verdict.differs()) {
                marks += &format!("{REVIEW} {} is not corrected: {}\n", finding.row.name(), tidy(&finding.detail()));
            }
            return Ok(marks + &yaml);
        }
    }
    Err("the unit's answers contradict each other".into())
}

/// A setting's name, and one of its choices.
type ChoiceName = (String, String);

impl Draft {
    fn add_read(&mut self, extra: &ExtraRead) {
        let Some(setting) = extra.model.read_by(extra.row) else { return };
        let is_taken = |row: &DraftRow| row.name == extra.row.name() || row.meaning.setting() == Some(setting.name());
        if !self.rows.iter().any(is_taken) {
            let note = format!("{REVIEW} what the bytes mean is taken from the {}", extra.model.name());
            self.rows.push(DraftRow { note, ..DraftRow::of(extra.model, extra.row) });
            self.settings.push((setting.parts().clone(), String::new()));
        }
    }

    fn apply(&mut self, model: &Model, finding: &Finding, fix: &Fix, corrected_choices: &mut Vec<ChoiceName>) {
        let (code, why) = (finding.row.code(), format!("{}: {}", finding.row.name(), finding.detail()));
        let name = model.setting_of(finding.row).map_or("", |setting| setting.name());
        let Some((setting, reason)) = self.settings.iter_mut().find(|(setting, _)| setting.name == name) else {
            return;
        };
        let before = setting.clone();
        let has_byte = |byte: u8| before.choices.iter().any(|choice| choice.byte() == Some(byte));
        match fix {
            Fix::Least(least) => setting.min = *least as i32,
            Fix::Most(most) => setting.max = *most as i32,
            Fix::ReadWidth(width) => (setting.width, setting.min_width) = (*width, *width),
            Fix::Byte(choice, byte) => {
                set_byte(setting, choice, Some(*byte));
                corrected_choices.push((name.into(), choice.clone()));
            }
            Fix::AddByte(byte) if has_byte(*byte) => {}
            Fix::AddByte(byte) => {
                let name = format!("value-{byte:02x}").into();
                setting
                    .choices
                    .to_mut()
                    .push(ChoiceParts { name, byte: Some(*byte), pjlink: None, select: None }.build());
            }
            Fix::DropChoice(choice) if setting.kind == Kind::Choice && setting.choices.len() > 1 => {
                setting.choices.to_mut().retain(|other| other.name() != choice);
            }
            Fix::StepBy(by) => {
                for row in self.rows.iter_mut().filter(|row| row.code == code) {
                    (row.meaning, row.differs) = (Meaning::Steps(name.into(), *by), why.clone());
                }
            }
            Fix::Quirk(quirk, is_present) => {
                self.quirks.retain(|other| other != quirk);
                self.quirks.extend(is_present.then_some(*quirk));
            }
            Fix::DropSetting => {
                self.rows.retain(|row| row.meaning.setting() != Some(name));
                self.dropped.push((name.into(), format!("{why}. Delete this line if the unit's menu has it")));
            }
            Fix::DropRow | Fix::DropChoice(_) => {
                self.rows.retain(|row| row.code != code);
                self.dropped.push((finding.row.name().into(), finding.detail()));
            }
        }
        if (setting.max - setting.min) % i32::from(setting.step) != 0 {
            setting.step = 1;
        }
        let byte_range = if setting.min < 0 { -128..=127 } else { 0..=255 };
        if !byte_range.contains(&setting.min) || !byte_range.contains(&setting.max) {
            setting.write_width = setting.width;
        }
        if *setting != before {
            *reason = if reason.is_empty() || reason.contains(&why) { why } else { format!("{reason}; {why}") };
        }
    }

    /// No two choices may have one byte. One that the unit has shown keeps it, unless the other was shown too.
    fn settle_shared_bytes(&mut self, corrected: &[ChoiceName], findings: &[Finding], model: &Model) {
        for (setting, _) in &mut self.settings {
            let is_shown = |name: &str| {
                let selects = Meaning::Sets(setting.name.to_string(), name.into());
                let is_confirmed =
                    |it: &Finding| it.verdict == super::Verdict::Confirmed && Meaning::of(model, it.row) == selects;
                corrected.contains(&(setting.name.to_string(), name.into())) || findings.iter().any(is_confirmed)
            };
            let mut losers = Vec::new();
            for choice in setting.choices.iter().filter(|choice| choice.byte().is_some()) {
                let mut sharers =
                    setting.choices.iter().filter(|it| it.name() != choice.name() && it.byte() == choice.byte());
                if sharers.any(|other| is_shown(other.name())) {
                    losers.push(choice.name().to_owned());
                }
            }
            for name in losers {
                if setting.name == POWER && name != STANDBY {
                    setting.choices.to_mut().retain(|state| state.name() != name);
                } else {
                    set_byte(setting, &name, None);
                }
            }
        }
        let lacks_standby = |power: &SettingParts| power.choices.iter().any(|state| state.byte().is_none());
        if self.settings.iter().any(|(setting, _)| setting.name == POWER && lacks_standby(setting))
            && !self.quirks.contains(&Quirk::SilentStandby)
        {
            self.rows.retain(|row| row.meaning != Meaning::Reads(POWER.into()));
        }
        self.drop_what_cannot_be_described();
    }

    /// Where a setting is read or written, a choice without a byte needs a command of its own, and no write beside it.
    fn drop_what_cannot_be_described(&mut self) {
        for (setting, _) in self.settings.iter_mut().filter(|(setting, _)| setting.name != POWER) {
            let name = setting.name.to_string();
            let has_row = |meaning: &dyn Fn(&Meaning) -> bool| self.rows.iter().any(|row| meaning(&row.meaning));
            let is_written = has_row(&|meaning| matches!(meaning, Meaning::Writes(written, _) if *written == name));
            let is_read = has_row(&|meaning| *meaning == Meaning::Reads(name.clone()));
            let is_selected = |choice: &str| has_row(&|meaning| *meaning == Meaning::Sets(name.clone(), choice.into()));
            let is_sound = |choice: &projector_table::Choice| {
                choice.byte().is_some() || (!is_written && (!is_read || is_selected(choice.name())))
            };
            if setting.kind == Kind::Choice && setting.choices.iter().any(is_sound) {
                setting.choices.to_mut().retain(is_sound);
            } else if !setting.choices.iter().all(is_sound) {
                self.rows
                    .retain(|row| row.meaning.setting() != Some(&name) || matches!(row.meaning, Meaning::Sets(..)));
            }
            let is_gone = |choice: &str| setting.choices.iter().all(|other| other.name() != choice);
            self.rows
                .retain(|row| !matches!(&row.meaning, Meaning::Sets(of, choice) if *of == name && is_gone(choice)));
        }
    }
}

fn set_byte(setting: &mut SettingParts, name: &str, byte: Option<u8>) {
    for choice in setting.choices.to_mut().iter_mut().filter(|choice| choice.name() == name) {
        choice.parts_mut().byte = byte;
    }
}
