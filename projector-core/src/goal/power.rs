//! Switching on and off. A frame goes out only after reads show that it is needed, because on some units the
//! power-on code toggles. `docs/architecture.md` draws the states.

use crate::time::Time;
use core::time::Duration;
use projector_table::vocabulary::{COOLING, ON, POWER_SAVING, STANDBY, WARMING_UP};

/// How many reads must still say "on" before power-off is taken to be waiting for confirmation.
const CONFIRM_READS: u8 = 3;
const MAX_CHECKS: u8 = 3;
/// A unit that took a power command may go on reporting the earlier state for this long.
pub(crate) const SLOW_TO_REPORT: Duration = Duration::from_secs(15);
/// A second power-off counts as the confirmation only if it is acknowledged this soon after the first went out.
const CONFIRM_WITHIN: Duration = Duration::from_secs(4);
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

/// A power frame that has gone out, and of which the unit has shown no sign yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sent {
    pub at: Time,
    pub acknowledged: bool,
}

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
    AwaitingLight,
    /// Power-off has gone out. A unit that asks for confirmation stays on.
    AwaitingDark {
        sent: Sent,
        reads_on: u8,
    },
    SendingAgain {
        first: Sent,
    },
    AwaitingDarkAgain(Sent),
    /// The unit is warming up or cooling, as asked.
    UnderWay,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerChange {
    pub goal: Goal,
    pub patience: Patience,
    unit: Unit,
    state: State,
    /// When the present step was chosen. Its frame went out no sooner.
    chosen_at: Time,
    unconfirmed: Option<Sent>,
    /// When the unit first refused a frame. Seeing it busy makes up for a refusal.
    refused_since: Option<Time>,
    seen_busy: bool,
}

type Transition = (State, Next);

impl PowerChange {
    /// The first step is a read. `unconfirmed` is a frame for the same goal that anyone has sent before.
    pub fn new(goal: Goal, patience: Patience, unit: Unit, unconfirmed: Option<Sent>) -> Self {
        let state = match (unconfirmed, goal) {
            (Some(_), Goal::On) => State::AwaitingLight,
            (Some(sent), Goal::Off) => State::AwaitingDark { sent, reads_on: 0 },
            (None, _) => State::Looking,
        };
        Self {
            goal,
            patience,
            unit,
            state,
            chosen_at: Time::LONG_AGO,
            unconfirmed,
            refused_since: None,
            seen_busy: false,
        }
    }

    pub fn advance(&mut self, heard: Heard, now: Time) -> Next {
        if self.state == State::Sending && matches!(heard, Heard::Taken | Heard::Unanswered | Heard::Trouble) {
            self.unconfirmed = Some(Sent { at: now, acknowledged: heard == Heard::Taken });
        }
        let next;
        (self.state, next) = self.transition(heard, now);
        self.chosen_at = now;
        if self.state == State::Blocked {
            (self.seen_busy, self.unconfirmed) = (true, None);
        }
        if heard == Heard::Refused {
            self.refused_since.get_or_insert(now);
        }
        next
    }

    fn transition(&self, heard: Heard, now: Time) -> Transition {
        use State::*;
        match (self.state, heard) {
            (Checking { .. } | Confirming { .. }, Heard::Trouble) => self.ride_out(Looking),
            (Sending | SendingAgain { .. }, Heard::Trouble) => self.ride_out(Looking),
            (state, Heard::Trouble) => self.ride_out(state),
            (Checking { checks }, _) => (Confirming { checks }, Next::Read),
            (Sending, heard) => self.after_sending(heard, now),
            (SendingAgain { first }, heard) => self.after_sending_again(first, heard, now),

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
        matches!(self.state, State::Looking | State::Blocked | State::Rebuffed | State::AwaitingLight)
    }

    fn towards_on(&self, heard: Heard, now: Time) -> Transition {
        use State::*;
        let is_dark = matches!(heard, Heard::State(STANDBY | POWER_SAVING));
        let sent_within = |time| self.unconfirmed.filter(|sent| now < sent.at + time);
        let was_taken = sent_within(SLOW_TO_REPORT).is_some_and(|sent| sent.acknowledged);
        match (self.state, heard) {
            (state, Heard::State(ON)) => (state, Next::Succeed),
            (_, Heard::State(WARMING_UP)) => self.if_waiting(UnderWay, Next::Succeed),
            (UnderWay, Heard::State(_)) => (UnderWay, Next::Fail(Failure::Reversed)),
            (UnderWay, _) => (UnderWay, Next::PauseAndRead),
            (_, Heard::State(COOLING)) if was_taken => (self.state, Next::Fail(Failure::Reversed)),
            (_, Heard::State(COOLING)) => self.if_waiting(Blocked, Next::Fail(Failure::NotNow)),

            _ if is_dark && was_taken => self.if_waiting(AwaitingLight, Next::Succeed),
            // It may have run unacknowledged, and a second may toggle even where the table does not say so.
            _ if is_dark && sent_within(SLOW_TO_REPORT).is_some() => (AwaitingLight, Next::PauseAndRead),
            (_, Heard::BriefSilence | Heard::LongSilence) if sent_within(self.unit.resend_after).is_some() => {
                self.if_waiting(AwaitingLight, Next::Succeed)
            }
            (AwaitingLight, Heard::Unclear) => self.if_waiting(AwaitingLight, Next::Fail(Failure::Unsure)),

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
            (AwaitingDark { sent, .. }, Heard::BriefSilence) if sent.acknowledged => {
                self.if_waiting(self.state, Next::Succeed)
            }
            (UnderWay, Heard::BriefSilence) => (UnderWay, Next::Succeed),
            (state, Heard::BriefSilence) => (state, Next::Read),
            (_, Heard::State(COOLING)) => self.if_waiting(UnderWay, Next::Succeed),
            (UnderWay, Heard::State(ON | WARMING_UP)) => (UnderWay, Next::Fail(Failure::Reversed)),
            (UnderWay, _) => (UnderWay, Next::PauseAndRead),
            (_, Heard::State(WARMING_UP)) => self.if_waiting(Blocked, Next::Fail(Failure::NotNow)),

            (AwaitingDark { sent, reads_on }, Heard::State(ON | POWER_SAVING)) if reads_on + 1 < CONFIRM_READS => {
                (AwaitingDark { sent, reads_on: reads_on + 1 }, Next::PauseAndRead)
            }
            (AwaitingDark { sent, .. }, Heard::State(ON | POWER_SAVING)) => (SendingAgain { first: sent }, Next::Send),
            (AwaitingDark { .. }, _) => self.if_waiting(self.state, Next::Succeed),
            // Both frames may have been lost, and power-off never toggles.
            (AwaitingDarkAgain(sent), _) => {
                self.if_waiting(AwaitingDark { sent, reads_on: 0 }, Next::Fail(Failure::Ignored))
            }
            _ => (Sending, Next::Send),
        }
    }

    fn after_sending(&self, heard: Heard, now: Time) -> Transition {
        let sent = Sent { at: self.chosen_at, acknowledged: heard == Heard::Taken };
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
                let begun = sent.acknowledged || self.unit.silent;
                let otherwise = if begun { Next::Succeed } else { Next::Fail(Failure::AsHeard) };
                self.if_waiting(State::AwaitingLight, otherwise)
            }
            // The next read tells what the frame did, even if it was not answered.
            (_, Goal::Off) => (State::AwaitingDark { sent, reads_on: 0 }, Next::Read),
        }
    }

    fn after_sending_again(&self, first: Sent, heard: Heard, now: Time) -> Transition {
        let second = Sent { at: self.chosen_at, acknowledged: heard == Heard::Taken };
        match heard {
            Heard::Taken if first.acknowledged && now <= first.at + CONFIRM_WITHIN => {
                self.if_waiting(State::AwaitingDark { sent: second, reads_on: 0 }, Next::Succeed)
            }
            // To the unit this may be the first.
            Heard::Taken => (State::AwaitingDark { sent: second, reads_on: 0 }, Next::Read),
            // It is cooling already, and slow to say so.
            Heard::Refused if first.acknowledged => self.if_waiting(State::AwaitingDarkAgain(first), Next::Succeed),
            _ => (State::AwaitingDarkAgain(second), Next::Read),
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
