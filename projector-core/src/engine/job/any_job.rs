//! What the four kinds of job have in common, and what the scheduler asks of a job.

use super::power_job::PowerJob;
use super::progress::Progress;
use super::read_job::ReadJob;
use super::send_job::SendJob;
use super::set_job::{InputRole, SetJob, SetMode, Standing, WhenOff};
use crate::engine::call::CallOutput;
use crate::engine::device::DeviceState;
use crate::engine::power_sequence::PowerTarget;
use crate::plan::report::Outcome;
use crate::protocol::exchange::{Response, Step};
use crate::time::{Seconds, Time};
use crate::{Error, ErrorKind, PowerState, Result, Setting, Value};
use alloc::format;
use core::time::Duration;
use projector_table::vocabulary::{POWER, SOURCE};

/// What a job does to the unit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Reads,
    /// The result depends on what came before, as that of a key or a step does.
    Changes,
    Sets(Value),
}

pub(crate) enum JobKind {
    Send(SendJob),
    Read(ReadJob),
    Power(PowerJob),
    Set(SetJob),
}

pub(crate) struct Job {
    /// `None` for a key such as Menu, and for a job that reads several settings.
    pub setting: Option<&'static Setting>,
    pub effect: Effect,
    pub kind: JobKind,
}

/// What the job is.
impl Job {
    pub fn setting_name(&self) -> Option<&'static str> {
        self.setting.map(Setting::name)
    }

    pub fn target(&self) -> Option<&Value> {
        if let Effect::Sets(target) = &self.effect { Some(target) } else { None }
    }

    pub fn power_target(&self) -> Option<PowerTarget> {
        if !self.concerns_power() {
            return None;
        }
        PowerState::of(self.target()?).map(PowerTarget::of)
    }

    pub fn switches_on(&self) -> bool {
        self.power_target() == Some(PowerTarget::On)
    }

    pub fn switches_off(&self) -> bool {
        self.power_target() == Some(PowerTarget::Off)
    }

    pub fn as_power_job(&self) -> Option<&PowerJob> {
        if let JobKind::Power(job) = &self.kind { Some(job) } else { None }
    }

    pub fn as_set_job(&self) -> Option<&SetJob> {
        if let JobKind::Set(job) = &self.kind { Some(job) } else { None }
    }

    pub fn is_change(&self) -> bool {
        self.effect != Effect::Reads
    }

    pub fn concerns_power(&self) -> bool {
        self.setting_name() == Some(POWER)
    }

    pub fn changes_setting_of(&self, other: &Self) -> bool {
        self.is_change() && self.setting.is_some() && self.setting_name() == other.setting_name()
    }

    /// Whether both ask for the same value of the same setting.
    pub fn duplicates(&self, other: &Self) -> bool {
        self.changes_setting_of(other) && self.target().is_some() && self.target() == other.target()
    }

    /// Whether it sends a row of the table as it is.
    pub fn is_key(&self) -> bool {
        self.is_change() && !self.concerns_power() && matches!(self.kind, JobKind::Send(_))
    }

    /// Whether one command gives its value, whatever the value before.
    pub fn is_write(&self) -> bool {
        let has_write = self.as_set_job().is_some_and(|job| job.convergence.has_write());
        self.target().is_some() && (has_write || self.is_key())
    }

    /// Whether it is the write of a `set` or a `send`.
    pub fn is_plain_write(&self) -> bool {
        self.is_write() && self.as_set_job().is_none_or(|job| job.mode == SetMode::Set)
    }

    pub fn only_opens_port(&self) -> bool {
        matches!(self.kind, JobKind::Send(SendJob { step: Step::Connect, .. }))
    }

    /// Whether it is a setting of a plan, other than the power.
    pub fn is_from_plan(&self) -> bool {
        self.when_off().is_some()
    }

    /// Whether it is a setting of a plan that the unit has shown. It stays in the queue until the plan is judged.
    pub fn is_reached(&self) -> bool {
        self.as_set_job().is_some_and(|job| job.standing == Standing::Reached)
    }

    /// Whether it is an input that the unit shows, and may still drop.
    pub fn is_watching(&self) -> bool {
        self.as_set_job().is_some_and(|job| job.standing == Standing::Watching)
    }

    pub fn needs_recheck(&self) -> bool {
        self.as_set_job().is_some_and(|job| job.needs_recheck)
    }

    pub fn input_role(&self) -> InputRole {
        match &self.kind {
            JobKind::Set(job) => job.input_role,
            _ if self.is_comparison() && self.setting_name() == Some(SOURCE) => InputRole::Selects,
            _ => InputRole::None,
        }
    }

    /// Whether it only looks if the unit still has a saved value.
    pub fn is_comparison(&self) -> bool {
        matches!(&self.kind, JobKind::Read(job) if job.is_comparison())
    }

    fn when_off(&self) -> Option<WhenOff> {
        if let SetMode::Apply(when_off) = self.as_set_job()?.mode { Some(when_off) } else { None }
    }

    pub fn fails_when_off(&self) -> bool {
        self.when_off() == Some(WhenOff::Fail)
    }

    /// Until when it waits in standby for somebody to switch on, if it does.
    pub fn awaits_power_until(&self) -> Option<Time> {
        if let WhenOff::WaitUntil(end) = self.when_off()? { Some(end) } else { None }
    }

    /// For a job into which an earlier one with the same value is merged.
    pub fn take_over_from(&mut self, earlier: &Self) {
        if let (Some(theirs), Some(ours)) = (earlier.awaits_power_until(), self.awaits_power_until()) {
            self.set_awaits_power_until(theirs.max(ours));
        }
        if let JobKind::Power(power) = &mut self.kind {
            power.has_sent |= earlier.has_sent();
            power.value_before = earlier.value_before().or(power.value_before.take());
        }
    }

    pub fn set_awaits_power_until(&mut self, end: Time) {
        if let JobKind::Set(SetJob { mode: SetMode::Apply(when_off), .. }) = &mut self.kind {
            *when_off = WhenOff::WaitUntil(end);
        }
    }
}

/// Running the job.
impl Job {
    /// `None` if there is no more to do.
    pub fn step(&self, device: &DeviceState) -> Option<Step> {
        match &self.kind {
            JobKind::Send(job) if job.times_left == 0 => None,
            JobKind::Send(job) => Some(job.step.clone()),
            JobKind::Read(job) => job.step(),
            JobKind::Power(job) => Some(job.step(device.model)),
            JobKind::Set(job) => job.step(device),
        }
    }

    pub fn handle_response(&mut self, response: &Result<Response>, device: &mut DeviceState, now: Time) -> Progress {
        match &mut self.kind {
            JobKind::Send(job) => job.handle_response(response),
            JobKind::Read(job) => job.handle_response(response, device),
            JobKind::Power(job) => job.handle_response(response, device, now),
            JobKind::Set(job) => job.handle_response(response, device, now),
        }
    }

    /// From now on it retries after a fault of the line, until its deadline.
    pub fn persist(&mut self) {
        match &mut self.kind {
            JobKind::Power(job) => job.persist(),
            JobKind::Set(job) => job.is_persistent = true,
            JobKind::Send(_) | JobKind::Read(_) => {}
        }
    }

    pub fn has_sent(&self) -> bool {
        match &self.kind {
            JobKind::Send(job) => job.has_run,
            JobKind::Read(_) => false,
            JobKind::Power(job) => job.has_sent,
            JobKind::Set(job) => job.has_sent,
        }
    }

    /// The outcome if it ends now with this error.
    pub fn outcome_after(&self, error: Error) -> Outcome {
        match &self.kind {
            JobKind::Set(job) => job.outcome_after(error),
            _ => Outcome::Failed(error.or_may_have_run(self.has_sent())),
        }
    }

    pub fn deadline_error(&self, allowed: Duration) -> Error {
        let seconds = Seconds(allowed);
        let message = match (&self.kind, self.setting_name()) {
            (JobKind::Power(job), _) => return job.deadline_error(allowed),
            (JobKind::Set(job), Some(name)) if job.standing != Standing::NotReached => {
                format!("{name} could not be read back within {seconds} s; allow a longer deadline")
            }
            (JobKind::Set(_), Some(name)) => {
                format!("the projector could not take {name} within {seconds} s: it was not on and ready")
            }
            _ => format!("the projector was busy for {seconds} s; try again"),
        };
        Error::new(ErrorKind::Deadline, message)
    }

    /// The value before the change, if it was read.
    pub fn value_before(&self) -> Option<Value> {
        match &self.kind {
            JobKind::Power(job) => job.value_before.clone(),
            JobKind::Set(job) => job.value_before.clone(),
            JobKind::Read(job) => job.value_found(self.setting?),
            JobKind::Send(_) => None,
        }
    }

    pub fn into_output(self) -> CallOutput {
        match self.kind {
            JobKind::Send(job) => job.output,
            JobKind::Read(job) => job.into_output(),
            JobKind::Power(job) if job.is_toggle => CallOutput::Value(job.target().state().into()),
            JobKind::Power(_) => CallOutput::Nothing,
            JobKind::Set(job) => job.latest_value.into(),
        }
    }
}
