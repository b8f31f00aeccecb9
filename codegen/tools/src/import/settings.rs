//! The settings that the rows refer to: their values from the comments, and the rest from the other models.

use super::row_roles::Row;
use super::words::{Taken, quoted};
use super::{choices, comment};
use projector_codegen::check::settings::{blank, limits};
use projector_codegen::meaning::Meaning;
use projector_table::vocabulary::{OFF, ON, POWER, POWER_STATES, SOURCE, STANDBY};
use projector_table::{Choice, Kind, Model, Parts, Role, Setting, SettingParts, names};

const AS_ON_OTHER_MODELS: &str = "the values of every other model";

pub(super) struct Draft {
    pub setting: SettingParts,
    pub reviews: Vec<String>,
    /// Where its values come from, if that leaves nothing to review.
    pub remark: Option<&'static str>,
}

/// Also mends the rows, so that each one's role fits its setting and no two share a name or a role.
pub(super) fn derive(rows: &mut [Row], kin: &[&Model]) -> Vec<Draft> {
    separate(rows);
    let mut names: Vec<String> = Vec::new();
    for name in rows.iter().filter_map(|row| row.meaning.setting()) {
        names.extend((!names.iter().any(|known| known == name)).then(|| name.to_owned()));
    }
    // `status` prints in this order, so it follows the likest model.
    let place =
        |name: &String| kin.iter().find_map(|model| model.settings().iter().position(|known| known.name() == *name));
    names.sort_by_cached_key(|name| place(name).unwrap_or(usize::MAX));
    let mut drafts = Vec::new();
    for name in names {
        let bases: Vec<_> = kin.iter().filter_map(|model| model.setting(&name)).collect();
        let mut own: Vec<_> = rows.iter_mut().filter(|row| row.meaning.setting() == Some(&name)).collect();
        let likest = kin.first().copied();
        let mut draft = Draft::new(&name, &own, &bases, likest.is_some_and(|model| model.setting(&name).is_some()));
        for row in &mut own {
            draft.fit(row, &bases, likest);
        }
        if name == SOURCE {
            draft.number_inputs(&own, &bases);
        }
        drafts.extend(own.iter().any(|row| row.meaning != Meaning::Key).then_some(draft));
    }
    let mut taken = Taken::default();
    for row in rows {
        row.name = taken.claim(&row.name, row.printed.code);
    }
    drafts
}

/// Gives a second read or write a setting of its own, and makes any other repeated role a plain key.
fn separate(rows: &mut [Row]) {
    let (mut taken, mut spelt) = (Taken::default(), Vec::<(String, String)>::new());
    for at in 0..rows.len() {
        let (earlier, [row, ..]) = rows.split_at_mut(at) else { continue };
        let (Meaning::Reads(name)
        | Meaning::Writes(name, _)
        | Meaning::Sets(name, _)
        | Meaning::Cycles(name)
        | Meaning::Steps(name, _)) = &mut row.meaning
        else {
            continue;
        };
        match spelt.iter().find(|(typed, _)| names::same(typed, name)) {
            Some((_, known)) => name.clone_from(known),
            None => {
                spelt.push((name.clone(), taken.claim(name, row.printed.code)));
                name.clone_from(&spelt[spelt.len() - 1].1);
            }
        }
        let repeats = |other: &&Row| match (&other.meaning, &row.meaning) {
            (Meaning::Writes(theirs, _), Meaning::Writes(ours, _)) => theirs == ours,
            (theirs, ours) => theirs == ours && !matches!(ours, Meaning::Steps(..)),
        };
        let first = earlier.iter().find(repeats).map(|first| first.printed.code);
        let writes_power = matches!(&row.meaning, Meaning::Writes(name, _) if name == POWER);
        if first.is_some() || writes_power {
            row.review =
                Some(first.map_or("power cannot be written".into(), |code| format!("it reads like {code:#04x}")));
            match &mut row.meaning {
                Meaning::Reads(name) | Meaning::Writes(name, _) => *name = taken.claim(name, row.printed.code),
                meaning => *meaning = Meaning::Key,
            }
        }
    }
}

/// The choices in a comment, up to where the bytes stop rising: there another row's comment has slipped in.
fn listed(row: &Row, reviews: &mut Vec<String>) -> Vec<(u8, String)> {
    let mut printed = comment::choices(&row.printed.remarks);
    if let Some(repeat) = (1..printed.len()).find(|at| printed[..*at].iter().any(|(byte, _)| *byte == printed[*at].0)) {
        reviews.push(format!("the comment of {:#04x} repeats a byte, and is cut there", row.printed.code));
        printed.truncate(repeat);
    }
    printed
}

fn comment_of<'a>(row: &'a Row) -> &'a str {
    row.printed.remarks.trim_matches([' ', comment::CELL_END])
}

/// The range of a number, and the bytes and names of the choices.
type Values = (Option<(i32, i32)>, Vec<(Option<u8>, String)>);

fn values(setting: &SettingParts) -> Values {
    let mut choices: Vec<_> = setting.choices.iter().map(|choice| (choice.byte(), choice.name().to_owned())).collect();
    choices.sort();
    ((setting.kind == Kind::Number).then_some((setting.min, setting.max)), choices)
}

/// Whether several models read or write the setting, and all with the same values.
fn do_models_agree(bases: &[&Setting]) -> bool {
    let carried = bases.iter().filter(|base| base.is_readable() || base.parts().write.is_some());
    let all: Vec<_> = carried.map(|base| values(base.parts())).collect();
    all.len() > 1 && all.iter().all(|values| *values == all[0])
}

/// Quotes a comment in which no values were found, since a person may find some.
fn why_no_values(carriers: &[&Row]) -> String {
    for row in carriers {
        let remarks = comment_of(row);
        if !remarks.is_empty() {
            return format!("no values could be read from the comment {}", quoted(remarks));
        }
    }
    "the table gives no values".into()
}

impl Draft {
    fn new(name: &str, rows: &[&mut Row], bases: &[&Setting], is_on_likest: bool) -> Self {
        let write = rows.iter().find(|row| matches!(row.meaning, Meaning::Writes(..)));
        let read = rows.iter().find(|row| matches!(row.meaning, Meaning::Reads(_)));
        let travels = |base: &&&Setting| base.is_readable() || base.parts().write.is_some();
        let base = bases.iter().find(|base| name == POWER || travels(base)).or(bases.first());
        let setting =
            base.map_or_else(|| blank(name), |base| SettingParts { name: blank(name).name, ..base.parts().clone() });
        let mut draft = Self { setting, reviews: Vec::new(), remark: None };
        // The indices only mark that there is such a row.
        (draft.setting.write, draft.setting.read) = (write.map(|_| 0), read.map(|_| 0));
        draft.setting.choices.to_mut().iter_mut().for_each(|choice| choice.parts_mut().pjlink = None);
        let carriers: Vec<&Row> = write.into_iter().chain(read).map(|row| &**row).collect();
        match carriers.as_slice() {
            [] if is_on_likest && draft.setting.kind == Kind::Number => {
                draft.reviews.push("no row reads or writes it; the range is another model's".into())
            }
            [] if name != POWER => draft.without_bytes(rows),
            _ if name == POWER => draft.power(&carriers, bases),
            _ => draft.with_bytes(&carriers, bases, base.is_some_and(|base| travels(&base))),
        }
        let SettingParts { kind, choices, initial, .. } = &draft.setting;
        let valid = match kind {
            Kind::Number => initial.parse().is_ok_and(|number| draft.setting.clone().build().allows(number)),
            Kind::Text => true,
            _ => choices.iter().any(|choice| choice.name() == *initial),
        };
        if !valid {
            draft.setting.initial = "".into();
        }
        draft
    }

    fn choose(&mut self, kind: Kind, choices: Vec<Choice>) {
        (self.setting.kind, self.setting.choices) = (kind, choices.into());
        self.setting.step = 1;
        (self.setting.width, self.setting.min_width, self.setting.write_width) = (1, 1, 1);
    }

    /// Neither read nor written: its values are those that a command selects, or on and off.
    fn without_bytes(&mut self, rows: &[&mut Row]) {
        let selected: Vec<_> = rows.iter().filter_map(|row| selection(row)).collect();
        let two_way = self.setting.kind == Kind::Switch || self.setting.choices.is_empty();
        if two_way && self.setting.kind != Kind::Number && selected.iter().all(|value| [ON, OFF].contains(value)) {
            self.choose(Kind::Switch, vec![choices::choice(OFF, None), choices::choice(ON, None)])
        } else {
            let mut taken = Taken::default();
            let distinct = selected.iter().filter(|value| taken.claim(value, 0) == **value);
            self.choose(Kind::Choice, distinct.map(|value| choices::choice(value, None)).collect());
        }
    }

    /// The client depends on the states, so the table's are taken only if they are whole.
    fn power(&mut self, carriers: &[&Row], bases: &[&Setting]) {
        let printed = carriers.first().map(|row| listed(row, &mut self.reviews)).unwrap_or_default();
        let states = choices::named(&printed, &choices::known(bases));
        let has = |state: &str| states.iter().any(|choice| choice.name() == state);
        let bare = self.setting.choices.iter().any(|state| state.byte().is_none());
        if !bare && has(ON) && has(STANDBY) && states.iter().all(|state| POWER_STATES.contains(&state.name())) {
            self.choose(Kind::Choice, states);
        } else if self.setting.choices.is_empty() {
            let usual = POWER_STATES.iter().zip(1..).map(|(state, byte)| choices::choice(state, Some(byte)));
            self.choose(Kind::Choice, usual.collect());
            self.reviews.push("the states are the usual ones".into());
        } else {
            self.remark = Some("the states are those of the model named at the top");
        }
    }

    fn with_bytes(&mut self, carriers: &[&Row], bases: &[&Setting], has_base: bool) {
        let lists: Vec<_> =
            carriers.iter().map(|row| listed(row, &mut self.reviews)).filter(|list| !list.is_empty()).collect();
        let ranges: Vec<_> = carriers.iter().flat_map(|row| comment::ranges(&row.printed.remarks)).collect();
        let width = carriers.iter().map(|row| row.meaning.value_len()).find(|width| *width > 0);
        let before = self.setting.clone();
        let is = |kind| has_base && before.kind == kind;
        let numeric = width == Some(2) || (is(Kind::Number) && (!ranges.is_empty() || lists.is_empty()));
        match (lists.first().filter(|_| !numeric), ranges.last()) {
            _ if is(Kind::Text) && width.is_none() => {
                self.remark = Some("a longer or a shorter text is read all the same")
            }
            (Some(printed), _) => {
                self.listed_choices(printed, bases, is(Kind::Switch));
                let bytes =
                    |list: &Vec<(u8, String)>| list.iter().map(|(byte, _)| i32::from(*byte)).collect::<Vec<_>>();
                let outside =
                    |(least, most): &(i32, i32)| bytes(printed).iter().any(|byte| byte < least || byte > most);
                if lists.iter().any(|other| bytes(other) != bytes(printed)) || ranges.iter().any(outside) {
                    self.reviews.push("the table's cells disagree; the first list is used".into());
                }
            }
            (None, Some(range)) if !is(Kind::Switch) || numeric || *range != (0, 1) => {
                self.number(*range, width);
                if let Some(step) = carriers.iter().find_map(|row| comment::step(&row.printed.remarks)) {
                    self.step(step);
                }
                if ranges.iter().any(|other| other != range) {
                    self.reviews.push("the table's cells disagree; the last range is used".into());
                }
            }
            _ if has_base && width.is_none_or(|width| width == before.write_width && !is(Kind::Text)) => {
                let is_routine = width.is_none() || carriers.iter().all(|row| comment_of(row).is_empty());
                if is_routine && do_models_agree(bases) {
                    self.remark = Some(AS_ON_OTHER_MODELS);
                } else {
                    self.reviews.push(format!("{}; these are another model's", why_no_values(carriers)));
                }
            }
            _ => {
                let wide = width.unwrap_or(if before.name.ends_with("hours") { 2 } else { 1 });
                self.number(limits(wide, false), Some(wide));
                self.reviews.push(format!("{}; the range and the width are guesses", why_no_values(carriers)));
            }
        }
        if self.reviews.is_empty() && bases.iter().all(|base| values(base.parts()) != values(&self.setting)) {
            self.reviews.push("read from the comment; no other model has just these values".into());
        }
    }

    fn listed_choices(&mut self, printed: &[(u8, String)], bases: &[&Setting], was_switch: bool) {
        let same_bytes =
            self.setting.choices.iter().map(|choice| choice.byte()).eq(printed.iter().map(|(byte, _)| Some(*byte)));
        match choices::as_switch(printed) {
            Some(switch) => self.choose(Kind::Switch, switch),
            None if was_switch && same_bytes && do_models_agree(bases) => self.remark = Some(AS_ON_OTHER_MODELS),
            None if was_switch && same_bytes => {
                self.reviews.push("which byte is on is taken from another model".into())
            }
            None => self.choose(Kind::Choice, choices::named(printed, &choices::known(bases))),
        }
    }

    fn number(&mut self, (least, most): (i32, i32), written: Option<usize>) {
        let fits_byte = if least < 0 { least >= -128 && most <= 127 } else { most <= 255 };
        let inherited = if self.setting.kind == Kind::Number { self.setting.width } else { 1 };
        let width = written.unwrap_or(if fits_byte { inherited } else { 2 });
        let (floor, ceiling) = limits(width, least < 0);
        let (min, max) = (least.clamp(floor, ceiling), most.clamp(floor, ceiling));
        if (min, max) != (least, most) {
            self.reviews.push(format!("the printed range, {least} to {most}, does not fit"));
        }
        let min_width = if width == inherited { self.setting.min_width.min(width) } else { width };
        self.choose(Kind::Number, Vec::new());
        (self.setting.min, self.setting.max, self.setting.width, self.setting.min_width) = (min, max, width, min_width);
        self.setting.write_width = width;
    }

    fn step(&mut self, step: u16) {
        if (self.setting.max - self.setting.min) % i32::from(step) == 0 {
            self.setting.step = step;
        } else {
            self.reviews.push(format!("the printed step, {step}, does not fit the range"));
        }
    }

    /// Makes a row a plain key if this setting cannot bear its role.
    fn fit(&mut self, row: &mut Row, bases: &[&Setting], likest: Option<&Model>) {
        let setting = &mut self.setting;
        let fits = match &row.meaning {
            Meaning::Steps(..) => setting.kind == Kind::Number,
            Meaning::Cycles(_) => setting.name != POWER && !setting.choices.is_empty(),
            Meaning::Sets(_, value) if setting.name == POWER => value == ON || value == STANDBY,
            Meaning::Sets(_, value) if setting.choices.iter().any(|choice| choice.name() == *value) => true,
            Meaning::Sets(_, value) => {
                let free = |byte: &u8| setting.choices.iter().all(|choice| choice.byte() != Some(*byte));
                let byte = choices::known(bases)
                    .iter()
                    .filter(|known| known.name() == *value)
                    .find_map(|k| k.byte().filter(free));
                let distinct = setting.choices.iter().all(|choice| !names::same(choice.name(), value));
                let added = byte.filter(|_| setting.kind == Kind::Choice && distinct);
                setting.choices.to_mut().extend(added.map(|byte| choices::choice(value, Some(byte))));
                row.review = Some(match added {
                    Some(_) => format!("the read does not list {value}, so its byte is another model's"),
                    None => format!("a plain key until {value} is given a byte under {}", setting.name),
                });
                added.is_some()
            }
            _ => true,
        };
        if !fits {
            let theirs = likest.and_then(|model| model.command_by_code(row.printed.code));
            let is_usual = theirs.is_some_and(|theirs| theirs.parts().role == Role::Key);
            let note = || format!("a plain key, because the table does not give the values of {}", setting.name);
            (row.meaning, row.review) = (Meaning::Key, row.review.take().or((!is_usual).then(note)));
        }
    }

    fn number_inputs(&mut self, rows: &[&mut Row], bases: &[&Setting]) {
        let written = self.setting.write.is_some();
        let all: Vec<String> = self.setting.choices.iter().map(|choice| choice.name().to_string()).collect();
        let selected = |name: &&str| written || rows.iter().any(|row| selection(row) == Some(name));
        let selected: Vec<_> = all.iter().map(String::as_str).filter(selected).collect();
        if choices::number_inputs(self.setting.choices.to_mut(), &selected, &choices::known(bases)) {
            self.reviews.push("some PJLink numbers are guessed from the inputs' names".into());
        }
    }
}

fn selection<'a>(row: &'a Row) -> Option<&'a str> {
    if let Meaning::Sets(_, value) = &row.meaning { Some(value) } else { None }
}
