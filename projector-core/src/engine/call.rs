//! What goes into the engine, and what comes out.

use super::power_sequence::PowerTarget;
use crate::catalog::lookup;
use crate::protocol::exchange::{Capture, Event, LinkOptions};
use crate::time::Time;
use crate::{Error, ErrorKind, Model, Plan, Report, Result, Status, Value};
use alloc::{format, string::String, vec::Vec};
use core::time::Duration;

/// Whether a power change waits for its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wait {
    /// Return once the projector shows that the change has begun. A change the other way is waited out first. Give up
    /// after 120 s, or after up to 10 minutes while the projector reports that it is warming up or cooling.
    No,
    /// As `No`, but return only in the state asked for.
    Yes,
    /// As `Yes`, with exactly this deadline.
    AtMost(Duration),
}

/// Chosen by the driver. A later call has a greater one.
pub(crate) type CallId = u64;

/// The program that made a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ClientId(pub u64);

impl ClientId {
    /// The program that has the port.
    pub const LOCAL: Self = Self(0);
}

/// How a call stands to the other calls of its client. `scheduler/policy.rs` has the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "sharing", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Order {
    /// The latest call wins. The client serves several users, whose calls have nothing to do with each other.
    #[default]
    Independent,
    /// The latest call wins, but it does not overtake an earlier one that waits for the lamp.
    Kept,
    /// It starts when the earlier ones have ended, so that none supersedes another.
    Sequential {
        /// Which of the client's objects made it.
        object: u64,
        /// It is a read that need not wait for the lamp with an earlier call.
        may_pass: bool,
    },
}

/// What a caller wants. Settings and commands go by name, so that it means the same to another process.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// Open the port.
    Connect,
    /// Free the port now, rather than when it has been idle. The driver does that once this has had its turn.
    Release,
    Get(String),
    Status,
    Set(String, Value),
    Apply(Plan),
    Adjust(String, i64),
    Toggle(String),
    Power(PowerTarget, Wait),
    Send(String, Vec<Value>),
    Raw {
        code: u8,
        value: Vec<u8>,
        is_secret: bool,
    },
    /// Send a read's code, and keep whatever comes back within this time.
    Probe(u8, Duration),
}

/// When a caller wants its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReplyPolicy {
    /// When the call has ended, as a script does.
    AtEnd,
    /// Soon, as HTTP, MQTT and PJLink do. The call fails if the unit is known to be unreachable, and a plan that has
    /// to wait is [detached](CallState::Detached).
    Promptly,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub action: Action,
    pub link_options: LinkOptions,
    pub reply_policy: ReplyPolicy,
    pub client: ClientId,
    pub order: Order,
    /// How much of its deadline it has used in another process.
    pub waited: Duration,
    /// It was pending in a service that has stopped, and had until then.
    pub pending_until: Option<Time>,
    /// When the unit acknowledged its power command there.
    pub power_taken_at: Option<Time>,
    pub origin: Origin,
}

/// Where a call comes from. Only the runtime looks at it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    /// Identifies the client that made the call. It is unique across processes.
    pub driver: u64,
    /// When it was made, if another process has had it since and did not finish it.
    pub resumed_from: Option<Time>,
}

/// Where a call stands, from when it is accepted until it ends.
///
/// ```text
/// Queued ──> Active ──> Waiting or Detached
///               └──────────┴──> Cancelled
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CallState {
    /// It has not started, because of its client's earlier calls.
    Queued,
    /// It needs only its turns on the line.
    Active,
    /// It has had to wait for the lamp or the hold, and its caller waits with it.
    Waiting,
    /// It has had to wait, and goes on without its caller, who has been told that it is pending.
    Detached,
    /// Nothing more is sent for it. It ends when it is known what came of its last frame.
    Cancelled,
}

impl CallState {
    pub fn is_pending(self) -> bool {
        matches!(self, Self::Waiting | Self::Detached)
    }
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

/// What happens to a call. The last is always `Done`.
#[derive(Clone, Debug)]
pub(crate) enum CallEvent {
    /// For the caller's observer.
    Progress(Event),
    Entered(CallState),
    /// A setting of a plan with a prompt reply has failed, other than by being superseded.
    SettingFailed(&'static str, Error),
    Done(Result<CallOutput>),
}

impl Call {
    /// A call of the program that has the port, which waits for its end.
    pub fn new(action: Action, link_options: LinkOptions) -> Self {
        Self {
            action,
            link_options,
            reply_policy: ReplyPolicy::AtEnd,
            client: ClientId::LOCAL,
            order: Order::Kept,
            waited: Duration::ZERO,
            pending_until: None,
            power_taken_at: None,
            origin: Origin::default(),
        }
    }
}

impl Action {
    /// A slip of one number must not erase the settings or lock the unit, so those codes are refused.
    pub fn raw(model: &'static Model, code: u8, value: &[u8]) -> Result<Self> {
        let Some(row) = lookup::irreversible_command(model, code) else {
            return Ok(Self::raw_unchecked(model, code, value));
        };
        let name = row.name();
        let message = format!(
            "the code {code} ({code:#04x}) is {name}, which cannot be undone, so nothing was sent; if you mean it, use \
             send(\"{name}\")"
        );
        Err(Error::new(ErrorKind::BadValue, message))
    }

    /// The call says whether it carries a password, since a service's table may not know the code.
    pub fn raw_unchecked(model: &'static Model, code: u8, value: &[u8]) -> Self {
        let is_secret = lookup::irreversible_command(model, code).is_some_and(|row| row.passwords() > 0);
        Self::Raw { code, value: value.into(), is_secret }
    }

    /// Whether it asks for a state, so that doing it twice is the same as doing it once.
    pub fn is_idempotent(&self) -> bool {
        match self {
            Self::Set(..) | Self::Power(..) => true,
            Self::Apply(plan) => !plan.options.presumes_toggles,
            _ => false,
        }
    }

    pub fn explicit_deadline(&self) -> Option<Duration> {
        match self {
            Self::Apply(plan) => plan.options.deadline,
            Self::Power(_, Wait::AtMost(deadline)) => Some(*deadline),
            _ => None,
        }
    }

    /// How long its settings wait in standby for somebody to switch on.
    pub fn wait_for_power(&self) -> Option<Duration> {
        if let Self::Apply(plan) = self { plan.options.wait_for_power } else { None }
    }
}

impl CallEvent {
    pub fn into_result(self) -> Option<Result<CallOutput>> {
        if let Self::Done(result) = self { Some(result) } else { None }
    }

    pub fn into_report(self) -> Option<Result<Report>> {
        Some(self.into_result()?.and_then(CallOutput::into_report))
    }
}

impl From<Option<Value>> for CallOutput {
    fn from(value: Option<Value>) -> Self {
        value.map_or(Self::Nothing, Self::Value)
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
