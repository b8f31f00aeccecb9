//! A checked model in the words of a spec file again, so that another spec can build on it.

use crate::schema::{Errata, Row, SettingSpec, Switch};
use crate::yaml::{Entries, Recover};
use projector_table::vocabulary::{OFF, ON};
use projector_table::{Choice, Command, Kind, Model, Parts, Role, Setting};

/// A model keeps only that a row differs, and not why.
const INHERITED: &str = "as on its base";

/// A row that no document of the new model lists. The errata of another model's document do not come with it.
pub(super) fn assumed_row(model: &Model, command: &Command) -> Row {
    Row { crc: Some(Recover(Some(command.computed_crc()))), errata: None, assumed: Some(true), ..row(model, command) }
}

pub(super) fn row(model: &Model, command: &Command) -> Row {
    let note = |kind| command.errata().iter().find(|erratum| erratum.kind() == kind).map(|found| found.note().into());
    let mut row = Row {
        name: Some(Recover(Some(command.name().into()))),
        code: Recover(Some(command.code())),
        crc: Some(Recover(Some(command.listed_crc()))),
        label: Some(command.label().into()),
        reads: None,
        writes: None,
        sets: None,
        cycles: None,
        steps: None,
        does: None,
        errata: Some(Errata {
            crc: note("crc"),
            size: note("size"),
            value: note("value"),
            comment: note("comment"),
            description: note("description"),
        }),
        differs: command.parts().differs.then(|| INHERITED.into()),
        assumed: Some(command.is_assumed()),
    };
    let name_of = |setting: usize| model.settings()[setting].name().to_owned();
    match command.parts().role {
        Role::Key => {}
        Role::Reads(setting) => row.reads = Some(name_of(setting)),
        Role::Writes(setting) => row.writes = Some(name_of(setting)),
        Role::Cycles(setting) => row.cycles = Some(name_of(setting)),
        Role::Steps { setting, by } => row.steps = Some(Entries(vec![(name_of(setting), by)])),
        Role::Sets { setting, choice } => {
            let value = model.settings()[setting].choices()[choice].name();
            row.sets = Some(Entries(vec![(name_of(setting), value.into())]));
        }
        Role::Does(action) => row.does = Some(action),
    }
    row
}

pub(super) fn setting(setting: &Setting) -> SettingSpec {
    let (parts, choices) = (setting.parts(), || setting.choices().iter());
    let numbered = choices().filter_map(|choice| Some((choice.name().into(), choice.pjlink()?)));
    let mut spec = SettingSpec {
        unit: setting.unit().map(Into::into),
        initial: (!parts.initial.is_empty()).then(|| parts.initial.to_string()),
        pjlink: Some(Entries(numbered.collect())),
        prefix: Some(parts.prefix),
        group: parts.group,
        doc: Some(setting.description().into()),
        differs: parts.differs.then(|| INHERITED.into()),
        ..SettingSpec::default()
    };
    let byte_of = |name| choices().find(|choice| choice.name() == name).and_then(Choice::byte);
    match setting.kind() {
        Kind::Number => {
            spec.range = Some([parts.min, parts.max]);
            spec.step = Some(parts.step);
            (spec.width, spec.min_width) = (parts.width.try_into().ok(), parts.min_width.try_into().ok());
            spec.write_width = parts.write_width.try_into().ok();
        }
        Kind::Switch => spec.switch = Some(Switch { on: byte_of(ON), off: byte_of(OFF) }),
        Kind::Choice => {
            let bytes = choices().map(|choice| (choice.name().into(), Recover(Some(choice.byte()))));
            spec.choices = Some(Entries(bytes.collect()));
        }
        _ => spec.text = parts.width.try_into().ok(),
    }
    spec
}
