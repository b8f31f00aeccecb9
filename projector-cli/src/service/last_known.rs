//! What the front ends show of a projector's past: its last known values, its last failure, and since when it has been
//! unreachable, silent or too hot.

use super::cause::Cause;
use super::outcome::{LastFailure, Outcome};
use super::state_file::{Overheating, SavedOwnership, SavedProjector, SavedValue, Silence, UnixSeconds, unix_now};
use projector_core::owner::Notice;
use projector_core::vocabulary::{POWER, TEMPERATURE_ALERT};
use projector_core::{Error, ErrorKind, Kind, Model, Plan, PowerState, Setting, Value};
use projector_table::names;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;

/// How soon the state file has to be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum SaveUrgency {
    #[default]
    Unchanged,
    Eventually,
    Immediately,
}

/// What is or was wrong with a projector. The API's `ProjectorState` describes each member.
#[derive(PartialEq, serde::Serialize)]
pub struct Troubles {
    pub unreachable_since: Option<UnixSeconds>,
    pub failure: Option<LastFailure>,
    pub too_hot_at: Option<UnixSeconds>,
    pub too_hot_since: Option<UnixSeconds>,
    pub silent_since: Option<UnixSeconds>,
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
    pub failure_count: u64,
    power: Option<Value>,
    /// The power from before the latest change that was only asked for or sent.
    power_before_presumed_change: Option<Value>,
    /// The unit has neither reported nor acknowledged `power`.
    is_presumed: bool,
    /// Whether the last power that it has reported or acknowledged was on.
    was_lit: bool,
    /// Whether it was on when it was last neither warming up nor cooling.
    last_settled_on: Option<bool>,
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
            failure_count: 0,
            power: None,
            power_before_presumed_change: None,
            is_presumed: false,
            was_lit: false,
            last_settled_on: None,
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
                self.record_failure(setting, error)
            }
            _ => {}
        }
    }

    fn record_failure(&mut self, setting: &str, error: &Error) {
        self.failure_count += 1;
        let cause = Cause::of(error);
        // That a setting has found the unit off must not hide why it is off.
        if cause == Cause::PowerOff && self.saved.failure.as_ref().is_some_and(|it| it.cause != Cause::PowerOff) {
            return;
        }
        // A resumed request that a later one has outdated is announced too. To its caller it has simply failed.
        let outcome = if error.is_superseded() { Outcome::Failed } else { error.outcome().into() };
        let (error, time) = (error.to_string(), unix_now());
        // Of a request that fails as a whole, the power matters most.
        if self.saved.failure.as_ref().is_some_and(|it| it.setting == POWER && setting != POWER && time <= it.time + 1)
        {
            return;
        }
        self.saved.failure = Some(LastFailure { setting: setting.into(), outcome, error, cause, time });
        self.request_save(if setting == POWER { SaveUrgency::Immediately } else { SaveUrgency::Eventually });
    }

    /// A request that was pending when the service stopped counts as failed, until it is resumed.
    pub fn forget_failure_of(&mut self, resumed: &Plan) {
        let is_resumed =
            |failure: &mut LastFailure| resumed.iter().any(|(name, _)| names::same(name, &failure.setting));
        if self.saved.failure.take_if(is_resumed).is_some() {
            self.request_save(SaveUrgency::Immediately);
        }
    }

    /// A change of its setting ends a failure, except just after it, when the failure may be what changed it.
    fn end_failure_of(&mut self, name: &str) {
        let ended = self.saved.failure.take_if(|failure| failure.setting == name && failure.time + 1 < unix_now());
        if ended.is_some() && name == POWER {
            self.request_save(SaveUrgency::Immediately);
        }
    }

    fn record_heat(&mut self, is_too_hot: bool) {
        self.saved.overheating = match (self.saved.overheating, is_too_hot) {
            (Some(Overheating::Since(_)), false) => Some(Overheating::EndedAt(unix_now())),
            (None | Some(Overheating::EndedAt(_)), true) => Some(Overheating::Since(unix_now())),
            _ => return,
        };
        self.request_save(SaveUrgency::Immediately);
    }

    fn record_power(&mut self, value: Option<&Value>) {
        self.power = value.cloned();
        if !self.is_change_presumed() {
            self.power_before_presumed_change = value.cloned();
        }
        self.refresh_timestamps();
        let state = value.and_then(PowerState::of);
        self.is_polling = state == Some(PowerState::On);
        let Some(state) = state else { return };
        let is_on = state.is_on_or_warming_up();
        // A change that is only presumed, or that is reversed, leaves the lamp as it was.
        if !state.is_changing() && self.last_settled_on.replace(is_on) == Some(!is_on) {
            self.end_failure_of(POWER);
        }
        if !self.is_presumed {
            (self.was_lit, self.saved.silence) = (is_on, None);
        } else if state == PowerState::Standby {
            self.saved.silence.get_or_insert(Silence { since: unix_now(), is_unexplained: self.was_lit });
        }
        // The alert cannot be read in standby.
        if state == PowerState::Standby && !self.is_presumed {
            self.record_heat(false);
        }
    }

    pub fn record_value(&mut self, name: &'static str, value: Option<&Value>) {
        if name == TEMPERATURE_ALERT && value.is_some() {
            self.record_heat(is_alert(value));
        }
        if name == POWER {
            self.record_power(value);
        } else {
            // The first report after a start is no change.
            if !self.reported.insert(name) && value.is_some() {
                self.end_failure_of(name);
            }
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
        self.is_presumed = is_presumed;
    }

    fn is_change_presumed(&self) -> bool {
        self.is_presumed && self.power.as_ref().and_then(PowerState::of).is_some_and(PowerState::is_changing)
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

    pub fn silent_since(&self) -> Option<UnixSeconds> {
        self.saved.silence.map(|silence| silence.since)
    }

    pub fn troubles(&self) -> Troubles {
        let (too_hot_at, too_hot_since) = match self.saved.overheating {
            Some(Overheating::Since(start)) => (Some(start), Some(start)),
            Some(Overheating::EndedAt(end)) => (Some(end), None),
            None => (None, None),
        };
        Troubles {
            unreachable_since: self.saved.unreachable_since,
            failure: self.saved.failure.clone(),
            too_hot_at,
            too_hot_since,
            silent_since: self.saved.silence.filter(|it| it.is_unexplained).map(|it| it.since),
        }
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
