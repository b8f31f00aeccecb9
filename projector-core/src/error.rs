use alloc::string::String;
use core::fmt;

/// The result of everything in this crate that can fail.
pub type Result<T> = core::result::Result<T, Error>;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
}

/// A failure, with a message that names the cause and the mend.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    may_have_run: bool,
    #[cfg(feature = "std")]
    io_kind: Option<std::io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            may_have_run: false,
            #[cfg(feature = "std")]
            io_kind: None,
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the projector may have changed all the same. If so, look before you send the command again.
    pub fn may_have_run(&self) -> bool {
        self.may_have_run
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

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    /// The message without the warning that the command may have run.
    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// Whether the projector said no, and so is there.
    pub(crate) fn is_declined(&self) -> bool {
        matches!(self.kind, ErrorKind::Refused | ErrorKind::Rejected)
    }

    /// Whether nothing usable came back.
    pub(crate) fn is_unanswered(&self) -> bool {
        matches!(self.kind, ErrorKind::NoReply | ErrorKind::Garbled)
    }

    pub(crate) fn link_failed(port: &str, cause: &std::io::Error) -> Self {
        Self { io_kind: Some(cause.kind()), ..Self::new(ErrorKind::Link, format!("{port}: {cause}")) }
    }

    pub(crate) fn after_sending(self, may_have_run: bool) -> Self {
        Self { may_have_run: self.may_have_run || may_have_run, ..self }
    }

    /// For a link failure, the system's reason: `NotFound`, `ResourceBusy`, `PermissionDenied` and so on.
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        self.io_kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        if self.may_have_run {
            f.write_str(". The command may have run: check before you send it again")?;
        }
        Ok(())
    }
}

impl core::error::Error for Error {}

/// What a user gave, safe to print.
pub(crate) fn quoted(given: &str) -> String {
    alloc::format!("{:?}", given.chars().take(60).collect::<String>())
}
