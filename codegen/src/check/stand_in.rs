//! A table that stands in for unknown models may hold only what the known ones agree on.

use super::{lineage::Lineage, place::at};
use crate::yaml::Step::{self, Index, Key};
use crate::{finding::Report, meaning::Meaning};
use projector_table::{Command, Model, Parts, Quirk, Setting, names};

/// What is held against a model or against the stand-in.
struct Contradiction<'m> {
    model: &'m Model,
    /// The row or the setting of each, by its name.
    ours: Subject<'m>,
    theirs: Subject<'m>,
    message: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Subject<'m> {
    Quirks,
    Row(&'m str),
    Setting(&'m str),
}

impl<'m> Subject<'m> {
    fn place(self, model: &Model) -> Vec<Step<'m>> {
        match self {
            Self::Quirks => vec![Key("quirks")],
            Self::Row(name) => {
                at(model.commands().iter().position(|row| row.name() == name).unwrap_or(0), "code").into()
            }
            Self::Setting(name) => vec![Key("settings"), Key(name)],
        }
    }
}

/// The errors of each model. One that contradicts a stand-in is at fault; if several do alike, the stand-in is.
pub(crate) fn check(reports: &mut [Report], models: &[&Model]) {
    for (common_at, common) in models.iter().enumerate().filter(|(_, model)| model.stands_in()) {
        let is_bound = |model: &Model| !model.has(Quirk::BareStatus) && model.id() != common.id();
        let bound = models.iter().enumerate().filter(|(_, model)| is_bound(model));
        let found =
            bound.flat_map(|(at, model)| contradictions(Lineage::new(model, models), common).map(move |it| (at, it)));
        let found: Vec<_> = found.collect();
        for (at, contradiction) in &found {
            let alike = found.iter().filter(|(_, other)| other.theirs == contradiction.theirs);
            let ids: Vec<_> = alike.map(|(_, other)| other.model.id()).collect();
            if ids.iter().all(|id| *id == contradiction.model.id()) {
                let message = format!("this contradicts the model `{}`: {}", common.id(), contradiction.message);
                let help = format!("check the document; if it is right, spec/{}.yaml must give way", common.id());
                reports[*at].error("generic", &contradiction.ours.place(contradiction.model), message, help);
            } else if reports[common_at].is_news(contradiction.message.clone()) {
                let message = format!("the {} contradict this: {}", ids.join(", "), contradiction.message);
                let help = "a model that stands in for others may hold only what the known ones agree on";
                reports[common_at].error("generic", &contradiction.theirs.place(common), message, help);
            }
        }
    }
}

/// A model that has a table of its own must no longer be listed as one without.
pub(crate) fn check_stand_in_names(report: &mut Report, stand_in: &Model, all: &[(&str, &Model)]) {
    for (index, name) in stand_in.parts().stands_in_for.iter().enumerate() {
        for (path, model) in all {
            let is_alias = model.parts().aliases.iter().any(|alias| names::same(alias, name));
            if is_alias || names::same(model.id(), name) || names::same(model.name(), name) {
                let message = format!("the {name} has a table of its own, in {path}");
                let help = format!("remove {name} from `stands-in-for`");
                report.error("duplicate", &[Key("stands-in-for"), Index(index)], message, help);
            }
        }
    }
}

fn contradictions<'m>(own: Lineage<'m>, common: &'m Model) -> impl Iterator<Item = Contradiction<'m>> {
    let model = own.model;
    let toggles = model.has(Quirk::PowerOnToggles) && !common.has(Quirk::PowerOnToggles);
    let quirks = toggles.then(|| (Subject::Quirks, Subject::Quirks, "its power-on does not toggle".into()));
    let rows = model.commands().iter().filter(move |ours| own.states_row(ours)).filter_map(move |ours| {
        let by_name = || common.commands().iter().find(|theirs| theirs.name() == ours.name());
        let theirs = common.command_by_code(ours.code()).or_else(by_name)?;
        Some((Subject::Row(ours.name()), Subject::Row(theirs.name()), about_command(model, ours, common, theirs)?))
    });
    let is_stated = move |ours: &&Setting| {
        own.states_shape(ours) || ours.choices().iter().any(|choice| own.states_choice(ours, choice))
    };
    let settings = model.settings().iter().filter(is_stated).filter_map(|ours| {
        let subject = Subject::Setting(ours.name());
        Some((subject, subject, about_setting(ours, common.setting(ours.name())?)?))
    });
    let all = quirks.into_iter().chain(rows).chain(settings);
    all.map(move |(ours, theirs, message)| Contradiction { model, ours, theirs, message })
}

fn about_command(model: &Model, ours: &Command, common: &Model, theirs: &Command) -> Option<String> {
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
    (!agrees)
        .then(|| format!("it has {} at {:#04x}, with `{}`", theirs.name(), theirs.code(), Meaning::of(common, theirs)))
}

fn about_setting(ours: &Setting, theirs: &Setting) -> Option<String> {
    let name = ours.name();
    if ours.kind() != theirs.kind() {
        return Some(format!("its {name} is a {}", theirs.kind().name()));
    }
    if let Some((our_range, their_range)) = ours.range().zip(theirs.range()) {
        let is_within = our_range.contains(their_range.start()) && our_range.contains(their_range.end());
        let widths = |setting: &Setting| (setting.parts().width, setting.parts().write_width);
        let agrees = is_within && widths(ours) == widths(theirs);
        return (!agrees).then(|| format!("its {name} takes {}", theirs.values_text()));
    }
    theirs.choices().iter().find_map(|common| {
        let byte = common.byte()?;
        let mut travelling = ours.choices().iter().filter(|own| own.byte().is_some());
        let clashes = travelling.any(|own| (own.name() == common.name()) != (own.byte() == Some(byte)));
        clashes.then(|| format!("its {name} has {} as {byte:#04x}", common.name()))
    })
}
