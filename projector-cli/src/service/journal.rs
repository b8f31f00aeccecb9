//! One projector's past, as far as the fronts show it: what was last known, since when it is gone, and what has failed.

use super::memory::{Reading, Record, Seconds, Standing, now};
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
pub enum Urgency {
    #[default]
    Unchanged,
    InTime,
    AtOnce,
}

pub struct Journal {
    model: &'static Model,
    record: Record,
    /// The settings that the owner has a value for. The record's others are from before the restart.
    live: BTreeSet<&'static str>,
    /// While it is, its values are being read.
    is_awake: bool,
    urgency: Urgency,
    pub last_failure: Option<LastFailure>,
    pub failures: u64,
}

/// A switch that is only toggled is presumed off after a start, and the others say nothing of the past.
fn is_worth_remembering(setting: &Setting) -> bool {
    ![POWER, TEMPERATURE_ALERT].contains(&setting.name()) && (setting.is_readable() || setting.is_writable())
}

impl Journal {
    pub fn new(model: &'static Model, mut record: Record) -> Self {
        record.values.retain(|name, _| model.setting(name).is_some_and(is_worth_remembering));
        let (live, urgency) = Default::default();
        Self { model, record, live, is_awake: false, urgency, last_failure: None, failures: 0 }
    }

    pub fn take(&mut self, notice: &Notice) {
        match notice {
            Notice::Setting { name, value, .. } => return self.take_value(name, value.as_ref()),
            Notice::Reachable => self.record.unreachable_since = None,
            Notice::Unreachable(_) => self.record.unreachable_since = self.record.unreachable_since.or(Some(now())),
            Notice::Failed { setting, error, .. } if error.kind() != ErrorKind::Interrupted => {
                self.failures += 1;
                return self.last_failure = Some(LastFailure { setting, error: error.to_string(), time: now() });
            }
            _ => return,
        }
        self.hurry(Urgency::InTime);
    }

    pub fn take_value(&mut self, name: &'static str, value: Option<&Value>) {
        self.last_failure.take_if(|failure| failure.setting == name && value.is_some() && failure.time + 1 < now());
        if name == POWER {
            self.stamp();
            self.is_awake = matches!(value.and_then(Value::as_str), Some(ON | POWER_SAVING));
        } else if self.model.setting(name).is_some_and(is_worth_remembering) {
            self.live.insert(name);
            match value {
                Some(value) => self.record.values.insert(name.into(), Reading { value: value.clone(), at: now() }),
                None => self.record.values.remove(name),
            };
        }
        self.hurry(Urgency::InTime);
    }

    fn hurry(&mut self, urgency: Urgency) {
        self.urgency = self.urgency.max(urgency);
    }

    /// What an awake unit has not changed is still true now.
    fn stamp(&mut self) {
        let current =
            self.record.values.iter_mut().filter(|(name, _)| self.is_awake && self.live.contains(name.as_str()));
        current.for_each(|(_, reading)| reading.at = now());
    }

    pub fn recall(&self, setting: &str) -> Option<&Value> {
        self.record.values.get(setting).map(|reading| &reading.value)
    }

    /// The settings whose values are not being read now, each with when it was last known.
    pub fn remembered(&self) -> BTreeMap<String, Seconds> {
        let old = self.record.values.iter().filter(|(name, _)| !self.is_awake || !self.live.contains(name.as_str()));
        old.map(|(name, reading)| (name.clone(), reading.at)).collect()
    }

    pub fn unreachable_since(&self) -> Option<Seconds> {
        self.record.unreachable_since
    }

    pub fn standing(&self, place: &str) -> Option<Standing> {
        self.record.topics.get(place).cloned()
    }

    pub fn set_standing(&mut self, place: String, standing: Standing) {
        if self.record.topics.insert(place, standing.clone()) != Some(standing) {
            self.hurry(Urgency::AtOnce);
        }
    }

    pub fn urgency(&self) -> Urgency {
        self.urgency
    }

    /// The record, to be written now.
    pub fn take_record(&mut self) -> Record {
        self.stamp();
        self.urgency = Urgency::Unchanged;
        self.record.clone()
    }
}
