"""What came of `apply`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ._errors import ProjectorError
from ._native import Client


@dataclass(frozen=True)
class Outcome:
    """What came of one setting."""

    result: Literal["changed", "same", "sent", "differs", "skipped", "failed"]
    """`sent` if the projector took it but cannot report it; `differs` only in a dry run."""
    value: Any
    """The value that was asked for."""
    was: Any
    """The value before, if it was read."""
    reason: str | None
    """Why it was skipped, or failed."""
    error: ProjectorError | None


def apply(
    client: Client,
    saved: Mapping[str, object] | None,
    asked: Mapping[str, object],
    dry_run: bool,
    deadline: float | None,
) -> dict[str, Outcome]:
    if saved is not None and not isinstance(saved, Mapping):
        raise TypeError(f"give a dict of settings, or settings as keywords, not {type(saved).__name__}")
    rows, failure = client.apply(list((saved or {}).items()), list(asked.items()), bool(dry_run), deadline)
    report = {setting: Outcome(*fields) for setting, *fields in rows}
    if failure is not None:
        failure.report = report
        raise failure
    return report
