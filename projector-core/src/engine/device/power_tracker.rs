//! What is known of the power, and what a power command means for the time after it.

use crate::engine::power_sequence::{PowerTarget, Sent};
use crate::exchange::{Certainty, PowerReading};
use crate::time::Time;
use crate::timing::{HOLD_MARGIN, POWER_REPORT_DELAY, SETTLING_TIME, SILENT_WARM_UP, USUAL_HOLD};
use crate::{Model, PowerState, Value};
use core::time::Duration;
use projector_table::Parts;

/// What shows that a power command has run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    Nothing,
    Acknowledged,
    /// The unit has reported that it is warming up.
    Seen,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Power {
    Unknown,
    Read {
        value: Value,
        is_sure: bool,
    },
    /// On its way to on. It counts as warming up, whatever the unit says at first.
    Starting {
        since: Time,
        proof: Evidence,
    },
    /// Power-off has gone out, and the unit has not said so yet. It counts as cooling.
    Stopping {
        since: Time,
        proof: Evidence,
    },
}

/// A change of power that has not reached its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnconfirmedChange {
    pub goal: PowerTarget,
    pub age: Duration,
    pub proof: Evidence,
}

/// What of this outlasts a run, or passes between a service and its client.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PowerSnapshot {
    /// What is left of the hold after power-on.
    pub hold: Duration,
    /// What is left of the time in which a unit that has just come on may still refuse commands.
    pub settling: Duration,
    pub unconfirmed: Option<UnconfirmedChange>,
}

/// Changes whenever there is a new [`PowerSnapshot`] to leave, and not as time passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PowerTimers(Time, Time, Option<(PowerTarget, Time, Evidence)>);

#[derive(Clone, Debug)]
pub(crate) struct PowerTracker {
    power: Power,
    hold: Duration,
    hold_until: Time,
    settling_until: Time,
    switched_off_at: Time,
}

pub(crate) fn remembered_for(goal: PowerTarget) -> Duration {
    if goal == PowerTarget::On { SILENT_WARM_UP } else { POWER_REPORT_DELAY }
}

impl PowerTracker {
    pub fn new(model: &Model) -> Self {
        let (hold, never) = (Duration::from_secs(model.parts().hold_seconds.into()), Time::LONG_AGO);
        Self { power: Power::Unknown, hold, hold_until: never, settling_until: never, switched_off_at: never }
    }

    /// The state as it was read, moved on by a command that does not show yet.
    pub fn value(&self) -> Option<Value> {
        match &self.power {
            Power::Unknown => None,
            Power::Read { value, .. } => Some(value.clone()),
            Power::Starting { .. } => Some(PowerState::WarmingUp.into()),
            Power::Stopping { .. } => Some(PowerState::Cooling.into()),
        }
    }

    pub fn state(&self) -> Option<PowerState> {
        PowerState::of(&self.value()?)
    }

    pub fn is_on(&self) -> bool {
        self.state() == Some(PowerState::On)
    }

    pub fn is_changing(&self) -> bool {
        self.state().is_some_and(PowerState::is_changing)
    }

    pub fn is_warm_up_presumed(&self) -> bool {
        matches!(self.power, Power::Starting { proof: Evidence::Nothing | Evidence::Acknowledged, .. })
    }

    pub fn is_sure(&self) -> bool {
        matches!(self.power, Power::Read { is_sure: true, .. })
    }

    pub fn is_surely_off(&self) -> bool {
        self.is_sure() && self.was_read_off()
    }

    pub fn was_read_off(&self) -> bool {
        matches!(self.power, Power::Read { .. }) && self.state().is_some_and(PowerState::is_off_or_cooling)
    }

    /// Until then nothing may be sent.
    pub fn hold_until(&self) -> Time {
        self.hold_until
    }

    /// Whether a refusal may still be the end of the warm-up.
    pub fn may_be_settling(&self, now: Time) -> bool {
        now < self.settling_until
    }

    pub fn keep_settling(&mut self, now: Time) {
        self.settling_until = now + SETTLING_TIME;
    }

    pub fn end_settling(&mut self) {
        self.settling_until = Time::LONG_AGO;
    }

    /// Some units are deaf for a while after it.
    pub fn time_since_power_off(&self, now: Time) -> Duration {
        now.since(self.switched_off_at)
    }

    fn change(&self) -> Option<(PowerTarget, Time, Evidence)> {
        match self.power {
            Power::Starting { since, proof } => Some((PowerTarget::On, since, proof)),
            Power::Stopping { since, proof } => Some((PowerTarget::Off, since, proof)),
            Power::Unknown | Power::Read { .. } => None,
        }
    }

    /// The frame for this goal that the unit has yet to confirm.
    pub fn unconfirmed(&self, goal: PowerTarget) -> Option<Sent> {
        let (_, at, proof) = self.change().filter(|(heading, ..)| *heading == goal)?;
        Some(Sent { at, acknowledged: proof == Evidence::Acknowledged })
    }

    /// A command that was never confirmed says nothing about now, once it is this old.
    pub fn forget_old_change(&mut self, now: Time) {
        if self.change().is_some_and(|(goal, since, _)| now.since(since) >= remembered_for(goal)) {
            self.power = Power::Unknown;
        }
    }

    pub fn sent(&mut self, goal: PowerTarget, proof: Evidence, at: Time) {
        if goal == PowerTarget::Off {
            (self.power, self.switched_off_at) = (Power::Stopping { since: at, proof }, at);
            return;
        }
        self.power = Power::Starting { since: at, proof };
        if !self.hold.is_zero() {
            self.hold_until = at + self.hold + HOLD_MARGIN;
        }
    }

    /// For a model that cannot report its power, which is in the state that it was last told.
    pub fn presume(&mut self, state: PowerState) {
        self.power = Power::Read { value: state.into(), is_sure: true };
    }

    pub fn read(&mut self, reading: &PowerReading, now: Time) {
        let (state, certainty) = (reading.state(), &reading.certainty);
        use {Certainty::*, Power::*};
        let is_silence = matches!(certainty, BriefSilence | LongSilence | Contradicted);
        let read = |is_sure| Read { value: reading.value.clone(), is_sure };
        if state == Some(PowerState::On) && !self.is_on() && matches!(self.power, Read { .. } | Starting { .. }) {
            self.keep_settling(now);
        }
        self.power = match (&self.power, state) {
            (Starting { since, .. }, _) if is_silence && now < *since + SILENT_WARM_UP => return,
            // It may be deaf for a while, and then still report that it is on.
            (Stopping { since, .. }, _) if is_silence && now < *since + POWER_REPORT_DELAY => return,
            (
                Starting { since, proof: Evidence::Nothing | Evidence::Acknowledged },
                Some(PowerState::Standby | PowerState::PowerSaving),
            )
            | (Stopping { since, .. }, Some(PowerState::On | PowerState::PowerSaving))
                if now < *since + POWER_REPORT_DELAY =>
            {
                return;
            }
            (Starting { since, .. }, Some(PowerState::WarmingUp)) => Starting { since: *since, proof: Evidence::Seen },
            (_, Some(PowerState::WarmingUp)) => Starting { since: now, proof: Evidence::Seen },
            // A few lost replies do not put a lamp out.
            (Stopping { .. }, _) if *certainty == BriefSilence => return,
            _ if self.is_on() && *certainty == BriefSilence => return,
            (Read { value, is_sure: true }, _) if *value == reading.value => return,
            _ => read(matches!(certainty, Sure | LongSilence)),
        };
    }

    pub fn timers(&self) -> PowerTimers {
        PowerTimers(self.hold_until, self.settling_until, self.change())
    }

    pub fn note(&self, now: Time) -> PowerSnapshot {
        let unconfirmed =
            self.change().map(|(goal, since, proof)| UnconfirmedChange { goal, age: now.since(since), proof });
        PowerSnapshot { hold: self.hold_until.since(now), settling: self.settling_until.since(now), unconfirmed }
    }

    /// Takes in what another run knows. The limits guard against a clock that was set back.
    pub fn adopt(&mut self, note: &PowerSnapshot, now: Time) {
        let longest_hold = self.hold.max(USUAL_HOLD) + HOLD_MARGIN;
        let end = |left: Duration, limit| if left.is_zero() { Time::LONG_AGO } else { now + left.min(limit) };
        self.hold_until = self.hold_until.max(end(note.hold, longest_hold));
        self.settling_until = self.settling_until.max(end(note.settling, SETTLING_TIME));
        let Some(UnconfirmedChange { goal, age, proof }) = note.unconfirmed else { return };
        let since = now - age;
        if age >= remembered_for(goal) || self.change().is_some_and(|(_, ours, _)| ours >= since) {
            return;
        }
        match goal {
            PowerTarget::On => self.power = Power::Starting { since, proof },
            PowerTarget::Off => self.sent(goal, proof, since),
        }
    }
}
