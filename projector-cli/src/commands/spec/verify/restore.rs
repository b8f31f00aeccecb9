//! Puts the settings back. It goes by what the unit reports and by what each command was seen to do, since the table
//! may be wrong.

use super::operator::Occasion;
use super::send::selectors_first;
use super::session::{Change, Halt, Phase, Session, Stop};
use projector_core::vocabulary::{AUTO_SOURCE, MUTE, SOURCE, VIDEO_MODE, VOLUME};
use projector_core::{Command, Group, Kind, Setting};
use projector_table::{Parts, Role};
use projector_tools::evidence::{belongs_to_preset, depends_on, is_changeable, value_of_choice};

/// Putting one setting back can change another, so they are read again until no command is needed.
const MAX_PASSES: usize = 4;

/// How likely a command is to bring a setting to a value, the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Prospect {
    /// It was seen to do so, or it is the opposite of a step key that has strayed.
    Seen,
    Selects,
    Writes,
    StepsTowards,
    OtherKey,
    SelectsAnother,
    /// It is known to change another setting, or it belongs to one that is crossed with this.
    Crossed,
}

/// Two rounds, and a press each that only brings up the menu.
fn most_presses(setting: &Setting) -> usize {
    2 * (setting.choices().len() + 1)
}

impl Session<'_> {
    /// The commands that may bring a setting to `target`, the likeliest first.
    fn rows_towards(&self, setting: &Setting, target: i64) -> Vec<&'static Command> {
        let mut rows = Vec::new();
        for row in self.model.commands().iter().filter(|row| self.model.read_by(row).is_none()) {
            let Some(own) = self.model.setting_of(row).filter(|own| is_changeable(own)) else { continue };
            let is_for_setting = match self.effects.strays.get(&row.code()) {
                Some(changed) => *changed == setting,
                None => own == setting,
            };
            let is_crossed = self.effects.are_crossed(own, setting);
            let is_step = matches!(row.parts().role, Role::Steps { .. });
            if is_crossed && is_step && !self.effects.strays.contains_key(&row.code()) {
                rows.push((Prospect::Seen, row));
            } else if is_for_setting {
                rows.push((self.prospect_of(row, setting, target), row));
            } else if is_crossed || own == setting {
                rows.push((Prospect::Crossed, row));
            }
        }
        rows.sort_by_key(|(prospect, _)| *prospect);
        rows.into_iter().map(|(_, row)| row).collect()
    }

    fn prospect_of(&self, row: &Command, setting: &Setting, target: i64) -> Prospect {
        let selected = |choice: usize| value_of_choice(setting, self.model.setting_of(row)?.choices().get(choice)?);
        let direction = self.latest(setting).map(|value| (target - value).signum());
        match row.parts().role {
            Role::Sets { .. } if self.effects.results.get(&(row.code(), None)) == Some(&(setting.name(), target)) => {
                Prospect::Seen
            }
            Role::Sets { choice, .. } if selected(choice) == Some(target) => Prospect::Selects,
            Role::Writes(_) => Prospect::Writes,
            Role::Steps { by, .. } if direction == Some(by.signum().into()) => Prospect::StepsTowards,
            Role::Steps { .. } | Role::Cycles(_) => Prospect::OtherKey,
            _ => Prospect::SelectsAnother,
        }
    }

    /// The value with which this row may give the setting `target`.
    fn value_to_write(&self, row: &Command, setting: &Setting, target: i64) -> Option<i64> {
        let own = self.model.written_by(row)?;
        let bytes = || own.choices().iter().filter_map(|choice| choice.byte().map(i64::from));
        let has_led_there =
            |byte: &i64| self.effects.results.get(&(row.code(), Some(*byte))) == Some(&(setting.name(), target));
        let value = match bytes().find(has_led_there) {
            Some(byte) => byte,
            None if setting.is_readable() => target,
            None => setting.choices().get(usize::try_from(target).ok()?)?.byte()?.into(),
        };
        // A row that was seen to write this setting takes its values, whatever the row's own setting allows.
        let is_known_to_fit = self.effects.strays.get(&row.code()) == Some(&setting);
        (is_known_to_fit || own.allows(value) || bytes().any(|byte| byte == value)).then_some(value)
    }

    /// Brings a setting from its latest value to `target`, and says whether it got there.
    pub fn reach(&mut self, setting: &'static Setting, target: i64) -> Result<bool, Halt> {
        for row in self.rows_towards(setting, target) {
            if self.latest(setting).is_none_or(|value| value == target) {
                break;
            }
            let known_result = self.effects.results.get(&(row.code(), None));
            match row.parts().role {
                Role::Sets { .. } if known_result.is_some_and(|(changed, _)| *changed != setting.name()) => {}
                Role::Sets { .. } => _ = self.set(setting, row, None, Some(target))?,
                Role::Writes(_) => {
                    if let Some(value) = self.value_to_write(row, setting, target) {
                        self.set(setting, row, Some(value), Some(target))?;
                    }
                }
                Role::Steps { .. } => self.walk(setting, row, target)?,
                _ => self.cycle_to(setting, row, target)?,
            }
        }
        Ok(self.latest(setting) == Some(target))
    }

    fn cycle_to(&mut self, setting: &'static Setting, key: &'static Command, target: i64) -> Result<(), Halt> {
        for _ in 0..most_presses(setting) {
            let is_for_another = self.effects.strays.get(&key.code()).is_some_and(|changed| *changed != setting);
            if is_for_another || self.press(setting, key, 1)?.is_none_or(|value| value == target) {
                break;
            }
        }
        Ok(())
    }

    fn put_back_one(&mut self, setting: &'static Setting) -> Result<(), Halt> {
        let value =
            if setting.is_readable() { self.read(setting)? } else { self.change_of(setting).and_then(|it| it.now) };
        if value.is_none() || (self.is_preset_lost && setting.group() == Group::Picture) {
            return Ok(());
        }
        let is_too_loud = |change: Change| change.now.is_none_or(|now| Some(now) > change.was);
        let must_stay_muted = setting.name() == MUTE
            && self.model.setting(VOLUME).and_then(|volume| self.change_of(volume)).is_some_and(is_too_loud);
        let preset = self.latest.get(VIDEO_MODE).copied().filter(|_| belongs_to_preset(setting));
        let is_fixed = preset.is_some_and(|preset| self.fixed_presets.contains(&preset));
        let Some(original) = self.original(setting).filter(|it| Some(*it) != value && !must_stay_muted && !is_fixed)
        else {
            return Ok(());
        };
        self.reach(setting, original)?;
        if let (Some(before), Some(preset)) = (preset, self.model.setting(VIDEO_MODE)) {
            self.line.sleep_until(self.settled_at);
            if self.read(preset)?.is_some_and(|after| after != before) {
                self.fixed_presets.insert(before);
            }
        }
        Ok(())
    }

    pub fn change_of(&self, setting: &'static Setting) -> Option<Change> {
        if self.has_left(SOURCE) && depends_on(setting, SOURCE) {
            return self.changes_on_first_input.iter().find(|change| change.setting == setting).copied();
        }
        let (was, mut now) = (self.original(setting)?, self.latest(setting));
        if self.unobserved.contains(setting.name()) {
            now = None;
        } else if now.is_none_or(|now| now == was) {
            return None;
        }
        let preset = self.other_preset().filter(|preset| self.is_stored_in(*preset, setting));
        Some(Change { setting, preset, was: Some(was), now })
    }

    /// Puts back the picture values of a preset other than the first, while it is still selected.
    fn put_back_other_preset(&mut self) -> Result<(), Halt> {
        let Some(preset) = self.other_preset() else { return Ok(()) };
        let known = self.presets.get(&preset).cloned().unwrap_or_default();
        let settings = self.model.settings().iter().filter(|it| belongs_to_preset(it) || known.contains_key(it.name()));
        let written = self.last_sent.and_then(|sent| sent.value);
        self.changes_in_presets.retain(|change| change.preset != Some(preset) || change.was.is_none());
        for setting in settings {
            if self.presets.contains_key(&preset) {
                self.put_back_one(setting)?;
                self.changes_in_presets.extend(self.change_of(setting));
            } else if written.is_some() && self.read(setting)? == written {
                self.changes_in_presets.push(Change { setting, preset: Some(preset), was: None, now: written });
            }
        }
        Ok(())
    }

    /// Presses the preset's key until the picture is as it was. It is for a read that does not follow that key.
    pub fn find_first_preset(&mut self, preset: &'static Setting, key: &'static Command) -> Result<(), Halt> {
        self.is_preset_lost = true;
        let mut watched: Vec<_> =
            self.model.settings().iter().filter(|it| *it == preset || belongs_to_preset(it)).collect();
        watched.extend(self.effects.strays.get(&key.code()));
        for _ in 0..most_presses(preset) {
            self.line.sleep_until(self.settled_at);
            let mut is_as_it_was = true;
            for setting in &watched {
                is_as_it_was &= self.read(setting)?.as_ref() == self.originals.get(setting.name());
            }
            if is_as_it_was {
                self.is_preset_lost = false;
                break;
            }
            self.send_until_answered(preset, key, None)?;
        }
        Ok(())
    }

    fn put_back_pass(&mut self, settings: &[&'static Setting]) -> Result<(), Halt> {
        self.line.sleep_until(self.settled_at);
        self.require_on()?;
        for &setting in settings {
            if setting.name() == VIDEO_MODE && self.read(setting)?.is_some() {
                self.put_back_other_preset()?;
            }
            self.put_back_one(setting)?;
        }
        Ok(())
    }

    fn read_all(&mut self, settings: &[&'static Setting]) -> Result<(), Halt> {
        self.line.sleep_until(self.settled_at);
        settings.iter().try_for_each(|setting| self.read(setting).map(drop))
    }

    /// Selecting an input ends the automatic search on some units, and no read shows that.
    pub fn renew_auto_source(&mut self) -> Result<(), Halt> {
        let Some(setting) = self.model.setting(AUTO_SOURCE).filter(|setting| !setting.is_readable()) else {
            return Ok(());
        };
        let Some(original) = self.original(setting) else { return Ok(()) };
        let Some(&row) = self.rows_towards(setting, original).first() else { return Ok(()) };
        if self.prospect_of(row, setting, original) > Prospect::Selects {
            return Ok(());
        }
        let phase = std::mem::replace(&mut self.phase, Phase::Restoring);
        let result = self.set(setting, row, None, Some(original));
        self.phase = phase;
        result.map(drop)
    }

    /// Puts these settings back, and gives those that are still not as they were. The sound comes back last.
    pub fn put_back(&mut self, settings: &[&'static Setting]) -> (Vec<Change>, Result<(), Halt>) {
        let phase = std::mem::replace(&mut self.phase, Phase::Restoring);
        let mut settings = settings.to_vec();
        let mut result = Ok(());
        for pass in 0..=MAX_PASSES {
            settings.extend(self.effects.crossed.iter().flatten());
            settings.retain(|setting| self.originals.contains_key(setting.name()));
            settings.sort_by_key(|it| (selectors_first(it), it.name() == MUTE, it.kind() != Kind::Number, it.name()));
            settings.dedup();
            let commands_before = self.line.commands_sent;
            result = if pass < MAX_PASSES { self.put_back_pass(&settings) } else { self.read_all(&settings) };
            if matches!(result, Err(Halt::Run(Stop::InputChanged(_)))) {
                settings.extend(self.model.setting(SOURCE));
            } else if result.is_err() || self.line.commands_sent == commands_before {
                break;
            }
        }
        self.phase = phase;
        let mut changes = self.changes_in_presets.clone();
        for change in settings.iter().filter_map(|setting| self.change_of(setting)) {
            changes.retain(|other| (other.setting, other.preset) != (change.setting, change.preset));
            changes.push(change);
        }
        (changes, result)
    }

    pub fn changeable_settings(&self) -> Vec<&'static Setting> {
        self.model.settings().iter().filter(|setting| is_changeable(setting)).collect()
    }

    /// A trial that is cut short may have sent only the command that should change nothing.
    pub fn check_last_command(&mut self) -> Result<(), Halt> {
        let Some(sent) = self.last_sent.filter(|sent| !self.effects.strays.contains_key(&sent.row.code())) else {
            return Ok(());
        };
        match self.model.setting_of(sent.row) {
            Some(own) if own.is_readable() && !self.effects.has_changed(sent.row, own) => {
                self.look_for_other_changes(own, sent).map(drop)
            }
            _ => Ok(()),
        }
    }

    /// Nothing else shows whether a command has changed a setting that has no read.
    pub fn ask_about_unreadable_settings(&mut self) {
        for setting in self.changeable_settings() {
            if !setting.is_readable() && self.originals.contains_key(setting.name()) {
                self.ask(setting, Occasion::FinalCheck);
            }
        }
    }
}
