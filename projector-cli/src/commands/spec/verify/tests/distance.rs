//! How far a spec is from a unit, as the facts of one that the other lacks.

use super::*;
use projector_core::Kind;
use projector_table::Role;
use std::collections::BTreeSet;

/// A row's code and one thing that is true of the row.
type Fact = (u8, String);

pub fn role_of(model: &Model, code: u8) -> Option<String> {
    let row = model.command_by_code(code)?;
    let setting = model.setting_of(row).map_or("", Setting::name);
    Some(match row.parts().role {
        Role::Sets { .. } | Role::Steps { .. } => model.effect_text(row),
        _ => format!("{} {setting}", row.kind()),
    })
}

/// The values count only for a row whose role is the unit's. A placeholder for a byte that the unit has claims nothing.
fn facts(model: &Model, unit: &Model) -> BTreeSet<Fact> {
    let mut facts = BTreeSet::new();
    for row in model.commands() {
        let role = role_of(model, row.code());
        facts.extend(role.clone().map(|role| (row.code(), role)));
        let carried = model.read_by(row).or(model.written_by(row)).filter(|_| role == role_of(unit, row.code()));
        let Some((setting, true_setting)) = carried.and_then(|it| Some((it, unit.setting(it.name())?))) else {
            continue;
        };
        let parts = setting.parts();
        let width = if model.read_by(row).is_some() { parts.width } else { parts.write_width };
        if setting.kind() == Kind::Number {
            let values = [format!("from {}", parts.min), format!("to {}", parts.max), format!("{width} wide")];
            facts.extend(values.map(|fact| (row.code(), fact)));
        }
        for choice in setting.choices() {
            let is_true_byte =
                true_setting.choices().iter().any(|it| it.byte() == choice.byte() || it.byte().is_none());
            // The emulator makes up the byte of a value for which its table has none.
            let is_made_up = true_setting.choices().iter().any(|it| it.name() == choice.name() && it.byte().is_none());
            if let Some(byte) =
                choice.byte().filter(|_| !is_made_up).filter(|_| !(choice.name().starts_with("value-") && is_true_byte))
            {
                facts.insert((row.code(), format!("{} is {byte}", choice.name())));
            }
        }
    }
    facts
}

/// The written spec loses no true fact of the tried one, and gains no false one. The one exception is the write of a
/// setting whose read the unit does not know, which goes with that read.
pub fn check_correction(tried: &Model, unit: &Model, faults: &[Fault], recording: &Recording) -> Result<(), String> {
    let (yaml, written) = corrected(tried, recording)?;
    let is_missing = |code: u8| faults.contains(&Fault::Missing(code)) || unit.command_by_code(code).is_none();
    let mut truth = facts(unit, unit);
    truth.retain(|(code, _)| !is_missing(*code));
    let (before, after) = (facts(tried, unit), facts(&written, unit));
    let is_excused = |(code, fact): &&Fact| {
        let Some(setting) = tried.command_by_code(*code).and_then(|row| tried.setting_of(row)) else { return false };
        let code_of = |index: Option<usize>| Some(tried.commands()[index?].code());
        let (read, write) = (code_of(setting.parts().read), code_of(setting.parts().write));
        let is_clamped = write.is_some_and(|write| faults.contains(&Fault::Clamp(write)));
        (is_clamped && fact.starts_with("to ")) || (write == Some(*code) && read.is_some_and(is_missing))
    };
    let lost = before.difference(&after).filter(|fact| truth.contains(fact));
    let invented = after.difference(&before).filter(|fact| !truth.contains(fact));
    let harm: Vec<_> = lost.chain(invented).filter(|fact| !is_excused(fact)).collect();
    if harm.is_empty() { Ok(()) } else { Err(format!("the written spec is wrong in {harm:x?}:\n{yaml}")) }
}
