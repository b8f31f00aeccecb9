//! The verdict on a command that changes a number.

use super::context::{Judge, may_depend_on_input, to_settle};
use crate::evidence::reading::{Answer, values_that_fit};
use crate::evidence::trial::Trial;
use crate::evidence::verdict::{Fix, Outcome, confirmed, differs, inconclusive};
use projector_table::{Group, Parts, Role, Setting};

/// One end of a range.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Lower,
    Upper,
}

impl End {
    fn direction(self) -> i64 {
        if self == Self::Lower { -1 } else { 1 }
    }

    fn of(self, least: i64, most: i64) -> i64 {
        if self == Self::Lower { least } else { most }
    }

    fn in_table(self, setting: &Setting) -> i64 {
        self.of(setting.parts().min.into(), setting.parts().max.into())
    }

    fn fix(self, limit: i64) -> Fix {
        if self == Self::Lower { Fix::Least(limit) } else { Fix::Most(limit) }
    }
}

/// A range of all that the bytes can hold stands for a document that gives no limits.
fn has_no_limits(setting: &Setting) -> bool {
    values_that_fit(setting) == (End::Lower.in_table(setting)..=End::Upper.in_table(setting))
}

impl Judge<'_, '_> {
    /// The furthest value that the setting was seen to have.
    fn furthest(&self, setting: &Setting, end: End) -> i64 {
        let values = self.evidence.values_of(setting).iter().copied();
        end.of(values.clone().min().unwrap_or_default(), values.max().unwrap_or_default())
    }

    /// Whether a key that works was taken at the furthest value, and went no further.
    fn key_stops_at(&self, setting: &Setting, end: End) -> bool {
        let leads_there = |trial: &&Trial| {
            let by = if let Role::Steps { by, .. } = trial.row.parts().role { by } else { 0 };
            trial.setting.name() == setting.name() && i64::from(by.signum()) == end.direction()
        };
        let presses = || self.evidence.trials.iter().filter(leads_there);
        let limit = self.furthest(setting, end);
        // A read that only ever gave two values may be that of a switch which the key cancels.
        let is_number = self.furthest(setting, End::Upper) - self.furthest(setting, End::Lower) > 1;
        is_number
            && presses().any(|trial| trial.has_shown())
            && presses().any(|trial| trial.is_ignored() && trial.before == Some(limit))
    }

    /// Whether the unit took a write beyond the furthest value, and kept to that value. How far the picture can be
    /// adjusted depends on the input, so there it proves no limit.
    fn write_stops_at(&self, setting: &Setting, end: End, trials: &[&Trial]) -> bool {
        let limit = self.furthest(setting, end);
        let is_clamped = |trial: &&Trial| {
            let is_next_value = trial.asked == Some(limit + end.direction() * setting.step());
            trial.surprise() == Some(limit) && (trial.has_moved() || is_next_value)
        };
        !matches!(setting.group(), Group::Picture | Group::Geometry) && trials.iter().any(is_clamped)
    }

    pub(super) fn number_write(&self, setting: &Setting, trials: &[&Trial]) -> Outcome {
        // A recording that was made for a wider table says nothing against this one.
        let mut untaken = Vec::new();
        for trial in trials.iter().filter(|trial| trial.is_declined() || trial.surprise().is_some()) {
            untaken.extend(trial.asked.filter(|asked| setting.allows(*asked)));
        }
        if untaken.is_empty() {
            return confirmed();
        }
        let (mut found, mut fixes) = (Vec::new(), Vec::new());
        for end in [End::Lower, End::Upper] {
            let limit = self.furthest(setting, end);
            let falls_short = untaken.iter().any(|asked| (asked - limit) * end.direction() > 0);
            let is_proved = self.key_stops_at(setting, end) || self.write_stops_at(setting, end, trials);
            if falls_short && is_proved && trials.iter().any(|trial| trial.has_shown()) {
                fixes.push(end.fix(limit));
                found.push(limit);
            } else {
                found.push(end.in_table(setting));
            }
        }
        let found = format!("{} to {}", found[0], found[1]);
        if fixes.is_empty() {
            let taken = || trials.iter().filter(|trial| trial.has_moved()).filter_map(|trial| trial.last_reading());
            let (least, most) = (taken().min().unwrap_or_default(), taken().max().unwrap_or_default());
            may_depend_on_input(&format!("the unit took only {least} to {most}"), setting)
        } else if has_no_limits(setting) {
            Outcome { fixes, ..confirmed().because(format!("the table gives no limits, and the unit takes {found}")) }
        } else {
            differs(format!("{} to {}", setting.parts().min, setting.parts().max), found, fixes)
        }
    }

    pub(super) fn step(&self, setting: &Setting, by: i8, trials: &[&Trial]) -> Outcome {
        let mut changes = Vec::new();
        for trial in trials.iter().filter(|trial| trial.presses == 1 && trial.has_moved()) {
            let result = if trial.has_shown() { trial.expected() } else { trial.surprise() };
            changes.extend(result.zip(trial.before).map(|(after, before)| after - before));
        }
        let end = if by < 0 { End::Lower } else { End::Upper };
        if let Some(&change) = changes.first().filter(|_| !trials.iter().any(|trial| trial.has_shown())) {
            let difference = |fixes| differs(format!("a step of {by:+}"), format!("a step of {change:+}"), fixes);
            return match i8::try_from(change) {
                Ok(step) if changes.len() > 1 && changes.iter().all(|other| *other == change) => {
                    difference(vec![Fix::StepBy(step)])
                }
                _ => difference(Vec::new()).because(to_settle("it did not do so twice", setting, "from another value")),
            };
        }
        let limit = self.furthest(setting, end);
        if self.key_stops_at(setting, end) && has_no_limits(setting) {
            let found = confirmed().because(format!("the table gives no limit, and the unit stops at {limit}"));
            return Outcome { fixes: vec![end.fix(limit)], ..found };
        } else if self.key_stops_at(setting, end) {
            let side = if end == End::Lower { "a lower" } else { "an upper" };
            return differs(
                format!("{side} limit of {}", end.in_table(setting)),
                limit.to_string(),
                vec![end.fix(limit)],
            );
        }
        let is_refused = |trial: &&Trial| trial.answer == Answer::Refused && trial.last_reading() != trial.expected();
        if trials.iter().any(is_refused) {
            may_depend_on_input(&format!("the unit refused to go beyond {limit}"), setting)
        } else if trials.iter().any(|trial| trial.has_shown()) {
            confirmed()
        } else {
            inconclusive(to_settle("no single step was seen", setting, "again"))
        }
    }
}
