//! Power-on never switches a unit off, and the line is quiet after it.

use super::evidence::{LONGEST_STEP, warm_up_ended_unseen};
use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::history::{Frame, History};
use std::time::Duration;

/// Dell's documents ask for this much silence after power-on.
const HOLD: Duration = Duration::from_secs(5);

pub fn check(history: &History, findings: &mut Findings) {
    for (index, frame) in history.frames.iter().enumerate() {
        if frame.ran && frame.row.name() == "power-on" {
            findings.add(Check::PowerOnIsSafe, is_safe(history, frame, history.frames.get(index + 1)));
        }
    }
}

fn is_safe(history: &History, power_on: &Frame, next: Option<&Frame>) -> Verdict {
    let time = power_on.sent.time;
    if next.is_some_and(|next| next.sent.time < time + HOLD) {
        return Verdict::Breach(format!("a frame went out in the hold after {time:.3?}"));
    }
    // A unit may be silent while it warms up, and then be on by the time that the frame comes.
    let unseen_from = time.saturating_sub(history.unit.warm_up + LONGEST_STEP);
    let waiver = history.was_remote_used("power", unseen_from, power_on.sent).then_some(Waiver::RemoteControl);
    let waiver = waiver.or(warm_up_ended_unseen(history, power_on).then_some(Waiver::WarmUpEndedUnseen));
    Verdict::of(power_on.power_before != "on", waiver, || format!("power-on went to a unit that was on at {time:.3?}"))
}
