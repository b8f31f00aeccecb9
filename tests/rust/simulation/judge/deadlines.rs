//! No call outlasts its deadline. `failures` checks that none ends before it.

use super::evidence::{LONGEST_STEP, UNCONFIRMED_FOR};
use super::verdict::{Check, Findings, Verdict};
use crate::simulation::history::{Call, Frame, History, Moment};
use projector_core::Value;
use projector_core::owner::Notice;
use std::time::Duration;

pub const DEFAULT_DEADLINE: Duration = Duration::from_secs(120);
/// The default deadline may be extended up to this, while the unit reports that it is warming up or cooling.
const LONGEST_EXTENDED_DEADLINE: Duration = Duration::from_secs(600);
/// How long a call may go on after its deadline without a frame of its own, on a line that answers.
const GRACE: Duration = Duration::from_secs(2);

pub fn check(history: &History, findings: &mut Findings) {
    for call in &history.calls {
        findings.add(Check::EndsInTime, ends_in_time(history, call));
        if let Some(allowed) = call.operation.explicit_deadline()
            && call.ended.time >= call.made.time + allowed
        {
            findings.add(Check::EndsAtExplicitDeadline, ends_unless_under_way(history, call, call.made.time + allowed));
        }
    }
    check_pending_list(history, findings);
}

/// The latest that the call's own deadline can be.
fn latest_deadline(history: &History, call: &Call) -> Duration {
    if let Some(allowed) = call.operation.explicit_deadline() {
        return call.made.time + allowed;
    }
    let mut deadline = call.made.time + DEFAULT_DEADLINE;
    for frame in history.frames_between(call.made, history.ended) {
        if frame.sent.time > deadline {
            break;
        }
        if frame.row.name() == "power-read" && may_show_progress(history, frame) {
            deadline = frame.sent.time + DEFAULT_DEADLINE;
        }
    }
    deadline.min(call.made.time + LONGEST_EXTENDED_DEADLINE)
}

fn may_show_progress(history: &History, read: &Frame) -> bool {
    let sent_lately = |row| history.was_sent(row, UNCONFIRMED_FOR, read.sent.time, read.sent);
    matches!(read.power_before, "warming-up" | "cooling") || sent_lately("power-on") || sent_lately("power-off")
}

fn have_same_target(one: &Call, other: &Call) -> bool {
    let is_shared =
        |setting: &&str| one.target_for(setting).is_some() && one.target_for(setting) == other.target_for(setting);
    one.operation.subjects().iter().any(is_shared)
}

/// The latest deadline of a pending call. If it is repeated, or repeats another, the later of the deadlines counts.
pub fn latest_shared_deadline(history: &History, call: &Call) -> Duration {
    let is_open_at =
        |call: &Call, at: Moment| call.operation.subjects().iter().any(|subject| at < history.finished(call, subject));
    let mut deadline = latest_deadline(history, call);
    for other in history.calls.iter().filter(|other| have_same_target(call, other)) {
        let repeats_other = other.made < call.made && other.is_pending() && is_open_at(other, call.made);
        let is_repeated = other.made > call.made && other.made.time <= deadline + GRACE && is_open_at(call, other.made);
        if repeats_other || is_repeated {
            deadline = deadline.max(latest_deadline(history, other));
        }
    }
    deadline
}

/// Nothing can end while the computer sleeps.
fn when_awake(history: &History, time: Duration) -> Duration {
    let mut time = time;
    for suspend in &history.suspends {
        if suspend.start <= time + LONGEST_STEP && time < suspend.end {
            time = suspend.end;
        }
    }
    time
}

/// Even a call that the unit is working through ends after two minutes, or at its deadline if that is later.
pub fn latest_end(history: &History, call: &Call) -> Duration {
    latest_deadline(history, call).max(call.made.time + DEFAULT_DEADLINE) + GRACE
}

fn ends_in_time(history: &History, call: &Call) -> Verdict {
    let is_in_time = call.ended.time <= call.made.time + DEFAULT_DEADLINE
        || call.ended.time <= when_awake(history, latest_end(history, call)) + GRACE;
    Verdict::of(is_in_time, None, || format!("it outlasted its deadline: {call}"))
}

/// After its deadline, a call may go on only from one of its own frames to the next.
fn ends_unless_under_way(history: &History, call: &Call, deadline: Duration) -> Verdict {
    let subjects = call.operation.subjects();
    let mut last_progress = deadline;
    for frame in history.frames_around(Duration::ZERO, deadline, call.ended) {
        // A read of the power is how a call waits.
        let is_its_own = subjects.contains(&frame.subject) && frame.row.name() != "power-read";
        if is_its_own && follows_soon(history, last_progress, frame.sent) {
            last_progress = frame.sent.time;
        }
    }
    Verdict::of(follows_soon(history, last_progress, call.ended), None, || {
        format!("it went on waiting after its deadline at {deadline:.3?}: {call}")
    })
}

fn follows_soon(history: &History, earlier: Duration, later: Moment) -> bool {
    let is_slow = history.had_line_fault(earlier, later) || history.had_silence(earlier, later);
    // On a slow line, a read of the power and the next step may each wait for late replies.
    later.time <= when_awake(history, earlier) + if is_slow { 2 * LONGEST_STEP } else { GRACE }
}

/// A front end's caller has had its answer, so the end of its call shows only in the list of pending values.
fn check_pending_list(history: &History, findings: &mut Findings) {
    let mut listed: &[(&str, Value)] = &[];
    for (at, notice) in &history.notices {
        let Notice::Pending(next) = notice else { continue };
        for (setting, value) in listed {
            let has_time_left = |call: &Call| {
                at.time <= call.ended.time + GRACE
                    || (call.is_pending()
                        && at.time <= when_awake(history, latest_shared_deadline(history, call)) + GRACE)
            };
            let asks_for_it = |call: &&Call| {
                call.target_for(setting).as_ref() == Some(value) || (*setting == "power" && call.toggles_power())
            };
            let earlier_calls = history.calls.iter().filter(|call| call.made < *at);
            let is_wanted = earlier_calls.rev().filter(asks_for_it).any(has_time_left);
            let describe = || format!("{setting} {value} was pending until {:.3?}, after every deadline", at.time);
            findings.add(Check::PendingEndsInTime, Verdict::of(is_wanted, None, describe));
        }
        listed = next;
    }
}
