//! Reaches the verdict on each row from the trials in a recording.
//!
//! A row gets a correction only if the evidence has one explanation. A refusal (`01`) means "not now" and a command that
//! changes nothing may not apply to this input, so neither proves a row wrong.

mod choices;
mod context;
mod numbers;
mod reads;

pub use context::Method;

use super::power_cycle;
use super::reading::Answer;
use super::recording::Recording;
use super::safety::{belongs_to_preset, linked_settings, reason_never_to_send, reason_not_to_try};
use super::trial::{Evidence, Trial};
use super::verdict::{Finding, Fix, Outcome, differs, inconclusive, not_tried};
use context::{Judge, may_depend_on_input, to_settle, unknown_command};
use projector_table::vocabulary::{POWER, VOLUME};
use projector_table::{Command, Kind, Model, Parts, Role, Setting};

/// The verdict on every row of the model, in the order of its table.
pub fn judge<'m>(model: &'m Model, recording: &Recording, method: Method) -> Vec<Finding<'m>> {
    let judge = Judge { model, recording, evidence: Evidence::of(model, recording), method };
    let mut findings = Vec::new();
    for row in model.commands() {
        let Outcome { verdict, reason, fixes } = judge.row(row);
        findings.push(Finding { row, verdict, reason, fixes });
    }
    findings
}

impl Judge<'_, '_> {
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
            _ if trials.is_empty() => not_tried(self.reason_not_tried(setting)),
            _ if let Some(outcome) = self.without_effect(setting, &trials) => outcome,
            Role::Sets { choice, .. } => self.selection(setting, &setting.choices()[choice], &trials),
            Role::Writes(_) if setting.kind() == Kind::Number => self.number_write(setting, &trials),
            Role::Writes(_) => self.choice_write(setting, &trials),
            Role::Steps { by, .. } => self.step(setting, by, &trials),
            _ => choices::cycle(setting, &trials),
        }
    }

    /// The verdict on a command that never changed its own setting. `None` if it did.
    fn without_effect(&self, setting: &Setting, trials: &[&Trial]) -> Option<Outcome> {
        let own_change = format!("a change of {}", setting.name());
        let all_got = |answers: &[Answer]| trials.iter().all(|trial| answers.contains(&trial.answer));
        if trials.iter().any(|trial| trial.other_change.is_some_and(|other| other.name() == POWER)) {
            return Some(differs(own_change, "a change of power", vec![Fix::DropRow]));
        } else if trials.iter().any(|trial| trial.has_moved()) {
            return None;
        }
        let ignored = || trials.iter().filter(|trial| trial.is_ignored());
        Some(if let Some(other) = ignored().find_map(|trial| trial.other_change) {
            differs(own_change, format!("a change of {}", other.name()), Vec::new()).because(format!(
                "either this command or the reads are crossed; change {} in the menu, and see which one `status` shows",
                setting.name()
            ))
        } else if all_got(&[Answer::Silent]) {
            inconclusive(to_settle("no reply came", setting, "again"))
        } else if all_got(&[Answer::Silent, Answer::Rejected]) {
            unknown_command("00", Fix::DropRow)
        } else if trials.iter().any(|trial| trial.answer == Answer::Refused) {
            may_depend_on_input("the unit refused it", setting)
        } else if ignored().next().is_some() {
            may_depend_on_input("the unit took it, and nothing changed", setting)
        } else if trials.iter().all(|trial| trial.last_reading().is_none()) {
            inconclusive(to_settle("its result was not seen", setting, "again"))
        } else {
            inconclusive(to_settle("the unit had this value already", setting, "from another value"))
        })
    }

    fn reason_not_tried(&self, setting: &Setting) -> String {
        let (name, only) = (setting.name(), &self.recording.only);
        let values_to_restore = |linked: &Setting| {
            let mut values = self.evidence.values_of(linked).to_vec();
            values.truncate(if belongs_to_preset(linked) { usize::MAX } else { 1 });
            values
        };
        let linked = linked_settings(self.model, setting);
        let has_gone_astray = |trial: &&Trial| {
            trial.is_ignored()
                && trial.other_change.is_some_and(|other| linked.contains(&other) || linked.contains(&trial.setting))
        };
        let is_declined = |trial: &Trial| trial.setting.name() == name && trial.is_declined();
        if !only.is_empty() && !only.iter().any(|named| named == name) {
            "it was not named in --only".into()
        } else if let Some(reason) = reason_not_to_try(self.model, setting, values_to_restore) {
            reason
        } else if let Some(trial) = self.evidence.trials.iter().find(has_gone_astray) {
            format!("{} changed the wrong setting; correct that first", trial.row.name())
        } else if self.evidence.trials.iter().any(is_declined) {
            format!("the unit did not take the command that would have put {name} back")
        } else if self.recording.is_cut_short {
            "the run ended first".into()
        } else if name == VOLUME {
            "the unit was not known to be muted; settle the rows of mute first".into()
        } else if belongs_to_preset(setting) {
            "the custom preset could not be read beforehand; settle the rows of video-mode first".into()
        } else {
            format!("the trial of {name} ended before this row")
        }
    }
}
