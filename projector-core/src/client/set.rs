//! `set`, by whichever means the model has.

use super::{Projector, Wait};
use crate::request::{find_readable, find_setting};
use crate::{Command, Error, ErrorKind, Result, Setting, Value, value};
use projector_table::Parts;
use projector_table::vocabulary::{ON, POWER};
use std::time::Duration;

/// A unit may take a moment to show a key's effect. Pressing again before that would overshoot.
const SETTLE: Duration = Duration::from_millis(100);
const SETTLE_READS: usize = 3;

impl Projector {
    /// Gives a setting a value: by one write, by the value's own command, or by pressing the cycling key until the
    /// read agrees, at most twice round. `power` goes through [`power_on`](Self::power_on) and
    /// [`power_off`](Self::power_off).
    pub fn set(&mut self, setting: &str, value: impl Into<Value>) -> Result<()> {
        let setting = find_setting(self.model, setting)?;
        let value = value::check_settable(self.model, setting, &value.into())?;
        let model = self.model;
        let row = |index: Option<usize>| model.commands().get(index?);
        let choice = setting.choices().iter().find(|choice| Some(choice.name()) == value.name());
        match (
            row(choice.and_then(|choice| choice.parts().select)),
            row(setting.parts().write),
            row(setting.parts().cycle),
        ) {
            _ if setting.name() == POWER && value.name() == Some(ON) => self.power_on(Wait::No),
            _ if setting.name() == POWER => self.power_off(Wait::No),
            (Some(select), ..) => self.press(select, &[]),
            (None, Some(write), _) => self.press(write, &value::to_bytes(setting, &value)),
            (None, None, Some(key)) => self.cycle(setting, key, &value),
            (None, None, None) => {
                Err(Error::new(ErrorKind::Unsupported, format!("no command sets {}", setting.name())))
            }
        }
    }

    fn cycle(&mut self, setting: &'static Setting, key: &'static Command, target: &Value) -> Result<()> {
        let (_, read) = find_readable(self.model, setting.name())?;
        let start = self.read(setting, read)?;
        let (mut current, mut presses, mut full_circle) = (start.clone(), 0, false);
        while current != *target {
            if full_circle || presses == 2 * setting.choices().len() {
                let message = format!(
                    "{} is {current}, not {target}, after {presses} presses of its key; the present input may not offer it",
                    setting.name()
                );
                return Err(Error::new(ErrorKind::Refused, message));
            }
            self.press(key, &[]).map_err(|error| error.after_sending(presses > 0))?;
            presses += 1;
            let next = self.read_change(setting, read, &current).map_err(|error| error.after_sending(true))?;
            full_circle = next == start && current != start;
            current = next;
        }
        Ok(())
    }

    fn read_change(&mut self, setting: &'static Setting, read: &'static Command, before: &Value) -> Result<Value> {
        let mut value = self.read(setting, read)?;
        for _ in 0..SETTLE_READS {
            if value == *before {
                self.wire.line.pause_until(self.wire.line.now() + SETTLE)?;
                value = self.read(setting, read)?;
            }
        }
        Ok(value)
    }
}
