//! A change of power: the table in `power_sequence`, told of each step in the light of the picture.

use super::progress::Progress;
use crate::engine::device::DeviceState;
use crate::engine::power_sequence::{
    Next, Observation, Patience, PowerFailure, PowerSequence, PowerTarget, UnitTraits,
};
use crate::exchange::{self, Certainty, Outgoing, PowerReading, Step};
use crate::report::Outcome;
use crate::time::{Seconds, Time};
use crate::timing::{
    MAX_POWER_ON_RESEND, MIN_POWER_ON_RESEND, POWER_DECISION_LIFETIME, POWER_REPORT_DELAY, WAITING_READ_INTERVAL,
};
use crate::{Command, Error, ErrorKind, Model, PowerState, Quirk, Reason, Result, Value};
use alloc::format;
use alloc::string::{String, ToString};
use core::time::Duration;
use log::debug;

pub(crate) struct PowerJob {
    table: PowerSequence,
    unit: UnitTraits,
    next: Next,
    decided_at: Time,
    row: &'static Command,
    /// The state before the change, if it was read.
    pub was: Option<Value>,
    last: Option<Value>,
    last_error: Option<Error>,
    /// A stray reply came, so old replies may still be on their way.
    in_doubt: bool,
    /// A frame has gone out that the projector did not decline.
    pub has_sent: bool,
}

pub(super) fn power_row(model: &'static Model, goal: PowerTarget) -> Result<&'static Command> {
    let leads_there = |row: &&Command| model.power_target(row).is_some_and(|state| state.name() == goal.state().name());
    model.commands().iter().find(leads_there).ok_or_else(|| {
        let message = format!("the {} has no command that sets the power to {}", model.name(), goal.state());
        Error::new(ErrorKind::Unsupported, message)
    })
}

impl PowerJob {
    pub fn new(goal: PowerTarget, patience: Patience, allowed: Duration, device: &DeviceState) -> Result<Self> {
        let (model, waits) = (device.model, patience != Patience::Begun);
        let resend_after =
            if waits { (allowed / 2).clamp(MIN_POWER_ON_RESEND, MAX_POWER_ON_RESEND) } else { MIN_POWER_ON_RESEND };
        let unit = UnitTraits {
            toggles: model.has(Quirk::PowerOnToggles),
            silent: model.has(Quirk::SilentStandby),
            resend_after,
        };
        Ok(Self {
            table: PowerSequence::new(goal, patience, unit, device.power.unconfirmed(goal)),
            unit,
            next: Next::Read,
            decided_at: Time::ZERO,
            row: power_row(model, goal)?,
            was: None,
            last: None,
            last_error: None,
            in_doubt: false,
            has_sent: false,
        })
    }

    pub fn goal(&self) -> PowerTarget {
        self.table.goal
    }

    pub fn waits(&self) -> bool {
        self.table.patience != Patience::Begun
    }

    /// From now on, one that waits rides trouble out.
    pub fn persist(&mut self) {
        if self.table.patience == Patience::Wary {
            self.table.patience = Patience::Persistent;
        }
    }

    /// Starts again from the picture, because somebody else has sent a power frame.
    pub fn start_over(&mut self, device: &DeviceState) {
        let (goal, patience) = (self.goal(), self.table.patience);
        self.table = PowerSequence::new(goal, patience, self.unit, device.power.unconfirmed(goal));
        self.next = Next::Read;
    }

    pub fn drop_stale_decision(&mut self, device: &DeviceState, now: Time) {
        if self.next == Next::Send && now > self.decided_at + POWER_DECISION_LIFETIME {
            self.start_over(device);
        }
    }

    pub fn is_about_to_send(&self) -> bool {
        self.next == Next::Send
    }

    pub fn step(&self, model: &'static Model) -> Step {
        match self.next {
            Next::Send => Step::Send(Outgoing::of(model, self.row, &[])),
            Next::Check => Step::ReadOther,
            _ => Step::ReadPower { is_decisive: true },
        }
    }

    pub fn handle_response(
        &mut self,
        result: &Result<exchange::Response>,
        device: &DeviceState,
        now: Time,
    ) -> Progress {
        let response = match self.interpret(result, device) {
            Ok(response) => response,
            Err(error) => return Progress::failed(error.or_may_have_run(self.has_sent)),
        };
        // Some units are deaf for a while after power-off.
        if response == Observation::Trouble && device.power.was_switched_off_within(POWER_REPORT_DELAY, now) {
            self.start_over(device);
            return Progress::Later(now + WAITING_READ_INTERVAL);
        }
        // A unit that has only just come on may refuse power-off too.
        if self.goal() == PowerTarget::Off && device.power.may_be_settling(now) {
            self.persist();
        }
        let has_just_sent = self.next == Next::Send && response != Observation::Refused;
        (self.next, self.decided_at) = (self.table.advance(response, now), now);
        match self.next {
            Next::Succeed => {
                let is_same = !self.has_sent
                    && self.was.as_ref().is_none_or(|was| PowerState::of(was) == Some(self.goal().state()));
                Progress::Done(if is_same { Outcome::Same } else { Outcome::Changed })
            }
            Next::Fail(failure) => Progress::failed(self.explain(failure, device)),
            Next::PauseAndRead => Progress::Later(now + WAITING_READ_INTERVAL),
            Next::Send if self.has_sent => {
                debug!("sending {} again, because the unit's state shows no sign of it", self.row.name());
                Progress::Now
            }
            _ if has_just_sent || response == Observation::BriefSilence => Progress::Later(now),
            _ => Progress::Now,
        }
    }

    /// An error is one that no waiting can mend.
    fn interpret(&mut self, result: &Result<exchange::Response>, device: &DeviceState) -> Result<Observation> {
        if self.next == Next::Check {
            // The state that is being checked may turn out to be an old one.
            self.was.take_if(|was| !self.has_sent && self.last.as_ref() == Some(was));
        }
        self.has_sent |= self.next == Next::Send && result.as_ref().err().is_none_or(Error::may_have_run);
        let error = match (result, self.next) {
            (Ok(exchange::Response::Power(reading)), _) => return Ok(self.take_in(reading, device)),
            (Ok(_), Next::Send) => return Ok(Observation::Taken),
            (Ok(_), _) => return Ok(Observation::Checked),
            (Err(error), Next::Check) if error.is_declined() || error.is_unanswered() => {
                self.in_doubt |= error.kind() == ErrorKind::Garbled;
                return Ok(Observation::Checked);
            }
            (Err(error), _) => error.clone(),
        };
        let response = match (self.next, error.kind()) {
            _ if error.is_misconfiguration() && self.last.is_none() => return Err(error),
            (Next::Send, ErrorKind::Refused) => Observation::Refused,
            (Next::Send, ErrorKind::NoReply) => Observation::Unanswered,
            (_, kind) if kind == ErrorKind::Refused || error.is_transient() => Observation::Trouble,
            _ => return Err(error),
        };
        self.last_error = Some(error);
        Ok(response)
    }

    fn take_in(&mut self, reading: &PowerReading, device: &DeviceState) -> Observation {
        // A frame for the opposite goal counts as a change under way, until the unit confirms it or time rules it out.
        let (value, certainty) = match (self.goal(), reading.state()) {
            (PowerTarget::Off, Some(state))
                if state.accepts_power_on() && device.power.unconfirmed(PowerTarget::On).is_some() =>
            {
                (PowerState::WarmingUp.into(), Certainty::Sure)
            }
            (PowerTarget::On, Some(state))
                if state.is_awake() && device.power.unconfirmed(PowerTarget::Off).is_some() =>
            {
                (PowerState::Cooling.into(), Certainty::Sure)
            }
            _ => (reading.value.clone(), reading.certainty),
        };
        let in_doubt = core::mem::take(&mut self.in_doubt);
        // Soon after our power-off, an "on" may be left over from before it, and would pass for this change's success.
        let is_too_soon = self.goal() == PowerTarget::On && device.power.unconfirmed(PowerTarget::Off).is_some();
        let response = match (PowerState::of(&value), certainty) {
            // Silence from before this change counts towards the time, but two rounds must be its own.
            (_, Certainty::LongSilence) if self.last.is_some() && !is_too_soon => Observation::LongSilence,
            (_, Certainty::BriefSilence | Certainty::LongSilence) => Observation::BriefSilence,
            (Some(state), Certainty::Sure) if !in_doubt => Observation::State(state),
            (Some(state), Certainty::Sure | Certainty::Doubtful) => Observation::Doubtful(state),
            _ => Observation::Unclear,
        };
        // The state before is the last that was read before anything happened.
        if self.was.is_none() && !matches!(response, Observation::BriefSilence | Observation::Doubtful(_)) {
            self.was = Some(value.clone());
        }
        self.last = Some(value.clone());
        response
    }

    fn explain(&self, failure: PowerFailure, device: &DeviceState) -> Error {
        let (name, state) = (self.row.name(), self.last.as_ref().map(Value::to_string).unwrap_or_default());
        let message = match (failure, &self.last_error) {
            (PowerFailure::LastError, Some(error)) => return error.clone().or_may_have_run(self.has_sent),
            (PowerFailure::Unsure | PowerFailure::LastError, _) => {
                let state = if matches!(self.last, Some(Value::Unknown(_))) { &state } else { "not certain" };
                format!("the power is {state}, so {name} was not sent; if you are sure of its state, send {name}")
            }
            (PowerFailure::NotNow, _) if device.power.is_warm_up_presumed() => format!(
                "the power counts as warming-up, because a power-on has not been confirmed yet, so {name} was not sent; \
                 try again later, or ask to wait (--wait)"
            ),
            (PowerFailure::NotNow, _) => {
                format!("the power is {state}, so {name} was not sent; try again later, or ask to wait (--wait)")
            }
            (PowerFailure::Reversed, _) => {
                format!("the power went back to {state}; someone else switched it, or the lamp did not strike")
            }
            (PowerFailure::Ignored, _) => {
                format!("the projector is still {state} after two power-off commands; try again")
            }
        };
        let reason = match failure {
            PowerFailure::Unsure | PowerFailure::LastError => Reason::PowerUnknown,
            PowerFailure::NotNow => Reason::PowerChanging,
            PowerFailure::Reversed => Reason::PowerReversed,
            PowerFailure::Ignored => Reason::NotReached,
        };
        Error::refused(message).because(reason).or_may_have_run(self.has_sent)
    }

    pub fn out_of_time(&self, allowed: Duration) -> Error {
        let (goal, seconds) = (self.goal().state(), Seconds(allowed));
        let last = match (&self.last, &self.last_error) {
            (Some(state), _) => format!(" (last read: {state})"),
            // It never answered, and the error says what to check.
            (None, Some(error)) => return error.clone(),
            (None, None) => String::new(),
        };
        let message = format!("the power is not {goal} after {seconds} s{last}; allow a longer deadline");
        Error::new(ErrorKind::Deadline, message)
    }
}
