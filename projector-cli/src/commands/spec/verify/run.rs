//! A whole run: read everything, try each setting and put it back, and perhaps cycle the power.

use super::line::{RecordedLine, Traffic};
use super::operator::{Occasion, Operator};
use super::power_cycle::POWER_READ_PAUSE;
use super::session::{Change, Halt, Session, Stop, Values};
use projector_core::vocabulary::{AUTO_SOURCE, CUSTOM, FIRMWARE, MUTE, POWER, SOURCE, VIDEO_MODE, VOLUME, WARMING_UP};
use projector_core::{Group, Kind, Projector, Quirk, Setting};
use projector_tools::evidence::{
    Entry, LONGEST_WARM_UP, Reading, belongs_to_preset, can_be_put_back, is_changeable, is_steady, linked_settings,
    reason_not_to_try, value_of_choice,
};

/// What a run tries.
#[derive(Clone, Default)]
pub struct Scope {
    /// Empty for every setting.
    pub only: Vec<&'static Setting>,
    pub with_power: bool,
}

/// What came of a run.
pub struct Run {
    /// For the recording.
    pub entries: Vec<Entry>,
    /// As the unit reported it.
    pub firmware: Option<String>,
    /// Why it ended early, if it did.
    pub stop: Option<Stop>,
    pub changes: Vec<Change>,
}

/// `traffic` has to be the observer of `projector`. No other program on this computer gets the port meanwhile, unless
/// both go through a service.
pub fn run(mut projector: Projector, traffic: Traffic, operator: &mut dyn Operator, scope: &Scope) -> Run {
    projector.run(|projector| run_in_one_turn(projector, traffic, operator, scope))
}

fn run_in_one_turn(projector: &mut Projector, traffic: Traffic, operator: &mut dyn Operator, scope: &Scope) -> Run {
    let mut session = Session::new(RecordedLine::new(projector, traffic), operator);
    let (mut firmware, mut changes) = (None, Vec::new());
    let mut result = session.read_everything(&mut firmware);
    if result.is_ok() {
        result = session.try_settings(scope).and_then(|()| session.check_interrupt());
    }
    if session.line.commands_sent > 0 {
        session.operator.show_progress(0, 1, "checking that all is as it was");
        session.line.expect_silence();
        if matches!(result, Err(Halt::Run(Stop::Interrupted))) {
            result = session.check_last_command().and(result);
        }
        if session.effects.has_unexplained {
            session.ask_about_unreadable_settings();
        }
        let restored;
        (changes, restored) = session.put_back(&session.changeable_settings());
        result = restored.and_then(|()| session.read_information_again()).and(result);
    }
    if scope.with_power && result.is_ok() && changes.is_empty() {
        result = session.cycle_power();
    }
    let stop = if let Err(Halt::Run(stop)) = result { Some(stop) } else { None };
    Run { entries: session.line.entries, firmware, stop, changes }
}

/// The presets are read before anything can write to one. The input comes last, since it may take long to return.
fn order_of_trials(setting: &Setting) -> u8 {
    match setting.name() {
        VIDEO_MODE => 0,
        _ if belongs_to_preset(setting) => 1,
        MUTE => 2,
        SOURCE => 4,
        _ => 3,
    }
}

/// Whether a trial of `setting` has to follow one of `other`.
fn needs_trial_of(setting: &Setting, other: &Setting) -> bool {
    (belongs_to_preset(setting) && other.name() == VIDEO_MODE) || (setting.name(), other.name()) == (VOLUME, MUTE)
}

impl Session<'_> {
    fn await_warm_up(&mut self) -> Result<(), Halt> {
        let Some(power) = self.power() else { return Ok(()) };
        let warming_up = power.choices().iter().find(|choice| choice.name() == WARMING_UP);
        let Some(warming_up) = warming_up.and_then(|choice| value_of_choice(power, choice)) else { return Ok(()) };
        while self.read(power)? == Some(warming_up) && self.line.now() < LONGEST_WARM_UP {
            self.check_interrupt()?;
            self.line.sleep(POWER_READ_PAUSE);
        }
        Ok(())
    }

    fn read_everything(&mut self, firmware: &mut Option<String>) -> Result<(), Halt> {
        self.operator.show_progress(0, 1, "reading every setting");
        self.await_warm_up()?;
        let is_on = self.is_on()?;
        if !is_on && self.model.has(Quirk::SilentStandby) {
            return Err(Halt::Run(Stop::NotOn));
        }
        for setting in self.model.settings().iter().filter(|setting| setting.is_readable() && setting.name() != POWER) {
            self.check_interrupt()?;
            if let Some(value) = self.read(setting)? {
                self.originals.insert(setting.name(), value);
            }
            if setting.name() == FIRMWARE
                && let Reading::Text(text) = self.line.read(setting)?
            {
                *firmware = Some(text);
            }
        }
        if is_on { Ok(()) } else { Err(Halt::Run(Stop::NotOn)) }
    }

    /// A read that is crossed with another shows a change only here. The report notes it.
    fn read_information_again(&mut self) -> Result<(), Halt> {
        for setting in self.model.settings().iter().filter(|setting| is_steady(setting) && !is_changeable(setting)) {
            self.read(setting)?;
        }
        Ok(())
    }

    fn ask_for_originals(&mut self, settings: &[&'static Setting]) -> Result<(), Halt> {
        self.planned_questions = settings.iter().map(|it| (it.name(), self.count_questions(it))).collect();
        let mut asked: Vec<_> = settings.iter().flat_map(|setting| linked_settings(self.model, setting)).collect();
        asked.extend(self.model.setting(AUTO_SOURCE).filter(|_| settings.iter().any(|it| it.name() == SOURCE)));
        for setting in asked {
            if !setting.is_readable() && setting.kind() != Kind::Number && !self.originals.contains_key(setting.name())
            {
                self.check_interrupt()?;
                let seen = self.ask(setting, Occasion::Start);
                self.originals.extend(seen.map(|value| (setting.name(), value)));
            }
        }
        Ok(())
    }

    /// Those of the values that the table offers a way back to, in its order.
    fn announce(&mut self, values: &Values) {
        let value_of = |setting: &'static Setting| Some((setting, *values.get(setting.name())?));
        let mut values: Vec<_> = self.changeable_settings().into_iter().filter_map(value_of).collect();
        values.retain(|(setting, value)| can_be_put_back(setting, *value));
        self.operator.announce_originals(&values);
    }

    fn is_safe_to_try(&self, setting: &'static Setting) -> bool {
        let values_to_restore = |linked: &Setting| -> Vec<i64> {
            let in_presets = self.presets.values().filter(|_| belongs_to_preset(linked));
            let values: Option<_> =
                in_presets.chain([&self.originals]).map(|it| it.get(linked.name()).copied()).collect();
            values.unwrap_or_default()
        };
        let linked = linked_settings(self.model, setting);
        reason_not_to_try(self.model, setting, values_to_restore).is_none()
            && !self.effects.crossed.iter().flatten().any(|crossed| linked.contains(crossed))
    }

    /// Selects the preset in which the picture values are tried, since a unit may go there by itself at the first write.
    /// Says whether they can be tried.
    fn select_custom_preset(&mut self) -> Result<bool, Halt> {
        let Some(preset) = self.model.setting(VIDEO_MODE) else { return Ok(true) };
        let Some(custom) = preset.choices().iter().find(|choice| choice.name() == CUSTOM) else {
            return Ok(self.presets.len() >= preset.choices().len());
        };
        let Some(custom) = value_of_choice(preset, custom) else { return Ok(false) };
        let Some(mut values) = self.presets.get(&custom).cloned() else { return Ok(false) };
        if self.has_left(VIDEO_MODE) || self.latest(preset) == Some(custom) {
            return Ok(true);
        }
        values.insert(VIDEO_MODE, custom);
        values.extend(self.originals.get_key_value(SOURCE));
        self.announce(&values);
        if !self.reach(preset, custom)? {
            return Ok(false);
        }
        // A preset may hold more than the table files under the picture.
        for setting in self.model.settings().iter().filter(|it| is_steady(it) && it.group() != Group::Picture) {
            if let Some(value) = self.read(setting)?.filter(|value| self.original(setting) != Some(*value)) {
                self.presets.entry(custom).or_default().insert(setting.name(), value);
            }
        }
        Ok(true)
    }

    /// Puts these settings back, and ends the run if one of them does not come back.
    fn require_back(&mut self, settings: &[&'static Setting]) -> Result<(), Halt> {
        let (changes, result) = self.put_back(settings);
        result?;
        if changes.is_empty() { Ok(()) } else { Err(Halt::Run(Stop::NotPutBack)) }
    }

    fn try_and_return(&mut self, setting: &'static Setting) -> Result<(), Halt> {
        self.try_setting(setting)?;
        if let Some(preset) = self.model.setting(VIDEO_MODE).filter(|_| belongs_to_preset(setting)) {
            // A write may have selected another preset, whose value is then the one to return to.
            self.line.sleep_until(self.settled_at);
            self.read(preset)?;
        }
        if let Some(original) = self.original(setting).filter(|_| !self.is_preset_lost) {
            self.reach(setting, original)?;
        }
        Ok(())
    }

    fn try_and_put_back(&mut self, setting: &'static Setting) -> Result<(), Halt> {
        self.check_interrupt()?;
        if !self.is_safe_to_try(setting) || (belongs_to_preset(setting) && !self.select_custom_preset()?) {
            return Ok(());
        }
        let mut linked = linked_settings(self.model, setting);
        // The custom preset stays selected for the next picture value.
        linked.retain(|other| !belongs_to_preset(setting) || belongs_to_preset(other));
        let mut result = self.try_and_return(setting);
        if setting.name() == SOURCE && matches!(result, Ok(()) | Err(Halt::Trial | Halt::Run(Stop::Interrupted))) {
            // The input has to be back first, since that selects one too.
            result = self.put_back(&[setting]).1.and_then(|()| self.renew_auto_source()).and(result);
        }
        match result {
            Ok(()) => self.require_back(&linked),
            Err(Halt::Trial) => self.require_back(&self.changeable_settings()),
            halt => halt,
        }
    }

    fn try_settings(&mut self, scope: &Scope) -> Result<(), Halt> {
        let mut settings = self.changeable_settings();
        let is_wanted =
            |setting: &Setting| scope.only.iter().any(|named| *named == setting || needs_trial_of(named, setting));
        settings.retain(|setting| scope.only.is_empty() || is_wanted(setting));
        settings.sort_by_key(|setting| order_of_trials(setting));
        self.ask_for_originals(&settings)?;
        self.announce(&self.originals.clone());

        for (done, &setting) in settings.iter().enumerate() {
            self.operator.show_progress(done, settings.len(), setting.name());
            if setting.name() == SOURCE && done > 0 {
                // What was changed on this input has to be put back on it.
                self.require_back(&self.changeable_settings())?;
            }
            self.try_and_put_back(setting)?;
            if belongs_to_preset(setting) && settings.get(done + 1).is_none_or(|next| !belongs_to_preset(next)) {
                self.require_back(&linked_settings(self.model, setting))?;
            }
        }
        Ok(())
    }
}
