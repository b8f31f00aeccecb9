//! A job that brings one setting to a value: when to read, when to send, and what to do after a refusal or silence.

use super::convergence::{Aim, Convergence, Move};
use super::progress::Progress;
use crate::engine::device::DeviceState;
use crate::exchange::{Certainty, Outgoing, Response, Step};
use crate::plan_report::Outcome;
use crate::time::Time;
use crate::timing::{READ_BACK_INTERVAL, WAITING_READ_INTERVAL};
use crate::{Error, ErrorKind, PowerState, Reason, Result, Setting, Value};
use alloc::format;
use log::{debug, info, warn};

const MAX_ATTEMPTS: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetMode {
    /// `set`: one attempt, with no read unless the strategy needs one.
    Set,
    /// `adjust` and `toggle`: one attempt, which gives the value that it ends on.
    Relative,
    /// `apply`: wait for the unit, change only what differs, read it back, and retry after a fault of the line.
    Apply(WhenOff),
}

/// What a plan does about a setting while the unit is off and nothing is switching it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WhenOff {
    Fail,
    WaitUntil(Time),
    /// The plan asks for standby too.
    Skip,
}

#[derive(Clone, Debug)]
enum Stage {
    /// Reading the power, to see whether the unit can take settings.
    CheckPower,
    Read,
    Send(Outgoing),
    /// A refusal is final only from a unit that is on and has settled. These two reads find that out.
    PowerAfterRefusal(Error),
    OtherReadAfterRefusal(Error),
}

pub(crate) struct SetJob {
    setting: &'static Setting,
    pub mode: SetMode,
    pub convergence: Convergence,
    stage: Stage,
    pub value_before: Option<Value>,
    pub latest_value: Option<Value>,
    failures: u8,
    /// It also waits for a line that has stopped answering.
    pub is_persistent: bool,
    /// One of its commands may have run.
    pub has_sent: bool,
}

impl SetJob {
    pub fn new(setting: &'static Setting, convergence: Convergence, mode: SetMode, device: &DeviceState) -> Self {
        let mut job = Self {
            setting,
            mode,
            convergence,
            stage: Stage::Read,
            value_before: None,
            latest_value: None,
            failures: 0,
            is_persistent: false,
            has_sent: false,
        };
        job.start_attempt(device);
        job
    }

    fn is_from_plan(&self) -> bool {
        matches!(self.mode, SetMode::Apply(_))
    }

    fn start_attempt(&mut self, device: &DeviceState) {
        self.stage =
            if self.is_from_plan() && device.can_read_power() { Stage::CheckPower } else { self.first_stage() };
    }

    /// Where an attempt begins once the unit is on.
    fn first_stage(&self) -> Stage {
        let needs_no_read = self.mode == SetMode::Set || !self.convergence.can_be_read_back;
        match self.convergence.command_without_reading() {
            Some(command) if needs_no_read => Stage::Send(command),
            _ => Stage::Read,
        }
    }

    /// For when the unit is known to be on.
    pub fn skip_power_check(&mut self) {
        if self.is_checking_power() {
            self.stage = self.first_stage();
        }
    }

    pub fn is_checking_power(&self) -> bool {
        matches!(self.stage, Stage::CheckPower)
    }

    /// `None` for a switch that cannot be read, and is presumed to have the value already.
    pub fn step(&self, device: &DeviceState) -> Option<Step> {
        match &self.stage {
            Stage::CheckPower | Stage::PowerAfterRefusal(_) => Some(Step::ReadPower { is_decisive: false }),
            Stage::Read => Some(Step::Read(self.setting)),
            Stage::Send(_) if self.convergence.is_presumed_reached(device) => None,
            Stage::Send(request) => Some(Step::Send(request.clone())),
            Stage::OtherReadAfterRefusal(_) => Some(Step::ReadOther),
        }
    }

    /// The outcome if it ends now with this error. A plan does not fail only because a write could not be read back.
    pub fn outcome_after(&self, error: Error) -> Outcome {
        if self.is_from_plan() && self.convergence.is_written() {
            return Outcome::Sent;
        }
        Outcome::Failed(error.or_may_have_run(self.has_sent))
    }

    pub fn handle_response(&mut self, response: &Result<Response>, device: &mut DeviceState, now: Time) -> Progress {
        // A few replies may have been lost, so ask again.
        if let Ok(Response::Power(reading)) = response
            && reading.certainty == Certainty::BriefSilence
            && device.power.is_on()
        {
            return Progress::Continue;
        }
        let is_not_awake = device.power.state().is_some_and(|state| !state.is_awake());
        match (self.stage.clone(), response) {
            (Stage::CheckPower, Ok(_)) => self.after_power_check(device, now),
            (Stage::CheckPower, Err(error)) => self.after_failed_power_check(error, now),
            (Stage::PowerAfterRefusal(refusal), Ok(_)) if device.power.is_on() => {
                self.enter(Stage::OtherReadAfterRefusal(refusal))
            }
            (Stage::PowerAfterRefusal(_), Ok(_)) if self.is_from_plan() && is_not_awake => {
                self.stage = Stage::CheckPower;
                self.after_power_check(device, now)
            }
            (Stage::PowerAfterRefusal(refusal), _) => self.after_refusal_when_settled(refusal, device, now),
            (Stage::OtherReadAfterRefusal(refusal), _) => self.after_other_read(refusal, response, device, now),
            (Stage::Read, Ok(Response::Value(value))) => self.after_reading(value, device, now),
            (Stage::Read, Err(error)) if error.is_declined() => self.after_declined_read(error, device, now),
            (Stage::Read | Stage::Send(_), Ok(_)) => self.after_sending(),
            (Stage::Read | Stage::Send(_), Err(error)) => self.after_failure(error, device, now),
        }
    }

    fn enter(&mut self, stage: Stage) -> Progress {
        self.stage = stage;
        Progress::Continue
    }

    fn after_power_check(&mut self, device: &DeviceState, now: Time) -> Progress {
        let wait = Progress::WaitForUnit(now + WAITING_READ_INTERVAL);
        let state = match device.power.state() {
            Some(PowerState::WarmingUp) => return wait,
            Some(state) if state.is_off_or_cooling() => state,
            _ => return self.enter(self.first_stage()),
        };
        match self.mode {
            SetMode::Apply(WhenOff::WaitUntil(end)) if now < end => wait,
            SetMode::Apply(WhenOff::Skip) if !self.has_sent => {
                Progress::Done(Outcome::Skipped("the projector is off".into()))
            }
            _ => {
                let name = self.setting.name();
                let message = format!("the power is {state}, so {name} cannot be set; ask for power=on too");
                Progress::Done(self.outcome_after(Error::refused(message).because(Reason::PowerOff)))
            }
        }
    }

    fn after_failed_power_check(&mut self, error: &Error, now: Time) -> Progress {
        if error.is_declined() {
            self.enter(self.first_stage())
        } else if self.is_persistent && error.is_transient() {
            Progress::WaitForUnit(now + WAITING_READ_INTERVAL)
        } else {
            Progress::Done(self.outcome_after(error.clone()))
        }
    }

    fn after_reading(&mut self, value: &Value, device: &DeviceState, now: Time) -> Progress {
        if !device.values.is_current(self.setting, value) {
            // An earlier write has not shown yet. Our own write does not depend on it, but a key press would.
            return match self.convergence.write() {
                Some(write) if !self.has_sent => self.enter(Stage::Send(write)),
                _ => Progress::Pause(now + READ_BACK_INTERVAL),
            };
        }
        if !self.has_sent {
            self.value_before.get_or_insert_with(|| value.clone());
        }
        self.latest_value = Some(value.clone());
        match self.convergence.next_move(value) {
            Move::Send(request) => self.enter(Stage::Send(request)),
            Move::Arrived => Progress::Done(if self.has_sent { Outcome::Changed } else { Outcome::Same }),
            Move::Unconfirmed => Progress::Done(Outcome::Sent),
            Move::Stuck(why) if self.mode == SetMode::Relative => {
                warn!("{why}");
                Progress::Done(Outcome::Changed)
            }
            Move::Stuck(why) | Move::Impossible(why) => Progress::failed(why.or_may_have_run(self.has_sent)),
        }
    }

    fn after_declined_read(&mut self, error: &Error, device: &DeviceState, now: Time) -> Progress {
        if self.has_sent && device.values.has_unconfirmed_write(self.setting, now) {
            return Progress::Pause(now + READ_BACK_INTERVAL);
        }
        if self.convergence.is_written() {
            return Progress::Done(self.outcome_after(error.clone()));
        }
        match self.convergence.write() {
            Some(write) if self.is_from_plan() => {
                // A refused read may work later, but a rejected one is missing from the firmware.
                self.convergence.can_be_read_back = error.kind() == ErrorKind::Refused;
                self.enter(Stage::Send(write))
            }
            _ => self.after_failure(error, device, now),
        }
    }

    fn after_sending(&mut self) -> Progress {
        self.has_sent = true;
        self.convergence.record_command_taken();
        if let Stage::Send(_) = self.first_stage() { Progress::Done(Outcome::Sent) } else { self.enter(Stage::Read) }
    }

    fn after_failure(&mut self, error: &Error, device: &DeviceState, now: Time) -> Progress {
        self.has_sent |= error.may_have_run();
        if error.kind() == ErrorKind::Refused {
            let may_be_temporary = self.is_from_plan() || device.power.may_be_settling(now);
            if may_be_temporary && device.can_read_power() {
                return self.enter(Stage::PowerAfterRefusal(error.clone()));
            }
            return self.after_refusal_when_settled(error.clone(), device, now);
        }
        self.failures += 1;
        // A key that may have run is pressed again only after a read, so that it never runs twice.
        let is_safe = self.convergence.can_be_read_back || self.convergence.has_write() || !error.may_have_run();
        let can_retry = self.is_from_plan() && error.is_transient() && is_safe && self.failures < MAX_ATTEMPTS;
        if !can_retry {
            return Progress::Done(self.outcome_after(error.clone()));
        }
        info!("trying {} again if the unit is still there: {error}", self.setting.name());
        // Old firmware may ignore the read, so the next attempt does without it if it can.
        let is_read_ignored = matches!(self.stage, Stage::Read) && error.kind() == ErrorKind::NoReply && !self.has_sent;
        if is_read_ignored && self.convergence.has_write() {
            self.convergence.can_be_read_back = false;
        }
        self.start_attempt(device);
        Progress::Continue
    }

    fn after_other_read(
        &mut self,
        refusal: Error,
        response: &Result<Response>,
        device: &mut DeviceState,
        now: Time,
    ) -> Progress {
        // Some models report on while they warm up, and refuse everything else.
        if response.as_ref().is_err_and(|error| error.kind() == ErrorKind::Refused) {
            device.power.restart_settling(now);
        }
        if !device.power.may_be_settling(now) {
            return self.after_refusal_when_settled(refusal, device, now);
        }
        debug!("trying {} again, because the unit has only just come on", self.setting.name());
        self.stage = self.first_stage();
        Progress::WaitForUnit(now + WAITING_READ_INTERVAL)
    }

    /// The warm-up does not explain the refusal. Only a change of input still could.
    fn after_refusal_when_settled(&mut self, refusal: Error, device: &DeviceState, now: Time) -> Progress {
        self.stage = self.first_stage();
        if self.is_from_plan() && device.is_changing_input(now) {
            Progress::Pause(now + WAITING_READ_INTERVAL)
        } else {
            Progress::Done(self.outcome_after(refusal))
        }
    }

    /// The increments of an `adjust` that has not had its first reading yet.
    pub fn increments(&self) -> Option<i64> {
        if let Aim::By(steps) = self.convergence.aim { Some(steps) } else { None }
    }

    pub fn add_increments(&mut self, more: i64) {
        if let Aim::By(steps) = &mut self.convergence.aim {
            *steps = steps.saturating_add(more);
        }
    }
}
