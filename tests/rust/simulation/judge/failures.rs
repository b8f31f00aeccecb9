//! Every failure has a cause that the history shows. An engine that failed every call would break no other promise.

use super::deadlines::DEFAULT_DEADLINE;
use super::evidence::{LONGEST_STEP, POWER_SURELY_SEEN_WITHIN};
use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::history::{Call, History, Moment, Reply};
use crate::simulation::operation::{Client, Operation};
use projector_core::{Error, ErrorKind, Reason};
use std::time::Duration;

/// A unit that is ready, on a line without faults, takes any call within this time.
const ENOUGH_TIME: Duration = Duration::from_secs(50);
/// The late reply to a power read may pass for the next one's, so a state can be this old: a stated limit.
const LATEST_REPLY: Duration = Duration::from_secs(5);

pub fn check(history: &History, findings: &mut Findings) {
    for call in &history.calls {
        for subject in call.operation.subjects() {
            let failure = Failure { history, call, subject, at: call.ended };
            let describe = || format!("nothing explains what came of {subject}: {call}");
            if let Some(error) = call.error(subject) {
                findings.add(Check::FailureHasCause, verdict_on(&[failure], error, describe));
            } else if call.answer.as_ref().is_some_and(|answer| answer.skips(subject)) {
                findings.add(Check::FailureHasCause, Verdict::Breach(describe()));
            }
        }
    }
    for setting in history.unit.setting_names() {
        for (at, error) in history.failure_notices(setting) {
            let describe = || format!("nothing explains the notice for {setting} at {:.3?}: {error:?}", at.time);
            findings
                .add(Check::FailureHasCause, verdict_on(&candidates_for_notice(history, setting, at), error, describe));
        }
    }
}

fn verdict_on(candidates: &[Failure], error: &Error, describe: impl FnOnce() -> String) -> Verdict {
    let has_cause = candidates.iter().any(|failure| failure.has_cause(error));
    let waiver = if candidates.iter().any(|failure| failure.may_be_late_refusal(error)) {
        Some(Waiver::LineFault)
    } else {
        None
    };
    Verdict::of(has_cause, waiver, describe)
}

/// A notice does not name its call, so the cause of any that was open will do.
fn candidates_for_notice<'a>(history: &'a History, subject: &'static str, at: Moment) -> Vec<Failure<'a>> {
    let was_open = |call: &&Call| {
        call.client == Client::FrontEnd
            && call.operation.changes(subject)
            && call.made < at
            && at.time <= history.finished(call, subject).time + LONGEST_STEP
    };
    history.calls.iter().filter(was_open).map(|call| Failure { history, call, subject, at }).collect()
}

/// One subject of a call, which had failed by this moment.
#[derive(Clone, Copy)]
struct Failure<'a> {
    history: &'a History,
    call: &'a Call,
    subject: &'static str,
    at: Moment,
}

impl Failure<'_> {
    fn has_cause(&self, error: &Error) -> bool {
        let Self { history, call, subject, at } = *self;
        if error.is_superseded() {
            return history.may_be_superseded(call, subject, at);
        }
        match (error.reason(), error.kind()) {
            (Some(Reason::PowerOff), _) => self.was_off(),
            (Some(Reason::PowerChanging), _) => self.was_changing(),
            (Some(Reason::PowerUnknown), _) => subject == "power" && self.missed_a_reply(),
            (Some(Reason::PowerReversed), _) => subject == "power" && self.was_reversed(),
            (Some(Reason::PowerOnFailed), _) => {
                subject != "power" && call.operation.switches_to("on") && self.has_own_setting_failed("power")
            }
            (Some(Reason::NotReached), _) => self.was_disturbed(),
            (Some(Reason::NotReported), _) => self.was_refused_by_unit() || self.was_disturbed(),
            (Some(Reason::Silent), _) => subject == "power" && self.missed_a_reply(),
            (Some(Reason::InputLost), _) => subject != "source" && self.has_own_setting_failed("source"),
            (Some(Reason::UnknownValue), _) => self.may_have_read_noise(),
            (Some(Reason::Unreachable), _) => call.client == Client::FrontEnd && self.missed_a_reply(),
            (None, ErrorKind::Refused) => self.was_refused_by_unit(),
            (None, ErrorKind::NoReply | ErrorKind::Garbled) => self.missed_a_reply(),
            (None, ErrorKind::Interrupted) => call.answer.is_none(),
            (None, ErrorKind::Deadline) => self.has_deadline_passed() && !self.had_enough_time(),
            // Nothing in a scenario fills the queue, breaks the link, or asks for what the model lacks.
            _ => false,
        }
    }

    fn made(&self) -> Duration {
        self.call.made.time
    }

    fn had_line_fault(&self) -> bool {
        self.history.had_line_fault(self.made(), self.at)
    }

    /// A frame that went unanswered may also have its successor's reply taken for its own.
    fn missed_a_reply(&self) -> bool {
        self.had_line_fault() || self.history.had_silence(self.made(), self.at)
    }

    fn was_refused_by_unit(&self) -> bool {
        let frames = self.history.frames_between(self.call.made, self.at);
        frames.iter().any(|frame| frame.subject == self.subject && frame.reply == Reply::Refused)
    }

    /// An MP model's power read gives up on the reads before it, so a late refusal of one can pass for its own.
    fn may_be_late_refusal(&self, error: &Error) -> bool {
        let frames = self.history.frames_around(LONGEST_STEP, self.made(), self.at);
        (error.kind(), error.reason()) == (ErrorKind::Refused, None)
            && self.history.unit.silence_means_standby()
            && self.had_line_fault()
            && frames.iter().any(|frame| frame.reply == Reply::Refused)
    }

    /// Noise can take the place of a state that a reply lacks: a stated limit. A toggle refuses an unknown state.
    fn may_have_read_noise(&self) -> bool {
        let frames = self.history.frames_between(self.call.made, self.at);
        self.call.toggles_power() && frames.iter().any(|frame| frame.subject == "power" && frame.lacks_value)
    }

    fn was_off(&self) -> bool {
        let Self { history, call, subject, at } = *self;
        if subject == "power" || call.operation.is_read() || !history.could_seem_off(self.made(), at) {
            return false;
        }
        match call.operation.wait_for_power() {
            Some(limit) => at.time >= self.made() + limit || self.was_switched_off(),
            None if call.operation.switches_to("on") => self.was_switched_off(),
            None => true,
        }
    }

    /// Whether the unit was on during the call, or so lately that the polls may not have shown the change yet.
    fn was_switched_off(&self) -> bool {
        let Self { history, at, .. } = *self;
        let lately = self.made().saturating_sub(POWER_SURELY_SEEN_WITHIN);
        let awake = ["on", "warming-up", "power-saving"];
        if history.has_polls() {
            awake.into_iter().any(|state| history.could_seem(state, lately, at))
        } else {
            // The unit may still report an earlier state, and an unconfirmed power-on counts as warming up.
            let reply_delay = if self.had_line_fault() { LATEST_REPLY } else { Duration::ZERO };
            let reported_from = self.made().saturating_sub(history.unit.lag("power") + reply_delay);
            history.had_power_state(&awake, reported_from, at) || history.may_await_power_on(self.made(), at)
        }
    }

    fn was_changing(&self) -> bool {
        let operation = &self.call.operation;
        self.subject != "power" && !operation.waits_for_unit() && !operation.is_read() && self.is_behind_waiting_plan()
    }

    /// A step or a `set` cannot go ahead of a plan for its setting that waits for the unit.
    fn is_behind_waiting_plan(&self) -> bool {
        let Self { history, call, subject, at } = *self;
        let is_waiting_plan = |earlier: &Call| {
            matches!(earlier.operation, Operation::Plan { .. })
                && earlier.operation.changes(subject)
                && history.finished(earlier, subject) > call.made
        };
        let could_seem_not_on = history.could_seem_off(self.made(), at)
            || history.could_seem_changing(self.made(), at)
            || history.could_seem("power-saving", self.made(), at);
        could_seem_not_on && history.calls[..call.number].iter().any(is_waiting_plan)
    }

    fn was_reversed(&self) -> bool {
        self.history.was_remote_used("power", self.made().saturating_sub(POWER_SURELY_SEEN_WITHIN), self.at)
    }

    fn has_own_setting_failed(&self, setting: &str) -> bool {
        let Self { history, call, at, .. } = *self;
        let is_meanwhile = |(told, _): &(Moment, &Error)| call.made < *told && told.time <= at.time;
        call.error(setting).is_some() || history.failure_notices(setting).iter().any(is_meanwhile)
    }

    /// An obedient unit does what it is told, so a value is missed only if something else interferes.
    fn was_disturbed(&self) -> bool {
        let Self { history, subject, at, .. } = *self;
        history.was_remote_used(subject, self.made().saturating_sub(history.unit.lag(subject)), at)
            || self.had_line_fault()
    }

    fn has_deadline_passed(&self) -> bool {
        self.at.time >= self.made() + self.call.operation.explicit_deadline().unwrap_or(DEFAULT_DEADLINE)
    }

    /// A deadline is no excuse for leaving a call to lie.
    fn had_enough_time(&self) -> bool {
        let Self { history, subject, at, .. } = *self;
        let from = at.time.saturating_sub(ENOUGH_TIME);
        let was_ready =
            !history.could_seem_changing(from, at) && (subject == "power" || !history.could_seem_off(from, at));
        // A long run of keys may take minutes, and holds up the calls behind it.
        let was_busy =
            history.frames_around(Duration::ZERO, from, at).iter().any(|frame| frame.ran && frame.is_relative());
        at.time >= self.made() + ENOUGH_TIME && was_ready && !was_busy && !history.had_line_fault(from, at)
    }
}
