//! A whole run: read everything, try each setting, put it all back, and perhaps cycle the power.

use super::line::{RecordedLine, Traffic};
use super::restore::can_be_put_back;
use super::session::{Operator, Session, Stop, is_changeable};
use projector_codegen::evidence::{Answer, Entry, LONGEST_WARM_UP, Reading, value_of_choice};
use projector_core::vocabulary::{FIRMWARE, MUTE, ON, POWER, SOURCE, VIDEO_MODE, VOLUME, WARMING_UP};
use projector_core::{Projector, Quirk, Setting};
use std::time::Duration;

/// A unit may report its earlier state for 15 s after a power command.
const TOGGLE_WATCH: Duration = Duration::from_secs(22);
/// A unit that is silent while it cools does not say when it can be switched on again.
const SILENT_COOLING: Duration = Duration::from_secs(120);
const POWER_READ_PAUSE: Duration = Duration::from_secs(1);

/// What came of a run.
pub struct Run {
    /// For the recording.
    pub entries: Vec<Entry>,
    /// As the unit reported it.
    pub firmware: Option<String>,
    /// Why it ended early, if it did.
    pub stop: Option<Stop>,
    /// The settings that are not as they were, each with its earlier value.
    pub not_restored: Vec<(&'static Setting, i64)>,
}

/// `traffic` has to be the observer of `projector`.
pub fn run(projector: Projector, traffic: Traffic, operator: &mut dyn Operator, with_power: bool) -> Run {
    let mut session = Session::new(RecordedLine::new(projector, traffic), operator);
    let (mut firmware, mut not_restored) = (None, Vec::new());
    let mut result = session.read_everything(&mut firmware);
    if result.is_ok() {
        result = session.try_settings();
        for setting in session.put_all_back() {
            not_restored.extend(session.originals.get(setting.name()).map(|original| (setting, *original)));
        }
        session.ignores_interrupt = false;
    }
    if with_power && result.is_ok() {
        result = session.cycle_power();
    }
    Run { entries: session.line.entries, firmware, stop: result.err(), not_restored }
}

impl Session<'_> {
    fn power(&self) -> Option<&'static Setting> {
        self.model.setting(POWER).filter(|power| power.is_readable())
    }

    /// A byte that the table lacks is a finding, and no reason to stop.
    fn is_on(&mut self) -> Result<bool, Stop> {
        let Some(power) = self.power() else { return Ok(true) };
        let Some(state) = self.observe(power)? else { return Ok(!self.model.has(Quirk::SilentStandby)) };
        let choice = power.choices().iter().find(|choice| value_of_choice(power, choice) == Some(state));
        Ok(choice.is_none_or(|choice| choice.name() == ON))
    }

    fn await_warm_up(&mut self) -> Result<(), Stop> {
        let Some(power) = self.power() else { return Ok(()) };
        let warming_up = power.choices().iter().find(|choice| choice.name() == WARMING_UP);
        let Some(warming_up) = warming_up.and_then(|choice| value_of_choice(power, choice)) else { return Ok(()) };
        while self.observe(power)? == Some(warming_up) && self.line.now() < LONGEST_WARM_UP {
            self.line.sleep(POWER_READ_PAUSE);
        }
        Ok(())
    }

    fn read_everything(&mut self, firmware: &mut Option<String>) -> Result<(), Stop> {
        self.operator.show_progress(0, 1, "reading every setting");
        self.await_warm_up()?;
        let is_on = self.is_on()?;
        if !is_on && self.model.has(Quirk::SilentStandby) {
            return Err(Stop::NotOn);
        }
        for setting in self.model.settings().iter().filter(|setting| setting.is_readable() && setting.name() != POWER) {
            if let Some(value) = self.observe(setting)? {
                self.originals.insert(setting.name(), value);
            }
            if setting.name() == FIRMWARE
                && let Reading::Text(text) = self.line.read(setting)?
            {
                *firmware = Some(text);
            }
        }
        if is_on { Ok(()) } else { Err(Stop::NotOn) }
    }

    fn try_settings(&mut self) -> Result<(), Stop> {
        let mut settings: Vec<_> = self.model.settings().iter().filter(|setting| is_changeable(setting)).collect();
        let mut originals = Vec::new();
        for setting in &settings {
            let original = self.originals.get(setting.name()).copied();
            originals.extend(original.filter(|value| can_be_put_back(setting, *value)).map(|value| (*setting, value)));
        }
        self.operator.announce_originals(&originals);
        // The preset and the input change other settings, so they come last.
        settings.sort_by_key(|setting| match setting.name() {
            MUTE => 0,
            VOLUME => 1,
            VIDEO_MODE => 3,
            SOURCE => 4,
            _ => 2,
        });
        for (done, setting) in settings.iter().enumerate() {
            self.operator.show_progress(done, settings.len(), setting.name());
            if !self.is_on()? {
                return Err(Stop::NotOn);
            }
            self.try_setting(setting)?;
            let is_back = self.put_back(setting)?;
            if let (VOLUME, true, Some(mute)) = (setting.name(), is_back, self.model.setting(MUTE)) {
                self.put_back(mute)?;
            }
        }
        self.operator.show_progress(settings.len(), settings.len(), "checking that all is as it was");
        Ok(())
    }

    fn watch_power(&mut self, power: &'static Setting, time: Duration) -> Result<bool, Stop> {
        let (end, mut has_stayed_on) = (self.line.now() + time, true);
        let on = self.latest(power);
        while self.line.now() < end {
            self.line.expect_silence();
            has_stayed_on &= self.observe(power)? == on;
            self.line.sleep(POWER_READ_PAUSE);
        }
        Ok(has_stayed_on)
    }

    /// Power-on goes to the unit while it is on, which shows whether that code toggles. Then it goes off and on once.
    fn cycle_power(&mut self) -> Result<(), Stop> {
        let is_power_on = |row: &&_| self.model.power_target(row).is_some_and(|state| state.name() == ON);
        let (Some(power), Some(power_on)) = (self.power(), self.model.commands().iter().find(is_power_on)) else {
            return Ok(());
        };
        self.operator.show_progress(0, 2, "switching off");
        if !self.is_on()? {
            return Err(Stop::NotOn);
        }
        if self.line.send_bare(power_on)? == Answer::Rejected {
            // Nothing could switch it on again.
            return Ok(());
        }
        let mut switched_off = Ok(());
        if self.watch_power(power, TOGGLE_WATCH)? {
            switched_off = self.line.switch_power(false);
        }
        if self.model.has(Quirk::SilentStandby) {
            self.watch_power(power, SILENT_COOLING)?;
        }
        self.operator.show_progress(1, 2, "switching on");
        self.line.switch_power(true)?;
        Ok(switched_off?)
    }
}
