"""What a watch gives. The core does the watching."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ._errors import ProjectorError
from ._native import Table


@dataclass(frozen=True)
class Change:
    """A setting has a new value. For the line itself, the setting is `reachable` and the value a `bool`."""

    setting: str
    value: Any
    error: ProjectorError | None = None
    """Why the projector is unreachable."""


def readable_names(table: Table, settings: Sequence[str]) -> list[str]:
    if not all(isinstance(name, str) for name in settings):
        raise TypeError('give the settings one by one: watch("source", "volume"), or watch(*names)')
    return [table.readable(name) for name in settings]


def is_wanted(change: Change, names: Sequence[str]) -> bool:
    """The core follows the power in any case."""
    return change.setting != "power" or not names or "power" in names
