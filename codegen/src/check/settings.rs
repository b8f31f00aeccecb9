//! The `settings` section.

use super::identifiers::{Names, Scope};
use super::place::choices_key;
use super::siblings::gives_reason;
use crate::finding::Report;
use crate::schema::SettingSpec;
use crate::yaml::{Entries, Recover, Step::Key, Step::Name};
use projector_table::text::tidy;
use projector_table::{
    Choice, ChoiceParts, Kind, Model, Parts, Prefix, Quirk, Setting, SettingParts, names, vocabulary,
};

/// As many as there are codes, or values of a byte.
const MAX_ENTRIES: usize = 256;

#[derive(Default)]
pub(super) struct Settings {
    pub sound: Vec<Setting>,
    /// Declared but faulty: a reference to one is no second mistake.
    pub faulty: Vec<String>,
    pub all_unread: bool,
}

pub(super) fn build(report: &mut Report, entries: Entries<Recover<SettingSpec>>) -> Settings {
    let mut settings = Settings::default();
    let mut taken = Names::new(Scope::Setting);
    if entries.0.len() > MAX_ENTRIES {
        let message = format!("more than the limit of {MAX_ENTRIES} settings");
        report.error("limit", &[Name("settings")], message, "remove those that no command uses");
    }
    for (name, spec) in entries.0.into_iter().take(MAX_ENTRIES) {
        taken.add(report, &name, &[Key("settings"), Name(&name)]);
        match spec.0.and_then(|spec| Checker { report, name: &name }.setting(spec)) {
            Some(setting) => settings.sound.push(setting),
            None => settings.faulty.push(name),
        }
    }
    settings
}

/// A setting without values, which no row is tied to.
pub fn blank(name: &str) -> SettingParts {
    SettingParts {
        name: name.to_owned().into(),
        doc: "".into(),
        unit: None,
        kind: Kind::Choice,
        min: 0,
        max: 0,
        step: 1,
        choices: Vec::new().into(),
        width: 1,
        min_width: 1,
        write_width: 1,
        initial: "".into(),
        read: None,
        write: None,
        cycle: None,
        step_up: None,
        step_down: None,
        prefix: Prefix::Usual,
        group: None,
        differs: false,
    }
}

/// The least and the greatest number that fit into some bytes.
pub fn limits(width: usize, is_signed: bool) -> (i32, i32) {
    let span = 1 << (8 * width);
    if is_signed { (-span / 2, span / 2 - 1) } else { (0, span - 1) }
}

struct Checker<'a> {
    report: &'a mut Report,
    name: &'a str,
}

impl Checker<'_> {
    fn error(&mut self, kind: &'static str, keys: &[&str], message: String, help: impl Into<String>) {
        let path: Vec<_> = ["settings", self.name].iter().chain(keys).map(|key| Key(key)).collect();
        self.report.error(kind, &path, format!("{}: {message}", self.name), help);
    }

    fn setting(&mut self, spec: SettingSpec) -> Option<Setting> {
        if spec.add_choices.is_some() {
            let message = "`add-choices` has no inherited choices to add to".into();
            let help = "list all the values under `choices`; or extend a model on which this setting has choices, \
                        and give no other values here";
            self.error("value", &["add-choices"], message, help);
            return None;
        }
        let (kind, [min, max], choices) = match (spec.range, spec.choices, spec.switch, spec.text) {
            (Some(range), None, None, None) => (Kind::Number, range, Vec::new()),
            (None, Some(choices), None, None) => {
                let choices = choices.0.into_iter().map(|(name, byte)| (name, byte.0.flatten()));
                let key = choices_key(self.report, self.name);
                (Kind::Choice, [0, 0], self.choices(key, choices.collect()))
            }
            (None, None, Some(switch), None) => {
                let values = vec![(vocabulary::OFF.into(), switch.off), (vocabulary::ON.into(), switch.on)];
                (Kind::Switch, [0, 0], self.choices("switch", values))
            }
            (None, None, None, Some(_)) => (Kind::Text, [0, 0], Vec::new()),
            _ => {
                self.error("value", &[], "its type is unclear".into(), "give one of range, choices, switch and text");
                return None;
            }
        };
        if kind != Kind::Number && (spec.width.is_some() || spec.min_width.is_some()) {
            self.error("value", &["width"], "only a range has a width".into(), "remove the width");
        }
        if kind != Kind::Number && spec.write_width.is_some() {
            self.error("value", &["write-width"], "only a range has a write-width".into(), "remove it");
        }
        let step = spec.step.filter(|step| self.is_valid_step(kind, [min, max], *step)).unwrap_or(1);
        let width = usize::from(spec.text.or(spec.width).unwrap_or(1));
        let mut setting = SettingParts {
            doc: tidy(&spec.doc.unwrap_or_default()).into(),
            unit: spec.unit.map(|unit| tidy(&unit).into()),
            kind,
            min,
            max,
            step,
            choices: choices.into(),
            width,
            min_width: spec.min_width.map_or(width, usize::from),
            write_width: spec.write_width.filter(|_| kind == Kind::Number).map_or(width, usize::from),
            prefix: spec.prefix.unwrap_or_default(),
            group: spec.group,
            differs: gives_reason(spec.differs.as_deref()),
            ..blank(self.name)
        }
        .build();
        if spec.prefix == Some(Prefix::None) && kind != Kind::Text {
            self.error("value", &["prefix"], "only text can stand alone".into(), "write code, or remove it");
        }
        let before = self.report.count();
        self.widths(&setting);
        setting.parts_mut().initial =
            spec.initial.and_then(|value| self.initial(&setting, value)).unwrap_or_default().into();
        self.report.keep_one_error(before, None);
        self.pjlink(&mut setting, spec.pjlink.unwrap_or_default());
        Some(setting)
    }

    fn is_valid_step(&mut self, kind: Kind, [min, max]: [i32; 2], step: u16) -> bool {
        let is_valid = kind == Kind::Number && step > 0 && (i64::from(max) - i64::from(min)) % i64::from(step) == 0;
        if kind != Kind::Number {
            self.error("value", &["step"], "only a range has a step".into(), "remove it");
        } else if !is_valid {
            let message = format!("steps of {step} do not lead from {min} to {max}");
            self.error("value", &["step"], message, "correct the step, or the range");
        }
        is_valid
    }

    fn choices(&mut self, key: &str, values: Vec<(String, Option<u8>)>) -> Vec<Choice> {
        if values.is_empty() || values.len() > MAX_ENTRIES {
            self.error("value", &[key], format!("{} choices", values.len()), "list 1 to 256 of them");
        }
        let mut taken = Names::new(Scope::Choice);
        let mut choices: Vec<Choice> = Vec::new();
        for (name, byte) in values.into_iter().take(MAX_ENTRIES) {
            taken.add(self.report, &name, &[Key("settings"), Key(self.name), Key(key), Name(&name)]);
            if let Some(other) = choices.iter().find(|other| byte.is_some() && other.byte() == byte) {
                let message = format!("`{name}` and `{}` have the same byte", other.name());
                self.error("duplicate", &[key, &name], message, "give each value its own byte");
            }
            choices.push(ChoiceParts { name: name.into(), byte, pjlink: None, select: None }.build());
        }
        choices
    }

    fn widths(&mut self, setting: &Setting) {
        let &SettingParts { kind, min, max, width, min_width, write_width, .. } = setting.parts();
        if kind == Kind::Text && !(1..=64).contains(&width) {
            self.error("value", &["text"], format!("{width} characters"), "write 1 to 64");
        }
        if kind != Kind::Number {
            return;
        }
        if !(1..=2).contains(&width) || !(1..=width).contains(&min_width) {
            let help = "write a width of 1 or 2, and a min-width from 1 up to it";
            return self.error("value", &["width"], "the width is not possible".into(), help);
        }
        if !(1..=2).contains(&write_width) {
            return self.error("value", &["write-width"], "the write-width is not possible".into(), "write 1 or 2");
        }
        let (key, width) = if write_width < width { ("write-width", write_width) } else { ("width", width) };
        let (least, most) = limits(width, min < 0);
        if min > max {
            let help = "put the least first; for signed bytes write -5, not 0xfb";
            self.error("value", &["range"], format!("the range {min} to {max} is empty"), help);
        } else if min < least || max > most {
            let message = format!("the range {min} to {max} does not fit a {key} of {width}");
            self.error("value", &["range"], message, format!("keep within {least} to {most}, or change the {key}"));
        }
    }

    fn initial(&mut self, setting: &Setting, value: String) -> Option<String> {
        let initial = match setting.kind() {
            Kind::Number => {
                let number = projector_table::number::integer(&value);
                number.filter(|number| setting.allows(*number)).map(|number| number.to_string())
            }
            Kind::Text => {
                let printable = value.bytes().all(|byte| (b' '..=b'~').contains(&byte));
                (printable && value.len() == setting.parts().width).then(|| value.clone())
            }
            _ => setting.choices().iter().any(|choice| choice.name() == value).then(|| value.clone()),
        };
        if initial.is_none() && self.report.is_news(format!("{} {value}", self.name)) {
            let values = setting.values_text();
            let help = if setting.kind() == Kind::Text {
                format!("write {} characters", setting.parts().width)
            } else {
                format!("its values are: {values}")
            };
            self.error("value", &["initial"], format!("`{value}` is not one of its values"), help);
        }
        initial
    }

    fn pjlink(&mut self, setting: &mut Setting, numbers: Entries<u8>) {
        if !numbers.0.is_empty() && self.name != vocabulary::SOURCE {
            return self.error("value", &["pjlink"], "only source has PJLink numbers".into(), "remove them");
        }
        for (name, number) in numbers.0.into_iter().take(MAX_ENTRIES) {
            let at = ["pjlink", &name];
            if !(1..=5).contains(&(number / 10)) || number % 10 == 0 {
                let help = "write a type (1 RGB, 2 video, 3 digital, 4 storage, 5 network) and then 1 to 9";
                self.error("value", &at, format!("{number} is not a PJLink input"), help);
            } else if setting.choices().iter().any(|choice| choice.pjlink() == Some(number)) {
                self.error("duplicate", &at, format!("PJLink input {number} is used twice"), "renumber one");
            } else if let Some(choice) =
                setting.parts_mut().choices.to_mut().iter_mut().find(|choice| choice.name() == name)
            {
                choice.parts_mut().pjlink = Some(number);
            } else if self.report.is_news(format!("{} {name}", self.name)) {
                let help = format!("its choices are: {}", names::list(setting.choices().iter().map(Choice::name)));
                self.error("reference", &at, format!("there is no choice `{name}`"), help);
            }
        }
    }
}

/// What can only be told once the commands are tied to the settings.
pub(super) fn check_use(report: &mut Report, model: &Model) {
    // A row that failed to read may be the one that uses a setting.
    let complete = !report.has_errors();
    for (index, setting) in model.settings().iter().enumerate() {
        let mut checker = Checker { report, name: setting.name() };
        if complete && !model.commands().iter().any(|command| command.parts().role.setting() == Some(index)) {
            checker.error("reference", &[], "no command uses it".into(), "tie a command to it, or remove it");
        }
        let may_lack_byte = |choice: &Choice| {
            let is_silent = model.has(Quirk::SilentStandby) && choice.name() == vocabulary::STANDBY;
            let is_not_bare = model.has(Quirk::BareStatus) && choice.name() != vocabulary::ON;
            // Its own command selects it, and a read gives its byte as unknown.
            let is_only_selected = choice.parts().select.is_some() && setting.parts().write.is_none();
            if setting.name() == vocabulary::POWER { is_silent || is_not_bare } else { is_only_selected }
        };
        let lacks_byte = setting.choices().iter().find(|choice| choice.byte().is_none() && !may_lack_byte(choice));
        if let Some(choice) =
            lacks_byte.filter(|_| complete && (setting.parts().read.is_some() || setting.parts().write.is_some()))
        {
            let message = format!("`{}` has no byte, but the setting is read or written", choice.name());
            let key = choices_key(checker.report, setting.name());
            checker.error("value", &[key, choice.name()], message, "give its byte");
        }
    }
}
