//! What the front ends show of a projector's past: its last known values, since when it has been unreachable, and its
//! failed requests.

use super::cause::Cause;
use super::outcome::Outcome;
use super::state_file::{SavedOwnership, SavedProjector, SavedValue, UnixSeconds, unix_now};
use projector_core::owner::Notice;
use projector_core::vocabulary::{POWER, TEMPERATURE_ALERT};
use projector_core::{ErrorKind, Kind, Model, PowerState, Setting, Value};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;
use utoipa::ToSchema;

// The doc comments on this type are published in `openapi.json`.
/// The last request that failed or is unconfirmed.
#[derive(Clone, PartialEq, Serialize, ToSchema)]
pub struct LastFailure {
    pub setting: &'static str,
    /// `failed` or `unconfirmed`.
    #[schema(required = false)]
    pub outcome: Outcome,
    /// The cause and the mend.
    pub error: String,
    /// A stable code for the cause.
    #[schema(value_type = String, required = false)]
    pub cause: Cause,
    /// When, in seconds since 1970.
    pub time: i64,
}

/// How soon the state file has to be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum SaveUrgency {
    #[default]
    Unchanged,
    Eventually,
    Immediately,
}

pub struct History {
    model: &'static Model,
    /// The last known values and the rest of the state file's entry. Values that are not worth saving are left out when
    /// the file is written.
    saved: SavedProjector,
    /// The settings that the owner has reported since the service started. Other saved values are from an earlier run.
    reported: BTreeSet<&'static str>,
    /// Whether the owner is polling the settings, which it does only while the projector is on. In power saving they
    /// could be read, but are not.
    is_polling: bool,
    urgency: SaveUrgency,
    writer: Arc<OnceLock<Thread>>,
    pub last_failure: Option<LastFailure>,
    pub failure_count: u64,
    power: Option<Value>,
    /// The power from before the latest change that was only asked for or sent.
    power_before_presumed_change: Option<Value>,
    /// Since when the unit has neither reported nor acknowledged its power.
    pub presumed_since: Option<UnixSeconds>,
    is_too_hot: bool,
    /// When the temperature alert began or, once it is over, when it ended.
    pub too_hot_at: Option<UnixSeconds>,
}

/// An old power state or temperature alert would mislead. A switch that can only be toggled is presumed to be off
/// after a restart, so its old value is of no use.
fn is_worth_saving(setting: &Setting) -> bool {
    ![POWER, TEMPERATURE_ALERT].contains(&setting.name()) && (setting.is_readable() || setting.is_writable())
}

pub fn is_alert(temperature_alert: Option<&Value>) -> bool {
    temperature_alert.and_then(Value::as_bool) == Some(true)
}

fn keep_values_worth_saving(model: &'static Model, saved: &mut SavedProjector) {
    saved.values.retain(|name, saved| {
        model.setting(name).is_some_and(|setting| is_worth_saving(setting) && could_be_reported(setting, &saved.value))
    });
}

/// The file may have been edited, or written with another version of the model's table. A unit may report a number
/// beyond the table's range, and a byte that the table lacks.
fn could_be_reported(setting: &Setting, value: &Value) -> bool {
    let text = value.to_string();
    match setting.kind() {
        Kind::Number => value.as_number().is_some(),
        Kind::Text => true,
        _ => setting.choices().iter().any(|choice| choice.name() == text) || text.starts_with("unknown ("),
    }
}

impl History {
    pub fn new(model: &'static Model, mut saved: SavedProjector, writer: Arc<OnceLock<Thread>>) -> Self {
        keep_values_worth_saving(model, &mut saved);
        Self {
            model,
            saved,
            reported: BTreeSet::new(),
            is_polling: false,
            urgency: SaveUrgency::Unchanged,
            writer,
            last_failure: None,
            failure_count: 0,
            power: None,
            power_before_presumed_change: None,
            presumed_since: None,
            is_too_hot: false,
            too_hot_at: None,
        }
    }

    pub fn handle_notice(&mut self, notice: &Notice) {
        match notice {
            Notice::Setting { name, value, .. } => self.record_value(name, value.as_ref()),
            Notice::PowerPresumed(is_presumed) => self.record_presumption(*is_presumed),
            Notice::Reachable => {
                self.saved.unreachable_since = None;
                self.request_save(SaveUrgency::Eventually);
            }
            Notice::Unreachable(_) => {
                self.saved.unreachable_since.get_or_insert_with(unix_now);
                self.request_save(SaveUrgency::Eventually);
            }
            Notice::Failed { setting, error, .. } if error.kind() != ErrorKind::Interrupted => {
                self.failure_count += 1;
                self.last_failure = Some(LastFailure {
                    setting,
                    outcome: error.outcome().into(),
                    error: error.to_string(),
                    cause: Cause::of(error),
                    time: unix_now(),
                });
            }
            _ => {}
        }
    }

    pub fn record_value(&mut self, name: &'static str, value: Option<&Value>) {
        // A new value clears its setting's failure, except just after it, when the failure may be what changed it.
        if let Some(failure) = &self.last_failure
            && failure.setting == name
            && value.is_some()
            && failure.time + 1 < unix_now()
        {
            self.last_failure = None;
        }
        if name == TEMPERATURE_ALERT && is_alert(value) != self.is_too_hot {
            (self.is_too_hot, self.too_hot_at) = (is_alert(value), Some(unix_now()));
        }
        if name == POWER {
            self.power = value.cloned();
            if !self.is_change_presumed() {
                self.power_before_presumed_change = value.cloned();
            }
            self.refresh_timestamps();
            self.is_polling = value.and_then(PowerState::of) == Some(PowerState::On);
        } else {
            self.reported.insert(name);
            match value {
                Some(value) => {
                    self.saved.values.insert(name.into(), SavedValue { value: value.clone(), at: unix_now() })
                }
                None => self.saved.values.remove(name),
            };
        }
        self.request_save(SaveUrgency::Eventually);
    }

    /// Called before the power's new value is recorded.
    fn record_presumption(&mut self, is_presumed: bool) {
        if is_presumed {
            self.power_before_presumed_change = self.power.clone();
        }
        self.presumed_since = is_presumed.then(unix_now);
    }

    fn is_change_presumed(&self) -> bool {
        self.presumed_since.is_some()
            && self.power.as_ref().and_then(PowerState::of).is_some_and(PowerState::is_changing)
    }

    /// The power, leaving out a change of which the unit has shown no sign.
    pub fn power_without_presumed_change(&self) -> Option<&Value> {
        if self.is_change_presumed() { self.power_before_presumed_change.as_ref() } else { self.power.as_ref() }
    }

    fn request_save(&mut self, urgency: SaveUrgency) {
        if urgency > self.urgency {
            self.urgency = urgency;
            if let Some(writer) = self.writer.get() {
                writer.unpark();
            }
        }
    }

    /// Whether polling keeps this setting's value up to date. A setting that the model cannot report is never live: its
    /// value is only the last that was set.
    fn is_live(&self, name: &str) -> bool {
        self.is_polling && self.reported.contains(name) && self.model.setting(name).is_some_and(Setting::is_readable)
    }

    /// Dates every live value now. The owner reports only changes, so a value that it has not reported still holds.
    fn refresh_timestamps(&mut self) {
        for &name in &self.reported {
            if self.is_live(name)
                && let Some(saved) = self.saved.values.get_mut(name)
            {
                saved.at = unix_now();
            }
        }
    }

    pub fn saved_value(&self, setting: &str) -> Option<&Value> {
        self.saved.values.get(setting).map(|saved| &saved.value)
    }

    /// The settings whose values are not being read now, each with the time at which it was last known.
    pub fn remembered(&self) -> BTreeMap<String, UnixSeconds> {
        let stale = self.saved.values.iter().filter(|(name, _)| !self.is_live(name));
        stale.map(|(name, saved)| (name.clone(), saved.at)).collect()
    }

    pub fn unreachable_since(&self) -> Option<UnixSeconds> {
        self.saved.unreachable_since
    }

    pub fn saved_ownership(&self, state_key: &str) -> Option<SavedOwnership> {
        self.saved.topics.get(state_key).cloned()
    }

    pub fn set_saved_ownership(&mut self, state_key: String, ownership: SavedOwnership) {
        let previous = self.saved.topics.insert(state_key, ownership.clone());
        if previous != Some(ownership) {
            self.request_save(SaveUrgency::Immediately);
        }
    }

    pub fn urgency(&self) -> SaveUrgency {
        self.urgency
    }

    /// Returns what is to be written to the state file, and counts it as saved.
    pub fn take_for_saving(&mut self) -> SavedProjector {
        self.refresh_timestamps();
        self.urgency = SaveUrgency::Unchanged;
        let mut saved = self.saved.clone();
        keep_values_worth_saving(self.model, &mut saved);
        saved
    }
}
