//! The verdict on a command that changes a choice or a switch.

use super::context::{Judge, may_depend_on_input, to_settle};
use crate::evidence::reading::{Answer, choice_with_value, describe, value_of_choice};
use crate::evidence::trial::{NO_INPUT, Trial};
use crate::evidence::verdict::{Fix, Outcome, confirmed, differs, inconclusive};
use projector_table::vocabulary::SOURCE;
use projector_table::{Choice, Kind, Parts, Setting, names};

const ONLY_BYTES: &str = "the bytes are right; only the menu shows which value each one is";

impl Judge<'_, '_> {
    pub(super) fn selection(&self, setting: &Setting, choice: &Choice, trials: &[&Trial]) -> Outcome {
        if trials.iter().any(|trial| trial.has_shown()) {
            return confirmed();
        }
        let Some(expected) = value_of_choice(setting, choice) else {
            return self.selection_without_byte(setting, choice, trials);
        };
        let Some(received) = trials.iter().find_map(|trial| trial.unexpected_result()) else {
            return inconclusive(to_settle("its result was not seen", setting, "again"));
        };
        let seen = self.evidence.sightings_of(setting).find(|sighting| sighting.value == received);
        let is_seen_to_work = seen.is_some_and(|sighting| sighting.choice == Some(choice));
        if setting.name() == SOURCE && !is_seen_to_work && self.may_have_left_input(trials[0], received) {
            return may_depend_on_input("the unit went to another input by itself", setting);
        }
        let difference = |fixes| differs(describe(setting, expected), describe(setting, received), fixes);
        let is_unlisted = choice_with_value(setting, received).is_none();
        match u8::try_from(received) {
            Ok(byte) if setting.is_readable() && (is_seen_to_work || (is_unlisted && seen.is_none())) => {
                difference(vec![Fix::Byte(choice.name().into(), byte)])
            }
            _ if seen.is_some() || !setting.is_readable() => {
                difference(Vec::new()).because("it was seen to select another value; correct this row by hand")
            }
            _ => difference(Vec::new()).because(to_settle(
                "taken alone, either the commands or the bytes are crossed",
                setting,
                "at a terminal, and say what the unit shows while it stays on that value",
            )),
        }
    }

    /// It shows its byte, unless another command seems to give the same.
    fn selection_without_byte(&self, setting: &Setting, choice: &Choice, trials: &[&Trial]) -> Outcome {
        let result = trials.iter().find_map(|trial| trial.result()).unwrap_or_default();
        let mut others = self.evidence.trials.iter().filter(|it| it.setting == setting && it.row != trials[0].row);
        let is_own =
            !others.any(|other| other.last_reading() == Some(result)) && choice_with_value(setting, result).is_none();
        match u8::try_from(result) {
            Ok(byte) if is_own && !self.may_have_left_input(trials[0], result) => {
                let found = confirmed().because(format!("the table has no byte for it, and the unit gives {byte:02x}"));
                Outcome { fixes: vec![Fix::Byte(choice.name().into(), byte)], ..found }
            }
            _ => may_depend_on_input(
                &format!("the table has no byte for it, and {result:02x} may be another value's"),
                setting,
            ),
        }
    }

    /// A unit that finds no signal reports no input, goes back to the one that it had at first, or searches for another.
    /// Then other commands lead to that input too.
    fn may_have_left_input(&self, trial: &Trial, received: i64) -> bool {
        let is_first_input = self.evidence.values_of(trial.setting).first() == Some(&received);
        let mut others = self.evidence.trials.iter().filter(|other| other.setting.name() == SOURCE);
        let is_shared = others.any(|other| other.row.code() != trial.row.code() && other.result() == Some(received));
        let is_no_input = trial.setting.is_readable() && received == NO_INPUT;
        is_no_input || is_first_input || is_shared
    }

    pub(super) fn choice_write(&self, setting: &Setting, trials: &[&Trial]) -> Outcome {
        let (mut expected, mut received, mut fixes, mut untaken) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for choice in setting.choices() {
            let Some(value) = value_of_choice(setting, choice) else { continue };
            let of_choice = || trials.iter().filter(move |trial| trial.asked == Some(value));
            if of_choice().any(|trial| trial.has_shown()) {
                continue;
            } else if of_choice().any(|trial| trial.answer == Answer::Rejected) {
                expected.push(describe(setting, value));
                received.push("02 (an unknown command)".into());
                fixes.push(Fix::DropChoice(choice.name().into()));
            } else if let Some(result) = of_choice().find_map(|trial| trial.unexpected_result()) {
                expected.push(describe(setting, value));
                received.push(describe(setting, result));
            } else if of_choice().any(|trial| trial.answer == Answer::Refused || trial.is_ignored()) {
                untaken.push(choice.name());
            }
        }
        if !expected.is_empty() {
            differs(expected.join(", "), received.join(", "), fixes)
        } else if !untaken.is_empty() {
            may_depend_on_input(&format!("the unit did not take {}", names::list(untaken)), setting)
        } else if !setting.is_readable() {
            confirmed()
        } else if setting.kind() != Kind::Switch {
            confirmed().because(ONLY_BYTES)
        } else if self.evidence.sightings_of(setting).any(|it| it.choice == choice_with_value(setting, it.value)) {
            confirmed()
        } else if self.evidence.sightings_of(setting).next().is_some() {
            inconclusive("the unit showed another value than its read gave")
        } else {
            inconclusive(to_settle("the bytes come back, which does not show which is on", setting, "at a terminal"))
        }
    }
}

pub(super) fn cycle(setting: &Setting, trials: &[&Trial]) -> Outcome {
    let mut missed = Vec::new();
    for choice in setting.choices().iter().filter(|choice| choice.parts().select.is_none()) {
        let value = value_of_choice(setting, choice);
        if !trials.iter().any(|trial| trial.last_reading() == value) {
            missed.push(choice.name());
        }
    }
    if !missed.is_empty() {
        may_depend_on_input(&format!("it never gave {}", names::list(missed)), setting)
    } else if setting.is_readable() {
        confirmed().because(ONLY_BYTES)
    } else {
        confirmed()
    }
}
