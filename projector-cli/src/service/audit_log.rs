//! Logs when a projector becomes unreachable or answers again, when it is too hot, and who switches it on or off.

use super::last_known::is_alert;
use log::{debug, info, warn};
use projector_core::owner::Notice;
use projector_core::vocabulary::{POWER, TEMPERATURE_ALERT};
use projector_core::{ErrorKind, PowerState, Value};
use std::time::{Duration, Instant};

/// A power change that comes later than this after a request is not attributed to that request.
const REQUEST_EXPIRY: Duration = Duration::from_secs(150);

struct PowerRequest {
    wants_on: bool,
    at: Instant,
}

pub struct AuditLog {
    label: String,
    is_unreachable: bool,
    is_too_hot: bool,
    /// Whether the projector is on or warming up. `None` while the power is unknown.
    is_on: Option<bool>,
    /// The latest request that was logged, until the power changes to match it.
    last_request: Option<PowerRequest>,
    /// If a power request is pending, whether it is for on.
    pending_on: Option<bool>,
}

fn is_on_or_warming_up(power: &Value) -> Option<bool> {
    PowerState::of(power).map(PowerState::is_on_or_warming_up)
}

fn on_or_off(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

impl AuditLog {
    pub fn new(label: String) -> Self {
        Self { label, is_unreachable: false, is_too_hot: false, is_on: None, last_request: None, pending_on: None }
    }

    /// Logs a power request, unless it would change nothing.
    pub fn record_request(&mut self, wants_on: bool, client: &str) {
        if self.pending_on.or(self.is_on) != Some(wants_on) {
            info!("{}: power {}, asked for by {client}", self.label, on_or_off(wants_on));
            self.last_request = Some(PowerRequest { wants_on, at: Instant::now() });
        }
    }

    pub fn handle_notice(&mut self, notice: &Notice) {
        let label = &self.label;
        match notice {
            Notice::Unreachable(error) if !self.is_unreachable => {
                self.is_unreachable = true;
                warn!("{label} is unreachable: {error}");
            }
            Notice::Reachable if self.is_unreachable => {
                self.is_unreachable = false;
                info!("{label}: the projector answers again");
            }
            Notice::PowerAsked { is_on, .. } => self.record_request(*is_on, "a program on this computer"),
            Notice::Setting { name: POWER, value, .. } => self.record_power(value.as_ref()),
            Notice::Setting { name: TEMPERATURE_ALERT, value, .. } => self.record_temperature(value.as_ref()),
            Notice::Pending(pending) => {
                let power = pending.iter().find(|(name, _)| *name == POWER);
                self.pending_on = power.and_then(|(_, value)| is_on_or_warming_up(value));
            }
            Notice::Failed { setting: POWER, error, .. } if error.kind() != ErrorKind::Interrupted => {
                warn!("{label}: power: {error}");
            }
            Notice::Failed { setting, error, .. } => debug!("{label}: {setting}: {error}"),
            _ => {}
        }
    }

    pub fn record_temperature(&mut self, alert: Option<&Value>) {
        let was_too_hot = std::mem::replace(&mut self.is_too_hot, is_alert(alert));
        if self.is_too_hot && !was_too_hot {
            warn!("{}: the projector is too hot; check its vents and its filter", self.label);
        } else if was_too_hot && !self.is_too_hot && alert.is_some() {
            info!("{}: the projector is no longer too hot", self.label);
        }
    }

    /// Logs a change between on and off that no request explains.
    pub fn record_power(&mut self, power: Option<&Value>) {
        let before = self.is_on;
        self.is_on = power.and_then(is_on_or_warming_up);
        let (Some(was_on), Some(is_on)) = (before, self.is_on) else { return };
        if was_on == is_on {
            return;
        }
        let explains_change =
            |request: &PowerRequest| request.wants_on == is_on && request.at.elapsed() < REQUEST_EXPIRY;
        if self.last_request.as_ref().is_some_and(explains_change) {
            self.last_request = None;
            return;
        }
        // The state shows a pending request at once, and reverts if it fails. Neither is the remote control's doing.
        if self.pending_on.is_none() {
            info!("{}: power {}, by its remote control, its keypad or its own timer", self.label, on_or_off(is_on));
        }
    }
}
