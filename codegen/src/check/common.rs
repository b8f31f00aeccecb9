//! A table that stands in for unknown models may hold only what the known ones agree on.

use super::place::at;
use crate::finding::Report;
use crate::yaml::Step::{self, Key};
use projector_table::{Command, Model, Parts, Quirk, Setting};

pub(crate) fn check(report: &mut Report, model: &Model, siblings: &[&Model]) {
    if model.has(Quirk::BareStatus) {
        return;
    }
    for common in siblings.iter().filter(|other| other.stands_in() && other.id() != model.id()) {
        let mut contradict = |place: &[Step], message: String| {
            let message = format!("this contradicts the model `{}`: {message}", common.id());
            let help = format!("check the document; if it is right, spec/{}.yaml must give way", common.id());
            report.error("generic", place, message, help);
        };
        if model.has(Quirk::PowerOnToggles) && !common.has(Quirk::PowerOnToggles) {
            contradict(&[Key("quirks")], "its power-on does not toggle".into());
        }
        for (index, ours) in model.commands().iter().enumerate() {
            if let Some(message) = about_command(model, ours, common) {
                contradict(&at(index, "code"), message);
            }
        }
        for ours in model.settings() {
            if let Some(message) = common.setting(ours.name()).and_then(|theirs| about_setting(ours, theirs)) {
                contradict(&[Key("settings"), Key(ours.name())], message);
            }
        }
    }
}

fn about_command(model: &Model, ours: &Command, common: &Model) -> Option<String> {
    let by_name = || common.commands().iter().find(|theirs| theirs.name() == ours.name());
    let theirs = common.command_by_code(ours.code()).or_else(by_name)?;
    let (our_setting, their_setting) = (model.setting_of(ours), common.setting_of(theirs));
    let is_same_kind =
        ours.kind() == theirs.kind() && our_setting.map(Setting::name) == their_setting.map(Setting::name);
    let is_same_value = ours.kind() != "set" || model.effect_text(ours) == common.effect_text(theirs);
    let is_plain = |row: &Command| matches!(row.kind(), "key" | "cycle" | "step");
    // A plain key promises nothing but its name, and `differs` admits that a row may select another value.
    let does_the_same = if is_same_kind && their_setting.is_some() {
        (ours.name() == theirs.name() && is_same_value) || theirs.parts().differs
    } else {
        ours.name() == theirs.name() && is_plain(ours) && is_plain(theirs)
    };
    let agrees = does_the_same && ours.code() == theirs.code();
    (!agrees).then(|| format!("it has {} at {:#04x}, as a {}", theirs.name(), theirs.code(), theirs.kind()))
}

fn about_setting(ours: &Setting, theirs: &Setting) -> Option<String> {
    let name = ours.name();
    if ours.kind() != theirs.kind() {
        return Some(format!("its {name} is a {}", theirs.kind().name()));
    }
    if let Some((our_range, their_range)) = ours.range().zip(theirs.range()) {
        let is_within = our_range.contains(their_range.start()) && our_range.contains(their_range.end());
        let agrees = is_within && ours.parts().width == theirs.parts().width;
        return (!agrees).then(|| format!("its {name} takes {}", theirs.values_text()));
    }
    theirs.choices().iter().find_map(|common| {
        let byte = common.byte()?;
        let mut travelling = ours.choices().iter().filter(|own| own.byte().is_some());
        let clashes = travelling.any(|own| (own.name() == common.name()) != (own.byte() == Some(byte)));
        clashes.then(|| format!("its {name} has {} as {byte:#04x}", common.name()))
    })
}
