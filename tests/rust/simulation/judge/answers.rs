//! An answer that tells of success, or gives a value, is true.

use super::evidence::settled;
use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::answer::Reported;
use crate::simulation::history::{Call, History};
use projector_core::Value;

pub fn check(history: &History, findings: &mut Findings) {
    for call in &history.calls {
        for subject in call.operation.subjects() {
            if call.reported(subject) != Reported::Success {
                continue;
            }
            if let Some(target) = call.target_for(subject) {
                findings.add(Check::SuccessHasEffect, was_reached(history, call, subject, &target));
            } else if let Some(value) = call.returned_value() {
                findings.add(Check::ValueIsTrue, was_had(history, call, subject, value));
            }
        }
    }
}

fn values_during<'a>(history: &'a History, call: &Call, setting: &str) -> Vec<&'a Value> {
    history.values_between(setting, call.made.time, call.ended)
}

fn was_reached(history: &History, call: &Call, setting: &str, target: &Value) -> Verdict {
    let was_reached = values_during(history, call, setting).into_iter().any(|value| settled(value) == *target);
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
