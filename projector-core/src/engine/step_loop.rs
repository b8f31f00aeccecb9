//! The engine itself: after each exchange it chooses again, among the calls and the polls.

use super::call::{Action, CAN_BE_SHARED, Call, CallEvent, CallId, CallOutput};
use super::device::{DeviceState, Evidence, PowerSnapshot, PowerTracker};
use super::poll_schedule::{PollSchedule, PollSet, Polling};
use super::published_state::{OfModel, State};
use super::scheduler::{Priority, Scheduler};
use crate::engine::power_sequence::PowerTarget;
use crate::exchange::{Expectation, LinkOptions, Response, Step};
use crate::set_strategy;
use crate::time::Time;
use crate::timing::READ_PREEMPTED_AFTER;
use crate::{Error, Model, PowerState, Result, Setting, Value};
use alloc::vec::Vec;
use projector_table::vocabulary::POWER;
use projector_table::{Parts, Role};

/// What the driver does next.
pub(crate) enum NextStep {
    /// Perform this, and then call [`Engine::handle_response`] or [`Engine::retract`].
    Perform(Step, LinkOptions, Expectation),
    /// Nothing, until then or until a call comes.
    Idle(Time),
}

/// The step that the driver is performing.
struct Current {
    step: Step,
    began: Time,
    /// The setting, if it is a poll.
    polled: Option<&'static Setting>,
    newest_job: u64,
    /// For a power-on, which is noted before it is sent: the picture in case it turns out not to have run.
    power_before: Option<PowerTracker>,
}

pub(crate) struct Engine {
    device: DeviceState,
    scheduler: Scheduler,
    polls: PollSchedule,
    /// For the polls.
    link_options: LinkOptions,
    current: Option<Current>,
}

/// Calls going in, and news coming out.
impl Engine {
    pub fn new(model: &'static Model, link_options: LinkOptions) -> Self {
        let (mut scheduler, polls) =
            (Scheduler::default(), PollSchedule::new(model, Polling::Nothing.into(), Time::ZERO));
        scheduler.is_private = true;
        Self { device: DeviceState::new(model), scheduler, polls, link_options, current: None }
    }

    pub fn demand(&self) -> &PollSet {
        self.polls.wanted()
    }

    pub fn poll(&mut self, demand: PollSet, now: Time) {
        self.polls = PollSchedule::new(self.device.model, demand, now);
    }

    /// From now on it serves many, and its polls keep its picture fresh.
    pub fn open_to_all(&mut self) {
        self.scheduler.is_private = false;
    }

    pub fn submit(&mut self, id: CallId, call: &Call, now: Time) {
        if let Some(known) = self.answer_from_polls(&call.action) {
            return self.scheduler.events.push((id, CallEvent::Done(known)));
        }
        if self.scheduler.is_private {
            self.device.power.forget_expired_change(now);
        }
        self.scheduler.add(id, call, &self.device, now);
    }

    fn answer_from_polls(&self, action: &Action) -> Option<Result<CallOutput>> {
        let Action::Recall(name) = action else { return None };
        let setting = self.device.model.setting(name).filter(|setting| CAN_BE_SHARED && self.polls.covers(setting))?;
        let state = self.state();
        let value = state.get(setting.name()).filter(|_| !state.is_awaited(setting.name()));
        Some(
            state
                .trouble
                .clone()
                .map_or_else(|| Ok(value.cloned().map_or(CallOutput::Nothing, CallOutput::Value)), Err),
        )
    }

    /// Nothing more is sent for the call. Its news says whether something was.
    pub fn cancel(&mut self, id: CallId, why: &Error) {
        self.scheduler.cancel(id, |_| why.clone());
    }

    /// Ends the calls whose time is up. A driver calls this during a step too.
    pub fn expire(&mut self, now: Time) {
        self.scheduler.expire(now);
    }

    pub fn next_expiry(&self) -> Time {
        self.scheduler.next_expiry()
    }

    pub fn take_events(&mut self) -> Vec<(CallId, CallEvent)> {
        core::mem::take(&mut self.scheduler.events)
    }

    /// Whether the calls that are left can stand still for a while.
    pub fn is_at_rest(&self) -> bool {
        self.scheduler.is_at_rest()
    }

    /// Keeps polls, and the calls before this one, off the line. Nothing lets them go on.
    pub fn reserve_from(&mut self, first: Option<CallId>) {
        self.scheduler.first_allowed = first.unwrap_or_default();
    }

    /// Gives up the unit to a service, with the calls that can begin again there. The others fail.
    pub fn hand_over(&mut self, why: &Error, now: Time) -> Vec<CallId> {
        self.device = DeviceState::new(self.device.model);
        self.poll(self.demand().clone(), now);
        self.scheduler.hand_over(why)
    }
}

/// Steps going out, and what was heard coming in.
impl Engine {
    pub fn next_step(&mut self, now: Time) -> NextStep {
        self.scheduler.expire(now);
        let hold_until = self.device.power.active_hold(now).unwrap_or(now);
        let may_poll = CAN_BE_SHARED && self.scheduler.first_allowed == 0 && now >= hold_until;
        loop {
            let front = self.scheduler.front(&self.device, now);
            let is_urgent = front.is_some_and(|(_, priority)| priority < Priority::Usual);
            if may_poll
                && !is_urgent
                && let Some(setting) = self.polls.due(front.is_some(), now)
            {
                return self.begin(poll_step(setting), self.link_options, Some(setting), now);
            }
            let Some((at, _)) = front else { break };
            if let Some((step, link_options)) = self.scheduler.begin_step(at, &self.device, now) {
                return self.begin(step, link_options, None, now);
            }
        }
        let next_step = if now < hold_until {
            self.scheduler.announce_hold(hold_until, now);
            hold_until
        } else {
            self.scheduler.next_wake(now).min(if may_poll { self.polls.next_due() } else { Time::NEVER })
        };
        NextStep::Idle(next_step.min(self.scheduler.next_expiry()))
    }

    fn begin(
        &mut self,
        step: Step,
        link_options: LinkOptions,
        polled: Option<&'static Setting>,
        now: Time,
    ) -> NextStep {
        let expectation = self.device.expectation();
        let powers_on =
            matches!(&step, Step::Send(request) if request.power_target(self.device.model) == Some(PowerState::On));
        let power_before = powers_on.then(|| self.device.power.clone());
        if powers_on {
            self.device.power.record_command(PowerTarget::On, Evidence::Nothing, now);
        }
        self.current =
            Some(Current { step: step.clone(), began: now, polled, newest_job: self.scheduler.newest(), power_before });
        NextStep::Perform(step, link_options, expectation)
    }

    fn end_step(&mut self) -> Option<Current> {
        let mut current = self.current.take()?;
        current.power_before.take().into_iter().for_each(|lamp| self.device.power = lamp);
        Some(current)
    }

    /// The step was not performed, and will be chosen again if it is still the next.
    pub fn retract(&mut self) {
        self.end_step();
        self.scheduler.retract();
    }

    /// `sent_at` is when the step's last frame went out.
    pub fn handle_response(&mut self, response: &Result<Response>, sent_at: Time, now: Time) {
        let Some(Current { step, began, polled, newest_job, .. }) = self.end_step() else { return };
        self.device.update(&step, response, sent_at, now);
        if CAN_BE_SHARED {
            self.reschedule_polls(&step, response, polled, began, now);
        }
        self.scheduler.handle_response(&step, response, newest_job, &mut self.device, now);
    }

    fn reschedule_polls(
        &mut self,
        step: &Step,
        response: &Result<Response>,
        polled: Option<&'static Setting>,
        began: Time,
        now: Time,
    ) {
        self.polls.set_power_state(self.device.power_state(), now);
        polled.into_iter().for_each(|setting| self.polls.record_line_time(setting, began, now));
        let read = match step {
            Step::Read(setting) => Some(*setting),
            Step::ReadPower { .. } => self.device.model.setting(POWER),
            _ => polled,
        };
        if let Some(setting) = read {
            self.polls.record_read(setting, response.as_ref().map(drop).map_err(Error::kind), &self.device, began, now);
        }
        if let Step::Send(request) = step {
            let resets =
                request.row.is_some_and(|row| row.parts().role == Role::Does(projector_table::Action::FactoryReset));
            let changed = set_strategy::effect(self.device.model, request.row, &request.value);
            let unknown = changed.filter(|(setting, target)| target.is_none() || setting.name() == POWER);
            if resets {
                self.polls.make_all_due(now);
            } else if let Some((setting, _)) = unknown {
                self.polls.make_due(setting.name(), now);
            }
        }
    }

    /// The call whose step is being performed. Nothing for a poll.
    pub fn current_call(&self) -> Option<CallId> {
        self.scheduler.call_on_the_wire()
    }

    /// Whether the step should be stopped at once.
    pub fn is_step_unwanted(&self, now: Time) -> bool {
        // One caller's long timeout must not keep a lamp burning.
        let is_long_read =
            |current: &Current| matches!(current.step, Step::Read(_)) && now > current.began + READ_PREEMPTED_AFTER;
        self.scheduler.is_step_unwanted()
            || (self.current.as_ref().is_some_and(is_long_read) && self.is_line_needed(now))
    }

    /// A value that has been replaced does no harm if it still goes out, but a power frame costs minutes.
    pub fn is_power_frame_superseded(&self) -> bool {
        self.scheduler.is_power_frame_superseded()
    }

    /// Whether a read should not be tried again now. A call gives way to power-off, and a poll to any call and to the
    /// poll of the power.
    pub fn is_line_needed(&self, now: Time) -> bool {
        let front = self.scheduler.front(&self.device, now);
        match self.current_call() {
            Some(_) => front.is_some_and(|(_, priority)| priority < Priority::Usual),
            None => front.is_some() || self.polls.is_power_due(now),
        }
    }
}

/// A model that cannot report its power is reachable if its port is.
fn poll_step(setting: &'static Setting) -> Step {
    match setting.name() {
        _ if !setting.is_readable() => Step::Connect,
        POWER => Step::ReadPower { is_decisive: false },
        _ => Step::Read(setting),
    }
}

/// The picture, for those who show it or keep it.
impl Engine {
    pub fn state(&self) -> State {
        let (device, pending) = (&self.device, self.scheduler.pending());
        let wanted = pending.iter().find(|(name, _)| *name == POWER).and_then(|(_, value)| PowerState::of(value));
        // A change that has been asked for shows at once.
        let is_ready_to_start =
            device.power.value().is_none() || device.power.state().is_some_and(PowerState::accepts_power_on);
        let power = match wanted {
            _ if device.trouble().is_some() => None,
            Some(PowerState::On) if is_ready_to_start => Some(PowerState::WarmingUp.into()),
            Some(PowerState::Standby) if device.power.is_on() => Some(PowerState::Cooling.into()),
            _ => device.power.value(),
        };
        let value = |setting: &'static Setting| {
            if setting.name() == POWER { power.clone() } else { device.values.get(setting).cloned() }
        };
        let values =
            device.model.settings().iter().filter_map(|setting| Some((setting.name(), value(setting)?))).collect();
        let (reachable, trouble) = (device.is_reachable(), device.trouble().cloned());
        State { model: OfModel(Some(device.model)), reachable, trouble, values, pending, awaited: self.polls.awaited() }
    }

    pub fn power_snapshot(&self) -> PowerSnapshot {
        self.device.power.snapshot()
    }

    /// Takes in what another run knows of the power.
    pub fn adopt(&mut self, note: &PowerSnapshot, now: Time) {
        let before = self.power_snapshot();
        self.device.power.merge(note, now);
        if self.power_snapshot() != before {
            let sender = self.scheduler.job_on_the_wire();
            self.scheduler.start_switches_over(sender, &self.device);
            self.scheduler.reconsider(&self.device, now);
        }
    }

    /// Whether the lamp is lit. Nothing unless that is certain.
    pub fn is_on(&self) -> Option<bool> {
        self.device.power.is_sure().then(|| self.device.power.is_on())
    }

    pub fn value(&self, setting: &'static Setting) -> Option<&Value> {
        self.device.values.get(setting)
    }

    /// Takes in the value that an earlier run gave a setting which cannot be read.
    pub fn recall(&mut self, setting: &'static Setting, value: Value) {
        self.device.values.insert(setting, value);
    }
}
