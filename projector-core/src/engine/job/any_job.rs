//! A job: what it does to the unit, which decides its place among the others, and the work itself.

use super::power_job::PowerJob;
use super::progress::Progress;
use super::read_job::ReadJob;
use super::send_job::SendJob;
use super::set_job::{SetJob, SetMode, WhenOff};
use crate::engine::call::{CallId, CallOutput};
use crate::engine::device::DeviceState;
use crate::engine::power_sequence::PowerTarget;
use crate::exchange::{Response, Step};
use crate::report::Outcome;
use crate::time::{Seconds, Time};
use crate::{Error, ErrorKind, PowerState, Result, Setting, Value};
use alloc::{format, vec::Vec};
use core::time::Duration;
use projector_table::vocabulary::{POWER, SOURCE, VIDEO_MODE};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Reads,
    /// Its result depends on what came before, as a key's or a step's does.
    Changes,
    Sets(Value),
}

pub(crate) enum JobKind {
    SendJob(SendJob),
    ReadJob(ReadJob),
    PowerJob(PowerJob),
    SetJob(SetJob),
}

/// Why a job ends before its time.
pub(crate) enum Ending {
    Failed(Error),
    /// Only its caller is told, since nothing has gone wrong.
    Superseded(Error),
}

pub(crate) struct Job {
    /// Given by the queue. A later job has a greater one.
    pub number: u64,
    pub call: CallId,
    /// Later calls whose steps were added to this job's.
    pub coalesced: Vec<CallId>,
    pub setting: Option<&'static Setting>,
    pub effect: Effect,
    pub kind: JobKind,
    pub not_before: Option<Time>,
    /// Why it ends once its frame, which is on the wire, has been answered.
    pub ending: Option<Ending>,
}

impl Job {
    pub(super) fn new(setting: Option<&'static Setting>, effect: Effect, kind: JobKind) -> Self {
        Self { number: 0, call: 0, coalesced: Vec::new(), setting, effect, kind, not_before: None, ending: None }
    }

    pub fn name(&self) -> Option<&'static str> {
        self.setting.map(Setting::name)
    }

    pub fn target(&self) -> Option<&Value> {
        if let Effect::Sets(target) = &self.effect { Some(target) } else { None }
    }

    pub fn wish(&self) -> Option<(&'static str, Value)> {
        self.name().zip(self.target().cloned())
    }

    /// Whether it is a change of power that does not wait, while the unit seems busy with the opposite one.
    pub fn meets_opposite_change(&self, device: &DeviceState) -> bool {
        let JobKind::PowerJob(switch) = &self.kind else { return false };
        let opposite = switch.goal().opposite().transition();
        !switch.waits() && device.power_state() == Some(opposite)
    }

    pub fn changes(&self) -> bool {
        self.effect != Effect::Reads
    }

    pub fn concerns_power(&self) -> bool {
        self.name() == Some(POWER)
    }

    pub fn changes_setting_of(&self, other: &Self) -> bool {
        self.changes() && self.setting.is_some() && self.name() == other.name()
    }

    pub fn repeats(&self, other: &Self) -> bool {
        self.changes_setting_of(other) && self.target() == other.target()
    }

    pub fn goal(&self) -> Option<PowerTarget> {
        if !self.concerns_power() {
            return None;
        }
        PowerState::of(self.target()?).map(PowerTarget::of)
    }

    pub fn is_key(&self) -> bool {
        self.changes() && !self.concerns_power() && matches!(self.kind, JobKind::SendJob(_))
    }

    /// Whether one command gives its value, whatever the value before.
    pub fn is_write(&self) -> bool {
        let has_write = matches!(&self.kind, JobKind::SetJob(change) if change.convergence.write().is_some());
        self.target().is_some() && (has_write || self.is_key())
    }

    /// Whether it is a write whose caller expects no more than that it is sent.
    pub fn is_plain_write(&self) -> bool {
        self.is_write() && matches!(self.kind, JobKind::SendJob(_) | JobKind::SetJob(SetJob { mode: SetMode::Set, .. }))
    }

    /// Opening the port sends nothing, so it need not wait for the hold.
    pub fn needs_no_line(&self) -> bool {
        matches!(self.kind, JobKind::SendJob(SendJob { step: Step::Connect, .. }))
    }

    /// Whether it is a setting of a plan.
    pub fn is_applied(&self) -> bool {
        matches!(self.kind, JobKind::SetJob(SetJob { mode: SetMode::Apply(_), .. }))
    }

    /// A setting depends on those of a lower rank: a preset on the input, and the rest on both.
    pub fn rank(&self) -> u8 {
        match self.name() {
            Some(SOURCE) => 0,
            Some(VIDEO_MODE) => 1,
            _ => 2,
        }
    }

    /// Nothing if there is no more to do.
    pub fn step(&self, device: &DeviceState) -> Option<Step> {
        match &self.kind {
            JobKind::SendJob(single) => (single.times_left > 0).then(|| single.step.clone()),
            JobKind::ReadJob(survey) => survey.step(),
            JobKind::PowerJob(switch) => Some(switch.step(device.model)),
            JobKind::SetJob(change) => (!change.is_needless(device)).then(|| change.step()),
        }
    }

    pub fn handle_response(&mut self, response: &Result<Response>, device: &mut DeviceState, now: Time) -> Progress {
        match &mut self.kind {
            JobKind::SendJob(single) => single.handle_response(response),
            JobKind::ReadJob(survey) => survey.handle_response(response, device),
            JobKind::PowerJob(switch) => switch.handle_response(response, device, now),
            JobKind::SetJob(change) => change.handle_response(response, device, now),
        }
    }

    /// Its call is pending, so from now on it rides trouble out.
    pub fn persist(&mut self) {
        match &mut self.kind {
            JobKind::PowerJob(switch) => switch.persist(),
            JobKind::SetJob(change) => change.is_persistent = true,
            JobKind::SendJob(_) | JobKind::ReadJob(_) => {}
        }
    }

    /// Until then standby does not end it. The first limit that it is given stands.
    pub fn await_power(&mut self, until: Time) {
        if let JobKind::SetJob(SetJob { mode: SetMode::Apply(dark @ WhenOff::Fail), .. }) = &mut self.kind {
            *dark = WhenOff::WaitUntil(until);
        }
    }

    /// For one that takes the place of an earlier one with the same value.
    pub fn await_power_as_long_as(&mut self, earlier: &Self) {
        if let JobKind::SetJob(SetJob { mode: SetMode::Apply(WhenOff::WaitUntil(theirs)), .. }) = earlier.kind
            && let JobKind::SetJob(SetJob { mode: SetMode::Apply(WhenOff::WaitUntil(ours)), .. }) = &mut self.kind
        {
            *ours = theirs.max(*ours);
        }
    }

    pub fn fails_when_off(&self) -> bool {
        matches!(self.kind, JobKind::SetJob(SetJob { mode: SetMode::Apply(WhenOff::Fail), .. }))
    }

    pub fn awaits_power(&self) -> bool {
        matches!(self.kind, JobKind::SetJob(SetJob { mode: SetMode::Apply(WhenOff::WaitUntil(_)), .. }))
    }

    pub fn has_sent(&self) -> bool {
        match &self.kind {
            JobKind::SendJob(single) => single.has_run,
            JobKind::ReadJob(_) => false,
            JobKind::PowerJob(switch) => switch.has_sent,
            JobKind::SetJob(change) => change.has_sent,
        }
    }

    /// The outcome if it ends now with this error.
    pub fn cut_short(&self, error: Error) -> Outcome {
        match &self.kind {
            JobKind::SetJob(change) => change.cut_short(error),
            _ => Outcome::Failed(error.or_may_have_run(self.has_sent())),
        }
    }

    pub fn out_of_time(&self, allowed: Duration) -> Error {
        let seconds = Seconds(allowed);
        let message = match (&self.kind, self.name()) {
            (JobKind::PowerJob(switch), _) => return switch.out_of_time(allowed),
            (JobKind::SetJob(_), Some(name)) => {
                format!("the projector could not take {name} within {seconds} s: it was not on and ready")
            }
            _ => format!("the projector was busy for {seconds} s; try again"),
        };
        Error::new(ErrorKind::Deadline, message)
    }

    /// The value before the change, if it was read.
    pub fn was(&self) -> Option<Value> {
        match &self.kind {
            JobKind::PowerJob(switch) => switch.was.clone(),
            JobKind::SetJob(change) => change.was.clone(),
            JobKind::SendJob(_) | JobKind::ReadJob(_) => None,
        }
    }

    pub fn into_response(self) -> CallOutput {
        match self.kind {
            JobKind::SendJob(single) => single.response,
            JobKind::ReadJob(survey) => survey.into_response(),
            JobKind::PowerJob(switch) => CallOutput::Value(switch.goal().state().into()),
            JobKind::SetJob(change) => change.latest.map_or(CallOutput::Nothing, CallOutput::Value),
        }
    }
}
