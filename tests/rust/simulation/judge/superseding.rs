//! Whether a later call supersedes an earlier one.

use crate::simulation::answer::Reported;
use crate::simulation::history::{Call, History, Moment};
use crate::simulation::operation::Operation;
use crate::simulation::unit::is_picture_setting;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Superseding {
    No,
    /// It depends on what the history does not show, such as which way a toggle was going.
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
            return if self.may_cross_plan(later, earlier, subject) { Superseding::Perhaps } else { Superseding::No };
        }
        // It may have been withdrawn before the owner took it.
        if later.answer.is_none() && later.ended.time == later.made.time {
            return Superseding::Perhaps;
        }
        if earlier.toggles_power() && earlier.target_for("power").is_none() {
            // It may have been going the same way.
            return Superseding::Perhaps;
        }
        // A toggle has to read the state first.
        if later.toggles_power() {
            let has_succeeded = later.reported("power") == Reported::Success;
            return if has_succeeded { Superseding::Surely(later.ended) } else { Superseding::Perhaps };
        }
        Superseding::Surely(later.made)
    }

    /// A plan is judged at its end. So a step supersedes a setting that it has reached, and another input supersedes its
    /// picture values.
    fn may_cross_plan(&self, later: &Call, plan: &Call, subject: &str) -> bool {
        if plan.operation.subjects().len() == 1 || !plan.operation.changes(subject) {
            return false;
        }
        let is_step =
            matches!(later.operation, Operation::Adjust(name, _) | Operation::Toggle(name) if name == subject);
        is_step || (is_picture_setting(subject) && conflicts(later, plan, "source"))
    }

    /// The calls that were made after this one, and before `until`.
    pub fn calls_after(&self, call: &Call, until: Moment) -> impl Iterator<Item = &Call> {
        self.calls[call.number + 1..].iter().take_while(move |later| later.made < until)
    }

    pub fn may_be_superseded(&self, call: &Call, subject: &str, by: Moment) -> bool {
        self.calls_after(call, by).any(|later| self.superseding(later, call, subject) != Superseding::No)
    }
}
