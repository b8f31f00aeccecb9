//! The values of the settings, and the writes that a read may not show yet.

use crate::plan::checked::is_blind_toggle;
use crate::time::Time;
use crate::timing::WRITE_REPORT_DELAY;
use crate::{Setting, Value};
use alloc::{collections::BTreeMap, vec::Vec};
use core::time::Duration;

/// A command that has run, or may have, and that no read has shown yet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UnconfirmedWrite {
    pub confirmation: Confirmation,
    pub until: Time,
    /// It was sent before an earlier write had shown, so reads may pass through other values first.
    pub follows_another: bool,
}

/// Which read shows that a write has taken effect.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Confirmation {
    Is(Value),
    /// Reads still show this value from before an earlier write, so it counts only once they have shown another.
    IsAgain(Value),
    IsNot(Value),
    /// None does, so the whole delay has to pass.
    Impossible,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SettingValues {
    known: BTreeMap<&'static str, Value>,
    unconfirmed: BTreeMap<&'static str, UnconfirmedWrite>,
    /// When the latest read was begun. Its reply may be handled much later, as after a suspend.
    read_at: Time,
    /// The latest caller's timeout. A write has that long to show, if it is longer than the usual delay.
    timeout: Duration,
    /// Until then, reads may not show what the last command for a setting without a read has done to the others.
    unread_command_until: Option<Time>,
}

impl SettingValues {
    /// The last value that was read, or set if the unit cannot report it.
    pub fn get(&self, setting: &Setting) -> Option<&Value> {
        self.known.get(setting.name())
    }

    /// A switch that cannot be read is assumed to be off until its key is pressed.
    pub fn presumed(&self, switch: &Setting) -> Value {
        self.get(switch).cloned().unwrap_or(Value::Switch(false))
    }

    pub fn insert(&mut self, setting: &'static Setting, value: Value) {
        self.known.insert(setting.name(), value);
    }

    pub fn forget(&mut self, name: &str) {
        self.known.remove(name);
    }

    fn unconfirmed(&self, setting: &Setting, now: Time) -> Option<&UnconfirmedWrite> {
        self.unconfirmed.get(setting.name()).filter(|write| now < write.until)
    }

    pub fn has_unconfirmed_write(&self, setting: &Setting, now: Time) -> bool {
        self.unconfirmed(setting, now).is_some()
    }

    /// Whether reads may not show all the effects of the commands so far.
    pub fn may_be_behind(&self, now: Time) -> bool {
        self.unconfirmed.values().any(|write| now < write.until) || self.has_recent_unread_command(now)
    }

    pub fn has_recent_unread_command(&self, now: Time) -> bool {
        self.unread_command_until.is_some_and(|until| now < until)
    }

    pub fn allow_delay(&mut self, timeout: Duration) {
        self.timeout = timeout;
    }

    /// Whether a value that has just been read is the present one, and not one from before a write.
    pub fn is_current(&self, setting: &Setting, value: &Value) -> bool {
        match self.unconfirmed(setting, self.read_at) {
            None => true,
            Some(write) => matches!(&write.confirmation, Confirmation::Is(written) if written == value),
        }
    }

    pub fn record_reading(&mut self, setting: &'static Setting, value: &Value, read_at: Time) {
        self.read_at = read_at;
        if let Some(write) = self.unconfirmed.get_mut(setting.name())
            && let Confirmation::IsAgain(written) = &write.confirmation
            && written != value
        {
            write.confirmation = Confirmation::Is(written.clone());
        }
        let is_confirmed = match self.unconfirmed(setting, read_at) {
            None => true,
            Some(write) => match &write.confirmation {
                Confirmation::Is(written) if written != value => return,
                Confirmation::Is(_) => !write.follows_another,
                Confirmation::IsNot(before) => before != value,
                Confirmation::IsAgain(_) | Confirmation::Impossible => false,
            },
        };
        if is_confirmed {
            self.unconfirmed.remove(setting.name());
        }
        self.insert(setting, value.clone());
    }

    pub fn unconfirmed_writes(&self) -> Vec<(&'static str, UnconfirmedWrite)> {
        self.unconfirmed.iter().map(|(name, write)| (*name, write.clone())).collect()
    }

    /// Takes on another process's write, unless it is over or a later one is known.
    pub fn merge_write(&mut self, name: &'static str, theirs: &UnconfirmedWrite, now: Time) {
        if now < theirs.until && self.unconfirmed.get(name).is_none_or(|ours| ours.until < theirs.until) {
            let until = theirs.until.min(now + WRITE_REPORT_DELAY);
            self.unconfirmed.insert(name, UnconfirmedWrite { until, ..theirs.clone() });
        }
    }

    /// A command for the setting has run, or may have. `written` is its value, unless it is a step or a toggle.
    pub fn record_command(
        &mut self,
        setting: &'static Setting,
        written: Option<Value>,
        is_acknowledged: bool,
        now: Time,
    ) {
        let until = now + WRITE_REPORT_DELAY.max(self.timeout);
        // Once a later write shows, so do the effects of the commands before it.
        self.unread_command_until = if setting.is_readable() { None } else { Some(until) };
        if setting.is_readable() {
            let follows_another = self.has_unconfirmed_write(setting, now);
            let confirmation = match (&written, self.get(setting)) {
                (Some(written), Some(before)) if follows_another && written == before => {
                    Confirmation::IsAgain(written.clone())
                }
                (Some(written), _) if is_acknowledged || !follows_another => Confirmation::Is(written.clone()),
                (None, Some(before)) if !follows_another => Confirmation::IsNot(before.clone()),
                _ => Confirmation::Impossible,
            };
            let write = UnconfirmedWrite { confirmation, until, follows_another };
            self.unconfirmed.insert(setting.name(), write);
            return;
        }
        if !is_acknowledged {
            return;
        }
        if let Some(written) = written {
            self.insert(setting, written);
        } else if is_blind_toggle(setting) {
            let was_on = self.presumed(setting) == Value::Switch(true);
            self.insert(setting, Value::Switch(!was_on));
        } else {
            self.forget(setting.name());
        }
    }
}
