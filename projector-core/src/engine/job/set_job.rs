//! A job that brings one setting to a value, and reads it back: when to read, and when to send.

mod failures;

use super::convergence::{Aim, Convergence, Move};
use super::progress::Progress;
use crate::engine::device::DeviceState;
use crate::logging::info;
use crate::plan::report::Outcome;
use crate::protocol::exchange::{Certainty, Outgoing, Response, Step};
use crate::time::Time;
use crate::timing::{READ_BACK_INTERVAL, WAITING_READ_INTERVAL};
use crate::{Error, ErrorKind, PowerState, Quirk, Reason, Result, Setting, Value};
use alloc::format;
use projector_table::vocabulary::SOURCE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetMode {
    /// `set`: no read first unless the strategy needs one, and no second command after a fault of the line.
    Set,
    /// `adjust` and `toggle`: as `set`, but from a reading, and it gives the value that it ends on.
    Relative,
    /// `apply`: wait for the unit, change only what differs, and retry after a fault of the line.
    Apply(WhenOff),
}

/// What a plan does about a setting while the unit is off and nothing is switching it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WhenOff {
    Fail,
    WaitUntil(Time),
    /// The plan asks for standby too, so its settings never wait for the unit to come back.
    NeverWait,
}

/// How a job bears on the input that its plan asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputRole {
    None,
    /// It selects the input, and picture values follow.
    Selects,
    /// It is a picture value for that input. The name is there if the input can be read before each command.
    Follows(Option<&'static str>),
}

/// What the unit has shown of the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    NotReached,
    /// A command has gone out, and no read has told what came of it.
    AwaitingReadBack,
    /// The unit shows the input, but may still drop it.
    Watching,
    /// The unit has shown it, or has taken it and cannot report it. In a plan, the job now waits for the other
    /// settings, which may undo it.
    Reached,
}

#[derive(Clone, Debug)]
enum Stage {
    /// Reading the power, to see whether the unit can take settings.
    CheckPower,
    Read,
    /// Reading the input, to see that this command goes to the right one.
    CheckInput(Outgoing),
    Send(Outgoing),
    /// A refusal is final only from a unit that is on and has settled. These two reads find that out.
    PowerAfterRefusal(Error),
    OtherReadAfterRefusal(Error),
}

pub(crate) struct SetJob {
    setting: &'static Setting,
    pub mode: SetMode,
    pub input_role: InputRole,
    pub convergence: Convergence,
    stage: Stage,
    pub standing: Standing,
    /// Another command has gone out that may have changed the setting, and no read has ruled that out.
    pub needs_recheck: bool,
    pub value_before: Option<Value>,
    pub latest_value: Option<Value>,
    failures: u8,
    /// The latest command got no reply, and only a read can tell what came of it.
    lost_reply: Option<Error>,
    /// The first command goes out without a read before it.
    writes_first: bool,
    /// The latest command went to a unit that had only just come on.
    was_sent_while_settling: bool,
    /// It also waits for a line that has stopped answering.
    pub is_persistent: bool,
    /// One of its commands may have run.
    pub has_sent: bool,
}

impl SetJob {
    pub fn new(
        setting: &'static Setting,
        convergence: Convergence,
        mode: SetMode,
        input_role: InputRole,
        device: &DeviceState,
    ) -> Self {
        let mut job = Self {
            setting,
            mode,
            input_role,
            convergence,
            stage: Stage::Read,
            standing: Standing::NotReached,
            needs_recheck: false,
            value_before: None,
            latest_value: None,
            failures: 0,
            lost_reply: None,
            writes_first: mode == SetMode::Set,
            was_sent_while_settling: false,
            is_persistent: false,
            has_sent: false,
        };
        job.start_attempt(device);
        job
    }

    fn is_from_plan(&self) -> bool {
        matches!(self.mode, SetMode::Apply(_))
    }

    pub fn has_been_shown(&self) -> bool {
        matches!(self.standing, Standing::Watching | Standing::Reached)
    }

    fn start_attempt(&mut self, device: &DeviceState) {
        self.stage =
            if self.is_from_plan() && device.can_read_power() { Stage::CheckPower } else { self.first_stage() };
    }

    /// Where an attempt begins once the unit is on.
    fn first_stage(&self) -> Stage {
        let needs_no_read = (self.writes_first && !self.has_sent) || !self.convergence.can_be_read_back;
        match self.convergence.command_without_reading() {
            Some(command) if needs_no_read => self.stage_for(command),
            _ => Stage::Read,
        }
    }

    fn stage_for(&self, command: Outgoing) -> Stage {
        if let InputRole::Follows(Some(_)) = self.input_role {
            Stage::CheckInput(command)
        } else {
            Stage::Send(command)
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

    /// Whether it has just read the input, and its command is next.
    pub fn has_checked_input(&self) -> bool {
        matches!((self.input_role, &self.stage), (InputRole::Follows(Some(_)), Stage::Send(_)))
    }

    /// `None` for a switch that cannot be read, and is presumed to have the value already.
    pub fn step(&self, device: &DeviceState) -> Option<Step> {
        match &self.stage {
            Stage::CheckPower | Stage::PowerAfterRefusal(_) => Some(Step::ReadPower { is_decisive: false }),
            Stage::Read => Some(Step::Read(self.setting)),
            Stage::CheckInput(_) => device.model.setting(SOURCE).map(Step::Read),
            Stage::Send(_) if self.convergence.is_presumed_reached(device) => None,
            Stage::Send(request) => Some(Step::Send(request.clone())),
            Stage::OtherReadAfterRefusal(_) => Some(Step::ReadOther),
        }
    }

    /// The outcome once the value is reached.
    pub fn success(&self) -> Outcome {
        match (self.has_sent, self.convergence.can_be_read_back) {
            (true, true) => Outcome::Changed,
            (true, false) => Outcome::Sent,
            (false, _) => Outcome::Same,
        }
    }

    /// The outcome if it ends now with this error.
    pub fn outcome_after(&self, error: Error) -> Outcome {
        if error.is_superseded() || error.reason() == Some(Reason::InputLost) {
            return Outcome::Failed(error.or_may_have_run(self.has_sent));
        }
        // A short deadline only shortens the watch.
        let is_watch_over = self.standing == Standing::Watching && error.kind() == ErrorKind::Deadline;
        if (self.standing == Standing::Reached || is_watch_over) && !self.needs_recheck {
            return self.success();
        }
        if self.standing != Standing::NotReached && self.has_sent && error.is_declined() {
            let message = format!("{} was sent, but could not be read back: {}", self.setting.name(), error.message());
            return Outcome::Failed(Error::unconfirmed(message).because(error.reason().unwrap_or(Reason::NotReported)));
        }
        Outcome::Failed(error.or_may_have_run(self.has_sent))
    }

    /// If a command has got no reply, that says more than the failure of the read after it.
    fn end_with(&self, error: Error) -> Progress {
        Progress::Done(self.outcome_after(self.lost_reply.clone().unwrap_or(error)))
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
            (Stage::CheckInput(command), Ok(Response::Value(input))) => self.after_input_check(command, input, now),
            (Stage::Read, Ok(Response::Value(value))) => self.after_reading(value, device, now),
            (Stage::Read, Err(error)) if error.is_declined() => self.after_declined_read(error, device, now),
            (Stage::CheckInput(command), Err(error)) if error.kind() == ErrorKind::Rejected => {
                // The firmware lacks the read.
                self.input_role = InputRole::Follows(None);
                self.enter(Stage::Send(command))
            }
            (Stage::Read | Stage::CheckInput(_) | Stage::Send(_), Ok(_)) => self.after_sending(device, now),
            (Stage::Read | Stage::CheckInput(_) | Stage::Send(_), Err(error)) => self.after_failure(error, device, now),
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
        let advice = match self.mode {
            SetMode::Apply(WhenOff::WaitUntil(end)) if now < end => return wait,
            SetMode::Apply(WhenOff::NeverWait) => "switch it on first",
            _ => "ask for power=on too",
        };
        let is_silence = state == PowerState::Standby && device.model.has(Quirk::SilentStandby);
        let is_presumed = is_silence || device.power.is_change_unanswered();
        let is = if is_presumed { "is presumed to be" } else { "is" };
        let message = format!("the power {is} {state}, so {} cannot be set; {advice}", self.setting.name());
        self.end_with(Error::refused(message).because(Reason::PowerOff))
    }

    fn after_failed_power_check(&mut self, error: &Error, now: Time) -> Progress {
        if error.is_declined() {
            self.enter(self.first_stage())
        } else if self.is_persistent && error.is_transient() && self.mode != SetMode::Apply(WhenOff::NeverWait) {
            Progress::WaitForUnit(now + WAITING_READ_INTERVAL)
        } else {
            self.end_with(error.clone())
        }
    }

    fn after_input_check(&mut self, command: Outgoing, input: &Value, now: Time) -> Progress {
        if self.input_role == InputRole::Follows(input.name()) {
            return self.enter(Stage::Send(command));
        }
        // The job that selects the input has had this reading too. It selects it again, or fails and ends this one.
        self.stage = self.first_stage();
        Progress::Pause(now + READ_BACK_INTERVAL)
    }

    fn after_reading(&mut self, value: &Value, device: &DeviceState, now: Time) -> Progress {
        if !device.values.is_current(self.setting, value) {
            // An earlier write has not shown yet. Our own write does not depend on it, but a key press would.
            return match self.convergence.write() {
                Some(write) if !self.has_sent && !self.has_been_shown() => self.enter(self.stage_for(write)),
                _ => Progress::Pause(now + READ_BACK_INTERVAL),
            };
        }
        if !self.has_sent {
            self.value_before.get_or_insert_with(|| value.clone());
        }
        self.latest_value = Some(value.clone());
        if self.has_been_shown()
            && let Some(target) = self.convergence.target().filter(|target| *target != value)
        {
            if self.setting.name() != SOURCE || !device.power.may_be_settling(now) {
                return Progress::failed(self.undone(target, value));
            }
            self.convergence.start_over();
        }
        if self.standing == Standing::Reached && self.convergence.target() == Some(value) {
            return self.after_final_check(device, now);
        }
        self.standing = Standing::NotReached;
        match (self.convergence.next_move(value), self.lost_reply.take()) {
            (Move::Send(request), _) => self.enter(self.stage_for(request)),
            (Move::Arrived, _) => self.after_arriving(device, now),
            (Move::Stuck(_), Some(lost_reply)) => {
                let message = format!("{} is {value} after this: {}", self.setting.name(), lost_reply.message());
                Progress::failed(lost_reply.reworded(message).because(Reason::NotReached))
            }
            (Move::Stuck(why) | Move::Unconfirmed(why), None)
                if self.was_sent_while_settling && self.convergence.has_write() =>
            {
                info!("trying {} again, because the unit had only just come on: {why}", self.setting.name());
                self.convergence.start_over();
                Progress::Continue
            }
            (Move::Stuck(why) | Move::Unconfirmed(why) | Move::Impossible(why), _) => {
                Progress::failed(why.or_may_have_run(self.has_sent))
            }
        }
    }

    fn undone(&self, target: &Value, value: &Value) -> Error {
        let name = self.setting.name();
        let cause = if name == SOURCE { "that input may have no signal" } else { "another setting may have undone it" };
        let message = format!("{name} was {target}, but has gone to {value}; {cause}");
        Error::refused(message).because(Reason::NotReached).or_may_have_run(self.has_sent)
    }

    /// The unit still shows the value, and all the other settings of the plan have been reached.
    fn after_final_check(&mut self, device: &DeviceState, now: Time) -> Progress {
        if device.values.has_recent_unread_command(now) {
            return Progress::Pause(now + WAITING_READ_INTERVAL);
        }
        self.needs_recheck = false;
        Progress::Done(self.success())
    }

    fn after_arriving(&mut self, device: &DeviceState, now: Time) -> Progress {
        if !device.values.may_be_behind(now) {
            self.needs_recheck = false;
        }
        let has_selected_input = self.setting.name() == SOURCE && self.has_sent;
        self.standing = Standing::Watching;
        if has_selected_input && device.power.may_drop_input(now) {
            Progress::WaitForUnit(now + WAITING_READ_INTERVAL)
        } else if has_selected_input && self.input_role == InputRole::Selects && device.is_changing_input(now) {
            Progress::Pause(now + WAITING_READ_INTERVAL)
        } else {
            self.standing = Standing::Reached;
            Progress::Done(self.success())
        }
    }

    fn after_sending(&mut self, device: &mut DeviceState, now: Time) -> Progress {
        self.has_sent = true;
        self.was_sent_while_settling = device.power.may_be_settling(now);
        self.convergence.record_command_taken();
        if !self.convergence.can_be_read_back {
            return self.end_unread(device);
        }
        self.standing = Standing::AwaitingReadBack;
        self.enter(Stage::Read)
    }

    /// The unit has taken a value that it cannot report, so the acknowledgement is all that will be known.
    fn end_unread(&mut self, device: &mut DeviceState) -> Progress {
        (self.standing, self.convergence.can_be_read_back) = (Standing::Reached, false);
        self.needs_recheck = false;
        if let Some(target) = self.convergence.target() {
            device.values.insert(self.setting, target.clone());
        }
        Progress::Done(Outcome::Sent)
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
