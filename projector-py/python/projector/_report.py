"""What came of `apply`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

from ._errors import ProjectorError
from ._names import BySetting
from ._native import Call, Client


@dataclass(frozen=True)
class Outcome(dict[str, Any]):
    """What came of one setting. It is a dict too, so a report can go to `json.dumps`."""

    result: Literal["changed", "same", "sent", "differs", "skipped", "failed"]
    """`sent` if the projector took it but cannot report it; `differs` only in a dry run."""
    value: Any
    """The value that was asked for."""
    was: Any
    """The value before, if it was read."""
    reason: str | None
    """Why it was skipped, or failed."""
    error: ProjectorError | None

    def __post_init__(self) -> None:
        self.update(result=self.result, value=self.value, was=self.was, reason=self.reason, error=None)
        if self.error is not None:
            self.update(outcome=self.outcome, error=str(self.error), may_have_run=self.error.may_have_run)

    @property
    def outcome(self) -> Literal["done", "partly-done", "unconfirmed", "failed", "superseded"]:
        """The same in the terms of a whole call, which tell a `failed` that is only unconfirmed, or was superseded."""
        return "done" if self.error is None else self.error.outcome

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: Any) -> Any:
        """To pydantic, and so to FastAPI, it is the dict."""
        return handler.generate_schema(dict[str, Any])


def start_apply(
    client: Client,
    room: tuple[str | None, str | None],
    saved: Mapping[str, object] | str | PathLike[str] | None,
    scene: str | None,
    asked: Mapping[str, object],
    dry_run: bool,
    deadline: float | None,
    allow_partial: bool | None,
) -> Call:
    if not (saved is None or isinstance(saved, (Mapping, str, PathLike))):
        raise TypeError(f"give a dict of settings, a saved file, or settings as keywords, not {type(saved).__name__}")
    if isinstance(saved, str) and "=" in saved and not os.path.exists(saved):
        raise TypeError('give settings as keywords: apply(power="on")')
    name, config = room
    file = (saved, name) if isinstance(saved, (str, PathLike)) else None
    restored = list(saved.items()) if isinstance(saved, Mapping) else []
    scene_in_file = None if scene is None else (scene, config)
    return client.apply(scene_in_file, file, restored, list(asked.items()), bool(dry_run), deadline, allow_partial)


def make_report(rows: list[tuple[Any, ...]], failure: ProjectorError | None) -> dict[str, Outcome]:
    report = BySetting({setting: Outcome(*fields) for setting, *fields in rows})
    if failure is not None:
        failure.report = report
        raise failure
    return report
