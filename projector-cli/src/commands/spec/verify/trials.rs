//! Which commands are tried on each kind of setting. Only values that are in the table are sent.
//!
//! A trial first sends the command that gives the setting its present value. If the unit does not take that, there is no
//! way back, and nothing else is sent.

use super::session::{Halt, Phase, Session, Values};
use projector_core::vocabulary::{MUTE, ON, VIDEO_MODE, VOLUME};
use projector_core::{Command, Kind, Setting};
use projector_table::{Parts, Role};
use projector_tools::evidence::{Answer, belongs_to_preset, value_of_choice, values_that_fit};
use std::collections::HashSet;

/// How far beyond the table's range the step keys are followed.
const MAX_EXTRA_STEPS: i64 = 256;
/// The first press of a cycling key may only bring up its menu, and a press may be lost. The number is even, which
/// undoes it if the key toggles something else.
const MAX_IDLE_PRESSES: usize = 4;

/// A command with its value, and the value that the setting should then have.
#[derive(Clone, Copy)]
struct Selection {
    row: &'static Command,
    value: Option<i64>,
    expected: Option<i64>,
}

/// The commands of a number, seen from one end of its range.
#[derive(Clone, Copy)]
struct RangeEnd {
    limit: i64,
    /// 1 at the upper end, and -1 at the lower.
    direction: i64,
    write: Option<&'static Command>,
    outwards: Option<&'static Command>,
    inwards: Option<&'static Command>,
}

impl Session<'_> {
    fn row(&self, index: Option<usize>) -> Option<&'static Command> {
        self.model.commands().get(index?)
    }

    /// How many questions the setting takes if all goes as the table says.
    pub fn count_questions(&self, setting: &'static Setting) -> usize {
        let presses = if setting.has_cycling_key() { setting.choices().len() } else { 0 };
        match (setting.is_readable(), self.selections(setting).len()) {
            (true, _) => usize::from(setting.kind() == Kind::Switch && setting.parts().write.is_some()),
            (false, 0) => 1 + presses,
            (false, selections) => 2 + selections + presses,
        }
    }

    pub fn try_setting(&mut self, setting: &'static Setting) -> Result<(), Halt> {
        if setting.is_readable() && self.read(setting)?.is_none() {
            return Ok(());
        }
        match setting.name() {
            VIDEO_MODE => self.try_presets(setting),
            VOLUME if !self.mute()? => Ok(()),
            _ if setting.kind() == Kind::Number => self.try_number(setting),
            _ => {
                self.try_selections(setting)?;
                self.try_cycling_key(setting)
            }
        }
    }

    /// Says whether the unit is now known to be muted. The read alone does not show that, since it may be the other way
    /// round: either the command for "on" has led to it, or a person has confirmed it.
    fn mute(&mut self) -> Result<bool, Halt> {
        let Some(mute) = self.model.setting(MUTE) else { return Ok(false) };
        let Some(on) = mute.choices().iter().find(|choice| choice.name() == ON) else { return Ok(false) };
        let Some(muted) = value_of_choice(mute, on) else { return Ok(false) };
        if let Some(command) = self.row(on.parts().select)
            && self.effects.results.get(&(command.code(), None)) != Some(&(MUTE, muted))
        {
            return Ok(false);
        }
        self.read(mute)?;
        let needs_person = mute.is_readable() && on.parts().select.is_none();
        Ok(self.reach(mute, muted)? && (!needs_person || self.ask_meaning(mute)? == Some(muted)))
    }

    /// Goes through the presets, and reads the picture values of each. An interrupt waits for the whole round, which
    /// shows whether the read can be trusted to find the first preset again.
    fn try_presets(&mut self, preset: &'static Setting) -> Result<(), Halt> {
        self.check_interrupt()?;
        self.read_preset_values(preset)?;
        self.try_selections(preset)?;
        let Some(key) = self.row(preset.parts().cycle) else { return Ok(()) };
        self.phase = Phase::ReadingPresets;
        let mut result = self.try_cycling_key(preset);
        if result.is_ok() && !self.has_read_followed_key(preset) {
            self.presets.clear();
            result = self.find_first_preset(preset, key);
        }
        self.phase = Phase::Trying;
        result
    }

    /// An input may lack one preset, and the key may skip the first one. A read that gives values which the table lacks
    /// may belong to another setting, though, so it has to come back to where it began.
    fn has_read_followed_key(&self, preset: &'static Setting) -> bool {
        let table: Vec<_> = preset.choices().iter().filter_map(|choice| value_of_choice(preset, choice)).collect();
        let is_in_table = self.presets.keys().all(|value| table.contains(value));
        let has_come_back = self.latest(preset) == self.original(preset);
        self.presets.len() + 1 >= preset.choices().len() && (is_in_table || has_come_back)
    }

    fn read_preset_values(&mut self, changed: &Setting) -> Result<(), Halt> {
        let Some(preset) = self.latest(changed).filter(|_| changed.name() == VIDEO_MODE) else { return Ok(()) };
        if self.presets.contains_key(&preset) {
            return Ok(());
        }
        let mut values = Values::new();
        for setting in self.model.settings().iter().filter(|setting| belongs_to_preset(setting)) {
            values.extend(self.read(setting)?.map(|value| (setting.name(), value)));
        }
        self.presets.insert(preset, values);
        Ok(())
    }

    fn selections(&self, setting: &'static Setting) -> Vec<Selection> {
        let mut selections = Vec::new();
        for choice in setting.choices() {
            let expected = value_of_choice(setting, choice);
            if let Some(row) = self.row(choice.parts().select) {
                selections.push(Selection { row, value: None, expected });
            }
            if let (Some(row), Some(byte)) = (self.row(setting.parts().write), choice.byte()) {
                selections.push(Selection { row, value: Some(byte.into()), expected });
            }
        }
        selections
    }

    /// Says whether the unit has taken the command that should leave the setting as it is.
    fn try_way_back(&mut self, setting: &'static Setting, way_back: Selection) -> Result<bool, Halt> {
        let Selection { row, value, expected } = way_back;
        let answer = self.send_until_answered(setting, row, value)?;
        // A unit may refuse to select what is selected already.
        if answer == Answer::Rejected || (answer == Answer::Refused && value.is_some()) {
            return Ok(false);
        }
        // A read gives back the byte that was written, so that needs no wait.
        if (value.is_none() || !setting.is_readable()) && answer != Answer::Refused {
            self.find_result(setting, row, None, answer, expected)?;
        }
        Ok(true)
    }

    fn try_selections(&mut self, setting: &'static Setting) -> Result<(), Halt> {
        let mut untried = self.selections(setting);
        let way_back = untried.iter().find(|selection| selection.expected == self.latest(setting));
        if let Some(&way_back) = way_back
            && !self.try_way_back(setting, way_back)?
        {
            return Ok(());
        }
        let mut explained = HashSet::new();
        // A command shows nothing while the setting has its value, so such a one gets a second turn.
        for round in 0..2 {
            for selection in std::mem::take(&mut untried) {
                let (Selection { row, value, expected }, before) = (selection, self.latest(setting));
                let is_put_off = expected.is_some() && expected == before && round == 0;
                let result = if is_put_off { before } else { self.set(setting, row, value, expected)? };
                if result == before {
                    untried.push(selection);
                } else if let (Some(result), Some(expected), true) = (result, expected, setting.is_readable())
                    && result != expected
                    && explained.insert(result)
                {
                    self.ask_meaning(setting)?;
                }
                self.read_preset_values(setting)?;
            }
        }
        // Its write and its read share their bytes, so they agree even if on and off are the other way round.
        if setting.kind() == Kind::Switch && setting.is_readable() && setting.parts().write.is_some() {
            self.ask_meaning(setting)?;
        }
        Ok(())
    }

    fn try_cycling_key(&mut self, setting: &'static Setting) -> Result<(), Halt> {
        let Some(key) = self.row(setting.parts().cycle) else { return Ok(()) };
        let (start, mut idle_presses) = (self.latest(setting), 0);
        for _ in 0..2 * setting.choices().len() + MAX_IDLE_PRESSES {
            let before = self.latest(setting);
            let after = self.press(setting, key, 1)?;
            self.read_preset_values(setting)?;
            idle_presses = if after == before { idle_presses + 1 } else { 0 };
            let is_round_over = after == start && after != before;
            if after.is_none()
                || idle_presses == MAX_IDLE_PRESSES
                || is_round_over
                || self.effects.strays.contains_key(&key.code())
            {
                break;
            }
        }
        Ok(())
    }

    fn try_number(&mut self, setting: &'static Setting) -> Result<(), Halt> {
        let (parts, start) = (setting.parts(), self.latest(setting));
        let (up, down) = (self.row(parts.step_up), self.row(parts.step_down));
        let (least, most) = (i64::from(parts.min), i64::from(parts.max));
        let mut write = self.row(parts.write);
        let mut has_way_back = false;
        if let Some(row) = write.filter(|_| start.is_some_and(|start| setting.allows(start))) {
            has_way_back = self.try_way_back(setting, Selection { row, value: start, expected: start })?;
            write = write.filter(|_| has_way_back);
        }
        if let (false, Some(up), Some(down)) = (has_way_back, up, down) {
            has_way_back = self.do_keys_undo_each_other(setting, up, down)?;
        }
        if !has_way_back {
            return Ok(());
        }
        self.try_end(setting, RangeEnd { limit: least, direction: -1, write, outwards: down, inwards: up })?;
        if setting.name() == VOLUME {
            // On some units a change of the volume ends the mute. That has to show before the volume goes up.
            self.line.sleep_until(self.settled_at);
        }
        self.try_end(setting, RangeEnd { limit: most, direction: 1, write, outwards: up, inwards: down })?;
        for row in self.model.commands().iter().filter(|row| ![up, down].contains(&Some(row))) {
            if matches!(row.parts().role, Role::Steps { .. }) && self.model.setting_of(row) == Some(setting) {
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
    ) -> Result<bool, Halt> {
        let Some(start) = self.latest(setting) else { return Ok(false) };
        let (away, back, step) = if start > setting.parts().min.into() { (down, up, -1) } else { (up, down, 1) };
        let step = step * setting.step();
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

    /// Goes to one end of the range, one step back, and then as far beyond the end as the unit's own key leads.
    fn try_end(&mut self, setting: &'static Setting, end: RangeEnd) -> Result<(), Halt> {
        match (end.write, end.outwards) {
            (Some(write), _) => self.write_towards(setting, write, end)?,
            (None, Some(key)) if self.latest(setting).is_some_and(|value| (end.limit - value) * end.direction > 0) => {
                self.walk(setting, key, end.limit)?;
            }
            (None, _) => {}
        }
        // Without the other key, a value outside the table might not be left again.
        let (Some(outwards), Some(inwards)) = (end.outwards, end.inwards) else { return Ok(()) };
        let before = self.latest(setting);
        if self.press(setting, inwards, 1)? != before {
            let (lowest, highest) = values_that_fit(setting).into_inner();
            self.walk(setting, outwards, (end.limit + end.direction * MAX_EXTRA_STEPS).clamp(lowest, highest))?;
        }
        Ok(())
    }

    /// Writes one end of the range. If the unit does not take it, it looks for the furthest value that it does.
    fn write_towards(&mut self, setting: &'static Setting, write: &'static Command, end: RangeEnd) -> Result<(), Halt> {
        let (least, most) = (i64::from(setting.parts().min), i64::from(setting.parts().max));
        let (limit, step) = (end.limit, end.direction * setting.step());
        let takes = |session: &mut Self, value| {
            Ok::<_, Halt>(session.set(setting, write, Some(value), Some(value))? == Some(value))
        };
        if self.latest(setting) == Some(limit) && least < most {
            takes(self, limit - step)?;
        }
        let before = self.latest(setting);
        if takes(self, limit)? || self.latest(setting) != before {
            return Ok(());
        }
        // A write that does nothing at all would cost the full wait for each value of the search.
        let Some(mut taken) = before.map(|value| value + step).filter(|next| *next != limit && setting.allows(*next))
        else {
            return Ok(());
        };
        if !takes(self, taken)? {
            return Ok(());
        }
        let mut not_taken = limit;
        while let steps @ 2.. = (not_taken - taken) / step {
            let middle = taken + steps / 2 * step;
            if takes(self, middle)? { taken = middle } else { not_taken = middle }
        }
        Ok(())
    }
}
