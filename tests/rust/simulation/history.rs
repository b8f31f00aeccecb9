//! All that happened in one episode.

use super::operation::{Answer, Operation, Reported};
use super::scenario::Unit;
use projector_core::owner::Notice;
use projector_core::{Command, Value};
use std::time::Duration;

/// Much happens at the same virtual time, so the order is counted too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    pub order: u64,
    pub time: Duration,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub operation: Operation,
    pub made: Moment,
    pub answer: Option<Answer>,
    /// When it was answered, or its caller left.
    pub ended: Option<Moment>,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub sent: Moment,
    pub row: &'static Command,
    pub ran: bool,
    /// The setting that it is for, with the value that the unit had after it.
    pub result: Option<(&'static str, Value)>,
    pub power_before: &'static str,
    /// For how long it and its reply keep the line busy.
    pub line_time: Duration,
}

#[derive(Clone, Debug)]
pub struct History {
    pub unit: Unit,
    pub calls: Vec<Call>,
    pub frames: Vec<Frame>,
    /// The values inside the unit: at the beginning, and whenever one changes.
    pub values: Vec<(Moment, &'static str, Value)>,
    pub remote_control: Vec<(Moment, &'static str)>,
    pub notices: Vec<(Moment, Notice)>,
    /// The line had no faults but the unit's permanent ones, and the computer was not suspended.
    pub is_fault_free: bool,
    /// From when nothing was waiting any more. Nothing if that never came.
    pub idle_from: Option<Moment>,
    pub ended: Moment,
}

impl Call {
    pub fn reported(&self, setting: &str) -> Reported {
        self.answer.as_ref().map_or(Reported::Unknown, |answer| answer.about(setting))
    }

    /// Whether it was refused because the lamp was busy, which must leave the targets before it as they were.
    pub fn was_refused_as_power_changing(&self) -> bool {
        matches!(&self.answer, Some(Answer::Failed(error)) if error.to_string().contains("; try again") && error.to_string().starts_with("the power "))
    }

    /// Whether it got a place in the queue, so that it replaces others.
    pub fn was_accepted(&self) -> bool {
        match &self.answer {
            _ if self.was_refused_as_power_changing() => false,
            Some(Answer::Failed(error)) => {
                !error.to_string().contains("unreachable, so nothing") || self.operation.switches_to("standby")
            }
            None => self.ended.is_none_or(|left| left.time > self.made.time),
            Some(_) => true,
        }
    }

    /// Whether this later call makes the earlier one's change of the setting pointless.
    pub fn supersedes(&self, earlier: &Self, setting: &str) -> bool {
        let wanted = self.operation.target_for(setting);
        let conflicts = wanted.is_some() && wanted != earlier.operation.target_for(setting);
        self.made > earlier.made && (conflicts || (setting != "power" && self.operation.switches_to("standby")))
    }
}

impl Frame {
    pub fn is_read(&self) -> bool {
        self.row.kind() == "read"
    }
}

impl History {
    pub fn new(unit: Unit) -> Self {
        let (calls, frames, values, remote_control, notices, ended) = Default::default();
        Self { unit, calls, frames, values, remote_control, notices, is_fault_free: true, idle_from: None, ended }
    }

    /// Every value that the setting had at some time between the two.
    pub fn values_between(&self, setting: &str, from: Duration, to: Moment) -> Vec<&Value> {
        let changes: Vec<_> = self.values.iter().filter(|(at, name, _)| *name == setting && *at <= to).collect();
        let first = changes.iter().rposition(|(at, ..)| at.time < from).unwrap_or(0);
        changes[first..].iter().map(|(.., value)| value).collect()
    }

    pub fn value_at(&self, setting: &str, at: Moment) -> &Value {
        self.values_between(setting, at.time, at).last().unwrap()
    }

    pub fn failures_of(&self, name: &str) -> impl Iterator<Item = Moment> {
        let is_failure = move |notice: &Notice| matches!(notice, Notice::Failed { setting, .. } if *setting == name);
        self.notices.iter().filter(move |(_, notice)| is_failure(notice)).map(|(at, _)| *at)
    }

    pub fn frames_between(&self, from: Moment, to: Moment) -> impl Iterator<Item = &Frame> {
        self.frames.iter().filter(move |frame| from < frame.sent && frame.sent < to)
    }
}
