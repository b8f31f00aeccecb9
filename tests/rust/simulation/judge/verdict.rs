//! The checks, and what one can say about a case.

use super::statistics::Statistics;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Check {
    /// A setting ends as the last call asked.
    LastWord,
    /// The same for the power.
    LastWordOnPower,
    /// Steps and toggles add up.
    Sum,
    SuccessHasEffect,
    /// The unit had all the settings of a plan at once.
    PlanHoldsTogether,
    PictureGoesToItsInput,
    /// A value in an answer is one that the unit had.
    ValueIsTrue,
    FailureHasCause,
    /// A call does not outlast its deadline.
    EndsInTime,
    /// One that is still open at an explicit deadline ends then, unless the unit is working through it.
    EndsAtExplicitDeadline,
    /// A value is listed as pending only while a call for it has time left.
    PendingEndsInTime,
    /// Every command is for a call that is still wanted.
    CommandIsWanted,
    KeysKeepOrder,
    /// A key for a setting is not pressed again before the last press shows.
    PressWaitsForLast,
    /// An owner that does not poll keeps the order of its calls.
    CallsKeepOrder,
    /// Power-on goes to no unit that is on, and nothing follows it for 5 s.
    PowerOnIsSafe,
    PowerOffIsPrompt,
    PowerIsReadOften,
    /// Polls take at most half of an idle line, and none of it if the owner does not poll.
    PollsLeaveRoom,
}

/// Why a case could not be judged in full. The checks of final values count one whenever they allow more than one
/// result. The others count one when the promise did not hold, and this excused it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Waiver {
    /// The remote control crossed with a call, so either may win.
    RemoteControl,
    /// A model that is silent in standby took power-off and stayed on, and then its replies were lost.
    SilenceAfterPowerOff,
    /// A silent warm-up ended between the last read and the power-on that this read called for.
    WarmUpEndedUnseen,
    /// A toggle went by a power command that the unit could not yet show that it had missed.
    UnconfirmedPower,
    /// A lagging unit did not yet show what a command had done to another setting.
    LateSideEffect,
    /// A call ended early, after some of its commands may have run.
    PartlyRun,
    /// The unit had a value that its table has no byte for.
    UnreportableValue,
    /// A frame or a reply may have been lost or late, or the computer was suspended.
    LineFault,
    /// The unit did not answer, as an MP model does not in standby, so timeouts held up the line.
    SilentUnit,
    /// A later toggle may not have been decided yet, or a later caller left at once.
    LaterCallUndecided,
    /// The unit was off, or had been on, too briefly for the engine to be sure to see it.
    BriefPowerChange,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Pass,
    Waived(Waiver),
    Breach(String),
}

impl Verdict {
    /// A pass if the promise holds. Otherwise it is waived if there is a cause for that, or else a breach.
    pub fn of(holds: bool, waiver: Option<Waiver>, describe: impl FnOnce() -> String) -> Self {
        match waiver {
            _ if holds => Self::Pass,
            Some(waiver) => Self::Waived(waiver),
            None => Self::Breach(describe()),
        }
    }
}

impl Check {
    /// As `docs/architecture.md` numbers them.
    fn promise(self) -> u8 {
        match self {
            Self::LastWord | Self::LastWordOnPower | Self::FailureHasCause => 1,
            Self::SuccessHasEffect | Self::PlanHoldsTogether => 2,
            Self::Sum | Self::PressWaitsForLast => 3,
            Self::PowerOffIsPrompt | Self::PowerIsReadOften | Self::PollsLeaveRoom => 4,
            Self::KeysKeepOrder | Self::CallsKeepOrder => 5,
            Self::EndsInTime | Self::EndsAtExplicitDeadline | Self::PendingEndsInTime => 6,
            Self::ValueIsTrue | Self::PictureGoesToItsInput | Self::CommandIsWanted | Self::PowerOnIsSafe => 7,
        }
    }
}

/// Collects the verdicts on one history.
pub struct Findings<'a> {
    pub statistics: &'a mut Statistics,
    pub breaches: Vec<String>,
}

impl Findings<'_> {
    pub fn add(&mut self, check: Check, verdict: Verdict) {
        self.statistics.count_case(check);
        match verdict {
            Verdict::Pass => {}
            Verdict::Waived(waiver) => self.statistics.count_waiver(check, waiver),
            Verdict::Breach(what) => self.breaches.push(format!("promise {} ({check:?}): {what}", check.promise())),
        }
    }
}
