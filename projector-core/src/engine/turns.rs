//! The engine itself: after each exchange it chooses again, among the calls and the polls.

use super::call::{Action, CAN_BE_SHARED, Call, CallId, News, Response};
use super::picture::{Lamp, Note, Picture, Proof, Timers};
use super::polls::{Demand, Polling, Polls};
use super::queue::{Queue, Urgency};
use super::state::{OfModel, State};
use crate::engine::power_sequence::Goal;
use crate::exchange::{Expectation, Heard, Step, Terms};
use crate::set_strategy;
use crate::time::Time;
use crate::{Error, Model, Result, Setting, Value};
use alloc::vec::Vec;
use core::time::Duration;
use projector_table::vocabulary::{COOLING, ON, POWER, POWER_SAVING, STANDBY, WARMING_UP};
use projector_table::{Parts, Role};

const LONG_READ: Duration = Duration::from_secs(3);

/// What the driver does next.
pub(crate) enum Turn {
    /// Perform this, and then call [`Engine::hear`] or [`Engine::retract`].
    Step(Step, Terms, Expectation),
    /// Nothing, until then or until a call comes.
    Rest(Time),
}

/// The step that the driver is performing.
struct Current {
    step: Step,
    began: Time,
    /// The setting, if it is a poll.
    polled: Option<&'static Setting>,
    newest_job: u64,
    /// For a power-on, which is noted before it is sent: the picture in case it turns out not to have run.
    lamp_before: Option<Lamp>,
}

pub(crate) struct Engine {
    picture: Picture,
    queue: Queue,
    polls: Polls,
    /// For the polls.
    terms: Terms,
    current: Option<Current>,
}

/// Calls going in, and news coming out.
impl Engine {
    pub fn new(model: &'static Model, terms: Terms) -> Self {
        let (mut queue, polls) = (Queue::default(), Polls::new(model, Polling::Nothing.into(), Time::ZERO));
        queue.is_private = true;
        Self { picture: Picture::new(model), queue, polls, terms, current: None }
    }

    pub fn demand(&self) -> &Demand {
        &self.polls.demand
    }

    pub fn poll(&mut self, demand: Demand, now: Time) {
        self.polls = Polls::new(self.picture.model, demand, now);
    }

    /// From now on it serves many, and its polls keep its picture fresh.
    pub fn open_to_all(&mut self) {
        self.queue.is_private = false;
    }

    pub fn submit(&mut self, id: CallId, call: &Call, now: Time) {
        if let Some(known) = self.answer_from_polls(&call.action) {
            return self.queue.news.push((id, News::Done(known)));
        }
        if self.queue.is_private {
            self.picture.lamp.forget_old_change(now);
        }
        self.queue.add(id, call, &self.picture, now);
    }

    fn answer_from_polls(&self, action: &Action) -> Option<Result<Response>> {
        let Action::Recall(name) = action else { return None };
        let setting = self.picture.model.setting(name).filter(|setting| CAN_BE_SHARED && self.polls.covers(setting))?;
        let state = self.state();
        let value = state.get(setting.name()).filter(|_| !state.is_awaited(setting.name()));
        Some(state.trouble.clone().map_or_else(|| Ok(value.cloned().map_or(Response::Nothing, Response::Value)), Err))
    }

    /// Nothing more is sent for the call. Its news says whether something was.
    pub fn cancel(&mut self, id: CallId, why: &Error) {
        self.queue.cancel(id, |_| why.clone());
    }

    /// Ends the calls whose time is up. A driver calls this during a step too.
    pub fn expire(&mut self, now: Time) {
        self.queue.expire(now);
    }

    pub fn next_expiry(&self) -> Time {
        self.queue.next_expiry()
    }

    pub fn take_news(&mut self) -> Vec<(CallId, News)> {
        core::mem::take(&mut self.queue.news)
    }

    /// Whether the calls that are left can stand still for a while.
    pub fn is_at_rest(&self) -> bool {
        self.queue.is_at_rest()
    }

    /// Keeps polls, and the calls before this one, off the line. Nothing lets them go on.
    pub fn reserve_from(&mut self, first: Option<CallId>) {
        self.queue.first_allowed = first.unwrap_or_default();
    }

    /// Gives up the unit to a service, with the calls that can begin again there. The others fail.
    pub fn hand_over(&mut self, why: &Error, now: Time) -> Vec<CallId> {
        self.picture = Picture::new(self.picture.model);
        self.poll(self.demand().clone(), now);
        self.queue.hand_over(why)
    }
}

/// Steps going out, and what was heard coming in.
impl Engine {
    pub fn next_turn(&mut self, now: Time) -> Turn {
        self.queue.expire(now);
        let hold_until = self.picture.lamp.hold_until();
        let may_poll = CAN_BE_SHARED && self.queue.first_allowed == 0 && now >= hold_until;
        loop {
            let front = self.queue.front(&self.picture, now);
            let is_urgent = front.is_some_and(|(_, urgency)| urgency < Urgency::Usual);
            if may_poll
                && !is_urgent
                && let Some(setting) = self.polls.due(front.is_some(), now)
            {
                return self.begin(poll_step(setting), self.terms, Some(setting), now);
            }
            let Some((at, _)) = front else { break };
            if let Some((step, terms)) = self.queue.begin_step(at, &self.picture, now) {
                return self.begin(step, terms, None, now);
            }
        }
        let next_step = if now < hold_until {
            self.queue.tell_of_hold(hold_until, now);
            hold_until
        } else {
            self.queue.next_wake(now).min(if may_poll { self.polls.next_due() } else { Time::NEVER })
        };
        Turn::Rest(next_step.min(self.queue.next_expiry()))
    }

    fn begin(&mut self, step: Step, terms: Terms, polled: Option<&'static Setting>, now: Time) -> Turn {
        let expectation = self.picture.expectation();
        let powers_on = matches!(&step, Step::Send(request) if request.power_target(self.picture.model) == Some(ON));
        let lamp_before = powers_on.then(|| self.picture.lamp.clone());
        if powers_on {
            self.picture.lamp.sent(Goal::On, Proof::Nothing, now);
        }
        self.current =
            Some(Current { step: step.clone(), began: now, polled, newest_job: self.queue.newest(), lamp_before });
        Turn::Step(step, terms, expectation)
    }

    fn end_step(&mut self) -> Option<Current> {
        let mut current = self.current.take()?;
        current.lamp_before.take().into_iter().for_each(|lamp| self.picture.lamp = lamp);
        Some(current)
    }

    /// The step was not performed, and will be chosen again if it is still the next.
    pub fn retract(&mut self) {
        self.end_step();
        self.queue.retract();
    }

    /// `sent_at` is when the step's last frame went out.
    pub fn hear(&mut self, heard: &Result<Heard>, sent_at: Time, now: Time) {
        let Some(Current { step, began, polled, newest_job, .. }) = self.end_step() else { return };
        self.picture.take_in(&step, heard, sent_at, now);
        if CAN_BE_SHARED {
            self.reschedule_polls(&step, heard, polled, began, now);
        }
        self.queue.hear(&step, heard, newest_job, &mut self.picture, now);
    }

    fn reschedule_polls(
        &mut self,
        step: &Step,
        heard: &Result<Heard>,
        polled: Option<&'static Setting>,
        began: Time,
        now: Time,
    ) {
        self.polls.follow(&self.picture, now);
        polled.into_iter().for_each(|setting| self.polls.charge(setting, began, now));
        let read = match step {
            Step::Read(setting) => Some(*setting),
            Step::ReadPower { .. } => self.picture.model.setting(POWER),
            _ => polled,
        };
        if let Some(setting) = read {
            self.polls.was_read(setting, heard.as_ref().map(drop).map_err(Error::kind), &self.picture, began, now);
        }
        if let Step::Send(request) = step {
            let resets =
                request.row.is_some_and(|row| row.parts().role == Role::Does(projector_table::Action::FactoryReset));
            let changed = set_strategy::effect(self.picture.model, request.row, &request.value);
            let unknown = changed.filter(|(setting, target)| target.is_none() || setting.name() == POWER);
            self.polls.hurry(
                |setting| resets || unknown.as_ref().is_some_and(|(changed, _)| changed.name() == setting.name()),
                now,
            );
        }
    }

    /// The call whose step is being performed. Nothing for a poll.
    pub fn current_call(&self) -> Option<CallId> {
        self.queue.call_on_the_wire()
    }

    /// Whether the step should be stopped at once.
    pub fn is_step_unwanted(&self, now: Time) -> bool {
        // One caller's long timeout must not keep a lamp burning.
        let is_long_read = |current: &Current| matches!(current.step, Step::Read(_)) && now > current.began + LONG_READ;
        self.queue.is_step_unwanted() || (self.current.as_ref().is_some_and(is_long_read) && self.is_line_needed(now))
    }

    /// A value that has been replaced does no harm if it still goes out, but a power frame costs minutes.
    pub fn is_power_frame_overruled(&self) -> bool {
        self.queue.is_power_frame_overruled()
    }

    /// Whether a read should not be tried again now. A call gives way to power-off, and a poll to any call and to the
    /// poll of the power.
    pub fn is_line_needed(&self, now: Time) -> bool {
        let front = self.queue.front(&self.picture, now);
        match self.current_call() {
            Some(_) => front.is_some_and(|(_, urgency)| urgency < Urgency::Usual),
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
        let (picture, pending) = (&self.picture, self.queue.pending());
        let wanted = pending.iter().find(|(name, _)| *name == POWER).and_then(|(_, state)| state.name());
        // A change that has been asked for shows at once.
        let power = match (picture.lamp.state(), wanted) {
            _ if picture.trouble().is_some() => None,
            (None | Some(Value::Choice(STANDBY | POWER_SAVING)), Some(ON)) => Some(Value::Choice(WARMING_UP)),
            (Some(Value::Choice(ON)), Some(STANDBY)) => Some(Value::Choice(COOLING)),
            (state, _) => state,
        };
        let value = |setting: &'static Setting| {
            if setting.name() == POWER { power.clone() } else { picture.values.get(setting).cloned() }
        };
        let values =
            picture.model.settings().iter().filter_map(|setting| Some((setting.name(), value(setting)?))).collect();
        let (reachable, trouble) = (picture.contact().map(Result::is_ok), picture.trouble().cloned());
        State {
            model: OfModel(Some(picture.model)),
            reachable,
            trouble,
            values,
            pending,
            awaited: self.polls.awaited(),
        }
    }

    pub fn timers(&self) -> Timers {
        self.picture.lamp.timers()
    }

    pub fn note(&self, now: Time) -> Note {
        self.picture.lamp.note(now)
    }

    /// Takes in what another run knows of the power.
    pub fn adopt(&mut self, note: &Note, now: Time) {
        let before = self.timers();
        self.picture.lamp.adopt(note, now);
        if self.timers() != before {
            let sender = self.queue.job_on_the_wire();
            self.queue.start_switches_over(sender, &self.picture);
            self.queue.reconsider(&self.picture, now);
        }
    }

    /// Whether the lamp is lit. Nothing unless that is certain.
    pub fn is_lit(&self) -> Option<bool> {
        self.picture.lamp.is_sure().then(|| self.picture.lamp.is_on())
    }

    pub fn value(&self, setting: &'static Setting) -> Option<&Value> {
        self.picture.values.get(setting)
    }

    /// Takes in the value that an earlier run gave a setting which cannot be read.
    pub fn recall(&mut self, setting: &'static Setting, value: Value) {
        self.picture.values.learn(setting, value);
    }
}
