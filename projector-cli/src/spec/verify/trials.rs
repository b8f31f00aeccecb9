//! Which commands are tried on each kind of setting. Only values that are in the table are ever sent.

use super::restore::can_be_put_back;
use super::session::{Session, Stop};
use projector_codegen::evidence::{Answer, value_of_choice};
use projector_core::vocabulary::{MUTE, ON, VOLUME};
use projector_core::{Command, Kind, Setting};
use projector_table::{Parts, Role};

/// How far beyond the table's range the step keys are followed.
const MAX_EXTRA_STEPS: i64 = 256;
/// The first press of a cycling key may only bring up its menu, and a press may be lost. The number is even, which
/// undoes it if the key toggles something else.
const MAX_IDLE_PRESSES: usize = 4;

/// A command with its value, and the value that the setting should then have.
struct Selection {
    row: &'static Command,
    value: Option<i64>,
    expected: Option<i64>,
}

impl Session<'_> {
    fn own_rows(&self, setting: &Setting) -> Vec<&'static Command> {
        let is_own = |row: &&Command| {
            self.model.read_by(row).is_none()
                && self.model.setting_of(row).is_some_and(|it| it.name() == setting.name())
        };
        self.model.commands().iter().filter(is_own).collect()
    }

    fn row(&self, index: Option<usize>) -> Option<&'static Command> {
        self.model.commands().get(index?)
    }

    /// Tries every command of a setting, unless it could not be put back afterwards.
    pub fn try_setting(&mut self, setting: &'static Setting) -> Result<(), Stop> {
        if !setting.is_readable() && setting.kind() == Kind::Number {
            return Ok(());
        }
        let Some(value) = self.observe(setting)? else { return Ok(()) };
        let original = *self.originals.entry(setting.name()).or_insert(value);
        if !can_be_put_back(setting, original) {
            return Ok(());
        }
        if setting.kind() != Kind::Number {
            self.try_selections(setting)?;
            self.try_cycling_keys(setting)
        } else if setting.name() != VOLUME || self.mute()? {
            self.try_number(setting)
        } else {
            Ok(())
        }
    }

    /// Says whether the unit is now known to be muted.
    fn mute(&mut self) -> Result<bool, Stop> {
        let Some(mute) = self.model.setting(MUTE).filter(|mute| self.originals.contains_key(mute.name())) else {
            return Ok(false);
        };
        let on = mute.choices().iter().find(|choice| choice.name() == ON).and_then(|on| value_of_choice(mute, on));
        let Some(on) = on else { return Ok(false) };
        Ok(self.reach(mute, on)? && self.latest(mute) == Some(on))
    }

    fn try_selections(&mut self, setting: &'static Setting) -> Result<(), Stop> {
        let mut untried = Vec::new();
        for choice in setting.choices() {
            let expected = value_of_choice(setting, choice);
            if let Some(row) = self.row(choice.parts().select) {
                untried.push(Selection { row, value: None, expected });
            }
            if let (Some(row), Some(byte)) = (self.row(setting.parts().write), choice.byte()) {
                untried.push(Selection { row, value: Some(byte.into()), expected });
            }
        }
        // If the unit does not take the way back, nothing else is sent.
        let current = self.latest(setting);
        if let Some(way_back) = untried.iter().find(|selection| selection.expected == current) {
            match self.send_until_answered(way_back.row, way_back.value)? {
                Answer::Rejected => return Ok(()),
                Answer::Refused if way_back.value.is_some() => return Ok(()),
                _ => {
                    if let Some(result) = self.observe(setting)?.filter(|result| Some(*result) != current) {
                        self.results.insert((way_back.row.code(), way_back.value), result);
                    }
                }
            }
        }
        // A command shows nothing while the setting has its value, so such a one gets a second turn.
        for round in 0..2 {
            for selection in std::mem::take(&mut untried) {
                let before = self.latest(setting);
                let has_value = selection.expected.is_some() && selection.expected == before;
                let is_put_off = has_value && round == 0;
                if is_put_off || self.set(setting, selection.row, selection.value, selection.expected)? == before {
                    untried.push(selection);
                }
            }
        }
        Ok(())
    }

    fn try_cycling_keys(&mut self, setting: &'static Setting) -> Result<(), Stop> {
        let Some(key) = self.row(setting.parts().cycle) else { return Ok(()) };
        let (start, mut idle_presses) = (self.latest(setting), 0);
        for _ in 0..2 * setting.choices().len() + MAX_IDLE_PRESSES {
            let before = self.latest(setting);
            let after = self.press(setting, key, 1)?;
            idle_presses = if after == before { idle_presses + 1 } else { 0 };
            if after.is_none() || idle_presses == MAX_IDLE_PRESSES || (after == start && after != before) {
                break;
            }
        }
        Ok(())
    }

    fn try_number(&mut self, setting: &'static Setting) -> Result<(), Stop> {
        let parts = setting.parts();
        let (up, down) = (self.row(parts.step_up), self.row(parts.step_down));
        let (least, most) = (i64::from(parts.min), i64::from(parts.max));
        if let (None, Some(up), Some(down)) = (parts.write, up, down)
            && !self.do_keys_undo_each_other(setting, up, down)?
        {
            return Ok(());
        }
        self.try_end(setting, least, -1, down, up)?;
        // On some units a change of the volume ends the mute.
        let is_still_muted = match self.model.setting(MUTE) {
            Some(mute) if setting.name() == VOLUME => self.latest(mute) == self.observe(mute)?,
            _ => true,
        };
        if !is_still_muted {
            return Ok(());
        }
        self.try_end(setting, most, 1, up, down)?;
        for row in self.own_rows(setting) {
            if matches!(row.parts().role, Role::Steps { .. }) && ![up, down].contains(&Some(row)) {
                self.reach(setting, least.midpoint(most))?;
                self.press(setting, row, 1)?;
            }
        }
        Ok(())
    }

    /// Without a write, a long walk is safe only if there is a way back.
    fn do_keys_undo_each_other(
        &mut self,
        setting: &'static Setting,
        up: &'static Command,
        down: &'static Command,
    ) -> Result<bool, Stop> {
        let Some(start) = self.latest(setting) else { return Ok(false) };
        let (away, back, step) = if start < setting.parts().max.into() { (up, down, 1) } else { (down, up, -1) };
        self.walk(setting, away, start + step)?;
        if self.latest(setting) == Some(start) {
            // The unit's range may end here.
            self.walk(setting, back, start - step)?;
            self.walk(setting, away, start)?;
        } else {
            self.walk(setting, back, start)?;
        }
        Ok(self.latest(setting) == Some(start))
    }

    /// Goes to one end of the range, beyond it with the unit's own key if that works, and one step back.
    fn try_end(
        &mut self,
        setting: &'static Setting,
        end: i64,
        direction: i64,
        outwards: Option<&'static Command>,
        inwards: Option<&'static Command>,
    ) -> Result<(), Stop> {
        match (self.row(setting.parts().write), outwards) {
            (Some(write), _) => self.write_towards(setting, write, end, direction)?,
            (None, Some(key)) if self.latest(setting).is_some_and(|value| (end - value) * direction > 0) => {
                self.walk(setting, key, end)?;
            }
            (None, _) => {}
        }
        let bits = 8 * setting.parts().width as u32;
        let (lowest, highest) =
            if setting.parts().min < 0 { (-(1 << (bits - 1)), (1 << (bits - 1)) - 1) } else { (0, (1 << bits) - 1) };
        let beyond = (end + direction * MAX_EXTRA_STEPS).clamp(lowest, highest);
        // Without the other key, a value outside the table might not be left again.
        if let (Some(outwards), Some(inwards)) = (outwards, inwards) {
            if self.latest(setting).is_some_and(|value| (value - end) * direction >= 0) {
                self.walk(setting, outwards, beyond)?;
            }
            self.press(setting, inwards, 1)?;
        }
        Ok(())
    }

    /// Writes one end of the range. If the unit does not take it, it looks for the furthest value that it does.
    fn write_towards(
        &mut self,
        setting: &'static Setting,
        write: &'static Command,
        end: i64,
        direction: i64,
    ) -> Result<(), Stop> {
        let (least, most) = (i64::from(setting.parts().min), i64::from(setting.parts().max));
        let Some(start) = self.latest(setting) else { return Ok(()) };
        if start == end && least < most {
            self.set(setting, write, Some(end - direction), Some(end - direction))?;
        }
        let mut taken = self.latest(setting).unwrap_or(start).clamp(least, most);
        let result = self.set(setting, write, Some(end), Some(end))?;
        if result.is_some_and(|value| value == end || value != taken) {
            return Ok(());
        }
        // A write that does nothing at all would cost the full wait for each value of the search.
        let neighbour = taken + direction;
        if neighbour == end || !(least..=most).contains(&neighbour) {
            return Ok(());
        }
        if self.set(setting, write, Some(neighbour), Some(neighbour))? != Some(neighbour) {
            return Ok(());
        }
        let mut not_taken = end;
        taken = neighbour;
        while (not_taken - taken).abs() > 1 {
            let middle = taken.midpoint(not_taken);
            if self.set(setting, write, Some(middle), Some(middle))? == Some(middle) {
                taken = middle;
            } else {
                not_taken = middle;
            }
        }
        Ok(())
    }
}
