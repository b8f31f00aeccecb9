//! The record of one run: the calls, the frames, and what really happened inside the unit.

use super::answer::{Answer, Reported};
use super::operation::{Client, Operation};
use super::unit::Unit;
use projector_core::owner::{Notice, Polling};
use projector_core::{Command, Error, Value};
use std::fmt;
use std::ops::Range;
use std::time::Duration;

/// Much happens at the same virtual time, so the order is counted too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    pub time: Duration,
    pub order: u64,
}

#[derive(Clone, Debug)]
pub struct Call {
    /// Its place in [`History::calls`].
    pub number: usize,
    pub operation: Operation,
    pub client: Client,
    pub is_in_loop: bool,
    pub made: Moment,
    /// Nothing if its caller left.
    pub answer: Option<Answer>,
    /// When it was answered, or its caller left.
    pub ended: Moment,
    /// What came of it in the end, and when, if it was answered as pending.
    pub after_pending: Option<(Moment, Answer)>,
}

/// What the unit did about a frame, whatever the line then did to its reply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reply {
    Accepted,
    Refused,
    Rejected,
    /// The unit got the frame and said nothing, as an MP model does in standby.
    Silent,
    /// The frame did not reach the unit, or the unit was deaf.
    NotDelivered,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub sent: Moment,
    pub row: &'static Command,
    /// The setting that it reads or changes, or else the name of its key.
    pub subject: &'static str,
    pub ran: bool,
    pub reply: Reply,
    /// A line fault lost it, or may have lost or delayed its reply.
    pub met_line_fault: bool,
    /// It is a read that the unit only acknowledged, because its table has no byte for the value.
    pub lacks_value: bool,
    /// For a command that changes a setting, the value that the unit had after it.
    pub result: Option<Value>,
    pub power_before: &'static str,
    /// For how long it and its reply keep the line busy.
    pub line_time: Duration,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub at: Moment,
    pub setting: &'static str,
    pub value: Value,
}

/// Every list is in the order of time.
#[derive(Clone, Debug)]
pub struct History {
    pub unit: Unit,
    pub polling: Polling,
    pub calls: Vec<Call>,
    pub frames: Vec<Frame>,
    /// The values inside the unit: at the beginning, and whenever one changes.
    pub values: Vec<Change>,
    /// The changes that did not come over the line: the remote control's, and going into power saving.
    pub remote_changes: Vec<Change>,
    pub notices: Vec<(Moment, Notice)>,
    /// When the line was full of noise, so that perhaps no frame was even sent.
    pub noisy_periods: Vec<Range<Duration>>,
    pub suspends: Vec<Range<Duration>>,
    /// When no call was open, and nobody did anything.
    pub idle_periods: Vec<Range<Moment>>,
    /// The run was stopped because a call never ended.
    pub is_stuck: bool,
    pub ended: Moment,
}

impl Moment {
    /// The last moment of that time.
    pub fn end_of(time: Duration) -> Self {
        Self { time, order: u64::MAX }
    }
}

impl Call {
    pub fn reported(&self, subject: &str) -> Reported {
        self.answer.as_ref().map_or(Reported::Unknown, |answer| answer.about(subject))
    }

    pub fn error(&self, subject: &str) -> Option<&Error> {
        self.answer.as_ref()?.error(subject)
    }

    pub fn is_pending(&self) -> bool {
        matches!(self.answer, Some(Answer::Pending))
    }

    /// The call as it would be if its caller had waited for the end.
    pub fn followed_to_end(&self) -> Self {
        match self.after_pending.clone() {
            Some((ended, answer)) => Self { ended, answer: Some(answer), ..self.clone() },
            None => self.clone(),
        }
    }

    pub fn has_succeeded(&self) -> bool {
        self.operation.subjects().iter().all(|subject| self.reported(subject) == Reported::Success)
    }

    /// The value that a read, a step or a toggle gave.
    pub fn returned_value(&self) -> Option<&Value> {
        match &self.answer {
            Some(Answer::Done(value)) => value.as_ref(),
            _ => None,
        }
    }

    pub fn toggles_power(&self) -> bool {
        self.operation == Operation::Toggle("power")
    }

    /// The value that it names for the setting. A toggle of the power names one in its answer.
    pub fn target_for(&self, setting: &str) -> Option<Value> {
        if self.toggles_power() && setting == "power" {
            return self.returned_value().cloned();
        }
        self.operation.target_for(setting)
    }

    /// Whether it asks for this state of the power, or is a toggle that may have.
    pub fn may_switch_to(&self, state: &'static str) -> bool {
        match self.target_for("power") {
            Some(target) => target == Value::Choice(state),
            None => self.toggles_power(),
        }
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { number, operation, client, made, answer, ended, .. } = self;
        write!(f, "call {number} ({client:?}, {:.3?} to {:.3?}) {operation:?} gave {answer:?}", made.time, ended.time)
    }
}

impl Frame {
    pub fn is_read(&self) -> bool {
        self.row.kind() == "read"
    }

    /// Whether it moves its setting on from the value before, as a step key or a cycling key does.
    pub fn is_relative(&self) -> bool {
        matches!(self.row.kind(), "step" | "cycle")
    }
}

impl History {
    pub fn new(unit: Unit, polling: Polling) -> Self {
        Self {
            unit,
            polling,
            calls: Vec::new(),
            frames: Vec::new(),
            values: Vec::new(),
            remote_changes: Vec::new(),
            notices: Vec::new(),
            noisy_periods: Vec::new(),
            suspends: Vec::new(),
            idle_periods: Vec::new(),
            is_stuck: false,
            ended: Moment::default(),
        }
    }

    pub fn has_polls(&self) -> bool {
        self.polling != Polling::Nothing
    }

    pub fn changes_of(&self, setting: &str) -> impl DoubleEndedIterator<Item = &Change> {
        self.values.iter().filter(move |change| change.setting == setting)
    }

    /// Every value that the setting had at some time between the two.
    pub fn values_between(&self, setting: &str, from: Duration, to: Moment) -> Vec<&Value> {
        let mut values = Vec::new();
        for change in self.changes_of(setting).take_while(|change| change.at <= to) {
            if change.at.time < from {
                values.clear();
            }
            values.push(&change.value);
        }
        values
    }

    pub fn value_at(&self, setting: &str, at: Moment) -> &Value {
        &self.changes_of(setting).rfind(|change| change.at <= at).unwrap().value
    }

    pub fn frames_between(&self, from: Moment, to: Moment) -> &[Frame] {
        let first = self.frames.partition_point(|frame| frame.sent <= from);
        let end = self.frames.partition_point(|frame| frame.sent < to);
        &self.frames[first..end.max(first)]
    }

    /// The frames from `lead` before `from`, until `to`.
    pub fn frames_around(&self, lead: Duration, from: Duration, to: Moment) -> &[Frame] {
        self.frames_between(Moment { time: from.saturating_sub(lead), order: 0 }, to)
    }

    /// The commands for the subject that the unit ran.
    pub fn commands_run(&self, subject: &str, from: Moment, to: Moment) -> Vec<&Frame> {
        let frames = self.frames_between(from, to).iter();
        frames.filter(|frame| frame.ran && !frame.is_read() && frame.subject == subject).collect()
    }

    pub fn was_remote_used(&self, setting: &str, from: Duration, to: Moment) -> bool {
        self.remote_changes.iter().any(|change| change.setting == setting && from <= change.at.time && change.at < to)
    }

    /// The failures that the subscribers were told of.
    pub fn failure_notices(&self, name: &str) -> Vec<(Moment, &Error)> {
        let mut failures = Vec::new();
        for (at, notice) in &self.notices {
            if let Notice::Failed { setting, error, .. } = notice
                && *setting == name
            {
                failures.push((*at, error));
            }
        }
        failures
    }

    /// When the engine was done with the call's subject. For a pending call, that is when the owner no longer lists the
    /// setting as pending, which may be for a later call's sake.
    pub fn finished(&self, call: &Call, subject: &str) -> Moment {
        if !call.is_pending() {
            return call.ended;
        }
        let mut is_listed = false;
        for (at, notice) in &self.notices {
            let Notice::Pending(pending) = notice else { continue };
            if *at > call.ended && !is_listed {
                break;
            }
            is_listed = pending.iter().any(|(name, _)| *name == subject);
            if *at > call.ended && !is_listed {
                return *at;
            }
        }
        if is_listed { self.ended } else { call.ended }
    }
}
