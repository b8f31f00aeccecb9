//! One setting on its way to a value, by whichever means the model has.

use super::convergence::{Aim, Convergence, Move};
use super::progress::Progress;
use crate::engine::device::DeviceState;
use crate::exchange::{Certainty, Outgoing, Response, Step};
use crate::report::Outcome;
use crate::time::Time;
use crate::timing::{READ_BACK_INTERVAL, WAITING_READ_INTERVAL};
use crate::{Error, ErrorKind, PowerState, Reason, Result, Setting, Value};
use alloc::format;
use log::{debug, warn};

const MAX_ATTEMPTS: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetMode {
    /// One attempt, and no more reads than the means need.
    Set,
    /// One attempt, which gives the value that it ends on.
    Relative,
    /// Wait for the unit, change only what differs, read it back, and ride trouble out.
    Apply(WhenOff),
}

/// What a plan does about a setting while nothing is switching the unit on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WhenOff {
    Fail,
    WaitUntil(Time),
    /// The plan asks for standby too.
    Skip,
}

#[derive(Clone, Debug)]
enum Stage {
    /// Finding out whether the unit can take settings.
    CheckPower,
    Read,
    Send(Outgoing),
    /// A refusal is final only from a unit that is on, settled, and not busy with a new input.
    PowerAfterRefusal(Error),
    OtherReadAfterRefusal(Error),
}

pub(crate) struct SetJob {
    setting: &'static Setting,
    pub mode: SetMode,
    pub convergence: Convergence,
    stage: Stage,
    /// The first value that was read, and the last.
    pub was: Option<Value>,
    pub latest: Option<Value>,
    failures: u8,
    /// Its caller knows that it is waiting, so a dead line is waited for too.
    pub is_persistent: bool,
    /// A command for it may have run.
    pub has_sent: bool,
}

impl SetJob {
    pub fn new(setting: &'static Setting, convergence: Convergence, mode: SetMode, device: &DeviceState) -> Self {
        let mut change = Self {
            setting,
            mode,
            convergence,
            stage: Stage::Read,
            was: None,
            latest: None,
            failures: 0,
            is_persistent: false,
            has_sent: false,
        };
        change.check_power_first(device);
        change
    }

    fn is_applied(&self) -> bool {
        matches!(self.mode, SetMode::Apply(_))
    }

    fn check_power_first(&mut self, device: &DeviceState) {
        self.stage = if self.is_applied() && device.can_read_power() { Stage::CheckPower } else { self.first_stage() };
    }

    fn first_stage(&self) -> Stage {
        let needs_no_read = self.mode == SetMode::Set || !self.convergence.can_be_read_back;
        self.convergence.command_without_reading().filter(|_| needs_no_read).map_or(Stage::Read, Stage::Send)
    }

    /// The unit is known to be on.
    pub fn skip_power_check(&mut self) {
        if let Stage::CheckPower = self.stage {
            self.stage = self.first_stage();
        }
    }

    pub fn is_checking_power(&self) -> bool {
        matches!(self.stage, Stage::CheckPower)
    }

    pub fn step(&self) -> Step {
        match &self.stage {
            Stage::CheckPower | Stage::PowerAfterRefusal(_) => Step::ReadPower { is_decisive: false },
            Stage::Read => Step::Read(self.setting),
            Stage::Send(request) => Step::Send(request.clone()),
            Stage::OtherReadAfterRefusal(_) => Step::ReadOther,
        }
    }

    /// A switch that cannot be read is not toggled if it is presumed to be right.
    pub fn is_needless(&self, device: &DeviceState) -> bool {
        matches!(self.stage, Stage::Send(_)) && self.convergence.is_presumed_reached(device)
    }

    /// The outcome if it ends now with this error. A value that the unit took is no failure of a plan.
    pub fn cut_short(&self, error: Error) -> Outcome {
        if self.is_applied() && self.convergence.is_written() {
            return Outcome::Sent;
        }
        Outcome::Failed(error.or_may_have_run(self.has_sent))
    }

    pub fn handle_response(&mut self, response: &Result<Response>, device: &mut DeviceState, now: Time) -> Progress {
        if let Ok(Response::Power(reading)) = response
            && reading.certainty == Certainty::BriefSilence
            && device.power.is_on()
        {
            return Progress::Now;
        }
        match (self.stage.clone(), response) {
            (Stage::CheckPower, _) => self.after_power_check(response, device, now),
            (Stage::PowerAfterRefusal(refusal), Ok(_)) if device.power.is_on() => {
                self.enter(Stage::OtherReadAfterRefusal(refusal))
            }
            (Stage::PowerAfterRefusal(_), Ok(_)) if self.is_applied() && is_not_awake(device) => {
                self.stage = Stage::CheckPower;
                self.after_power_check(response, device, now)
            }
            (Stage::PowerAfterRefusal(refusal), _) => self.weigh_refusal(refusal, false, device, now),
            (Stage::OtherReadAfterRefusal(refusal), _) => {
                // Some models report on while they warm up, and refuse everything else.
                if response.as_ref().is_err_and(|error| error.kind() == ErrorKind::Refused) {
                    device.power.restart_settling(now);
                }
                self.weigh_refusal(refusal, device.power.may_be_settling(now), device, now)
            }
            (Stage::Read, Ok(Response::Value(value))) => self.after_reading(value, device, now),
            (Stage::Read, Err(error)) if error.is_declined() => self.after_declined_read(error, device, now),
            (_, Ok(_)) => self.or_may_have_run(),
            (_, Err(error)) => self.after_failure(error, device, now),
        }
    }

    fn enter(&mut self, stage: Stage) -> Progress {
        self.stage = stage;
        Progress::Now
    }

    fn after_power_check(&mut self, response: &Result<Response>, device: &DeviceState, now: Time) -> Progress {
        let later = Progress::Later(now + WAITING_READ_INTERVAL);
        match (response, device.power.state(), self.mode) {
            (Err(error), ..) if error.is_declined() => self.enter(self.first_stage()),
            (Err(error), ..) if self.is_persistent && error.is_transient() => later,
            (Err(error), ..) => Progress::Done(self.cut_short(error.clone())),
            (_, Some(PowerState::WarmingUp), _) => later,
            (_, Some(PowerState::Standby | PowerState::Cooling), SetMode::Apply(WhenOff::WaitUntil(end)))
                if now < end =>
            {
                later
            }
            (_, Some(PowerState::Standby | PowerState::Cooling), SetMode::Apply(WhenOff::Skip)) if !self.has_sent => {
                Progress::Done(Outcome::Skipped("the projector is off".into()))
            }
            (_, Some(state @ (PowerState::Standby | PowerState::Cooling)), _) => {
                let message =
                    format!("the power is {state}, so {} cannot be set; ask for power=on too", self.setting.name());
                Progress::Done(self.cut_short(Error::refused(message).because(Reason::PowerOff)))
            }
            _ => self.enter(self.first_stage()),
        }
    }

    fn after_reading(&mut self, value: &Value, device: &DeviceState, now: Time) -> Progress {
        if !device.values.is_current(self.setting, value, now) {
            // Somebody else's change has not shown yet, which a value of our own need not wait for.
            return match self.convergence.write().filter(|_| !self.has_sent) {
                Some(write) => self.enter(Stage::Send(write)),
                None => Progress::Soon(now + READ_BACK_INTERVAL),
            };
        }
        self.was.get_or_insert_with(|| value.clone());
        self.latest = Some(value.clone());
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
            return Progress::Soon(now + READ_BACK_INTERVAL);
        } else if self.convergence.is_written() {
            return Progress::Done(self.cut_short(error.clone()));
        }
        match self.convergence.write().filter(|_| self.is_applied()) {
            Some(write) => {
                self.convergence.can_be_read_back = error.kind() == ErrorKind::Refused;
                self.enter(Stage::Send(write))
            }
            None => self.after_failure(error, device, now),
        }
    }

    fn or_may_have_run(&mut self) -> Progress {
        self.has_sent = true;
        self.convergence.note_taken();
        if let Stage::Send(_) = self.first_stage() { Progress::Done(Outcome::Sent) } else { self.enter(Stage::Read) }
    }

    fn after_failure(&mut self, error: &Error, device: &DeviceState, now: Time) -> Progress {
        self.has_sent |= error.may_have_run();
        if error.kind() == ErrorKind::Refused {
            let may_be_passing = self.is_applied() || device.power.may_be_settling(now);
            if may_be_passing && device.can_read_power() {
                return self.enter(Stage::PowerAfterRefusal(error.clone()));
            }
            return self.weigh_refusal(error.clone(), false, device, now);
        }
        self.failures += 1;
        // Another attempt begins with a read, so that no key is pressed once too often.
        let is_safe = self.convergence.can_be_read_back || self.convergence.write().is_some() || !error.may_have_run();
        if !(self.is_applied() && error.is_transient() && is_safe && self.failures < MAX_ATTEMPTS) {
            return Progress::Done(self.cut_short(error.clone()));
        }
        debug!("trying {} again if the unit is still there: {error}", self.setting.name());
        // Old firmware may ignore a read.
        if matches!(self.stage, Stage::Read) && error.kind() == ErrorKind::NoReply && !self.has_sent {
            self.convergence.can_be_read_back &= self.convergence.write().is_none();
        }
        self.check_power_first(device);
        Progress::Now
    }

    fn weigh_refusal(&mut self, refusal: Error, is_settling: bool, device: &DeviceState, now: Time) -> Progress {
        self.stage = self.first_stage();
        if is_settling {
            debug!("trying {} again, because the unit has only just come on", self.setting.name());
            Progress::Later(now + WAITING_READ_INTERVAL)
        } else if self.is_applied() && device.is_changing_input(now) {
            Progress::Soon(now + WAITING_READ_INTERVAL)
        } else {
            Progress::Done(self.cut_short(refusal))
        }
    }

    /// The steps that it adds, unless it has begun to.
    pub fn steps_to_add(&mut self) -> Option<&mut i64> {
        if let Aim::By(steps) = &mut self.convergence.aim { Some(steps) } else { None }
    }
}

fn is_not_awake(device: &DeviceState) -> bool {
    device.power.state().is_some_and(|state| !state.is_awake())
}
