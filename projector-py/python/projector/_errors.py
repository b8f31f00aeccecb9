"""One class for each kind of failure in the core."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class ProjectorError(Exception):
    """The base of every failure."""

    may_have_run: bool = False
    """Whether the projector may have changed all the same. If so, look before you send the command again."""

    report: dict[str, Any] | None = None
    """From `apply`: the `Outcome` of each setting, those that worked included."""


class BadValueError(ProjectorError, ValueError):
    """A value or an option is not allowed. Nothing was sent."""


class UnsupportedError(ProjectorError, ValueError):
    """This model has no such command or setting. Nothing was sent."""


class UnsupportedPropertyError(UnsupportedError, AttributeError):
    """The same for a property, so that `hasattr` and `getattr` with a default work."""


class SpecError(ProjectorError, ValueError):
    """A spec file cannot be read, or has mistakes."""


class RefusedError(ProjectorError, RuntimeError):
    """Not possible now: the projector answered 01, or its power state rules it out."""


class SupersededError(RefusedError):
    """A later call asked for another value, or switched the power off. Trying again would undo that call."""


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
