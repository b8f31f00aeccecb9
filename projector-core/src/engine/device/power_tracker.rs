//! The power state, and the timers that a power command starts.

use crate::engine::power_sequence::{PowerTarget, Sent};
use crate::protocol::exchange::{Certainty, PowerReading};
use crate::time::Time;
use crate::timing::{HOLD_MARGIN, INPUT_DROP_TIME, POWER_REPORT_DELAY, SETTLING_TIME, SILENT_WARM_UP, USUAL_HOLD};
use crate::{Model, PowerState, Value};
use core::time::Duration;
use projector_table::Parts;

/// What shows that a power command has run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    Nothing,
    Acknowledged,
    /// The unit has reported that it is warming up.
    Seen,
}

/// A change of power that has begun, and whose end has not been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnconfirmedChange {
    pub target: PowerTarget,
    pub since: Time,
    pub evidence: Evidence,
}

/// The part of the tracker that another process needs when it takes over the port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PowerSnapshot {
    /// The end of the hold after power-on. Nothing may be sent before it.
    pub hold_until: Option<Time>,
    /// Until then, a unit that has just come on may still refuse commands.
    pub settling_until: Option<Time>,
    pub change: Option<UnconfirmedChange>,
    /// When the unit was last seen to have come on. That confirms any earlier power-on, whoever sent it.
    pub seen_on_at: Option<Time>,
    /// The same for power-off.
    pub seen_off_at: Option<Time>,
    /// When the unit last acknowledged power-off.
    pub off_taken_at: Option<Time>,
    /// When that stopped counting, because the unit was found on or was sent power-on.
    pub off_undone_at: Option<Time>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Knowledge {
    Unknown,
    Read {
        value: Value,
        is_sure: bool,
    },
    /// It counts as warming up or cooling, whatever the unit reports at first.
    Changing(UnconfirmedChange),
}

#[derive(Clone, Debug)]
pub(crate) struct PowerTracker {
    knowledge: Knowledge,
    /// The length of this model's hold.
    hold: Duration,
    hold_until: Option<Time>,
    settling_until: Option<Time>,
    seen_on_at: Option<Time>,
    seen_off_at: Option<Time>,
    off_taken_at: Option<Time>,
    off_undone_at: Option<Time>,
}

impl UnconfirmedChange {
    /// How long silence from the unit is explained by a change towards `target`.
    pub fn lifetime(target: PowerTarget) -> Duration {
        match target {
            PowerTarget::On => SILENT_WARM_UP,
            PowerTarget::Off => POWER_REPORT_DELAY,
        }
    }

    /// After this it says nothing about the present state.
    pub fn expiry(&self) -> Time {
        self.since + Self::lifetime(self.target)
    }

    /// Whether the reading may be silence during this change, or a late report of the state before it.
    fn explains(&self, reading: &PowerReading, asked_at: Time) -> bool {
        if reading.certainty.is_silence() && asked_at < self.expiry() {
            return true;
        }
        let is_earlier_state = match (self.target, reading.state()) {
            (PowerTarget::On, Some(state)) => state.accepts_power_on() && self.evidence != Evidence::Seen,
            (PowerTarget::Off, Some(state)) => state.is_awake(),
            (_, None) => false,
        };
        is_earlier_state && asked_at < self.since + POWER_REPORT_DELAY
    }
}

impl PowerTracker {
    pub fn new(model: &Model) -> Self {
        Self {
            knowledge: Knowledge::Unknown,
            hold: Duration::from_secs(model.parts().hold_seconds.into()),
            hold_until: None,
            settling_until: None,
            seen_on_at: None,
            seen_off_at: None,
            off_taken_at: None,
            off_undone_at: None,
        }
    }

    /// The last value that was read, or else the change that a command has begun.
    pub fn value(&self) -> Option<Value> {
        match &self.knowledge {
            Knowledge::Unknown => None,
            Knowledge::Read { value, .. } => Some(value.clone()),
            Knowledge::Changing(change) => Some(change.target.transition().into()),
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

    /// Whether it counts as warming up only because power-on was sent.
    pub fn is_warm_up_presumed(&self) -> bool {
        self.change().is_some_and(|change| change.target == PowerTarget::On && change.evidence != Evidence::Seen)
    }

    /// Whether a command has gone out of which the unit has shown no sign.
    pub fn is_change_unanswered(&self) -> bool {
        self.change().is_some_and(|change| change.evidence == Evidence::Nothing)
    }

    pub fn is_sure(&self) -> bool {
        matches!(self.knowledge, Knowledge::Read { is_sure: true, .. })
    }

    pub fn is_surely_off(&self) -> bool {
        self.is_sure() && self.was_read_off()
    }

    /// Whether the unit itself has shown standby or cooling.
    pub fn was_read_off(&self) -> bool {
        matches!(self.knowledge, Knowledge::Read { .. }) && self.state().is_some_and(PowerState::is_off_or_cooling)
    }

    /// The end of the hold, while it lasts.
    pub fn active_hold(&self, now: Time) -> Option<Time> {
        self.hold_until.filter(|until| now < *until)
    }

    /// Whether a refusal may only mean that the warm-up is not quite over.
    pub fn may_be_settling(&self, now: Time) -> bool {
        self.settling_until.is_some_and(|until| now < until)
    }

    pub fn restart_settling(&mut self, now: Time) {
        self.settling_until = Some(now + SETTLING_TIME);
    }

    /// Whether the unit has come on so recently that it may still drop an input.
    pub fn may_drop_input(&self, now: Time) -> bool {
        self.settling_until.is_some_and(|until| now < until - SETTLING_TIME + INPUT_DROP_TIME)
    }

    /// Whether the unit has acknowledged power-off this recently, and has not been on since.
    pub fn has_taken_off_within(&self, period: Duration, now: Time) -> bool {
        self.off_taken_at > self.off_undone_at && self.off_taken_at.is_some_and(|at| now < at + period)
    }

    /// It changes nothing a second time, so that the polls of a unit that is on write no record.
    fn undo_power_off(&mut self, now: Time) {
        if self.off_taken_at > self.off_undone_at {
            self.off_undone_at = Some(now);
        }
    }

    fn change(&self) -> Option<UnconfirmedChange> {
        if let Knowledge::Changing(change) = self.knowledge { Some(change) } else { None }
    }

    /// The frame for this target that the unit has yet to confirm.
    pub fn unconfirmed(&self, target: PowerTarget) -> Option<Sent> {
        let change = self.change().filter(|change| change.target == target)?;
        Some(Sent { at: change.since, acknowledged: change.evidence == Evidence::Acknowledged })
    }

    pub fn forget_expired_change(&mut self, now: Time) {
        if self.change().is_some_and(|change| now >= change.expiry()) {
            self.knowledge = Knowledge::Unknown;
        }
    }

    pub fn record_command(&mut self, target: PowerTarget, evidence: Evidence, sent_at: Time) {
        self.knowledge = Knowledge::Changing(UnconfirmedChange { target, since: sent_at, evidence });
        match target {
            PowerTarget::On => self.undo_power_off(sent_at),
            PowerTarget::Off if evidence == Evidence::Acknowledged => self.off_taken_at = Some(sent_at),
            PowerTarget::Off => {}
        }
        if target == PowerTarget::On && !self.hold.is_zero() {
            self.hold_until = Some(sent_at + self.hold + HOLD_MARGIN);
        }
    }

    /// For a model that cannot report its power. It is taken to be in the state that it was last told.
    pub fn presume(&mut self, state: PowerState) {
        self.knowledge = Knowledge::Read { value: state.into(), is_sure: true };
    }

    /// The reply may be handled long after `asked_at`, as after a suspend.
    pub fn record_reading(&mut self, reading: &PowerReading, asked_at: Time, now: Time) {
        let is_switching_off = self.unconfirmed(PowerTarget::Off).is_some();
        let was_not_on = self.knowledge != Knowledge::Unknown && !self.is_on() && !is_switching_off;
        if was_not_on && reading.state() == Some(PowerState::On) {
            self.restart_settling(now);
        }
        if self.change().is_some_and(|change| change.explains(reading, asked_at)) {
            return;
        }
        if reading.state().is_some_and(|state| !state.is_off_or_cooling()) {
            self.undo_power_off(now);
        }
        if reading.state() == Some(PowerState::WarmingUp) {
            let since = self.unconfirmed(PowerTarget::On).map_or(now, |sent| sent.at);
            self.knowledge =
                Knowledge::Changing(UnconfirmedChange { target: PowerTarget::On, since, evidence: Evidence::Seen });
            return;
        }
        let may_be_lost_replies = reading.certainty == Certainty::BriefSilence && (self.is_on() || is_switching_off);
        let is_known_already = self.is_sure() && self.value().as_ref() == Some(&reading.value);
        if !may_be_lost_replies && !is_known_already {
            let is_sure = matches!(reading.certainty, Certainty::Sure | Certainty::LongSilence);
            if !matches!(&self.knowledge, Knowledge::Read { value, .. } if *value == reading.value) {
                self.record_new_state(reading, now);
            }
            self.knowledge = Knowledge::Read { value: reading.value.clone(), is_sure };
        }
    }

    fn record_new_state(&mut self, reading: &PowerReading, now: Time) {
        // A unit that is cooling has been on.
        if matches!(reading.state(), Some(PowerState::On | PowerState::Cooling)) {
            self.seen_on_at = Some(now);
        }
        if reading.state().is_some_and(PowerState::is_off_or_cooling) && reading.certainty != Certainty::BriefSilence {
            self.seen_off_at = Some(now);
        }
    }

    pub fn snapshot(&self) -> PowerSnapshot {
        let Self { hold_until, settling_until, seen_on_at, seen_off_at, off_taken_at, off_undone_at, .. } = *self;
        PowerSnapshot {
            hold_until,
            settling_until,
            change: self.change(),
            seen_on_at,
            seen_off_at,
            off_taken_at,
            off_undone_at,
        }
    }

    /// Adds what another process knows. Its times are bounded, in case it had another clock.
    pub fn merge(&mut self, other: &PowerSnapshot, now: Time) {
        let bounded = |end: Option<Time>, longest| end.filter(|end| now < *end).map(|end| end.min(now + longest));
        self.hold_until = self.hold_until.max(bounded(other.hold_until, self.hold.max(USUAL_HOLD) + HOLD_MARGIN));
        self.settling_until = self.settling_until.max(bounded(other.settling_until, SETTLING_TIME));
        let is_past = |at: &Time| *at <= now;
        self.seen_on_at = self.seen_on_at.max(other.seen_on_at.filter(is_past));
        self.seen_off_at = self.seen_off_at.max(other.seen_off_at.filter(is_past));
        self.off_taken_at = self.off_taken_at.max(other.off_taken_at.filter(is_past));
        self.off_undone_at = self.off_undone_at.max(other.off_undone_at.filter(is_past));
        if self.change().is_some_and(|ours| self.has_ended(ours)) {
            self.knowledge = Knowledge::Unknown;
        }
        if let Some(theirs) = other.change
            && now < theirs.expiry()
            && !self.has_ended(theirs)
            && self.change().is_none_or(|ours| (ours.since, ours.evidence) < (theirs.since, theirs.evidence))
        {
            self.knowledge = Knowledge::Changing(UnconfirmedChange { since: theirs.since.min(now), ..theirs });
        }
    }

    fn has_ended(&self, change: UnconfirmedChange) -> bool {
        let seen_at = if change.target == PowerTarget::On { self.seen_on_at } else { self.seen_off_at };
        seen_at.is_some_and(|at| at > change.since)
    }
}
