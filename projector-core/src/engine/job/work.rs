//! A job: what it does to the unit, which decides its place among the others, and the work itself.

use super::change::{Change, InTheDark, Manner};
use super::progress::Progress;
use super::single::Single;
use super::survey::Survey;
use super::switch::Switch;
use crate::engine::call::{CallId, Response};
use crate::engine::picture::Picture;
use crate::engine::power_sequence::Goal;
use crate::exchange::{Heard, Step};
use crate::report::Outcome;
use crate::time::{Seconds, Time};
use crate::{Error, ErrorKind, Result, Setting, Value};
use alloc::{format, vec::Vec};
use core::time::Duration;
use projector_table::vocabulary::{COOLING, POWER, SOURCE, VIDEO_MODE, WARMING_UP};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Reads,
    /// Its result depends on what came before, as a key's or a step's does.
    Changes,
    Sets(Value),
}

pub(crate) enum Work {
    Single(Single),
    Survey(Survey),
    Switch(Switch),
    Change(Change),
}

/// Why a job ends before its time.
pub(crate) enum Ending {
    Failed(Error),
    /// Only its caller is told, since nothing has gone wrong.
    Replaced(Error),
}

pub(crate) struct Job {
    /// Given by the queue. A later job has a greater one.
    pub number: u64,
    pub call: CallId,
    /// Later calls whose steps were added to this job's.
    pub riders: Vec<CallId>,
    pub setting: Option<&'static Setting>,
    pub effect: Effect,
    pub work: Work,
    pub not_before: Time,
    /// Why it ends once its frame, which is on the wire, has been answered.
    pub ending: Option<Ending>,
}

impl Job {
    pub(super) fn new(setting: Option<&'static Setting>, effect: Effect, work: Work) -> Self {
        Self { number: 0, call: 0, riders: Vec::new(), setting, effect, work, not_before: Time::LONG_AGO, ending: None }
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
    pub fn meets_opposite_change(&self, picture: &Picture) -> bool {
        let Work::Switch(switch) = &self.work else { return false };
        let opposite = if switch.goal() == Goal::On { COOLING } else { WARMING_UP };
        !switch.waits() && picture.power() == Some(opposite)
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

    pub fn goal(&self) -> Option<Goal> {
        self.target().filter(|_| self.concerns_power())?.name().map(Goal::of)
    }

    pub fn is_key(&self) -> bool {
        self.changes() && !self.concerns_power() && matches!(self.work, Work::Single(_))
    }

    /// Whether one command gives its value, whatever the value before.
    pub fn is_write(&self) -> bool {
        let has_write = matches!(&self.work, Work::Change(change) if change.course.write().is_some());
        self.target().is_some() && (has_write || self.is_key())
    }

    /// Whether it is a write whose caller expects no more than that it is sent.
    pub fn is_plain_write(&self) -> bool {
        self.is_write() && matches!(self.work, Work::Single(_) | Work::Change(Change { manner: Manner::Set, .. }))
    }

    /// Opening the port sends nothing, so it need not wait for the hold.
    pub fn needs_no_line(&self) -> bool {
        matches!(self.work, Work::Single(Single { step: Step::Connect, .. }))
    }

    /// Whether it is a setting of a plan.
    pub fn is_applied(&self) -> bool {
        matches!(self.work, Work::Change(Change { manner: Manner::Apply(_), .. }))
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
    pub fn step(&self, picture: &Picture) -> Option<Step> {
        match &self.work {
            Work::Single(single) => (single.times_left > 0).then(|| single.step.clone()),
            Work::Survey(survey) => survey.step(),
            Work::Switch(switch) => Some(switch.step(picture.model)),
            Work::Change(change) => (!change.is_needless(picture)).then(|| change.step()),
        }
    }

    pub fn hear(&mut self, heard: &Result<Heard>, picture: &mut Picture, now: Time) -> Progress {
        match &mut self.work {
            Work::Single(single) => single.hear(heard),
            Work::Survey(survey) => survey.hear(heard, picture),
            Work::Switch(switch) => switch.hear(heard, picture, now),
            Work::Change(change) => change.hear(heard, picture, now),
        }
    }

    /// Its call is pending, so from now on it rides trouble out.
    pub fn persist(&mut self) {
        match &mut self.work {
            Work::Switch(switch) => switch.persist(),
            Work::Change(change) => change.is_persistent = true,
            Work::Single(_) | Work::Survey(_) => {}
        }
    }

    /// Until then standby does not end it. The first limit that it is given stands.
    pub fn await_power(&mut self, until: Time) {
        if let Work::Change(Change { manner: Manner::Apply(dark @ InTheDark::Fail), .. }) = &mut self.work {
            *dark = InTheDark::WaitUntil(until);
        }
    }

    /// For one that takes the place of an earlier one with the same value.
    pub fn await_power_as_long_as(&mut self, earlier: &Self) {
        if let Work::Change(Change { manner: Manner::Apply(InTheDark::WaitUntil(theirs)), .. }) = earlier.work
            && let Work::Change(Change { manner: Manner::Apply(InTheDark::WaitUntil(ours)), .. }) = &mut self.work
        {
            *ours = theirs.max(*ours);
        }
    }

    pub fn fails_in_the_dark(&self) -> bool {
        matches!(self.work, Work::Change(Change { manner: Manner::Apply(InTheDark::Fail), .. }))
    }

    pub fn awaits_power(&self) -> bool {
        matches!(self.work, Work::Change(Change { manner: Manner::Apply(InTheDark::WaitUntil(_)), .. }))
    }

    pub fn has_sent(&self) -> bool {
        match &self.work {
            Work::Single(single) => single.has_run,
            Work::Survey(_) => false,
            Work::Switch(switch) => switch.has_sent,
            Work::Change(change) => change.has_sent,
        }
    }

    /// The outcome if it ends now with this error.
    pub fn cut_short(&self, error: Error) -> Outcome {
        match &self.work {
            Work::Change(change) => change.cut_short(error),
            _ => Outcome::Failed(error.after_sending(self.has_sent())),
        }
    }

    pub fn out_of_time(&self, allowed: Duration) -> Error {
        let seconds = Seconds(allowed);
        let message = match (&self.work, self.name()) {
            (Work::Switch(switch), _) => return switch.out_of_time(allowed),
            (Work::Change(_), Some(name)) => {
                format!("the projector could not take {name} within {seconds} s: it was not on and ready")
            }
            _ => format!("the projector was busy for {seconds} s; try again"),
        };
        Error::new(ErrorKind::Deadline, message)
    }

    /// The value before the change, if it was read.
    pub fn was(&self) -> Option<Value> {
        match &self.work {
            Work::Switch(switch) => switch.was.clone(),
            Work::Change(change) => change.was.clone(),
            Work::Single(_) | Work::Survey(_) => None,
        }
    }

    pub fn into_response(self) -> Response {
        match self.work {
            Work::Single(single) => single.response,
            Work::Survey(survey) => survey.into_response(),
            Work::Switch(switch) => Response::Value(Value::Choice(switch.goal().state())),
            Work::Change(change) => change.latest.map_or(Response::Nothing, Response::Value),
        }
    }
}
