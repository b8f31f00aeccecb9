//! `extends`: a file is completed from its base, and then checked like any other.

use super::model_to_spec;
use crate::finding::Report;
use crate::schema::{Row, SettingSpec, SpecFile};
use crate::yaml::{Entries, Entry, Node, Recover, Step::Index, Step::Key, Value, given};
use projector_table::{Command, Model, Setting, names};

type Settings = Vec<(String, Recover<SettingSpec>)>;

/// The base, unless the file names one that is not among `models`.
pub(super) fn find_base<'m>(report: &mut Report, name: &str, models: &[&'m Model]) -> Option<&'m Model> {
    let base = models.iter().copied().find(|model| names::same(model.id(), name));
    if base.is_none() {
        let ids = || models.iter().map(|model| model.id());
        let help = format!("{}A spec can build on: {}", names::suggestion(name, ids()), names::list(ids()));
        let message = format!("`{name}` is no built-in model, or itself builds on this one");
        report.error("reference", &[Key("extends")], message, help);
    }
    base
}

pub(super) fn complete(report: &mut Report, file: &mut SpecFile, base: &Model, shares_document: bool) {
    let lacking = lacking(report, given(file.without.take()).unwrap_or_default(), base);
    let mut settings = merged_settings(given(file.settings.take()).unwrap_or_default().0, base);
    let mut own = given(file.commands.take()).unwrap_or_default();
    own.iter_mut().filter_map(|row| row.0.as_mut()).for_each(|row| fill_in(row, base));

    let restated = if shares_document { model_to_spec::row } else { model_to_spec::assumed_row };
    let is_replaced = |row: &Row| own.iter().filter_map(|own| own.0.as_ref()).any(|own| replaces(own, row));
    let kept = base.commands().iter().filter(|command| !lacking.contains(command));
    let not_replaced = kept.map(|command| restated(base, command)).filter(|row| !is_replaced(row));
    let (inherited, dropped): (Vec<_>, Vec<_>) = not_replaced.partition(|row| has_its_value(row, &settings));
    warn_of_dropped_rows(report, &dropped, &settings, base);
    let rows = in_order_of_code(report, own, inherited);

    let is_listed = |name: &str| report.tree.entry("settings").is_some_and(|own| own.node.entry(name).is_some());
    let is_used = |name: &str| rows.iter().filter_map(|row| row.0.as_ref()).any(|row| subject(row) == Some(name));
    settings.retain(|(name, _)| is_listed(name) || is_used(name));
    file.commands = Some(Recover(Some(rows)));
    file.settings = Some(Recover(Some(Entries(settings))));
}

/// The commands that `without` names, by themselves or by their setting.
fn lacking<'m>(report: &mut Report, without: Vec<String>, base: &'m Model) -> Vec<&'m Command> {
    let mut lacking = Vec::new();
    for (index, name) in without.iter().enumerate() {
        let is_meant = |row: &&Command| row.name() == name || base.setting_of(row).map(Setting::name) == Some(name);
        let before = lacking.len();
        lacking.extend(base.commands().iter().filter(is_meant));
        if lacking.len() == before {
            let help = names::suggestion(name, base.commands().iter().map(Command::name)) + "Correct it or remove it";
            let message = format!("the {} has no command or setting `{name}`", base.name());
            report.error("reference", &[Key("without"), Index(index)], message, help);
        }
    }
    lacking
}

fn subject(row: &Row) -> Option<&str> {
    let set = row.sets.as_ref().and_then(|sets| sets.0.first()).map(|(setting, _)| setting);
    let stepped = row.steps.as_ref().and_then(|steps| steps.0.first()).map(|(setting, _)| setting);
    row.reads.as_ref().or(row.writes.as_ref()).or(row.cycles.as_ref()).or(set).or(stepped).map(String::as_str)
}

/// A row with neither a name nor a role does what its code does on the base.
fn fill_in(row: &mut Row, base: &Model) {
    let is_bare = row.name.is_none() && subject(row).is_none() && row.does.is_none();
    let Some(command) = row.code.0.and_then(|code| base.command_by_code(code)).filter(|_| is_bare) else { return };
    let theirs = model_to_spec::row(base, command);
    *row = Row {
        crc: row.crc.take(),
        label: row.label.take().or(theirs.label),
        errata: row.errata.take(),
        differs: row.differs.take().or(theirs.differs),
        assumed: row.assumed,
        ..theirs
    };
}

fn replaces(own: &Row, inherited: &Row) -> bool {
    let name = |row: &Row| row.name.as_ref().and_then(|name| name.0.clone());
    let job = |row: &Row| {
        (row.reads.clone(), row.writes.clone(), row.cycles.clone(), row.sets.as_ref().map(|sets| sets.0.clone()))
    };
    let has_same_job = job(own) == job(inherited) && job(own) != (None, None, None, None);
    own.code.0 == inherited.code.0 || name(own) == name(inherited) || has_same_job
}

/// Whether the value that a row selects is still among its setting's choices.
fn has_its_value(row: &Row, settings: &Settings) -> bool {
    let Some((setting, value)) = row.sets.as_ref().and_then(|sets| sets.0.first()) else { return true };
    let spec = settings.iter().find(|(name, _)| name == setting).and_then(|(_, spec)| spec.0.as_ref());
    spec.and_then(|spec| spec.choices.as_ref()).is_none_or(|choices| lists(choices, value))
}

/// `choices` replaces the base's list, which is easily mistaken for adding to it.
fn warn_of_dropped_rows(report: &mut Report, dropped: &[Row], settings: &Settings, base: &Model) {
    for (setting, _) in settings {
        let rows = dropped.iter().filter(|row| subject(row) == Some(setting));
        let row_names: Vec<_> = rows.filter_map(|row| row.name.as_ref()?.0.as_deref()).collect();
        if row_names.is_empty() {
            continue;
        }
        let message = format!(
            "{setting}: `choices` replaces those of the {}, which drops these rows: {}",
            base.name(),
            row_names.join(", ")
        );
        let help = "to keep them, write `add-choices` in place of `choices`; \
                    if this model lacks them, list them in `without`";
        report.warning("dropped-rows", &[Key("settings"), Key(setting), Key("choices")], message, help);
    }
}

/// Adds entries at the end. One whose key is already there replaces that entry, in its place.
fn merge<T>(entries: &mut Entries<T>, added: Entries<T>) {
    for (key, value) in added.0 {
        match entries.0.iter_mut().find(|(known, _)| *known == key) {
            Some(entry) => entry.1 = value,
            None => entries.0.push((key, value)),
        }
    }
}

fn lists<T>(entries: &Entries<T>, key: &str) -> bool {
    entries.0.iter().any(|(name, _)| name == key)
}

/// Findings locate a row by its index, so the file's tree gets the same order. An inherited row points at `extends`.
fn in_order_of_code(report: &mut Report, own: Vec<Recover<Row>>, inherited: Vec<Row>) -> Vec<Recover<Row>> {
    let stand_in = Node { value: Value::Null, span: report.tree.span_of(&[Key("extends")]) };
    let own_nodes = match report.tree.entry("commands").map(|entry| &entry.node.value) {
        Some(Value::List(nodes)) => nodes.clone(),
        _ => Vec::new(),
    };
    let mut rows: Vec<_> = own.into_iter().zip(own_nodes).collect();
    rows.extend(inherited.into_iter().map(|row| (Recover(Some(row)), stand_in.clone())));
    rows.sort_by_key(|(row, _)| row.0.as_ref().and_then(|row| row.code.0));
    let (rows, nodes) = rows.into_iter().unzip();
    if let Value::Map(entries) = &mut report.tree.value {
        entries.retain(|entry| entry.key != "commands");
        let key_span = stand_in.span.clone();
        entries.push(Entry { key: "commands".into(), key_span, node: Node { value: Value::List(nodes), ..stand_in } });
    }
    rows
}

/// The base's settings in their order, and then the new ones.
fn merged_settings(mut own: Settings, base: &Model) -> Settings {
    let mut merged = Vec::new();
    for setting in base.settings() {
        let theirs = model_to_spec::setting(setting);
        let spec = match own.iter().position(|(name, _)| name == setting.name()) {
            Some(at) => own.remove(at).1.0.map(|ours| overlaid(ours, theirs)),
            None => Some(theirs),
        };
        merged.push((setting.name().into(), Recover(spec)));
    }
    merged.extend(own);
    merged
}

fn overlaid(mut ours: SettingSpec, mut theirs: SettingSpec) -> SettingSpec {
    let has_own_values = ours.range.is_some() || ours.choices.is_some() || ours.switch.is_some() || ours.text.is_some();
    if !has_own_values {
        (ours.range, ours.choices, ours.switch, ours.text) = (theirs.range, theirs.choices, theirs.switch, theirs.text);
        // An `add-choices` that is not taken here is reported with the setting's other mistakes.
        if let Some(choices) = &mut ours.choices
            && let Some(added) = ours.add_choices.take()
        {
            merge(choices, added);
            // The base's inputs stay, so their PJLink numbers do too.
            merge(theirs.pjlink.get_or_insert_default(), ours.pjlink.take().unwrap_or_default());
        }
    }
    let is_still_a_choice = |name: &str| ours.choices.as_ref().is_some_and(|choices| lists(choices, name));
    theirs.pjlink.iter_mut().for_each(|numbers| numbers.0.retain(|(input, _)| is_still_a_choice(input)));
    let keeps_width = ours.range.is_some() && ours.width.is_none();
    SettingSpec {
        step: ours.step.or(theirs.step.filter(|_| !has_own_values)),
        width: ours.width.or(theirs.width.filter(|_| keeps_width)),
        min_width: ours.min_width.or(theirs.min_width.filter(|_| keeps_width)),
        write_width: ours.write_width.or(theirs.write_width.filter(|_| keeps_width)),
        initial: ours.initial.or(theirs.initial.filter(|value| !has_own_values || is_still_a_choice(value))),
        unit: ours.unit.or(theirs.unit),
        pjlink: ours.pjlink.or(theirs.pjlink),
        prefix: ours.prefix.or(theirs.prefix),
        group: ours.group.or(theirs.group),
        doc: ours.doc.or(theirs.doc),
        differs: ours.differs.or(theirs.differs),
        ..ours
    }
}
