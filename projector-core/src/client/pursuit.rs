//! Reaching a state: the power, and the settings that have to wait for it.
//!
//! It goes one step at a time, so that an owner can serve others in between, and it takes in further plans on its way.

use super::switching::{Deadline, POLL, Pace, Switching, Wait, switch_blindly};
use super::task::{Progress, Requester, Task};
use super::unit::Unit;
use crate::exchange::{Certainty, Event};
use crate::goal::power::{Goal, Patience};
use crate::goal::{Checked, Entry, Outcome};
use crate::{Error, ErrorKind, Result, Value};
use projector_table::vocabulary::{COOLING, ON, POWER, STANDBY, WARMING_UP};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

const VERIFY_EVERY: Duration = Duration::from_millis(100);
/// How long a unit may refuse commands after its input or its preset has changed.
const RESYNC_TIME: Duration = Duration::from_secs(3);

/// Whether the unit can take settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Readiness {
    Unknown,
    Awake,
    Dark,
}

pub(crate) struct Pursuit {
    /// In the order in which they are gone about.
    tasks: Vec<Task>,
    /// For the task that concerns the power.
    switching: Option<Switching>,
    readiness: Readiness,
    /// Until somebody has been told to wait, trouble is a failure and not something to ride out.
    patience: Patience,
    resynced_at: Option<Instant>,
    /// The link was new when the pursuit began, and only the power has been read over it.
    may_hear_old_reply: bool,
    failures: Vec<Entry>,
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::Refused, message)
}

impl Pursuit {
    pub fn new() -> Self {
        Self {
            tasks: Vec::new(),
            switching: None,
            readiness: Readiness::Unknown,
            patience: Patience::Wary,
            resynced_at: None,
            may_hear_old_reply: false,
            failures: Vec::new(),
        }
    }

    /// Takes in a plan. It replaces what was wanted for the same settings, and a power-off all that came before it.
    pub fn add(&mut self, plan: Checked, requester: &Arc<Requester>, unit: &Unit) {
        if self.tasks.is_empty() {
            let failures = std::mem::take(&mut self.failures);
            *self = Self { failures, resynced_at: self.resynced_at, ..Self::new() };
            self.may_hear_old_reply = unit.line().port().is_new() && plan.wishes.len() == 1;
        }
        plan.skipped.into_iter().for_each(|entry| requester.record(entry));
        if let Some(power) = plan.wishes.iter().find(|wish| wish.is_power()) {
            self.yield_to(power.target.as_str().unwrap_or_default());
        }
        for wish in plan.wishes {
            let mut task = Task::new(wish, Deadline::after(plan.deadline, unit.now()), unit.now());
            (task.awaits_power, task.requesters) = (plan.awaits_power, vec![requester.clone()]);
            self.add_task(task);
        }
        self.tasks.sort_by_key(|task| task.wish.rank());
    }

    fn add_task(&mut self, task: Task) {
        let same_setting =
            self.tasks.iter().position(|earlier| earlier.wish.setting.name() == task.wish.setting.name());
        match same_setting {
            Some(at) if self.tasks[at].wish.target == task.wish.target => {
                let earlier = &mut self.tasks[at];
                earlier.requesters.extend(task.requesters);
                earlier.awaits_power |= task.awaits_power;
                earlier.deadline = task.deadline;
            }
            Some(at) => {
                self.finish(at, Outcome::Skipped("a later request replaced it".into()));
                self.tasks.push(task);
            }
            None => self.tasks.push(task),
        }
    }

    /// Drops what a later wish for this power state overrules.
    pub fn yield_to(&mut self, state: &str) {
        let is_overruled = |task: &Task| {
            if task.wish.is_power() { task.wish.target.as_str() != Some(state) } else { state == STANDBY }
        };
        self.finish_where(is_overruled, |_| Outcome::Skipped(format!("the power was set to {state} after it")));
    }

    /// Uses what an owner knows from its polls, to spare the reads before a change.
    pub fn rely_on_polls(&mut self, unit: &mut Unit) {
        let is_on =
            unit.model().setting(POWER).and_then(|power| unit.knowledge().value(power)) == Some(&Value::Choice(ON));
        if is_on && self.readiness == Readiness::Unknown {
            self.readiness = Readiness::Awake;
            self.tasks.iter_mut().for_each(|task| task.rely_on(unit.knowledge().value(task.wish.setting)));
        }
    }

    /// From now on, trouble is ridden out until the deadline.
    pub fn persist(&mut self) {
        self.patience = Patience::Persistent;
        self.switching.iter_mut().for_each(Switching::persist);
    }

    /// What this requester asked for goes on, whether or not it still listens.
    pub fn keep(&mut self, requester: &Arc<Requester>) {
        self.persist();
        for task in &mut self.tasks {
            task.is_kept |= task.requesters.extract_if(.., |other| Arc::ptr_eq(other, requester)).count() > 0;
        }
    }

    pub fn is_idle(&self) -> bool {
        self.tasks.is_empty()
    }

    pub fn serves(&self, requester: &Arc<Requester>) -> bool {
        self.tasks.iter().flat_map(|task| &task.requesters).any(|other| Arc::ptr_eq(other, requester))
    }

    /// The settings and values that go on without their requesters.
    pub fn kept(&self) -> impl Iterator<Item = (&'static str, Value)> + '_ {
        self.tasks.iter().filter(|task| task.is_kept).map(|task| (task.wish.setting.name(), task.wish.target.clone()))
    }

    /// Those who could stop the next step by withdrawing. Nobody can if it goes on without them.
    pub fn next_requesters(&self, now: Instant) -> Vec<Arc<Requester>> {
        let next = self.next_task(now).map(|at| &self.tasks[at]);
        next.filter(|task| !task.is_kept).map(|task| task.requesters.clone()).unwrap_or_default()
    }

    pub fn take_failures(&mut self) -> Vec<Entry> {
        std::mem::take(&mut self.failures)
    }

    /// Ends every task with this error.
    pub fn abandon(&mut self, error: &Error) {
        self.finish_where(|_| true, |task| task.cut_short(error.clone()));
    }

    pub fn drop_withdrawn(&mut self) {
        self.finish_where(|task| !task.is_wanted(), |task| task.cut_short(Error::interrupted()));
    }

    /// Takes one step, and says when the next is due. An error is the caller's interrupt, and the tasks stay.
    pub fn step(&mut self, unit: &mut Unit) -> Result<Pace> {
        let now = unit.now();
        let Some(at) = self.next_task(now) else { return Ok(Pace::Now) };
        let pace = if self.tasks[at].wish.is_power() {
            self.step_power(at, unit)?
        } else if self.tasks[at].not_before > now {
            Pace::Soon(self.tasks[at].not_before)
        } else if self.readiness == Readiness::Awake {
            self.step_setting(at, unit)?
        } else {
            self.look(unit)?
        };
        if let Pace::Later(_) = pace {
            self.expire(unit.now());
        }
        Ok(pace)
    }

    /// A task that waits lets later ones pass, unless they may depend on it. Power-off waits for all that can be done.
    fn next_task(&self, now: Instant) -> Option<usize> {
        let is_off = |task: &Task| task.wish.is_power() && task.wish.target != Value::Choice(ON);
        if self.readiness == Readiness::Dark && self.tasks.last().is_some_and(is_off) {
            return Some(self.tasks.len() - 1);
        }
        let first = self.tasks.first()?;
        if first.wish.leads() || first.wish.is_power() {
            return Some(0);
        }
        let settings = self.tasks.iter().enumerate().filter(|(_, task)| !is_off(task));
        settings.min_by_key(|(_, task)| task.not_before.max(now)).map(|(at, _)| at)
    }

    fn expire(&mut self, now: Instant) {
        let out_of_time = |task: &Task| {
            let (name, seconds) = (task.wish.setting.name(), task.deadline.allowed.as_secs_f32());
            let message = format!("the projector could not take {name} within {seconds} s: it was not on and ready");
            task.cut_short(Error::new(ErrorKind::Deadline, message))
        };
        self.finish_where(|task| !task.wish.is_power() && now >= task.deadline.at, out_of_time);
    }

    fn step_power(&mut self, at: usize, unit: &mut Unit) -> Result<Pace> {
        let goal = Goal::of(self.tasks[at].wish.target.as_str().unwrap_or_default());
        let outcome = if unit.can_read_power() {
            match self.advance_switching(at, goal, unit) {
                ControlFlow::Continue(pace) => return Ok(pace),
                ControlFlow::Break(outcome) => outcome,
            }
        } else {
            switch_blindly(unit, goal, Wait::No).map(|()| Outcome::Sent)
        };
        self.readiness = if goal == Goal::On { Readiness::Awake } else { Readiness::Dark };
        match outcome {
            Ok(outcome) => self.finish(at, outcome),
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                self.readiness = Readiness::Unknown;
                self.finish(at, Outcome::Failed(error.clone()));
                return Err(error);
            }
            Err(error) => {
                let cause = Error::new(error.kind(), format!("the power did not come on: {}", error.message()));
                self.finish(at, Outcome::Failed(error));
                self.finish_where(|_| goal == Goal::On, |task| task.cut_short(cause.clone()));
            }
        }
        Ok(Pace::Now)
    }

    fn advance_switching(&mut self, at: usize, goal: Goal, unit: &mut Unit) -> ControlFlow<Result<Outcome>, Pace> {
        let task = &mut self.tasks[at];
        // A unit that has only just come on may refuse power-off too.
        let patience = if unit.may_be_settling() && goal == Goal::Off { Patience::Persistent } else { self.patience };
        let switching = match &mut self.switching {
            Some(switching) => switching,
            None => match Switching::until(unit, goal, patience, task.deadline) {
                Ok(switching) => self.switching.insert(switching),
                Err(error) => return ControlFlow::Break(Err(error)),
            },
        };
        let result = match switching.step(unit) {
            ControlFlow::Continue(pace) => return ControlFlow::Continue(pace),
            ControlFlow::Break(result) => result,
        };
        if result.is_ok() && std::mem::take(&mut self.may_hear_old_reply) {
            match switching.reply_was_old(unit) {
                Ok(true) => return ControlFlow::Continue(Pace::Now),
                Ok(false) => {}
                Err(error) => return ControlFlow::Break(Err(error)),
            }
        }
        task.was = switching.was().cloned();
        let is_same = !switching.has_sent() && task.was.as_ref().is_none_or(|was| *was == task.wish.target);
        ControlFlow::Break(result.map(|()| if is_same { Outcome::Same } else { Outcome::Changed }))
    }

    /// Finds out whether the unit can take settings.
    fn look(&mut self, unit: &mut Unit) -> Result<Pace> {
        let later = |unit: &Unit| Ok(Pace::Later(unit.now() + POLL));
        if !unit.line().hold_left().is_zero() {
            return later(unit);
        }
        let reading = match unit.read_power() {
            Ok(reading) => reading,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Err(error) if error.is_declined() || error.kind() == ErrorKind::Unsupported => return self.wake(),
            Err(_) if self.patience == Patience::Persistent && unit.line().port().can_reopen() => return later(unit),
            Err(error) => {
                self.abandon(&error);
                return Ok(Pace::Now);
            }
        };
        unit.tell(Event::Power(reading.state.clone()));
        let is_silent = matches!(reading.certainty, Certainty::BriefSilence | Certainty::LongSilence);
        match reading.state {
            Value::Choice(WARMING_UP) => self.readiness = Readiness::Unknown,
            _ if is_silent && unit.line().timers().started_ago(unit.now()).is_some() => {}
            Value::Choice(state @ (STANDBY | COOLING)) => self.give_up_in_the_dark(state),
            _ => return self.wake(),
        }
        let only_power_is_left = self.tasks.iter().all(|task| task.wish.is_power());
        if only_power_is_left { Ok(Pace::Now) } else { later(unit) }
    }

    fn wake(&mut self) -> Result<Pace> {
        self.readiness = Readiness::Awake;
        Ok(Pace::Now)
    }

    /// Nothing is switching the unit on. Only what was promised, or asked to wait for that, stays.
    fn give_up_in_the_dark(&mut self, state: &str) {
        self.readiness = Readiness::Dark;
        let is_meant_to_be_off = self.tasks.iter().any(|task| task.wish.is_power());
        let outcome = |task: &Task| {
            if is_meant_to_be_off {
                return Outcome::Skipped("the projector is off".into());
            }
            let name = task.wish.setting.name();
            task.cut_short(refusal(format!("the power is {state}, so {name} cannot be set; ask for power=on too")))
        };
        self.finish_where(|task| !task.wish.is_power() && !task.is_kept && !task.awaits_power, outcome);
    }

    fn step_setting(&mut self, at: usize, unit: &mut Unit) -> Result<Pace> {
        let task = &mut self.tasks[at];
        match task.step(unit)? {
            Progress::Continue => {}
            Progress::NotYet => task.not_before = unit.now() + VERIFY_EVERY,
            Progress::Trouble => self.readiness = Readiness::Unknown,
            Progress::Refused(error) => return self.after_refusal(at, error, unit),
            Progress::Done(outcome) => {
                if task.wish.leads() && task.has_changed_something() {
                    self.resynced_at = Some(unit.now() + RESYNC_TIME);
                }
                self.finish(at, outcome);
            }
        }
        Ok(Pace::Now)
    }

    /// A refusal is final only from a unit that is on, settled, and not busy with a new input.
    fn after_refusal(&mut self, at: usize, error: Error, unit: &mut Unit) -> Result<Pace> {
        let is_settling = match unit.is_settling() {
            Err(trouble) if trouble.kind() == ErrorKind::Interrupted => return Err(trouble),
            is_settling => is_settling.unwrap_or(false),
        };
        let power = unit.model().setting(POWER).and_then(|power| unit.knowledge().value(power).cloned());
        let (now, task) = (unit.now(), &mut self.tasks[at]);
        task.not_before = now + POLL;
        if now >= task.deadline.at && !is_settling {
            self.finish_with(at, error);
        } else if unit.can_read_power() && matches!(power, Some(Value::Choice(STANDBY | WARMING_UP | COOLING))) {
            (self.readiness, task.not_before) = (Readiness::Unknown, now);
        } else if is_settling {
            return Ok(Pace::Later(now));
        } else if self.resynced_at.is_none_or(|at| now >= at) {
            self.finish_with(at, error);
        }
        Ok(Pace::Now)
    }

    fn finish_with(&mut self, at: usize, error: Error) {
        self.finish(at, self.tasks[at].cut_short(error));
    }

    fn finish(&mut self, at: usize, outcome: Outcome) {
        let task = self.tasks.remove(at);
        let has_sent = self.switching.take_if(|_| task.wish.is_power()).is_some_and(|switching| switching.has_sent());
        let outcome = match outcome {
            Outcome::Failed(error) => Outcome::Failed(error.after_sending(has_sent)),
            outcome => outcome,
        };
        let entry = task.wish.entry(task.was, outcome);
        task.requesters.iter().for_each(|requester| requester.record(entry.clone()));
        if matches!(entry.outcome, Outcome::Failed(_)) {
            self.failures.push(entry);
        }
    }

    fn finish_where(&mut self, is_meant: impl Fn(&Task) -> bool, outcome: impl Fn(&Task) -> Outcome) {
        while let Some(at) = self.tasks.iter().position(&is_meant) {
            self.finish(at, outcome(&self.tasks[at]));
        }
    }
}
