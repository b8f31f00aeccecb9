//! Whether a later call supersedes an earlier one.

use super::evidence::POWER_SEEN_WITHIN;
use crate::simulation::answer::{Answer, Reported};
use crate::simulation::history::{Call, History, Moment};
use crate::simulation::operation::Operation;
use projector_core::Reason;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Superseding {
    No,
    /// The later call was likely to be refused, or its caller left, so it may never have gone ahead.
    Perhaps,
    /// From this moment on.
    Surely(Moment),
}

/// Whether the later call makes the earlier one's change of the subject pointless.
fn conflicts(later: &Call, earlier: &Call, subject: &str) -> bool {
    if later.made <= earlier.made || !earlier.operation.changes(subject) {
        return false;
    }
    if subject != "power" && later.may_switch_to("standby") {
        return true;
    }
    match later.target_for(subject) {
        Some(target) => Some(target) != earlier.target_for(subject),
        None => subject == "power" && later.toggles_power(),
    }
}

impl History {
    pub fn superseding(&self, later: &Call, earlier: &Call, subject: &str) -> Superseding {
        if !conflicts(later, earlier, subject) {
            return Superseding::No;
        }
        let reason = match &later.answer {
            Some(Answer::Failed(error)) => error.reason(),
            // It may have been withdrawn before the owner took it.
            None if later.ended.time == later.made.time => return Superseding::Perhaps,
            _ => None,
        };
        match reason {
            // A toggle supersedes only once it is about to send.
            Some(Reason::PowerChanging) if later.toggles_power() && later.reported("power") == Reported::NotDone => {
                return Superseding::No;
            }
            Some(Reason::PowerChanging) if self.was_refused_on_arrival(later) => return Superseding::No,
            // Whatever the state of the line, nothing is to light the lamp after a power-off.
            Some(Reason::Unreachable) if later.operation.switches_to("standby") => {
                return Superseding::Surely(later.made);
            }
            Some(Reason::Unreachable) => return Superseding::No,
            _ => {}
        }

        if earlier.toggles_power() && earlier.target_for("power").is_none() {
            // It may have been going the same way.
            return Superseding::Perhaps;
        }
        // A change of power that does not wait may have to read the state first.
        if later.operation.changes("power") && !later.operation.waits_for_unit() {
            let has_succeeded = later.reported("power") == Reported::Success;
            return if has_succeeded { Superseding::Surely(later.ended) } else { Superseding::Perhaps };
        }
        if self.expects_refusal(later) {
            let has_succeeded = later.reported(subject) == Reported::Success;
            return if has_succeeded { Superseding::Surely(later.ended) } else { Superseding::Perhaps };
        }
        Superseding::Surely(later.made)
    }

    /// For a call that was refused because the power was changing. If the engine learnt that only from the call's own
    /// read, the call had been accepted by then.
    fn was_refused_on_arrival(&self, call: &Call) -> bool {
        if !call.operation.changes("power") {
            return true;
        }
        let could_seem = |state| self.could_seem(state, call.made.time, call.made);
        let is_watching = self.was_sent("power-read", POWER_SEEN_WITHIN, call.made.time, call.made);
        is_watching
            && !self.had_line_fault(call.made.time, call.made)
            && !["on", "standby", "power-saving"].into_iter().any(could_seem)
    }

    /// A plan that arrives in standby supersedes nothing at first, unless it switches on or waits for that.
    fn expects_refusal(&self, call: &Call) -> bool {
        matches!(call.operation, Operation::Plan { wait_for_power: None, .. })
            && !call.operation.changes("power")
            && !call.is_pending()
            && self.could_seem_off(call.made.time, call.made)
    }

    /// The calls that were made after this one, and before `until`.
    pub fn calls_after(&self, call: &Call, until: Moment) -> impl Iterator<Item = &Call> {
        self.calls[call.number + 1..].iter().take_while(move |later| later.made < until)
    }

    pub fn may_be_superseded(&self, call: &Call, subject: &str, by: Moment) -> bool {
        self.calls_after(call, by).any(|later| self.superseding(later, call, subject) != Superseding::No)
    }
}
