//! What goes into the engine, and what comes out.

use crate::engine::power_sequence::PowerTarget;
use crate::exchange::{Capture, Event, LinkOptions};
use crate::plan::Plan;
use crate::report::Report;
use crate::status::Status;
use crate::timing::{DEFAULT_DEADLINE, MAX_DEADLINE};
use crate::{Error, ErrorKind, Model, Result, Value};
use alloc::{string::String, vec::Vec};
use core::time::Duration;

/// Whether a power change waits for its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wait {
    /// Return once the change has begun. A unit that is busy with the opposite change is refused.
    No,
    /// Ride out any change under way, and return in the state asked for. Give up after 120 s.
    Yes,
    /// As `Yes`, with this deadline.
    AtMost(Duration),
}

/// Only an owner polls or has several callers at once, and it needs `std`. A microcontroller is spared that code.
pub(super) const CAN_BE_SHARED: bool = cfg!(feature = "std");

/// Chosen by the driver. A later call has a greater one.
pub(crate) type CallId = u64;

/// What a caller wants, by name, so that it means the same to another process.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    Connect,
    Get(String),
    /// As `Get`, but what the polls have found will do. It gives nothing if the setting is unavailable.
    Recall(String),
    Status,
    Set(String, Value),
    Apply(Plan),
    Adjust(String, i64),
    Toggle(String),
    /// With how long to wait for the end of the change, if at all.
    Power(PowerTarget, Option<Duration>),
    Send(String, Vec<Value>),
    /// A code, its value, and whether that is a password.
    Raw(u8, Vec<u8>, bool),
    /// A code, and how long to keep whatever comes back.
    Probe(u8, Duration),
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub action: Action,
    pub link_options: LinkOptions,
    /// A request wants a prompt answer. It fails at once while the unit is unreachable, and a plan that has to wait
    /// goes on without its caller.
    pub is_request: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum CallOutput {
    Nothing,
    Value(Value),
    Status(Status),
    Report(Report),
    Bytes(Vec<u8>),
    Capture(Capture),
}

/// What becomes of a call. The last is always `Done`.
#[derive(Clone, Debug)]
pub(crate) enum CallEvent {
    Event(Event),
    /// A request's plan has to wait, and its caller need not.
    Pending,
    /// A part of a request's plan has failed, other than by being replaced.
    Failed(&'static str, Error),
    Done(Result<CallOutput>),
}

impl Action {
    pub fn power(goal: PowerTarget, wait: Wait) -> Self {
        match wait {
            Wait::No => Self::Power(goal, None),
            Wait::Yes => Self::Power(goal, Some(DEFAULT_DEADLINE)),
            Wait::AtMost(allowed) => Self::Power(goal, Some(allowed)),
        }
    }

    /// A password stays one for a service whose table does not know the code.
    pub fn raw(model: &Model, code: u8, value: &[u8]) -> Self {
        let is_secret = model.command_by_code(code).is_some_and(|row| row.passwords() > 0);
        Self::Raw(code, value.into(), is_secret)
    }

    /// Whether doing it twice is the same as doing it once.
    pub fn names_a_state(&self) -> bool {
        matches!(self, Self::Set(..) | Self::Power(..))
            || matches!(self, Self::Apply(plan) if !plan.options.presumes_toggles)
    }

    /// Takes the whole seconds that it has waited already off its deadline.
    pub fn spend(&mut self, waited: Duration) {
        let left = Some(self.time_allowed().saturating_sub(Duration::from_secs(waited.as_secs())));
        match self {
            Self::Apply(plan) => plan.options.deadline = left,
            Self::Power(_, allowed @ Some(_)) => *allowed = left,
            _ => {}
        }
    }

    pub fn wait_for_power(&self) -> Option<Duration> {
        if let Self::Apply(plan) = self { plan.options.wait_for_power } else { None }
    }

    /// How long it may wait, for its turn or for the unit.
    pub fn time_allowed(&self) -> Duration {
        let given = match self {
            Self::Apply(plan) => plan.options.deadline,
            Self::Power(_, allowed) => *allowed,
            _ => None,
        };
        given.unwrap_or(DEFAULT_DEADLINE).min(MAX_DEADLINE)
    }
}

fn mismatch<T>() -> Result<T> {
    Err(Error::new(ErrorKind::Garbled, "the service's answer does not fit the call; restart the service"))
}

impl CallOutput {
    /// The value, for a call that need not give one.
    pub fn value(self) -> Option<Value> {
        self.into_value().ok()
    }

    pub fn into_value(self) -> Result<Value> {
        if let Self::Value(value) = self { Ok(value) } else { mismatch() }
    }

    pub fn into_status(self) -> Result<Status> {
        if let Self::Status(status) = self { Ok(status) } else { mismatch() }
    }

    pub fn into_report(self) -> Result<Report> {
        if let Self::Report(report) = self { Ok(report) } else { mismatch() }
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        if let Self::Bytes(bytes) = self { Ok(bytes) } else { mismatch() }
    }

    pub fn into_capture(self) -> Result<Capture> {
        if let Self::Capture(capture) = self { Ok(capture) } else { mismatch() }
    }
}
