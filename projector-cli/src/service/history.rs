//! One projector's past, as far as the fronts show it: what was last known, since when it is gone, and what has failed.

use super::state_file::{SavedOwnership, SavedProjector, SavedValue, UnixSeconds, unix_now};
use projector_core::owner::Notice;
use projector_core::vocabulary::{ON, POWER, POWER_SAVING, TEMPERATURE_ALERT};
use projector_core::{ErrorKind, Model, Setting, Value};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use utoipa::ToSchema;

/// The last request that failed.
#[derive(Clone, PartialEq, Serialize, ToSchema)]
pub struct LastFailure {
    pub setting: &'static str,
    /// The cause and the mend.
    pub error: String,
    /// When, in seconds since 1970.
    pub time: i64,
}

/// How soon a record has to be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum SaveUrgency {
    #[default]
    Unchanged,
    Eventually,
    Immediately,
}

pub struct History {
    model: &'static Model,
    record: SavedProjector,
    /// The settings that the owner has a value for. The record's others are from before the restart.
    live: BTreeSet<&'static str>,
    /// While it is, its values are being read.
    is_polling: bool,
    urgency: SaveUrgency,
    pub last_failure: Option<LastFailure>,
    pub failures: u64,
}

/// A switch that is only toggled is presumed off after a start, and the others say nothing of the past.
fn is_worth_remembering(setting: &Setting) -> bool {
    ![POWER, TEMPERATURE_ALERT].contains(&setting.name()) && (setting.is_readable() || setting.is_writable())
}

impl History {
    pub fn new(model: &'static Model, mut record: SavedProjector) -> Self {
        record.values.retain(|name, _| model.setting(name).is_some_and(is_worth_remembering));
        let (live, urgency) = Default::default();
        Self { model, record, live, is_polling: false, urgency, last_failure: None, failures: 0 }
    }

    pub fn handle_notice(&mut self, notice: &Notice) {
        match notice {
            Notice::Setting { name, value, .. } => return self.record_value(name, value.as_ref()),
            Notice::Reachable => self.record.unreachable_since = None,
            Notice::Unreachable(_) => {
                self.record.unreachable_since = self.record.unreachable_since.or(Some(unix_now()))
            }
            Notice::Failed { setting, error, .. } if error.kind() != ErrorKind::Interrupted => {
                self.failures += 1;
                return self.last_failure = Some(LastFailure { setting, error: error.to_string(), time: unix_now() });
            }
            _ => return,
        }
        self.request_save(SaveUrgency::Eventually);
    }

    pub fn record_value(&mut self, name: &'static str, value: Option<&Value>) {
        self.last_failure
            .take_if(|failure| failure.setting == name && value.is_some() && failure.time + 1 < unix_now());
        if name == POWER {
            self.refresh_timestamps();
            self.is_polling = matches!(value.and_then(Value::as_str), Some(ON | POWER_SAVING));
        } else if self.model.setting(name).is_some_and(is_worth_remembering) {
            self.live.insert(name);
            match value {
                Some(value) => {
                    self.record.values.insert(name.into(), SavedValue { value: value.clone(), at: unix_now() })
                }
                None => self.record.values.remove(name),
            };
        }
        self.request_save(SaveUrgency::Eventually);
    }

    fn request_save(&mut self, urgency: SaveUrgency) {
        self.urgency = self.urgency.max(urgency);
    }

    /// What an awake unit has not changed is still true now.
    fn refresh_timestamps(&mut self) {
        let current =
            self.record.values.iter_mut().filter(|(name, _)| self.is_polling && self.live.contains(name.as_str()));
        current.for_each(|(_, reading)| reading.at = unix_now());
    }

    pub fn saved_value(&self, setting: &str) -> Option<&Value> {
        self.record.values.get(setting).map(|reading| &reading.value)
    }

    /// The settings whose values are not being read now, each with when it was last known.
    pub fn remembered(&self) -> BTreeMap<String, UnixSeconds> {
        let old = self.record.values.iter().filter(|(name, _)| !self.is_polling || !self.live.contains(name.as_str()));
        old.map(|(name, reading)| (name.clone(), reading.at)).collect()
    }

    pub fn unreachable_since(&self) -> Option<UnixSeconds> {
        self.record.unreachable_since
    }

    pub fn ownership(&self, state_key: &str) -> Option<SavedOwnership> {
        self.record.topics.get(state_key).cloned()
    }

    pub fn set_saved_ownership(&mut self, state_key: String, ownership: SavedOwnership) {
        if self.record.topics.insert(state_key, ownership.clone()) != Some(ownership) {
            self.request_save(SaveUrgency::Immediately);
        }
    }

    pub fn urgency(&self) -> SaveUrgency {
        self.urgency
    }

    /// The record, to be written now.
    pub fn take_for_saving(&mut self) -> SavedProjector {
        self.refresh_timestamps();
        self.urgency = SaveUrgency::Unchanged;
        self.record.clone()
    }
}
