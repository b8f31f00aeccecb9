//! The verdict on a read.

use super::context::{Judge, Method, may_depend_on_input, to_settle, unknown_command};
use crate::evidence::reading::{Answer, Reading, choice_with_value, describe};
use crate::evidence::safety::is_changeable;
use crate::evidence::verdict::{Fix, Outcome, confirmed, differs, inconclusive, not_tried};
use projector_table::frame::hex;
use projector_table::vocabulary::{ON, POWER};
use projector_table::{Kind, Parts, Setting};

/// A read has to go unanswered this often before lost replies are ruled out.
const SILENT_READS: usize = 3;

fn is_in_table(setting: &Setting, value: i64) -> bool {
    if setting.kind() == Kind::Number { setting.allows(value) } else { choice_with_value(setting, value).is_some() }
}

fn wrong_width(setting: &Setting, data: &[u8]) -> Outcome {
    let can_be_described = setting.kind() == Kind::Number && (1..=2).contains(&data.len());
    let fix = if can_be_described { Fix::ReadWidth(data.len()) } else { Fix::DropRow };
    let width = setting.parts().width;
    let expected = if width == 1 { "1 byte".into() } else { format!("{width} bytes") };
    differs(expected, if data.is_empty() { "none".into() } else { hex(data) }, vec![fix])
}

impl Judge<'_, '_> {
    pub(super) fn read(&self, setting: &Setting) -> Outcome {
        let readings = self.evidence.readings_of(self.model, setting);
        let count = |answer| readings.iter().filter(|reading| **reading == Reading::Failed(answer)).count();
        let is_line_alive =
            self.evidence.readings.values().flatten().any(|other| *other != Reading::Failed(Answer::Silent));
        let enough_silence = if self.method == Method::Trials { SILENT_READS } else { 1 };
        if readings.is_empty() && !self.recording.only.is_empty() {
            not_tried("it was not named in --only")
        } else if readings.is_empty() {
            not_tried("the run ended first")
        } else if !self.evidence.values_of(setting).is_empty() {
            self.contradicted_by_sight(setting).unwrap_or_else(|| self.values_read(setting))
        } else if readings.iter().any(|reading| matches!(reading, Reading::Text(text) if !text.is_empty())) {
            confirmed()
        } else if let Some(Reading::WrongWidth(data)) = readings.iter().find(|it| matches!(it, Reading::WrongWidth(_)))
        {
            wrong_width(setting, data)
        } else if count(Answer::Refused) > 0 {
            may_depend_on_input("the unit refused it", setting)
        } else if count(Answer::Rejected) > 0 {
            unknown_command("a value", self.fix_for_unknown_read(setting))
        } else if count(Answer::Silent) >= enough_silence && is_line_alive {
            differs("a value", "no reply", vec![Fix::DropRow])
        } else {
            inconclusive(to_settle("no reply came", setting, "again"))
        }
    }

    /// A write and its read come as a pair. Keys and selecting commands are older than their reads, so they stay.
    fn fix_for_unknown_read(&self, setting: &Setting) -> Fix {
        let rows = self.model.commands().iter().filter(|row| self.model.setting_of(row) == Some(setting));
        let is_pair = rows.count() == 2 && setting.parts().write.is_some();
        if is_pair && self.method == Method::Trials { Fix::DropSetting } else { Fix::DropRow }
    }

    /// Whether the read is known to report this setting, and no other: one of the setting's commands has changed it.
    pub(super) fn has_followed_a_command(&self, setting: &Setting) -> bool {
        self.evidence.trials.iter().any(|trial| trial.setting.name() == setting.name() && trial.has_moved())
    }

    /// The bytes that a person has seen to mean something else than the table says.
    fn contradicted_by_sight(&self, setting: &Setting) -> Option<Outcome> {
        let (mut expected, mut received, mut fixes) = (Vec::new(), Vec::new(), Vec::new());
        for sighting in self.evidence.sightings_of(setting) {
            let (Some(seen), Ok(byte)) = (sighting.choice, u8::try_from(sighting.value)) else { continue };
            let Some(listed) = seen.byte().filter(|listed| *listed != byte) else { continue };
            expected.push(describe(setting, listed.into()));
            received.push(format!("{byte:02x} while the unit showed {}", seen.name()));
            fixes.push(Fix::Byte(seen.name().into(), byte));
            if setting.kind() == Kind::Switch
                && let Some(opposite) = choice_with_value(setting, sighting.value)
            {
                fixes.push(Fix::Byte(opposite.name().into(), listed));
            }
        }
        if fixes.is_empty() || !self.has_followed_a_command(setting) {
            return None;
        }
        Some(differs(expected.join(", "), received.join(", "), fixes))
    }

    /// The first power state, if the table lacks it and the unit went on to report what only one that is on has.
    fn byte_while_on(&self, power: &Setting) -> Option<u8> {
        let first = *self.evidence.values_of(power).first().filter(|byte| !is_in_table(power, **byte))?;
        let mut settings = self.model.settings().iter().filter(|setting| is_changeable(setting));
        let is_on = settings.any(|setting| setting.is_readable() && !self.evidence.values_of(setting).is_empty());
        u8::try_from(first).ok().filter(|_| is_on)
    }

    fn values_read(&self, setting: &Setting) -> Outcome {
        let mut unlisted = self.evidence.values_of(setting).to_vec();
        unlisted.retain(|value| !is_in_table(setting, *value));
        unlisted.sort_unstable();
        unlisted.dedup();
        let (Some(&lowest), Some(&highest)) = (unlisted.first(), unlisted.last()) else { return confirmed() };
        // The table does not say what a read gives for a choice without a byte.
        if setting.choices().iter().any(|choice| choice.byte().is_none()) {
            let byte = describe(setting, lowest);
            return inconclusive(format!("it gave {byte}, and the table has no byte for some values"));
        }
        let mut fixes = Vec::new();
        if setting.name() == POWER {
            fixes.extend(self.byte_while_on(setting).map(|byte| Fix::Byte(ON.into(), byte)));
        } else if setting.kind() == Kind::Switch {
            // A third byte may be on or off. The doctor's spec has to fit every read, so there this one goes.
            fixes.extend((self.method == Method::SingleReads).then_some(Fix::DropRow));
        } else if setting.kind() == Kind::Choice {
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
        let is_proved =
            self.method == Method::SingleReads || !is_changeable(setting) || self.has_followed_a_command(setting);
        if is_proved && !fixes.is_empty() {
            return differs(expected, received.join(", "), fixes);
        }
        let doubt = if is_proved {
            "only the unit's menu shows which value that is; correct its byte by hand".into()
        } else {
            to_settle("this code may read another setting", setting, "from a value of the table")
        };
        differs(expected, received.join(", "), Vec::new()).because(doubt)
    }
}
