//! A job that switches the power. `power_sequence` makes the decisions. This file turns each response into an
//! observation for it, and each of its failures into a message.

use super::progress::Progress;
use crate::engine::device::DeviceState;
use crate::engine::power_sequence::{
    Next, Observation, PowerFailure, PowerSequence, PowerTarget, UnitTraits, WaitMode,
};
use crate::logging::info;
use crate::plan::report::Outcome;
use crate::protocol::exchange::{Certainty, Outgoing, PowerReading, Response, Step};
use crate::time::{Seconds, Time};
use crate::timing::{
    MAX_POWER_ON_RESEND, MIN_POWER_ON_RESEND, POWER_DECISION_LIFETIME, POWER_OFF_REMEMBERED, POWER_REPORT_DELAY,
    REFUSED_FRAME_PAUSE, WAITING_READ_INTERVAL,
};
use crate::{Advice, Command, Error, ErrorKind, Model, Quirk, Reason, Result, Value};
use alloc::format;
use alloc::string::{String, ToString};
use core::time::Duration;

/// When the unit last acknowledged the job's frame.
#[derive(Clone, Copy)]
pub(crate) enum Taken {
    At(Time),
    BeforeRestart(Time),
}

impl Taken {
    pub fn at(self) -> Time {
        let (Self::At(at) | Self::BeforeRestart(at)) = self;
        at
    }
}

pub(crate) struct PowerJob {
    sequence: PowerSequence,
    /// Silence counts as standby, even if the unit was not heard to take power-off.
    pub assumes_standby: bool,
    /// The call gives the state that it has switched to.
    pub is_toggle: bool,
    next: Next,
    /// It has an explicit deadline, and so waits for a port that is not there yet.
    pub waits_for_port: bool,
    /// Until when `next` may be acted on, if it is to send.
    decision_expiry: Time,
    row: &'static Command,
    pub value_before: Option<Value>,
    latest_value: Option<Value>,
    /// The latest reading was silence.
    is_silent: bool,
    last_error: Option<Error>,
    /// A stray reply came, so the next reading may be an old one too.
    is_next_reading_doubtful: bool,
    /// A frame has gone out that the projector did not decline.
    pub has_sent: bool,
    pub taken: Option<Taken>,
}

pub(super) fn power_row(model: &'static Model, target: PowerTarget) -> Result<&'static Command> {
    let state = target.state().name();
    let leads_there = |row: &&Command| model.power_target(row).is_some_and(|choice| choice.name() == state);
    model.commands().iter().find(leads_there).ok_or_else(|| {
        let message = format!("the {} has no command that sets the power to {state}", model.name());
        Error::new(ErrorKind::Unsupported, message)
    })
}

impl PowerJob {
    pub fn new(target: PowerTarget, wait_mode: WaitMode, allowed: Duration, device: &DeviceState) -> Result<Self> {
        let model = device.model;
        let traits = UnitTraits {
            toggles: model.has(Quirk::PowerOnToggles),
            silent: model.has(Quirk::SilentStandby),
            resend_after: (allowed / 2).clamp(MIN_POWER_ON_RESEND, MAX_POWER_ON_RESEND),
        };
        Ok(Self {
            sequence: PowerSequence::new(target, wait_mode, traits, device.power.unconfirmed(target)),
            assumes_standby: false,
            is_toggle: false,
            next: Next::Read,
            waits_for_port: false,
            decision_expiry: Time::ZERO,
            row: power_row(model, target)?,
            value_before: None,
            latest_value: None,
            is_silent: false,
            last_error: None,
            is_next_reading_doubtful: false,
            has_sent: false,
            taken: None,
        })
    }

    pub fn target(&self) -> PowerTarget {
        self.sequence.target
    }

    /// Whether it waits for the end of the change.
    pub fn waits(&self) -> bool {
        self.sequence.wait_mode != WaitMode::UntilBegun
    }

    /// From now on, it retries after a fault of the line or a refusal.
    pub fn persist(&mut self) {
        self.sequence.is_persistent = true;
    }

    /// Discards what it has read, as after somebody else's power frame.
    pub fn start_over(&mut self, device: &DeviceState) {
        self.sequence.start_over(device.power.unconfirmed(self.target()));
        self.next = Next::Read;
    }

    /// For a new connection. What was read over the old one does not justify a frame.
    pub fn expire_decision(&mut self) {
        self.decision_expiry = Time::ZERO;
    }

    pub fn has_stale_decision(&self, now: Time) -> bool {
        self.is_about_to_send() && now > self.decision_expiry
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

    pub fn handle_response(&mut self, response: &Result<Response>, device: &mut DeviceState, now: Time) -> Progress {
        let observation = match self.observe(response, device) {
            Ok(observation) => observation,
            Err(error) => return Progress::failed(error.or_may_have_run(self.has_sent)),
        };
        if matches!(self.next, Next::Read | Next::PauseAndRead)
            && response.is_err()
            && self.waits_out_silence(device, now)
        {
            self.start_over(device);
            return Progress::WaitForUnit(now + WAITING_READ_INTERVAL);
        }
        // A unit that has only just come on may refuse power-off too.
        if self.target() == PowerTarget::Off && device.power.may_be_settling(now) {
            self.persist();
        }
        if self.next == Next::Check && observation == Observation::Refused && device.power.is_on() {
            device.power.restart_settling(now);
        }
        let is_frame_refused = self.next == Next::Send && observation == Observation::Refused;
        let has_just_sent = self.next == Next::Send && observation != Observation::Refused;
        if observation == Observation::Taken {
            self.taken = Some(Taken::At(now));
        }
        self.next = self.sequence.advance(observation, now);
        if self.next == Next::Send && self.may_have_been_switched_back(now) {
            let message = format!(
                "the projector took {} before the service restarted, so it is not sent again; ask for it again",
                self.row.name()
            );
            return Progress::failed(Error::refused(message).because(Reason::PowerReversed).or_may_have_run(true));
        }
        let may_toggle = self.target() == PowerTarget::On && matches!(response, Ok(Response::Power(_)));
        self.decision_expiry = if may_toggle { device.power_read_at } else { now } + POWER_DECISION_LIFETIME;
        match self.next {
            Next::Succeed => Progress::Done(self.success()),
            Next::Fail(PowerFailure::Silence)
                if self.assumes_standby || device.power.has_taken_off_within(POWER_OFF_REMEMBERED, now) =>
            {
                Progress::Done(self.success())
            }
            Next::Fail(failure) => Progress::failed(self.explain(failure, device)),
            Next::PauseAndRead if is_frame_refused => Progress::WaitForUnit(now + REFUSED_FRAME_PAUSE),
            Next::PauseAndRead => Progress::WaitForUnit(now + WAITING_READ_INTERVAL),
            Next::Send if self.has_sent && !has_just_sent => {
                info!("sending {} again, because the unit's state shows no sign of it", self.row.name());
                Progress::Continue
            }
            _ if has_just_sent || observation == Observation::BriefSilence => Progress::WaitForUnit(now),
            _ => Progress::Continue,
        }
    }

    /// Nobody watched the unit while the service was stopped. It may have followed the frame, and then its remote control.
    fn may_have_been_switched_back(&self, now: Time) -> bool {
        let has_shown_state = self.latest_value.is_some() && !(self.is_silent && self.target() == PowerTarget::Off);
        has_shown_state && matches!(self.taken, Some(Taken::BeforeRestart(at)) if now > at + POWER_REPORT_DELAY)
    }

    /// Some units do not answer for a while after power-off. And just after power-on, no power-off goes out unheard: a
    /// late report of the standby before would pass for its result.
    fn waits_out_silence(&self, device: &DeviceState, now: Time) -> bool {
        let is_starting = device.power.unconfirmed(PowerTarget::On).is_some_and(|on| now < on.at + POWER_REPORT_DELAY);
        device.power.has_taken_off_within(POWER_REPORT_DELAY, now) || (is_starting && self.target() == PowerTarget::Off)
    }

    fn success(&self) -> Outcome {
        let was_there = self.value_before.as_ref().is_none_or(|before| *before == self.target().state().into());
        // A power-off that went into silence changed nothing, as far as anybody knows.
        let has_switched = self.has_sent && !(self.is_silent && self.target() == PowerTarget::Off);
        if was_there && !has_switched { Outcome::Same } else { Outcome::Changed }
    }

    /// The error is for a failure that waiting cannot cure.
    fn observe(&mut self, response: &Result<Response>, device: &DeviceState) -> Result<Observation> {
        if self.sequence.is_checking_reading() && !self.has_sent && self.value_before == self.latest_value {
            // The state that is being checked may turn out to be an old one.
            self.value_before = None;
        }
        if self.next == Next::Send && response.as_ref().err().is_none_or(Error::may_have_run) {
            self.has_sent = true;
        }
        match (response, self.next) {
            (Ok(Response::Power(reading)), _) => Ok(self.observe_reading(reading, device)),
            (Ok(_), Next::Send) => Ok(Observation::Taken),
            (Ok(_), _) => Ok(Observation::Checked),
            (Err(error), Next::Check) if error.is_unanswered() => {
                self.is_next_reading_doubtful |= error.kind() == ErrorKind::Garbled;
                Ok(Observation::Unanswered)
            }
            (Err(error), Next::Check) if error.kind() == ErrorKind::Refused => Ok(Observation::Refused),
            (Err(error), Next::Check) if error.kind() == ErrorKind::Rejected => Ok(Observation::Checked),
            (Err(error), _) => self.observe_error(error),
        }
    }

    fn observe_error(&mut self, error: &Error) -> Result<Observation> {
        // A device that has just appeared may not have its permissions yet.
        let may_come_right = self.waits_for_port && (error.is_missing_port() || self.last_error.is_some());
        let observation = match (self.next, error.kind()) {
            _ if error.is_misconfiguration() && self.latest_value.is_none() && !may_come_right => {
                return Err(error.clone());
            }
            (Next::Send, ErrorKind::Refused) => Observation::Refused,
            _ if error.is_unanswered() && (self.next != Next::Send || error.may_have_run()) => Observation::Unanswered,
            (_, kind) if kind == ErrorKind::Refused || error.is_transient() => Observation::Trouble,
            _ => return Err(error.clone()),
        };
        self.last_error = Some(error.clone());
        Ok(observation)
    }

    fn observe_reading(&mut self, reading: &PowerReading, device: &DeviceState) -> Observation {
        self.is_silent = reading.certainty.is_silence();
        let opposite = self.target().opposite();
        let is_opposite_unconfirmed = device.power.unconfirmed(opposite).is_some();
        // After a frame for the opposite target, the unit may still report the state from before it.
        let may_be_earlier_state = reading.state().is_some_and(|state| match opposite {
            PowerTarget::On => state.accepts_power_on(),
            PowerTarget::Off => state.is_awake(),
        });
        let reading = if is_opposite_unconfirmed && may_be_earlier_state {
            PowerReading { value: opposite.transition().into(), certainty: Certainty::Sure }
        } else {
            reading.clone()
        };
        let is_doubtful = core::mem::take(&mut self.is_next_reading_doubtful);
        // A late "on" from before our power-off could still follow the silence, and pass for this job's success.
        let is_too_soon = self.target() == PowerTarget::On && is_opposite_unconfirmed;
        let observation = match (reading.state(), reading.certainty) {
            // Silence from before this job counts towards the time, but the job must have met it twice itself.
            (_, Certainty::LongSilence) if self.latest_value.is_some() && !is_too_soon => Observation::LongSilence,
            (_, Certainty::BriefSilence | Certainty::LongSilence) => Observation::BriefSilence,
            (Some(state), Certainty::Sure) if !is_doubtful => Observation::State(state),
            (Some(state), Certainty::Sure | Certainty::Doubtful) => Observation::Doubtful(state),
            _ => Observation::Unclear,
        };
        if self.value_before.is_none() && !matches!(observation, Observation::BriefSilence | Observation::Doubtful(_)) {
            self.value_before = Some(reading.value.clone());
        }
        self.latest_value = Some(reading.value);
        observation
    }

    fn explain(&self, failure: PowerFailure, device: &DeviceState) -> Error {
        let name = self.row.name();
        let state = self.latest_value.as_ref().map(Value::to_string).unwrap_or_default();
        let (reason, message) = match (failure, &self.last_error) {
            (PowerFailure::LastError, Some(error)) => return self.after_frames(error),
            (PowerFailure::Unsure | PowerFailure::LastError, _) => {
                let state = if matches!(self.latest_value, Some(Value::Unknown(_))) { &state } else { "not certain" };
                let message = format!(
                    "the power is {state}, so {name} was not sent; if you are sure of its state, send the raw code {:#04x}",
                    self.row.code()
                );
                (Reason::PowerUnknown, message)
            }
            (PowerFailure::Silence, _) => return self.silence_error(device.model),
            (PowerFailure::FellSilent, _) => {
                let message = "the projector reported on and then fell silent, so it is off again or its cable is out";
                return Error::new(ErrorKind::NoReply, message).because(Reason::Silent).or_may_have_run(self.has_sent);
            }
            (PowerFailure::Reversed, _) => {
                let message =
                    format!("the power went back to {state}; someone else switched it, or the lamp did not strike");
                (Reason::PowerReversed, message)
            }
            (PowerFailure::Ignored, _) => {
                (Reason::NotReached, format!("the power is still {state} after two {name} commands; try again"))
            }
        };
        Error::refused(message).because(reason).or_may_have_run(self.has_sent)
    }

    /// The error of a step, with what has been sent before it.
    fn after_frames(&self, error: &Error) -> Error {
        if !self.has_sent {
            return error.clone();
        }
        let message = format!("{} was sent, but is not confirmed: {}", self.row.name(), error.message());
        error.clone().reworded(message).or_may_have_run(true)
    }

    fn silence_error(&self, model: &Model) -> Error {
        let (name, model) = (self.row.name(), model.name());
        let message =
            format!("{name} was sent, but the {model} gives no answer, so it is off or its cable is out; look at it");
        Error::new(ErrorKind::NoReply, message)
            .advising(Advice::AssumeStandby)
            .because(Reason::Silent)
            .or_may_have_run(true)
    }

    pub fn deadline_error(&self, allowed: Duration) -> Error {
        if self.is_silent && self.has_sent {
            let (name, seconds) = (self.row.name(), Seconds(allowed));
            let message = format!(
                "{name} was sent, but the projector gives no answer after {seconds} s; check its plug and its cable"
            );
            return Error::new(ErrorKind::Deadline, message).because(Reason::Silent);
        }
        let last_read = match (&self.latest_value, &self.last_error) {
            (Some(state), _) => format!(" (last read: {state})"),
            // The unit never answered, and that error says what to check.
            (None, Some(error)) => return self.after_frames(error),
            (None, None) => String::new(),
        };
        let (state, seconds) = (self.target().state(), Seconds(allowed));
        let message = format!("the power is not {state} after {seconds} s{last_read}; allow a longer deadline");
        Error::new(ErrorKind::Deadline, message)
    }
}
