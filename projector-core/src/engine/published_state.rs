//! What an owner knows, as its users see it.

use super::device::DeviceState;
use crate::{Error, Model, PowerState, Quirk, Value};
use alloc::vec::Vec;
use core::fmt;
use projector_table::names;
use projector_table::vocabulary::POWER;

/// What is known of a projector at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub(crate) model: OfModel,
    pub(crate) reachable: Option<bool>,
    pub(crate) trouble: Option<Error>,
    pub(crate) values: Vec<(&'static str, Value)>,
    pub(crate) pending: Vec<(&'static str, Value)>,
    pub(crate) awaited: Vec<&'static str>,
    pub(crate) is_power_presumed: bool,
}

/// A state's model, which is neither shown nor compared row by row.
#[derive(Clone, Copy, Default)]
pub(crate) struct OfModel(pub Option<&'static Model>);

impl fmt::Debug for OfModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map(Model::id).fmt(f)
    }
}

impl PartialEq for OfModel {
    fn eq(&self, other: &Self) -> bool {
        self.0.map(Model::id) == other.0.map(Model::id)
    }
}

impl Eq for OfModel {}

/// A change of power that is pending shows at once.
fn shown_power(device: &DeviceState, pending: &[(&'static str, Value)]) -> Option<Value> {
    if device.trouble().is_some() {
        return None;
    }
    let wanted = pending.iter().find(|(name, _)| *name == POWER).and_then(|(_, value)| PowerState::of(value));
    let can_start = device.power.value().is_none() || device.power.state().is_some_and(PowerState::accepts_power_on);
    match wanted {
        Some(PowerState::On) if can_start => Some(PowerState::WarmingUp.into()),
        Some(PowerState::Standby) if device.power.is_on() => Some(PowerState::Cooling.into()),
        _ => device.power.value(),
    }
}

/// Whether the shown power rests on anything but the unit's own word.
fn is_presumed(device: &DeviceState, shown: &Value) -> bool {
    let is_silence = device.model.has(Quirk::SilentStandby) && PowerState::of(shown) == Some(PowerState::Standby);
    let cannot_report = device.model.setting(POWER).is_none_or(|power| !power.is_readable());
    is_silence || cannot_report || device.power.is_change_unanswered() || device.power.value().as_ref() != Some(shown)
}

/// A change that is reported to an owner's subscribers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A setting has a new value, or none any more.
    #[non_exhaustive]
    Setting {
        /// Its name.
        name: &'static str,
        /// Its value.
        value: Option<Value>,
    },
    /// The projector answers, for the first time or again.
    Reachable,
    /// It does not, for this reason.
    Unreachable(Error),
    /// The requests that wait have changed. These are all of them.
    Pending(Vec<(&'static str, Value)>),
    /// A request for a setting has failed.
    #[non_exhaustive]
    Failed {
        /// The setting's name.
        setting: &'static str,
        /// Why.
        error: Error,
    },
    /// Another program, which shares the port through `Owner::start_shared`, has asked to switch the power.
    #[non_exhaustive]
    PowerAsked {
        /// Whether it asks for power-on.
        is_on: bool,
    },
    /// [`State::is_power_presumed`] has changed to this. It comes before the power's new value.
    PowerPresumed(bool),
}

impl State {
    pub(super) fn of(device: &DeviceState, pending: Vec<(&'static str, Value)>, awaited: Vec<&'static str>) -> Self {
        let mut values = Vec::new();
        for setting in device.model.settings() {
            let value = match setting.name() {
                POWER => shown_power(device, &pending),
                _ => device.values.get(setting).cloned(),
            };
            if let Some(value) = value {
                values.push((setting.name(), value));
            }
        }
        let (reachable, trouble) = (device.is_reachable(), device.trouble().cloned());
        let is_power_presumed = values.iter().any(|(name, value)| *name == POWER && is_presumed(device, value));
        Self { model: OfModel(Some(device.model)), reachable, trouble, values, pending, awaited, is_power_presumed }
    }

    /// Whether the projector answers. Nothing until the first poll has ended.
    pub fn is_reachable(&self) -> Option<bool> {
        self.reachable
    }

    /// Why the projector is unreachable, if it is.
    pub fn trouble(&self) -> Option<&Error> {
        self.trouble.as_ref()
    }

    /// The power state, unless the projector is unreachable. A change that has been asked for shows at once.
    pub fn power_state(&self) -> Option<PowerState> {
        PowerState::of(self.get(POWER)?)
    }

    /// Whether the unit has neither reported nor acknowledged the [power state](Self::power_state). That is so while a change
    /// has only been asked for or sent, and where standby is inferred from silence.
    pub fn is_power_presumed(&self) -> bool {
        self.is_power_presumed
    }

    /// The last value that was read, or for a setting that cannot be read, the last that was set.
    pub fn get(&self, setting: &str) -> Option<&Value> {
        self.values.iter().find(|(name, _)| names::same(name, setting)).map(|(_, value)| value)
    }

    /// Every setting that has a value, in the order of the model's table.
    pub fn values(&self) -> &[(&'static str, Value)] {
        &self.values
    }

    /// The values that are waiting for warm-up or cooling, whoever has asked for them.
    pub fn pending(&self) -> &[(&'static str, Value)] {
        &self.pending
    }

    /// Whether a read of this setting is on its way, because the owner or the projector has only just started.
    pub fn is_awaited(&self, setting: &str) -> bool {
        self.awaited.contains(&setting)
    }

    /// What has changed on the way from `earlier` to this.
    pub(crate) fn notices_since(&self, earlier: &Self) -> Vec<Notice> {
        let mut notices = Vec::new();
        if self.reachable.is_some() && self.reachable != earlier.reachable {
            notices.push(self.trouble.clone().map_or(Notice::Reachable, Notice::Unreachable));
        }
        if self.is_power_presumed != earlier.is_power_presumed {
            notices.push(Notice::PowerPresumed(self.is_power_presumed));
        }
        for (name, _) in &earlier.values {
            if self.values.iter().all(|(other, _)| other != name) {
                notices.push(Notice::Setting { name, value: None });
            }
        }
        for entry @ (name, value) in &self.values {
            if !earlier.values.contains(entry) {
                notices.push(Notice::Setting { name, value: Some(value.clone()) });
            }
        }
        if self.pending != earlier.pending {
            notices.push(Notice::Pending(self.pending.clone()));
        }
        notices
    }
}
