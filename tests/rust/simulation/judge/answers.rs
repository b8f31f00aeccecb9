//! An answer is true. If a call succeeded, the unit was then in that state, whatever the kind of call.

use super::evidence::settled;
use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::answer::Reported;
use crate::simulation::history::{Call, History, Moment};
use crate::simulation::operation::Operation;
use projector_core::Value;

pub fn check(history: &History, findings: &mut Findings) {
    for call in history.calls.iter().map(Call::followed_to_end) {
        for subject in call.operation.subjects() {
            if call.reported(subject) != Reported::Success {
                continue;
            }
            if let Some(target) = call.target_for(subject) {
                findings.add(Check::SuccessHasEffect, was_reached(history, &call, subject, &target));
            } else if let Some(value) = call.returned_value() {
                findings.add(Check::ValueIsTrue, was_had(history, &call, subject, value));
                if !call.operation.is_read() {
                    findings.add(Check::SuccessHasEffect, has_moved(history, &call, subject, value));
                }
            }
        }
        if call.has_succeeded() && call.operation.subjects().len() > 1 {
            findings.add(Check::PlanHoldsTogether, holds_together(history, &call));
        }
    }
}

fn was_reached(history: &History, call: &Call, setting: &str, target: &Value) -> Verdict {
    // A model that is silent in standby is silent while it cools too.
    let hides_cooling = history.unit.silence_means_standby() && *target == Value::Choice("standby");
    let may_be_under_way = !call.operation.waits_for_unit() || hides_cooling;
    let is_target = |value: &Value| value == target || (may_be_under_way && settled(value) == *target);
    let was_reached = history.values_between(setting, call.made.time, call.ended).into_iter().any(is_target);
    let waiver = history.doubt_about_success(call, setting);
    Verdict::of(was_reached, waiver, || format!("{setting} was never {target}: {call}"))
}

fn was_had(history: &History, call: &Call, setting: &str, value: &Value) -> Verdict {
    let had = history.values_between(setting, call.made.time.saturating_sub(history.unit.lag(setting)), call.ended);
    let choices = history.unit.model.setting(setting).unwrap().choices();
    let lacks_byte =
        |value: &&Value| choices.iter().any(|choice| choice.byte().is_none() && Some(choice.name()) == value.as_str());
    let waiver = had.iter().any(lacks_byte).then_some(Waiver::UnreportableValue);
    Verdict::of(had.contains(&value), waiver, || format!("{setting} was {had:?}: {call}"))
}

/// A step or a toggle leaves the value alone only at the end of its range.
fn has_moved(history: &History, call: &Call, setting: &str, value: &Value) -> Verdict {
    let had = history.values_between(setting, call.made.time.saturating_sub(history.unit.lag(setting)), call.ended);
    let range = history.unit.model.setting(setting).unwrap().range();
    let is_at_limit = match (&call.operation, range) {
        (Operation::Adjust(_, 1..), Some(range)) => *value == (*range.end()).into(),
        (Operation::Adjust(..), Some(range)) => *value == (*range.start()).into(),
        _ => false,
    };
    let has_moved = is_at_limit || had.iter().any(|other| *other != value);
    Verdict::of(has_moved, None, || format!("{setting} stayed {value}: {call}"))
}

/// The unit had all the settings of a plan at one moment, so none has undone another.
fn holds_together(history: &History, call: &Call) -> Verdict {
    let settings: Vec<_> = call.operation.subjects().into_iter().filter(|subject| *subject != "power").collect();
    let has_all = |at: Moment| {
        settings.iter().all(|setting| call.target_for(setting).as_ref() == Some(history.value_at(setting, at)))
    };
    let changes = history.values.iter().map(|change| change.at).filter(|at| call.made < *at && *at < call.ended);
    let holds = changes.chain([call.made]).any(has_all);
    Verdict::of(holds, history.doubt_about_plan(call), || format!("the unit never had all of {call}"))
}
