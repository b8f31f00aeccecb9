//! A row's role against its own label and name. This needs no other model.

use super::place::at;
use crate::finding::Report;
use crate::meaning::Meaning;
use projector_table::vocabulary::{OFF, ON, POWER, STANDBY};
use projector_table::{Choice, Model, Quirk, Setting, names};

const UPWARDS: &[&str] = &["up", "+", "in", "plus", "increase"];
const DOWNWARDS: &[&str] = &["down", "out", "minus", "decrease"];

pub(super) fn check(report: &mut Report, model: &Model, index: usize) {
    let row = &model.commands()[index];
    let meaning = Meaning::of(model, row);
    let is_misprinted = row.errata().iter().any(|erratum| erratum.kind() == "description");
    let label = if is_misprinted { "" } else { row.label() };
    for (key, text) in [("label", label), ("name", row.name())] {
        if let Some(said) = Words::new(text).contradiction(model, &meaning) {
            let message = format!("{} has `{meaning}`, but its {key} \"{text}\" speaks of {said}", row.name());
            let help = "check the document; if it is right, add differs: \"why\" to the row";
            return report.warning("meaning", &at(index, meaning.key()), message, help);
        }
    }
    let switches_on = meaning == Meaning::Sets(POWER.into(), ON.into());
    if switches_on && names::same(label, POWER) && !model.has(Quirk::PowerOnToggles) {
        let message = format!("a row that is called just \"{label}\" may switch off a lit unit");
        let help = "add power-on-toggles to `quirks`; if you know that it does not, add differs: \"why\" to the row";
        report.warning("meaning", &at(index, "label"), message, help);
    }
}

/// Whether a row's name says which setting or value the row is for, as `volume-read` and `mute-on` do.
pub(super) fn is_named_for(name: &str, subject: &str) -> bool {
    Words::new(name).spell(if subject == STANDBY { OFF } else { subject })
}

struct Words(Vec<String>);

impl Words {
    fn new(text: &str) -> Self {
        let text = text.trim().to_lowercase().replace('+', " + ");
        let text = text.strip_suffix('-').map_or(text.clone(), |stem| format!("{stem} down"));
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '+').filter(|word| !word.is_empty());
        Self(words.map(str::to_owned).collect())
    }

    fn has(&self, any: &[&str]) -> bool {
        self.0.iter().any(|word| any.contains(&word.as_str()))
    }

    /// Whether some words in a row are this name, as "Key Pad Lock" is `keypad-lock`.
    fn spell(&self, name: &str) -> bool {
        let name = name.replace(['-', ':'], "");
        (0..self.0.len()).any(|first| {
            let mut rests = self.0[first..].iter().scan(name.as_str(), |rest, word| {
                *rest = rest.strip_prefix(word.as_str())?;
                Some(*rest)
            });
            rests.any(str::is_empty)
        })
    }

    /// One of `all` that the words name rather than `own`: "Alert Volume" names `alert-volume` rather than `volume`.
    fn rival<'a>(&self, own: &str, all: impl Iterator<Item = &'a str>) -> Option<&'a str> {
        let is_part_of = |part: &str, whole: &str| Words::new(whole).spell(part);
        let is_rival = |other: &&str| !is_part_of(other, own) && (!self.spell(own) || is_part_of(own, other));
        all.filter(|other| self.spell(other)).filter(is_rival).max_by_key(|other| other.len())
    }

    /// What the words speak of that the role does not do.
    fn contradiction(&self, model: &Model, meaning: &Meaning) -> Option<String> {
        let (says_on, says_off) = (self.has(&[ON]), self.has(&[OFF]));
        let direction = match meaning {
            Meaning::Reads(_) if self.has(&["write"]) => Some("writing"),
            Meaning::Reads(_) => None,
            _ if self.has(&["read", "get"]) => Some("reading"),
            Meaning::Writes(..) => None,
            _ if self.has(&["write"]) => Some("writing"),
            Meaning::Steps(_, 1..) if self.has(DOWNWARDS) && !self.has(UPWARDS) => Some("a step down"),
            Meaning::Steps(_, ..=0) if self.has(UPWARDS) && !self.has(DOWNWARDS) => Some("a step up"),
            Meaning::Sets(_, value) if value == ON && says_off && !says_on => Some("switching off"),
            Meaning::Sets(_, value) if (value == OFF || value == STANDBY) && says_on && !says_off => {
                Some("switching on")
            }
            _ => None,
        };
        direction.or_else(|| self.other_subject(model, meaning)).map(Into::into)
    }

    fn other_subject<'m>(&self, model: &'m Model, meaning: &Meaning) -> Option<&'m str> {
        let setting = meaning.setting()?;
        match meaning {
            // "ECO Mode Off" names the value that it leaves.
            Meaning::Sets(_, value) if ![ON, OFF, STANDBY].contains(&value.as_str()) && self.has(&[OFF]) => None,
            Meaning::Sets(_, value) if ![ON, OFF, STANDBY].contains(&value.as_str()) => {
                self.rival(value, model.setting(setting)?.choices().iter().map(Choice::name))
            }
            _ => self.rival(setting, model.settings().iter().map(Setting::name)),
        }
    }
}
