//! Reaches the verdict on each row from the trials in a recording.

use super::power_cycle;
use super::reading::{Answer, Reading, choice_with_value, describe, value_of_choice};
use super::recording::Recording;
use super::trial::{Evidence, Trial};
use super::verdict::{Finding, Fix, Outcome, confirmed, differs, inconclusive, not_tried};
use projector_table::frame::hex;
use projector_table::vocabulary::{POWER, SOURCE, VOLUME};
use projector_table::{Command, Kind, Model, Parts, Role, Setting, names};

/// A read has to go unanswered this often before lost replies are ruled out.
const SILENT_READS: usize = 3;
/// What a unit reports as its input while it has none.
const NO_INPUT: &str = "none";

/// The rows that are not safe to try on somebody's projector.
pub fn reason_never_to_send(row: &Command) -> Option<&'static str> {
    match row.parts().role {
        Role::Key => Some("a plain key is never sent"),
        Role::Does(_) if row.concerns_password() => Some("a password command is never sent"),
        Role::Does(_) => Some("a factory reset is never sent"),
        _ => None,
    }
}

/// The verdict on every row of the model, in the order of its table.
pub fn judge<'m>(model: &'m Model, recording: &Recording) -> Vec<Finding<'m>> {
    Judge { model, recording, evidence: Evidence::of(model, recording), silent_reads: SILENT_READS }.findings()
}

/// The same for the doctor's reads, which it sends only once.
pub fn judge_single_reads<'m>(model: &'m Model, recording: &Recording) -> Vec<Finding<'m>> {
    Judge { model, recording, evidence: Evidence::of(model, recording), silent_reads: 1 }.findings()
}

struct Judge<'m, 'r> {
    model: &'m Model,
    recording: &'r Recording,
    evidence: Evidence<'m>,
    silent_reads: usize,
}

fn is_in_table(setting: &Setting, value: i64) -> bool {
    match setting.range() {
        Some(range) => i32::try_from(value).is_ok_and(|value| range.contains(&value)),
        None => choice_with_value(setting, value).is_some(),
    }
}

fn has_moved(trial: &&Trial) -> bool {
    trial.before.is_some() && trial.last_reading().is_some_and(|value| Some(value) != trial.before)
}

fn is_ignored(trial: &&Trial) -> bool {
    trial.before.is_some() && trial.surprise() == trial.before
}

impl<'m> Judge<'m, '_> {
    fn findings(&self) -> Vec<Finding<'m>> {
        let finding = |row| {
            let (verdict, fixes) = self.row(row);
            Finding { row, verdict, fixes }
        };
        self.model.commands().iter().map(finding).collect()
    }

    fn row(&self, row: &Command) -> Outcome {
        let Some(setting) = self.model.setting_of(row) else {
            return not_tried(reason_never_to_send(row).unwrap_or_default());
        };
        let trials = self.evidence.trials_of(row);
        match row.parts().role {
            Role::Reads(_) if setting.name() == POWER => {
                power_cycle::judge_read(self.model, self.recording).unwrap_or_else(|| self.read(setting))
            }
            Role::Reads(_) => self.read(setting),
            _ if setting.name() == POWER => power_cycle::judge_command(self.model, self.recording, row),
            _ if trials.is_empty() => not_tried(&self.reason_not_tried(setting)),
            _ if trials.iter().all(|trial| matches!(trial.answer, Answer::Rejected | Answer::Silent))
                && trials.iter().any(|trial| trial.answer == Answer::Rejected) =>
            {
                differs("00", "02 (an unknown command)", vec![Fix::DropRow])
            }
            _ if trials.iter().any(|trial| trial.other_change.is_some_and(|other| other.name() == POWER)) => {
                differs(format!("a change of {}", setting.name()), "a change of power", vec![Fix::DropRow])
            }
            _ if let Some(other) = trials.iter().copied().filter(is_ignored).find_map(|trial| trial.other_change) => {
                differs(
                    format!("a change of {}", setting.name()),
                    format!("a change of {}", other.name()),
                    vec![Fix::DropRow],
                )
            }
            _ if trials.iter().all(|trial| trial.answer == Answer::Silent && !trial.has_shown()) => {
                inconclusive("no reply came")
            }
            _ if trials
                .iter()
                .all(|trial| matches!(trial.answer, Answer::Refused | Answer::Silent) && !trial.has_shown()) =>
            {
                inconclusive("the unit refused it; it may not apply to this input")
            }
            _ if trials.iter().all(|trial| trial.answer != Answer::Refused && trial.last_reading().is_none()) => {
                inconclusive("the setting could not be read back")
            }
            Role::Sets { choice, .. } => self.selection(setting, setting.choices()[choice].name(), &trials),
            Role::Writes(_)
                if setting.kind() != Kind::Number && trials.iter().any(|it| it.answer == Answer::Refused) =>
            {
                choice_write(setting, &trials)
            }
            Role::Writes(_) if !trials.iter().any(has_moved) && !trials.iter().any(|trial| trial.has_shown()) => {
                inconclusive("the unit took it, and nothing changed; it may not apply to this input")
            }
            Role::Writes(_) if setting.kind() == Kind::Number => self.number_write(setting, &trials),
            Role::Writes(_) => choice_write(setting, &trials),
            Role::Steps { by, .. } => self.step(setting, by, &trials),
            _ => self.cycle(setting, &trials),
        }
    }

    fn reason_not_tried(&self, setting: &Setting) -> String {
        let name = setting.name();
        match self.evidence.values_of(self.model, setting).first() {
            _ if !setting.is_readable() => format!("the model cannot report {name}, and nobody said what it showed"),
            None => format!(
                "{name} could not be read, and so could not have been put back; if its read differs, run this again with the corrected spec"
            ),
            Some(first) if !self.can_be_set_to(setting, *first) => {
                format!(
                    "{name} was {}, which could not have been put back; give it another value and run this again",
                    describe(setting, *first)
                )
            }
            Some(_) if name == VOLUME => "the unit was not seen to be muted, or the run ended first".into(),
            Some(_) => "the run ended first".into(),
        }
    }

    fn can_be_set_to(&self, setting: &Setting, value: i64) -> bool {
        let is_settable = setting.settable().any(|choice| value_of_choice(setting, choice) == Some(value));
        if setting.kind() == Kind::Number { is_in_table(setting, value) } else { is_settable }
    }

    fn read(&self, setting: &Setting) -> Outcome {
        let readings = self.evidence.readings_of(self.model, setting);
        let values = self.evidence.values_of(self.model, setting);
        let count = |answer| readings.iter().filter(|reading| **reading == Reading::Failed(answer)).count();
        let is_line_alive =
            self.evidence.readings.values().flatten().any(|other| *other != Reading::Failed(Answer::Silent));
        if readings.is_empty() {
            not_tried("the run ended first")
        } else if !values.is_empty() {
            self.values_read(setting, &values)
        } else if readings.iter().any(|reading| matches!(reading, Reading::Text(text) if !text.is_empty())) {
            confirmed()
        } else if let Some(Reading::WrongWidth(data)) = readings.iter().find(|it| matches!(it, Reading::WrongWidth(_)))
        {
            let can_be_described = setting.kind() == Kind::Number && (1..=2).contains(&data.len());
            let fix = if can_be_described { Fix::ReadWidth(data.len()) } else { Fix::DropRow };
            let expected =
                if setting.parts().width == 1 { "1 byte".into() } else { format!("{} bytes", setting.parts().width) };
            differs(expected, if data.is_empty() { "none".into() } else { hex(data) }, vec![fix])
        } else if count(Answer::Refused) > 0 {
            inconclusive("the unit refused it; it may not apply to this input")
        } else if count(Answer::Rejected) > 0 {
            differs("a value", "02 (an unknown command)", vec![Fix::DropRow])
        } else if count(Answer::Silent) >= self.silent_reads && is_line_alive {
            differs("a value", "no reply", vec![Fix::DropRow])
        } else {
            inconclusive("no reply came")
        }
    }

    fn values_read(&self, setting: &Setting, values: &[i64]) -> Outcome {
        // The table does not say what a read gives for a choice without a byte.
        let lacks_bytes = setting.choices().iter().any(|choice| choice.byte().is_none());
        let mut unlisted: Vec<i64> = values.iter().copied().filter(|value| !is_in_table(setting, *value)).collect();
        unlisted.sort_unstable();
        unlisted.dedup();
        let (Some(&lowest), Some(&highest)) = (unlisted.first(), unlisted.last()) else { return confirmed() };
        if lacks_bytes {
            return inconclusive(&format!(
                "it gave {}, and the table has no byte for some values",
                describe(setting, lowest)
            ));
        }
        let mut fixes = Vec::new();
        if setting.kind() != Kind::Number {
            fixes.extend(unlisted.iter().map(|value| Fix::AddByte(*value as u8)));
        } else {
            unlisted.clear();
            if lowest < setting.parts().min.into() {
                fixes.push(Fix::Least(lowest));
                unlisted.push(lowest);
            }
            if highest > setting.parts().max.into() {
                fixes.push(Fix::Most(highest));
                unlisted.push(highest);
            }
        }
        let received: Vec<_> = unlisted.iter().map(|value| describe(setting, *value)).collect();
        let expected =
            if setting.kind() == Kind::Number { setting.values_text() } else { "a byte of the table".into() };
        differs(expected, received.join(", "), fixes)
    }

    fn selection(&self, setting: &Setting, choice: &str, trials: &[&Trial]) -> Outcome {
        if trials.iter().any(|trial| trial.has_shown()) {
            return confirmed();
        }
        let Some(expected) = trials.iter().find_map(|trial| trial.asked) else {
            return inconclusive("the table has no byte for this value");
        };
        let moved = trials.iter().copied().filter(has_moved).rfind(|trial| trial.surprise().is_some());
        let Some(trial) = moved.or_else(|| trials.iter().copied().rfind(is_ignored)) else {
            return inconclusive("the unit had this value already");
        };
        let received = trial.surprise().unwrap_or_default();
        if setting.name() == SOURCE && (moved.is_none() || self.has_left_input(trial, received)) {
            return inconclusive("the unit left this input by itself; it may have no signal");
        }
        let fix = match u8::try_from(received) {
            Ok(byte) if moved.is_some() && setting.is_readable() => Fix::Byte(choice.into(), byte),
            _ => Fix::DropRow,
        };
        differs(describe(setting, expected), describe(setting, received), vec![fix])
    }

    /// A unit that finds no signal reports no input, searches for another, or goes back to the one that it had at first.
    fn has_left_input(&self, trial: &Trial, received: i64) -> bool {
        let is_no_input =
            |value| choice_with_value(trial.setting, value).is_some_and(|choice| choice.name() == NO_INPUT);
        if is_no_input(received) {
            return true;
        }
        let of_source = || self.evidence.trials.iter().filter(|other| other.setting.name() == SOURCE);
        let is_first_input = of_source().next().and_then(|first| first.before) == Some(received);
        // One command has to select the first input, so this may be that one unless others end there too.
        let do_others_return =
            of_source().any(|it| it.row.code() != trial.row.code() && it.surprise() == Some(received));
        (is_first_input && do_others_return)
            || (self.is_another_input(trial, received) && !trial.went_straight_to(received))
    }

    /// Whether another command was seen to select the input with this byte, as its row says.
    fn is_another_input(&self, trial: &Trial, byte: i64) -> bool {
        let mut others = self.evidence.trials.iter().filter(|other| other.row.code() != trial.row.code());
        others.any(|other| other.setting.name() == SOURCE && other.has_shown() && other.asked == Some(byte))
    }

    /// The least and the greatest value that the setting was seen to have.
    fn extremes(&self, setting: &Setting) -> (i64, i64) {
        let values = self.evidence.values_of(self.model, setting);
        (values.iter().copied().min().unwrap_or_default(), values.iter().copied().max().unwrap_or_default())
    }

    fn narrower_range(&self, setting: &Setting, stops_above_least: bool, stops_below_most: bool) -> Outcome {
        let (lowest, highest) = self.extremes(setting);
        let (mut least, mut most, mut fixes) =
            (i64::from(setting.parts().min), i64::from(setting.parts().max), Vec::new());
        if stops_above_least {
            least = lowest;
            fixes.push(Fix::Least(lowest));
        }
        if stops_below_most {
            most = highest;
            fixes.push(Fix::Most(highest));
        }
        // A step key shows only its own end of the range.
        let (table_least, table_most) = (setting.parts().min, setting.parts().max);
        match (setting.parts().write, stops_above_least) {
            (Some(_), _) => differs(format!("{table_least} to {table_most}"), format!("{least} to {most}"), fixes),
            (None, true) => differs(format!("a lower limit of {table_least}"), least.to_string(), fixes),
            (None, false) => differs(format!("an upper limit of {table_most}"), most.to_string(), fixes),
        }
    }

    fn number_write(&self, setting: &Setting, trials: &[&Trial]) -> Outcome {
        let (lowest, highest) = self.extremes(setting);
        let (mut stops_above_least, mut stops_below_most) = (false, false);
        for trial in trials.iter().filter(|trial| trial.answer == Answer::Refused || trial.surprise().is_some()) {
            match (trial.asked, trial.surprise()) {
                // A recording that was made for a wider table says nothing against this one.
                (Some(asked), _) if !is_in_table(setting, asked) => {}
                (Some(asked), _) if asked < lowest => stops_above_least = true,
                (Some(asked), _) if asked > highest => stops_below_most = true,
                (Some(asked), Some(received)) if !trials.iter().any(|other| other.has_shown()) => {
                    return differs(asked.to_string(), received.to_string(), vec![Fix::DropRow]);
                }
                _ => {}
            }
        }
        if stops_above_least || stops_below_most {
            self.narrower_range(setting, stops_above_least, stops_below_most)
        } else if trials.iter().any(|trial| trial.has_shown()) {
            confirmed()
        } else {
            inconclusive("no value that it was given was seen")
        }
    }

    fn step(&self, setting: &Setting, by: i8, trials: &[&Trial]) -> Outcome {
        let change = |trial: &Trial| Some(trial.surprise()? - trial.before?);
        for trial in trials.iter().filter(|trial| trial.presses == 1) {
            let Some(change) = change(trial).filter(|change| *change != 0 && *change != i64::from(by)) else {
                continue;
            };
            let fix = i8::try_from(change).map_or(Fix::DropRow, Fix::StepBy);
            return differs(format!("a step of {by:+}"), format!("a step of {change:+}"), vec![fix]);
        }
        let is_stuck = |trial: &&Trial| {
            let is_refused = trial.answer == Answer::Refused && trial.presses == 1 && trial.expected() != trial.before;
            is_ignored(trial) || is_refused
        };
        let (lowest, highest) = self.extremes(setting);
        let limit = if by > 0 { highest } else { lowest };
        match trials.iter().copied().rfind(is_stuck) {
            Some(stuck) if !trials.iter().any(has_moved) && stuck.before != Some(limit) => {
                differs(format!("a step of {by:+}"), "no change", vec![Fix::DropRow])
            }
            Some(_) if lowest == highest => differs(format!("a step of {by:+}"), "no change", vec![Fix::DropRow]),
            Some(stuck) if stuck.before == Some(limit) => self.narrower_range(setting, by < 0, by > 0),
            _ if trials.iter().any(has_moved) => confirmed(),
            _ => inconclusive("no step was seen"),
        }
    }

    fn cycle(&self, setting: &Setting, trials: &[&Trial]) -> Outcome {
        if !trials.iter().any(has_moved) {
            if trials.iter().copied().filter(is_ignored).count() < 2 {
                return inconclusive("no change was seen");
            }
            return differs(format!("the next {}", setting.name()), "no change", vec![Fix::DropRow]);
        }
        let mut missed = Vec::new();
        for choice in setting.choices().iter().filter(|choice| choice.parts().select.is_none()) {
            let value = value_of_choice(setting, choice);
            if !trials.iter().any(|trial| trial.last_reading() == value || trial.before == value) {
                missed.push(choice.name());
            }
        }
        if missed.is_empty() {
            return confirmed();
        }
        inconclusive(&format!("it never gave {}; this input may not offer that", names::list(missed)))
    }
}

fn choice_write(setting: &Setting, trials: &[&Trial]) -> Outcome {
    let (mut expected, mut received, mut fixes) = (Vec::new(), Vec::new(), Vec::new());
    for choice in setting.choices() {
        let Some(value) = value_of_choice(setting, choice) else { continue };
        let of_choice = || trials.iter().filter(move |trial| trial.asked == Some(value));
        if of_choice().any(|trial| trial.has_shown()) {
            continue;
        }
        let failure = of_choice().find_map(|trial| match trial.answer {
            Answer::Refused => Some("a refusal".into()),
            Answer::Rejected => Some("a rejection".into()),
            _ => trial.surprise().map(|value| describe(setting, value)),
        });
        if let Some(failure) = failure {
            expected.push(describe(setting, value));
            received.push(failure);
            fixes.push(Fix::DropChoice(choice.name().into()));
        }
    }
    if fixes.is_empty() { confirmed() } else { differs(expected.join(", "), received.join(", "), fixes) }
}
