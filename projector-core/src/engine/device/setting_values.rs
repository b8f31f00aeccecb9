//! The values of the settings, and the changes that a read may not show yet.

use crate::engine::small_map::SmallMap;
use crate::time::Time;
use crate::timing::WRITE_REPORT_DELAY;
use crate::{Kind, Setting, Value};

/// A command that has run, or may have.
#[derive(Clone, Debug)]
struct UnconfirmedWrite {
    confirmation: Confirmation,
    until: Time,
    /// It came before an earlier one had shown, so reads may pass through other values first.
    follows_another: bool,
}

/// By which read a command shows.
#[derive(Clone, Debug, PartialEq)]
enum Confirmation {
    Is(Value),
    IsNot(Value),
    /// Only time tells.
    Nothing,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SettingValues {
    known: SmallMap<&'static str, Value>,
    unconfirmed: SmallMap<&'static str, UnconfirmedWrite>,
}

pub(super) fn is_blind_toggle(setting: &Setting) -> bool {
    setting.kind() == Kind::Switch && setting.has_cycling_key() && !setting.is_readable()
}

impl SettingValues {
    /// The last that was read, or else set.
    pub fn get(&self, setting: &'static Setting) -> Option<&Value> {
        self.known.get(setting.name())
    }

    /// A switch that cannot be read is assumed to be off until its key is pressed.
    pub fn presumed(&self, switch: &'static Setting) -> Value {
        self.get(switch).cloned().unwrap_or(Value::Switch(false))
    }

    pub fn learn(&mut self, setting: &'static Setting, value: Value) {
        self.known.insert(setting.name(), value);
    }

    pub fn forget(&mut self, name: &'static str) {
        self.known.remove(name);
    }

    fn unconfirmed(&self, setting: &'static Setting, now: Time) -> Option<&UnconfirmedWrite> {
        self.unconfirmed.get(setting.name()).filter(|unconfirmed| now < unconfirmed.until)
    }

    pub fn may_yet_change(&self, setting: &'static Setting, now: Time) -> bool {
        self.unconfirmed(setting, now).is_some()
    }

    /// Whether a value that has just been read is the setting's own, and not one from before a command.
    pub fn trusts(&self, setting: &'static Setting, value: &Value, now: Time) -> bool {
        self.unconfirmed(setting, now)
            .is_none_or(|unconfirmed| matches!(&unconfirmed.confirmation, Confirmation::Is(target) if target == value))
    }

    pub fn read(&mut self, setting: &'static Setting, value: &Value, now: Time) {
        let is_over = match self.unconfirmed(setting, now) {
            None => true,
            Some(UnconfirmedWrite { confirmation: Confirmation::Is(target), .. }) if target != value => return,
            Some(UnconfirmedWrite { confirmation: Confirmation::IsNot(before), .. }) => before != value,
            Some(UnconfirmedWrite { confirmation, follows_another, .. }) => {
                *confirmation != Confirmation::Nothing && !follows_another
            }
        };
        if is_over {
            self.unconfirmed.remove(setting.name());
        }
        self.learn(setting, value.clone());
    }

    /// A command for the setting has run, or may have. `target` is its value, if it has one.
    pub fn commanded(&mut self, setting: &'static Setting, target: Option<Value>, is_acknowledged: bool, now: Time) {
        let follows_another = self.may_yet_change(setting, now);
        let confirmation = match (&target, self.get(setting)) {
            (Some(target), _) if is_acknowledged || !follows_another => Confirmation::Is(target.clone()),
            (None, Some(before)) if !follows_another => Confirmation::IsNot(before.clone()),
            _ => Confirmation::Nothing,
        };
        match target {
            _ if !is_acknowledged => {}
            Some(target) => self.learn(setting, target),
            None if is_blind_toggle(setting) => {
                self.learn(setting, Value::Switch(self.presumed(setting) != Value::Switch(true)));
            }
            None if !setting.is_readable() => self.forget(setting.name()),
            None => {}
        }
        if setting.is_readable() {
            self.unconfirmed.insert(
                setting.name(),
                UnconfirmedWrite { confirmation, until: now + WRITE_REPORT_DELAY, follows_another },
            );
        }
    }
}
