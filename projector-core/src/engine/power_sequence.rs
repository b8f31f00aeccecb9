//! Switching on and off. A frame goes out only after reads show that it is needed, because on some units the
//! power-on code toggles. `docs/protocol.md` gives the reasons for each rule.

use crate::PowerState;
use crate::time::Time;
use crate::timing::{OFF_CONFIRMATION_WINDOW, POWER_REFUSAL_GRACE, POWER_REPORT_DELAY};
use core::time::Duration;

/// How many reads must still say "on" before power-off is taken to be waiting for confirmation.
const CONFIRM_READS: u8 = 3;
const MAX_CHECKS: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PowerTarget {
    On,
    Off,
}

impl PowerTarget {
    pub fn state(self) -> PowerState {
        if self == Self::On { PowerState::On } else { PowerState::Standby }
    }

    /// The state on the way there.
    pub fn transition(self) -> PowerState {
        if self == Self::On { PowerState::WarmingUp } else { PowerState::Cooling }
    }

    pub fn opposite(self) -> Self {
        if self == Self::On { Self::Off } else { Self::On }
    }

    pub fn of(state: PowerState) -> Self {
        if state == PowerState::On { Self::On } else { Self::Off }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::enum_variant_names, reason = "each says until when")]
pub(crate) enum WaitMode {
    /// End once the change has begun.
    UntilBegun,
    /// Wait for the end of the change, but fail at the first trouble or refusal.
    UntilDoneOrFault,
    /// Wait for the end of the change, and retry after trouble or a refusal.
    UntilDone,
}

/// What is known of the unit beforehand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitTraits {
    pub toggles: bool,
    /// It need not answer in standby or while it cools, and may report "on" while it warms up.
    pub silent: bool,
    /// How long silence must follow a power-on before that is taken to have been ignored.
    pub resend_after: Duration,
}

/// What came of the last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Observation {
    State(PowerState),
    /// A state whose reply may be older than its request.
    Doubtful(PowerState),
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
    Fail(PowerFailure),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PowerFailure {
    /// With the error of the last step.
    LastError,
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
pub(crate) enum Phase {
    /// Finding out whether a frame is needed.
    Reading,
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
    FrameRefused,
    /// Power-on has gone out, and the unit has shown no sign of it yet.
    AwaitingOn,
    /// Power-off has gone out. A unit that asks for confirmation stays on.
    AwaitingOff {
        sent: Sent,
        reads_on: u8,
    },
    SendingAgain {
        first: Sent,
    },
    AwaitingOffAgain(Sent),
    /// The unit is warming up or cooling, as asked.
    UnderWay,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerSequence {
    pub target: PowerTarget,
    pub wait_mode: WaitMode,
    unit: UnitTraits,
    phase: Phase,
    /// When the present step was chosen. Its frame went out no sooner.
    chosen_at: Time,
    unconfirmed: Option<Sent>,
    /// When the unit first refused a frame. Seeing it busy makes up for a refusal.
    refused_since: Option<Time>,
    seen_busy: bool,
}

type Transition = (Phase, Next);

impl PowerSequence {
    /// The first step is a read. `unconfirmed` is a frame for the same target that anyone has sent before.
    pub fn new(target: PowerTarget, wait_mode: WaitMode, unit: UnitTraits, unconfirmed: Option<Sent>) -> Self {
        let phase = match (unconfirmed, target) {
            (Some(_), PowerTarget::On) => Phase::AwaitingOn,
            (Some(sent), PowerTarget::Off) => Phase::AwaitingOff { sent, reads_on: 0 },
            (None, _) => Phase::Reading,
        };
        Self {
            target,
            wait_mode,
            unit,
            phase,
            chosen_at: Time::ZERO,
            unconfirmed,
            refused_since: None,
            seen_busy: false,
        }
    }

    pub fn advance(&mut self, observation: Observation, now: Time) -> Next {
        if self.phase == Phase::Sending
            && matches!(observation, Observation::Taken | Observation::Unanswered | Observation::Trouble)
        {
            self.unconfirmed = Some(Sent { at: now, acknowledged: observation == Observation::Taken });
        }
        let next;
        (self.phase, next) = self.transition(observation, now);
        self.chosen_at = now;
        if self.phase == Phase::Blocked {
            (self.seen_busy, self.unconfirmed) = (true, None);
        }
        if observation == Observation::Refused {
            self.refused_since.get_or_insert(now);
        }
        next
    }

    fn transition(&self, observation: Observation, now: Time) -> Transition {
        use Phase::*;
        match (self.phase, observation) {
            (Checking { .. } | Confirming { .. }, Observation::Trouble) => self.retry_if_persistent(Reading),
            (Sending | SendingAgain { .. }, Observation::Trouble) => self.retry_if_persistent(Reading),
            (phase, Observation::Trouble) => self.retry_if_persistent(phase),
            (Checking { checks }, _) => (Confirming { checks }, Next::Read),
            (Sending, observation) => self.after_sending(observation, now),
            (SendingAgain { first }, observation) => self.after_sending_again(first, observation, now),

            (Confirming { checks: MAX_CHECKS.. }, Observation::Doubtful(_)) => {
                self.if_waiting(Reading, Next::Fail(PowerFailure::Unsure))
            }
            (Confirming { checks }, Observation::Doubtful(_)) => (Checking { checks: checks + 1 }, Next::Check),
            (_, Observation::Doubtful(_)) if self.needs_certainty() => (Checking { checks: 1 }, Next::Check),
            (_, Observation::Doubtful(state)) => self.transition(Observation::State(state), now),

            (_, observation) if self.target == PowerTarget::On => self.towards_on(observation, now),
            (_, observation) => self.towards_off(observation),
        }
    }

    /// Whether the next state that is read decides about a frame.
    fn needs_certainty(&self) -> bool {
        matches!(self.phase, Phase::Reading | Phase::Blocked | Phase::FrameRefused | Phase::AwaitingOn)
    }

    fn towards_on(&self, observation: Observation, now: Time) -> Transition {
        use Phase::*;
        let is_off = matches!(observation, Observation::State(state) if state.accepts_power_on());
        let sent_within = |time| self.unconfirmed.filter(|sent| now < sent.at + time);
        let was_taken = sent_within(POWER_REPORT_DELAY).is_some_and(|sent| sent.acknowledged);
        match (self.phase, observation) {
            (phase, Observation::State(PowerState::On)) => (phase, Next::Succeed),
            (_, Observation::State(PowerState::WarmingUp)) => self.if_waiting(UnderWay, Next::Succeed),
            (UnderWay, Observation::State(_)) => (UnderWay, Next::Fail(PowerFailure::Reversed)),
            (UnderWay, _) => (UnderWay, Next::PauseAndRead),
            (_, Observation::State(PowerState::Cooling)) if was_taken => {
                (self.phase, Next::Fail(PowerFailure::Reversed))
            }
            (_, Observation::State(PowerState::Cooling)) => self.if_waiting(Blocked, Next::Fail(PowerFailure::NotNow)),

            _ if is_off && was_taken => self.if_waiting(AwaitingOn, Next::Succeed),
            // It may have run unacknowledged, and a second may toggle even where the table does not say so.
            _ if is_off && sent_within(POWER_REPORT_DELAY).is_some() => (AwaitingOn, Next::PauseAndRead),
            (_, Observation::BriefSilence | Observation::LongSilence)
                if sent_within(self.unit.resend_after).is_some() =>
            {
                self.if_waiting(AwaitingOn, Next::Succeed)
            }
            (AwaitingOn, Observation::Unclear) => self.if_waiting(AwaitingOn, Next::Fail(PowerFailure::Unsure)),

            (Confirming { .. }, _) if is_off => (Sending, Next::Send),
            _ if is_off && self.unit.toggles => (Checking { checks: 1 }, Next::Check),
            _ if is_off => (Sending, Next::Send),
            (_, Observation::LongSilence) => (Sending, Next::Send),
            (_, Observation::BriefSilence) => (Reading, Next::Read),
            (phase, _) => (phase, Next::Fail(PowerFailure::Unsure)),
        }
    }

    fn towards_off(&self, observation: Observation) -> Transition {
        use Phase::*;
        match (self.phase, observation) {
            (phase, Observation::State(PowerState::Standby) | Observation::LongSilence) => (phase, Next::Succeed),
            (AwaitingOff { sent, .. }, Observation::BriefSilence) if sent.acknowledged => {
                self.if_waiting(self.phase, Next::Succeed)
            }
            (UnderWay, Observation::BriefSilence) => (UnderWay, Next::Succeed),
            (phase, Observation::BriefSilence) => (phase, Next::Read),
            (_, Observation::State(PowerState::Cooling)) => self.if_waiting(UnderWay, Next::Succeed),
            (UnderWay, Observation::State(PowerState::On | PowerState::WarmingUp)) => {
                (UnderWay, Next::Fail(PowerFailure::Reversed))
            }
            (UnderWay, _) => (UnderWay, Next::PauseAndRead),
            (_, Observation::State(PowerState::WarmingUp)) => {
                self.if_waiting(Blocked, Next::Fail(PowerFailure::NotNow))
            }

            (AwaitingOff { sent, reads_on }, Observation::State(PowerState::On | PowerState::PowerSaving))
                if reads_on + 1 < CONFIRM_READS =>
            {
                (AwaitingOff { sent, reads_on: reads_on + 1 }, Next::PauseAndRead)
            }
            (AwaitingOff { sent, .. }, Observation::State(PowerState::On | PowerState::PowerSaving)) => {
                (SendingAgain { first: sent }, Next::Send)
            }
            (AwaitingOff { .. }, _) => self.if_waiting(self.phase, Next::Succeed),
            // Both frames may have been lost, and power-off never toggles.
            (AwaitingOffAgain(sent), _) => {
                self.if_waiting(AwaitingOff { sent, reads_on: 0 }, Next::Fail(PowerFailure::Ignored))
            }
            _ => (Sending, Next::Send),
        }
    }

    fn after_sending(&self, observation: Observation, now: Time) -> Transition {
        let sent = Sent { at: self.chosen_at, acknowledged: observation == Observation::Taken };
        match (observation, self.target) {
            // A lamp may rest longer than the unit says, and a silent unit never says that it is busy.
            (Observation::Refused, _) if self.seen_busy || self.unit.silent => {
                self.if_waiting(Phase::FrameRefused, Next::Fail(PowerFailure::LastError))
            }
            (Observation::Refused, _) if now < self.refused_since.unwrap_or(now) + POWER_REFUSAL_GRACE => {
                self.retry_if_persistent(Phase::FrameRefused)
            }
            (Observation::Refused, _) => (Phase::FrameRefused, Next::Fail(PowerFailure::LastError)),
            (_, PowerTarget::On) => {
                let begun = sent.acknowledged || self.unit.silent;
                let otherwise = if begun { Next::Succeed } else { Next::Fail(PowerFailure::LastError) };
                self.if_waiting(Phase::AwaitingOn, otherwise)
            }
            // The next read tells what the frame did, even if it was not answered.
            (_, PowerTarget::Off) => (Phase::AwaitingOff { sent, reads_on: 0 }, Next::Read),
        }
    }

    fn after_sending_again(&self, first: Sent, observation: Observation, now: Time) -> Transition {
        let second = Sent { at: self.chosen_at, acknowledged: observation == Observation::Taken };
        match observation {
            Observation::Taken if first.acknowledged && now <= first.at + OFF_CONFIRMATION_WINDOW => {
                self.if_waiting(Phase::AwaitingOff { sent: second, reads_on: 0 }, Next::Succeed)
            }
            // To the unit this may be the first.
            Observation::Taken => (Phase::AwaitingOff { sent: second, reads_on: 0 }, Next::Read),
            // It is cooling already, and slow to say so.
            Observation::Refused if first.acknowledged => {
                self.if_waiting(Phase::AwaitingOffAgain(first), Next::Succeed)
            }
            _ => (Phase::AwaitingOffAgain(second), Next::Read),
        }
    }

    fn if_waiting(&self, phase: Phase, otherwise: Next) -> Transition {
        (phase, if self.wait_mode == WaitMode::UntilBegun { otherwise } else { Next::PauseAndRead })
    }

    fn retry_if_persistent(&self, phase: Phase) -> Transition {
        (
            phase,
            if self.wait_mode == WaitMode::UntilDone {
                Next::PauseAndRead
            } else {
                Next::Fail(PowerFailure::LastError)
            },
        )
    }
}

#[cfg(test)]
mod tests;
