//! When a call may be told of a success that it has not had. `docs/protocol.md` states these limits.

use super::evidence::{LONGEST_STEP, POWER_SURELY_SEEN_WITHIN, UNCONFIRMED_FOR, settled};
use super::verdict::Waiver;
use crate::simulation::history::{Call, Frame, History, Reply};
use projector_core::Value;
use projector_core::emulator::Fault;
use std::time::Duration;

/// Silence confirms a power-off for this long after the unit was heard to take one.
const POWER_OFF_REMEMBERED: Duration = Duration::from_secs(120);

impl History {
    pub fn doubt_about_success(&self, call: &Call, setting: &str) -> Option<Waiver> {
        if setting != "power" {
            let remote = self.did_remote_cross_key(call, setting).then_some(Waiver::RemoteControl);
            remote.or(self.may_hide_side_effect(call, setting).then_some(Waiver::LateSideEffect))
        } else if self.fell_silent_after_power_off(call) {
            Some(Waiver::SilenceAfterPowerOff)
        } else if self.toggles_after_ignored_command(call) {
            Some(Waiver::UnconfirmedPower)
        } else {
            self.did_remote_cross_power(call).then_some(Waiver::RemoteControl)
        }
    }

    /// The settings of a plan are read one after the other, so something else can come between two of them.
    pub fn doubt_about_plan(&self, call: &Call) -> Option<Waiver> {
        let subjects = call.operation.subjects();
        let since = |setting| call.made.time.saturating_sub(self.unit.lag(setting));
        if subjects.iter().any(|setting| self.was_remote_used(setting, since(setting), call.ended)) {
            return Some(Waiver::RemoteControl);
        }
        subjects.iter().any(|setting| self.may_hide_side_effect(call, setting)).then_some(Waiver::LateSideEffect)
    }

    /// Whether a command from before the call has changed the setting as a side effect, which reads did not show yet.
    fn may_hide_side_effect(&self, call: &Call, setting: &str) -> bool {
        let is_read = |code| self.unit.model.command_by_code(code).and_then(|row| self.unit.model.read_by(row));
        let has_changed_it = |frame: &Frame| {
            self.unit.permanent_faults.iter().any(|fault| match fault {
                Fault::SideEffect(command, read) => {
                    *command == frame.row.code() && is_read(*read).is_some_and(|read| read.name() == setting)
                }
                _ => false,
            })
        };
        self.frames_around(self.unit.lag(setting), call.made.time, call.made).iter().any(has_changed_it)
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

    /// On a model that is silent in standby, a power-off that was taken and then silence are done: a stated limit.
    fn fell_silent_after_power_off(&self, call: &Call) -> bool {
        let finished = self.finished(call, "power");
        let is_taken_off = |frame: &Frame| frame.row.name() == "power-off" && frame.reply == Reply::Accepted;
        self.unit.silence_means_standby()
            && call.may_switch_to("standby")
            && self.frames_around(POWER_OFF_REMEMBERED, call.made.time, finished).iter().any(is_taken_off)
            && self.had_line_fault(call.made.time, finished)
    }
}
