//! The engine: the scheduler, the device state and the polls of one projector.
//!
//! It has no thread, port or clock. A driver submits calls, asks for the next [`Step`], performs that on the line, and
//! hands back the response. `docs/architecture.md` lists what it promises.

mod call;
mod device;
mod job;
mod poll_schedule;
pub(crate) mod power_sequence;
mod published_state;
mod scheduler;

#[cfg(feature = "std")]
pub(crate) use scheduler::UnfinishedPlan;
pub use {
    call::Wait,
    poll_schedule::Polling,
    published_state::{Notice, State},
};
pub(crate) use {
    call::{Action, Call, CallEvent, CallId, CallOutput, CallState, ClientId, Order, Origin, ReplyPolicy},
    device::{Confirmation, DeviceSnapshot, Evidence, PowerSnapshot, UnconfirmedChange, UnconfirmedWrite},
    job::{Impact, check},
    poll_schedule::PollSet,
    published_state::OfModel,
};

use crate::plan::set_strategy;
use crate::protocol::exchange::{Expectation, LinkOptions, Outgoing, Response, Step};
use crate::time::Time;
use crate::timing::{MIN_TURN, MIN_TURN_FOR_POLLS, MIN_TURN_FOR_SILENCE, READ_PREEMPTED_AFTER};
use crate::{Error, Model, PowerState, Result, Setting, Value};
use alloc::vec::Vec;
use core::time::Duration;
use device::{DeviceState, PowerTracker};
use poll_schedule::PollSchedule;
use power_sequence::PowerTarget;
use projector_table::vocabulary::POWER;
use scheduler::{JobId, Priority, Scheduler};

/// What the driver does next.
pub(crate) enum NextStep {
    /// Perform this, and then call [`Engine::handle_response`] or [`Engine::retract_step`].
    Perform(Step, LinkOptions, Expectation),
    /// Nothing, until this time or until a call comes.
    Idle(Time),
}

/// The step that the driver is performing, for a job or for a poll.
struct StepInProgress {
    step: Step,
    began: Time,
    /// Its caller's, for one reply.
    timeout: Duration,
    /// The setting, if it is a poll.
    polled: Option<&'static Setting>,
    newest_job: JobId,
    /// A power-on counts as begun during its step. This is the state to go back to when its response is known.
    power_before: Option<PowerTracker>,
}

pub(crate) struct Engine {
    device: DeviceState,
    scheduler: Scheduler,
    polls: PollSchedule,
    poll_options: LinkOptions,
    current: Option<StepInProgress>,
    /// The published state may be out of date.
    has_state_changed: bool,
}

/// Calls going in, and their events coming out.
impl Engine {
    pub fn new(model: &'static Model, poll_options: LinkOptions) -> Self {
        Self {
            device: DeviceState::new(model),
            scheduler: Scheduler::default(),
            polls: PollSchedule::new(model),
            poll_options,
            current: None,
            has_state_changed: true,
        }
    }

    pub fn polls(&self) -> &PollSet {
        self.polls.wanted()
    }

    pub fn set_polls(&mut self, wanted: &PollSet, now: Time) {
        if wanted != self.polls.wanted() {
            self.polls.set_wanted(wanted.clone(), now);
            self.has_state_changed = true;
        }
    }

    pub fn submit(&mut self, id: CallId, call: &Call, now: Time) {
        #[cfg(feature = "std")]
        if !self.scheduler.accept(id, call, self.device.model, now) {
            return;
        }
        self.start(id, call, now);
    }

    fn start(&mut self, id: CallId, call: &Call, now: Time) {
        self.has_state_changed = true;
        let is_state_fresh = self.polls.keeps_state_fresh();
        if !is_state_fresh {
            self.device.power.forget_expired_change(now);
        }
        self.scheduler.admit(id, call, &self.device, is_state_fresh, now);
    }

    /// `None` once it has ended.
    pub fn call_state(&self, id: CallId) -> Option<CallState> {
        self.scheduler.call_state(id)
    }

    /// Nothing more is sent for the call. Its result says whether something was.
    pub fn cancel(&mut self, id: CallId, why: &Error) {
        self.scheduler.cancel(id, why);
    }

    /// Ends the calls whose time is up. A driver calls this during a step too.
    pub fn expire(&mut self, now: Time) {
        self.scheduler.expire(now);
    }

    pub fn next_expiry(&self) -> Time {
        self.scheduler.next_expiry()
    }

    pub fn take_events(&mut self) -> Vec<(CallId, CallEvent)> {
        self.scheduler.take_events()
    }

    /// Whether the calls that are left can stand still for a while.
    pub fn can_pause(&self) -> bool {
        self.scheduler.can_pause()
    }

    /// Keeps the polls, and the calls before this one, off the line. `None` lets them go on.
    pub fn reserve_from(&mut self, first: Option<CallId>) {
        self.scheduler.reserve_from(first);
    }

    #[cfg(feature = "std")]
    pub fn unfinished_plans(&self) -> Vec<UnfinishedPlan> {
        self.scheduler.unfinished_plans()
    }

    /// Whether a command of the call may have run.
    pub fn has_sent(&self, id: CallId) -> bool {
        self.scheduler.has_sent(id)
    }
}

/// Steps going out, and their responses coming in.
impl Engine {
    pub fn next_step(&mut self, now: Time) -> NextStep {
        self.scheduler.expire(now);
        let hold = self.device.power.active_hold(now);
        let may_poll = !self.scheduler.is_reserved() && hold.is_none();
        loop {
            #[cfg(feature = "std")]
            while let Some((id, call)) = self.scheduler.take_next_to_start(self.device.model, now) {
                self.start(id, &call, now);
            }
            let next_job = self.scheduler.next_job(&self.device, now);
            let is_urgent = next_job.is_some_and(|(_, priority)| priority != Priority::Normal);
            if may_poll
                && !is_urgent
                && let Some(setting) = self.polls.due(next_job.is_some(), now)
            {
                let link_options = self.polls.wanted().link_options.unwrap_or(self.poll_options);
                return self.begin_step(poll_step(setting), link_options, Some(setting), now);
            }
            let Some((job, _)) = next_job else { break };
            if let Some((step, link_options)) = self.scheduler.begin_step(job, &self.device, now) {
                return self.begin_step(step, link_options, None, now);
            }
        }
        let wake_at = match hold {
            Some(end) => {
                self.scheduler.announce_hold(end, now);
                end
            }
            None if may_poll => self.scheduler.next_wake(now).min(self.polls.next_due()),
            None => self.scheduler.next_wake(now),
        };
        NextStep::Idle(wake_at.min(self.scheduler.next_expiry()))
    }

    fn begin_step(
        &mut self,
        step: Step,
        link_options: LinkOptions,
        polled: Option<&'static Setting>,
        now: Time,
    ) -> NextStep {
        let expectation = self.device.expectation();
        let mut power_before = None;
        if step.power_target(self.device.model) == Some(PowerState::On) {
            power_before = Some(self.device.power.clone());
            self.device.power.record_command(PowerTarget::On, Evidence::Nothing, now);
        }
        let newest_job = self.scheduler.newest_job();
        self.current = Some(StepInProgress {
            step: step.clone(),
            began: now,
            timeout: link_options.timeout,
            polled,
            newest_job,
            power_before,
        });
        NextStep::Perform(step, link_options, expectation)
    }

    fn end_step(&mut self) -> Option<StepInProgress> {
        let mut current = self.current.take()?;
        if let Some(power) = current.power_before.take() {
            self.device.power = power;
        }
        Some(current)
    }

    /// The step was not performed. It will be chosen again if it is still the next.
    pub fn retract_step(&mut self) {
        self.end_step();
        self.scheduler.retract_step();
    }

    /// `sent_at` is when the step's last frame went out.
    pub fn handle_response(&mut self, response: &Result<Response>, sent_at: Time, now: Time) {
        let Some(ended) = self.end_step() else { return };
        self.has_state_changed = true;
        self.device.values.allow_delay(ended.timeout);
        if let Ok(Response::Power(_)) = response {
            self.device.date_power_reading(sent_at, ended.timeout, now);
        }
        self.device.update(&ended.step, response, ended.began, sent_at, now);
        self.reschedule_polls(&ended, response, now);
        self.scheduler.handle_response(&ended.step, response, ended.newest_job, &mut self.device, now);
    }

    fn reschedule_polls(&mut self, ended: &StepInProgress, response: &Result<Response>, now: Time) {
        self.polls.set_power_state(self.device.power_state(), now);
        if let Some(setting) = ended.polled {
            self.polls.record_line_time(setting, ended.began, now);
        }
        let read = match &ended.step {
            Step::Read(setting) => Some(*setting),
            Step::ReadPower { .. } => self.device.model.setting(POWER),
            _ => ended.polled,
        };
        if let Some(setting) = read {
            let outcome = response.as_ref().map(drop).map_err(Error::kind);
            self.polls.record_read(setting, outcome, &self.device, ended.began, now);
        }
        // What a command has changed is polled at once, unless its job reads it back.
        let Step::Send(request) = &ended.step else { return };
        if request.row.is_some_and(|row| row.is_destructive() && !row.concerns_password()) {
            self.polls.make_all_due(now);
        } else if let Some((setting, _)) = set_strategy::effect(self.device.model, request.row, &request.value)
            && !self.scheduler.does_current_job_read_back()
        {
            self.polls.make_due(setting.name(), now);
        }
    }

    /// The call whose step is being performed. `None` for a poll.
    pub fn current_call(&self) -> Option<CallId> {
        self.scheduler.current_call()
    }

    /// The command that the current step is about to send, or has sent.
    pub fn current_command(&self) -> Option<&Outgoing> {
        match &self.current.as_ref()?.step {
            Step::Send(request) if !request.is_read() => Some(request),
            _ => None,
        }
    }

    /// Whether the current step is a power-on that was decided on by reading the power, unlike that of `send`.
    pub fn is_switching_on_after_reading(&self) -> bool {
        self.current_command().is_some() && self.scheduler.is_current_job_a_power_on()
    }

    /// Whether the step should be stopped at once.
    pub fn should_stop_step(&self, now: Time) -> bool {
        // One caller's long timeout must not keep a lamp burning.
        let is_long_read = self
            .current
            .as_ref()
            .is_some_and(|current| matches!(current.step, Step::Read(_)) && now > current.began + READ_PREEMPTED_AFTER);
        self.scheduler.is_step_cancelled() || (is_long_read && self.is_line_needed(now))
    }

    /// Whether the step's frame is a power frame that has been superseded, or a power-on whose reading is too old by
    /// now. Any other value does no harm if it still goes out.
    pub fn should_withhold_frame(&self, now: Time) -> bool {
        self.scheduler.should_withhold_frame(now)
    }

    /// Whether an unanswered read should give way rather than be tried again. A call's read gives way to the power, and a
    /// poll to any call and to the poll of the power.
    pub fn is_line_needed(&self, now: Time) -> bool {
        let next_job = self.scheduler.next_job(&self.device, now);
        match self.current_call() {
            Some(_) => next_job.is_some_and(|(_, priority)| priority != Priority::Normal),
            None => next_job.is_some() || self.polls.is_power_due(now),
        }
    }
}

fn poll_step(setting: &'static Setting) -> Step {
    match setting.name() {
        // A model that cannot report its power is reachable if its port is.
        _ if !setting.is_readable() => Step::Connect,
        POWER => Step::ReadPower { is_decisive: false },
        _ => Step::Read(setting),
    }
}

/// The device state, for those who publish it or pass it to another process.
impl Engine {
    pub fn state(&self) -> State {
        State::of(&self.device, self.scheduler.pending_values(), self.polls.awaited())
    }

    /// Whether the state may have changed since this was last asked.
    pub fn take_state_changed(&mut self) -> bool {
        core::mem::take(&mut self.has_state_changed)
    }

    /// How long a turn on the port has to last, for a watch to see anything while others want the port too.
    pub fn min_turn(&self, now: Time) -> Duration {
        if !self.polls().is_empty() && self.device.is_power_in_doubt {
            MIN_TURN_FOR_SILENCE
        } else if self.polls.is_any_overdue(now) {
            MIN_TURN_FOR_POLLS
        } else {
            MIN_TURN
        }
    }

    /// The end of the hold, while it lasts.
    pub fn active_hold(&self, now: Time) -> Option<Time> {
        self.device.power.active_hold(now)
    }

    /// During the step of a command, it assumes that the command is sent now.
    pub fn snapshot(&self, now: Time) -> DeviceSnapshot {
        match self.current_command() {
            Some(request) => self.device.snapshot_after(request, now),
            None => self.device.snapshot(),
        }
    }

    /// Adds what another process knows.
    pub fn merge(&mut self, other: &DeviceSnapshot, now: Time) {
        let before = self.device.power.snapshot();
        self.device.merge(other, now);
        if let Some(power) = self.current.as_mut().and_then(|current| current.power_before.as_mut()) {
            power.merge(&other.power, now);
        }
        if self.device.power.snapshot().change != before.change || self.active_hold(now) > before.hold_until {
            self.has_state_changed = true;
            self.scheduler.restart_power_jobs(self.scheduler.current_job(), &self.device);
            self.scheduler.review(&self.device, now);
        }
    }

    /// The port has been opened, for the first time or again.
    pub fn handle_new_connection(&mut self) {
        self.device.forget_busy_port();
        self.scheduler.expire_power_decisions();
    }

    pub fn value(&self, setting: &'static Setting) -> Option<&Value> {
        self.device.values.get(setting)
    }

    /// Takes on the value that another process gave a setting.
    pub fn restore_value(&mut self, setting: &'static Setting, value: Value) {
        self.device.values.insert(setting, value);
    }
}
