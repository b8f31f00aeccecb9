//! A model against the others. Real models do disagree, so a disagreement only warns, and `differs` silences it.

use super::place::at;
use crate::finding::{Report, Severity};
use crate::yaml::Step::{self, Key};
use projector_table::Parts;
use projector_table::{Command, Model, Setting, names};

pub(crate) fn distinct_ids(report: &mut Report, model: &Model, all: &[(&str, &Model)]) {
    let selectors = |model: &Model| {
        let aliases = model.parts().aliases.iter().map(|alias| names::squash(alias));
        std::iter::once(names::squash(model.id())).chain(aliases).collect::<Vec<_>>()
    };
    for (path, other) in all.iter().filter(|(_, other)| !std::ptr::eq(*other, model)) {
        let theirs = selectors(other);
        if let Some(shared) = selectors(model).iter().find(|name| theirs.contains(name)) {
            let message = format!("`{shared}` also selects the model in {path}");
            report.error("duplicate", &[Key("id")], message, "give each model its own id and aliases");
        }
    }
}

pub(crate) fn compare(report: &mut Report, model: &Model, siblings: &[&Model]) {
    let others = || siblings.iter().filter(|other| other.id() != model.id());
    // What is assumed is no evidence.
    let counts = |command: &Command| !command.parts().differs && !command.is_assumed();
    for (index, command) in model.commands().iter().enumerate().filter(|(_, command)| counts(command)) {
        report.row = Some((command.name().to_string(), command.code()));
        // A model without an "off" code has a toggle at the code where the others have "on".
        let related = |other: &Model, theirs| match (model.setting_of(command), other.setting_of(theirs)) {
            (Some(ours), Some(theirs_set)) => {
                ours.name() == theirs_set.name() && (command.kind() == "cycle") != (theirs.kind() == "cycle")
            }
            _ => false,
        };
        let votes = others().filter_map(|other| {
            let mut settled = other.commands().iter().filter(|theirs| counts(theirs));
            let by_code = settled.clone().find(|theirs| theirs.code() == command.code());
            let theirs = by_code.or_else(|| settled.find(|theirs| theirs.name() == command.name()))?;
            let agrees = theirs.code() == command.code() && (theirs.name() == command.name() || related(other, theirs));
            Some((agrees, format!("{} has {} at {:#04x}", other.id(), theirs.name(), theirs.code())))
        });
        let subject = format!("{} at {:#04x}", command.name(), command.code());
        warn_if_outvoted(report, &at(index, "code"), &subject, votes.collect(), "row");
    }
    report.row = None;
    for setting in model.settings().iter().filter(|setting| has_own_bytes(model, setting)) {
        for (choice, byte) in setting.choices().iter().filter_map(|choice| Some((choice, choice.byte()?))) {
            let votes = others().filter_map(|other| {
                let choices = &other.setting(setting.name()).filter(|theirs| has_own_bytes(other, theirs))?.choices();
                let by_byte = choices.iter().find(|theirs| theirs.byte() == Some(byte));
                let theirs = by_byte.or_else(|| choices.iter().find(|theirs| theirs.name() == choice.name()))?;
                let agrees = theirs.byte()? == byte && theirs.name() == choice.name();
                Some((agrees, format!("{} has {} as {:#04x}", other.id(), theirs.name(), theirs.byte()?)))
            });
            let key = if setting.kind() == projector_table::Kind::Switch { "switch" } else { "choices" };
            let place = [Key("settings"), Key(setting.name()), Key(key), Key(choice.name())];
            let subject = format!("{} {} as {byte:#04x}", setting.name(), choice.name());
            warn_if_outvoted(report, &place, &subject, votes.collect(), "setting");
        }
    }
}

fn has_own_bytes(model: &Model, setting: &Setting) -> bool {
    let carriers = [setting.parts().read, setting.parts().write].into_iter().flatten();
    !setting.parts().differs && carriers.filter_map(|at| model.commands().get(at)).any(|row| !row.is_assumed())
}

fn warn_if_outvoted(report: &mut Report, place: &[Step], subject: &str, votes: Vec<(bool, String)>, owner: &str) {
    let against: Vec<_> = votes.iter().filter(|(agrees, _)| !agrees).map(|(_, what)| what.as_str()).collect();
    if against.len() * 2 > votes.len() {
        let message = format!("{subject} disagrees with other models: {}", against.join("; "));
        let help = format!("check the document; if it is right, add differs: \"why\" to the {owner}");
        report.add(Severity::Warning, "sibling", report.tree.span_of(place), message, help);
    }
}

/// Files each setting that names no group where the other models file it.
pub(crate) fn borrow_groups(model: &mut Model, siblings: &[&Model]) {
    for setting in model.parts_mut().settings.to_mut() {
        let theirs = siblings.iter().find_map(|other| other.setting(setting.name())?.parts().group);
        setting.parts_mut().group = setting.parts().group.or(theirs);
    }
}
