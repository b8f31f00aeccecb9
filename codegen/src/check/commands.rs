//! The `commands` section, and its ties to the settings.

use super::identifiers::{Names, Scope};
use super::{crc, place::at, settings::Settings, siblings::gives_reason, wording};
use crate::finding::{Report, Severity};
use crate::schema::{Errata, Row};
use crate::yaml::{Entries, Recover, Step::Index, Step::Key};
use projector_table::text::tidy;
use projector_table::{
    Choice, Command, CommandParts, Erratum, ErratumParts, Kind, PASSWORD_LEN, Parts, Role, Setting, SettingParts,
    frame::table_crc, names,
};
use std::collections::{BTreeMap, HashMap};

/// Twice as many as there are codes, so that duplicates are still reported as such.
const MAX_ROWS: usize = 512;

pub(super) fn build(report: &mut Report, rows: Vec<Recover<Row>>, settings: &mut Settings) -> Option<Vec<Command>> {
    if rows.is_empty() || rows.len() > MAX_ROWS {
        let message = format!("{} commands are outside the limit of 1 to 256", rows.len());
        report.error("limit", &[Key("commands")], message, "list each row of the table once");
        return None;
    }
    let mut rows: Vec<_> = rows.into_iter().enumerate().filter_map(|(index, row)| Some((index, row.0?))).collect();
    // Of two rows that clash, the one that comes second here gets the error.
    rows.sort_by_cached_key(|(_, row)| (is_code_in_doubt(row), !is_named_for_its_role(row), !has_own_crc(row)));
    let mut table = Table { taken: Names::new(Scope::Command), codes: HashMap::new(), settings };
    let mut commands = BTreeMap::new();
    for (index, row) in rows {
        let (before, likely_cause) = (report.count(), is_code_in_doubt(&row).then_some("crc"));
        commands.extend(table.add(report, index, row).map(|command| (index, command)));
        report.keep_one_error(before, likely_cause);
    }
    report.row = None;
    Some(commands.into_values().collect())
}

fn has_own_crc(row: &Row) -> bool {
    let listed = row.crc.as_ref().and_then(|crc| crc.0);
    row.code.0.zip(listed).is_some_and(|(code, listed)| crc::value_len_of(code, listed).is_some())
}

fn is_code_in_doubt(row: &Row) -> bool {
    !has_own_crc(row) && row.errata.as_ref().is_none_or(|errata| errata.crc.is_none())
}

fn is_named_for_its_role(row: &Row) -> bool {
    let name = row.name.as_ref().and_then(|name| name.0.as_deref()).unwrap_or_default();
    let set = row.sets.iter().flat_map(|sets| &sets.0).flat_map(|(setting, value)| [setting, value]);
    let mut subjects = [&row.reads, &row.writes, &row.cycles].into_iter().flatten().chain(set);
    subjects.all(|subject| wording::is_named_for(name, subject))
}

/// What the rows so far have taken.
struct Table<'a> {
    taken: Names,
    codes: HashMap<u8, usize>,
    settings: &'a mut Settings,
}

impl Table<'_> {
    fn add(&mut self, report: &mut Report, index: usize, row: Row) -> Option<Command> {
        let given_name = row.name.as_ref().and_then(|name| name.0.clone());
        let name = given_name.clone().unwrap_or_default();
        report.row = row.code.0.map(|code| (name.clone(), code));
        if let Some(code) = row.code.0
            && let first = *self.codes.entry(code).or_insert(index)
            && first != index
        {
            let message =
                format!("duplicate code {code:#04x}, also used on line {}", report.line_of(&at(first, "code")));
            report.error("duplicate", &at(index, "code"), message, "correct the code, or remove one row");
        }
        if given_name.is_some() {
            self.taken.add(report, &name, &at(index, "name"));
        } else if row.name.is_none() {
            let help = "add it; only a row without a role, whose code the model in `extends` has, needs none";
            report.error("missing-key", &at(index, "name"), "`name` is missing".into(), help);
        }
        let role = Linker { report, settings: self.settings, index }.role(&row);
        let value_len = match role {
            Some(Role::Writes(setting)) => self.settings.sound[setting].parts().write_width,
            Some(role) => role.passwords() * PASSWORD_LEN,
            // Which CRC is right depends on the width of a setting that is in doubt.
            None => row.writes.is_none().then_some(0)?,
        };
        let code = row.code.0?;
        let listed_crc = match &row.crc {
            Some(printed) => printed.0?,
            None => table_crc(code, value_len),
        };
        let command = CommandParts {
            name: name.into(),
            label: tidy(&row.label.unwrap_or_default()).into(),
            code,
            listed_crc,
            value_len,
            role: role.unwrap_or(Role::Key),
            errata: errata(report, index, row.errata.unwrap_or_default()).into(),
            differs: gives_reason(row.differs.as_deref()),
            assumed: row.assumed.unwrap_or(row.crc.is_none()),
        }
        .build();
        crc::check(report, index, &command);
        Some(command)
    }
}

fn errata(report: &mut Report, index: usize, errata: Errata) -> Vec<Erratum> {
    let Errata { crc, size, value, comment, description } = errata;
    let mut kept = Vec::new();
    for (kind, note) in
        [("crc", crc), ("size", size), ("value", value), ("comment", comment), ("description", description)]
    {
        let Some(note) = note.map(|note| tidy(&note)) else { continue };
        let place = [Key("commands"), Index(index), Key("errata"), Key(kind)];
        if note.is_empty() {
            report.error("value", &place, "the erratum is empty".into(), "say what was printed, and why it is wrong");
        } else if kind != "crc" {
            report.add(Severity::Erratum, kind, report.tree.span_of(&place), note.clone(), "acknowledged".into());
        }
        kept.push(ErratumParts { kind, note: note.into() }.build());
    }
    kept
}

/// Ties one row to its setting.
struct Linker<'a> {
    report: &'a mut Report,
    settings: &'a mut Settings,
    index: usize,
}

impl Linker<'_> {
    fn fail<T>(&mut self, kind: &'static str, key: &str, message: String, help: impl Into<String>) -> Option<T> {
        self.report.error(kind, &at(self.index, key), message, help);
        None
    }

    fn role(&mut self, row: &Row) -> Option<Role> {
        const NAMED: &[Kind] = &[Kind::Choice, Kind::Switch];
        match (&row.reads, &row.writes, &row.cycles, &row.sets, &row.steps, row.does) {
            (None, None, None, None, None, None) => Some(Role::Key),
            (Some(name), None, None, None, None, None) => {
                let setting = self.find("reads", name, &[Kind::Number, Kind::Choice, Kind::Switch, Kind::Text])?;
                self.claim("reads", setting, |setting| &mut setting.read).map(|()| Role::Reads(setting))
            }
            (None, Some(name), None, None, None, None) => {
                let setting = self.find("writes", name, &[Kind::Number, Kind::Choice, Kind::Switch])?;
                self.claim("writes", setting, |setting| &mut setting.write).map(|()| Role::Writes(setting))
            }
            (None, None, Some(name), None, None, None) => {
                let setting = self.find("cycles", name, NAMED)?;
                self.claim("cycles", setting, |setting| &mut setting.cycle).map(|()| Role::Cycles(setting))
            }
            (None, None, None, Some(sets), None, None) => {
                let (name, value) = self.only("sets", sets)?;
                let setting = self.find("sets", name, NAMED)?;
                let choice = self.choice(setting, value)?;
                self.claim("sets", setting, |setting| &mut setting.choices.to_mut()[choice].parts_mut().select)?;
                Some(Role::Sets { setting, choice })
            }
            (None, None, None, None, Some(steps), None) => {
                let (name, by) = self.only("steps", steps)?;
                let setting = self.find("steps", name, &[Kind::Number])?;
                let keys = self.settings.sound[setting].parts_mut();
                match by {
                    1 => keys.step_up = keys.step_up.into_iter().chain([self.index]).min(),
                    -1 => keys.step_down = keys.step_down.into_iter().chain([self.index]).min(),
                    // A longer step could pass the value.
                    _ => {}
                }
                Some(Role::Steps { setting, by: *by })
            }
            (None, None, None, None, None, Some(action)) => Some(Role::Does(action)),
            _ => {
                let help = "keep one of reads, writes, sets, cycles, steps and does";
                self.fail("value", "name", "the row has more than one role".into(), help)
            }
        }
    }

    fn only<'e, T>(&mut self, key: &str, entries: &'e Entries<T>) -> Option<&'e (String, T)> {
        match entries.0.as_slice() {
            [only] => Some(only),
            _ => self.fail("value", key, format!("`{key}` takes exactly one setting"), "write { setting: value }"),
        }
    }

    fn find(&mut self, key: &str, name: &str, kinds: &[Kind]) -> Option<usize> {
        let Settings { sound, faulty, all_unread } = &*self.settings;
        match sound.iter().position(|setting| setting.name() == name) {
            Some(index) if kinds.contains(&sound[index].kind()) => Some(index),
            Some(index) => {
                let message = format!("`{key}` does not apply to `{name}`, which is a {}", sound[index].kind().name());
                self.fail(
                    "reference",
                    key,
                    message,
                    format!("name one of: {}", names::list(kinds.iter().map(|k| k.name()))),
                )
            }
            None if *all_unread || faulty.iter().any(|other| other == name) => None,
            None if !self.report.is_news(format!("setting {name}")) => None,
            None => {
                let help = match names::nearest(name, sound.iter().map(Setting::name)) {
                    Some(other) => format!("`settings` has {other}; correct one of the two, or declare this one too"),
                    None => "declare it under `settings`".into(),
                };
                self.fail("reference", key, format!("there is no setting `{name}`"), help)
            }
        }
    }

    fn choice(&mut self, setting: usize, value: &str) -> Option<usize> {
        let SettingParts { name, choices, .. } = self.settings.sound[setting].parts();
        if let Some(choice) = choices.iter().position(|choice| choice.name() == value) {
            return Some(choice);
        }
        if !self.report.is_news(format!("{name} {value}")) {
            return None;
        }
        let values = || choices.iter().map(Choice::name);
        let help = format!("{}Its values are: {}", names::suggestion(value, values()), names::list(values()));
        self.fail("reference", "sets", format!("`{name}` has no value `{value}`"), help)
    }

    /// Makes this row the only one that does a job for a setting.
    fn claim(
        &mut self,
        key: &str,
        setting: usize,
        job: impl Fn(&mut SettingParts) -> &mut Option<usize>,
    ) -> Option<()> {
        let Some(first) = job(self.settings.sound[setting].parts_mut()).replace(self.index) else { return Some(()) };
        let message = format!("the row on line {} already `{key}` the same", self.report.line_of(&at(first, key)));
        self.fail("duplicate", key, message, format!("correct one, or remove its `{key}` to make it a plain key"))
    }
}
