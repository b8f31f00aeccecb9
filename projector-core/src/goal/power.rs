//! Switching on and off. A frame goes out only after reads show that it is needed, because on some units the
//! power-on code toggles. `docs/architecture.md` draws the states.

use projector_table::vocabulary::{COOLING, ON, POWER_SAVING, STANDBY, WARMING_UP};
use std::time::Duration;

/// How many reads must still say "on" before power-off is taken to be waiting for confirmation.
const CONFIRM_READS: u8 = 3;
const MAX_CHECKS: u8 = 3;
/// A unit that took power-on may go on reporting standby for a moment.
const SLOW_START: Duration = Duration::from_secs(10);
/// How long a unit may refuse a power command that its state allows: it has only just got there.
const REFUSAL_GRACE: Duration = Duration::from_secs(15);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    On,
    Off,
}

impl Goal {
    pub fn state(self) -> &'static str {
        if self == Self::On { ON } else { STANDBY }
    }

    pub fn of(state: &str) -> Self {
        if state == ON { Self::On } else { Self::Off }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Patience {
    /// End once the change has begun.
    Begun,
    /// Wait for the end of the change, but fail at the first trouble or refusal.
    Wary,
    /// Ride everything out.
    Persistent,
}

/// What is known of the unit beforehand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    pub toggles: bool,
    /// It need not answer in standby or while it cools, and may report "on" while it warms up.
    pub silent: bool,
    /// How long silence must follow a power-on before that is taken to have been ignored.
    pub resend_after: Duration,
}

/// What came of the last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heard {
    State(&'static str),
    /// A state whose reply may be older than its request.
    Doubtful(&'static str),
    /// A byte that is no state, or other answers that contradict the silence of the power read.
    Unclear,
    /// Silence from a unit that is silent in standby, too short to rule out lost replies.
    BriefSilence,
    LongSilence,
    /// A read failed.
    Trouble,
    /// The other read is over, and all replies older than it with it.
    Checked,
    Taken,
    Refused,
    Unanswered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    Read,
    PauseAndRead,
    /// Read some other setting.
    Check,
    Send,
    Succeed,
    Fail(Failure),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// With the error of the last step.
    AsHeard,
    /// The state rules the command out for now.
    NotNow,
    /// The state could not be made sure of.
    Unsure,
    /// The change began, and something turned it round. We do not fight the remote control.
    Reversed,
    /// The unit stays on after two power-off frames.
    Ignored,
}

/// Times are counted from any fixed moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// Finding out whether a frame is needed.
    Looking,
    /// The unit is busy with the opposite change.
    Blocked,
    /// Another read comes between two power reads, so that the second cannot get an old reply.
    Checking {
        checks: u8,
    },
    /// The second of those reads.
    Confirming {
        checks: u8,
    },
    Sending,
    /// The unit refused a frame that its state allows.
    Rebuffed,
    /// Power-on has gone out, and the unit has shown no sign of it yet.
    AwaitingLight {
        sent_at: Duration,
        acknowledged: bool,
    },
    /// Power-off has gone out. A unit that asks for confirmation stays on.
    AwaitingDark {
        reads_on: u8,
        acknowledged: bool,
    },
    SendingAgain,
    AwaitingDarkAgain,
    /// The unit is warming up or cooling, as asked.
    UnderWay,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerChange {
    pub goal: Goal,
    pub patience: Patience,
    unit: Unit,
    state: State,
    /// When the unit first refused a frame. Seeing it busy makes up for a refusal.
    refused_since: Option<Duration>,
    seen_busy: bool,
}

type Transition = (State, Next);

impl PowerChange {
    /// The first step is a read. `started_at` is when an earlier call sent a power-on that is still unconfirmed.
    pub fn new(goal: Goal, patience: Patience, unit: Unit, started_at: Option<Duration>) -> Self {
        let state = match started_at.filter(|_| goal == Goal::On && unit.silent) {
            Some(sent_at) => State::AwaitingLight { sent_at, acknowledged: false },
            None => State::Looking,
        };
        Self { goal, patience, unit, state, refused_since: None, seen_busy: false }
    }

    pub fn advance(&mut self, heard: Heard, now: Duration) -> Next {
        let next;
        (self.state, next) = self.transition(heard, now);
        self.seen_busy |= self.state == State::Blocked;
        if heard == Heard::Refused {
            self.refused_since.get_or_insert(now);
        }
        next
    }

    fn transition(&self, heard: Heard, now: Duration) -> Transition {
        use State::*;
        match (self.state, heard) {
            (Checking { .. } | Confirming { .. }, Heard::Trouble) => self.ride_out(Looking),
            (state, Heard::Trouble) => self.ride_out(state),
            (Checking { checks }, _) => (Confirming { checks }, Next::Read),
            (Sending, heard) => self.after_sending(heard, now),
            (SendingAgain, Heard::Taken) => self.if_waiting(AwaitingDarkAgain, Next::Succeed),
            (SendingAgain, _) => (AwaitingDarkAgain, Next::Read),

            (Confirming { checks: MAX_CHECKS.. }, Heard::Doubtful(_)) => {
                self.if_waiting(Looking, Next::Fail(Failure::Unsure))
            }
            (Confirming { checks }, Heard::Doubtful(_)) => (Checking { checks: checks + 1 }, Next::Check),
            (_, Heard::Doubtful(_)) if self.needs_certainty() => (Checking { checks: 1 }, Next::Check),
            (_, Heard::Doubtful(state)) => self.transition(Heard::State(state), now),

            (_, heard) if self.goal == Goal::On => self.towards_on(heard, now),
            (_, heard) => self.towards_off(heard),
        }
    }

    /// Whether the next state that is read decides about a frame.
    fn needs_certainty(&self) -> bool {
        matches!(self.state, State::Looking | State::Blocked | State::Rebuffed | State::AwaitingLight { .. })
    }

    fn towards_on(&self, heard: Heard, now: Duration) -> Transition {
        use State::*;
        let is_dark = matches!(heard, Heard::State(STANDBY | POWER_SAVING));
        match (self.state, heard) {
            (state, Heard::State(ON)) => (state, Next::Succeed),
            (_, Heard::State(WARMING_UP)) => self.if_waiting(UnderWay, Next::Succeed),
            (UnderWay, Heard::State(_)) => (UnderWay, Next::Fail(Failure::Reversed)),
            (UnderWay, _) => (UnderWay, Next::PauseAndRead),
            (AwaitingLight { acknowledged: true, .. }, Heard::State(COOLING)) => {
                (self.state, Next::Fail(Failure::Reversed))
            }
            (_, Heard::State(COOLING)) => self.if_waiting(Blocked, Next::Fail(Failure::NotNow)),

            (AwaitingLight { sent_at, acknowledged }, _) if is_dark && acknowledged && now < sent_at + SLOW_START => {
                (self.state, Next::PauseAndRead)
            }
            (AwaitingLight { sent_at, .. }, Heard::BriefSilence | Heard::LongSilence)
                if now < sent_at + self.unit.resend_after =>
            {
                self.if_waiting(self.state, Next::Succeed)
            }
            (AwaitingLight { .. }, Heard::Unclear) => self.if_waiting(self.state, Next::Fail(Failure::Unsure)),

            (Confirming { .. }, _) if is_dark => (Sending, Next::Send),
            _ if is_dark && self.unit.toggles => (Checking { checks: 1 }, Next::Check),
            _ if is_dark => (Sending, Next::Send),
            (_, Heard::LongSilence) => (Sending, Next::Send),
            (_, Heard::BriefSilence) => (Looking, Next::Read),
            (state, _) => (state, Next::Fail(Failure::Unsure)),
        }
    }

    fn towards_off(&self, heard: Heard) -> Transition {
        use State::*;
        match (self.state, heard) {
            (state, Heard::State(STANDBY) | Heard::LongSilence) => (state, Next::Succeed),
            (AwaitingDark { acknowledged: true, .. } | AwaitingDarkAgain | UnderWay, Heard::BriefSilence) => {
                (self.state, Next::Succeed)
            }
            (state, Heard::BriefSilence) => (state, Next::Read),
            (_, Heard::State(COOLING)) => self.if_waiting(UnderWay, Next::Succeed),
            (UnderWay, Heard::State(ON | WARMING_UP)) => (UnderWay, Next::Fail(Failure::Reversed)),
            (UnderWay, _) => (UnderWay, Next::PauseAndRead),
            (_, Heard::State(WARMING_UP)) => self.if_waiting(Blocked, Next::Fail(Failure::NotNow)),

            (AwaitingDark { reads_on, acknowledged }, Heard::State(ON)) if reads_on + 1 < CONFIRM_READS => {
                (AwaitingDark { reads_on: reads_on + 1, acknowledged }, Next::PauseAndRead)
            }
            (AwaitingDark { .. }, Heard::State(ON)) => (SendingAgain, Next::Send),
            (AwaitingDark { .. }, _) => self.if_waiting(self.state, Next::Succeed),
            // Both frames may have been lost, and power-off never toggles.
            (AwaitingDarkAgain, _) => {
                self.if_waiting(AwaitingDark { reads_on: 0, acknowledged: false }, Next::Fail(Failure::Ignored))
            }
            _ => (Sending, Next::Send),
        }
    }

    fn after_sending(&self, heard: Heard, now: Duration) -> Transition {
        let acknowledged = heard == Heard::Taken;
        match (heard, self.goal) {
            // A lamp may rest longer than the unit says, and a silent unit never says that it is busy.
            (Heard::Refused, _) if self.seen_busy || self.unit.silent => {
                self.if_waiting(State::Rebuffed, Next::Fail(Failure::AsHeard))
            }
            (Heard::Refused, _) if now < self.refused_since.unwrap_or(now) + REFUSAL_GRACE => {
                self.ride_out(State::Rebuffed)
            }
            (Heard::Refused, _) => (State::Rebuffed, Next::Fail(Failure::AsHeard)),
            (_, Goal::On) => {
                let begun = acknowledged || self.unit.silent;
                let otherwise = if begun { Next::Succeed } else { Next::Fail(Failure::AsHeard) };
                self.if_waiting(State::AwaitingLight { sent_at: now, acknowledged }, otherwise)
            }
            // The next read tells what the frame did, even if it was not answered.
            (_, Goal::Off) => (State::AwaitingDark { reads_on: 0, acknowledged }, Next::Read),
        }
    }

    fn if_waiting(&self, state: State, otherwise: Next) -> Transition {
        (state, if self.patience == Patience::Begun { otherwise } else { Next::PauseAndRead })
    }

    fn ride_out(&self, state: State) -> Transition {
        (state, if self.patience == Patience::Persistent { Next::PauseAndRead } else { Next::Fail(Failure::AsHeard) })
    }
}

#[cfg(test)]
mod tests;
