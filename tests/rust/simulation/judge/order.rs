//! Keys and calls keep their order.

use super::evidence::LONGEST_STEP;
use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::answer::Reported;
use crate::simulation::history::{Call, Frame, History};
use crate::simulation::operation::Operation;
use projector_core::ErrorKind;

pub fn check(history: &History, findings: &mut Findings) {
    findings.add(Check::KeysKeepOrder, keys_keep_order(history));
    for setting in history.unit.settings.iter().filter(|setting| setting.is_readable()) {
        let mut presses = history.commands_run(setting.name(), Default::default(), history.ended);
        presses.retain(|command| command.is_relative());
        // After a crossing, each read shows the press before the last, until one comes late enough to show them all.
        let mut is_crossed = false;
        for pair in presses.windows(2) {
            let (last, next) = (pair[0], pair[1]);
            is_crossed |= history.was_remote_used(next.subject, last.sent.time.saturating_sub(LONGEST_STEP), next.sent);
            findings.add(Check::PressWaitsForLast, press_waits_for_last(history, last, next, is_crossed));
            if was_read_once_shown(history, last, next) {
                is_crossed = false;
            }
        }
    }
    if !history.has_polls() {
        for call in history.calls.iter().filter(|call| has_had_its_turn(call)) {
            for earlier in history.calls[..call.number].iter().filter(|earlier| must_come_first(earlier, call)) {
                let describe = || format!("call {} overtook {earlier}", call.number);
                findings.add(Check::CallsKeepOrder, Verdict::of(earlier.ended.time <= call.ended.time, None, describe));
            }
        }
    }
}

/// The presses that ran must be those of the calls that succeeded, in their order, and of any that may have run.
fn keys_keep_order(history: &History) -> Verdict {
    let is_press = |frame: &&Frame| frame.ran && history.unit.keys.contains(&frame.subject);
    let presses: Vec<_> = history.frames.iter().filter(is_press).collect();
    // How many of the presses the calls so far can account for.
    let mut counts = vec![0];
    for call in &history.calls {
        let Operation::Key(key) = call.operation else { continue };
        let could_be_its =
            |press: &&Frame| press.subject == key && call.made < press.sent && press.sent.time <= call.ended.time;
        let mut next_counts = Vec::new();
        for count in counts {
            if call.reported(key) != Reported::NotDone && presses.get(count).is_some_and(could_be_its) {
                next_counts.push(count + 1);
            }
            if call.reported(key) != Reported::Success {
                next_counts.push(count);
            }
        }
        if next_counts.is_empty() {
            return Verdict::Breach(format!("the next press is not that of {call}"));
        }
        counts = next_counts;
    }
    Verdict::of(counts.contains(&presses.len()), None, || "a key was pressed too often".into())
}

fn press_waits_for_last(history: &History, last: &Frame, next: &Frame, is_crossed: bool) -> Verdict {
    let has_shown = next.sent.time >= last.sent.time + history.unit.lag(next.subject);
    let describe = || format!("{} came too soon at {:.3?}", next.row.name(), next.sent.time);
    Verdict::of(has_shown, is_crossed.then_some(Waiver::RemoteControl), describe)
}

fn was_read_once_shown(history: &History, press: &Frame, next: &Frame) -> bool {
    let shown_at = press.sent.time + history.unit.lag(press.subject);
    let frames = history.frames_between(press.sent, next.sent);
    frames.iter().any(|frame| frame.is_read() && frame.subject == press.subject && frame.sent.time >= shown_at)
}

/// Whether it succeeded or the unit refused it. Other failures may end a call while it waits.
fn has_had_its_turn(call: &Call) -> bool {
    let is_refused = |subject: &&str| {
        call.error(subject).is_some_and(|error| (error.kind(), error.reason()) == (ErrorKind::Refused, None))
    };
    call.has_succeeded() || call.operation.subjects().iter().all(is_refused)
}

/// A script's calls wait for its earlier power-on, and for its earlier changes of the same setting.
fn must_come_first(earlier: &Call, call: &Call) -> bool {
    // The end of a plan for several settings does not tell when each was done.
    let [subject] = earlier.operation.subjects()[..] else { return false };
    if earlier.ended < call.made || earlier.operation.is_read() || call.operation.changes("power") {
        return false;
    }
    earlier.operation.switches_to("on") || call.operation.subjects().contains(&subject)
}
