//! Groups a recording into trials: each command, with the value before it and the readings after it.

use super::reading::{Answer, Reading, number, value_of_choice};
use super::recording::{Event, Recording};
use projector_table::vocabulary::{POWER, VIDEO_MODE};
use projector_table::{Command, Kind, Model, Parts, Role, Setting};
use std::collections::HashMap;
use std::time::Duration;

/// A unit may take 3 s to show a change. A reading that comes this long after a command is its result.
pub const SETTLE_TIME: Duration = Duration::from_millis(3500);
/// The value of a setting for which a person has seen none of the table's choices.
pub const UNLISTED: i64 = -1;
/// A reading that comes sooner than this is the command's own doing, and not that of a search for a signal.
const AT_ONCE: Duration = Duration::from_secs(1);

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

pub(super) struct Evidence<'m> {
    pub trials: Vec<Trial<'m>>,
    /// By the read's code.
    pub readings: HashMap<u8, Vec<Reading>>,
}

impl Trial<'_> {
    /// The value that the table predicts. It has none for a cycling key.
    pub fn expected(&self) -> Option<i64> {
        let Role::Steps { by, .. } = self.row.parts().role else { return self.asked };
        let (before, parts) = (self.before?, self.setting.parts());
        Some((before + self.presses * i64::from(by)).clamp(before.min(parts.min.into()), before.max(parts.max.into())))
    }

    /// Whether the setting was seen to change to the expected value.
    pub fn has_shown(&self) -> bool {
        let Some(expected) = self.expected() else { return false };
        self.before.is_some_and(|before| before != expected)
            && self.readings.iter().any(|(_, value)| *value == expected)
    }

    pub fn last_reading(&self) -> Option<i64> {
        self.readings.last().map(|(_, value)| *value)
    }

    /// Where the setting ended, if the command was taken and has had time to show, and that is not the expected value.
    pub fn surprise(&self) -> Option<i64> {
        let (after, value) = *self.readings.last()?;
        let is_final = self.answer == Answer::Taken && after >= SETTLE_TIME && !self.has_shown();
        if is_final && Some(value) != self.expected() { Some(value) } else { None }
    }

    pub fn went_straight_to(&self, value: i64) -> bool {
        self.readings.first().is_some_and(|(after, first)| *after < AT_ONCE && *first == value)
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

/// Whether a change of `other` during a trial is that command's doing. Counters move by themselves, and a unit goes to
/// its custom preset when the picture is adjusted.
fn is_side_effect(trial: &Trial, other: &Setting) -> bool {
    let is_changeable = other.is_writable() || other.has_cycling_key() || other.name() == POWER;
    is_changeable && (other.name() != VIDEO_MODE || matches!(trial.row.parts().role, Role::Cycles(_)))
}

impl<'m> Evidence<'m> {
    pub fn of(model: &'m Model, recording: &Recording) -> Self {
        let mut evidence = Self { trials: Vec::new(), readings: HashMap::new() };
        let mut latest: HashMap<&str, i64> = HashMap::new();
        for entry in &recording.entries {
            if let Event::Seen { setting, value } = &entry.event {
                let Some(setting) = model.setting(setting).filter(|setting| !setting.is_readable()) else { continue };
                let choice = setting.choices().iter().find(|choice| choice.name() == value);
                let value = choice.and_then(|choice| value_of_choice(setting, choice)).unwrap_or(UNLISTED);
                // A person answers when the change is over.
                evidence.add_value(setting, value, entry.at + SETTLE_TIME, &mut latest);
            }
            let Some((code, value, reply)) = entry.event.exchange() else { continue };
            let Some(row) = model.command_by_code(code).filter(|row| row.value_len() == value.len()) else {
                if Answer::of(reply) == Answer::Taken {
                    for trial in evidence.trials.iter_mut().rev().take_while(|trial| !trial.is_over) {
                        trial.is_over = true;
                    }
                }
                continue;
            };
            let Some(setting) = model.setting_of(row) else { continue };
            if let Some(reading) = Reading::of(model, row, reply) {
                if let Reading::Value(value) = reading {
                    evidence.add_value(setting, value, entry.at, &mut latest);
                }
                evidence.readings.entry(code).or_default().push(reading);
                continue;
            }
            let trial = Trial {
                row,
                setting,
                asked: asked_value(setting, row, value),
                presses: 1,
                answer: Answer::of(reply),
                before: latest.get(setting.name()).copied(),
                other_change: None,
                sent_at: entry.at,
                is_over: false,
                readings: Vec::new(),
            };
            evidence.add_trial(trial);
        }
        evidence
    }

    fn add_trial(&mut self, trial: Trial<'m>) {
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

    fn add_value(&mut self, setting: &'m Setting, value: i64, at: Duration, latest: &mut HashMap<&'m str, i64>) {
        let before = latest.insert(setting.name(), value);
        let Some(trial) = self.trials.last_mut().filter(|trial| !trial.is_over) else { return };
        if trial.setting.name() == setting.name() {
            trial.readings.push((at.saturating_sub(trial.sent_at), value));
        } else if before.is_some_and(|before| before != value) {
            // A command that was declined has changed nothing.
            let may_have_run = |trial: &&mut Trial| !matches!(trial.answer, Answer::Refused | Answer::Rejected);
            if let Some(cause) = self.trials.iter_mut().rfind(may_have_run)
                && !cause.is_over
                && cause.setting.name() != setting.name()
                && is_side_effect(cause, setting)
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

    /// Every value that was read, in order.
    pub fn values_of(&self, model: &Model, setting: &Setting) -> Vec<i64> {
        let value = |reading: &Reading| if let Reading::Value(value) = reading { Some(*value) } else { None };
        self.readings_of(model, setting).iter().filter_map(value).collect()
    }
}
