//! How much a run has proved: what the scenarios reached, and how often each check was made or waived.

use super::verdict::{Check, Waiver};
use crate::simulation::history::{Call, History};
use crate::simulation::unit::Conduct;
use projector_core::Value;
use std::collections::BTreeMap;
use std::fmt;

/// The most that a check may be waived for a cause, in per cent of its cases. Any other waiver is capped at none.
/// Each is about twice the share in a long run, or more where the cases are few.
const WAIVER_CAPS: &[(Check, Waiver, f64)] = &[
    (Check::LastWord, Waiver::RemoteControl, 2.0),
    (Check::LastWord, Waiver::PartlyRun, 1.0),
    (Check::LastWordOnPower, Waiver::RemoteControl, 9.0),
    (Check::LastWordOnPower, Waiver::UnconfirmedPower, 1.5),
    (Check::LastWordOnPower, Waiver::SilenceAfterPowerOff, 5.0),
    (Check::LastWordOnPower, Waiver::PartlyRun, 1.5),
    (Check::LastWordOnPower, Waiver::WarmUpEndedUnseen, 0.1),
    (Check::Sum, Waiver::RemoteControl, 6.0),
    (Check::Sum, Waiver::UnconfirmedPower, 6.0),
    (Check::Sum, Waiver::SilenceAfterPowerOff, 5.0),
    (Check::Sum, Waiver::PartlyRun, 10.0),
    (Check::SuccessHasEffect, Waiver::RemoteControl, 0.1),
    (Check::SuccessHasEffect, Waiver::UnconfirmedPower, 0.2),
    (Check::SuccessHasEffect, Waiver::SilenceAfterPowerOff, 0.1),
    (Check::SuccessHasEffect, Waiver::LateSideEffect, 0.1),
    (Check::PlanHoldsTogether, Waiver::RemoteControl, 1.0),
    (Check::PlanHoldsTogether, Waiver::LateSideEffect, 0.6),
    (Check::ValueIsTrue, Waiver::UnreportableValue, 0.5),
    (Check::FailureHasCause, Waiver::LineFault, 0.1),
    (Check::FailureHasCause, Waiver::UnreportableValue, 0.1),
    (Check::CommandIsWanted, Waiver::LaterCallUndecided, 1.2),
    (Check::CommandIsWanted, Waiver::LineFault, 0.1),
    (Check::CommandIsWanted, Waiver::BriefPowerChange, 0.1),
    (Check::PressWaitsForLast, Waiver::RemoteControl, 0.5),
    (Check::PowerOnIsSafe, Waiver::RemoteControl, 0.5),
    (Check::PowerOnIsSafe, Waiver::WarmUpEndedUnseen, 0.1),
    (Check::PowerOffIsPrompt, Waiver::RemoteControl, 5.0),
    (Check::PowerOffIsPrompt, Waiver::LineFault, 18.0),
    (Check::PowerOffIsPrompt, Waiver::SilentUnit, 2.0),
    (Check::PowerIsReadOften, Waiver::LineFault, 0.5),
    (Check::PowerIsReadOften, Waiver::SilentUnit, 0.5),
];

/// The fewest cases of a check in a hundred scenarios.
const FEWEST_CASES: &[(Check, usize)] = &[
    (Check::LastWord, 1400),
    (Check::LastWordOnPower, 500),
    (Check::Sum, 120),
    (Check::SuccessHasEffect, 2500),
    (Check::PlanHoldsTogether, 100),
    (Check::PictureGoesToItsInput, 20),
    (Check::ValueIsTrue, 1000),
    (Check::FailureHasCause, 1000),
    (Check::EndsInTime, 5000),
    (Check::EndsAtExplicitDeadline, 25),
    (Check::PendingEndsInTime, 700),
    (Check::CommandIsWanted, 3500),
    (Check::KeysKeepOrder, 100),
    (Check::PressWaitsForLast, 200),
    (Check::CallsKeepOrder, 300),
    (Check::PowerOnIsSafe, 150),
    (Check::PowerOffIsPrompt, 25),
    (Check::PowerIsReadOften, 12_000),
    (Check::PollsLeaveRoom, 70),
];

const FEWEST_CASES_IF_UNRELIABLE: &[(Check, usize)] =
    &[(Check::SuccessHasEffect, 1500), (Check::PlanHoldsTogether, 80), (Check::PictureGoesToItsInput, 20)];

const LEAST_SHARES_IF_UNRELIABLE: &[(CallKind, f64)] =
    &[(CallKind::Succeeded, 40.0), (CallKind::FailedOtherwise, 15.0)];

/// The least share of each kind of call, in per cent. Loops are left out, since they would outnumber all the others.
const LEAST_SHARES: &[(CallKind, f64)] = &[
    (CallKind::Succeeded, 60.0),
    (CallKind::Pending, 2.0),
    (CallKind::Superseded, 7.0),
    (CallKind::FailedOtherwise, 6.0),
    (CallKind::CallerLeft, 0.7),
    (CallKind::WithExplicitDeadline, 7.0),
    (CallKind::TogglesPower, 0.7),
    (CallKind::InPowerSaving, 3.0),
    (CallKind::ToOwnerWithoutPolls, 20.0),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum CallKind {
    Succeeded,
    Pending,
    Superseded,
    FailedOtherwise,
    CallerLeft,
    WithExplicitDeadline,
    TogglesPower,
    InPowerSaving,
    ToOwnerWithoutPolls,
}

#[derive(Debug, Default)]
pub struct Statistics {
    scenarios: usize,
    frames: usize,
    calls_in_loops: usize,
    successes_in_loops: usize,
    single_calls: usize,
    kinds: BTreeMap<CallKind, usize>,
    cases: BTreeMap<Check, usize>,
    waivers: BTreeMap<(Check, Waiver), usize>,
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

fn outcome_of(call: &Call) -> CallKind {
    let is_superseded = |subject: &&str| call.error(subject).is_some_and(|error| error.is_superseded());
    if call.answer.is_none() {
        CallKind::CallerLeft
    } else if call.is_pending() {
        CallKind::Pending
    } else if call.has_succeeded() {
        CallKind::Succeeded
    } else if call.operation.subjects().iter().any(is_superseded) {
        CallKind::Superseded
    } else {
        CallKind::FailedOtherwise
    }
}

fn kinds_of(history: &History, call: &Call) -> Vec<CallKind> {
    let mut kinds = vec![outcome_of(call)];
    if call.operation.explicit_deadline().is_some() {
        kinds.push(CallKind::WithExplicitDeadline);
    }
    if call.toggles_power() {
        kinds.push(CallKind::TogglesPower);
    }
    if *history.value_at("power", call.made) == Value::Choice("power-saving") {
        kinds.push(CallKind::InPowerSaving);
    }
    if !history.has_polls() {
        kinds.push(CallKind::ToOwnerWithoutPolls);
    }
    kinds
}

fn cap_of(check: Check, waiver: Waiver) -> f64 {
    let row = WAIVER_CAPS.iter().find(|row| (row.0, row.1) == (check, waiver));
    row.map_or(0.0, |(.., cap)| *cap)
}

impl Statistics {
    pub(super) fn count_calls(&mut self, history: &History) {
        self.scenarios += 1;
        self.frames += history.frames.len();
        for call in &history.calls {
            if call.is_in_loop {
                self.calls_in_loops += 1;
                self.successes_in_loops += usize::from(call.has_succeeded());
                continue;
            }
            self.single_calls += 1;
            for kind in kinds_of(history, call) {
                *self.kinds.entry(kind).or_default() += 1;
            }
        }
    }

    pub(super) fn count_case(&mut self, check: Check) {
        *self.cases.entry(check).or_default() += 1;
    }

    pub(super) fn count_waiver(&mut self, check: Check, waiver: Waiver) {
        *self.waivers.entry((check, waiver)).or_default() += 1;
    }

    /// The limits above that the run has not kept.
    pub fn shortfalls(&self, conduct: Conduct) -> Vec<String> {
        let (fewest_cases, least_shares) = match conduct {
            Conduct::Obedient => (FEWEST_CASES, LEAST_SHARES),
            Conduct::Unreliable => (FEWEST_CASES_IF_UNRELIABLE, LEAST_SHARES_IF_UNRELIABLE),
        };
        let mut shortfalls = Vec::new();
        for (&(check, waiver), &count) in &self.waivers {
            let (share, cap) = (percent(count, self.cases[&check]), cap_of(check, waiver));
            if share > cap {
                shortfalls.push(format!("{check:?} is waived for {waiver:?} in {share:.2}% of cases, above {cap}%"));
            }
        }
        for (check, fewest) in fewest_cases {
            let cases = self.cases.get(check).unwrap_or(&0) * 100 / self.scenarios;
            if cases < *fewest {
                shortfalls.push(format!("{check:?} has {cases} cases in a hundred scenarios, below {fewest}"));
            }
        }
        for (kind, least) in least_shares {
            let share = percent(*self.kinds.get(kind).unwrap_or(&0), self.single_calls);
            if share < *least {
                shortfalls.push(format!("{kind:?} is {share:.2}% of the calls, below {least}%"));
            }
        }
        shortfalls
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} scenarios with {} frames", self.scenarios, self.frames)?;
        let succeeded = percent(self.successes_in_loops, self.calls_in_loops);
        writeln!(f, "{} calls in loops, of which {succeeded:.1}% succeeded", self.calls_in_loops)?;
        writeln!(f, "{} other calls", self.single_calls)?;
        for (kind, count) in &self.kinds {
            writeln!(f, "    {kind:?}: {:.1}%", percent(*count, self.single_calls))?;
        }
        for (&check, &cases) in &self.cases {
            writeln!(f, "{check:?}: {cases} cases")?;
            for (&(_, waiver), &count) in self.waivers.iter().filter(|((waived, _), _)| *waived == check) {
                let (share, cap) = (percent(count, cases), cap_of(check, waiver));
                writeln!(f, "    waived for {waiver:?}: {count}, or {share:.2}% (at most {cap}%)")?;
            }
        }
        Ok(())
    }
}
