//! When a call may be told of a success that it has not had. `docs/protocol.md` states these limits.

use super::evidence::{LONGEST_STEP, POWER_SURELY_SEEN_WITHIN, UNCONFIRMED_FOR, settled};
use super::verdict::Waiver;
use crate::simulation::history::{Call, Frame, History};
use projector_core::Value;
use std::time::Duration;

/// A call that does not wait relies on an earlier power-on for this long, while the unit is silent.
const POWER_ON_TRUSTED_FOR: Duration = Duration::from_secs(21);

impl History {
    pub fn doubt_about_success(&self, call: &Call, setting: &str) -> Option<Waiver> {
        if setting != "power" {
            self.did_remote_cross_key(call, setting).then_some(Waiver::RemoteControl)
        } else if self.may_be_unconfirmed(call) || self.toggles_after_ignored_command(call) {
            Some(Waiver::UnconfirmedPower)
        } else {
            self.did_remote_cross_power(call).then_some(Waiver::RemoteControl)
        }
    }

    /// If the remote control crosses with a key on a lagging unit, the reads show each press later than the engine thinks.
    fn did_remote_cross_key(&self, call: &Call, setting: &str) -> bool {
        let lag = self.unit.lag(setting);
        let has_crossed = |frame: &Frame| {
            frame.subject == setting
                && frame.is_relative()
                && self.was_remote_used(setting, frame.sent.time.saturating_sub(lag), frame.sent)
        };
        self.frames_around(LONGEST_STEP, call.made.time, call.made).iter().any(has_crossed)
    }

    /// A power command counts as a change under way even if the unit ignored it, and a toggle goes by that.
    fn toggles_after_ignored_command(&self, call: &Call) -> bool {
        let recent = self.frames_around(UNCONFIRMED_FOR, call.made.time, call.made);
        let Some(last) = recent.iter().rfind(|frame| frame.subject == "power" && !frame.is_read()) else {
            return false;
        };
        let target = Value::Choice(if last.row.name() == "power-on" { "on" } else { "standby" });
        call.toggles_power() && last.result.as_ref().map(settled) != Some(target)
    }

    /// Whether the remote control switched the power during the call, or so soon before it that the engine could not
    /// know: a stated limit.
    fn did_remote_cross_power(&self, call: &Call) -> bool {
        let (made, finished) = (call.made, self.finished(call, "power"));
        let recently = made.time.saturating_sub(POWER_SURELY_SEEN_WITHIN);
        let sent_lately = |row| self.was_sent(row, UNCONFIRMED_FOR, made.time, made);
        let is_in_doubt = self.had_silence(made.time, finished)
            || self.had_line_fault(made.time, finished)
            || sent_lately("power-on")
            || sent_lately("power-off");
        self.was_remote_used("power", if is_in_doubt { recently } else { made.time }, finished)
    }

    /// A model that is silent in standby cannot show at once that a power command was lost, was ignored while it
    /// cooled, or wants confirming. Only a call that waits is sure then: a stated limit.
    fn may_be_unconfirmed(&self, call: &Call) -> bool {
        if !self.unit.silence_means_standby() || call.operation.waits_for_unit() {
            return false;
        }
        if call.may_switch_to("standby") {
            return self.had_line_fault(call.made.time, call.ended);
        }
        let did_not_start =
            |frame: &Frame| frame.row.name() == "power-on" && !(frame.ran && frame.power_before == "standby");
        self.frames_around(POWER_ON_TRUSTED_FOR, call.made.time, call.ended).iter().any(did_not_start)
    }
}
