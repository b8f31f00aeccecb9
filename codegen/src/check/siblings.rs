//! A model against the others. Real models do disagree, so a disagreement only warns, and `differs` silences it.

use super::lineage::{Lineage, shape};
use super::place::{at, choices_key};
use super::wording;
use crate::finding::Report;
use crate::meaning::Meaning;
use crate::yaml::Step::{self, Key};
use projector_table::vocabulary::ON;
use projector_table::{Choice, Kind, Model, Parts, Setting, names};
use std::collections::BTreeMap;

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

/// A blank `differs` answers nothing.
pub(super) fn gives_reason(differs: Option<&str>) -> bool {
    differs.is_some_and(|why| !why.trim().is_empty())
}

/// One other model's word on a row or a value.
struct Vote<'m> {
    model: &'m str,
    agrees: bool,
    says: String,
}

pub(crate) fn compare(report: &mut Report, model: &Model, siblings: &[&Model]) {
    let own = Lineage::new(model, siblings);
    let others = siblings.iter().filter(|other| other.id() != model.id());
    let others: Vec<_> = others.map(|other| Lineage::new(other, siblings)).collect();
    for (index, row) in model.commands().iter().enumerate().filter(|(_, row)| !row.parts().differs) {
        report.row = Some((row.name().into(), row.code()));
        let is_outvoted = own.states_row(row) && compare_row(report, model, index, &others);
        if !is_outvoted && own.states_label(row) {
            wording::check(report, model, index);
        }
    }
    report.row = None;
    for setting in model.settings().iter().filter(|setting| !setting.parts().differs) {
        let namesakes = others.iter().filter_map(|other| Some((*other, documented(other.model, setting.name())?)));
        let namesakes: Vec<_> = namesakes.collect();
        if own.states_shape(setting) {
            compare_shape(report, setting, &namesakes);
        }
        for choice in setting.choices().iter().filter(|choice| own.states_choice(setting, choice)) {
            compare_choice(report, setting, choice, &namesakes);
        }
    }
}

/// Says whether it has warned.
fn compare_row(report: &mut Report, model: &Model, index: usize, others: &[Lineage]) -> bool {
    let row = &model.commands()[index];
    let meaning = Meaning::of(model, row);
    let (mut on_name, mut on_meaning) = (Vec::new(), Vec::new());
    for other in others {
        // What is assumed is no evidence.
        let mut settled =
            other.model.commands().iter().filter(|theirs| !theirs.parts().differs && !theirs.is_assumed());
        let by_code = settled.clone().find(|theirs| theirs.code() == row.code());
        let theirs = by_code.or_else(|| settled.find(|theirs| theirs.name() == row.name()));
        let Some(theirs) = theirs.filter(|theirs| other.states_row(theirs)) else { continue };
        let (voter, their_meaning) = (other.model.id(), Meaning::of(other.model, theirs));
        let is_named_alike = theirs.name() == row.name() || is_toggle_for_on(&meaning, &their_meaning);
        let agrees = by_code.is_some() && is_named_alike;
        on_name.push(Vote { model: voter, agrees, says: format!("{} at {:#04x}", theirs.name(), theirs.code()) });
        if let Some(agrees) = means_the_same(model, &meaning, &their_meaning).filter(|_| agrees) {
            on_meaning.push(Vote { model: voter, agrees, says: format!("`{their_meaning}`") });
        }
    }
    if is_outvoted(&on_name) {
        let claim = format!("{} at {:#04x} disagrees with other models", row.name(), row.code());
        warn(report, "sibling", &at(index, "code"), &claim, &on_name);
    } else if is_outvoted(&on_meaning) {
        let claim =
            format!("{} has `{meaning}`, but other models give code {:#04x} another meaning", row.name(), row.code());
        warn(report, "meaning", &at(index, meaning.key()), &claim, &on_meaning);
    }
    is_outvoted(&on_name) || is_outvoted(&on_meaning)
}

/// A model without a code for off has a toggle where the others have their code for on.
fn is_toggle_for_on(one: &Meaning, other: &Meaning) -> bool {
    match (one, other) {
        (Meaning::Cycles(toggled), Meaning::Sets(set, value))
        | (Meaning::Sets(set, value), Meaning::Cycles(toggled)) => toggled == set && value == ON,
        _ => false,
    }
}

/// Nothing if the two cannot be compared: a model that cannot read a setting leaves its keys plain.
fn means_the_same(model: &Model, ours: &Meaning, theirs: &Meaning) -> Option<bool> {
    match (ours, theirs) {
        (Meaning::Key | Meaning::Steps(..) | Meaning::Cycles(_), Meaning::Key) => None,
        (Meaning::Key, Meaning::Steps(name, _) | Meaning::Cycles(name)) => model.setting(name).map(|_| false),
        _ => Some(ours == theirs || is_toggle_for_on(ours, theirs)),
    }
}

/// A model's setting, if its own document gives the values and they are not known to be unusual.
fn documented<'m>(model: &'m Model, name: &str) -> Option<&'m Setting> {
    let setting = model.settings().iter().find(|setting| setting.name() == name && !setting.parts().differs)?;
    let carriers = [setting.parts().read, setting.parts().write].into_iter().flatten();
    carriers.filter_map(|at| model.commands().get(at)).any(|row| !row.is_assumed()).then_some(setting)
}

/// Ranges vary between generations, so one other model with the same is enough.
fn compare_shape(report: &mut Report, setting: &Setting, namesakes: &[(Lineage, &Setting)]) {
    let ours = shape(setting);
    let stated = namesakes.iter().filter(|(other, theirs)| other.states_shape(theirs));
    let votes = stated.map(|(other, theirs)| (other.model.id(), shape(theirs)));
    let votes: Vec<_> = votes.map(|(model, says)| Vote { model, agrees: says == ours, says }).collect();
    if !votes.is_empty() && votes.iter().all(|vote| !vote.agrees) {
        let key = if setting.kind() == Kind::Text { "text" } else { "range" };
        let claim = format!("{} takes {ours}, as on no other model", setting.name());
        warn(report, "meaning", &[Key("settings"), Key(setting.name()), Key(key)], &claim, &votes);
    }
}

fn compare_choice(report: &mut Report, setting: &Setting, choice: &Choice, namesakes: &[(Lineage, &Setting)]) {
    let Some(byte) = choice.byte() else { return };
    let votes = namesakes.iter().filter_map(|(other, namesake)| {
        let by_byte = namesake.choices().iter().find(|theirs| theirs.byte() == Some(byte));
        let theirs = by_byte.or_else(|| namesake.choices().iter().find(|theirs| theirs.name() == choice.name()))?;
        let their_byte = theirs.byte().filter(|_| other.states_choice(namesake, theirs))?;
        let agrees = their_byte == byte && theirs.name() == choice.name();
        Some(Vote { model: other.model.id(), agrees, says: format!("{} as {their_byte:#04x}", theirs.name()) })
    });
    let votes: Vec<_> = votes.collect();
    if is_outvoted(&votes) {
        let key = if setting.kind() == Kind::Switch { "switch" } else { choices_key(report, setting.name()) };
        let claim = format!("{} {} as {byte:#04x} disagrees with other models", setting.name(), choice.name());
        warn(report, "sibling", &[Key("settings"), Key(setting.name()), Key(key), Key(choice.name())], &claim, &votes);
    }
}

fn is_outvoted(votes: &[Vote]) -> bool {
    votes.iter().filter(|vote| !vote.agrees).count() * 2 > votes.len()
}

fn warn(report: &mut Report, kind: &'static str, place: &[Step], claim: &str, votes: &[Vote]) {
    let mut camps = BTreeMap::<&str, Vec<&str>>::new();
    for vote in votes.iter().filter(|vote| !vote.agrees) {
        camps.entry(&vote.says).or_default().push(vote.model);
    }
    let camps: Vec<_> =
        camps.into_iter().map(|(says, models)| format!("{says} on the {}", names::list(models))).collect();
    let owner = if report.row.is_some() { "row" } else { "setting" };
    let help = format!("check the document; if it is right, add differs: \"why\" to the {owner}");
    report.warning(kind, place, format!("{claim}: {}", camps.join("; ")), help);
}

/// Files each setting that names no group where the other models file it.
pub(crate) fn borrow_groups(model: &mut Model, siblings: &[&Model]) {
    for setting in model.parts_mut().settings.to_mut() {
        let theirs = siblings.iter().find_map(|other| other.setting(setting.name())?.parts().group);
        setting.parts_mut().group = setting.parts().group.or(theirs);
    }
}
