//! How many of the single slips in a table a run finds.

use super::distance::check_correction;
use super::*;
use projector_core::{Command, Kind};
use projector_table::Role;
use projector_tools::evidence::Verdict;
use std::ops::Range;

/// All that a row does which can be seen without a plain key: on the wire, or for a switch or a choice by a person.
fn visible_behaviour(model: &Model, row: &Command) -> Option<String> {
    let setting = model.setting_of(row)?;
    let read_code = setting.parts().read.map(|index| model.commands()[index].code());
    if read_code.is_none() && setting.kind() == Kind::Number {
        return None;
    }
    let shown_as = |choice: &projector_core::Choice| match read_code {
        Some(_) => format!("{:?}", choice.byte()),
        None => format!("{} {}", setting.name(), choice.name()),
    };
    let effect = match row.parts().role {
        Role::Reads(_) => format!("reads {:?} {}", setting.kind() == Kind::Text, setting.parts().width),
        Role::Sets { choice, .. } => format!("sets {}", shown_as(&setting.choices()[choice])),
        Role::Steps { by, .. } => format!("steps {by} {:?}", setting.range()),
        role => {
            let mut values: Vec<_> = setting.choices().iter().map(|it| (it.byte(), shown_as(it))).collect();
            values.sort();
            format!("{} {:?} {values:?}", matches!(role, Role::Cycles(_)), setting.range())
        }
    };
    Some(format!("{read_code:?} {effect}"))
}

fn can_show(model: &Model, mutant: &Model) -> bool {
    model.commands().iter().any(|row| {
        let theirs = mutant.command_by_code(row.code()).and_then(|row| visible_behaviour(mutant, row));
        visible_behaviour(model, row).is_some_and(|ours| Some(ours) != theirs)
    })
}

fn inconclusive_rows(model: &Model, recording: &Recording) -> Vec<u8> {
    let inconclusive = findings(model, recording).into_iter().filter(|it| it.verdict == Verdict::Inconclusive);
    inconclusive.map(|finding| finding.row.code()).collect()
}

/// A slip is found if a row differs, or if one is inconclusive that is not so on a unit without the slip. A refusal is
/// all that some slips show, and that proves nothing. `PROJECTOR_ALL_SLIPS=1` tries every slip, and not every fifth.
#[test]
fn slips_that_can_show_are_found() {
    let stride = if std::env::var_os("PROJECTOR_ALL_SLIPS").is_some() { 1 } else { 5 };
    let (mut emulated, mut visible, mut differing, mut doubted, mut left_changed) = (0, 0, 0, 0, 0);
    let mut wrong = Vec::new();
    for model in models::all() {
        let (text, slips) = slip_generator::slips_of(model);
        let usual = [false, true].map(|with_power| {
            let conduct = Conduct { scope: Scope { only: Vec::new(), with_power }, ..Conduct::default() };
            inconclusive_rows(model, &verify(model, &unit_of(model, &[], 0), conduct).1)
        });
        for slip in slips.iter().step_by(stride) {
            let Some(mutant) = mutant_of(model, &slip.applied_to(&text)) else { continue };
            emulated += 1;
            let (span, new) = &slip.edits[0];
            let line_of = |span: &Range<usize>| text[..span.end].lines().last().unwrap().trim();
            let name = format!("{}, {}: {new}, in {}", model.id(), slip.kind, line_of(span));
            let concerns_power = |span| line_of(span).contains("power") || line_of(span).contains("standby");
            let with_power = slip.edits.iter().any(|(span, _)| concerns_power(span));
            let unit = unit_of(mutant, &[], 0);
            let before = shown_state(&unit, mutant, "");
            let conduct = Conduct { scope: Scope { only: Vec::new(), with_power }, ..Conduct::default() };
            let (outcome, recording) = verify(model, &unit, conduct);

            let is_new = |code| !usual[usize::from(with_power)].contains(code);
            if !can_show(model, mutant) {
            } else if !differences(model, &recording).is_empty() {
                (visible, differing) = (visible + 1, differing + 1);
            } else if inconclusive_rows(model, &recording).iter().any(is_new) {
                (visible, doubted) = (visible + 1, doubted + 1);
            } else {
                visible += 1;
                println!("missed: {name}");
            }
            if !with_power {
                let after = shown_state(&unit, mutant, "");
                left_changed += usize::from(before != after);
                let verdict = random_units::check_state(model, mutant, &[], (&outcome, &recording), [&before, &after]);
                wrong.extend(verdict.err().map(|why| format!("{name}: {why}")));
            }
            if outcome.stop.is_none() {
                wrong
                    .extend(check_correction(model, mutant, &[], &recording).err().map(|why| format!("{name}: {why}")));
            }
        }
    }
    println!("{emulated} slips can be emulated and {visible} can show: {differing} differ, {doubted} are inconclusive");
    println!("{left_changed} runs could not put a setting back");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(visible * stride > 500 && (differing + doubted) * 100 >= visible * 95);
}
