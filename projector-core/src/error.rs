use alloc::string::String;
use core::fmt;

/// The result of everything in this crate that can fail.
pub type Result<T> = core::result::Result<T, Error>;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "sharing", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value or an option is not allowed. Nothing was sent.
    BadValue,
    /// This model has no such command or setting. Nothing was sent.
    Unsupported,
    /// A spec file cannot be read, or has mistakes.
    BadSpec,
    /// Not possible now: the projector answered `01`, or its power state rules it out.
    Refused,
    /// The projector answered `02`: it does not know the command, or the CRC was wrong.
    Rejected,
    /// Nothing was answered within the timeout.
    NoReply,
    /// Bytes came, but no reply that can be trusted.
    Garbled,
    /// The port could not be opened, or failed.
    Link,
    /// The state that was waited for did not come in time.
    Deadline,
    /// The caller stopped the wait.
    Interrupted,
    /// The queue of a service is full. Nothing was sent.
    Busy,
    /// The projector answers, and may have run the command, but has not shown its result.
    Unconfirmed,
    /// A later call asked for another value, or switched the power off. Trying again would undo that call.
    Superseded,
}

/// What may help after a failure, beyond what its message says. Each front end has its own words for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "sharing", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Advice {
    /// Let the doctor examine the line, or find out which model it leads to.
    Diagnose,
    /// Count silence as off, on a model that is silent in standby.
    AssumeStandby,
}

/// What came of a call, or of one setting of a plan. Every front end reports this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CallOutcome {
    /// The projector shows it, or has acknowledged a command for a setting that it cannot report.
    Done,
    /// Some settings of a plan are done, and others are not.
    PartlyDone,
    /// It may have run, and the projector has not shown it.
    Unconfirmed,
    /// It is not done.
    Failed,
    /// A later call asked for something else.
    Superseded,
}

impl CallOutcome {
    /// `done`, `partly-done`, `unconfirmed`, `failed` or `superseded`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::PartlyDone => "partly-done",
            Self::Unconfirmed => "unconfirmed",
            Self::Failed => "failed",
            Self::Superseded => "superseded",
        }
    }
}

/// Why a call failed, where its [`ErrorKind`] has several causes that a caller would treat differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "sharing", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Reason {
    /// The projector is off, or was switched off while the call waited.
    PowerOff = 1, // A program may cast these, so they keep their released numbers.
    /// Another caller's value for the setting is waiting for the lamp, and this call does not wait.
    PowerChanging,
    /// The power state could not be read with certainty, so no power command was sent.
    PowerUnknown,
    /// The power began to change, and then went back.
    PowerReversed,
    /// The call's own power-on failed or is unconfirmed, so its other settings were not tried.
    PowerOnFailed,
    /// The commands were sent, and the projector reports another value than was asked for.
    NotReached,
    /// The projector was already known not to answer, so nothing was sent.
    Unreachable,
    /// The projector took the command, and then refused the read or reported no value.
    NotReported,
    /// A model that is silent in standby has not answered. It is off, or its cable is out.
    Silent,
    /// The plan's input was not reached or did not last, and this value would have gone to another input.
    InputLost,
    /// The setting has a value that the table lacks, so no step or toggle leads on from it.
    UnknownValue,
}

/// Whether a link that has failed may work if it is opened again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "a UART is always there"))]
enum Recovery {
    Possible,
    /// Somebody else has the port, and nothing was passed on.
    Busy,
    /// The port or the host is not there. Its name may be wrong, or it may come later.
    Missing,
    /// Unless it has worked before, it is wrongly named or set up.
    Misconfigured,
    Impossible,
}

/// A failure, with a message that names the cause and the fix.
///
/// Any call of a client fails as `BadValue` or `Unsupported` if the model cannot do it, and then nothing is sent. The
/// line can make it fail as `Link`, `NoReply` or `Garbled`, and the projector as `Refused` or `Rejected`. A change can
/// also be `Unconfirmed` or `Superseded`, and a wait can reach its `Deadline`. [`outcome`](Self::outcome) sums that up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    reason: Option<Reason>,
    message: String,
    may_have_run: bool,
    /// If it stands for all the failures of a plan: what came of that plan.
    plan_outcome: Option<CallOutcome>,
    recovery: Recovery,
    advice: Option<Advice>,
    #[cfg(feature = "std")]
    io_kind: Option<std::io::ErrorKind>,
    #[cfg(feature = "std")]
    port: Option<std::sync::Arc<str>>,
    /// A front end's words for the advice.
    #[cfg(feature = "std")]
    hint: &'static str,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            reason: None,
            message: message.into(),
            may_have_run: false,
            plan_outcome: None,
            recovery: Recovery::Possible,
            advice: None,
            #[cfg(feature = "std")]
            io_kind: None,
            #[cfg(feature = "std")]
            port: None,
            #[cfg(feature = "std")]
            hint: "",
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause in more detail, if the kind does not tell it.
    pub fn reason(&self) -> Option<Reason> {
        self.reason
    }

    /// What may help, for a program that has its own words for that.
    pub fn advice(&self) -> Option<Advice> {
        self.advice
    }

    /// What came of the call. It is never [`Done`](CallOutcome::Done).
    pub fn outcome(&self) -> CallOutcome {
        if let Some(outcome) = self.plan_outcome {
            return outcome;
        }
        match self.reason {
            _ if self.is_superseded() => CallOutcome::Superseded,
            Some(Reason::NotReached) => CallOutcome::Failed,
            _ if self.may_have_run && !self.is_declined() => CallOutcome::Unconfirmed,
            _ => CallOutcome::Failed,
        }
    }

    /// Whether its kind is [`Superseded`](ErrorKind::Superseded).
    pub fn is_superseded(&self) -> bool {
        self.kind == ErrorKind::Superseded
    }

    /// Whether the projector may have changed all the same. If so, look before you send the command again.
    pub fn may_have_run(&self) -> bool {
        self.may_have_run
    }
}

/// What the engine asks of an error.
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only the clients drive the engine"))]
impl Error {
    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    pub(crate) fn refused(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Refused, message)
    }

    pub(crate) fn superseded(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Superseded, message)
    }

    pub(crate) fn advising(self, advice: impl Into<Option<Advice>>) -> Self {
        Self { advice: advice.into(), ..self }
    }

    pub(crate) fn unconfirmed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unconfirmed, message).or_may_have_run(true)
    }

    pub(crate) fn for_plan(self, outcome: CallOutcome) -> Self {
        Self { plan_outcome: Some(outcome), ..self }
    }

    pub(crate) fn because(self, reason: Reason) -> Self {
        Self { reason: Some(reason), ..self }
    }

    /// The message without the warning that the command may have run.
    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn reworded(self, message: String) -> Self {
        Self { message, ..self }
    }

    pub(crate) fn or_may_have_run(self, may_have_run: bool) -> Self {
        Self { may_have_run: self.may_have_run || may_have_run, ..self }
    }

    /// Whether the projector said no, and so is there.
    pub(crate) fn is_declined(&self) -> bool {
        matches!(self.kind, ErrorKind::Refused | ErrorKind::Rejected)
    }

    /// Whether nothing usable came back.
    pub(crate) fn is_unanswered(&self) -> bool {
        matches!(self.kind, ErrorKind::NoReply | ErrorKind::Garbled)
    }

    /// Whether the line is at fault, and another attempt may fare better.
    pub(crate) fn is_transient(&self) -> bool {
        self.is_unanswered() || (self.kind == ErrorKind::Link && !self.is_permanent())
    }

    /// For a failure of the link that trying again cannot cure.
    #[cfg(any(feature = "std", feature = "tokio"))]
    pub(crate) fn permanent(self) -> Self {
        Self { recovery: Recovery::Impossible, ..self }
    }

    pub(crate) fn is_permanent(&self) -> bool {
        self.recovery == Recovery::Impossible
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.recovery == Recovery::Busy
    }

    pub(crate) fn is_misconfiguration(&self) -> bool {
        matches!(self.recovery, Recovery::Missing | Recovery::Misconfigured)
    }

    pub(crate) fn is_missing_port(&self) -> bool {
        self.recovery == Recovery::Missing
    }
}

#[cfg(feature = "std")]
impl Error {
    /// A port could not be opened, or the caller stopped waiting for that.
    pub(crate) fn link(port: &str, cause: &std::io::Error) -> Self {
        if cause.kind() == std::io::ErrorKind::Interrupted {
            Self::interrupted()
        } else {
            Self::link_failed(port, cause)
        }
    }

    pub(crate) fn link_failed(port: &str, cause: &std::io::Error) -> Self {
        use std::io::ErrorKind::{InvalidData, NotFound, PermissionDenied, ResourceBusy, Unsupported};
        let recovery = match cause.kind() {
            ResourceBusy => Recovery::Busy,
            NotFound => Recovery::Missing,
            PermissionDenied | Unsupported | InvalidData => Recovery::Misconfigured,
            _ => Recovery::Possible,
        };
        Self { io_kind: Some(cause.kind()), recovery, ..Self::new(ErrorKind::Link, format!("{port}: {cause}")) }
    }

    #[cfg(feature = "sharing")]
    pub(crate) fn with_io_kind(self, kind: std::io::ErrorKind) -> Self {
        Self { io_kind: Some(kind), ..self }
    }

    /// For a link failure, the system's reason: `NotFound`, `ResourceBusy`, `PermissionDenied` and so on.
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        self.io_kind
    }

    /// The port of the client whose call has failed. The message begins with it.
    pub fn port(&self) -> Option<&str> {
        self.port.as_deref()
    }

    /// A mistake of the caller's has nothing to do with the port.
    pub(crate) fn on_port(self, port: Option<std::sync::Arc<str>>) -> Self {
        if matches!(self.kind, ErrorKind::BadValue | ErrorKind::Unsupported) { self } else { Self { port, ..self } }
    }

    /// For a program that says itself which projector it means. A failure of the port itself still names it.
    #[must_use]
    pub fn without_port(self) -> Self {
        Self { port: None, ..self }
    }

    /// Puts a program's own words for the [advice](Self::advice) at the end of the message, such as `, or press F1`.
    #[must_use]
    pub fn with_hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A failure of the port itself has its name in the message.
        #[cfg(feature = "std")]
        if let (Some(port), None) = (&self.port, self.io_kind) {
            write!(f, "{port}: ")?;
        }
        f.write_str(&self.message)?;
        #[cfg(feature = "std")]
        f.write_str(self.hint)?;
        match self.reason {
            _ if !self.may_have_run => {}
            // For these, what the unit has shown is the whole story.
            Some(Reason::NotReached | Reason::NotReported | Reason::Silent) => {}
            reason if self.is_superseded() || reason == Some(Reason::InputLost) => {
                f.write_str(". The command may have run")?
            }
            _ => f.write_str(". The command may have run: check before you send it again")?,
        }
        Ok(())
    }
}

impl core::error::Error for Error {}
