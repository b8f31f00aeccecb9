//! `--power`: switches the unit off and on once.

use super::session::{Halt, Session};
use projector_core::vocabulary::ON;
use projector_core::{Quirk, Setting};
use projector_tools::evidence::Answer;
use std::time::Duration;

/// A unit may report its earlier state for 15 s after a power command.
const TOGGLE_WATCH: Duration = Duration::from_secs(22);
/// A unit that is silent while it cools does not say when it can be switched on again.
const SILENT_COOLING: Duration = Duration::from_secs(120);
pub(super) const POWER_READ_PAUSE: Duration = Duration::from_secs(1);

impl Session<'_> {
    fn watch_power(&mut self, power: &'static Setting, time: Duration) -> Result<bool, Halt> {
        let (end, mut has_stayed_on) = (self.line.now() + time, true);
        let on = self.latest(power);
        while self.line.now() < end {
            self.check_interrupt()?;
            self.line.expect_silence();
            has_stayed_on &= self.read(power)? == on;
            self.line.sleep(POWER_READ_PAUSE);
        }
        Ok(has_stayed_on)
    }

    /// Power-on goes to the unit while it is on, which shows whether that code toggles. Then it goes off and on once.
    pub fn cycle_power(&mut self) -> Result<(), Halt> {
        let is_power_on = |row: &&_| self.model.power_target(row).is_some_and(|state| state.name() == ON);
        let (Some(power), Some(power_on)) = (self.power(), self.model.commands().iter().find(is_power_on)) else {
            return Ok(());
        };
        self.operator.show_progress(0, 2, "switching off");
        self.require_on()?;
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
