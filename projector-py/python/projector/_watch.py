"""Following a projector's settings, one read at a time so that other calls can come in between."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ._errors import GarbledError, LinkError, NoReplyError, ProjectorError
from ._native import Client, Table

_POWER = "power"
_AWAKE = ("on", "power-saving")
_ROUND_SECONDS = 0.5
_LONGEST_REST_SECONDS = 1.0
# A read that the firmware ignores would hold the line up in every round.
_UNANSWERED_REST_SECONDS = 25.0
_NAP_SECONDS = 0.05


@dataclass(frozen=True)
class Change:
    """A setting has a new value. For the line itself, the setting is `reachable` and the value a `bool`."""

    setting: str
    value: Any
    error: ProjectorError | None = None
    """Why the projector is unreachable."""


class Watch:
    def __init__(self, client: Client, table: Table, settings: Sequence[str]) -> None:
        if not all(isinstance(name, str) for name in settings):
            raise TypeError('give the settings one by one: watch("source", "volume"), or watch(*names)')
        readable = [table.readable(name) for name, _, _, _, is_readable, *_ in table.settings() if is_readable]
        self._client = client
        self._wanted = [table.readable(name) for name in settings] or readable
        # The power tells a dead line from a unit that will not answer a read, and saves asking one that sleeps.
        self._round = list(dict.fromkeys([name for name in readable if name == _POWER] + self._wanted))
        self._unread: list[str] = []
        self._known: dict[str, Any] = {}
        self._not_before: dict[str, float] = {}
        self._unanswered: set[str] = set()
        self._began = self._ended = 0.0
        self._is_reachable = True

    def changes(self) -> Iterator[Change]:
        while not self._client.is_closed():
            try:
                changes = self.read_next()
            except LinkError:
                return
            yield from changes
            while (pause := self.pause()) and not self._client.is_closed():
                time.sleep(min(pause, _NAP_SECONDS))

    def pause(self) -> float:
        """How long it is until the next read. A slow unit gets a rest after each round."""
        rest = min(self._ended - self._began, _LONGEST_REST_SECONDS)
        due = max(self._began + _ROUND_SECONDS, self._ended + rest)
        return 0 if self._unread else max(0, due - time.monotonic())

    def read_next(self) -> list[Change]:
        """It raises `LinkError` only once the client is closed."""
        if not self._unread:
            self._began = time.monotonic()
            self._unread = [name for name in self._round if self._not_before.get(name, 0) <= self._began]
        if not self._unread:
            return []
        name = self._unread.pop(0)
        try:
            return self._take_in(name, self._client.get_recent(name))
        except (GarbledError, LinkError, NoReplyError) as error:
            if self._client.is_closed():
                raise
            return self._take_in_trouble(name, error)
        finally:
            self._ended = time.monotonic()

    def _take_in(self, name: str, value: Any) -> list[Change]:
        changes = [] if self._is_reachable else [Change("reachable", True)]
        self._is_reachable = True
        self._unanswered.discard(name)
        if name == _POWER and value not in _AWAKE:
            self._unread.clear()
        if value is not None and name in self._wanted and (name not in self._known or self._known[name] != value):
            self._known[name] = value
            changes.append(Change(name, value))
        return changes

    def _take_in_trouble(self, name: str, error: ProjectorError) -> list[Change]:
        self._unread.clear()
        if name != self._round[0] and not isinstance(error, LinkError):
            # The next round's first read tells whether it is the line.
            if name in self._unanswered:
                self._not_before[name] = time.monotonic() + _UNANSWERED_REST_SECONDS
            self._unanswered.add(name)
            return []
        self._not_before.clear()
        self._unanswered.clear()
        was_reachable, self._is_reachable = self._is_reachable, False
        return [Change("reachable", False, error)] if was_reachable else []
