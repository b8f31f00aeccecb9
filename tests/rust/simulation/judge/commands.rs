//! Every command on the line is for a call that is still wanted.

use super::deadlines::{latest_end, latest_shared_deadline};
use super::evidence::{LONGEST_STEP, POWER_SEEN_WITHIN, POWER_SURELY_SEEN_WITHIN};
use super::superseding::Superseding;
use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::answer::Reported;
use crate::simulation::history::{Call, Frame, History, Moment};
use crate::simulation::operation::Operation;
use projector_core::Value;
use std::time::Duration;

pub fn check(history: &History, findings: &mut Findings) {
    for command in history.frames.iter().filter(|frame| !frame.is_read()) {
        findings.add(Check::CommandIsWanted, is_wanted_by_any_call(history, command));
    }
}

/// The best verdict that any call gives. Of the breaches, that of the latest call is told.
fn is_wanted_by_any_call(history: &History, command: &Frame) -> Verdict {
    let (mut waiver, mut objection) = (None, None);
    let earlier_calls = history.calls.iter().rev().filter(|call| call.made < command.sent);
    for call in earlier_calls.filter(|call| asks_for(call, command)) {
        match is_still_wanted(history, call, command) {
            Verdict::Pass => return Verdict::Pass,
            Verdict::Waived(cause) => waiver = Some(cause),
            Verdict::Breach(why) if objection.is_none() => objection = Some((why, call)),
            Verdict::Breach(_) => {}
        }
    }
    Verdict::of(false, waiver, || {
        let why = objection.map_or("nobody asked for it".into(), |(why, call)| format!("{why}: {call}"));
        format!("{} went out at {:.3?}, but {why}", command.row.name(), command.sent.time)
    })
}

fn asks_for(call: &Call, command: &Frame) -> bool {
    if !call.operation.changes(command.subject) {
        return false;
    }
    match command.row.name() {
        "power-on" => call.may_switch_to("on"),
        "power-off" => call.may_switch_to("standby"),
        _ if command.is_relative() || !command.ran => true,
        _ => call.target_for(command.subject).is_none_or(|target| Some(target) == command.result),
    }
}

fn is_still_wanted(history: &History, call: &Call, command: &Frame) -> Verdict {
    if command.ran && call.reported(command.subject) == Reported::NotDone {
        return Verdict::Breach("it failed for good".into());
    }
    if !is_open(history, call, command) {
        return Verdict::Breach("it had ended, or its caller had left".into());
    }
    let is_detached = call.is_pending() && call.ended < command.sent;
    let deadline = if is_detached { latest_shared_deadline(history, call) } else { latest_end(history, call) };
    if command.sent.time > deadline {
        return Verdict::Breach("its deadline had passed".into());
    }
    match is_not_superseded(history, call, command) {
        Verdict::Pass if command.ran && command.subject != "power" => is_for_the_same_user(history, call, command.sent),
        verdict => verdict,
    }
}

fn is_open(history: &History, call: &Call, command: &Frame) -> bool {
    let finished = history.finished(call, command.subject);
    if command.sent < finished {
        return true;
    }
    if call.answer.is_none() {
        // The owner learns of it when it next looks.
        return command.sent.time == finished.time;
    }
    // A value is no longer listed as pending once it is superseded, though its command may be about to go out.
    call.is_pending()
        && command.sent.time < finished.time + LONGEST_STEP
        && history.may_be_superseded(call, command.subject, finished)
}

fn is_not_superseded(history: &History, call: &Call, command: &Frame) -> Verdict {
    let mut verdict = Verdict::Pass;
    for later in history.calls_after(call, command.sent) {
        match history.superseding(later, call, command.subject) {
            Superseding::No => {}
            Superseding::Surely(since) if since < command.sent => {
                if !was_next_in_line(history, call, later, since, command) {
                    return Verdict::Breach(format!("call {} had superseded it", later.number));
                }
            }
            Superseding::Surely(_) | Superseding::Perhaps => verdict = Verdict::Waived(Waiver::LaterCallUndecided),
        }
    }
    verdict
}

/// One command still goes out: one whose step had begun, or a `set` that was next, unless a power-off came.
fn was_next_in_line(history: &History, call: &Call, later: &Call, since: Moment, command: &Frame) -> bool {
    let is_first = history.commands_run(command.subject, since, command.sent).is_empty();
    let is_spared = matches!(call.operation, Operation::Set(..)) && !later.may_switch_to("standby");
    is_first && (is_spared || command.sent.time < since.time + LONGEST_STEP)
}

/// What waits is dropped when the unit is seen going off, so that it does not run for whoever switches it on next.
fn is_for_the_same_user(history: &History, call: &Call, now: Moment) -> Verdict {
    let mut verdict = Verdict::Pass;
    for change in history.changes_of("power") {
        if change.value != Value::Choice("cooling") || change.at < call.made || change.at > now {
            continue;
        }
        let surely_seen = Moment::end_of(change.at.time + POWER_SURELY_SEEN_WITHIN);
        let asks_it_back = |other: &Call| {
            other.may_switch_to("on") && other.made < surely_seen && history.finished(other, "power") > change.at
        };
        if history.calls.iter().any(asks_it_back) {
            continue;
        }
        if history.had_line_fault(change.at.time, surely_seen) {
            verdict = Verdict::Waived(Waiver::LineFault);
        } else if is_too_brief_to_see(history, call, change.at, surely_seen) {
            verdict = Verdict::Waived(Waiver::BriefPowerChange);
        } else {
            return Verdict::Breach(format!("the unit was switched off at {:.3?}", change.at.time));
        }
    }
    verdict
}

fn is_too_brief_to_see(history: &History, call: &Call, went_off: Moment, surely_seen: Moment) -> bool {
    let is_silent = history.had_silence(went_off.time, went_off);
    let needed: Duration = if is_silent { LONGEST_STEP } else { POWER_SEEN_WITHIN };
    let on_since = went_off.time.saturating_sub(needed);
    let just_before = Moment { order: went_off.order - 1, ..went_off };
    let was_unwatched = !history.has_polls() && on_since < call.made.time;
    was_unwatched
        || history.had_power_state(&["standby", "cooling"], on_since, just_before)
        || history.had_power_state(&["warming-up"], went_off.time + Duration::from_nanos(1), surely_seen)
}
