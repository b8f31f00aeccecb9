//! Switching on and off. Power-on goes out only after reads show that it is needed, because on some units its code
//! toggles. A change ends when reads show it. `docs/protocol.md` gives the reasons for each rule.

use crate::PowerState;
use crate::time::Time;
use crate::timing::{OFF_CONFIRMATION_WINDOW, POWER_REFUSAL_GRACE, POWER_REPORT_DELAY};
use core::time::Duration;

/// How many reads must still say "on" before power-off is taken to be waiting for confirmation.
const CONFIRM_READS: u8 = 3;
const MAX_CHECKS: u8 = 3;
/// How many power-on frames a unit may acknowledge and stay in standby.
const MAX_IGNORED: u8 = 2;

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
    /// End once the unit shows that the change has begun.
    UntilBegun,
    /// Wait for the end of the change. As the mode above, it fails at the first trouble or refusal unless it is made
    /// [persistent](PowerSequence::is_persistent).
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
    /// The port failed, or a read was refused.
    Trouble,
    /// The other read is over, and all replies older than it with it.
    Checked,
    Taken,
    /// A frame or the other read was refused.
    Refused,
    /// A frame or a read got no usable reply.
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
    /// The state could not be made sure of.
    Unsure,
    /// The change began, and something turned it round. We do not fight the remote control.
    Reversed,
    /// The unit has taken two frames, and stays as it was.
    Ignored,
    /// Power-off has gone to a unit that is silent in standby, and silence has followed.
    Silence,
    /// Such a unit has reported on, and then fallen silent before it was known to be warm.
    FellSilent,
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
    /// Power-off goes to a unit that does not answer, since only its replies may be lost. It goes twice, in case the
    /// unit asks for confirmation.
    SendingUnheard {
        is_first: bool,
    },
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
    /// The unit has had both frames, and only has to show it.
    OffConfirmed(Sent),
    /// The unit reports on. One that has no state for warming up refuses another read until it has.
    CheckingWarmUp,
    /// The unit is warming up or cooling, as asked.
    UnderWay,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerSequence {
    pub target: PowerTarget,
    pub wait_mode: WaitMode,
    /// It retries after trouble or a refusal.
    pub is_persistent: bool,
    unit: UnitTraits,
    phase: Phase,
    /// When the present step was chosen. Its frame went out no sooner.
    chosen_at: Time,
    unconfirmed: Option<Sent>,
    /// When the unit first refused a frame. Seeing it busy makes up for a refusal.
    refused_since: Option<Time>,
    seen_busy: bool,
    has_read_state: bool,
    frames_taken: u8,
    /// How often the read that shows the end of the warm-up got no reply. `None` once the unit has refused it.
    unanswered_checks: Option<u8>,
    /// When power-off last went to a unit that did not answer.
    sent_unheard_at: Option<Time>,
}

type Transition = (Phase, Next);

impl PowerSequence {
    /// The first step is a read. `unconfirmed` is a frame for the same target that anyone has sent before.
    pub fn new(target: PowerTarget, wait_mode: WaitMode, unit: UnitTraits, unconfirmed: Option<Sent>) -> Self {
        let mut sequence = Self {
            target,
            wait_mode,
            is_persistent: wait_mode == WaitMode::UntilDone,
            unit,
            phase: Phase::Reading,
            chosen_at: Time::ZERO,
            unconfirmed,
            refused_since: None,
            seen_busy: false,
            has_read_state: false,
            frames_taken: 0,
            unanswered_checks: Some(0),
            sent_unheard_at: None,
        };
        sequence.start_over(unconfirmed);
        sequence
    }

    /// Discards what it has read. The next step is a read.
    pub fn start_over(&mut self, unconfirmed: Option<Sent>) {
        self.phase = match (unconfirmed, self.target) {
            (Some(_), PowerTarget::On) => Phase::AwaitingOn,
            (Some(sent), PowerTarget::Off) => Phase::AwaitingOff { sent, reads_on: 0 },
            (None, _) => Phase::Reading,
        };
        (self.unconfirmed, self.refused_since) = (unconfirmed, None);
    }

    /// Whether the next step is the other read that makes sure of a state.
    pub fn is_checking_reading(&self) -> bool {
        matches!(self.phase, Phase::Checking { .. })
    }

    pub fn advance(&mut self, observation: Observation, now: Time) -> Next {
        if self.phase == Phase::Sending
            && matches!(observation, Observation::Taken | Observation::Unanswered | Observation::Trouble)
        {
            self.unconfirmed = Some(Sent { at: now, acknowledged: observation == Observation::Taken });
        }
        match (self.phase, observation) {
            (Phase::SendingUnheard { .. }, _) => self.sent_unheard_at = Some(now),
            (Phase::CheckingWarmUp, Observation::Unanswered) => {
                self.unanswered_checks = self.unanswered_checks.map(|checks| checks.saturating_add(1));
            }
            (Phase::CheckingWarmUp, Observation::Refused) => self.unanswered_checks = None,
            (Phase::Sending | Phase::SendingAgain { .. }, Observation::Refused) => {
                self.refused_since = self.refused_since.or(Some(now));
            }
            _ => {}
        }
        let next;
        (self.phase, next) = self.transition(observation, now);
        self.chosen_at = now;
        if self.phase == Phase::Blocked {
            (self.seen_busy, self.unconfirmed) = (true, None);
        }
        match observation {
            Observation::Taken => self.frames_taken = self.frames_taken.saturating_add(1),
            Observation::State(_) | Observation::Doubtful(_) => self.has_read_state = true,
            _ => {}
        }
        next
    }

    fn transition(&self, observation: Observation, now: Time) -> Transition {
        use Phase::*;
        match (self.phase, observation) {
            (Sending | SendingAgain { .. } | SendingUnheard { .. }, Observation::Trouble) => {
                self.retry_if_persistent(Reading)
            }
            (Sending, observation) => self.after_sending(observation, now),
            (SendingAgain { first }, observation) => self.after_sending_again(first, observation, now),
            (SendingUnheard { is_first }, observation) => self.after_sending_unheard(is_first, observation),
            (CheckingWarmUp, Observation::Checked) => (UnderWay, Next::Succeed),
            (CheckingWarmUp, _) => (UnderWay, Next::PauseAndRead),
            (Checking { checks }, Observation::Unanswered) => (Confirming { checks }, Next::Read),

            (_, Observation::Unanswered) if self.target == PowerTarget::Off => self.after_unanswered_read(now),
            (Checking { .. } | Confirming { .. }, Observation::Trouble | Observation::Unanswered) => {
                self.retry_if_persistent(Reading)
            }
            (phase, Observation::Trouble | Observation::Unanswered) => self.retry_if_persistent(phase),
            (Checking { checks }, _) => (Confirming { checks }, Next::Read),

            (Confirming { checks: MAX_CHECKS.. }, Observation::Doubtful(_)) => (Reading, Next::PauseAndRead),
            (Confirming { checks }, Observation::Doubtful(_)) => (Checking { checks: checks + 1 }, Next::Check),
            (_, Observation::Doubtful(state)) if self.needs_certainty(state) => (Checking { checks: 1 }, Next::Check),
            (_, Observation::Doubtful(state)) => self.transition(Observation::State(state), now),

            (_, observation) if self.target == PowerTarget::On => self.towards_on(observation, now),
            (_, observation) => self.towards_off(observation, now),
        }
    }

    /// Whether this state decides about a frame. A power-off that turns out to be needless does no harm.
    fn needs_certainty(&self, state: PowerState) -> bool {
        let calls_for_off = self.target == PowerTarget::Off && state.is_awake();
        !calls_for_off
            && matches!(self.phase, Phase::Reading | Phase::Blocked | Phase::FrameRefused | Phase::AwaitingOn)
    }

    fn towards_on(&self, observation: Observation, now: Time) -> Transition {
        use Phase::*;
        let is_off = matches!(observation, Observation::State(state) if state.accepts_power_on());
        let sent_within = |time| self.unconfirmed.filter(|sent| now < sent.at + time);
        let was_taken = sent_within(POWER_REPORT_DELAY).is_some_and(|sent| sent.acknowledged);
        match (self.phase, observation) {
            (_, Observation::State(PowerState::On)) if self.needs_warm_up_check() => (CheckingWarmUp, Next::Check),
            (phase, Observation::State(PowerState::On)) => (phase, Next::Succeed),
            (_, Observation::State(PowerState::WarmingUp)) => self.has_begun(),
            (UnderWay, Observation::State(_)) => (UnderWay, Next::Fail(PowerFailure::Reversed)),
            (UnderWay, Observation::LongSilence) => (UnderWay, Next::Fail(PowerFailure::FellSilent)),
            (UnderWay, _) => (UnderWay, Next::PauseAndRead),
            (_, Observation::State(PowerState::Cooling)) if was_taken => {
                (self.phase, Next::Fail(PowerFailure::Reversed))
            }
            (_, Observation::State(PowerState::Cooling)) => (Blocked, Next::PauseAndRead),

            // It may have run, and a second may toggle even where the table does not say so.
            _ if is_off && sent_within(POWER_REPORT_DELAY).is_some() => (AwaitingOn, Next::PauseAndRead),
            (_, Observation::BriefSilence | Observation::LongSilence)
                if sent_within(self.unit.resend_after).is_some() =>
            {
                (AwaitingOn, Next::PauseAndRead)
            }
            (AwaitingOn, Observation::Unclear) => (AwaitingOn, Next::PauseAndRead),
            // A lamp that has just cooled may rest longer than the unit says.
            _ if is_off && self.frames_taken >= MAX_IGNORED && !self.seen_busy => {
                (self.phase, Next::Fail(PowerFailure::Ignored))
            }

            (Confirming { .. }, _) if is_off => (Sending, Next::Send),
            _ if is_off && self.unit.toggles => (Checking { checks: 1 }, Next::Check),
            _ if is_off => (Sending, Next::Send),
            (_, Observation::LongSilence) => (Sending, Next::Send),
            (_, Observation::BriefSilence) => (Reading, Next::Read),
            (phase, _) => (phase, Next::Fail(PowerFailure::Unsure)),
        }
    }

    fn needs_warm_up_check(&self) -> bool {
        // Old firmware may ignore that read.
        let is_read_ignored = self.unanswered_checks.is_some_and(|checks| checks >= MAX_CHECKS);
        self.unit.silent && self.wait_mode != WaitMode::UntilBegun && !is_read_ignored
    }

    fn towards_off(&self, observation: Observation, now: Time) -> Transition {
        use Phase::*;
        match (self.phase, observation) {
            (phase, Observation::State(PowerState::Standby)) => (phase, Next::Succeed),
            (_, Observation::State(PowerState::Cooling)) => self.has_begun(),
            (UnderWay, Observation::BriefSilence | Observation::LongSilence) => (UnderWay, Next::Succeed),
            (UnderWay, Observation::State(PowerState::On | PowerState::WarmingUp)) => {
                (UnderWay, Next::Fail(PowerFailure::Reversed))
            }
            (UnderWay, _) => (UnderWay, Next::PauseAndRead),
            (_, Observation::State(PowerState::WarmingUp)) => (Blocked, Next::PauseAndRead),

            (phase, Observation::BriefSilence) => (phase, Next::Read),
            (_, Observation::LongSilence) if self.sent_unheard_at.is_none() && !self.has_taken_off() => {
                (SendingUnheard { is_first: true }, Next::Send)
            }
            (phase, Observation::LongSilence) => (phase, Next::Fail(PowerFailure::Silence)),

            (AwaitingOff { sent, reads_on }, Observation::State(_)) if reads_on + 1 < CONFIRM_READS => {
                (AwaitingOff { sent, reads_on: reads_on + 1 }, Next::PauseAndRead)
            }
            (AwaitingOff { sent, .. }, Observation::State(_)) => (SendingAgain { first: sent }, Next::Send),
            (OffConfirmed(sent), Observation::State(_)) if now >= sent.at + POWER_REPORT_DELAY => {
                (self.phase, Next::Fail(PowerFailure::Ignored))
            }
            (AwaitingOff { .. } | OffConfirmed(_), _) => (self.phase, Next::PauseAndRead),
            _ => (Sending, Next::Send),
        }
    }

    fn has_taken_off(&self) -> bool {
        match self.phase {
            Phase::AwaitingOff { sent, .. } => sent.acknowledged,
            phase => matches!(phase, Phase::OffConfirmed(_) | Phase::UnderWay),
        }
    }

    /// On the way to off, a model that answers in every state has not.
    fn after_unanswered_read(&self, now: Time) -> Transition {
        let has_just_sent = self.sent_unheard_at.is_some_and(|at| now < at + POWER_REPORT_DELAY);
        if !has_just_sent && !self.has_taken_off() {
            (Phase::SendingUnheard { is_first: true }, Next::Send)
        } else if has_just_sent && !self.has_read_state && self.wait_mode != WaitMode::UntilDone {
            (self.phase, Next::Fail(PowerFailure::LastError))
        } else {
            self.retry_if_persistent(self.phase)
        }
    }

    fn after_sending(&self, observation: Observation, now: Time) -> Transition {
        let sent = Sent { at: self.chosen_at, acknowledged: observation == Observation::Taken };
        match (observation, self.target) {
            // A lamp may rest longer than the unit says, and a silent unit never says that it is busy.
            (Observation::Refused, _) if self.seen_busy || self.unit.silent => {
                (Phase::FrameRefused, Next::PauseAndRead)
            }
            (Observation::Refused, _) if now < self.refused_since.unwrap_or(now) + POWER_REFUSAL_GRACE => {
                self.retry_if_persistent(Phase::FrameRefused)
            }
            (Observation::Refused, _) => (Phase::FrameRefused, Next::Fail(PowerFailure::LastError)),
            // The next read tells what the frame did, even if it was not answered.
            (_, PowerTarget::On) => (Phase::AwaitingOn, Next::Read),
            (_, PowerTarget::Off) => (Phase::AwaitingOff { sent, reads_on: 0 }, Next::Read),
        }
    }

    fn after_sending_again(&self, first: Sent, observation: Observation, now: Time) -> Transition {
        let second = Sent { at: self.chosen_at, acknowledged: observation == Observation::Taken };
        match observation {
            Observation::Taken if first.acknowledged && now <= first.at + OFF_CONFIRMATION_WINDOW => {
                (Phase::OffConfirmed(second), Next::Read)
            }
            // It is cooling already, and slow to say so.
            Observation::Refused if now < first.at + POWER_REPORT_DELAY => {
                (Phase::AwaitingOff { sent: first, reads_on: 0 }, Next::PauseAndRead)
            }
            Observation::Refused => self.after_sending(observation, now),
            // To the unit this may be the first.
            _ => (Phase::AwaitingOff { sent: second, reads_on: 0 }, Next::Read),
        }
    }

    fn after_sending_unheard(&self, is_first: bool, observation: Observation) -> Transition {
        let sent = Sent { at: self.chosen_at, acknowledged: observation == Observation::Taken };
        match observation {
            Observation::Unanswered if is_first => (Phase::SendingUnheard { is_first: false }, Next::Send),
            Observation::Refused => (Phase::Reading, Next::Read),
            _ => (Phase::AwaitingOff { sent, reads_on: 0 }, Next::Read),
        }
    }

    fn has_begun(&self) -> Transition {
        (Phase::UnderWay, if self.wait_mode == WaitMode::UntilBegun { Next::Succeed } else { Next::PauseAndRead })
    }

    fn retry_if_persistent(&self, phase: Phase) -> Transition {
        (phase, if self.is_persistent { Next::PauseAndRead } else { Next::Fail(PowerFailure::LastError) })
    }
}

#[cfg(test)]
mod tests;
