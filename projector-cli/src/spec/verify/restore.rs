//! Puts the settings back. It goes by what the unit reports and by what each command was seen to do, since the table
//! may be wrong.

use super::session::{Session, Stop, is_changeable};
use projector_codegen::evidence::{UNLISTED, value_of_choice};
use projector_core::vocabulary::{MUTE, SOURCE, VIDEO_MODE};
use projector_core::{Command, Kind, Setting};
use projector_table::{Parts, Role};

/// An input and a preset change other settings, and those can change the preset again.
const PASSES: usize = 3;

/// Whether the table offers a way back to this value.
pub(super) fn can_be_put_back(setting: &Setting, value: i64) -> bool {
    let parts = setting.parts();
    if setting.kind() == Kind::Number {
        let is_in_range = (i64::from(parts.min)..=i64::from(parts.max)).contains(&value);
        return (parts.step_up.is_some() && parts.step_down.is_some()) || (parts.write.is_some() && is_in_range);
    }
    // A key that cycles comes back to where it began, unless other commands have left its round.
    let is_only_cycled = setting.has_cycling_key() && parts.write.is_none() && value != UNLISTED;
    (is_only_cycled && setting.choices().iter().all(|choice| choice.parts().select.is_none()))
        || setting.settable().any(|choice| value_of_choice(setting, choice) == Some(value))
}

impl Session<'_> {
    /// The value for a write of this row, if its own table allows it.
    fn writable_value(&self, row: &Command, setting: &Setting, target: i64) -> Option<i64> {
        let own = self.model.written_by(row)?;
        if own.kind() == Kind::Number {
            return own
                .range()
                .filter(|range| i32::try_from(target).is_ok_and(|it| range.contains(&it)))
                .map(|_| target);
        }
        let has_led_there = |byte: &i64| self.results.get(&(row.code(), Some(*byte))) == Some(&target);
        if let Some(byte) = own.choices().iter().filter_map(|choice| choice.byte().map(i64::from)).find(has_led_there) {
            return Some(byte);
        }
        let wanted = setting.choices().iter().find(|choice| value_of_choice(setting, choice) == Some(target));
        let byte = if setting.is_readable() { u8::try_from(target).ok() } else { wanted?.byte() };
        own.choices().iter().find(|choice| choice.byte() == byte)?.byte().map(i64::from)
    }

    /// Brings a setting to a value, and says whether it got there.
    pub fn reach(&mut self, setting: &'static Setting, target: i64) -> Result<bool, Stop> {
        if setting.is_readable() && self.observe(setting)?.is_none() {
            return Ok(false);
        }
        let mut rows = self.rows_of(setting);
        rows.sort_by_key(|row| self.order_of_trying(row, setting, target));
        for row in rows {
            let Some(value) = self.latest(setting).filter(|value| *value != target) else { break };
            match row.parts().role {
                Role::Sets { .. }
                    if self.results.get(&(row.code(), None)).is_some_and(|it| *it != target && *it != value)
                        && setting.name() != SOURCE => {}
                Role::Sets { .. } => _ = self.set(setting, row, None, Some(target))?,
                Role::Writes(_) => {
                    if let Some(value) = self.writable_value(row, setting, target) {
                        self.set(setting, row, Some(value), Some(target))?;
                    }
                }
                Role::Steps { .. } => self.walk(setting, row, target)?,
                _ => self.cycle_to(setting, row, target)?,
            }
            // Nobody is asked any more, so the command is trusted.
            if !setting.is_readable() && self.operator.is_interrupted() {
                return Ok(true);
            }
        }
        Ok(self.latest(setting) == Some(target))
    }

    /// The rows with the lowest numbers are tried first.
    fn order_of_trying(&self, row: &Command, setting: &Setting, target: i64) -> u8 {
        let selected = |choice: usize| value_of_choice(setting, self.model.setting_of(row)?.choices().get(choice)?);
        match row.parts().role {
            Role::Sets { .. } if self.results.get(&(row.code(), None)) == Some(&target) => 0,
            Role::Sets { choice, .. } if selected(choice) == Some(target) => 1,
            Role::Writes(_) => 2,
            Role::Steps { by, .. }
                if self.latest(setting).is_some_and(|value| (target - value).signum() == i64::from(by)) =>
            {
                3
            }
            Role::Steps { .. } | Role::Cycles(_) => 4,
            _ => 5,
        }
    }

    fn cycle_to(&mut self, setting: &'static Setting, key: &'static Command, target: i64) -> Result<(), Stop> {
        for _ in 0..2 * setting.choices().len() + 2 {
            if self.press(setting, key, 1)?.is_none_or(|value| value == target) {
                break;
            }
        }
        Ok(())
    }

    pub fn put_back(&mut self, setting: &'static Setting) -> Result<bool, Stop> {
        match self.originals.get(setting.name()) {
            Some(&original) => self.reach(setting, original),
            None => Ok(true),
        }
    }

    /// Gives the settings that are not as they were. The sound comes back last, when the volume is known to be right.
    pub fn put_all_back(&mut self) -> Vec<&'static Setting> {
        self.ignores_interrupt = true;
        self.line.expect_silence();
        let mut settings: Vec<_> = self.model.settings().iter().filter(|setting| is_changeable(setting)).collect();
        settings.retain(|setting| self.originals.contains_key(setting.name()));
        settings.sort_by_key(|setting| match setting.name() {
            SOURCE => 0,
            VIDEO_MODE => 1,
            MUTE => 3,
            _ => 2,
        });
        'passes: for _ in 0..PASSES {
            let mut has_changed_any = false;
            for setting in &settings {
                let entries_before = self.line.entries.len();
                if matches!(self.put_back(setting), Err(Stop::Failed(_))) {
                    break 'passes;
                }
                let is_command = |entry: &projector_codegen::evidence::Entry| {
                    let row = entry.event.exchange().and_then(|(code, ..)| self.model.command_by_code(code));
                    row.is_some_and(|row| self.model.read_by(row).is_none())
                };
                has_changed_any |= self.line.entries[entries_before..].iter().any(is_command);
            }
            if !has_changed_any {
                break;
            }
        }
        settings.retain(|setting| {
            let may_have_changed = setting.is_readable() && self.unobserved.contains(setting.name());
            may_have_changed || self.latest(setting) != self.originals.get(setting.name()).copied()
        });
        settings
    }
}
