//! What the log says of a projector: when it goes and comes back, and who switches it.

use log::{debug, info, warn};
use projector_core::owner::Notice;
use projector_core::vocabulary::{COOLING, ON, POWER, POWER_SAVING, STANDBY, WARMING_UP};
use projector_core::{ErrorKind, Value};
use std::time::{Duration, Instant};

/// A request for the power has ended by then.
const ANSWERED_WITHIN: Duration = Duration::from_secs(150);

pub struct AuditLog {
    label: String,
    is_unreachable: bool,
    /// Nothing while the power is not known.
    is_powered: Option<bool>,
    /// What was last asked for and has not shown yet, and when.
    asked: Option<(bool, Instant)>,
    pending: Option<bool>,
}

fn is_powered(power: &Value) -> Option<bool> {
    match power.as_str()? {
        ON | WARMING_UP => Some(true),
        STANDBY | COOLING | POWER_SAVING => Some(false),
        _ => None,
    }
}

fn on_or_off(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

impl AuditLog {
    pub fn new(label: String) -> Self {
        Self { label, is_unreachable: false, is_powered: None, asked: None, pending: None }
    }

    /// A request that would change nothing is not worth a line.
    pub fn record_request(&mut self, is_on: bool, who: &str) {
        if self.pending.or(self.is_powered) != Some(is_on) {
            info!("{}: power {}, asked for by {who}", self.label, on_or_off(is_on));
            self.asked = Some((is_on, Instant::now()));
        }
    }

    pub fn handle_notice(&mut self, notice: &Notice) {
        let label = &self.label;
        match notice {
            Notice::Unreachable(error) if !std::mem::replace(&mut self.is_unreachable, true) => {
                warn!("{label} is unreachable: {error}")
            }
            Notice::Reachable if std::mem::take(&mut self.is_unreachable) => {
                info!("{label}: the projector answers again")
            }
            Notice::PowerAsked { is_on, .. } => self.record_request(*is_on, "a program on this computer"),
            Notice::Setting { name: POWER, value, .. } => self.record_power(value.as_ref()),
            Notice::Pending(wishes) => {
                self.pending = wishes.iter().find(|(name, _)| *name == POWER).and_then(|(_, power)| is_powered(power));
            }
            Notice::Failed { setting: POWER, error, .. } if error.kind() != ErrorKind::Interrupted => {
                warn!("{label}: power: {error}")
            }
            Notice::Failed { setting, error, .. } => debug!("{label}: {setting}: {error}"),
            _ => {}
        }
    }

    pub fn record_power(&mut self, power: Option<&Value>) {
        let now = power.and_then(is_powered);
        let before = std::mem::replace(&mut self.is_powered, now);
        let Some(is_on) = now.filter(|now| before == Some(!now)) else { return };
        let was_asked = self.asked.take_if(|(wanted, at)| *wanted == is_on && at.elapsed() < ANSWERED_WITHIN).is_some();
        // What is pending shows at once, and shows no more if it fails.
        if !was_asked && self.pending.is_none() {
            info!("{}: power {}, by its remote control, its keypad or its own timer", self.label, on_or_off(is_on));
        }
    }
}
