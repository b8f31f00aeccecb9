//! Logs when a projector becomes unreachable or answers again, when it is too hot, and who switches it on or off.

use super::last_known::is_alert;
use super::outcome::failure_line;
use log::{debug, info, warn};
use projector_core::owner::Notice;
use projector_core::vocabulary::{POWER, TEMPERATURE_ALERT};
use projector_core::{CallOutcome, Error, ErrorKind, Plan, PowerState, Value};
use projector_table::names;
use std::time::{Duration, Instant};

/// A power change that comes later than this after a request is not attributed to that request.
const REQUEST_EXPIRY: Duration = Duration::from_secs(150);

struct PowerRequest {
    wants_on: bool,
    at: Instant,
}

/// What the projector itself has shown of its power.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ShownPower {
    On,
    Off,
    /// A model that is silent in standby does not answer. It is off, or its cable is out.
    Silent,
}

pub struct AuditLog {
    label: String,
    is_unreachable: bool,
    is_too_hot: bool,
    /// The power as the owner gives it, which may be only presumed.
    power: Option<PowerState>,
    is_power_presumed: bool,
    /// `None` while the power is unknown.
    shown: Option<ShownPower>,
    /// The latest request that was logged, until the power changes to match it.
    last_request: Option<PowerRequest>,
    /// If a power request is pending, whether it is for on.
    pending_on: Option<bool>,
    /// The settings of the requests that were resumed at the start. The first failure of each is a warning.
    resumed: Vec<String>,
}

fn is_on_or_warming_up(power: &Value) -> Option<bool> {
    PowerState::of(power).map(PowerState::is_on_or_warming_up)
}

fn on_or_off(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

impl AuditLog {
    pub fn new(label: String) -> Self {
        Self {
            label,
            is_unreachable: false,
            is_too_hot: false,
            power: None,
            is_power_presumed: false,
            shown: None,
            last_request: None,
            pending_on: None,
            resumed: Vec::new(),
        }
    }

    /// Logs a power request, unless it would change nothing.
    pub fn record_request(&mut self, wants_on: bool, client: &str) {
        let known_power = self.power.filter(|_| !self.is_power_presumed);
        if self.pending_on.or(known_power.map(PowerState::is_on_or_warming_up)) != Some(wants_on) {
            info!("{}: power {}, asked for by {client}", self.label, on_or_off(wants_on));
            self.last_request = Some(PowerRequest { wants_on, at: Instant::now() });
        }
    }

    pub fn record_resumed(&mut self, plan: &Plan, wants_on: Option<bool>, client: &str) {
        let mut values = Vec::new();
        for (setting, value) in plan.iter() {
            match wants_on.filter(|_| names::same(setting, POWER)) {
                Some(wants_on) => values.push(format!("{POWER} {}", on_or_off(wants_on))),
                None => values.extend(value.map(|value| format!("{setting} {value}"))),
            }
        }
        info!("{}: {}, asked for by {client}, was pending when the service stopped", self.label, values.join(", "));
        self.resumed.extend(plan.iter().map(|(setting, _)| setting.to_owned()));
        if let Some(wants_on) = wants_on {
            self.last_request = Some(PowerRequest { wants_on, at: Instant::now() });
            self.resumed.retain(|setting| !names::same(setting, POWER));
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
            Notice::PowerPresumed(is_presumed) => self.is_power_presumed = *is_presumed,
            Notice::Setting { name: POWER, value, .. } => self.record_power(value.as_ref()),
            Notice::Setting { name: TEMPERATURE_ALERT, value, .. } => self.record_temperature(value.as_ref()),
            Notice::Pending(pending) => {
                let power = pending.iter().find(|(name, _)| *name == POWER);
                self.pending_on = power.and_then(|(_, value)| is_on_or_warming_up(value));
            }
            Notice::Failed { setting: POWER, error, .. } if error.kind() != ErrorKind::Interrupted => {
                self.record_power_failure(error);
            }
            Notice::Failed { setting, error, .. } if self.resumed.iter().any(|it| names::same(it, setting)) => {
                self.resumed.retain(|it| !names::same(it, setting));
                warn!("{label}: {}", failure_line(setting, error));
            }
            Notice::Failed { setting, error, .. } => debug!("{label}: {}", failure_line(setting, error)),
            _ => {}
        }
    }

    fn record_power_failure(&mut self, error: &Error) {
        warn!("{}: {}", self.label, failure_line(POWER, error));
        // An unconfirmed request may still explain a change.
        if error.outcome() == CallOutcome::Failed {
            self.last_request = None;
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
        self.power = power.and_then(PowerState::of);
        let Some(power) = self.power else {
            self.shown = None;
            return;
        };
        let is_requested = self.last_request.as_ref().is_some_and(|request| {
            request.wants_on == power.is_on_or_warming_up() && request.at.elapsed() < REQUEST_EXPIRY
        });
        // The state shows a request at once, and reverts if it fails. So only the end of that change counts.
        if power.is_changing() && (is_requested || self.is_power_presumed) {
            return;
        }
        let shown = if power.is_on_or_warming_up() {
            ShownPower::On
        } else if self.is_power_presumed {
            ShownPower::Silent
        } else {
            ShownPower::Off
        };
        let Some(before) = self.shown.replace(shown) else { return };
        if is_requested {
            self.last_request = None;
        } else if self.pending_on.is_none() {
            self.log_unrequested_change(before, shown);
        }
    }

    fn log_unrequested_change(&self, before: ShownPower, after: ShownPower) {
        let label = &self.label;
        match (before, after) {
            (ShownPower::On, ShownPower::Silent) => {
                info!("{label}: the projector has stopped answering, so it is off or its cable is out");
            }
            (ShownPower::Silent, ShownPower::On) => info!("{label}: the projector answers again, and is on"),
            (ShownPower::On, ShownPower::Off) | (ShownPower::Off, ShownPower::On) => {
                let state = on_or_off(after == ShownPower::On);
                info!("{label}: power {state}, by its remote control, its keypad or its own timer");
            }
            _ => {}
        }
    }
}
