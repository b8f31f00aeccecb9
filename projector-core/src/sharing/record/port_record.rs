//! What the next process to have a port needs to know. The same record goes into a file and over a service's socket.
//!
//! Its names are part of the protocol, as those in `socket/messages.rs` are. Times are nanoseconds on the boot clock, and values
//! are spelt as a user would type them.

use crate::engine::power_sequence::PowerTarget;
use crate::engine::{Confirmation, DeviceSnapshot, Evidence, PowerSnapshot, UnconfirmedChange, UnconfirmedWrite};
use crate::protocol::value;
use crate::time::Time;
use crate::{Model, Setting, Value};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct PortRecord {
    /// The driver that has the port, or had it.
    pub writer: u64,
    pub written_at: Time,
    /// The codes of the requests that have not been answered, and when they are given up on.
    pub outstanding: Vec<u8>,
    pub outstanding_until: Time,
    /// The reply to a read that is not among those may still come.
    pub may_have_unlisted_read: bool,
    pub device: Device,
    /// The last known values of the settings that cannot be read.
    pub unreadable: Vec<(String, String)>,
    pub last_change: LastChange,
}

/// When a change was last accepted. A driver's own changes do not count against it, so two times are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct LastChange {
    driver: u64,
    pub at: Time,
    by_another_driver_at: Time,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Device {
    pub hold_until: Option<Time>,
    settling_until: Option<Time>,
    power_change: Option<PowerChange>,
    seen_on_at: Option<Time>,
    seen_off_at: Option<Time>,
    off_taken_at: Option<Time>,
    off_undone_at: Option<Time>,
    input_changed_at: Option<Time>,
    writes: Vec<Write>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct PowerChange {
    on: bool,
    since: Time,
    is_acknowledged: bool,
    is_seen: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Write {
    setting: String,
    /// A read of this value confirms it.
    value: Option<String>,
    /// Or else a read of any other value than this.
    value_before: Option<String>,
    until: Time,
    follows_another: bool,
}

impl LastChange {
    pub fn by_another_than(&self, driver: u64) -> Time {
        if driver == self.driver { self.by_another_driver_at } else { self.at }
    }

    pub fn record(&mut self, driver: u64, at: Time) {
        self.merge(Self { driver, at, by_another_driver_at: Time::ZERO });
    }

    pub fn merge(&mut self, other: Self) {
        let latest = if other.at > self.at { other } else { *self };
        let by_another_driver_at = self.by_another_than(latest.driver).max(other.by_another_than(latest.driver));
        *self = Self { by_another_driver_at, ..latest };
    }
}

fn parse_value(model: &Model, setting: &'static Setting, text: &str) -> Option<Value> {
    value::check(model, setting, &text.into(), setting.choices().iter()).ok()
}

impl PortRecord {
    /// Whether a process that knows `other` has nothing to learn from this. When the unit was seen on or off matters
    /// only for a change of power that it confirms, and then that change differs too.
    pub fn adds_nothing_to(&self, other: &Self) -> bool {
        let Device { seen_on_at, seen_off_at, .. } = other.device;
        let device = Device { seen_on_at, seen_off_at, ..self.device.clone() };
        Self { writer: other.writer, written_at: other.written_at, device, ..self.clone() } == *other
    }

    /// Those that this model has.
    pub fn unreadable_values(&self, model: &'static Model) -> Vec<(&'static Setting, Value)> {
        let mut values = Vec::new();
        for (name, text) in &self.unreadable {
            if let Some(setting) = model.setting(name)
                && let Some(value) = parse_value(model, setting, text)
            {
                values.push((setting, value));
            }
        }
        values
    }
}

impl From<DeviceSnapshot> for Device {
    fn from(snapshot: DeviceSnapshot) -> Self {
        let DeviceSnapshot { power, input_changed_at, .. } = snapshot;
        let mut writes = Vec::new();
        for (setting, UnconfirmedWrite { confirmation, until, follows_another }) in snapshot.writes {
            let (value, value_before) = match confirmation {
                Confirmation::Is(value) => (Some(value.to_string()), None),
                Confirmation::IsNot(before) => (None, Some(before.to_string())),
                Confirmation::IsAgain(_) | Confirmation::Impossible => (None, None),
            };
            writes.push(Write { setting: setting.into(), value, value_before, until, follows_another });
        }
        let power_change = power.change.map(|change| PowerChange {
            on: change.target == PowerTarget::On,
            since: change.since,
            is_acknowledged: change.evidence == Evidence::Acknowledged,
            is_seen: change.evidence == Evidence::Seen,
        });
        Self {
            hold_until: power.hold_until,
            settling_until: power.settling_until,
            power_change,
            seen_on_at: power.seen_on_at,
            seen_off_at: power.seen_off_at,
            off_taken_at: power.off_taken_at,
            off_undone_at: power.off_undone_at,
            input_changed_at,
            writes,
        }
    }
}

impl Device {
    /// The writer may have taken the projector for another model.
    pub fn snapshot(&self, model: &'static Model) -> DeviceSnapshot {
        let mut writes = Vec::new();
        for write in &self.writes {
            let Some(setting) = model.setting(&write.setting) else { continue };
            let parse = |text: &Option<String>| parse_value(model, setting, text.as_ref()?);
            let confirmation = match (parse(&write.value), parse(&write.value_before)) {
                (Some(value), _) => Confirmation::Is(value),
                (None, Some(before)) => Confirmation::IsNot(before),
                (None, None) => Confirmation::Impossible,
            };
            let Write { until, follows_another, .. } = *write;
            writes.push((setting.name(), UnconfirmedWrite { confirmation, until, follows_another }));
        }
        let change = self.power_change.as_ref().map(|change| UnconfirmedChange {
            target: if change.on { PowerTarget::On } else { PowerTarget::Off },
            since: change.since,
            evidence: match (change.is_seen, change.is_acknowledged) {
                (true, _) => Evidence::Seen,
                (false, true) => Evidence::Acknowledged,
                (false, false) => Evidence::Nothing,
            },
        });
        let power = PowerSnapshot {
            hold_until: self.hold_until,
            settling_until: self.settling_until,
            change,
            seen_on_at: self.seen_on_at,
            seen_off_at: self.seen_off_at,
            off_taken_at: self.off_taken_at,
            off_undone_at: self.off_undone_at,
        };
        DeviceSnapshot { power, writes, input_changed_at: self.input_changed_at }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drivers_own_changes_do_not_hide_anothers() {
        let time = |seconds| Time::ZERO + std::time::Duration::from_secs(seconds);
        let changes = [(1, 10), (2, 20), (1, 30), (1, 40)];
        for order in [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1]] {
            let mut last = LastChange::default();
            for (driver, at) in order.map(|index| changes[index]) {
                last.record(driver, time(at));
            }
            assert_eq!([1, 2, 3].map(|driver| last.by_another_than(driver)), [20, 40, 40].map(time));
        }
    }
}
