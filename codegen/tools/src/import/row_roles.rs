//! What each row does: as on a model that has the same code and description, or else by its words.

use super::words::{kebab, legal, same_label};
use super::{comment, printed::Printed};
use projector_codegen::check::crc;
use projector_codegen::check::identifiers::Scope;
use projector_codegen::meaning::Meaning;
use projector_table::vocabulary::{OFF, ON, POWER, SOURCE};
use projector_table::{Action, Command, Kind, Model, PASSWORD_LEN, Parts, Quirk, Role, names};
use std::cmp::Reverse;

const INPUT_WORDS: &[&str] =
    &["hdmi", "dvi", "vga", "bnc", "rca", "ypbpr", "ycbcr", "component", "composite", "displayport", "scart"];

pub(super) struct Row<'a> {
    pub printed: &'a Printed,
    pub name: String,
    pub meaning: Meaning,
    pub review: Option<String>,
}

fn twin<'m>(row: &Printed, model: &'m Model) -> Option<&'m Command> {
    let says_the_same = |command: &&Command| row.description.is_empty() || same_label(&row.description, command);
    model.command_by_code(row.code).filter(|command| !command.is_assumed()).filter(says_the_same)
}

/// The models, likest first: any that the text names, then by the rows in common.
pub(super) fn by_likeness<'m>(rows: &[Printed], text: &str, all: &[&'m Model]) -> Vec<&'m Model> {
    let text = text.to_lowercase();
    let mut models: Vec<_> = all.iter().copied().filter(|model| !model.stands_in()).collect();
    models.sort_by_cached_key(|model| {
        let named = text.split(|c: char| !c.is_alphanumeric()).any(|word| word == model.id());
        let shared = rows.iter().filter(|row| twin(row, model).is_some()).count();
        let builds_on_another = model.parts().base.is_some();
        (Reverse(named), Reverse(shared), builds_on_another, model.has(Quirk::BareStatus), model.commands().len())
    });
    models
}

pub(super) fn assign<'a>(printed: &'a [Printed], kin: &[&Model]) -> Vec<Row<'a>> {
    let mut rows: Vec<_> = printed.iter().map(|row| assign_one(row, kin)).collect();
    let meanings: Vec<_> = rows.iter().map(|row| row.meaning.clone()).collect();
    let has = |setting: &str, value: &str| meanings.contains(&Meaning::Sets(setting.into(), value.into()));
    let is_switch = |name: &str| kin.iter().filter_map(|model| model.setting(name)).any(|it| it.kind() == Kind::Switch);
    for row in &mut rows {
        let says_on = kebab(&row.printed.description).split('-').any(|word| word == ON);
        // With no code for off, the code for on is the remote's key, which toggles.
        (row.name, row.meaning) = match &row.meaning {
            Meaning::Sets(name, value) if value == ON && !has(name, OFF) && name != POWER && !says_on => {
                row.review = Some("there is no code for off, so it is assumed to toggle".into());
                (name.clone(), Meaning::Cycles(name.clone()))
            }
            Meaning::Cycles(name) if has(name, OFF) && !has(name, ON) && row.name == *name && is_switch(name) => {
                (format!("{name}-{ON}"), Meaning::Sets(name.clone(), ON.into()))
            }
            _ => continue,
        };
    }
    rows
}

fn assign_one<'a>(printed: &'a Printed, kin: &[&Model]) -> Row<'a> {
    // A CRC that verifies with a value settles the length, if a size agrees: some were computed with the wrong sizes.
    let sized = |len: &usize| match (printed.payload_size, printed.message_size) {
        (None, None) => kin.iter().all(|model| twin(printed, model).is_none()),
        (payload, message) => payload == Some(5 + *len as u16) || message == Some(1 + *len as u16),
    };
    let proven = crc::value_len_of(printed.code, printed.crc).filter(|len| *len > 0).filter(sized);
    let possible = |(_, command): &(&Model, &Command)| proven.is_none_or(|len| len == command.value_len());
    let twins: Vec<_> = kin.iter().filter_map(|model| Some((*model, twin(printed, model)?))).filter(possible).collect();
    // Whether a key's setting exists here is settled later, so the fuller role is taken.
    let fuller =
        twins.iter().find(|(_, command)| command.parts().role != Role::Key && command.name() == twins[0].1.name());
    if let Some((model, command)) = fuller.or(twins.first()) {
        let review = printed.description.is_empty().then(|| format!("named by its code, as on the {}", model.name()));
        return Row { printed, name: command.name().to_string(), meaning: Meaning::of(model, command), review };
    }
    let commands = kin.iter().flat_map(|model| model.commands().iter().map(move |command| (*model, command)));
    let (name, meaning, mut review) = match commands.filter(possible).find(|(_, c)| same_label(&printed.description, c))
    {
        Some((model, command)) => {
            let review = format!("taken from the {}, which has it at {:#04x}", model.name(), command.code());
            (command.name().to_string(), Meaning::of(model, command), review)
        }
        None => {
            let (name, meaning) = guess(printed, proven, kin);
            (name, meaning, "the name and the role are guessed from the description".into())
        }
    };
    if let Some((model, other)) = kin.iter().find_map(|model| Some((model, model.command_by_code(printed.code)?))) {
        review += &format!("; this code is {} on the {}", other.name(), model.name());
    }
    Row { printed, name, meaning, review: Some(review) }
}

fn guess(printed: &Printed, proven: Option<usize>, kin: &[&Model]) -> (String, Meaning) {
    let whole = kebab(&printed.description);
    let words: Vec<_> = whole.split('-').filter(|word| !word.is_empty()).collect();
    let says = |any: &[&str]| words.iter().any(|word| any.contains(word));
    let without =
        |dropped: &[&str]| words.iter().filter(|word| !dropped.contains(word)).copied().collect::<Vec<_>>().join("-");
    let setting = |dropped: &[&str]| {
        let name = legal(Scope::Setting, &without(dropped), "setting");
        let known = kin.iter().flat_map(|model| model.settings().iter()).find(|known| names::same(known.name(), &name));
        known.map_or(name, |known| known.name().to_string())
    };
    const READING: &[&str] = &["read", "get", "state", "status", "current", "query"];
    let has_values = comment::range(&printed.remarks).is_some() || !comment::choices(&printed.remarks).is_empty();
    let sized = printed.payload_size == Some(6) || (printed.message_size == Some(2) && has_values);
    let len = proven.unwrap_or(usize::from(says(&["write"]) || (sized && !says(READING))));
    let meaning = match words.as_slice() {
        _ if len == PASSWORD_LEN => Meaning::Does(Action::CheckPassword),
        _ if len > PASSWORD_LEN => Meaning::Does(Action::ChangePassword),
        _ if len > 0 => Meaning::Writes(setting(&["write", "set"]), len),
        _ if says(&["reset"]) && says(&["factory", "all", "default", "defaults"]) => {
            Meaning::Does(Action::FactoryReset)
        }
        _ if says(&["reset"]) => Meaning::Does(Action::Irreversible),
        _ if says(READING) || says(&["hours"]) || has_values => Meaning::Reads(setting(READING)),
        [_, .., ON, OFF] => Meaning::Cycles(setting(&[ON, OFF])),
        [_, .., last @ (ON | OFF)] => Meaning::Sets(setting(&[ON, OFF]), (*last).into()),
        [SOURCE, _, ..] => Meaning::Sets(SOURCE.into(), legal(Scope::Choice, &without(&[SOURCE]), "input")),
        _ if says(INPUT_WORDS) => Meaning::Sets(SOURCE.into(), legal(Scope::Choice, &without(&[SOURCE]), "input")),
        _ => Meaning::Key,
    };
    let name = match &meaning {
        Meaning::Reads(setting) => format!("{setting}-read"),
        Meaning::Writes(setting, _) => format!("{setting}-write"),
        Meaning::Sets(setting, value) => format!("{setting}-{value}"),
        Meaning::Cycles(setting) => setting.clone(),
        _ if whole.is_empty() => format!("code-{:02x}", printed.code),
        _ => whole,
    };
    (legal(Scope::Command, &name, "key"), meaning)
}
