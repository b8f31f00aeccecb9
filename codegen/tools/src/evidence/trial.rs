//! Groups a recording into trials: each command, with the value before it and the readings after it.

use super::reading::{Answer, Reading, UNLISTED, number, value_of_choice};
use super::recording::{Event, Recording};
use super::safety::{depends_on, is_changeable, is_steady};
use projector_table::frame::DONE;
use projector_table::vocabulary::{POWER, SOURCE, VIDEO_MODE};
use projector_table::{Choice, Command, Kind, Model, Parts, Role, Setting};
use std::collections::HashMap;
use std::time::Duration;

/// A unit may take 3 s to show a change. A reading that comes this long after a command is its result.
pub const SETTLE_TIME: Duration = Duration::from_millis(3500);
/// What a unit reports as its input while it has none.
pub const NO_INPUT: i64 = 0;

pub(super) struct Trial<'m> {
    pub row: &'m Command,
    pub setting: &'m Setting,
    /// The value that a write or a `sets` row asks for.
    pub asked: Option<i64>,
    /// A step key may be pressed several times before the next read.
    pub presses: i64,
    pub answer: Answer,
    pub before: Option<i64>,
    /// Another setting that was seen to change before the next command.
    pub other_change: Option<&'m Setting>,
    sent_at: Duration,
    /// A command that the spec lacks has followed, so later readings say nothing of this one.
    is_over: bool,
    /// Each with how long after the command it came.
    readings: Vec<(Duration, i64)>,
}

/// What a person saw of a setting whose read gave one value before the question and after it.
pub(super) struct Sighting<'m> {
    setting: &'m Setting,
    pub value: i64,
    /// `None` if it was none of the table's.
    pub choice: Option<&'m Choice>,
}

#[derive(Default)]
pub(super) struct Evidence<'m> {
    pub trials: Vec<Trial<'m>>,
    /// By the read's code.
    pub readings: HashMap<u8, Vec<Reading>>,
    /// By a setting's name, every value that was read, or that a person saw of one without a read.
    values: HashMap<&'m str, Vec<i64>>,
    /// The settings that were read since the input and the preset last changed, with their latest values.
    comparable: HashMap<&'m str, i64>,
    sightings: Vec<Sighting<'m>>,
    /// It still needs the reading after the question.
    open_sighting: Option<Sighting<'m>>,
}

impl Trial<'_> {
    /// The value that the table predicts. It has none for a cycling key.
    pub fn expected(&self) -> Option<i64> {
        let Role::Steps { by, .. } = self.row.parts().role else { return self.asked };
        let (before, parts) = (self.before?, self.setting.parts());
        Some((before + self.presses * i64::from(by)).clamp(before.min(parts.min.into()), before.max(parts.max.into())))
    }

    pub fn is_declined(&self) -> bool {
        matches!(self.answer, Answer::Refused | Answer::Rejected)
    }

    pub fn last_reading(&self) -> Option<i64> {
        self.readings.last().map(|(_, value)| *value)
    }

    /// The value to which the command has changed its setting. For an input that is the first one shown, since the unit
    /// may leave it again by itself.
    pub fn result(&self) -> Option<i64> {
        let before = self.before.filter(|_| !self.is_declined() || self.presses > 1)?;
        let mut values = self.readings.iter().map(|(_, value)| *value);
        if self.setting.name() == SOURCE && self.setting.is_readable() {
            return values.find(|value| ![before, NO_INPUT].contains(value));
        }
        values.next_back().filter(|value| *value != before)
    }

    pub fn has_moved(&self) -> bool {
        self.result().is_some()
    }

    /// Whether the setting was seen to change to the expected value.
    pub fn has_shown(&self) -> bool {
        self.has_moved() && self.result() == self.expected()
    }

    /// Where the setting ended, if the command was taken and has had time to show, and that is not the expected value.
    pub fn surprise(&self) -> Option<i64> {
        let (after, value) = *self.readings.last()?;
        let is_final = self.answer == Answer::Taken && after >= SETTLE_TIME && !self.has_shown();
        if is_final && Some(value) != self.expected() { Some(value) } else { None }
    }

    /// The [result](Self::result), if the command has had time to show and it is not the expected one.
    pub fn unexpected_result(&self) -> Option<i64> {
        let has_settled = self.readings.last().is_some_and(|(after, _)| *after >= SETTLE_TIME);
        self.result().filter(|_| has_settled && !self.has_shown())
    }

    /// Whether the command was taken and should have changed its setting, but has not.
    pub fn is_ignored(&self) -> bool {
        self.before.is_some() && !self.has_moved() && self.surprise().is_some()
    }
}

fn asked_value(setting: &Setting, row: &Command, value: &[u8]) -> Option<i64> {
    match row.parts().role {
        Role::Sets { choice, .. } => value_of_choice(setting, setting.choices().get(choice)?),
        Role::Writes(_) if setting.kind() == Kind::Number => Some(number(setting, value)),
        Role::Writes(_) => {
            value_of_choice(setting, setting.choices().iter().find(|choice| choice.byte().as_slice() == value)?)
        }
        _ => None,
    }
}

/// Whether a change of `other` during a trial is that command's doing. A unit goes to its custom preset
/// when the picture is adjusted.
fn may_be_caused_by(trial: &Trial, other: &Setting) -> bool {
    (is_steady(other) || is_changeable(other) || other.name() == POWER)
        && (other.name() != VIDEO_MODE || matches!(trial.row.parts().role, Role::Cycles(_)))
}

impl<'m> Evidence<'m> {
    pub fn of(model: &'m Model, recording: &Recording) -> Self {
        let mut evidence = Self::default();
        for entry in &recording.entries {
            if let Event::Seen { setting, value } = &entry.event
                && let Some(setting) = model.setting(setting)
            {
                evidence.add_seen(model, setting, value, entry.at);
            }
            let Some((code, value, reply)) = entry.event.exchange() else { continue };
            let Some(row) = model.command_by_code(code).filter(|row| row.value_len() == value.len()) else {
                if reply == [DONE] {
                    for trial in evidence.trials.iter_mut().rev().take_while(|trial| !trial.is_over) {
                        trial.is_over = true;
                    }
                }
                continue;
            };
            let Some(setting) = model.setting_of(row) else { continue };
            if let Some(reading) = Reading::of(model, row, reply) {
                if let Reading::Value(value) = reading {
                    evidence.add_value(model, setting, value, entry.at);
                }
                evidence.readings.entry(code).or_default().push(reading);
                continue;
            }
            evidence.add_trial(Trial {
                row,
                setting,
                asked: asked_value(setting, row, value),
                presses: 1,
                answer: Answer::of(reply),
                before: evidence.values_of(setting).last().copied(),
                other_change: None,
                sent_at: entry.at,
                is_over: false,
                readings: Vec::new(),
            });
        }
        evidence
    }

    fn add_trial(&mut self, trial: Trial<'m>) {
        self.open_sighting = None;
        if let Some(last) = self.trials.last_mut()
            && matches!(trial.row.parts().role, Role::Steps { .. })
            && last.row.code() == trial.row.code()
            && last.readings.is_empty()
            && !last.is_over
        {
            last.presses += 1;
            last.sent_at = trial.sent_at;
            if trial.answer != Answer::Taken && last.answer != Answer::Silent {
                last.answer = trial.answer;
            }
        } else {
            self.trials.push(trial);
        }
    }

    fn add_seen(&mut self, model: &Model, setting: &'m Setting, name: &str, at: Duration) {
        let choice = setting.choices().iter().find(|choice| choice.name() == name);
        if setting.is_readable() {
            self.open_sighting = self.values_of(setting).last().map(|&value| Sighting { setting, value, choice });
        } else {
            let value = choice.and_then(|choice| value_of_choice(setting, choice)).unwrap_or(UNLISTED);
            // A person answers when the change is over.
            self.add_value(model, setting, value, at + SETTLE_TIME);
        }
    }

    fn add_value(&mut self, model: &Model, setting: &'m Setting, value: i64, at: Duration) {
        let name = setting.name();
        let sighting = self.open_sighting.take_if(|sighting| sighting.setting.name() == name);
        self.sightings.extend(sighting.filter(|sighting| sighting.value == value));
        if self.values_of(setting).last().is_some_and(|last| *last != value) {
            self.comparable.retain(|other, _| model.setting(other).is_some_and(|other| !depends_on(other, name)));
        }
        self.values.entry(name).or_default().push(value);
        let has_changed = self.comparable.insert(name, value).is_some_and(|before| before != value);

        let Some(trial) = self.trials.last_mut().filter(|trial| !trial.is_over) else { return };
        if trial.setting.name() == name {
            trial.readings.push((at.saturating_sub(trial.sent_at), value));
        } else if has_changed {
            // A command that was declined, or that found the unit off, has changed nothing.
            let may_have_run =
                |trial: &&mut Trial| !trial.is_declined() && (name != POWER || trial.answer == Answer::Taken);
            if let Some(cause) = self.trials.iter_mut().rfind(may_have_run)
                && !cause.is_over
                && cause.setting.name() != name
                && may_be_caused_by(cause, setting)
            {
                cause.other_change.get_or_insert(setting);
            }
        }
    }

    pub fn trials_of(&self, row: &Command) -> Vec<&Trial<'m>> {
        self.trials.iter().filter(|trial| trial.row.code() == row.code()).collect()
    }

    pub fn readings_of(&self, model: &Model, setting: &Setting) -> &[Reading] {
        let row = setting.parts().read.and_then(|index| model.commands().get(index));
        row.and_then(|row| self.readings.get(&row.code())).map_or(&[], Vec::as_slice)
    }

    /// In order.
    pub fn values_of(&self, setting: &Setting) -> &[i64] {
        self.values.get(setting.name()).map_or(&[], Vec::as_slice)
    }

    pub fn sightings_of(&self, setting: &Setting) -> impl Iterator<Item = &Sighting<'m>> {
        self.sightings.iter().filter(move |sighting| sighting.setting.name() == setting.name())
    }
}
