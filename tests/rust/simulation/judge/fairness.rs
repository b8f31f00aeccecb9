//! Nobody starves: not a power-off, not the poll of the power, and not the callers.

use super::evidence::LONGEST_STEP;
use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::history::{Call, History, Moment};
use projector_core::Value;
use std::ops::Range;
use std::time::Duration;

const POWER_READ_EVERY: Duration = Duration::from_secs(2);
/// Power-off is among the next three exchanges.
const EXCHANGES_BEFORE_POWER_OFF: usize = 2;
/// A shorter time may be filled by the reads that follow a power-on.
const LONG_IDLE_PERIOD: Duration = Duration::from_secs(10);

pub fn check(history: &History, findings: &mut Findings) {
    if history.has_polls() {
        check_power_reads(history, findings);
    }
    for call in &history.calls {
        if let Some(verdict) = power_off_is_prompt(history, call) {
            findings.add(Check::PowerOffIsPrompt, verdict);
        }
    }
    for period in &history.idle_periods {
        if let Some(verdict) = polls_leave_room(history, period) {
            findings.add(Check::PollsLeaveRoom, verdict);
        }
    }
}

/// These promises are for a line that answers.
fn waiver_for_timeouts(history: &History, from: Duration, to: Moment) -> Option<Waiver> {
    if history.had_line_fault(from, to) {
        Some(Waiver::LineFault)
    } else if history.had_silence(from, to) {
        Some(Waiver::SilentUnit)
    } else {
        None
    }
}

fn check_power_reads(history: &History, findings: &mut Findings) {
    let mut last_read: Option<Moment> = None;
    for frame in &history.frames {
        // Nothing is read in the hold after power-on.
        if !matches!(frame.row.name(), "power-read" | "power-on") {
            continue;
        }
        if let Some(from) = last_read {
            let is_soon = frame.sent.time <= from.time + POWER_READ_EVERY;
            let describe = || format!("the power was not read from {:.3?} to {:.3?}", from.time, frame.sent.time);
            let waiver = if is_soon { None } else { waiver_for_timeouts(history, from.time, frame.sent) };
            findings.add(Check::PowerIsReadOften, Verdict::of(is_soon, waiver, describe));
        }
        last_read = frame.is_read().then_some(frame.sent);
    }
}

/// Nothing unless the call asks only for standby, of a unit that is on, and is still wanted when its turn comes.
fn power_off_is_prompt(history: &History, call: &Call) -> Option<Verdict> {
    let is_only_off = call.operation.switches_to("standby") && call.operation.subjects().len() == 1;
    let has_time = call.operation.explicit_deadline().is_none_or(|allowed| allowed >= LONGEST_STEP);
    let was_awake = |state| history.was_steadily(state, call.made.time, call.made);
    if !is_only_off || !has_time || call.answer.is_none() || !(was_awake("on") || was_awake("power-saving")) {
        return None;
    }
    let finished = history.finished(call, "power");
    let off = history.frames_between(call.made, finished).iter().find(|frame| frame.row.name() == "power-off");
    let until = off.map_or(finished, |frame| frame.sent);
    if history.may_be_superseded(call, "power", until) {
        return None;
    }

    let mut before: Vec<_> = history.frames_between(call.made, until).iter().map(|frame| frame.row.name()).collect();
    // One exchange may try each form of CRC.
    before.dedup_by(|row, earlier| row == earlier && !row.ends_with("-read"));
    // One more read gets the line back in step after a caller has left in the middle of an exchange.
    let has_just_left = |other: &Call| {
        other.answer.is_none() && call.made.time < other.ended.time + LONGEST_STEP && other.ended < until
    };
    let allowed = EXCHANGES_BEFORE_POWER_OFF + usize::from(history.calls.iter().any(has_just_left));
    let waiver = if history.was_remote_used("power", call.made.time, until) {
        Some(Waiver::RemoteControl)
    } else {
        waiver_for_timeouts(history, call.made.time, until)
    };
    let describe = || format!("power-off came after {before:?}: {call}");
    Some(Verdict::of(off.is_some() && before.len() <= allowed, waiver, describe))
}

/// Nothing unless the period is long, and the unit on.
fn polls_leave_room(history: &History, period: &Range<Moment>) -> Option<Verdict> {
    let (from, to) = (period.start.time, period.end.time);
    if to - from < LONG_IDLE_PERIOD || *history.value_at("power", period.start) != Value::Choice("on") {
        return None;
    }
    let frames = history.frames_between(period.start, period.end);
    let busy: Duration = frames.iter().map(|frame| frame.line_time).sum();
    let leaves_room = if history.has_polls() { busy * 2 <= to - from } else { frames.is_empty() };
    Some(Verdict::of(leaves_room, None, || format!("polls took {busy:.3?} from {from:.3?} to {to:.3?}")))
}
