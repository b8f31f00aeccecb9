"""One class for each kind of failure in the core."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal

    from ._report import Outcome


class ProjectorError(Exception):
    """The base of every failure."""

    outcome: Literal["partly-done", "unconfirmed", "failed", "superseded"] = "failed"
    """What came of the call. The class tells the cause: a `NoReplyError` is unconfirmed if a command had gone out."""

    may_have_run: bool = False
    """Whether the projector may have changed all the same. If so, look before you send the command again."""

    report: dict[str, Outcome] | None = None
    """From `apply`: the `Outcome` of each setting, those that worked included."""


class BadValueError(ProjectorError, ValueError):
    """A value or an option is not allowed. Nothing was sent for it."""


class UnsupportedError(ProjectorError, ValueError):
    """This model has no such command or setting. Nothing was sent for it."""


class UnsupportedPropertyError(UnsupportedError, AttributeError):
    """The same for a property, so that `hasattr` and `getattr` with a default work."""


class SpecError(ProjectorError, ValueError):
    """A spec file cannot be read, or has mistakes."""


class RefusedError(ProjectorError, RuntimeError):
    """Not possible now: the projector answered 01, shows another value, or is in the wrong power state."""


class SupersededError(ProjectorError, RuntimeError):
    """A later call asked for another value, or switched the power off. Trying again would undo that call."""

    outcome = "superseded"


class UnconfirmedError(ProjectorError, RuntimeError):
    """The projector answers, and may have run the command, but has not shown its result."""

    outcome = "unconfirmed"


class RejectedError(ProjectorError, RuntimeError):
    """The projector answered 02: it does not know the command, or the CRC was wrong."""


class NoReplyError(ProjectorError, TimeoutError):
    """Nothing was answered within the timeout."""


class DeadlineError(ProjectorError, TimeoutError):
    """The state that was waited for did not come in time."""


class GarbledError(ProjectorError, OSError):
    """Bytes came, but no reply that can be trusted."""


class LinkError(ProjectorError, OSError):
    """The port could not be opened, has failed, or is closed."""
